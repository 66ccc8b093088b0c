//! Times recovery on 1 MB and on 10 MB of each kind of garbage.
//!
//! `cargo run --release -p styx-conformance --example garbage`

use std::time::Instant;

use styx_conformance::limits::{GARBAGE, recover};

fn main() {
    println!("| Garbage | 1 MB, ms | 10 MB, ms | Grows |\n| --- | ---: | ---: | ---: |");
    for (name, make) in GARBAGE {
        let [small, large] = [1_000_000, 10_000_000].map(|size| {
            let source = make(size);
            let once = |_| {
                let start = Instant::now();
                recover(&source);
                start.elapsed().as_secs_f64() * 1e3
            };
            (0..3).map(once).fold(f64::INFINITY, f64::min)
        });
        println!("| {name} | {small:.1} | {large:.1} | {:.1} |", large / small);
    }
}
