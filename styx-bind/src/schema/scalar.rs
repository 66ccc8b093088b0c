//! The scalar types: how each reads text, and the bounds that it may have.

use std::{cmp::Ordering, time::Duration};

use regex::{Regex, RegexBuilder};
use styx_parse::internal::{self as parse, Float, Integer, Number, ScalarError};

use super::{
    decimal::{Decimal, Step},
    form::nearest_float,
    model::Origin,
    timestamp::check_timestamp,
};
use crate::scalar::parse_bytes;

/// A scalar type and its constraints.
pub(super) struct Scalar {
    pub(super) grammar: &'static Grammar,
    pub(super) constraints: Vec<(Constraint, Origin)>,
}

pub(super) struct Grammar {
    /// The name after `@`.
    pub(super) name: &'static str,
    pub(super) family: Family,
    /// Takes the text, and whether binding is loose.
    pub(super) read: fn(&str, bool) -> Result<Reading, ScalarError>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    String,
    Bool,
    Integer,
    Float,
    Duration,
    Timestamp,
    Bytes,
    Regex,
}

pub(super) enum Constraint {
    Min(Reading),
    Max(Reading),
    Above(Reading),
    Below(Reading),
    MultipleOf(Step),
    MinLength(usize),
    MaxLength(usize),
    /// Anchored at both ends.
    Pattern(Regex),
}

/// What a scalar's text means to its type.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Reading {
    String,
    Bool(bool),
    Integer(Number),
    F32(f32),
    F64(f64),
    /// A `@number` that is no integer of 128 bits. Its text is the value, and this the nearest float.
    Digits(f64),
    Duration(Duration),
    Timestamp,
    Bytes,
    Regex,
}

/// A reading that can be compared with others, to find two spellings of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Meaning {
    Bool(bool),
    Integer(Number),
    Float(u64),
    Duration(Duration),
    /// An enum type, and the position of its variant.
    Variant(usize, usize),
}

macro_rules! grammars {
    ($($name:literal $family:ident $read:expr,)+) => {
        pub(super) static GRAMMARS: &[Grammar] =
            &[$(Grammar { name: $name, family: Family::$family, read: $read },)+];
    };
}

grammars! {
    "string" String |_, _| Ok(Reading::String),
    "bool" Bool read_bool,
    "boolean" Bool read_bool,
    "int" Integer |text, _| parse::parse_number(text).map(Reading::Integer),
    "u8" Integer read_integer::<u8>,
    "u16" Integer read_integer::<u16>,
    "u32" Integer read_integer::<u32>,
    "u64" Integer read_integer::<u64>,
    "u128" Integer read_integer::<u128>,
    "usize" Integer read_integer::<usize>,
    "i8" Integer read_integer::<i8>,
    "i16" Integer read_integer::<i16>,
    "i32" Integer read_integer::<i32>,
    "i64" Integer read_integer::<i64>,
    "i128" Integer read_integer::<i128>,
    "isize" Integer read_integer::<isize>,
    "float" Float |text, _| read_float(text, Reading::F64),
    "f32" Float |text, _| read_float(text, Reading::F32),
    "f64" Float |text, _| read_float(text, Reading::F64),
    "number" Float |text, _| read_number(text),
    "duration" Duration |text, _| parse::parse_duration(text).map(Reading::Duration),
    "timestamp" Timestamp |text, _| check_timestamp(text).map(|()| Reading::Timestamp),
    "bytes" Bytes |text, _| parse_bytes(text).map(|_| Reading::Bytes),
    "regex" Regex |text, _| read_regex(text),
}

fn read_bool(text: &str, loose: bool) -> Result<Reading, ScalarError> {
    parse::parse_bool(text, loose).map(Reading::Bool)
}

fn read_integer<T>(text: &str, _: bool) -> Result<Reading, ScalarError>
where
    T: Integer + TryInto<u128> + TryInto<i128>,
{
    let value: T = parse::parse_integer(text)?;
    let negative = |_| Number::Negative(value.try_into().unwrap_or(i128::MIN));
    Ok(Reading::Integer(value.try_into().map_or_else(negative, Number::Natural)))
}

fn read_float<T: Float>(text: &str, reading: fn(T) -> Reading) -> Result<Reading, ScalarError> {
    parse::parse_float(text).map(reading)
}

fn read_number(text: &str) -> Result<Reading, ScalarError> {
    let integer = parse::parse_number(text).ok().filter(|_| text != "-0").map(Reading::Integer);
    let reading = integer.or_else(|| nearest_float(text).map(Reading::Digits));
    reading.ok_or(ScalarError::invalid("a number", "write it like `12`, `1.5` or `2e-3`"))
}

fn read_regex(text: &str) -> Result<Reading, ScalarError> {
    let invalid = |help| ScalarError::invalid("a regular expression", help);
    let (pattern, flags) = text
        .strip_prefix('/')
        .and_then(|rest| rest.rsplit_once('/'))
        .filter(|(_, flags)| flags.chars().all(|flag| "imsxu".contains(flag)))
        .ok_or(invalid("write `/pattern/flags`; the flags are i, m, s, x and u"))?;
    let mut builder = RegexBuilder::new(pattern);
    builder.case_insensitive(flags.contains('i')).ignore_whitespace(flags.contains('x'));
    builder.build().map(|_| Reading::Regex).map_err(|error| match error {
        regex::Error::CompiledTooBig(_) => invalid("the pattern is too large; repeat less"),
        _ => invalid("check its brackets and escapes; there is no look-around or back-reference"),
    })
}

impl Grammar {
    /// The type, as a message names it.
    pub(super) fn target(&self) -> &'static str {
        // No grammar but the string's accepts this text, so the refusal names the type.
        (self.read)("?!", false).err().map_or("a string", |error| error.target)
    }
}

impl Constraint {
    /// NaN is within no bound.
    pub(super) fn allows(&self, text: &str, reading: Reading) -> bool {
        match self {
            Constraint::Min(min) => reading.compare(*min).is_some_and(Ordering::is_ge),
            Constraint::Max(max) => reading.compare(*max).is_some_and(Ordering::is_le),
            Constraint::Above(bound) => reading.compare(*bound).is_some_and(Ordering::is_gt),
            Constraint::Below(bound) => reading.compare(*bound).is_some_and(Ordering::is_lt),
            Constraint::MultipleOf(step) => {
                Decimal::of(text, reading).is_some_and(|number| number.is_multiple_of(*step))
            }
            Constraint::MinLength(min) => text.chars().take(*min).count() == *min,
            Constraint::MaxLength(max) => text.len() <= *max || text.chars().count() <= *max,
            Constraint::Pattern(pattern) => pattern.is_match(text),
        }
    }
}

impl Reading {
    /// Orders two readings of one type. Those of `@number` are exact if both are integers.
    pub(super) fn compare(self, other: Reading) -> Option<Ordering> {
        let float = |number| match number {
            Number::Natural(value) => value as f64,
            Number::Negative(value) => value as f64,
        };
        match (self, other) {
            (Reading::Integer(one), Reading::Digits(other)) => float(one).partial_cmp(&other),
            (Reading::Digits(one), Reading::Integer(other)) => one.partial_cmp(&float(other)),
            _ => self.partial_cmp(&other),
        }
    }

    /// What it means, unless that is its text.
    pub(super) fn meaning(self) -> Option<Meaning> {
        match self {
            Reading::Bool(value) => Some(Meaning::Bool(value)),
            Reading::Integer(value) => Some(Meaning::Integer(value)),
            Reading::F32(value) => Some(Meaning::Float(f64::from(value).to_bits())),
            // As a `@number`, `1.0` is `1`.
            Reading::Digits(value) if value.fract() == 0.0 && value.abs() < 1e38 => {
                Some(Meaning::Integer(match value < 0.0 {
                    true => Number::Negative(value as i128),
                    false => Number::Natural(value as u128),
                }))
            }
            Reading::F64(value) | Reading::Digits(value) => Some(Meaning::Float(value.to_bits())),
            Reading::Duration(value) => Some(Meaning::Duration(value)),
            _ => None,
        }
    }
}
