//! Writes the model as JSON Schema 2020-12.

mod object;
mod scalar;

use foldhash::{HashMap, HashSet};
use serde_json::{Map, Value, json};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::internal::Handle;

use super::Conversion;
use crate::{
    Code,
    schema::{
        Diagnostics, MAX_ERRORS, Typed,
        check::too_many,
        model::{Model, Origin, Rule, Shape, TypeId, Wrapper},
        typed::{Content, spread},
    },
};

type Keywords = Map<String, Value>;

pub(super) fn export(model: &Model) -> Conversion {
    let mut exporter = Exporter {
        model,
        docs: doc_comments(model),
        names: HashMap::default(),
        taken: HashSet::default(),
        pending: Vec::new(),
        definitions: Map::new(),
        losses: Vec::new(),
    };
    let mut root = keywords(json!({"$schema": "https://json-schema.org/draft/2020-12/schema"}));
    for (key, keyword) in [("id", "title"), ("description", "description")] {
        let value = model.meta.and_then(|meta| model.handle(meta).value().get(key)?.as_scalar());
        root.extend(value.map(|value| (keyword.to_owned(), value.text().into())));
    }
    let Origin { file, position } = model.types[model.root].origin;
    if !matches!(model[model.root], Shape::Wrapper(Wrapper::Named(_), _)) {
        exporter.describe(&mut root, Origin { file, position: position.saturating_sub(1) });
    }
    root.extend(exporter.schema(model.root, Use::Whole));
    while let Some((ty, usage, name)) = exporter.pending.pop() {
        let inner =
            if let Shape::Wrapper(Wrapper::Named(_), inner) = model[ty] { inner } else { ty };
        let mut definition = Map::new();
        exporter.describe(&mut definition, model.types[ty].origin);
        definition.extend(exporter.schema(inner, usage));
        exporter.definitions.insert(name, definition.into());
    }
    let warnings = exporter.warnings();
    if !exporter.definitions.is_empty() {
        root.insert("$defs".to_owned(), exporter.definitions.into());
    }
    Conversion { text: format!("{:#}\n", Value::Object(root)), warnings }
}

struct Exporter<'m> {
    model: &'m Model,
    docs: HashMap<Origin, String>,
    names: HashMap<(TypeId, Use), String>,
    taken: HashSet<String>,
    /// The types that are referred to and not yet written.
    pending: Vec<(TypeId, Use, String)>,
    definitions: Keywords,
    losses: Vec<(Origin, &'static str)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Whole,
    /// As a flattened field, which says nothing about the keys of the others.
    Part,
    Key,
}

fn keywords(object: Value) -> Keywords {
    if let Value::Object(keywords) = object { keywords } else { Map::new() }
}

/// The doc comments of all files, by their keys.
fn doc_comments(model: &Model) -> HashMap<Origin, String> {
    let mut docs = HashMap::default();
    for (file, source) in (0..).zip(&model.files) {
        let root = Handle::of((&*source.document).into());
        let objects =
            (0..root.tape().len()).filter_map(|position| root.at(position).value().as_object());
        for entry in objects.flatten() {
            let position = Handle::of(entry.value()).position as u32 - 1;
            docs.extend(entry.doc_comment().map(|text| (Origin { file, position }, text)));
        }
    }
    docs
}

/// A default as a document would hold it.
fn flat(value: &Typed) -> Value {
    match &value.content {
        Content::Sequence(elements) => elements.iter().map(flat).collect(),
        Content::Object(_) | Content::Enum(_) => {
            let mut members = Vec::new();
            spread(value, &|_| false, &mut members);
            members.into_iter().map(|(_, member)| (&*member.name, flat(&member.value))).collect()
        }
        _ => serde_json::to_value(value).unwrap_or_else(|_| value.text().into()),
    }
}

fn demand(schema: &mut Keywords, rule: Rule) {
    let (keyword, value) = match rule {
        Rule::MinItems(min) => ("minItems", json!(min)),
        Rule::MaxItems(max) => ("maxItems", json!(max)),
        Rule::Unique => ("uniqueItems", json!(true)),
        Rule::MinEntries(min) => ("minProperties", json!(min)),
        Rule::MaxEntries(max) => ("maxProperties", json!(max)),
    };
    insert(schema, keyword, value);
}

/// Adds a keyword, beside one of its name if there is one.
fn insert(schema: &mut Keywords, keyword: &str, value: Value) {
    if !schema.contains_key(keyword) {
        schema.insert(keyword.to_owned(), value);
    } else if let Value::Array(all) = schema.entry("allOf").or_insert(json!([])) {
        all.push(json!({keyword: value}));
    }
}

fn or_null(mut schema: Keywords) -> Keywords {
    let is_plain =
        !["enum", "const", "allOf", "anyOf", "oneOf"].iter().any(|&key| schema.contains_key(key));
    match schema.get_mut("type") {
        Some(Value::String(name)) if name == "null" => {}
        Some(name @ Value::String(_)) if is_plain => *name = json!([name, "null"]),
        _ => return keywords(json!({"anyOf": [schema, {"type": "null"}]})),
    }
    schema
}

impl Exporter<'_> {
    fn schema(&mut self, mut ty: TypeId, usage: Use) -> Keywords {
        let (model, mut notes, mut is_optional) = (self.model, Map::new(), false);
        let mut rules = Vec::new();
        while let Shape::Wrapper(wrapper, inner) = &model[ty] {
            match wrapper {
                Wrapper::Named(_) => break,
                Wrapper::Optional => is_optional = true,
                Wrapper::Default(default) if usage == Use::Whole => {
                    let value = default.typed.get().map(|[value, _]| flat(value));
                    notes.entry("default").or_insert(value.into());
                }
                Wrapper::Deprecated(why) => {
                    notes.extend(keywords(json!({"deprecated": true, "deprecationMessage": why})));
                }
                Wrapper::With(own) => rules.extend_from_slice(own),
                Wrapper::Default(_) | Wrapper::Flatten => {}
            }
            ty = *inner;
        }
        let mut schema = self.unwrapped(ty, usage);
        for (rule, origin) in rules {
            match usage {
                Use::Whole => demand(&mut schema, rule),
                _ => self.losses.push((origin, "a count of flattened keys")),
            }
        }
        if is_optional && usage == Use::Whole && !schema.is_empty() {
            schema = or_null(schema);
        }
        schema.extend(notes);
        schema
    }

    fn unwrapped(&mut self, ty: TypeId, usage: Use) -> Keywords {
        let model = self.model;
        keywords(match &model[ty] {
            Shape::Wrapper(Wrapper::Named(name), _) => self.reference(ty, name, usage),
            Shape::Any | Shape::Wrapper(..) => json!({}),
            Shape::Never => json!({"not": {}}),
            Shape::Unit => json!({"type": "null"}),
            Shape::Scalar(scalar) if usage == Use::Key => self.key(ty, scalar),
            Shape::Scalar(scalar) => self.scalar(scalar).into(),
            Shape::Literal(text) => scalar::literals([&**text], usage),
            Shape::OneOf(one_of) => self.one_of(one_of, usage),
            Shape::Sequence(element) => {
                json!({"type": "array", "items": self.schema(*element, usage)})
            }
            Shape::Tuple(types) if types.is_empty() => json!({"type": "array", "maxItems": 0}),
            Shape::Tuple(types) => {
                let items: Vec<_> = types.iter().map(|&ty| self.schema(ty, usage)).collect();
                json!({"type": "array", "prefixItems": items, "minItems": types.len(), "maxItems": types.len()})
            }
            Shape::Object(object) => self.object(object, usage).into(),
            Shape::Enum(variants) => self.variants(variants, usage),
            Shape::Union(union) => self.union(union, usage),
        })
    }

    fn reference(&mut self, ty: TypeId, name: &str, usage: Use) -> Value {
        if !self.names.contains_key(&(ty, usage)) {
            let suffix = match usage {
                Use::Whole => "",
                Use::Part => "Keys",
                Use::Key => "AsKey",
            };
            let is_safe =
                |character: char| character.is_ascii_alphanumeric() || "_-.".contains(character);
            let unique =
                self.reserve(&(name.replace(|character| !is_safe(character), "_") + suffix));
            self.pending.push((ty, usage, unique.clone()));
            self.names.insert((ty, usage), unique);
        }
        json!({"$ref": format!("#/$defs/{}", self.names[&(ty, usage)])})
    }

    /// Takes a name in `$defs`. Imported files may each have a type of one name.
    fn reserve(&mut self, name: &str) -> String {
        let unique = super::unique_name(name, &mut self.taken);
        self.definitions.insert(unique.clone(), Value::Null);
        unique
    }

    /// Adds the doc comment of the entry whose key is at `origin`.
    fn describe(&self, schema: &mut Keywords, origin: Origin) {
        schema.extend(self.docs.get(&origin).map(|text| ("description".to_owned(), json!(text))));
    }

    fn warnings(&mut self) -> Diagnostics {
        self.losses.sort_unstable();
        self.losses.dedup();
        let word = |&(origin, what): &(Origin, &str)| {
            let warning = DiagnosticBuilder::new(
                Code::Unrepresentable,
                format!("JSON Schema cannot express {what}"),
            );
            self.model.blame(origin, warning.note("the exported schema accepts more").warning())
        };
        let more = (self.losses.len() > MAX_ERRORS).then(|| too_many(MAX_ERRORS, true));
        Diagnostics(self.losses.iter().take(MAX_ERRORS).map(word).chain(more).collect())
    }
}
