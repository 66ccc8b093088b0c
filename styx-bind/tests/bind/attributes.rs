//! Serde's attributes that do not buffer, and implementations written without the derive.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use styx_bind::Code::*;

use crate::*;

#[test]
fn rename_alias_default_and_skip() {
    types! {
        #[serde(rename_all = "kebab-case")]
        struct Job {
            dry_run: bool,
            #[serde(rename = "type", alias = "kind")] job_type: String,
            #[serde(default)] tries: u8,
            #[serde(skip)] cache: u8,
        }
    }
    let job = Job { dry_run: true, job_type: "x".into(), tries: 0, cache: 0 };
    assert_eq!(bind::<Job>("dry-run true, kind x"), job);
    refuse::<Job>("dry-run true, type x, kind y", DuplicateKey, "kind");
    refuse::<Job>("dry-run true, type x, cache 1", UnknownKey, "cache");
    assert_eq!(
        refuse::<Job>("dry_run true", UnknownKey, "dry_run").help(),
        Some("did you mean `dry-run`?")
    );
}

#[test]
fn other_takes_any_unknown_variant() {
    types! { enum Level { Low, #[serde(other)] Unknown } }
    assert_eq!(
        value::<Vec<Level>>("(@Low @High @Max{a 1})"),
        [Level::Low, Level::Unknown, Level::Unknown]
    );
}

#[test]
fn transparent_from_and_try_from() {
    types! {
        #[serde(transparent)] struct Port { number: u16 }
        #[serde(from = "u8")] struct Doubled(u16);
        #[serde(try_from = "u8")] struct Even(u8);
    }
    impl From<u8> for Doubled {
        fn from(value: u8) -> Self {
            Doubled(u16::from(value) * 2)
        }
    }
    impl TryFrom<u8> for Even {
        type Error = &'static str;
        fn try_from(value: u8) -> Result<Self, Self::Error> {
            value.is_multiple_of(2).then_some(Even(value)).ok_or("must be even")
        }
    }
    assert_eq!(
        value::<(Port, Doubled, Even)>("(80 200 2)"),
        (Port { number: 80 }, Doubled(400), Even(2))
    );
    assert_eq!(refuse::<V<Vec<Even>>>("v (2 3)", InvalidValue, "3").message(), "must be even");
}

#[test]
fn deny_unknown_fields_wins_over_lenient() {
    types! { #[serde(deny_unknown_fields)] struct Closed { a: u8 } }
    refuse_with::<Closed>(Options::new().lenient(true), "a 1, b 2", UnknownKey, "b");
}

#[test]
fn a_field_may_ignore_its_value() {
    types! { struct Old { legacy: IgnoredAny, v: u8 } }
    assert_eq!(bind::<Old>("legacy {a (1 2)}, v 1").v, 1);
}

/// Takes only numbers, or only the first entry of a map, through `deserialize_any`.
#[derive(Debug, PartialEq)]
struct Count(u64);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct CountVisitor;
        impl<'de> Visitor<'de> for CountVisitor {
            type Value = Count;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a count")
            }
            fn visit_u64<E>(self, count: u64) -> Result<Count, E> {
                Ok(Count(count))
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Count, A::Error> {
                map.next_entry::<String, u64>()?
                    .map(|(_, count)| Count(count))
                    .ok_or(de::Error::custom("empty"))
            }
        }
        deserializer.deserialize_any(CountVisitor)
    }
}

#[test]
fn a_visitor_that_takes_only_numbers_gets_them() {
    assert_eq!(value::<Vec<Count>>("(1 \"0x10\" {n 3})"), [Count(1), Count(16), Count(3)]);
    refuse_value::<Count>("many", TypeMismatch);
    refuse_value::<Count>("1.5", TypeMismatch);
}

#[test]
fn a_visitor_that_stops_early_leaves_unknown_keys() {
    refuse::<V<Count>>("v {n 1, m 2}", UnknownKey, "m");
}
