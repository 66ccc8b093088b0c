//! The files of a JSON Schema: their values, the places of those, and where each `$ref` leads.

mod draft;
mod references;

use std::{ops::Range, path::PathBuf, sync::OnceLock};

use foldhash::HashMap;
use serde_json::{Value, value::RawValue};
use styx_parse::internal::DiagnosticBuilder;

use crate::{Code, Diagnostic, KeyPath, Location, Segment, schema::Loader};
pub(super) use draft::Draft;

/// A value in one of the files, known by where it is in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Address(usize);

impl Address {
    pub(super) fn of(value: &Value) -> Self {
        Address(std::ptr::from_ref(value).addr())
    }
}

/// A value in one of the files, as that file's position and a JSON pointer.
type Pointer = (usize, String);

#[derive(Default)]
pub(super) struct Sources {
    /// The schema, and then the files that it refers to.
    pub(super) files: Vec<JsonFile>,
    /// The subschemas that have a URI, from their file, an `$id` or an anchor.
    named: HashMap<String, Pointer>,
    pub(super) references: Vec<Reference>,
    by_address: HashMap<Address, usize>,
    /// The subschemas that have `pattern` or `patternProperties`, outer ones first.
    pub(super) patterned: Vec<Pointer>,
    /// The file and span of every value, once one is asked for.
    places: OnceLock<HashMap<Address, (usize, Range<usize>)>>,
}

pub(super) struct JsonFile {
    /// Without one, diagnostics name no file and no other file is read.
    pub(super) path: Option<PathBuf>,
    pub(super) uri: String,
    /// Empty if the value was never text.
    pub(super) text: String,
    /// Boxed, so that its address stays.
    pub(super) value: Box<Value>,
    pub(super) draft: Draft,
}

/// A `$ref`.
pub(super) struct Reference {
    /// The subschema that has it.
    pub(super) holder: Pointer,
    /// The URI that it is relative to.
    base: String,
    pub(super) written: String,
    /// What it means, as an absolute URI.
    pub(super) uri: String,
    /// Why the file that it names could not be read, if that was tried.
    pub(super) failure: Option<Diagnostic>,
}

impl Sources {
    /// Parses a schema. With a path and a loader, the files that it refers to are read too.
    pub(super) fn parse(text: &str, file: Option<(&Loader, PathBuf)>) -> Result<Self, Diagnostic> {
        let (loader, path) = file.unzip();
        let mut sources = Sources::default();
        let uri = references::file_uri(path.as_deref());
        sources.add(JsonFile::parse(text.to_owned(), path, uri, None)?);
        loader.into_iter().try_for_each(|loader| sources.read_neighbours(loader))?;
        Ok(sources)
    }

    #[cfg(feature = "schemars")]
    pub(super) fn of(value: Value) -> Self {
        let (mut sources, uri) = (Sources::default(), references::file_uri(None));
        let (text, value) = (String::new(), Box::new(value));
        sources.add(JsonFile { path: None, uri, text, value, draft: Draft::V2020 });
        sources
    }

    pub(super) fn root(&self) -> &Value {
        &self.files[0].value
    }

    pub(super) fn value(&self, (file, pointer): &Pointer) -> Option<&Value> {
        self.files[*file].value.pointer(pointer)
    }

    /// The position of the file that holds a value, and the value's span.
    pub(super) fn place(&self, value: Address) -> Option<(usize, Range<usize>)> {
        let places = self.places.get_or_init(|| {
            let mut places = HashMap::default();
            for (position, file) in self.files.iter().enumerate() {
                let body = file.text.trim_start_matches('\u{feff}').trim();
                spans(&file.value, body, &mut |value, text| {
                    let start = text.as_ptr().addr() - file.text.as_ptr().addr();
                    places.insert(Address::of(value), (position, start..start + text.len()));
                });
            }
            places
        });
        places.get(&value).cloned()
    }

    pub(super) fn location(&self, value: Address) -> Option<Location> {
        let (file, span) = self.place(value)?;
        let JsonFile { path, text, .. } = &self.files[file];
        let location = Location::new(text, span);
        Some(
            path.iter()
                .fold(location, |location, path| location.with_file(&path.to_string_lossy())),
        )
    }

    /// Gives a diagnostic the place and path of the value at `pointer`.
    pub(super) fn blame(
        &self,
        (file, pointer): &Pointer,
        error: DiagnosticBuilder,
    ) -> DiagnosticBuilder {
        let (mut value, mut path) = (&*self.files[*file].value, KeyPath::new());
        for step in pointer.split('/').skip(1) {
            let Some(child) = value.pointer(&format!("/{step}")) else { break };
            path.push(match step.parse() {
                Ok(index) if value.is_array() => Segment::Index(index),
                _ => Segment::Key(step.replace("~1", "/").replace("~0", "~")),
            });
            value = child;
        }
        self.location(Address::of(value))
            .into_iter()
            .fold(error.path(path), DiagnosticBuilder::location)
    }
}

impl JsonFile {
    /// A file that states no draft has that of the file that refers to it, unless its keywords rule that out.
    fn parse(
        text: String,
        path: Option<PathBuf>,
        uri: String,
        draft: Option<Draft>,
    ) -> Result<Self, Diagnostic> {
        let name = |error: Diagnostic| {
            path.iter().fold(error, |it, path| it.with_file(&path.to_string_lossy()))
        };
        let value = Box::new(parse_json(&text).map_err(name)?);
        if !value.is_object() && !value.is_boolean() {
            let error = DiagnosticBuilder::new(
                Code::InvalidImport,
                "a JSON Schema is an object, and this is not",
            );
            return Err(name(error.help("check the JSON Schema").build()));
        }
        Ok(JsonFile { draft: Draft::of(&value, draft), path, uri, text, value })
    }
}

fn parse_json(json: &str) -> Result<Value, Diagnostic> {
    let body = json.strip_prefix('\u{feff}').unwrap_or(json);
    serde_json::from_str(body).map_err(|error| {
        let line_start: usize =
            body.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset = json.len() - body.len() + line_start + error.column().saturating_sub(1);
        let message = error.to_string();
        let reason = message.split(" at line ").next().unwrap_or_default();
        DiagnosticBuilder::new(Code::InvalidImport, format!("the JSON is malformed: {reason}"))
            .at(json, offset..offset + 1)
            .help("a JSON Schema must be plain JSON, with no comments or trailing commas")
            .build()
    })
}

/// Calls `note` with `value` and each value inside it, and the part of `text` that spells that one.
fn spans<'t>(value: &Value, text: &'t str, note: &mut dyn FnMut(&Value, &'t str)) {
    if !text.is_empty() {
        note(value, text);
    }
    if let Value::Object(members) = value {
        let texts: HashMap<String, &RawValue> = serde_json::from_str(text).unwrap_or_default();
        for (key, text) in texts {
            members.get(&key).into_iter().for_each(|member| spans(member, text.get(), note));
        }
    } else if let Value::Array(elements) = value {
        let texts: Vec<&RawValue> = serde_json::from_str(text).unwrap_or_default();
        elements.iter().zip(texts).for_each(|(element, text)| spans(element, text.get(), note));
    }
}

/// What may be a subschema directly inside `schema`, each with the pointer from there to it.
///
/// An unknown keyword counts, since a `$ref` may point into one, as into OpenAPI's `components`.
fn subschemas(schema: &Value) -> Vec<(String, &Value)> {
    const DATA: &[&str] = &["const", "default", "enum", "examples"];
    const MAPS: &[&str] = &[
        "properties",
        "patternProperties",
        "$defs",
        "definitions",
        "dependencies",
        "dependentSchemas",
    ];
    let step = |key: &str| format!("/{}", pointer_step(key));
    let mut found = Vec::new();
    for (keyword, value) in schema.as_object().into_iter().flatten() {
        match value {
            _ if DATA.contains(&&**keyword) => {}
            Value::Object(members) if MAPS.contains(&&**keyword) => {
                found.extend(
                    members.iter().map(|(key, member)| (step(keyword) + &step(key), member)),
                );
            }
            Value::Object(_) => found.push((step(keyword), value)),
            Value::Array(elements) => {
                let objects =
                    elements.iter().enumerate().filter(|(_, element)| element.is_object());
                found.extend(
                    objects.map(|(index, element)| (format!("{}/{index}", step(keyword)), element)),
                );
            }
            _ => {}
        }
    }
    found
}

/// `key` as one step of a JSON pointer.
pub(super) fn pointer_step(key: &str) -> String {
    key.replace('~', "~0").replace('/', "~1")
}
