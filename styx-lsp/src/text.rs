//! A text that is edited in place, and its lines.

use std::{cell::Cell, ops::Range, sync::Arc};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub(crate) enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    fn count(self, text: &str) -> usize {
        match self {
            _ if text.is_ascii() => text.len(),
            Unit::Utf8 => text.len(),
            Unit::Utf16 => text.chars().map(char::len_utf16).sum(),
            Unit::Utf32 => text.chars().count(),
        }
    }
}

pub(crate) struct Text {
    source: Arc<String>,
    /// Where each line starts. As in editors, and unlike in Styx, a CR alone ends a line.
    starts: Vec<usize>,
    unit: Unit,
    /// The line, offset and column of the last answer, so that one long line is not counted anew for
    /// each of its tokens.
    last: Cell<Option<(usize, usize, usize)>>,
}

impl Text {
    pub(crate) fn new(source: String, unit: Unit) -> Self {
        let starts = [0].into_iter().chain(line_starts(&source, 0..source.len())).collect();
        Text { source: Arc::new(source), starts, unit, last: Cell::default() }
    }

    /// A file as an editor would show it, which is without its byte-order mark.
    pub(crate) fn from_disk(source: String, unit: Unit) -> Self {
        let mut text = Text::new(source, unit);
        text.starts[0] =
            if text.source.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        text
    }

    pub(crate) fn source(&self) -> &Arc<String> {
        &self.source
    }

    pub(crate) fn replace(&mut self, span: Range<usize>, new: &str) {
        Arc::make_mut(&mut self.source).replace_range(span.clone(), new);
        // A CR just before the change may have gained or lost its LF.
        let from = span.start.saturating_sub(1);
        let first = self.starts.partition_point(|&start| start <= from);
        let after = self.starts.partition_point(|&start| start <= span.end);
        for start in &mut self.starts[after..] {
            *start = *start + new.len() - span.len();
        }
        self.starts.splice(first..after, line_starts(&self.source, from..span.start + new.len()));
        self.last.set(None);
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The line and column of an offset, both from 0.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.boundary(offset.max(self.starts[0]));
        let line = self.line_of(offset);
        let near = |&(last_line, last, _): &(usize, usize, usize)| {
            last_line == line && last.abs_diff(offset) < offset - self.starts[line]
        };
        let (_, from, column) =
            self.last.get().filter(near).unwrap_or((line, self.starts[line], 0));
        let column = match from <= offset {
            true => column + self.unit.count(&self.source[from..offset]),
            false => column - self.unit.count(&self.source[offset..from]),
        };
        self.last.set(Some((line, offset, column)));
        (line, column)
    }

    /// A place past the end of a line or the text is that end, and one inside a character is its start.
    pub(crate) fn offset(&self, line: usize, column: usize) -> usize {
        let Some(&start) = self.starts.get(line) else { return self.source.len() };
        let end = self.starts.get(line + 1).copied().unwrap_or(self.source.len());
        let text = self.source[start..end].trim_end_matches(['\r', '\n']);
        if text.is_ascii() {
            return start + column.min(text.len());
        }
        let mut counted = 0;
        let past = text.char_indices().find(|&(at, character)| {
            counted += self.unit.count(&text[at..at + character.len_utf8()]);
            counted > column
        });
        start + past.map_or(text.len(), |(at, _)| at)
    }

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.source.len()))
            .rfind(|&at| self.source.is_char_boundary(at))
            .unwrap_or(0)
    }
}

/// The offset after each line break that ends inside `span`.
fn line_starts(source: &str, span: Range<usize>) -> impl Iterator<Item = usize> {
    let bytes = source.as_bytes();
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[span.clone()]);
    breaks
        .map(move |at| span.start + at)
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .map(|at| at + 1)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn an_edited_text_has_the_lines_and_columns_of_a_new_one(
            edits in prop::collection::vec((0..30usize, 0..6usize, "[a\r\n😀字]{0,5}"), 1..12),
        ) {
            let mut text = Text::new(String::new(), Unit::Utf16);
            for (at, length, new) in edits {
                text.replace(text.boundary(at)..text.boundary(at + length), &new);
                prop_assert_eq!(&text.starts, &Text::new(text.source.to_string(), Unit::Utf16).starts);
                for offset in [at + length, at, at + 1].map(|offset| text.boundary(offset)) {
                    let (line, column) = text.position(offset);
                    prop_assert_eq!(column, text.source[text.starts[line]..offset].encode_utf16().count());
                    let is_in_crlf = text.source[..offset].ends_with('\r') && text.source[offset..].starts_with('\n');
                    prop_assert_eq!(text.offset(line, column), offset - usize::from(is_in_crlf));
                }
            }
        }
    }
}
