//! The list that `loose` makes of a lone value is for a sequence, and for nothing else.

use super::*;

types! {
    #[serde(default)] #[derive(Default)] struct Who { groups: Option<Either<String, Vec<String>>> }
    #[serde(default)] #[derive(Default)] struct Policy { grant: Option<Who>, revoke: Option<Who> }
    struct Label { text: String, #[serde(default)] size: u8 }
}

const LOOSE: Options = Options::new().loose(true);

#[test]
fn an_object_keeps_its_keys_after_a_list_variant() {
    let who = Who { groups: Some(Second(vec!["staff".into()])) };
    let expected = Second(Policy { grant: None, revoke: Some(who) });
    for options in [Options::new(), LOOSE, LOOSE.lenient(true), Options::portable()] {
        let read: Either<Vec<String>, Policy> = value_with(options, "{revoke {groups (staff)}}");
        assert_eq!(read, expected);
    }
}

#[test]
fn a_scalar_does_not_fill_the_first_field_of_a_struct() {
    assert!(bind_with::<V<Either<Vec<u8>, Label>>>(LOOSE, "v hello").is_err());
    let read: Either<Vec<u8>, Either<Label, String>> = value_with(LOOSE, "hello");
    assert_eq!(read, Second(Second("hello".into())));
}

#[test]
fn a_lone_value_fills_a_sequence_one_level_deep() {
    let read: Flattened<V<Vec<u8>>> = bind_with(LOOSE, "v 7").unwrap();
    assert_eq!(read.inner.v, [7]);
    let read: Flattened<V<Vec<Label>>> = bind_with(LOOSE, "v {text 7}").unwrap();
    assert_eq!(read.inner.v, [Label { text: "7".into(), size: 0 }]);
    assert!(bind_with::<Flattened<V<Vec<Vec<u8>>>>>(LOOSE, "v 7").is_err());
    assert!(bind_with::<Flattened<V<Vec<Label>>>>(LOOSE, "v hello").is_err());
}

#[test]
fn what_binds_without_loose_binds_with_it() {
    #[track_caller]
    fn check<T: DeserializeOwned + Debug>() {
        for text in
            ["1", "on", "x", "@", "()", "(1)", "(x y)", "{}", "{text a}", "{text 1, size 2}"]
        {
            let source = format!("v {text}");
            if bind_with::<V<T>>(Options::new(), &source).is_ok() {
                bind_with::<V<T>>(LOOSE, &source).expect(text);
            }
        }
    }
    check::<Either<Label, Vec<u8>>>();
    check::<Either<Vec<u8>, std::collections::BTreeMap<String, String>>>();
    check::<Either<Vec<Label>, String>>();
    check::<Either<Vec<Vec<bool>>, Either<Policy, serde_json::Value>>>();
}

#[test]
fn each_item_of_a_buffered_list_binds_as_it_would_alone() {
    types! {
        struct Server { port: u8 }
        enum Mode { Off }
    }
    let loose = Options::new().loose(true);
    // The first item needs a list made of it, and the second cannot have one.
    type Hosts = Vec<Either<Vec<std::net::IpAddr>, Server>>;
    let hosts = bind_with::<Flattened<V<Hosts>>>(loose, "v (::1 {port 1} (::1) {port 2})").unwrap();
    let (local, server) = (First(vec!["::1".parse().unwrap()]), |port| Second(Server { port }));
    assert_eq!(hosts.inner.v, [local.clone(), server(1), local, server(2)]);

    type Waits = Vec<Either<Vec<String>, std::time::Duration>>;
    let waits = bind_with::<Flattened<V<Waits>>>(loose, "v (30s () 30s)").unwrap();
    assert_eq!(
        waits.inner.v,
        [First(vec!["30s".into()]), First(vec![]), First(vec!["30s".into()])]
    );

    type Levels = Vec<Either<Vec<Either<u8, f64>>, Mode>>;
    let levels = bind_with::<Flattened<V<Levels>>>(loose, "v (Off 1 (2))").unwrap();
    assert_eq!(levels.inner.v, [Second(Mode::Off), First(vec![First(1)]), First(vec![First(2)])]);
}

#[test]
fn a_struct_of_one_field_never_gets_the_list_made_of_its_object() {
    type Nested = Either<Vec<Vec<f64>>, V<serde_json::Value>>;
    assert_eq!(value_with::<Nested>(LOOSE, "{v 1}"), Second(V { v: "1".into() }));
}

#[test]
fn a_list_keeps_its_lone_value_from_a_dynamic_variant() {
    type Items = Either<Vec<Either<u8, String>>, serde_json::Value>;
    assert_eq!(value_with::<Items>(LOOSE, "x"), First(vec![Second("x".into())]));
    type Any = Either<Either<u8, Vec<serde_json::Value>>, serde_json::Value>;
    assert_eq!(value_with::<Any>(LOOSE, "x"), First(Second(vec!["x".into()])));
}
