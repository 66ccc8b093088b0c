//! The error type, and how a raw problem becomes a diagnostic.
//!
//! Errors are worded last. Serde makes and swallows many, and the best help depends on what stands
//! at the place, so an error starts as a bare `Problem` and the start of a node. When it leaves,
//! `locate` finds its span and path on a tape and `wording` puts it into words. Both binding paths
//! and schemas share that step, which is why nothing here depends on any of them.
//!
//! `fixes` has the edits that go with the words. `refusal` has the constructors that serde calls,
//! which also report to whoever listens.

mod fixes;
mod locate;
mod problem;
pub(crate) mod refusal;
pub(crate) mod wording;

use std::{
    fmt,
    ops::{Deref, Range},
    sync::OnceLock,
};

use styx_parse::internal::{DiagnosticBuilder, Node};

use crate::{Code, Diagnostic, KeyPath};
pub(crate) use locate::{Locator, Spot, position_of};
pub(crate) use problem::{Place, Problem, Wanted};

/// How many errors one check reports, unless a schema is told otherwise.
pub(crate) const MAX_ERRORS: usize = 100;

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

    /// An error whose words are already chosen.
    #[cold]
    pub(crate) fn worded(code: Code, message: impl Into<String>, help: &str) -> Self {
        Error::new(Problem::Worded(DiagnosticBuilder::new(code, message.into()).help(help).into()))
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

    /// The way from the first node of `subtree` to its place. It is empty if that is elsewhere.
    #[cfg(feature = "derive")]
    pub(crate) fn path_within(&self, subtree: &[Node], source: &str) -> KeyPath {
        let position = subtree.iter().position(|&node| self.place() == Some(node.into()));
        styx_parse::internal::path_to(subtree, source, position.unwrap_or(0))
    }
}

impl Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        match self.problem() {
            Problem::Finished(diagnostic) => diagnostic,
            problem => self.0.unplaced.get_or_init(|| wording::describe_unplaced(problem)),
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
