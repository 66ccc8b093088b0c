//! The binding group: a serde type for each schema in `targets/`.
//!
//! Each one serializes as the schema's typed result does, so one expected value serves both.

use std::{collections::BTreeMap, convert::identity};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value as Json, json};

use super::Request;
use crate::{Failure, answer::Answer};

pub(super) fn answer(request: &Request, source: &str, target: &str) -> Result<Answer, Failure> {
    match target {
        "account" => request.bind(source, |Account { owner, quota, roles }| {
            json!({"owner": owner, "quota": quota, "roles": roles})
        }),
        "anything" => request.bind(source, identity::<Anything>),
        "choices" => request.bind(source, identity::<Choices>),
        "command" => request.bind(source, identity::<Command>),
        "events" => request.bind(source, identity::<Events>),
        "job" => request.bind(source, identity::<Job>),
        "lists" => request.bind(source, identity::<Lists>),
        "maps" => request.bind(source, identity::<Maps>),
        "names" => request.bind(source, identity::<Names>),
        "numbers" => request.bind(source, identity::<Vec<u16>>),
        "port" => request.bind(source, identity::<u16>),
        "server" => request.bind(source, identity::<Server>),
        _ => Err(format!("there is no target `{target}`").into()),
    }
}

/// Structs whose fields after `;` are optional, and keep absence apart from unit.
macro_rules! records {
    ($($name:ident { $($field:ident: $type:ty),* ; $($optional:ident: $inner:ty),* })+) => {$(
        #[derive(Debug, Deserialize, Serialize)]
        pub(crate) struct $name {
            $($field: $type,)*
            $(
                #[serde(default, deserialize_with = "present")]
                #[serde(skip_serializing_if = "Option::is_none")]
                $optional: Option<Option<$inner>>,
            )*
        }
    )+};
}

/// Enums whose variants before `;` have no data. They serialize as `{"name": null}`.
macro_rules! enums {
    ($($name:ident $case:literal { $($unit:ident),* ; $($variant:ident($payload:ty)),* })+) => {$(
        #[derive(Debug, Deserialize, Serialize)]
        #[serde(rename_all = $case)]
        pub(crate) enum $name {
            $(#[serde(serialize_with = "serde::Serializer::serialize_unit")] $unit,)*
            $($variant($payload),)*
        }
    )+};
}

fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(from: D) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}

records! {
    Server { name: String, port: u16; retries: u8, tls: Tls }
    Tls { cert: String; verify: bool }
    Lists {
        ; ports: Vec<u16>, grid: Vec<Vec<u8>>, slots: Vec<Option<u8>>, peers: Vec<Peer>,
        pair: (i8, String)
    }
    Peer { host: String; }
    Maps {
        ; env: BTreeMap<String, String>, limits: BTreeMap<String, u8>,
        hosts: BTreeMap<String, Endpoint>, codes: BTreeMap<u16, String>,
        switches: BTreeMap<bool, String>
    }
    Endpoint { port: u16; }
    Owner { name: String; zip: String }
    Quota { disk: u16; shared: bool, auth: Auth }
    Job { status: Status; }
    Trouble { message: String; retry_in: u8 }
    Names { ; retry_in: u8, mode: Mode, labels: BTreeMap<String, String> }
    Choices { ; listen: Listen, source: Source, shape: Shape }
    Git { git: String; branch: String }
    Events { events: Vec<Event>; }
    Anything { v: Json; }
}

enums! {
    Auth "lowercase" { None; Token(String) }
    Status "lowercase" { Ok; Code(u16), Files(Vec<String>), Err(Trouble), Waiting(Wait) }
    Wait "lowercase" { Disk; Lock(String) }
    Command "lowercase" { Stop; Start(Endpoint) }
    Mode "PascalCase" { Fast, SlowStart; }
}

#[derive(Debug, Deserialize)]
pub(crate) struct Account {
    #[serde(flatten)]
    owner: Owner,
    #[serde(flatten)]
    quota: Quota,
    roles: Vec<String>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Listen {
    Port(u16),
    Name(String),
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Source {
    Path { path: String },
    Git(Git),
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Shape {
    Point { x: u16, y: u16 },
    Label { x: String, z: String },
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Event {
    Count { v: u16 },
    Label { v: String },
}
