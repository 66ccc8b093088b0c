//! Spells text so that a reader sees it for what it is, which takes more quotes and escapes than
//! the grammar asks for. What comes out draws no lint about a habit from another format.

use std::fmt::Write;

use super::{is_plain_text, push_in_quotes, push_key, push_string};

/// Appends a string on one line.
pub(super) fn push_clear_string(text: &str, out: &mut String) {
    let start = out.len();
    match looks_like_syntax(text) || looks_like_moment(text.as_bytes()) || hides_something(text) {
        true => push_clearly_quoted(text, out),
        false => push_string(text, out),
    }
    // A pattern or a Windows path reads better without its backslashes doubled.
    let is_escaped = out[start..].starts_with('"') && text.contains('\\');
    if is_escaped && is_clear(text) && !text.contains(['\n', '\t']) && !text.contains("\"#") {
        let fence = if text.contains('"') { "#" } else { "" };
        out.truncate(start);
        out.extend(["r", fence, "\"", text, "\"", fence]);
    }
}

pub(super) fn push_clear_key(text: &str, out: &mut String) {
    match looks_like_syntax(text) || text.contains(':') || hides_something(text) {
        true => push_clearly_quoted(text, out),
        false => push_key(text, out),
    }
}

pub(super) fn push_clearly_quoted(text: &str, out: &mut String) {
    let start = out.len();
    push_in_quotes(text, out);
    if hides_something(text) {
        for character in out.split_off(start).chars() {
            match character as u32 {
                _ if !is_invisible(character) && !is_joiner(character) => out.push(character),
                code @ ..=0xffff => _ = write!(out, "\\u{code:04X}"),
                code => _ = write!(out, "\\u{{{code:X}}}"),
            }
        }
    }
}

/// Whether `text` needs no escapes, and so can be raw or a heredoc.
pub(super) fn is_clear(text: &str) -> bool {
    is_plain_text(text) && !hides_something(text)
}

/// Whether bare `text` would look like the brackets, quotes, comments or markers of another format.
fn looks_like_syntax(text: &str) -> bool {
    let is_quote = |it| matches!(it, '\'' | '`' | '«' | '»' | '‹' | '›' | '\u{2018}'..='\u{201f}');
    text.starts_with(|it| is_quote(it) || matches!(it, '[' | '#' | ';' | '|'))
        || text.ends_with([']', ';', ':', '\\'])
        || text.starts_with("/*")
        || text.bytes().all(|byte| matches!(byte, b'-' | b'+'))
}

/// Emoji and many scripts need joiners, so those count only where nothing else is beyond ASCII.
fn hides_something(text: &str) -> bool {
    let wide = || text.chars().filter(|it| !it.is_ascii());
    !text.is_ascii() && (wide().any(is_invisible) || wide().all(is_joiner))
}

fn is_invisible(character: char) -> bool {
    matches!(character as u32, 0xad | 0x115f | 0x1160 | 0x200b | 0x2060..=0x2064 | 0x3164 | 0xffa0)
}

fn is_joiner(character: char) -> bool {
    matches!(
        character as u32,
        0x34f | 0x61c | 0x180e | 0x200c..=0x200f | 0xfe00..=0xfe0f | 0xe0000..=0xe01ef
    )
}

/// A date or a time with seconds, which TOML has a type for. Ports and MAC addresses are neither.
fn looks_like_moment(text: &[u8]) -> bool {
    let fits = |shape: &[u8], goes_on: &[u8]| {
        let is_alike = |(&byte, &wanted): (&u8, &u8)| {
            if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted }
        };
        text.len() >= shape.len()
            && text.iter().zip(shape).all(is_alike)
            && text.get(shape.len()).is_none_or(|next| goes_on.contains(next))
    };
    fits(b"0000-00-00", b"Tt") || fits(b"00:00:00", b".Zz+-")
}
