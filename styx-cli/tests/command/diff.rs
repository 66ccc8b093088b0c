//! `styx diff`.

use crate::sandbox::{Run, Sandbox};

fn diff(old: &str, new: &str, options: &str) -> Run {
    let sandbox = Sandbox::with(&[("a.styx", old), ("b.styx", new)]);
    sandbox.run(format!("diff a.styx b.styx {options}").trim_end())
}

#[test]
fn another_spelling_is_no_difference() {
    let (old, new) = ("a.b \"1\" // c\nm @ok", "m {ok @}, a b=1\r\n");
    assert_eq!(diff(old, new, "").quiet(), "");
    assert_eq!(diff(old, new, "--format json").quiet(), "{\"differences\":[]}\n");
}

#[test]
fn each_difference_takes_one_line() {
    let (old, new) = ("a <<A\nx\nA\n\"b.c\" {\n  d 1 // c\n}", "a, e (1)");
    let text = diff(old, new, "");
    assert_eq!((text.code, &*text.errors), (Some(1), ""));
    assert_eq!(text.out, "~ a: \"x\\n\" -> @\n- \"b.c\": {d 1}\n+ e: (1)\n");

    let json = diff(old, new, "--format json");
    let expected = serde_json::json!({"differences": [
        {"change": "changed", "path": "a", "old": "x\n", "new": null},
        {"change": "removed", "path": "\"b.c\"", "old": {"d": "1"}},
        {"change": "added", "path": "e", "new": ["1"]},
    ]});
    assert_eq!((json.code, json.out.parse().ok()), (Some(1), Some(expected)));
}

#[test]
fn what_cannot_be_compared_is_not_called_different() {
    diff("a 1", "a (", "").refuses(2, &["unclosed-delimiter", "b.styx"]);
    diff("", "a {@ 1, \"@\" 2}", "--format json").refuses(2, &["b.styx"]);
    let sandbox = Sandbox::with(&[("a.styx", "")]);
    sandbox.run("diff a.styx missing.styx").refuses(2, &["missing.styx"]);
    sandbox.run("diff - -").refuses(2, &["standard input"]);
}
