//! Schemas: compiling, checking, binding and solving.

mod buffered;
mod compile;
mod errors;
mod files;
mod fixes;
mod limits;
mod parity;
mod rules;
mod serde_types;
mod shortcut;
mod solver;
mod types;

use styx_bind::{
    Diagnostic, Options,
    schema::{Diagnostics, Schema},
};

fn schema(source: &str) -> Schema {
    source.parse().unwrap_or_else(|errors| panic!("{source}\n{errors:?}"))
}

/// Each code, and the text under its span.
fn faults<'a>(found: impl IntoIterator<Item = &'a Diagnostic>, source: &str) -> String {
    let fault = |found: &Diagnostic| {
        let text = found.span().map_or("", |span| &source[span]);
        format!("{}{} `{text}`", if found.is_warning() { "?" } else { "" }, found.code())
    };
    found.into_iter().map(fault).collect::<Vec<_>>().join(", ")
}

/// The typed value as JSON followed by its warnings, or the errors. Checking and binding, from
/// text and from a tree, must all agree.
fn outcome(schema: &Schema, source: &str) -> String {
    let document = styx_tree::parse(source).unwrap();
    let bound = schema.bind(&document);
    assert_eq!(bound, schema.bind_str(source));
    let found: &Diagnostics = bound.as_ref().map_or_else(|found| found, |bound| bound.warnings());
    assert_eq!(*found, schema.check(&document), "{source}");
    assert_eq!(*found, schema.check_str(source));
    let json = bound.as_ref().map(|bound| serde_json::to_string(bound.value()).unwrap());
    format!("{} {}", json.unwrap_or_default(), faults(found, source)).trim().to_owned()
}

#[track_caller]
fn expect_with(options: Options, source: &str, rows: &[(&str, &str)]) {
    let schema = schema(source).options(options);
    for (document, expected) in rows {
        assert_eq!(outcome(&schema, document), *expected, "`{document}` against `{source}`");
    }
}

#[track_caller]
fn expect(source: &str, rows: &[(&str, &str)]) {
    expect_with(Options::new(), source, rows);
}
