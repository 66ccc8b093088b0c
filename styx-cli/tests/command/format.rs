//! `styx fmt`.

use crate::sandbox::{Sandbox, pipe};

const UNTIDY: &str = "a {\nb   1 // one\n}";
const TIDY: &str = "a {\n    b 1 // one\n}\n";

#[test]
fn the_layout_follows_the_flags() {
    assert_eq!(pipe("fmt -", UNTIDY).quiet(), TIDY);
    assert_eq!(pipe("fmt - --indent 2", UNTIDY).quiet(), TIDY.replace("    ", "  "));
    assert_eq!(pipe("fmt - --tabs", UNTIDY).quiet(), TIDY.replace("    ", "\t"));
    assert_eq!(pipe("fmt - --compact", "a {\n b 1\n}\nc 2").quiet(), "a {b 1}, c 2\n");
    assert_eq!(pipe("fmt - --compact", "{\r\n}").quiet(), "{}\r\n");
    assert_eq!(pipe("fmt -", "").quiet(), "");
}

#[test]
fn check_prints_a_diff_and_changes_nothing() {
    let sandbox = Sandbox::with(&[("a.styx", "x  1\ny 2\n"), ("b.styx", TIDY)]);
    let run = sandbox.run("fmt . --check").says(1, &["2 files: 1 would change"]);
    assert_eq!(run.out, "--- a.styx\n+++ a.styx\n@@ -1,2 +1,2 @@\n-x  1\n+x 1\n y 2\n");
    assert_eq!(sandbox.read("a.styx"), "x  1\ny 2\n");
    assert_eq!(sandbox.run("fmt b.styx --check -q").quiet(), "");
}

#[test]
fn in_place_goes_on_past_a_bad_file() {
    let sandbox = Sandbox::with(&[("a.styx", "a   ("), ("b.styx", UNTIDY), ("c.styx", TIDY)]);
    sandbox.run("fmt . --in-place").refuses(1, &["a.styx", "3 files: 1 changed, 1 failed"]);
    assert_eq!(["a.styx", "b.styx", "c.styx"].map(|it| sandbox.read(it)), ["a   (", TIDY, TIDY]);
}

#[test]
fn several_files_are_not_printed_as_one() {
    let sandbox = Sandbox::with(&[("a.styx", UNTIDY), ("b.styx", TIDY)]);
    sandbox.run("fmt a.styx b.styx").refuses(2, &["--in-place"]);
    sandbox.run("fmt .").refuses(2, &["--in-place"]);
    sandbox.run("fmt a.styx - --in-place").refuses(2, &["needs a file"]);
    assert_eq!(sandbox.read("a.styx"), UNTIDY);
}
