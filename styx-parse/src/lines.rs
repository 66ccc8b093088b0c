//! Lines and columns, for a tool that needs many of them.

use std::ops::Range;

use crate::{Location, location::floor_boundary};

/// How many bytes there are between two counts. A count of so many fits a byte, which is quick.
const STRIDE: usize = 224;

/// Turns byte offsets into lines and columns, and back, in logarithmic time.
///
/// Both count from 1, and a column counts characters, as in a [`Location`].
///
/// ```
/// let lines = styx_parse::LineIndex::new("a 1\r\ngröße 2\n");
/// assert_eq!(lines.position(13), (2, 7));
/// assert_eq!(lines.offset(2, 7), Some(13));
/// assert_eq!(lines.line_span(1), Some(0..3));
/// assert_eq!(lines.location(13..14).to_string(), "line 2, column 7");
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    source: &'a str,
    /// How many line feeds there are before each multiple of `STRIDE`.
    breaks: Vec<usize>,
    /// How many characters start before each multiple of `STRIDE`.
    counts: Vec<usize>,
}

fn count_characters(stride: &[u8]) -> usize {
    stride.iter().map(|byte| u8::from(!matches!(byte, 0x80..0xc0))).sum::<u8>().into()
}

fn count_breaks(stride: &[u8]) -> usize {
    stride.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>().into()
}

impl<'a> LineIndex<'a> {
    /// Reads `source` once.
    pub fn new(source: &'a str) -> Self {
        let (mut breaks, mut counts) = (vec![0], vec![0]);
        for chunk in source.as_bytes().chunks(STRIDE) {
            breaks.push(breaks[breaks.len() - 1] + count_breaks(chunk));
            counts.push(counts[counts.len() - 1] + count_characters(chunk));
        }
        LineIndex { source, breaks, counts }
    }

    /// The line and column of the character that holds `offset`, or of the end if it is past that.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (offset, bytes) = (floor_boundary(self.source, offset), self.source.as_bytes());
        let stride = offset / STRIDE;
        let line = self.breaks[stride] + count_breaks(&bytes[stride * STRIDE..offset]) + 1;
        let start = self.line_start(line).unwrap_or(offset).min(offset);
        (line, self.characters_before(offset) - self.characters_before(start) + 1)
    }

    /// The offset of a line and column. The column just past a line's last character is its end.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let span = self.line_span(line)?;
        let wanted = self.characters_before(span.start).checked_add(column.checked_sub(1)?)?;
        let stride = self.counts.partition_point(|&count| count <= wanted) - 1;
        let starts = (stride * STRIDE..=span.end).filter(|&at| self.source.is_char_boundary(at));
        match { starts }.nth(wanted - self.counts[stride]) {
            None if self.characters_before(span.end) == wanted => Some(span.end),
            found => found,
        }
    }

    /// The bytes of a line, without its line break.
    pub fn line_span(&self, line: usize) -> Option<Range<usize>> {
        let start = self.line_start(line)?;
        let Some(next) = self.line_start(line + 1) else { return Some(start..self.source.len()) };
        let text = &self.source[start..next - 1];
        Some(start..start + text.strip_suffix('\r').unwrap_or(text).len())
    }

    /// What [`Location::new`] gives, without reading the source up to the span.
    pub fn location(&self, span: Range<usize>) -> Location {
        let (line, column) = self.position(span.start);
        Location::at(self.source, span, line, column)
    }

    fn line_start(&self, line: usize) -> Option<usize> {
        let Some(earlier_breaks) = line.checked_sub(1)?.checked_sub(1) else {
            return Some(if self.source.starts_with('\u{feff}') { 3 } else { 0 });
        };
        let stride = self.breaks.partition_point(|&count| count <= earlier_breaks) - 1;
        let mut breaks = memchr::memchr_iter(b'\n', self.source.as_bytes().get(stride * STRIDE..)?);
        Some(stride * STRIDE + breaks.nth(earlier_breaks - self.breaks[stride])? + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let stride = offset / STRIDE;
        self.counts[stride] + count_characters(&self.source.as_bytes()[stride * STRIDE..offset])
    }
}
