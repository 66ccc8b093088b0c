//! A small configuration with comments, where start-up costs show.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Workload;

const SOURCE: &str = r#"// Settings for the storefront. Restart after changing them.
name storefront
version 2.14.1

/// Where to accept connections.
listen {
    host 0.0.0.0
    port 8443
    workers 8 // one for each core
    tls {
        certificate /etc/storefront/tls/cert.pem
        key /etc/storefront/tls/key.pem
    }
}

// The primary takes writes. Replicas are tried in order.
database {
    url "postgres://storefront@db-primary.internal:5432/shop"
    replicas (db-replica-1.internal db-replica-2.internal)
    pool_size 32
    timeout_ms 2500
}

log {
    level info // or debug, while looking into something
    json true
    sample_rate 0.25
}

/// Limits for each route, in requests a second.
routes (
    {path /api/cart, limit 200, public false}
    {path /api/search, limit 1000, public true}
    {path /health, limit 10, public true}
)

// Passed to every worker.
env {
    REGION eu-west-1
    FEATURE_FLAGS "new-checkout, gift-cards"
    CURRENCY EUR
}
"#;

const SCHEMA: &str = "
name @string, version @string
listen {host @string, port @u16, workers @u32, tls {certificate @string, key @string}}
database {url @string, replicas (@string), pool_size @u32, timeout_ms @u64}
log {level @string, json @bool, sample_rate @f64}
routes ({path @string, limit @u32, public @bool})
env @map(@string)
";

#[derive(Serialize, Deserialize)]
struct Config {
    name: String,
    version: String,
    listen: Listen,
    database: Database,
    log: Log,
    routes: Vec<Route>,
    env: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
struct Listen {
    host: String,
    port: u16,
    workers: u32,
    tls: Tls,
}

#[derive(Serialize, Deserialize)]
struct Tls {
    certificate: String,
    key: String,
}

#[derive(Serialize, Deserialize)]
struct Database {
    url: String,
    replicas: Vec<String>,
    pool_size: u32,
    timeout_ms: u64,
}

#[derive(Serialize, Deserialize)]
struct Log {
    level: String,
    json: bool,
    sample_rate: f64,
}

#[derive(Serialize, Deserialize)]
struct Route {
    path: String,
    limit: u32,
    public: bool,
}

pub(super) fn workload() -> Workload {
    Workload::from_styx::<Config>("1 KB configuration", SOURCE.to_owned(), Some(SCHEMA))
}
