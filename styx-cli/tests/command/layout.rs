//! Comments, blank lines and the look of a file, into Styx and out of it.

use serde_json::json;

use crate::sandbox::pipe;

/// The import, which must satisfy the formatter and the lints.
#[track_caller]
fn import(format: &str, source: &str) -> String {
    let styx = pipe(&format!("import - --from {format}"), source).quiet();
    assert_eq!(pipe("fmt -", &styx).quiet(), styx);
    pipe("check - --quiet", &styx).quiet();
    styx
}

#[test]
fn removing_the_first_entry_leaves_the_licence() {
    let cases = [
        ("toml", "# Licence.\n\n# About a.\na = 1\nb = 2"),
        ("toml", "# Licence.\n\n[a]\nx = 1\n[b]"),
        ("toml", "# Licence.\n\n[a.x]\n[a.y]\n[b]"),
        ("toml", "# Licence.\n\n[[a]]\n[b]"),
        ("yaml", "# Licence.\n\n# About a.\na: 1\nb: 2"),
        ("yaml", "# Licence.\n---\na:\n  x: 1\nb: 2"),
        ("json", "// Licence.\n{\n// About a.\n\"a\": 1, \"b\": 2}"),
        ("json", "{\n/* Licence. */\n\n\"a\": 1, \"b\": 2}"),
    ];
    for (format, source) in cases {
        for source in [source, &source.replace('\n', "\r\n")] {
            let rest = pipe("rm - a", import(format, source)).quiet();
            assert!(rest.starts_with("// Licence.\n\nb "), "{source} gave {rest}");
        }
    }
}

#[test]
fn a_toml_file_keeps_its_look_there_and_back() {
    let toml = r#"# Licence.

[package]
edition.workspace = true
about = """
One.

# Two.
"""
path = 'C:\Program Files'

[dependencies]
serde = { version = "1", features = ["derive"] } # pinned
# old = 1

[target.unix]
flags = [
    "a", # first

    # second
    "b",
    # no more
]

# The first.
[[bin]]
name = "a"

[[bin]]
name = "b"
"#;
    let styx = r#"// Licence.

package {
    edition.workspace true
    about <<TEXT
        One.

        # Two.
        TEXT
    path r"C:\Program Files"
}

dependencies {
    serde {version "1", features (derive)} // pinned
    // old = 1
}

target.unix {
    flags (
        a // first

        // second
        b
        // no more
    )
}

bin (
    // The first.
    {
        name a
    }

    {
        name b
    }
)
"#;
    assert_eq!(import("toml", toml), styx);
    assert_eq!(pipe("toml - --infer", styx).quiet(), toml);
}

#[test]
fn a_yaml_file_keeps_its_look_there_and_back() {
    let yaml = "# Licence.

job:
  steps:
    # The first.
    - uses: checkout # pinned

    - run: |
        make

        # make test
      note: |-
        one
        two
  # The end of the job.

empty: [] # so far
";
    let styx = r#"// Licence.

job {
    steps (
        // The first.
        {
            uses checkout // pinned
        }

        {
            run <<TEXT
                make

                # make test
                TEXT
            note "one\ntwo"
        }
    )
    // The end of the job.
}

empty () // so far
"#;
    assert_eq!(import("yaml", yaml), styx);
    assert_eq!(pipe("yaml - --infer", styx).quiet(), yaml);
}

#[test]
fn json_keeps_its_lines_but_for_short_arrays_of_scalars() {
    let json = "{\"a\": {\"b\": [1, {}]},\n\n\"c\": [\n1,\n2\n], \"d\": {\n\"e\": [\n[1]]}}";
    let styx = "a {b (1 {})}\n\nc (1 2)\nd {\n    e (\n        (1)\n    )\n}\n";
    assert_eq!(import("json", json), styx);
}

#[test]
fn the_formatter_agrees_at_every_width() {
    let line =
        |width| format!("k{width}: [{{a: !T [1, 2], b: !a/b [3, 4]}}, {}]\n", "x".repeat(width));
    let styx = import("yaml", &(40..100).map(line).collect::<String>());
    assert!(styx.contains("k40 ({a @T(1 2), b.a/b (3 4)} x") && styx.contains("k99 (\n"), "{styx}");
}

#[test]
fn text_that_looks_like_another_format_draws_no_lint() {
    let texts = [
        "[a-z]",
        "[]",
        "'a'",
        "`a`",
        "“a”",
        "#",
        ";",
        "a;",
        "a:",
        "a:80",
        "|",
        "|-",
        "-",
        "--",
        "---",
        "+++",
        "\\",
        "/*a*/",
        "a\u{200b}b",
        "a\u{200d}",
        "\u{e0041}",
        "a\u{ad}\nb\n",
    ];
    let value = json!(texts.map(|text| json!([{text: text}, {text: null}, [text, "a", "b"]])));
    for source in [format!("{value}"), format!("{value:#}")] {
        let back = pipe("json - --compact", import("json", &source)).quiet();
        assert_eq!(back, format!("{value}\n"));
    }
    assert_eq!(import("yaml", "a: 👩\u{200d}💻"), "a 👩\u{200d}💻\n");
}

#[test]
fn no_form_of_styx_loses_a_comment_on_the_way_out() {
    let styx = "// c1\n\n/// c2\na.b 1 // c3\n// c4\na.c x=1 y=2 // c5\n\
                t { // c6\n  u @v{w 1} // c7\n  p q=1 r=2 // c8\n  l (1 { // c9\n    m 1 // c10\n  })\n\
                e {\n  // c11\n  }\n} // c12\nz ({a 1} // c13\n) // c14\n// c15\u{85}\n";
    for format in ["toml", "yaml"] {
        let out = pipe(&format!("{format} - --infer"), styx).quiet();
        for number in 1..=15 {
            assert_eq!(out.matches(&format!("# c{number}\n")).count(), 1, "c{number} in {out}");
        }
        assert_eq!(styx_tree::parse(&import(format, &out)), styx_tree::parse(styx), "{out}");
    }
}
