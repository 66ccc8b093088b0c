//! Large and deep inputs, and every way into the libraries. The tests run each pair under a cap
//! on memory and stack, and the `growth` example measures it at two sizes.

use std::{collections::BTreeMap, fmt::Write, hint::black_box};

use serde::{Deserialize, de::IgnoredAny};
use serde_json::Value as Json;
use styx_bind::{
    Code, Deserializer, Diagnostic, Options,
    schema::{Diagnostics, Schema},
};
use styx_parse::Parser;
use styx_tree::{Formatter, KeyPath, Segment, Value, ValueBuf, parse};

/// A document whose size follows a count.
#[derive(Debug)]
pub struct Input {
    /// What it has many of.
    pub name: &'static str,
    /// The count at which it is tested.
    pub count: usize,
    /// Makes it.
    pub make: fn(usize) -> String,
    /// The error that every entry point must give, if it is invalid.
    pub error: Option<Code>,
}

/// An entry point's name, and a use of it that works for any valid document.
pub type EntryPoint = (&'static str, fn(&str) -> Result<(), Diagnostic>);

const fn valid(name: &'static str, count: usize, make: fn(usize) -> String) -> Input {
    Input { name, count, make, error: None }
}

/// Documents that are large in one way each.
pub const LARGE: &[Input] = &[
    valid("keys", 200_000, |count| join(count, |n| format!("k{n} 1\n"))),
    valid("dotted-keys", 200_000, |count| join(count, |n| format!("p.k{n} 1\n"))),
    valid("escapes", 1_000_000, |count| format!("v \"{}\"", "\\n".repeat(count))),
    valid("elements", 1_000_000, |count| format!("v ({})", "1 ".repeat(count))),
    // The parser's quick filter hashes a key's length and its first, middle and last byte.
    valid("colliding-keys", 50_000, |count| join(count, |n| format!("a{n:07}-0000000z 1,"))),
    valid("attributes", 20_000, |count| format!("v{}", join(count, |n| format!(" k{n}>1")))),
    valid("records", 10_000, |count| format!("v (\n{})", "  {a 1, b @t} // note\n".repeat(count))),
    valid("comments", 50_000, |count| "/// doc\n// plain\n".repeat(count) + "v 1"),
    valid("heredoc-lines", 100_000, |count| format!("v <<E\n{}  E", "  EE\r\n".repeat(count))),
    Input {
        name: "late-duplicate",
        count: 50_000,
        make: |count| join(count, |n| format!("k{n} 1,")) + "k0 1",
        error: Some(Code::DuplicateKey),
    },
    Input {
        name: "unclosed-brace",
        count: 20_000,
        make: |count| format!("v {{\n{}", join(count, |n| format!("  k{n} {{\n  }}\n"))),
        error: Some(Code::UnclosedDelimiter),
    },
];

/// A name, and a way to make a text of about the given number of bytes.
pub type Garbage = (&'static str, fn(usize) -> String);

/// Invalid texts for recovery.
pub const GARBAGE: &[Garbage] = &[
    ("random", |size| {
        let mut rng = fastrand::Rng::with_seed(0);
        (0..size).map(|_| char::from(rng.u8(..0x80))).collect()
    }),
    ("one-random-line", |size| {
        let (mut rng, bytes) = (fastrand::Rng::with_seed(0), b"ab  ,.=>@{}}())[]\\/");
        (0..size).map(|_| char::from(bytes[rng.usize(..bytes.len())])).collect()
    }),
    ("commas", |size| format!("v ({})", "1, ".repeat(size / 3))),
    ("stray-closers", |size| "}".repeat(size)),
    ("repeats-on-one-line", |size| format!("v {{{}}}", "k 1, ".repeat(size / 5))),
    ("unclosed-heredocs", |size| "k <<END\n".repeat(size / 8)),
    ("heredoc-signs", |size| format!("k = {}", "<<".repeat(size / 2))),
    ("unclosed-raws", |size| "k r#\"\"\n".repeat(size / 7)),
    ("unclosed-in-a-yaml-list", |size| "- r#\"\"\n".repeat(size / 7)),
    ("quotes-on-one-line", |size| format!("v ({})", "a\"b\" ".repeat(size / 5))),
    ("late-slips", |size| join(size / 11, |n| format!("k{n:07} 1\n")) + &"x = {\n".repeat(120)),
    ("ragged-indentation", |size| join(size / 22, |n| format!("k{n:07}\n    j{n:07}\n")) + "}"),
];

/// Recovers, and reads all the tokens and values.
pub fn recover(source: &str) {
    let recovered = styx_tree::recover(source);
    assert!(!recovered.errors().is_empty());
    assert_eq!(recovered.tokens().map(|token| token.source().len()).sum::<usize>(), source.len());
    black_box(recovered.walk().count());
}

/// Each way to nest, as a document that is `depth` deep.
pub const NESTINGS: &[fn(usize) -> String] = &[
    |depth| format!("k {}x{}", "(".repeat(depth), ")".repeat(depth)),
    |depth| format!("{}k x{}", "k {".repeat(depth), "}".repeat(depth)),
    |depth| format!("{}k x", "k.".repeat(depth)),
    |depth| format!("k {}@k\"x\"", "@k/".repeat(depth - 1)),
    |depth| {
        let odd = if depth % 2 == 1 { "k>" } else { "" };
        format!("k {}{odd}x{}", "k>(".repeat(depth / 2), ")".repeat(depth / 2))
    },
];

/// Every way to give the libraries a document.
pub const ENTRY_POINTS: &[EntryPoint] = &[
    ("events", |source| Parser::new(source).try_for_each(|event| event.map(drop))),
    ("tree", tree),
    ("format", format),
    ("edit", edit),
    ("stream", |source| Ok(styx_bind::from_str::<Json>(source).map(drop)?)),
    ("from-tree", |source| Ok(styx_bind::from_tree::<Json>(&parse(source)?).map(drop)?)),
    ("lenient", lenient),
    ("buffered", |source| Ok(styx_bind::from_str::<Buffered>(source).map(drop)?)),
    ("untagged", |source| Ok(styx_bind::from_str::<Untagged>(source).map(drop)?)),
    ("schema", schema),
    ("write", write),
];

/// Joins one piece for each number below `count`.
pub fn join(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Parses, clones, compares, prints, looks every key and its path up, walks, and drops.
fn tree(source: &str) -> Result<(), Diagnostic> {
    let document = parse(source)?;
    assert!(document.clone() == document && document.to_string() == source);
    let _ = write!(String::new(), "{document:?} {:?}", Value::from(&document));
    let object = document.get(0).and_then(|first| first.as_object()).unwrap_or(document.root());
    for entry in object {
        assert!(object.get(entry.key().segment()).is_some());
        black_box((entry.doc_comment(), entry.value().path(), entry.comments_above().count()));
    }
    black_box((document.walk().count(), document.tokens().count()));
    Ok(())
}

fn format(source: &str) -> Result<(), Diagnostic> {
    let document = parse(source)?;
    black_box(Formatter::new().format(&document));
    black_box(ValueBuf::from(Value::from(&document)).to_string());
    Ok(())
}

/// Replaces every tenth child of the first container, or else of the root, and adds a key.
fn edit(source: &str) -> Result<(), Diagnostic> {
    let document = parse(source)?;
    let first = document.get(0).filter(|first| first.get(0).is_some());
    let parent = first.unwrap_or(Value::from(&document));
    let steps: Vec<Segment> = match parent {
        Value::Object(object) => object.iter().step_by(10).map(|e| e.key().segment()).collect(),
        Value::Sequence(sequence) => (0..sequence.len()).step_by(10).map(Segment::Index).collect(),
        _ => Vec::new(),
    };
    let (mut editor, prefix) = (document.editor(), parent.path());
    for step in steps {
        editor.set(KeyPath::from_iter(prefix.segments().iter().cloned().chain([step])), 2)?;
    }
    editor.set("added", 1)?;
    editor.finish().map(drop)
}

/// Skips every key, and words a warning for each.
fn lenient(source: &str) -> Result<(), Diagnostic> {
    #[derive(Deserialize)]
    struct Nothing {}
    let mut deserializer = Deserializer::new(source, Options::new().lenient(true));
    deserializer.bind::<Nothing>()?;
    assert!(!deserializer.warnings().is_empty());
    Ok(styx_bind::from_str::<IgnoredAny>(source).map(drop)?)
}

/// Puts the whole document through serde's buffer.
#[derive(Deserialize)]
struct Buffered {
    #[serde(flatten)]
    _all: BTreeMap<String, Json>,
}

/// Buffers at every level, and needs a typed reading for each number.
#[derive(Deserialize)]
#[serde(untagged)]
#[expect(dead_code, reason = "only the work of binding it matters")]
enum Untagged {
    Number(u8),
    Text(String),
    Unit,
    Sequence(Vec<Untagged>),
    Object(BTreeMap<String, Untagged>),
}

fn schema(source: &str) -> Result<(), Diagnostic> {
    let first = |found: Diagnostics| found[0].clone();
    let anything = "schema {@ @T, T @union(@u8 @string @unit (@T) @map(@T))}";
    let bound = anything.parse::<Schema>().map_err(first)?.bind_str(source).map_err(first)?;
    assert!(bound.clone() == bound && serde_json::to_string(bound.value()).is_ok());
    let nothing = "schema {@ @map(@union((@bool) @map(@bool)))}";
    assert!(nothing.parse::<Schema>().map_err(first)?.check_str(source).has_errors());
    Ok(())
}

/// Serializes the document's value, and patches the document with it and one more key.
fn write(source: &str) -> Result<(), Diagnostic> {
    let mut value: Json = styx_bind::from_str(source)?;
    black_box(styx_bind::to_string(&value)?);
    value["added"] = "x".into();
    Ok(styx_bind::patch(source, &value).map(drop)?)
}
