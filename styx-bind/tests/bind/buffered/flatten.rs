use std::{collections::BTreeMap, time::Duration};

use serde::de::IgnoredAny;
use serde_bytes::{ByteArray, ByteBuf};
use serde_json::{Value, json};
use styx_bind::{Code::*, Field, Spanned};

use crate::*;

types! {
    struct Flat<T> { #[serde(flatten)] inner: T }
    struct Both<A, B> { #[serde(flatten)] a: A, #[serde(flatten)] b: B }
    struct Server { name: String, port: u16, wait: Duration, on: bool }
    #[serde(rename_all = "lowercase")]
    enum Auth { None, Token(String), Basic { user: String, pin: u16 } }
}

const SERVER: &str = "name 42\nport \"80\"\nwait 30s\non true";

#[track_caller]
fn flat<T: DeserializeOwned + Debug>(text: &str) -> T {
    bind::<Flat<V<T>>>(&format!("v {text}")).inner.v
}

#[test]
fn fields_mean_what_they_do_outside() {
    let server = Server { name: "42".into(), port: 80, wait: Duration::from_secs(30), on: true };
    assert_eq!(bind::<Flat<Server>>(SERVER).inner, server);
    assert_eq!(bind::<Flat<Flat<Server>>>(SERVER).inner.inner, server);
    assert_eq!(
        flat::<(i8, f32, f64, char, String)>("(-0x10 0.1 \"\\u0031\" 7 1.10)"),
        (-16, 0.1, 1.0, '7', "1.10".into())
    );
    assert_eq!(flat::<f32>("1.00000005960464477539062500001"), 1.000_000_1);
    assert_eq!(
        (flat::<String>("host=db"), flat::<Value>("host=db")),
        ("host=db".into(), json!({"host": "db"}))
    );
    assert_eq!(flat::<std::num::NonZeroU8>("1").get(), 1);
}

#[test]
fn an_unknown_key_is_an_error_unless_lenient() {
    let source = format!("{SERVER}\nprot 1");
    assert_eq!(
        refuse::<Flat<Server>>(&source, UnknownKey, "prot").help(),
        Some("did you mean `port`?")
    );
    assert_eq!(
        bind_with::<Flat<Server>>(Options::new().lenient(true), &source).unwrap().inner.port,
        80
    );
    let error = refuse::<Flat<V<Vec<V<u8>>>>>("v ({v 1} {v 2, deep 3})", UnknownKey, "deep");
    assert_eq!(error.path().to_string(), "v[1].deep");
    refuse::<Flat<Server>>(&SERVER.replace("port", "prot"), UnknownKey, "prot");
}

#[test]
fn an_error_points_at_the_value() {
    let error = refuse::<Flat<Server>>(&SERVER.replace("\"80\"", "ten"), InvalidScalar, "ten");
    assert_eq!(
        (error.path().to_string(), error.message()),
        ("port".into(), "expected an integer (u16), found `ten`")
    );
    refuse::<Flat<V<Vec<u8>>>>("v (1 \"\\u0078\" 3)", InvalidScalar, "\"\\u0078\"");
    refuse::<Flat<V<Vec<std::num::NonZeroU8>>>>("v (1 0 2)", InvalidValue, "0");
    refuse::<Flat<V<Vec<V<u8>>>>>("v ({v 1} {} {v 2})", MissingField, "{}");
    refuse::<Flat<V<V<u8>>>>("v (1)", TypeMismatch, "(1)");
    refuse::<Flat<V<Duration>>>("v (1 2)", TypeMismatch, "(1 2)");
}

#[test]
fn a_catch_all_map_holds_exactly_the_rest() {
    let both: Both<V<u8>, BTreeMap<String, String>> = bind("zip 01234\nv 1\nver 1.10");
    assert_eq!(both.b, [("zip".into(), "01234".into()), ("ver".into(), "1.10".into())].into());
    let both: Both<V<String>, BTreeMap<u8, u8>> = bind("1 2, v 3");
    assert_eq!((&*both.a.v, both.b), ("3", [(1, 2)].into()));
    assert_eq!(bind::<Both<V<u8>, Value>>("v 1, a (2 {b 3})").b, json!({"a": ["2", {"b": "3"}]}));
    assert_eq!(bind::<Both<V<u8>, BTreeMap<String, IgnoredAny>>>("v 1, a 2").b.len(), 1);
    refuse::<Flat<BTreeMap<u8, u8>>>("1 1, 01 2", DuplicateKey, "01");
}

#[test]
fn an_optional_struct_is_absent_or_right() {
    types! { struct Tls { cert: String, port: u16 } }
    type Config = Both<V<u8>, Option<Tls>>;
    assert_eq!(bind::<Config>("v 1").b, None);
    assert_eq!(bind::<Config>("v 1, cert 1, port 2").b, Some(Tls { cert: "1".into(), port: 2 }));
    for options in [Options::new(), Options::new().lenient(true)] {
        refuse_with::<Config>(options, "v 1, cert a, port ten", InvalidScalar, "ten");
        refuse_with::<Config>(options, "v 1, port ten, cert ()", InvalidScalar, "ten");
        refuse_with::<Config>(options, "v 1, cert a", MissingField, "v 1, cert a");
    }
    refuse::<Both<Option<Tls>, BTreeMap<String, String>>>("cert a, port ten", InvalidScalar, "ten");
    refuse_with::<Config>(Options::portable(), "v 1, cert a, port 99999", OutOfRange, "99999");
}

#[test]
fn an_optional_enum_that_shares_a_key_with_a_map_is_not_given_up() {
    type Shared = Both<Option<super::Either<V<u8>, bool>>, BTreeMap<String, String>>;
    for options in [Options::new(), Options::portable()] {
        refuse_with::<Shared>(options, "v 1", UnsupportedType, "1");
    }
}

#[test]
fn a_field_that_is_set_twice_is_blamed_on_its_second_key() {
    types! { struct Look { #[serde(alias = "colour")] color: u8, size: u8 } }
    refuse::<Flat<Look>>("color 1, size 2, colour 3", DuplicateKey, "colour");
    refuse::<Flat<V<Look>>>("v {colour 1, color 3, size 2}", DuplicateKey, "color");
}

#[test]
fn enums_inside_and_flattened() {
    for text in ["@token\"abc\"", "token=abc", "{token abc}"] {
        assert_eq!(flat::<Auth>(text), Auth::Token("abc".into()));
    }
    assert_eq!(bind::<Flat<V<Auth>>>("v.token abc").inner.v, Auth::Token("abc".into()));
    assert_eq!(flat::<Auth>("@none"), Auth::None);
    assert!(
        refuse::<Flat<V<Auth>>>("v none", InvalidEnum, "none").help().unwrap().contains("`v.none`")
    );
    refuse::<Flat<V<Auth>>>("v.basic {user u, pin (1)}", TypeMismatch, "(1)");
    assert_eq!(
        bind::<Both<V<u8>, Auth>>("v 1, basic {user 1, pin 2}").b,
        Auth::Basic { user: "1".into(), pin: 2 }
    );
    refuse::<Both<V<u8>, Auth>>("v 1, none, token a", UnknownKey, "token");
}

#[test]
fn deny_unknown_fields_beside_flatten() {
    types! { #[serde(deny_unknown_fields)] struct Closed { #[serde(flatten)] inner: V<u8> } }
    assert_eq!(bind::<Closed>("v 1").inner.v, 1);
    refuse::<Closed>("v 1, extra 2", UnknownKey, "extra");
}

#[test]
fn the_schema_directive_is_passed_over_unless_it_is_a_field() {
    types! { struct Declared { #[serde(rename = "@schema")] schema: Option<String> } }
    assert_eq!(bind::<Flat<BTreeMap<String, u8>>>("@schema x, v 1").inner.len(), 1);
    assert_eq!(bind::<Flat<Declared>>("@schema x").inner.schema.as_deref(), Some("x"));
}

#[test]
fn wide_integers_need_the_helper() {
    types! {
        struct Wide {
            #[serde(with = "styx_bind::int128")] id: u128,
            #[serde(default, with = "styx_bind::int128")] offset: Option<i128>,
        }
    }
    let source = format!("id {}, offset {}", u128::MAX, i128::MIN);
    let wide = Wide { id: u128::MAX, offset: Some(i128::MIN) };
    assert_eq!((bind::<Flat<Wide>>(&source).inner, bind::<Wide>(&source)), (wide.clone(), wide));
    refuse::<Flat<Wide>>("id -1", InvalidValue, "-1");
    let error = refuse::<Both<V<u128>, Value>>(
        "a 1, v 18446744073709551616",
        UnsupportedType,
        "18446744073709551616",
    );
    assert!(error.help().unwrap().contains("styx_bind::int128"));
}

#[test]
fn bytes_are_decoded() {
    types! { struct Key { #[serde(with = "styx_bind::bytes")] v: Vec<u8> } }
    assert_eq!(flat::<ByteBuf>("0xC0FFEE"), [0xc0, 0xff, 0xee]);
    assert_eq!(*flat::<ByteArray<2>>("beef"), [0xbe, 0xef]);
    assert_eq!(bind::<Flat<Key>>("v base64:SGk=").inner.v, b"Hi");
    refuse::<Flat<V<ByteBuf>>>("v zz", InvalidScalar, "zz");
}

#[test]
fn three_states_work_and_spans_name_their_limit() {
    let states = ["", "v @", "v 1"].map(|source| bind::<Flat<V<Field<u8>>>>(source).inner.v);
    assert_eq!(states, [Field::Absent, Field::Unit, Field::Value(1)]);
    assert!(
        refuse::<Flat<V<Spanned<u8>>>>("v 1", UnsupportedType, "1").message().contains("Spanned")
    );
    types! { struct Beside { own: Spanned<u8>, #[serde(flatten)] inner: V<u8> } }
    let beside = value::<Spanned<Beside>>("{own 1, v 2}");
    assert_eq!((beside.span(), beside.own.span()), (2..14, 7..8));
}

#[test]
fn strings_are_still_borrowed() {
    let flat: Flat<V<(&str, u8)>> = styx_bind::from_str("v (007 007)").unwrap();
    assert_eq!(flat.inner.v, ("007", 7));
}

#[test]
fn records_of_one_shape_are_each_checked() {
    type Records = Vec<Flat<V<u8>>>;
    refuse::<Records>("@ ({v 1} {v 2} {v 300})", OutOfRange, "300");
    refuse::<Records>("@ ({v 1} {v 2} {v 3, w 4})", UnknownKey, "w");
}

#[test]
fn a_misspelt_variant_key_is_named() {
    assert_eq!(
        refuse::<Both<V<u8>, Auth>>("v 1, tokn a", UnknownKey, "tokn").help(),
        Some("did you mean `token`?")
    );
    refuse::<Both<V<u8>, Auth>>("v 1", MissingField, "v 1");
}

#[test]
fn keys_of_other_types() {
    types! { #[derive(Eq, PartialOrd, Ord)] enum Level { Info } }
    assert_eq!(
        flat::<BTreeMap<Duration, bool>>("{1s true}"),
        [(Duration::from_secs(1), true)].into()
    );
    refuse::<Flat<V<BTreeMap<Duration, bool>>>>("v {1m true, 60s true}", DuplicateKey, "60s");
    refuse_with::<Flat<V<BTreeMap<Level, u8>>>>(
        Options::new().naming(true),
        "v {INFO 1, info 2}",
        DuplicateKey,
        "info",
    );
}
