//! Scalar types, as values and as keys.

use serde_json::{Value, json};
use styx_parse::internal::Number;

use super::{Exporter, Keywords, Use, keywords};
use crate::{
    scalar::{Inferred, infer},
    schema::{
        decimal::Decimal,
        json::{
            INTEGERS,
            pattern::{TEXT_TYPES, any_of, to_search},
        },
        model::{OneOf, Shape, TypeId},
        scalar::{Constraint, Family, Reading, Scalar},
    },
};

/// A bool or number, if JSON holds it exactly.
fn exact(reading: Reading) -> Option<Value> {
    match reading {
        Reading::Bool(value) => Some(value.into()),
        Reading::Integer(Number::Natural(value)) => u64::try_from(value).ok().map(Value::from),
        Reading::Integer(Number::Negative(value)) => i64::try_from(value).ok().map(Value::from),
        Reading::F32(value) => exact(Reading::F64(value.to_string().parse().ok()?)),
        Reading::F64(value) | Reading::Digits(value) => value.is_finite().then(|| value.into()),
        _ => None,
    }
}

/// A step that is any other number in JSON would have other multiples.
fn step(scalar: &Scalar, text: &str) -> Option<Value> {
    let reading = (scalar.grammar.read)(text, false).ok()?;
    exact(reading).filter(|step| Decimal::parse(&step.to_string()) == Decimal::of(text, reading))
}

/// Text has no type, so `1` stands for JSON's string and for its number.
pub(super) fn literals<'t>(texts: impl IntoIterator<Item = &'t str>, usage: Use) -> Value {
    let mut values: Vec<Value> = Vec::new();
    for text in texts {
        values.push(text.into());
        values.extend(infer(text).filter(|_| usage != Use::Key).map(|reading| match reading {
            Inferred::Bool(value) => Value::from(value),
            Inferred::Unsigned(value) => value.into(),
            Inferred::Signed(value) => value.into(),
            Inferred::Float(value) => value.into(),
        }));
    }
    if let [only] = &values[..] { json!({"const": only}) } else { json!({"enum": values}) }
}

impl Exporter<'_> {
    pub(super) fn scalar(&mut self, scalar: &Scalar) -> Keywords {
        let name = scalar.grammar.name;
        let mut schema = keywords(match scalar.grammar.family {
            Family::Bool => json!({"type": "boolean"}),
            Family::Integer => json!({"type": "integer"}),
            Family::Float if matches!(name, "float" | "number") => json!({"type": "number"}),
            Family::Float => {
                json!({"type": "number", "format": if name == "f32" { "float" } else { "double" }})
            }
            Family::Bytes => json!({
                "type": ["string", "array"],
                "items": {"type": "integer", "minimum": 0, "maximum": 255},
            }),
            _ => json!({"type": "string"}),
        });
        if let Some((_, pattern)) = TEXT_TYPES.iter().find(|&&(known, _)| known == name) {
            schema.extend(keywords(json!({"format": format!("styx-{name}"), "pattern": pattern})));
        }
        if let Some(&(_, format, min, max)) = INTEGERS.iter().find(|integer| integer.0 == name) {
            schema.insert("format".to_owned(), format.into());
            schema.extend(i64::try_from(min).ok().map(|min| ("minimum".to_owned(), min.into())));
            schema.extend(u64::try_from(max).ok().map(|max| ("maximum".to_owned(), max.into())));
        }
        for (constraint, origin) in &scalar.constraints {
            let written = self.model.handle(*origin);
            let written = written.node().text(written.document.source());
            let (keyword, value, what) = match constraint {
                Constraint::Min(min) => ("minimum", exact(*min), "this `min`"),
                Constraint::Max(max) => ("maximum", exact(*max), "this `max`"),
                Constraint::Above(bound) => ("exclusiveMinimum", exact(*bound), "this `above`"),
                Constraint::Below(bound) => ("exclusiveMaximum", exact(*bound), "this `below`"),
                Constraint::MultipleOf(_) => {
                    ("multipleOf", step(scalar, &written), "this `multipleOf`")
                }
                Constraint::MinLength(min) => ("minLength", Some(json!(min)), ""),
                Constraint::MaxLength(max) => ("maxLength", Some(json!(max)), ""),
                Constraint::Pattern(_) => (
                    "pattern",
                    to_search(&written).map(Value::from),
                    "the syntax of this `pattern`",
                ),
            };
            match value {
                Some(value) => _ = schema.insert(keyword.to_owned(), value),
                None => self.losses.push((*origin, what)),
            }
        }
        schema
    }

    /// JSON's keys are strings, so numbers and bools become patterns.
    pub(super) fn key(&mut self, ty: TypeId, scalar: &Scalar) -> Value {
        let name = scalar.grammar.name;
        let pattern = match scalar.grammar.family {
            Family::Bool => return json!({"enum": ["true", "false"]}),
            Family::Integer if name.starts_with('u') => "^[0-9]+$",
            Family::Integer => "^-?[0-9]+$",
            Family::Float => r"^-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$",
            _ => return self.scalar(scalar).into(),
        };
        if !matches!(name, "int" | "float" | "number") || !scalar.constraints.is_empty() {
            self.losses.push((self.model.types[ty].origin, "the range of the keys of a `@map`"));
        }
        json!({"pattern": pattern})
    }

    /// A pattern that finds the keys of a type, if it takes no more than one to say so.
    pub(super) fn key_pattern(&mut self, ty: TypeId) -> Option<String> {
        let schema = self.schema(self.model.core(ty), Use::Key);
        let mut rules =
            schema.iter().filter(|(keyword, _)| !matches!(&***keyword, "type" | "format"));
        match (rules.next().map(|(keyword, value)| (&**keyword, value)), rules.next()) {
            (None, _) => Some("^".to_owned()),
            (Some(("pattern", pattern)), None) => pattern.as_str().map(str::to_owned),
            (Some(("const", text)), None) => any_of(text.as_str()),
            (Some(("enum", texts)), None) => {
                any_of(texts.as_array()?.iter().filter_map(Value::as_str))
            }
            _ => None,
        }
    }

    pub(super) fn one_of(&mut self, one_of: &OneOf, usage: Use) -> Value {
        let texts = || one_of.values.keys().map(|text| &**text);
        let Shape::Scalar(scalar) = &self.model[self.model.core(one_of.base)] else {
            return literals(texts(), usage);
        };
        let value = |text: &str| match (scalar.grammar.read)(text, false).ok().and_then(exact) {
            Some(value) if usage == Use::Key => value.to_string().into(),
            value => value.unwrap_or_else(|| text.into()),
        };
        json!({"enum": texts().map(value).collect::<Vec<_>>()})
    }
}
