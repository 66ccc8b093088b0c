//! Floats, rounded once for the target's width.

use super::{ScalarError, digit_run, split_sign};

/// `f32` or `f64`.
pub trait Float: fast_float2::FastFloat + Into<f64> {
    /// The type, as a message names it.
    const TARGET: &'static str;
    /// Help that names the range.
    const RANGE: &'static str;
}

impl Float for f32 {
    const TARGET: &'static str = "a number (f32)";
    const RANGE: &'static str = "the range is -3.4028235e38 to 3.4028235e38";
}

impl Float for f64 {
    const TARGET: &'static str = "a number (f64)";
    const RANGE: &'static str = "the range is -1.7976931348623157e308 to 1.7976931348623157e308";
}

/// Reads a float of type `T`.
#[inline]
pub fn parse_float<T: Float>(text: &str) -> Result<T, ScalarError> {
    let bytes = text.as_bytes();
    // The library also takes `.5`, `5.` and `5.e3`. Without those, its grammar is inside ours.
    let (_, unsigned) = split_sign(bytes);
    let whole = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if whole > 0
        && matches!(unsigned[whole..], [] | [b'.', b'0'..=b'9', ..])
        && let Ok(value) = fast_float2::parse::<T, _>(bytes)
        && value.into().is_finite()
    {
        return Ok(value);
    }
    parse_any_float(text)
}

#[inline(never)]
fn parse_any_float<T: Float>(text: &str) -> Result<T, ScalarError> {
    let invalid = ScalarError::invalid(T::TARGET, "write it like `1.5`, `2e-3`, `inf` or `nan`");
    let is_word = matches!(text, "inf" | "+inf" | "-inf" | "nan");
    if !is_word && after_decimal(text.as_bytes()) != Some(&[]) {
        return Err(invalid);
    }
    let value: T = match text.contains('_') {
        true => fast_float2::parse(text.replace('_', "")),
        false => fast_float2::parse(text),
    }
    .map_err(|_| invalid)?;
    match is_word || value.into().is_finite() {
        true => Ok(value),
        false => Err(ScalarError::out_of_range(T::TARGET, T::RANGE)),
    }
}

/// What follows the sign, digits, fraction and exponent that start `text`.
fn after_decimal(text: &[u8]) -> Option<&[u8]> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = digit_run(text, 10);
        (count > 0).then(|| &text[count..])
    }
    let mut rest = after_digits(split_sign(text).1)?;
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    if let [b'e' | b'E', exponent @ ..] = rest {
        rest = after_digits(split_sign(exponent).1)?;
    }
    Some(rest)
}
