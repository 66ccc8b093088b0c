//! Cases in which a wrong reading succeeds as quietly as the right one.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::*;

#[test]
fn a_stray_key_beside_a_known_tag_shows_though_there_is_an_other_variant() {
    types! { #[serde(tag = "t")] enum Job { Idle, Run { retries: Option<u8> }, #[serde(other)] Unknown } }
    assert_eq!(bind::<Job>("t Later, anything 1"), Job::Unknown);
    refuse::<Job>("t Run, retrys 1", Code::UnknownKey, "retrys");
    refuse::<Job>("t Idle, retries 1", Code::UnknownKey, "retries");
}

#[test]
fn a_plain_name_is_no_unit_variant_after_a_variant_that_took_the_text() {
    types! {
        enum Level { High }
        struct Named { level: String, id: u8 }
        struct Leveled { level: Level }
    }
    let error = refuse_value::<Either<Named, Leveled>>("{level High}", Code::NoMatch);
    assert!(error.to_string().contains("exactly one key"), "{error}");
    // A dynamic value takes no form of the name that the enum refuses, so it cannot be reached.
    refuse::<V<Either<Named, Either<Leveled, Value>>>>(
        "v {level High}",
        Code::NoMatch,
        "{level High}",
    );
}

#[test]
fn a_struct_with_defaults_does_not_take_a_short_sequence() {
    types! { struct Span { from: String, #[serde(default)] to: String } }
    refuse_value::<Either<bool, Span>>("(a)", Code::UnsupportedType);
}

#[test]
fn a_catch_all_gets_text_after_a_tuple_of_the_wrong_length() {
    type Pair = (Either<u8, bool>, u8);
    assert_eq!(value::<Either<Pair, Value>>("(1)"), Second(json!(["1"])));
    assert_eq!(value::<Either<Pair, Value>>("(1 2 3)"), Second(json!(["1", "2", "3"])));
}

#[test]
fn a_dynamic_value_beside_a_flattened_tagged_enum_must_agree_with_it() {
    types! {
        #[serde(tag = "t")] enum Probe { Tcp { port: u16 } }
        struct Both { #[serde(flatten)] probe: Probe, #[serde(flatten)] rest: Value }
    }
    refuse::<Both>("t Tcp, port 80", Code::UnsupportedType, "80");
    let both: Both = bind_with(Options::portable(), "t Tcp, port 80").unwrap();
    assert_eq!(both.rest, json!({"t": "Tcp", "port": 80}));
}

#[test]
fn two_aliases_of_one_variant_are_one_key_outside_a_buffer() {
    types! { #[derive(Eq, PartialOrd, Ord)] enum Os { #[serde(alias = "Osx")] Mac } }
    refuse::<V<BTreeMap<Os, u8>>>("v {Mac 1, Osx 2}", Code::DuplicateKey, "Osx");
}

#[test]
fn a_type_that_goes_through_a_dynamic_value_needs_infer() {
    types! { #[serde(try_from = "Value")] struct Port(u64); }
    impl TryFrom<Value> for Port {
        type Error = serde_json::Error;

        fn try_from(value: Value) -> Result<Self, Self::Error> {
            serde_json::from_value(value).map(Port)
        }
    }
    assert_eq!(value_with::<Port>(Options::new().infer(true), "80"), Port(80));
    assert_eq!(value_with::<Either<Port, String>>(Options::portable(), "80"), First(Port(80)));
    refuse_value::<Port>("80", Code::InvalidValue);
}
