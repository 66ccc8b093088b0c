//! The form that syntax cases expect, built from the tree and from the events.

use serde_json::{Value as Json, json};
use styx_parse::{Diagnostic, Event, Form, ParseOptions, Parser};
use styx_tree::Value;

/// A value of a tree. With `docs`, an entry that has a doc comment gets it as a third element.
pub fn from_tree(value: Value<'_>, docs: bool) -> Json {
    match value {
        Value::Unit(_) => Json::Null,
        Value::Scalar(scalar) => scalar.text().into(),
        Value::Sequence(sequence) => sequence.iter().map(|item| from_tree(item, docs)).collect(),
        Value::Object(object) => object_of(object.iter().map(|entry| {
            let mut parts = vec![key(entry.key().form(), &entry.key().text())];
            parts.push(from_tree(entry.value(), docs));
            parts.extend(docs.then(|| entry.doc_comment()).flatten().map(Json::from));
            Json::Array(parts)
        })),
    }
}

/// The same form from the pull parser, with no tree.
pub fn from_events(source: &str, options: ParseOptions, docs: bool) -> Result<Json, Diagnostic> {
    // The children of each open container, after a holder for the root.
    let mut open: Vec<Vec<Json>> = vec![Vec::new()];
    // The key and doc comment that wait for each open value; `None` within a sequence.
    let mut waiting: Vec<Option<(Json, Vec<&str>)>> = vec![None];
    let mut doc_lines = Vec::new();
    for event in Parser::with_options(source, options) {
        let value = match event? {
            Event::DocComment(line) if docs => {
                let text = line.source()[3..].trim_end_matches('\r');
                doc_lines.push(text.strip_prefix(' ').unwrap_or(text));
                continue;
            }
            Event::Key(token) => {
                let is_prefix = source[token.span().end..].starts_with('.');
                let doc = if is_prefix { Vec::new() } else { std::mem::take(&mut doc_lines) };
                waiting.pop();
                waiting.push(Some((key(token.form(), &token.text()), doc)));
                continue;
            }
            Event::ObjectStart(_) | Event::SequenceStart(_) => {
                open.push(Vec::new());
                waiting.push(None);
                continue;
            }
            end @ (Event::ObjectEnd(_) | Event::SequenceEnd(_)) => {
                waiting.pop();
                let children = open.pop().into_iter().flatten();
                if matches!(end, Event::ObjectEnd(_)) {
                    object_of(children)
                } else {
                    children.collect()
                }
            }
            Event::Scalar(token) => token.text().into(),
            Event::Unit(_) => Json::Null,
            _ => continue,
        };
        let child = match waiting.last_mut().and_then(Option::take) {
            None => value,
            Some((key, doc)) if doc.is_empty() => Json::Array(vec![key, value]),
            Some((key, doc)) => Json::Array(vec![key, value, doc.join("\n").into()]),
        };
        open.last_mut().expect("every end has a start").push(child);
    }
    Ok(open.concat().pop().expect("a document has a root"))
}

fn object_of(entries: impl Iterator<Item = Json>) -> Json {
    Json::from_iter([("object", entries.collect::<Json>())])
}

fn key(form: Form, text: &str) -> Json {
    match form {
        Form::Unit => Json::Null,
        // The library gives a tag key as its spelling. As a value, that has a name and a payload.
        Form::Tag => {
            let document = styx_tree::parse(&format!("v {text}")).expect("a tag key is a tag");
            let tag = document.get("v").and_then(|tag| tag.as_object()?.iter().next());
            let tag = tag.expect("a tag has one entry");
            match tag.value().as_scalar() {
                Some(payload) => json!({"tag": tag.key().text(), "payload": payload.text()}),
                None => json!({"tag": tag.key().text()}),
            }
        }
        _ => text.into(),
    }
}
