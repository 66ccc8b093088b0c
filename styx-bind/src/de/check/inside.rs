//! The deserializer that opens a container for the search. All else is left to the binder.

use std::any::type_name;

use serde::de::{self, Visitor};
use styx_parse::internal::Kind;

use super::{
    At, Search,
    object::visit_object,
    sequence::{Recovery, visit_sequence},
    variant::Variant,
};
use crate::{
    Error,
    de::{Names, ValueDeserializer, key::Fields, placed, root::ROOT},
    serde_private::{self, Asker},
    types::{SPANNED_NAME, visit_with_span},
};

pub(super) struct Inside<'a, 'de, 's> {
    pub(super) search: Search<'a, 'de, 's>,
    pub(super) at: At,
}

impl<'de, 's> Inside<'_, 'de, 's> {
    /// The value of a document that is `@ value`, or else this one.
    fn unwrapped(&mut self) -> Result<At, Error> {
        let binder = &mut *self.search.binder;
        binder.cursor.position = self.at.position;
        let node = binder.unwrapped(&self.at.node, |_| true)?;
        Ok(At { node, position: binder.cursor.position })
    }

    fn by_binder<T>(
        mut self,
        bind: impl FnOnce(ValueDeserializer<'_, 'de, 's>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (binder, node) = (&mut *self.search.binder, &self.at.node);
        binder.cursor.position = self.at.position;
        placed(bind(ValueDeserializer { binder, node }), node).inspect_err(|error| {
            // The root's own fault is the first error, which may have been given another place.
            self.search.notes.is_astray |= node.mark & ROOT != 0;
            self.search.record(error.clone());
        })
    }

    fn sequence<V: Visitor<'de>>(
        mut self,
        recovery: Recovery,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.unwrapped()? {
            at if at.node.kind == Kind::Sequence => {
                visit_sequence(self.search, at, recovery, visitor)
            }
            _ => self.by_binder(|value| de::Deserializer::deserialize_seq(value, visitor)),
        }
    }
}

macro_rules! by_binder {
    ($($method:ident)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.by_binder(|value| value.$method(visitor))
        }
    )+};
}

impl<'de> de::Deserializer<'de> for Inside<'_, 'de, '_> {
    type Error = Error;

    #[cfg(feature = "derive")]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    by_binder! {
        deserialize_bool deserialize_char deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf
        deserialize_unit deserialize_identifier deserialize_ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let at = self.unwrapped()?;
        if Asker::named(type_name::<V>()) != Asker::Other || !at.node.kind.is_container() {
            self.by_binder(|value| value.deserialize_any(visitor))
        } else if at.node.kind.is_object() {
            visit_object(self.search, at, Fields::Unknown, visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.at.node.kind.is_unit() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[cfg_attr(not(feature = "derive"), expect(unused_mut))]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        #[cfg(feature = "derive")]
        if name == crate::direct::DIRECT_NAME && super::marked::has_one_way() {
            let at = self.unwrapped()?;
            return self.search.visit_marked(at, visitor);
        }
        self.by_binder(|value| value.deserialize_unit_struct(name, visitor))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            SPANNED_NAME => visit_with_span(self.at.node.span(), self, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let is_collection = serde_private::is_collection::<V::Value>();
        self.sequence(if is_collection { Recovery::Skip } else { Recovery::Stop }, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        let is_fixed = serde_private::has_fixed_elements::<V>();
        self.sequence(if is_fixed { Recovery::StandIn } else { Recovery::Stop }, visitor)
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
        match self.at.node.kind.is_object() {
            true => visit_object(self.search, self.at, Fields::Unknown, visitor),
            false => self.by_binder(|value| value.deserialize_map(visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.at.node.kind.is_object() && !serde_private::is_duration(name, fields) {
            true => visit_object(self.search, self.at, Fields::Listed(fields), visitor),
            false => self.by_binder(|value| value.deserialize_struct(name, fields, visitor)),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let at = self.unwrapped()?;
        match Variant::of(self.search.reborrow(), at, variants) {
            Some(variant) => visitor.visit_enum(variant),
            None => self.by_binder(|value| value.deserialize_enum(name, variants, visitor)),
        }
    }
}
