//! `styx check`: many files, folders and reports.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, pipe};

#[test]
fn every_file_is_checked_and_the_worst_outcome_is_the_exit_code() {
    let sandbox = Sandbox::with(&[("good.styx", "a 1"), ("bad.styx", "a = 1"), ("worse", "(")]);
    sandbox.run("check good.styx good.styx").refuses(0, &["1 file checked: no errors"]);
    let words = ["bad.styx:1:3", "write `a 1`", "worse:1:1", "3 files checked: 2 errors"];
    sandbox.run("check bad.styx good.styx worse").refuses(1, &words);
    sandbox.run("check absent.styx bad.styx").refuses(2, &["absent.styx", "bad.styx:1:3"]);
    assert_eq!(sandbox.run("check good.styx --quiet").quiet(), "");
}

#[test]
fn the_summary_says_when_there_are_more_errors_than_it_shows() {
    pipe("check - --format short", "a = 1\n".repeat(150)).says(1, &["checked: at least 10"]);
}

#[test]
fn the_short_format_is_one_line_that_editors_can_follow() {
    let run = pipe("check - --format short --quiet", "a 1\nb {c = 1}").says(1, &[]);
    assert!(run.errors.starts_with("<stdin>:2:6: error[unexpected-equals]: at `b.c`: "), "{run:?}");
    assert_eq!(run.errors.lines().count(), 1);
}

#[test]
fn the_json_format_has_everything_on_standard_output() {
    let sandbox = Sandbox::with(&[("a.styx", "é 1\né 2")]);
    let run = sandbox.run("check a.styx absent.styx --format json");
    assert_eq!((run.code, &*run.errors), (Some(2), ""));
    let report: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!([&report["files"], &report["errors"], &report["warnings"]], [2, 2, 0]);
    let [repeated, absent] = &report["diagnostics"].as_array().unwrap()[..] else { panic!() };
    assert_eq!([&repeated["code"], &repeated["path"]], ["duplicate-key", "é"]);
    assert_eq!(repeated["location"], json!({"line": 2, "column": 1, "start": 5, "end": 7}));
    assert_eq!(repeated["related"][0]["location"]["line"], 1);
    assert_eq!([&absent["code"], &absent["file"]], ["io", "absent.styx"]);
    assert_eq!(absent["location"], Value::Null);

    let clean: Value = serde_json::from_str(&pipe("check - --format json", "").quiet()).unwrap();
    assert_eq!(clean, json!({"diagnostics": [], "files": 1, "errors": 0, "warnings": 0}));
}

#[test]
fn a_folder_gives_its_styx_files_in_order_except_the_ignored() {
    let names = "b.styx a.styx .config/c.styx sub/kept.styx sub/x.styx target/d.styx notes.txt";
    let sandbox = Sandbox::with(&[(".gitignore", "/target\n"), ("sub/.gitignore", "*\n!kept.*\n")]);
    names.split(' ').for_each(|name| sandbox.write(name, "("));
    let checked = |line: &str| -> Vec<String> {
        let errors = sandbox.run(&format!("check --format short -q {line}")).says(1, &[]).errors;
        errors.lines().map(|line| line.split(':').next().unwrap().replace('\\', "/")).collect()
    };
    let expected = [".config/c.styx", "a.styx", "b.styx", "sub/kept.styx"];
    assert_eq!(checked("."), expected);
    sandbox.write(".git/e.styx", "(");
    assert_eq!(checked("."), expected);
    assert_eq!(checked("sub target/d.styx"), ["sub/kept.styx", "target/d.styx"]);
}

#[test]
fn a_gitignore_above_the_repository_does_not_count() {
    let files = [(".gitignore", "*.styx"), ("repo/.git/HEAD", ""), ("repo/a.styx", "a 1")];
    Sandbox::with(&files).run("check repo").refuses(0, &["1 file checked"]);
}

#[test]
fn a_folder_with_nothing_to_check_is_not_a_success() {
    Sandbox::with(&[("empty/notes.txt", "")]).run("check empty").refuses(2, &["no `.styx` file"]);
}

#[test]
fn lines_reports_every_bad_record() {
    let run = pipe("check - --lines", "{a 1}\n{a\n{a 3}\na 4\n");
    run.refuses(1, &["<stdin>:2:1", "<stdin>:4:1", "2 errors"]);
}
