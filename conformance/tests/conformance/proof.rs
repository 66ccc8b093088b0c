//! The properties of `proof`, on every case and on generated documents.
//!
//! `STYX_PROOF_SCALE=100` runs a hundred times as many generated documents.

use std::{collections::HashSet, fs, path::Path};

use clap::Parser;
use fastrand::Rng;
use styx_bind::{Code, schema::Schema};
use styx_conformance::{
    SUITE,
    adapter::Request,
    answer::{Answer, Strictness},
    case::{Case, Group},
    generate::{self, Model},
    proof::{self, SHAPES, Switches, fuzz, twins},
};
use styx_tree::{Document, Syntax};

use crate::CASES;

/// One generator for each round, so that a round does not depend on those before it.
pub(crate) fn rounds(count: u64) -> impl Iterator<Item = Rng> {
    let scale = std::env::var("STYX_PROOF_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).map(Rng::with_seed)
}

pub(crate) fn texts() -> impl Iterator<Item = (&'static Case, &'static str)> {
    CASES.iter().filter_map(|case| Some((case, str::from_utf8(&case.input).ok()?)))
}

/// `sample` in another spelling, most often with its value changed or its text damaged.
fn variation(rng: &mut Rng, sample: &str, syntax: Syntax) -> String {
    let Ok(document) = styx_tree::parse(sample) else { return generate::damage(rng, sample) };
    let mut model = Model::of(&document);
    (0..rng.u8(..3)).for_each(|_| generate::mutate(rng, &mut model));
    let source = generate::spell(rng, &model, syntax);
    if rng.u8(..4) == 0 { generate::damage(rng, &source) } else { source }
}

/// The valid documents among the cases, then generated ones, some of them damaged yet valid.
fn valid_documents(count: u64) -> impl Iterator<Item = (Document, Rng)> {
    let cases = texts().zip(0..).map(|((_, source), seed)| (source.into(), Rng::with_seed(seed)));
    let generated = rounds(count).map(|mut rng| {
        let model = generate::object(&mut rng, 3);
        let source = generate::spell(&mut rng, &model, Syntax::Unified);
        (if rng.bool() { generate::damage(&mut rng, &source) } else { source }, rng)
    });
    cases.chain(generated).filter_map(|(source, mut rng): (String, Rng)| {
        Some((Document::parse_with(source, Switches(rng.u8(..)).parse()).ok()?, rng))
    })
}

#[test]
fn every_spelling_of_a_value_parses_to_it_and_prints_back() {
    let mut refused = 0;
    for mut rng in rounds(1500) {
        let (model, switches) = (generate::object(&mut rng, 3), Switches(rng.u8(..)));
        let source = generate::spell(&mut rng, &model, switches.syntax());
        let document = proof::tree_is_faithful(&source, switches.parse());
        assert_eq!(document.as_ref().map(Model::of), Some(model), "{source:?}");
        let damaged = generate::damage(&mut rng, &source);
        refused += usize::from(proof::tree_is_faithful(&damaged, switches.parse()).is_none());
    }
    assert!(refused > 300, "the damage is too mild: {refused}");
}

#[test]
fn every_case_prints_back() {
    for (_, source) in texts() {
        proof::tree_is_faithful(source, Switches(0).parse());
        proof::tree_is_faithful(source, Switches(u8::MAX).parse());
    }
}

#[test]
fn the_paths_agree_on_every_case_for_every_type() {
    for ((_, source), first) in texts().zip((0..64).cycle()) {
        // The combinations of options take turns.
        for (shape, bits) in SHAPES.iter().zip(first..) {
            shape.paths_agree(source, Switches(bits));
        }
    }
}

#[test]
fn the_paths_agree_on_generated_documents_under_every_option() {
    let mut codes = HashSet::new();
    for shape in SHAPES {
        assert_eq!(shape.paths_agree(shape.sample, Switches(0)), None, "{}", shape.name);
        let mut outcomes = Vec::new();
        for (mut rng, switches) in rounds(256).zip((0..64).cycle().map(Switches)) {
            let source = variation(&mut rng, shape.sample, switches.syntax());
            outcomes.push(shape.paths_agree(&source, switches));
        }
        let bound = outcomes.iter().filter(|code| code.is_none()).count();
        assert!((outcomes.len() / 10..outcomes.len()).contains(&bound), "{}: {bound}", shape.name);
        codes.extend(outcomes.into_iter().flatten());
    }
    use Code::*;
    for code in [
        TypeMismatch,
        InvalidScalar,
        OutOfRange,
        UnknownKey,
        MissingField,
        UnknownVariant,
        InvalidEnum,
        WrongLength,
        NoMatch,
        InvalidValue,
        DuplicateKey,
        ExtraValue,
    ] {
        assert!(codes.contains(&code), "no generated document gave `{code}`");
    }
}

#[test]
fn schemas_give_one_answer_for_text_and_tree() {
    let mut checked = 0;
    for (case, sample) in texts() {
        let Some(Ok(schema)) = case.schema.as_deref().map(str::parse::<Schema>) else { continue };
        for (mut rng, switches) in rounds(8).zip((checked..).map(|bits| Switches(bits as u8))) {
            rng.seed(rng.get_seed() ^ (checked << 32));
            proof::schema_entry_points_agree(&schema, sample, switches);
            let source = variation(&mut rng, sample, switches.syntax());
            proof::schema_entry_points_agree(&schema, &source, switches);
        }
        checked += 1;
    }
    assert!(checked > 250, "{checked}");
}

#[test]
fn damaged_schemas_compile_or_are_refused() {
    let cases: Vec<_> = texts().filter(|(case, _)| case.group == Group::Schemas).collect();
    for mut rng in rounds(1500) {
        let (case, source) = generate::pick(&mut rng, &cases);
        let schema = case.schema.as_deref().unwrap_or(source);
        let schema = match rng.bool() {
            true => generate::damage(&mut rng, schema),
            false => variation(&mut rng, schema, Syntax::Unified),
        };
        fuzz::schema(&[&[rng.u8(..), 0], format!("{schema}\n---\n{source}").as_bytes()].concat());
    }
}

/// Each target exists twice, as a serde type and as a schema, and neither knows of the other.
#[test]
fn serde_types_and_schemas_accept_the_same_documents_with_the_same_values() {
    let is_sample = |case: &Case| {
        case.group == Group::Binding && matches!(case.expected, Answer::Accepted { .. })
    };
    let samples: Vec<_> = texts().filter(|(case, _)| is_sample(case)).collect();
    for mut rng in rounds(2000) {
        let (case, sample) = generate::pick(&mut rng, &samples);
        let target = case.target.as_deref().unwrap();
        let mut arguments = ["styx-adapter", "binding", "-"].map(String::from).to_vec();
        arguments.push(format!("--target={target}"));
        arguments.push(format!("--schema={SUITE}/targets/{target}.styx"));
        let flags = ["--lenient", "--loose", "--naming", "--infer"];
        arguments.extend(flags.into_iter().filter(|_| rng.u8(..3) == 0).map(String::from));

        let source = variation(&mut rng, sample, Syntax::Unified);
        let by_serde = Request::parse_from(&arguments).answer_for(&source).unwrap();
        arguments.push("--no-serde".into());
        let by_schema = Request::parse_from(&arguments).answer_for(&source).unwrap();
        let mismatch = by_schema.mismatch(&by_serde, Strictness::default());
        assert_eq!(
            mismatch, None,
            "{source:?} {arguments:?}\nserde: {by_serde}\nschema: {by_schema}"
        );
    }
}

#[test]
fn formatting_keeps_meaning() {
    valid_documents(1000).for_each(|(document, _)| proof::formatting_keeps_meaning(&document));
}

#[test]
fn edits_match_a_model() {
    for (document, mut rng) in valid_documents(2000) {
        proof::edits_match_a_model(&document, &mut rng);
    }
}

#[test]
fn written_values_read_back_equal() {
    let mut checked = 0;
    for shape in SHAPES {
        for mut rng in rounds(40) {
            let source = variation(&mut rng, shape.sample, Syntax::Unified);
            checked += usize::from(shape.writing_round_trips(&source));
        }
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn what_fuzzing_found_stays_fixed() {
    let findings: Vec<(String, String, u8, u8, String)> =
        serde_json::from_str(&crate::read("findings.json")).unwrap();
    for (target, _, switches, choice, text) in findings {
        let (_, run) = fuzz::TARGETS.iter().find(|(name, _)| *name == target).unwrap();
        run(&[&[switches, choice], text.as_bytes()].concat());
    }
}

#[test]
fn every_fuzz_target_has_its_program_and_its_seeds() {
    for (name, _) in fuzz::TARGETS {
        let program =
            fs::read_to_string(Path::new(SUITE).join(format!("../fuzz/targets/{name}.rs")));
        assert!(program.unwrap().contains(&format!("fuzz::{name}(")));
        assert!(fuzz::seeds(name, &CASES).len() >= SHAPES.len());
    }
}

#[test]
fn a_plain_type_gives_the_value_of_its_marked_twin_or_an_error() {
    let (pairs, mut counts) = (twins::samples(), [0; 3]);
    let agree = |pair: usize, source: &str, switches: Switches| {
        let mut check = twins::Agreement { pair, source, switches, ..Default::default() };
        twins::each_twin(&mut check);
        check.bound
    };
    for (pair, samples) in pairs.iter().enumerate() {
        for sample in *samples {
            assert!(agree(pair, sample, Switches(0))[0], "pair {pair} refuses {sample}");
        }
    }
    for mut rng in rounds(6000) {
        let (pair, switches) = (rng.usize(..pairs.len()), Switches(rng.u8(..)));
        let sample = *rng.choice(pairs[pair]).unwrap();
        let source = variation(&mut rng, sample, switches.syntax());
        let bound = agree(pair, &source, switches);
        counts[bound.iter().filter(|&&bound| bound).count()] += 1;
    }
    assert!(counts[0] > 1000 && counts[2] > 1000, "too few of one kind: {counts:?}");
}
