//! The search as the host of marked types.

use std::{any::type_name, borrow::Cow};

use serde::de::{Deserialize, DeserializeSeed, Visitor, value::BorrowedStrDeserializer};
use styx_parse::internal::Node;

use super::{At, Search, search::abandoned, stand_in::stand_in};
use crate::{
    Error, KeyPath, Options, RawValue,
    de::{Fields, host::Placed},
    direct::{self, Entries, Host, Memo, Slot},
    serde_private,
};

/// Whether the marked type that is asking has no untagged variant, which only trying can choose.
pub(super) fn has_one_way() -> bool {
    direct::requested_layout().is_some_and(|layout| !layout.has_untagged())
}

#[derive(Clone, Copy)]
pub(super) enum Key {
    Written(Node),
    Lacking(&'static str),
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Whole(At),
    Entry { object: At, at: At },
    Lacking { object: At, field: &'static str },
}

impl Value {
    fn at(&self) -> At {
        let (Value::Whole(at) | Value::Entry { at, .. } | Value::Lacking { object: at, .. }) = self;
        *at
    }

    fn placed(&self) -> Placed {
        Placed { node: self.at().node, position: self.at().position as u32, is_key: false }
    }
}

impl<'de> Search<'_, 'de, '_> {
    pub(super) fn visit_marked<V: Visitor<'de>>(
        &mut self,
        at: At,
        visitor: V,
    ) -> Result<V::Value, Error> {
        direct::bind_value(self, Value::Whole(at), visitor)
    }
}

impl<'de> Host<'de> for Search<'_, 'de, '_> {
    type Key = Key;
    type Value = Value;
    type Checkpoint = ();

    fn options(&self) -> Options {
        self.binder.options
    }

    fn node(&self, value: &Value) -> Node {
        value.at().node
    }

    fn entries(&mut self, value: &Value) -> Result<Option<Entries<Key, Value>>, Error> {
        if let Value::Lacking { object, field } = *value {
            return self.supply(object, field, None);
        }
        let Some(written) = self.binder.entries(&value.placed())? else { return Ok(None) };
        let (object, mut entries) = (value.at(), Entries::default());
        for slot in written.slots {
            let at = At { node: slot.value.node, position: slot.value.position as usize };
            if !self.notes.left_out.contains(&at.position) {
                let value = Value::Entry { object, at };
                entries.slots.push(Slot::new(Key::Written(slot.key), value, slot.is_directive));
            }
        }
        let lacking = (0..).map_while(|index| self.notes.lacking(object, index));
        let slot = |field| Slot::new(Key::Lacking(field), Value::Lacking { object, field }, false);
        entries.slots.extend(lacking.map(slot));
        Ok(Some(entries))
    }

    fn key_text<'a>(&'a self, key: &'a Key) -> Cow<'a, str> {
        match key {
            Key::Written(node) => node.text(self.binder.source),
            Key::Lacking(field) => Cow::Borrowed(field),
        }
    }

    fn bind_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: &Key,
        fields: &Fields,
        seed: S,
    ) -> Result<S::Value, Error> {
        match key {
            Key::Written(node) => {
                let result = self.binder.bind_key(node, fields, seed);
                result.inspect_err(|error| self.record(error.clone()))
            }
            Key::Lacking(field) => seed.deserialize(BorrowedStrDeserializer::new(field)),
        }
    }

    fn bind<T: Deserialize<'de>>(&mut self, value: &Value) -> Result<T, Error> {
        self.notes.is_astray |= serde_private::is_buffer_type(type_name::<T>());
        match *value {
            Value::Whole(at) => self.value(at).ok_or_else(abandoned),
            Value::Entry { object, at } => self.field(object, at),
            Value::Lacking { object, field } => self.supply(object, field, stand_in()),
        }
    }

    fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        value: &Value,
        seed: S,
    ) -> Result<S::Value, Error> {
        match *value {
            _ if self.notes.should_stop() => Err(abandoned()),
            Value::Lacking { object, field } => self.supply(object, field, None),
            Value::Whole(at) | Value::Entry { at, .. } => seed.deserialize(self.inside(at)),
        }
    }

    fn raw(&mut self, object: &Value, _: &[Key]) -> Result<RawValue, Error> {
        self.binder.raw_value(&object.at().node)
    }

    fn was_passed_over(&mut self, value: &Value, fields: Fields) -> bool {
        self.binder.was_passed_over(&value.placed(), fields)
    }

    fn blame(&self, error: Error, value: &Value) -> Error {
        error.at(&value.at().node)
    }

    fn blame_key(&self, error: Error, key: &Key) -> Error {
        match key {
            Key::Written(node) => error.at(node),
            Key::Lacking(_) => abandoned(),
        }
    }

    fn unknown_key(&mut self, error: Error) -> Result<(), Error> {
        if !self.binder.options.lenient && error.place().is_some() {
            self.record(error);
        }
        Ok(())
    }

    fn path_to(&self, _: &Value, _: &Error) -> KeyPath {
        KeyPath::new()
    }

    fn checkpoint(&self) {}

    fn undo(&mut self, (): ()) {}

    fn strain(&self, (): ()) -> u32 {
        0
    }

    fn note_trial(&mut self) {
        self.notes.is_astray = true;
    }

    fn note_failure(&mut self, object: &Value, error: &Error) {
        self.learn(object.at(), error);
    }

    fn is_unwinding(&self) -> bool {
        self.notes.should_stop()
    }

    fn identity(&self, _: &Value) -> Option<u128> {
        None
    }

    fn memo<R>(&mut self, using: impl FnOnce(&mut Memo) -> R) -> R {
        self.binder.memo(using)
    }
}
