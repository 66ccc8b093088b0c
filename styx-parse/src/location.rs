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
        LineCounter::new(source).locate(span)
    }

    /// The place whose line and column are already known.
    pub(crate) fn at(source: &str, span: Range<usize>, line: usize, column: usize) -> Self {
        let start = floor_boundary(source, span.start);
        let span = start..floor_boundary(source, span.end).max(start);
        let (window, mark) = window(source, span.clone(), column - 1);
        Location { file: None, span, line, column, window, mark }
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

    /// A stream can outgrow a 32-bit `usize`, so this saturates.
    pub(crate) fn shift(&mut self, lines: usize, bytes: usize) {
        self.line = self.line.saturating_add(lines);
        self.span = self.span.start.saturating_add(bytes)..self.span.end.saturating_add(bytes);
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

/// Finds many locations in one source, counting only the text between one and the next.
pub struct LineCounter<'a> {
    source: &'a str,
    offset: usize,
    line: usize,
    /// How many characters of the line are before `offset`.
    lead_len: usize,
}

impl<'a> LineCounter<'a> {
    /// Starts at the top of `source`.
    pub fn new(source: &'a str) -> Self {
        let offset = if source.starts_with('\u{feff}') { 3 } else { 0 };
        LineCounter { source, offset, line: 1, lead_len: 0 }
    }

    /// The location of `span`. Going back starts the count again.
    pub fn locate(&mut self, span: Range<usize>) -> Location {
        let start = floor_boundary(self.source, span.start);
        if start < self.offset {
            *self = Self::new(self.source);
        }
        let mut passed = &self.source[self.offset.min(start)..start];
        if let Some(line_break) = memchr::memrchr(b'\n', passed.as_bytes()) {
            self.line += memchr::memchr_iter(b'\n', passed.as_bytes()).count();
            self.lead_len = 0;
            passed = &passed[line_break + 1..];
        }
        self.lead_len += passed.chars().count();
        self.offset = self.offset.max(start);
        Location::at(self.source, span, self.line, self.lead_len + 1)
    }
}

pub(crate) fn floor_boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

/// Cuts the line down to the text around `span`, which has `lead_len` characters before it.
fn window(source: &str, span: Range<usize>, lead_len: usize) -> (String, Range<usize>) {
    let shown = if lead_len > 2 * CONTEXT { CONTEXT } else { lead_len };
    let mut characters = Vec::with_capacity(shown + LONGEST_MARK + CONTEXT + 2);
    characters.extend(source[..span.start].chars().rev().take(shown));
    characters.extend((shown < lead_len).then_some('…'));
    characters.reverse();

    let start = characters.len();
    let mut rest = source[span.start..]
        .char_indices()
        .take_while(|&(at, _)| !crate::scan::at_line_end(source.as_bytes(), span.start + at));
    let marked = rest.clone().take(LONGEST_MARK).take_while(|&(at, _)| at < span.len()).count();
    characters.extend(rest.by_ref().take(marked + CONTEXT).map(|(_, character)| character));
    characters.extend(rest.next().map(|_| '…'));
    (characters.into_iter().map(printable).collect(), start..start + marked)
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
