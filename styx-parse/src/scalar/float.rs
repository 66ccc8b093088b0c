//! Floats, rounded once for the target's width.

use std::{
    ops::{Mul, Neg},
    str::FromStr,
};

use super::{ScalarError, digit_run, integer::digits, split_sign};

/// `f32` or `f64`.
pub trait Float:
    Copy + FromStr + Into<f64> + Neg<Output = Self> + Mul<Output = Self> + PartialEq
{
    /// The type, as a message names it.
    const TARGET: &'static str;
    /// Help that names the range.
    const RANGE: &'static str;

    /// The nearest value to `integer`.
    fn nearest(integer: i64) -> Self;
    /// 2 to the power of `exponent`, which is within 126 of zero.
    fn two_to_the(exponent: i32) -> Self;
}

macro_rules! floats {
    ($($type:ident $bits:ident $max:literal,)+) => {$(
        impl Float for $type {
            const TARGET: &'static str = concat!("a number (", stringify!($type), ")");
            const RANGE: &'static str = concat!("the range is -", $max, " to ", $max);

            #[inline]
            fn nearest(integer: i64) -> Self {
                integer as $type
            }

            #[inline]
            fn two_to_the(exponent: i32) -> Self {
                let biased = ($type::MAX_EXP - 1 + exponent) as u32;
                $type::from_bits($bits::from(biased) << ($type::MANTISSA_DIGITS - 1))
            }
        }
    )+};
}

floats! {
    f32 u32 "3.4028235e38",
    f64 u64 "1.7976931348623157e308",
}

/// Reads a float of type `T`.
#[inline]
pub fn parse_float<T: Float>(text: &str) -> Result<T, ScalarError> {
    usual_float(text.as_bytes(), text.len()).map_or_else(|| parse_any_float(text), Ok)
}

/// A power of ten, and its reciprocal as `top` times 2 to the minus `shift`, rounded down.
#[derive(Clone, Copy)]
struct PowerOfTen {
    value: u64,
    top: u64,
    shift: u32,
}

const POWERS_OF_TEN: [PowerOfTen; 19] = {
    let mut powers = [PowerOfTen { value: 1, top: 1 << 63, shift: 63 }; 19];
    let mut exponent = 1;
    while exponent < powers.len() {
        let value = 10u64.pow(exponent as u32);
        let shift = 64 + value.ilog2();
        powers[exponent] =
            PowerOfTen { value, top: ((1u128 << shift) / value as u128) as u64, shift };
        exponent += 1;
    }
    powers
};

/// Reads the last `len` bytes of `text` if they are the usual spelling of a float: up to 19
/// digits and no exponent. `None` leaves them to [`parse_float`]. It is faster with more text in
/// front.
#[inline(never)]
pub fn usual_float<T: Float>(text: &[u8], len: usize) -> Option<T> {
    let number = text.get(text.len().checked_sub(len)?..)?;
    let is_negative = *number.first()? == b'-';
    let len = Some(len - usize::from(is_negative)).filter(|&len| len <= 20)?;
    let start = text.len() - len;
    let whole_len = text[start..].iter().position(|&byte| byte == b'.').unwrap_or(len);
    let whole = digits(&text[..start + whole_len], whole_len)?;
    let magnitude = match len.checked_sub(whole_len + 1) {
        None => quotient(whole, POWERS_OF_TEN[0])?,
        Some(fraction_len) => {
            let scale = *POWERS_OF_TEN.get(fraction_len)?;
            quotient::<T>(whole * scale.value + digits(text, fraction_len)?, scale)?
        }
    };
    Some(if is_negative { -magnitude } else { magnitude })
}

/// Multiplies by the reciprocal, which brackets the exact quotient to 60 bits. If both ends round
/// to one float, so does all between them. For about one input in 200 they do not.
#[inline(always)]
fn quotient<T: Float>(numerator: u64, denominator: PowerOfTen) -> Option<T> {
    let Some(room) = numerator.checked_ilog2().map(|top_bit| 63 - top_bit) else {
        return Some(T::nearest(0));
    };
    let low = ((u128::from(numerator << room) * u128::from(denominator.top)) >> 66) as i64;
    let rounded = T::nearest(low);
    (rounded == T::nearest(low + 2))
        .then(|| rounded * T::two_to_the(66 - (room + denominator.shift) as i32))
}

#[inline(never)]
fn parse_any_float<T: Float>(text: &str) -> Result<T, ScalarError> {
    let invalid = ScalarError::invalid(T::TARGET, "write it like `1.5`, `2e-3`, `inf` or `nan`");
    let is_word = matches!(text, "inf" | "+inf" | "-inf" | "nan");
    if !is_word && after_decimal(text.as_bytes()) != Some(&[]) {
        return Err(invalid);
    }
    let value: T = match text.contains('_') {
        true => text.replace('_', "").parse(),
        false => text.parse(),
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
