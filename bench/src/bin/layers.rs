//! Prints what figment, config-rs and our layers make of the same files and variables.

use std::{collections::BTreeMap, env, process::Command};

use figment::providers::{Env, Format, Toml};
use serde::Deserialize;

#[derive(Deserialize, Debug, Default)]
#[serde(default, rename_all = "kebab-case")]
struct Config {
    version: String,
    password: String,
    port: u16,
    max_size: u32,
    hosts: Vec<String>,
    labels: BTreeMap<String, String>,
    log: Option<Log>,
    #[serde(flatten)]
    pool: Pool,
}

#[derive(Deserialize, Debug, Default)]
#[serde(default)]
struct Pool {
    workers: u8,
    zone: String,
}

#[derive(Deserialize, Debug)]
#[serde(rename_all = "lowercase")]
#[expect(dead_code, reason = "only printed")]
enum Log {
    File(String),
    Syslog(String),
}

/// A variable, and the part of the result that it is about.
type Case = (&'static str, fn(Config) -> String);

const CASES: &[Case] = &[
    ("APP_VERSION=1.10", |it| it.version),
    ("APP_PASSWORD=007", |it| it.password),
    ("APP_PASSWORD=[a]", |it| it.password),
    ("APP_PORT=80", |it| it.port.to_string()),
    ("APP_WORKERS=4", |it| it.pool.workers.to_string()),
    ("APP_ZONE=01", |it| it.pool.zone),
    ("APP_MAX_SIZE=5", |it| it.max_size.to_string()),
    ("APP_LABELS__Team=a", |it| format!("{:?}", it.labels)),
    ("APP_HOSTS=[a, b]", |it| format!("{:?}", it.hosts)),
    ("APP_HOSTS=(a b)", |it| format!("{:?}", it.hosts)),
    ("APP_PROT=80", |it| it.port.to_string()),
    ("APP_PORT=http", |it| it.port.to_string()),
    ("APP_LOG__SYSLOG=b", |it| format!("{:?}", it.log)),
];

const TOML: &str = "log.file = 'a'";

fn with_config_rs(parses: bool) -> Result<Config, config::ConfigError> {
    let variables = config::Environment::with_prefix("APP").prefix_separator("_").separator("__");
    let file = config::File::from_str(TOML, config::FileFormat::Toml);
    config::Config::builder()
        .add_source(file)
        .add_source(variables.try_parsing(parses))
        .build()?
        .try_deserialize()
}

fn print_case((variable, part): Case) {
    let show = |name: &str, result: Result<Config, String>| {
        println!(
            "{variable:20} {name:24} {}",
            result.map_or_else(|error| format!("error: {error}"), part)
        );
    };
    let ours = styx_bind::layers::Layers::new().text("a.styx", "log.file a").env("APP_").bind();
    show("layers", ours.map(|it| it.into_value()).map_err(|error| error.to_string()));
    let figment =
        figment::Figment::from(Toml::string(TOML)).merge(Env::prefixed("APP_").split("__"));
    show("figment", figment.extract().map_err(|error| error.to_string()));
    show("config-rs", with_config_rs(false).map_err(|error| error.to_string()));
    show("config-rs, try_parsing", with_config_rs(true).map_err(|error| error.to_string()));
}

/// Each case runs in a process of its own, since figment reads only the real environment.
fn main() -> std::io::Result<()> {
    if let Some(number) = env::args().nth(1).and_then(|it| it.parse::<usize>().ok()) {
        CASES.get(number).copied().into_iter().for_each(print_case);
        return Ok(());
    }
    for (number, (variable, _)) in CASES.iter().enumerate() {
        Command::new(env::current_exe()?)
            .arg(number.to_string())
            .env_clear()
            .envs(variable.split_once('='))
            .status()?;
    }
    Ok(())
}
