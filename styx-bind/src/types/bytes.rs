//! `#[serde(with = "styx_bind::bytes")]`: a `Vec<u8>`, or an `Option` of one, as one scalar of
//! hex or base64 rather than a sequence of numbers.
//!
//! An `Option` also needs `#[serde(default)]`.
//!
//! ```
//! #[derive(serde::Deserialize)]
//! struct Key {
//!     #[serde(with = "styx_bind::bytes")]
//!     secret: Vec<u8>,
//! }
//!
//! assert_eq!(styx_bind::from_str::<Key>("secret 0xC0_FFEE")?.secret, [0xc0, 0xff, 0xee]);
//! assert_eq!(styx_bind::from_str::<Key>("secret base64:SGk=")?.secret, b"Hi");
//! # Ok::<(), styx_bind::Error>(())
//! ```

use std::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, SeqAccess, Unexpected, Visitor},
};

use crate::scalar::parse_bytes;

mod sealed {
    pub trait Bytes: Sized {
        fn write<S: super::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
        fn read<'de, D: super::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// `Vec<u8>`, or an `Option` of one.
pub trait Bytes: sealed::Bytes {}
impl<T: sealed::Bytes> Bytes for T {}

/// Writes the value as bytes.
pub fn serialize<T: Bytes, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

/// Reads bytes, or a sequence of numbers.
pub fn deserialize<'de, T: Bytes, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

impl sealed::Bytes for Vec<u8> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_byte_buf(BytesVisitor)
    }
}

impl sealed::Bytes for Option<Vec<u8>> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(AsBytes).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<AsBytes<Vec<u8>>>::deserialize(deserializer)?.map(|bytes| bytes.0))
    }
}

struct AsBytes<T>(T);

impl Serialize for AsBytes<&Vec<u8>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(self.0, serializer)
    }
}

impl<'de> Deserialize<'de> for AsBytes<Vec<u8>> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize(deserializer).map(AsBytes)
    }
}

struct BytesVisitor;

impl<'de> Visitor<'de> for BytesVisitor {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
        Ok(bytes.to_vec())
    }

    fn visit_byte_buf<E: de::Error>(self, bytes: Vec<u8>) -> Result<Vec<u8>, E> {
        Ok(bytes)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<u8>, E> {
        parse_bytes(text).map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<Vec<u8>, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(elements))
    }
}
