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
    pub(crate) is_directive: bool,
    pub(super) taken: Time,
    pub(super) used: Time,
    /// When a field or a tag took or used it by name, as a map does not.
    named: Time,
    /// When it was last named or failed to bind. This is never undone.
    tried: Time,
    /// When an `other` variant was chosen, whose payload it may be.
    pub(super) excused: Time,
}

impl<K, V> Slot<K, V> {
    #[inline]
    pub(crate) fn new(key: K, value: V, is_directive: bool) -> Self {
        let used = if is_directive { BEFORE_ALL } else { 0 };
        Slot { key, value, is_directive, taken: 0, used, named: 0, tried: 0, excused: 0 }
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

    #[inline]
    pub(super) fn name_at(&mut self, now: Time) {
        self.use_at(now);
        self.tried = now;
        if self.named == 0 {
            self.named = now;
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
    /// Why flattened options are `None` though they know the key at this position. Each is an error
    /// unless another field turns out to have that key.
    doubts: Vec<(Time, usize, Error)>,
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
        Pool { object, entries, now: BEFORE_ALL + 1, waiting: 0, choices, doubts: Vec::new() }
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
        self.doubts.retain(|(time, ..)| *time < to.time);
        for slot in &mut self.entries.slots {
            for time in [&mut slot.used, &mut slot.named, &mut slot.excused] {
                *time = if *time < to.time { *time } else { 0 };
            }
        }
    }

    fn tried(&self, since: Moment) -> Vec<usize> {
        let slots = self.entries.slots.iter().enumerate();
        slots.filter(|(_, slot)| slot.tried >= since.time).map(|(position, _)| position).collect()
    }

    /// Undoes a flattened option that has failed, so that it can be `None`.
    pub(super) fn give_up_option(&mut self, since: Moment, error: &Error) {
        self.undo(since);
        let doubts =
            self.tried(since).into_iter().map(|position| (self.now, position, error.clone()));
        self.doubts.extend(doubts);
    }

    pub(super) fn has_doubts(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// Keeps the fault of an untagged variant, for any of its keys that is left in the end.
    pub(super) fn note_failed_variant(&mut self, since: Moment, error: &Error) {
        for position in self.tried(since) {
            self.choices.reasons.entry(position).or_insert_with(|| error.clone());
        }
    }

    /// Lets later fields see the keys that have been taken.
    pub(super) fn give_back(&mut self, since: Moment) {
        let slots = self.entries.slots.iter_mut();
        slots.filter(|slot| slot.taken >= since.time).for_each(|slot| slot.taken = 0);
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
        slot.name_at(self.now);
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
        let is_complete =
            self.doubts.is_empty() && self.entries.slots.iter().all(|it| it.used != 0);
        if is_complete { Ok(()) } else { self.report_leftovers(host, are_denied) }
    }

    #[cold]
    fn report_leftovers(&mut self, host: &mut H, are_denied: bool) -> Result<(), Error> {
        let slots = &self.entries.slots;
        let mut doubts = self.doubts.iter().filter(|(_, at, _)| slots[*at].named == 0);
        if let Some((.., error)) = doubts.next().filter(|_| !are_denied || self.waiting == 0) {
            return Err(error.clone());
        }
        let is_fault = are_denied || !host.options().lenient;
        // Even a key that `other` excuses is better used by a later variant of a sibling.
        let unused = (self.leftovers().count(), slots.iter().filter(|it| it.used == 0).count());
        if is_fault && unused.1 > 0 && self.choices.reject(unused) {
            return Err(Error::new(Problem::UnknownKey(&[])));
        }
        for position in self.leftovers() {
            let reason = self.choices.reasons.get(&position).filter(|_| is_fault).cloned();
            let error = reason.unwrap_or_else(|| self.unknown_key(host, position));
            if are_denied { Err(error) } else { host.unknown_key(error) }?;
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
        let is_near = |&position: &usize| {
            let key = host.key_text(&self.entries.slots[position].key);
            styx_tree::internal::nearest(&key, [field]).is_some()
        };
        self.leftovers().take(1000).find(is_near).map_or(error, |near| self.unknown_key(host, near))
    }

    fn leftovers(&self) -> impl Iterator<Item = usize> {
        let slots = self.entries.slots.iter().enumerate();
        slots.filter(|(_, slot)| slot.used == 0 && slot.excused == 0).map(|(position, _)| position)
    }

    fn unknown_key(&self, host: &H, position: usize) -> Error {
        let key = &self.entries.slots[position].key;
        let missed = self.choices.reasons.values().filter_map(|reason| match reason.problem() {
            Problem::MissingField(field) => Some(field),
            _ => None,
        });
        let (text, mut known) = (host.key_text(key), Vec::new());
        for &name in self.entries.known.iter().copied().flatten().chain(missed) {
            // A variant that was passed over may have had this very key.
            if name != text && !known.contains(&name) {
                known.push(name);
            }
        }
        host.blame_key(Error::new(Problem::UnknownAmong(known)), key)
    }
}
