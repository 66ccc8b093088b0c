//! Takes the search through the entries of an object, and then the fields that it lacks.

use std::{any::type_name, marker::PhantomData};

use serde::de::{self, Deserialize, DeserializeSeed, Visitor, value::BorrowedStrDeserializer};

use super::{
    At, Search,
    search::{Notes, abandoned},
    stand_in::stand_in,
};
use crate::{
    Error,
    de::{
        key::{Fields, KeyDeserializer},
        object::Entries,
        placed,
    },
    error::Problem,
    serde_private,
};

pub(super) fn visit_object<'de, V: Visitor<'de>>(
    Search { binder, notes }: Search<'_, 'de, '_>,
    object: At,
    fields: Fields,
    visitor: V,
) -> Result<V::Value, Error> {
    let first_typed_key = binder.typed_keys.len();
    binder.cursor.position = object.position;
    let entries = Entries::new(binder, &object.node, fields);
    let mut access =
        Access { entries, notes, object, current: Current::Entry(object), has_field: None };
    let result = visitor.visit_map(&mut access).map_err(|error| access.learn(error));
    if let Some(error) = access.entries.binder.find_same_keys(first_typed_key) {
        access.search().record(error);
    }
    result
}

struct Access<'a, 'de, 's> {
    entries: Entries<'a, 'de, 's>,
    notes: &'a mut Notes,
    object: At,
    current: Current,
    /// The test for a derived struct's own fields. Only such a struct gets stand-ins: any other
    /// visitor might choose the type of one value by another.
    has_field: Option<fn(&str) -> bool>,
}

#[derive(Clone, Copy)]
enum Current {
    Entry(At),
    /// A field that the object lacks, and its index among those.
    Lacking(&'static str, usize),
}

impl<'de, 's> Access<'_, 'de, 's> {
    fn search(&mut self) -> Search<'_, 'de, 's> {
        Search { binder: self.entries.binder, notes: self.notes }
    }

    fn advance(&mut self) -> Result<bool, Error> {
        while !self.notes.should_stop() {
            match self.entries.advance() {
                Ok(true) => {
                    let position = self.entries.binder.cursor.position;
                    if !self.notes.left_out.contains(&position) {
                        self.current =
                            Current::Entry(At { node: self.entries.entry.value, position });
                        return Ok(true);
                    }
                }
                Ok(false) => return Ok(self.advance_to_lacking()),
                // The schema directive, which a flattened field might have taken.
                Err(_) if self.entries.binder.buffering.take_interruption() => {}
                Err(error) => self.search().record(error),
            }
        }
        Err(abandoned())
    }

    fn advance_to_lacking(&mut self) -> bool {
        let index = if let Current::Lacking(_, last) = self.current { last + 1 } else { 0 };
        let Some(field) = self.notes.lacking(self.object, index) else { return false };
        self.current = Current::Lacking(field, index);
        true
    }

    fn key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        if let Current::Lacking(field, _) = self.current {
            return seed.deserialize(BorrowedStrDeserializer::new(field));
        }
        let Entries { binder, entry, fields, .. } = &mut self.entries;
        placed(seed.deserialize(KeyDeserializer { binder, node: &entry.key, fields }), &entry.key)
            .inspect_err(|error| self.search().record(error.clone()))
    }

    /// Such a value goes into serde's buffer. Passing it by lets the struct's own be searched.
    fn is_for_flattened_field<T>(&self) -> bool {
        self.has_field.is_some() && serde_private::is_buffer_type(type_name::<T>())
    }

    /// Places the visitor's error, and learns from it if it is a derived struct's own.
    fn learn(&mut self, error: Error) -> Error {
        let (object, key) = (self.object, self.entries.entry.key);
        let Some(has_field) = self.has_field.filter(|_| error.place().is_none()) else {
            return error.at(&object.node);
        };
        let error = match error.problem() {
            Problem::MissingField(field) if has_field(field) => error.at(&object.node),
            Problem::DuplicateField(field) if has_field(field) => error.at(&key),
            _ => return error.at(&object.node),
        };
        self.search().learn(object, &error);
        error
    }
}

impl<'de> de::MapAccess<'de> for Access<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.advance()?.then(|| self.key(seed)).transpose()
    }

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Error> {
        if serde_private::is_identifier::<K>() {
            self.has_field = Some(serde_private::has_field::<K>);
            if matches!(self.entries.fields, Fields::Unknown) {
                self.entries.fields = Fields::Tested(serde_private::has_field::<K>);
            }
        }
        while self.advance()? {
            if let Ok(key) = self.key(PhantomData) {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let Current::Entry(at) = self.current else { return Err(abandoned()) };
        if self.is_for_flattened_field::<S>() {
            return seed.deserialize(BorrowedStrDeserializer::new(""));
        }
        placed(seed.deserialize(self.search().inside(at)), &at.node)
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let (object, is_derived) = (self.object, self.has_field.is_some());
        match self.current {
            _ if self.is_for_flattened_field::<T>() => stand_in().ok_or_else(abandoned),
            _ if serde_private::is_buffer_type(type_name::<T>()) => Err(abandoned()),
            Current::Entry(at) if is_derived => self.search().field(object, at),
            Current::Entry(at) => self.search().value(at).ok_or_else(abandoned),
            Current::Lacking(field, _) => self.search().supply(object, field, stand_in()),
        }
    }

    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Error> {
        while self.advance()? {
            let key = self.key(PhantomData).ok();
            let value = self.next_value().ok();
            if let Some(entry) = key.zip(value) {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }
}
