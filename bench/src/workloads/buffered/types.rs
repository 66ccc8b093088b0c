//! The types that serde buffers, and their parts.
//!
//! Only declarations belong here, and they name no type from elsewhere in this crate, so that the
//! set can be declared again as a whole.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq)]
pub struct List<T> {
    pub items: Vec<T>,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Flattened {
    pub id: u32,
    #[serde(flatten)]
    pub endpoint: Endpoint,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Endpoint {
    pub host: String,
    pub port: u16,
    pub secure: bool,
    pub weight: f64,
    pub tags: Vec<String>,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(tag = "type")]
pub enum Tagged {
    Http(Endpoint),
    Disk { path: String, quota: u64 },
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Configuration {
    #[serde(flatten)]
    pub process: Process,
    pub listen: Vec<Listen>,
    pub store: Tagged,
    pub upstream: Tagged,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Process {
    pub name: String,
    pub workers: u8,
    pub verbose: bool,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(untagged)]
pub enum Listen {
    Port(u16),
    Full { host: String, port: u16 },
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Counters {
    #[serde(flatten)]
    pub counts: HashMap<String, u32>,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(untagged)]
pub enum Expression {
    Number(u32),
    Sum(Vec<Expression>),
    Scaled { scale: u32, of: Box<Expression> },
}
