//! Generated JSON Schemas and values that meet them: written as Styx and bound, each value comes back.

use fastrand::Rng;
use serde_json::{Map, Value, json};
use styx_bind::{
    Options,
    schema::{Schema, import_json_schema},
};

use crate::{compile, is_same, styx};

/// A name for a way from the text of a JSON Schema to a schema, and that way.
type Route = (&'static str, fn(&str) -> Schema);

const ROUTES: &[Route] = &[
    ("imported", |json| compile(&import_json_schema(json).unwrap())),
    ("applied", |json| crate::applied::load(&json.parse().unwrap())),
];

const KEYS: &[&str] = &["a", "b", "x-1", "x-y", "1", "k.?", "flattened", "@"];
const TYPES: &[&str] = &["null", "boolean", "integer", "number", "string", "array", "object"];

struct Generator(Rng);

impl Generator {
    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.0.usize(..all.len())].clone()
    }

    fn several<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.0.usize(..=most)).map(|_| make(self)).collect()
    }

    /// Most of the scalars are easily taken for another.
    fn value(&mut self, depth: usize) -> Value {
        let scalars = json!([
            null,
            true,
            false,
            0,
            1,
            -3,
            6,
            0.3,
            1.1,
            2.5e-7,
            9007199254740993u64,
            "",
            "a",
            "x-1",
            "é",
            "1",
            "1.10",
            "007",
            "0x10",
            "1_000",
            "+1",
            "1e3",
            "inf",
            "true",
            "a=b",
            "@",
            "a\rb",
        ]);
        match self.0.u8(..if depth == 0 { 1 } else { 3 }) {
            0 => self.pick(scalars.as_array().unwrap()),
            1 => self.several(3, |it| it.value(depth - 1)).into(),
            _ => self.several(3, |it| (it.pick(KEYS), it.value(depth - 1))).into_iter().collect(),
        }
    }

    /// A schema that is made to fit `value`, though its rules are then added blindly.
    fn schema(&mut self, value: &Value, depth: usize) -> Value {
        let mut keywords = Map::new();
        for _ in 0..self.0.usize(1..=3) {
            let some = match self.0.u8(..if depth == 0 { 3 } else { 8 }) {
                0 | 1 => self.types(value),
                2 => self.rule(value),
                3 | 4 => self.choice(value, depth - 1),
                _ => self.structure(value, depth - 1),
            };
            keywords.extend(some.as_object().unwrap().clone());
        }
        keywords.into()
    }

    fn other_schema(&mut self, depth: usize) -> Value {
        let value = self.value(1);
        if self.0.u8(..8) == 0 { json!(self.0.bool()) } else { self.schema(&value, depth) }
    }

    fn types(&mut self, value: &Value) -> Value {
        let own = match value {
            Value::Null => "null",
            Value::Bool(_) => "boolean",
            Value::Number(number) if !number.is_f64() && self.0.bool() => "integer",
            Value::Number(_) => "number",
            Value::String(_) => "string",
            Value::Array(_) => "array",
            Value::Object(_) => "object",
        };
        let other = self.pick(TYPES);
        if other == own || self.0.bool() {
            json!({"type": own})
        } else {
            json!({"type": [other, own]})
        }
    }

    fn rule(&mut self, value: &Value) -> Value {
        let rules = json!([
            {"enum": [self.value(1), value, self.value(0)]}, {"const": value}, {"minimum": 0.3},
            {"exclusiveMaximum": 6}, {"multipleOf": 3}, {"multipleOf": 0.1}, {"maxLength": 3},
            {"pattern": "^.\\S*$"}, {"pattern": "(?=1)"}, {"minItems": 1}, {"maxItems": 2},
            {"uniqueItems": true}, {"minProperties": 1}, {"maxProperties": 2},
            {"propertyNames": {"maxLength": 3}}, {"not": {"type": self.pick(TYPES)}},
            {"$ref": "#/$defs/tree"},
        ]);
        self.pick(rules.as_array().unwrap())
    }

    fn choice(&mut self, value: &Value, depth: usize) -> Value {
        let own = self.schema(value, depth);
        let mut choice = match self.0.u8(..5) {
            0 => json!({"allOf": [own, self.schema(value, depth)]}),
            1 => json!({"oneOf": [self.other_schema(depth), own]}),
            2 => json!({"if": self.other_schema(depth), "then": own}),
            3 => json!({"anyOf": [own, self.schema(value, depth)]}),
            _ => json!({"anyOf": [self.other_schema(depth), own]}),
        };
        if self.0.u8(..4) == 0 {
            choice["unevaluatedProperties"] = json!(false);
        }
        choice
    }

    fn structure(&mut self, value: &Value, depth: usize) -> Value {
        match value {
            Value::Array(items) => {
                let mut each: Vec<_> = items.iter().map(|item| self.schema(item, depth)).collect();
                each.push(self.other_schema(depth));
                match self.0.bool() {
                    true => json!({"items": {"anyOf": each}}),
                    false => {
                        json!({"prefixItems": each[..1.max(items.len() / 2)], "items": each[items.len() / 2]})
                    }
                }
            }
            Value::Object(members) => {
                let mut schema = json!({"properties": {}, "required": []});
                for (key, member) in members {
                    let own = self.schema(member, depth);
                    match self.0.u8(..6) {
                        0 => {
                            schema["patternProperties"][self.pick(&["^x-", "1", "^.$", "(?=a)"])] =
                                own
                        }
                        1 => {
                            schema[self.pick(&["additionalProperties", "unevaluatedProperties"])] =
                                own
                        }
                        _ => schema["properties"][key] = own,
                    }
                    schema["required"]
                        .as_array_mut()
                        .unwrap()
                        .extend(self.0.bool().then(|| json!(key)));
                }
                if self.0.u8(..3) == 0 {
                    schema[self.pick(&["additionalProperties", "unevaluatedProperties"])] =
                        json!(false);
                }
                schema
            }
            _ => self.rule(value),
        }
    }
}

#[test]
fn each_value_that_meets_a_schema_comes_back() {
    let seeds = std::env::var("STYX_SEEDS").map_or(400, |count| count.parse().unwrap());
    let (mut met, mut intended) = (0, 0);
    for seed in 0..seeds {
        let mut generator = Generator(Rng::with_seed(seed));
        let mut values = vec![generator.value(3)];
        let mut json = generator.schema(&values[0], 3);
        json["$schema"] = json!("https://json-schema.org/draft/2020-12/schema");
        json["$defs"] = json!({"tree": {"items": {"$ref": "#/$defs/tree"}, "maxLength": 4}});
        values.extend((0..8).map(|_| generator.value(2)));
        let validator = jsonschema::validator_for(&json).unwrap();
        intended += u64::from(validator.is_valid(&values[0]));
        values.retain(|value| validator.is_valid(value));
        met += values.len() as u64;
        for (route, load) in ROUTES.iter().filter(|_| !values.is_empty()) {
            let schema = load(&json.to_string()).options(Options::new().infer(true));
            for value in &values {
                // With every string quoted, and with only those quoted that must be.
                for document in [styx(value), styx_bind::to_string(value).unwrap()] {
                    let context = format!("seed {seed}, {route}\n{json}\n{document}");
                    let bound =
                        schema.bind_str(&document).unwrap_or_else(|all| panic!("{context}\n{all}"));
                    let back = serde_json::to_value(bound.value()).unwrap();
                    assert!(is_same(&back, value), "{context}\n{back}");
                }
            }
        }
    }
    assert!(intended > seeds / 3 && met > seeds, "{intended} and {met} values met their schemas");
}
