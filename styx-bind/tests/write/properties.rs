use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use proptest::{
    collection::{btree_map, btree_set, vec},
    option,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde::{Deserialize, Serialize};
use styx_bind::{WriteOptions, from_str, patch};

use crate::serialize::round_trip;

/// A type that reaches every part of serde's data model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Any {
    Unit,
    Text(String),
    Char(char),
    Integer(i128),
    Float(f64, f32),
    Wait(Duration),
    Bytes(serde_bytes::ByteBuf),
    Set(BTreeSet<String>),
    #[serde(rename = "a list")]
    List(Vec<Any>),
    Sparse(Vec<Option<u8>>),
    Map(BTreeMap<String, Any>),
    Numbered(BTreeMap<i8, Option<bool>>),
    Nested(Box<Any>),
    Record {
        name: String,
        inner: Option<Box<Any>>,
        #[serde(default)]
        count: u8,
    },
}

fn text() -> impl Strategy<Value = String> {
    let pieces = [
        "a",
        "b",
        "1",
        "0x",
        ".",
        "e",
        "-",
        " ",
        "\t",
        "\n",
        "\n",
        "\r",
        "\"",
        "\\",
        "//",
        "@",
        "<<",
        "TEXT",
        "=",
        ">",
        "{",
        ")",
        ",",
        "r",
        "#",
        "\0",
        "\u{a0}",
        "\u{feff}",
        "\u{2028}",
        "é",
        "true",
        "a-piece-that-is-long-enough-to-matter",
    ];
    vec(prop::sample::select(pieces.to_vec()), 0..5).prop_map(|pieces| pieces.concat())
}

fn any_value() -> impl Strategy<Value = Any> {
    let leaf = prop_oneof![
        Just(Any::Unit),
        text().prop_map(Any::Text),
        (text(), text()).prop_map(|(first, second)| Any::Text(format!("{first}\n{second}\n"))),
        any::<char>().prop_map(Any::Char),
        any::<i128>().prop_map(Any::Integer),
        any::<(f64, f32)>().prop_map(|(wide, narrow)| Any::Float(wide, narrow)),
        any::<Duration>().prop_map(Any::Wait),
        vec(any::<u8>(), 0..40).prop_map(|bytes| Any::Bytes(bytes.into())),
        btree_set(text(), 0..6).prop_map(Any::Set),
        vec(option::of(0..3u8), 0..60).prop_map(Any::Sparse),
        btree_map(-2..3i8, any::<Option<bool>>(), 0..4).prop_map(Any::Numbered),
    ];
    leaf.prop_recursive(4, 20, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..5).prop_map(Any::List),
            btree_map(text(), inner.clone(), 0..4).prop_map(Any::Map),
            inner.clone().prop_map(|inner| Any::Nested(inner.into())),
            (text(), option::of(inner), 0..2u8).prop_map(|(name, inner, count)| {
                Any::Record { name, inner: inner.map(Box::new), count }
            }),
        ]
    })
}

/// Changes one place in `value`, which `route` leads to.
fn change(value: &mut Any, route: &[usize], new: Any) {
    let Some((&step, rest)) = route.split_first() else { return *value = new };
    match value {
        Any::List(list) if !list.is_empty() => {
            let position = step / 5 % list.len();
            match step % 5 {
                0 => list.insert(position, new),
                1 => _ = list.remove(position),
                2 => list.rotate_left(position),
                _ => change(&mut list[position], rest, new),
            }
        }
        Any::Map(map) if step % 4 == 0 => _ = map.pop_first(),
        Any::Map(map) => match map.values_mut().nth(step % 3) {
            Some(inner) => change(inner, rest, new),
            None => _ = map.insert(step.to_string(), new),
        },
        Any::Set(set) => {
            *set = set.iter().skip(step % 3).cloned().chain([step.to_string()]).collect()
        }
        Any::Sparse(list) if !list.is_empty() => list[step % 2..].reverse(),
        Any::Record { inner, count, .. } if step % 3 == 0 => (*inner, *count) = (None, 1 - *count),
        Any::Nested(inner) | Any::Record { inner: Some(inner), .. } => change(inner, rest, new),
        _ => *value = new,
    }
}

pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn serializing_then_binding_is_the_identity(value in any_value()) {
        round_trip(&value);
        round_trip(&vec![value]);
    }

    #[test]
    fn patching_then_binding_gives_the_new_value(
        old in vec(any_value(), 1..4),
        changes in vec((vec(0..60usize, 0..6), any_value()), 1..4),
        (compact, tags) in any::<(bool, bool)>(),
    ) {
        let mut value = Any::List(old);
        let text = WriteOptions::new().compact(compact).tags(tags).to_string(&value).unwrap();
        let source = format!("// head\n\n{}", text.replace("(\n", "(\n// note\n"));
        for (route, new) in changes {
            change(&mut value, &route, new);
        }
        let patched = patch(&source, &value).unwrap_or_else(|error| panic!("{error}\n{source}"));
        assert_eq!(from_str::<Any>(&patched).unwrap(), value);
        assert!(patched.starts_with("// head\n\n"));
        assert_eq!(patch(&patched, &value).unwrap(), patched);
    }
}
