//! From schema files to the model: read each file's definitions, link the types, bind the defaults.

mod defaults;
mod expression;
mod file;
mod link;
mod outline;
mod rules;
mod scalar;

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::{Document, internal::Handle};

use super::{
    Diagnostics, Loader, MAX_ERRORS,
    check::too_many,
    model::{ANY, Model, Object, Origin, Shape, Type, TypeId},
};
use crate::{Code, Diagnostic};
use file::Scope;
pub(super) use outline::outline;

/// A schema that has been parsed.
pub(super) struct Source {
    pub(super) document: Document,
    /// The value that is the schema: the root, unless it is inline.
    pub(super) position: usize,
    pub(super) name: String,
    /// What its imports are relative to.
    pub(super) path: Option<PathBuf>,
}

impl Source {
    pub(super) fn file(document: Document, path: &Path) -> Self {
        let name = path.to_string_lossy().into_owned();
        Source { document, position: 0, name, path: Some(path.to_owned()) }
    }
}

pub(super) fn compile(loader: &Loader, source: Source) -> Result<Model, Diagnostics> {
    let mut compiler = Compiler::run(loader, source, false);
    let is_sound = compiler.errors.is_empty();
    let found = compiler.take_diagnostics();
    if is_sound { Ok(Model { warnings: found, ..compiler.model }) } else { Err(Diagnostics(found)) }
}

struct Compiler<'a> {
    loader: &'a Loader,
    /// An outline needs no root type, and reads on in imports that have syntax errors.
    is_outline: bool,
    model: Model,
    /// The names in each file.
    scopes: Vec<Scope>,
    files_by_path: HashMap<PathBuf, usize>,
    /// The file being compiled, after those that import it.
    open_files: Vec<usize>,
    /// The definition being compiled.
    definition: Option<TypeId>,
    /// Each tag that names a definition, and that definition.
    references: Vec<(Origin, TypeId)>,
    /// Each path that is imported, and the file that it names.
    imports: Vec<(Origin, PathBuf)>,
    errors: Vec<Diagnostic>,
}

impl<'a> Compiler<'a> {
    fn run(loader: &'a Loader, source: Source, is_outline: bool) -> Self {
        let mut compiler = Compiler {
            loader,
            is_outline,
            model: Model::default(),
            scopes: Vec::new(),
            files_by_path: HashMap::default(),
            open_files: Vec::new(),
            definition: None,
            references: Vec::new(),
            imports: Vec::new(),
            errors: Vec::new(),
        };
        let any_object = Object::map(None, ANY);
        for shape in [Shape::Any, Shape::Object(any_object.into()), Shape::Sequence(ANY)] {
            compiler.model.types.push(Type { shape, origin: Origin::default() });
        }
        let real_path = source.path.as_ref().and_then(|path| loader.find(path).ok());
        compiler.add_file(source, real_path);
        compiler.model.root = compiler.find_root();
        // A fault leaves `@any` in its place, so the later steps can report theirs in the same run.
        if compiler.link() {
            compiler.bind_defaults();
        }
        compiler
    }

    /// The errors and warnings, in the order of their files and places.
    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut all = std::mem::take(&mut self.errors);
        all.append(&mut self.model.warnings);
        all.sort_by_cached_key(|found| {
            let file = self.model.files.iter().position(|file| Some(&*file.name) == found.file());
            found.span().map_or((true, None, 0), |span| (false, file, span.start))
        });
        all
    }

    fn file(&self) -> usize {
        self.open_files.last().copied().unwrap_or(0)
    }

    fn origin(&self, place: Handle<'_>) -> Origin {
        Origin { file: self.file() as u32, position: place.position as u32 }
    }

    fn add(&mut self, shape: Shape, place: Handle<'_>) -> TypeId {
        self.model.types.push(Type { shape, origin: self.origin(place) });
        self.model.types.len() - 1
    }

    /// Reports a malformed part of the file being compiled, and gives the type to go on with.
    fn refuse(&mut self, place: Handle<'_>, message: &str, help: &str) -> TypeId {
        self.report(self.origin(place), |_| invalid(message, help));
        ANY
    }

    /// Errors are worded only up to the cap, since placing each scans the file.
    fn report(&mut self, origin: Origin, word: impl FnOnce(&Self) -> DiagnosticBuilder) {
        match self.errors.len() {
            ..MAX_ERRORS => self.errors.push(self.model.blame(origin, word(self))),
            MAX_ERRORS => self.errors.push(too_many(MAX_ERRORS, false)),
            _ => {}
        }
    }

    /// Reports an error in strict mode, and a warning otherwise.
    fn doubt(&mut self, origin: Origin, word: impl FnOnce(&Self) -> DiagnosticBuilder) {
        let warning = match self.model.warnings.len() {
            _ if self.loader.strict => return self.report(origin, word),
            ..MAX_ERRORS => self.model.blame(origin, word(self).warning()),
            MAX_ERRORS => too_many(MAX_ERRORS, true),
            _ => return,
        };
        self.model.warnings.push(warning);
    }
}

fn invalid(message: impl AsRef<str>, help: impl AsRef<str>) -> DiagnosticBuilder {
    DiagnosticBuilder::new(Code::InvalidSchema, message).help(help)
}

/// The key of the entry whose value is `value`.
fn key_of(value: Handle<'_>) -> Handle<'_> {
    value.at(value.position - 1)
}
