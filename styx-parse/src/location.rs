//! A place in a source, with enough of its line to show it later.

use std::{fmt, ops::Range, sync::Arc};

use crate::diagnostic::visible;

/// How many characters of a long line are kept on each side of a place.
const CONTEXT: usize = 50;
/// How many characters of a long span are kept.
const LONGEST_MARK: usize = 80;

/// A place in a document or schema.
///
/// ```
/// let error = styx_parse::Parser::new("größe 1\ngröße 2").find_map(Result::err).unwrap();
/// let location = error.location().unwrap();
/// assert_eq!((location.line(), location.column(), location.span()), (2, 1, 10..17));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub(crate) file: Option<Arc<str>>,
    span: Range<usize>,
    line: usize,
    column: usize,
    /// The line, or a window of it, made safe to print.
    pub(crate) window: String,
    /// The characters of `window` that the span covers.
    pub(crate) mark: Range<usize>,
}

impl Location {
    /// Finds the line and column of `span`, a range of bytes, in `source`.
    ///
    /// A span that leaves the source or splits a character is shrunk to fit.
    pub fn new(source: &str, span: Range<usize>) -> Self {
        let start = floor_boundary(source, span.start);
        let end = floor_boundary(source, span.end).max(start);
        let before = &source[..start];
        let line = 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let lead = match memchr::memrchr(b'\n', before.as_bytes()) {
            Some(line_break) => &before[line_break + 1..],
            None => before.strip_prefix('\u{feff}').unwrap_or(before),
        };
        let lead_len = lead.chars().count();
        let (window, mark) = window(lead, lead_len, &source[start..], end - start);
        Location { file: None, span: start..end, line, column: lead_len + 1, window, mark }
    }

    /// Names the file that the place is in.
    #[must_use]
    pub fn with_file(mut self, file: &str) -> Self {
        self.file = Some(visible(file).into());
        self
    }

    /// The file's name, if it is known.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The range of bytes, in the source as UTF-8.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counting from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}, ")?;
        }
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

fn floor_boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

/// Cuts the line down to the text around the span, which starts `rest`.
fn window(lead: &str, lead_len: usize, rest: &str, span_len: usize) -> (String, Range<usize>) {
    let rest = rest.lines().next().unwrap_or("");
    let marked = rest[..span_len.min(rest.len())].chars().take(LONGEST_MARK).count();
    let mut text = String::new();
    let hidden = if lead_len > 2 * CONTEXT { lead_len - CONTEXT } else { 0 };
    if hidden > 0 {
        text.push('…');
    }
    text.extend(lead.chars().skip(hidden).map(printable));
    let start = text.chars().count();
    let mut characters = rest.chars();
    text.extend(characters.by_ref().take(marked + CONTEXT).map(printable));
    if characters.next().is_some() {
        text.push('…');
    }
    (text, start..start + marked)
}

/// One stand-in for each character that a terminal would act on, so that columns stay true.
fn printable(character: char) -> char {
    match character {
        '\t' => '\t',
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        _ if crate::diagnostic::is_unprintable(character) => '\u{fffd}',
        _ => character,
    }
}
