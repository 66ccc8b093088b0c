//! Diagnostics as JSON, for editors and other tools.

use serde_json::{Value, json};
use styx_parse::{Diagnostic, Location};

use crate::terminal::severity;

/// Every key is always there, with null for what is unknown.
pub(super) fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related().map(|(label, location)| {
        json!({"label": label, "file": location.file(), "location": location_json(location)})
    });
    json!({
        "severity": severity(diagnostic),
        "code": diagnostic.code().as_str(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "location": diagnostic.location().map(location_json),
        "path": diagnostic.path().to_string(),
        "help": diagnostic.help(),
        "notes": diagnostic.notes().collect::<Vec<_>>(),
        "related": related.collect::<Vec<_>>(),
    })
}

fn location_json(location: &Location) -> Value {
    let span = location.span();
    json!({"line": location.line(), "column": location.column(), "start": span.start, "end": span.end})
}
