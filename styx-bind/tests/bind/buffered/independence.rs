//! A value's result does not depend on the values before it, nor on how many there are.

use std::{collections::BTreeMap, net::IpAddr};

use super::*;

types! {
    enum Preset { Local, Public }
    #[serde(untagged)] enum Address { Preset(Preset), Ip(IpAddr), Host(String) }
    #[serde(rename_all = "lowercase")] enum Store { Disk(u8), Bucket(String) }
    struct Volume { name: String, #[serde(flatten)] store: Store }
    #[serde(tag = "kind")] enum Check { Tcp { port: u16 }, Unix { port: String, mode: Option<u8> } }
}

/// Each item binds to the same after every other item, once or repeated, as it does alone.
#[track_caller]
fn each_as_if_alone<T: DeserializeOwned + Debug + PartialEq + Clone>(items: &[&str]) {
    for options in [Options::new(), Options::portable(), Options::new().lenient(true)] {
        let alone = |text| bind_with::<V<T>>(options, &format!("v {text}")).map(|held| held.v);
        for earlier in items.iter().filter(|text| alone(**text).is_ok()) {
            for (item, count) in items.iter().flat_map(|item| [(item, 1), (item, 5)]) {
                let source = format!("v ({} {item})", spaced(count, |_| earlier.to_string()));
                let last = bind_with::<V<Vec<T>>>(options, &source).map(|l| l.v[count].clone());
                let code = |error: Error| error.code();
                assert_eq!(last.map_err(code), alone(item).map_err(code), "{source}");
            }
        }
    }
}

#[test]
fn an_address_after_a_name_is_an_address() {
    let read: Vec<Address> = value("(Local 192.0.2.7 db ::1)");
    let ip = |text: &str| Address::Ip(text.parse().unwrap());
    let host = |text: &str| Address::Host(text.into());
    assert_eq!(read, [host("Local"), ip("192.0.2.7"), host("db"), ip("::1")]);
    each_as_if_alone::<Address>(&["Local", "192.0.2.7", "db", "{Public}", "7", "()"]);
}

#[test]
fn numbers_of_each_width() {
    type Number = Either<u8, Either<i16, Either<f64, Either<bool, String>>>>;
    each_as_if_alone::<Number>(&["1", "300", "-1", "70000", "1.5", "true", "on", "x", "0x10"]);
}

#[test]
fn records_with_the_same_keys() {
    each_as_if_alone::<Check>(&[
        "{kind Tcp, port 80}",
        "{kind Unix, port 80}",
        "{kind Unix, port 80, mode 7}",
        "{kind Tcp, port 80, mode 7}",
        "{port 80, kind Unix}",
        "{kind Tcp, port x}",
    ]);
    each_as_if_alone::<Either<V<Vec<u8>>, BTreeMap<String, Vec<String>>>>(&[
        "{v ()}",
        "{v (1 2)}",
        "{v (1 x)}",
        "{v (1 256)}",
        "{w (1)}",
    ]);
}

#[test]
fn two_keys_of_one_flattened_enum_are_refused_though_each_was_fine_before() {
    let source = "v ({name a, disk 1} {name b, bucket x} {name c, disk 2, bucket y})";
    let error = bind_with::<V<Vec<Volume>>>(Options::new(), source).unwrap_err();
    assert_eq!(error.code(), Code::UnknownKey, "{error}");
    assert_eq!(error.span().unwrap().start, source.rfind("bucket").unwrap());
    each_as_if_alone::<Volume>(&[
        "{name a, disk 1}",
        "{name a, bucket 1}",
        "{name a, disk 1, bucket 1}",
        "{name a, bucket 1, disk 1}",
    ]);
}

#[test]
fn a_key_that_an_optional_struct_once_took_is_checked_again() {
    types! {
        struct Login { user: String, pin: u16 }
        struct Account { #[serde(flatten)] login: Option<Login> }
    }
    each_as_if_alone::<Account>(&["{user a, pin 1}", "{user a, pin x}", "{user a}", "{}"]);
}

#[test]
fn one_odd_item_decides_wherever_it_stands() {
    for size in SIZES {
        for odd in [0, size / 2, size - 1] {
            let item = |i| if i == odd { "x".into() } else { format!("0{i}") };
            let read: Either<Vec<u16>, Vec<String>> = value(&format!("({})", spaced(size, item)));
            assert_eq!(read, Second((0..size).map(item).collect()));
        }
    }
}

#[test]
fn one_misspelt_key_is_found_among_many_records() {
    for size in SIZES {
        let good = spaced(size, |i| format!("{{kind Unix, port {i}, mode 1}}"));
        let source = format!("v ({good} {{kind Unix, port 1, mdoe 1}})");
        refuse::<V<Vec<Check>>>(&source, Code::UnknownKey, "mdoe");
        refuse::<Flattened<V<Vec<Check>>>>(&source, Code::UnknownKey, "mdoe");
    }
}
