//! The errors that serde and visitors make, and a way to hear of those that serde then swallows.
//!
//! Serde's error constructors take no state, so they report to a thread-local log.

use std::{cell::RefCell, fmt, hash::BuildHasher};

use serde::de::{self, Expected, Unexpected};
use smol_str::{SmolStr, ToSmolStr, format_smolstr};
use styx_parse::internal::excerpt;

use super::{Error, Problem};

/// Bytes that are not UTF-8, so that no string takes them. There are three, so that one run can
/// make several places fail and tell which of them was met.
pub(crate) const POISON: &[u8] = b"\xff\x00styx";
pub(crate) const BLOCK: &[u8] = b"\xff\x01styx";
pub(crate) const BAD_NAME: &[u8] = b"\xff\x02styx";

thread_local! {
    static LOG: RefCell<Option<Vec<Refusal>>> = const { RefCell::new(None) };
}

/// An error that was made, whether or not it was swallowed.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub(crate) problem: Problem,
    pub(crate) found: Found,
    /// Whether what was expected came as a plain string, rather than as a visitor.
    pub(crate) is_literal: bool,
}

/// What was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Found {
    /// Text at this address, with this fingerprint. The listener turns it into one of the next two.
    Address(usize, u64),
    /// The text at this offset of the source.
    Text(usize),
    /// A copy of some text with this fingerprint.
    Copy(u64),
    Integer(i128),
    /// A float, by its bits.
    Float(u64),
    Bool(bool),
    Unit,
    Option,
    Sequence,
    Object,
    Poison,
    Block,
    BadName,
    Unknown,
}

impl Found {
    fn text(text: impl AsRef<[u8]>) -> Self {
        Found::Address(text.as_ref().as_ptr() as usize, fingerprint(text))
    }
}

/// Tells most texts apart, in constant time.
pub(crate) fn fingerprint(text: impl AsRef<[u8]>) -> u64 {
    let text = text.as_ref();
    foldhash::fast::FixedState::default().hash_one((text.len(), &text[..text.len().min(64)]))
}

impl Refusal {
    /// What the visitor said it expects.
    pub(crate) fn expected(&self) -> Option<&str> {
        match &self.problem {
            Problem::Refused { expected, .. } | Problem::WrongLength { expected, .. } => {
                Some(expected)
            }
            Problem::Mismatch(_, expected) => Some(expected),
            _ => None,
        }
    }

    /// The same, or nothing, to keep.
    pub(crate) fn words(&self) -> SmolStr {
        match &self.problem {
            Problem::Refused { expected, .. } => expected.clone(),
            _ => self.expected().unwrap_or_default().into(),
        }
    }

    /// Whether the visitor takes no value of that type, whatever the value.
    pub(crate) fn is_by_type(&self) -> bool {
        matches!(self.problem, Problem::Refused { is_right_type: false, .. })
    }

    /// The message, if the type wrote it itself.
    pub(crate) fn message(&self) -> Option<&str> {
        if let Problem::Custom(message) = &self.problem { Some(message) } else { None }
    }
}

impl PartialEq for Refusal {
    fn eq(&self, other: &Self) -> bool {
        self.found == other.found && self.problem == other.problem
    }
}

/// Makes an error, and notes it if anything is listening.
pub(crate) fn report(problem: Problem, found: Found, is_literal: bool) -> Error {
    // The log is gone only while the thread ends, when nothing listens.
    _ = LOG.try_with(|log| {
        if let Some(log) = &mut *log.borrow_mut() {
            log.push(Refusal { problem: problem.clone(), found, is_literal });
        }
    });
    Error::new(problem)
}

/// Puts the outer log back when dropped, even by a panic in the user's `Deserialize`.
pub(crate) struct Listener(Option<Vec<Refusal>>);

fn replace(log: Option<Vec<Refusal>>) -> Option<Vec<Refusal>> {
    LOG.try_with(|current| current.replace(log)).unwrap_or_default()
}

impl Listener {
    pub(crate) fn start() -> Self {
        Listener(replace(Some(Vec::new())))
    }

    /// Keeps refusals out of the outer log, and hears none itself.
    pub(crate) fn deaf() -> Self {
        Listener(replace(None))
    }

    pub(crate) fn finish(self) -> Vec<Refusal> {
        replace(None).unwrap_or_default()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        replace(self.0.take());
    }
}

fn is_literal(expected: &dyn Expected) -> bool {
    size_of_val(expected) == size_of::<&str>()
}

fn refused(unexpected: Unexpected<'_>, expected: &dyn Expected, is_right_type: bool) -> Error {
    let written = || unexpected.to_smolstr();
    let (found, words) = match unexpected {
        Unexpected::Str(text) => (Found::text(text), format_smolstr!("`{}`", excerpt(text))),
        Unexpected::NewtypeStruct | Unexpected::Bytes(POISON) => (Found::Poison, "a value".into()),
        Unexpected::Bytes(BLOCK) => (Found::Block, "a value".into()),
        Unexpected::Bytes(BAD_NAME) => (Found::BadName, "a name".into()),
        Unexpected::Bytes(bytes) => (Found::text(bytes), "byte array".into()),
        Unexpected::Unsigned(value) => (Found::Integer(value.into()), written()),
        Unexpected::Signed(value) => (Found::Integer(value.into()), written()),
        Unexpected::Float(value) => (Found::Float(value.to_bits()), written()),
        Unexpected::Bool(value) => (Found::Bool(value), written()),
        Unexpected::Unit => (Found::Unit, "unit value".into()),
        Unexpected::Option => (Found::Option, "Option value".into()),
        Unexpected::Seq => (Found::Sequence, "sequence".into()),
        Unexpected::Map => (Found::Object, "map".into()),
        _ => (Found::Unknown, written()),
    };
    let (is_literal, expected) = (is_literal(expected), expected.to_smolstr());
    report(Problem::Refused { found: words, expected, is_right_type }, found, is_literal)
}

impl de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        report(Problem::Custom(message.to_smolstr()), Found::Unknown, false)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        refused(found, expected, false)
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        refused(found, expected, true)
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        let problem = Problem::WrongLength { len, expected: expected.to_smolstr() };
        report(problem, Found::Unknown, is_literal(expected))
    }

    #[cold]
    fn unknown_variant(name: &str, variants: &'static [&'static str]) -> Self {
        let is_bad = name == String::from_utf8_lossy(BAD_NAME);
        let found = if is_bad { Found::BadName } else { Found::text(name) };
        report(Problem::UnknownVariant(name.to_owned(), variants), found, false)
    }

    #[cold]
    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Self {
        report(Problem::UnknownKey(fields), Found::text(name), false)
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        report(Problem::MissingField(field), Found::Unknown, false)
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        report(Problem::DuplicateField(field), Found::Unknown, false)
    }
}
