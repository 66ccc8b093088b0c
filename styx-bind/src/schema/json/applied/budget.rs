//! Bounds the validator's search for errors.
//!
//! It gives the errors of every alternative of a choice that fails, so choices inside choices take
//! exponential time. Each `$ref` in an alternative therefore goes through a gate that counts, and that
//! lets every value pass once the count is spent.

use std::cell::Cell;

use jsonschema::{Keyword, ValidationError, Validator};
use serde_json::{Value, json};

use crate::schema::json::sources::Draft;

/// The made-up file that holds the gates.
pub(super) const GATES: &str = "urn:styx:gates";
pub(super) const KEYWORD: &str = "x-styx-gate";

/// How many gates one search may pass, and how many more for each value of the document.
const MOST_STEPS: (usize, usize) = (100_000, 64);

thread_local! {
    /// Empty but during a search for errors.
    static STEPS_LEFT: Cell<Option<usize>> = const { Cell::new(None) };
}

pub(super) struct Gate;

impl<'i> Keyword<'i> for Gate {
    fn validate(&self, _: &'i Value) -> Result<(), ValidationError<'i>> {
        Ok(())
    }

    fn is_valid(&self, _: &'i Value) -> bool {
        STEPS_LEFT.replace(STEPS_LEFT.get().map(|steps| steps.saturating_sub(1))) != Some(0)
    }
}

/// The file whose definition `0` leads to the first of `targets`, and so on.
pub(super) fn gates<'a>(targets: impl IntoIterator<Item = &'a str>) -> Value {
    let gate = |(number, uri): (usize, &str)| {
        (number.to_string(), json!({"if": {KEYWORD: true}, "then": {"$ref": uri}}))
    };
    json!({"$schema": Draft::V2020.uri(), "$defs": Value::from_iter(targets.into_iter().enumerate().map(gate))})
}

/// All errors in `json`, which has `size` values, unless finding them takes too long.
pub(super) fn errors<'i>(
    validator: &'i Validator,
    json: &'i Value,
    size: usize,
) -> Option<Vec<ValidationError<'i>>> {
    STEPS_LEFT.set(Some(MOST_STEPS.0 + MOST_STEPS.1 * size));
    let errors = validator.iter_errors(json).collect();
    (STEPS_LEFT.take() != Some(0)).then_some(errors)
}
