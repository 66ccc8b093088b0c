//! The runner's command line, against adapters that are one line of shell.

use std::{fs, process::Command};

use serde_json::{Value as Json, json};

const VALID: &str = "syntax/objects/one-word";
const INVALID: &str = "syntax/objects/two-scalars";
const RIGHT_VALUE: &str = r#"echo '{"value": {"object": [["hello", null]]}}'"#;
const REFUSAL: &str = r#"echo '{"errors": [{}]}'"#;

fn command(arguments: &[&str]) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_styx-conformance")).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The exit status and the JSON report.
fn run(case: &str, flags: &[&str], script: &str) -> (i32, Json) {
    let start = ["run", "--format", "json", "--case", case];
    let (status, stdout, _) = command(&[&start, flags, &["--", "sh", "-c", script]].concat());
    (status, serde_json::from_str(&stdout).unwrap())
}

fn verdict(case: &str, flags: &[&str], script: &str) -> String {
    let (status, report) = run(case, flags, script);
    let verdict = report["cases"][0]["status"].as_str().unwrap();
    assert_eq!(status, i32::from(verdict != "passed"));
    verdict.into()
}

#[test]
fn right_and_wrong_answers() {
    assert_eq!(verdict(VALID, &[], RIGHT_VALUE), "passed");
    assert_eq!(verdict(VALID, &[], &RIGHT_VALUE.replace("null", "\"@\"")), "failed");
    assert_eq!(verdict(VALID, &[], REFUSAL), "failed");
    assert_eq!(verdict(INVALID, &[], REFUSAL), "passed");
    assert_eq!(verdict(INVALID, &[], RIGHT_VALUE), "failed");
}

#[test]
fn key_order_counts_in_syntax_cases() {
    let answer = |entries: &str| format!(r#"echo '{{"value": {{"object": [{entries}]}}}}'"#);
    let case = "syntax/objects/commas-at-root";
    assert_eq!(verdict(case, &[], &answer(r#"["a", "1"], ["b", "2"]"#)), "passed");
    assert_eq!(verdict(case, &[], &answer(r#"["b", "2"], ["a", "1"]"#)), "failed");
}

#[test]
fn every_digit_of_an_integer_counts() {
    let answer = |a: u128| format!(r#"echo '{{"value": {{"b": {}, "a": {a}}}}}'"#, i128::MIN);
    assert_eq!(verdict("all-128-bits", &[], &answer(u128::MAX)), "passed");
    assert_eq!(verdict("all-128-bits", &[], &answer(u128::MAX - 1)), "failed");
}

#[test]
fn a_crash_is_not_a_refusal() {
    let refuses_then_fails = format!("{REFUSAL}; exit 1");
    let no_errors = r#"echo '{"errors": []}'"#;
    for script in ["exit 1", "kill -KILL $$", "true", "echo no", no_errors, &refuses_then_fails] {
        assert_eq!(verdict(INVALID, &[], script), "crashed", "{script}");
    }
    assert_eq!(run(INVALID, &[], "echo broken >&2; exit 3").1["cases"][0]["output"], "broken");
}

#[test]
fn a_command_that_does_not_end_is_stopped() {
    for script in ["exec sleep 600", "exec sleep 600 >&-", "exec yes"] {
        assert_eq!(verdict(INVALID, &["--timeout", "0.1"], script), "timed-out", "{script}");
    }
}

#[test]
fn codes_and_spans_count_only_on_request() {
    let refusal =
        |code, span| format!(r#"echo '{{"errors": [{{"code": "{code}", "span": {span}}}]}}'"#);
    let (wrong_code, wrong_span) = (refusal("io", "[4, 5]"), refusal("extra-value", "[2, 5]"));
    assert_eq!(verdict(INVALID, &["--spans"], &wrong_code), "passed");
    assert_eq!(verdict(INVALID, &["--codes"], &wrong_code), "failed");
    assert_eq!(verdict(INVALID, &["--codes"], &wrong_span), "passed");
    assert_eq!(verdict(INVALID, &["--spans"], &wrong_span), "failed");
}

#[test]
fn the_skip_list_excuses_failures_and_complains_when_stale() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("skip.txt");
    let flags = ["--skip", path.to_str().unwrap()];

    fs::write(&path, format!("# known\n\n{VALID} # why\n{INVALID}\n")).unwrap();
    let (status, report) = run(VALID, &flags, "exit 1");
    assert_eq!((status, &report["skipped"], &report["stale"]), (0, &json!(1), &json!([])));
    let (status, report) = run(VALID, &flags, RIGHT_VALUE);
    assert_eq!((status, &report["stale"]), (1, &json!([VALID])));

    fs::write(&path, "syntax/gone\n").unwrap();
    let (status, report) = run(VALID, &flags, RIGHT_VALUE);
    assert_eq!((status, &report["stale"]), (1, &json!(["syntax/gone"])));
}

#[test]
fn the_text_report_shows_the_case_and_progress_goes_to_standard_error() {
    let (status, stdout, stderr) = command(&["run", "--case", VALID, "--", "sh", "-c", REFUSAL]);
    let expected = r#"FAIL syntax/objects/one-word: refused a valid document
  rules:    document.root
  input:    "hello"
  expected: {"value":{"object": [["hello", null]]}}
  output:   {"errors": [{}]}

0 passed, 1 failed, 0 skipped
"#;
    assert_eq!((status, &*stdout, &*stderr), (1, expected, "1/1\n"));
}

#[test]
fn several_failures_are_counted_by_rule() {
    let (_, stdout, _) = command(&["run", "--rule", "raw.literal", "--", "sh", "-c", REFUSAL]);
    assert!(stdout.contains("Failures by rule:\n    2  raw.literal\n"), "{stdout}");
}

#[test]
fn filters_narrow_the_suite() {
    let list = |flags: &[&str]| command(&[&["list"], flags].concat()).1;
    assert_eq!(
        list(&["--rule", "raw.literal"]),
        "syntax/raw/backslashes\nsyntax/raw/backslash-last\n"
    );
    assert_eq!(list(&["--rule", "raw"]), list(&["--group", "syntax", "--case", "/raw/"]));
    assert_eq!(
        list(&["--rule", "limit.depth", "--without", "max-depth"]),
        "syntax/model/default-depth\n"
    );
    let published = list(&["--syntax", "published"]);
    assert!(published.contains("/published-key\n") && !published.contains("/tight-equals\n"));
}

#[test]
fn mistakes_on_the_command_line_are_not_clean_runs() {
    for arguments in [
        &["list", "--rule", "raw", "--rule", "nothing"][..],
        &["list", "--rule", "raw", "--group", "schemas"],
        &["list", "--suite", "absent"],
        &["run", "--", "./absent"],
    ] {
        let (status, _, stderr) = command(arguments);
        assert_eq!((status, stderr.starts_with("error: ")), (2, true), "{arguments:?}");
    }
}

#[test]
fn export_writes_the_exact_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    assert_eq!(command(&["export", out.to_str().unwrap(), "--case", "text/latin-1"]).0, 0);
    let case = out.join("syntax/text/latin-1");
    assert_eq!(fs::read(case.join("document.styx")).unwrap(), b"a caf\xe9\n");
    assert!(fs::read_to_string(case.join("expected.json")).unwrap().contains("invalid-encoding"));
    assert_eq!(command(&["export", out.to_str().unwrap()]).0, 2);
}
