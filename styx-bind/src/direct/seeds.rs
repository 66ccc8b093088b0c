//! Small adapters between serde's seeds, visitors and deserializers.

use serde::de::{DeserializeSeed, Deserializer, Visitor};

use crate::{Error, de::Names, error::Problem};

/// Gives a visitor a struct with these fields.
pub(super) struct AsStruct<V>(pub(super) Names, pub(super) V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for AsStruct<V> {
    type Value = V::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<V::Value, D::Error> {
        value.deserialize_struct("", self.0, self.1)
    }
}

/// Gives a visitor a tuple of this length.
pub(super) struct AsTuple<V>(pub(super) usize, pub(super) V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for AsTuple<V> {
    type Value = V::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<V::Value, D::Error> {
        value.deserialize_tuple(self.0, self.1)
    }
}

/// A payload that is not written. An option is `None`, and anything else has this problem.
pub(super) struct NoPayload(pub(super) Problem);

impl<'de> Deserializer<'de> for NoPayload {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::new(self.0))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_none()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
