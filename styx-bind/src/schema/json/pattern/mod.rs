//! Patterns. Ours match the whole text and use Rust's syntax; JSON Schema's search, in ECMAScript's.

mod export;
mod import;

pub(super) use export::{any_of, to_search};
#[cfg(feature = "json-validator")]
pub(super) use import::to_strict;
pub(super) use import::{Finder, are_disjoint, to_whole};

/// The scalar types that JSON holds as strings, and a pattern for each.
pub(super) const TEXT_TYPES: &[(&str, &str)] = &[
    ("duration", r"^([0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?(ns|us|µs|μs|ms|s|m|h|d))+$"),
    (
        "timestamp",
        concat!(
            "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])",
            r"([Tt ]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?",
            "([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])?)?$",
        ),
    ),
    ("bytes", "^((0[xX])?([0-9a-fA-F]{2}(_?[0-9a-fA-F]{2})*)?|base64:[A-Za-z0-9+/_-]*={0,2})$"),
    ("regex", r"^/[\s\S]*/[imsxu]*$"),
];

const ANYTHING: &str = r"[\s\S]*";
