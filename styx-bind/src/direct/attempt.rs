//! One run of a marked type: picks the variant by one of its ways, and hands over the payload.

use std::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{
    Host, Layout, Way,
    choices::Choices,
    keys::{Keys, split_flattened},
    names::{Name, NameOfEnum},
    part::{Part, Role},
    pool::Pool,
    seeds::{AsStruct, AsTuple, NoPayload},
};
use crate::{
    Error,
    de::{Fields, Names},
    error::{Problem, Wanted},
};

/// What a marked type is bound to.
pub(super) enum Subject<'p, 'de, H: Host<'de>> {
    Value(H::Value),
    /// The entries of an object that are not yet taken.
    Shared(&'p mut Pool<'de, H>, Role),
}

impl<'de, H: Host<'de>> Subject<'_, 'de, H> {
    #[inline]
    pub(super) fn reborrow(&mut self) -> Subject<'_, 'de, H> {
        match self {
            Subject::Value(value) => Subject::Value(*value),
            Subject::Shared(pool, role) => Subject::Shared(pool, *role),
        }
    }

    pub(super) fn value(&self) -> H::Value {
        match self {
            Subject::Value(value) => *value,
            Subject::Shared(pool, _) => pool.object,
        }
    }
}

/// What the runs of one way have found out.
#[derive(Default)]
pub(super) struct Progress {
    /// For the objects that this type opens.
    pub(super) choices: Choices,
    /// The flattened options that are `None`, where only another run could give them that.
    pub(super) absent: Vec<&'static str>,
    pub(super) has_new_absence: bool,
    /// Whether later flattened fields see the keys that this type has used.
    pub(super) only_borrows: bool,
}

impl Progress {
    /// After a failed run, gives whether the same way is to be run again.
    pub(super) fn advance(&mut self) -> bool {
        if std::mem::take(&mut self.has_new_absence) {
            self.choices.rewind(0);
            return true;
        }
        self.absent.clear();
        self.choices.advance()
    }
}

pub(super) struct Attempt<'a, 'de, H: Host<'de>> {
    pub(super) host: &'a mut H,
    pub(super) subject: Subject<'a, 'de, H>,
    pub(super) layout: &'static Layout,
    pub(super) way: Way,
    pub(super) progress: &'a mut Progress,
}

impl<'de, H: Host<'de>> Attempt<'_, 'de, H> {
    /// Runs `bind` on the subject's entries. If they are all its own, none may be left over.
    #[inline]
    fn with_entries<T>(
        &mut self,
        bind: impl FnOnce(&mut H, &mut Pool<'de, H>, &mut Progress) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (host, progress) = (&mut *self.host, &mut *self.progress);
        let object = match &mut self.subject {
            Subject::Shared(pool, _) => return bind(host, pool, progress),
            Subject::Value(object) => *object,
        };
        let Some(entries) = host.entries(&object)? else {
            return Err(host.blame(not_an_object(self.layout), &object));
        };
        let mut pool = Pool::new(object, entries, std::mem::take(&mut progress.choices));
        let result = match bind(host, &mut pool, progress) {
            Ok(value) => pool.check_leftovers(host, false).map(|()| value),
            Err(error) => Err(pool.explain(host, error)),
        };
        progress.choices = pool.close(host);
        result.inspect_err(|error| host.note_failure(&object, error))
    }

    fn name(&self) -> Name {
        let Layout { names, other, .. } = self.layout;
        Name { names, takes_others: other.is_some(), options: self.host.options() }
    }

    /// Binds a struct, or a struct variant whose payload is the subject.
    #[inline]
    fn visit_struct<V: Visitor<'de>>(
        mut self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Attempt { layout, way, .. } = self;
        let (own, flattened) = split_flattened(fields);
        if flattened.is_empty() && !matches!(way, Way::TaggedStruct(..)) {
            return match self.subject {
                Subject::Value(value) => self.host.bind_seed(&value, AsStruct(fields, visitor)),
                Subject::Shared(pool, role) => {
                    Part::new(self.host, pool, role).deserialize_struct("", fields, visitor)
                }
            };
        }
        if let Subject::Shared(..) = self.subject {
            self.progress.only_borrows |= !flattened.is_empty();
        }
        let sees_all =
            !flattened.is_empty() || !matches!(self.subject, Subject::Shared(_, Role::Flattened));
        self.with_entries(|host, pool, progress| {
            let moment = pool.moment();
            if let Way::TaggedStruct(tag, names) = way
                && let Some(tag) = pool.take(host, tag)?
            {
                host.bind_seed(&tag, Name { names, takes_others: false, options: host.options() })?;
                pool.give_back(moment);
            }
            let value = Keys::of_marked(host, pool, own, flattened, progress).visit(visitor)?;
            if layout.denies_unknown_keys && sees_all {
                pool.check_leftovers(host, true)?;
            }
            Ok(value)
        })
    }

    fn visit_external<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let name = self.name();
        let Attempt { host, subject, layout, progress, .. } = self;
        let (position, payload) = match subject {
            Subject::Shared(pool, role) => {
                let slot = Part::new(host, pool, role).take_variant(name.names)?;
                (host.bind_key(&slot.key, &Fields::Listed(name.names), name)?, Some(slot.value))
            }
            Subject::Value(value) => {
                let position =
                    host.bind_seed(&value, NameOfEnum { name, may_have_payload: true })?;
                let slots = host.entries(&value)?.map_or(Vec::new(), |entries| entries.slots);
                (position, slots.iter().find(|slot| slot.is_offered()).map(|slot| slot.value))
            }
        };
        let payload = payload.map(Subject::Value).ok_or(Problem::NotAnEnum(name.names));
        visitor.visit_enum(Variant::named(host, payload, layout, position, progress))
    }

    #[inline]
    fn visit_internal<V: Visitor<'de>>(
        mut self,
        tag: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let (name, layout) = (self.name(), self.layout);
        self.progress.only_borrows = true;
        self.with_entries(|host, pool, progress| {
            let missing = || Error::new(Problem::MissingField(tag[0]));
            let tag = pool.take(host, tag)?.ok_or_else(missing)?;
            let position = host.bind_seed(&tag, name)?;
            let payload = Ok(Subject::Shared(pool, Role::Tagged));
            visitor.visit_enum(Variant::named(host, payload, layout, position, progress))
        })
    }

    fn visit_adjacent<V: Visitor<'de>>(
        mut self,
        keys: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let (name, layout) = (self.name(), self.layout);
        let sees_all = !matches!(self.subject, Subject::Shared(_, Role::Flattened));
        let (position, payload) = self.with_entries(|host, pool, _| {
            let (tag, content) = (pool.take(host, &keys[..1])?, pool.take(host, &keys[1..])?);
            let tag = tag.ok_or_else(|| Error::new(Problem::MissingField(keys[0])))?;
            if layout.denies_unknown_keys && sees_all {
                pool.check_leftovers(host, true)?;
            }
            let position = match host.node(&tag).kind.is_object() {
                true => host.bind_seed(&tag, NameOfEnum { name, may_have_payload: false })?,
                false => host.bind_seed(&tag, name)?,
            };
            let payload = content.map(Subject::Value).ok_or(Problem::MissingField(keys[1]));
            Ok((position, payload))
        })?;
        visitor.visit_enum(Variant::named(self.host, payload, layout, position, self.progress))
    }
}

impl<'de, H: Host<'de>> Deserializer<'de> for Attempt<'_, 'de, H> {
    type Error = Error;

    /// The attribute leaves alone the types that would ask for anything but these two.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        Err(de::Error::invalid_type(de::Unexpected::Other("a marked type"), &visitor))
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.visit_struct(fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.way {
            Way::Internal(tag) => self.visit_internal(tag, visitor),
            Way::Adjacent(keys) => self.visit_adjacent(keys, visitor),
            Way::Untagged(index, _) => {
                let Attempt { host, subject, layout, progress, .. } = self;
                let payload = Ok(subject);
                visitor.visit_enum(Variant {
                    host,
                    payload,
                    layout,
                    index,
                    is_other: false,
                    progress,
                })
            }
            _ => self.visit_external(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map identifier ignored_any
    }
}

#[cold]
fn not_an_object(layout: &Layout) -> Error {
    let expected =
        layout.expecting.map_or_else(|| format!("an object ({})", layout.name), Into::into);
    Error::new(Problem::Mismatch(Wanted::Object, expected))
}

struct Variant<'a, 'de, H: Host<'de>> {
    host: &'a mut H,
    /// The payload, or what is wrong if the variant needs one.
    payload: Result<Subject<'a, 'de, H>, Problem>,
    layout: &'static Layout,
    index: u32,
    /// Whether it stands for a variant whose payload the type cannot know.
    is_other: bool,
    progress: &'a mut Progress,
}

impl<'a, 'de, H: Host<'de>> Variant<'a, 'de, H> {
    /// The variant whose name is at `position` in the layout, or else its `other`.
    #[inline]
    fn named(
        host: &'a mut H,
        payload: Result<Subject<'a, 'de, H>, Problem>,
        layout: &'static Layout,
        position: Option<usize>,
        progress: &'a mut Progress,
    ) -> Self {
        let index = position.map(|position| layout.indices[position]).or(layout.other);
        Variant {
            host,
            payload,
            layout,
            index: index.unwrap_or(0),
            is_other: position.is_none(),
            progress,
        }
    }
}

impl<'de, H: Host<'de>> de::EnumAccess<'de> for Variant<'_, 'de, H> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let index: de::value::U64Deserializer<Error> = u64::from(self.index).into_deserializer();
        Ok((seed.deserialize(index)?, self))
    }
}

impl<'de, H: Host<'de>> de::VariantAccess<'de> for Variant<'_, 'de, H> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        match self.payload {
            Ok(Subject::Shared(pool, role)) if self.is_other => {
                Part::new(self.host, pool, role).excuse_all();
                Ok(())
            }
            Ok(_) if !self.is_other => self.newtype_variant_seed(PhantomData),
            _ => Ok(()),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        match self.payload {
            Ok(Subject::Value(value)) => self.host.bind_seed(&value, seed),
            Ok(Subject::Shared(pool, role)) => seed.deserialize(Part::new(self.host, pool, role)),
            Err(problem) => seed.deserialize(NoPayload(problem)),
        }
    }

    #[inline]
    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Error> {
        match self.payload {
            Ok(Subject::Value(value)) => self.host.bind(&value),
            Ok(Subject::Shared(pool, role)) => Part::new(self.host, pool, role).bind(),
            Err(problem) => T::deserialize(NoPayload(problem)),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Error> {
        self.newtype_variant_seed(AsTuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        let Variant { host, payload, layout, progress, .. } = self;
        let subject = payload.map_err(Error::new)?;
        Attempt { host, subject, layout, way: Way::Struct, progress }.visit_struct(fields, visitor)
    }
}
