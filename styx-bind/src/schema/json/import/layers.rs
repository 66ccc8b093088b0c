//! Subschemas that apply to one value together, through `allOf` and `$ref`, and their keywords.

use foldhash::HashSet;
use serde_json::Value;

use super::{Id, Importer, is_annotation};
use crate::schema::json::sources::Draft;

#[derive(Clone, Copy)]
pub(super) struct Layer<'j> {
    pub(super) schema: &'j Value,
    /// Which of `EXPANDED` and the bits of `CHOICES` are dealt with.
    pub(super) done: u8,
}

pub(super) type Layers<'j> = Vec<Layer<'j>>;

const EXPANDED: u8 = 1;
pub(super) const CHOICES: [(&str, u8); 2] = [("oneOf", 2), ("anyOf", 4)];

impl<'j> Layer<'j> {
    pub(super) fn new(schema: &'j Value) -> Self {
        Layer { schema, done: 0 }
    }

    /// The keywords that can refuse a value.
    pub(super) fn assertions(self) -> impl Iterator<Item = (&'j str, &'j Value)> {
        let is_done = move |key: &str| {
            CHOICES.iter().any(|&(choice, bit)| choice == key && self.done & bit != 0)
                || (self.done & EXPANDED != 0 && matches!(key, "allOf" | "$ref"))
        };
        let keywords =
            self.schema.as_object().into_iter().flatten().map(|(key, value)| (&**key, value));
        keywords.filter(move |(key, _)| !is_annotation(key) && !is_done(key))
    }
}

pub(super) fn key(layers: &[Layer<'_>]) -> Vec<(Id, u8)> {
    let mut key: Vec<_> = layers.iter().map(|layer| (layer.schema as Id, layer.done)).collect();
    key.sort_unstable();
    key.dedup();
    key
}

pub(super) fn layers_of<'j>(schemas: impl IntoIterator<Item = &'j Value>) -> Layers<'j> {
    schemas.into_iter().map(Layer::new).collect()
}

/// A length or a number of things, which may be written like `2.0`.
pub(super) fn count(value: &Value) -> Option<u64> {
    let whole = value.as_f64().filter(|it| it.fract() == 0.0 && *it >= 0.0);
    value.as_u64().or(whole.map(|it| it as u64)).filter(|&it| usize::try_from(it).is_ok())
}

/// The values of a keyword in each layer that has it.
pub(super) fn peek<'j>(layers: &[Layer<'j>], keyword: &str) -> Vec<&'j Value> {
    layers.iter().filter_map(|layer| layer.schema.get(keyword)).collect()
}

/// A set of JSON's types.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Kinds(u8);

impl Kinds {
    pub(super) const NONE: Kinds = Kinds(0);
    pub(super) const NULL: Kinds = Kinds(1);
    pub(super) const BOOL: Kinds = Kinds(2);
    pub(super) const INTEGER: Kinds = Kinds(4);
    pub(super) const FRACTION: Kinds = Kinds(8);
    pub(super) const NUMBER: Kinds = Kinds(4 | 8);
    pub(super) const STRING: Kinds = Kinds(16);
    pub(super) const ARRAY: Kinds = Kinds(32);
    pub(super) const OBJECT: Kinds = Kinds(64);
    pub(super) const ALL: Kinds = Kinds(127);
    /// Those that a Styx document tells apart.
    pub(super) const EACH: [Kinds; 6] =
        [Kinds::NULL, Kinds::BOOL, Kinds::NUMBER, Kinds::STRING, Kinds::ARRAY, Kinds::OBJECT];

    pub(super) fn and(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }

    pub(super) fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(super) fn has(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn of(value: &Value) -> Kinds {
        match value {
            Value::Null => Kinds::NULL,
            Value::Bool(_) => Kinds::BOOL,
            Value::Number(number) if number.as_f64().is_none_or(|it| it.fract() != 0.0) => {
                Kinds::FRACTION
            }
            Value::Number(_) => Kinds::INTEGER,
            Value::String(_) => Kinds::STRING,
            Value::Array(_) => Kinds::ARRAY,
            Value::Object(_) => Kinds::OBJECT,
        }
    }

    /// The types that the value of a `type` keyword names.
    fn stated(names: &Value) -> Option<Kinds> {
        let names = names.as_array().map_or(std::slice::from_ref(names), Vec::as_slice);
        names.iter().try_fold(Kinds::NONE, |kinds, name| Some(kinds.or(Kinds::named(name)?)))
    }

    /// The types that the value of a `not` leaves, if it is about nothing but whole types.
    fn left_by(schema: &Value) -> Option<Kinds> {
        let mut assertions = Layer::new(schema).assertions();
        let refused = match (assertions.next(), assertions.next()) {
            (None, _) if *schema == false => Kinds::NONE,
            (None, _) => Kinds::ALL,
            (Some(("type", names)), None) => Kinds::stated(names)?,
            _ => return None,
        };
        (refused.and(Kinds::NUMBER) != Kinds::INTEGER).then_some(Kinds(Kinds::ALL.0 & !refused.0))
    }

    fn named(name: &Value) -> Option<Kinds> {
        Some(match name.as_str()? {
            "null" => Kinds::NULL,
            "boolean" => Kinds::BOOL,
            "integer" => Kinds::INTEGER,
            "number" => Kinds::NUMBER,
            "string" => Kinds::STRING,
            "array" => Kinds::ARRAY,
            "object" => Kinds::OBJECT,
            _ => return None,
        })
    }

    /// The types that the keywords are about, for a schema that states none.
    pub(super) fn implied(layers: &[Layer<'_>]) -> Option<Kinds> {
        let about = |(keyword, _): (&str, &Value)| match keyword {
            "properties" | "required" | "propertyNames" | "patternProperties" => {
                Some(Kinds::OBJECT)
            }
            "additionalProperties" | "unevaluatedProperties" => Some(Kinds::OBJECT),
            "minProperties" | "maxProperties" => Some(Kinds::OBJECT),
            "multipleOf" => Some(Kinds::NUMBER),
            "items" | "prefixItems" | "minItems" | "maxItems" | "uniqueItems" => Some(Kinds::ARRAY),
            "pattern" | "minLength" | "maxLength" => Some(Kinds::STRING),
            "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" => Some(Kinds::NUMBER),
            _ => None,
        };
        layers.iter().flat_map(|layer| layer.assertions()).filter_map(about).reduce(Kinds::or)
    }
}

impl<'j> Importer<'j> {
    /// The values of a keyword that `read` understands. Those count as expressed.
    pub(super) fn take<T>(
        &mut self,
        layers: &[Layer<'j>],
        keyword: &str,
        read: impl Fn(&'j Value) -> Option<T>,
    ) -> Vec<T> {
        let mut taken = Vec::new();
        for value in peek(layers, keyword) {
            if let Some(reading) = read(value) {
                self.used.insert(value);
                taken.push(reading);
            }
        }
        taken
    }

    /// The types that every `type` and `not` allows, if any of them tells.
    pub(super) fn kinds(&mut self, layers: &[Layer<'j>]) -> Option<Kinds> {
        let stated = self.take(layers, "type", Kinds::stated);
        stated.into_iter().chain(self.take(layers, "not", Kinds::left_by)).reduce(Kinds::and)
    }

    /// What the layers refer to, if that is all they do.
    pub(super) fn lone_reference(&mut self, layers: &[Layer<'j>]) -> Option<(String, &'j Value)> {
        let mut assertions = layers.iter().flat_map(|layer| layer.assertions());
        let (Some((keyword, value)), None) = (assertions.next(), assertions.next()) else {
            return None;
        };
        let found = match (keyword, value.as_array().map(Vec::as_slice)) {
            _ if layers.iter().any(|layer| layer.schema == false) => None,
            ("$ref", _) => self.sources.target(value).filter(|(_, target)| **target != false),
            ("allOf", Some([only])) => self.lone_reference(&[Layer::new(only)]),
            _ => None,
        }?;
        self.used.insert(value);
        self.visited.extend(layers.iter().map(|layer| layer.schema as Id));
        Some(found)
    }

    /// Adds the layers that `allOf` and `$ref` bring in, each once.
    pub(super) fn expand(&mut self, layers: Layers<'j>) -> Layers<'j> {
        let (mut expanded, mut seen) = (Vec::new(), HashSet::default());
        let mut pending: Layers<'j> = layers.into_iter().rev().collect();
        while let Some(layer) = pending.pop() {
            if !seen.insert(layer.schema as Id) {
                continue;
            }
            self.steps_left = self
                .steps_left
                .saturating_sub(1 + layer.schema.as_object().map_or(0, |keys| keys.len()));
            // Up to draft 7, all that stands beside a `$ref` is passed over.
            let is_heeded =
                self.sources.files[0].draft > Draft::V7 || layer.schema.get("$ref").is_none();
            expanded.extend(is_heeded.then_some(Layer { done: layer.done | EXPANDED, ..layer }));
            if layer.done & EXPANDED != 0 {
                continue;
            }
            let all = self.take(&[layer], "allOf", |all| all.as_array().filter(|_| is_heeded));
            pending.extend(all.into_iter().flatten().rev().map(Layer::new));
            for reference in self.take(&[layer], "$ref", Some) {
                match self.sources.target(reference) {
                    Some((_, target)) => pending.push(Layer::new(target)),
                    None => self.lose(
                        reference,
                        "it leads to nothing in this file, and nothing is fetched",
                    ),
                }
            }
        }
        expanded
    }
}
