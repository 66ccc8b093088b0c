//! Writes block YAML that means the same under YAML 1.1 and 1.2.
//!
//! Text that either version would read as something else (`no`, `1:30`) is quoted. Numbers keep
//! their digits, which a serde serializer would round.

use std::{
    borrow::Cow,
    fmt::Write as _,
    io::{self, Write},
};

use super::data::{Data, Shape};

/// A longer key needs `? `. The limit counts characters, of which there are no more than bytes.
const LONGEST_SIMPLE_KEY: usize = 1000;

pub(super) fn write(data: Data<'_>, out: &mut impl Write) -> io::Result<()> {
    node(data, 0, Lead::Nothing, out)
}

/// What is already on the line.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Nothing,
    Dash,
    Key,
}

fn node(data: Data<'_>, indent: usize, lead: Lead, out: &mut impl Write) -> io::Result<()> {
    let mut count = 0;
    let mut start_child = |out: &mut dyn Write| {
        count += 1;
        match lead {
            Lead::Dash if count == 1 => write!(out, " "),
            Lead::Key if count == 1 => write!(out, "\n{:indent$}", ""),
            _ => write!(out, "{:indent$}", ""),
        }
    };
    let word: Cow<'_, str> = match data.shape() {
        Shape::Null => "null".into(),
        Shape::Bool(value) => value.to_string().into(),
        Shape::Integer(digits) => digits,
        Shape::Float(digits) => float(&digits).into(),
        Shape::NotFinite(value) if value.is_nan() => ".nan".into(),
        Shape::NotFinite(value) => if value < 0.0 { "-.inf" } else { ".inf" }.into(),
        Shape::Text(text) if lead != Lead::Nothing && fits_literal_block(&text) => {
            return literal_block(&text, indent, out);
        }
        Shape::Text(text) => string(text),
        Shape::List(elements) => {
            for element in elements {
                start_child(out)?;
                write!(out, "-")?;
                node(element, indent + 2, Lead::Dash, out)?;
            }
            "[]".into()
        }
        Shape::Map(entries) => {
            for (key, value) in entries {
                start_child(out)?;
                match string(key) {
                    key if key.len() <= LONGEST_SIMPLE_KEY => write!(out, "{key}:")?,
                    key => write!(out, "? {key}\n{:indent$}:", "")?,
                }
                node(value, indent + 2, Lead::Key, out)?;
            }
            "{}".into()
        }
    };
    match lead {
        _ if count > 0 => Ok(()),
        Lead::Nothing => writeln!(out, "{word}"),
        _ => writeln!(out, " {word}"),
    }
}

/// YAML 1.1 wants a point in every float, and a sign on every exponent.
fn float(digits: &str) -> String {
    let (mantissa, power) = digits.split_once(['e', 'E']).unwrap_or((digits, ""));
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let marker = match power.as_bytes() {
        [] => "",
        [b'+' | b'-', ..] => "e",
        _ => "e+",
    };
    [mantissa, point, marker, power].concat()
}

fn string(text: Cow<'_, str>) -> Cow<'_, str> {
    const WORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_plain = text.starts_with(|it: char| it.is_alphabetic() || matches!(it, '/' | '_'))
        && text.chars().all(|it| it.is_alphanumeric() || " _-./:@+=()".contains(it))
        && !(text.ends_with([' ', ':']) || text.contains(": "))
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(&text));
    if is_plain {
        return text;
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if needs_escape(character) => _ = write!(quoted, "\\u{:04X}", character as u32),
            _ => quoted.push(character),
        }
    }
    (quoted + "\"").into()
}

/// Not printable in YAML, or a line break in version 1.1.
fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether `|` or `|-` alone says how to read the text back.
fn fits_literal_block(text: &str) -> bool {
    text.contains('\n')
        && !text.starts_with([' ', '\n'])
        && !text.ends_with("\n\n")
        && !text.lines().any(|line| line.ends_with(' '))
        && !text.contains(|character| character != '\n' && needs_escape(character))
}

fn literal_block(text: &str, indent: usize, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, " |{}", if text.ends_with('\n') { "" } else { "-" })?;
    text.lines().try_for_each(|line| {
        writeln!(out, "{:width$}{line}", "", width = if line.is_empty() { 0 } else { indent })
    })
}
