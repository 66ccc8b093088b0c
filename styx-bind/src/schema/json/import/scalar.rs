//! Numbers and strings.

use std::cmp::Ordering;

use serde_json::{Number, Value};
use styx_parse::internal::{push_quoted, spell_value};

use super::{
    Importer,
    expression::Expression,
    layers::{Kinds, Layer, count},
};
use crate::schema::{
    decimal::Decimal,
    json::{
        INTEGERS,
        pattern::{TEXT_TYPES, to_whole},
    },
};

pub(super) const UNREADABLE_PATTERN: &str = "a pattern must be ECMAScript's and match in linear time, with no look-around or back-reference";

/// With `arbitrary_precision`, `as_f64` gives nothing for `1e999`, which must saturate.
fn float(number: &Number) -> f64 {
    number.to_string().parse().unwrap_or_default()
}

/// As `@number` orders them.
fn compare(one: &Number, other: &Number) -> Ordering {
    match one.as_i128().zip(other.as_i128()) {
        Some((one, other)) => one.cmp(&other),
        None => float(one).partial_cmp(&float(other)).unwrap_or(Ordering::Equal),
    }
}

fn spell_number(number: &Number) -> String {
    number.to_string().trim_end_matches(".0").to_owned()
}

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
    /// Strings come last, since in a `@union` any scalar is one.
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
    ) -> Vec<(&'j Number, bool)> {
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
        let whole = |bound: &Number, round: fn(f64) -> f64| {
            bound.as_i128().unwrap_or_else(|| round(float(bound)) as i128)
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
        let (step_name, step) = self.step(layers, |step| {
            let step: u64 = spell_number(step).parse().ok()?;
            (1..=most).contains(&step.into()).then(|| step.to_string())
        });
        if min > max {
            return Expression::Never;
        }
        let bounds = [
            ("min", (min > least).then(|| min.to_string())),
            ("max", (max < most).then(|| max.to_string())),
            (step_name, step.filter(|step| step != "1")),
        ];
        leaf(name, &bounds, Kinds::INTEGER)
    }

    /// In JSON a number keeps its digits, whatever its `format`.
    fn float(&mut self, layers: &[Layer<'j>]) -> Expression<'j> {
        let width = |format: &Value| {
            [("float", "f32"), ("double", "f64")].into_iter().find(|width| format == width.0)
        };
        let width = self.take(layers, "format", width).first().map_or("float", |width| width.1);
        let lower = self.bounds(layers, "minimum", "exclusiveMinimum").into_iter();
        let lower = lower.max_by(|one, other| compare(one.0, other.0).then(one.1.cmp(&other.1)));
        let upper = self.bounds(layers, "maximum", "exclusiveMaximum").into_iter();
        let upper = upper.min_by(|one, other| compare(one.0, other.0).then(other.1.cmp(&one.1)));
        if let Some((lower, upper)) = lower.zip(upper)
            && compare(lower.0, upper.0).then((lower.1 || upper.1).cmp(&false)).is_gt()
        {
            return Expression::Never;
        }
        let is_wide = lower.iter().chain(&upper).any(|it| (float(it.0) as f32).is_infinite());
        let name = match width {
            _ if !self.is_rust => "number",
            "f32" if is_wide => "f64",
            _ => width,
        };
        let spell = |bound: Option<(&Number, bool)>, names: [&'static str; 2]| {
            (names[usize::from(bound.is_some_and(|it| it.1))], bound.map(|it| spell_number(it.0)))
        };
        let step = self.step(layers, |step| {
            Decimal::parse(&step.to_string())?.to_step().map(|_| spell_number(step))
        });
        let constraints = [spell(lower, ["min", "above"]), spell(upper, ["max", "below"]), step];
        leaf(name, &constraints, Kinds::NUMBER)
    }

    /// The one `multipleOf` that a number can have, of those that `spell` can write.
    fn step(
        &mut self,
        layers: &[Layer<'j>],
        spell: impl Fn(&Number) -> Option<String>,
    ) -> (&'static str, Option<String>) {
        let steps = self.take(layers, "multipleOf", |it| Some((it, spell(it.as_number()?)?)));
        for (other, _) in steps.iter().filter(|(_, text)| *text != steps[0].1) {
            self.lose(other, "a number can have only one `multipleOf`");
        }
        ("multipleOf", steps.into_iter().next().map(|(_, text)| text))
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
        let min = self.take(layers, "minLength", count).into_iter().max().filter(|&min| min > 0);
        let max = self.take(layers, "maxLength", count).into_iter().min();
        if min.zip(max).is_some_and(|(min, max)| min > max) {
            return Expression::Never;
        }
        let mut pattern = None;
        for written in self.take(layers, "pattern", Some) {
            match written.as_str().and_then(|search| self.pattern(search)) {
                Some(_) if pattern.is_some() => {
                    self.lose(written, "a string can have only one pattern")
                }
                Some(whole) => pattern = Some(whole),
                None => self.lose(written, UNREADABLE_PATTERN),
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
}
