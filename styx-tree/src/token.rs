//! A document as a flat list of tokens.

use std::{fmt, ops::Range};

use styx_parse::internal::{Kind, Lexemes};

use crate::{Document, TokenKind, value::Handle};

/// A piece of a source. It is never empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Token<'d> {
    kind: TokenKind,
    start: usize,
    source: &'d str,
}

impl<'d> Token<'d> {
    /// What it is.
    pub fn kind(&self) -> TokenKind {
        self.kind
    }

    /// The bytes that it covers.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.source.len()
    }

    /// The text within its span, as written.
    pub fn source(&self) -> &'d str {
        self.source
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?} {:?})", self.kind, self.span(), self.source)
    }
}

impl Document {
    /// The tokens, which cover every byte of the source once, in order. For text that may be
    /// invalid, see [`Recovered::tokens`](crate::Recovered::tokens).
    ///
    /// ```
    /// use styx_tree::TokenKind::*;
    ///
    /// let document = styx_tree::parse("log.level @info // why")?;
    /// let kinds: Vec<_> = document.tokens().map(|token| token.kind()).collect();
    /// assert_eq!(kinds, [Key, Dot, Key, Blanks, Tag, Blanks, Comment]);
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> + Clone {
        self.lexemes().map(|lexeme| self.token(lexeme))
    }

    /// The token that holds the byte at `offset`, and all after it. The text before it is not read.
    ///
    /// ```
    /// let document = styx_tree::parse("a 1\nports (80 443)")?;
    /// let rest: Vec<_> = document.tokens_from(15).map(|token| token.source()).collect();
    /// assert_eq!(rest, ["443", ")"]);
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn tokens_from(&self, offset: usize) -> impl Iterator<Item = Token<'_>> + Clone {
        let last =
            self.tape.partition_point(|node| node.start as usize <= offset).saturating_sub(1);
        // The token of a tag starts at its `@`.
        let position = last - usize::from(last > 0 && self.tape[last - 1].kind == Kind::Tag);
        let ancestry = Handle { document: self, position }.ancestry();
        let ancestry = ancestry.map(|(parent, _, value)| (parent.position, value.position));
        let lexemes = self.lexemes().starting_at(position, ancestry);
        lexemes.skip_while(move |(_, span)| span.end <= offset).map(|lexeme| self.token(lexeme))
    }

    pub(crate) fn invalid_spans(&self) -> &[Range<usize>] {
        self.damage.as_ref().map_or(&[], |damage| &damage.invalid)
    }

    fn lexemes(&self) -> Lexemes<'_> {
        Lexemes::new(&self.source, &self.tape, &self.comments, self.invalid_spans())
    }

    fn token(&self, (kind, span): (TokenKind, Range<usize>)) -> Token<'_> {
        Token { kind, start: span.start, source: &self.source[span] }
    }
}
