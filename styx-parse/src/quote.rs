//! The inverse of the grammar for single words: when text can stand bare, and how to quote it.

use std::{borrow::Cow, fmt::Write};

use crate::{diagnostic::is_unprintable, scan};

#[inline]
fn is_bare<const DOTS: bool>(text: &str) -> bool {
    let bytes = text.as_bytes();
    !matches!(bytes, [] | [b'/', b'/', ..])
        && (scan::is_all_usual::<DOTS>(bytes) || is_unusual_but_bare::<DOTS>(text))
}

#[inline(never)]
fn is_unusual_but_bare<const DOTS: bool>(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_one_word = !matches!(bytes, [b'@', ..] | [b'<', b'<', ..])
        && scan::bare_end::<DOTS>(text, 0) == bytes.len();
    // Of the unprintable characters, only some that start with 0xE2 can be bare.
    is_one_word && !(text.contains('=') || bytes.contains(&0xe2) && text.contains(is_unprintable))
}

/// Whether `text` reads back as itself when written bare as a value, under both syntaxes.
#[inline]
pub fn is_bare_value(text: &str) -> bool {
    is_bare::<{ scan::VALUE }>(text)
}

/// Whether `text` reads back as one key when written bare, under both syntaxes.
#[inline]
pub fn is_bare_key(text: &str) -> bool {
    is_bare::<{ scan::KEY }>(text)
}

/// Whether `text` can follow `@`.
pub fn is_tag_name(text: &str) -> bool {
    !text.is_empty() && scan::tag_name_end(text.as_bytes(), 0) == text.len()
}

/// Appends `text` as a quoted scalar on one line, with only the escapes that both syntaxes know.
pub fn push_quoted(text: &str, out: &mut String) {
    out.push('"');
    let mut copied = 0;
    for (at, character) in text.char_indices() {
        if !(matches!(character, '"' | '\\') || is_unprintable(character)) {
            continue;
        }
        out.push_str(&text[copied..at]);
        copied = at + character.len_utf8();
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            // Writing to a string cannot fail.
            _ => _ = write!(out, "\\u{:04X}", character as u32),
        }
    }
    out.push_str(&text[copied..]);
    out.push('"');
}

fn spell(text: &str, is_bare: bool) -> Cow<'_, str> {
    if is_bare {
        return Cow::Borrowed(text);
    }
    let mut quoted = String::new();
    push_quoted(text, &mut quoted);
    Cow::Owned(quoted)
}

/// `text` as a key, quoted only if it must be.
pub fn spell_key(text: &str) -> Cow<'_, str> {
    spell(text, is_bare_key(text))
}

/// `text` as a value, quoted only if it must be.
pub fn spell_value(text: &str) -> Cow<'_, str> {
    spell(text, is_bare_value(text))
}
