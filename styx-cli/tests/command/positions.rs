//! Paths from the end of a sequence, several edits at once, and the options of `styx get`.

use crate::sandbox::{Sandbox, pipe};

const LIST: &str = "l (a {n (1 2)} c)\n";

#[test]
fn a_path_can_start_with_a_dot_and_count_from_the_end() {
    for (path, found) in [(".l[0]", "a"), ("l[-1]", "c"), ("l[-3]", "a"), (".l.[-2].n[-1]", "2")] {
        assert_eq!(pipe(&format!("get - {path}"), LIST).quiet().trim_end(), found);
    }
    assert_eq!(pipe("get - .", "a 1").quiet(), "{\n    a 1\n}\n");
    assert_eq!(pipe("set - .l[-2].n[-2] x", LIST).quiet(), "l (a {n (x 2)} c)\n");
    assert_eq!(pipe("rm - .l[-1]", LIST).quiet(), "l (a {n (1 2)})\n");
    assert_eq!(pipe("get - .[-1]", "@ (a b)").quiet(), "b\n");
    assert_eq!(pipe("set - .[+] c", "@ (a b)").quiet(), "@ (a b c)");
}

#[test]
fn a_position_before_the_start_is_missing_and_never_wraps() {
    for command in ["get - l[-4]", "set - l[-4] x", "rm - l[-4]", "rm - l[-4].n"] {
        pipe(command, LIST).refuses(1, &["no element `[-4]`", "length is 3", "<stdin>:1:3"]);
    }
    pipe("rm - l[-1]", "l ()").refuses(1, &["no element `[-1]`"]);
    pipe("set - l[-1] x", "l {a 1}").refuses(1, &["no `[-1]` in an object"]);
    pipe("set - l[-1] x", "").refuses(1, &["no key `l`"]);
    for path in ["l[-0]", "l[-]", "l[+1]", "l[-+1]", "l[]", "..l", "l.", "l[-1]n", "l[+]"] {
        pipe(&format!("get - {path}"), LIST).refuses(2, &["invalid-path"]);
        pipe(&format!("rm - {path}"), LIST).refuses(2, &["invalid-path"]);
    }
}

#[test]
fn plus_appends_and_creates_what_is_missing() {
    for (source, edit, result) in [
        ("l (a) // c", "l[+] b", "l (a b) // c"),
        ("l (\n  a\n)", "l[+] b", "l (\n  a\n  b\n)"),
        ("l", "l[+] b", "l (b)"),
        ("a 1\n", "x.l[+] b", "a 1\nx.l (b)\n"),
        ("l ({n a})", "l[+].n b", "l ({n a} {n b})"),
        ("l ((1))", "l[+][+] 2", "l ((1) (2))"),
    ] {
        assert_eq!(pipe(&format!("set - {edit}"), source).quiet(), result);
    }
    pipe("set - l[+] b", "l a").refuses(1, &["expected a sequence"]);
    pipe("set - l[+] b", "l {a 1}").refuses(1, &["expected a sequence"]);
}

#[test]
fn keys_that_look_like_positions_stay_keys() {
    let source = "a {-1 x, + y, \"[-1]\" z, \"[+]\" w}";
    for (key, found) in [("-1", "x\n"), ("+", "y\n"), ("\"[-1]\"", "z\n"), ("\"[+]\"", "w\n")] {
        assert_eq!(pipe(&format!("get - a.{key}"), source).quiet(), found);
    }
    assert_eq!(pipe("set - a.+ 2", "a {+ 1}").quiet(), "a {+ 2}");
}

#[test]
fn edits_are_made_in_the_order_of_the_command_line() {
    let edit = |line: &str| pipe(&format!("edit - {line}"), "l (a b)\nn 1\n").quiet();
    assert_eq!(edit("--rm l[-1] --set l[+] c --set n -1"), "l (a c)\nn -1\n");
    assert_eq!(edit("--set l[+] c --rm l[-1] --rm n"), "l (a b)\n");
    assert_eq!(
        edit("--set-string n --rm --rm l --set-string m -- --set k 2"),
        "n --rm\nm --\nk 2\n"
    );
}

#[test]
fn edits_are_made_all_or_not_at_all() {
    let sandbox = Sandbox::with(&[("a.styx", "a 1\n"), ("s.styx", "a? @u8, b @u8, c @u8")]);
    sandbox.run("edit a.styx -i --set b 2 --rm x").refuses(1, &["no key `x`", "edit 2 of 2"]);
    sandbox.run("edit a.styx -i --rm a --set b (").refuses(2, &["--set-string"]);
    sandbox.run("edit a.styx -i --set b 2 --schema s.styx").refuses(1, &["`c`"]);
    sandbox.run("edit a.styx --set b -i").refuses(2, &["--set <PATH> <VALUE>"]);
    sandbox.run("edit a.styx -i").refuses(2, &["--rm"]);
    // Text that a script forgot to quote must not become more edits.
    sandbox.run("set a.styx a one two three -i").refuses(2, &["two"]);
    assert_eq!(sandbox.read("a.styx"), "a 1\n");
    sandbox.run("edit a.styx -i --set b 2 --rm a --set c 3 --schema s.styx").quiet();
    assert_eq!(sandbox.read("a.styx"), "b 2\nc 3\n");
}

#[test]
fn get_prints_json_as_the_json_command_does() {
    let schema = "v @string, db {port @u16, tags @default((x y) (@string))}";
    let sandbox = Sandbox::with(&[("a.styx", "v 1.10, db.port 0x50"), ("s.styx", schema)]);
    let get = |line: &str| sandbox.run(&format!("get a.styx --json --compact {line}"));
    assert_eq!(get("v").quiet(), "\"1.10\"\n");
    assert_eq!(get("v --infer").quiet(), "1.10\n");
    assert_eq!(get("db --schema s.styx").quiet(), "{\"port\":80,\"tags\":[\"x\",\"y\"]}\n");
    assert_eq!(get("db.tags[-1] --schema s.styx").quiet(), "\"y\"\n");
    assert_eq!(get(".").quiet(), sandbox.run("json a.styx --compact").quiet());
    get("db.prot --schema s.styx").refuses(1, &["a.styx:1:", "did you mean `port`?"]);
    get("db.tags[-3] --schema s.styx").refuses(1, &["no `[-3]`", "length is 2"]);
    get("db --infer").says(0, &["a.styx:1:17", "printed as text"]);
    pipe("get - a --json", "a.b {@ 1, \"@\" 2}").refuses(1, &["at `a.b`", "one key"]);
    sandbox.run("get a.styx v --infer").refuses(2, &["--json"]);

    sandbox.write("a.styx", "@ (1 2)");
    sandbox.write("s.styx", "schema {@ (@u8)}");
    for line in ["[-1] --infer", "@[1] --schema s.styx", ".[1] --schema s.styx"] {
        assert_eq!(get(line).quiet(), "2\n");
    }
}

#[test]
fn a_default_stands_only_for_what_is_missing() {
    let get = |line: &str| pipe(&format!("get - {line}"), "a 1, l (x), off, e \"\"");
    for path in ["b", "b.c[0]", "l[1]", "l[-2]", "off.x"] {
        assert_eq!(get(&format!("{path} --default -1")).quiet(), "-1\n");
        assert_eq!(get(&format!("{path} --json --default []")).quiet(), "[]\n");
    }
    for (path, found) in [("a", "1\n"), ("off", "@\n"), ("e", "\n")] {
        assert_eq!(get(&format!("{path} --default d")).quiet(), found);
    }
    for path in ["a.b", "a[0]", "l.x", "[0]"] {
        get(&format!("{path} --default d")).refuses(1, &["path-not-found"]);
    }
    get("b[ --default d").refuses(2, &["invalid-path"]);
    get("a --json --default word").refuses(2, &["must be JSON"]);
    get("b --json --typed --default 1").refuses(1, &["no schema"]);
    pipe("get - b --default d", "a = 1").refuses(1, &["unexpected-equals"]);
    pipe("get absent.styx b --default d", "").refuses(2, &["cannot read"]);
}

#[test]
fn literal_text_stays_text_in_every_format() {
    let moments = "2024-01-01 2024-01-01T07:32:00Z 2024-01-01t07:32:00-08:00 07:32:00 07:32:00.5";
    for text in moments.split(' ').chain(["0xFF", "0o7", "0b1", "-inf", "99999999999999999999999"])
    {
        let edited = pipe(&format!("set - a --string -- {text}"), "a x\n").quiet();
        assert_eq!(pipe("toml - --infer", &edited).quiet(), format!("a = \"{text}\"\n"));
    }
    for text in ["22:22", "00:11:22:33:44:55", "2024-01-01-backup"] {
        assert_eq!(pipe(&format!("set - a --string {text}"), "a x").quiet(), format!("a {text}"));
    }
}
