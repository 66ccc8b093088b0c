//! Numbers as their decimal digits, for the questions that floats answer wrongly.

use styx_parse::internal::Number;

use super::scalar::Reading;

/// `digits` times ten to the power of `exponent`. Equal numbers have equal parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Decimal {
    is_negative: bool,
    /// With no zero at either end, so zero has none.
    digits: String,
    exponent: i64,
}

/// What a number must be a multiple of.
#[derive(Clone, Copy)]
pub(super) struct Step {
    digits: u128,
    exponent: i64,
}

impl Decimal {
    /// The number that a scalar was read as, unless that is `inf`, `nan` or no number.
    pub(super) fn of(text: &str, reading: Reading) -> Option<Self> {
        match reading {
            Reading::Integer(Number::Natural(value)) => Self::parse(&value.to_string()),
            Reading::Integer(Number::Negative(value)) => Self::parse(&value.to_string()),
            Reading::F32(_) | Reading::F64(_) | Reading::Digits(_) => Self::parse(text),
            _ => None,
        }
    }

    /// Reads text that is known to have the spelling of a float.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.replace('_', "");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let unsigned = mantissa.trim_start_matches(['+', '-']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = format!("{whole}{fraction}");
        all.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
        let digits = all.trim_matches('0').to_owned();
        if digits.is_empty() {
            return Some(Decimal::default());
        }
        let furthest = if exponent.starts_with('-') { i64::MIN } else { i64::MAX };
        let shift = (all.len() - all.trim_end_matches('0').len()) as i64 - fraction.len() as i64;
        let exponent = exponent.parse().unwrap_or(furthest).saturating_add(shift);
        Some(Decimal { is_negative: mantissa.starts_with('-'), digits, exponent })
    }

    /// This number as a step, if it is above zero and has at most 37 digits that count.
    pub(super) fn to_step(&self) -> Option<Step> {
        let digits = self.digits.parse().ok()?;
        (!self.is_negative && self.digits.len() <= 37)
            .then_some(Step { digits, exponent: self.exponent })
    }

    pub(super) fn is_multiple_of(&self, step: Step) -> bool {
        // A step has fewer than 128 factors of 2 or 5, so more zeros change nothing.
        let Ok(zeros) = usize::try_from(self.exponent.saturating_sub(step.exponent).min(128))
        else {
            return self.digits.is_empty();
        };
        let digits =
            self.digits.bytes().map(|byte| byte - b'0').chain(std::iter::repeat_n(0, zeros));
        digits.fold(0, |left, digit| (left * 10 + u128::from(digit)) % step.digits) == 0
    }
}
