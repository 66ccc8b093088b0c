//! The fuzz targets. They live here so that the tests can replay what fuzzing found.
//!
//! An input is one byte of [`Switches`], one that picks a type or seeds the edits, and a document.

use fastrand::Rng;
use styx_bind::schema::Loader;
use styx_tree::Document;

use super::{SHAPES, Shape, Switches, assert_sound, twins};
use crate::case::Case;

/// A fuzz target's name, and what it does with an input.
pub type Target = (&'static str, fn(&[u8]));

/// Every target.
pub const TARGETS: &[Target] = &[
    ("tree", tree),
    ("paths", paths),
    ("format", format),
    ("serialize", serialize),
    ("edit", edit),
    ("schema", schema),
    ("twins", twins),
    ("recover", recover),
];

/// Stands between the schema and the document in an input of [`schema`].
const DIVIDER: &str = "\n---\n";

/// The tree prints its source, in any encoding, and agrees with the events.
pub fn tree(input: &[u8]) {
    let [switches, _, bytes @ ..] = input else { return };
    let Ok((source, encoding)) = styx_parse::decode(bytes) else { return };
    assert_eq!(encoding.encode(&source), bytes);
    super::tree_is_faithful(&source, Switches(*switches).parse());
}

/// Recovery keeps every byte, and agrees with `parse`.
pub fn recover(input: &[u8]) {
    if let Some((switches, _, source)) = split(input) {
        super::recovery::recovery_agrees(source, switches.parse());
    }
}

/// The streaming path and the tree path agree.
pub fn paths(input: &[u8]) {
    if let Some((switches, choice, source)) = split(input) {
        shape(choice).paths_agree(source, switches);
    }
}

/// Formatting keeps the value and the comments.
pub fn format(input: &[u8]) {
    if let Some((document, _)) = parse(input) {
        super::formatting_keeps_meaning(&document);
    }
}

/// What is serialized or patched reads back equal.
pub fn serialize(input: &[u8]) {
    if let Some((_, choice, source)) = split(input) {
        shape(choice).writing_round_trips(source);
    }
}

/// Edits give the value that they should.
pub fn edit(input: &[u8]) {
    if let Some((document, seed)) = parse(input) {
        super::edits_match_a_model(&document, &mut Rng::with_seed(seed.into()));
    }
}

/// Any schema compiles or is refused, and then gives one answer for any document.
pub fn schema(input: &[u8]) {
    let Some((switches, _, text)) = split(input) else { return };
    let (schema, source) = text.split_once(DIVIDER).unwrap_or((text, ""));
    // With no path, the loader reads no file.
    match Loader::new().load_str(schema, None) {
        Ok(schema) => drop(super::schema_entry_points_agree(&schema, source, switches)),
        Err(errors) => errors.iter().for_each(|error| assert_sound(error, schema)),
    }
}

/// A type without `#[styx_bind::direct]` gives the value of the one with it, or an error.
pub fn twins(input: &[u8]) {
    if let Some((switches, choice, source)) = split(input) {
        let pair = usize::from(choice) % twins::samples().len();
        // A fuzzer soon finds spellings that `naming` takes and a buffer is documented to miss.
        let switches = Switches(switches.0 & !twins::NAMING);
        twins::each_twin(&mut twins::Agreement { pair, source, switches, ..Default::default() });
    }
}

/// Inputs for `target` to start from: the suite's documents, or the samples of the types.
pub fn seeds(target: &str, cases: &[Case]) -> Vec<Vec<u8>> {
    let input = |choice: usize, text: &[u8]| [&[0, choice as u8], text].concat();
    let with_schema = |case: &Case| {
        Some(input(
            0,
            &[case.schema.as_ref()?.as_bytes(), DIVIDER.as_bytes(), &case.input].concat(),
        ))
    };
    match target {
        "paths" | "serialize" => SHAPES
            .iter()
            .enumerate()
            .map(|(at, shape)| input(at, shape.sample.as_bytes()))
            .collect(),
        "twins" => (0..)
            .zip(twins::samples())
            .flat_map(|(at, samples)| samples.iter().map(move |text| input(at, text.as_bytes())))
            .collect(),
        "schema" => cases.iter().filter_map(with_schema).collect(),
        _ => cases.iter().enumerate().map(|(at, case)| input(at, &case.input)).collect(),
    }
}

fn split(input: &[u8]) -> Option<(Switches, u8, &str)> {
    let [switches, choice, text @ ..] = input else { return None };
    Some((Switches(*switches), *choice, str::from_utf8(text).ok()?))
}

fn parse(input: &[u8]) -> Option<(Document, u8)> {
    let (switches, choice, source) = split(input)?;
    Some((Document::parse_with(source, switches.parse()).ok()?, choice))
}

fn shape(choice: u8) -> &'static Shape {
    &SHAPES[usize::from(choice) % SHAPES.len()]
}
