//! The data: each workload as Styx and as JSON.

pub mod buffered;
mod config;
mod deep;
mod files;
pub mod openapi;
mod prose;
pub mod services;
mod shorthand;
mod wide;

use std::path::Path;

use serde::{Serialize, de::DeserializeOwned};
use styx_bind::WriteOptions;

use crate::contenders::{self, Contenders, Task};

/// The same data in both formats.
pub struct Texts {
    pub styx: String,
    pub json: String,
    pub is_compact: bool,
    /// A Styx schema that the data matches.
    pub schema: Option<&'static str>,
}

/// One row of a table.
pub struct Workload {
    pub name: String,
    pub texts: Texts,
    /// Whether its type goes through serde's buffer. Those have a target of their own.
    pub is_buffered: bool,
    contenders: fn(Task, &Texts) -> Contenders<'_>,
}

impl Workload {
    pub fn contenders(&self, task: Task) -> Contenders<'_> {
        (self.contenders)(task, &self.texts)
    }

    /// `data`, as each format's own writer lays it out, to be bound as `T`.
    fn written<T: Serialize + DeserializeOwned + 'static>(
        name: &str,
        data: &impl Serialize,
        schema: Option<&'static str>,
    ) -> [Workload; 2] {
        Self::written_with::<T>(WriteOptions::new(), name, data, schema)
    }

    fn written_with<T: Serialize + DeserializeOwned + 'static>(
        options: WriteOptions,
        name: &str,
        data: &impl Serialize,
        schema: Option<&'static str>,
    ) -> [Workload; 2] {
        [false, true].map(|is_compact| {
            let styx = options.compact(is_compact).to_string(data).expect("it can be written");
            let json = if is_compact {
                serde_json::to_string(data)
            } else {
                serde_json::to_string_pretty(data)
            };
            Workload {
                name: format!("{name}{}", if is_compact { ", compact" } else { "" }),
                texts: Texts { styx, json: json.expect("it can be written"), is_compact, schema },
                is_buffered: false,
                contenders: contenders::typed::<T>,
            }
        })
    }

    /// Styx in a layout that a serializer would not choose, against pretty JSON.
    fn from_styx<T: Serialize + DeserializeOwned + 'static>(
        name: &str,
        styx: String,
        schema: Option<&'static str>,
    ) -> Workload {
        let data: T = styx_bind::from_str(&styx).expect("the Styx fits its type");
        let [mut pretty, _] = Self::written::<T>(name, &data, schema);
        pretty.texts.styx = styx;
        pretty
    }
}

/// The built-in workloads, and one for each JSON file in `folder`.
pub fn all(folder: Option<&Path>) -> Vec<Workload> {
    let mut workloads = vec![config::workload()];
    workloads.extend(services::workloads());
    workloads.extend(wide::workloads());
    workloads.push(deep::workload());
    workloads.extend(prose::workloads());
    workloads.push(prose::beyond_ascii());
    workloads.push(shorthand::workload());
    workloads.extend(folder.into_iter().flat_map(files::workloads));
    workloads.extend(buffered::workloads());
    workloads
}

/// A number below `limit` that varies with `index` and `salt` as if at random, so that the
/// branch predictor cannot learn the data.
fn pick(index: usize, salt: u64, limit: usize) -> usize {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        ^ salt.wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
    ((mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as usize % limit
}

fn word(index: usize, salt: u64) -> &'static str {
    const WORDS: [&str; 12] = [
        "api",
        "billing",
        "cache",
        "db",
        "edge",
        "frontend",
        "gateway",
        "indexer",
        "mail",
        "notifications",
        "queue",
        "search",
    ];
    WORDS[pick(index, salt, WORDS.len())]
}
