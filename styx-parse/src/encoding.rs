//! Turns the bytes of a file into text, and back.

use std::{borrow::Cow, io::Read};

use crate::{Code, Diagnostic, ParseOptions, diagnostic::DiagnosticBuilder};

/// An encoding that Styx files may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, with or without a byte-order mark.
    Utf8,
    /// Little-endian UTF-16 with a byte-order mark, as Windows tools write it.
    Utf16Le,
    /// Big-endian UTF-16 with a byte-order mark.
    Utf16Be,
}

impl Encoding {
    /// The bytes of `text` in this encoding: the inverse of [`decode`].
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let to_bytes = match self {
            Encoding::Utf8 => return Cow::Borrowed(text.as_bytes()),
            Encoding::Utf16Le => u16::to_le_bytes,
            Encoding::Utf16Be => u16::to_be_bytes,
        };
        let mark = (!text.starts_with('\u{feff}')).then_some(0xfeff);
        mark.into_iter().chain(text.encode_utf16()).flat_map(to_bytes).collect()
    }
}

/// Reads bytes as UTF-8, or as UTF-16 if they start with its byte-order mark.
///
/// A mark stays in the text, as U+FEFF. The parser passes over it.
///
/// ```
/// use styx_parse::{Encoding, decode};
///
/// let (text, encoding) = decode(b"\xff\xfea\0 \01\0")?;
/// assert_eq!((&*text, encoding), ("\u{feff}a 1", Encoding::Utf16Le));
///
/// let error = decode(b"name caf\xe9").unwrap_err();
/// assert!(error.to_string().contains("Windows-1252"));
/// # Ok::<(), styx_parse::Diagnostic>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding), Diagnostic> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(invalid("", "the input looks like UTF-32"))
        }
        [0xff, 0xfe, ..] => Ok((utf16(bytes, u16::from_le_bytes)?.into(), Encoding::Utf16Le)),
        [0xfe, 0xff, ..] => Ok((utf16(bytes, u16::from_be_bytes)?.into(), Encoding::Utf16Be)),
        [1..=0x7f, 0, _, 0, ..] | [0, 1..=0x7f, 0, ..] => {
            Err(invalid("", "the input looks like UTF-16 or UTF-32 without a byte-order mark"))
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) => Ok((text.into(), Encoding::Utf8)),
            Err(_) => Err(not_utf8(bytes)),
        },
    }
}

fn utf16(bytes: &[u8], from_bytes: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().map(|&pair| from_bytes(pair))) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(invalid(&text, "the UTF-16 input has half a surrogate pair")),
        }
    }
    if !rest.is_empty() {
        return Err(invalid(&text, "the UTF-16 input ends in the middle of a character"));
    }
    Ok(text)
}

fn not_utf8(bytes: &[u8]) -> Diagnostic {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let rest = &bytes[valid.len()..];
    let likely = if bytes.contains(&0) {
        "UTF-16 without a byte-order mark, or not text"
    } else if str::from_utf8(rest).is_err_and(|error| error.error_len().is_none()) {
        "Windows-1252 (Latin-1), or was cut short"
    } else {
        "Windows-1252 (Latin-1) or another legacy code page"
    };
    invalid(valid, &format!("byte 0x{:02X} is not UTF-8: the input is probably {likely}", rest[0]))
}

fn invalid(before: &str, message: &str) -> Diagnostic {
    DiagnosticBuilder::new(Code::InvalidEncoding, message)
        .at(before, before.len()..before.len())
        .help("save the file as UTF-8")
        .build()
}

/// Reads to the end, but never more than the size limit allows.
pub fn read_to_limit(reader: impl Read, options: ParseOptions) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    match reader.take(options.max_size as u64 + 1).read_to_end(&mut bytes) {
        Ok(size) if size > options.max_size => Err(options.too_large()),
        Ok(_) => Ok(bytes),
        Err(error) => Err(error.into()),
    }
}

impl From<std::io::Error> for Diagnostic {
    fn from(error: std::io::Error) -> Self {
        DiagnosticBuilder::new(Code::Io, error.to_string()).build()
    }
}
