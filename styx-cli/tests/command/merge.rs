//! `styx merge`.

use crate::sandbox::Sandbox;

#[test]
fn a_schema_tells_enums_from_objects_and_blames_the_right_file() {
    let sandbox = Sandbox::with(&[
        ("s.styx", "port @u8, log @enum{stderr, file {path @string, keep? @u8}}"),
        ("a.styx", "@schema s.styx\nport 1 // low\nlog.file {path a, keep 3}\n"),
        ("b.styx", "log.stderr\n"),
        ("c.styx", "log.file.path c\n"),
        ("d.styx", "\nport 300\n"),
    ]);
    let merged =
        |files: &str| styx_tree::parse(&sandbox.run(&format!("merge {files}")).quiet()).unwrap();
    assert_eq!(merged("a.styx b.styx").lookup("log").unwrap().as_object().unwrap().len(), 2);
    assert_eq!(
        merged("a.styx b.styx --typed").source(),
        "@schema s.styx\nport 1 // low\nlog.stderr\n"
    );
    assert_eq!(
        merged("a.styx b.styx c.styx --typed").lookup("log").unwrap(),
        merged("c.styx").lookup("log").unwrap()
    );
    sandbox.run("merge a.styx d.styx b.styx --typed").refuses(1, &["out-of-range", "d.styx:2:6"]);
    sandbox.run("merge b.styx c.styx --schema s.styx").refuses(1, &["`port`", "b.styx, c.styx"]);
    sandbox.write("e.styx", "port 1\nlog.file.path a // why\n");
    assert!(merged("e.styx b.styx --schema s.styx").source().contains("// why"));
    sandbox.write("f.yaml", "db:\n  port: 1\n");
    sandbox.run("merge a.styx f.yaml").refuses(1, &["YAML"]);
    sandbox.run("diff f.yaml f.yaml").refuses(2, &["YAML"]);
    sandbox.run("merge a.styx absent.styx").refuses(2, &["absent.styx"]);
}
