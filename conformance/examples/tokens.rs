//! Prints valid documents with their tokens, as a line of JSON each, for checking an editor's
//! grammar: those in the suite's cases, and then generated ones.

use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};
use styx_conformance::{Failure, SUITE, case, generate};
use styx_tree::Syntax;

const GENERATED: u64 = 2000;

fn main() -> Result<(), Failure> {
    for case in case::load(Path::new(SUITE))? {
        for source in String::from_utf8(case.input).into_iter().chain(case.schema) {
            print_if_valid(&case.id, &source);
        }
    }
    for seed in 0..GENERATED {
        let rng = &mut Rng::with_seed(seed);
        let root = generate::object(rng, 3);
        let source = generate::spell(rng, &root, Syntax::Unified);
        print_if_valid(&format!("generated/{seed}"), &source);
        // Damage that leaves a document valid makes spellings that nobody thought of.
        print_if_valid(&format!("damaged/{seed}"), &generate::damage(rng, &source));
    }
    Ok(())
}

fn print_if_valid(id: &str, source: &str) {
    let Ok(document) = styx_tree::parse(source) else { return };
    let tokens: Vec<Value> = document
        .tokens()
        .map(|token| json!([format!("{:?}", token.kind()), token.source()]))
        .collect();
    println!("{}", json!({"id": id, "tokens": tokens}));
}
