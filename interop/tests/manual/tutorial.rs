//! The tutorial's program, word for word.

use std::{process::ExitCode, time::Duration};

use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
struct App {
    version: String,
    workers: u8,
    timeout: Duration,
    hosts: Vec<String>,
    database: Database,
    log: Log,
}

#[derive(Deserialize, Serialize)]
struct Database {
    url: String,
    password: Option<String>,
}

#[derive(Deserialize, Serialize, Debug)]
#[serde(rename_all = "lowercase")]
enum Log {
    Stderr,
    File { path: String },
}

fn show() -> Result<(), styx_bind::Error> {
    let app: App = styx_bind::from_path("app.styx")?;
    println!("version {}, {} workers, {:?}, {:?}", app.version, app.workers, app.timeout, app.log);
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = show() {
        eprintln!("{}", error.report());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn add_worker() -> Result<(), Box<dyn std::error::Error>> {
    let source = std::fs::read_to_string("app.styx")?;
    let mut app: App = styx_bind::from_str(&source)?;
    app.workers += 1;
    app.hosts.push("shop.example.com".into());
    styx_bind::replace_file("app.styx", &source, styx_bind::patch(&source, &app)?)?;
    Ok(())
}

#[test]
fn each_step_prints_or_saves_what_is_shown() {
    let [files, shown] = ["styx", "text"].map(|fence| crate::blocks("docs/tutorial.md", fence));
    let run =
        |file: &str, status| crate::run_beside("app.styx", file, || assert_eq!(main(), status)).0;
    assert_eq!(run(files[0], ExitCode::SUCCESS), shown[0].trim_end());
    let wrong = files[0].replace("workers 4", "workers 400");
    assert_eq!(run(&wrong, ExitCode::FAILURE), shown[1].trim_end());

    let (_, saved) = crate::run_beside("app.styx", files[0], || add_worker().unwrap());
    assert_eq!(saved, files[2]);
}
