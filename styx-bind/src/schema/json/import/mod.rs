//! Reads a JSON Schema into expressions, and writes those as a Styx schema.
//!
//! Every keyword that is used is noted. Those that are left over at the end are the warnings, so
//! none can be dropped in silence.

mod array;
mod choice;
mod expression;
mod keys;
mod layers;
mod listed;
mod object;
mod render;
mod scalar;
mod union;
mod warnings;

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use serde_json::Value;
use styx_parse::internal::DiagnosticBuilder;

#[cfg(feature = "json-validator")]
use super::super::model::Model;
use super::{
    Conversion,
    pattern::Finder,
    sources::{Address, Sources},
    unique_name,
};
use crate::{Code, schema::Diagnostics};
use expression::{Definition, Expression};
use layers::{Kinds, Layer, Layers};

/// How deep expressions nest before one is given a name of its own.
const DEEPEST_INLINE: usize = 10;
/// How many subschemas may be converted, beyond a few for each value of the input.
const MOST_STEPS: usize = 200_000;

/// Keywords that accept every value.
const ANNOTATIONS: &[&str] = &[
    "$schema",
    "$id",
    "id",
    "$anchor",
    "$comment",
    "$defs",
    "definitions",
    "$vocabulary",
    "title",
    "description",
    "markdownDescription",
    "default",
    "examples",
    "deprecated",
    "deprecationMessage",
    "readOnly",
    "writeOnly",
    "contentEncoding",
    "contentMediaType",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Json,
    /// Made by schemars: structs are closed, and enums and durations are written the Styx way.
    #[cfg_attr(not(feature = "schemars"), expect(dead_code))]
    Rust,
}

/// A value of the input, known by its address.
type Id = *const Value;

struct Importer<'j> {
    sources: &'j Sources,
    root: &'j Value,
    is_rust: bool,
    definitions: Vec<Definition<'j>>,
    /// The definition that stands for each conjunction of subschemas.
    named: HashMap<Vec<(Id, u8)>, usize>,
    taken_names: HashSet<String>,
    pending: VecDeque<(usize, Layers<'j>)>,
    /// The conjunctions that are being converted.
    active: Vec<Vec<(Id, u8)>>,
    /// The numbers of alternatives of the choices that are being converted, multiplied.
    combinations: usize,
    steps_left: usize,
    /// The last subschema that there were steps left for.
    current: &'j Value,
    finders: HashMap<&'j str, Option<Finder>>,
    /// The subschemas that were looked at, and their keywords that were and were not expressed.
    visited: HashSet<Id>,
    used: HashSet<Id>,
    lost: HashMap<Id, &'static str>,
    /// Each `oneOf`, and the union that stands for it.
    one_ofs: Vec<(&'j Value, Vec<Expression<'j>>)>,
}

pub(super) fn import(sources: &Sources, dialect: Dialect) -> Result<Conversion, Diagnostics> {
    let mut importer = Importer::new(sources, sources.root(), dialect);
    let expression = importer.convert_all()?;
    importer.check_one_ofs();
    let text = importer.write(&expression)?.formatted();
    Ok(Conversion { text, warnings: importer.warnings() })
}

/// The model that stands for `root` in editors, and which value of `sources` each part of its text
/// comes from. If the import fails, it takes anything.
#[cfg(feature = "json-validator")]
pub(super) fn guide(
    sources: &Sources,
    root: &Value,
) -> Result<(Model, Vec<(usize, Address)>), Diagnostics> {
    let mut importer = Importer::new(sources, root, Dialect::Json);
    let written = importer.convert_all().and_then(|expression| importer.write(&expression));
    let written =
        written.or_else(|_| Importer::new(sources, root, Dialect::Json).write(&Expression::ANY))?;
    Ok((written.model, written.origins))
}

/// How many values there are in `value`.
fn size(value: &Value) -> usize {
    let members = value.as_object().into_iter().flat_map(|object| object.values());
    1 + members.chain(value.as_array().into_iter().flatten()).map(size).sum::<usize>()
}

fn is_annotation(keyword: &str) -> bool {
    ANNOTATIONS.contains(&keyword) || keyword.starts_with("x-")
}

impl<'j> Importer<'j> {
    fn new(sources: &'j Sources, root: &'j Value, dialect: Dialect) -> Self {
        Importer {
            sources,
            root,
            is_rust: dialect != Dialect::Json,
            definitions: Vec::new(),
            named: HashMap::default(),
            taken_names: HashSet::default(),
            pending: VecDeque::new(),
            active: Vec::new(),
            steps_left: MOST_STEPS
                + 8 * sources.files.iter().map(|file| size(&file.value)).sum::<usize>(),
            combinations: 1,
            current: root,
            finders: HashMap::default(),
            visited: HashSet::default(),
            used: HashSet::default(),
            lost: HashMap::default(),
            one_ofs: Vec::new(),
        }
    }

    fn convert_all(&mut self) -> Result<Expression<'j>, Diagnostics> {
        let root = self.root;
        let lists =
            ["$defs", "definitions"].into_iter().filter_map(|key| root.get(key)?.as_object());
        let listed: Vec<_> = lists.flatten().filter(|_| !self.is_rust).collect();
        let title = root.get("title").and_then(Value::as_str).unwrap_or("Root");
        let expression = match self.sources.is_referred_to(root) {
            true => self.name(vec![Layer::new(root)], title),
            false => self.build(vec![Layer::new(root)], false),
        };
        self.convert_pending();
        // A definition that was merged into its users is not needed; one that has none may be.
        for (name, schema) in listed {
            if !self.visited.contains(&(schema as Id)) {
                self.name(vec![Layer::new(schema)], name);
                self.convert_pending();
            }
        }
        if self.steps_left == 0 {
            let message = "the JSON Schema combines its parts in too many ways";
            let error = DiagnosticBuilder::new(Code::TooComplex, message);
            let error = error.help("use fewer `allOf` and `$ref` with other keywords beside them");
            return Err(self.blame(Address::of(self.current), error));
        }
        Ok(expression)
    }

    fn convert_pending(&mut self) {
        while let Some((definition, layers)) = self.pending.pop_front() {
            self.definitions[definition].expression = self.build(layers, false);
        }
    }

    fn name(&mut self, layers: Layers<'j>, wish: &str) -> Expression<'j> {
        let next = self.definitions.len();
        let definition = *self.named.entry(layers::key(&layers)).or_insert(next);
        if definition == next {
            let name = unique_name(&expression::type_name(wish), &mut self.taken_names);
            let doc = expression::doc(&layers);
            self.definitions.push(Definition {
                name,
                doc,
                origin: expression::origin(&layers),
                expression: Expression::ANY,
            });
            self.pending.push_back((definition, layers));
        }
        Expression::Named(definition)
    }

    fn convert_one(&mut self, schema: &'j Value) -> Expression<'j> {
        self.convert(vec![Layer::new(schema)], false)
    }

    /// The expression for the values that all `layers` accept. A part is to be flattened.
    fn convert(&mut self, layers: Layers<'j>, is_part: bool) -> Expression<'j> {
        let key = layers::key(&layers);
        let is_too_deep = self.active.len() > DEEPEST_INLINE || self.active.contains(&key);
        match self.lone_reference(&layers) {
            Some((_, target)) if self.is_rust && scalar::is_duration(target) => {
                return Expression::DURATION;
            }
            Some((name, target)) if !is_part || is_too_deep => {
                return self.name(vec![Layer::new(target)], &name);
            }
            _ if is_too_deep && self.is_structure(&layers) => return self.name(layers, "Nested"),
            _ => {}
        }
        self.active.push(key);
        let expression = self.build(layers, is_part);
        self.active.pop();
        expression
    }

    fn is_structure(&self, layers: &[Layer<'j>]) -> bool {
        let keywords = layers.iter().filter_map(|layer| layer.schema.as_object()).flatten();
        keywords.into_iter().any(|(key, value)| {
            key == "$ref"
                || (!is_annotation(key)
                    && (value.is_object() || key.ends_with("Of") || key.ends_with("tems")))
        })
    }

    fn build(&mut self, layers: Layers<'j>, is_part: bool) -> Expression<'j> {
        if let Some((name, target)) = self.lone_reference(&layers).filter(|_| !is_part) {
            return self.name(vec![Layer::new(target)], &name);
        }
        if let Some(innermost) = layers.last().filter(|_| self.steps_left > 0) {
            self.current = innermost.schema;
        }
        let layers = self.expand(layers);
        if self.steps_left == 0 {
            return Expression::ANY;
        }
        let stated =
            self.kinds(&layers).map(|kinds| if is_part { kinds.and(Kinds::OBJECT) } else { kinds });
        if stated == Some(Kinds::NONE) || layers.iter().any(|layer| layer.schema == false) {
            return Expression::Never;
        }
        self.visited.extend(layers.iter().map(|layer| layer.schema as Id));
        let stated = stated.or(is_part.then_some(Kinds::OBJECT));
        if let Some(choice) = self.choice(&layers, stated, is_part) {
            return choice;
        }
        if let Some(listed) = self.listed_values(&layers, stated.unwrap_or(Kinds::ALL)) {
            return listed;
        }
        // A keyword about one type lets values of all other types pass.
        let implied = Kinds::implied(&layers).map(|it| if self.is_rust { it } else { Kinds::ALL });
        let Some(kinds) = stated.or(implied) else {
            return Expression::ANY;
        };
        let mut alternatives = self.scalars(&layers, kinds);
        if kinds.has(Kinds::ARRAY) {
            alternatives.push(self.array(&layers));
        }
        if kinds.has(Kinds::OBJECT) {
            alternatives.push(self.object(&layers, Vec::new(), is_part));
        }
        Expression::union(alternatives)
    }

    /// Gives an error the place of a subschema.
    fn blame(&self, schema: Address, error: DiagnosticBuilder) -> Diagnostics {
        self.sources
            .location(schema)
            .into_iter()
            .fold(error, DiagnosticBuilder::location)
            .build()
            .into()
    }

    fn lose(&mut self, keyword: &Value, why: &'static str) {
        self.lost.insert(keyword, why);
    }
}
