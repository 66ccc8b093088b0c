//! `styx json`, `styx toml` and `styx yaml`, with no schema.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use styx_parse::Encoding;

use crate::sandbox::{Sandbox, pipe};

#[track_caller]
fn json(flags: &str, source: impl AsRef<[u8]>) -> String {
    pipe(&format!("json - --compact {flags}"), source).quiet().trim_end().to_owned()
}

#[test]
fn scalars_are_strings_and_keys_keep_their_order() {
    let expected = r#"{"z":"1.10","a":{"b":["true",null]},"@k":{"ok":null},"@":"x"}"#;
    assert_eq!(json("", "z 1.10\na.b (true @)\n@k @ok\n@ x"), expected);
    assert_eq!(pipe("json -", "a 1").quiet(), "{\n  \"a\": \"1\"\n}\n");
}

#[test]
fn a_lone_unit_key_is_unwrapped() {
    assert_eq!(json("", "@ (1 2)"), r#"["1","2"]"#);
    assert_eq!(json("", "\"@\" 1"), r#"{"@":"1"}"#);
}

#[test]
fn infer_types_bare_scalars_and_keeps_their_digits() {
    let source =
        "@ (1.10 -0 1E5 0.12345678901234567890123 true \"7\" 007 0x1 18446744073709551616)";
    let expected =
        r#"[1.10,-0,1E5,0.12345678901234567890123,true,"7","007","0x1","18446744073709551616"]"#;
    let run = pipe("json - --compact --infer", source);
    assert_eq!(run.says(0, &["1:55: warning[unrepresentable]", "`0x1`"]).out.trim_end(), expected);
}

#[test]
fn toml_scalars_keep_their_type_through_import() {
    let values = [
        "0xFF",
        "0o644",
        "0b101",
        "inf",
        "-inf",
        "nan",
        "1e-7",
        "0.10000000000000000000000001",
        "1979-05-27",
        "07:32:00.5",
        "1979-05-27T07:32:00",
        "1979-05-27T07:32:00-08:00",
    ];
    for value in values {
        let toml = format!("typed = {value}\ntext = \"{value}\"\n");
        let styx = pipe("import - --from toml", &toml).quiet();
        assert_eq!(pipe("toml - --infer", &styx).quiet(), toml);
        assert_eq!(pipe("toml -", &styx).quiet().matches('"').count(), 4, "{value}");
    }
    let styx = pipe("import - --from toml", "a = [0xFF_FF, +1_0.5, +inf, 1979-05-27 07:32]");
    let expected = "a = [0xFFFF, 10.5, inf, 1979-05-27T07:32:00]\n";
    assert_eq!(pipe("toml - --infer", styx.quiet()).quiet(), expected);
    let lookalikes = pipe("toml - --infer", "a (22:22 2026-13-01 0xZ 01234)");
    assert_eq!(lookalikes.quiet(), "a = [\"22:22\", \"2026-13-01\", \"0xZ\", \"01234\"]\n");
}

#[test]
fn yaml_types_the_numbers_that_both_versions_can_spell() {
    let run = pipe("yaml - --infer", "@ (0xFF 0o10 0b11 -inf nan 18446744073709551616 \"inf\")");
    let expected = "- 0xFF\n- 8\n- 3\n- -.inf\n- .nan\n- 18446744073709551616\n- inf\n";
    assert_eq!(run.quiet(), expected);
}

#[test]
fn infer_warns_once_of_numbers_that_it_leaves_as_text() {
    let cases = [
        ("json", "inf"),
        ("json", "18446744073709551616"),
        ("json --lines", "0xFF"),
        ("toml", "1_000"),
        ("toml", "0x8000000000000000"),
        ("yaml", "+1"),
        ("yaml", "0644"),
    ];
    for (command, number) in cases {
        let record = format!("{{a {number}, b {number}}}\n");
        let source = record.repeat(if command.contains("--lines") { 2 } else { 1 });
        let run = pipe(&format!("{command} - --infer"), source).says(0, &["1:4: warning", number]);
        assert_eq!(run.errors.lines().count(), 1, "{}", run.errors);
    }
}

#[test]
fn keys_that_would_collide_are_refused_before_any_output() {
    for format in ["json", "toml", "yaml"] {
        let run = pipe(&format!("{format} -"), "first 1\nin ({@ 1, \"@\" 2})");
        run.refuses(1, &["unrepresentable", "<stdin>:2:15", "the other entry"]);
    }
}

#[test]
fn the_syntax_switch_and_every_encoding_apply() {
    assert_eq!(json("", "dsn host=db"), r#"{"dsn":{"host":"db"}}"#);
    assert_eq!(json("--syntax published", "dsn host=db"), r#"{"dsn":"host=db"}"#);
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
        assert_eq!(json("", encoding.encode("\u{feff}é \"a\r\nb\"\r\n")), r#"{"é":"a\nb"}"#);
    }
    pipe("json -", b"a caf\xe9").refuses(1, &["invalid-encoding", "1:6"]);
}

#[test]
fn lines_gives_one_line_for_each_record_and_stops_at_a_bad_one() {
    let run = pipe("json - --lines --infer", "{a 1}\n\n// pause\n{a (2)}\n{a 3 4}\n{a 5}\n");
    assert_eq!(run.says(1, &["extra-value", "<stdin>:5:6"]).out, "{\"a\":1}\n{\"a\":[2]}\n");
}

#[test]
fn lines_answers_each_record_before_the_next_arrives() {
    let sandbox = Sandbox::with(&[]);
    let mut command = sandbox.command(&["json", "-", "--lines"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (record, answer) in [("{a 1}\n", r#"{"a":"1"}"#), ("{a 2}\n\n", r#"{"a":"2"}"#)] {
        child.stdin.as_mut().unwrap().write_all(record.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn toml_puts_tables_after_values() {
    let run = pipe("toml - --infer", "db {port 80}\n\"a b\" (1.5 x)\nbin ({name a})");
    let expected = "\"a b\" = [1.5, \"x\"]\n\n[db]\nport = 80\n\n[[bin]]\nname = \"a\"\n";
    assert_eq!(run.quiet(), expected);
}

#[test]
fn what_toml_cannot_say_is_refused_at_its_place() {
    pipe("toml -", "a 1\nb.c @").refuses(1, &["no null", "2:5", "`b.c`"]);
    pipe("toml - --infer", "a (9223372036854775808)").refuses(1, &["64 bits", "`a[0]`"]);
    pipe("toml -", "@ (1)").refuses(1, &["is a table"]);
}

#[test]
fn yaml_quotes_what_either_version_would_misread() {
    let source = "no (NO 1:30 \"1\" ~ 2026-01-01 \"a: b\" a#b \"\" \"two words\" 1e5 -1.5E-3 @)\n\
                  list ({a 1, b {}} ((x) ()))\ntext \"one\\n\\n two\\n\"";
    let expected = r#""no":
  - "NO"
  - "1:30"
  - "1"
  - "~"
  - "2026-01-01"
  - "a: b"
  - "a#b"
  - ""
  - two words
  - 1.0e+5
  - -1.5e-3
  - null
list:
  - a: 1
    b: {}
  - - - x
    - []
text: |
  one

   two
"#;
    assert_eq!(pipe("yaml - --infer", source).quiet(), expected);
}

#[test]
fn awkward_text_survives_every_format_and_its_import() {
    let pieces =
        ["", " ", "\n", "\r", "\t", "a", ":", "#", "-", "'", "\"", "\\", "<<", "@", "=", "0"];
    let extra = ["\0", "\u{85}", "\u{2028}", "\u{feff}", "\u{7f}", "🦀", "null", "---", "1e3", "é"];
    let mut object = serde_json::Map::new();
    for first in pieces.iter().chain(&extra) {
        for second in pieces.iter().chain(&extra) {
            for text in [format!("{first}{second}"), format!("a{first}\nb{second}")] {
                object.insert(text.clone(), serde_json::json!([text]));
            }
        }
    }
    object.insert("k".repeat(2000), serde_json::json!({"long": "key"}));
    let styx = pipe("import - --from json", serde_json::to_string(&object).unwrap()).quiet();
    for format in ["json", "toml", "yaml"] {
        let exported = pipe(&format!("{format} - --infer"), &styx).quiet();
        let imported = pipe(&format!("import - --from {format}"), exported).quiet();
        let back: serde_json::Map<_, _> = serde_json::from_str(&json("--infer", imported)).unwrap();
        assert_eq!(back.len(), object.len(), "{format}");
        object.iter().for_each(|(key, value)| assert_eq!(back.get(key), Some(value), "{format}"));
    }
}
