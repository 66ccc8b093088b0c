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
fn a_misspelt_key_is_reported_before_a_dynamic_variant() {
    types! { struct Tls { port: u16, verify: Option<bool> } }
    let source = "port 1, verfy true";
    let error = refuse_with::<Either<Tls, Value>>(PORTABLE, source, Code::UnknownKey, "verfy");
    assert_eq!(error.help(), Some("did you mean `verify`?"));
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

types! {
    #[serde(untagged)] enum TextFirst { Text(String), Number(u8), Flag(bool), Null }
    #[serde(untagged)] enum FlagFirst { Flag(bool), Number(u8), Text(String), Null }
    struct Package<T> { all: Vec<T>, version: String }
}

#[test]
fn each_scalar_goes_to_the_variant_that_json_would_pick() {
    fn check<T: DeserializeOwned + Debug + PartialEq>() {
        let items = r#"0 1 2 no "1" "007" "true" true false @"#;
        let json = r#"[0, 1, 2, "no", "1", "007", "true", true, false, null]"#;
        let all: Vec<T> = serde_json::from_str(json).unwrap();
        assert_eq!(value_with::<Vec<T>>(PORTABLE, &format!("({items})")), all);
        // In one buffer, beside a value that does need another reading.
        let package = Package { all, version: "1.10".into() };
        for source in
            [format!("all ({items}), version 1.10"), format!("version 1.10, all ({items})")]
        {
            assert_eq!(
                bind_with::<Flattened<Package<T>>>(PORTABLE, &source).unwrap().inner,
                package
            );
            let plainly = styx_bind::internal::bind_without_shortcuts(PORTABLE, &source);
            assert_eq!(plainly.map(|it: Flattened<Package<T>>| it.inner).as_ref(), Ok(&package));
        }
    }
    check::<TextFirst>();
    check::<FlagFirst>();
}

#[test]
fn a_scalar_that_no_variant_takes_as_it_is_gets_another_reading_alone() {
    use TextFirst::*;
    let read: Flattened<V<Vec<TextFirst>>> = bind_with(PORTABLE, "v (1 300 2 1.10 false)").unwrap();
    let expected = [Number(1), Text("300".into()), Number(2), Text("1.10".into()), Flag(false)];
    assert_eq!(read.inner.v, expected);
}

#[test]
fn a_number_that_only_toml_or_yaml_can_spell_goes_to_the_first_variant_that_fits() {
    type Numbers = Vec<Either<u8, Either<f64, String>>>;
    let expected = [First(15), Second(First(f64::INFINITY)), Second(Second("0xf".into()))];
    assert_eq!(value_with::<Numbers>(PORTABLE, "(0xf inf \"0xf\")"), expected);
}

#[test]
fn a_struct_variant_that_fits_as_it_is_beats_an_earlier_one() {
    types!(
        struct Pair<A, B> {
            a: A,
            b: B,
        }
    );
    type Choice = Either<Pair<String, u8>, Pair<u8, String>>;
    assert_eq!(value_with::<Choice>(PORTABLE, "{a 1, b x}"), Second(Pair { a: 1, b: "x".into() }));
    assert_eq!(
        value_with::<Choice>(PORTABLE, "{a 1, b \"2\"}"),
        Second(Pair { a: 1, b: "2".into() })
    );
    assert_eq!(value_with::<Choice>(PORTABLE, "{a 1, b 2}"), First(Pair { a: "1".into(), b: 2 }));
}
