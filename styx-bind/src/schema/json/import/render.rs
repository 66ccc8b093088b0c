//! Writes expressions as a schema in the published notation, which can have any type at its root.

use std::{rc::Rc, time::Duration};

use foldhash::HashMap;
use serde_json::Value;
use styx_parse::internal::{DiagnosticBuilder, is_tag_name, push_quoted, spell_key, spell_value};
use styx_tree::{Formatter, internal::push_duration};

use super::{
    Id, Importer,
    expression::{Expression, Field, Object},
    layers::Kinds,
};
use crate::{
    Code,
    schema::{Diagnostics, Loader, form::Forms, json::sources::Address, model::Model},
};

/// The most text that is written. Tuples repeat the type of their elements.
const LONGEST_TEXT: usize = 64 << 20;

struct Text<'a, 'j> {
    importer: &'a mut Importer<'j>,
    out: String,
    /// The default that starts at each offset.
    defaults: HashMap<usize, &'j Value>,
    origins: Vec<(usize, Address)>,
    /// What the whole document may be.
    roots: Vec<Expression<'j>>,
}

/// A Styx schema that compiles.
pub(super) struct Written {
    pub(super) model: Model,
    /// Where each field and definition starts in its text, and the subschema that it stands for.
    #[cfg_attr(not(feature = "json-validator"), expect(dead_code))]
    pub(super) origins: Vec<(usize, Address)>,
}

impl Written {
    pub(super) fn formatted(&self) -> String {
        Formatter::new().format(&self.model.files[0].document)
    }
}

impl<'j> Importer<'j> {
    /// Compiles what it wrote, to leave out the defaults that do not match their own types.
    pub(super) fn write(&mut self, root: &Expression<'j>) -> Result<Written, Diagnostics> {
        loop {
            let roots = self.possibilities(vec![root.clone()]);
            let origins = vec![(0, Address::of(self.root))];
            let mut text = Text {
                importer: self,
                out: String::new(),
                defaults: HashMap::default(),
                origins,
                roots,
            };
            text.schema(root);
            let Text { out, defaults, origins, .. } = text;
            let refuse = |offset: usize, message: &str| {
                let position = origins.partition_point(|&(start, _)| start <= offset);
                let error = DiagnosticBuilder::new(Code::InvalidImport, message);
                self.blame(
                    origins[position - 1].1,
                    error.help("simplify this part of the JSON Schema"),
                )
            };
            if out.len() > LONGEST_TEXT {
                return Err(refuse(LONGEST_TEXT, "the schema would be too large in Styx"));
            }
            let errors = match Loader::new().model(&out, None) {
                Ok(model) => return Ok(Written { model, origins }),
                Err(errors) => errors,
            };
            let bad: Vec<_> =
                errors.iter().filter_map(|error| defaults.get(&error.span()?.start)).collect();
            if bad.is_empty() {
                let message = format!("the schema has no Styx form: {}", errors[0].message());
                return Err(refuse(errors[0].span().map_or(0, |span| span.start), &message));
            }
            bad.into_iter()
                .for_each(|default| self.lose(default, "it does not match its own type"));
        }
    }
}

/// The type of the element at `index`, or of the value under `key`.
fn child<'j>(parent: &Expression<'j>, index: usize, key: Option<&str>) -> Option<Expression<'j>> {
    let named = |fields: &[Field<'j>]| {
        Some(fields.iter().find(|field| Some(&*field.name) == key)?.expression.clone())
    };
    match parent {
        Expression::Sequence(element) | Expression::Map(_, element) => Some((**element).clone()),
        Expression::Tuple(types) => types.get(index).cloned(),
        Expression::Object(object) => named(&object.fields).or_else(|| object.rest.clone()),
        Expression::Enum(variants) => named(variants),
        _ => None,
    }
}

fn duration(value: &Value) -> Option<Duration> {
    let nanos = value.get("nanos")?.as_u64().filter(|&nanos| nanos < 1_000_000_000)?;
    Some(Duration::new(value.get("secs")?.as_u64()?, nanos as u32))
}

impl<'j> Text<'_, 'j> {
    fn push(&mut self, text: &str) {
        self.out += text;
    }

    fn mark(&mut self, origin: Option<Address>) {
        self.origins.extend(origin.map(|origin| (self.out.len(), origin)));
    }

    fn comment(&mut self, slashes: &str, doc: Option<&str>) {
        for line in doc.into_iter().flat_map(|doc| doc.trim().lines()) {
            let line = line
                .replace(|character: char| character.is_control() || character == '\u{feff}', " ");
            self.out += format!("{slashes} {line}").trim_end();
            self.push("\n");
        }
    }

    fn schema(&mut self, root: &Expression<'j>) {
        let json = self.importer.root;
        if let Some(id) = ["$id", "id", "title"].into_iter().find_map(|key| json.get(key)?.as_str())
        {
            self.push(&format!("meta {{\nid {}\n}}\n\n", spell_value(id)));
        }
        self.push("schema {\n");
        if !matches!(root, Expression::Named(_)) {
            self.comment("///", json.get("description").and_then(Value::as_str));
        }
        self.push("@ ");
        self.expression(root);
        for position in 0..self.importer.definitions.len() {
            let definition = &self.importer.definitions[position];
            let (name, doc, expression) =
                (definition.name.clone(), definition.doc, definition.expression.clone());
            self.mark(definition.origin);
            self.push("\n\n");
            self.comment("///", doc);
            self.push(&format!("{name} "));
            self.required(&expression);
        }
        self.push("\n}\n");
    }

    fn expression(&mut self, expression: &Expression<'j>) {
        match expression.without_unit() {
            Some(others) => self.application("@optional", [&others]),
            None => self.required(expression),
        }
    }

    /// Writes no `@optional` at the top, which would let a field be absent.
    fn required(&mut self, expression: &Expression<'j>) {
        match expression {
            _ if self.out.len() > LONGEST_TEXT => {}
            Expression::Never => self.push("@never"),
            Expression::With(rules, inner) => {
                self.push(&format!("@with({{{rules}}} "));
                self.required(inner);
                self.push(")");
            }
            // To a `@map`, the document `@ value` would be an entry.
            Expression::Map(key, value) if !self.importer.is_rust && self.is_root(value) => {
                let patterned =
                    Vec::from_iter(key.iter().map(|key| ((**key).clone(), (**value).clone())));
                let rest = key.is_none().then(|| (**value).clone());
                self.object(&Object { fields: Vec::new(), patterned, rest });
            }
            Expression::Leaf(text, _) => self.push(text),
            Expression::Listed(values) => self.listed(values),
            Expression::Named(named) => {
                self.out += &format!("@{}", self.importer.definitions[*named].name)
            }
            Expression::Sequence(element) => self.application("", [&**element]),
            Expression::Tuple(types) => self.application("@tuple", types),
            Expression::Map(key, value) => {
                self.application("@map", key.iter().chain([value]).map(|ty| &**ty))
            }
            Expression::Object(object) => self.object(object),
            Expression::Enum(variants) => self.variants(variants),
            Expression::Union(alternatives) => self.union(alternatives),
        }
    }

    /// Whether the map with this type of value may be the whole document.
    fn is_root(&self, value: &Rc<Expression<'j>>) -> bool {
        self.roots
            .iter()
            .any(|root| matches!(root, Expression::Map(_, it) if Rc::ptr_eq(it, value)))
    }

    fn application<'e>(
        &mut self,
        tag: &str,
        arguments: impl IntoIterator<Item = &'e Expression<'j>>,
    ) where
        'j: 'e,
    {
        self.push(&format!("{tag}("));
        for argument in arguments {
            self.expression(argument);
            self.push(" ");
        }
        self.close(")");
    }

    /// Editors show the text of a guide, which is never formatted.
    fn close(&mut self, brackets: &str) {
        self.out.truncate(self.out.trim_end_matches(' ').len());
        self.push(brackets);
    }

    fn union(&mut self, alternatives: &[(Expression<'j>, Option<&'j str>)]) {
        let (tag, alternatives) = match self.importer.is_rust {
            true => ("@union(", alternatives.to_vec()),
            false => ("@as-written(", self.importer.shortened(alternatives)),
        };
        if let [(only, _)] = &alternatives[..] {
            return self.required(only);
        }
        let is_long = |(one, doc): &(Expression<'j>, Option<&str>)| {
            doc.is_some() || matches!(one, Expression::Object(_) | Expression::Enum(_))
        };
        let separator = if alternatives.iter().any(is_long) { "\n" } else { " " };
        self.push(tag);
        for (alternative, doc) in &alternatives {
            self.push(if separator == " " && self.out.ends_with('(') { "" } else { separator });
            self.comment("//", *doc);
            self.required(alternative);
        }
        self.push(separator);
        self.close(")");
    }

    fn listed(&mut self, values: &[&'j Value]) {
        let base = match values.iter().map(|value| Kinds::of(value)).fold(Kinds::NONE, Kinds::or) {
            Kinds::STRING if values.len() == 1 => return self.value(values[0], Vec::new()),
            Kinds::STRING => "@string",
            Kinds::BOOL => "@bool",
            _ if !self.importer.is_rust => "@number",
            _ if values.iter().all(|value| !value.is_f64()) => "@int",
            _ => "@float",
        };
        self.push(&format!("@one-of({base} ("));
        for value in values {
            self.value(value, Vec::new());
            self.push(" ");
        }
        self.close("))");
    }

    fn object(&mut self, object: &Object<'j>) {
        self.push(if object.fields.is_empty() { "{" } else { "{\n" });
        for field in &object.fields {
            self.field(field);
            self.push("\n");
        }
        if !object.patterned.is_empty() {
            let separator =
                if object.patterned.len() + object.rest.iter().len() > 1 { "\n" } else { "" };
            self.push("@ @entries(");
            for (key, value) in &object.patterned {
                self.push(separator);
                self.required(key);
                self.push(" ");
                self.expression(value);
            }
            if let Some(rest) = &object.rest {
                self.push(separator);
                self.expression(rest);
            }
            self.push(&format!("{separator})\n"));
        } else if let Some(rest) = &object.rest {
            self.push("@ ");
            self.expression(rest);
            self.push("\n");
        }
        self.push("}");
    }

    fn variants(&mut self, variants: &[Field<'j>]) {
        let is_short = variants.len() <= 6
            && variants
                .iter()
                .all(|variant| variant.doc.is_none() && variant.expression.is_leaf("@unit"));
        let separator = if is_short { "," } else { "\n" };
        self.push("@enum{");
        for variant in variants {
            self.push(separator);
            self.mark(variant.origin);
            self.comment("///", variant.doc);
            self.push(&spell_key(&variant.name));
            if !variant.expression.is_leaf("@unit") || variant.deprecation.is_some() {
                self.push(" ");
                let open = self.deprecate(variant);
                self.expression(&variant.expression);
                self.push(&")".repeat(open));
            }
        }
        self.push(separator);
        self.push("}");
    }

    /// Gives how many brackets it opened.
    fn deprecate(&mut self, field: &Field<'j>) -> usize {
        let Some(why) = field.deprecation else { return 0 };
        self.push("@deprecated(");
        push_quoted(why, &mut self.out);
        self.push(" ");
        1
    }

    fn field(&mut self, field: &Field<'j>) {
        self.mark(field.origin);
        self.comment("///", field.doc);
        // Only a bare key can end in the `?` that makes it optional.
        let key = spell_key(&field.name);
        let is_bare = key == field.name && !key.ends_with('?');
        match is_bare {
            true => self.push(&key),
            false => push_quoted(&field.name, &mut self.out),
        }
        if field.expression.is_never() {
            return self.push(" @never");
        }
        let is_usable = |default: &&Value| {
            !field.is_required && !self.importer.lost.contains_key(&(*default as Id))
        };
        let default = field.default.filter(is_usable);
        let is_optional = !field.is_required && default.is_none();
        let (mark, mut open) = match (is_optional, is_bare) {
            (true, true) => ("? ", 0),
            (true, false) => (" @optional(", 1),
            (false, _) => (" ", 0),
        };
        self.push(mark);
        open += self.deprecate(field);
        if let Some(default) = default {
            self.push("@default(");
            self.defaults.insert(self.out.len(), default);
            self.value(default, vec![field.expression.clone()]);
            self.push(" ");
            open += 1;
        }
        if field.is_flattened {
            self.push("@flatten(");
            open += 1;
        }
        match field.expression.without_unit() {
            Some(others) if is_optional => self.required(&others),
            _ if default.is_some() => self.expression(&field.expression),
            _ => self.required(&field.expression),
        }
        self.push(&")".repeat(open));
    }

    /// Writes a JSON value as a document would hold it, if it has one of `types`.
    fn value(&mut self, value: &Value, types: Vec<Expression<'j>>) {
        let types =
            if self.importer.is_rust { self.importer.possibilities(types) } else { Vec::new() };
        let children = |index: usize, key: Option<&str>| {
            types.iter().filter_map(|ty| child(ty, index, key)).collect()
        };
        let is_variant = |name: &str| {
            types
                .iter()
                .any(|ty| matches!(ty, Expression::Enum(_)) && child(ty, 0, Some(name)).is_some())
        };
        if let Some(duration) =
            duration(value).filter(|_| types.iter().any(|ty| ty.is_leaf("@duration")))
        {
            return push_duration(duration, &mut self.out);
        }
        match value {
            Value::Null => self.push("@"),
            Value::String(name) if is_variant(name) && is_tag_name(name) => {
                self.push(&format!("@{name}"))
            }
            Value::String(name) if is_variant(name) => {
                self.push(&format!("{{{}}}", spell_key(name)))
            }
            Value::String(text) if Forms::of_bare(text) != Forms::TEXT => {
                push_quoted(text, &mut self.out)
            }
            Value::String(text) => self.push(&spell_value(text)),
            Value::Array(elements) => {
                self.push("(");
                for (index, element) in elements.iter().enumerate() {
                    self.value(element, children(index, None));
                    self.push(" ");
                }
                self.push(")");
            }
            Value::Object(members) => {
                self.push("{");
                for (key, member) in members {
                    self.push(&format!("{} ", spell_key(key)));
                    self.value(member, children(0, Some(key)));
                    self.push(",");
                }
                self.push("}");
            }
            _ => self.push(&value.to_string()),
        }
    }
}
