//! Usage: slips FILE…. Plants slips in the valid files, and prints how often recovery reports exactly
//! one error for each. With `SHOW` in the environment, it also prints the tries that miss.

use std::{env, fs};

use fastrand::Rng;
use styx_conformance::proof::recovery::{Slip, error_lines, with_slips};

const TRIES_FOR_EACH_FILE: u64 = 40;

fn main() {
    let parse = |path: String| styx_tree::parse(&fs::read_to_string(path).ok()?).ok();
    let documents: Vec<_> = env::args().skip(1).filter_map(parse).collect();
    let measure = |name: &str, kinds: &[Slip], count: usize| {
        // A missing bracket is reported at its partner, so only the number of errors can be compared.
        let knows_lines = kinds.iter().all(|kind| Slip::LOCAL.contains(kind));
        let (mut tries, mut exact) = (0, 0);
        for (document, seed) in
            documents.iter().flat_map(|it| (0..TRIES_FOR_EACH_FILE).map(move |seed| (it, seed)))
        {
            let Some((text, lines)) = with_slips(&mut Rng::with_seed(seed), document, kinds, count)
            else {
                continue;
            };
            let recovered = styx_tree::recover(&text);
            let found = error_lines(&recovered);
            let is_exact = if knows_lines { found == lines } else { found.len() == count };
            (tries, exact) = (tries + 1, exact + u32::from(is_exact));
            if !is_exact && env::var_os("SHOW").is_some() {
                let planted: Vec<_> =
                    lines.iter().filter_map(|line| text.lines().nth(line - 1)).collect();
                println!("{name}: {lines:?} {planted:?}\n    {:?}", recovered.errors());
            }
        }
        println!("| {name} | {tries} | {:.1}% |", f64::from(exact) * 100.0 / f64::from(tries));
    };
    println!("{} valid files\n\n| slips | tries | exact |\n| --- | --- | --- |", documents.len());
    measure("three within their lines", &Slip::LOCAL, 3);
    measure("three of any kind", &[&Slip::LOCAL[..], &Slip::STRUCTURAL].concat(), 3);
    for kind in Slip::STRUCTURAL {
        measure(&format!("one {kind:?}"), &[kind], 1);
    }
}
