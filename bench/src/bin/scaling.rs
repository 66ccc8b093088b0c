//! Prints how time grows with size, and what edits cost.

use serde::de::IgnoredAny;
use styx_bench::{
    table,
    timing::{interleaved, job},
    workloads::services::{Fleet, fleet},
};
use styx_tree::{Document, Editor, Sorting};

fn main() {
    time_per_byte();
    edits();
    whole_document_edits();
}

fn services(count: usize) -> String {
    styx_bind::to_string(&fleet(count)).expect("it can be written")
}

fn time_per_byte() {
    let mut rows = vec![
        ["source", "checking only", "streaming", "tree", "serde_json, same type"]
            .map(String::from)
            .to_vec(),
    ];
    let json =
        |count: usize| serde_json::to_string_pretty(&fleet(count)).expect("it can be written");
    let texts = [2_500, 25_000, 250_000].map(|count| (services(count), json(count)));
    let jobs = texts.each_ref().map(|(source, json)| {
        [
            job(move || styx_bind::from_str::<IgnoredAny>(source).expect("it is valid")),
            job(move || styx_bind::from_str::<Fleet>(source).expect("it binds")),
            job(move || styx_tree::parse(source).expect("it is valid")),
            job(move || serde_json::from_str::<Fleet>(json).expect("it binds")),
        ]
    });
    let seconds = interleaved(&jobs.iter().flatten().collect::<Vec<_>>(), 9);
    for ((source, _), seconds) in texts.iter().zip(seconds.chunks(jobs[0].len())) {
        let per_byte = |seconds: &f64| format!("{:.2}", seconds * 1e9 / source.len() as f64);
        let size = format!("{:.0} MB", source.len() as f64 / 1e6);
        rows.push([size].into_iter().chain(seconds.iter().map(per_byte)).collect());
    }
    table::print("Nanoseconds for each byte of service records", &rows);
}

fn edits() {
    let source = services(5_000);
    let document = styx_tree::parse(&source).expect("it is valid");
    let paths: Vec<String> = (0..10_000)
        .map(|at| format!("services[{}].{}", at / 2, ["port", "limits.swap"][at % 2]))
        .collect();
    let edit = || {
        let mut editor = document.editor();
        paths.iter().try_for_each(|path| editor.set(path, 1)).expect("the paths exist");
        editor.finish().expect("the result is valid")
    };
    let jobs = [job(|| styx_tree::parse(&source)), job(edit)];
    let seconds = interleaved(&jobs.each_ref(), 15);
    let header = ["source", "one parse", "10,000 edits", "ratio"].map(String::from).to_vec();
    let [parse, edit] = [seconds[0], seconds[1]].map(|seconds| format!("{:.1} ms", seconds * 1e3));
    let row = vec![
        format!("{:.1} MB", source.len() as f64 / 1e6),
        parse,
        edit,
        format!("{:.1}", seconds[1] / seconds[0]),
    ];
    table::print("Editing: half replace a value, half add a key", &[header, row]);
}

/// One object and one list, each of `count` commented records in no order. Each `version` has a
/// tenth of them to itself, and changes a value in another tenth.
fn records(count: usize, version: usize) -> [Document; 2] {
    let (mut object, mut list) = (String::new(), String::from("list (\n"));
    for number in (0..count).map(|at| at * 7_919 % count) {
        let name = number + if number % 10 == 0 { version * count } else { 0 };
        let port = if number % 10 == 1 { version } else { 80 };
        let record = format!("{{name n{name}, port {port}}} // version {version}\n");
        object += &format!("// About {name}.\nk{name} {record}");
        list += &record;
    }
    [object, list + ")\n"].map(|source| styx_tree::parse(&source).expect("it is valid"))
}

fn whole_document_edits() {
    let edited = |document: &Document, edit: &dyn Fn(&mut Editor) -> bool| {
        let mut editor = document.editor();
        assert!(edit(&mut editor));
        editor.finish().expect("the result is valid")
    };
    let header = ["entries", "parse", "merge", "sort", "diff of objects", "diff of lists"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (count, label) in [(10_000, "10,000"), (100_000, "100,000"), (1_000_000, "1,000,000")] {
        let ([old, old_list], [new, new_list]) = (records(count, 0), records(count, 1));
        let merge = || edited(&old, &|editor| editor.merge(&new).is_ok());
        assert_eq!(merge().root().len(), count + count / 10);
        assert_eq!(old.diff(&new).len(), count * 3 / 10);
        let jobs = [
            job(|| styx_tree::parse(old.source())),
            job(merge),
            job(|| edited(&old, &|editor| editor.sort("", Sorting::WithinGroups).is_ok())),
            job(|| old.diff(&new)),
            job(|| old_list.diff(&new_list)),
        ];
        let seconds = interleaved(&jobs.each_ref(), if count < 1_000_000 { 9 } else { 3 });
        let each = seconds.iter().map(|seconds| format!("{:.2}", seconds * 1e6 / count as f64));
        rows.push([label.to_owned()].into_iter().chain(each).collect());
    }
    table::print("Microseconds for each entry", &rows);
}
