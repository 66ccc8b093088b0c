//! `Options::portable()`, on types as they are written for TOML and YAML.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::*;

types! {
    #[serde(rename_all = "lowercase")] enum Restart { Always, Never }
    struct Common { restart: Restart, version: String, ports: Vec<u16> }
    struct Service { #[serde(flatten)] common: Common, #[serde(flatten)] extra: BTreeMap<String, Value> }
}

const PORTABLE: Options = Options::portable();

#[test]
fn fields_keep_their_types_and_the_rest_is_inferred() {
    let source = "restart never, version 1.10, ports 80, a 1, b \"1\", c (true 007 1.5)";
    let Service { common, extra } = bind_with(PORTABLE, source).unwrap();
    assert_eq!(common, Common { restart: Restart::Never, version: "1.10".into(), ports: vec![80] });
    assert_eq!(json!(extra), json!({"a": 1, "b": "1", "c": [true, "007", 1.5]}));
}

#[test]
fn unknown_keys_and_variants_are_still_errors() {
    type Flat = Flattened<Common>;
    refuse_with::<Flat>(PORTABLE, "restart never, version 1, ports (), x 1", Code::UnknownKey, "x");
    refuse_with::<Flat>(PORTABLE, "restart 0, version 1, ports ()", Code::UnknownVariant, "0");
}

#[test]
fn a_known_name_is_a_variant_and_any_other_is_text() {
    let read: Vec<Either<Restart, String>> = value_with(PORTABLE, "(always 1 1.10 never)");
    let text = |text: &str| Second(text.to_string());
    assert_eq!(read, [First(Restart::Always), text("1"), text("1.10"), First(Restart::Never)]);
}

#[test]
fn a_catch_all_gets_what_json_would_give() {
    let read: Either<V<Vec<bool>>, Value> = value_with(PORTABLE, "{v (yes 1 x), w \"2\"}");
    assert_eq!(read, Second(json!({"v": ["yes", 1, "x"], "w": "2"})));
}
