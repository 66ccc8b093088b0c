//! Finds the settings and the schema of a document, in open buffers before the disk.

use std::{
    collections::HashMap,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use styx_bind::schema::{Declaration, Loader, Outline, Schema};
use styx_settings::{FileSettings, Settings};
use styx_tree::{Diagnostic, DiagnosticBuilder, Recovered, Value};

use super::{Document, Reads, Workspace, reads};
use crate::analysis::schemas::{directive, has_syntax_error, inline_schema, looks_like_schema};

pub(super) struct Setup {
    settings: FileSettings,
    pub(super) problems: Vec<Diagnostic>,
    pub(super) reads: Reads,
}

/// A document's schema.
#[derive(Default)]
pub(super) struct Applied {
    /// Whether none of the files that were read has changed.
    pub(super) is_current: bool,
    /// The text up to the end of the `@schema` entry, which the spans in `problems` count in.
    declaration: String,
    /// While the schema is broken, this is its last sound state, which is still of help in typing.
    schema: Option<Schema>,
    pub(super) is_sound: bool,
    pub(super) problems: Vec<Diagnostic>,
    pub(super) reads: Reads,
}

impl Workspace {
    pub(crate) fn settings<'a>(&self, document: &'a Document) -> &'a FileSettings {
        &self.setup(document).settings
    }

    /// The settings, or their first fault. While they have one, the defaults may be the opposite of
    /// what they say, so no text is linted or rewritten.
    pub(crate) fn sound_settings<'a>(
        &self,
        document: &'a Document,
    ) -> Result<&'a FileSettings, &'a Diagnostic> {
        let setup = self.setup(document);
        setup.problems.first().map_or(Ok(&setup.settings), Err)
    }

    pub(super) fn setup<'a>(&self, document: &'a Document) -> &'a Setup {
        document.setup.get_or_init(|| {
            let reads = Reads::default();
            let exists = |path: &Path| self.open_at(&reads.note(path)).is_some() || path.is_file();
            let found = Settings::find(&document.path, exists).map(|path| {
                let source = match self.open_at(&reads.note(&path)) {
                    Some(open) => open.text.source().to_string(),
                    None => reads::read_text(&path).ok_or_else(|| unreadable(&path))?,
                };
                Settings::parse(&source, &path)
            });
            let (settings, problems) = match found.unwrap_or_else(|| Ok(Settings::default())) {
                Ok(settings) => (settings, Vec::new()),
                Err(errors) => (Settings::default(), errors.to_vec()),
            };
            Setup { settings: settings.for_file(&document.path), problems, reads }
        })
    }

    /// A loader that sees the buffers, and notes each file that it looks for.
    pub(super) fn loader(&self, document: &Document, reads: &Reads) -> Loader {
        let buffers =
            self.documents.values().map(|it| (it.real_path.clone(), Arc::clone(it.text.source())));
        let (buffers, reads): (HashMap<_, _>, _) = (buffers.collect(), reads.clone());
        self.have_uses_changed.set(true);
        self.settings(document)
            .loader()
            .unsaved(move |path| Some(buffers.get(&reads.note(path))?.to_string()))
    }

    /// The schema for `tree`, which is the document's text, or nearly.
    pub(crate) fn schema(&self, document: &Document, tree: &Recovered) -> Option<Schema> {
        let (mut applied, entry) = (document.applied.borrow_mut(), directive(tree));
        let declaration = &tree.source()[..entry.map_or(0, |entry| entry.span().end)];
        if entry.is_some_and(|entry| has_syntax_error(tree, entry)) {
            (applied.is_current, applied.is_sound) = (false, false);
            applied.problems.clear();
        } else if !applied.is_current || applied.declaration != declaration {
            let reads = Reads::default();
            let (schema, problems) = match self.compile(document, tree, &reads) {
                Ok(schema) => {
                    (Ok(schema.clone()), schema.map_or(Vec::new(), |it| it.warnings().to_vec()))
                }
                Err(problems) => (Err(applied.schema.take()), problems),
            };
            let (declaration, is_sound) = (declaration.to_owned(), schema.is_ok());
            let schema = schema.unwrap_or_else(|last| last);
            *applied = Applied { is_current: true, declaration, schema, is_sound, problems, reads };
        }
        applied.schema.clone()
    }

    fn compile(
        &self,
        document: &Document,
        tree: &Recovered,
        reads: &Reads,
    ) -> Result<Option<Schema>, Vec<Diagnostic>> {
        let (settings, loader) = (self.settings(document), self.loader(document, reads));
        let text = Value::from(tree).document();
        let schema = match (Declaration::find(text), settings.schema()) {
            (Some(Declaration::Reference(warning)), _) if settings.is_strict() => {
                return Err(vec![DiagnosticBuilder::from(warning).error().build()]);
            }
            (Some(Declaration::Reference(warning)), _) => return Err(vec![warning]),
            (Some(_), _) => loader.load_declared(text, &document.path),
            _ if settings.is_settings_file() => Ok(Some(Settings::own_schema().clone())),
            (None, Some(path))
                if directive(tree).is_none() && reads.note(path) != document.real_path =>
            {
                if !path.is_file() && self.open_at(&reads.note(path)).is_none() {
                    return Err(vec![unreadable(path)]);
                }
                settings.schema_type().into_iter().fold(loader, Loader::root).load(path).map(Some)
            }
            _ => Ok(None),
        };
        Ok(schema
            .map_err(|errors| errors.to_vec())?
            .map(|schema| schema.options(settings.options())))
    }

    /// The part of `tree` that is a schema: all of it, or the value of its `@schema` entry.
    pub(crate) fn schema_part<'d>(
        &self,
        document: &Document,
        tree: &'d Recovered,
    ) -> Option<Value<'d>> {
        let is_named = document.path.to_str().is_some_and(|path| path.ends_with("schema.styx"));
        let is_schema = || {
            is_named
                || !document.users.is_empty()
                || (self.schema(document, tree).is_none() && looks_like_schema(tree))
        };
        inline_schema(tree).or_else(|| is_schema().then(|| tree.into()))
    }

    /// The names in a schema that is part of the document, or of nearly its text.
    pub(crate) fn outline_of(&self, document: &Document, schema: Value<'_>) -> Outline {
        self.loader(document, &document.analysed.imports).outline(schema, &document.path)
    }

    pub(crate) fn outline<'a>(&self, document: &'a Document) -> Option<&'a Outline> {
        let outline =
            || Some(self.outline_of(document, self.schema_part(document, self.tree(document))?));
        document.analysed.outline.get_or_init(outline).as_ref()
    }

    /// The span of each path that names a schema or an import, and that file.
    pub(crate) fn links(&self, document: &Document) -> Vec<(Range<usize>, PathBuf)> {
        let mut links = Vec::new();
        if let Some(value) = directive(self.tree(document)).map(|entry| entry.value())
            && let Some(Declaration::Path(relative)) = Declaration::find(value.document())
        {
            links.push((value.span(), document.path.with_file_name(relative)));
        }
        links.extend_from_slice(self.outline(document).map_or(&[], Outline::imports));
        links
    }
}

fn unreadable(path: &Path) -> Diagnostic {
    let error = DiagnosticBuilder::new(
        styx_tree::Code::Io,
        "there is no such file, or it cannot be read as text",
    );
    error
        .help("check the path in the settings file, and the file's permissions")
        .build()
        .with_file(&path.to_string_lossy())
}
