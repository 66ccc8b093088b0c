//! Answers about one text, as plain functions over byte offsets. Each takes a tree that may be broken.

pub(crate) mod complete;
pub(crate) mod complete_types;
pub(crate) mod cursor;
pub(crate) mod describe;
pub(crate) mod fixes;
pub(crate) mod format;
pub(crate) mod schemas;
pub(crate) mod snippet;
pub(crate) mod structure;

use std::ops::Range;

use styx_tree::{Found, Recovered};

/// The span of text to remove, and what to put there.
pub(crate) type Edit = (Range<usize>, String);

/// Whether a cursor at `offset` is in `span`, or at either end of it.
pub(crate) fn touches(span: &Range<usize>, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}

/// The key, scalar or opening bracket that a cursor is in, or else just after, and its span.
pub(crate) fn under_cursor(tree: &Recovered, offset: usize) -> Option<(Found<'_>, Range<usize>)> {
    [offset, offset.saturating_sub(1)].into_iter().find_map(|offset| {
        let found = tree.at_offset(offset)?;
        let span = match found {
            Found::Key(key, _) => key.span(),
            Found::Value(value) if value.as_scalar().is_some() => value.span(),
            Found::Value(value) if value.source().starts_with(['{', '(', '@']) => {
                value.span().start..value.span().start + 1
            }
            _ => return None,
        };
        span.contains(&offset).then_some((found, span))
    })
}

fn line_start(source: &str, offset: usize) -> usize {
    memchr::memrchr(b'\n', &source.as_bytes()[..offset]).map_or(0, |at| at + 1)
}

/// Where the line that holds `offset` ends, before its LF or CRLF.
fn line_end(source: &str, offset: usize) -> usize {
    let Some(length) = source[offset..].find('\n') else { return source.len() };
    offset + length - usize::from(source[offset..offset + length].ends_with('\r'))
}
