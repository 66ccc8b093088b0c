//! Usage: buffered [FOLDER]. Prints what it costs to bind the types that serde buffers.
//!
//! Each OpenAPI 3.0 specification among the JSON files in `FOLDER` is added as a row. With `TABLE`
//! in the environment (`configuration`, `size`, `depth` or `openapi`), it prints only that table.

use std::env;

use styx_bench::{
    pair::Times,
    table,
    workloads::buffered::{
        self,
        types::{Configuration, Counters, Expression, Flattened, List},
    },
};
use styx_bind::Options;

const TABLES: &[(&str, fn())] = &[
    ("configuration", configuration),
    ("size", size),
    ("depth", depth),
    #[cfg(feature = "openapi")]
    ("openapi", openapi),
];

fn main() {
    match env::var("TABLE") {
        Ok(only) => TABLES.iter().find(|(name, _)| *name == only).expect("no such table").1(),
        Err(_) => TABLES.iter().for_each(|(_, print)| print()),
    }
}

fn header(columns: &[&str]) -> Vec<Vec<String>> {
    vec![columns.iter().map(|&column| column.to_owned()).collect()]
}

/// `labels`, then serde_json's time and ours as `show` puts them, then the ratio.
fn row(labels: &[&str], times: &Times, show: impl Fn(f64) -> String) -> Vec<String> {
    let figures = [show(times.json), show(times.styx), format!("{:.2}", times.ratio())];
    labels.iter().map(|&label| label.to_owned()).chain(figures).collect()
}

fn microseconds(seconds: f64) -> String {
    format!("{:.1} µs", seconds * 1e6)
}

fn configuration() {
    let mut rows = header(&["workload", "serde_json", "streaming", "ratio"]);
    let times = buffered::configuration().time::<Configuration>(Options::new(), 21);
    rows.push(row(&["six lines"], &times, microseconds));
    table::print("A small configuration with flatten, untagged and tag", &rows);
}

fn size() {
    let mut rows = header(&["workload", "count", "serde_json", "streaming", "ratio"]);
    let mut add = |name: &str, time: fn(usize) -> Times| {
        for count in [10_000, 100_000] {
            let each = |seconds: f64| format!("{:.0} ns", seconds * 1e9 / count as f64);
            rows.push(row(&[name, &count.to_string()], &time(count), each));
        }
    };
    add("flattened records", |count| {
        buffered::flattened_records(count).time::<List<Flattened>>(Options::new(), 5)
    });
    add("flattened map of numbers", |count| {
        buffered::flattened_map(count).time::<Counters>(Options::new(), 5)
    });
    table::print("Time for each flattened record or entry", &rows);
}

fn depth() {
    let mut rows = header(&["workload", "depth", "serde_json", "streaming", "ratio"]);
    let mut add = |name: &str, time: fn(usize) -> Times| {
        for depth in [16, 32, 64, 120] {
            rows.push(row(&[name, &depth.to_string()], &time(depth), microseconds));
        }
    };
    add("lists", |depth| buffered::nested_lists(depth).time::<List<Expression>>(Options::new(), 5));
    add("objects", |depth| {
        buffered::nested_objects(depth).time::<List<Expression>>(Options::new(), 5)
    });
    table::print("A recursive untagged enum", &rows);
}

#[cfg(feature = "openapi")]
fn openapi() {
    use openapiv3::OpenAPI;
    use styx_bench::{pair::Pair, workloads::openapi::specifications};

    let strict = Options::new().loose(true).infer(true);
    let folder = env::args_os().nth(1).map(std::path::PathBuf::from);
    let mut rows = header(&["specification", "JSON", "serde_json", "lenient", "not lenient"]);
    for (name, data) in specifications(folder.as_deref()) {
        let pair = Pair::written(&name, &data);
        if let Err(error) = serde_json::from_str::<OpenAPI>(&pair.json) {
            eprintln!("{name} is left out, since openapiv3 refuses its JSON: {error}");
            continue;
        }
        let lenient = pair.time::<OpenAPI>(strict.lenient(true), 5);
        let binds = strict.from_str::<OpenAPI>(&pair.styx).is_ok();
        let strict = binds.then(|| pair.time::<OpenAPI>(strict, 5));
        rows.push(vec![
            name,
            format!("{} KB", pair.json.len() / 1000),
            format!("{:.2} ms", lenient.json * 1e3),
            format!("{:.2}", lenient.ratio()),
            strict.map_or("–".to_owned(), |times| format!("{:.2}", times.ratio())),
        ]);
    }
    table::print("openapiv3 with loose and infer, as time over serde_json", &rows);
}
