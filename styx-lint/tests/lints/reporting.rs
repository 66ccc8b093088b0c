//! Silencing, places, syntax errors and the cap.

use styx_lint::{MAX_WARNINGS, check};
use styx_tree::recover;

use crate::{fixed, names};

fn lines(source: &str) -> Vec<usize> {
    check(&recover(source)).iter().map(|it| it.location().unwrap().line()).collect()
}

#[test]
fn a_comment_silences_the_named_lints_for_its_entry_alone() {
    assert_eq!(lines("// styx: allow(key-colon) why\na {\n  b: 1\n  c 1;\n}\nd: 1"), [4, 6]);
    assert_eq!(lines("a [1, 2] // styx: allow(key-colon, bracket-list)\nb: 1"), [2]);
    assert_eq!(lines("// styx: allow(foreign-comment)\n#a.b 1\n#c 1"), [3]);
    assert_eq!(lines("l (\n'a' // styx: allow(foreign-quotes)\n'b'\n)"), [3]);
    assert_eq!(lines("// styx: allow(key-colon)\n\na: 1"), [3]);
}

#[test]
fn a_comment_silences_a_lint_and_its_fix_for_the_file() {
    let source = "a: 1\n// styx: allow-file(key-colon)\nb: 2;";
    assert_eq!(names(source), ["trailing-semicolon"]);
    assert_eq!(fixed(source), source.replace(';', ""));
}

#[test]
fn a_warning_about_a_value_has_its_path() {
    let warnings = check(&recover("a: 1\nb {c (x 'y')}"));
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.path().to_string())), ["", "b.c[1]"]);
    assert!(warnings.iter().all(|it| it.is_warning()));
}

#[test]
fn a_line_with_a_syntax_error_draws_no_warning_and_the_others_do() {
    assert_eq!(lines("a: 1\nb: two words\nc 3;"), [1, 3]);
}

#[test]
fn warnings_stop_at_the_cap_and_fixes_do_not() {
    let source: String = (0..MAX_WARNINGS + 5).map(|n| format!("k{n}: 1\n")).collect();
    let names = names(&source);
    assert_eq!((names.len(), &*names[MAX_WARNINGS]), (MAX_WARNINGS + 1, "too-many-errors"));
    assert_eq!(fixed(&source), source.replace(':', ""));
}

/// A search that started anew at each word would not finish.
#[test]
fn long_runs_of_one_word_are_read_once() {
    for word in ["[a ", "'a ", "‘ ", "/* ", "# ", "# a\n", "- a\n", "[a] ", "\\\n"] {
        let source = format!("l (\n{})", word.repeat(50_000));
        assert!(names(&source).len() <= MAX_WARNINGS + 1);
    }
}
