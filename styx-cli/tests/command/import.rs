//! `styx import`.

use styx_parse::Encoding;

use crate::sandbox::{Run, Sandbox, pipe};

fn import(format: &str, source: impl AsRef<[u8]>) -> Run {
    pipe(&format!("import - --from {format}"), source)
}

#[track_caller]
fn compact(format: &str, source: impl AsRef<[u8]>) -> String {
    import(&format!("{format} --compact"), source).quiet().trim_end().to_owned()
}

#[test]
fn the_format_comes_from_the_extension_or_the_flag() {
    let files = [("a.json", "{\"a\": 1}"), ("a.TOML", "a = 1"), ("a.yml", "a: 1"), ("a", "a: 1")];
    let sandbox = Sandbox::with(&files);
    for arguments in ["a.json", "a.TOML", "a.yml", "a --from yaml", "a.json --from yaml"] {
        assert_eq!(sandbox.run(&format!("import {arguments}")).quiet(), "a 1\n");
    }
    sandbox.run("import a").refuses(2, &["--from"]);
}

#[test]
fn order_and_every_digit_are_kept() {
    let (long, large) = ("0.10000000000000000000000001", "123456789012345678901234567890");
    let expected = format!("z {long}, a {large}, v 1.10, s \"1.10\", t \"true\"");
    let json = format!(r#"{{"z": {long}, "a": {large}, "v": 1.10, "s": "1.10", "t": "true"}}"#);
    let toml = format!("z = {long}\na = {large}\nv = 1.10\ns = '1.10'\nt = 'true'");
    let yaml = format!("z: {long}\na: {large}\nv: 1.10\ns: '1.10'\nt: !!str true");
    for (format, source) in [("json", json), ("toml", toml), ("yaml", yaml)] {
        assert_eq!(compact(format, &source), expected);
        assert_eq!(
            compact(format, Encoding::Utf16Le.encode(&source.replace('\n', "\r\n"))),
            expected
        );
    }
}

#[test]
fn a_line_break_reads_as_a_line_feed() {
    for end in ["\n", "\r\n", "\r"] {
        let toml = "# c\na = \"\"\"\nx\ny\\r\"\"\"".replace('\n', end);
        assert_eq!(compact("toml", toml), r#"a "x\ny\r""#);
        assert_eq!(compact("yaml", "# c\na: |-\n  x\n  y".replace('\n', end)), r#"a "x\ny""#);
        assert_eq!(compact("json", "[1, // c\n2]".replace('\n', end)), "@ (1 2)");
    }
}

#[test]
fn json_comes_back_as_it_went_in() {
    let json =
        r#"[{"":null,"a.b":[[],{}],"@schema":"@","n":[-0,1e-7,-65.613616999999977]},"🦀\n"]"#;
    let back = pipe("json - --infer --compact", import("json", json).quiet()).quiet();
    assert_eq!(back.trim_end(), json);
    assert_eq!(compact("json", "[NaN, -Infinity, /* gap */ 1,]"), "@ (nan -inf 1)");
}

#[test]
fn toml_scalars_are_spelled_as_styx_reads_them() {
    let source = "a = [0xFF, 0o644, +1_000, -nan, +inf, 1979-05-27 07:32:00.1234567891Z, 07:32]";
    let expected = "a (0xFF 0o644 1000 nan inf 1979-05-27T07:32:00.1234567891Z 07:32:00)";
    assert_eq!(compact("toml", source), expected);
    let tables = "[b.x]\nk = 1\n[[a]]\n[[a]]\nk = 2\n[b.y]\n";
    assert_eq!(compact("toml", tables), "b {x {k 1}, y {}}, a ({} {k 2})");
}

#[test]
fn yaml_scalars_follow_the_core_schema() {
    let source =
        "[~, Null, True, no, .5, -5., +1, 007, 0x1F, -.INF, .NaN, 1:30, ., !!int '7', ! 7]";
    let expected = "@ (@ @ true no 0.5 -5.0 1 007 0x1F -inf nan 1:30 . 7 \"7\")";
    assert_eq!(compact("yaml", source), expected);
    assert_eq!(compact("yaml", "01: a\nTrue: b\nempty:"), "01 a, True b, empty @");
    assert_eq!(compact("yaml", "a: !!binary |\n  aGk\n  h"), "a base64:aGkh");
}

#[test]
fn yaml_tags_become_tags() {
    let source = "a: !Ref x\nb: !If [1]\nc: !Off\nd: !a/b 1";
    assert_eq!(compact("yaml", source), "a @Ref\"x\", b @If(1), c @Off, d.a/b 1");
}

#[test]
fn yaml_aliases_and_merges_are_written_out() {
    let source =
        "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {w: 0, <<: [*a, *b], x: 3}\nd: *a\n'<<': k";
    let expected = "a {x 1, y 1}, b {y 2, z 2}, c {w 0, y 1, z 2, x 3}, d {x 1, y 1}, \"<<\" k";
    assert_eq!(compact("yaml", source), expected);
}

#[test]
fn several_yaml_documents_need_the_flag() {
    import("yaml", "a: 1\n---\nb: 2\n").refuses(1, &["3:1", "--all"]);
    assert_eq!(compact("yaml --all", "---\na: 1\n---\nnull\n---\n"), "@ ({a 1} @)");
    assert_eq!(compact("yaml", "---\na: 1\n---\n"), "a 1");
    assert_eq!(import("yaml", "# nothing\n").quiet(), "// nothing\n");
}

#[test]
fn an_empty_yaml_document_keeps_its_place() {
    for empty in ["---\n", "---\n\n", "--- # none\n", "---\n# none\n...\n"] {
        let source = format!("{empty}---\na: 1\n{empty}{empty}---\nb: 2\n");
        let styx = import("yaml --all", source).quiet();
        let expected = "[null,{\"a\":1},null,null,{\"b\":2}]\n";
        assert_eq!(pipe("json - --infer --compact", styx).quiet(), expected, "{empty}");
    }
}

#[test]
fn a_final_yaml_block_ends_as_its_file_does() {
    for header in ["|", "|+", ">", ">+"] {
        assert_eq!(compact("yaml", format!("a: {header}\n  x")), "a x");
        assert_eq!(compact("yaml", format!("a: {header}\n  x\n")), r#"a "x\n""#);
    }
    assert_eq!(compact("yaml", "a: |-\n  x\n"), "a x");
    assert_eq!(compact("yaml", "a: |+\n  x\n\n"), r#"a "x\n\n""#);
}

#[test]
fn a_yaml_number_that_may_be_octal_draws_a_warning() {
    let run = import("yaml", "a: 1\nmode: 0644\n").says(0, &["2:7: warning", "`0o644`"]);
    assert_eq!(run.out, "a 1\nmode 0644\n");
    assert_eq!(compact("yaml", "0644: ['0644', 07, 089, 0.11]"), "0644 (\"0644\" 07 089 0.11)");
}

#[test]
fn json_lines_becomes_a_record_stream() {
    let lines = "{\"a\":1,\"b\":\"x\\ny\\n\"}\n{}\n[1,{\"@\":null}]\n\"7\"\n";
    let records = "{a 1, b \"x\\ny\\n\"}\n{}\n{@ (1 {\"@\" @})}\n{@ \"7\"}\n";
    let windows = format!("\u{feff}{}", lines.replace('\n', "\r\n\r\n"));
    let sandbox = Sandbox::with(&[("a.jsonl", lines), ("a.ndjson", &windows), ("a.json", lines)]);
    for arguments in ["a.jsonl", "a.ndjson", "a.json --lines", "a.json --from jsonl"] {
        assert_eq!(sandbox.run(&format!("import {arguments}")).quiet(), records);
    }
    assert_eq!(pipe("json - --lines --infer", records).quiet(), lines);
    sandbox.run("import a.json").refuses(1, &["2:1", "--lines"]);
    import("toml --lines", "").refuses(2, &["JSON Lines"]);
}

#[test]
fn json_lines_stops_at_a_bad_line() {
    for (bad, words) in [("[", ["3:1", "--from json"]), ("{\"a\":1,\"a\":2}", ["3:8", "repeated"])]
    {
        let run = import("jsonl", format!("{{}}\n\n{bad}\n{{}}\n"));
        assert_eq!(run.says(1, &words).out, "{}\n");
    }
}

#[test]
fn long_json_is_printed_whole_or_not_at_all() {
    let json = format!("[{}0]", "{\"a\":[1,2]},".repeat(5000));
    let expected = format!("@ (\n{}    0\n)\n", "    {a (1 2)}\n".repeat(5000));
    assert_eq!(import("json", &json).quiet(), expected);
    import("json --max-size 68000", &json).refuses(1, &["would pass the size limit"]);
    import("json", json + "x").refuses(1, &["invalid-import"]);
}

#[test]
fn comments_are_carried_over() {
    let expected = "// Head.\nname x // short\n// The database.\ndb {\n    // Not 80.\n    \
                    ports (1 2) // both\n}\n// The end.\n";
    let toml = "# Head.\nname = 'x' # short\n[db] # The database.\n# Not 80.\nports = [1, 2] # both\n# The end.";
    let yaml = "# Head.\nname: x # short\ndb: # The database.\n  # Not 80.\n  ports: [1, 2] # both\n# The end.";
    let json = "{\n/* Head. */\n\"name\": \"x\", // short\n\"db\": { // The database.\n/**\n * Not 80.\n */\n\
                \"ports\": [1, 2] // both\n}}\n// The end.";
    for (format, source) in [("toml", toml), ("yaml", yaml), ("json", json)] {
        assert_eq!(import(format, source).quiet(), expected, "{format}");
        assert_eq!(import(format, source.replace('\n', "\r\n")).quiet(), expected, "{format}");
    }
}

#[test]
fn a_comment_in_any_place_is_kept_and_changes_no_value() {
    let source = "- # c1\n  a: &x !T # c2\n    # c3\n    - 1 # c4\n    - | # c5\n      text\n  b: *x # c6\n\
                  - [1, # c7\n   2] #/ c8\n- !U {k: v} # c9\n- ? k # c10\n  : \"a\\nb\" # c11\n";
    let styx = import("yaml", source).quiet();
    (1..=11)
        .for_each(|n| assert_eq!(styx.matches(&format!("c{n}\n")).count(), 1, "c{n} in {styx}"));
    assert_eq!(styx_tree::parse(&styx), styx_tree::parse(&compact("yaml", source)));
    assert_eq!(pipe("fmt -", &styx).quiet(), styx);
}

#[test]
fn errors_have_a_place_in_the_imported_file() {
    let cases = [
        ("json", "{\"é\": 1,\n \"b\" 2}", "invalid-import", "2:6"),
        ("json", "[1]\n[2]", "invalid-import", "2:1"),
        ("json", "[01]", "invalid-import", "1:"),
        ("json", "[\"\\ud800\"]", "invalid-import", "1:"),
        ("json", "", "invalid-import", "1:1"),
        ("json", "{\"a\": 1,\n\"a\": 2}", "duplicate-key", "2:1"),
        ("toml", "é = 1", "invalid-import", "1:1"),
        ("toml", "a = 1\na = 2", "invalid-import", "2:1"),
        ("yaml", "é: [1\nb: 2", "invalid-import", "<stdin>:"),
        ("yaml", "é: 1\n'é': 2", "duplicate-key", "2:1"),
        ("yaml", "é: *nowhere", "invalid-import", "1:4"),
        ("yaml", "a: &a [*a]", "invalid-import", "1:8"),
        ("yaml", "[a]: 1", "unrepresentable", "1:1"),
        ("yaml", "<<: 1", "invalid-import", "1:5"),
        ("yaml", "<<: {}\n<<: {}", "invalid-import", "2:1"),
        ("yaml", "a: !!int x", "invalid-import", "1:10"),
    ];
    for (format, source, code, place) in cases {
        import(format, source).refuses(1, &[code, place]);
    }
}

#[test]
fn a_standard_yaml_tag_decides_the_type() {
    let fitting = "[!!null ~, !!bool True, !!int -1, !!int 0x1F, !!float -1, !!float .inf]";
    assert_eq!(compact("yaml", format!("a: {fitting}")), "a (@ true -1 0x1F -1.0 inf)");
    assert_eq!(compact("yaml", "!!str <<: {a: 1}"), compact("yaml", "'<<': {a: 1}"));
    for value in ["!!null 5", "!!bool 1", "!!int true", "!!int 1.5", "!!float 2001-12-14"] {
        import("yaml", format!("a: {value}")).refuses(1, &["invalid-import", "is not a"]);
    }
}
