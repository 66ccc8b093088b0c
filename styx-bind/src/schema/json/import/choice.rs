//! `anyOf` and `oneOf`: as an enum, as flattened fields, or as a union of all that each
//! alternative and the keywords around it demand.

use foldhash::HashSet;
use serde_json::Value;

use super::{
    Id, Importer,
    expression::{Expression, Field, Object, doc},
    layers::{CHOICES, Kinds, Layer, Layers},
    listed::is_same,
    object::named_keys,
};
use crate::schema::json::unique_name;

/// The most alternatives that several choices on one value may multiply into.
const MOST_COMBINATIONS: usize = 64;
/// The most that a choice may multiply into, with those that it is merged into the alternatives of.
const MOST_NESTED: usize = 10_000;

/// An `anyOf` or a `oneOf`.
#[derive(Clone, Copy)]
struct Choice<'j> {
    keyword: &'j Value,
    alternatives: &'j [Value],
    is_exclusive: bool,
    /// Its layer, and its bit in that layer's `done`.
    place: (usize, u8),
}

fn choices<'j>(layers: &[Layer<'j>]) -> Vec<Choice<'j>> {
    let mut found = Vec::new();
    for (position, layer) in layers.iter().enumerate() {
        for (name, bit) in CHOICES.into_iter().filter(|&(_, bit)| layer.done & bit == 0) {
            if let Some(keyword @ Value::Array(alternatives)) = layer.schema.get(name) {
                found.push(Choice {
                    keyword,
                    alternatives,
                    is_exclusive: name == "oneOf",
                    place: (position, bit),
                });
            }
        }
    }
    found
}

impl<'j> Importer<'j> {
    pub(super) fn choice(
        &mut self,
        layers: &[Layer<'j>],
        kinds: Option<Kinds>,
        is_part: bool,
    ) -> Option<Expression<'j>> {
        let all = choices(layers);
        let first = *all.first()?;
        self.used.extend(all.iter().map(|choice| choice.keyword as Id));
        let mut assertions = layers.iter().flat_map(|layer| layer.assertions());
        let is_alone = all.len() == 1
            && assertions.all(|(keyword, _)| matches!(keyword, "type" | "anyOf" | "oneOf"));
        if is_alone
            && kinds.is_none_or(|kinds| kinds == Kinds::OBJECT)
            && let Some(variants) = self.variants(first)
        {
            return Some(Expression::Enum(variants));
        }
        let combinations = all
            .iter()
            .fold(1usize, |count, choice| count.saturating_mul(choice.alternatives.len()));
        let is_too_many = all.len() > 1 && combinations > MOST_COMBINATIONS;
        // A flattened field is a key of the typed value, which JSON's document does not have.
        if !is_alone
            && self.is_rust
            && kinds == Some(Kinds::OBJECT)
            && let Some(object) = self.flatten(layers, &all, is_part)
        {
            return Some(object);
        }
        let mut around: Layers<'j> = layers.to_vec();
        for choice in if is_too_many { &all[..] } else { &all[..1] } {
            around[choice.place.0].done |= choice.place.1;
            if choice.place != first.place {
                self.lose(
                    choice.keyword,
                    "with the choices beside it, there are too many combinations",
                );
            }
        }
        let outer = self.combinations;
        let nested = outer.saturating_mul(first.alternatives.len());
        if !is_alone && outer > 1 && nested > MOST_NESTED {
            self.lose(first.keyword, "with the choices around it, there are too many combinations");
            return Some(self.convert(around, is_part));
        }
        self.combinations = nested;
        let mut alternatives = Vec::new();
        for alternative in first.alternatives.iter().map(Layer::new) {
            let expression = self.convert([&around[..], &[alternative]].concat(), is_part);
            alternatives.push((expression, doc(&[alternative])));
        }
        self.combinations = outer;
        if first.is_exclusive && !self.is_rust {
            self.one_ofs
                .push((first.keyword, alternatives.iter().map(|(one, _)| one.clone()).collect()));
        }
        Some(Expression::described_union(alternatives))
    }

    /// The variants, if each alternative is an object with one key, or in Rust, a list of names.
    fn variants(&mut self, choice: Choice<'j>) -> Option<Vec<Field<'j>>> {
        let mut found: Vec<(&'j str, Option<&'j Value>, Layer<'j>)> = Vec::new();
        for layer in choice.alternatives.iter().map(Layer::new) {
            let is_plain = |allowed: &[&str]| {
                layer
                    .assertions()
                    .all(|(keyword, _)| keyword == "type" || allowed.contains(&keyword))
            };
            let schema = layer.schema;
            if self.is_rust
                && choice.is_exclusive
                && schema["type"] == "string"
                && is_plain(&["enum", "const"])
            {
                let names = schema["enum"]
                    .as_array()
                    .map_or(std::slice::from_ref(&schema["const"]), Vec::as_slice);
                for name in names {
                    found.push((name.as_str()?, None, layer));
                }
                continue;
            }
            let mut properties =
                schema["properties"].as_object()?.iter().filter(|(_, value)| **value != false);
            let (Some((name, payload)), None) = (properties.next(), properties.next()) else {
                return None;
            };
            let is_closed = schema["additionalProperties"] == false
                || (self.is_rust && schema.get("additionalProperties").is_none());
            let is_variant = is_plain(&["properties", "required", "additionalProperties"])
                && (schema["type"] == "object" && is_closed)
                && schema["required"].as_array().is_some_and(|required| *required == [name.as_str()])
                // In Rust, `anyOf` is an untagged enum and a constant is an internal tag.
                && !(self.is_rust && (!choice.is_exclusive || payload.get("const").is_some()));
            is_variant.then(|| found.push((name, Some(payload), layer)))?;
        }
        let mut names = HashSet::default();
        (!found.is_empty() && found.iter().all(|&(name, ..)| names.insert(name))).then_some(())?;
        let keywords = found.iter().flat_map(|(_, _, layer)| layer.assertions());
        self.used.extend(keywords.map(|(_, value)| value as Id));
        let variant = |(name, payload, layer): (&'j str, Option<&'j Value>, Layer<'j>)| {
            let payload = payload.map_or(Expression::UNIT, |payload| self.convert_one(payload));
            Field { default: None, ..Field::new(name, payload, &[layer]) }
        };
        Some(found.into_iter().map(variant).collect())
    }

    /// An object in which each choice is a flattened field, if no two of them share a key.
    fn flatten(
        &mut self,
        layers: &[Layer<'j>],
        all: &[Choice<'j>],
        is_part: bool,
    ) -> Option<Expression<'j>> {
        let mut taken: HashSet<String> =
            named_keys(layers).into_iter().map(str::to_owned).collect();
        for choice in all {
            self.keys_under(*choice)
                .into_iter()
                .all(|key| taken.insert(key.to_owned()))
                .then_some(())?;
        }
        let mut fields = Vec::new();
        for &choice in all {
            let expression = match self.variants(choice) {
                Some(variants) => Expression::Enum(variants),
                None => self.parts(choice),
            };
            let (expression, is_required) = without_empty(expression);
            let field = Field::new(unique_name("flattened", &mut taken), expression, &[]);
            fields.push(Field { is_required, is_flattened: true, ..field });
        }
        Some(self.object(layers, fields, is_part))
    }

    fn parts(&mut self, choice: Choice<'j>) -> Expression<'j> {
        let mut parts = Vec::new();
        for layer in choice.alternatives.iter().map(Layer::new) {
            parts.push((self.convert(vec![layer], true), doc(&[layer])));
        }
        Expression::described_union(parts)
    }

    /// Every key that the alternatives name, through their own choices too.
    fn keys_under(&mut self, choice: Choice<'j>) -> HashSet<&'j str> {
        let (mut keys, mut seen, mut pending) =
            (HashSet::default(), HashSet::default(), vec![choice]);
        while let Some(choice) = pending.pop() {
            if seen.insert(choice.keyword as Id) {
                let layers = self.expand(choice.alternatives.iter().map(Layer::new).collect());
                keys.extend(named_keys(&layers));
                pending.extend(choices(&layers));
            }
        }
        keys
    }

    /// A union also takes a value that two alternatives accept, so that must be ruled out.
    pub(super) fn check_one_ofs(&mut self) {
        for (keyword, alternatives) in std::mem::take(&mut self.one_ofs) {
            let mut steps = 100_000;
            let mut pairs = alternatives.iter().enumerate().flat_map(|(position, one)| {
                alternatives[..position].iter().map(move |other| (one, other))
            });
            if !pairs.all(|(one, other)| self.are_disjoint(one, other, 0, &mut steps)) {
                self.lose(keyword, "it became a union, which also accepts a value that matches several alternatives");
            }
        }
    }

    fn are_disjoint(
        &self,
        one: &Expression<'j>,
        other: &Expression<'j>,
        depth: usize,
        steps: &mut usize,
    ) -> bool {
        *steps = steps.saturating_sub(1);
        if *steps == 0 || depth > 16 {
            return false;
        }
        let mut inner = |one: &Expression<'j>, other: &Expression<'j>| {
            self.are_disjoint(one, other, depth + 1, steps)
        };
        match (one, other) {
            (Expression::Named(named), other) | (other, Expression::Named(named)) => {
                inner(&self.definitions[*named].expression, other)
            }
            (Expression::With(_, one), other) | (other, Expression::With(_, one)) => {
                inner(one, other)
            }
            (Expression::Union(all), other) | (other, Expression::Union(all)) => {
                all.iter().all(|(one, _)| inner(one, other))
            }
            (Expression::Listed(one), Expression::Listed(other)) => {
                one.iter().all(|value| !other.iter().any(|it| is_same(it, value)))
            }
            (Expression::Object(one), Expression::Object(other)) => {
                demands_otherwise(one, other, &mut inner)
                    || demands_otherwise(other, one, &mut inner)
            }
            _ => !kinds_of(one).has(kinds_of(other)),
        }
    }
}

/// Whether `one` requires a key that `other` refuses, or a value there that `other` refuses.
fn demands_otherwise<'j>(
    one: &Object<'j>,
    other: &Object<'j>,
    are_disjoint: &mut dyn FnMut(&Expression<'j>, &Expression<'j>) -> bool,
) -> bool {
    let is_closed = other.rest.is_none() && other.patterned.is_empty();
    let mut required = one.fields.iter().filter(|field| field.is_required);
    required.any(|field| match other.fields.iter().find(|theirs| theirs.name == field.name) {
        Some(theirs) => are_disjoint(&field.expression, &theirs.expression),
        None => is_closed,
    })
}

pub(super) fn kinds_of(expression: &Expression<'_>) -> Kinds {
    match expression {
        Expression::Never => Kinds::NONE,
        Expression::With(_, inner) => kinds_of(inner),
        Expression::Leaf(_, kinds) => *kinds,
        Expression::Listed(values) => {
            values.iter().map(|value| Kinds::of(value)).fold(Kinds::NONE, Kinds::or)
        }
        Expression::Sequence(_) | Expression::Tuple(_) => Kinds::ARRAY,
        Expression::Map(..) | Expression::Object(_) | Expression::Enum(_) => Kinds::OBJECT,
        Expression::Named(_) | Expression::Union(_) => Kinds::ALL,
    }
}

/// Takes a last alternative with no keys off a flattened union, and gives whether there was none.
fn without_empty(expression: Expression<'_>) -> (Expression<'_>, bool) {
    match &expression {
        Expression::Union(all) => match all.split_last() {
            Some(((Expression::Object(last), _), others)) if last.fields.is_empty() => {
                (Expression::described_union(others.to_vec()), false)
            }
            _ => (expression, true),
        },
        _ => (expression, true),
    }
}
