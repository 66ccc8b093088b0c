//! A file or standard input.

use std::{
    borrow::Cow,
    ffi::OsString,
    fs::File,
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
    sync::OnceLock,
};

use styx_bind::{Options, Records};
use styx_parse::internal::read_to_limit;
use styx_tree::{Diagnostic, Document, ParseOptions, Recovered};

use crate::{
    failure::{Failure, io_error},
    foreign::{Foreign, nests_as_yaml},
};

pub(crate) type Source = BufReader<Box<dyn Read>>;

/// A process has one standard input, so its name holds for every `-` of every command.
static STDIN_NAME: OnceLock<PathBuf> = OnceLock::new();

pub(crate) fn name_stdin(name: PathBuf) {
    STDIN_NAME.get_or_init(|| name);
}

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

    /// The file that it is, or that `--stdin-name` says it stands for.
    pub(crate) fn named_path(&self) -> Option<&Path> {
        self.path().or(STDIN_NAME.get().map(PathBuf::as_path))
    }

    /// The path for `--in-place`. Standard input has none, even with a name.
    pub(crate) fn path_to_replace(&self) -> Result<&Path, Failure> {
        self.path().ok_or_else(|| Failure::Usage("`--in-place` needs a file, not `-`".into()))
    }

    pub(crate) fn is_folder(&self) -> bool {
        self.path().is_some_and(Path::is_dir)
    }

    /// A path that names it, and that other paths can be relative to.
    pub(crate) fn nominal_path(&self) -> &Path {
        self.named_path().unwrap_or(Path::new("<stdin>"))
    }

    pub(crate) fn name(&self) -> Cow<'_, str> {
        self.nominal_path().to_string_lossy()
    }

    /// Gives a diagnostic this input's name.
    pub(crate) fn blame(&self, diagnostic: impl Into<Diagnostic>) -> Diagnostic {
        diagnostic.into().with_file(&self.name())
    }

    pub(crate) fn open(&self) -> Result<Source, Diagnostic> {
        let open = |path: &Path| match self.is_folder() {
            true => Err(io::Error::other("it is a folder")),
            false => File::open(path),
        };
        let reader: Box<dyn Read> = match self.path().map(open) {
            None => Box::new(io::stdin()),
            Some(Ok(file)) => Box::new(file),
            Some(Err(error)) => return Err(self.blame(io_error("cannot read the file", &error))),
        };
        Ok(BufReader::with_capacity(1 << 16, reader))
    }

    pub(crate) fn read(&self, options: ParseOptions) -> Result<Vec<u8>, Diagnostic> {
        read_to_limit(self.open()?, options).map_err(|error| self.blame(error))
    }

    pub(crate) fn parse(&self, options: ParseOptions) -> Result<Document, Diagnostic> {
        Document::from_slice(&self.read(options)?, options).map_err(|error| self.blame(error))
    }

    pub(crate) fn recover(&self, options: ParseOptions) -> Result<Recovered, Diagnostic> {
        Recovered::from_slice(&self.read(options)?, options).map_err(|error| self.blame(error))
    }

    /// Standard input can be read only once.
    pub(crate) fn refuse_second_stdin<'a>(
        inputs: impl IntoIterator<Item = &'a Input>,
    ) -> Result<(), Failure> {
        match inputs.into_iter().filter(|input| **input == Input::Stdin).count() {
            0 | 1 => Ok(()),
            _ => Err(Failure::Usage("only one of the documents can be standard input".into())),
        }
    }

    /// Like [`parse`](Self::parse), but refuses a file that is plainly in another format.
    pub(crate) fn parse_unless_foreign(
        &self,
        options: ParseOptions,
        is_forced: bool,
    ) -> Result<Document, Diagnostic> {
        let recovered = self.recover(options)?;
        let by_nesting = || nests_as_yaml(&recovered).then_some(Foreign::Yaml);
        let foreign = || {
            Foreign::by_extension(self)
                .or_else(|| Foreign::by_content(&recovered))
                .or_else(by_nesting)
        };
        match (!is_forced).then(foreign).flatten() {
            Some(format) => Err(format.refusal(self)),
            None => recovered.into_document().map_err(|error| self.blame(error)),
        }
    }
}

/// The records of a stream, each as a document.
pub(crate) struct RecordStream {
    records: Records<Source, ()>,
    input: Input,
    options: ParseOptions,
}

impl RecordStream {
    pub(crate) fn open(input: &Input, options: ParseOptions) -> Result<Self, Diagnostic> {
        let records = Records::with_options(input.open()?, Options::new().parse_options(options));
        Ok(RecordStream { records, input: input.clone(), options })
    }

    /// Gives a diagnostic about the latest record its file, and its place in the stream.
    pub(crate) fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.input.blame(self.records.in_stream(diagnostic))
    }

    /// The next line as it is, for a stream in another format.
    pub(crate) fn next_line(&mut self) -> Option<Result<&str, Diagnostic>> {
        Some(self.records.next_line()?.map_err(|error| self.input.blame(error)))
    }

    /// Whether the next record might be long in coming, as from `tail -f`.
    pub(crate) fn may_wait(&self) -> bool {
        let buffered = self.records.get_ref().buffer();
        !(buffered.starts_with(b"{") && buffered.contains(&b'\n'))
    }
}

impl Iterator for RecordStream {
    type Item = Result<Document, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.records.next_text()? {
            Ok(text) => Document::parse_with(text, self.options).map_err(|it| self.blame(it)),
            Err(error) => Err(self.input.blame(error)),
        })
    }
}
