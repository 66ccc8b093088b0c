//! One file: its notation, its imports, its definitions, and which of them is the root.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use foldhash::{HashMap, HashSet};
use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{
    Entry, Form, Value,
    internal::{Handle, list_names, nearest},
};

use super::{Compiler, Source, invalid, key_of};
use crate::{
    Code,
    schema::{
        builtin::{YIELDING, builtin_names},
        declaration::is_remote,
        loader::{beside, unreadable},
        model::{ANY, File, Names, Origin, Shape, TypeId, Wrapper},
    },
};

const DEEPEST_IMPORT: usize = 64;

/// The names that a file can use.
#[derive(Default)]
pub(super) struct Scope {
    /// Every key that could be a type. In the compact notation, some turn out to be fields.
    definitions: Names<TypeId>,
    /// The file behind each namespace, unless it could not be read.
    imports: HashMap<String, Option<usize>>,
    /// The definitions that something refers to, and those that another definition does.
    used: HashSet<TypeId>,
    used_by_others: HashSet<TypeId>,
    /// The value that is the schema.
    position: usize,
    /// The type under the published notation's unit key, or of an inline type expression.
    root: Option<TypeId>,
    /// The compact notation's root entries: the position of each value, and its type.
    entries: Vec<(usize, TypeId)>,
    is_published: bool,
}

/// The parts of a file, in either notation.
#[derive(Default)]
struct Parts<'d> {
    meta: Option<Value<'d>>,
    imports: Option<Value<'d>>,
    entries: Vec<Entry<'d>>,
}

pub(super) enum Lookup {
    Found(TypeId),
    /// Its import was reported already.
    Unavailable,
    Unknown,
}

fn is_published(schema: styx_tree::Object<'_>) -> bool {
    let is_part = |entry: Entry<'_>| match entry.key().is_scalar() {
        true => matches!(&*entry.key().text(), "meta" | "imports" | "schema"),
        false => entry.key().source() == "@schema",
    };
    let has_id = || schema.get("meta")?.get("id")?.as_scalar();
    let types = || schema.get("schema")?.as_object();
    let has_root = || types()?.iter().find(|entry| entry.key().form() == Form::Unit);
    schema.iter().all(is_part) && (has_id().is_some() || has_root().is_some())
}

/// The entries of an object that is not written as a tag.
pub(super) fn plain_object(value: Value<'_>) -> Option<styx_tree::Object<'_>> {
    value.as_object().filter(|object| object.form() != Form::Tag)
}

impl Compiler<'_> {
    pub(super) fn add_file(&mut self, source: Source, real_path: Option<PathBuf>) -> usize {
        let Source { document, position, name, path } = source;
        let (document, file) = (Arc::new(document), self.scopes.len());
        self.model.files.push(File { name, document: Arc::clone(&document) });
        self.scopes.push(Scope { position, ..Scope::default() });
        self.files_by_path.extend(real_path.map(|path| (path, file)));
        self.open_files.push(file);
        let schema = Handle { document: &document, position }.value();
        if let Some(schema) = plain_object(schema) {
            let parts = self.split(schema);
            if let Some(meta) = parts.meta.filter(|&meta| self.part(meta).is_some() && file == 0) {
                self.model.meta = Some(self.origin(Handle::of(meta)));
            }
            for import in parts.imports.and_then(|imports| self.part(imports)).into_iter().flatten()
            {
                let imported = self.import(import.value(), path.as_deref());
                self.scopes[file].imports.insert(import.key().text().into_owned(), imported);
            }
            self.define(&parts.entries);
        } else {
            self.scopes[file].root = Some(self.expression(schema));
        }
        self.open_files.pop();
        file
    }

    fn split<'d>(&mut self, schema: styx_tree::Object<'d>) -> Parts<'d> {
        let (mut parts, file, is_published) = (Parts::default(), self.file(), is_published(schema));
        self.scopes[file].is_published = is_published;
        for entry in schema {
            match (&*entry.key().text(), entry.key().is_scalar(), is_published) {
                ("@schema", false, _) => {}
                ("@meta", false, _) | ("meta", _, true) => parts.meta = Some(entry.value()),
                ("@import", false, _) | ("imports", _, true) => parts.imports = Some(entry.value()),
                (_, _, true) => {
                    parts.entries.extend(self.part(entry.value()).into_iter().flatten())
                }
                _ => parts.entries.push(entry),
            }
        }
        parts
    }

    fn part<'d>(&mut self, value: Value<'d>) -> Option<styx_tree::Object<'d>> {
        let object = plain_object(value);
        if object.is_none() {
            let place = Handle::of(value);
            let key = key_of(place).node().text(value.document().source());
            self.refuse(place, &format!("`{key}` must hold an object"), "write entries in braces");
        }
        object
    }

    fn import(&mut self, value: Value<'_>, importer: Option<&Path>) -> Option<usize> {
        let (place, origin) = (Handle::of(value), self.origin(Handle::of(value)));
        let Some(text) = value.as_scalar().map(|scalar| scalar.text()) else {
            self.refuse(place, "an import must be a path", "write it like `net ./net.styx`");
            return None;
        };
        if is_remote(&text) {
            let message = format!("the import `{}` was not applied", excerpt(&text));
            let help = "nothing is fetched: save it as a file and give its path";
            self.doubt(origin, |_| {
                DiagnosticBuilder::new(Code::SchemaNotApplied, message).help(help)
            });
            return None;
        }
        let Some(path) = importer.map(|importer| beside(importer, Path::new(&*text))) else {
            self.refuse(place, "a schema with no path cannot import", "load it with its path");
            return None;
        };
        self.imports.push((origin, path.clone()));
        let real_path = self
            .loader
            .find(&path)
            .map_err(|error| self.report(origin, |_| unreadable(&path, &error)))
            .ok()?;
        let error = match self.files_by_path.get(&real_path) {
            Some(file) if !self.open_files.contains(file) => return Some(*file),
            Some(_) => {
                let message = format!("`{}` imports itself through this import", path.display());
                DiagnosticBuilder::new(Code::SchemaCycle, message)
                    .help("move the types that both need into a third file")
            }
            None if self.open_files.len() > DEEPEST_IMPORT => {
                let message = format!("imports nest deeper than the limit of {DEEPEST_IMPORT}");
                DiagnosticBuilder::new(Code::TooDeep, message).help("import the files directly")
            }
            None => {
                let text = self.loader.recover(&path).map_err(|e| self.errors.push(e)).ok()?;
                if let Some(error) = text.errors().first() {
                    self.errors.push(error.clone().with_file(&path.to_string_lossy()));
                    if !self.is_outline {
                        return None;
                    }
                }
                let document = Value::from(&text).document().clone();
                return Some(self.add_file(Source::file(document, &path), Some(real_path)));
            }
        };
        self.report(origin, |_| error);
        None
    }

    /// Names every entry first, so that each can refer to any other.
    fn define(&mut self, entries: &[Entry<'_>]) {
        let file = self.file();
        let is_published = self.scopes[file].is_published;
        let mut names = Vec::new();
        for entry in entries {
            let (key, name) = (key_of(Handle::of(entry.value())), Arc::from(entry.key().text()));
            let is_free =
                YIELDING.contains(&&*name) || !builtin_names().any(|known| known == &*name);
            let is_type = entry.key().is_scalar() && is_free;
            let named = Shape::Wrapper(Wrapper::Named(Arc::clone(&name)), ANY);
            names.push(is_type.then(|| self.add(named, key)));
            if let Some(&Some(named)) = names.last() {
                self.scopes[file].definitions.insert(name, named);
            } else if is_published && entry.key().form() != Form::Unit {
                let message = format!("`{}` cannot be the name of a type", excerpt(&name));
                self.refuse(key, &message, "choose a name that is not built in, and has no `@`");
            }
        }
        for (entry, named) in entries.iter().zip(names) {
            self.definition = named;
            let is_field = !is_published && entry.key().form() != Form::Unit;
            let ty = self.expression_in(entry.value(), is_field);
            if let Some(Shape::Wrapper(_, inner)) = named.map(|id| &mut self.model.types[id].shape)
            {
                *inner = ty;
            }
            if !is_published {
                self.scopes[file].entries.push((Handle::of(entry.value()).position, ty));
            } else if entry.key().form() == Form::Unit {
                self.scopes[file].root = Some(ty);
            }
        }
        self.definition = None;
    }

    /// Whether the tag at `place` means the file's own definition, not the built-in type of that name.
    /// A definition takes no list of arguments, and `number @number` is not defined as itself.
    pub(super) fn is_shadowed(&self, name: &str, payload: Value<'_>, place: Handle<'_>) -> bool {
        let definition = self.scopes[self.file()].definitions.get(name);
        let is_elsewhere =
            |&ty: &TypeId| self.model.types[ty].origin.position as usize + 1 != place.position;
        payload.as_sequence().is_none() && definition.is_some_and(is_elsewhere)
    }

    /// Finds `Name` or `namespace.Name`, and notes that it is used.
    pub(super) fn look_up(&mut self, name: &str) -> Lookup {
        let (file, name) = self.follow_namespaces(name);
        let Some(scope) = file.map(|file| &mut self.scopes[file]) else {
            return Lookup::Unavailable;
        };
        let Some(&ty) = scope.definitions.get(name) else { return Lookup::Unknown };
        if self.definition != Some(ty) {
            scope.used_by_others.insert(ty);
        }
        scope.used.insert(ty);
        Lookup::Found(ty)
    }

    pub(super) fn is_used(&self, definition: TypeId) -> bool {
        self.scopes[self.model.types[definition].origin.file as usize].used.contains(&definition)
    }

    fn follow_namespaces<'n>(&self, mut name: &'n str) -> (Option<usize>, &'n str) {
        let mut file = Some(self.file());
        while let Some(importer) = file
            && let Some((namespace, rest)) = name.split_once('.')
            && let Some(&imported) = self.scopes[importer].imports.get(namespace)
        {
            (file, name) = (imported, rest);
        }
        (file, name)
    }

    /// The definitions of a file and then those of its imports, each by the name that it has there.
    pub(super) fn visible_definitions(&self, file: usize) -> Vec<(String, TypeId)> {
        let scope = &self.scopes[file];
        let mut visible: Vec<_> =
            scope.definitions.iter().map(|(name, &ty)| (name.to_string(), ty)).collect();
        let mut imports: Vec<_> = scope.imports.iter().collect();
        imports.sort();
        for (namespace, file) in imports.into_iter().take(100) {
            let imported = file.iter().flat_map(|&file| &self.scopes[file].definitions);
            visible.extend(imported.map(|(name, &ty)| (format!("{namespace}.{name}"), ty)));
        }
        visible
    }

    /// `start` is where the name is written, if it is.
    pub(super) fn unknown_type(&self, name: &str, start: Option<usize>) -> DiagnosticBuilder {
        let (file, last) = self.follow_namespaces(name);
        let prefix = &name[..name.len() - last.len()];
        let file = file.unwrap_or(0);
        let mut names: Vec<_> =
            self.visible_definitions(file).into_iter().map(|(name, _)| name).collect();
        let own = self.scopes[file].definitions.len();
        names.splice(own..own, builtin_names().filter(|_| prefix.is_empty()).map(str::to_owned));
        let names = || names.iter().map(String::as_str);
        let imported = || names().find(|name| name.rsplit('.').next() == Some(last));
        let error =
            DiagnosticBuilder::new(Code::UnknownType, format!("unknown type `@{}`", excerpt(name)));
        let Some(near) =
            imported().or_else(|| nearest(last, names())).map(|it| format!("{prefix}{it}"))
        else {
            return error.help("define it, import it, or write `@any`");
        };
        let fix = |start| {
            crate::Fix::new(format!("change it to `@{near}`"))
                .replace(start..start + name.len(), &near)
        };
        start
            .map(fix)
            .into_iter()
            .fold(error.help(format!("did you mean `@{near}`?")), DiagnosticBuilder::fix)
    }

    /// The type that documents must match.
    pub(super) fn find_root(&mut self) -> TypeId {
        let origin = Origin { file: 0, position: self.scopes[0].position as u32 };
        if let Some(name) = self.loader.root.as_ref().filter(|_| !self.is_outline) {
            let name = name.strip_prefix('@').unwrap_or(name);
            if let Lookup::Found(ty) = self.look_up(name) {
                return ty;
            }
            let error = self.unknown_type(name, None).note("it was named as the root type");
            self.errors.push(error.build().with_file(&self.model.files[0].name));
            return ANY;
        }
        if let Some(root) = self.scopes[0].root {
            return root;
        }
        let document = Arc::clone(&self.model.files[0].document);
        let schema = Handle { document: &document, position: self.scopes[0].position };
        let scope = &self.scopes[0];
        let entries = scope.entries.iter().map(|&(position, ty)| (schema.at(position), ty));
        let fields: Vec<_> = entries.filter(|&(value, ty)| !self.is_type(0, value, ty)).collect();
        if !fields.is_empty() || (scope.definitions.is_empty() && !scope.is_published) {
            return self.object_of(fields, schema);
        }
        let unused =
            || scope.definitions.iter().filter(|(_, ty)| !scope.used_by_others.contains(ty));
        let message = match unused().count() {
            1 => return unused().next().map_or(ANY, |(_, &ty)| ty),
            0 if scope.definitions.is_empty() => "the schema has no types".to_owned(),
            0 => "the schema has no root type, since each type is used by another".to_owned(),
            _ => {
                format!("any of {} could be the root type", list_names(unused().map(|(n, _)| &**n)))
            }
        };
        let help = match scope.is_published {
            true => "name the root type, or give it under the key `@` in `schema`",
            false => "name the root type, or write the document's fields at the top level",
        };
        // A cycle explains why there is no root, and is the fault to mend first.
        if !self.is_outline && self.errors.is_empty() && self.sort_types().is_some() {
            self.report(origin, |_| invalid(message, help));
        }
        ANY
    }

    /// Whether a root entry defines a type, rather than a field.
    pub(super) fn is_type(&self, file: usize, value: Handle<'_>, ty: TypeId) -> bool {
        let (key, scope) = (key_of(value).node(), &self.scopes[file]);
        let name = key.text(value.document.source());
        let holds_structure = match self.model[ty] {
            Shape::Object(_) => !value.value().source().starts_with("@map"),
            Shape::Enum(_) => true,
            _ => false,
        };
        let is_used = scope.definitions.get(&*name).is_some_and(|&named| self.is_used(named));
        key.kind.is_scalar()
            && (is_used
                || scope.is_published
                || (holds_structure
                    && name.starts_with(char::is_uppercase)
                    && !name.ends_with('?')))
    }
}
