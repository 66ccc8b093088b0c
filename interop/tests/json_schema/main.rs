//! JSON Schema conversion against the jsonschema crate, and schemars against the serde binder.

mod applied;
mod export;
mod generated;
mod import;
mod patterns;
mod rust_types;
mod suite;

use serde_json::{Value, json};
use styx_bind::schema::{Conversion, Loader, Schema};

fn compile(conversion: &Conversion) -> Schema {
    let text = conversion.text();
    Loader::new()
        .strict(true)
        .load_str(text, None)
        .unwrap_or_else(|errors| panic!("{text}\n{errors}"))
}

/// Equality as JSON Schema has it, where `1` is `1.0`. An integer must keep every digit.
fn is_same(one: &Value, other: &Value) -> bool {
    jsonschema::is_valid(&json!({"const": one}), other)
}

/// Every document that differs from `value` in one place. A string never becomes a number, since
/// in Styx that would still be a string.
fn variations(value: &Value, keys: &[(String, Value)], with_null: bool) -> Vec<Value> {
    let mut found = vec![json!("x"), json!([]), json!({})];
    found.extend(with_null.then_some(Value::Null));
    match value {
        Value::Bool(flag) => found.push(json!(!flag)),
        Value::Number(_) => found.extend(
            [-129, -1, 0, 1, 2, 9, 10, 11, 255, 256, 65536]
                .map(Value::from)
                .into_iter()
                .chain([json!(0.5), json!(10.5)]),
        ),
        Value::String(text) => found.extend([
            json!(""),
            json!("é"),
            json!(format!("{text}_")),
            json!(format!("_{text}")),
            json!(text.repeat(2)),
        ]),
        Value::Array(elements) => {
            for (index, element) in elements.iter().enumerate() {
                found.push([&elements[..index], &elements[index + 1..]].concat().into());
                found.push([&elements[..], &elements[index..=index]].concat().into());
                for other in variations(element, keys, with_null) {
                    found.push(
                        [&elements[..index], &[other], &elements[index + 1..]].concat().into(),
                    );
                }
            }
        }
        Value::Object(members) => {
            let with = |key: &str, member: Option<Value>| {
                let mut members = members.clone();
                match member {
                    Some(member) => members.insert(key.to_owned(), member),
                    None => members.remove(key),
                };
                Value::Object(members)
            };
            let absent = keys.iter().filter(|(key, _)| !members.contains_key(key));
            found.extend(absent.map(|(key, member)| with(key, Some(member.clone()))));
            for (key, member) in members {
                found.push(with(key, None));
                found.extend(
                    variations(member, keys, with_null)
                        .into_iter()
                        .map(|other| with(key, Some(other))),
                );
            }
        }
        Value::Null => {}
    }
    found
}

/// The examples and their variations, which also try each example's root keys in the others.
fn documents(examples: &Value, with_null: bool) -> Vec<Value> {
    let examples = examples.as_array().unwrap();
    let members = examples.iter().filter_map(Value::as_object).flatten();
    let mut keys: Vec<_> = members.map(|(key, member)| (key.clone(), member.clone())).collect();
    keys.push(("other".to_owned(), json!("x")));
    let varied = examples.iter().flat_map(|example| variations(example, &keys, with_null));
    // To a map or a struct, the root `@ value` is an entry like any other.
    let is_clear = |document: &Value| document.is_object() || !examples[0].is_object();
    examples.iter().cloned().chain(varied.filter(is_clear)).collect()
}

/// JSON as Styx, with a root that is not an object as `@ value`.
fn styx(document: &Value) -> String {
    fn write(value: &Value) -> String {
        match value {
            Value::Null => "@".to_owned(),
            Value::Array(elements) => {
                format!("({})", elements.iter().map(write).collect::<Vec<_>>().join(" "))
            }
            Value::Object(members) => {
                let entries =
                    members.iter().map(|(key, member)| format!("{} {}", json!(key), write(member)));
                format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
            }
            _ => value.to_string(),
        }
    }
    if document.is_object() { write(document) } else { format!("@ {}", write(document)) }
}

/// Both judges accept the examples, and agree on every variation, of which they refuse some.
#[track_caller]
fn assert_agree(
    examples: &Value,
    with_null: bool,
    context: &str,
    judges: [&dyn Fn(&Value) -> bool; 2],
) {
    for example in examples.as_array().unwrap() {
        assert_eq!(judges.map(|judge| judge(example)), [true, true], "{example}\n{context}");
    }
    let mut refused = 0;
    for document in documents(examples, with_null) {
        let [first, second] = judges.map(|judge| judge(&document));
        assert_eq!(first, second, "{document}\n{context}");
        refused += usize::from(!first);
    }
    assert!(refused > 0, "{context}");
}

#[track_caller]
fn assert_same_as_json_schema(
    schema: &Schema,
    json: &Value,
    examples: &Value,
    with_null: bool,
    context: &str,
) {
    let validator = jsonschema::validator_for(json).unwrap();
    let ours = |document: &Value| !schema.check_str(&styx(document)).has_errors();
    assert_agree(examples, with_null, context, [&ours, &|document| validator.is_valid(document)]);
}
