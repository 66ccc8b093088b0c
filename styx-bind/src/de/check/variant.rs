//! Takes the search into the payload of an enum.

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, Visitor};
use styx_parse::internal::Node;

use super::{At, Search, search::abandoned};
use crate::{
    Error,
    de::{
        Names,
        key::{Fields, KeyDeserializer},
        object::Entries,
        placed,
    },
};

pub(super) struct Variant<'a, 'de, 's> {
    search: Search<'a, 'de, 's>,
    key: Node,
    payload: At,
    variants: Names,
}

impl<'a, 'de, 's> Variant<'a, 'de, 's> {
    /// The variant, if `at` is an object with one key.
    pub(super) fn of(search: Search<'a, 'de, 's>, at: At, variants: Names) -> Option<Self> {
        if !at.node.kind.is_object() {
            return None;
        }
        search.binder.cursor.position = at.position;
        let mut entries = Entries::new(search.binder, &at.node, Fields::Unknown);
        let has_key = entries.advance().ok()?;
        let (entry, position) = (entries.entry, entries.binder.cursor.position);
        let is_enum = has_key && !entries.advance().ok()?;
        let payload = At { node: entry.value, position };
        is_enum.then_some(Variant { search, key: entry.key, payload, variants })
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self), Error> {
        let (node, fields) = (&self.key, &Fields::Listed(self.variants));
        let name = seed.deserialize(KeyDeserializer { binder: self.search.binder, node, fields });
        let name = placed(name, node).inspect_err(|error| self.search.record(error.clone()))?;
        Ok((name, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.search.inside(self.payload))
    }

    fn newtype_variant<T: Deserialize<'de>>(mut self) -> Result<T, Error> {
        self.search.value(self.payload).ok_or_else(abandoned)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value, Error> {
        self.search.inside(self.payload).deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.search.inside(self.payload).deserialize_struct("", fields, visitor)
    }
}
