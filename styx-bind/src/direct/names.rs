//! Reads the name of a variant, from a tag's value or an object's one key.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use crate::{
    Options,
    de::{Fields, Names},
    serde_private::VARIANT_IDENTIFIER,
};

/// Gives the position of the name among `names`, or `None` for another that `takes_others`.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) names: Names,
    pub(super) takes_others: bool,
    pub(super) options: Options,
}

impl<'de> DeserializeSeed<'de> for Name {
    type Value = Option<usize>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, name: D) -> Result<Self::Value, D::Error> {
        name.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Name {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(VARIANT_IDENTIFIER)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        let position = |text: &str| self.names.iter().position(|name| *name == text);
        let folded = || position(&Fields::Listed(self.names).resolve(text, self.options)?);
        match position(text).or_else(folded) {
            None if !self.takes_others => Err(E::unknown_variant(text, self.names)),
            found => Ok(found),
        }
    }
}

/// Reads the name from an enum, so that the host's rules for enums apply.
pub(super) struct NameOfEnum {
    pub(super) name: Name,
    /// If so, the payload is left for the caller to bind.
    pub(super) may_have_payload: bool,
}

impl<'de> DeserializeSeed<'de> for NameOfEnum {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<Self::Value, D::Error> {
        value.deserialize_enum("", self.name.names, self)
    }
}

impl<'de> Visitor<'de> for NameOfEnum {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an enum")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, value: A) -> Result<Self::Value, A::Error> {
        let (position, payload) = value.variant_seed(self.name)?;
        if self.may_have_payload { Ok(position) } else { payload.unit_variant().map(|()| position) }
    }
}
