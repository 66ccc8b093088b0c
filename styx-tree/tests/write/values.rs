use std::time::Duration;

use styx_tree::{Code, ValueBuf};

#[test]
fn rust_values_have_their_usual_spelling() {
    let cases: [(ValueBuf, &str); 12] = [
        (().into(), "@"),
        (true.into(), "true"),
        ("true".into(), "\"true\""),
        ("0x1F".into(), "\"0x1F\""),
        ("1.2.3".into(), "1.2.3"),
        (0.3f32.into(), "0.3"),
        (f64::NEG_INFINITY.into(), "-inf"),
        (Duration::from_millis(90_500).into(), "1m30s500ms"),
        (Duration::ZERO.into(), "0s"),
        (ValueBuf::tag("a", ValueBuf::tag("b", 1)), "@a/@b\"1\""),
        (ValueBuf::object([("a", 1), ("b", 2), ("a", 3)]), "{\n    a 3\n    b 2\n}"),
        (ValueBuf::sequence([ValueBuf::sequence([1, 2])]), "(\n    (1 2)\n)"),
    ];
    for (value, expected) in cases {
        assert_eq!(value.to_string(), expected);
    }
}

#[test]
fn every_character_is_quoted_as_the_grammar_would() {
    for (position, character) in ('\0'..='\u{ffff}').enumerate() {
        let text = format!("{}{character} x", "é".repeat(position % 5));
        let expected = styx_parse::internal::spell_value(&text);
        assert_eq!(ValueBuf::from(&text).to_string(), expected);
    }
}

#[test]
fn parsing_takes_exactly_one_value() {
    let cases = [
        ("", Code::TypeMismatch, 0..0),
        ("// nothing", Code::TypeMismatch, 0..10),
        ("two words", Code::ExtraValue, 4..9),
        ("1\nadmin true", Code::ExtraValue, 1..12),
        ("1 // lost", Code::ExtraValue, 1..9),
        (" (1, 2)", Code::CommaInSequence, 3..4),
        ("{a 1", Code::UnclosedDelimiter, 0..1),
    ];
    for (text, code, span) in cases {
        let error = text.parse::<ValueBuf>().unwrap_err();
        assert_eq!((error.code(), error.span()), (code, Some(span)), "{text:?}");
    }
}
