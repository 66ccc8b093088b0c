//! Files in other formats, which are not rewritten as if they were Styx.

use crate::sandbox::{Sandbox, pipe};

const YAML: &str = "server:\n  port: 80\n";

#[test]
fn an_extension_is_enough_and_force_overrides_it() {
    for name in ["a.yaml", "a.YML", "a.toml", "a.json", "a.ini"] {
        let sandbox = Sandbox::with(&[(name, "a   1;\n")]);
        for line in
            ["fmt FILE -i", "fmt FILE", "set FILE a 2 -i", "rm FILE a -i", "check FILE --fix"]
        {
            sandbox.run(&line.replace("FILE", name)).refuses(1, &["styx import", "--force"]);
            assert_eq!(sandbox.read(name), "a   1;\n");
        }
        for line in ["check FILE --fix", "fmt FILE -i", "set FILE b 2 -i", "rm FILE a -i"] {
            sandbox.run(&format!("{} --force", line.replace("FILE", name))).says(0, &[]);
        }
        assert_eq!(sandbox.read(name), "b 2\n");
    }
}

#[test]
fn content_is_enough() {
    let cases = [
        (YAML, "YAML"),
        ("run: |\n  make\n", "YAML"),
        ("@schema s.styx\nname web\nserver:\n  port: 80\n", "YAML"),
        ("# Hosts.\n---\n- a\n- b\n", "YAML"),
        ("[db]\nport = 1\nl = [\n  1,\n]\n", "TOML"),
        ("; Settings.\n[db]\nhost=a b\n", "INI"),
        ("{\"a\": 1}", "JSON"),
        ("[1,2]", "JSON"),
    ];
    for (content, format) in cases {
        pipe("fmt -", content).refuses(1, &["foreign-format", format]);
    }
}

#[test]
fn styx_with_a_slip_is_not_foreign() {
    for content in
        ["{}", "port: 80", "a: 1\nb: 2\nc 3", "a: <<END\nb: 1\nc: 1\nd: 1\nEND", "a b=1\nc d=2"]
    {
        pipe("fmt -", content).says(0, &[]);
    }
}

#[test]
fn fix_translates_foreign_content_whole_or_not_at_all() {
    let hard = "name: a\nbase: &base\n  port: 80\n";
    let sandbox = Sandbox::with(&[("easy.styx", YAML), ("hard.styx", hard)]);
    sandbox.run("check . --fix").refuses(1, &["styx import --from yaml", "1 fixed"]);
    assert_eq!(sandbox.read("easy.styx"), "server {\n  port 80\n}\n");
    assert_eq!(sandbox.read("hard.styx"), hard);
    sandbox.write("json.styx", "{\"a\": null}");
    sandbox.run("check json.styx --fix").refuses(1, &["styx import --from json"]);
    assert_eq!(sandbox.read("json.styx"), "{\"a\": null}");
}

#[test]
fn format_is_another_name_for_fmt() {
    assert_eq!(pipe("format -", "a   1").quiet(), "a 1\n");
}
