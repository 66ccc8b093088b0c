//! Leads a wrapper that tracks paths, such as `serde_path_to_error`, to a fault that it did not see
//! happen: data that has only the keys and positions of the path, and fails at its end.

use serde::de::{
    self, DeserializeSeed, IntoDeserializer, MapAccess, Visitor, value::SeqDeserializer,
};

use crate::{Error, KeyPath, Segment};

/// The segments that are left, last first. `None` is an element before the one that leads on.
pub(super) struct Trail(Option<Vec<Segment>>);

impl Trail {
    pub(super) fn new(path: KeyPath) -> Self {
        Trail(Some(path.segments().iter().rev().cloned().collect()))
    }
}

impl<'de> MapAccess<'de> for Trail {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let key = match self.0.as_mut().and_then(Vec::pop) {
            Some(Segment::Key(key)) => key,
            Some(other) => KeyPath::from_iter([other]).to_string(),
            None => return Ok(None),
        };
        seed.deserialize(key.into_deserializer()).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(Trail(self.0.take()))
    }
}

impl<'de> de::Deserializer<'de> for Trail {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let Some(segments) = &mut self.0 else { return visitor.visit_unit() };
        match segments.last() {
            None => Err(de::Error::custom("")),
            Some(&Segment::Index(index)) => {
                segments.pop();
                visitor
                    .visit_seq(SeqDeserializer::new((0..index).map(|_| Trail(None)).chain([self])))
            }
            Some(_) => visitor.visit_map(self),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Trail {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
