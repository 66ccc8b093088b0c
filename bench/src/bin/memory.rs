//! Usage: memory [FOLDER]. Prints the tree's peak memory. It is a program of its own because
//! counting allocations would skew timings.

use std::{env, path::PathBuf};

use styx_bench::{table, workloads};

fn main() {
    let folder = env::args_os().nth(1).map(PathBuf::from);
    let mut rows = vec![["workload", "source", "peak over source"].map(String::from).to_vec()];
    for workload in
        workloads::all(folder.as_deref()).iter().filter(|workload| !workload.is_buffered)
    {
        let source = &workload.texts.styx;
        let peak =
            allocation_counter::measure(|| drop(styx_tree::parse(source).expect("it is valid")))
                .bytes_max;
        let (size, ratio) = (source.len() as f64 / 1e3, peak as f64 / source.len() as f64);
        rows.push(vec![workload.name.clone(), format!("{size:.0} KB"), format!("{ratio:.1}")]);
    }
    table::print("Peak memory while building a tree, its copy of the source included", &rows);
}
