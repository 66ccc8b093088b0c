//! `enum` and `const`.

use serde_json::Value;

use super::{
    Importer,
    expression::{Expression, Field, Object},
    layers::{Kinds, Layer, peek},
};

/// How deep a listed array or object may nest, and still be written as a type.
const DEEPEST_VALUE: usize = 8;

fn is_within(value: &Value, depth: usize) -> bool {
    let members = value.as_object().into_iter().flat_map(|object| object.values());
    let mut children = members.chain(value.as_array().into_iter().flatten());
    children.all(|child| depth > 0 && is_within(child, depth - 1))
}

/// Equality as JSON Schema has it, where `1` is `1.0`.
pub(super) fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Number(one), Value::Number(other)) if one.is_f64() || other.is_f64() => {
            one.as_f64() == other.as_f64()
        }
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len()
                && one.iter().zip(other).all(|(one, other)| is_same(one, other))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.len() == other.len()
                && one.iter().all(|(key, one)| other.get(key).is_some_and(|it| is_same(one, it)))
        }
        _ => one == other,
    }
}

/// The type that has only this value.
fn only(value: &Value) -> Expression<'_> {
    match value {
        Value::Null => Expression::UNIT,
        Value::Array(elements) => Expression::Tuple(elements.iter().map(only).collect()),
        Value::Object(members) => {
            let fields = members.iter().map(|(key, it)| Field::new(key, only(it), &[])).collect();
            Expression::Object(Object { fields, patterned: Vec::new(), rest: None }.into())
        }
        _ => Expression::Listed(vec![value]),
    }
}

impl<'j> Importer<'j> {
    /// The values that `enum` and `const` leave, if there are such keywords.
    pub(super) fn listed_values(
        &mut self,
        layers: &[Layer<'j>],
        kinds: Kinds,
    ) -> Option<Expression<'j>> {
        let mut lists = self.take(layers, "enum", |list| {
            Some(&list.as_array()?[..]).filter(|_| is_within(list, DEEPEST_VALUE + 1))
        });
        lists.extend(self.take(layers, "const", |value| {
            is_within(value, DEEPEST_VALUE).then_some(std::slice::from_ref(value))
        }));
        let (first, others) = lists.split_first()?;
        let comparisons = first.len() * (1 + others.iter().map(|list| list.len()).sum::<usize>());
        self.steps_left = self.steps_left.saturating_sub(comparisons / 8);
        let is_allowed = |value: &&Value| {
            kinds.has(Kinds::of(value))
                && others.iter().all(|list| list.iter().any(|it| is_same(it, value)))
        };
        let values: Vec<&Value> =
            first.iter().filter(|_| self.steps_left > 0).filter(is_allowed).collect();
        // These only describe values that are listed anyway.
        self.take(layers, "format", Some);
        let mut alternatives = Vec::new();
        for kind in Kinds::EACH {
            let group: Vec<_> =
                values.iter().copied().filter(|value| kind.has(Kinds::of(value))).collect();
            let variant = |name: &'j Value| Some(Field::new(name.as_str()?, Expression::UNIT, &[]));
            alternatives.push(match kind {
                _ if group.is_empty() => continue,
                Kinds::NULL => Expression::UNIT,
                Kinds::STRING if self.is_rust && !peek(layers, "enum").is_empty() => {
                    Expression::Enum(group.into_iter().filter_map(variant).collect())
                }
                Kinds::ARRAY | Kinds::OBJECT => {
                    Expression::union(group.into_iter().map(only).collect())
                }
                _ => Expression::Listed(group),
            });
        }
        Some(Expression::union(alternatives))
    }
}
