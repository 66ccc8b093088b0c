//! Timestamps: RFC 3339, a local date and time, or a date alone.

use jiff::civil::{Date, Time};
use styx_parse::internal::ScalarError;

const TARGET: &str = "a timestamp";

/// Checks the spelling, which is stricter than the calendar library's, and then the calendar.
pub(super) fn check_timestamp(text: &str) -> Result<(), ScalarError> {
    let help = "write it like `2026-01-11`, `2026-01-11T09:30:00` or `2026-01-11T09:30:00Z`";
    match exists(text.as_bytes()) {
        Some(true) => Ok(()),
        Some(false) => Err(ScalarError::invalid(TARGET, "there is no such date, time or offset")),
        None => Err(ScalarError::invalid(TARGET, help)),
    }
}

/// Whether the calendar has it, if it is well spelled.
fn exists(text: &[u8]) -> Option<bool> {
    let (&[c1, c2, y1, y2, b'-', m1, m2, b'-', d1, d2], rest) = text.split_first_chunk()? else {
        return None;
    };
    let year = i16::from(pair(c1, c2)?) * 100 + i16::from(pair(y1, y2)?);
    let has_date = Date::new(year, pair(m1, m2)?, pair(d1, d2)?).is_ok();
    if rest.is_empty() {
        return Some(has_date);
    }
    let (&[b'T' | b't' | b' ', h1, h2, b':', m1, m2, b':', s1, s2], mut rest) =
        rest.split_first_chunk()?
    else {
        return None;
    };
    // A leap second is written as second 60.
    let second = Some(pair(s1, s2)?).filter(|&second| second != 60).unwrap_or(59);
    let has_time = Time::new(pair(h1, h2)?, pair(m1, m2)?, second, 0).is_ok();
    if let [b'.', fraction @ ..] = rest {
        let digits = fraction.iter().take_while(|byte| byte.is_ascii_digit()).count();
        rest = fraction.get(digits..).filter(|_| digits > 0)?;
    }
    let has_offset = match *rest {
        [] | [b'Z' | b'z'] => true,
        [b'+' | b'-', h1, h2, b':', m1, m2] => {
            Time::new(pair(h1, h2)?, pair(m1, m2)?, 0, 0).is_ok()
        }
        _ => return None,
    };
    Some(has_date && has_time && has_offset)
}

fn pair(tens: u8, ones: u8) -> Option<i8> {
    Some(((tens as char).to_digit(10)? * 10 + (ones as char).to_digit(10)?) as i8)
}
