//! Why a command stops, and the exit code that says so.

use std::io;

use styx_bind::schema::Diagnostics;
use styx_parse::{Code, Diagnostic, internal::DiagnosticBuilder};

/// An exit code. A run ends with the highest that it met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    /// A document or schema is at fault.
    Fault = 1,
    /// The command line is wrong, or a file cannot be read or written.
    Trouble = 2,
}

impl Status {
    pub(crate) fn of(diagnostic: &Diagnostic) -> Self {
        match diagnostic.code() {
            _ if diagnostic.is_warning() => Status::Success,
            Code::Io | Code::InvalidPath => Status::Trouble,
            _ => Status::Fault,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Failure {
    Diagnostics(Vec<Diagnostic>),
    /// The arguments make no sense together.
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Diagnostics(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Failure::Diagnostics(diagnostics)
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Failure::Diagnostics(diagnostics.into_iter().collect())
    }
}

/// Errors on files become diagnostics that name them, so a bare one is from standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

pub(crate) fn io_error(action: &str, error: &io::Error) -> Diagnostic {
    DiagnosticBuilder::new(Code::Io, format!("{action}: {error}")).build()
}
