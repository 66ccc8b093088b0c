//! Hands a visitor the entries of an object.

use std::marker::PhantomData;

use foldhash::HashMap;
use serde::de::{self, Deserialize, DeserializeSeed, Visitor};
use styx_parse::internal::{Entry, Kind, Node};

use super::{
    Binder,
    cursor::Open,
    is_schema_directive,
    key::{Fields, KeyDeserializer},
    placed,
    root::ROOT,
    value::mismatch,
};
use crate::{
    Error,
    error::{Problem, Wanted},
    names, serde_private,
};

#[inline]
pub(super) fn visit_object<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    fields: Fields,
    visitor: V,
) -> Result<V::Value, Error> {
    if !node.kind.is_object() {
        return Err(mismatch(node, Wanted::Object, &visitor));
    }
    let mut entries = Entries::new(binder, node, fields);
    let value = visitor.visit_map(&mut entries).map_err(|error| entries.blame(error))?;
    if !entries.is_settled() {
        entries.settle()?;
    }
    Ok(value)
}

pub(super) struct Entries<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    object: &'a Node,
    open: Open,
    pub(super) entry: Entry,
    pub(super) fields: Fields,
    is_done: bool,
    /// Where this object's keys start in the binder's `typed_keys`.
    first_typed_key: usize,
    /// The keys whose text starts with `@`, since `@` and `"@"` give a target the same text.
    at_keys: Option<Box<HashMap<String, Node>>>,
}

impl<'a, 'de, 's> Entries<'a, 'de, 's> {
    #[inline(always)]
    pub(super) fn new(binder: &'a mut Binder<'de, 's>, object: &'a Node, fields: Fields) -> Self {
        let unread = Node { kind: Kind::Bare, ..Node::default() };
        Entries {
            open: binder.cursor.open(object),
            first_typed_key: binder.typed_keys.len(),
            entry: Entry { key: unread, value: unread },
            binder,
            object,
            fields,
            is_done: false,
            at_keys: None,
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        if self.binder.ignored == self.entry.value.start {
            self.check_ignored()?;
        }
        let cursor = &mut self.binder.cursor;
        if !cursor
            .next_entry(&mut self.entry, &mut self.open)
            .map_err(|stop| cursor.stopped(stop))?
        {
            self.is_done = true;
            return Ok(false);
        }
        if self.entry.key.kind == Kind::Bare { Ok(true) } else { self.screen_key() }
    }

    /// Derived code ignores the value of a key that it does not know.
    #[cold]
    fn check_ignored(&mut self) -> Result<(), Error> {
        self.binder.ignored = u32::MAX;
        let key = &self.entry.key;
        let is_known = match self.fields {
            Fields::Unknown => !self.binder.key_names_field,
            fields => fields.resolve(&key.text(self.binder.source), self.binder.options).is_some(),
        };
        if is_known { Ok(()) } else { self.skip_unknown_key() }
    }

    fn skip_unknown_key(&mut self) -> Result<(), Error> {
        let problem = match self.fields {
            Fields::Tested(has_field) => {
                let guesses = names::misspellings(&self.entry.key.text(self.binder.source));
                let near = guesses.into_iter().find(|guess| has_field(guess));
                Problem::UnusedKey { near, is_among_variants: false }
            }
            fields => Problem::UnknownKey(fields.listed()),
        };
        self.binder.unknown_key(Error::new(problem).at(&self.entry.key))
    }

    /// Passes over the schema directive, and refuses a key that reads the same as an earlier one.
    #[inline(never)]
    fn screen_key(&mut self) -> Result<bool, Error> {
        let key = self.entry.key;
        if self.object.mark & ROOT != 0
            && key.mark == 0
            && is_schema_directive(&key, self.binder.source)
            && !self.fields.has("@schema")
        {
            // A flattened field may take it, which only running the type again can show.
            if matches!(self.fields, Fields::Tested(_)) {
                self.binder.interrupt()?;
            }
            return self.advance();
        }
        let text = key.text(self.binder.source);
        if text.starts_with('@')
            && let Some(first) = self.at_keys.get_or_insert_default().insert(text.into_owned(), key)
        {
            return Err(Error::new(Problem::SameKey(first)).at(&key));
        }
        Ok(true)
    }

    #[inline(always)]
    fn is_settled(&self) -> bool {
        self.is_done && self.binder.typed_keys.len() == self.first_typed_key
    }

    /// Places the visitor's error, unless two keys before it are the same.
    #[cold]
    #[inline(never)]
    fn blame(&mut self, error: Error) -> Error {
        let is_about_key =
            matches!(error.problem(), Problem::DuplicateField(_) | Problem::UnknownKey(_))
                && self.entry.key.end > 0
                && !self.is_done;
        let same_keys = self.binder.find_same_keys(self.first_typed_key);
        same_keys
            .unwrap_or_else(|| error.at(if is_about_key { &self.entry.key } else { self.object }))
    }

    /// Makes the checks that are left when the visitor has succeeded.
    #[inline(never)]
    fn settle(&mut self) -> Result<(), Error> {
        self.binder.find_same_keys(self.first_typed_key).map_or_else(|| self.check_none_left(), Err)
    }

    /// A visitor that stops early has not used the other keys.
    fn check_none_left(&mut self) -> Result<(), Error> {
        while self.advance()? {
            self.skip_unknown_key()?;
        }
        Ok(())
    }
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        let (node, fields) = (&self.entry.key, &self.fields);
        placed(seed.deserialize(KeyDeserializer { binder: self.binder, node, fields }), node)
            .map(Some)
    }

    #[inline]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Error> {
        if matches!(self.fields, Fields::Unknown) && serde_private::is_identifier::<K>() {
            self.fields = Fields::Tested(serde_private::has_field::<K>);
        }
        self.next_key_seed(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.binder.bind_seed(&self.entry.value, seed)
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        self.binder.bind(&self.entry.value, &self.open)
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Error> {
        match self.next_key()? {
            Some(key) => Ok(Some((key, self.next_value()?))),
            None => Ok(None),
        }
    }
}
