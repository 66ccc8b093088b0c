//! Schemas in `check`, `json`, `set` and `styx schema`.

use styx_parse::Encoding;

use crate::sandbox::{Sandbox, pipe};

const SCHEMA: &str = "port @u16, ratio? @f32, on @default(true @bool)";

fn sandbox(document: &str) -> Sandbox {
    Sandbox::with(&[("app/s.styx", SCHEMA), ("app/a.styx", document)])
}

#[test]
fn check_applies_the_declared_schema_and_reports_every_error() {
    let run = sandbox("@schema s.styx\nport 80").run("check app");
    run.refuses(0, &["2 files checked, 1 against a schema: no errors"]);
    let run = sandbox("@schema s.styx\nprot 80\nratio x").run("check app/a.styx");
    run.refuses(1, &["a.styx:2:1", "did you mean `port`?", "a.styx:3:7", "s.styx:1:", "2 errors"]);
    pipe("check -", "@schema {a @u8}\na 256").refuses(1, &["out-of-range", "<stdin>:2:3"]);
}

#[test]
fn a_given_schema_wins_and_is_not_checked_against_itself() {
    let run = sandbox("@schema absent.styx\nport 80").run("check app --schema app/s.styx");
    run.refuses(0, &["1 file checked against a schema: no errors"]);
}

#[test]
fn a_schema_that_is_not_applied_is_always_mentioned() {
    let remote = "@schema {id crate:tool@1, cli tool}\na 1";
    pipe("check -", remote).refuses(0, &["schema-not-applied", "1 warning"]);
    pipe("check - --strict", remote).refuses(1, &["schema-not-applied", "1 error"]);
    pipe("json - --typed", remote).refuses(1, &["schema-not-applied"]);
    pipe("json - --typed", "a 1").refuses(1, &["no schema is declared"]);
    pipe("check - --lines", "{@schema s.styx}").refuses(0, &["schema-not-applied"]);
    pipe("check -", "@schema absent.styx").refuses(2, &["<stdin>:1:9", "absent.styx"]);
    let untyped = sandbox("@schema s.styx\nport 80").run("json app/a.styx --compact");
    assert_eq!(untyped.says(0, &["--typed"]).out, "{\"@schema\":\"s.styx\",\"port\":\"80\"}\n");
}

#[test]
fn the_faults_of_a_schema_are_reported_once_and_against_its_own_file() {
    let files =
        [("s.styx", "a @default(x @u8)"), ("a", "@schema s.styx"), ("b", "@schema ./s.styx")];
    let sandbox = Sandbox::with(&files);
    let run = sandbox.run("check a b --format short");
    run.refuses(1, &["s.styx:1:12: error", "b:1:1: warning[schema-not-applied]", "1 error"]);
    sandbox.run("schema check s.styx").refuses(1, &["s.styx:1:12"]);
    let run = sandbox.run("check absent --schema s.styx --format json").says(1, &[]);
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!([&report["files"], &report["errors"]], [0, 1]);
}

#[test]
fn an_unknown_type_is_a_warning_unless_strict() {
    pipe("schema check -", "a @strng").refuses(0, &["unknown-type", "@string"]);
    pipe("schema check - --strict", "a @strng").refuses(1, &["unknown-type"]);
}

#[test]
fn every_format_prints_the_typed_value() {
    let sandbox = sandbox("@schema s.styx\nport 0x50\nratio 0.3");
    let typed = |format: &str| sandbox.run(&format!("{format} app/a.styx --typed")).quiet();
    assert_eq!(typed("json --compact"), "{\"port\":80,\"ratio\":0.3,\"on\":true}\n");
    assert_eq!(typed("toml"), "port = 80\nratio = 0.3\non = true\n");
    assert_eq!(typed("yaml"), "port: 80\nratio: 0.3\n\"on\": true\n");
}

#[test]
fn extreme_numbers_are_exact_or_refused() {
    let source =
        format!("@schema {{a @u128, b @i128, c @f64}}\na {}\nb {}\nc -inf", u128::MAX, i128::MIN);
    let json = format!("{{\"a\":{},\"b\":{},\"c\":\"-inf\"}}\n", u128::MAX, i128::MIN);
    assert_eq!(pipe("json - --typed --compact", &source).quiet(), json);
    let yaml = format!("a: {}\nb: {}\nc: -.inf\n", u128::MAX, i128::MIN);
    assert_eq!(pipe("yaml - --typed", &source).quiet(), yaml);
    pipe("toml - --typed", &source).refuses(1, &["64 bits", "<stdin>:2:3"]);
}

#[test]
fn the_binding_options_apply_and_need_a_schema() {
    let source = "@schema {dry_run @bool}\ndry-run yes\nextra 1";
    let run = pipe("json - --typed --compact --loose --naming --lenient", source);
    assert_eq!(run.says(0, &["unknown-key", "<stdin>:3:1"]).out, "{\"dry_run\":true}\n");
    for flags in ["--naming --lenient", "--loose --lenient", "--loose --naming"] {
        pipe(&format!("json - --typed {flags}"), source).refuses(1, &[]);
    }
    pipe("json - --loose", source).refuses(2, &["--typed"]);
}

#[test]
fn the_type_flag_picks_the_root() {
    let sandbox = Sandbox::with(&[("s", "A {a @u8}\nB {b @u8}"), ("d", "b 1")]);
    assert_eq!(sandbox.run("json d --schema s --type B --compact").quiet(), "{\"b\":1}\n");
    sandbox.run("check d --schema s --type A").refuses(1, &["unknown-key"]);
}

#[test]
fn records_are_checked_at_their_line_in_the_stream() {
    let sandbox = sandbox("{port 1}\n\n{port x}\n");
    let run = sandbox.run("json app/a.styx --lines --schema app/s.styx");
    assert_eq!(run.says(1, &["a.styx:3:7", "s.styx:1:"]).out, "{\"port\":1,\"on\":true}\n");
    sandbox.run("check app/a.styx --lines --schema app/s.styx").refuses(1, &["a.styx:3:7"]);
}

#[test]
fn an_edit_that_breaks_the_schema_is_refused_on_request() {
    let sandbox = sandbox("@schema s.styx\nport 80\n");
    sandbox.run("set app/a.styx port 70000 -i --typed").refuses(1, &["out-of-range"]);
    sandbox.run("rm app/a.styx port -i --schema app/s.styx").refuses(1, &["missing-field"]);
    sandbox.run("set app/a.styx port 81 -i --typed").quiet();
    assert_eq!(sandbox.read("app/a.styx"), "@schema s.styx\nport 81\n");
}

#[test]
fn a_schema_goes_to_json_schema_and_back() {
    let sandbox = sandbox("port 80");
    let exported = sandbox.run("schema export app/s.styx").quiet();
    let json: serde_json::Value = serde_json::from_str(&exported).unwrap();
    assert_eq!(json["properties"]["port"]["maximum"], 65535);
    sandbox.write("s.json", Encoding::Utf16Le.encode(&exported));
    sandbox.write("back.styx", sandbox.run("schema import s.json").quiet());
    let typed = sandbox.run("json app/a.styx --schema back.styx --compact").quiet();
    assert_eq!(typed, "{\"port\":80,\"on\":true}\n");
    sandbox.write("big.styx", "port 65536");
    sandbox.run("check big.styx --schema back.styx").refuses(1, &["big.styx:1:6"]);
}

#[test]
fn an_imported_schema_changes_no_digit() {
    let sandbox = sandbox("");
    let json = r#"["1.10","007",9007199254740993,1.10,0.12345678901234567890,1e400,-0,123456789012345678901234567890123456789012]"#;
    sandbox.write("s.json", r#"{"items": {"type": ["string", "number"]}}"#);
    sandbox.write("s.styx", sandbox.run("schema import s.json").quiet());
    sandbox.write("d.json", json);
    sandbox.write("d.styx", sandbox.run("import d.json").quiet());
    assert_eq!(sandbox.run("json d.styx --schema s.styx --infer --compact").quiet().trim(), json);
}

#[test]
fn a_rule_that_import_loses_is_named() {
    let json = r#"{"properties": {"tags": {"type": "array", "contains": {}}}}"#;
    assert!(pipe("schema import -", json).says(0, &["contains"]).out.contains("tags?"));
    pipe("schema import - --strict", json).refuses(1, &["contains"]);
    pipe("schema import -", "{\n,").refuses(1, &["invalid-import", "<stdin>:2:1"]);
}
