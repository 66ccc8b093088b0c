//! Answers the syntax cases of the conformance suite with the `styx-tree` crate from crates.io.
//!
//! It only translates that crate's tree into the expected form, and adds no check of its own.

use std::{env, error::Error, fs};

use serde_json::{Value as Json, json};
use styx_tree::{Entry, Payload, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [group, document, flags @ ..] = &arguments[..] else {
        return Err("usage: styx-published-adapter syntax DOCUMENT --syntax=published".into());
    };
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    if group != "syntax" || !has("--syntax=published") {
        return Err("run the suite with `--group syntax --syntax published`".into());
    }
    let parsed = match String::from_utf8(fs::read(document)?) {
        Ok(source) => styx_tree::parse(&source).map_err(|error| error.to_string()),
        Err(error) => Err(error.to_string()),
    };
    let answer = match parsed {
        Ok(root) => json!({"value": value(&root, has("--doc-comments"))}),
        Err(message) => json!({"errors": [{"message": message}]}),
    };
    println!("{answer}");
    Ok(())
}

/// A tag becomes an object with one entry.
fn value(node: &Value, docs: bool) -> Json {
    match &node.tag {
        Some(tag) => json!({"object": [[tag.name, payload(node, docs)]]}),
        None => payload(node, docs),
    }
}

fn payload(node: &Value, docs: bool) -> Json {
    match &node.payload {
        None => Json::Null,
        Some(Payload::Scalar(scalar)) => json!(scalar.text),
        Some(Payload::Sequence(sequence)) => {
            sequence.items.iter().map(|item| value(item, docs)).collect()
        }
        Some(Payload::Object(object)) => {
            let mut entries = Vec::new();
            object.entries.iter().for_each(|item| merge(&mut entries, entry(item, docs)));
            json!({"object": entries})
        }
    }
}

fn entry(entry: &Entry, docs: bool) -> Json {
    let key = match (&entry.key.tag, payload(&entry.key, docs)) {
        (None, key) => key,
        (Some(tag), Json::Null) => json!({"tag": tag.name}),
        (Some(tag), payload) => json!({"tag": tag.name, "payload": payload}),
    };
    match entry.doc_comment.as_ref().filter(|_| docs) {
        Some(doc) => json!([key, value(&entry.value, docs), doc]),
        None => json!([key, value(&entry.value, docs)]),
    }
}

/// That crate gives `a.x 1` and `a.y 2` as two entries for `a`. This is a difference of model,
/// not of meaning, so neighbours with one key are joined.
fn merge(entries: &mut Vec<Json>, entry: Json) {
    let last = entries.last_mut().filter(|last| last[0] == entry[0]);
    let earlier = last.and_then(|last| last[1].get_mut("object")?.as_array_mut());
    match (earlier, entry[1]["object"].as_array()) {
        (Some(earlier), Some(later)) => later.iter().for_each(|item| merge(earlier, item.clone())),
        _ => entries.push(entry),
    }
}
