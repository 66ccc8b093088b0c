//! Dotted keys and attributes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Workload, pick, word};

const SCHEMA: &str = "hosts @map({
    network {address @string, port @u16}
    limits {cpu @u32, memory @u64, burst @bool}
    owner {team @string, pager @string}
})";

#[derive(Serialize, Deserialize)]
struct Inventory {
    hosts: BTreeMap<String, Host>,
}

#[derive(Serialize, Deserialize)]
struct Host {
    network: Network,
    limits: Limits,
    owner: Owner,
}

#[derive(Serialize, Deserialize)]
struct Network {
    address: String,
    port: u16,
}

#[derive(Serialize, Deserialize)]
struct Limits {
    cpu: u32,
    memory: u64,
    burst: bool,
}

#[derive(Serialize, Deserialize)]
struct Owner {
    team: String,
    pager: String,
}

pub(super) fn workload() -> Workload {
    let host = |at: usize| {
        let (address, port) =
            (format!("10.0.{}.{}", pick(at, 1, 256), pick(at, 2, 256)), pick(at, 3, 65_536));
        let (cpu, memory, burst) = (pick(at, 4, 64), pick(at, 5, 100_000), pick(at, 6, 2) > 0);
        let (team, pager) = (word(at, 7), word(at, 8));
        format!(
            "    host{at:05} {{
        network.address {address}
        network.port {port}
        limits cpu={cpu} memory={memory} burst={burst}
        owner team>{team} pager>{pager}
    }}\n"
        )
    };
    let source = format!("hosts {{\n{}}}\n", (0..5000).map(host).collect::<String>());
    Workload::from_styx::<Inventory>("dotted keys, attributes", source, Some(SCHEMA))
}
