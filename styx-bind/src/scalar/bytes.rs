//! Bytes, as hex or base64.

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use styx_parse::internal::ScalarError;

/// Reads hex pairs with an optional `0x` and `_` between pairs, or `base64:` and its text.
pub(crate) fn parse_bytes(text: &str) -> Result<Vec<u8>, ScalarError> {
    match text.strip_prefix("base64:") {
        Some(encoded) => from_base64(encoded),
        None => from_hex(text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text)),
    }
    .ok_or(ScalarError::invalid("bytes", "write hex pairs, `0xC0FFEE`, or `base64:wP/u`"))
}

fn from_base64(text: &str) -> Option<Vec<u8>> {
    let alphabet = if text.contains(['-', '_']) { alphabet::URL_SAFE } else { alphabet::STANDARD };
    let padding = DecodePaddingMode::Indifferent;
    let config = GeneralPurposeConfig::new().with_decode_padding_mode(padding);
    GeneralPurpose::new(&alphabet, config).decode(text).ok()
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    let digit = |byte: u8| (byte as char).to_digit(16);
    for group in text.split('_').filter(|_| !text.is_empty()) {
        let (pairs @ [_, ..], []) = group.as_bytes().as_chunks::<2>() else { return None };
        for &[high, low] in pairs {
            bytes.push((digit(high)? * 16 + digit(low)?) as u8);
        }
    }
    Some(bytes)
}
