//! The words of a line, each with a role.

use std::ops::Range;

use styx_tree::{Token, TokenKind};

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
    /// How many brackets are open after it. Only differences within an excerpt mean anything.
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

    /// How many more `[` than `]` it has, outside quotes.
    pub(crate) fn open_square_brackets(&self) -> isize {
        let count = |bracket| self.source.matches(bracket).count().cast_signed();
        if self.is_bare() || self.role == Role::Unread { count('[') - count(']') } else { 0 }
    }

    /// The blanks directly before it in `source`.
    pub(crate) fn indentation<'s>(&self, source: &'s str) -> &'s str {
        let before = &source[..self.start];
        &before[before.trim_end_matches([' ', '\t']).len()..]
    }

    pub(crate) fn is_opener(&self) -> bool {
        matches!(self.kind, TokenKind::OpenBrace | TokenKind::OpenParenthesis)
    }

    pub(crate) fn is_closer(&self) -> bool {
        matches!(self.kind, TokenKind::CloseBrace | TokenKind::CloseParenthesis)
    }

    /// Whether it starts a comment, in Styx or in YAML.
    pub(crate) fn is_remark(&self) -> bool {
        self.role == Role::Comment || self.source.starts_with('#') || self.source.starts_with("//")
    }
}

/// Adds the words of a line, up to a line break outside any token. Gives the position past that.
pub(crate) fn read_line<'d>(
    text: &'d str,
    tokens: impl Iterator<Item = Token<'d>>,
    words: &mut Vec<Word<'d>>,
) -> usize {
    use TokenKind::*;

    let (mut starts_line, mut depth) = (true, words.last().map_or(0, |word| word.depth));
    for token in tokens {
        let (kind, source, Range { start, end }) = (token.kind(), token.source(), token.span());
        let previous = words.last_mut().filter(|_| !starts_line);
        let role = match (kind, previous) {
            (LineBreak, _) => return end,
            (ByteOrderMark | Blanks, _) => continue,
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
                key.source = &text[key.start..end];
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
    text.len()
}
