//! Integers of every width.

use super::{ScalarError, digit_run, digits_value, split_sign};
use crate::block::{BLOCK, trailing_digits};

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
    usual_integer(text.as_bytes(), text.len()).map_or_else(|| parse_any_integer(text), Ok)
}

/// Reads the last `len` bytes of `text` if they are the usual spelling of an integer: plain
/// digits. `None` leaves them to [`parse_integer`]. It is faster with more text in front.
#[inline]
pub fn usual_integer<T: Integer>(text: &[u8], len: usize) -> Option<T> {
    #[inline(never)]
    fn natural(text: &[u8], len: usize) -> Option<u64> {
        digits(text, len)
    }
    T::try_from(natural(text, len)?).ok()
}

/// The value of the last `len` bytes, if they are 1 to 19 digits, which cannot overflow.
#[inline(always)]
pub(super) fn digits(text: &[u8], len: usize) -> Option<u64> {
    match text.last_chunk() {
        Some(block) if (1..=BLOCK).contains(&len) => trailing_digits(block, len),
        _ => digits_one_by_one(text, len),
    }
}

#[inline(never)]
fn digits_one_by_one(text: &[u8], len: usize) -> Option<u64> {
    let text = text.get(text.len().checked_sub(len)?..).filter(|_| (1..20).contains(&len))?;
    text.iter().try_fold(0, |value, byte| {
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
