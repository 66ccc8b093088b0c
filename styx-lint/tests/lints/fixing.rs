//! Fixes together.

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use styx_tree::{Fix, recover};

use crate::{fixed, names};

#[test]
fn nesting_survives_the_fixes_of_colons() {
    let yaml =
        "---\na:\n  b:\n    c: 'x'\n  # why\n  l:\n    - 1\n    - 2\n  d: [1, 2]\ne:\n  c: 2\n";
    let styx = "a {\n  b {\n    c \"x\"\n  }\n  // why\n  l (\n    1\n    2\n  )\n  d (1 2)\n}\ne {\n  c 2\n}\n";
    assert_eq!(fixed(yaml), styx);
    assert_eq!(fixed("a:\n  port: 1\nb:\n  port: 2"), "a {\n  port 1\n}\nb {\n  port 2\n}");
}

#[test]
fn nesting_that_is_not_certain_keeps_a_warning() {
    for source in ["a\n  b: 1", "a: &x\n  b: 1", "a: #x\n  b: 1", "[a]\nb: 1", "a:\n  b 1"] {
        assert_eq!(names(&fixed(source)).first(), Some(&names(source)[0]), "{source}");
    }
}

#[test]
fn the_text_of_a_block_is_not_mended_as_if_it_were_styx() {
    assert_eq!(fixed("run: |\n  a = 1\n  b;\n"), "run <<END\n  a = 1\n  b;\n  END\n");
    assert_eq!(fixed("#a = 1"), "#a = 1");
    assert!(fixed("s = '''\na = 1\nb;\n'''").contains("\na = 1\nb;\n"));
    for head in ["run: |-", "run: >", "run: | # why", "run = |", "- run: |"] {
        let source = &format!("{head}\n  a = 1\n  b;\n");
        assert!(fixed(source).ends_with("\n  a = 1\n  b;\n"), "{source}");
    }
}

#[test]
fn the_text_of_a_heredoc_with_a_slip_is_left_alone() {
    for (head, tail) in
        [("s = <<EOF", "EOF"), ("s <<'EOF'", "EOF"), ("s <<EOF", "EOFF"), ("s = \"\"\"", "\"\"\"")]
    {
        let source = &format!("{head}\n  # h\n  b;\n  {tail}\n");
        assert!(fixed(source).contains("\n  # h\n  b;\n"), "{source}");
    }
}

#[test]
fn lines_with_two_habits_are_mended_and_patterns_are_not() {
    assert_eq!(
        fixed("## t\na = 1 # c\nt = { a = 1, b = 2 }\n"),
        "// t\na 1 // c\nt { a 1, b 2 }\n"
    );
    assert_eq!(fixed("re [0-9,]"), "re [0-9,]");
    assert_eq!(names("a 'x // y'"), ["foreign-quotes"]);
}

#[test]
fn a_comment_silences_the_block_that_it_stands_beside_and_the_element_below_it() {
    assert!(names("x { // styx: allow(key-colon)\n  a: 1\n}").is_empty());
    assert_eq!(names("x (\n  // styx: allow(foreign-quotes)\n  'a'\n  'b'\n)").len(), 1);
}

#[test]
fn a_fix_that_would_add_an_error_does_not_hold_up_the_others() {
    assert_eq!(fixed("a: 1\nb 1\nb: 2\nc: 3"), "a 1\nb 1\nb: 2\nc 3");
}

const PIECES: &[&str] = &[
    "\n",
    "\n",
    "\n  ",
    "\n    ",
    "\r\n",
    " ",
    " ",
    " ",
    "a",
    "b",
    "é",
    "1",
    "k:",
    ":",
    ";",
    ",",
    ".",
    "#",
    "-",
    "---",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "'",
    "“",
    "”",
    "\"",
    "/*",
    "*/",
    "//",
    "|",
    ">",
    "~",
    "=",
    "\\",
    "@",
    "\u{200b}",
    "\u{feff}",
    "\"C:\\new\"",
    "// styx: allow(x)",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gets_fixes_that_fit_and_no_more_errors(pieces in prop::collection::vec(select(PIECES), 0..14)) {
        let source = pieces.concat();
        let old = recover(&source);
        for fix in styx_lint::check(&old).iter().flat_map(|warning| warning.fixes()) {
            prop_assert_eq!(Fix::apply(&source, [fix]).1, 1);
        }
        if let Some(new) = styx_lint::fix(&old) {
            prop_assert!(new.errors().len() <= old.errors().len());
            prop_assert!(styx_lint::fix(&new).is_none());
            let is_kept = |comment: styx_tree::Comment<'_>| new.source().contains(comment.text());
            prop_assert!(old.comments().all(is_kept));
        }
    }
}
