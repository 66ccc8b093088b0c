//! JSON Schemas that are applied as they are.

use std::fs;

use serde_json::{Value, json};
use styx_bind::{
    Options,
    schema::{Diagnostics, Loader, Schema, export_json_schema},
};

pub(crate) fn load(json: &Value) -> Schema {
    let schema = Loader::new().load_str(&json.to_string(), Some("s.json".as_ref()));
    schema.unwrap_or_else(|errors| panic!("{json}\n{errors}"))
}

/// The schema of a document with the one key `a`.
fn field(json: Value) -> Schema {
    load(&json!({"properties": {"a": json}}))
}

fn typed(schema: &Schema, source: &str) -> Value {
    let bound = schema.bind_str(source).unwrap_or_else(|errors| panic!("{source}\n{errors}"));
    serde_json::to_value(bound.value()).unwrap()
}

/// The code of each diagnostic, and the text that it points at.
fn faults<'s>(found: &Diagnostics, source: &'s str) -> Vec<(&'static str, &'s str)> {
    found.iter().map(|it| (it.code().as_str(), &source[it.span().unwrap()])).collect()
}

#[test]
fn a_scalar_has_the_type_that_its_spelling_suggests_unless_the_schema_asks_for_another() {
    for (schema, source, value) in [
        (json!({"type": "string"}), "1.10", json!("1.10")),
        (json!({"type": "integer"}), "\"80\"", json!(80)),
        (json!({"type": "integer"}), "0xFF", json!(255)),
        (json!({"type": ["string", "number"]}), "\"1.10\"", json!("1.10")),
        (json!({"type": ["string", "number"]}), "007", json!("007")),
        (json!({"type": ["string", "number"]}), "9007199254740993", json!(9007199254740993u64)),
        (json!({"enum": ["1", true]}), "1", json!("1")),
        (json!({"const": [1, "2"]}), "(1 2)", json!([1, "2"])),
        (
            json!({"anyOf": [{"type": "string", "pattern": "^x"}, {"type": "integer"}]}),
            "0xA",
            json!(10),
        ),
        (json!({"oneOf": [{"type": "integer"}, {"type": "string"}]}), "10", json!(10)),
        (
            json!({"items": {"type": "string"}, "uniqueItems": true}),
            "(1.1 1.10)",
            json!(["1.1", "1.10"]),
        ),
        (
            json!({"if": {"required": ["v"]}, "then": {"properties": {"v": {"type": "string"}}}}),
            "{v 2}",
            json!({"v": "2"}),
        ),
        (json!({"type": "null"}), "@", json!(null)),
    ] {
        for infer in [false, true] {
            let schema = field(schema.clone()).options(Options::new().infer(infer));
            assert_eq!(typed(&schema, &format!("a {source}"))["a"], value, "{source}");
        }
    }
}

#[test]
fn a_number_keeps_its_digits() {
    let schema = field(json!({"type": ["string", "number"]}));
    let bind = |text: &str| {
        schema.bind_str(&format!("a {text}")).unwrap().value().get("a").unwrap().clone()
    };
    assert_eq!(bind("0.1000000000000000000001").digits().unwrap(), "0.1000000000000000000001");
    assert_eq!(
        bind("123456789012345678901234567890").as_u128(),
        Some(123456789012345678901234567890)
    );
}

#[test]
fn what_the_schema_leaves_open_is_text_unless_inferred() {
    let schema = field(json!({"type": "integer", "default": 5}));
    assert_eq!(typed(&schema, "b 1.10, a 1").to_string(), r#"{"b":"1.10","a":1}"#);
    assert_eq!(typed(&schema.options(Options::new().infer(true)), "b 1.10"), json!({"b": 1.1}));
}

#[test]
fn each_fault_is_at_its_place() {
    let closed =
        json!({"properties": {"port": {}}, "required": ["port"], "additionalProperties": false});
    let shape =
        |kind: &str| json!({"properties": {"kind": {"const": kind}, "size": {"type": "number"}}});
    for (schema, source, expected) in [
        (json!({"maximum": 10}), "11", vec![("constraint", "11")]),
        (json!({"type": "integer"}), "x", vec![("invalid-scalar", "x")]),
        (
            json!({"oneOf": [{"type": "string"}, {"type": "integer", "maximum": 9}]}),
            "10",
            vec![("constraint", "10")],
        ),
        (
            json!({"anyOf": [{"anyOf": [{"enum": [1]}, {"type": "null"}]}, {"type": "string"}]}),
            "2",
            vec![("type-mismatch", "2")],
        ),
        (
            json!({"anyOf": [{"type": "string", "maxLength": 2}, {"type": "integer"}]}),
            "\"007\"",
            vec![("constraint", "\"007\"")],
        ),
        (
            json!({"allOf": [shape("dot")], "unevaluatedProperties": false}),
            "{kind dot, size x}",
            vec![("invalid-scalar", "x")],
        ),
        (json!({"propertyNames": false}), "{x 1}", vec![("unknown-key", "x")]),
        (json!({"uniqueItems": true}), "(x y \"x\")", vec![("constraint", "\"x\"")]),
        (json!({"type": "array"}), "{}", vec![("type-mismatch", "{}")]),
        (json!({"not": {"const": 22}}), "22", vec![("constraint", "22")]),
        (json!({"contains": {"const": "x"}}), "(y z)", vec![("constraint", "(y z)")]),
        (json!({"dependentRequired": {"x": ["y"]}}), "{x 1}", vec![("missing-field", "{x 1}")]),
        (
            json!({"if": {"required": ["x"]}, "then": {"properties": {"y": false}}}),
            "{x, y 2}",
            vec![("constraint", "2")],
        ),
        (json!({"propertyNames": {"maxLength": 1}}), "{x, yy 1}", vec![("constraint", "yy")]),
        (
            json!({"additionalProperties": false}),
            "{x 1, y 2}",
            vec![("unknown-key", "x"), ("unknown-key", "y")],
        ),
        (closed, "{prot 1}", vec![("unknown-key", "prot")]),
        (
            json!({"oneOf": [shape("dot"), shape("box")]}),
            "{kind box, size big}",
            vec![("invalid-scalar", "big")],
        ),
        (json!({"oneOf": [shape("dot"), shape("box")]}), "{kind bx}", vec![("constraint", "bx")]),
        (json!({"items": {"items": {"minLength": 2}}}), "((aa) (bb c))", vec![("constraint", "c")]),
        (json!({"deprecated": true}), "1", vec![("deprecated", "a")]),
    ] {
        let source = format!("a {source}");
        let found = field(schema).check_str(&source);
        assert_eq!(faults(&found, &source), expected, "{found}");
        assert!(
            found.iter().all(|it| it.related().any(|(_, place)| place.file() == Some("s.json"))),
            "{source}"
        );
    }
}

#[test]
fn the_alternative_that_has_the_keys_gives_its_faults_their_own_places() {
    let closed = |properties| json!({"properties": properties, "additionalProperties": false});
    let minutes = json!({"oneOf": [{"type": "number"}, {"type": "string", "pattern": "^\\$"}]});
    let job = closed(json!({"steps": {"items": closed(json!({"with": {}}))}, "minutes": minutes}));
    let schema = field(json!({"oneOf": [closed(json!({"uses": {}})), job]}));
    let source = "a {steps ({wiht 1} {x 2}), minutes ten}";
    let found = schema.check_str(source);
    assert_eq!(
        faults(&found, source),
        [("unknown-key", "wiht"), ("unknown-key", "x"), ("no-match", "ten")]
    );
    assert!(found[2].notes().next().unwrap().contains("expected a"), "{found}");
}

#[test]
fn alternatives_that_both_fit_are_named_by_their_keys() {
    let schema = load(&json!({"oneOf": [{"required": ["run"]}, {"required": ["uses"]}, {}]}));
    let found = schema.check_str("run a, uses b").to_string();
    assert!(found.contains("these do: 1 (for `run`), 2 (for `uses`), 3"), "{found}");
}

#[test]
fn the_binding_options_apply() {
    let properties = json!({"dry_run": {"type": "boolean"}, "hosts": {"type": "array"}});
    let schema = load(&json!({"properties": properties, "additionalProperties": false}));
    let source = "dry-run yes, hosts a, colour red";
    assert_eq!(schema.check_str(source).errors().count(), 3);
    let schema = schema.options(Options::new().lenient(true).loose(true).naming(true));
    assert_eq!(typed(&schema, source), json!({"dry_run": true, "hosts": ["a"]}));
    assert_eq!(faults(&schema.check_str(source), source), [("unknown-key", "colour")]);
}

#[test]
fn a_serde_type_binds_through_one() {
    #[derive(serde::Deserialize, PartialEq, Debug)]
    struct Server {
        a: u16,
        version: String,
        wait: std::time::Duration,
    }
    let schema = field(json!({"multipleOf": 2}));
    let server: Server =
        schema.deserialize_str("a 80, version 1.10, wait 2s").unwrap().into_value();
    assert_eq!((server.a, &*server.version, server.wait.as_secs()), (80, "1.10", 2));
    assert!(schema.deserialize_str::<Server>("a 81, version 1, wait 2s").is_err());
}

#[test]
fn references_reach_neighbouring_files_and_no_network() {
    let folder = tempfile::tempdir().unwrap();
    let write =
        |name: &str, json: Value| fs::write(folder.path().join(name), json.to_string()).unwrap();
    fs::create_dir(folder.path().join("a b")).unwrap();
    write("a b/port.json", json!({"$defs": {"p": {"$ref": "../limit.json"}}}));
    write("limit.json", json!({"type": "integer", "maximum": 9}));
    write("base.json", json!({"$id": "https://example.invalid/base.json", "maxLength": 1}));
    let properties = json!({
        "port": {"$ref": "a%20b/port.json#/$defs/p"},
        "name": {"$ref": "https://example.invalid/base.json"},
        "rest": {"$ref": "https://example.invalid/absent.json"},
    });
    write("app.json", json!({"properties": properties}));
    let path = folder.path().join("app.json");
    let (schema, source) = (Schema::from_path(&path).unwrap(), "port 10, name ab, rest 1");
    let found = schema.check_str(source);
    assert_eq!(faults(&found, source), [("constraint", "10"), ("constraint", "ab")]);
    assert!(found[0].related().any(|(_, place)| place.file().unwrap().ends_with("limit.json")));
    assert_eq!(typed(&schema, "port 9"), json!({"port": 9}));
    let [warning] = schema.warnings() else { panic!() };
    assert_eq!(
        (warning.code().as_str(), &*warning.path().to_string()),
        ("schema-not-applied", "properties.rest.$ref")
    );
    assert!(Loader::new().strict(true).load(&path).is_err());
    fs::remove_file(folder.path().join("limit.json")).unwrap();
    assert_eq!(
        Schema::from_path(&path).unwrap_err().errors().next().unwrap().code().as_str(),
        "io"
    );
}

#[test]
fn one_anchor_under_two_ids_is_two_anchors() {
    let part = |id: &str, kind: &str| json!({"$id": id, "$ref": "#it", "$defs": {"x": {"$anchor": "it", "type": kind}}});
    let json = json!({"properties": {"a": part("urn:a", "integer"), "b": part("urn:b", "string")}});
    let imported = styx_bind::schema::import_json_schema(&json.to_string()).unwrap();
    for schema in [load(&json), crate::compile(&imported)] {
        assert_eq!(typed(&schema, "a 1, b 1"), json!({"a": 1, "b": "1"}));
    }
}

#[test]
fn a_cycle_of_references_ends() {
    let defs = json!({"a": {"$ref": "#/$defs/b"}, "b": {"allOf": [{"$ref": "#/$defs/a"}], "maxProperties": 1}});
    let schema = load(&json!({"$defs": defs, "$ref": "#/$defs/a"}));
    assert_eq!((schema.check_str("x").len(), schema.check_str("x, y").len()), (0, 1));
    assert!(load(&json!({"$ref": "#"})).check_str("x").is_empty());
}

#[test]
fn choices_inside_choices_end() {
    let node = |kind: &str| json!({"type": "object", "properties": {"a": {"$ref": "#"}, "kind": {"const": kind}}});
    let draft = "http://json-schema.org/draft-06/schema#";
    let schema = load(&json!({"$schema": draft, "anyOf": [node("x"), node("y")]}));
    let nested = |depth: usize, leaf: &str| {
        format!("{}{leaf}{}", "kind y, a {".repeat(depth), "}".repeat(depth))
    };
    assert_eq!(schema.check_str(&nested(60, "a 1"))[0].code().as_str(), "too-complex");
    assert!(schema.check_str(&nested(60, "kind x")).is_empty());
    assert_eq!(schema.check_str(&nested(3, "kind x, a 1"))[0].path().to_string(), "a.a.a.a");
}

#[test]
fn a_pattern_means_what_it_does_in_a_browser() {
    for (pattern, found, missed) in [
        (r"^[\w-.]+$", "a-b.c", "a,b"),
        (r"^\${.*}$", "${x}", "$x"),
        ("^{{.*}}$", "{{x}}", "{x}"),
        ("^[^]$", "\n", "ab"),
        ("^[[a]]$", "[]", "a"),
        (r"^a\b", "aé", "ab"),
        (r"^a\B", "ab", "aé"),
    ] {
        let (values, keys) = (
            field(json!({"pattern": pattern})),
            field(json!({"patternProperties": {pattern: {}}, "additionalProperties": false})),
        );
        let passes = |text: &str| {
            [
                values.check_str(&format!("a {text:?}")).is_empty(),
                keys.check_str(&format!("a {{{text:?}}}")).is_empty(),
            ]
        };
        assert_eq!([passes(found), passes(missed)], [[true; 2], [false; 2]], "{pattern}");
    }
}

#[test]
fn a_reference_that_is_not_followed_refuses_nothing() {
    let remote = json!({"$ref": "https://example.invalid/a.json"});
    for json in [
        json!({"not": remote}),
        json!({"oneOf": [remote, {"type": "string"}]}),
        json!({"if": remote, "then": false}),
    ] {
        assert!(field(json).check_str("a x").is_empty());
    }
}

#[test]
fn a_pattern_that_backtracks_ends() {
    let source = format!("a {}b", "a".repeat(60));
    assert_eq!(
        field(json!({"pattern": "^(a+)+$"})).check_str(&source)[0].code().as_str(),
        "constraint"
    );
    assert_eq!(
        field(json!({"pattern": r"^(a*)*\1(?=c)"})).check_str(&source)[0].code().as_str(),
        "too-complex"
    );
}

#[test]
fn a_fault_in_the_schema_is_at_its_place() {
    for (json, code, text) in [
        (r#"{"properties": {"a": {"type": "strng"}}}"#, "invalid-schema", "\"strng\""),
        (r#"{"properties": {"a": {"pattern": "("}}}"#, "invalid-schema", "\"(\""),
        (r#"{"type": "object",}"#, "invalid-import", "}"),
    ] {
        assert_eq!(faults(&json.parse::<Schema>().unwrap_err(), json), [(code, text)]);
    }
}

#[test]
fn a_definition_can_be_the_root_and_the_text_is_its_own_export() {
    let json = r#"{"$defs": {"Peer": {"required": ["host"]}}}"#;
    assert!(Loader::new().root("Peer").load_str(json, None).unwrap().check_str("").has_errors());
    assert_eq!(
        Loader::new().root("Pear").load_str(json, None).unwrap_err()[0].help(),
        Some("did you mean `Peer`?")
    );
    assert_eq!(export_json_schema(&json.parse().unwrap()).text().trim_end(), json);
}

#[test]
fn a_styx_schema_is_one_whatever_its_name() {
    let schema = Loader::new().load_str("{\"port\" @u8}", Some("s.json".as_ref())).unwrap();
    assert!(schema.check_str("port 300").has_errors());
}
