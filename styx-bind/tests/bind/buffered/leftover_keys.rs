//! No key is lost: its variant gives way to one that takes it, or the key is an error.

use std::collections::BTreeMap;

use super::*;

types! {
    #[serde(untagged)] enum Listener { Plain { port: u16 }, Secure { port: String, cert: String } }
    #[serde(untagged)] enum Remote { Head { url: String }, Pinned { url: String, rev: String } }
}

#[test]
fn a_failed_variants_key_is_not_lost_while_another_is_respelled() {
    types! {
        #[serde(untagged)] enum Source { Git { git: String, branch: Option<String> }, Path { path: String } }
    }
    let bind =
        |text| styx_bind::Options::new().naming(true).from_str::<BTreeMap<String, Source>>(text);
    assert_eq!(bind("s {PATH p}").unwrap()["s"], Source::Path { path: "p".into() });
    for text in ["s {branch b, PATH p}", "s {PATH p, branch b}"] {
        assert_eq!(bind(text).unwrap_err().message(), "missing field `git`");
    }
}

#[test]
fn a_variant_gives_way_to_one_that_takes_every_key() {
    assert_eq!(value::<Listener>("{port 1}"), Listener::Plain { port: 1 });
    assert_eq!(
        value::<Listener>("{port 1, cert c}"),
        Listener::Secure { port: "1".into(), cert: "c".into() }
    );
}

#[test]
fn leniently_the_earlier_variant_stays() {
    let read: Listener = value_with(Options::new().lenient(true), "{port 1, cert c}");
    assert_eq!(read, Listener::Plain { port: 1 });
}

#[test]
fn a_variant_of_strings_cannot_be_made_to_give_way_and_says_so() {
    let error = refuse::<V<Remote>>("v {url u, rev r}", Code::UnknownKey, "rev");
    assert!(error.to_string().contains("styx_bind::direct"), "{error}");
}

#[test]
fn a_key_that_no_variant_takes_is_an_error() {
    assert!(bind_with::<V<Listener>>(Options::new(), "v {port 1, cert c, key k}").is_err());
    refuse::<V<Listener>>("v {port 1, key k}", Code::UnknownKey, "key");
}

#[test]
fn a_key_shared_with_a_flattened_map_does_not_blame_a_tagged_enum() {
    types! {
        struct Outer { #[serde(flatten)] known: Flattened<V<u8>>, #[serde(flatten)] rest: BTreeMap<String, String> }
    }
    let error = refuse::<Outer>("v 5, note hi", Code::UnsupportedType, "5");
    assert!(!error.to_string().contains("tagged enum"), "{error}");
}
