//! Floats, rounded once for the target's width.

use std::{ops::Mul, str::FromStr};

use super::{ScalarError, digit_run, integer::digits, split_sign};

/// `f32` or `f64`.
pub trait Float: Copy + FromStr + Into<f64> + Mul<Output = Self> + PartialEq {
    /// The type, as a message names it.
    const TARGET: &'static str;
    /// Help that names the range.
    const RANGE: &'static str;

    /// The nearest value to `integer`.
    fn nearest(integer: i64) -> Self;
    /// A value that is not negative, made so if asked, with no branch.
    fn with_sign(self, is_negative: bool) -> Self;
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
            fn with_sign(self, is_negative: bool) -> Self {
                $type::from_bits(self.to_bits() | $bits::from(is_negative) << ($bits::BITS - 1))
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
    let number = text.get(text.len().checked_sub(len)?..).filter(|_| len <= 20)?;
    let is_negative = *number.first()? == b'-';
    let (mut whole, mut pos) = (0u64, usize::from(is_negative));
    while let Some(digit @ 0..10) = number.get(pos).map(|byte| byte.wrapping_sub(b'0')) {
        (whole, pos) = (whole.wrapping_mul(10).wrapping_add(digit.into()), pos + 1);
    }
    let (numerator, scale) = match number.get(pos) {
        _ if pos == usize::from(is_negative) => return None,
        Some(b'.') => {
            let scale = POWERS_OF_TEN.get(len - pos - 1)?;
            (whole * scale.value + digits(text, len - pos - 1)?, scale)
        }
        None if len < 20 => (whole, &POWERS_OF_TEN[0]),
        _ => return None,
    };
    Some(quotient::<T>(numerator, scale)?.with_sign(is_negative))
}

/// Multiplies by the reciprocal, which brackets the exact quotient to 60 bits. If both ends round
/// to one float, so does all between them. For about one input in 200 they do not.
#[inline(always)]
fn quotient<T: Float>(numerator: u64, denominator: &PowerOfTen) -> Option<T> {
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
