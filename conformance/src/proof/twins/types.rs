//! Types that are declared twice: in `marked` with `#[styx_bind::direct]`, and in `plain` without.

macro_rules! twice {
    ($($item:item)+) => {
        /// The types with the attribute.
        pub(crate) mod marked {
            use super::*;
            $(#[styx_bind::direct] #[derive(Deserialize, Serialize, Debug)] $item)+
        }

        /// The types without it.
        pub(crate) mod plain {
            use super::*;
            $(#[derive(Deserialize, Serialize, Debug)] $item)+
        }
    };
}

use std::{collections::BTreeMap, net::IpAddr, time::Duration};

use serde::{Deserialize, Deserializer, Serialize};

fn doubled<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    u16::deserialize(deserializer).map(|half| u32::from(half) * 2)
}

fn nine() -> u8 {
    9
}

twice! {
    pub(crate) struct Endpoint { host: String, #[serde(alias = "p")] port: u16, wait: Option<Duration> }

    pub(crate) struct Limits { #[serde(default = "nine")] burst: u8, ratio: f64 }

    pub(crate) struct Burst { burst: Option<u8>, size: u8 }

    pub(crate) enum Output { Stderr, File(String), Socket { ip: IpAddr }, Pair(u8, bool) }

    #[serde(rename_all = "kebab-case")]
    pub(crate) struct Flat {
        #[serde(flatten)] endpoint: Endpoint,
        unit_name: String,
        #[serde(flatten)] limits: Option<Limits>,
        #[serde(skip)] cache: u8,
        #[serde(default, deserialize_with = "doubled")] size: u32,
    }

    pub(crate) struct Rest<T> {
        id: u8,
        #[serde(flatten)] inner: T,
        #[serde(flatten)] rest: BTreeMap<String, String>,
    }

    pub(crate) struct Both<A, B> { #[serde(flatten)] first: A, #[serde(flatten)] second: B }

    #[serde(deny_unknown_fields)]
    pub(crate) struct Closed { id: u8, #[serde(flatten)] endpoint: Endpoint }

    #[serde(untagged)]
    pub(crate) enum Scalar { Nothing, Flag(bool), Port(u16), Ratio(f64), Wait(Duration), Text(String) }

    #[serde(untagged, rename_all_fields = "camelCase")]
    pub(crate) enum Source {
        Pair(u8, String),
        Git { git: String, tag_name: Option<String> },
        #[serde(skip)] Never(u8),
        Remote(Endpoint),
        Path { path: String, #[serde(flatten)] limits: Limits },
        Name(String),
    }

    #[serde(untagged)]
    pub(crate) enum Tree { Leaf(u8), List(Vec<Tree>), Scaled { by: u8, of: Box<Tree> } }

    #[serde(tag = "type", rename_all = "lowercase")]
    pub(crate) enum Internal {
        Idle,
        #[serde(alias = "1")] Http(Endpoint),
        #[serde(skip)] Never,
        Disk { path: String, #[serde(flatten)] limits: Limits },
        Counts(BTreeMap<String, u8>),
        Output(Output),
        }

    #[serde(tag = "type")]
    pub(crate) enum Open { Idle, Port { port: u16 }, #[serde(other)] Unknown }

    #[serde(tag = "t", content = "c")]
    pub(crate) enum Adjacent {
        Idle,
        Port(u16),
        Maybe(Option<bool>),
        Pair(u8, String),
        Disk { path: String, #[serde(flatten)] limits: Limits },
        Nested(Internal),
    }

    pub(crate) enum Partly {
        Auto,
        Fixed(u8),
        Disk { path: String, #[serde(flatten)] limits: Limits },
        #[serde(untagged)] Port(u16),
        #[serde(untagged)] Remote(Endpoint),
    }

    #[serde(tag = "type")]
    pub(crate) enum Fallback { Http(Endpoint), #[serde(untagged)] Other(BTreeMap<String, String>) }

    #[serde(untagged)]
    pub(crate) enum Size { Fixed { size: u8 }, Range { from: u8, to: u8 }, Named { size: String } }
}
