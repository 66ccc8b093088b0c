//! Finds and reads a settings file.

use std::{
    path::{Component, Path, PathBuf},
    sync::{Arc, LazyLock},
};

use styx_bind::{
    Options,
    schema::{Diagnostics, Schema, Typed},
};
use styx_tree::{Diagnostic, LineIndex, Location, ParseOptions, Syntax};

use crate::{
    FILE_NAME, FileSettings, SCHEMA, globs::Globs, indentation::Indentation, levels::Levels, paths,
};

/// One settings file. Clones share it, and the default is that of an empty file.
#[derive(Clone, Debug, Default)]
pub struct Settings(pub(crate) Arc<Content>);

#[derive(Debug, Default)]
pub(crate) struct Content {
    /// Absolute. The default settings have none.
    path: Option<PathBuf>,
    exclude: Globs,
    schemas: Vec<Arc<SchemaRule>>,
    pub(crate) levels: Levels,
    pub(crate) parse: ParseOptions,
    pub(crate) binding: Options,
    pub(crate) is_strict: bool,
    pub(crate) indentation: Option<Indentation>,
    pub(crate) width: Option<usize>,
    pub(crate) is_compact: bool,
    pub(crate) uses_editorconfig: bool,
}

#[derive(Debug)]
pub(crate) struct SchemaRule {
    files: Globs,
    pub(crate) schema: PathBuf,
    absolute_schema: PathBuf,
    pub(crate) root: Option<String>,
    pub(crate) location: Location,
}

impl Settings {
    /// The absolute path of the nearest settings file, in the document's folder or above it.
    ///
    /// ```
    /// use std::path::{Path, absolute};
    ///
    /// let file = absolute("app/.styx-config.styx")?;
    /// let found = styx_settings::Settings::find(Path::new("app/a/b.styx"), |path| path == file);
    /// assert_eq!(found, Some(file));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn find(document: &Path, exists: impl Fn(&Path) -> bool) -> Option<PathBuf> {
        let document = paths::absolute(document);
        document.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|path| exists(path))
    }

    /// Reads the text of the settings file at `path`, whose folder its globs and paths start from.
    ///
    /// The errors are the first syntax error, or else all that [`SCHEMA`] finds, or else the first
    /// bad glob.
    ///
    /// ```
    /// let errors = styx_settings::Settings::parse("exlude (a)", "s.styx".as_ref()).unwrap_err();
    /// assert_eq!(errors[0].help(), Some("did you mean `exclude`?"));
    /// ```
    pub fn parse(source: &str, path: &Path) -> Result<Settings, Diagnostics> {
        let content = Self::own_schema()
            .bind_str(source)
            .and_then(|bound| Ok(Content::read(bound.value(), source, path)?))
            .map_err(|errors| errors.with_file(&path.to_string_lossy()))?;
        Ok(Settings(Arc::new(content)))
    }

    /// [`SCHEMA`], compiled.
    pub fn own_schema() -> &'static Schema {
        static COMPILED: LazyLock<Schema> =
            LazyLock::new(|| SCHEMA.parse().expect("the schema of the settings is tested"));
        &COMPILED
    }

    /// What holds for one document. No glob matches a file outside the settings file's folder.
    ///
    /// No schema is given to a settings file, or to a file that the settings name as a schema.
    pub fn for_file(&self, document: &Path) -> FileSettings {
        let (content, path) = (&self.0, paths::absolute(document));
        let is_settings_file =
            path.file_name() == Some(FILE_NAME.as_ref()) || content.path.as_ref() == Some(&path);
        let is_schema = content.schemas.iter().any(|rule| rule.absolute_schema == path);
        let relative = self.relative(&path);
        let rule = relative
            .as_ref()
            .filter(|_| !is_settings_file && !is_schema)
            .and_then(|file| content.schemas.iter().find(|rule| rule.files.selects(file)).cloned());
        let is_excluded = relative.is_some_and(|file| content.exclude.excludes(&file, false));
        FileSettings { settings: self.clone(), path, rule, is_excluded, is_settings_file }
    }

    /// Whether all that is in a folder is excluded, so that a search need not enter it.
    pub fn excludes_folder(&self, folder: &Path) -> bool {
        self.relative(&paths::absolute(folder)).is_some_and(|it| self.0.exclude.excludes(&it, true))
    }

    fn relative(&self, path: &Path) -> Option<PathBuf> {
        paths::below(self.0.path.as_ref()?.parent()?, path).filter(|way| !way.has_root())
    }
}

impl Content {
    fn read(root: &Typed, source: &str, path: &Path) -> Result<Self, Diagnostic> {
        let get = |section, key| root.get(section)?.get(key);
        let is_on = |section, key| get(section, key).and_then(Typed::as_bool) == Some(true);
        let syntax = match root.get("syntax").and_then(Typed::text) {
            Some("published") => Syntax::Published,
            _ => Syntax::Unified,
        };
        let lines = LineIndex::new(source);
        let rule = |rule| SchemaRule::read(rule, source, &lines, path).map(Arc::new);
        Ok(Content {
            path: Some(paths::absolute(path)),
            exclude: Globs::read(root.get("exclude"), source)?,
            schemas: elements(root.get("schemas")).iter().map(rule).collect::<Result<_, _>>()?,
            levels: Levels::read(root.get("lints")),
            parse: ParseOptions::new().syntax(syntax),
            binding: Options::new()
                .lenient(is_on("binding", "lenient"))
                .loose(is_on("binding", "loose"))
                .naming(is_on("binding", "naming")),
            is_strict: is_on("binding", "strict"),
            indentation: get("format", "indent").and_then(Indentation::read),
            width: get("format", "width").and_then(|it| it.as_u64()?.try_into().ok()),
            is_compact: is_on("format", "compact"),
            uses_editorconfig: is_on("format", "editorconfig"),
        })
    }
}

impl SchemaRule {
    fn read(
        rule: &Typed,
        source: &str,
        lines: &LineIndex,
        path: &Path,
    ) -> Result<Self, Diagnostic> {
        let text = |key| rule.get(key).and_then(Typed::text);
        let joined = path.with_file_name(text("schema").unwrap_or_default());
        let schema: PathBuf = joined.components().filter(|&it| it != Component::CurDir).collect();
        Ok(SchemaRule {
            files: Globs::read(rule.get("files"), source)?,
            absolute_schema: paths::absolute(&schema),
            schema,
            root: text("type").map(str::to_owned),
            location: lines.location(rule.get("schema").and_then(Typed::span).unwrap_or_default()),
        })
    }
}

/// The elements of a sequence that may be absent.
pub(crate) fn elements(sequence: Option<&Typed>) -> &[Typed] {
    sequence.and_then(Typed::as_sequence).unwrap_or_default()
}
