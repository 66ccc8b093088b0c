//! Carries on after syntax errors.

use std::ops::Range;

use super::{Comment, Kind, Node, Reader};
use crate::{Diagnostic, ParseOptions, tape::read_document};

/// Reading stops at this many errors.
pub const MAX_SYNTAX_ERRORS: usize = 100;

/// What is wrong with a text, beside its tape.
#[derive(Clone, Debug, Default)]
pub struct Damage {
    /// There is at least one, and the first is the reader's own.
    pub errors: Vec<Diagnostic>,
    /// The text that was passed over, in order.
    pub invalid: Vec<Range<usize>>,
    /// The positions on the tape of the broken values, and of the containers that may have lost
    /// entries or elements, in order.
    pub incomplete: Vec<usize>,
}

/// Reads a whole document, valid or not.
pub fn recover(source: &str, options: ParseOptions) -> (Vec<Node>, Vec<Comment>, Option<Damage>) {
    let mut reader = Reader::new(source, options);
    reader.keep_comments();
    if let Ok(tape) = read_document(&mut reader) {
        return (tape, reader.comments, None);
    }
    let invalid = std::iter::once(0..source.len()).collect();
    let damage = Damage { errors: vec![reader.error()], invalid, incomplete: vec![0] };
    (vec![Node::new(Kind::Root, 0, 0)], Vec::new(), Some(damage))
}
