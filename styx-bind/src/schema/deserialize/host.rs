//! A schema's typed value as the host of marked types.
//!
//! The schema has decided which keys are known and what each scalar is. So an untagged variant that
//! leaves a key over, or reads a scalar as another type, is no error here but a last resort.

use std::borrow::Cow;

use serde::de::{Deserialize, DeserializeSeed};
use styx_parse::internal::Node;

use super::{Context, Source, access::Key};
use crate::{
    Error, KeyPath, Options, RawValue,
    de::Fields,
    direct::{Entries, Host, Memo, Slot},
    schema::typed::{Content, spread},
    serde_private,
};

impl<'a, 'de> Host<'de> for &'a Context<'de> {
    type Key = Key<'a, 'de>;
    type Value = Source<'a, 'de>;
    /// How many warnings and strains there were.
    type Checkpoint = (usize, u32);

    fn options(&self) -> Options {
        self.options
    }

    fn node(&self, value: &Self::Value) -> Node {
        value.handle(value.value.position).node()
    }

    fn entries(
        &mut self,
        value: &Self::Value,
    ) -> Result<Option<Entries<Self::Key, Self::Value>>, Error> {
        if !matches!(value.value.content, Content::Object(_) | Content::Enum(_)) {
            return Ok(None);
        }
        let (mut members, mut entries) = (Vec::new(), Entries::default());
        spread(value.value, &|_| false, &mut members);
        entries.slots.extend(members.into_iter().map(|(object, member)| {
            let key = Key { source: value.to(object), member, is_buffered: false };
            Slot::new(key, value.to(&member.value), false)
        }));
        Ok(Some(entries))
    }

    fn key_text<'k>(&'k self, key: &'k Self::Key) -> Cow<'k, str> {
        Cow::Borrowed(&key.member.name)
    }

    fn bind_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: &Self::Key,
        fields: &Fields,
        seed: S,
    ) -> Result<S::Value, Error> {
        let is_buffered = matches!(fields, Fields::Tested(_)) || serde_private::is_buffer::<S>();
        Key { is_buffered, ..*key }.bind(seed)
    }

    fn bind<T: Deserialize<'de>>(&mut self, value: &Self::Value) -> Result<T, Error> {
        value.bind()
    }

    fn bind_seed<S: DeserializeSeed<'de>>(
        &mut self,
        value: &Self::Value,
        seed: S,
    ) -> Result<S::Value, Error> {
        value.placed(seed.deserialize(*value))
    }

    fn raw(&mut self, object: &Self::Value, keys: &[Self::Key]) -> Result<RawValue, Error> {
        let written = keys.iter().filter_map(|key| key.position());
        Ok(object.raw().with_only(written.map(|key| object.handle(key).node().start)))
    }

    fn was_passed_over(&mut self, value: &Self::Value, _: Fields) -> bool {
        let was_ignored = self.ignored.take() == std::ptr::from_ref(value.value).addr();
        // The pool counts it, if nothing else uses it.
        self.strains.set(self.strains.get().wrapping_sub(was_ignored.into()));
        was_ignored
    }

    fn blame(&self, error: Error, value: &Self::Value) -> Error {
        value.place(error, value.value.position)
    }

    fn blame_key(&self, error: Error, key: &Self::Key) -> Error {
        key.blame(error)
    }

    fn unknown_key(&mut self, _: Error) -> Result<(), Error> {
        self.add_strain();
        Ok(())
    }

    fn path_to(&self, value: &Self::Value, error: &Error) -> KeyPath {
        let handle = value.handle(value.value.position);
        error.path_within(handle.subtree(), handle.document.source())
    }

    fn checkpoint(&self) -> Self::Checkpoint {
        (self.warnings.borrow().len(), self.strains.get())
    }

    fn undo(&mut self, (warnings, strains): Self::Checkpoint) {
        self.warnings.borrow_mut().truncate(warnings);
        self.strains.set(strains);
        self.ignored.take();
    }

    fn strain(&self, (_, strains): Self::Checkpoint) -> u32 {
        self.strains.get().wrapping_sub(strains)
    }

    fn identity(&self, value: &Self::Value) -> Option<u128> {
        Some(std::ptr::from_ref(value.value).addr() as u128)
    }

    fn memo<R>(&mut self, using: impl FnOnce(&mut Memo) -> R) -> R {
        using(&mut self.memo.borrow_mut())
    }
}
