//! Lines and their indentation.

use super::Recovery;
use crate::scan;

/// How many spaces a tab counts as.
const TAB: usize = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub(super) start: usize,
    /// Where its text starts, after the indentation.
    pub(super) first: usize,
    /// The position past its line feed, or past the end of the source.
    pub(super) next: usize,
    pub(super) indentation: usize,
    /// The indentation and first byte of the next line with text, once they have been looked up.
    below: Option<(usize, u8)>,
}

impl Line {
    #[inline]
    fn starting_at(bytes: &[u8], start: usize) -> Self {
        let spaces_end = scan::skip_indentation(bytes, start);
        let first = scan::skip_blanks(bytes, spaces_end);
        let tabs = bytes[spaces_end..first].iter().filter(|&&byte| byte == b'\t').count();
        let (next, indentation) =
            (scan::line_end(bytes, first) + 1, first - start + tabs * (TAB - 1));
        Line { start, first, next, indentation, below: None }
    }

    /// The lines after it that are neither blank nor comments.
    pub(super) fn following(self, bytes: &[u8]) -> impl Iterator<Item = Line> {
        let after =
            |line: &Line| (line.next < bytes.len()).then(|| Line::starting_at(bytes, line.next));
        std::iter::successors(after(&self), after).filter(|line| {
            !scan::at_line_end(bytes, line.first) && !scan::at_comment(bytes, line.first)
        })
    }
}

pub(super) fn is_closer(byte: u8) -> bool {
    matches!(byte, b'}' | b')')
}

impl Recovery<'_> {
    pub(super) fn line_of(&mut self, pos: usize) -> Line {
        if !(self.line.start..self.line.next).contains(&pos) {
            let bytes = self.reader.bytes();
            let top = if self.reader.source.starts_with('\u{feff}') { pos.min(3) } else { 0 };
            let start = memchr::memrchr(b'\n', &bytes[..pos]).map_or(top, |at| at + 1);
            self.line = Line::starting_at(bytes, start);
        }
        self.line
    }

    /// Whether the line after that of `pos` is inside a block that starts at this indentation, or
    /// is the one that closes it.
    pub(super) fn goes_on_below(&mut self, pos: usize, indentation: usize) -> bool {
        let (line, bytes) = (self.line_of(pos), self.reader.bytes());
        let look =
            || line.following(bytes).next().map_or((0, 0), |it| (it.indentation, bytes[it.first]));
        let (below, first) = *self.line.below.get_or_insert_with(look);
        below > indentation || below == indentation && is_closer(first)
    }

    /// Where the next key, value or bracket is, from `pos` on.
    pub(super) fn next_token(&self, mut pos: usize) -> usize {
        let bytes = self.reader.bytes();
        loop {
            pos = match bytes[pos..] {
                [b' ' | b'\t' | b'\n', ..] | [b'\r', b'\n', ..] => pos + 1,
                [b',', ..] if !self.reader.in_sequence() => pos + 1,
                [b'/', b'/', ..] => scan::line_end(bytes, pos),
                _ => return pos,
            }
        }
    }
}
