//! Binds one key. Keys are scalars too, but also name fields and variants.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};
use serde::de::{self, Visitor};
use styx_parse::internal::{self as parse, Kind, Node};

use super::{
    Binder, Names, ValueDeserializer, buffer::is_failing, spans::visit_spanned,
    value::visit_duration, variant::visit_named_variant,
};
use crate::{
    Error, Options,
    error::Problem,
    names,
    serde_private::{is_duration, is_erased_identifier},
    types::SPANNED_NAME,
};

/// What a key means to a target that does not take it as text. A map has one key type, so the
/// bits of different types never meet.
pub(super) type KeyValue = u128;

pub(super) struct KeyDeserializer<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    pub(super) node: &'a Node,
    pub(super) fields: &'a Fields,
}

/// What is known of the fields or variants that a key may name.
#[derive(Clone, Copy)]
pub(crate) enum Fields {
    Listed(Names),
    /// A derived struct that was reached without its list, and a test for its fields.
    Tested(fn(&str) -> bool),
    Unknown,
}

impl Fields {
    pub(crate) fn listed(self) -> Names {
        if let Fields::Listed(names) = self { names } else { &[] }
    }

    pub(crate) fn has(self, name: &str) -> bool {
        match self {
            Fields::Tested(has_field) => has_field(name),
            _ => self.listed().contains(&name),
        }
    }

    /// The field or variant that `key` names.
    #[inline(never)]
    pub(crate) fn resolve(self, key: &str, options: Options) -> Option<Cow<'_, str>> {
        match self {
            Fields::Listed(names) if options.naming => {
                names::resolve(key, names.iter().copied()).map(Cow::Borrowed)
            }
            _ if self.has(key) => Some(key.into()),
            Fields::Tested(has_field) if options.naming => {
                names::conventions(key).into_iter().find(|name| has_field(name)).map(Cow::Owned)
            }
            _ => None,
        }
    }
}

impl Binder<'_, '_> {
    /// Drops the typed keys from `first` on, and gives an error if two of them are equal.
    pub(super) fn find_same_keys(&mut self, first: usize) -> Option<Error> {
        let keys = self.typed_keys.drain(first.min(self.typed_keys.len())..);
        if keys.as_slice().is_sorted_by(|left, right| left.0 < right.0) {
            return None;
        }
        let mut seen = HashMap::with_capacity(keys.len());
        keys.into_iter().find_map(|(value, key)| {
            seen.insert(value, key).map(|first| Error::new(Problem::SameKey(first)).at(&key))
        })
    }
}

impl<'a, 'de, 's> KeyDeserializer<'a, 'de, 's> {
    #[inline]
    fn read<T: Copy>(
        self,
        read: impl Fn(&str) -> Result<T, parse::ScalarError>,
        meaning: impl Fn(T) -> KeyValue,
    ) -> Result<T, Error> {
        let value = self.binder.read(self.node, &read)?;
        self.binder.key_names_field = false;
        self.binder.typed_keys.push((meaning(value), *self.node));
        Ok(value)
    }

    #[inline(always)]
    fn visit_text<V: Visitor<'de>>(self, names_field: bool, visitor: V) -> Result<V::Value, Error> {
        self.binder.key_names_field = names_field || is_erased_identifier(&visitor);
        match self.binder.plain_keys.get(self.node.span()) {
            Some(text) if self.node.kind == Kind::Bare => visitor.visit_borrowed_str(text),
            _ => visit_any_key(self.binder, self.node, self.fields, visitor),
        }
    }

    fn into_value(self) -> ValueDeserializer<'a, 'de, 's> {
        self.binder.key_names_field = false;
        ValueDeserializer { binder: self.binder, node: self.node }
    }
}

#[inline(never)]
fn visit_any_key<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    key: &Node,
    fields: &Fields,
    visitor: V,
) -> Result<V::Value, Error> {
    if binder.options.naming
        && !is_failing(key)
        && let Some(name) = fields.resolve(&key.text(binder.source), binder.options)
    {
        match fields.listed().iter().find(|listed| **listed == name) {
            Some(listed) => visitor.visit_borrowed_str(listed),
            None => visitor.visit_str(&name),
        }
    } else if binder.buffering.is_rehearsing() {
        binder.offer_leaf(key, visitor)
    } else {
        binder.visit_text(key, visitor)
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty,)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(self.read(parse::parse_integer::<$type>, |value| value as KeyValue)?)
        }
    )+};
}

macro_rules! like_a_value {
    ($($method:ident($($argument:ident: $type:ty),*),)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            self.into_value().$method($($argument,)* visitor)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for KeyDeserializer<'_, 'de, '_> {
    type Error = Error;

    #[cfg(feature = "derive")]
    #[inline]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_text(true, visitor)
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_text(false, visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_text(false, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit_text(false, visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let loose = self.binder.options.loose;
        visitor.visit_bool(self.read(|text| parse::parse_bool(text, loose), KeyValue::from)?)
    }

    integers! {
        deserialize_i8 visit_i8 i8,
        deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64,
        deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8,
        deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64,
        deserialize_u128 visit_u128 u128,
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f32(self.read(parse::parse_float, |value: f32| value.to_bits().into())?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.read(parse::parse_float, |value: f64| value.to_bits().into())?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.node.kind {
            Kind::UnitKey => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.node.kind {
            Kind::UnitKey => visitor.visit_unit(),
            _ => self.into_value().deserialize_unit(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            #[cfg(feature = "derive")]
            crate::direct::DIRECT_NAME => self.binder.visit_marked(self.node, true, visitor),
            _ => self.deserialize_unit(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == SPANNED_NAME {
            return visit_spanned(self.binder, self.node, true, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        if is_duration(name, fields) {
            return visit_duration(self.read(parse::parse_duration, |d| d.as_nanos())?, visitor);
        }
        self.into_value().deserialize_struct(name, fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let variant = visit_named_variant(self.binder, self.node, variants, true, visitor);
        self.binder.key_names_field = false;
        variant
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.binder.key_names_field = false;
        visitor.visit_unit()
    }

    like_a_value! {
        deserialize_char(),
        deserialize_bytes(),
        deserialize_byte_buf(),
        deserialize_seq(),
        deserialize_tuple(len: usize),
        deserialize_tuple_struct(name: &'static str, len: usize),
        deserialize_map(),
    }
}
