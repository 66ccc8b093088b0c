//! Hand-written visitors mean the same inside a buffer as outside it.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{self, MapAccess, Visitor, value::MapAccessDeserializer},
};
use serde_json::Value;

use super::*;

types! { struct Details { image: String, replicas: Option<u8> } }

/// An image's name, or its details.
#[derive(Debug, PartialEq)]
struct Container(Details);

impl<'de> Deserialize<'de> for Container {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NameOrDetails;
        impl<'de> Visitor<'de> for NameOrDetails {
            type Value = Details;

            // The very words of serde's buffer when it wants an enum.
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("string or map")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Details, E> {
                Ok(Details { image: name.into(), replicas: None })
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Details, A::Error> {
                Details::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(NameOrDetails).map(Container)
    }
}

fn container(image: &str, replicas: Option<u8>) -> Container {
    Container(Details { image: image.into(), replicas })
}

/// Declares a type whose visitor has one method.
macro_rules! only {
    ($name:ident($inner:ty), $ask:ident, $visit:ident) => {
        #[derive(Debug, PartialEq)]
        struct $name($inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.$ask($name(Default::default()))
            }
        }

        impl Visitor<'_> for $name {
            type Value = Self;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a setting")
            }

            fn $visit<E>(self, value: $inner) -> Result<Self, E> {
                Ok($name(value))
            }
        }
    };
}
only!(Gain(f64), deserialize_f64, visit_f64);
only!(Offset(i64), deserialize_i64, visit_i64);
only!(Count(u64), deserialize_u64, visit_u64);
only!(Switch(bool), deserialize_bool, visit_bool);

#[test]
fn a_string_or_a_table_takes_both_anywhere() {
    for (text, expected) in [
        ("nginx", container("nginx", None)),
        ("1.10", container("1.10", None)),
        ("{image 007, replicas 3}", container("007", Some(3))),
    ] {
        assert_eq!(value::<Container>(text), expected);
        assert_eq!(flattened::<Container>(text), expected);
        assert_eq!(value::<Either<Container, Value>>(text), First(expected));
    }
}

#[test]
fn a_misspelt_key_shows_behind_a_string_or_a_table() {
    let source = "v {image nginx, replcas 3}";
    refuse::<V<Container>>(source, Code::UnknownKey, "replcas");
    refuse::<Flattened<V<Container>>>(source, Code::UnknownKey, "replcas");
    refuse::<V<Either<u8, Container>>>(source, Code::UnknownKey, "replcas");
    let read: Container = value_with(Options::new().lenient(true), &source[2..]);
    assert_eq!(read, container("nginx", None));
}

#[test]
fn a_visitor_of_one_kind_of_scalar_gets_that_kind() {
    assert_eq!((flattened("2"), flattened("-2")), (Gain(2.0), Gain(-2.0)));
    assert_eq!(flattened::<Offset>("-2"), Offset(-2));
    assert_eq!((flattened("0x10"), flattened("true")), (Count(16), Switch(true)));
}

#[test]
fn a_visitor_of_one_kind_of_scalar_has_its_turn() {
    assert_eq!(value::<Either<Gain, u8>>("2"), First(Gain(2.0)));
    assert_eq!(value::<Either<Offset, i8>>("-2"), First(Offset(-2)));
    assert_eq!(value::<Either<Count, Gain>>("-2"), Second(Gain(-2.0)));
    assert_eq!(value::<Either<Switch, String>>("2"), Second("2".into()));
}
