//! Writes TOML 1.0. Numbers keep their digits, which a serde serializer would round.

use std::{borrow::Cow, io};

use toml_writer::{ToTomlKey, ToTomlValue};

use super::{
    data::{Data, Shape},
    page::Page,
    word,
};
use crate::notes::Note;

/// The indentation of an array's elements, when each has a line.
const INDENT: usize = 4;

type Entries<'a> = Vec<(Cow<'a, str>, Data<'a>)>;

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
    let (tables, values) = split(table, path, page);
    for (key, value) in values {
        entry(&key, value, page)?;
    }
    for (key, value) in tables {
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
        } else if let (tables, values) = split(value, &path, page)
            && values.is_empty()
            && !tables.is_empty()
        {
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

/// Writes `key = value`. An array gives each element a line if it had several.
fn entry(key: &str, mut value: Data<'_>, page: &mut Page<'_>) -> io::Result<()> {
    let (mut path, mut notes) = (key.to_toml_key(), page.above(value));
    // A dotted key stays one.
    while let Shape::Map(mut entries) = value.shape()
        && let (Some((key, only)), None) = (entries.next(), entries.next())
        && !page.has_brackets(value)
    {
        path.extend([".", &key.to_toml_key()]);
        value = only;
    }
    let beside = page.beside(value);
    let (rows, text) = match value.shape() {
        Shape::List(elements) if page.is_tall(value) => (Some(elements), "[\n".into()),
        _ => (None, inline(value, &mut notes, page)),
    };
    page.put(notes, 0)?;
    page.start_line(0)?;
    write!(page.out, "{path} = {text}")?;
    if let Some(elements) = rows {
        for element in elements {
            let (mut notes, beside) = (page.above(element), page.beside(element));
            let text = inline(element, &mut notes, page);
            page.put(notes, INDENT)?;
            page.start_line(INDENT)?;
            write!(page.out, "{text},")?;
            page.end_line(beside)?;
        }
        let notes = page.at_end_of(value);
        page.put(notes, INDENT)?;
        write!(page.out, "]")?;
    }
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

/// The entries that get a header, and the others. Below the root, a table that has one line in
/// a taller one stays inline.
fn split<'a>(table: Data<'a>, path: &str, page: &Page<'_>) -> (Entries<'a>, Entries<'a>) {
    let Shape::Map(entries) = table.shape() else { return Default::default() };
    let keeps_inline = !path.is_empty() && page.is_tall(table);
    entries.partition(|&(_, value)| is_tabular(value) && (!keeps_inline || page.is_tall(value)))
}

/// Whether it is a table, or an array of nothing else.
fn is_tabular(value: Data<'_>) -> bool {
    let is_table = |value: Data<'_>| matches!(value.shape(), Shape::Map(_));
    match value.shape() {
        Shape::List(mut elements) => {
            elements.next().is_some_and(is_table) && elements.all(is_table)
        }
        shape => matches!(shape, Shape::Map(_)),
    }
}
