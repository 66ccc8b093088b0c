//! Hands a visitor the entries of a pool that are its to see, and then its flattened fields.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor, value::BorrowedStrDeserializer};

use super::{
    Host,
    attempt::Progress,
    part::{Part, Role},
    pool::Pool,
    seeds::NoPayload,
};
use crate::{
    Error,
    de::{Fields, Names},
    error::Problem,
    serde_private,
};

/// A struct's own fields, and the names that the attribute has given its flattened ones.
#[inline]
pub(crate) fn split_flattened(fields: Names) -> (Names, Names) {
    let flattened =
        fields.iter().rev().take_while(|name| name.as_bytes().starts_with(b"\0flattened ")).count();
    fields.split_at(fields.len() - flattened)
}

pub(super) struct Keys<'a, 'de, H: Host<'de>> {
    host: &'a mut H,
    pool: &'a mut Pool<'de, H>,
    fields: Fields,
    /// Whether it takes the keys among `fields`, rather than being shown them all.
    takes: bool,
    /// The position of the next slot to look at.
    next: usize,
    current: Current,
    /// The flattened fields that are yet to be given.
    flattened: Names,
    progress: Option<&'a mut Progress>,
}

#[derive(Clone, Copy)]
enum Current {
    Nothing,
    Slot(usize),
    Flattened(&'static str),
}

impl<'a, 'de, H: Host<'de>> Keys<'a, 'de, H> {
    #[inline]
    pub(super) fn new(
        host: &'a mut H,
        pool: &'a mut Pool<'de, H>,
        fields: Fields,
        takes: bool,
    ) -> Self {
        pool.entries.known.push(fields.listed());
        let current = Current::Nothing;
        Keys { host, pool, fields, takes, next: 0, current, flattened: &[], progress: None }
    }

    #[inline]
    pub(super) fn of_marked(
        host: &'a mut H,
        pool: &'a mut Pool<'de, H>,
        own: Names,
        flattened: Names,
        progress: &'a mut Progress,
    ) -> Self {
        pool.waiting += flattened.len();
        Keys {
            flattened,
            progress: Some(progress),
            ..Keys::new(host, pool, Fields::Listed(own), true)
        }
    }

    #[inline]
    pub(super) fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        let checkpoint = self.host.checkpoint();
        let result = visitor.visit_map(&mut self).map_err(|error| self.blame(error));
        self.host.find_equal_keys(checkpoint).map_or(result, Err)
    }

    #[cold]
    fn blame(&self, error: Error) -> Error {
        match (error.problem(), self.current) {
            (Problem::DuplicateField(_) | Problem::UnknownKey(_), Current::Slot(position)) => {
                self.host.blame_key(error, &self.pool.entries.slots[position].key)
            }
            _ => self.host.blame(error, &self.pool.object),
        }
    }

    fn advance(&mut self) -> Current {
        let (pool, names) = (&mut *self.pool, self.fields.listed());
        let found = if self.takes {
            pool.find(self.host, names, self.next).inspect(|&position| _ = pool.take_at(position))
        } else {
            let mut slots = pool.entries.slots.iter().enumerate().skip(self.next);
            let sees_directive = || self.fields.has("@schema");
            slots
                .find(|(_, it)| it.is_offered() || it.taken == 0 && sees_directive())
                .map(|it| it.0)
        };
        self.next = found.map_or(usize::MAX, |position| position + 1);
        self.current = match (found, self.flattened) {
            (Some(position), _) => Current::Slot(position),
            (None, [name, rest @ ..]) => {
                (self.flattened, pool.waiting) = (rest, pool.waiting - 1);
                Current::Flattened(name)
            }
            (None, []) => Current::Nothing,
        };
        self.current
    }

    /// Derived code ignores the value of a key that it does not know.
    #[inline]
    fn note_use(&mut self, position: usize, has_failed: bool) {
        let slot = &mut self.pool.entries.slots[position];
        let is_unknown = self.host.was_passed_over(&slot.value, self.fields)
            && self.fields.resolve(&self.host.key_text(&slot.key), self.host.options()).is_none();
        match self.fields {
            _ if is_unknown => {}
            Fields::Unknown if !has_failed => slot.use_at(self.pool.now),
            _ => slot.name_at(self.pool.now),
        }
    }
}

impl<'de, H: Host<'de>> MapAccess<'de> for Keys<'_, 'de, H> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        match self.advance() {
            Current::Slot(position) => {
                self.host.bind_key(&self.pool.entries.slots[position].key, &self.fields, seed)
            }
            Current::Flattened(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            Current::Nothing => return Ok(None),
        }
        .map(Some)
    }

    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Error> {
        if matches!(self.fields, Fields::Unknown) && serde_private::is_identifier::<K>() {
            self.fields = Fields::Tested(serde_private::has_field::<K>);
        }
        self.next_key_seed(PhantomData)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        match (self.current, &mut self.progress) {
            (Current::Slot(position), _) => {
                let result = self.host.bind_seed(&self.pool.entries.slots[position].value, seed);
                self.note_use(position, result.is_err());
                result
            }
            (Current::Flattened(name), Some(progress)) if !progress.absent.contains(&name) => {
                let (result, is_absent) =
                    Part::new(self.host, self.pool, Role::Flattened).bind_seed(seed);
                // The next run would not know of a doubt, so with one the error stands.
                if is_absent && !self.pool.has_doubts() {
                    progress.absent.push(name);
                    progress.has_new_absence = true;
                }
                result
            }
            _ => seed.deserialize(NoPayload(Problem::Custom("a value has no key".into()))),
        }
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let Current::Slot(position) = self.current else {
            return Part::new(self.host, self.pool, Role::Flattened).bind();
        };
        let result = self.host.bind(&self.pool.entries.slots[position].value);
        self.note_use(position, result.is_err());
        result
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Error> {
        self.next_key()?.map(|key| Ok((key, self.next_value()?))).transpose()
    }
}
