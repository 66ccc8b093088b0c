//! Finds the ends of quoted scalars, raw scalars and heredocs, and checks them without decoding.

use super::{Fault, Kind, Node};
use crate::{scan, text};

/// The longest name of a heredoc.
pub(super) const LONGEST_HEREDOC_NAME: usize = 16;

/// A scalar, or a fault and its position.
pub(crate) type Scanned = Result<Node, (Fault, usize)>;

/// Reads the quoted or raw scalar at `start`, if there is one.
pub(crate) fn read_scalar(source: &str, start: usize) -> Result<Option<Node>, (Fault, usize)> {
    let bytes = source.as_bytes();
    if scan::byte_at(bytes, start) == b'"' {
        return quoted(source, start, scan::quoted_stop(bytes, start + 1), None).map(Some);
    }
    scan::raw_hashes(bytes, start).map(|hashes| raw(bytes, start, hashes)).transpose()
}

/// Reads the quoted scalar at `start`, whose first special byte is at `stop`, and appends its
/// text to `out` if there is one.
///
/// Rules: `quoted.extent`, `quoted.escapes`, `quoted.unicode`, `text.line-ends-in-scalars`.
#[inline(always)]
pub(crate) fn quoted(
    source: &str,
    start: usize,
    mut stop: usize,
    mut out: Option<&mut String>,
) -> Scanned {
    let bytes = source.as_bytes();
    let (mut kind, mut pos) = (Kind::Quoted, start + 1);
    loop {
        if let Some(out) = &mut out {
            out.push_str(&source[pos..stop]);
        }
        let character;
        (character, pos) = match bytes[stop..] {
            [b'"', ..] => return Ok(Node::new(kind, start, stop + 1)),
            [] | [b'\\'] => return Err((Fault::UnclosedQuote, start)),
            [b'\\', ..] => text::escape(bytes, stop).ok_or((Fault::Escape, stop))?,
            [b'\r', b'\n', ..] => ('\n', stop + 2),
            _ => ('\r', stop + 1),
        };
        if let Some(out) = &mut out {
            out.push(character);
        }
        (kind, stop) = (Kind::Escaped, scan::quoted_stop(bytes, pos));
    }
}

/// Rule: `raw.extent`.
fn raw(bytes: &[u8], start: usize, hashes: usize) -> Scanned {
    let body = start + hashes + 2;
    memchr::memchr_iter(b'"', &bytes[body..])
        .map(|quote| body + quote + 1)
        .find(|&after| {
            bytes[after..].iter().take(hashes).take_while(|&&b| b == b'#').count() == hashes
        })
        .map(|after| Node::new(Kind::Raw, start, after + hashes))
        .ok_or((Fault::UnclosedRaw { hashes }, start))
}

/// Rules: `heredoc.name`, `heredoc.language`, `heredoc.opening-line`, `heredoc.closing-line`.
pub(super) fn heredoc(bytes: &[u8], start: usize) -> Scanned {
    let run = |from: usize, first: fn(&u8) -> bool, others: &[u8]| {
        let rest = &bytes[from..];
        let is_part = |byte: &&u8| first(byte) || byte.is_ascii_digit() || others.contains(byte);
        if rest.first().is_some_and(first) { rest.iter().take_while(is_part).count() } else { 0 }
    };
    let name = &bytes[start + 2..][..run(start + 2, u8::is_ascii_uppercase, b"_")];
    let mut pos = start + 2 + name.len();
    if name.is_empty() || name.len() > LONGEST_HEREDOC_NAME {
        return Err((Fault::HeredocName, start));
    }
    if scan::byte_at(bytes, pos) == b',' {
        let language = run(pos + 1, u8::is_ascii_lowercase, b"_.-");
        pos += 1 + language;
        if language == 0 || !scan::at_boundary(bytes, pos) {
            return Err((Fault::HeredocLanguage, start));
        }
    } else if !scan::at_boundary(bytes, pos) {
        return Err((Fault::HeredocName, start));
    }
    pos = scan::skip_blanks(bytes, pos);
    if !scan::at_line_end(bytes, pos) {
        return Err((Fault::HeredocLine, pos));
    }
    // The name's first letter is looked for, since in most text it is rarer than a line break.
    let is_closing = |&at: &usize| {
        let lead = bytes[..at].iter().rev().find(|byte| !matches!(byte, b' ' | b'\t'));
        lead == Some(&b'\n')
            && bytes[at..].starts_with(name)
            && scan::at_line_end(bytes, scan::skip_blanks(bytes, at + name.len()))
    };
    memchr::memchr_iter(name[0], &bytes[pos..])
        .map(|found| pos + found)
        .find(is_closing)
        .map(|at| Node::new(Kind::Heredoc, start, at + name.len()))
        .ok_or((Fault::UnclosedHeredoc { name_len: name.len() }, start))
}
