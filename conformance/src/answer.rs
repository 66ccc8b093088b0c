//! What an implementation says about a case, and whether that is what the case expects.

use std::{collections::BTreeMap, fmt};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

/// An adapter's output, or a case's expectation.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged, try_from = "Parts")]
pub enum Answer {
    /// The document is valid.
    Accepted {
        /// Kept as text, so that no digit of a 128-bit integer is lost.
        value: Box<RawValue>,
        /// The codes of any warnings.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        warnings: Vec<String>,
    },
    /// The document or its schema is invalid.
    Refused {
        /// The faults, in the order of their places.
        errors: Vec<Fault>,
    },
}

/// One error. An adapter may leave out any part.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Fault {
    /// A code from `docs/errors.md`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// The name of the file, without its folder, if that is not the document.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The first byte at fault, and the one after the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<[usize; 2]>,
    /// The source within the span, for the reader of a case. Never compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// The implementation's own words, for the reader of a report. Never compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

/// How much of a refusal must match.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Strictness {
    /// Also compare the codes of errors and warnings.
    #[arg(long)]
    pub codes: bool,
    /// Also compare the places of errors.
    #[arg(long)]
    pub spans: bool,
}

impl Answer {
    /// Checks that the parts make exactly one kind of answer.
    pub fn from_parts(
        value: Option<Box<RawValue>>,
        warnings: Vec<String>,
        errors: Option<Vec<Fault>>,
    ) -> Result<Self, &'static str> {
        match (value, errors) {
            (Some(value), None) => Ok(Answer::Accepted { value, warnings }),
            (None, Some(errors)) if !errors.is_empty() => Ok(Answer::Refused { errors }),
            _ => Err("there must be either a `value` or a list of `errors` that is not empty"),
        }
    }

    /// Why `self` is not the `expected` answer, unless it is.
    pub fn mismatch(&self, expected: &Answer, strictness: Strictness) -> Option<&'static str> {
        use Answer::{Accepted, Refused};
        match (self, expected) {
            (Accepted { .. }, Refused { .. }) => Some("accepted an invalid document"),
            (Refused { .. }, Accepted { .. }) => Some("refused a valid document"),
            (Accepted { value, warnings }, Accepted { value: right, warnings: due }) => {
                if !is_same_json(value, right) {
                    return Some("wrong value");
                }
                (strictness.codes && warnings != due).then_some("wrong warnings")
            }
            (Refused { errors }, Refused { errors: due }) => {
                let codes =
                    |faults: &[Fault]| Vec::from_iter(faults.iter().map(|f| f.code.clone()));
                if strictness.codes && codes(errors) != codes(due) {
                    return Some("wrong error code");
                }
                let is_placed = |(found, due): (&Fault, &Fault)| {
                    due.span.is_none() || (&found.file, found.span) == (&due.file, due.span)
                };
                let are_placed = errors.len() == due.len() && errors.iter().zip(due).all(is_placed);
                (strictness.spans && !are_placed).then_some("wrong error span")
            }
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

#[derive(Deserialize)]
struct Parts {
    #[serde(default, deserialize_with = "present")]
    value: Option<Box<RawValue>>,
    #[serde(default)]
    warnings: Vec<String>,
    errors: Option<Vec<Fault>>,
}

impl TryFrom<Parts> for Answer {
    type Error = &'static str;

    fn try_from(parts: Parts) -> Result<Self, Self::Error> {
        Answer::from_parts(parts.value, parts.warnings, parts.errors)
    }
}

/// Keeps `"value": null` apart from no value.
pub(crate) fn present<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Box<RawValue>>, D::Error> {
    Deserialize::deserialize(deserializer).map(Some)
}

/// Members may come in any order. An expected integer must match digit for digit, and any other
/// number as a double.
fn is_same_json(found: &RawValue, expected: &RawValue) -> bool {
    fn both<'a, T: Deserialize<'a>>(left: &'a RawValue, right: &'a RawValue) -> Option<(T, T)> {
        serde_json::from_str(left.get()).ok().zip(serde_json::from_str(right.get()).ok())
    }
    match expected.get().as_bytes() {
        [b'{', ..] => both::<BTreeMap<String, &RawValue>>(found, expected).is_some_and(|(a, b)| {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| is_same_json(a, b))
        }),
        [b'[', ..] => both::<Vec<&RawValue>>(found, expected).is_some_and(|(a, b)| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same_json(a, b))
        }),
        [b'"', ..] => both::<String>(found, expected).is_some_and(|(a, b)| a == b),
        [b'-' | b'0'..=b'9', ..] if expected.get().contains(['.', 'e', 'E']) => {
            found.get().parse::<f64>().is_ok_and(|found| expected.get().parse() == Ok(found))
        }
        _ => found.get() == expected.get(),
    }
}
