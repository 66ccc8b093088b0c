//! Numbers, strings, and lists of values.

use serde_json::Value;
use styx_parse::internal::{push_quoted, spell_value};

use super::{
    Importer,
    expression::{Expression, Field},
    layers::{Kinds, Layer, peek},
};
use crate::schema::json::{
    INTEGERS,
    pattern::{TEXT_TYPES, to_whole},
};

/// Whether this is what schemars writes for `std::time::Duration`.
pub(super) fn is_duration(schema: &Value) -> bool {
    let format = |field: &str| schema.get("properties")?.get(field)?.get("format")?.as_str();
    schema.get("required").is_some_and(|required| *required == serde_json::json!(["secs", "nanos"]))
        && (format("secs"), format("nanos")) == (Some("uint64"), Some("uint32"))
}

fn leaf<'j>(name: &str, constraints: &[(&str, Option<String>)], kinds: Kinds) -> Expression<'j> {
    let entries: Vec<_> = constraints
        .iter()
        .filter_map(|(key, value)| Some(format!("{key} {}", value.as_ref()?)))
        .collect();
    let text = if entries.is_empty() {
        format!("@{name}")
    } else {
        format!("@{name}{{{}}}", entries.join(", "))
    };
    Expression::Leaf(text.into(), kinds)
}

/// A pattern reads best with its backslashes as they are.
fn spell_pattern(pattern: &str) -> String {
    if !pattern.contains('\\') {
        return spell_value(pattern).into_owned();
    } else if !pattern.contains(|character: char| character == '"' || character.is_control()) {
        return format!("r\"{pattern}\"");
    }
    let mut quoted = String::new();
    push_quoted(pattern, &mut quoted);
    quoted
}

impl<'j> Importer<'j> {
    /// Strings come last, since any scalar is one.
    pub(super) fn scalars(&mut self, layers: &[Layer<'j>], kinds: Kinds) -> Vec<Expression<'j>> {
        let mut found = Vec::new();
        found.extend(kinds.has(Kinds::NULL).then_some(Expression::UNIT));
        found.extend(kinds.has(Kinds::BOOL).then(|| leaf("bool", &[], Kinds::BOOL)));
        if kinds.has(Kinds::FRACTION) {
            found.push(self.float(layers));
        } else if kinds.has(Kinds::INTEGER) {
            found.push(self.integer(layers));
        }
        found.extend(kinds.has(Kinds::STRING).then(|| self.string(layers)));
        found
    }

    /// The bounds on one side, each with whether it is exclusive.
    fn bounds(
        &mut self,
        layers: &[Layer<'j>],
        inclusive: &str,
        exclusive: &str,
    ) -> Vec<(&'j serde_json::Number, bool)> {
        let mut bounds = Vec::new();
        for layer in layers.chunks(1) {
            // In draft 4, `exclusiveMinimum` is a flag on `minimum`.
            let is_exclusive = self.take(layer, exclusive, Value::as_bool) == [true];
            bounds.extend(
                self.take(layer, inclusive, Value::as_number)
                    .into_iter()
                    .map(|bound| (bound, is_exclusive)),
            );
            bounds.extend(
                self.take(layer, exclusive, Value::as_number)
                    .into_iter()
                    .map(|bound| (bound, true)),
            );
        }
        bounds
    }

    fn integer(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        let width = |format: &Value| INTEGERS.iter().find(|integer| format == integer.1);
        let widths = self.take(layers, "format", width);
        let (name, _, least, most) =
            widths.first().map_or(("int", "", i128::MIN, i128::MAX), |&&width| width);
        let whole = |bound: &serde_json::Number, round: fn(f64) -> f64| {
            // With `arbitrary_precision`, `as_f64` gives nothing for `1e999`, which must saturate.
            let float = || bound.to_string().parse().unwrap_or_default();
            bound.as_i128().unwrap_or_else(|| round(float()) as i128)
        };
        let lower =
            self.bounds(layers, "minimum", "exclusiveMinimum").into_iter().map(
                |bound| match bound {
                    (bound, true) => whole(bound, f64::floor).saturating_add(1),
                    (bound, false) => whole(bound, f64::ceil),
                },
            );
        let min = lower.fold(least, i128::max);
        let upper =
            self.bounds(layers, "maximum", "exclusiveMaximum").into_iter().map(
                |bound| match bound {
                    (bound, true) => whole(bound, f64::ceil).saturating_sub(1),
                    (bound, false) => whole(bound, f64::floor),
                },
            );
        let max = upper.fold(most, i128::min);
        self.take(layers, "multipleOf", |step| (step.as_f64() == Some(1.0)).then_some(()));
        if min > max {
            return Expression::Never(layers[0].schema);
        }
        let bounds = [
            ("min", (min > least).then(|| min.to_string())),
            ("max", (max < most).then(|| max.to_string())),
        ];
        leaf(name, &bounds, Kinds::INTEGER)
    }

    fn float(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        let width = |format: &Value| {
            [("float", "f32"), ("double", "f64")].into_iter().find(|width| format == width.0)
        };
        let mut name = self.take(layers, "format", width).first().map_or("float", |width| width.1);
        let (lower, upper) = (
            self.bounds(layers, "minimum", "exclusiveMinimum"),
            self.bounds(layers, "maximum", "exclusiveMaximum"),
        );
        // The nearest float inside an exclusive bound is an inclusive one.
        let inside = |bounds: &[(&serde_json::Number, bool)],
                      step: fn(f64) -> f64,
                      tighter: fn(f64, f64) -> f64| {
            let bounds = bounds.iter().filter_map(|&(bound, is_exclusive)| {
                bound.as_f64().map(|bound| if is_exclusive { step(bound) } else { bound })
            });
            bounds.reduce(tighter)
        };
        let (min, max) =
            (inside(&lower, f64::next_up, f64::max), inside(&upper, f64::next_down, f64::min));
        if min.zip(max).is_some_and(|(min, max)| min > max) {
            return Expression::Never(layers[0].schema);
        }
        let needs_f64 = lower.iter().chain(&upper).any(|bound| bound.1)
            || min.iter().chain(&max).any(|&bound| (bound as f32).is_infinite());
        if name == "f32" && needs_f64 {
            name = "f64";
        }
        let spell = |bound: f64| format!("{bound:?}").trim_end_matches(".0").to_owned();
        leaf(name, &[("min", min.map(spell)), ("max", max.map(spell))], Kinds::NUMBER)
    }

    pub(super) fn string(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        let text_type = |format: &Value| {
            let name = match format.as_str()? {
                "date-time" | "date" | "partial-date-time" => "timestamp",
                format => format.strip_prefix("styx-")?,
            };
            TEXT_TYPES.iter().find(|text_type| text_type.0 == name)
        };
        if let Some(&&(name, pattern)) = self.take(layers, "format", text_type).first() {
            self.take(layers, "pattern", |found| (found == pattern).then_some(()));
            return leaf(name, &[], Kinds::STRING);
        }
        let min =
            self.take(layers, "minLength", Value::as_u64).into_iter().max().filter(|&min| min > 0);
        let max = self.take(layers, "maxLength", Value::as_u64).into_iter().min();
        if min.zip(max).is_some_and(|(min, max)| min > max) {
            return Expression::Never(layers[0].schema);
        }
        let mut pattern = None;
        for written in self.take(layers, "pattern", Some) {
            match written.as_str().and_then(|search| self.pattern(search)) {
                Some(_) if pattern.is_some() => {
                    self.lose(written, "a string can have only one pattern")
                }
                Some(whole) => pattern = Some(whole),
                None => self.lose(
                    written,
                    "patterns match in linear time, with no look-around or back-reference",
                ),
            }
        }
        let length = |length: Option<u64>| length.map(|length| length.to_string());
        leaf(
            "string",
            &[("minLen", length(min)), ("maxLen", length(max)), ("pattern", pattern)],
            Kinds::STRING,
        )
    }

    fn pattern(&mut self, search: &str) -> Option<String> {
        // Compiling one costs as much as many subschemas do.
        self.steps_left = self.steps_left.saturating_sub(8);
        to_whole(search, !self.is_rust).map(|whole| spell_pattern(&whole))
    }

    /// The type of the keys that a pattern finds.
    pub(super) fn key_pattern(&mut self, search: &str) -> Option<Expression<'j>> {
        Some(match search {
            r"^\d+$" if self.is_rust => leaf("u128", &[], Kinds::INTEGER),
            r"^-?\d+$" if self.is_rust => leaf("i128", &[], Kinds::INTEGER),
            _ => leaf("string", &[("pattern", Some(self.pattern(search)?))], Kinds::STRING),
        })
    }

    /// The values that `enum` and `const` leave, if there are such keywords.
    pub(super) fn listed_values(
        &mut self,
        layers: &[Layer<'j>],
        kinds: Kinds,
    ) -> Option<Expression<'j>> {
        let is_scalar = |value: &Value| !value.is_array() && !value.is_object();
        let mut lists = self.take(layers, "enum", |list| {
            Some(&list.as_array()?[..]).filter(|list| list.iter().all(is_scalar))
        });
        lists.extend(self.take(layers, "const", |value| {
            is_scalar(value).then_some(std::slice::from_ref(value))
        }));
        let (first, others) = lists.split_first()?;
        self.steps_left =
            self.steps_left.saturating_sub(first.len() * (1 + others.concat().len()) / 8);
        let is_allowed = |value: &&Value| {
            kinds.has(Kinds::of(value)) && others.iter().all(|list| list.contains(value))
        };
        let values: Vec<&Value> =
            first.iter().filter(|_| self.steps_left > 0).filter(is_allowed).collect();
        // These only describe values that are listed anyway.
        self.take(layers, "format", Some);
        let mut alternatives = Vec::new();
        for kind in [Kinds::NULL, Kinds::BOOL, Kinds::NUMBER, Kinds::STRING] {
            let group: Vec<_> =
                values.iter().copied().filter(|value| kind.has(Kinds::of(value))).collect();
            let variant = |name: &'j Value| Some(Field::new(name.as_str()?, Expression::UNIT, &[]));
            alternatives.push(match kind {
                _ if group.is_empty() => continue,
                Kinds::NULL => Expression::UNIT,
                Kinds::STRING if self.is_rust && !peek(layers, "enum").is_empty() => {
                    Expression::Enum(group.into_iter().filter_map(variant).collect())
                }
                _ => Expression::Listed(group),
            });
        }
        Some(Expression::union(alternatives, layers[0].schema))
    }
}
