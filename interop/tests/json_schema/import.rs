use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json};
use styx_bind::{Code, Options, schema::import_json_schema};

use crate::{assert_same_as_json_schema, compile};

#[track_caller]
fn check(json: Value, examples: Value) {
    let conversion = import_json_schema(&json.to_string()).unwrap();
    assert!(conversion.warnings().is_empty(), "{}", conversion.warnings());
    assert_same_as_json_schema(&compile(&conversion), &json, &examples, false, conversion.text());
}

#[test]
fn the_text() {
    let json = json!({
        "title": "server",
        "description": "A server.",
        "type": "object",
        "properties": {
            "port": {"description": "Where to listen.", "type": "integer", "minimum": 1, "default": 80},
            "level": {"enum": ["debug", "info"]},
            "peers": {"type": "array", "items": {"$ref": "#/$defs/peer-host"}},
            "a.b": {"type": ["string", "null"], "deprecated": true},
        },
        "required": ["peers"],
        "additionalProperties": false,
        "$defs": {"peer-host": {"type": "string", "pattern": "^\\w+\\.org$"}},
    });
    let expected = r#"meta {
    id server
}

schema {
    /// A server.
    @ {
        /// Where to listen.
        port @default(80 @int{min 1})
        level? @one-of(@string (debug info))
        peers (@PeerHost)
        "a.b" @optional(@deprecated("it may be removed" @string))
    }

    PeerHost @string{pattern r"[A-Za-z0-9_]+\.org"}
}
"#;
    assert_eq!(import_json_schema(&json.to_string()).unwrap().text(), expected);
}

#[test]
fn numbers() {
    for schema in [
        json!({"type": "integer", "minimum": 0.5, "maximum": 10.5}),
        json!({"type": "integer", "exclusiveMinimum": 0, "exclusiveMaximum": 10}),
        json!({"type": "number", "exclusiveMinimum": 0, "maximum": 10}),
        json!({"$schema": "http://json-schema.org/draft-04/schema#", "type": "number", "maximum": 10, "exclusiveMaximum": true}),
        json!({"allOf": [{"type": "number", "minimum": 1}, {"type": "integer", "maximum": 9, "minimum": 0}]}),
        json!({"enum": [1, 10.5, "x", null]}),
        json!({"const": 1}),
        json!({"oneOf": [{"const": 1}, {"const": 2}, {"type": "array"}]}),
    ] {
        check(schema, json!([1]));
    }
}

#[test]
fn strings() {
    for pattern in
        ["^ab$", "^a", "b$", "a", "^ab$|^x", "^\\w+$", "^[\\w[]{2}$", "\\bab", "^(a|b)+\\$?$"]
    {
        check(json!({"type": "string", "pattern": pattern}), json!(["ab"]));
    }
    check(json!({"type": "string", "minLength": 1, "maxLength": 2}), json!(["éé"]));
}

#[test]
fn arrays() {
    let (number, flag) = (json!({"type": "integer"}), json!({"type": "boolean"}));
    check(json!({"type": "array", "items": number, "minItems": 2, "maxItems": 2}), json!([[1, 2]]));
    check(
        json!({"type": "array", "prefixItems": [number, flag], "items": false, "minItems": 1}),
        json!([[1, true]]),
    );
    let draft = "http://json-schema.org/draft-07/schema#";
    check(
        json!({"$schema": draft, "type": "array", "items": [number, flag], "additionalItems": false}),
        json!([[1, true]]),
    );
    check(json!({"type": "array", "items": {"anyOf": [number, {"$ref": "#"}]}}), json!([[1, [2]]]));
}

#[test]
fn objects() {
    let (number, flag) = (json!({"type": "integer"}), json!({"type": "boolean"}));
    for schema in [
        json!({"properties": {"a": number, "b?": flag}, "required": ["a"]}),
        json!({"properties": {"a": number}, "required": ["b?"], "additionalProperties": flag}),
        json!({"patternProperties": {"^a$": {}, "^b": {}}, "additionalProperties": false}),
        json!({"propertyNames": {"enum": ["a", "b?"]}}),
        json!({"allOf": [{"$ref": "#/$defs/a%20b"}, {"properties": {"a": {"maximum": 9}, "b?": flag}}], "unevaluatedProperties": false,
            "$defs": {"a b": {"properties": {"a": number}, "required": ["a"]}}}),
        json!({"properties": {"a": number, "b?": flag}, "anyOf": [{"required": ["a"]}, {"required": ["b?"]}], "additionalProperties": false}),
    ] {
        let mut schema = schema;
        schema["type"] = json!("object");
        check(schema, json!([{"a": 1, "b?": true}]));
    }
    check(
        json!({"type": "object", "properties": {"id": number}, "required": ["kind"], "oneOf": [
            {"properties": {"kind": {"const": "a"}, "v": number}},
            {"properties": {"kind": {"const": "b"}, "v": flag}, "required": ["v"]},
        ]}),
        json!([{"kind": "a", "v": 1, "id": 1}, {"kind": "b", "v": true}]),
    );
    check(
        json!({"$anchor": "node", "type": "object", "properties": {"n": number, "next": {"$ref": "#node", "required": ["n"]}}}),
        json!([{"next": {"n": 1, "next": {"n": 2}}}]),
    );
}

#[test]
fn counts_multiples_and_patterned_keys() {
    let (number, flag) = (json!({"type": "integer"}), json!({"type": "boolean"}));
    check(json!({"type": "number", "multipleOf": 0.5, "exclusiveMinimum": 0}), json!([1.5]));
    check(json!({"type": "integer", "multipleOf": 2}), json!([2]));
    check(
        json!({"items": number, "minItems": 2, "maxItems": 3.0, "uniqueItems": true}),
        json!([[1, 2], [1, 2, 9]]),
    );
    check(json!({"minProperties": 1, "maxProperties": 2}), json!([{"a": 1, "b": 1}, {"c": 1}]));
    check(json!({"enum": [[1, true], {"a": [null]}]}), json!([[1, true], {"a": [null]}]));
    check(
        json!({"properties": {"x1": {"maximum": 9}}, "patternProperties": {"^x": number, "^y": false}, "additionalProperties": flag}),
        json!([{"x1": 1, "x2": 10, "z": true}]),
    );
    check(
        json!({"properties": {"a": number, "long": {}}, "propertyNames": {"maxLength": 1}}),
        json!([{"a": 1, "b": 1}]),
    );
}

/// The typed value as JSON, or the code of the first error.
#[track_caller]
fn outcomes(json: Value, rows: &[(&str, &str)]) {
    let conversion = import_json_schema(&json.to_string()).unwrap();
    let schema = compile(&conversion).options(Options::new().infer(true));
    for (document, expected) in rows {
        let found = match schema.bind_str(document) {
            Ok(bound) => serde_json::to_string(bound.value()).unwrap(),
            Err(errors) => errors[0].code().to_string(),
        };
        assert_eq!(found, *expected, "{document}\n{}", conversion.text());
    }
}

#[test]
fn a_scalar_keeps_the_type_that_it_is_written_as() {
    let rows = [
        (
            r#"@ ("1.10" "007" 007 9007199254740993 1.5)"#,
            r#"["1.10","007","007",9007199254740993,1.5]"#,
        ),
        (r#"@ ("true" "1e3")"#, r#"["true","1e3"]"#),
    ];
    outcomes(json!({"items": {"type": ["string", "number"]}}), &rows);
    outcomes(
        json!({"items": {"anyOf": [{"type": "number"}, {"type": "boolean"}, {"type": "string"}]}}),
        &rows,
    );
    let either = |ty: &str| json!({"type": "object", "properties": {"v": {"type": ty}}});
    outcomes(
        json!({"anyOf": [either("number"), either("string")]}),
        &[(r#"v "1.10""#, r#"{"v":"1.10"}"#), ("v 2", r#"{"v":2}"#)],
    );
    outcomes(
        json!({"properties": {"v": {"type": ["number", "string"], "default": "1"}}}),
        &[("", r#"{"v":"1"}"#)],
    );
}

#[test]
fn a_schema_that_nothing_meets_refuses_everything() {
    for json in [
        json!(false),
        json!({"enum": []}),
        json!({"not": {}}),
        json!({"allOf": [true, {"$ref": "#/$defs/no"}], "$defs": {"no": false}}),
        json!({"type": "object", "required": ["a"], "additionalProperties": false}),
        json!({"type": "object", "required": ["a"], "propertyNames": false}),
        json!({"type": "array", "minItems": 2, "maxItems": 1}),
    ] {
        outcomes(json, &[("", "constraint"), ("a 1", "constraint"), ("@ (1)", "constraint")]);
    }
    outcomes(json!({"properties": {"a": false}}), &[("", "{}"), ("a", "constraint")]);
    outcomes(json!({"propertyNames": false}), &[("", "{}"), ("a 1", "unknown-key"), ("@ 1", "1")]);
}

#[test]
fn unevaluated_properties_see_only_the_subschemas_inside_theirs() {
    let closed = json!({"properties": {"a": {}}, "unevaluatedProperties": false});
    outcomes(
        json!({"allOf": [closed], "properties": {"b": {}}}),
        &[("a 1", r#"{"a":1}"#), ("b 1", "unknown-key")],
    );
    outcomes(
        json!({"allOf": [{"unevaluatedProperties": true}], "unevaluatedProperties": false}),
        &[("b 1", r#"{"b":1}"#)],
    );
    let groups = json!([{"properties": {"a": {}}, "required": ["a"]}, {"properties": {"b": {}}, "required": ["b"]}]);
    let with = |choice: &str| json!({"type": "object", "properties": {"id": {}}, choice: groups, "unevaluatedProperties": false});
    outcomes(with("oneOf"), &[("id 1, b 2", r#"{"id":1,"b":2}"#), ("a 1, b 2", "no-match")]);
    outcomes(with("anyOf"), &[("a 1, b 2", r#"{"a":1,"b":2}"#), ("a 1, c 2", "unknown-key")]);
    let warned = import_json_schema(&with("anyOf").to_string()).unwrap();
    assert_eq!(warned.warnings()[0].path().to_string(), "unevaluatedProperties");
}

#[test]
fn a_document_that_is_one_value_is_no_object() {
    for json in
        [json!({}), json!({"properties": {"a": {}}}), json!({"propertyNames": {"maxLength": 1}})]
    {
        let json =
            json!({"$ref": "#/$defs/root", "$defs": {"root": {"type": "object", "allOf": [json]}}});
        outcomes(json, &[("@ (1 2)", "type-mismatch"), (r#""@" (1 2)"#, r#"{"@":[1,2]}"#)]);
    }
}

#[test]
fn up_to_draft_7_the_keywords_beside_a_reference_are_passed_over() {
    let mut json = json!({"properties": {"a": {"$ref": "#/definitions/n", "maximum": 1}}, "definitions": {"n": {}}});
    outcomes(json.clone(), &[("a 2", "constraint")]);
    json["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    outcomes(json, &[("a 2", r#"{"a":2}"#)]);
}

#[test]
fn a_long_choice_inside_each_of_many_alternatives_is_left_out() {
    let names: Vec<_> = (0..150).map(|n| json!({"const": format!("t{n}")})).collect();
    let tasks: Vec<_> = names.iter().map(|name| json!({"properties": {"task": name}})).collect();
    let json = json!({"type": "object", "properties": {"task": {"anyOf": names}}, "anyOf": tasks});
    let conversion = import_json_schema(&json.to_string()).unwrap();
    assert_eq!(conversion.warnings()[0].path().to_string(), "properties.task.anyOf");
    let schema = compile(&conversion);
    assert!(schema.check_str("task t149").is_empty() && schema.check_str("task t150").has_errors());
}

#[test]
fn a_schema_that_cannot_be_imported_says_where() {
    let numbers: Vec<_> = (0..3000).collect();
    let long = json!({"allOf": [{"enum": numbers}, {"enum": numbers}]});
    let cycle = json!({"anyOf": [{"$ref": "#/$defs/it"}, {"type": "null"}]});
    for (culprit, code) in [(long, Code::TooComplex), (cycle, Code::InvalidImport)] {
        let fields = json!({"a": {"type": "null"}, "b": {"$ref": "#/$defs/it"}});
        let text = json!({"properties": fields, "$defs": {"it": culprit}}).to_string();
        let error = &import_json_schema(&text).unwrap_err()[0];
        assert_eq!((error.code(), &text[error.span().unwrap()]), (code, &*culprit.to_string()));
    }
}

#[test]
fn each_keyword_that_is_left_out_is_named() {
    let json = json!({
        "type": "object",
        "properties": {
            "a": {"type": "array", "minItems": 1, "contains": {"minimum": 1}},
            "b": {"type": "string", "pattern": "(?=a)", "format": "email"},
            "c": {"type": "integer", "multipleOf": 1.5, "default": "none"},
            "d": {"$ref": "other.json"},
            "e": {"oneOf": [{"type": "integer"}, {"type": "number"}]},
            "f": {"prefixItems": [{"type": "integer"}], "x-note": 1},
            "g": {"patternProperties": {"a": {"minimum": 1}, "b": {"maximum": 1}}},
        },
        "patternProperties": {"^(?=x)": {}},
        "additionalProperties": false,
        "if": {}, "then": {}, "not": {"required": ["z"]}, "dependentRequired": {}, "madeUp": 1,
    });
    let conversion = import_json_schema(&json.to_string()).unwrap();
    let paths: Vec<_> = conversion
        .warnings()
        .iter()
        .map(|warning| warning.path().to_string().replace("properties.", ""))
        .collect();
    assert_eq!(
        paths.join(" "),
        "a.contains b.pattern b.format c.multipleOf c.default d.$ref e.oneOf f.prefixItems \
         g.patternProperties.b patternProperties.\"^(?=x)\" additionalProperties if then not \
         dependentRequired madeUp",
    );
    assert_eq!(conversion.warnings()[0].message(), "`contains` cannot be expressed");
    assert_eq!(&json.to_string()[conversion.warnings()[2].span().unwrap()], r#""email""#);
    assert!(compile(&conversion).check_str("a (1), b x, c 1, d x, e 1, g 1, x1 1").is_empty());
}

#[test]
fn bad_input() {
    let errors = import_json_schema("{\n  \"type\": ,\n}").unwrap_err();
    assert_eq!((errors[0].code(), errors[0].span()), (Code::InvalidImport, Some(12..13)));
    for json in ["[]", "", r##"{"anyOf": [{"$ref": "#"}, {"type": "null"}]}"##, &"[".repeat(5000)] {
        assert_eq!(import_json_schema(json).unwrap_err()[0].code(), Code::InvalidImport, "{json}");
    }
}

#[test]
fn deep_and_multiplying_schemas_end() {
    let deep = (0..120).fold(
        json!({"type": "integer"}),
        |inner, _| json!({"type": ["array", "null"], "items": inner}),
    );
    compile(&import_json_schema(&deep.to_string()).unwrap());
    let pairs =
        (0..60).fold(json!({}), |inner, _| json!({"items": inner, "minItems": 32, "maxItems": 32}));
    assert!(import_json_schema(&pairs.to_string()).unwrap().text().len() < 1 << 20);
    let choices: Vec<_> = (0..40).map(|n| json!({"anyOf": [{"required": [format!("a{n}")]}, {"required": [format!("b{n}")]}]})).collect();
    assert_eq!(
        import_json_schema(&json!({"allOf": choices}).to_string()).unwrap().warnings().len(),
        39
    );
}

/// Schemas made of the keywords at random, many of them nonsense.
fn schemas() -> impl Strategy<Value = Value> {
    let leaves = json!([
        {}, true, false, {"type": "integer"}, {"type": "object"}, {"type": "array"}, {"type": ["null", "boolean"]},
        {"type": "string", "maxLength": 1}, {"type": "integer", "minimum": 2}, {"const": "x"}, {"enum": [1, null]},
        {"$ref": "#/$defs/a"}, {"type": "object", "required": ["a"]}, {"default": 1, "type": "boolean"},
    ]);
    select(leaves.as_array().unwrap().clone()).prop_recursive(3, 12, 3, |inner| {
        let keyword = (0..8, inner.clone(), inner).prop_map(|(which, one, other)| match which {
            0 => json!({"type": "object", "properties": {"a": one, "b": other}}),
            1 => json!({"type": "object", "additionalProperties": one}),
            2 => json!({"type": "array", "items": one}),
            3 => json!({"anyOf": [one, other]}),
            4 => json!({"oneOf": [one, other]}),
            5 => json!({"allOf": [one, other]}),
            6 => json!({"type": "array", "prefixItems": [one], "maxItems": 1}),
            _ => one,
        });
        prop::collection::vec(keyword, 1..3).prop_map(|parts| {
            parts
                .iter()
                .filter_map(Value::as_object)
                .flatten()
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect()
        })
    })
}

#[test]
fn an_import_refuses_nothing_that_the_json_schema_accepts() {
    let documents =
        crate::documents(&json!([1, true, [1], {"a": 1}, {"a": {"a": "x"}, "b": [true]}]), true);
    let config = Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..Config::default()
    };
    proptest!(config, |(root in schemas())| {
        let shared = json!({"type": "object", "properties": {"a": {"$ref": "#/$defs/a"}}});
        let json = json!({"allOf": [root], "$defs": {"a": shared}});
        let validator = jsonschema::validator_for(&json).unwrap();
        let conversion = import_json_schema(&json.to_string()).unwrap();
        let schema = compile(&conversion);
        for document in documents.iter().filter(|document| validator.is_valid(document)) {
            let found = schema.check_str(&crate::styx(document));
            prop_assert!(!found.has_errors(), "{json}\n{document}\n{}\n{found}", conversion.text());
        }
    });
}
