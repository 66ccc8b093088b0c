//! The error type, and the raw problems that become diagnostics once their place is known.

use std::{
    fmt,
    ops::{Deref, Range},
    sync::OnceLock,
};

use serde::de::{Expected, Unexpected};
use styx_parse::internal::{DiagnosticBuilder, Kind, Node, ScalarError};

use crate::{
    Code, Diagnostic, KeyPath,
    de::{Found, describe_unplaced, record},
};

/// Why a value could not be bound or written.
///
/// `Display` is one line that is enough to fix the file. The error dereferences to a
/// [`Diagnostic`], which has each part on its own and, with the `report` feature, draws the source.
///
/// ```
/// use std::collections::HashMap;
///
/// let error = styx_bind::from_str::<HashMap<String, u8>>("größe fünf").unwrap_err();
/// assert_eq!(error.code(), styx_bind::Code::InvalidScalar);
/// assert_eq!((error.span(), error.path().to_string()), (Some(8..13), "größe".into()));
/// assert_eq!(error.location().unwrap().column(), 7);
/// ```
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    problem: Problem,
    place: Option<Place>,
    /// The wording of a problem that is looked at before the binder has placed it.
    unplaced: OnceLock<Diagnostic>,
}

/// What went wrong. Wording waits until the error leaves the binder: serde swallows many, and
/// the best help depends on what stands at the place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Problem {
    Finished(Diagnostic),
    Worded(Box<DiagnosticBuilder>),
    /// The value is not of the kind that the target asked for.
    Mismatch(Wanted, String),
    Scalar(ScalarError),
    /// A visitor turned down what it was given.
    Refused {
        found: String,
        expected: String,
        is_right_type: bool,
    },
    WrongLength {
        len: usize,
        expected: String,
    },
    UnknownKey(&'static [&'static str]),
    UnknownVariant(String, &'static [&'static str]),
    MissingField(&'static str),
    DuplicateField(&'static str),
    /// The key means the same as this earlier one.
    SameKey(Node),
    NotAnEnum(&'static [&'static str]),
    /// Nothing in a buffered type took the key, though something would take `near`.
    UnusedKey {
        near: Option<String>,
        is_among_variants: bool,
    },
    /// No variant of an untagged enum fits, each for its reason.
    NoMatch(String, Vec<Error>),
    Custom(String),
}

/// A kind of value that a target asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Unit,
    Scalar,
    Bool,
    Sequence,
    Object,
}

/// A key or value, named in a way that both paths can know while they are still inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) start: u32,
    /// Tells a container from a first key that starts at the same byte.
    pub(crate) kind: Kind,
}

impl From<Node> for Place {
    #[inline]
    fn from(node: Node) -> Self {
        Place { start: node.start, kind: node.kind }
    }
}

impl Error {
    /// The stable code.
    pub fn code(&self) -> Code {
        (**self).code()
    }

    /// The bytes at fault, in the source as UTF-8.
    pub fn span(&self) -> Option<Range<usize>> {
        (**self).span()
    }

    /// The keys and positions that lead to the place. It is empty at the root.
    pub fn path(&self) -> &KeyPath {
        (**self).path()
    }

    /// Names the file, for every place that does not name one yet.
    #[must_use]
    pub fn with_file(self, file: &str) -> Self {
        Diagnostic::from(self).with_file(file).into()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(problem: Problem) -> Self {
        Error(Box::new(Inner { problem, place: None, unplaced: OnceLock::new() }))
    }

    /// Gives the error a place, unless something further in has already.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, node: &Node) -> Self {
        self.0.place.get_or_insert((*node).into());
        self
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.0.place
    }
}

impl Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        match self.problem() {
            Problem::Finished(diagnostic) => diagnostic,
            problem => self.0.unplaced.get_or_init(|| describe_unplaced(problem)),
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::new(Problem::Finished(diagnostic))
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        (*error).clone()
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl std::error::Error for Error {}

/// An error that serde made. A rehearsal hears of it even if serde then swallows it.
fn from_serde(problem: Problem, found: Found) -> Error {
    record(&problem, found);
    Error::new(problem)
}

fn refused(unexpected: Unexpected<'_>, expected: &dyn Expected, is_right_type: bool) -> Error {
    let found = match unexpected {
        Unexpected::Str(text) => format!("`{}`", styx_parse::internal::excerpt(text)),
        _ => unexpected.to_string(),
    };
    from_serde(
        Problem::Refused { found, expected: expected.to_string(), is_right_type },
        unexpected.into(),
    )
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        from_serde(Problem::Custom(message.to_string()), Found::Unknown)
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
        from_serde(Problem::WrongLength { len, expected: expected.to_string() }, Found::Unknown)
    }

    #[cold]
    fn unknown_variant(name: &str, variants: &'static [&'static str]) -> Self {
        from_serde(Problem::UnknownVariant(name.to_owned(), variants), Found::text(name))
    }

    #[cold]
    fn unknown_field(name: &str, fields: &'static [&'static str]) -> Self {
        from_serde(Problem::UnknownKey(fields), Found::text(name))
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        from_serde(Problem::MissingField(field), Found::Unknown)
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        from_serde(Problem::DuplicateField(field), Found::Unknown)
    }
}
