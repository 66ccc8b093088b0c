//! Measures each entry point on each large input, at a tenth of its size and at its full size.
//!
//! `cargo run --release -p styx-conformance --example growth`
//!
//! It needs `valgrind`. Work is counted in instructions, which caches and other programs do not
//! disturb.

use std::{alloc::System, env, process::Command};

use cap::Cap;
use styx_conformance::{
    Failure,
    limits::{ENTRY_POINTS, LARGE},
};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// What one run took.
struct Cost {
    instructions: f64,
    peak_heap: f64,
}

fn main() -> Result<(), Failure> {
    let numbers: Result<Vec<usize>, _> = env::args().skip(1).map(|text| text.parse()).collect();
    match numbers?[..] {
        [] => print_table(),
        [input, count, entry_point] => {
            run(input, count, entry_point);
            Ok(())
        }
        _ => Err("this program takes no arguments".into()),
    }
}

fn print_table() -> Result<(), Failure> {
    println!(
        "| Input | Entry point | Instructions grow | Heap grows | Peak heap, MiB | Per byte |"
    );
    println!("| --- | --- | ---: | ---: | ---: | ---: |");
    for (row, input) in LARGE.iter().enumerate() {
        let both = |column: usize| -> Result<[Cost; 2], Failure> {
            Ok([measure(row, input.count / 10, column)?, measure(row, input.count, column)?])
        };
        let (size, making) = ((input.make)(input.count).len(), both(ENTRY_POINTS.len())?);
        for (column, (entry_point, _)) in ENTRY_POINTS.iter().enumerate() {
            let [small, large] = both(column)?;
            println!(
                "| {} | {entry_point} | {:.1} | {:.1} | {:.0} | {:.0} |",
                input.name,
                (large.instructions - making[1].instructions)
                    / (small.instructions - making[0].instructions),
                large.peak_heap / small.peak_heap,
                large.peak_heap / f64::from(1 << 20),
                large.peak_heap / size as f64,
            );
        }
    }
    Ok(())
}

/// Starts this program again, under the counter.
fn measure(input: usize, count: usize, entry_point: usize) -> Result<Cost, Failure> {
    let output = Command::new("valgrind")
        .args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"])
        .arg(env::current_exe()?)
        .args([input, count, entry_point].map(|number| number.to_string()))
        .output()
        .map_err(|error| format!("cannot start valgrind: {error}"))?;
    let log = String::from_utf8(output.stderr)?;
    let total = log.lines().find_map(|line| Some(line.split_once("refs:")?.1));
    let total = total.filter(|_| output.status.success()).ok_or(&*log)?;
    Ok(Cost {
        instructions: total.trim().replace(',', "").parse()?,
        peak_heap: String::from_utf8(output.stdout)?.trim().parse()?,
    })
}

/// With an entry point past the last, it only makes the input.
fn run(input: usize, count: usize, entry_point: usize) {
    let input = &LARGE[input];
    let source = std::hint::black_box((input.make)(count));
    if let Some((_, enter)) = ENTRY_POINTS.get(entry_point) {
        assert_eq!(enter(&source).err().map(|error| error.code()), input.error);
    }
    println!("{}", HEAP.max_allocated());
}
