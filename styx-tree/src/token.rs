//! A document as a flat list of tokens.

use std::{fmt, ops::Range};

use styx_parse::internal::Lexemes;

use crate::{Document, TokenKind};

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
        let invalid = self.damage.as_ref().map_or(&[][..], |damage| &damage.invalid);
        Lexemes::new(&self.source, &self.tape, &self.comments, invalid).map(|(kind, span)| Token {
            kind,
            start: span.start,
            source: &self.source[span],
        })
    }
}
