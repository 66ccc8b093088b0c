use std::{borrow::Cow, collections::BTreeMap, time::Duration};

use serde::{Deserialize, de::IgnoredAny};
use serde_json::{Value, json};
use styx_bind::{Code::*, Spanned};

use crate::*;

types! {
    #[derive(Eq, PartialOrd, Ord)]
    enum Shape { Dot, Circle(u8), Line(u8, u8), Box { side: u8 } }
    #[derive(Eq, PartialOrd, Ord)]
    struct Id(u16);
    struct Nothing;
}

#[test]
fn tuples_need_exactly_their_length() {
    assert_eq!(value::<(u8, String, Id, Nothing)>("(1 2 3 @)"), (1, "2".into(), Id(3), Nothing));
    refuse_value::<(u8, u8)>("(1)", WrongLength);
    assert!(
        refuse_value::<[u8; 2]>("(1 2 (3) 4)", WrongLength).message().contains("found 4 elements")
    );
    refuse_value::<V<u8>>("(1)", TypeMismatch);
}

#[test]
fn every_enum_shape() {
    let shapes = [Shape::Dot, Shape::Circle(1), Shape::Line(1, 2), Shape::Box { side: 3 }];
    assert_eq!(value::<Vec<Shape>>("(@Dot @Circle\"1\" @Line(1 2) @Box{side 3})"), shapes);
    assert_eq!(value::<Result<Shape, ()>>("@Ok/@Dot"), Ok(Shape::Dot));
    refuse::<V<Shape>>("v.Box {side 1, depth 2}", UnknownKey, "depth");
}

#[test]
fn keys_fill_other_types() {
    assert_eq!(bind::<BTreeMap<Id, ()>>("0x10"), [(Id(16), ())].into());
    assert_eq!(bind::<BTreeMap<bool, char>>("true y"), [(true, 'y')].into());
    assert_eq!(bind::<BTreeMap<char, i8>>("\".\" -1"), [('.', -1)].into());
    assert_eq!(bind::<BTreeMap<Shape, u8>>("Dot 1"), [(Shape::Dot, 1)].into());
    refuse::<BTreeMap<Shape, u8>>("Circle 1", InvalidEnum, "Circle");
    refuse::<BTreeMap<u8, u8>>("x 1", InvalidScalar, "x");
}

#[test]
fn keys_that_become_equal_are_refused() {
    refuse::<BTreeMap<u8, u8>>("2 0, 1 0, 01 0", DuplicateKey, "01");
    types! { #[derive(Eq, PartialOrd, Ord)] enum Level { Info, #[serde(alias = "Warning")] Warn } }
    refuse::<BTreeMap<Level, u8>>("Warn 0, Info 0, Warning 0", DuplicateKey, "Warning");
    refuse::<BTreeMap<Duration, u8>>("1m 0, 60s 0", DuplicateKey, "60s");
    refuse::<BTreeMap<String, u8>>("@ 1\n\"@\" 2", DuplicateKey, "\"@\"");
    refuse::<V<Value>>("v {\"@a\" 1, @a 2}", DuplicateKey, "@a");
    assert_eq!(bind::<BTreeMap<u8, BTreeMap<u8, ()>>>("1.1, 2.1").len(), 2);
}

#[test]
fn a_dotted_key_that_fails_suggests_quotes() {
    let error = refuse::<V<BTreeMap<String, u16>>>("v {example.com 80}", TypeMismatch, "com 80");
    assert!(error.help().unwrap().contains("`\"example.com\"`"), "{error}");
    let error = refuse::<BTreeMap<String, V<u8>>>("example.com {v 1}", UnknownKey, "com");
    assert!(error.help().unwrap().contains("`\"example.com\"`"), "{error}");
}

#[test]
fn the_schema_directive_is_not_data() {
    types! { struct Declared { #[serde(rename = "@schema")] schema: String } }
    assert_eq!(bind::<V<u8>>("@schema x, v 1").v, 1);
    assert_eq!(bind::<Value>("a {@schema y}, @schema x"), json!({"a": {"@schema": "y"}}));
    assert_eq!(bind::<Shape>("@schema x\nDot"), Shape::Dot);
    assert_eq!(bind::<Declared>("@schema x").schema, "x");
    refuse::<V<u8>>("\"@schema\" x, v 1", UnknownKey, "\"@schema\"");
}

#[test]
fn a_root_that_is_no_object_is_under_the_unit_key() {
    assert_eq!(bind::<Vec<u8>>("@schema x\n@ (1 2 3)"), [1, 2, 3]);
    assert_eq!((bind::<Id>("@ 5"), bind::<String>("@ a=b")), (Id(5), "a=b".into()));
    assert_eq!((bind::<Option<u8>>("@"), bind::<Option<u8>>("@ 1")), (None, Some(1)));
    assert_eq!((bind::<Duration>("@ 1s").as_secs(), bind::<()>("@ @")), (1, ()));
    assert_eq!(bind::<Value>("@ (1)"), json!(["1"]));
    assert_eq!(bind::<Value>("@ 1, b 2"), json!({"@": "1", "b": "2"}));
    refuse::<Vec<u8>>("@ (x), b 2", TypeMismatch, "b");
    refuse::<u8>("a 1", TypeMismatch, "a 1");
}

#[test]
fn a_syntax_error_anywhere_wins() {
    let source = "v x\npool {min 2 max 9}";
    refuse::<V<u8>>(source, ExtraValue, "max");
    refuse::<IgnoredAny>(source, ExtraValue, "max");
    refuse_with::<V<String>>(Options::new().lenient(true), source, ExtraValue, "max");
    refuse::<V<IgnoredAny>>("v {a, a}", DuplicateKey, "a");
}

#[test]
fn a_swallowed_error_does_not_derail_the_stream() {
    fn or_none<'de, D: serde::Deserializer<'de>>(d: D) -> Result<Option<Vec<Vec<u8>>>, D::Error> {
        Ok(Deserialize::deserialize(d).ok())
    }
    types! { struct Tolerant { #[serde(deserialize_with = "or_none")] a: Option<Vec<Vec<u8>>>, b: u8 } }
    assert_eq!(bind::<Tolerant>("a ((1 x 3) (4)), b 2"), Tolerant { a: None, b: 2 });
    refuse::<Tolerant>("a ((1, 3)), b 2", CommaInSequence, ",");
}

#[test]
fn strings_are_borrowed_where_they_need_no_decoding() {
    let source = "@ (a \"b c\" r\"d\\\" <<E\ne\nE\n)";
    let document = styx_tree::parse(source).unwrap();
    assert_eq!(styx_bind::from_str::<Vec<&str>>(source).unwrap(), ["a", "b c", "d\\", "e\n"]);
    assert_eq!(styx_bind::from_tree::<Vec<&str>>(&document).unwrap(), ["a", "b c", "d\\", "e\n"]);
    assert_eq!(styx_bind::from_str::<&str>(r#"@ "\n""#).unwrap_err().code(), UnsupportedType);

    #[derive(Deserialize)]
    struct Either<'a>(#[serde(borrow)] Cow<'a, str>, #[serde(borrow)] Cow<'a, str>);
    let either = styx_bind::from_str(r#"@ (a "\n")"#).unwrap();
    assert!(matches!(either, Either(Cow::Borrowed("a"), Cow::Owned(text)) if text == "\n"));
}

#[test]
fn the_double_option_idiom() {
    fn present<'de, D: serde::Deserializer<'de>>(d: D) -> Result<Option<Option<u8>>, D::Error> {
        Deserialize::deserialize(d).map(Some)
    }
    types! { struct Patch { #[serde(default, deserialize_with = "present")] v: Option<Option<u8>> } }
    assert_eq!(
        ["", "v @", "v 1"].map(|source| bind::<Patch>(source).v),
        [None, Some(None), Some(Some(1))]
    );
}

#[test]
fn spans_of_every_form() {
    let source = "a.x 1\na.y 2\nb x=1 y=2\nc @x(1)\nd {x 1}\ne (1 2)\n\"f\" \"s\"\ng";
    let spans: BTreeMap<Spanned<String>, Spanned<IgnoredAny>> = bind(source);
    let texts: Vec<_> =
        spans.iter().map(|(key, value)| (&source[key.span()], &source[value.span()])).collect();
    let expected = [
        ("a", "x 1\na.y 2"),
        ("b", "x=1 y=2"),
        ("c", "@x(1)"),
        ("d", "{x 1}"),
        ("e", "(1 2)"),
        ("\"f\"", "\"s\""),
        ("g", ""),
    ];
    assert_eq!(texts, expected);
    let nested: V<Spanned<V<Spanned<u8>>>> = bind("v.v 7");
    assert_eq!((nested.v.span(), nested.v.v.span(), *nested.v.v), (2..5, 4..5, 7));
    assert_eq!(bind::<Spanned<Vec<u8>>>("@ (1)").span(), 2..5);
}
