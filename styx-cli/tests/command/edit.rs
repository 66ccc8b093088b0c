//! `styx set` and `styx rm`.

use std::fs;

use styx_parse::Encoding;

use crate::sandbox::{Sandbox, pipe};

const SOURCE: &str = "// head\n\nmode 0o644 // rw\n/// Gone soon.\nold (a b)\n";

#[test]
fn an_edit_is_printed_and_changes_nothing_else() {
    let sandbox = Sandbox::with(&[("a.styx", SOURCE)]);
    assert_eq!(sandbox.run("set a.styx mode -1").quiet(), SOURCE.replace("0o644", "-1"));
    assert_eq!(sandbox.run("set a.styx db.port 80").quiet(), format!("{SOURCE}db.port 80\n"));
    assert_eq!(sandbox.run("rm a.styx old[0]").quiet(), SOURCE.replace("(a b)", "(b)"));
    assert_eq!(sandbox.run("rm a.styx old").quiet(), "// head\n\nmode 0o644 // rw\n");
    assert_eq!(sandbox.read("a.styx"), SOURCE);
}

#[test]
fn a_value_is_one_styx_value_or_literal_text() {
    let sandbox = Sandbox::with(&[("a.styx", "a 1\n")]);
    assert_eq!(sandbox.run_with(&["set", "a.styx", "a", "(x y)"]).quiet(), "a (x y)\n");
    for value in ["1, admin true", "1\nadmin true", "two words", "(", ""] {
        sandbox.run_with(&["set", "a.styx", "a", value]).refuses(2, &["--string"]);
        sandbox.run_with(&["set", "a.styx", "a", "--string", "--in-place", "--", value]).quiet();
        let json: serde_json::Value =
            serde_json::from_str(&sandbox.run("json a.styx").out).unwrap();
        assert_eq!(json, serde_json::json!({"a": value}));
    }
}

#[test]
fn the_encoding_and_line_ends_stay() {
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("a.styx", encoding.encode("\u{feff}a é\r\n"));
        let expected = encoding.encode("\u{feff}a é\r\nb 2\r\n");
        assert_eq!(sandbox.run("set a.styx b 2").bytes, &*expected);
        assert_eq!(sandbox.run("set a.styx b 2 --in-place").quiet(), "");
        assert_eq!(fs::read(sandbox.path("a.styx")).unwrap(), &*expected);
    }
}

#[test]
fn a_failed_edit_leaves_the_file_untouched() {
    let sandbox = Sandbox::with(&[("bad.styx", "a = 1"), ("a.styx", SOURCE)]);
    sandbox.run("set bad.styx a 2 -i").refuses(1, &["unexpected-equals"]);
    sandbox.run("rm a.styx mdoe -i").refuses(1, &["a.styx", "did you mean `mode`?"]);
    sandbox.run("set a.styx mode.x 1 -i").refuses(1, &["a.styx:3:6"]);
    sandbox.run("set a.styx more 0123456789 -i --max-size 55").refuses(1, &["input-too-large"]);
    assert_eq!([sandbox.read("bad.styx"), sandbox.read("a.styx")], ["a = 1", SOURCE]);
    pipe("set - a 2 --in-place", "a 1").refuses(2, &["needs a file"]);
}
