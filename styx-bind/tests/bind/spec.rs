//! The documents that the deserializer specification gives as examples.

use std::{collections::BTreeMap, time::Duration};

use styx_bind::{Code::*, Field};

use crate::*;

types! {
    #[serde(rename_all = "lowercase")]
    enum Status { Ok, Err { message: String, retry_in: Option<Duration> } }
    struct Job { status: Status }
    struct Call { result: Status }
}

#[test]
fn scalars_are_opaque() {
    types! { struct Server<T> { port: T } }
    for source in ["port 42 // a comment", "port \"42\""] {
        assert_eq!(bind::<Server<u16>>(source).port, 42);
        assert_eq!(bind::<Server<String>>(source).port, "42");
    }
}

#[test]
fn objects_have_their_fields_and_no_others() {
    refuse::<V<u8>>("", MissingField, "");
    refuse::<V<u8>>("v 1, w 2", UnknownKey, "w");
    assert_eq!(bind_with::<V<u8>>(Options::new().lenient(true), "v 1, w 2").unwrap().v, 1);
}

#[test]
fn optional_fields() {
    types! { struct Client<T> { timeout: T } }
    let seconds = Duration::from_secs(30);
    let cases = [
        ("{ }", Field::Absent),
        ("{ timeout @ }", Field::Unit),
        ("{ timeout 30s }", Field::Value(seconds)),
    ];
    for (source, expected) in cases {
        assert_eq!(bind::<Client<Field<Duration>>>(source).timeout, expected);
        assert_eq!(bind::<Client<Option<Duration>>>(source).timeout, expected.into_value());
    }
}

#[test]
fn sequences_and_maps_check_each_value() {
    assert_eq!(value::<Vec<u8>>("()"), b"");
    assert_eq!(value::<BTreeMap<String, u8>>("{}"), BTreeMap::new());
    assert_eq!(refuse::<V<Vec<u8>>>("v (1 x)", InvalidScalar, "x").path().to_string(), "v[1]");
    assert_eq!(
        refuse::<V<BTreeMap<String, u8>>>("v {a 1, b x}", InvalidScalar, "x").path().to_string(),
        "v.b"
    );
}

#[test]
fn enums_in_every_spelling() {
    let error = |message: &str, retry_in| Status::Err { message: message.into(), retry_in };
    let five = Some(Duration::from_secs(5));
    assert_eq!(bind::<Status>("{ ok @ }"), Status::Ok);
    assert_eq!(bind::<Status>("{ err { message \"nope\", retry_in 5s } }"), error("nope", five));
    for source in ["status.ok", "status.ok @", "status { ok @ }", "status @ok", "status ok>@"] {
        assert_eq!(bind::<Job>(source).status, Status::Ok);
    }
    for source in ["status.err { message \"nope\" }", "status { err { message \"nope\" } }"] {
        assert_eq!(bind::<Job>(source).status, error("nope", None));
    }
    assert_eq!(bind::<Call>("result.ok").result, Status::Ok);
    assert_eq!(
        bind::<Call>("result.err message=\"timeout\" retry_in=5s").result,
        error("timeout", five)
    );
}

#[test]
fn enums_have_one_known_key_and_its_payload() {
    refuse::<Job>("status {}", InvalidEnum, "{}");
    refuse::<Job>("status {ok, err}", InvalidEnum, "{ok, err}");
    assert!(refuse::<Job>("status ok", InvalidEnum, "ok").help().unwrap().contains("`status.ok`"));
    refuse::<Job>("status.fine", UnknownVariant, "fine");
    refuse::<Job>("status.ok 1", TypeMismatch, "1");
    refuse::<Job>("status.err", TypeMismatch, "err");
}

#[test]
fn flatten_routes_keys() {
    types! {
        struct User { name: String, email: String }
        struct Admin { #[serde(flatten)] user: User, permissions: Vec<String> }
    }
    let admin: Admin =
        bind("name \"Alice\"\nemail \"alice@example.com\"\npermissions (read write admin)");
    assert_eq!(admin.user, User { name: "Alice".into(), email: "alice@example.com".into() });
    assert_eq!(admin.permissions, ["read", "write", "admin"]);
}
