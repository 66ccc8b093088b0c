//! A program whose configuration comes from defaults, two files, the environment and its flags.
//!
//! ```sh
//! APP_DB__URL=pg://prod cargo run --example layers -- --port 8080 --set log=stderr
//! ```

use std::{env, ffi::OsString, path::PathBuf, process::ExitCode};

use clap::Parser;
use serde::Deserialize;
use styx_bind::{Error, layers::Layers};

#[derive(Parser)]
pub(crate) struct Arguments {
    #[arg(long, default_value = "/etc/app.styx")]
    system: PathBuf,
    #[arg(long, default_value = "app.styx")]
    user: PathBuf,
    #[arg(long)]
    port: Option<u16>,
    #[arg(long)]
    verbose: bool,
    /// Sets any key, as in `db.pool-size=4`
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Deserialize)]
struct Config {
    port: u16,
    verbose: bool,
    log: Log,
    db: Database,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Log {
    Stderr,
    File(PathBuf),
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Database {
    url: String,
    pool_size: u8,
}

/// The environment is passed in, so that a test can give its own.
pub(crate) fn run(
    arguments: &Arguments,
    variables: Vec<(OsString, OsString)>,
) -> Result<String, Error> {
    let config = Layers::new()
        .text("the defaults", "port 80, verbose false, log.file app.log, db.pool-size 8")
        .optional_file(&arguments.system)
        .optional_file(&arguments.user)
        .env_from("APP_", variables)
        .flag("--port", "port", arguments.port)
        .flag("--verbose", "verbose", arguments.verbose.then_some(true))
        .assignments("--set", &arguments.set)
        .bind::<Config>()?;
    let Config { port, verbose, log, db } = config.value();
    let log = match log {
        Log::Stderr => "standard error".into(),
        Log::File(path) => path.to_string_lossy(),
    };
    let mut report =
        format!("port {port}, {} connections to {}, logging to {log}\n", db.pool_size, db.url);
    if *verbose {
        report.extend(
            config.origins().map(|(path, origin)| format!("{path} is from {}\n", origin.name())),
        );
    }
    Ok(report)
}

fn main() -> ExitCode {
    match run(&Arguments::parse(), env::vars_os().collect()) {
        Ok(report) => {
            print!("{report}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.report());
            ExitCode::FAILURE
        }
    }
}
