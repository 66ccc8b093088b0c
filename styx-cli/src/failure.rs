//! Why a command stops, and the exit code that says so.

use std::io;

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
    #[expect(dead_code)]
    Usage(String),
    /// Whoever reads standard output has seen enough.
    ClosedPipe,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Diagnostics(vec![diagnostic])
    }
}

/// Errors on files become diagnostics that name them, so a bare one is from standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => io_error("cannot write to standard output", &error).into(),
        }
    }
}

pub(crate) fn io_error(action: &str, error: &io::Error) -> Diagnostic {
    DiagnosticBuilder::new(Code::Io, format!("{action}: {error}")).build()
}
