use styx_bind::schema::{Loader, Schema};

use crate::{expect, faults, outcome, schema};

#[test]
fn faults_are_reported_against_the_schema() {
    for (source, expected) in [
        ("a ()", "invalid-schema `()`"),
        ("a (@u8 @u8)", "invalid-schema `(@u8 @u8)`"),
        ("a @optional", "invalid-schema `@optional`"),
        (
            "a @map(), b @union(), c @enum{}",
            "invalid-schema `@map()`, invalid-schema `@union()`, invalid-schema `@enum{}`",
        ),
        ("a @any{}", "invalid-schema `@any{}`"),
        ("a @u8, a? @u8", "invalid-schema `a?`"),
        ("a @T{min 1}, T @u8", "invalid-schema `@T{min 1}`"),
        ("a @u8{minn 1}", "invalid-schema `minn`"),
        ("a @bool{min 1}", "invalid-schema `min`"),
        ("a @u8{max 300}", "invalid-schema `300`"),
        ("a @float{min nan}", "invalid-schema `nan`"),
        ("a @int{min 2, max 1}", "invalid-schema `{min 2, max 1}`"),
        ("a @string{pattern [a}", "invalid-schema `[a`"),
        (r#"a @string{pattern "a)(b"}"#, r#"invalid-schema `"a)(b"`"#),
        ("a @default(x @u8)", "invalid-schema `x`"),
        ("a @default(0 @u8{min 1})", "invalid-schema `0`"),
        ("a @default({} @B), B {b @default(x @u8)}", "invalid-schema `x`"),
        ("a @one-of(@u8 (1 x))", "invalid-schema `x`"),
        ("a @one-of({} (x))", "invalid-schema `@one-of({} (x))`"),
        ("a @map({} @u8)", "invalid-schema `@map({} @u8)`"),
        ("a @flatten(@u8)", "invalid-schema `@flatten(@u8)`"),
        ("a @flatten(@union({} @u8))", "invalid-schema `@flatten(@union({} @u8))`"),
        ("a (@flatten({}))", "invalid-schema `@flatten({})`"),
        ("a @T, T @flatten({})", "invalid-schema `@flatten({})`"),
        ("x @u8, f @flatten({x @u8})", "invalid-schema `f`"),
        (
            "f @flatten(@union({x @u8} {y @u8})), g @flatten({h @flatten(@enum{y})})",
            "invalid-schema `g`",
        ),
        ("f @flatten(@map(@u8)), @ @u8", "invalid-schema `f`"),
        ("T @union(@int @T)", "schema-cycle `T`"),
        ("v @A, A @B, B @optional(@A)", "schema-cycle `A`"),
        ("A {a @flatten(@A)}", "schema-cycle `A`"),
        ("A {a @default({} @A)}", "schema-cycle `{}`"),
        ("A {}, B {}", "invalid-schema `A {}, B {}`"),
        ("A {b? @B}, B {a? @A}", "invalid-schema `A {b? @B}, B {a? @A}`"),
        ("meta.id x, schema {@ {}, string @u8}", "invalid-schema `string`"),
        ("@meta x", "invalid-schema `x`"),
        ("@import {a b.styx}", "invalid-schema `b.styx`"),
        ("a {", "unclosed-delimiter `{`"),
    ] {
        let errors = source.parse::<Schema>().expect_err(source);
        assert_eq!(faults(&errors, source), expected, "{source}");
        assert_eq!(errors[0].file(), Some("<schema>"));
    }
}

#[test]
fn a_collision_shows_both_fields() {
    let errors = "x @u8\nf @flatten({x @u8})".parse::<Schema>().unwrap_err();
    assert_eq!(
        errors.to_string(),
        "<schema>, line 2, column 1, at `f`: `x` and `f` both take the key `x` (first taken at \
         line 1, column 1); rename the key in one of them, or do not flatten",
    );
}

#[test]
fn unknown_types() {
    let source = "a @strng";
    let relaxed = schema(source);
    assert_eq!(faults(relaxed.warnings(), source), "?unknown-type `@strng`");
    assert_eq!(relaxed.warnings()[0].help(), Some("did you mean `@string`?"));
    assert_eq!(outcome(&relaxed, "a (1)"), r#"{"a":["1"]}"#);
    let errors = Loader::new().strict(true).load_str(source, None).unwrap_err();
    assert_eq!(faults(&errors, source), "unknown-type `@strng`");
}

#[test]
fn types_and_fields_of_the_compact_notation() {
    expect("port @u16, a @port", &[("a 1", r#"{"a":1}"#)]);
    expect(
        "Unused {}, Name @string, duration @duration",
        &[("Name n, duration 1s", r#"{"Name":"n","duration":"1s"}"#)],
    );
    expect("@meta {id x}\n@schema y\nConfig @object{a @u8}", &[("a 1", r#"{"a":1}"#)]);
    expect(
        "meta {id @string}, schema @u8",
        &[("meta.id a, schema 1", r#"{"meta":{"id":"a"},"schema":1}"#)],
    );
    expect("a {string @}", &[("a @string", r#"{"a":{"string":null}}"#)]);
    expect("", &[("", "{}"), ("a", "unknown-key `a`")]);
}

#[test]
fn the_published_notation() {
    let source = "meta {id x, version 1}\nschema {\n@ @object{peers @seq(@peer), n? (@u8)}\npeer @object{port @int{min 1}}\n}";
    expect(
        source,
        &[
            ("peers ({port 1})", r#"{"peers":[{"port":1}]}"#),
            ("peers ({port 0})", "constraint `0`"),
        ],
    );
    expect("meta.id x, schema {A {b @B}, B @u8}", &[("b 1", r#"{"b":1}"#)]);
}

#[test]
fn a_named_root() {
    let source = "A {a @u8}, B @union(@A {b @u8})";
    assert_eq!(
        outcome(&Loader::new().root("B").load_str(source, None).unwrap(), "b 1"),
        r#"{"b":1}"#
    );
    let errors = Loader::new().root("Configg").load_str("Config {}", None).unwrap_err();
    assert_eq!(
        (errors[0].code().as_str(), errors[0].help()),
        ("unknown-type", Some("did you mean `@Config`?"))
    );
}
