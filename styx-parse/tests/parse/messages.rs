//! What users read.

use crate::error;

const FAULTS: &[&str] = &[
    "a {b (1 2}",
    "a 1}",
    "a (1",
    "{a 1} b",
    "a \"x",
    "a r#\"x\"",
    "a \"x\nb \"y\"",
    "a <<END\nx\nEND,",
    "a <<end\n",
    "a <<END,SQL\n",
    "a <<END x\n",
    "a \"C:\\dir\"",
    "a \"\\uD83D\\uDE00\"",
    "a \"\\u12\"",
    "a \"x\\\ny\"",
    "a\u{a0}1",
    "a 1\rb 2",
    "a \u{1b}[31m",
    "a @1",
    "a @org/pkg",
    "a @a@b",
    "a @t//c",
    "a @(x)",
    "@t{a 1}",
    "@a/@b 1",
    "a\n{b 1}",
    "(1 2)",
    ".hidden 1",
    "a.@b 1",
    "a.//b 1",
    "#.é a b",
    "a{b 1}",
    "a f(x)",
    "\"a\": 1",
    "a.port=80",
    "a>1",
    "a >1",
    "a x>y>z",
    "a (\"x\"\"y\")",
    "a.b 1 2",
    "a 1; b 2",
    "a 1 /* x */",
    "a 1// x",
    "a 'x y'",
    "a [1 2]",
    "server main {}",
    "a 1 # note",
    "a {\n/// doc\n}",
    "a 1\nb 2\na 3",
    "a.x 1\nb 2\na.y 3",
    "a {x 1}\na.y 2",
];

#[test]
fn one_line_each() {
    let lines: Vec<String> =
        FAULTS.iter().map(|source| format!("{source:?}\n    {:?}", error(source))).collect();
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn input_cannot_reach_the_terminal_or_flood_it() {
    let long = "x".repeat(100_000);
    for source in [
        "\"\u{1b}[2J\u{202e}\" 1 2".to_owned(),
        format!("{long} {long} {long}"),
        format!("a \"\n{long}\" \u{7}"),
    ] {
        let error = error(&source).with_file("\u{1b}.styx");
        #[cfg(feature = "report")]
        let error = format!("{error}{}", error.report());
        let shown = error.to_string();
        assert!(shown.len() < 3000, "{}", shown.len());
        assert!(!shown.contains(['\u{1b}', '\u{202e}', '\u{7}']), "{shown:?}");
    }
}

#[cfg(feature = "report")]
#[test]
fn reports() {
    let sources = [
        format!("name a{}name b", "\n".repeat(120)),
        "pool {size 1, size 2}".to_owned(),
        format!("list ({}, 2)", "1 ".repeat(500)),
        "\tport = 80".to_owned(),
    ];
    let reports = sources.map(|source| error(&source).with_file("app.styx").report().to_string());
    insta::assert_snapshot!(reports.join("\n"));
}
