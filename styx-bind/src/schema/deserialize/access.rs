//! Hands a visitor the elements, entries, variant or span of a typed value.

use std::ops::Range;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, IntoDeserializer, Visitor};

use super::{Source, visit_integer};
use crate::{
    Error,
    schema::{
        Typed,
        scalar::Meaning,
        typed::{Member, Role},
    },
    types::{SPANNED_NAME, visit_with_span},
};

/// A `Spanned` also gets the span, which is empty for a default.
pub(super) fn visit_newtype<'de, V: Visitor<'de>>(
    value: impl de::Deserializer<'de, Error = Error>,
    name: &str,
    span: Option<Range<usize>>,
    visitor: V,
) -> Result<V::Value, Error> {
    if name != SPANNED_NAME {
        return visitor.visit_newtype_struct(value);
    }
    visit_with_span(span.unwrap_or_default(), value, visitor)
}

pub(super) struct Elements<'a, 'de> {
    pub(super) source: Source<'a, 'de>,
    pub(super) left: std::slice::Iter<'a, Typed>,
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let element = self.left.next().map(|element| self.source.to(element));
        element.map(|element| element.placed(seed.deserialize(element))).transpose()
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        self.left.next().map(|element| self.source.to(element).bind()).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left.len())
    }
}

pub(super) struct Entries<'a, 'de> {
    pub(super) source: Source<'a, 'de>,
    /// Each member, after the object that holds it.
    pub(super) left: std::vec::IntoIter<(&'a Typed, &'a Member)>,
    pub(super) current: &'a Typed,
    pub(super) is_buffered: bool,
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some((object, member)) = self.left.next() else { return Ok(None) };
        self.current = &member.value;
        Key { source: self.source.to(object), member, is_buffered: self.is_buffered }
            .bind(seed)
            .map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let value = self.source.to(self.current);
        value.placed(seed.deserialize(value))
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        self.source.to(self.current).bind()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left.len())
    }
}

/// The name of a member of `source`.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a, 'de> {
    pub(super) source: Source<'a, 'de>,
    pub(super) member: &'a Member,
    pub(super) is_buffered: bool,
}

impl<'de> Key<'_, 'de> {
    /// Where it is written. A default or a flattened field has no key, and is shown by its object.
    pub(super) fn position(self) -> Option<u32> {
        Some(self.member.key).filter(|&key| key != 0)
    }

    pub(super) fn bind<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self).map_err(|error| self.blame(error))
    }

    pub(super) fn blame(self, error: Error) -> Error {
        self.source.place(error, self.position().unwrap_or(self.source.value.position))
    }
}

macro_rules! typed_keys {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            match self.position() {
                Some(key) => self.source.binder(key, self.source.context.options).$method($($argument,)* visitor),
                None => self.deserialize_any(visitor),
            }
        }
    )+};
}

impl<'de> de::Deserializer<'de> for Key<'_, 'de> {
    type Error = Error;

    #[cfg(feature = "derive")]
    fn is_human_readable(&self) -> bool {
        self.position().is_none() || crate::direct::answer()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.member.role {
            Role::Entry(Some(Meaning::Bool(value))) if self.is_buffered => {
                visitor.visit_bool(value)
            }
            Role::Entry(Some(Meaning::Integer(value))) if self.is_buffered => {
                visit_integer(value, visitor)
            }
            _ => self.source.visit_text(self.member.key, &self.member.name, visitor),
        }
    }

    typed_keys! {
        deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_bytes() deserialize_byte_buf() deserialize_unit_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.handle(self.member.key).node().kind {
            styx_parse::internal::Kind::UnitKey => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let key = self.position().filter(|_| self.source.value.file.is_none());
        visit_newtype(self, name, key.map(|key| self.source.handle(key).node().span()), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum((&*self.member.name).into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        str string identifier unit seq tuple tuple_struct map ignored_any
    }
}

impl<'a, 'de> de::EnumAccess<'de> for Key<'a, 'de> {
    type Error = Error;
    type Variant = Source<'a, 'de>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), Error> {
        Ok((self.bind(seed)?, self.source.to(&self.member.value)))
    }
}

impl<'de> de::VariantAccess<'de> for Source<'_, 'de> {
    type Error = Error;

    /// The schema has checked the payload, and a type may leave out what it does not need.
    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        self.placed(seed.deserialize(self))
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.bind()
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.placed(self.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.placed(self.deserialize_struct("", fields, visitor))
    }
}
