//! Data for the types that go through serde's buffer.
//!
//! Each input is a pair of texts that is tied to no type, so any declaration of the same shape can
//! be timed on it.

pub mod types;

use std::collections::BTreeMap;

use serde_json::json;

use self::types::{Endpoint, Flattened, List, Tagged};
use super::{Workload, pick, word};
use crate::pair::Pair;

fn endpoint(at: usize) -> Endpoint {
    Endpoint {
        host: format!("{}.internal", word(at, 1)),
        port: pick(at, 2, 65_536) as u16,
        secure: pick(at, 3, 2) > 0,
        weight: pick(at, 4, 1000) as f64 / 100.0,
        tags: (0..pick(at, 5, 4) as u64).map(|salt| word(at, salt).to_owned()).collect(),
    }
}

fn flattened(count: usize) -> List<Flattened> {
    let record = |at: usize| Flattened { id: at as u32, endpoint: endpoint(at) };
    List { items: (0..count).map(record).collect() }
}

fn tagged(count: usize) -> List<Tagged> {
    let record = |at: usize| match pick(at, 6, 2) {
        0 => Tagged::Http(endpoint(at)),
        _ => Tagged::Disk {
            path: format!("/srv/{}", word(at, 7)),
            quota: pick(at, 8, 1 << 30) as u64,
        },
    };
    List { items: (0..count).map(record).collect() }
}

pub(super) fn workloads() -> [Workload; 2] {
    let [flattened, _] =
        Workload::written::<List<Flattened>>("flattened", &flattened(10_000), None);
    let [tagged, _] = Workload::written::<List<Tagged>>("internally tagged", &tagged(10_000), None);
    [flattened, tagged].map(|workload| Workload { is_buffered: true, ..workload })
}

const CONFIGURATION: &str = "\
name edge-proxy
workers 4
verbose true
listen (8080 {host 0.0.0.0, port 8443})
store {type Disk, path /srv/cache, quota 1024}
upstream {type Http, host api.internal, port 443, secure true, weight 0.5, tags (api)}
";

/// Six lines, for [`types::Configuration`].
pub fn configuration() -> Pair {
    let data = json!({
        "name": "edge-proxy",
        "workers": 4,
        "verbose": true,
        "listen": [8080, {"host": "0.0.0.0", "port": 8443}],
        "store": {"type": "Disk", "path": "/srv/cache", "quota": 1024},
        "upstream": {
            "type": "Http", "host": "api.internal", "port": 443,
            "secure": true, "weight": 0.5, "tags": ["api"],
        },
    });
    Pair { styx: CONFIGURATION.to_owned(), ..Pair::written("configuration", &data) }
}

/// For a [`List`] of [`Flattened`].
pub fn flattened_records(count: usize) -> Pair {
    Pair::written("flattened records", &flattened(count))
}

/// For a [`List`] of [`Tagged`].
pub fn tagged_records(count: usize) -> Pair {
    Pair::written("tagged records", &tagged(count))
}

/// For [`types::Counters`].
pub fn flattened_map(count: usize) -> Pair {
    let entry = |at: usize| (format!("{}-{at}", word(at, 1)), pick(at, 2, 1 << 20));
    Pair::written("flattened map", &(0..count).map(entry).collect::<BTreeMap<_, _>>())
}

/// Lists in lists, for a [`List`] of one [`types::Expression`].
pub fn nested_lists(depth: usize) -> Pair {
    nested(depth, ["(7 ", ")"], ["[7,", "]"])
}

/// Objects in objects, for a [`List`] of one [`types::Expression`].
pub fn nested_objects(depth: usize) -> Pair {
    nested(depth, ["{scale 7, of ", "}"], [r#"{"scale":7,"of":"#, "}"])
}

/// Written on one line, since indentation would itself grow with the square of the depth.
fn nested(depth: usize, styx: [&str; 2], json: [&str; 2]) -> Pair {
    let nest = |[open, close]: [&str; 2]| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    Pair {
        name: format!("depth {depth}"),
        styx: format!("items ({})", nest(styx)),
        json: format!(r#"{{"items":[{}]}}"#, nest(json)),
    }
}
