//! The state of one binding, and the step from a node to a type.

use std::sync::Arc;

use serde::{Deserialize, de::DeserializeSeed};
use styx_parse::internal::Node;
use styx_tree::{Document, Value, internal::Handle};

use super::{
    ValueDeserializer,
    buffer::{Buffering, Target, interruption},
    cursor::{Cursor, Open},
    key::KeyValue,
    placed,
    root::Root,
};
use crate::{Error, Options, error::Problem, serde_private};

/// The state of one binding. The target borrows for `'de`, and the source lives for `'s`.
pub(crate) struct Binder<'de, 's> {
    pub(super) cursor: Cursor<'s>,
    pub(super) source: &'s str,
    /// The source if the target may borrow from it, or else empty.
    pub(super) lendable: &'de str,
    /// The same, while keys are given just as they are written.
    pub(super) plain_keys: &'de str,
    /// The value being bound, on the tree path.
    pub(super) tree: Option<Handle<'s>>,
    pub(super) options: Options,
    /// Holds a decoded scalar while a visitor looks at it.
    pub(super) scratch: String,
    /// The start of the last value that the target ignored.
    pub(super) ignored: u32,
    /// Whether the last key was read as the name of a field, rather than as data.
    pub(super) key_names_field: bool,
    /// The readings of the typed keys of the open maps, to find two that mean the same.
    pub(super) typed_keys: Vec<(KeyValue, Node)>,
    /// The unknown keys that lenient binding passed over.
    pub(super) skipped: Vec<Error>,
    /// The last error whose place is worth keeping. `erased-serde` hands back only an error's text.
    pub(super) original_error: Option<Error>,
    /// How many lone values have stood for sequences.
    pub(super) wrapped: u32,
    /// With the portable options, how many scalars have been read as another type than JSON's.
    pub(super) retyped: u32,
    /// Whether an error is worded when it leaves, or by the caller.
    pub(super) words_errors: bool,
    /// The copy of the document that raw values hold.
    pub(super) shared_document: Option<Arc<Document>>,
    #[cfg(feature = "derive")]
    pub(super) hosting: super::host::Hosting,
    pub(super) root: Root,
    pub(super) buffering: Buffering,
}

impl<'de, 's> Binder<'de, 's> {
    #[inline]
    pub(crate) fn streaming(source: &'s str, lendable: &'de str, options: Options) -> Self {
        Binder {
            cursor: Cursor::new(source, options.parse),
            source,
            lendable,
            plain_keys: if options.naming { "" } else { lendable },
            tree: None,
            options,
            scratch: String::new(),
            ignored: u32::MAX,
            key_names_field: false,
            typed_keys: Vec::new(),
            skipped: Vec::new(),
            original_error: None,
            wrapped: 0,
            retyped: 0,
            words_errors: true,
            shared_document: None,
            #[cfg(feature = "derive")]
            hosting: Default::default(),
            root: Root::default(),
            buffering: Buffering::default(),
        }
    }

    /// Binds the whole document, or the tree's value.
    pub(crate) fn bind_root<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let root = self.start()?;
        let result = self.bind(&root, &self.cursor.around(&root));
        self.finish(result)
    }

    /// Binds the value that the cursor has just given to a type that is known here.
    ///
    /// This is the only caller of `T::deserialize`, so that the compiler can inline it here.
    #[inline]
    pub(super) fn bind<T: Deserialize<'de>>(
        &mut self,
        node: &Node,
        parent: &Open,
    ) -> Result<T, Error> {
        if self.buffering.watches_any() && self.buffering.intercepts(type_id::<T>()) {
            return self.bind_repeatably(node, parent);
        }
        match T::deserialize(ValueDeserializer { binder: self, node }) {
            _ if self.buffering.is_interrupted() => self.bind_repeatably(node, parent),
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(node)),
        }
    }

    /// Lets the buffer module run `T::deserialize` as often as it needs to.
    #[cold]
    #[inline(never)]
    fn bind_repeatably<T: Deserialize<'de>>(
        &mut self,
        node: &Node,
        parent: &Open,
    ) -> Result<T, Error> {
        let mut value = None;
        let mut attempt = |binder: &mut Self, node: &Node, keep: bool| {
            binder.buffering.let_one_through();
            let bound = binder.bind::<T>(node, &binder.cursor.around(node))?;
            let variant = serde_private::variant_index(&bound);
            if keep {
                value = Some(bound);
            }
            Ok(variant)
        };
        let target = Target { id: type_id::<T>(), name: std::any::type_name::<T>() };
        placed(self.bind_target(target, node, parent, &mut attempt), node)?;
        value.ok_or_else(interruption)
    }

    /// Binds the value to a seed, whose type cannot be run again.
    #[inline(always)]
    pub(super) fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        node: &Node,
        seed: S,
    ) -> Result<S::Value, Error> {
        placed(seed.deserialize(ValueDeserializer { binder: self, node }), node)
    }

    /// Keeps `error`, unless it is only the text of the one that is kept.
    #[cold]
    pub(super) fn keep_original(&mut self, error: &Error) {
        self.original_error = Some(self.original_of(error.clone()));
    }

    pub(super) fn original_of(&self, error: Error) -> Error {
        let Problem::Custom(text) = error.problem() else { return error };
        let original = self.original_error.as_ref().filter(|it| it.to_string() == *text);
        original.cloned().unwrap_or(error)
    }

    /// Fails, or when lenient, notes the key and goes on.
    pub(super) fn unknown_key(&mut self, error: Error) -> Result<(), Error> {
        if !self.options.lenient {
            self.keep_original(&error);
            return Err(error);
        }
        self.skipped.push(error);
        Ok(())
    }
}

impl<'de> Binder<'de, 'de> {
    pub(super) fn on_tree(value: Value<'de>, options: Options) -> Self {
        let source = value.document().source();
        Binder { tree: Some(Handle::of(value)), ..Self::streaming(source, source, options) }
    }
}

/// Tells types apart, even those that borrow, by the address of a function that is never inlined.
/// Types whose code the linker has merged behave alike, so they may share it.
#[inline(always)]
fn type_id<'de, T: Deserialize<'de>>() -> usize {
    Binder::bind_repeatably::<T> as *const () as usize
}
