//! Records that go through serde's buffer.

use serde::{Deserialize, Serialize};

use super::{Workload, pick, word};

#[derive(Serialize, Deserialize)]
struct List<T> {
    items: Vec<T>,
}

#[derive(Serialize, Deserialize)]
struct Flattened {
    id: u32,
    #[serde(flatten)]
    endpoint: Endpoint,
}

#[derive(Serialize, Deserialize)]
struct Endpoint {
    host: String,
    port: u16,
    secure: bool,
    weight: f64,
    tags: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type")]
enum Tagged {
    Http(Endpoint),
    Disk { path: String, quota: u64 },
}

fn endpoint(at: usize) -> Endpoint {
    Endpoint {
        host: format!("{}.internal", word(at, 1)),
        port: pick(at, 2, 65_536) as u16,
        secure: pick(at, 3, 2) > 0,
        weight: pick(at, 4, 1000) as f64 / 100.0,
        tags: (0..pick(at, 5, 4) as u64).map(|salt| word(at, salt).to_owned()).collect(),
    }
}

pub(super) fn workloads() -> [Workload; 2] {
    let flattened = |at: usize| Flattened { id: at as u32, endpoint: endpoint(at) };
    let tagged = |at: usize| match pick(at, 6, 2) {
        0 => Tagged::Http(endpoint(at)),
        _ => Tagged::Disk {
            path: format!("/srv/{}", word(at, 7)),
            quota: pick(at, 8, 1 << 30) as u64,
        },
    };
    let [flattened, _] = Workload::written::<List<Flattened>>(
        "flattened",
        &List { items: (0..10_000).map(flattened).collect() },
        None,
    );
    let [tagged, _] = Workload::written::<List<Tagged>>(
        "internally tagged",
        &List { items: (0..10_000).map(tagged).collect() },
        None,
    );
    [flattened, tagged].map(|workload| Workload { is_buffered: true, ..workload })
}
