//! The serde binder. It is written once, over a cursor that reads either text or a tape.
//!
//! Nothing on the way down tracks a key path. An error carries only the start of its node, and
//! `locate` works out the rest when it leaves.

mod access;
mod buffer;
mod cursor;
mod exposed;
mod key;
mod locate;
mod root;
mod spans;
mod value;
mod wording;

use serde::Deserialize;
use styx_parse::internal::Node;
use styx_tree::{Value, internal::Handle};

use crate::{Error, Options};
pub(crate) use buffer::{Found, record};
use cursor::Cursor;
pub use exposed::Deserializer;
use key::KeyValue;
pub(crate) use locate::{Locator, Spot};
pub(crate) use root::is_schema_directive;
use value::ValueDeserializer;
pub(crate) use wording::*;

/// The state of one binding. The target borrows for `'de`, and the source lives for `'s`.
pub(crate) struct Binder<'de, 's> {
    cursor: Cursor<'s>,
    source: &'s str,
    /// The source if the target may borrow from it, or else empty.
    lendable: &'de str,
    /// The same, while keys are given just as they are written.
    plain_keys: &'de str,
    /// The value being bound, on the tree path.
    tree: Option<Handle<'s>>,
    options: Options,
    /// Holds a decoded scalar while a visitor looks at it.
    scratch: String,
    /// The start of the last value that the target ignored.
    ignored: u32,
    /// The readings of the typed keys of the open maps, to find two that mean the same.
    typed_keys: Vec<(KeyValue, Node)>,
    /// The unknown keys that lenient binding passed over.
    skipped: Vec<Error>,
    root: root::Root,
    buffering: buffer::Buffering,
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
            typed_keys: Vec::new(),
            skipped: Vec::new(),
            root: root::Root::default(),
            buffering: buffer::Buffering::default(),
        }
    }

    /// Binds the whole document, or the tree's value.
    pub(crate) fn bind_root<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        let root = self.start()?;
        let result = self.bind(&root, &self.cursor.around(&root));
        self.finish(result)
    }
}

impl<'de> Binder<'de, 'de> {
    fn on_tree(value: Value<'de>, options: Options) -> Self {
        let source = value.document().source();
        Binder { tree: Some(Handle::of(value)), ..Self::streaming(source, source, options) }
    }
}

/// Blames `node` for an error that has no place yet.
#[inline(always)]
fn placed<T>(result: Result<T, Error>, node: &Node) -> Result<T, Error> {
    result.map_err(|error| error.at(node))
}
