//! Diagnostics as JSON, for editors and other tools.

use serde_json::{Value, json};
use styx_parse::{Diagnostic, Fix, Location};

use crate::terminal::severity;

/// Every key is always there, with null for what is unknown.
pub(super) fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related().map(|(label, location)| {
        json!({"label": label, "file": location.file(), "location": location_json(location)})
    });
    json!({
        "severity": severity(diagnostic),
        "code": diagnostic.name(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "location": diagnostic.location().map(location_json),
        "path": diagnostic.path().to_string(),
        "help": diagnostic.help(),
        "notes": diagnostic.notes().collect::<Vec<_>>(),
        "related": related.collect::<Vec<_>>(),
        "fixes": diagnostic.fixes().iter().map(fix_json).collect::<Vec<_>>(),
    })
}

fn fix_json(fix: &Fix) -> Value {
    let edits =
        fix.edits().map(|(span, text)| json!({"start": span.start, "end": span.end, "text": text}));
    json!({"label": fix.label(), "certain": fix.is_certain(), "edits": edits.collect::<Vec<_>>()})
}

fn location_json(location: &Location) -> Value {
    let span = location.span();
    json!({"line": location.line(), "column": location.column(), "start": span.start, "end": span.end})
}
