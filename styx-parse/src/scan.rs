//! Byte classes, and the loops that run over them.

/// Ends a bare scalar, or needs a closer look: any byte of a non-ASCII character does.
const BARE_STOP: u8 = 1;
/// `.`
const DOT: u8 = 2;
/// `=`
const EQUALS: u8 = 4;
/// `[A-Za-z0-9_-]`
const NAME: u8 = 8;

/// What a bare value's scan stops at.
pub(crate) const VALUE_STOPS: u8 = BARE_STOP | EQUALS;
/// What a bare key segment's scan stops at.
pub(crate) const KEY_STOPS: u8 = BARE_STOP | EQUALS | DOT;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut index = 0;
    while index < 256 {
        classes[index] = match index as u8 {
            0..=b' ' | 0x7f.. | b'{' | b'}' | b'(' | b')' | b',' | b'"' | b'>' => BARE_STOP,
            b'.' => DOT,
            b'=' => EQUALS,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' => NAME,
            _ => 0,
        };
        index += 1;
    }
    classes
};

/// The byte at `pos`, or NUL past the end. NUL is never valid syntax, so callers tell the two
/// apart only on their slow paths.
#[inline(always)]
pub(crate) fn byte_at(bytes: &[u8], pos: usize) -> u8 {
    bytes.get(pos).copied().unwrap_or(0)
}

/// The first position from `pos` whose byte is in `STOPS`, or the end.
#[inline(always)]
pub(crate) fn until<const STOPS: u8>(bytes: &[u8], mut pos: usize) -> usize {
    while pos < bytes.len() && CLASSES[bytes[pos] as usize] & STOPS == 0 {
        pos += 1;
    }
    pos
}

/// The end of the bare text that continues at `pos`, through `=` and non-ASCII characters.
pub(crate) fn bare_end<const STOPS: u8>(source: &str, mut pos: usize) -> usize {
    loop {
        pos = until::<STOPS>(source.as_bytes(), pos);
        match source.get(pos..).and_then(|rest| rest.chars().next()) {
            Some(next) if next == '=' || !(next.is_ascii() || is_forbidden(next)) => {
                pos += next.len_utf8();
            }
            _ => return pos,
        }
    }
}

/// White space and control characters, which only quotes, heredocs and comments may hold.
/// A byte-order mark is among them, since it would make a key differ invisibly.
pub(crate) fn is_forbidden(character: char) -> bool {
    character.is_whitespace() || character.is_control() || character == '\u{feff}'
}

/// The end of the name `[A-Za-z_][A-Za-z0-9_-]*` at `pos`, or `pos` if there is none.
#[inline]
pub(crate) fn name_end(bytes: &[u8], mut pos: usize) -> usize {
    if matches!(byte_at(bytes, pos), b'a'..=b'z' | b'A'..=b'Z' | b'_') {
        while CLASSES[byte_at(bytes, pos) as usize] & NAME != 0 {
            pos += 1;
        }
    }
    pos
}

/// The end of the names joined by dots at `start`. The `r` of a raw payload is not part of it.
pub(crate) fn tag_name_end(bytes: &[u8], start: usize) -> usize {
    let mut end = name_end(bytes, start);
    while end > start && byte_at(bytes, end) == b'.' {
        match name_end(bytes, end + 1) {
            next if next > end + 1 => end = next,
            _ => break,
        }
    }
    if end > start && byte_at(bytes, end) == b'#' && raw_hashes(bytes, end - 1).is_some() {
        end -= if end - 1 > start && bytes[end - 2] == b'.' { 2 } else { 1 };
    }
    end
}

/// How many `#` the raw scalar at `pos` has, if one starts there.
#[inline]
pub(crate) fn raw_hashes(bytes: &[u8], pos: usize) -> Option<usize> {
    let rest = bytes.get(pos..)?.strip_prefix(b"r")?;
    let hashes = rest.iter().take_while(|&&byte| byte == b'#').count();
    (byte_at(rest, hashes) == b'"').then_some(hashes)
}

/// The first position from `pos` that is not a space or a tab.
#[inline(always)]
pub(crate) fn skip_blanks(bytes: &[u8], mut pos: usize) -> usize {
    while matches!(byte_at(bytes, pos), b' ' | b'\t') {
        pos += 1;
    }
    pos
}

/// Passes over spaces a word at a time. It may stop early near the end of the input.
#[inline(always)]
pub(crate) fn skip_indentation(bytes: &[u8], mut pos: usize) -> usize {
    while let Some(word) = bytes.get(pos..).and_then(<[u8]>::first_chunk::<8>) {
        let others = u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return pos + others.trailing_zeros() as usize / 8;
        }
        pos += 8;
    }
    pos
}

/// The first `"`, `\` or carriage return from `pos`, or the end.
#[inline(always)]
pub(crate) fn quoted_stop(bytes: &[u8], pos: usize) -> usize {
    let rest = bytes.get(pos..).unwrap_or_default();
    memchr::memchr3(b'"', b'\\', b'\r', rest).map_or(bytes.len(), |found| pos + found)
}

/// The position of the line feed that ends the line, or the end.
#[inline]
pub(crate) fn line_end(bytes: &[u8], pos: usize) -> usize {
    let rest = bytes.get(pos..).unwrap_or_default();
    memchr::memchr(b'\n', rest).map_or(bytes.len(), |found| pos + found)
}

/// Whether a line break, or the end of the input, is at `pos`.
#[inline]
pub(crate) fn at_line_end(bytes: &[u8], pos: usize) -> bool {
    matches!(bytes.get(pos..), None | Some([] | [b'\n', ..] | [b'\r', b'\n', ..]))
}

/// Whether `//` is at `pos`.
#[inline]
pub(crate) fn at_comment(bytes: &[u8], pos: usize) -> bool {
    matches!(bytes.get(pos..), Some([b'/', b'/', ..]))
}

/// Whether something that no value can start with or run into is at `pos`.
#[inline]
pub(crate) fn at_boundary(bytes: &[u8], pos: usize) -> bool {
    at_line_end(bytes, pos) || matches!(bytes[pos], b' ' | b'\t' | b',' | b'}' | b')')
}
