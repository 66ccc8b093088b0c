use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Debug,
    time::Duration,
};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use styx_bind::schema::schema_for;

use crate::{assert_agree, compile, styx};

/// The schema accepts what the binder accepts, and binding through it gives the same value.
#[track_caller]
fn check<T: JsonSchema + DeserializeOwned + PartialEq + Debug>(examples: Value) {
    let conversion = schema_for::<T>().unwrap();
    assert!(conversion.warnings().is_empty(), "{}", conversion.warnings());
    let schema = compile(&conversion);
    let through_schema = |document: &Value| {
        let source = styx(document);
        let is_valid = !schema.check_str(&source).has_errors();
        if let (true, Ok(direct)) = (is_valid, styx_bind::from_str::<T>(&source)) {
            assert_eq!(
                schema.deserialize_str::<T>(&source).unwrap().into_value(),
                direct,
                "{source}"
            );
        }
        is_valid
    };
    let direct = |document: &Value| styx_bind::from_str::<T>(&styx(document)).is_ok();
    assert_agree(&examples, true, conversion.text(), [&through_schema, &direct]);
}

/// How much to log.
#[derive(Deserialize, Serialize, JsonSchema, Debug, PartialEq, Default)]
#[serde(rename_all = "kebab-case")]
enum Level {
    Off,
    /// The usual.
    #[default]
    Info,
    Depth(u8),
    File {
        path: String,
    },
}

#[derive(Deserialize, Serialize, JsonSchema, Debug, PartialEq)]
enum Plain {
    A,
    B,
}

fn half_a_minute() -> Duration {
    Duration::from_secs(30)
}

/// A server.
#[derive(Deserialize, JsonSchema, Debug, PartialEq)]
struct Server {
    /// Where to listen.
    port: u16,
    #[serde(default)]
    level: Level,
    #[serde(default = "half_a_minute")]
    timeout: Duration,
    #[serde(default)]
    tags: Vec<String>,
    plain: Option<Plain>,
    backup: Option<Box<Server>>,
}

#[test]
fn the_text() {
    let expected = "meta {
    id Server
}

schema {
    @ @Server

    /// A server.
    Server {
        /// Where to listen.
        port @u16
        level @default(@info @Level)
        timeout @default(30s @duration)
        tags @default(() (@string))
        plain? @Plain
        backup? @Server
    }

    /// How much to log.
    Level @enum{
        off
        /// The usual.
        info
        depth @u8
        file {
            path @string
        }
    }

    Plain @enum{A, B}
}
";
    assert_eq!(schema_for::<Server>().unwrap().text(), expected);
}

#[test]
fn structs_and_enums() {
    check::<Server>(json!([
        {"port": 1, "level": {"off": null}, "timeout": "1s", "tags": ["a"], "plain": {"B": null}, "backup": {"port": 2}},
        {"port": 1, "level": {"depth": 1}},
        {"port": 1, "level": {"file": {"path": "p"}}},
    ]));
    check::<Result<u8, String>>(json!([{"Ok": 1}, {"Err": "e"}]));
}

#[test]
fn standard_types() {
    check::<(u8, i8, u32, i64, u128, usize, f32, f64, bool, char, ())>(json!([[
        1, 1, 1, 1, 1, 1, 0.5, 0.5, true, "c", null
    ]]));
    check::<([u8; 2], BTreeSet<u8>, Vec<Option<u8>>, std::num::NonZeroU8)>(json!([[
        [1, 2],
        [1],
        [1],
        1
    ]]));
    check::<(BTreeMap<String, u8>, BTreeMap<u64, bool>)>(json!([[{"a": 1}, {"404": true}]]));
    check::<Vec<Duration>>(json!([["1s"]]));
}

#[derive(Deserialize, JsonSchema, Debug, PartialEq)]
struct Person {
    name: String,
    age: Option<u8>,
}

#[derive(Deserialize, JsonSchema, Debug, PartialEq)]
#[serde(tag = "kind")]
enum Internal {
    None,
    Wait { time: Duration },
    Person(Person),
}

#[derive(Deserialize, JsonSchema, Debug, PartialEq)]
#[serde(untagged)]
enum Size {
    Small { value: u8 },
    Large { value: u16 },
    Exact { bytes: u64, unit: Option<String> },
}

#[test]
fn tagged_and_untagged_enums() {
    #[derive(Deserialize, JsonSchema, Debug, PartialEq)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Port(u16),
        Pair(u8, String),
    }
    #[derive(Deserialize, JsonSchema, Debug, PartialEq)]
    #[serde(untagged)]
    enum Untagged {
        Port(u16),
        Name(String),
        Person(Person),
    }
    check::<Vec<Internal>>(
        json!([[{"kind": "None"}, {"kind": "Wait", "time": "1s"}, {"kind": "Person", "name": "007", "age": 1}]]),
    );
    check::<Vec<Adjacent>>(json!([[{"t": "Port", "c": 1}, {"t": "Pair", "c": [1, "a"]}]]));
    check::<Vec<Untagged>>(json!([[1, "a", {"name": "n"}]]));
}

#[test]
fn flatten() {
    #[derive(Deserialize, JsonSchema, Debug, PartialEq)]
    enum Auth {
        Token(String),
        Pin(u8),
    }
    #[derive(Deserialize, JsonSchema, Debug, PartialEq)]
    struct With<T> {
        id: u8,
        #[serde(flatten)]
        inner: T,
    }
    #[derive(Deserialize, JsonSchema, Debug, PartialEq)]
    struct Both {
        #[serde(flatten)]
        action: Internal,
        #[serde(flatten)]
        size: Size,
    }
    check::<With<Person>>(json!([{"id": 1, "name": "42", "age": 1}]));
    check::<With<BTreeMap<String, u8>>>(json!([{"id": 1, "n": 2}]));
    check::<With<Auth>>(json!([{"id": 1, "Token": "007"}, {"id": 1, "Pin": 1}]));
    check::<With<Option<Auth>>>(json!([{"id": 1}, {"id": 1, "Pin": 1}]));
    check::<Both>(
        json!([{"kind": "Wait", "time": "1s", "value": 1}, {"kind": "None", "value": 1000}, {"kind": "None", "bytes": 1}]),
    );
}
