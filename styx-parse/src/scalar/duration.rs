//! Durations such as `1h30m`, summed without rounding.

use std::time::Duration;

use super::{ScalarError, digit_run, digits_value};

const TARGET: &str = "a duration";
const INVALID: ScalarError = ScalarError::invalid(
    TARGET,
    "write numbers with units, such as `30s` or `1h30m`; the units are ns, us, ms, s, m, h and d",
);
const TOO_LONG: ScalarError = ScalarError::out_of_range(TARGET, "it must be under 2^64 seconds");
const TOO_FINE: ScalarError =
    ScalarError::out_of_range(TARGET, "it must be a whole number of nanoseconds");

const SECOND: u128 = 1_000_000_000;

/// Reads one or more pairs of a number and a unit.
pub fn parse_duration(text: &str) -> Result<Duration, ScalarError> {
    let mut rest = text.as_bytes();
    let mut total = Ok(0u128);
    loop {
        let (whole, fraction, unit);
        (whole, rest) = split_digits(rest)?;
        (fraction, rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest)?,
            _ => (&[][..], rest),
        };
        (unit, rest) = split_unit(rest)?;
        // A misspelling anywhere is reported before a value that does not fit.
        total = total
            .and_then(|sum| sum.checked_add(nanoseconds(whole, fraction, unit)?).ok_or(TOO_LONG));
        if rest.is_empty() {
            break;
        }
    }
    let total = total?;
    let seconds = u64::try_from(total / SECOND).map_err(|_| TOO_LONG)?;
    Ok(Duration::new(seconds, (total % SECOND) as u32))
}

fn split_digits(text: &[u8]) -> Result<(&[u8], &[u8]), ScalarError> {
    match digit_run(text, 10) {
        0 => Err(INVALID),
        count => Ok(text.split_at(count)),
    }
}

/// The unit's length in nanoseconds, and what follows it.
fn split_unit(text: &[u8]) -> Result<(u128, &[u8]), ScalarError> {
    Ok(match text {
        [b'n', b's', rest @ ..] => (1, rest),
        // The micro sign and the Greek letter look the same.
        [b'u', b's', rest @ ..] | [0xc2, 0xb5, b's', rest @ ..] | [0xce, 0xbc, b's', rest @ ..] => {
            (1_000, rest)
        }
        [b'm', b's', rest @ ..] => (1_000_000, rest),
        [b's', rest @ ..] => (SECOND, rest),
        [b'm', rest @ ..] => (60 * SECOND, rest),
        [b'h', rest @ ..] => (3_600 * SECOND, rest),
        [b'd', rest @ ..] => (86_400 * SECOND, rest),
        _ => return Err(INVALID),
    })
}

fn nanoseconds(whole: &[u8], fraction: &[u8], unit: u128) -> Result<u128, ScalarError> {
    // From the last digit to the first, each step must divide exactly for the whole to.
    let mut part = 0;
    for digit in fraction.iter().rev().filter(|byte| byte.is_ascii_digit()) {
        part += u128::from(digit - b'0') * unit;
        if part % 10 != 0 {
            return Err(TOO_FINE);
        }
        part /= 10;
    }
    digits_value(whole, 10)
        .and_then(|whole| whole.checked_mul(unit)?.checked_add(part))
        .ok_or(TOO_LONG)
}
