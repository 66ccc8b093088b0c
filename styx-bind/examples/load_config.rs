//! Loads a server's configuration into plain serde types.
//!
//! `cargo run --example load_config [FILE]` reads `FILE`, or else the `server.styx` beside this
//! program. Misspell a key or put a word in a port to see what a user would be told.

use std::{
    collections::BTreeMap, env, net::IpAddr, path::PathBuf, process::ExitCode, time::Duration,
};

use serde::Deserialize;

#[derive(Deserialize)]
struct Config {
    name: String,
    version: String,
    listen: Listen,
    timeout: Option<Duration>,
    max_body: Option<u64>,
    log: Log,
    upstreams: Vec<Upstream>,
    #[serde(default)]
    headers: BTreeMap<String, String>,
    maintenance_page: Option<String>,
}

#[derive(Deserialize)]
struct Listen {
    host: IpAddr,
    port: u16,
    tls: Option<Tls>,
}

#[derive(Deserialize)]
struct Tls {
    cert: PathBuf,
    key: PathBuf,
}

#[derive(Deserialize)]
struct Log {
    level: Level,
    file: Option<PathBuf>,
}

#[derive(Deserialize, Debug)]
#[serde(rename_all = "lowercase")]
enum Level {
    Error,
    Warn,
    Info,
    Debug,
}

#[derive(Deserialize)]
struct Upstream {
    name: String,
    url: String,
    weight: Option<u8>,
    health: Option<Health>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Health {
    Tcp,
    Http { path: String, every: Duration },
}

fn main() -> ExitCode {
    let loaded = match env::args_os().nth(1) {
        Some(path) => styx_bind::from_path(path),
        None => styx_bind::from_str(include_str!("server.styx")),
    };
    match loaded {
        Ok(config) => {
            describe(&config);
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn describe(config: &Config) {
    let Config { name, version, listen, log, .. } = config;
    println!("{name} {version} listens on {}:{}", listen.host, listen.port);
    if let Some(Tls { cert, key }) = &listen.tls {
        println!("  TLS from {} and {}", cert.display(), key.display());
    }
    println!("  requests time out after {:?}", config.timeout.unwrap_or(Duration::from_secs(30)));
    if let Some(bytes) = config.max_body {
        println!("  bodies hold at most {bytes} bytes");
    }
    match &log.file {
        Some(file) => println!("  logs {:?} to {}", log.level, file.display()),
        None => println!("  logs {:?} to standard error", log.level),
    }
    for Upstream { name, url, weight, health } in &config.upstreams {
        let check = match health {
            Some(Health::Http { path, every }) => format!("GET {path} every {every:?}"),
            Some(Health::Tcp) => "a TCP connection".to_owned(),
            None => "nothing".to_owned(),
        };
        println!("  upstream {name} at {url}, weight {}, checked by {check}", weight.unwrap_or(1));
    }
    for (header, value) in &config.headers {
        println!("  adds {header}: {value}");
    }
    if let Some(page) = &config.maintenance_page {
        println!("  has a maintenance page of {} lines", page.lines().count());
    }
}
