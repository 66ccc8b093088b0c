//! Usage: buffered [FOLDER]. Prints what it costs to bind the types that serde buffers,
//! as they are and with `#[styx_bind::direct]`.
//!
//! Each OpenAPI 3.0 specification among the JSON files in `FOLDER` is added as a row. With `TABLE`
//! in the environment (`configuration`, `size`, `depth` or `openapi`), it prints only that table.

use std::env;

use styx_bench::{
    pair::Times,
    table,
    workloads::buffered::{self, types},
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

/// The times of a pair of texts, for a type without `#[styx_bind::direct]` and then with it.
macro_rules! both {
    ($pair:expr, $type:ty, $rounds:expr) => {{
        let pair = $pair;
        let plain = {
            use types::*;
            pair.time::<$type>(Options::new(), $rounds)
        };
        use types::marked::*;
        [plain, pair.time::<$type>(Options::new(), $rounds)]
    }};
}

/// `labels`, then serde_json's time for the plain type as `show` puts it, then ours over that.
fn row(labels: &[&str], times: [Times; 2], show: impl Fn(f64) -> String) -> Vec<String> {
    let ratios = times.iter().map(|ours| format!("{:.2}", ours.ratio()));
    let labels = labels.iter().map(|&label| label.to_owned());
    labels.chain([show(times[0].json)]).chain(ratios).collect()
}

fn microseconds(seconds: f64) -> String {
    format!("{:.1} µs", seconds * 1e6)
}

fn configuration() {
    let mut rows = header(&["workload", "serde_json", "plain", "marked"]);
    let times = both!(buffered::configuration(), Configuration, 21);
    rows.push(row(&["six lines"], times, microseconds));
    table::print("A small configuration with flatten, untagged and tag", &rows);
}

fn size() {
    let mut rows = header(&["workload", "count", "serde_json", "plain", "marked"]);
    let mut add = |name: &str, time: fn(usize) -> [Times; 2]| {
        for count in [10_000, 100_000] {
            let each = |seconds: f64| format!("{:.0} ns", seconds * 1e9 / count as f64);
            rows.push(row(&[name, &count.to_string()], time(count), each));
        }
    };
    add("flattened records", |count| both!(buffered::flattened_records(count), List<Flattened>, 9));
    add("tagged records", |count| both!(buffered::tagged_records(count), List<Tagged>, 9));
    add("flattened map of numbers", |count| both!(buffered::flattened_map(count), Counters, 9));
    table::print("Each record or entry: serde_json's time, and ours over it", &rows);
}

fn depth() {
    let mut rows =
        header(&["workload", "depth", "serde_json", "plain", "marked", "marked, each level"]);
    let mut add = |name: &str, time: fn(usize) -> [Times; 2]| {
        for depth in [16, 32, 64, 120] {
            let times = time(depth);
            let each_level = format!("{:.0} ns", times[1].styx * 1e9 / depth as f64);
            rows.push(
                [row(&[name, &depth.to_string()], times, microseconds), vec![each_level]].concat(),
            );
        }
    };
    add("lists", |depth| both!(buffered::nested_lists(depth), List<Expression>, 5));
    add("objects", |depth| both!(buffered::nested_objects(depth), List<Expression>, 5));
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
