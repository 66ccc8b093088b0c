//! Many records of mixed fields.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Workload, pick, word};

pub const SCHEMA: &str = "
services ({
    name @string, image @string, port @u16, replicas @u32, enabled @bool, weight @f64
    description? @string
    tags (@string)
    limits {cpu_millis @u32, memory_bytes @u64}
    env @map(@string)
})
";

#[derive(Serialize, Deserialize)]
pub struct Fleet {
    pub services: Vec<Service>,
}

#[derive(Serialize, Deserialize)]
pub struct Service {
    name: String,
    image: String,
    port: u16,
    replicas: u32,
    enabled: bool,
    weight: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    tags: Vec<String>,
    limits: Limits,
    env: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
struct Limits {
    cpu_millis: u32,
    memory_bytes: u64,
}

/// `count` services, about 330 bytes each as formatted Styx.
pub fn fleet(count: usize) -> Fleet {
    let service = |at: usize| Service {
        name: format!("{}-{at}", word(at, 1)),
        image: format!(
            "registry.example.com/{}/{}:1.{}",
            word(at, 2),
            word(at, 1),
            pick(at, 3, 40)
        ),
        port: 1024 + pick(at, 4, 60_000) as u16,
        replicas: 1 + pick(at, 5, 20) as u32,
        enabled: pick(at, 6, 4) > 0,
        weight: pick(at, 7, 1000) as f64 / 100.0,
        description: (pick(at, 8, 2) > 0)
            .then(|| format!("Serves {} for the {} team", word(at, 9), word(at, 10))),
        tags: (0..1 + pick(at, 11, 4) as u64).map(|salt| word(at, 20 + salt).to_owned()).collect(),
        limits: Limits {
            cpu_millis: 50 * (1 + pick(at, 12, 80) as u32),
            memory_bytes: (1 + pick(at, 13, 64) as u64) << 26,
        },
        env: [("LOG_LEVEL", "info"), ("UPSTREAM", word(at, 14))]
            .map(|(k, v)| (k.to_owned(), v.to_owned()))
            .into(),
    };
    Fleet { services: (0..count).map(service).collect() }
}

pub(super) fn workloads() -> [Workload; 2] {
    Workload::written::<Fleet>("5,000 services", &fleet(5000), Some(SCHEMA))
}
