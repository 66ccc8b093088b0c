//! The infer option: the number or bool that JSON would read a bare scalar as.

use styx_parse::internal::{parse_float, parse_number};

/// A scalar's reading for a target that asks for no type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inferred {
    /// `true` or `false`.
    Bool(bool),
    /// An integer from zero up.
    Unsigned(u64),
    /// An integer below zero.
    Signed(i64),
    /// A number with a fraction or an exponent, or `-0`.
    Float(f64),
}

/// Whether bare `text` is a number that JSON cannot spell, such as `0xFF` or `inf`. It may have been one in TOML or
/// YAML, so the portable options take it for neither a number nor text.
pub(crate) fn is_number_beyond_json(text: &str) -> bool {
    infer(text).is_none() && (parse_number(text).is_ok() || parse_float::<f64>(text).is_ok())
}

/// What JSON would read `text` as, unless that is no bool or number, or loses the value.
pub fn infer(text: &str) -> Option<Inferred> {
    let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
    match unsigned {
        b"true" | b"false" => text.parse().ok().map(Inferred::Bool),
        [b'0', b'0'..=b'9', ..] => None,
        [b'0'..=b'9', ..] if text == "-0" || !unsigned.iter().all(u8::is_ascii_digit) => {
            parse_float(text).ok().filter(|_| !text.contains('_')).map(Inferred::Float)
        }
        [b'0'..=b'9', ..] if text.starts_with('-') => text.parse().ok().map(Inferred::Signed),
        [b'0'..=b'9', ..] => text.parse().ok().map(Inferred::Unsigned),
        _ => None,
    }
}
