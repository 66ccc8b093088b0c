//! The entries of an object, while a tag and several types share them.
//!
//! The rules are serde's. A flattened struct or externally tagged enum *takes* its keys, so later
//! fields do not see them. A map, a tagged or untagged enum, and a struct that itself has flattened
//! fields only *use* theirs. A key that nothing has used in the end is unknown.

use super::{Host, choices::Choices, host::EntriesOf};
use crate::{
    Error,
    de::{Fields, Names},
    error::Problem,
};

/// When something happened to a slot, so that it can be undone. Zero is never.
type Time = u32;
const BEFORE_ALL: Time = 1;

#[derive(Clone, Copy)]
pub(crate) struct Slot<K, V> {
    pub(crate) key: K,
    pub(crate) value: V,
    /// The `@schema` directive, which only a field of that name sees.
    pub(super) is_directive: bool,
    pub(super) taken: Time,
    pub(super) used: Time,
}

impl<K, V> Slot<K, V> {
    #[inline]
    pub(crate) fn new(key: K, value: V, is_directive: bool) -> Self {
        Slot { key, value, is_directive, taken: 0, used: if is_directive { BEFORE_ALL } else { 0 } }
    }

    /// Whether a map would get it.
    pub(super) fn is_offered(&self) -> bool {
        self.taken == 0 && !self.is_directive
    }

    #[inline]
    pub(super) fn use_at(&mut self, now: Time) {
        if self.used == 0 {
            self.used = now;
        }
    }
}

pub(crate) struct Entries<K, V> {
    pub(crate) slots: Vec<Slot<K, V>>,
    /// The fields that have been looked for, to suggest one for an unknown key.
    pub(super) known: Vec<Names>,
}

impl<K, V> Default for Entries<K, V> {
    fn default() -> Self {
        Entries { slots: Vec::with_capacity(16), known: Vec::with_capacity(4) }
    }
}

pub(super) struct Pool<'de, H: Host<'de>> {
    pub(super) object: H::Value,
    pub(super) entries: EntriesOf<'de, H>,
    pub(super) now: Time,
    /// How many flattened fields are yet to have their turn.
    pub(super) waiting: usize,
    pub(super) choices: Choices,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    time: Time,
    waiting: usize,
}

impl<'de, H: Host<'de>> Pool<'de, H> {
    #[inline]
    pub(super) fn new(object: H::Value, entries: EntriesOf<'de, H>, choices: Choices) -> Self {
        Pool { object, entries, now: BEFORE_ALL + 1, waiting: 0, choices }
    }

    #[inline]
    pub(super) fn close(mut self, host: &mut H) -> Choices {
        self.entries.slots.clear();
        self.entries.known.clear();
        host.recycle(self.entries);
        self.choices
    }

    #[inline]
    pub(super) fn moment(&mut self) -> Moment {
        self.now = self.now.saturating_add(1);
        Moment { time: self.now, waiting: self.waiting }
    }

    pub(super) fn undo(&mut self, to: Moment) {
        self.give_back(to);
        self.waiting = to.waiting;
        self.entries.slots.iter_mut().filter(|it| it.used >= to.time).for_each(|it| it.used = 0);
    }

    /// Lets later fields see the keys that have been taken.
    pub(super) fn give_back(&mut self, since: Moment) {
        let slots = self.entries.slots.iter_mut();
        slots.filter(|slot| slot.taken >= since.time).for_each(|slot| slot.taken = 0);
    }

    pub(super) fn has_used_any(&self, since: Moment) -> bool {
        self.entries.slots.iter().any(|slot| slot.used >= since.time)
    }

    pub(super) fn has_taken_any(&self, since: Moment) -> bool {
        self.entries.slots.iter().any(|slot| slot.taken >= since.time)
    }

    /// The position of the first entry from `start` on that is one of `names` and is not taken.
    #[inline]
    pub(super) fn find(&self, host: &H, names: Names, start: usize) -> Option<usize> {
        let naming = host.options().naming;
        let is_named = |slot: &Slot<H::Key, H::Value>| {
            let key = host.key_text(&slot.key);
            names.contains(&&*key)
                || naming && Fields::Listed(names).resolve(&key, host.options()).is_some()
        };
        let rest = self.entries.slots.get(start..)?;
        rest.iter().position(|slot| slot.taken == 0 && is_named(slot)).map(|at| start + at)
    }

    #[inline]
    pub(super) fn take_at(&mut self, position: usize) -> Slot<H::Key, H::Value> {
        let slot = &mut self.entries.slots[position];
        slot.taken = self.now;
        slot.use_at(self.now);
        *slot
    }

    /// Takes the value of the key that is the one name in `name`.
    #[inline]
    pub(super) fn take(&mut self, host: &H, name: Names) -> Result<Option<H::Value>, Error> {
        self.entries.known.push(name);
        let Some(position) = self.find(host, name, 0) else { return Ok(None) };
        if host.options().naming
            && let Some(second) = self.find(host, name, position + 1)
        {
            let error = Error::new(Problem::DuplicateField(name[0]));
            return Err(host.blame_key(error, &self.entries.slots[second].key));
        }
        Ok(Some(self.take_at(position).value))
    }

    /// Reports the keys that nothing has used. If they `are_denied`, even leniency does not help.
    #[inline]
    pub(super) fn check_leftovers(&mut self, host: &mut H, are_denied: bool) -> Result<(), Error> {
        match self.leftovers().count() {
            0 => Ok(()),
            count => self.report_leftovers(host, count, are_denied),
        }
    }

    #[cold]
    fn report_leftovers(
        &mut self,
        host: &mut H,
        count: usize,
        are_denied: bool,
    ) -> Result<(), Error> {
        let is_fault = are_denied || !host.options().lenient;
        let is_refused = is_fault && self.choices.reject(count) || are_denied;
        for key in self.leftovers() {
            let error = self.unknown_key(host, key);
            if is_refused { Err(error) } else { host.unknown_key(error) }?;
        }
        Ok(())
    }

    /// A field that is missing beside a key that is nearly its name is that key's fault, as it is
    /// in a plain struct. Until every flattened field has had its turn, the key may be another's.
    #[cold]
    pub(super) fn explain(&self, host: &H, error: Error) -> Error {
        let error = host.blame(error, &self.object);
        let is_here = error.place() == Some(host.node(&self.object).into());
        let &Problem::MissingField(field) = error.problem() else { return error };
        if !is_here || self.waiting > 0 || host.options().lenient {
            return error;
        }
        let is_near =
            |key: &&H::Key| styx_tree::internal::nearest(&host.key_text(key), [field]).is_some();
        self.leftovers().take(1000).find(is_near).map_or(error, |key| self.unknown_key(host, key))
    }

    fn leftovers(&self) -> impl Iterator<Item = &H::Key> {
        self.entries.slots.iter().filter(|slot| slot.used == 0).map(|slot| &slot.key)
    }

    fn unknown_key(&self, host: &H, key: &H::Key) -> Error {
        let mut known = Vec::new();
        let text = host.key_text(key);
        for &name in self.entries.known.iter().copied().flatten() {
            // A variant that was passed over may have had this very key.
            if name != text && !known.contains(&name) {
                known.push(name);
            }
        }
        host.blame_key(Error::new(Problem::UnknownAmong(known)), key)
    }
}
