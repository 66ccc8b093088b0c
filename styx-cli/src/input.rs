//! A file or standard input.

use std::{
    borrow::Cow,
    ffi::OsString,
    fs::File,
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
};

use styx_parse::internal::read_to_limit;
use styx_tree::{Diagnostic, Document, ParseOptions};

use crate::failure::io_error;

/// What a `FILE` argument names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

impl From<OsString> for Input {
    fn from(argument: OsString) -> Self {
        if argument == "-" { Input::Stdin } else { Input::File(argument.into()) }
    }
}

impl Input {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Input::Stdin => None,
            Input::File(path) => Some(path),
        }
    }

    pub(crate) fn name(&self) -> Cow<'_, str> {
        self.path().map_or("<stdin>".into(), Path::to_string_lossy)
    }

    /// Gives a diagnostic this input's name.
    pub(crate) fn blame(&self, diagnostic: impl Into<Diagnostic>) -> Diagnostic {
        diagnostic.into().with_file(&self.name())
    }

    pub(crate) fn open(&self) -> Result<Box<dyn BufRead>, Diagnostic> {
        match self.path().map(File::open) {
            None => Ok(Box::new(io::stdin().lock())),
            Some(Ok(file)) => Ok(Box::new(BufReader::with_capacity(1 << 16, file))),
            Some(Err(error)) => Err(self.blame(io_error("cannot read the file", &error))),
        }
    }

    pub(crate) fn read(&self, options: ParseOptions) -> Result<Vec<u8>, Diagnostic> {
        read_to_limit(self.open()?, options).map_err(|error| self.blame(error))
    }

    pub(crate) fn parse(&self, options: ParseOptions) -> Result<Document, Diagnostic> {
        Document::from_slice(&self.read(options)?, options).map_err(|error| self.blame(error))
    }
}
