//! Counts, unique items, multiples, patterned keys, and types that go by spelling.

use styx_bind::{
    Options,
    schema::{Schema, SlotKind},
};

use crate::{expect, expect_with, faults, outcome, schema};

#[track_caller]
fn values(rows: &[(&str, &str, &str)]) {
    for (ty, text, expected) in rows {
        let found = outcome(&schema(&format!("v {ty}")), &format!("v {text}"));
        let value = found.strip_prefix(r#"{"v":"#).and_then(|value| value.strip_suffix('}'));
        assert_eq!(value.unwrap_or(&found), *expected, "{text} as {ty}");
    }
}

#[test]
fn numbers() {
    values(&[
        ("@float{multipleOf 0.1}", "0.3", "0.3"),
        ("@f32{multipleOf 0.01}", "19.99", "19.99"),
        ("@float{multipleOf 0.1}", "0.30000000000000001", "constraint `0.30000000000000001`"),
        ("@float{multipleOf 0.5}", "1e300", "1e+300"),
        ("@float{multipleOf 3}", "1e300", "constraint `1e300`"),
        ("@float{multipleOf 1}", "inf", "constraint `inf`"),
        ("@float{multipleOf 1}", "1e-99999999999999999999", "constraint `1e-99999999999999999999`"),
        ("@int{multipleOf 0x10}", "-1_024", "-1024"),
        ("@int{multipleOf 20}", "0", "0"),
        ("@int{multipleOf 2}", "9007199254740993", "constraint `9007199254740993`"),
        ("@float{above 0, below 1}", "1e-300", "1e-300"),
        ("@float{above 0}", "0", "constraint `0`"),
        ("@u8{below 9}", "9", "constraint `9`"),
        ("@duration{above 0s}", "0ms", "constraint `0ms`"),
        ("@number", "9007199254740993", "9007199254740993"),
        ("@number", "nan", "invalid-scalar `nan`"),
        ("@number{max 9007199254740992}", "9007199254740993", "constraint `9007199254740993`"),
        ("@number{min 1, below 2.5}", "1.5", "1.5"),
        ("@number{min 1.5}", "1", "constraint `1`"),
        ("@one-of(@number (1 2.5))", "1.0", "1.0"),
    ]);
    let digits = |text| schema("v @number").bind_str(text).unwrap().value().get("v")?.digits();
    assert_eq!(digits("v 0.12345678901234567890").unwrap(), "0.12345678901234567890");
    assert_eq!(
        (digits("v -00.50").unwrap(), digits("v 1e400").unwrap()),
        ("-0.50".into(), "1e400".into())
    );
}

#[test]
fn counts() {
    values(&[
        ("@with({minItems 1, maxItems 2} (@u8))", "(1 2)", "[1,2]"),
        ("@with({minItems 1} (@u8))", "()", "constraint `()`"),
        ("@with({maxItems 1} (@u8))", "(1 x)", "constraint `(1 x)`, invalid-scalar `x`"),
        ("@with({minItems 1} @optional((@u8)))", "@", "null"),
        ("@with({minItems 1} (@u8))", "{}", "type-mismatch `{}`"),
        ("@with({minEntries 1} @map(@u8))", "{}", "constraint `{}`"),
        ("@with({maxEntries 1} {a? @u8, b @default(1 @u8)})", "{a 2}", r#"{"a":2,"b":1}"#),
        (
            "{a @u8, f @flatten(@with({maxEntries 1} @map(@u8)))}",
            "{a 1, b 2}",
            r#"{"a":1,"f":{"b":2}}"#,
        ),
    ]);
    expect("schema {@ @with({maxEntries 1} @map(@u8))}", &[("@schema x, a 1", r#"{"a":1}"#)]);
    expect("schema {@ @with({minItems 2} (@u8))}", &[("@ (1)", "constraint `(1)`")]);
    expect_with(
        Options::new().loose(true),
        "v @with({minItems 2} (@u8))",
        &[("v 1", "constraint `1`")],
    );
    let found = schema("v @with({minItems 3} (@u8))").check_str("v (1)");
    assert_eq!(
        (found[0].message(), found[0].help()),
        ("expected at least 3 items, found 1", Some("add 2"))
    );
}

#[test]
fn unique_items_are_compared_as_their_type_reads_them() {
    for (item, items, expected) in [
        ("@u8", "16 1 0x10", "constraint `0x10`"),
        ("@string", "16 0x10", r#"["16","0x10"]"#),
        ("@string", r#"a "a""#, r#"constraint `"a"`"#),
        ("@number", "1 1.0", "constraint `1.0`"),
        ("@duration", "1m 60s", "constraint `60s`"),
        ("@bytes", "4869 (72 105)", "constraint `(72 105)`"),
        ("@map(@u8)", "{a 1, b 2} {b 2, a 01}", "constraint `{b 2, a 01}`"),
        ("@any", r#"1 "1" (1)"#, r#"["1","1",["1"]]"#),
        ("@any", "(1) (1.0)", "constraint `(1.0)`"),
        ("{a @default(1 @u8)}", "{} {a 1}", r#"[{"a":1},{"a":1}]"#),
        ("@u8", "1 x 1", "invalid-scalar `x`"),
    ] {
        values(&[(&format!("@with({{unique true}} ({item}))"), &format!("({items})"), expected)]);
    }
    let set_or_list = "@union(@with({unique true} (@u8)) (@string))";
    values(&[(set_or_list, "(1 2)", "[1,2]"), (set_or_list, "(1 1)", r#"["1","1"]"#)]);
    expect(
        "a @u8, v @with({unique true} (@u8))",
        &[("a x, v (1 1)", "invalid-scalar `x`, constraint `1`")],
    );
}

#[test]
fn patterned_keys() {
    let source = "x-id? @bool, @ @entries(@string{pattern x-.*} @u8 @u16 @bool)";
    expect(
        source,
        &[
            ("x-a 1, x-id true, 0x10 false", r#"{"x-id":true,"x-a":1,"16":false}"#),
            ("x-a true, y 1", "invalid-scalar `true`, unknown-key `y`"),
            ("1 true, 01 true", "duplicate-key `01`"),
        ],
    );
    expect("@ @entries(old @never @u8)", &[("a 1", r#"{"a":1}"#), ("old 1", "constraint `1`")]);
    let schema = schema(source);
    let kinds = |path: &str| {
        Vec::from_iter(schema.slots_at(&path.parse().unwrap()).iter().map(|it| it.kind()))
    };
    assert_eq!(
        [kinds("x-a"), kinds("x-id"), kinds("y")],
        [vec![SlotKind::Integer], vec![SlotKind::Bool], vec![]]
    );
}

#[test]
fn as_written() {
    let (scalar, deep) =
        ("@as-written(@string @number{max 9} @bool)", "@as-written((@number) (@string))");
    values(&[
        (scalar, r#""1.10""#, r#""1.10""#),
        (scalar, "007", r#""007""#),
        (scalar, "7", "7"),
        (scalar, "true", "true"),
        (scalar, "10", "constraint `10`"),
        (scalar, "()", "no-match `()`"),
        ("@as-written(@u8 (@u8))", r#""0x10""#, "16"),
        ("@as-written({a @u8} @any)", "{a x}", "invalid-scalar `x`"),
        ("@as-written({a @u8} @any)", "(x)", r#"["x"]"#),
        (deep, r#"("1" "2")"#, r#"["1","2"]"#),
        (deep, "(1 2)", "[1,2]"),
        (deep, "(1 a)", r#"["1","a"]"#),
    ]);
}

#[test]
fn bytes_take_the_sequence_that_serde_takes() {
    values(&[
        ("@bytes", "(72 0x69)", r#""0x4869""#),
        ("@bytes", "(256 {} 1)", "out-of-range `256`, type-mismatch `{}`"),
    ]);
    for (source, bytes) in [("@ (72 105)", &b"Hi"[..]), ("@ ()", b"")] {
        let bound = schema("schema {@ @bytes}").deserialize_str::<serde_bytes::ByteBuf>(source);
        assert_eq!(bound.unwrap().into_value(), bytes);
    }
}

#[test]
fn a_document_that_is_one_value_is_no_open_object() {
    for source in
        ["@ @any", "a? @u8, @ (@u8)", "@ @entries(@string @any)", "f @flatten(@map(@any))"]
    {
        expect(source, &[("@ (1 2)", "type-mismatch `(1 2)`"), ("@ 1", "type-mismatch `1`")]);
    }
    expect(
        "@ @u8",
        &[(r#""@" 1"#, r#"{"@":1}"#), ("@ {a 1}", r#"{"a":1}"#), ("@ 1, b 2", r#"{"@":1,"b":2}"#)],
    );
}

#[test]
fn a_definition_wins_over_a_later_built_in_name() {
    for name in ["number", "never", "with", "entries", "as-written"] {
        expect(&format!("{name} @bool, v @{name}"), &[("v true", r#"{"v":true}"#)]);
        expect(
            &format!("schema {{@ {{v @{name}}}, {name} @bool}}"),
            &[("v true", r#"{"v":true}"#)],
        );
    }
    expect("number @number{min 1}", &[("number 2", r#"{"number":2}"#)]);
    expect("with @with({maxItems 0} (@u8))", &[("with (1)", "constraint `(1)`")]);
}

#[test]
fn malformed_rules() {
    for (source, culprit) in [
        ("a @int{multipleOf 0}", "0"),
        ("a @float{multipleOf -1}", "-1"),
        ("a @float{above 1, max 1}", "{above 1, max 1}"),
        ("a @with({minItem 1} (@u8))", "minItem"),
        ("a @with({minItems x} (@u8))", "x"),
        ("a @with({minItems 2, maxItems 1} (@u8))", "{minItems 2, maxItems 1}"),
        ("a @with({minItems 1} @string)", "1"),
        ("a @with({unique true} @map(@u8))", "true"),
        ("a @with((@u8))", "@with((@u8))"),
        ("a @entries(@string @u8)", "@entries(@string @u8)"),
        ("a {@ @entries(@u8)}", "@entries(@u8)"),
        ("a {@ @entries({} @u8)}", "{@ @entries({} @u8)}"),
    ] {
        let errors = source.parse::<Schema>().expect_err(source);
        assert_eq!(faults(&errors, source), format!("invalid-schema `{culprit}`"));
    }
}

#[test]
fn slots_describe_the_rules() {
    let schema = schema("old @never, tags @with({unique true} (@string))");
    let root = schema.slots_at(&Default::default())[0];
    let [tags] = root.keys([])[..] else { panic!() };
    assert_eq!(
        (tags.kind(), tags.constraints()),
        (SlotKind::Sequence, vec![("unique".into(), "true".into())])
    );
    assert_eq!(schema.slots_at(&"old".parse().unwrap())[0].kind(), SlotKind::Never);
}
