//! Cuts a source into pieces that cover every byte, by what the reader made of it.

use std::ops::Range;

use crate::{
    node::{Kind, Node},
    parser::{Comment, read_scalar},
    scan,
};

/// What a piece of a source is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// A byte-order mark at the start.
    ByteOrderMark,
    /// Spaces and tabs.
    Blanks,
    /// LF or CRLF.
    LineBreak,
    /// `// …`, without its line break.
    Comment,
    /// `/// …`, which documents the next entry.
    DocComment,
    /// A key or one segment of a dotted key, in any form, or the name of an attribute.
    Key,
    /// `@name`, as a value.
    Tag,
    /// A value that is bare text.
    Bare,
    /// A value in quotes, with them.
    Quoted,
    /// A raw scalar, with its `r`, hashes and quotes.
    Raw,
    /// A whole heredoc, from `<<` to the closing name.
    Heredoc,
    /// `@`, as a value.
    Unit,
    /// `{`
    OpenBrace,
    /// `}`
    CloseBrace,
    /// `(`
    OpenParenthesis,
    /// `)`
    CloseParenthesis,
    /// `,`
    Comma,
    /// The `.` of a dotted key.
    Dot,
    /// The `=` or `>` of an attribute, or the `/` between chained tags.
    Sign,
    /// Text that was passed over after a syntax error. It may span lines.
    Invalid,
}

/// The kind and span of each piece, in order. The slices are those that are still ahead.
#[derive(Clone)]
pub struct Lexemes<'a> {
    source: &'a str,
    pos: usize,
    tape: &'a [Node],
    next_node: usize,
    comments: &'a [Comment],
    invalid: &'a [Range<usize>],
    /// For each container around `next_node`: its end on the tape, and whether a key is due.
    open: Vec<(usize, Option<bool>)>,
    /// The next key, scalar, unit or tag.
    word: Option<(TokenKind, Range<usize>)>,
}

impl<'a> Lexemes<'a> {
    /// `invalid` has the spans that recovery passed over, in order.
    pub fn new(
        source: &'a str,
        tape: &'a [Node],
        comments: &'a [Comment],
        invalid: &'a [Range<usize>],
    ) -> Self {
        Lexemes {
            source,
            pos: 0,
            tape,
            next_node: 0,
            comments,
            invalid,
            open: Vec::new(),
            word: None,
        }
    }

    /// Starts at the node at `position`, which must not be the name of a tag. `ancestry` has the
    /// positions of the containers around it, outermost first, each with that of the value that
    /// leads on.
    pub fn starting_at(
        mut self,
        position: usize,
        ancestry: impl Iterator<Item = (usize, usize)>,
    ) -> Self {
        let open = ancestry.map(|(parent, value)| {
            let node = self.tape[parent];
            (parent + node.size as usize, node.kind.is_object().then_some(value != position))
        });
        self.open = open.collect();
        let pos = if position == 0 { 0 } else { self.tape[position].start as usize };
        let comments = self.comments.partition_point(|comment| (comment.start as usize) < pos);
        let invalid = self.invalid.partition_point(|span| span.start < pos);
        let (comments, invalid) = (&self.comments[comments..], &self.invalid[invalid..]);
        Lexemes { pos, next_node: position, comments, invalid, ..self }
    }

    fn next_word(&mut self) -> Option<(TokenKind, Range<usize>)> {
        loop {
            let (position, node) = (self.next_node, *self.tape.get(self.next_node)?);
            self.next_node += 1;
            while self.open.pop_if(|(end, _)| *end <= position).is_some() {}
            let is_key_due = self.open.last_mut().and_then(|(_, is_key_due)| is_key_due.as_mut());
            let is_key = is_key_due.is_some_and(|is_due| std::mem::replace(is_due, !*is_due));
            let kind = match node.kind {
                _ if is_key && self.tape[position - 1].kind == Kind::Tag => {
                    return Some((TokenKind::Tag, node.start as usize - 1..node.end as usize));
                }
                _ if is_key => TokenKind::Key,
                Kind::Bare => TokenKind::Bare,
                Kind::Quoted | Kind::Escaped => TokenKind::Quoted,
                Kind::Raw => TokenKind::Raw,
                Kind::Heredoc => TokenKind::Heredoc,
                Kind::Unit => TokenKind::Unit,
                kind => {
                    self.open
                        .push((position + node.size as usize, kind.is_object().then_some(true)));
                    continue;
                }
            };
            return Some((kind, node.span()));
        }
    }

    /// What the tape leaves out: space, punctuation, and the repeated prefixes of dotted keys.
    fn between_words(&self) -> (TokenKind, usize) {
        let (bytes, pos) = (self.source.as_bytes(), self.pos);
        let kind = match bytes[pos..] {
            [0xef, 0xbb, 0xbf, ..] if pos == 0 => return (TokenKind::ByteOrderMark, 3),
            [b' ' | b'\t', ..] => return (TokenKind::Blanks, scan::skip_blanks(bytes, pos)),
            [b'\r', b'\n', ..] => return (TokenKind::LineBreak, pos + 2),
            [b'\n', ..] => TokenKind::LineBreak,
            [b'{', ..] => TokenKind::OpenBrace,
            [b'}', ..] => TokenKind::CloseBrace,
            [b'(', ..] => TokenKind::OpenParenthesis,
            [b')', ..] => TokenKind::CloseParenthesis,
            [b',', ..] => TokenKind::Comma,
            [b'.', ..] => TokenKind::Dot,
            [b'=' | b'>', ..] => TokenKind::Sign,
            [b'/', b'@', ..] if self.word.as_ref().is_some_and(|word| word.1.start == pos + 1) => {
                TokenKind::Sign
            }
            _ => {
                let bare_end = || scan::bare_end::<{ scan::KEY }>(self.source, pos);
                let scalar = read_scalar(self.source, pos).ok().flatten();
                return match scalar.map_or_else(bare_end, |scalar| scalar.end as usize) {
                    end if end > pos => (TokenKind::Key, end),
                    _ => (
                        TokenKind::Invalid,
                        pos + self.source[pos..].chars().next().map_or(1, char::len_utf8),
                    ),
                };
            }
        };
        (kind, pos + 1)
    }
}

impl Iterator for Lexemes<'_> {
    type Item = (TokenKind, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let start = Some(self.pos).filter(|&pos| pos < self.source.len())?;
        while self.word.as_ref().is_none_or(|word| word.1.start < start)
            && self.next_node < self.tape.len()
        {
            self.word = self.next_word();
        }
        while self.comments.first().is_some_and(|comment| (comment.start as usize) < start) {
            self.comments = &self.comments[1..];
        }
        while self.invalid.first().is_some_and(|span| span.start < start) {
            self.invalid = &self.invalid[1..];
        }
        let comment = self.comments.first().map(|comment| {
            let kind = if comment.is_doc { TokenKind::DocComment } else { TokenKind::Comment };
            (kind, comment.start as usize..comment.end as usize)
        });
        let invalid = self.invalid.first().map(|span| (TokenKind::Invalid, span.clone()));
        let word = self.word.clone().filter(|word| word.1.start >= start);
        let kind;
        (kind, self.pos) =
            match [invalid, word, comment].into_iter().flatten().min_by_key(|it| it.1.start) {
                Some((kind, span)) if span.start == start => (kind, span.end),
                known => {
                    let (kind, end) = self.between_words();
                    (kind, known.map_or(end, |known| end.min(known.1.start)))
                }
            };
        Some((kind, start..self.pos))
    }
}
