//! Hands a visitor the variant of an enum.

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, Visitor};
use styx_parse::internal::{Entry, Kind, Node};

use super::{
    Binder, Names, ValueDeserializer,
    buffer::{as_name, is_failing},
    key::{Fields, KeyDeserializer},
    object::{Entries, visit_object},
    placed,
    value::mismatch,
};
use crate::{
    Error,
    error::{Problem, Wanted},
    serde_private,
};

pub(super) fn visit_enum<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    variants: Names,
    visitor: V,
) -> Result<V::Value, Error> {
    let not_an_enum = || Error::new(Problem::NotAnEnum(variants)).at(node);
    // The tag of `#[serde(tag, content)]` asks for an enum, but is written as a plain name.
    let takes_name =
        |binder: &Binder<'_, '_>| binder.options.loose || serde_private::is_adjacent_tag::<V>();
    if node.kind.is_scalar() && takes_name(binder) {
        return visit_named_variant(binder, &as_name(node), variants, false, visitor);
    } else if is_failing(node) {
        return Err(mismatch(node, Wanted::Object, &visitor));
    } else if !node.kind.is_object() {
        return Err(not_an_enum());
    }
    let mut entries = Entries::new(binder, node, Fields::Unknown);
    if !entries.advance()? {
        return Err(not_an_enum());
    }
    let result = visitor.visit_enum(Variant {
        binder: entries.binder,
        entry: &entries.entry,
        variants,
        is_map_key: false,
    });
    // A second key is the deeper fault: the value is no enum at all.
    if entries.advance()? { Err(not_an_enum()) } else { placed(result, node) }
}

/// Binds a unit variant that the text of `name` names.
pub(super) fn visit_named_variant<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    name: &Node,
    variants: Names,
    is_map_key: bool,
    visitor: V,
) -> Result<V::Value, Error> {
    let value = Node { kind: Kind::ImplicitUnit, ..*name };
    let entry = &Entry { key: *name, value };
    visitor.visit_enum(Variant { binder, entry, variants, is_map_key }).map_err(|error| match error
        .place()
    {
        Some(place) if place == value.into() => Error::new(Problem::NotAnEnum(variants)).at(name),
        _ => error.at(name),
    })
}

struct Variant<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    entry: &'a Entry,
    variants: Names,
    is_map_key: bool,
}

impl<'a, 'de, 's> Variant<'a, 'de, 's> {
    fn payload(self) -> ValueDeserializer<'a, 'de, 's> {
        ValueDeserializer { binder: self.binder, node: &self.entry.value }
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let (node, fields) = (&self.entry.key, &Fields::Listed(self.variants));
        let variant = seed.deserialize(KeyDeserializer { binder: self.binder, node, fields });
        let variant = placed(variant, node)?;
        if self.is_map_key
            && let Some(meaning) = serde_private::variant_index(&variant)
        {
            self.binder.typed_keys.push((meaning.into(), *node));
        }
        Ok((variant, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        // `#[serde(other)]` stands for variants whose payloads the type cannot know.
        let Entry { key, value } = self.entry;
        let (name, variants) = (key.text(self.binder.source), Fields::Listed(self.variants));
        if value.kind.is_unit() || variants.resolve(&name, self.binder.options).is_none() {
            return Ok(());
        }
        Err(mismatch(value, Wanted::Unit, &"no payload"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        self.binder.bind_seed(&self.entry.value, seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.binder.bind(&self.entry.value, &self.binder.cursor.around(&self.entry.value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.payload().deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        visit_object(self.binder, &self.entry.value, Fields::Listed(fields), visitor)
    }
}
