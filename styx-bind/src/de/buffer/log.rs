//! The refusals of one rehearsal.
//!
//! Serde's error constructors take no state, so they report to a thread-local list.

use std::{
    cell::RefCell,
    hash::{BuildHasher, Hash, Hasher},
};

use serde::de::{Error as _, Unexpected};

use crate::{Error, error::Problem};

/// Bytes that are not UTF-8, so that no string takes them.
pub(super) const POISON_BYTES: &[u8] = b"\xff\x00styx";

thread_local! {
    static LOG: RefCell<Option<Vec<Event>>> = const { RefCell::new(None) };
}

/// An error that was made, whether or not it was swallowed.
#[derive(Clone, Debug)]
pub(super) struct Event {
    pub(super) problem: Problem,
    pub(super) found: Found,
}

/// What was refused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    /// Text at this address, with this fingerprint. After the run it is one of the next two.
    Address(usize, u64),
    /// The text at this offset of the source.
    Text(usize),
    /// A copy of one of several decoded texts with this fingerprint.
    Copy(u64),
    Integer(i128),
    Float,
    Bool,
    Unit,
    Sequence,
    Object,
    Poison,
    Unknown,
}

impl Found {
    pub(crate) fn text(text: impl AsRef<[u8]>) -> Self {
        Found::Address(text.as_ref().as_ptr() as usize, fingerprint(text))
    }
}

/// Tells most texts apart, in constant time.
pub(super) fn fingerprint(text: impl AsRef<[u8]>) -> u64 {
    let text = text.as_ref();
    foldhash::fast::FixedState::default().hash_one((text.len(), &text[..text.len().min(64)]))
}

/// Turns the addresses of refused texts into offsets of the source. `owned` has the fingerprint,
/// address and offset of each decoded text.
pub(super) fn resolve_addresses(
    log: &mut [Event],
    lendable: &str,
    owned: &mut [(u64, usize, u32)],
) {
    owned.sort_unstable();
    for event in log {
        let Found::Address(address, print) = event.found else { continue };
        let offset = address.wrapping_sub(lendable.as_ptr() as usize);
        let alike = &owned[owned.partition_point(|text| text.0 < print)
            ..owned.partition_point(|text| text.0 <= print)];
        event.found = match (alike, alike.binary_search_by_key(&address, |text| text.1)) {
            _ if offset < lendable.len() => Found::Text(offset),
            (_, Ok(position)) => Found::Text(alike[position].2 as usize),
            // An untagged enum inside the buffer works on a copy.
            ([only], _) => Found::Text(only.2 as usize),
            ([], _) => Found::Unknown,
            _ => Found::Copy(print),
        };
    }
}

impl From<Unexpected<'_>> for Found {
    fn from(found: Unexpected<'_>) -> Self {
        match found {
            Unexpected::Str(text) => Found::text(text),
            Unexpected::NewtypeStruct | Unexpected::Bytes(POISON_BYTES) => Found::Poison,
            Unexpected::Bytes(bytes) => Found::text(bytes),
            Unexpected::Unsigned(value) => Found::Integer(value.into()),
            Unexpected::Signed(value) => Found::Integer(value.into()),
            Unexpected::Float(_) => Found::Float,
            Unexpected::Bool(_) => Found::Bool,
            Unexpected::Unit => Found::Unit,
            Unexpected::Seq => Found::Sequence,
            Unexpected::Map => Found::Object,
            _ => Found::Unknown,
        }
    }
}

impl Event {
    /// What the visitor said it expects.
    pub(super) fn expected(&self) -> Option<&str> {
        match &self.problem {
            Problem::Refused { expected, .. } | Problem::WrongLength { expected, .. } => {
                Some(expected)
            }
            _ => None,
        }
    }

    /// Whether an untagged enum ran out of variants.
    pub(super) fn is_no_match(&self) -> bool {
        matches!(&self.problem, Problem::Custom(text) if text.starts_with("data did not match any variant"))
    }
}

/// Equal for two runs that took the same way through the type, whatever texts they refused.
pub(super) fn signature(log: &[Event]) -> u64 {
    if log.is_empty() {
        return 0;
    }
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    for event in log {
        (std::mem::discriminant(&event.problem), event.expected()).hash(&mut hasher);
        if let Problem::MissingField(field) | Problem::DuplicateField(field) = event.problem {
            field.hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// Notes an error if a rehearsal is listening.
pub(crate) fn record(problem: &Problem, found: Found) {
    // The list is gone only while the thread ends, when nothing listens.
    _ = LOG.try_with(|log| {
        if let Some(log) = &mut *log.borrow_mut() {
            log.push(Event { problem: problem.clone(), found });
        }
    });
}

/// The refusal of a poison value by a field that is bound outside the buffer.
pub(super) fn poison_refusal() -> Error {
    Error::invalid_type(Unexpected::NewtypeStruct, &"a field")
}

/// Puts the outer list back when dropped, even by a panic in the user's `Deserialize`.
pub(super) struct Scope(Option<Vec<Event>>);

fn replace(list: Option<Vec<Event>>) -> Option<Vec<Event>> {
    LOG.try_with(|log| log.replace(list)).unwrap_or_default()
}

pub(super) fn listen() -> Scope {
    Scope(replace(Some(Vec::new())))
}

pub(super) fn suspend() -> Scope {
    Scope(replace(None))
}

impl Scope {
    pub(super) fn events(self) -> Vec<Event> {
        replace(None).unwrap_or_default()
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        replace(self.0.take());
    }
}
