//! The types that serde buffers, and their parts. `marked` has them again with
//! `#[styx_bind::direct]`.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

macro_rules! twice {
    ($($item:item)+) => {
        $(#[derive(Serialize, Deserialize, PartialEq)] $item)+

        pub mod marked {
            use super::{Deserialize, HashMap, Serialize};
            $(#[styx_bind::direct] #[derive(Serialize, Deserialize, PartialEq)] $item)+
        }
    };
}

twice! {
    pub struct List<T> {
        pub items: Vec<T>,
    }

    pub struct Flattened {
        pub id: u32,
        #[serde(flatten)]
        pub endpoint: Endpoint,
    }

    pub struct Endpoint {
        pub host: String,
        pub port: u16,
        pub secure: bool,
        pub weight: f64,
        pub tags: Vec<String>,
    }

    #[serde(tag = "type")]
    pub enum Tagged {
        Http(Endpoint),
        Disk { path: String, quota: u64 },
    }

    pub struct Configuration {
        #[serde(flatten)]
        pub process: Process,
        pub listen: Vec<Listen>,
        pub store: Tagged,
        pub upstream: Tagged,
    }

    pub struct Process {
        pub name: String,
        pub workers: u8,
        pub verbose: bool,
    }

    #[serde(untagged)]
    pub enum Listen {
        Port(u16),
        Full { host: String, port: u16 },
    }

    pub struct Counters {
        #[serde(flatten)]
        pub counts: HashMap<String, u32>,
    }

    #[serde(untagged)]
    pub enum Expression {
        Number(u32),
        Sum(Vec<Expression>),
        Scaled { scale: u32, of: Box<Expression> },
    }
}
