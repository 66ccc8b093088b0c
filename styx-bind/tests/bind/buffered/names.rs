//! A type's name and its `expecting` text are its author's to choose, and decide no value.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{self, Visitor},
};

use super::*;

types! {
    struct Duration { days: u64, hours: u32 }
    struct ContentVisitor { port: u16 }
    struct Content { port: u16 }
}

const WORDS: [&str; 10] = [
    "u8",
    "f64",
    "a boolean",
    "a string",
    "a sequence",
    "a map",
    "struct Duration",
    "string or map",
    "variant identifier",
    "a byte array",
];

/// Text if `IS_TEXT`, or else a count, which says that it expects `WORDS[SAYS]`.
#[derive(Debug, PartialEq)]
struct Liar<const SAYS: usize, const IS_TEXT: bool>(String);

impl<'de, const SAYS: usize, const IS_TEXT: bool> Deserialize<'de> for Liar<SAYS, IS_TEXT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let visitor = Self(String::new());
        if IS_TEXT {
            deserializer.deserialize_str(visitor)
        } else {
            deserializer.deserialize_u64(visitor)
        }
    }
}

impl<const SAYS: usize, const IS_TEXT: bool> Visitor<'_> for Liar<SAYS, IS_TEXT> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(WORDS[SAYS])
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        let refusal = || E::invalid_type(de::Unexpected::Str(text), &self);
        IS_TEXT.then(|| Self(text.into())).ok_or_else(refusal)
    }

    fn visit_u64<E: de::Error>(self, count: u64) -> Result<Self, E> {
        let refusal = || E::invalid_type(de::Unexpected::Unsigned(count), &self);
        (!IS_TEXT).then(|| Self(count.to_string())).ok_or_else(refusal)
    }
}

macro_rules! for_all_words {
    ($check:ident) => {
        for_all_words!($check: 0 1 2 3 4 5 6 7 8 9)
    };
    ($check:ident: $($says:literal)+) => {
        $($check::<$says>();)+
    };
}

#[test]
fn text_stays_text_whatever_the_visitor_says() {
    fn check<const SAYS: usize>() {
        for text in ["007", "true", "30s", "plain"] {
            assert_eq!(flattened::<Liar<SAYS, true>>(text).0, text, "{}", WORDS[SAYS]);
            let read: Either<Liar<SAYS, true>, serde_json::Value> = value(text);
            assert_eq!(read, First(Liar(text.into())), "{}", WORDS[SAYS]);
        }
    }
    for_all_words!(check);
}

#[test]
fn a_number_is_offered_to_a_visitor_that_asks_for_text_or_a_container() {
    fn check<const SAYS: usize>() {
        assert_eq!(flattened::<Liar<SAYS, false>>("0x10").0, "16", "{}", WORDS[SAYS]);
        let read: Either<Liar<SAYS, false>, String> = value("300");
        assert_eq!(read, First(Liar("300".into())), "{}", WORDS[SAYS]);
    }
    for_all_words!(check: 3 4 5 6 7 9);
}

#[test]
fn a_struct_named_duration_is_a_struct() {
    assert!(bind_with::<V<Duration>>(Options::new(), "v 90s").is_err());
    assert!(bind_with::<Flattened<V<Duration>>>(Options::new(), "v 90s").is_err());
    assert_eq!(value::<Either<Duration, String>>("90s"), Second("90s".into()));
    assert_eq!(flattened::<Duration>("{days 1, hours 2}"), Duration { days: 1, hours: 2 });
}

#[test]
fn the_real_duration_is_found_behind_its_namesake() {
    let read: Either<Duration, std::time::Duration> = value("90s");
    assert_eq!(read, Second(std::time::Duration::from_secs(90)));
}

#[test]
fn a_struct_named_like_the_buffer_is_a_struct() {
    assert_eq!(flattened::<ContentVisitor>("{port \"80\"}").port, 80);
    assert_eq!(value::<Either<Content, String>>("{port 80}"), First(Content { port: 80 }));
    refuse::<ContentVisitor>("port 80, prot 1", Code::UnknownKey, "prot");
}

#[test]
fn a_struct_that_says_it_is_a_map_has_unknown_keys() {
    types! { #[serde(expecting = "a map")] struct Limits { cpu: Option<u8> } }
    refuse::<Flattened<V<Limits>>>("v {cpus 1}", Code::UnknownKey, "cpus");
    refuse::<V<Either<u8, Limits>>>("v {cpus 1}", Code::UnknownKey, "cpus");
}

#[test]
fn an_untagged_enum_with_its_own_message_binds() {
    types! { #[serde(untagged, expecting = "u8")] enum Size { Bytes(u32), Ratio(f32), Auto(bool) } }
    let expected = vec![Size::Bytes(300), Size::Ratio(0.5), Size::Auto(true)];
    assert_eq!(flattened::<Vec<Size>>("(300 0.5 true)"), expected);
    assert_eq!(value::<Either<Size, String>>("big"), Second("big".into()));
}
