use std::collections::BTreeMap;

use serde_json::{Value, json};
use styx_bind::{Code::*, Deserializer, ParseOptions, Syntax};

use crate::*;

types! {
    enum Level { Info, Rate(u8) }
    struct Job { dry_run: bool, retry_in: Vec<u8>, level: Level, env: BTreeMap<String, String> }
    struct Flat { #[serde(flatten)] job: Job }
}

fn job() -> Job {
    Job {
        dry_run: true,
        retry_in: vec![5],
        level: Level::Info,
        env: [("My-Var".into(), "1".into())].into(),
    }
}

#[test]
fn loose() {
    let loose = Options::new().loose(true);
    for flag in ["", "YES", "on", "1", "True"] {
        let source = format!("dry_run {flag}\nretry_in 5\nlevel Info\nenv.My-Var 1");
        assert_eq!(bind_with::<Job>(loose, &source).unwrap(), job());
        assert_eq!(bind_with::<Flat>(loose, &source).unwrap().job, job());
    }
    assert!(!bind_with::<V<bool>>(loose, "v Off").unwrap().v);
    refuse_with::<V<Level>>(loose, "v Rate", InvalidEnum, "Rate");
    assert_eq!(bind_with::<Vec<V<u8>>>(loose, "v 1").unwrap(), [V { v: 1 }]);
}

#[test]
fn a_lone_value_fills_only_one_sequence() {
    types! { struct Endless(Vec<Endless>); }
    refuse_with::<V<Endless>>(Options::new().loose(true), "v x", TypeMismatch, "x");
}

#[test]
fn naming() {
    let naming = Options::new().naming(true);
    let source = "dry-run true\nretryIn (5)\nLEVEL.info\nenv.My-Var 1";
    assert_eq!(bind_with::<Job>(naming, source).unwrap(), job());
    assert_eq!(bind_with::<Flat>(naming, source).unwrap().job, job());
    refuse_with::<Job>(naming, "dry-run true\ndryRun true", DuplicateKey, "dryRun");
    refuse::<Job>(source, UnknownKey, "dry-run");
}

#[test]
fn naming_inside_buffers() {
    types! {
        struct Open { own_field: Option<u8>, #[serde(flatten)] inner: Inner, #[serde(flatten)] rest: BTreeMap<String, String> }
        struct Inner { max_size: Option<u8> }
        #[serde(tag = "type")] enum Store { InMemory { max_size: u8 } }
    }
    let naming = Options::new().naming(true);
    let open: Open = bind_with(naming, "own-field 1, maxSize 2, other-key 3").unwrap();
    assert_eq!((open.own_field, open.inner.max_size), (Some(1), Some(2)));
    assert_eq!(open.rest, [("other-key".into(), "3".into())].into());
    assert_eq!(
        bind_with::<Store>(naming, "type in-memory, max-size 1").unwrap(),
        Store::InMemory { max_size: 1 }
    );
}

#[test]
fn infer() {
    types! { struct Open { name: String, #[serde(flatten)] rest: Value } }
    let infer = Options::new().infer(true);
    let entries = "a (1 -2 1.5 1e3 true \"1\" 007 +1 0x1 1_0 null 18446744073709551616), 1 1";
    let expected = json!({"a": [1, -2, 1.5, 1e3, true, "1", "007", "+1", "0x1", "1_0", "null", "18446744073709551616"], "1": 1});
    assert_eq!(bind_with::<Value>(infer, entries).unwrap(), expected);
    let open: Open = bind_with(infer, &format!("name 42, {entries}")).unwrap();
    assert_eq!((&*open.name, open.rest), ("42", expected));
}

#[test]
fn lenient_binding_lists_what_it_skipped() {
    types! { struct Outer { #[serde(flatten)] inner: V<Vec<V<u8>>> } }
    let source = "a 1\nv ({v 1, b {x 1}} {v 2, b 2})\nc";
    let document = styx_tree::parse(source).unwrap();
    let lenient = Options::new().lenient(true);
    for mut deserializer in
        [Deserializer::new(source, lenient), Deserializer::from_value(&document, lenient)]
    {
        for is_buffered in [false, true] {
            let bound = if is_buffered {
                deserializer.bind().map(|outer: Outer| outer.inner)
            } else {
                deserializer.bind()
            };
            assert_eq!(bound.unwrap().v, [V { v: 1 }, V { v: 2 }]);
            let warnings = deserializer.warnings();
            assert!(
                warnings.iter().all(|warning| warning.is_warning() && warning.code() == UnknownKey)
            );
            let places: Vec<_> =
                warnings.iter().map(|w| format!("{} {:?}", w.path(), w.span().unwrap())).collect();
            assert_eq!(places, ["a 0..1", "v[0].b 13..14", "v[1].b 28..29", "c 34..35"]);
        }
    }
}

#[test]
fn parse_options_apply() {
    let with = |parse| Options::new().parse_options(parse);
    let published = with(ParseOptions::new().syntax(Syntax::Published));
    assert_eq!(published.from_str::<Value>("dsn host=db").unwrap(), json!({"dsn": "host=db"}));
    assert_eq!(
        with(ParseOptions::new().max_depth(1)).from_str::<Value>("a.b.c").unwrap_err().code(),
        TooDeep
    );
    let small = with(ParseOptions::new().max_size(3));
    assert_eq!(small.from_str::<Value>("a 12").unwrap_err().code(), InputTooLarge);
    assert_eq!(
        small.from_reader::<Value>(std::io::repeat(b' ')).unwrap_err().code(),
        InputTooLarge
    );
}
