//! Writes TOML 1.0. Numbers keep their digits, which a serde serializer would round.

use std::{borrow::Cow, io, iter};

use toml_writer::{ToTomlKey, ToTomlValue};

use super::{
    data::{Data, Shape},
    page::Page,
    word,
};
use crate::notes::Note;

/// The indentation of an array's elements, when each has a line.
const INDENT: usize = 4;

pub(super) fn objection(shape: &Shape<'_>) -> Option<&'static str> {
    match shape {
        Shape::Null => Some("TOML has no null to stand for unit"),
        Shape::Integer(digits) if digits.parse::<i64>().is_err() => {
            Some("the integer does not fit the signed 64 bits of TOML")
        }
        _ => None,
    }
}

pub(super) fn write(data: Data<'_>, page: &mut Page<'_>) -> io::Result<()> {
    body(data, "", Vec::new(), page)
}

/// Writes a table's values, and then the tables in it. `notes` go above the first of those.
fn body(table: Data<'_>, path: &str, mut notes: Vec<Note>, page: &mut Page<'_>) -> io::Result<()> {
    for (key, value) in entries(table).filter(|&(_, value)| !has_header(value)) {
        entry(&key, value, page)?;
    }
    for (key, value) in entries(table).filter(|&(_, value)| has_header(value)) {
        let path = [path, if path.is_empty() { "" } else { "." }, &key.to_toml_key()].concat();
        let mut notes = std::mem::take(&mut notes);
        notes.extend(page.above(value));
        let beside = page.beside(value);
        if let Shape::List(tables) = value.shape() {
            notes.extend(beside.map(Note::comment));
            for table in tables {
                notes.extend(page.above(table));
                let beside = page.beside(table);
                header(&format!("[[{path}]]"), std::mem::take(&mut notes), beside, page)?;
                body(table, &path, Vec::new(), page)?;
            }
            let notes = page.at_end_of(value);
            page.put(notes, 0)?;
        } else if entries(value).next().is_some() && entries(value).all(|it| has_header(it.1)) {
            // The headers of the tables in it imply its own.
            notes.extend(beside.map(Note::comment));
            body(value, &path, notes, page)?;
        } else {
            header(&format!("[{path}]"), notes, beside, page)?;
            body(value, &path, Vec::new(), page)?;
        }
    }
    let notes = page.at_end_of(table);
    page.put(notes, 0)
}

fn header(
    line: &str,
    notes: Vec<Note>,
    beside: Option<String>,
    page: &mut Page<'_>,
) -> io::Result<()> {
    page.blank_line();
    page.put(notes, 0)?;
    page.start_line(0)?;
    write!(page.out, "{line}")?;
    page.end_line(beside)
}

/// Writes `key = value`. An array gives each element a line if there are notes in it.
fn entry(key: &str, value: Data<'_>, page: &mut Page<'_>) -> io::Result<()> {
    let notes = page.above(value);
    page.put(notes, 0)?;
    page.start_line(0)?;
    write!(page.out, "{} = ", key.to_toml_key())?;
    if let Shape::List(elements) = value.shape() {
        let rows: Vec<_> = elements
            .map(|element| {
                let (mut notes, beside) = (page.above(element), page.beside(element));
                (inline(element, &mut notes, page), notes, beside)
            })
            .collect();
        let closing = page.at_end_of(value);
        if closing.is_empty() && rows.iter().all(|(_, notes, it)| notes.is_empty() && it.is_none())
        {
            let texts: Vec<_> = rows.into_iter().map(|(text, ..)| text).collect();
            write!(page.out, "[{}]", texts.join(", "))?;
        } else {
            writeln!(page.out, "[")?;
            for (text, notes, beside) in rows {
                page.put(notes, INDENT)?;
                page.start_line(INDENT)?;
                write!(page.out, "{text},")?;
                page.end_line(beside)?;
            }
            page.put(closing, INDENT)?;
            write!(page.out, "]")?;
        }
    } else {
        let text = inline(value, &mut Vec::new(), page);
        write!(page.out, "{text}")?;
    }
    let beside = page.beside(value);
    page.end_line(beside)
}

/// A value with no comments in it, since an inline table allows none. They are added to `notes`.
fn inline<'a>(data: Data<'a>, notes: &mut Vec<Note>, page: &mut Page<'_>) -> Cow<'a, str> {
    let mut child = |child: Data<'a>| {
        notes.extend(page.above(child).into_iter().filter(|note| *note != Note::Blank));
        let text = inline(child, notes, page);
        notes.extend(page.beside(child).map(Note::comment));
        text
    };
    let text = match data.shape() {
        Shape::Null => unreachable!("unit was refused before any output"),
        Shape::Bool(value) => return value.to_string().into(),
        Shape::Integer(digits) | Shape::Float(digits) => return digits,
        Shape::NotFinite(value) => return value.to_string().to_lowercase().into(),
        Shape::Word(text) if word::is_typed_in_toml(&text) => return text,
        Shape::Word(text) | Shape::Text(text) => return text.to_toml_value().into(),
        Shape::List(elements) => format!("[{}]", Vec::from_iter(elements.map(child)).join(", ")),
        Shape::Map(entries) => {
            let pairs = entries.map(|(key, it)| format!(" {} = {}", key.to_toml_key(), child(it)));
            let pairs = Vec::from_iter(pairs).join(",");
            format!("{{{pairs}{}}}", if pairs.is_empty() { "" } else { " " })
        }
    };
    notes.extend(page.at_end_of(data));
    text.into()
}

fn entries<'a>(table: Data<'a>) -> Box<dyn Iterator<Item = (Cow<'a, str>, Data<'a>)> + 'a> {
    match table.shape() {
        Shape::Map(entries) => entries,
        _ => Box::new(iter::empty()),
    }
}

/// Whether it is a table, or an array of nothing else.
fn has_header(value: Data<'_>) -> bool {
    let is_table = |value: Data<'_>| matches!(value.shape(), Shape::Map(_));
    match value.shape() {
        Shape::List(mut elements) => {
            elements.next().is_some_and(is_table) && elements.all(is_table)
        }
        shape => matches!(shape, Shape::Map(_)),
    }
}
