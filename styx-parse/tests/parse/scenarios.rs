//! Small inputs that trip comparable tools.

use styx_parse::{Code, Event, Form, Parser};

use crate::error;

#[track_caller]
fn check(source: &str, code: Code, at: &str, advice: &str) {
    let error = error(source);
    assert_eq!((error.code(), &source[error.span().unwrap()]), (code, at));
    assert!(error.to_string().contains(advice), "{error}");
}

#[test]
fn two_entries_need_a_separator() {
    check("pool {min 2 max 9}", Code::ExtraValue, "max", "`min 2, max 9`");
}

#[test]
fn a_value_starts_on_the_line_of_its_key() {
    let events: Vec<Event> = Parser::new("debug\nport 1").map(Result::unwrap).collect();
    assert!(matches!(events[2], Event::Unit(unit) if unit.form() == Form::Implicit));
    assert!(matches!(events[4], Event::Scalar(one) if one.text() == "1"));
}

#[test]
fn habits_from_other_formats_get_the_styx_spelling() {
    check("motd \"\"\"hi\"\"\"", Code::MissingSpace, "\"\"\"", "heredoc");
    check("ports (80, 443)", Code::CommaInSequence, ",", "separated by white space");
    check("port = 80", Code::UnexpectedEquals, "=", "`port 80`");
    check("port=80", Code::UnexpectedEquals, "=", "`port 80`");
    check("# two words", Code::ExtraValue, "words", "`// two words`");
}

#[test]
fn a_second_value_suggests_quotes_or_a_tag() {
    check("title Hello world", Code::ExtraValue, "world", "`title \"Hello world\"`");
    check("key @tag {}", Code::ExtraValue, "{", "`@tag{}`");
}

#[test]
fn an_attribute_needs_its_value() {
    check("proxy host>", Code::InvalidAttribute, "host>", "is missing");
}

#[test]
fn a_comment_cannot_swallow_a_file_with_cr_line_ends() {
    check("// c\ra 1\r", Code::InvalidCharacter, "\r", "LF or CRLF");
    assert!(Parser::new("// c\rd\na 1").all(|event| event.is_ok()));
}

#[test]
fn the_unit_key_is_not_the_scalar() {
    let forms: Vec<Form> = Parser::new("@ 1\n\"@\" 2")
        .filter_map(
            |event| if let Event::Key(key) = event.unwrap() { Some(key.form()) } else { None },
        )
        .collect();
    assert_eq!(forms, [Form::Unit, Form::Quoted]);
}

#[test]
fn a_missing_brace_shows_the_one_left_open() {
    let filler: String = (0..500).map(|index| format!("  k{index} {{\n    v 1\n  }}\n")).collect();
    let error =
        error(&format!("top 1\nouter {{\n  first 1\n  inner {{\n    v 1\n{filler}}}\nlast 1\n"));
    assert_eq!((error.code(), error.location().unwrap().line()), (Code::UnclosedDelimiter, 2));
    assert_eq!(error.related().next().unwrap().1.line(), 4);
}
