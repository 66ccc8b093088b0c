//! Integers of every width.

use super::{ScalarError, digit_run, digits_value, split_sign};

const SPELLING: &str = "write digits, such as `80`, `1_000` or `0xFF`";

/// A primitive integer type.
pub trait Integer: Copy + TryFrom<u64> + TryFrom<u128> + TryFrom<i128> {
    /// The type, as a message names it.
    const TARGET: &'static str;
    /// Help that names the range.
    const RANGE: &'static str;
}

macro_rules! integers {
    ($($type:ident $min:literal $max:literal,)+) => {$(
        impl Integer for $type {
            const TARGET: &'static str = concat!("an integer (", stringify!($type), ")");
            const RANGE: &'static str = concat!("the range is ", $min, " to ", $max);
        }
    )+};
}

integers! {
    u8 "0" "255",
    u16 "0" "65535",
    u32 "0" "4294967295",
    u64 "0" "18446744073709551615",
    u128 "0" "340282366920938463463374607431768211455",
    i8 "-128" "127",
    i16 "-32768" "32767",
    i32 "-2147483648" "2147483647",
    i64 "-9223372036854775808" "9223372036854775807",
    i128 "-170141183460469231731687303715884105728" "170141183460469231731687303715884105727",
}

macro_rules! pointer_sized {
    ($($width:literal $unsigned:ident $signed:ident,)+) => {$(
        #[cfg(target_pointer_width = $width)]
        impl Integer for usize {
            const TARGET: &'static str = $unsigned::TARGET;
            const RANGE: &'static str = $unsigned::RANGE;
        }
        #[cfg(target_pointer_width = $width)]
        impl Integer for isize {
            const TARGET: &'static str = $signed::TARGET;
            const RANGE: &'static str = $signed::RANGE;
        }
    )+};
}

pointer_sized! {
    "32" u32 i32,
    "64" u64 i64,
}

/// An integer of either sign, up to 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Number {
    /// Below zero.
    Negative(i128),
    /// Zero or above.
    Natural(u128),
}

/// Reads an integer that fits `u128` or `i128`.
pub fn parse_number(text: &str) -> Result<Number, ScalarError> {
    const TARGET: &str = "an integer";
    let (is_negative, unsigned) = split_sign(text.as_bytes());
    let (radix, digits) = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        digits => (10, digits),
    };
    if digits.is_empty() || digit_run(digits, radix) < digits.len() {
        return Err(ScalarError::invalid(TARGET, SPELLING));
    }
    digits_value(digits, radix)
        .and_then(|magnitude| match is_negative && magnitude > 0 {
            true => 0i128.checked_sub_unsigned(magnitude).map(Number::Negative),
            false => Some(Number::Natural(magnitude)),
        })
        .ok_or(ScalarError::out_of_range(TARGET, "it must fit in 128 bits"))
}

/// Reads an integer of type `T`.
#[inline]
pub fn parse_integer<T: Integer>(text: &str) -> Result<T, ScalarError> {
    match short_decimal(text.as_bytes()).and_then(|value| T::try_from(value).ok()) {
        Some(value) => Ok(value),
        None => parse_any_integer(text),
    }
}

/// The value of up to 19 plain digits, which cannot overflow.
#[inline(always)]
fn short_decimal(text: &[u8]) -> Option<u64> {
    if text.is_empty() || text.len() > 19 {
        return None;
    }
    text.iter().try_fold(0u64, |value, byte| {
        let digit = byte.wrapping_sub(b'0');
        (digit < 10).then(|| value * 10 + u64::from(digit))
    })
}

#[inline(never)]
fn parse_any_integer<T: Integer>(text: &str) -> Result<T, ScalarError> {
    match parse_number(text) {
        Ok(Number::Negative(value)) => T::try_from(value).ok(),
        Ok(Number::Natural(value)) => T::try_from(value).ok(),
        Err(error) if error.code == crate::Code::OutOfRange => None,
        Err(_) => return Err(ScalarError::invalid(T::TARGET, SPELLING)),
    }
    .ok_or(ScalarError::out_of_range(T::TARGET, T::RANGE))
}
