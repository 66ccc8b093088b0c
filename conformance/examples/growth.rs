//! Measures each entry point on each large input, at its tested size and at ten times that.
//!
//! `cargo run --release -p styx-conformance --example growth`

use std::{alloc::System, env, process::Command, time::Instant};

use cap::Cap;
use styx_conformance::{
    Failure,
    limits::{ENTRY_POINTS, LARGE},
};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

fn main() -> Result<(), Failure> {
    let numbers: Result<Vec<usize>, _> = env::args().skip(1).map(|text| text.parse()).collect();
    match numbers?[..] {
        [] => print_table(),
        [input, entry_point, scale] => {
            measure(input, entry_point, scale);
            Ok(())
        }
        _ => Err("this program takes no arguments".into()),
    }
}

fn print_table() -> Result<(), Failure> {
    println!("| Input | Entry point | ms | Time ×10 | Heap, MiB | Heap ×10 | Heap per byte |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    for (row, input) in LARGE.iter().enumerate() {
        let size = (input.make)(input.count).len() as f64;
        for (column, (entry_point, _)) in ENTRY_POINTS.iter().enumerate() {
            let ((time, heap), (long, large)) = (sample(row, column, 1)?, sample(row, column, 10)?);
            println!(
                "| {} | {entry_point} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} |",
                input.name,
                time * 1e3,
                long / time,
                heap / f64::from(1 << 20),
                large / heap,
                heap / size,
            );
        }
    }
    Ok(())
}

/// The least seconds of three runs, and the peak heap. Each run is a process of its own, since
/// the peak cannot be reset.
fn sample(input: usize, entry_point: usize, scale: usize) -> Result<(f64, f64), Failure> {
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..3 {
        let arguments = [input, entry_point, scale].map(|number| number.to_string());
        let output = Command::new(env::current_exe()?).args(arguments).output()?;
        let text = String::from_utf8(output.stdout)?;
        let (seconds, heap) = text.trim().split_once(' ').ok_or("a measurement failed")?;
        best = (best.0.min(seconds.parse()?), heap.parse()?);
    }
    Ok(best)
}

fn measure(input: usize, entry_point: usize, scale: usize) {
    let input = &LARGE[input];
    let source = (input.make)(input.count * scale);
    let start = Instant::now();
    let result = ENTRY_POINTS[entry_point].1(&source);
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(result.err().map(|error| error.code()), input.error);
    println!("{seconds} {}", HEAP.max_allocated());
}
