//! A document as the lints see it: its words, each with a role and a place on its line.
//!
//! A habit often spans several entries, as `[80, 443]` does, so words suit better than the tree.
//! They cost far more than a parse, so only the [excerpts](crate::excerpts) are cut into words.

use std::{cell::OnceCell, ops::Range};

use styx_tree::{LineIndex, Recovered, TokenKind};

pub(crate) use crate::word::{Role, Word};
use crate::{clue, excerpts};

pub(crate) struct Text<'d> {
    pub(crate) recovered: &'d Recovered,
    pub(crate) source: &'d str,
    pub(crate) words: Vec<Word<'d>>,
    lines: OnceCell<LineIndex<'d>>,
    /// For each word that has lines indented below it: its position, and that of their last word.
    blocks: Vec<(usize, usize)>,
}

impl<'d> Text<'d> {
    pub(crate) fn new(recovered: &'d Recovered) -> Self {
        Self::around(recovered, &clue::find(recovered))
    }

    /// The excerpts for these `places`, which are in order.
    pub(crate) fn around(recovered: &'d Recovered, places: &[Range<usize>]) -> Self {
        let (source, words) = (recovered.source(), excerpts::words(recovered, places));
        let lines = OnceCell::new();
        let mut text = Text { recovered, source, words, lines, blocks: Vec::new() };
        text.blocks = text.find_blocks();
        text
    }

    pub(crate) fn lines(&self) -> &LineIndex<'d> {
        self.lines.get_or_init(|| LineIndex::new(self.source))
    }

    /// Each word with its position.
    pub(crate) fn each(&self) -> impl Iterator<Item = (usize, &Word<'d>)> {
        self.words.iter().enumerate()
    }

    /// The words after the one at `at`, up to the end of the line or a comment.
    pub(crate) fn rest_of_line(&self, at: usize) -> impl Iterator<Item = &Word<'d>> {
        self.words[at + 1..].iter().take_while(|it| !it.starts_line && it.role != Role::Comment)
    }

    /// The next word on the line, unless that is a comment.
    pub(crate) fn after(&self, at: usize) -> Option<&Word<'d>> {
        self.rest_of_line(at).next()
    }

    /// Whether nothing more of its entry or element follows the word at `at`.
    pub(crate) fn ends_item(&self, at: usize) -> bool {
        self.after(at).is_none_or(|next| next.is_closer() || next.kind == TokenKind::Comma)
    }

    /// The position of the first word of the next line that is no comment.
    pub(crate) fn next_line(&self, at: usize) -> Option<usize> {
        (at + 1..self.words.len())
            .find(|&it| self.words[it].starts_line && !self.words[it].is_remark())
    }

    /// The position of the first word of the line before, comments aside, if `at` starts a line.
    pub(crate) fn previous_line(&self, at: usize) -> Option<usize> {
        let before = self.words[at].starts_line.then(|| &self.words[..at])?;
        before.iter().rposition(|word| word.starts_line && !word.is_remark())
    }

    pub(crate) fn line_number(&self, offset: usize) -> usize {
        self.lines().position(offset).0
    }

    /// The line that holds `offset`, without its line break.
    pub(crate) fn line(&self, offset: usize) -> Range<usize> {
        self.lines().line_span(self.line_number(offset)).unwrap_or(offset..offset)
    }

    /// The blanks directly before the word at `at`.
    pub(crate) fn indentation(&self, at: usize) -> &'d str {
        self.words[at].indentation(self.source)
    }

    /// The last word of the lines that are indented below the line that the word at `at` starts.
    /// Unless that is a lone key or a dash, the block may go on past it.
    pub(crate) fn block_end(&self, at: usize) -> Option<usize> {
        let found = self.blocks.binary_search_by_key(&at, |block| block.0).ok()?;
        Some(self.blocks[found].1)
    }

    /// The edit that adds a line with `closer`, indented as the word at `head`, below the word at
    /// `last`.
    pub(crate) fn closing_line(
        &self,
        head: usize,
        last: usize,
        closer: &str,
    ) -> (Range<usize>, String) {
        let end = self.line(self.words[last].end()).end;
        let is_crlf = self.source[self.line(self.words[head].start).end..].starts_with('\r');
        let line_break = if is_crlf { "\r\n" } else { "\n" };
        (end..end, [line_break, self.indentation(head), closer].concat())
    }

    fn find_blocks(&self) -> Vec<(usize, usize)> {
        let (mut blocks, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
        let (mut latest_head, mut last, mut is_remark) = (0, 0, false);
        for at in 0..=self.words.len() {
            let word = self.words.get(at);
            if word.is_none_or(|word| word.starts_line) {
                is_remark = word.is_some_and(Word::is_remark);
                if !is_remark {
                    let width = word.map_or(0, |_| self.indentation(at).len());
                    while let Some((head, _)) = open.pop_if(|(_, outer)| *outer >= width) {
                        blocks.extend((head != latest_head).then_some((head, last)));
                    }
                    open.push((at, width));
                    latest_head = at;
                }
            }
            if !is_remark {
                last = at;
            }
        }
        blocks.sort_unstable();
        blocks
    }
}

/// Whether one of the `ranges` holds `offset`. Both their starts and their ends are in order.
pub(crate) fn is_within(ranges: &[Range<usize>], offset: usize) -> bool {
    ranges.get(ranges.partition_point(|it| it.end <= offset)).is_some_and(|it| it.contains(&offset))
}

/// Whether `text` means itself as a bare scalar, here and in the formats that people come from.
pub(crate) fn is_plain(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
        && text.chars().all(|it| it.is_alphanumeric() || "_-+./:%".contains(it))
        && !text.starts_with("//")
        && !text.ends_with(':')
        && text != "null"
}

/// `text` as a quoted scalar.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}
