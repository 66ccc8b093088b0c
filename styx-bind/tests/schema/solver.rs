use styx_bind::Options;

use crate::{expect, expect_with, schema};

#[test]
fn flatten_gathers_keys() {
    let source =
        "Person {name @string, mail @string}\nOwner {person @flatten(@Person), rights (@string)}";
    expect(
        source,
        &[
            (
                "rights (r w), mail m, name n",
                r#"{"person":{"name":"n","mail":"m"},"rights":["r","w"]}"#,
            ),
            ("name n, mail m, rights (), nmae x", "unknown-key `nmae`"),
            ("name n, rights ()", "missing-field `name n, rights ()`"),
        ],
    );
    let found = schema(source).check_str("person {}, name n, mail m, rights ()");
    assert_eq!(found[0].help(), Some("`person` is flattened, so write its keys at this level"));
    expect(
        "a @flatten({x @u8, b @flatten({y @u8})}), c @flatten({z @u8})",
        &[("z 3, y 2, x 1", r#"{"a":{"x":1,"b":{"y":2}},"c":{"z":3}}"#)],
    );
}

#[test]
fn optional_and_open_flatten() {
    for source in [
        "tls? @flatten({cert @string, key @string})",
        "tls @flatten(@optional({cert @string, key @string}))",
    ] {
        expect(
            source,
            &[
                ("", "{}"),
                ("cert c, key k", r#"{"tls":{"cert":"c","key":"k"}}"#),
                ("cert c", "missing-field `cert c`"),
            ],
        );
    }
    expect(
        "id @u8, more @flatten(@map(@string))",
        &[("zip 01234, id 1, more x", r#"{"id":1,"more":{"zip":"01234","more":"x"}}"#)],
    );
    expect(
        "a @flatten({x? @u8}), @ @u8",
        &[("y 1", r#"{"a":{},"y":1}"#), ("a 1", "unknown-key `a`")],
    );
}

#[test]
fn flattened_enum() {
    expect(
        "id @u8, auth @flatten(@enum{none, token @string})",
        &[
            ("none, id 1", r#"{"id":1,"auth":{"none":null}}"#),
            ("id 1, token 42", r#"{"id":1,"auth":{"token":"42"}}"#),
            ("id 1", "missing-field `id 1`"),
            ("id 1, none, token t", "invalid-enum `id 1, none, token t`"),
        ],
    );
}

#[test]
fn by_keys() {
    expect(
        "id @string, body @flatten(@union({content @string} {data (@u8), encoding @string}))",
        &[
            ("id 1, content hi", r#"{"id":"1","body":{"content":"hi"}}"#),
            ("id 2, data (1), encoding raw", r#"{"id":"2","body":{"data":[1],"encoding":"raw"}}"#),
            ("id 3, content a, encoding b", "no-match `id 3, content a, encoding b`"),
        ],
    );
}

#[test]
fn by_nested_keys() {
    expect(
        "body @flatten(@union({inner {content @string}} {inner {bytes (@u8)}}))",
        &[
            ("inner.content 1", r#"{"body":{"inner":{"content":"1"}}}"#),
            ("inner.bytes (1)", r#"{"body":{"inner":{"bytes":[1]}}}"#),
        ],
    );
}

#[test]
fn by_whether_values_fit() {
    let schema = schema(
        "Small {load {value @u8}}, Large {load {value @u16}}, inner @flatten(@union(@Small @Large))",
    );
    let chosen = |source| {
        schema
            .bind_str(source)
            .unwrap()
            .value()
            .get("inner")
            .unwrap()
            .type_name()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        (chosen("load.value 10"), chosen("load.value 1000")),
        ("Small".into(), "Large".into())
    );
    assert!(schema.check_str("load.value 70000").has_errors());
}

#[test]
fn what_buffering_gets_wrong() {
    let rows =
        [(r#"n "1", s 1"#, r#"{"f":{"n":1,"s":"1"}}"#), ("n 1, s 1, t 1", "unknown-key `t`")];
    expect("f @flatten(@union({other @u8} {n @u8, s @string}))", &rows);
    expect(
        "f @default(@off @flatten(@enum{off, on @u8}))",
        &[("", r#"{"f":{"off":null}}"#), ("on 1", r#"{"f":{"on":1}}"#)],
    );
    expect(
        "f @flatten(@union({a @u8, b @default(2 @u8)} {c @u8}))",
        &[("a 1", r#"{"f":{"a":1,"b":2}}"#)],
    );
    expect("f @flatten(@union({} {a @u8}))", &[("", r#"{"f":{}}"#), ("a 1", r#"{"f":{"a":1}}"#)]);
    let wide = "340282366920938463463374607431768211455";
    expect(
        "f @flatten({n @u128})",
        &[(&format!("n {wide}"), &format!(r#"{{"f":{{"n":{wide}}}}}"#))],
    );

    let digits = "0.1234567890123456789012345678901234567890";
    let value =
        schema("f @flatten({n @float})").bind_str(&format!("n {digits}")).unwrap().into_value();
    let number = value.get("f").unwrap().get("n").unwrap();
    assert_eq!((number.text(), number.as_f64()), (Some(digits), digits.parse().ok()));
}

#[test]
fn the_first_that_fits() {
    expect(
        "v (@union(@u8 @u16 @string))",
        &[(r#"v (1 "1" 70000 x)"#, r#"{"v":[1,1,"70000","x"]}"#), ("v (())", "no-match `()`")],
    );
    expect("v @union({a @string} {a @u8})", &[("v.a 1", r#"{"v":{"a":"1"}}"#)]);
    expect(
        "v @union({a @u8} @map(@string) {a @string})",
        &[("v.a x", r#"{"v":{"a":"x"}}"#), ("v.b 1", r#"{"v":{"b":"1"}}"#)],
    );
    expect("v @union({a @u8} {b @u8} @string)", &[("v host=db", r#"{"v":"host=db"}"#)]);
}

#[test]
fn lenient_takes_the_one_that_claims_most() {
    let lenient = Options::new().lenient(true);
    expect_with(
        lenient,
        "v @union({} {a @string} {a @u8, b @u8} {a @u8, b @string})",
        &[
            ("v {a 1, b 2, c 3}", r#"{"v":{"a":1,"b":2}} ?unknown-key `c`"#),
            ("v {a x, b 2}", r#"{"v":{"a":"x"}} ?unknown-key `b`"#),
            ("v.c 3", r#"{"v":{}} ?unknown-key `c`"#),
        ],
    );
    expect_with(
        lenient,
        "f @flatten(@union({in {a? @u8}} {in {b? @u8}}))",
        &[("in.b 1", r#"{"f":{"in":{"b":1}}}"#)],
    );
    expect_with(
        lenient,
        "v @union(@union({a? @u8} {b? @u8}) {a @u8, b @u8})",
        &[("v {a 1, b 2, c}", r#"{"v":{"a":1,"b":2}} ?unknown-key `c`"#)],
    );
}

#[test]
fn a_literal_field_decides_alone() {
    expect(
        "v @union({kind n, v @u16} {kind s, v @string})",
        &[
            ("v {v 007, kind n}", r#"{"v":{"kind":"n","v":7}}"#),
            ("v {kind s, v 007}", r#"{"v":{"kind":"s","v":"007"}}"#),
            ("v {kind n, v x, w 1}", "invalid-scalar `x`, unknown-key `w`"),
            ("v {kind t}", "unknown-variant `t`"),
            ("v {v 1}", "missing-field `{v 1}`"),
        ],
    );
}

#[test]
fn more_alternatives_than_a_word_has_bits() {
    let alternatives: String = (0..130).map(|n| format!("{{shared @u8, k{n} @u8}} ")).collect();
    let rows = [63, 64, 129]
        .map(|n| (format!("shared 1, k{n} 2"), format!(r#"{{"f":{{"shared":1,"k{n}":2}}}}"#)));
    expect(
        &format!("f @flatten(@union({alternatives}))"),
        &rows.each_ref().map(|(a, b)| (&**a, &**b)),
    );
}
