//! The tree against its source and against the pull parser.

use styx_tree::{Document, KeyPath, ParseOptions, Value};

use super::assert_sound;
use crate::adapter::syntax;

/// The tree prints its source, has the value or the error that the events have, and finds each
/// of its values by path. Gives the document, if `source` is valid.
pub fn tree_is_faithful(source: &str, options: ParseOptions) -> Option<Document> {
    let parsed = Document::parse_with(source, options);
    let value = parsed.as_ref().map(|document| syntax::from_tree(document.into(), true));
    let events = syntax::from_events(source, options, true);
    assert_eq!(value.map_err(Clone::clone), events, "tree and events differ for {source:?}");

    let document = parsed.inspect_err(|error| assert_sound(error, source)).ok()?;
    assert_eq!(document.to_string(), source);
    assert_well_placed(Value::from(&document), &mut Vec::new());
    Some(document)
}

/// Children lie in order within their parent, and a printed path leads back to its value.
fn assert_well_placed(value: Value<'_>, path: &mut Vec<styx_tree::Segment>) {
    let source = value.document().source();
    assert_eq!(value.path().segments(), path, "in {source:?}");
    let printed = KeyPath::from_iter(path.iter().cloned()).to_string();
    let found = value.document().lookup(&printed).map(|found| (found.span(), found.form()));
    assert_eq!(found, Ok((value.span(), value.form())), "`{printed}` in {source:?}");

    let children: Vec<_> = match value {
        Value::Object(object) => object
            .iter()
            .map(|entry| (entry.key().segment(), entry.span(), entry.value()))
            .collect(),
        Value::Sequence(sequence) => (0..)
            .zip(sequence)
            .map(|(position, item)| (styx_tree::Segment::Index(position), item.span(), item))
            .collect(),
        _ => Vec::new(),
    };
    let mut end = value.span().start;
    for (step, span, child) in children {
        let is_inside = end <= span.start && span.start < span.end && span.end <= value.span().end;
        assert!(is_inside, "{span:?} is out of place within {value:?} in {source:?}");
        end = span.end;
        path.push(step);
        assert_well_placed(child, path);
        path.pop();
    }
}
