//! Gives any type, marked or not, its share of a pool as if that were a whole object.

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::{
    DIRECT_NAME, Host, Slot, answer,
    attempt::Subject,
    keys::Keys,
    pool::Pool,
    runs,
    seeds::{AsStruct, AsTuple, NoPayload},
};
use crate::{
    Code, Error,
    de::{Fields, Names},
    error::{Problem, Wanted},
    types::{RAW_NAME, SPANNED_NAME, visit_raw, visit_with_span},
};

/// Why a type is given a part of an object. Serde's rules differ a little for each.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Flattened,
    /// It is the payload beside an internal tag.
    Tagged,
    /// It is the payload of an untagged variant.
    Untagged,
}

pub(super) struct Part<'a, 'de, H: Host<'de>> {
    host: &'a mut H,
    pool: &'a mut Pool<'de, H>,
    role: Role,
    /// Where to note that a flattened field has asked for an option.
    is_optional: Option<&'a mut bool>,
}

/// Lets serde's buffer treat a flattened field of an unmarked type as it would anywhere else.
#[derive(serde::Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    value: T,
}

impl<'a, 'de, H: Host<'de>> Part<'a, 'de, H> {
    #[inline]
    pub(super) fn new(host: &'a mut H, pool: &'a mut Pool<'de, H>, role: Role) -> Self {
        Part { host, pool, role, is_optional: None }
    }

    /// Binds a type that can be run again.
    #[inline]
    pub(super) fn bind<T: Deserialize<'de>>(self) -> Result<T, Error> {
        let Part { host, pool, role, .. } = self;
        let (checkpoint, moment) = (host.checkpoint(), pool.moment());
        let run = |host: &mut H| Part::new(host, pool, role).bind_seed(std::marker::PhantomData);
        match host.unless_buffered(run) {
            Some((_, true)) => T::deserialize(NoPayload(Problem::MissingField(""))),
            Some((result, false)) => result,
            None => {
                let takes = role == Role::Flattened && pool.has_taken_any(moment);
                host.undo(checkpoint);
                pool.undo(moment);
                let mut part = Part::new(host, pool, role);
                match role {
                    Role::Flattened => part.bind_buffered(takes).map(|Flattened { value }| value),
                    _ => part.bind_buffered(takes),
                }
            }
        }
    }

    /// Also gives whether it is a flattened option that has failed, and is to be `None`.
    #[inline]
    pub(super) fn bind_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> (Result<S::Value, Error>, bool) {
        let Part { host, pool, role, .. } = self;
        let (checkpoint, moment, mut is_optional) = (host.checkpoint(), pool.moment(), false);
        let result =
            seed.deserialize(Part { host, pool, role, is_optional: Some(&mut is_optional) });
        let is_absent = result.is_err() && is_optional && !host.is_unwinding();
        if let (Err(error), true) = (&result, is_absent) {
            host.undo(checkpoint);
            pool.give_up_option(moment, error);
        }
        (result, is_absent)
    }

    /// Binds an unmarked type that buffers, to a copy of the object with only the keys on offer.
    #[cold]
    fn bind_buffered<T: Deserialize<'de>>(&mut self, takes: bool) -> Result<T, Error> {
        let pool = &mut *self.pool;
        let mut offered: Vec<_> =
            pool.entries.slots.iter_mut().filter(|it| it.is_offered()).collect();
        let slots: Vec<_> = offered.iter().map(|slot| **slot).collect();
        let may_leave = pool.waiting > 0 || slots.iter().any(|slot| slot.used != 0);
        let (value, left) = self.host.bind_slots(&pool.object, &slots, may_leave)?;
        for (_, slot) in
            offered.iter_mut().enumerate().filter(|(at, _)| left.binary_search(at).is_err())
        {
            slot.name_at(pool.now);
            slot.taken = if takes { pool.now } else { 0 };
        }
        Ok(value)
    }

    /// Uses every key on offer, and gives them.
    fn use_all(&mut self) -> Vec<H::Key> {
        let offered = self.pool.entries.slots.iter_mut().filter(|slot| slot.is_offered());
        let use_key = |slot: &mut Slot<H::Key, H::Value>| {
            slot.use_at(self.pool.now);
            slot.key
        };
        offered.map(use_key).collect()
    }

    /// Lets the keys on offer be left, since they may be the payload of an unknown variant.
    pub(super) fn excuse_all(self) {
        let offered = self.pool.entries.slots.iter_mut().filter(|slot| slot.is_offered());
        offered.filter(|slot| slot.excused == 0).for_each(|slot| slot.excused = self.pool.now);
    }

    /// Takes the entry that is an externally tagged enum.
    pub(super) fn take_variant(
        &mut self,
        variants: Names,
    ) -> Result<Slot<H::Key, H::Value>, Error> {
        let pool = &mut *self.pool;
        pool.entries.known.push(variants);
        let mut offered = (0..).zip(&pool.entries.slots).filter(|(_, slot)| slot.is_offered());
        let position = match self.role {
            Role::Flattened => pool.find(self.host, variants, 0),
            _ => offered.next().filter(|_| offered.next().is_none()).map(|(position, _)| position),
        };
        if let Some(second) = position.and_then(|first| pool.find(self.host, variants, first + 1)) {
            let error =
                Error::worded(Code::InvalidEnum, "two keys name a variant", "remove one of them");
            pool.choices
                .reasons
                .insert(second, self.host.blame_key(error, &pool.entries.slots[second].key));
        }
        position.map(|position| pool.take_at(position)).ok_or_else(|| {
            let names = styx_tree::internal::list_names(variants.iter().copied());
            let help = format!("write exactly one of the keys {names}");
            match self.role {
                Role::Flattened => {
                    Error::worded(Code::MissingField, "no key names a variant", &help)
                }
                _ => Error::worded(Code::InvalidEnum, "expected one key for an enum", &help),
            }
        })
    }

    fn mismatch<T>(wanted: Wanted, expected: &dyn de::Expected) -> Result<T, Error> {
        Err(Error::new(Problem::Mismatch(wanted, expected.to_string())))
    }
}

macro_rules! not_an_object {
    ($wanted:ident: $($method:ident($($type:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value, Error> {
            Self::mismatch(Wanted::$wanted, &visitor)
        }
    )+};
}

impl<'de, H: Host<'de>> de::Deserializer<'de> for Part<'_, 'de, H> {
    type Error = Error;

    #[inline]
    fn is_human_readable(&self) -> bool {
        answer()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_map(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        Keys::new(self.host, self.pool, Fields::Unknown, false).visit(visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let takes = self.role == Role::Flattened;
        Keys::new(self.host, self.pool, Fields::Listed(fields), takes).visit(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let slot = self.take_variant(variants)?;
        visitor.visit_enum(Variant { host: self.host, slot, variants })
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if let Some(is_optional) = self.is_optional.take() {
            *is_optional = self.role == Role::Flattened;
        }
        self.host.note_trial();
        visitor.visit_some(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.role {
            Role::Untagged => Self::mismatch(Wanted::Unit, &"unit"),
            _ => visitor.visit_unit(),
        }
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            DIRECT_NAME => runs::bind(self.host, Subject::Shared(self.pool, self.role), visitor),
            RAW_NAME => {
                let keys = self.use_all();
                visit_raw(self.host.raw(&self.pool.object, &keys)?, visitor)
            }
            _ => self.deserialize_unit(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            SPANNED_NAME => {
                visit_with_span(self.host.node(&self.pool.object).span(), self, visitor)
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        self.use_all();
        visitor.visit_unit()
    }

    not_an_object! {
        Scalar: deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_bytes() deserialize_byte_buf()
        deserialize_str() deserialize_string() deserialize_identifier()
    }

    not_an_object! {
        Sequence: deserialize_seq() deserialize_tuple(usize)
        deserialize_tuple_struct(&'static str, usize)
    }
}

/// An entry as the variant of an unmarked enum.
struct Variant<'a, 'de, H: Host<'de>> {
    host: &'a mut H,
    slot: Slot<H::Key, H::Value>,
    variants: Names,
}

impl<'de, H: Host<'de>> de::EnumAccess<'de> for Variant<'_, 'de, H> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((self.host.bind_key(&self.slot.key, &Fields::Listed(self.variants), seed)?, self))
    }
}

impl<'de, H: Host<'de>> de::VariantAccess<'de> for Variant<'_, 'de, H> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        let key = self.host.key_text(&self.slot.key);
        let is_other = Fields::Listed(self.variants).resolve(&key, self.host.options()).is_none();
        if is_other { Ok(()) } else { self.newtype_variant() }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        self.host.bind_seed(&self.slot.value, seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.host.bind(&self.slot.value)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Error> {
        self.newtype_variant_seed(AsTuple(len, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.newtype_variant_seed(AsStruct(fields, visitor))
    }
}
