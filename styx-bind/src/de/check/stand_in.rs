//! Makes up some value of a type, so that the struct or tuple around a fault can go on.

use std::cell::Cell;

use serde::de::{
    self, Deserialize, DeserializeSeed, Visitor,
    value::{BorrowedStrDeserializer, MapDeserializer},
};

use super::search::abandoned;
use crate::{Error, de::Names, types::SPANNED_NAME};

/// Texts for the types that parse their own: numbers, addresses, versions, times and the like.
const TEXTS: &[&str] = &[
    "1",
    "a",
    "0.0.0.0",
    "::",
    "0.0.0.0:1",
    "[::]:1",
    "0.0.0.0/0",
    "https://example.invalid/",
    "a@example.invalid",
    "1.0.0",
    "1s",
    "true",
    "2000-01-01T00:00:00Z",
    "2000-01-01T00:00:00",
    "2000-01-01",
    "00:00:00",
    "00000000-0000-0000-0000-000000000000",
];

/// These two end the search in a type that contains itself.
const MAX_DEPTH: u8 = 8;
const MAX_STEPS: u32 = 4000;

pub(super) fn stand_in<'de, T: Deserialize<'de>>() -> Option<T> {
    make(0, &Cell::new(0)).ok()
}

/// Tries one candidate after another, as long as the type has asked for something that has more.
fn make<'de, T: Deserialize<'de>>(depth: u8, steps: &Cell<u32>) -> Result<T, Error> {
    let (mut candidate, candidates) = (0, &Cell::new(1));
    while candidate < candidates.get() {
        let value =
            StandIn { candidate, candidates, depth, steps }.deeper().and_then(T::deserialize);
        if value.is_ok() {
            return value;
        }
        candidate += 1;
    }
    Err(abandoned())
}

#[derive(Clone, Copy)]
struct StandIn<'a> {
    candidate: usize,
    /// Where to note how many candidates there are.
    candidates: &'a Cell<usize>,
    depth: u8,
    steps: &'a Cell<u32>,
}

impl StandIn<'_> {
    fn deeper(self) -> Result<Self, Error> {
        self.steps.set(self.steps.get().saturating_add(1));
        let has_room = self.depth < MAX_DEPTH && self.steps.get() < MAX_STEPS;
        has_room.then_some(StandIn { depth: self.depth + 1, ..self }).ok_or_else(abandoned)
    }

    fn pick<T: Copy>(self, choices: &[T]) -> Result<T, Error> {
        self.candidates.set(self.candidates.get().max(choices.len()));
        choices.get(self.candidate).copied().ok_or_else(abandoned)
    }
}

macro_rules! numbers {
    ($($method:ident)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            // The first choice rises from field to field, as the bounds of a range must.
            visitor.visit_u32(self.pick(&[self.steps.get(), 1, 0, 100, 10_000])?)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for StandIn<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.pick(TEXTS)?)
    }

    serde::forward_to_deserialize_any! { char str string identifier ignored_any }

    numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_f32 deserialize_f64
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bool(self.pick(&[false, true])?)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_bytes(&[0; 64][..self.pick(&[0, 16, 32, 64])?])
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_none()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            SPANNED_NAME => self.deserialize_tuple(3, visitor),
            _ => visitor.visit_newtype_struct(self.deeper()?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(self.pick(&[0, 1])?, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Elements { parent: self, left: len })
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(MapDeserializer::new(std::iter::empty::<((), ())>()))
    }

    /// Fields are given by position, since their list has aliases among the names.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(Variant { parent: self, name: self.pick(variants)? })
    }
}

struct Elements<'a> {
    parent: StandIn<'a>,
    left: usize,
}

impl Elements<'_> {
    fn advance(&mut self) -> bool {
        self.left.checked_sub(1).map(|left| self.left = left).is_some()
    }
}

impl<'de> de::SeqAccess<'de> for Elements<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.advance().then(|| seed.deserialize(self.parent.deeper()?)).transpose()
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        self.advance().then(|| make(self.parent.depth, self.parent.steps)).transpose()
    }
}

struct Variant<'a> {
    parent: StandIn<'a>,
    name: &'static str,
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.parent.deeper()?)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        make(self.parent.depth, self.parent.steps)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(Elements { parent: self.parent, left: len })
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.tuple_variant(fields.len(), visitor)
    }
}
