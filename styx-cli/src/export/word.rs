//! The bare scalars that `--infer` types in TOML or YAML, although JSON has no such spelling.

use styx_parse::{
    Code,
    internal::{Number, ScalarError, parse_float, parse_number},
};
use toml::value::Datetime;

use super::Format;

/// Whether `text` is a TOML date, time or both. A time needs its seconds, since `22:22` is more
/// likely a pair of ports.
pub(crate) fn is_toml_datetime(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit())
        && matches!(text.as_bytes(), [_, _, b':', ..] | [_, _, _, _, b'-', ..])
        && text.parse::<Datetime>().is_ok_and(|it| it.time.is_none_or(|it| it.second.is_some()))
}

/// Whether TOML has a type for `text`, as it is spelled.
pub(super) fn is_typed_in_toml(text: &str) -> bool {
    matches!(text, "inf" | "-inf" | "nan")
        || based(text).is_some_and(|value| i64::try_from(value).is_ok())
        || is_toml_datetime(text)
}

/// `text` as a number that YAML 1.1 and 1.2 read alike, if it is one.
pub(super) fn in_yaml(text: &str) -> Option<String> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    match text {
        "inf" | "nan" => Some(format!(".{text}")),
        "-inf" => Some("-.inf".to_owned()),
        _ if matches!(digits.as_bytes(), [b'1'..=b'9', ..]) => {
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.to_owned())
        }
        _ if text.starts_with("0x") => based(text).map(|_| text.to_owned()),
        // Only one version has `0o`, and only the other has `0b`.
        _ => based(text).map(|value| value.to_string()),
    }
}

/// Whether `text` is a number to Styx, and yet is printed as text.
pub(super) fn loses_type(text: &str, format: Format) -> bool {
    if !text.starts_with(|it: char| it.is_ascii_digit() || matches!(it, '+' | '-' | 'i' | 'n')) {
        return false;
    }
    // Only YAML takes `01234` for a number, so elsewhere it surprises nobody as text.
    let is_padded = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let is_fine = match format {
        Format::Json { .. } => is_padded,
        Format::Toml => is_padded || is_typed_in_toml(text),
        Format::Yaml => in_yaml(text).is_some(),
    };
    let is_number = |error: Option<ScalarError>| error.is_none_or(|it| it.code == Code::OutOfRange);
    !is_fine && (is_number(parse_number(text).err()) || is_number(parse_float::<f64>(text).err()))
}

/// The value of `0xFF`, `0o644` or `0b101`.
fn based(text: &str) -> Option<u128> {
    let has_prefix = matches!(text.as_bytes(), [b'0', b'x' | b'o' | b'b', ..]);
    match (has_prefix && !text.contains('_')).then(|| parse_number(text))? {
        Ok(Number::Natural(value)) => Some(value),
        _ => None,
    }
}
