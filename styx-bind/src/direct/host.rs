//! What marked types need from whatever holds the document: the binder, its check, or a schema.

use std::borrow::Cow;

use foldhash::HashMap;
use serde::de::{Deserialize, DeserializeSeed};
use styx_parse::internal::Node;

use super::{Entries, Slot};
use crate::{Error, KeyPath, Options, RawValue, de::Fields};

/// A document whose values can be bound any number of times, in any order.
pub(crate) trait Host<'de> {
    type Key: Copy;
    type Value: Copy;
    /// What a failed run has to be taken back to.
    type Checkpoint: Copy;

    fn options(&self) -> Options;

    /// Where the value is written.
    fn node(&self, value: &Self::Value) -> Node;

    /// The entries of an object, or `None` for any other value.
    fn entries(&mut self, value: &Self::Value) -> Result<Option<EntriesOf<'de, Self>>, Error>;

    /// Takes back what `entries` gave, to use its memory again.
    fn recycle(&mut self, _: EntriesOf<'de, Self>) {}

    fn key_text<'a>(&'a self, key: &'a Self::Key) -> Cow<'a, str>;

    fn bind_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: &Self::Key,
        fields: &Fields,
        seed: S,
    ) -> Result<S::Value, Error>;

    fn bind<T: Deserialize<'de>>(&mut self, value: &Self::Value) -> Result<T, Error>;

    fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        value: &Self::Value,
        seed: S,
    ) -> Result<S::Value, Error>;

    /// Runs `bind`, and gives `None` if it met serde's buffer and has to be done by `bind_slots`.
    fn unless_buffered<T>(&mut self, bind: impl FnOnce(&mut Self) -> T) -> Option<T> {
        Some(bind(self))
    }

    /// Binds an object that has only these entries, and gives the positions of those left over.
    /// Unless `may_leave` is set, they are the usual errors.
    fn bind_slots<T: Deserialize<'de>>(
        &mut self,
        object: &Self::Value,
        _slots: &[Slot<Self::Key, Self::Value>],
        _may_leave: bool,
    ) -> Result<(T, Vec<usize>), Error> {
        self.bind(object).map(|value| (value, Vec::new()))
    }

    /// The object, as if it had only these keys.
    fn raw(&mut self, object: &Self::Value, keys: &[Self::Key]) -> Result<RawValue, Error>;

    /// Whether the value that was just bound was ignored, after its key was read as a field's name.
    fn was_passed_over(&mut self, value: &Self::Value, fields: Fields) -> bool;

    /// Gives an error its place, unless it has one.
    fn blame(&self, error: Error, value: &Self::Value) -> Error;

    fn blame_key(&self, error: Error, key: &Self::Key) -> Error;

    /// Fails, or notes the key and goes on.
    fn unknown_key(&mut self, error: Error) -> Result<(), Error>;

    /// The way from `value` to the place of an error inside it.
    fn path_to(&self, value: &Self::Value, error: &Error) -> KeyPath;

    fn checkpoint(&self) -> Self::Checkpoint;

    fn undo(&mut self, to: Self::Checkpoint);

    /// How much has been read in a way that is only a last resort for a variant.
    fn strain(&self, since: Self::Checkpoint) -> u32;

    /// An error if two keys that were read as numbers or the like mean the same.
    fn find_equal_keys(&mut self, _since: Self::Checkpoint) -> Option<Error> {
        None
    }

    /// Keeps a key that was read as this variant from being equal to one read as another.
    fn tell_key_apart(&mut self, _since: Self::Checkpoint, _variant: usize) {}

    /// Hears that a shared object is about to be tried as a variant or an option, which may fail.
    #[inline]
    fn note_trial(&mut self) {}

    /// Hears why the entries of `object` did not bind.
    #[inline]
    fn note_failure(&mut self, _object: &Self::Value, _error: &Error) {}

    /// Whether the errors that are going up are no verdict on the value, and must not be caught.
    fn is_unwinding(&self) -> bool {
        false
    }

    /// Equal for the same value read in the same way. `None` if nothing should be remembered of it.
    fn identity(&self, value: &Self::Value) -> Option<u128>;

    fn memo<R>(&mut self, using: impl FnOnce(&mut Memo) -> R) -> R;
}

pub(super) type EntriesOf<'de, H> = Entries<<H as Host<'de>>::Key, <H as Host<'de>>::Value>;

/// What is known of the marked values inside the outermost one. Without it, variants that differ
/// only after a recursive field would take time exponential in the depth.
#[derive(Default)]
pub(crate) struct Memo {
    /// How many marked values are being bound, one inside the other.
    pub(crate) depth: u32,
    /// How many have been started.
    pub(super) started: u64,
    /// By type and value: the way that fits and its choices, or the error.
    pub(super) verdicts: Option<Box<HashMap<(usize, u128), Verdict>>>,
}

impl Memo {
    #[inline]
    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
        if self.depth == 0 {
            self.verdicts = None;
        }
    }
}

pub(super) type Verdict = Result<(usize, Vec<usize>), Error>;
