//! What each lint finds, what it leaves alone, and what its fixes do.

use styx_tree::{Fix, recover};

use crate::{fixed, names};

/// A lint, a valid text with one habit, and that text after `fix` if a fix is certain.
const HABITS: &[(&str, &str, Option<&str>)] = &[
    ("foreign-comment", "# note", Some("// note")),
    ("foreign-comment", "## todo:", Some("// todo:")),
    ("foreign-comment", "; note", Some("// note")),
    ("foreign-comment", "a 1, # note", Some("a 1, // note")),
    ("foreign-comment", "l (a # first\nb)", Some("l (a // first\nb)")),
    ("foreign-comment", "l (\n  # 'x' [a]\n  b\n)", Some("l (\n  // 'x' [a]\n  b\n)")),
    ("foreign-comment", "l (a # first)", None),
    ("foreign-comment", "l (a ; first\nb)", None),
    ("foreign-comment", "# x>{\n}", None),
    ("foreign-comment", "#debug true", None),
    ("foreign-comment", "#/ x", None),
    ("foreign-comment", "-- note", None),
    ("block-comment", "/*c*/", Some("// c")),
    ("block-comment", "l (a /* b c */\nd)", Some("l (a // b c\nd)")),
    ("block-comment", "/*\n one\n*/\na 1", Some("//\n// one\n//\na 1")),
    ("block-comment", "l (a /* b */ c)", None),
    ("block-comment", "a /*b*/", None),
    (
        "block-scalar",
        "run: |\n  a: 1\n\n  # b\nc 1",
        Some("run <<END\n  a: 1\n\n  # b\n  END\nc 1"),
    ),
    ("block-scalar", "run |\n  make", None),
    ("block-scalar", "run: |-\n  a: 1", None),
    ("block-scalar", "run: |\n  END", None),
    ("document-marker", "---\na 1", Some("a 1")),
    ("document-marker", "--- // why\na 1", Some(" // why\na 1")),
    ("document-marker", "a 1\n---\nb 2", None),
    ("dash-list", "l:\n- a // why\nb 1", Some("l (\na // why\n)\nb 1")),
    ("dash-list", "l\n  - a", None),
    ("dash-list", "l:\n  - *a", None),
    ("dash-list", "- a", None),
    ("dash-list", "l (\n  - a\n  - b\n)", None),
    ("indented-entries", "server\n  port 80 // why\nb 1", None),
    ("indented-entries", "about:\n  two words", None),
    ("section-header", "[db]\nport 1\n\n// The end.\n", None),
    ("section-header", "a {\n  [db.main]\n  port 1\n}", None),
    ("section-header", "[[bin]]", None),
    ("section-header", "[my section]", None),
    ("bracket-list", "ports [80, 443]", Some("ports (80 443)")),
    ("bracket-list", "a {l [1.5,2.5], b 1}", Some("a {l (1.5 2.5), b 1}")),
    ("bracket-list", "l ['a', 'b'];", Some("l (\"a\" \"b\")")),
    ("bracket-list", "l [[1, 2], [3]]", Some("l ((1 2) (3))")),
    ("bracket-list", "l [\n  a, // why\n  \"b c\",\n]", Some("l (\n  a // why\n  \"b c\"\n)")),
    ("bracket-list", "l []", Some("l ()")),
    ("bracket-list", "open [\nclose ]", None),
    ("bracket-list", "l [a-z]", None),
    ("bracket-list", "l [a, b c]", None),
    ("bracket-list", "l ['a,b', 'c']", None),
    ("foreign-quotes", "name 'x'", Some("name \"x\"")),
    ("foreign-quotes", "name ''", Some("name \"\"")),
    ("foreign-quotes", "name “x”", Some("name \"x\"")),
    ("foreign-quotes", "name ‘1,2’", Some("name \"1,2\"")),
    ("foreign-quotes", "l ('a b' c)", Some("l (\"a b\" c)")),
    ("foreign-quotes", "'a.b' 1", Some("\"a.b\" 1")),
    ("foreign-quotes", "s '''\na: 1\n'''", None),
    ("foreign-quotes", "name `x`", None),
    ("foreign-quotes", "name 'x';", None),
    ("foreign-quotes", "'name': x", None),
    ("foreign-quotes", r"name 'a\n'", None),
    ("comma-list", "ids 1,2", None),
    ("comma-list", "ids 1, 2, 3", None),
    ("comma-list", "hosts a.test, b.test", None),
    ("comma-list", "tags a, b, c", None),
    ("comma-list", "tags \"a\", \"b\"", None),
    ("key-colon", "port: 80", Some("port 80")),
    ("key-colon", "a.b: {\n  c 1\n}", Some("a.b {\n  c 1\n}")),
    ("key-colon", "port:80", None),
    ("key-colon", "tags: a, b", None),
    ("key-colon", "server :\n  port 80", None),
    ("key-colon", "port:", None),
    ("key-colon", "port: ~", None),
    ("key-colon", "base: &base\n  port 80", None),
    ("trailing-semicolon", "p 80; // why", Some("p 80 // why")),
    ("trailing-semicolon", "a {debug;}", Some("a {debug}")),
    ("trailing-semicolon", "space &nbsp;", None),
    ("trailing-semicolon", "l (a; b)", None),
    ("line-continuation", "l (a \\\n  b)", None),
    ("line-continuation", "run \\\n  make", None),
    ("comment-as-value", "url //cdn.test/x // why", None),
    ("comment-as-value", "l (a //cdn.test\n)", None),
    ("path-escape", r#"dir "C:\new\table""#, Some(r#"dir r"C:\new\table""#)),
    ("path-escape", r#"dir "C:\\logs\new""#, None),
    ("path-escape", r#"dir "logs\today.txt""#, None),
    ("path-escape", r#"dir @path"C:\new""#, None),
    ("accidental-attribute", "v ~>1.2", Some("v \"~>1.2\"")),
    ("accidental-attribute", "l (a->b c)", None),
    ("accidental-attribute", "l (make 2>&1)", None),
    ("invisible-character", "a \"b\u{200b}c\u{202e}\"", None),
    ("invisible-character", "a\u{200d} 1", None),
    ("invisible-character", "a 1 // \u{2066}b", None),
    ("unknown-lint", "// styx: allow(colon)", None),
    ("unknown-lint", "// styx: allow key-colon", None),
];

#[test]
fn each_habit_draws_one_warning_and_is_changed_only_if_that_is_certain() {
    for &(name, source, expected) in HABITS {
        assert_eq!(recover(source).errors(), [], "{source}");
        assert_eq!(names(source), [name], "{source}");
        assert_eq!(fixed(source), expected.unwrap_or(source));
        let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(fixed(&windows(source)), windows(expected.unwrap_or(source)));
    }
}

#[test]
fn every_fix_removes_its_fault_and_adds_none() {
    let examples = styx_lint::Lint::ALL.iter().map(|lint| lint.example());
    for source in HABITS.iter().map(|habit| habit.1).chain(examples) {
        for fix in styx_lint::check(&recover(source))[0].fixes() {
            let (text, applied) = Fix::apply(source, [fix]);
            assert_eq!((applied, recover(&text).errors()), (1, &[][..]), "{source}");
            assert_eq!(names(&text), [""; 0], "{source} became {text}");
        }
    }
}

#[test]
fn text_that_only_resembles_a_habit_draws_nothing() {
    let sources = [
        "color #fff, palette (#fff #000), sign #",
        "args (--force -- - x), sep |, step -",
        "files (/**/*.rs /* src/*/ /*/*/)",
        "listen [::1]:80, host [::1], word [a-z]+",
        "routes {[id] page}",
        "lifetimes ('a 'b), owner o'brien, feet 6'",
        "port 80, debug, verbose",
        "flags {a, b, c}",
        "std::fmt on, url https://a.test, at 12:30, listen :80",
        "separator \\\nnext 1",
        "debug //todo\nquiet // see a.test\nport 80 //a.test",
        r#"text "one\ntwo.", dir "C:\\new", raw r"C:\new", files "a.txt\nb.txt""#,
        "limits cpu>2 404>page, next a=b",
        "family \"👩\u{200d}👧\", escaped \"\\u200b\"",
        "\"port:\" \"80;\", \"#\" \"'x'\", \"[db]\" \"~>1\"",
        "yaml <<END\n  a:\n    - b # c\n  END",
        "debug\n  // Indented.\nport 80",
    ];
    for source in sources {
        assert_eq!(recover(source).errors(), [], "{source}");
        assert_eq!(names(source), [""; 0], "{source}");
    }
}
