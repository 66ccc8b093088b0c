//! The words in which serde's own visitors say what they expect, and derived code reports a fault.
//!
//! Any type can use the same words, so they are only ever a claim. They choose which readings to
//! try, and the type's refusals decide.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use styx_parse::internal::{Integer, ScalarError, parse_integer};

use crate::error::{Problem, refusal::Refusal};

pub(crate) const VARIANT_IDENTIFIER: &str = "variant identifier";
pub(crate) const FIELD_IDENTIFIER: &str = "field identifier";
/// What the nanoseconds of a duration expect.
pub(crate) const NANOSECONDS: &str = "u32";
/// What serde's buffer expects, and typetag's too.
pub(crate) const ANY_VALUE: &str = "any value";

/// What a visitor claims to take.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Expects {
    /// An integer that passes this check.
    Integer(fn(&str) -> Result<(), ScalarError>),
    F32,
    F64,
    Bool,
    Char,
    Text,
    /// Text that passes this check.
    Address(fn(&str) -> bool),
    Duration,
    TomlDatetime,
    Bytes,
    /// The tag of an internally tagged enum.
    Identifier,
    /// An enum, or the tag of an adjacently tagged one.
    Enum,
    Unit,
    /// A sequence of any length.
    List,
    Tuple,
    Map,
    /// A derived struct or tagged enum.
    Fields,
    /// A dynamic value, such as `serde_json::Value`.
    Anything,
    /// A visitor in words of its own.
    Other,
}

impl Expects {
    pub(crate) fn of(refusal: &Refusal) -> Self {
        fn integer<T: Integer>() -> Expects {
            Expects::Integer(|text| parse_integer::<T>(text).map(drop))
        }
        fn address<T: std::str::FromStr>() -> Expects {
            Expects::Address(|text| text.parse::<T>().is_ok())
        }
        let words = refusal.expected().unwrap_or_default();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| words.starts_with(prefix));
        match words.strip_prefix("a nonzero ").unwrap_or(words) {
            "u8" => integer::<u8>(),
            "u16" => integer::<u16>(),
            "u32" => integer::<u32>(),
            "u64" => integer::<u64>(),
            "usize" => integer::<usize>(),
            "i8" => integer::<i8>(),
            "i16" => integer::<i16>(),
            "i32" => integer::<i32>(),
            "i64" => integer::<i64>(),
            "isize" => integer::<isize>(),
            "f32" => Expects::F32,
            "f64" => Expects::F64,
            "a boolean" => Expects::Bool,
            "a character" => Expects::Char,
            "a string" | "a borrowed string" | "path string" => Expects::Text,
            "IP address" => address::<IpAddr>(),
            "IPv4 address" => address::<Ipv4Addr>(),
            "IPv6 address" => address::<Ipv6Addr>(),
            "socket address" => address::<SocketAddr>(),
            "IPv4 socket address" => address::<SocketAddrV4>(),
            "IPv6 socket address" => address::<SocketAddrV6>(),
            "struct Duration" => Expects::Duration,
            "a TOML datetime" => Expects::TomlDatetime,
            VARIANT_IDENTIFIER => Expects::Identifier,
            // Hand-written visitors like the first of these words too, but come as visitors.
            "string or map" | "map with a single key" if refusal.is_literal => Expects::Enum,
            "unit" => Expects::Unit,
            "a sequence" | "a set" => Expects::List,
            "a map" => Expects::Map,
            _ if starts(&["unit struct ", "unit variant "]) => Expects::Unit,
            _ if starts(&["a tuple", "an array of", "an empty array", "tuple "]) => Expects::Tuple,
            _ if expects_fields(words) => Expects::Fields,
            _ if words.starts_with("any ") => Expects::Anything,
            _ if words.contains("byte") => Expects::Bytes,
            _ => Expects::Other,
        }
    }
}

/// Whether the words are those of a bool or a number, and `text` spells one.
pub(crate) fn is_spelled_by(words: &str, text: &str) -> bool {
    match words.strip_prefix(['u', 'i', 'f']) {
        Some("8" | "16" | "32" | "64" | "size") if words.starts_with('f') => {
            text.parse::<f64>().is_ok()
        }
        Some("8" | "16" | "32" | "64" | "size") => text.parse::<i128>().is_ok(),
        _ => words == "a boolean" && text.parse::<bool>().is_ok(),
    }
}

/// Whether the words are those of a derived type with named fields.
pub(crate) fn expects_fields(words: &str) -> bool {
    words.starts_with("struct ") || expects_internal_tag(words) || expects_adjacent_tag(words)
}

/// Whether a derived type with named fields would fill them from a sequence. The struct variants of
/// an untagged enum do not.
pub(crate) fn takes_fields_in_order(words: &str) -> bool {
    !words.starts_with("struct variant ")
}

/// Whether `words` are those of the visitor that expects `visitor`, when it has too few elements.
pub(crate) fn counts_fields_of(words: &str, visitor: &str) -> bool {
    words.strip_prefix(visitor).is_some_and(|rest| rest.is_empty() || rest.starts_with(" with "))
}

pub(crate) fn expects_internal_tag(words: &str) -> bool {
    words.starts_with("internally tagged enum ")
}

pub(crate) fn expects_adjacent_tag(words: &str) -> bool {
    words.starts_with("adjacently tagged enum ")
}

/// The untagged enum that ran out of variants.
pub(crate) fn unmatched_enum(refusal: &Refusal) -> Option<&str> {
    refusal.message()?.strip_prefix("data did not match any variant of untagged enum ")
}

/// The flattened enum that no key names a variant of.
pub(crate) fn absent_flattened_enum(refusal: &Refusal) -> Option<&str> {
    refusal.message()?.strip_prefix("no variant of enum ")?.split(' ').next()
}

/// The key that `deny_unknown_fields` found beside a flattened field.
pub(crate) fn denied_key(refusal: &Refusal) -> Option<&str> {
    refusal.message()?.strip_prefix("unknown field `")?.strip_suffix('`')
}

/// Whether the buffer was asked for a 128-bit integer.
pub(crate) fn is_too_wide(refusal: &Refusal) -> bool {
    matches!(refusal.message(), Some("u128 is not supported" | "i128 is not supported"))
}

/// How many elements a tuple or struct took of a sequence that has more.
pub(crate) fn elements_taken(refusal: &Refusal) -> Option<&str> {
    let Problem::WrongLength { expected, .. } = &refusal.problem else { return None };
    expected.strip_suffix(" in sequence")?.split(' ').next()
}
