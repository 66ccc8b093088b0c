//! Marked types through a schema.

use std::fmt::Debug;

use schemars::JsonSchema;
use serde::{Deserialize, de::DeserializeOwned};
use styx_bind::{
    Field, Spanned,
    schema::{Schema, schema_for},
};

#[track_caller]
fn through<T: DeserializeOwned + Debug>(schema: &str, source: &str) -> Result<String, String> {
    let bound = schema.parse::<Schema>().unwrap().deserialize_str::<T>(source);
    bound.map(|bound| format!("{:?}", bound.value())).map_err(|errors| errors[0].to_string())
}

#[derive(Deserialize, Debug)]
struct One<T> {
    v: T,
}

#[styx_bind::direct]
#[derive(Deserialize, JsonSchema, Debug)]
#[serde(untagged)]
enum Listen {
    Short { host: String },
    Full { host: String, port: Spanned<u16> },
    Name(String),
    Port(u16),
}

#[styx_bind::direct]
#[derive(Deserialize, JsonSchema, Debug)]
#[serde(tag = "type")]
enum Store {
    Disk { quota: u128, wait: Field<u8> },
}

#[styx_bind::direct]
#[derive(Deserialize, JsonSchema, Debug)]
struct Service {
    listen: Listen,
    #[serde(flatten)]
    store: Store,
}

#[test]
fn the_variant_with_the_schemas_keys_and_types_is_preferred() {
    let read = |schema, source| through::<One<Listen>>(schema, source).unwrap();
    assert_eq!(read("v @u16", "v 80"), "One { v: Port(80) }");
    assert_eq!(read("v @string", "v 80"), r#"One { v: Name("80") }"#);
    assert_eq!(read("v @f32", "v 0.5"), r#"One { v: Name("0.5") }"#);
    assert!(read("v {host @string, port @u16}", "v {host a, port 80}").contains("span: 16..18"));
    assert!(read("v {host @string, x @u8}", "v {host a, x 1}").contains("Short"));
    assert!(read("v {host @string, port @u16, x @u8}", "v {host a, port 1, x 1}").contains("Full"));
    assert!(read("v @any", "v {host a, port 80}").contains("Full"));
}

#[test]
fn defaults_and_flattened_fields_reach_a_marked_type() {
    let schema = "listen @u16, store @flatten({type Disk, quota @default(5 @u64)})";
    assert_eq!(
        through::<Service>(schema, "listen 1, type Disk").unwrap(),
        "Service { listen: Port(1), store: Disk { quota: 5, wait: Absent } }"
    );
}

#[test]
fn a_failed_enum_has_its_place_and_its_variants() {
    let error = through::<One<Listen>>("v (@u8)", "\nv (1)").unwrap_err();
    assert!(error.starts_with("line 2, column 3, at `v`: the value fits no variant"), "{error}");
    assert!(error.contains("`Port` failed"), "{error}");
}

#[test]
fn a_schema_made_from_the_type_takes_spanned_and_field_as_their_values() {
    let schema = schema_for::<Service>().unwrap();
    let read = |source| through::<Service>(schema.text(), source);
    assert!(read("listen {host a, port 80}, type Disk, quota 1").unwrap().contains("Absent"));
    assert!(read("listen a, type Disk, quota 1, wait @").unwrap().contains("Unit"));
    assert!(read("listen a, type Disk, quota 1, wait 256").is_err());
}
