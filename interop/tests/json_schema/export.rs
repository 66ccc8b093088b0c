use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json};
use styx_bind::schema::{Schema, export_json_schema, import_json_schema};

use crate::{assert_same_as_json_schema, compile};

fn exported(source: &str) -> Value {
    serde_json::from_str(export_json_schema(&source.parse().unwrap()).text()).unwrap()
}

/// The export is valid and exact, and importing it again loses nothing.
#[track_caller]
fn check(source: &str, examples: Value) {
    let schema: Schema = source.parse().unwrap();
    let conversion = export_json_schema(&schema);
    let json = exported(source);
    assert!(conversion.warnings().is_empty(), "{}", conversion.warnings());
    jsonschema::meta::validate(&json).unwrap();
    assert_same_as_json_schema(&schema, &json, &examples, true, conversion.text());
    let again = import_json_schema(conversion.text()).unwrap();
    if again.warnings().is_empty() {
        assert_same_as_json_schema(&compile(&again), &json, &examples, false, again.text());
    } else {
        assert!(
            again.warnings().iter().all(|warning| warning.message().contains("`propertyNames`")
                || warning.message().contains("`not`")),
            "{}",
            again.warnings()
        );
    }
}

#[test]
fn scalars() {
    check(
        "a @u8, b @i8{max 9}, c @int{min 1}, d @float{min 0, max 10}, e @f32, f @bool, g @u64, h @unit, i @any",
        json!([{"a": 1, "b": 1, "c": 1, "d": 1.5, "e": 0.5, "f": true, "g": 1, "h": null, "i": "x"}]),
    );
    check(
        "a @string{minLen 1, maxLen 3}, b @string{pattern a+|b}, c on, d @one-of(@string (x y)), e @one-of(@u8 (0x1 2)), f 1",
        json!([{"a": "ab", "b": "b", "c": "on", "d": "y", "e": 1, "f": 1}]),
    );
    check(
        "a @duration, b (@timestamp), c (@bytes), d @regex",
        json!([{"a": "1h1.5s", "b": ["2026-01-11", "2026-01-11 09:30:00.5+01:00"], "c": ["0xC0_FFEE"], "d": "/a/"}]),
    );
}

#[test]
fn structures() {
    check(
        "a? @u8, b @default(1 @u8), c (@optional(@u8)), d @tuple(@u8 @bool), e @map(@u8), f @tuple(), g @union(@bool (@u8))",
        json!([{"a": 1, "b": 2, "c": [1], "d": [1, true], "e": {"k": 1}, "f": [], "g": [1]}]),
    );
    check(
        "a @u8, @ @string, m @map(@string{maxLen 1} @u8)",
        json!([{"a": 1, "b": "x", "m": {"k": 1}}]),
    );
    check("s @enum{ok, err {code @u8}}", json!([{"s": {"ok": null}}, {"s": {"err": {"code": 1}}}]));
    check("Tree {n @u8, kids? (@Tree)}", json!([{"n": 1, "kids": [{"n": 2, "kids": []}]}]));
    check("schema {@ (@T), T @union(@u8 (@T))}", json!([[1, [2]]]));
}

#[test]
fn rules() {
    check(
        "a @float{above 0, below 10, multipleOf 0.5}, b @u8{multipleOf 2}, c @number{max 9}, d @never, e @bytes",
        json!([{"a": 1.5, "b": 2, "c": 0.5, "e": [1]}]),
    );
    check(
        "a @with({minItems 1, maxItems 2} (@u8)), b @with({unique true} @T), c @with({minEntries 1} @map(@u8)), T (@u8)",
        json!([{"a": [1, 2], "b": [1, 2], "c": {"k": 1}}, {"a": [1], "b": [], "c": {"k": 1}}]),
    );
    check(
        "id @u8, @ @entries(@string{pattern x-.*} @bool @string{pattern y.} @u8)",
        json!([{"id": 1, "x-a": true}, {"id": 1, "y1": 1}]),
    );
    check("v @as-written(@u8{max 9} (@bool) @any)", json!([{"v": 1}, {"v": [true]}, {"v": "a"}]));
}

#[test]
fn an_exported_pattern_passes_over_the_keys_that_go_elsewhere() {
    let source = "x1? @u8, @ @entries(@string{pattern x.} @bool @string{pattern .2} (@u8) @unit)";
    let examples = json!([{"x1": 1, "x2": true, "y2": [1], "z": null}]);
    assert_same_as_json_schema(
        &source.parse().unwrap(),
        &exported(source),
        &examples,
        true,
        source,
    );
}

#[test]
fn flattened_fields_are_flat() {
    check(
        "User {name @string}, Admin {user @flatten(@User), boss? @User}",
        json!([{"name": "a", "boss": {"name": "b"}}]),
    );
    check(
        "id @u8, tls? @flatten({cert @string, key @string})",
        json!([{"id": 1}, {"id": 1, "cert": "c", "key": "k"}]),
    );
    check(
        "id @u8, auth @flatten(@enum{none, pin @u8})",
        json!([{"id": 1, "none": null}, {"id": 1, "pin": 1}]),
    );
    check(
        "A {a @u8}, f @flatten(@union(@A {b @u8, g @flatten(@union({c @bool} {d? @u8}))})), h @flatten(@union({x @u8} {}))",
        json!([{"a": 1, "x": 1}, {"b": 1, "c": true}, {"b": 1, "d": 1}]),
    );
    check("id @bool, more @flatten(@map(@u8))", json!([{"id": true, "n": 1}]));
    check("M @map({r @flatten(@M)}), Root {r @flatten(@M)}", json!([{"a": {"b": {}}}]));
    let wide: String = (0..70).map(|n| format!("{{k{n} @u8}} ")).collect();
    check(
        &format!("id @u8, f @flatten(@union({wide}))"),
        json!([{"id": 1, "k0": 1}, {"id": 1, "k69": 1}]),
    );
}

#[test]
fn annotations() {
    let json = exported(
        "@meta {id app, description Settings}
        /// A peer.
        Peer {host @string}
        /// Who to ask.
        /// Only one.
        peer @default({host h} {p @flatten(@Peer)})
        old? @deprecated(gone @enum{
            /// The first.
            a
        })",
    );
    assert_eq!((&json["title"], &json["description"]), (&json!("app"), &json!("Settings")));
    assert_eq!(json["$defs"]["PeerKeys"]["description"], "A peer.");
    assert_eq!(json["properties"]["peer"]["description"], "Who to ask.\nOnly one.");
    assert_eq!(json["properties"]["peer"]["default"], json!({"host": "h"}));
    assert_eq!(json["properties"]["old"]["deprecated"], true);
    assert_eq!(json["properties"]["old"]["anyOf"][0]["oneOf"][0]["description"], "The first.");
}

#[test]
fn what_is_lost_is_named_at_its_place() {
    for (source, lost) in [
        ("a @duration{max 1m}", "1m"),
        ("a @u128{min 18446744073709551616}", "18446744073709551616"),
        (r#"a @string{pattern "(?i)a"}"#, r#""(?i)a""#),
        ("a @map(@u8 @u8)", "@u8"),
        ("a @number{multipleOf 0.10000000000000000001}", "0.10000000000000000001"),
        ("@ @entries(@string{maxLen 1} @u8)", "@string{maxLen 1}"),
        ("a @flatten(@with({minEntries 1} @map(@u8)))", "1"),
        ("a @flatten(@union({b @u8} @map(@u8)))", "a"),
    ] {
        let conversion = export_json_schema(&source.parse().unwrap());
        let places: Vec<_> =
            conversion.warnings().iter().map(|warning| &source[warning.span().unwrap()]).collect();
        assert_eq!(places, [lost]);
    }
}

/// Types made at random. None takes text, since every scalar is text.
fn types() -> impl Strategy<Value = String> {
    let leaves =
        ["@u8", "@bool", "@", "@T", "{}", "{a @u8}", "{b? @bool}", "{c @u8}", "@enum{b, c @u8}"];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(4, 16, 2, |inner| {
        let forms = [
            "@union(1 2)",
            "{f @flatten(@union(1 2))}",
            "{f @flatten(1), g? @flatten(2)}",
            "{a? 1, f @flatten(2)}",
            "{f @flatten(1), @ 2}",
            "{b 1, c? 2}",
            "@enum{a 1, b 2}",
            "@optional(1)",
            "@map(1)",
        ];
        (select(forms.to_vec()), inner.clone(), inner)
            .prop_map(|(form, one, other)| form.replace('1', &one).replace('2', &other))
    })
}

#[test]
fn the_solver_agrees_with_the_validator() {
    let examples =
        json!([{}, {"a": 1}, {"b": null}, {"c": 1, "b": true}, {"a": {"a": 1}}, {"b": {"c": 1}}]);
    let documents = crate::documents(&examples, true);
    let config = Config {
        cases: 150,
        max_global_rejects: 100_000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    };
    proptest!(config, |(root in types(), named in types())| {
        let source = format!("schema {{@ {root}, T {named}}}");
        let Ok(schema) = source.parse::<Schema>() else { return Err(TestCaseError::reject("malformed")) };
        let conversion = export_json_schema(&schema);
        let validator = jsonschema::validator_for(&exported(&source)).unwrap();
        for document in &documents {
            let is_valid = schema.bind_str(&crate::styx(document)).is_ok();
            if is_valid || conversion.warnings().is_empty() {
                prop_assert_eq!(validator.is_valid(document), is_valid, "{}\n{}", source, document);
            }
        }
        compile(&import_json_schema(conversion.text()).unwrap());
    });
}
