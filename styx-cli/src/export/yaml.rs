//! Writes block YAML that means the same under YAML 1.1 and 1.2.
//!
//! Text that either version would read as something else (`no`, `1:30`) is quoted. Numbers keep
//! their digits, which a serde serializer would round.

use std::{borrow::Cow, fmt::Write as _, io};

use super::{
    data::{Data, Shape},
    page::Page,
    word,
};
use crate::notes::{Note, is_unsafe};

/// A longer key needs `? `. The limit counts characters, of which there are no more than bytes.
const LONGEST_SIMPLE_KEY: usize = 1000;

pub(super) fn write(data: Data<'_>, page: &mut Page<'_>) -> io::Result<()> {
    node(data, 0, Lead::Nothing, page)
}

/// What is already on the line.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Nothing,
    Dash,
    Key,
}

fn node(data: Data<'_>, indent: usize, lead: Lead, page: &mut Page<'_>) -> io::Result<()> {
    let mut beside = if lead == Lead::Nothing { None } else { page.beside(data) };
    let mut count = 0;
    let mut start_child = |child: Data<'_>, page: &mut Page<'_>| {
        let mut notes = page.above(child);
        count += 1;
        if count == 1 && lead != Lead::Nothing {
            notes.drain(..notes.iter().take_while(|note| **note == Note::Blank).count());
            if lead == Lead::Dash && notes.is_empty() && beside.is_none() {
                return write!(page.out, " ");
            }
            page.end_line(beside.take())?;
        }
        page.put(notes, indent)?;
        page.start_line(indent)
    };
    let word: Cow<'_, str> = match data.shape() {
        Shape::Null => "null".into(),
        Shape::Bool(value) => value.to_string().into(),
        Shape::Integer(digits) => digits,
        Shape::Float(digits) => float(&digits).into(),
        Shape::NotFinite(value) if value.is_nan() => ".nan".into(),
        Shape::NotFinite(value) => if value < 0.0 { "-.inf" } else { ".inf" }.into(),
        Shape::Word(text) => word::in_yaml(&text).map_or_else(|| string(text), Cow::Owned),
        Shape::Text(text) if lead != Lead::Nothing && fits_literal_block(&text) => {
            return literal_block(&text, indent, beside, page);
        }
        Shape::Text(text) => string(text),
        Shape::List(elements) => {
            for element in elements {
                start_child(element, page)?;
                write!(page.out, "-")?;
                node(element, indent + 2, Lead::Dash, page)?;
            }
            "[]".into()
        }
        Shape::Map(entries) => {
            for (key, value) in entries {
                start_child(value, page)?;
                match string(key) {
                    key if key.len() <= LONGEST_SIMPLE_KEY => write!(page.out, "{key}:")?,
                    key => write!(page.out, "? {key}\n{:indent$}:", "")?,
                }
                node(value, indent + 2, Lead::Key, page)?;
            }
            "{}".into()
        }
    };
    if count == 0 {
        match lead {
            Lead::Nothing => {
                let notes = page.above(data);
                page.put(notes, 0)?;
                page.start_line(0)?;
                beside = page.beside(data);
            }
            _ => write!(page.out, " ")?,
        }
        write!(page.out, "{word}")?;
        page.end_line(beside)?;
    }
    // These are indented less than the text of any block above them, so they cannot join it.
    let notes = page.at_end_of(data);
    page.put(notes, indent)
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
            _ if is_unsafe(character) => _ = write!(quoted, "\\u{:04X}", character as u32),
            _ => quoted.push(character),
        }
    }
    (quoted + "\"").into()
}

/// Whether `|` or `|-` alone says how to read the text back.
fn fits_literal_block(text: &str) -> bool {
    text.contains('\n')
        && !text.starts_with([' ', '\n'])
        && !text.ends_with("\n\n")
        && !text.lines().any(|line| line.ends_with(' '))
        && !text.contains(|character| character != '\n' && is_unsafe(character))
}

fn literal_block(
    text: &str,
    indent: usize,
    beside: Option<String>,
    page: &mut Page<'_>,
) -> io::Result<()> {
    write!(page.out, " |{}", if text.ends_with('\n') { "" } else { "-" })?;
    page.end_line(beside)?;
    text.lines().try_for_each(|line| {
        writeln!(page.out, "{:width$}{line}", "", width = if line.is_empty() { 0 } else { indent })
    })
}
