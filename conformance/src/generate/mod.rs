//! Seeded documents: a value, any of its spellings, and damage to either.
//!
//! Nothing here uses the writer or the parser's quoting rules, so it can check them.

mod model;
mod spell;

use fastrand::Rng;
pub use model::Model;
pub use spell::spell;
use styx_tree::Segment;

/// Scalars at the edges of the syntax and of the scalar types.
const TEXTS: &[&str] = &[
    "a",
    "b",
    "x",
    "v",
    "name",
    "port",
    "kind",
    "ok",
    "r",
    "0",
    "1",
    "01",
    "-1",
    "-0",
    "80",
    "255",
    "256",
    "70000",
    "0x10",
    "1_0",
    "1.10",
    "1e3",
    "1e999",
    "nan",
    "inf",
    "true",
    "false",
    "yes",
    "OFF",
    "null",
    "30s",
    "1h30m",
    "0.5ns",
    "c0ffee",
    "base64:SGk=",
    "18446744073709551616",
    "",
    " ",
    "a b",
    "a.b",
    "@",
    "@schema",
    "@t",
    "a=b",
    "=",
    "a>b",
    "//x",
    "a//b",
    "<<E",
    "E",
    "r#",
    "#",
    "[1]",
    "x?",
    "retry-in",
    "retryIn",
    "\"",
    "\"#",
    "\\",
    "(",
    "}",
    ",",
    "é",
    "😀",
    "\u{a0}",
    "\u{feff}",
    "\0",
    "\u{1b}[0m",
    "\t",
    "\r",
    "\n",
    "a\r\n",
    "80\n",
    "  x\ny\n",
    "x\n\nE\n",
];

/// Pieces of syntax, for damage.
const PIECES: &[&str] = &[
    "{", "}", "(", ")", ",", "\"", ">", "=", "@", ".", "/", "\\", "#", " ", "\n", "\r", "\r\n",
    "//", "\n///", "<<E\n", "\nE\n", "r#\"", "@t", "a", "1", "\u{a0}", "\0", "é", "\u{feff}",
];

/// One of `items`, which must not be empty.
pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

/// The text of a scalar.
pub fn text(rng: &mut Rng) -> String {
    let count = if rng.u8(..8) == 0 { 2 } else { 1 };
    (0..count).map(|_| *pick(rng, TEXTS)).collect()
}

/// A scalar key, or now and then a unit or tag key.
pub fn key(rng: &mut Rng) -> Segment {
    match rng.u8(..16) {
        0 => Segment::Tag(pick(rng, &["@", "@", "@schema", "@t", "@a.b", "@env\"A\""]).to_string()),
        1..8 => Segment::Key(text(rng)),
        _ => Segment::Key(pick(rng, &TEXTS[..9]).to_string()),
    }
}

/// A value that nests at most `depth` deep.
pub fn value(rng: &mut Rng, depth: usize) -> Model {
    match rng.u8(..if depth == 0 { 5 } else { 10 }) {
        0 => Model::Unit,
        1..5 => Model::Scalar(text(rng)),
        5..7 => Model::Sequence((0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect()),
        _ => object(rng, depth - 1),
    }
}

/// An object whose values nest at most `depth` deep. Some are large enough to be indexed.
pub fn object(rng: &mut Rng, depth: usize) -> Model {
    let (count, depth) = if rng.u8(..40) == 0 { (90, 0) } else { (rng.usize(..5), depth) };
    let mut entries = Vec::new();
    for _ in 0..count {
        let key = key(rng);
        if entries.iter().all(|(other, _)| *other != key) {
            entries.push((key, value(rng, depth)));
        }
    }
    Model::Object(entries)
}

/// Makes one change somewhere in the object `root`, which stays an object with unique keys.
pub fn mutate(rng: &mut Rng, root: &mut Model) {
    let path = root.any_path(rng);
    let new_key = key(rng);
    let is_new = |entries: &[(Segment, Model)]| entries.iter().all(|(key, _)| *key != new_key);
    match (root.at(&path), rng.u8(..8)) {
        (Model::Object(entries), 0..2) => rng.shuffle(entries),
        (Model::Object(entries), 2) if !entries.is_empty() => {
            entries.remove(rng.usize(..entries.len()));
        }
        (Model::Object(entries), 3) if !entries.is_empty() && is_new(entries) => {
            let position = rng.usize(..entries.len());
            entries[position].0 = new_key;
        }
        (Model::Object(entries), 4..6) if is_new(entries) => {
            entries.insert(rng.usize(..=entries.len()), (new_key, value(rng, 1)));
        }
        _ if path.is_empty() => {}
        (Model::Sequence(elements), 0..3) if !elements.is_empty() => {
            elements.remove(rng.usize(..elements.len()));
        }
        (Model::Sequence(elements), 3..6) if !elements.is_empty() => {
            elements.push(pick(rng, elements).clone());
        }
        (Model::Scalar(old), 0..6) => *old = text(rng),
        (old, _) => *old = value(rng, 2),
    }
}

/// `source` with one piece added, removed, replaced or repeated, or with its end cut off.
pub fn damage(rng: &mut Rng, source: &str) -> String {
    let characters: Vec<char> = source.chars().collect();
    let start = rng.usize(..=characters.len());
    let end = characters.len().min(start + rng.usize(1..4));
    let part = |from: usize, to: usize| String::from_iter(&characters[from..to]);
    let (before, after) = (part(0, start), part(end, characters.len()));
    match rng.u8(..8) {
        0..3 => before + *pick(rng, PIECES) + &part(start, end) + &after,
        3..5 => before + &after,
        5 => before + *pick(rng, PIECES) + &after,
        6 => part(0, end) + &part(rng.usize(..=start), end) + &after,
        _ => before,
    }
}
