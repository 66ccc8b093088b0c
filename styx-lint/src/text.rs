//! A document as the lints see it: its words, each with a role and a place on its line.
//!
//! A habit often spans several entries, as `[80, 443]` does, so words suit better than the tree.

use std::ops::Range;

use styx_tree::{LineIndex, Recovered, TokenKind};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A whole key, dots included.
    Key,
    AttributeName,
    /// The scalar, tag or unit of an entry, attribute or tag.
    Value,
    Element,
    /// Text between blanks that was passed over after a syntax error.
    Unread,
    Punctuation,
    Comment,
}

/// Anything but white space.
#[derive(Clone, Copy)]
pub(crate) struct Word<'d> {
    pub(crate) source: &'d str,
    pub(crate) start: usize,
    pub(crate) kind: TokenKind,
    pub(crate) role: Role,
    pub(crate) starts_line: bool,
    /// How many brackets are open after it.
    pub(crate) depth: i32,
}

impl Word<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.source.len()
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.end()
    }

    /// Whether it is text with no quotes.
    pub(crate) fn is_bare(&self) -> bool {
        matches!(self.kind, TokenKind::Bare | TokenKind::Key | TokenKind::Invalid)
            && !self.source.contains('"')
    }

    /// Whether it is a key, or stands where one would on a line that could not be read.
    pub(crate) fn is_key(&self) -> bool {
        self.role == Role::Key || self.role == Role::Unread && self.starts_line
    }

    pub(crate) fn is_closer(&self) -> bool {
        matches!(self.kind, TokenKind::CloseBrace | TokenKind::CloseParenthesis)
    }

    /// Whether it starts a comment, in Styx or in YAML.
    fn is_remark(&self) -> bool {
        self.role == Role::Comment || self.source.starts_with('#') || self.source.starts_with("//")
    }
}

pub(crate) struct Text<'d> {
    pub(crate) recovered: &'d Recovered,
    pub(crate) source: &'d str,
    pub(crate) words: Vec<Word<'d>>,
    pub(crate) lines: LineIndex<'d>,
    /// For each word that has lines indented below it: its position, and that of their last word.
    blocks: Vec<(usize, usize)>,
}

impl<'d> Text<'d> {
    pub(crate) fn new(recovered: &'d Recovered) -> Self {
        let (source, words) = (recovered.source(), words(recovered));
        let lines = LineIndex::new(source);
        let mut text = Text { recovered, source, words, lines, blocks: Vec::new() };
        text.blocks = text.find_blocks();
        text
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
        self.lines.position(offset).0
    }

    /// The line that holds `offset`, without its line break.
    pub(crate) fn line(&self, offset: usize) -> Range<usize> {
        self.lines.line_span(self.line_number(offset)).unwrap_or(offset..offset)
    }

    /// The blanks directly before the word at `at`.
    pub(crate) fn indentation(&self, at: usize) -> &'d str {
        let before = &self.source[..self.words[at].start];
        &before[before.trim_end_matches([' ', '\t']).len()..]
    }

    /// The last word of the lines that are indented below the line that the word at `at` starts.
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

fn words(recovered: &Recovered) -> Vec<Word<'_>> {
    use TokenKind::*;

    let mut words: Vec<Word<'_>> = Vec::new();
    let (mut starts_line, mut depth) = (true, 0);
    for token in recovered.tokens() {
        let (kind, source, Range { start, end }) = (token.kind(), token.source(), token.span());
        let previous = words.last_mut().filter(|_| !starts_line);
        let role = match (kind, previous) {
            (ByteOrderMark | Blanks | LineBreak, _) => {
                starts_line |= kind == LineBreak;
                continue;
            }
            (Invalid, _) => {
                let mut start = start;
                for piece in source.split_inclusive([' ', '\t', '\r', '\n']) {
                    let source = piece.trim_end_matches([' ', '\t', '\r', '\n']);
                    if !source.is_empty() {
                        words.push(Word {
                            source,
                            start,
                            kind,
                            role: Role::Unread,
                            starts_line,
                            depth,
                        });
                    }
                    starts_line = piece.ends_with('\n') || starts_line && source.is_empty();
                    start += piece.len();
                }
                continue;
            }
            (Dot | Key, Some(key)) if key.role == Role::Key && key.end() == start => {
                key.source = &recovered.source()[key.start..end];
                continue;
            }
            (Sign, Some(name)) if name.role == Role::Key => {
                name.role = Role::AttributeName;
                Role::Punctuation
            }
            (Key, _) => Role::Key,
            (Comment | DocComment, _) => Role::Comment,
            (Bare | Quoted | Raw | Heredoc | Tag | Unit, previous) => match previous {
                Some(it) if it.role == Role::Key || it.kind == Sign => Role::Value,
                _ => Role::Element,
            },
            _ => Role::Punctuation,
        };
        depth += i32::from(matches!(kind, OpenBrace | OpenParenthesis));
        depth -= i32::from(matches!(kind, CloseBrace | CloseParenthesis));
        words.push(Word { source, start, kind, role, starts_line, depth });
        starts_line = false;
    }
    words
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
