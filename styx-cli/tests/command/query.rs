//! `styx get` and `styx tree`, and what all commands share.

use crate::sandbox::{Sandbox, pipe};

#[test]
fn get_prints_text_for_a_scalar_and_styx_for_the_rest() {
    let source = "a.b \"x y\"\na.\"c.d\" (1 @ok)\nenv k=v\noff\npage <<END\n  one\n  END\n";
    let get = |path: &str| pipe(&format!("get - {path}"), source).quiet();
    assert_eq!(get("a.b"), "x y\n");
    assert_eq!(get("a.\"c.d\"[1]"), "@ok\n");
    assert_eq!(get("a"), "{\n    b \"x y\"\n    \"c.d\" (1 @ok)\n}\n");
    assert_eq!(get("off"), "@\n");
    assert_eq!(get("page"), "one\n");
    assert_eq!(pipe("json - --compact", get("env")).quiet(), "{\"k\":\"v\"}\n");
}

#[test]
fn a_missing_path_is_a_fault_and_a_malformed_one_a_usage_error() {
    pipe("get - prot", "port 1").refuses(1, &["path-not-found", "did you mean `port`?"]);
    pipe("get - a[x]", "a (1)").refuses(2, &["invalid-path"]);
}

#[test]
fn tree_shows_kinds_forms_spans_and_comments() {
    let expected = r#"object implicit 0..36
  comment doc 0..7 "doc"
  key bare 8..9 "a"
    object dotted 10..19
      key bare 10..11 "b"
        sequence parenthesized 12..19
          scalar quoted 13..16 "\u001B"
          unit unit 17..18
  comment plain 20..27 "note"
  key tag 28..30 "@k"
    object tag 31..35
      key bare 32..35 "yes"
        unit implicit 35..35
"#;
    assert_eq!(pipe("tree -", "/// doc\na.b (\"\x1b\" @) // note\n@k @yes\n").quiet(), expected);
}

#[test]
fn every_command_has_help_with_examples() {
    let sandbox = Sandbox::with(&[]);
    let commands = "check,json,toml,yaml,tree,get,set,rm,edit,fmt,import,completions,\
                    schema check,schema export,schema import,";
    for command in commands.split(',') {
        let help = sandbox.run(&format!("{command} --help")).quiet();
        assert!(help.contains("Examples:") && help.contains(&format!("styx {command}")), "{help}");
    }
    let version = sandbox.run("--version").quiet();
    assert_eq!(version, concat!("styx ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(pipe(&format!("completions {shell}"), "").quiet().contains("in-place"), "{shell}");
    }
}

#[test]
fn usage_and_io_errors_exit_with_2() {
    let sandbox = Sandbox::with(&[("folder/a.styx", "a 1")]);
    sandbox.run("").refuses(2, &["Usage"]);
    sandbox.run("json").refuses(2, &["<FILE>"]);
    sandbox.run("json absent.styx").refuses(2, &["absent.styx", "cannot read"]);
    sandbox.run("json folder").refuses(2, &["it is a folder"]);
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    assert!(!pipe("check -", "a = 1").errors.contains('\x1b'));
    assert!(pipe("check - --color always", "a = 1").errors.contains('\x1b'));
}
