//! The readings of a scalar's text that the tree, the binder and schemas share.

mod duration;
mod float;
mod integer;

pub use duration::parse_duration;
pub use float::{Float, parse_float, usual_float};
pub use integer::{Integer, Number, parse_integer, parse_number, usual_integer};

use crate::{
    Code,
    diagnostic::{DiagnosticBuilder, excerpt},
};

/// Why some text is not a value of some type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScalarError {
    /// `InvalidScalar` or `OutOfRange`.
    pub code: Code,
    /// The type, as a message names it: "an integer (u16)".
    pub target: &'static str,
    /// What the type does accept.
    pub help: &'static str,
}

impl ScalarError {
    /// The text does not spell the type.
    pub const fn invalid(target: &'static str, help: &'static str) -> Self {
        ScalarError { code: Code::InvalidScalar, target, help }
    }

    /// The text spells a value that the type cannot hold.
    pub const fn out_of_range(target: &'static str, help: &'static str) -> Self {
        ScalarError { code: Code::OutOfRange, target, help }
    }

    /// The message and help for `text`, with no place yet.
    #[cold]
    pub fn describe(self, text: &str) -> DiagnosticBuilder {
        let (target, shown) = (self.target, excerpt(text));
        let message = match self.code {
            Code::OutOfRange => format!("`{shown}` is out of range for {target}"),
            _ if text.is_empty() => format!("expected {target}, found empty text"),
            _ => format!("expected {target}, found `{shown}`"),
        };
        DiagnosticBuilder::new(self.code, message).help(self.help)
    }
}

/// Reads `true` or `false`; when `loose`, also `1 0 yes no on off`, all in any case.
#[inline]
pub fn parse_bool(text: &str, loose: bool) -> Result<bool, ScalarError> {
    let is_any = |words: [&str; 4]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    match text {
        "true" => Ok(true),
        "false" => Ok(false),
        _ if loose && is_any(["true", "yes", "on", "1"]) => Ok(true),
        _ if loose && is_any(["false", "no", "off", "0"]) => Ok(false),
        _ => Err(ScalarError::invalid("a bool", "write `true` or `false`")),
    }
}

/// Reads exactly one character.
pub fn parse_char(text: &str) -> Result<char, ScalarError> {
    text.parse().map_err(|_| ScalarError::invalid("a character", "write exactly one"))
}

/// How many bytes at the start of `text` are digits of `radix`, with single `_` between them.
fn digit_run(text: &[u8], radix: u32) -> usize {
    let is_digit = |at: usize| text.get(at).is_some_and(|&byte| (byte as char).is_digit(radix));
    let mut end = 0;
    while is_digit(end) {
        end += if text.get(end + 1) == Some(&b'_') && is_digit(end + 2) { 2 } else { 1 };
    }
    end
}

/// The value of a run of digits, unless it needs more than 128 bits.
fn digits_value(digits: &[u8], radix: u32) -> Option<u128> {
    digits
        .iter()
        .filter_map(|&byte| (byte as char).to_digit(radix))
        .try_fold(0u128, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()))
}

/// Whether `text` starts with a minus, and what follows its sign.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}
