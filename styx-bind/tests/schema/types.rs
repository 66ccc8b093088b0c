use styx_bind::{Options, schema::TypedKind};

use crate::{expect, expect_with, outcome, schema};

#[test]
fn scalars() {
    for (ty, text, expected) in [
        ("@string", "1.10", r#""1.10""#),
        ("@string", "host=db", r#""host=db""#),
        ("@string", r#""a\tb""#, r#""a\tb""#),
        ("@string", "@", "type-mismatch `@`"),
        ("@bool", r#""true""#, "true"),
        ("@boolean", "yes", "invalid-scalar `yes`"),
        ("@int", "-0x10", "-16"),
        ("@int", "1.0", "invalid-scalar `1.0`"),
        ("@u8", "256", "out-of-range `256`"),
        ("@i8", "-128", "-128"),
        ("@u16", r#""\u{38}0""#, "80"),
        (
            "@u128",
            "340282366920938463463374607431768211455",
            "340282366920938463463374607431768211455",
        ),
        (
            "@i128",
            "-170141183460469231731687303715884105728",
            "-170141183460469231731687303715884105728",
        ),
        ("@f32", "0.1", "0.1"),
        ("@f32", "1e39", "out-of-range `1e39`"),
        ("@float", "2", "2.0"),
        ("@f64", "-inf", r#""-inf""#),
        ("@duration", "1h30m", r#""1h30m""#),
        ("@duration", "30", "invalid-scalar `30`"),
        ("@bytes", "base64:SGk=", r#""base64:SGk=""#),
        ("@bytes", "0xABC", "invalid-scalar `0xABC`"),
        ("@regex", "/a+/i", r#""/a+/i""#),
        ("@regex", "/a=b/", r#""/a=b/""#),
        ("@regex", "/[a/", "invalid-scalar `/[a/`"),
        ("@regex", "/a/q", "invalid-scalar `/a/q`"),
        ("@regex", "a", "invalid-scalar `a`"),
        ("@unit", "@", "null"),
        ("@", "x", "type-mismatch `x`"),
        ("@any", "{a (1 @), b @c}", r#"{"a":["1",null],"b":{"c":null}}"#),
        ("on", r#""on""#, r#""on""#),
        ("1", "01", "constraint `01`"),
        ("@int{min 1, max 9}", "9", "9"),
        ("@int{min -3}", "-4", "constraint `-4`"),
        ("@u8{max 9}", "10", "constraint `10`"),
        ("@f32{max 0.1}", "0.1", "0.1"),
        ("@float{min 0}", "nan", "constraint `nan`"),
        ("@duration{max 1m}", "61s", "constraint `61s`"),
        ("@string{minLen 2, maxLen 2}", "éé", r#""éé""#),
        ("@string{minLen 2}", "é", "constraint `é`"),
        ("@string{maxLen 2}", "abc", "constraint `abc`"),
        ("@string{pattern a|ab}", "ab", r#""ab""#),
        ("@string{pattern a|b}", "ab", "constraint `ab`"),
        ("@string{pattern a}", r#""a\n""#, r#"constraint `"a\n"`"#),
        (r#"@string{pattern "(?x) a # one"}"#, "a", r#""a""#),
        ("@one-of(@u8 (1 16))", "0x10", "16"),
        ("@one-of(@u8 (1 16))", "2", "constraint `2`"),
        ("@one-of(@u8 (1 16))", "x", "invalid-scalar `x`"),
        ("@one-of(@duration (1m))", "60s", r#""60s""#),
        ("@one-of(@string (1))", "01", "constraint `01`"),
    ] {
        let found = outcome(&schema(&format!("v {ty}")), &format!("v {text}"));
        let value = found.strip_prefix(r#"{"v":"#).and_then(|value| value.strip_suffix('}'));
        assert_eq!(value.unwrap_or(&found), expected, "{text} as {ty}");
    }
}

#[test]
fn timestamps() {
    let schema = schema("at @timestamp");
    let is_valid = |text: &str| schema.check_str(&format!("at \"{text}\"")).is_empty();
    for text in [
        "2024-02-29",
        "2026-01-11 09:30:00",
        "2026-01-11t09:30:00.1234567891z",
        "2016-12-31T23:59:60-08:00",
        "0000-01-01T00:00:00+23:59",
    ] {
        assert!(is_valid(text), "{text}");
    }
    for text in [
        "2026-02-29",
        "20260111",
        "2026-1-11",
        "2026-01-11T",
        "2026-01-11Z",
        "2026-01-11T09:30",
        "2026-01-11T24:00:00",
        "2026-01-11T09:30:61",
        "2026-01-11T09:30:00.",
        "2026-01-11T09:30:00+24:00",
        "2026-01-11T09:30:00+01",
        "2026-01-11T09:30:00Z[UTC]",
        "２026-01-11",
    ] {
        assert!(!is_valid(text), "{text}");
    }
}

#[test]
fn absent_unit_and_value() {
    for source in
        ["timeout? @duration", "timeout @optional(@duration)", "timeout @T, T @optional(@duration)"]
    {
        expect(
            source,
            &[
                ("", "{}"),
                ("timeout @", r#"{"timeout":null}"#),
                ("timeout 30s", r#"{"timeout":"30s"}"#),
            ],
        );
    }
    expect(r#""ok?" @bool"#, &[("ok? true", r#"{"ok?":true}"#), ("", "missing-field ``")]);
}

#[test]
fn defaults() {
    expect(
        "port @default(0x50 @u16)",
        &[("", r#"{"port":80}"#), ("port 1", r#"{"port":1}"#), ("port @", "type-mismatch `@`")],
    );
    expect("port? @default(80 @u16)", &[("", r#"{"port":80}"#), ("port @", r#"{"port":null}"#)]);
    expect(
        "log @default({} @Log), Log {level @default(@info @enum{info, debug}), to @default((a) (@string))}",
        &[("", r#"{"log":{"level":{"info":null},"to":["a"]}}"#)],
    );
}

#[test]
fn deprecated() {
    let rows = [
        ("", "{}"),
        ("old 1", r#"{"old":1} ?deprecated `old`"#),
        ("old", r#"{"old":null} ?deprecated `old`"#),
    ];
    expect(r#"old? @deprecated("use new" @int)"#, &rows);
    expect(
        r#"v (@union(@int @deprecated("no" @string)))"#,
        &[("v (1 x)", r#"{"v":[1,"x"]} ?deprecated `x`"#)],
    );
    expect(
        r#"v @union({a @deprecated("no" @int), b @int} {a @int})"#,
        &[
            ("v.a 1", r#"{"v":{"a":1}}"#),
            ("v {a 1, b 2}", r#"{"v":{"a":1,"b":2}} ?deprecated `a`"#),
        ],
    );
}

#[test]
fn collections() {
    expect(
        "v @seq(@u8)",
        &[
            ("v ()", r#"{"v":[]}"#),
            ("v (1 x 300)", "invalid-scalar `x`, out-of-range `300`"),
            ("v 1", "type-mismatch `1`"),
        ],
    );
    expect(
        "v @tuple(@u8 @string)",
        &[
            ("v (1 1)", r#"{"v":[1,"1"]}"#),
            ("v (1)", "wrong-length `(1)`"),
            ("v (1 2 3)", "wrong-length `(1 2 3)`"),
        ],
    );
    expect(
        "v @map(@u8)",
        &[
            ("v {b 1, a 2}", r#"{"v":{"b":1,"a":2}}"#),
            (r#"v {@ 1, "@" 2}"#, r#"duplicate-key `"@"`"#),
        ],
    );
    expect(
        "v @map(@u16 @string)",
        &[
            ("v {0x10 a}", r#"{"v":{"16":"a"}}"#),
            ("v {1 a, 2 b, 01 c}", "duplicate-key `01`"),
            ("v {x a}", "invalid-scalar `x`"),
        ],
    );
    expect(
        "v @map(@union(@int @string) @any)",
        &[("v {+1, a}", r#"{"v":{"1":null,"a":null}}"#), ("v {1, 01}", "duplicate-key `01`")],
    );
    expect(
        "v @map(@enum{a, b @int} @u8)",
        &[
            ("v.a 1", r#"{"v":{"a":1}}"#),
            ("v.b 1", "invalid-enum `b`"),
            ("v.c 1", "unknown-variant `c`"),
        ],
    );
    expect(
        "name @string, @ @u8",
        &[("x 1, name 2", r#"{"name":"2","x":1}"#), ("name a, x y", "invalid-scalar `y`")],
    );
    expect("db.port @u16", &[("db port=1", r#"{"db":{"port":1}}"#)]);
    expect("Tree {kids? (@Tree)}", &[("kids ({kids ({})})", r#"{"kids":[{"kids":[{}]}]}"#)]);
}

#[test]
fn enums() {
    expect(
        "s @enum{ok, err {code @u8}}",
        &[
            ("s.ok", r#"{"s":{"ok":null}}"#),
            ("s @err{code 1}", r#"{"s":{"err":{"code":1}}}"#),
            ("s ok", "invalid-enum `ok`"),
            ("s {}", "invalid-enum `{}`"),
            ("s {ok, err {}}", "invalid-enum `{ok, err {}}`"),
            ("s.ko", "unknown-variant `ko`"),
            ("s.ok 1", "type-mismatch `1`"),
            ("s.err", "type-mismatch `err`"),
        ],
    );
}

#[test]
fn roots() {
    expect(
        "schema {@ (@u8)}",
        &[("@ (1 2)", "[1,2]"), ("@schema x\n@ (1)", "[1]"), ("@ (1)\nb", "type-mismatch `b`")],
    );
    expect("schema {@ @optional(@u8)}", &[("@", "null"), ("@ 1", "1")]);
    expect("schema {@ @any}", &[("@ 1", r#""1""#), ("@schema x, a 1", r#"{"a":"1"}"#)]);
    expect(
        "Command @enum{stop, go @u8}",
        &[("@schema x, go 1", r#"{"go":1}"#), ("@ @stop", r#"{"stop":null}"#)],
    );
    expect("schema {@ {@schema @string}}", &[("@schema x", r#"{"@schema":"x"}"#)]);
    expect("v {}", &[("v {@schema x}", "unknown-key `@schema`")]);
}

#[test]
fn options() {
    expect_with(
        Options::new().lenient(true),
        "a {b @u8}",
        &[("x 1, a {b 1, y 2}", r#"{"a":{"b":1}} ?unknown-key `x`, ?unknown-key `y`"#)],
    );
    let loose = Options::new().loose(true);
    expect_with(
        loose,
        "a @bool, b @bool, c (@u8), d @enum{x, y @u8}",
        &[
            ("a OFF, b, c 1, d x", r#"{"a":false,"b":true,"c":[1],"d":{"x":null}}"#),
            ("a 1, b 1, c (), d y", "invalid-enum `y`"),
        ],
    );
    expect_with(loose, "v ((@u8))", &[("v (1)", r#"{"v":[[1]]}"#), ("v 1", "type-mismatch `1`")]);
    expect_with(loose, "v @T, T (@T)", &[("v x", "type-mismatch `x`")]);
    expect_with(
        Options::new().naming(true),
        "retry_in @u8, s? @enum{Ok}, m? @map(@u8), f @flatten({max_len? @u8})",
        &[
            (
                "retryIn 1, s.ok, m.A-b 2, max-len 3",
                r#"{"retry_in":1,"s":{"Ok":null},"m":{"A-b":2},"f":{"max_len":3}}"#,
            ),
            ("retry-in 1, retry_in 2", "duplicate-key `retry_in`"),
            ("retry_in 1, maxLen 1, max-len 2", "duplicate-key `max-len`"),
        ],
    );
    expect_with(
        Options::new().infer(true),
        "a @any, s @string, d @default(1 @any)",
        &[(r#"a (1 "1" 01 1.5 true), s 1"#, r#"{"a":[1,"1","01",1.5,true],"s":"1","d":1}"#)],
    );
}

#[test]
fn inspecting() {
    let schema = schema(
        "n @int, f @f32, b @bytes, e @enum{on @bool}, l (@u8), d @default(1s @duration), m @map(@u8)",
    );
    let keys: String = (0..40).map(|n| format!("k{n} {n},")).collect();
    let source = format!("n -0x1, f 0.5, b 0x4869, e.on true, l (7), m {{{keys}}}");
    let value = schema.bind_str(&source).unwrap().into_value();
    let field = |name| value.get(name).unwrap();
    assert_eq!((field("n").as_i64(), field("n").as_u64()), (Some(-1), None));
    assert_eq!((field("n").text(), field("n").span()), (Some("-0x1"), Some(2..6)));
    assert_eq!((field("f").as_f64(), field("f").kind()), (Some(0.5), TypedKind::Float));
    assert_eq!(field("b").to_bytes().unwrap(), b"Hi");
    let (variant, payload) = field("e").as_variant().unwrap();
    assert_eq!((variant, payload.as_bool()), ("on", Some(true)));
    assert_eq!(field("l").as_sequence().unwrap()[0].as_u128(), Some(7));
    assert_eq!((field("d").as_duration().unwrap().as_secs(), field("d").span()), (1, None));
    assert_eq!(field("m").get("k33").unwrap().as_u64(), Some(33));
    assert_eq!((field("m").entries().len(), field("m").get("k40")), (40, None));
    assert_eq!(schema.bind_str(&source.replace("-0x1", "-1")).unwrap().into_value(), value);
    assert_ne!(schema.bind_str(&source.replace("(7)", "(8)")).unwrap().into_value(), value);
}

#[test]
fn any_value_of_a_tree() {
    let document = styx_tree::parse("a.b {port x}").unwrap();
    let found = schema("port @u16").check(document.lookup("a.b").unwrap());
    assert_eq!(found[0].path().to_string(), "a.b.port");
}
