//! A shortcut for the marked types' usual case, which reads each entry once and keeps none.
//!
//! The usual case is an object with bare keys whose tag comes first, and whose flattened fields are
//! plain structs that each have their keys together. On anything else, and on any error, the value
//! is bound again by the whole rule, in `crate::direct`. A test holds the two equal.

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Visitor,
    value::BorrowedStrDeserializer,
};
use styx_parse::internal::{Entry, Kind, Node};

use super::{Binder, Names, cursor::Open};
use crate::{
    Error,
    direct::{Layout, Way, answer, split_flattened},
    error::Problem,
};

/// How many structs may share the object.
const MOST_OWNERS: usize = 6;

#[cold]
fn unusual() -> Error {
    Error::new(Problem::Custom("".into()))
}

pub(super) struct InOrder<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    layout: &'static Layout,
    open: Open,
    entry: Entry,
    /// The key of `entry` while nothing has taken it, and `None` at the end of the object.
    key: Option<&'de str>,
    /// The fields of the structs that have been started. The earliest has the right to a key.
    owners: [Names; MOST_OWNERS],
    owner_count: usize,
}

impl<'a, 'de, 's> InOrder<'a, 'de, 's> {
    /// Runs the unbuffered reader of a marked type on `object`, which the cursor has just given.
    #[inline]
    pub(super) fn run<S: DeserializeSeed<'de>>(
        binder: &'a mut Binder<'de, 's>,
        object: &Node,
        layout: &'static Layout,
        seed: S,
    ) -> Result<S::Value, Error> {
        let (open, entry) = (binder.cursor.open(object), Entry::default());
        let mut this =
            InOrder { binder, layout, open, entry, key: None, owners: [&[]; _], owner_count: 0 };
        this.advance()?;
        let value = seed.deserialize(Reader::<true>(&mut this))?;
        if this.key.is_none() { Ok(value) } else { Err(unusual()) }
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<(), Error> {
        self.key = match self.binder.cursor.next_entry(&mut self.entry, &mut self.open) {
            Ok(false) => None,
            Ok(true) if self.entry.key.kind == Kind::Bare => {
                Some(self.binder.plain_keys.get(self.entry.key.span()).ok_or_else(unusual)?)
            }
            _ => return Err(unusual()),
        };
        Ok(())
    }

    #[inline(always)]
    fn visit_struct<V: Visitor<'de>>(
        &mut self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let ((own, flattened), rank) = (split_flattened(fields), self.owner_count);
        *self.owners.get_mut(rank).ok_or_else(unusual)? = own;
        self.owner_count += 1;
        visitor.visit_map(Fields { object: self, own, rank, flattened, is_flattened: false })
    }
}

/// The deserializer of the marked type itself, or else of a part of it.
struct Reader<'o, 'a, 'de, 's, const IS_WHOLE: bool>(&'o mut InOrder<'a, 'de, 's>);

impl<'de, const IS_WHOLE: bool> Deserializer<'de> for Reader<'_, '_, 'de, '_, IS_WHOLE> {
    type Error = Error;

    /// A marked part must ask for itself and be refused, rather than be read by serde's derive.
    fn is_human_readable(&self) -> bool {
        answer()
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(unusual())
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.0.visit_struct(fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.0.layout.ways {
            [Way::Internal([tag])] if IS_WHOLE && self.0.key == Some(tag) => {
                visitor.visit_enum(self.0)
            }
            _ => Err(unusual()),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map identifier ignored_any
    }
}

impl<'de> de::EnumAccess<'de> for &mut InOrder<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let (tag, layout) = (self.entry.value, self.layout);
        let name = tag.kind.is_scalar().then(|| tag.plain_text(self.binder.source)).flatten();
        let position = layout.names.iter().position(|known| Some(*known) == name);
        let index = u64::from(layout.indices[position.ok_or_else(unusual)?]);
        self.advance()?;
        Ok((seed.deserialize(IntoDeserializer::<Error>::into_deserializer(index))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut InOrder<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(Reader::<false>(self))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Error> {
        Err(unusual())
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.visit_struct(fields, visitor)
    }
}

/// The entries of one struct: keys for as long as they are its own, or else a flattened field.
struct Fields<'o, 'a, 'de, 's> {
    object: &'o mut InOrder<'a, 'de, 's>,
    own: Names,
    /// How many structs have a better right to a key.
    rank: usize,
    flattened: Names,
    is_flattened: bool,
}

impl<'de> de::MapAccess<'de> for Fields<'_, '_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let earlier = &self.object.owners[..self.rank];
        let is_own =
            |key: &&str| self.own.contains(key) && !earlier.iter().any(|it| it.contains(key));
        let key = match (self.object.key.filter(is_own), self.flattened) {
            (Some(key), _) => key,
            (None, [name, rest @ ..]) => {
                (self.flattened, self.is_flattened) = (rest, true);
                name
            }
            (None, []) => return Ok(None),
        };
        seed.deserialize(BorrowedStrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Error> {
        Err(unusual())
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let object = &mut *self.object;
        if std::mem::take(&mut self.is_flattened) {
            return T::deserialize(Reader::<false>(object));
        }
        let value = object.binder.bind(&object.entry.value, &object.open)?;
        object.advance().map(|()| value)
    }
}
