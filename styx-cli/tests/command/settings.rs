//! The settings file.

use crate::sandbox::Sandbox;

const FILE: &str = ".styx-config.styx";
const BY_GLOB: &str = "schemas ({files (*.styx), schema port.styx})";
const PORT: (&str, &str) = ("port.styx", "port @u16");
const NESTED: &str = "a {\nb 1\n}\n";

#[test]
fn the_flag_comes_before_the_declaration_and_that_before_the_glob() {
    let sandbox = Sandbox::with(&[
        (FILE, BY_GLOB),
        PORT,
        ("text.schema", "port @string"),
        ("deep/er/a.styx", "port http"),
        ("declared.styx", "@schema text.schema\nport http"),
        ("none.styx", "@schema @\nport http"),
        ("remote.styx", "@schema crate:tool\nport http"),
    ]);
    sandbox.run("check deep/er/a.styx").says(1, &["invalid-scalar", "port.styx"]);
    sandbox.run("check deep/er/a.styx --schema text.schema").says(0, &["against a schema"]);
    sandbox.run("check deep/er/a.styx --no-settings").says(0, &["1 file checked: no errors"]);
    sandbox.run("check declared.styx").says(0, &["against a schema"]);
    sandbox.run("check declared.styx --schema port.styx").says(1, &["invalid-scalar"]);
    sandbox.run("check none.styx port.styx").says(0, &["2 files checked: no errors"]);
    sandbox.run("check remote.styx").says(0, &["schema-not-applied"]);
}

#[test]
fn typed_commands_and_records_use_the_glob() {
    let sandbox = Sandbox::with(&[
        (FILE, "schemas ({files (a.styx *.log), schema port.styx})"),
        PORT,
        ("a.styx", "port 80"),
        ("a.log", "{port 1}\n{port x}\n{@schema @, port y}\n"),
    ]);
    assert_eq!(sandbox.run("json a.styx --compact --typed").quiet(), "{\"port\":80}\n");
    assert_eq!(sandbox.run("json a.styx --compact").quiet(), "{\"port\":\"80\"}\n");
    sandbox.run("set a.styx port x --typed").refuses(1, &["invalid-scalar"]);
    sandbox.run("check a.log --lines --format short").says(1, &["a.log:2:7", "1 error"]);
}

#[test]
fn a_rule_has_its_own_type() {
    let sandbox = Sandbox::with(&[
        (FILE, "schemas ({files (a.styx), schema s, type A} {files (*.styx), schema s, type B})"),
        ("s", "A {a @u8}\nB {b @u8}"),
        ("a.styx", "a 1"),
        ("b.styx", "b 1"),
        ("c.styx", "@schema {c @u8}\nc 1"),
    ]);
    sandbox.run("check .").says(0, &["4 files checked against a schema: no errors"]);
    sandbox.run("check a.styx --type B").says(1, &["unknown key `a`"]);
}

#[test]
fn a_missing_schema_is_reported_once_in_the_settings_file() {
    let sandbox = Sandbox::with(&[(FILE, BY_GLOB), ("a.styx", ""), ("b.styx", "")]);
    sandbox
        .run("check . --format short")
        .says(2, &[".styx-config.styx:1:34", "cannot read the schema `port.styx`", "1 error"]);
}

#[test]
fn each_file_has_the_options_of_its_nearest_settings() {
    let document = "@schema ../s\nDry-Run yes\nextra 1";
    let sandbox = Sandbox::with(&[
        (FILE, "binding {lenient true, loose true, naming true}"),
        ("s", "dry_run @bool"),
        ("a/x.styx", document),
        ("b/x.styx", document),
        ("b/.styx-config.styx", "binding.loose true"),
    ]);
    sandbox.run("check a").says(0, &["no errors, 1 warning"]);
    let run = sandbox.run("check a b --format short").says(1, &["b/x.styx:3:1: error"]);
    assert!(!run.errors.contains("a/x.styx:3:1: error"));
    sandbox.run("check b --lenient --naming").says(0, &["no errors, 1 warning"]);
    sandbox.run("check b/x.styx --settings .styx-config.styx").says(0, &["1 warning"]);
}

#[test]
fn strict_holds_wherever_the_flag_does() {
    let sandbox = Sandbox::with(&[
        (FILE, "binding.strict true"),
        ("s", "a @Nope"),
        ("a.styx", "a 1"),
        ("remote.styx", "@schema crate:tool"),
        ("s.json", r#"{"type": "array", "contains": {}}"#),
    ]);
    for line in [
        "schema check s",
        "schema export s",
        "schema import s.json",
        "check a.styx --schema s",
        "check remote.styx",
    ] {
        sandbox.run(line).refuses(1, &["Error"]);
        sandbox.run(&format!("{line} --no-settings")).says(0, &[]);
    }
}

#[test]
fn the_syntax_holds_for_every_command_unless_a_flag_says_otherwise() {
    let sandbox = Sandbox::with(&[(FILE, "syntax published"), ("a.styx", "a b=c\n")]);
    assert_eq!(sandbox.run("get a.styx a").quiet(), "b=c\n");
    assert_eq!(sandbox.run("json a.styx --compact").quiet(), "{\"a\":\"b=c\"}\n");
    assert!(sandbox.run("tree a.styx").quiet().contains("\"b=c\""));
    assert_eq!(sandbox.run("get a.styx a.b --syntax unified").quiet(), "c\n");
}

#[test]
fn exclusion_holds_for_what_is_found_and_not_for_what_is_named() {
    let sandbox = Sandbox::with(&[
        (FILE, "exclude (vendor *.gen.styx)\n"),
        ("a.styx", "a 1\n"),
        ("made/a.gen.styx", "a {"),
        ("vendor/lib/a.styx", "a {"),
        ("vendor/other/.styx-config.styx", "broken {"),
    ]);
    sandbox.run("check .").says(0, &["2 files checked"]);
    sandbox.run("fmt . --check").says(0, &["2 files: 0 would change"]);
    sandbox.run("check made/a.gen.styx").says(1, &["unclosed-delimiter"]);
    sandbox.run("check vendor/lib").says(1, &["unclosed-delimiter"]);
    sandbox.run("check made").says(2, &["holds no `.styx` file", "excluded"]);
    sandbox.run("check . --no-settings").says(1, &["5 files checked"]);
}

#[test]
fn lint_levels_decide_the_exit_code_and_the_fixes() {
    let sandbox = Sandbox::with(&[
        (FILE, "lints {trailing-semicolon allow, foreign-quotes deny}"),
        ("a.styx", "sql commit;\r\nname 'web'\r\n"),
    ]);
    sandbox.run("check a.styx --format short").says(1, &["error[foreign-quotes]", ": 1 error\n"]);
    sandbox.run("check a.styx --fix --deny-warnings").says(0, &["1 fixed: no errors\n"]);
    assert_eq!(sandbox.read("a.styx"), "sql commit;\r\nname \"web\"\r\n");
}

#[test]
fn indentation_comes_from_flags_then_settings_then_editorconfig() {
    let editorconfig = (".editorconfig", "root = true\n[*.styx]\nindent_size = 3\n");
    let sandbox = Sandbox::with(&[editorconfig, ("a.styx", NESTED)]);
    for (settings, flags, indentation) in [
        ("", "", "    "),
        ("format.editorconfig true", "", "   "),
        ("format {editorconfig true, indent 2}", "", "  "),
        ("format.indent tab", "", "\t"),
        ("format.indent tab", "--indent 4", "    "),
        ("format.indent 2", "--tabs", "\t"),
    ] {
        sandbox.write(FILE, settings);
        let printed = sandbox.run(&format!("fmt a.styx {flags}")).quiet();
        assert_eq!(printed, format!("a {{\n{indentation}b 1\n}}\n"), "{settings} {flags}");
    }
    sandbox.write(FILE, "format.compact true");
    assert_eq!(sandbox.run("fmt a.styx").quiet(), "a {b 1}\n");

    sandbox.write(FILE, "format.editorconfig true");
    sandbox.write("sub/.editorconfig", "[/near.styx]\nindent_size = 1\n");
    for (name, indentation) in [("sub/near.styx", " "), ("sub/far.styx", "   ")] {
        sandbox.write(name, NESTED);
        assert_eq!(
            sandbox.run(&format!("fmt {name}")).quiet(),
            format!("a {{\n{indentation}b 1\n}}\n")
        );
    }
    sandbox.write(".editorconfig", "nonsense\n[*]\nindent_size = 3\n");
    sandbox.run("fmt a.styx").refuses(1, &["invalid-editorconfig"]);
    sandbox.write(".editorconfig", "[*]\nnonsense\n");
    sandbox.run("fmt a.styx").refuses(1, &["invalid-editorconfig", ".editorconfig:2"]);
    assert_eq!(sandbox.run("fmt a.styx --indent 0").quiet(), NESTED);
}

#[cfg(unix)]
#[test]
fn standard_input_is_a_styx_file_in_the_current_folder() {
    let sandbox = Sandbox::with(&[(FILE, BY_GLOB), PORT, ("sub/a.styx", "port 80")]);
    for command in ["styx json - <a.styx", "styx json ../sub/a.styx"] {
        let run = sandbox.shell(&format!("cd sub && {command} --typed --compact"));
        assert_eq!(run.quiet(), "{\"port\":80}\n");
    }
}

#[test]
fn broken_settings_stop_every_command_and_are_reported_once() {
    let sandbox = Sandbox::with(&[
        (FILE, "exlude (a)"),
        ("a.styx", NESTED),
        ("sub/b.styx", NESTED),
        ("a.json", "{}"),
    ]);
    for line in [
        "check .",
        "check a.styx --schema sub/b.styx",
        "check .styx-config.styx --no-settings",
        "fmt . --in-place",
        "json a.styx",
        "json a.styx --lines",
        "tree a.styx",
        "get a.styx a",
        "set a.styx a 1",
        "rm a.styx a",
        "import a.json",
        "schema check a.styx",
    ] {
        let run = sandbox.run(line).says(1, &[".styx-config.styx:1:1", "did you mean `exclude`"]);
        assert_eq!((run.errors.matches("[unknown-key]").count(), &*run.out), (1, ""), "{line}");
    }
    assert_eq!(sandbox.read("a.styx"), NESTED);
    let report = sandbox.run("check . --format json").says(1, &[]).out;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&report).unwrap()["errors"], 1);
}

#[test]
fn unreadable_settings_are_trouble() {
    let sandbox = Sandbox::with(&[("a.styx", ""), (".styx-config.styx/inside", "")]);
    sandbox.run("check a.styx").says(2, &[FILE, "not a regular file"]);
    sandbox.run("check a.styx --settings absent.styx").says(2, &["absent.styx"]);
    sandbox.run("check a.styx --settings a.styx --no-settings").says(2, &["cannot be used with"]);
}

#[test]
fn a_settings_file_keeps_its_own_schema() {
    let sandbox = Sandbox::with(&[(FILE, BY_GLOB), PORT, ("a.styx", "{port 80}")]);
    for line in ["check . --schema port.styx", "check . --schema port.styx --lines"] {
        sandbox.run(line).says(0, &["2 files checked against a schema: no errors"]);
    }
    sandbox.run("set .styx-config.styx syntax old --typed").refuses(1, &["constraint"]);
}

#[test]
fn the_example_of_the_manual_is_valid() {
    let page = include_str!("../../../docs/settings.md");
    let example = page.split("```").nth(1).unwrap().strip_prefix("styx").unwrap();
    Sandbox::with(&[(FILE, example)]).run("check .").says(0, &["against a schema: no errors\n"]);
}
