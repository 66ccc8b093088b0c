//! Where schemas come from: files, text, and documents that declare them.

use std::{
    fs, io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use styx_parse::internal::{DiagnosticBuilder, read_to_limit};
use styx_tree::{Document, internal::Handle};

use super::{
    Declaration, Diagnostics, MAX_ERRORS, Schema,
    compile::{self, Source},
    declaration::directive,
};
use crate::{Code, Diagnostic, Options, ParseOptions};

/// Compiles schemas. Every fault in one is reported here, against the schema's own file.
///
/// ```
/// use styx_bind::schema::Loader;
///
/// let source = "Peer {host @string}\nRoute {via @Pear}";
/// let errors = Loader::new().root("Route").strict(true).load_str(source, None).unwrap_err();
/// assert_eq!(errors[0].help(), Some("did you mean `@Peer`?"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loader {
    pub(super) strict: bool,
    pub(super) root: Option<String>,
    pub(super) parse: ParseOptions,
}

impl Loader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an unknown type name, or an import that is not applied, an error. Otherwise it is a
    /// warning, and the type matches anything.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Names the type that documents must match, as `Name` or `namespace.Name`.
    #[must_use]
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.root = Some(name.into());
        self
    }

    /// Sets the syntax and limits for reading schemas. [`Schema::options`] has those for documents.
    #[must_use]
    pub fn parse_options(mut self, parse: ParseOptions) -> Self {
        self.parse = parse;
        self
    }

    /// Reads and compiles a file and its imports.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Schema, Diagnostics> {
        let path = path.as_ref();
        self.compile(Source::file(self.read(path)?, path))
    }

    /// Compiles text. `path` names it in diagnostics, and its imports are relative to it.
    ///
    /// With no path, the name is `<schema>` and an import is an error, so no file is ever read.
    pub fn load_str(&self, source: &str, path: Option<&Path>) -> Result<Schema, Diagnostics> {
        let name = path.map_or("<schema>".into(), Path::to_string_lossy);
        let document = Document::parse_with(source, self.parse).map_err(|e| e.with_file(&name))?;
        let path = path.map(Path::to_owned);
        self.compile(Source { document, position: 0, name: name.into_owned(), path })
    }

    /// Compiles the schema that `document`, which is the file at `path`, declares.
    ///
    /// Gives `None` if it declares none, or a [`Declaration::Reference`], whose warning the
    /// caller should show.
    ///
    /// ```
    /// use styx_bind::schema::Loader;
    ///
    /// let document = styx_tree::parse("@schema {port @u16}\nport 80")?;
    /// let schema = Loader::new().load_declared(&document, "app.styx")?.unwrap();
    /// assert!(schema.check(&document).is_empty());
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn load_declared(
        &self,
        document: &Document,
        path: impl AsRef<Path>,
    ) -> Result<Option<Schema>, Diagnostics> {
        let path = path.as_ref();
        let Some(value) = directive(document).map(Handle::of) else { return Ok(None) };
        let source = match Declaration::find(document) {
            Some(Declaration::Path(relative)) => {
                let target = beside(path, &relative);
                find_file(&target).map_err(|error| {
                    value.blame(unreadable(&target, &error)).with_file(&path.to_string_lossy())
                })?;
                Source::file(self.read(&target)?, &target)
            }
            Some(Declaration::Inline) => {
                Source { position: value.position, ..Source::file(document.clone(), path) }
            }
            _ => return Ok(None),
        };
        self.compile(source).map(Some)
    }

    pub(super) fn read(&self, path: &Path) -> Result<Document, Diagnostic> {
        fs::File::open(path)
            .map_err(Diagnostic::from)
            .and_then(|file| read_to_limit(file, self.parse))
            .and_then(|bytes| Document::from_slice(&bytes, self.parse))
            .map_err(|error| error.with_file(&path.to_string_lossy()))
    }

    fn compile(&self, source: Source) -> Result<Schema, Diagnostics> {
        let model = Arc::new(compile::compile(self, source)?);
        Ok(Schema { model, options: Options::new(), max_errors: MAX_ERRORS })
    }
}

/// The path of `relative`, which the file at `path` names.
pub(super) fn beside(path: &Path, relative: &Path) -> PathBuf {
    let joined = path.parent().unwrap_or(Path::new("")).join(relative);
    joined.components().filter(|&component| component != Component::CurDir).collect()
}

/// The real path of a file that another names. A pipe or a device could block for ever.
pub(super) fn find_file(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize()?;
    if real.is_file() { Ok(real) } else { Err(io::Error::other("it is not a regular file")) }
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> DiagnosticBuilder {
    let message = format!("cannot read the schema `{}`: {error}", path.display());
    DiagnosticBuilder::new(Code::Io, message).help("the path is relative to the file that holds it")
}
