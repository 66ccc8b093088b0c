//! What a visitor's `expecting` text tells about its type.

use styx_parse::internal::{self as parse, Integer, ScalarError};

use super::{
    log::Event,
    reading::{self, Reading},
};
use crate::{Options, error::Wanted};

/// What serde's buffer expects of an enum.
pub(super) const ENUM: &str = "string or map";

/// For serde's own scalar types: their reading, and whether `text` has it.
pub(super) fn check_scalar(
    expected: &str,
    text: &str,
    options: Options,
) -> Option<(Reading, Result<(), ScalarError>)> {
    fn integer<T: Integer>(text: &str) -> (Reading, Result<(), ScalarError>) {
        (Reading::Integer, parse::parse_integer::<T>(text).map(drop))
    }
    Some(match expected.strip_prefix("a nonzero ").unwrap_or(expected) {
        "u8" => integer::<u8>(text),
        "u16" => integer::<u16>(text),
        "u32" => integer::<u32>(text),
        "u64" => integer::<u64>(text),
        "usize" => integer::<usize>(text),
        "i8" => integer::<i8>(text),
        "i16" => integer::<i16>(text),
        "i32" => integer::<i32>(text),
        "i64" => integer::<i64>(text),
        "isize" => integer::<isize>(text),
        "f32" => (Reading::F32, parse::parse_float::<f32>(text).map(drop)),
        "f64" => (Reading::F64, parse::parse_float::<f64>(text).map(drop)),
        "a boolean" => (Reading::Bool, parse::parse_bool(text, options.loose).map(drop)),
        "a character" => (Reading::Plain, parse::parse_char(text).map(drop)),
        "struct Duration" => (Reading::DurationAsSequence, parse::parse_duration(text).map(drop)),
        _ => return None,
    })
}

/// The kind of value that a visitor wants, where its words say so.
pub(super) fn wanted(expected: &str) -> Option<Wanted> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| expected.starts_with(prefix));
    if expected == "a boolean" {
        Some(Wanted::Bool)
    } else if check_scalar(expected, "", Options::new()).is_some()
        || matches!(expected, "a string" | "variant identifier")
    {
        Some(Wanted::Scalar)
    } else if matches!(expected, "a sequence" | "a set") || has_fixed_length(expected) {
        Some(Wanted::Sequence)
    } else if expected == "a map" || has_fields(expected) {
        Some(Wanted::Object)
    } else if expected == "unit" || starts(&["unit struct ", "unit variant "]) {
        Some(Wanted::Unit)
    } else {
        None
    }
}

/// Whether the visitor that refused is that of a dynamic value: "any valid JSON value".
pub(super) fn takes_anything(event: &Event) -> bool {
    event.expected().is_some_and(|expected| expected.starts_with("any "))
}

/// Whether it is a tuple or an array.
pub(super) fn has_fixed_length(expected: &str) -> bool {
    ["a tuple", "an array of", "tuple "].iter().any(|prefix| expected.starts_with(prefix))
}

/// Whether it is a derived type with named fields.
pub(super) fn has_fields(expected: &str) -> bool {
    ["struct ", "internally tagged enum ", "adjacently tagged enum "]
        .iter()
        .any(|prefix| expected.starts_with(prefix))
}

/// The typed reading of `text` that a visitor which refused it might take.
pub(super) fn reading_for(expected: &str, text: &str, options: Options) -> Option<Reading> {
    if let Some((reading, verdict)) = check_scalar(expected, text, options) {
        return verdict.ok().map(|()| reading).filter(|reading| reading.is_typed());
    } else if wanted(expected).is_some() || expected == ENUM {
        return None;
    }
    let integer = reading::integer(text).map(|_| Reading::Integer);
    integer
        .or_else(|| parse::parse_float::<f64>(text).ok().map(|_| Reading::F64))
        .or_else(|| parse::parse_bool(text, options.loose).ok().map(|_| Reading::Bool))
}

/// Whether a visitor which refused a typed reading might take the text instead.
pub(super) fn may_take_text(expected: &str) -> bool {
    matches!(expected, "a string" | "a character" | "variant identifier")
        || wanted(expected).is_none()
}
