//! How one scalar or key is spelled.

use std::{collections::HashSet, time::Duration};

use styx_parse::internal::{self as parse, ScalarError};

use crate::Code;

/// Appends a duration in its largest whole units: `1h30m`, `1s500ms`, `0s`.
pub fn push_duration(duration: Duration, out: &mut String) {
    let (seconds, nanoseconds) = (duration.as_secs(), u64::from(duration.subsec_nanos()));
    let parts = [
        (seconds / 86_400, "d"),
        (seconds / 3_600 % 24, "h"),
        (seconds / 60 % 60, "m"),
        (seconds % 60, "s"),
        (nanoseconds / 1_000_000, "ms"),
        (nanoseconds / 1_000 % 1_000, "us"),
        (nanoseconds % 1_000, "ns"),
    ];
    for (count, unit) in parts {
        if count > 0 || (unit == "s" && duration.is_zero()) {
            out.push_str(itoa::Buffer::new().format(count));
            out.push_str(unit);
        }
    }
}

/// Hands `push` the shortest text that reads back as this float.
#[inline]
pub fn push_float<R>(float: impl zmij::Float, push: impl FnOnce(&str) -> R) -> R {
    match zmij::Buffer::new().format(float) {
        "NaN" => push("nan"),
        text => push(text),
    }
}

/// Appends a string on one line. One that looks like a number or a bool is quoted.
#[inline]
pub(crate) fn push_string(text: &str, out: &mut String) {
    if parse::is_bare_value(text) && !looks_typed(text) {
        out.push_str(text);
    } else {
        push_in_quotes(text, out);
    }
}

/// Appends a scalar that is quoted only if the grammar demands it.
#[inline]
pub(crate) fn push_word(text: &str, out: &mut String) {
    if parse::is_bare_value(text) { out.push_str(text) } else { push_in_quotes(text, out) }
}

#[inline]
pub(crate) fn push_key(text: &str, out: &mut String) {
    if parse::is_bare_key(text) { out.push_str(text) } else { push_in_quotes(text, out) }
}

/// Appends a quoted scalar. The common escapes are made here, for speed.
pub(crate) fn push_in_quotes(text: &str, out: &mut String) {
    let start = out.len();
    out.reserve(text.len() + 2);
    out.push('"');
    let mut rest = text;
    while let Some(at) = next_special(rest) {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\t' => out.push_str("\\t"),
            _ => {
                out.truncate(start);
                return parse::push_quoted(text, out);
            }
        }
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
    out.push('"');
}

/// The offset of the first quote, backslash, control character or invisible mark.
#[inline]
fn next_special(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    loop {
        at = next_suspect(bytes, at)?;
        let is_special = |character: char| character.is_ascii() || parse::is_unprintable(character);
        if text[at..].starts_with(is_special) {
            return Some(at);
        }
        at += 1;
    }
}

/// The first byte from `at` that a special character can start with, eight bytes at a time.
#[inline]
fn next_suspect(bytes: &[u8], mut at: usize) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    let below = |word: u64, bound: u64| word.wrapping_sub(EACH * bound) & !word;
    let equal = |word: u64, byte: u64| below(word ^ (EACH * byte), 1);
    while at < bytes.len() {
        let word = bytes[at..].first_chunk().copied().unwrap_or_else(|| {
            std::array::from_fn(|offset| bytes.get(at + offset).copied().unwrap_or(b' '))
        });
        let word = u64::from_le_bytes(word);
        let ascii = below(word, 0x20) | equal(word, 0x22) | equal(word, 0x5c) | equal(word, 0x7f);
        let found = (ascii | equal(word | (EACH * 0x20), 0xe2) | equal(word, 0xef)) & (EACH << 7);
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    None
}

#[inline]
fn looks_typed(text: &str) -> bool {
    let is_number = |error: Option<ScalarError>| error.is_none_or(|e| e.code == Code::OutOfRange);
    match text.as_bytes().first() {
        Some(b'0'..=b'9' | b'+' | b'-') => {
            is_number(parse::parse_number(text).err())
                || is_number(parse::parse_float::<f64>(text).err())
        }
        _ => matches!(text, "true" | "false" | "inf" | "nan"),
    }
}

/// Whether `text` can name a tag or an `=` attribute in every implementation.
pub fn is_plain_name(text: &str) -> bool {
    parse::is_tag_name(text) && !text.contains('.')
}

/// Whether `text` can stand without escapes, and still be seen for what it is.
pub(crate) fn is_plain_text(mut text: &str) -> bool {
    // With no early exit, this runs on vectors.
    let is_usual = |byte: u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if text.bytes().fold(true, |all, byte| all & is_usual(byte)) {
        return true;
    }
    while let Some(at) = next_special(text) {
        if !matches!(text.as_bytes()[at], b'"' | b'\\' | b'\n' | b'\t') {
            return false;
        }
        text = &text[at + 1..];
    }
    true
}

/// Whether `text` is two or more whole lines that a heredoc holds exactly.
#[inline]
pub(crate) fn fits_heredoc(text: &str) -> bool {
    text.strip_suffix('\n').is_some_and(|lines| lines.contains('\n') && is_plain_text(lines))
}

/// Appends whole lines as a heredoc. `opening` is `NAME` or `NAME,lang`; the name gives way if a
/// line spells it.
pub(crate) fn push_heredoc(
    text: &str,
    opening: &str,
    indentation: &str,
    newline: &str,
    out: &mut String,
) {
    let (wanted, language) = opening.split_at(opening.find(',').unwrap_or(opening.len()));
    let words = || text.split('\n').map(|line| line.trim_matches([' ', '\t']));
    let mut name = wanted.to_owned();
    if text.contains(wanted) && words().any(|word| word == wanted) {
        let taken: HashSet<&str> = words().filter(|word| word.starts_with("END")).collect();
        let mut names = (0..=taken.len()).map(|number| format!("END{number}"));
        name = names.find(|name| !taken.contains(name.as_str())).unwrap_or(name);
    }
    out.extend(["<<", &name, language, newline]);
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
        if end > start {
            out.push_str(indentation);
        }
        if newline == "\n" {
            out.push_str(&text[start..=end]);
        } else {
            out.extend([&text[start..end], newline]);
        }
        start = end + 1;
    }
    out.extend([indentation, &name]);
}
