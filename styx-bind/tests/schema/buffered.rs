//! Flattened, tagged and untagged types against the schema that says the same.

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use serde::{Deserialize, Serialize};
use styx_bind::schema::Schema;

const SCHEMA: &str = "
    name @string
    limits @flatten({size @u8, ratio? @f64})
    store @flatten(@union({type disk, path @string} {type ring, path @u16}))
    listen (@union(@u16 @bool {host @string, port @u16} @string))
";

#[derive(Deserialize)]
struct Service {
    name: String,
    #[serde(flatten)]
    limits: Limits,
    #[serde(flatten)]
    store: Store,
    listen: Vec<Listen>,
}

#[derive(Deserialize, Serialize)]
struct Limits {
    size: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    ratio: Option<f64>,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Store {
    Disk { path: String },
    Ring { path: u16 },
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Listen {
    Port(u16),
    Switch(bool),
    Full { host: String, port: u16 },
    Name(String),
}

fn document() -> impl Strategy<Value = String> {
    let scalar = || prop_oneof![6 => select(vec!["7", "007", "\"80\"", "0x10"]), 1 => select(vec!["1.10", "true", "x", "70000", "(1)"])];
    let listen = prop_oneof![
        scalar().prop_map(String::from),
        select(vec!["true", "http", "70000"]).prop_map(String::from),
        (scalar(), scalar()).prop_map(|(host, port)| format!("{{host {host}, port {port}}}")),
    ];
    let listen =
        proptest::collection::vec(listen, 0..4).prop_map(|items| format!("({})", items.join(" ")));
    let entry = |key: &'static str, chance: f64, value: BoxedStrategy<String>| {
        proptest::option::weighted(chance, value.prop_map(move |value| format!("{key} {value}\n")))
    };
    let text = || scalar().prop_map(String::from).boxed();
    let entries = vec![
        entry("name", 0.97, text()),
        entry("size", 0.97, text()),
        entry("ratio", 0.5, text()),
        entry("type", 0.97, select(vec!["disk", "ring"]).prop_map(String::from).boxed()),
        entry("path", 0.97, text()),
        entry("listen", 0.97, listen.boxed()),
        entry("extra", 0.05, text()),
    ];
    entries.prop_shuffle().prop_map(|entries| entries.into_iter().flatten().collect())
}

#[test]
fn both_give_the_same_value_or_both_refuse() {
    let schema: Schema = SCHEMA.parse().unwrap();
    let accepted = std::cell::Cell::new(0);
    let config = ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    proptest!(config, |(source in document())| {
        let by_type = styx_bind::from_str(&source).ok().map(|Service { name, limits, store, listen }| {
            serde_json::json!({"name": name, "limits": limits, "store": store, "listen": listen})
        });
        let by_schema = schema.bind_str(&source).ok().map(|bound| serde_json::to_value(bound.value()).unwrap());
        accepted.set(accepted.get() + usize::from(by_type.is_some()));
        prop_assert_eq!(by_type, by_schema);
    });
    assert!((100..450).contains(&accepted.get()), "{}", accepted.get());
}
