//! Usage: ratios [FOLDER]. Prints each contender's time over serde_json's.
//!
//! With `ONLY="workload/contender"` in the environment, it runs that job `TIMES` times (100 by
//! default) and prints nothing, for a profiler.

use std::{env, path::PathBuf};

use styx_bench::{
    contenders::Task,
    table, timing,
    workloads::{self, Workload},
};

const ROUNDS: usize = 21;

fn main() {
    let folder = env::args_os().nth(1).map(PathBuf::from);
    let workloads = workloads::all(folder.as_deref());
    if let Ok(only) = env::var("ONLY") {
        return repeat(&workloads, &only);
    }
    let (buffered, plain): (Vec<_>, Vec<_>) =
        workloads.iter().partition(|workload| workload.is_buffered);
    compare("Binding, as time over serde_json into the same type", Task::Bind, &plain);
    compare("Binding types that serde buffers", Task::Bind, &buffered);
    compare("Building a tree, as time over serde_json::Value", Task::Tree, &plain);
    compare("Serializing, as time over serde_json", Task::Write, &plain);
}

fn repeat(workloads: &[Workload], only: &str) {
    let (name, contender) = only.split_once('/').expect("ONLY is workload/contender");
    let workload =
        workloads.iter().find(|workload| workload.name == name).expect("no such workload");
    let mut jobs = [Task::Bind, Task::Tree, Task::Write]
        .into_iter()
        .flat_map(|task| workload.contenders(task));
    let (_, job) = jobs.find(|(name, _)| *name == contender).expect("no such contender");
    let times: usize =
        env::var("TIMES").map_or(100, |times| times.parse().expect("TIMES is a number"));
    (0..times).for_each(|_| job());
}

fn compare(title: &str, task: Task, workloads: &[&Workload]) {
    let mut columns: Vec<&str> = Vec::new();
    let mut results = Vec::new();
    for workload in workloads {
        let contenders = workload.contenders(task);
        let seconds =
            timing::interleaved(&contenders.iter().map(|(_, job)| job).collect::<Vec<_>>(), ROUNDS);
        let Some(&base) = seconds.first() else { continue };
        let ratios: Vec<(&str, f64)> = contenders
            .iter()
            .zip(&seconds)
            .skip(1)
            .map(|((name, _), time)| (*name, time / base))
            .collect();
        columns.extend(
            ratios
                .iter()
                .map(|(name, _)| *name)
                .filter(|name| !columns.contains(name))
                .collect::<Vec<_>>(),
        );
        results.push((workload.name.clone(), base, ratios));
    }
    let ratio = |ratios: &[(&str, f64)], column: &str| {
        ratios.iter().find(|(name, _)| *name == column).map(|(_, ratio)| *ratio)
    };
    let show = |ratio: Option<f64>| ratio.map_or("–".to_owned(), |ratio| format!("{ratio:.2}"));

    let mut rows = vec![
        ["workload", "serde_json"].iter().chain(&columns).map(|name| name.to_string()).collect(),
    ];
    for (name, base, ratios) in &results {
        let time = if *base < 1e-4 {
            format!("{:.1} µs", base * 1e6)
        } else {
            format!("{:.2} ms", base * 1e3)
        };
        rows.push(
            [name.clone(), time]
                .into_iter()
                .chain(columns.iter().map(|column| show(ratio(ratios, column))))
                .collect(),
        );
    }
    let mean = |column: &&str| {
        let logs: Vec<f64> =
            results.iter().filter_map(|(.., ratios)| ratio(ratios, column)).map(f64::ln).collect();
        show(Some((logs.iter().sum::<f64>() / logs.len() as f64).exp()))
    };
    rows.push(
        ["geometric mean".to_owned(), String::new()]
            .into_iter()
            .chain(columns.iter().map(mean))
            .collect(),
    );
    table::print(title, &rows);
}
