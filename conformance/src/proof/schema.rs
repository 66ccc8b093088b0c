//! The entry points of a schema against each other.

use styx_bind::{Code, schema::Schema};
use styx_tree::Document;

use super::{Switches, assert_sound};

/// Text and tree give the same typed value and diagnostics, and checking finds what binding does.
/// Gives the first error's code, if there is one.
pub fn schema_entry_points_agree(
    schema: &Schema,
    source: &str,
    switches: Switches,
) -> Option<Code> {
    let schema = schema.clone().options(switches.options());
    let context = format!("with {switches:?}, for {source:?}");
    let (bound, found) = (schema.bind_str(source), schema.check_str(source));
    match Document::parse_with(source, switches.parse()) {
        Ok(document) => {
            assert_eq!(schema.bind(&document), bound, "{context}");
            assert_eq!(schema.check(&document), found, "{context}");
        }
        Err(error) => assert_eq!(*found, [error], "{context}"),
    }
    assert_eq!(bound.is_err(), found.has_errors(), "{context}");
    assert_eq!(bound.as_ref().map_or_else(|errors| errors, |bound| bound.warnings()), &found);
    if let Ok(bound) = bound {
        serde_json::to_string(bound.value()).expect(&context);
    }
    found.iter().for_each(|diagnostic| assert_sound(diagnostic, source));
    found.errors().next().map(|error| error.code())
}
