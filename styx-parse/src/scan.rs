//! Byte classes, and the loops that run over them.

use crate::block::{self, BLOCK, Block};

/// For the scans of bare text: whether a dot ends it.
pub(crate) const KEY: bool = true;
pub(crate) const VALUE: bool = false;

/// The byte at `pos`, or NUL past the end. NUL is never valid syntax, so callers tell the two
/// apart only on their slow paths.
#[inline(always)]
pub(crate) fn byte_at(bytes: &[u8], pos: usize) -> u8 {
    bytes.get(pos).copied().unwrap_or(0)
}

/// The `N` bytes at `pos`, unless the input ends before them.
#[inline(always)]
pub(crate) fn window<const N: usize>(bytes: &[u8], pos: usize) -> Option<&[u8; N]> {
    // Offsets fit 32 bits. Saying so spares a check for overflow.
    let pos = pos as u32 as usize;
    bytes.get(pos..pos.checked_add(N)?)?.first_chunk()
}

/// The bits that `test` gives for the first `N` blocks of `bytes`, and one more to stop a search.
#[inline(always)]
pub(crate) fn bits<const N: usize>(bytes: &[u8], test: impl Fn(&Block) -> u64) -> u64 {
    let blocks = bytes.as_chunks().0[..N].iter().enumerate();
    blocks
        .fold(1 << (N * BLOCK), |bits, (position, block)| bits | test(block) << (position * BLOCK))
}

#[inline(always)]
pub(crate) fn first(bits: u64) -> usize {
    bits.trailing_zeros() as usize
}

#[inline(always)]
pub(crate) fn non_spaces(block: &Block) -> u64 {
    block::any_of(block, *b" ") ^ 0xffff
}

/// The first position from `pos` that passes `test`, or in the last few bytes `is_wanted`, or
/// else the end. It takes `N` blocks a step.
#[inline(always)]
fn find<const N: usize>(
    bytes: &[u8],
    mut pos: usize,
    test: impl Fn(&Block) -> u64,
    is_wanted: impl Fn(u8) -> bool,
) -> usize {
    while let Some(ahead) = bytes.get(pos..pos + N * BLOCK) {
        match bits::<N>(ahead, &test) {
            found if found == 1 << (N * BLOCK) => pos += N * BLOCK,
            found => return pos + first(found),
        }
    }
    while pos < bytes.len() && !is_wanted(bytes[pos]) {
        pos += 1;
    }
    pos
}

/// The first position from `pos` whose byte is one of `wanted`, or the end.
#[inline(always)]
fn find_any<const N: usize>(bytes: &[u8], pos: usize, wanted: [u8; N]) -> usize {
    find::<2>(bytes, pos, |block| block::any_of(block, wanted), |byte| wanted.contains(&byte))
}

/// The first position from `pos` that might end bare text, or the end.
#[inline(always)]
pub(crate) fn usual_end<const DOTS: bool>(bytes: &[u8], pos: usize) -> usize {
    find::<1>(bytes, pos, may_end_bare::<DOTS>, |byte| {
        block::is_unusual(byte) || (DOTS && byte == b'.')
    })
}

/// Whether `text` has only usual bytes. Short text is gathered into one block, with some bytes twice.
#[inline(always)]
pub(crate) fn is_all_usual<const DOTS: bool>(text: &[u8]) -> bool {
    let is_usual = |block: &Block| may_end_bare::<DOTS>(block) == 0;
    let ends = |first: u64, last: u64| {
        is_usual(&(u128::from(first) << 64 | u128::from(last)).to_le_bytes())
    };
    if let Some(last) = text.last_chunk() {
        text.as_chunks().0.iter().all(is_usual) && is_usual(last)
    } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        ends(u64::from_le_bytes(first), u64::from_le_bytes(last))
    } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        let both = u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last));
        ends(both, both)
    } else {
        text.iter().all(|&byte| !(block::is_unusual(byte) || DOTS && byte == b'.'))
    }
}

#[inline(always)]
fn may_end_bare<const DOTS: bool>(block: &Block) -> u64 {
    block::unusual(block) | if DOTS { block::any_of(block, *b".") } else { 0 }
}

/// The end of the bare text that continues at `pos`.
#[inline(always)]
pub(crate) fn bare_end<const DOTS: bool>(source: &str, mut pos: usize) -> usize {
    let bytes = source.as_bytes();
    loop {
        pos = usual_end::<DOTS>(bytes, pos);
        match byte_at(bytes, pos) {
            0..=b' ' | 0x7f | b'{' | b'}' | b'(' | b')' | b',' | b'"' | b'>' | b'.' => return pos,
            0x80.. => match non_ascii_end(source, pos) {
                end if end > pos => pos = end,
                _ => return pos,
            },
            _ => pos += 1,
        }
    }
}

/// Rule: `text.characters`.
fn non_ascii_end(source: &str, mut pos: usize) -> usize {
    while let Some(ahead) = window::<{ 2 * BLOCK }>(source.as_bytes(), pos) {
        let at = |wanted: u8| bits::<2>(ahead, |block| block::any_of(block, [wanted]));
        // Chinese and Japanese are full of 0xE3 and 0xEF, so those count only with what follows.
        let wide = at(0xe3) & at(0x80) >> 1 & at(0x80) >> 2 | at(0xef) & at(0xbb) >> 1;
        let stop = first(
            wide | bits::<2>(ahead, |block| {
                block::ascii(block) | block::any_of(block, [0xc2, 0xe1, 0xe2])
            }),
        );
        // The last two bytes cannot be judged without those after them.
        if stop >= 2 * BLOCK - 2 {
            pos += 2 * BLOCK - 2;
        } else if ahead[stop].is_ascii() || source[pos + stop..].starts_with(is_forbidden) {
            return pos + stop;
        } else {
            pos += stop + 1;
        }
    }
    loop {
        match byte_at(source.as_bytes(), pos) {
            ..0x80 => return pos,
            // Every forbidden character starts with one of these.
            0xc2 | 0xe1..=0xe3 | 0xef if source[pos..].starts_with(is_forbidden) => return pos,
            _ => pos += 1,
        }
    }
}

/// White space and control characters, which only quotes, heredocs and comments may hold.
/// A byte-order mark is among them, since it would make a key differ invisibly.
pub(crate) fn is_forbidden(character: char) -> bool {
    character.is_whitespace() || character.is_control() || character == '\u{feff}'
}

static IS_IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
        byte += 1;
    }
    table
};

/// The end of the name `[A-Za-z_][A-Za-z0-9_-]*` at `pos`, or `pos` if there is none.
#[inline]
pub(crate) fn name_end(bytes: &[u8], mut pos: usize) -> usize {
    if matches!(byte_at(bytes, pos), b'a'..=b'z' | b'A'..=b'Z' | b'_') {
        while IS_IN_NAME[usize::from(byte_at(bytes, pos))] {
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

/// The first position from `pos` that is not a space.
#[inline(always)]
pub(crate) fn skip_indentation(bytes: &[u8], pos: usize) -> usize {
    find::<1>(bytes, pos, non_spaces, |byte| byte != b' ')
}

/// The first `"`, `\` or carriage return from `pos`, or the end.
#[inline(always)]
pub(crate) fn quoted_stop(bytes: &[u8], pos: usize) -> usize {
    find_any(bytes, pos, *b"\"\\\r")
}

/// The position of the line feed that ends the line, or the end.
#[inline(always)]
pub(crate) fn line_end(bytes: &[u8], pos: usize) -> usize {
    find_any(bytes, pos, *b"\n")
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

/// Whether a value that is due at `pos` is absent.
#[inline(always)]
pub(crate) fn at_no_value(bytes: &[u8], pos: usize) -> bool {
    !matches!(byte_at(bytes, pos), b'0'..=b'z')
        && (at_boundary(bytes, pos) || at_comment(bytes, pos))
}

/// Whether something that no value can start with or run into is at `pos`.
#[inline]
pub(crate) fn at_boundary(bytes: &[u8], pos: usize) -> bool {
    at_line_end(bytes, pos) || matches!(bytes[pos], b' ' | b'\t' | b',' | b'}' | b')')
}
