//! `$ref`, `$id` and anchors. A URI is only a name: nothing is ever fetched.

use std::path::{Component, Path, PathBuf};

use fluent_uri::{Uri, UriRef};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use styx_parse::internal::DiagnosticBuilder;

use super::{Address, Draft, JsonFile, Pointer, Reference, Sources, subschemas};
use crate::{
    Code, Diagnostic,
    schema::{
        Loader,
        declaration::is_remote,
        loader::{beside, unreadable},
    },
};

/// A relative `$id` can give one file a new name each time that it is reached.
const MOST_FILES: usize = 1000;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(super) fn file_uri(path: Option<&Path>) -> String {
    let path = path.and_then(|path| std::path::absolute(path).ok()).unwrap_or("schema".into());
    let names = path.components().filter(|component| *component != Component::RootDir);
    let names: Vec<_> = names
        .map(|name| utf8_percent_encode(&name.as_os_str().to_string_lossy(), RESERVED).to_string())
        .collect();
    join("file:///", &format!("./{}", names.join("/")))
}

/// `reference` as an absolute URI, which has a `#` only before a fragment that is not empty.
fn join(base: &str, reference: &str) -> String {
    let (document, fragment) = split(reference);
    let joined = || {
        Some(
            UriRef::parse(document)
                .ok()?
                .resolve_against(&Uri::parse(base).ok()?)
                .ok()?
                .normalize(),
        )
    };
    let document = match document {
        "" => base.to_owned(),
        _ => joined().map_or(document.to_owned(), Uri::into_string),
    };
    if fragment.is_empty() { document } else { format!("{document}#{fragment}") }
}

fn split(uri: &str) -> (&str, &str) {
    uri.split_once('#').unwrap_or((uri, ""))
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

impl Sources {
    pub(super) fn add(&mut self, file: JsonFile) {
        let position = self.files.len();
        self.named.insert(file.uri.clone(), (position, String::new()));
        self.index(&file.value, (position, String::new()), &file.uri, file.draft);
        self.files.push(file);
    }

    fn index(&mut self, schema: &Value, at: Pointer, base: &str, draft: Draft) {
        let text = |keyword: &str| schema.get(keyword)?.as_str();
        let old_id = || text("id").filter(|_| draft == Draft::V4 || at.1.is_empty());
        // Up to draft 7, all that stands beside a `$ref` is passed over.
        let is_heeded = draft > Draft::V7 || text("$ref").is_none() || at.1.is_empty();
        let id = text("$id").or_else(old_id).filter(|_| is_heeded).map(|id| join(base, id));
        let base = id.as_deref().map_or(base, |id| split(id).0);
        let anchors = ["$anchor", "$dynamicAnchor"].into_iter().filter_map(text);
        for uri in anchors.map(|anchor| format!("{base}#{anchor}")).chain(id.clone()) {
            self.named.entry(uri).or_insert_with(|| at.clone());
        }
        if text("pattern").is_some() || schema.get("patternProperties").is_some() {
            self.patterned.push(at.clone());
        }
        if let Some(written) = text("$ref") {
            self.by_address.insert(Address::of(&schema["$ref"]), self.references.len());
            self.references.push(Reference {
                holder: at.clone(),
                base: base.to_owned(),
                written: written.to_owned(),
                uri: join(base, written),
                failure: None,
            });
        }
        for (steps, subschema) in subschemas(schema) {
            self.index(subschema, (at.0, format!("{}{steps}", at.1)), base, draft);
        }
    }

    /// Reads the files that references name. Why one cannot be read matters only if its reference does.
    pub(super) fn read_neighbours(&mut self, loader: &Loader) -> Result<(), Diagnostic> {
        for position in 0.. {
            let Some(reference) = self.references.get(position) else { break };
            if self.has_file_of(reference) {
                continue;
            }
            let blame = |error| self.blame(&reference.keyword(), error).build();
            if self.files.len() == MOST_FILES {
                let message = format!("the schema refers to more than {MOST_FILES} files");
                let error = DiagnosticBuilder::new(Code::TooComplex, message);
                return Err(blame(error.help("give each file an absolute `$id`, or none")));
            }
            match self.neighbour(reference, loader) {
                Some(Ok(file)) => self.add(file),
                Some(Err(error)) => self.references[position].failure = Some(error),
                None => {}
            }
        }
        Ok(())
    }

    /// A relative reference is a path. A URL stands for the file of that name beside this one, if that
    /// file has it as its `$id`, or if the two files are published in one folder.
    fn neighbour(
        &self,
        reference: &Reference,
        loader: &Loader,
    ) -> Option<Result<JsonFile, Diagnostic>> {
        let JsonFile { path, draft, .. } = &self.files[reference.holder.0];
        let (path, uri, written) =
            (path.as_ref()?, split(&reference.uri).0, split(&reference.written).0);
        let read = |path: PathBuf| {
            loader.find(&path).map_err(|error| {
                self.blame(&reference.keyword(), unreadable(&path, &error)).build()
            })?;
            JsonFile::parse(loader.text(&path)?, Some(path), uri.to_owned(), Some(*draft))
        };
        if let Some(local) = uri.strip_prefix("file://").filter(|local| local.starts_with('/')) {
            return Some(read(beside(
                path,
                decoded(if is_remote(written) { local } else { written }).as_ref(),
            )));
        }
        let (folder, name) = uri.rsplit_once('/')?;
        let is_relative = !is_remote(written) && !written.starts_with('/');
        let is_sibling =
            is_relative || reference.base.rsplit_once('/').is_some_and(|it| it.0 == folder);
        let name = decoded(if is_relative { written } else { name });
        let paths = [name.clone(), name + ".json"].map(|name| beside(path, name.as_ref()));
        let file = read(paths.into_iter().find(|path| loader.find(path).is_ok())?);
        let has_id = |file: &JsonFile| {
            file.value.get("$id").and_then(Value::as_str).is_some_and(|id| join(uri, id) == uri)
        };
        (is_sibling || file.as_ref().is_ok_and(has_id)).then_some(file)
    }

    pub(in crate::schema::json) fn has_file_of(&self, reference: &Reference) -> bool {
        self.named.contains_key(split(&reference.uri).0)
    }

    /// Where the subschema or keyword with this absolute URI would be.
    pub(in crate::schema::json) fn pointer(&self, uri: &str) -> Option<Pointer> {
        let (document, fragment) = split(uri);
        let fragment = decoded(fragment);
        if !fragment.is_empty() && !fragment.starts_with('/') {
            // An anchor is named after the `$id` of its file, which may have been reached by its path.
            let id = self.value(self.named.get(document)?)?.get("$id").and_then(Value::as_str);
            let own = id.map(|id| format!("{}#{fragment}", split(&join(document, id)).0));
            return self.named.get(uri).or_else(|| self.named.get(&own?)).cloned();
        }
        let (file, pointer) = self.named.get(document)?;
        Some((*file, format!("{pointer}{fragment}")))
    }

    pub(in crate::schema::json) fn is_referred_to(&self, schema: &Value) -> bool {
        let mut targets =
            self.references.iter().filter_map(|it| self.value(&self.pointer(&it.uri)?));
        targets.any(|target| std::ptr::eq(target, schema))
    }

    /// A name for what the value of a `$ref` leads to, and that subschema.
    pub(in crate::schema::json) fn target(&self, reference: &Value) -> Option<(String, &Value)> {
        let uri = &self.references[*self.by_address.get(&Address::of(reference))?].uri;
        let target = self.value(&self.pointer(uri)?)?;
        let name = match split(uri).1.rsplit('/').next().filter(|name| !name.is_empty()) {
            Some(name) => decoded(name),
            None => target.get("title").and_then(Value::as_str).unwrap_or("Root").to_owned(),
        };
        Some((name, target))
    }
}

impl Reference {
    /// Where the `$ref` itself is.
    pub(in crate::schema::json) fn keyword(&self) -> Pointer {
        (self.holder.0, format!("{}/$ref", self.holder.1))
    }
}
