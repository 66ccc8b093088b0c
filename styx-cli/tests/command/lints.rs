//! `styx check`: every fault at once, lints and `--fix`.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, pipe};

fn diagnostics(line: &str, input: &str) -> Vec<Value> {
    let run = pipe(&format!("check - --format json {line}"), input);
    serde_json::from_str::<Value>(&run.out).unwrap()["diagnostics"].as_array().unwrap().clone()
}

fn codes(input: &str) -> Vec<Value> {
    diagnostics("", input).iter().map(|it| it["code"].clone()).collect()
}

#[test]
fn a_warning_fails_only_on_request() {
    pipe("check - --strict --format short", "a: 1")
        .refuses(0, &["warning[key-colon]", "1 warning"]);
    pipe("check - --deny-warnings", "a: 1").refuses(1, &["key-colon"]);
    pipe("check - --deny-warnings", "a 1").refuses(0, &["no errors"]);
}

#[test]
fn syntax_errors_come_first_then_lints_then_the_schema() {
    let source =
        "@schema {schema {@ {a @int, b @int, c @any, d @any}}}\na x\nd 'x'\nb = 1\nc (1, 2)\n";
    assert_eq!(
        codes(source),
        ["unexpected-equals", "comma-in-sequence", "foreign-quotes", "invalid-scalar"]
    );
}

#[test]
fn a_declaration_with_a_syntax_error_draws_nothing_more() {
    assert_eq!(codes("@schema = absent.styx\na 1"), ["unexpected-equals"]);
    assert_eq!(codes("@schema my schema.styx\na 1"), ["extra-value"]);
    assert_eq!(
        codes("@schema {\n  schema {\n    @ {a = @int}\n  }\n}\na 1"),
        ["unexpected-equals"]
    );
}

#[test]
fn json_has_the_fixes_and_a_record_has_its_place_in_the_stream() {
    let found = diagnostics("--lines", "{a 1}\n{a: 2}\n");
    assert_eq!(found[0]["location"]["line"], 2);
    let edits = json!([{"start": 8, "end": 9, "text": ""}]);
    assert_eq!(
        found[0]["fixes"],
        json!([{"label": "remove the colon", "certain": true, "edits": edits}])
    );
}

#[test]
fn fix_keeps_the_encoding_and_line_ends_and_reports_what_remains() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.styx", utf16("\u{feff}n = 1\r\na:\r\n  b: é\r\nids 1,2\r\n"));
    sandbox.run("check a.styx --fix").refuses(0, &["a.styx:5:5", "1 fixed: no errors, 1 warning"]);
    let expected = utf16("\u{feff}n 1\r\na {\r\n  b é\r\n}\r\nids 1,2\r\n");
    assert_eq!(fs::read(sandbox.path("a.styx")).unwrap(), expected);
}

#[test]
fn fix_needs_a_file_that_it_may_write() {
    pipe("check - --fix", "a: 1").refuses(2, &["needs a file"]);
    let sandbox = Sandbox::with(&[("a.styx", "a: 1")]);
    let mut permissions = fs::metadata(sandbox.path("a.styx")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.styx"), permissions).unwrap();
    sandbox.run("check a.styx --fix").refuses(2, &["read-only", "key-colon"]);
    assert_eq!(sandbox.read("a.styx"), "a: 1");
}
