//! The binder as the host of marked types. It puts their value on a tape, to read it at will.

use std::borrow::Cow;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};
use styx_parse::internal::{Kind, Node, read_value};

use super::{
    Binder, Fields, buffer::type_bit, cursor::Open, in_order::InOrder, is_schema_directive,
    key::KeyDeserializer, object, placed, root::ROOT,
};
use crate::{
    Error, KeyPath, Options, RawValue,
    direct::{self, Entries, Host, Layout, Memo, Slot, Way},
};

/// What a binder carries for marked types.
#[derive(Default)]
pub(super) struct Hosting {
    pub(super) memo: Memo,
    /// One bit for each layout that the shortcut has failed on. It is not tried on those again.
    pub(in crate::de) unusual: u64,
    spare_tape: Vec<Node>,
    spare_entries: Vec<Entries<Node, Placed>>,
}

/// A value, and where on the cursor's tape it is.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub(super) node: Node,
    pub(super) position: u32,
    pub(super) is_key: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    skipped: usize,
    typed_keys: usize,
    wrapped: u32,
    retyped: u32,
    is_unwrapped: bool,
}

impl<'de> Binder<'de, '_> {
    /// Answers a marked type that has asked for `node`, which the cursor has just given.
    #[inline]
    pub(super) fn visit_marked<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        is_key: bool,
        visitor: V,
    ) -> Result<V::Value, Error> {
        // The marked type's own visitor has no size. A wrapper would see the shortcut fail.
        if size_of::<V>() == 0
            && let Some(layout) = direct::requested_layout()
            && self.may_be_in_order(node, layout)
        {
            let parent = self.cursor.around(node);
            self.hosting.memo.depth += 1;
            let result = visitor.visit_seq(Shortcut { binder: self, node, parent, layout });
            self.hosting.memo.leave();
            return result;
        }
        let (value, was_streaming) = self.hold(node, is_key)?;
        let result = direct::bind_value(self, value, visitor);
        if let Some(error) = result.as_ref().err().filter(|_| size_of::<V>() > 0) {
            self.keep_original(error);
        }
        self.cursor.position = value.position as usize;
        if was_streaming {
            self.hosting.spare_tape = self.cursor.replace_tape(Cow::Borrowed(&[])).into_owned();
        }
        result
    }

    #[inline]
    fn may_be_in_order(&self, node: &Node, layout: &'static Layout) -> bool {
        matches!(layout.ways, [Way::Struct | Way::Internal(_)])
            && node.kind.is_object()
            && self.hosting.unusual & layout_bit(layout) == 0
            && !self.plain_keys.is_empty()
    }

    /// Makes sure that the value can be read again. Also gives whether that took a new tape.
    fn hold(&mut self, node: &Node, is_key: bool) -> Result<(Placed, bool), Error> {
        // To a struct, `@` is a key like any other.
        let is_struct = direct::requested_layout()
            .is_some_and(|layout| matches!(layout.ways, [Way::Struct | Way::TaggedStruct(..)]));
        let mut node = if is_struct { *node } else { self.unwrapped(node, |_| true)? };
        let needs_tape = node.kind.is_container() && self.cursor.is_streaming();
        if needs_tape {
            let mut tape = std::mem::take(&mut self.hosting.spare_tape);
            tape.clear();
            tape.reserve(32);
            read_value(&mut self.cursor.reader, node, &mut tape)
                .map_err(|s| self.cursor.stopped(s))?;
            (node, self.cursor.position) = (tape[0], 0);
            self.cursor.replace_tape(Cow::Owned(tape));
        }
        Ok((Placed { node, position: self.cursor.position as u32, is_key }, needs_tape))
    }

    fn subtree(&self, value: &Placed) -> &[Node] {
        let tape = self.cursor.tape().get(value.position as usize..).unwrap_or_default();
        tape.get(..value.node.size as usize).unwrap_or_default()
    }
}

#[inline]
fn layout_bit(layout: &'static Layout) -> u64 {
    type_bit(layout.name.as_ptr().addr())
}

/// Gives a marked type a run by the shortcut, and then the value afresh.
struct Shortcut<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    node: &'a Node,
    parent: Open,
    layout: &'static Layout,
}

impl<'de> SeqAccess<'de> for Shortcut<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let checkpoint = self.binder.checkpoint();
        let value = InOrder::run(self.binder, self.node, self.layout, seed).ok();
        if value.is_none() {
            self.binder.undo(checkpoint);
        }
        Ok(value)
    }

    #[cold]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        self.binder.hosting.unusual |= layout_bit(self.layout);
        self.binder.cursor.reopen(self.node, &self.parent)?;
        self.binder.bind(self.node, &self.parent).map(Some)
    }
}

impl<'de> Host<'de> for Binder<'de, '_> {
    type Key = Node;
    type Value = Placed;
    type Checkpoint = Checkpoint;

    #[inline]
    fn options(&self) -> Options {
        self.options
    }

    fn node(&self, value: &Placed) -> Node {
        value.node
    }

    fn entries(&mut self, value: &Placed) -> Result<Option<Entries<Node, Placed>>, Error> {
        if !value.node.kind.is_object() {
            return Ok(None);
        }
        let mut found = self.hosting.spare_entries.pop().unwrap_or_default();
        (self.cursor.position, self.ignored) = (value.position as usize, u32::MAX);
        let mut entries = object::Entries::new(self, &value.node, Fields::Listed(&["@schema"]));
        while entries.advance()? {
            let (key, binder) = (entries.entry.key, &entries.binder);
            let position = binder.cursor.position as u32;
            let is_directive =
                value.node.mark & ROOT != 0 && is_schema_directive(&key, binder.source);
            let value = Placed { node: entries.entry.value, position, is_key: false };
            found.slots.push(Slot::new(key, value, is_directive));
        }
        Ok(Some(found))
    }

    #[inline]
    fn recycle(&mut self, entries: Entries<Node, Placed>) {
        self.hosting.spare_entries.push(entries);
    }

    #[inline]
    fn key_text<'a>(&'a self, key: &Node) -> Cow<'a, str> {
        match self.source.get(key.span()) {
            Some(text) if key.kind == Kind::Bare => Cow::Borrowed(text),
            _ => key.text(self.source),
        }
    }

    #[inline]
    fn bind_key<S: DeserializeSeed<'de>>(
        &mut self,
        node: &Node,
        fields: &Fields,
        seed: S,
    ) -> Result<S::Value, Error> {
        placed(seed.deserialize(KeyDeserializer { binder: self, node, fields }), node)
    }

    #[inline]
    fn bind<T: Deserialize<'de>>(&mut self, value: &Placed) -> Result<T, Error> {
        if value.is_key {
            return self.bind_key(&value.node, &Fields::Unknown, std::marker::PhantomData);
        }
        self.cursor.position = value.position as usize;
        let result = Binder::bind(self, &value.node, &self.cursor.around(&value.node));
        self.root.check_alone(&value.node, result)
    }

    #[inline]
    fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        value: &Placed,
        seed: S,
    ) -> Result<S::Value, Error> {
        if value.is_key {
            return self.bind_key(&value.node, &Fields::Unknown, seed);
        }
        self.cursor.position = value.position as usize;
        let result = Binder::bind_seed(self, &value.node, seed);
        self.root.check_alone(&value.node, result)
    }

    #[inline]
    fn unless_buffered<T>(&mut self, bind: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.catch_interruption(bind)
    }

    fn bind_slots<T: Deserialize<'de>>(
        &mut self,
        object: &Placed,
        slots: &[Slot<Node, Placed>],
        may_leave: bool,
    ) -> Result<(T, Vec<usize>), Error> {
        let mut tape = vec![object.node];
        for slot in slots {
            tape.push(slot.key);
            tape.extend_from_slice(self.subtree(&slot.value));
        }
        let (first_skipped, is_lenient) = (self.skipped.len(), self.options.lenient);
        self.options.lenient |= may_leave;
        let result = self.bind_made_up_object(tape);
        self.options.lenient = is_lenient;

        let mut left = Vec::new();
        for error in self.skipped.split_off(first_skipped) {
            let start = error.place().map(|place| place.start);
            match slots.binary_search_by_key(&start, |slot| Some(slot.key.start)) {
                Ok(position) => left.push(position),
                Err(_) if result.is_ok() => Binder::unknown_key(self, error)?,
                Err(_) => {}
            }
        }
        left.sort_unstable();
        Ok((result?, left))
    }

    fn raw(&mut self, object: &Placed, keys: &[Node]) -> Result<RawValue, Error> {
        Ok(self.raw_value(&object.node)?.with_only(keys.iter().map(|key| key.start)))
    }

    #[inline]
    fn was_passed_over(&mut self, value: &Placed, fields: Fields) -> bool {
        std::mem::replace(&mut self.ignored, u32::MAX) == value.node.start
            && (self.key_names_field || !matches!(fields, Fields::Unknown))
    }

    fn blame(&self, error: Error, value: &Placed) -> Error {
        error.at(&value.node)
    }

    fn blame_key(&self, error: Error, key: &Node) -> Error {
        error.at(key)
    }

    fn unknown_key(&mut self, error: Error) -> Result<(), Error> {
        Binder::unknown_key(self, error)
    }

    fn path_to(&self, value: &Placed, error: &Error) -> KeyPath {
        let subtree = if value.node.kind.is_container() { self.subtree(value) } else { &[] };
        error.path_within(subtree, self.source)
    }

    #[inline]
    fn checkpoint(&self) -> Checkpoint {
        let (skipped, typed_keys) = (self.skipped.len(), self.typed_keys.len());
        Checkpoint {
            skipped,
            typed_keys,
            wrapped: self.wrapped,
            retyped: self.retyped,
            is_unwrapped: self.root.unwrapped.is_some(),
        }
    }

    fn undo(&mut self, to: Checkpoint) {
        self.skipped.truncate(to.skipped);
        self.typed_keys.truncate(to.typed_keys);
        (self.wrapped, self.retyped, self.ignored) = (to.wrapped, to.retyped, u32::MAX);
        if !to.is_unwrapped {
            self.root.forget_unwrapping();
        }
    }

    #[inline]
    fn strain(&self, since: Checkpoint) -> u32 {
        let has_wrapped = self.options.is_portable && self.wrapped != since.wrapped;
        if has_wrapped { u32::MAX } else { self.retyped.wrapping_sub(since.retyped) }
    }

    #[inline]
    fn find_equal_keys(&mut self, since: Checkpoint) -> Option<Error> {
        let has_any = self.typed_keys.len() > since.typed_keys;
        has_any.then(|| self.find_same_keys(since.typed_keys)).flatten()
    }

    #[inline]
    fn tell_key_apart(&mut self, since: Checkpoint, variant: usize) {
        for (meaning, _) in self.typed_keys.iter_mut().skip(since.typed_keys) {
            *meaning = meaning.rotate_left(1) ^ (variant as u128) << 112;
        }
    }

    fn is_unwinding(&self) -> bool {
        self.buffering.is_interrupted()
    }

    fn identity(&self, value: &Placed) -> Option<u128> {
        let Node { start, size, kind, mark, .. } = value.node;
        let form = u32::from_le_bytes([kind as u8, mark, self.options.lenient.into(), 0]);
        let identity = u128::from(start) << 64 | u128::from(size) << 32 | u128::from(form);
        (!self.buffering.is_rehearsing()).then_some(identity)
    }

    #[inline]
    fn memo<R>(&mut self, using: impl FnOnce(&mut Memo) -> R) -> R {
        using(&mut self.hosting.memo)
    }
}
