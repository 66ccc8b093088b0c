//! Where schemas come from: files, text, and documents that declare them.

use std::{
    fmt, fs, io,
    panic::RefUnwindSafe,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use styx_parse::internal::{DiagnosticBuilder, read_to_limit};
use styx_tree::{Document, Recovered, Value, internal::Handle};

use super::{
    Declaration, Diagnostics, MAX_ERRORS, Outline, Schema,
    compile::{self, Source},
    declaration::directive,
    model::Model,
};
use crate::{Code, Diagnostic, Options, ParseOptions};

/// Compiles schemas. Every fault in one is reported here, against the schema's own file.
///
/// With the `json-validator` feature, a file or text that is JSON is applied as JSON Schema.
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
    unsaved: Option<Unsaved>,
}

type Lookup = dyn Fn(&Path) -> Option<String> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
struct Unsaved(Arc<Lookup>);

impl PartialEq for Unsaved {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Unsaved {}

impl fmt::Debug for Unsaved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Unsaved")
    }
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

    /// Asks `text_of` for each file before the disk, so that an editor's buffers are seen. It is asked
    /// about files that do not exist too, so it learns of all that a schema depends on.
    ///
    /// ```
    /// let loader = styx_bind::schema::Loader::new()
    ///     .unsaved(|path| path.ends_with("new.styx").then(|| "port @u16".to_owned()));
    /// assert!(loader.load("new.styx")?.check_str("port 80").is_empty());
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    #[must_use]
    pub fn unsaved(
        mut self,
        text_of: impl Fn(&Path) -> Option<String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.unsaved = Some(Unsaved(Arc::new(text_of)));
        self
    }

    /// Reads and compiles a file and its imports.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Schema, Diagnostics> {
        let path = path.as_ref();
        self.load_str(&self.text(path)?, Some(path))
    }

    /// Compiles text. `path` names it in diagnostics, and its imports are relative to it.
    ///
    /// With no path, the name is `<schema>` and an import is an error, so no file is ever read.
    pub fn load_str(&self, source: &str, path: Option<&Path>) -> Result<Schema, Diagnostics> {
        self.model(source, path).map(schema)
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
        match Declaration::find(document) {
            Some(Declaration::Path(relative)) => {
                let target = beside(path, &relative);
                self.find(&target).map_err(|error| {
                    value.blame(unreadable(&target, &error)).with_file(&path.to_string_lossy())
                })?;
                self.load(&target).map(Some)
            }
            Some(Declaration::Inline) => {
                let source =
                    Source { position: value.position, ..Source::file(document.clone(), path) };
                Ok(Some(schema(compile::compile(self, source)?)))
            }
            _ => Ok(None),
        }
    }

    /// Finds the names in `schema`, which is the file at `path` or the value of its `@schema` key. It may
    /// have any errors, and may be part of a [`Recovered`] tree.
    pub fn outline<'d>(&self, schema: impl Into<Value<'d>>, path: impl AsRef<Path>) -> Outline {
        let Handle { document, position } = Handle::of(schema.into());
        compile::outline(self, Source { position, ..Source::file(document.clone(), path.as_ref()) })
    }

    fn unsaved_text(&self, path: &Path) -> Option<String> {
        self.unsaved.as_ref().and_then(|unsaved| unsaved.0(path))
    }

    /// The real path of a file that another names. A pipe or a device could block for ever.
    pub(super) fn find(&self, path: &Path) -> io::Result<PathBuf> {
        match path.canonicalize() {
            Ok(real) if real.is_file() => Ok(real),
            _ if self.unsaved_text(path).is_some() => {
                let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
                Ok(folder
                    .zip(path.file_name())
                    .map_or(path.to_owned(), |(folder, name)| folder.join(name)))
            }
            found => found.and(Err(io::Error::other("it is not a regular file"))),
        }
    }

    pub(super) fn text(&self, path: &Path) -> Result<String, Diagnostic> {
        let read =
            || Ok(styx_parse::decode(&read_to_limit(fs::File::open(path)?, self.parse)?)?.0.into());
        let text = self.unsaved_text(path).map_or_else(read, Ok);
        text.map_err(|error: Diagnostic| error.with_file(&path.to_string_lossy()))
    }

    pub(super) fn recover(&self, path: &Path) -> Result<Recovered, Diagnostic> {
        Ok(Recovered::parse_with(self.text(path)?, self.parse))
    }

    pub(super) fn model(&self, source: &str, path: Option<&Path>) -> Result<Model, Diagnostics> {
        let name = path.map_or("<schema>".into(), Path::to_string_lossy);
        let document = Document::parse_with(source, self.parse).map_err(|e| e.with_file(&name));
        if is_json(source, path, document.is_ok()) {
            #[cfg(feature = "json-validator")]
            return super::json::applied::compile(self, source, path);
            #[cfg(not(feature = "json-validator"))]
            if let Err(error) = document {
                let help = "for a JSON Schema, build `styx-bind` with its `json-validator` feature";
                return Err(DiagnosticBuilder::from(error).help(help).build().into());
            }
        }
        let (document, path) = (document?, path.map(Path::to_owned));
        compile::compile(self, Source { document, position: 0, name: name.into_owned(), path })
    }
}

fn schema(model: Model) -> Schema {
    Schema { model: Arc::new(model), options: Options::new(), max_errors: MAX_ERRORS }
}

/// Whether a schema is JSON Schema. Two of three must say so: its name, its start, and that it is no Styx.
fn is_json(source: &str, path: Option<&Path>, is_styx: bool) -> bool {
    let is_named = path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("json"));
    let body = source.trim_start_matches('\u{feff}').trim();
    let inside = body.strip_prefix('{').map(str::trim_start);
    let after_key = || Some(inside?.strip_prefix('"')?.split_once('"')?.1.trim_start());
    let starts_so = matches!(body, "true" | "false")
        || inside == Some("}")
        || after_key().is_some_and(|rest| rest.starts_with(':'));
    [is_named, starts_so, !is_styx].into_iter().filter(|&sign| sign).count() >= 2
}

/// The path of `relative`, which the file at `path` names.
pub(super) fn beside(path: &Path, relative: &Path) -> PathBuf {
    let joined = path.parent().unwrap_or(Path::new("")).join(relative);
    joined.components().filter(|&component| component != Component::CurDir).collect()
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> DiagnosticBuilder {
    let message = format!("cannot read the schema `{}`: {error}", path.display());
    DiagnosticBuilder::new(Code::Io, message).help("the path is relative to the file that holds it")
}
