use std::fs;

use styx_bind::{
    Code, ParseOptions,
    schema::{Declaration, Loader, Schema},
};
use tempfile::TempDir;

use crate::outcome;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn imports_are_relative_and_may_meet_again() {
    let folder = folder(&[
        (
            "app.styx",
            "@import {net ./lib/net.styx, base lib/base.styx}\ntls @net.Tls, n? @base.Port",
        ),
        (
            "lib/net.styx",
            "imports {base base.styx}\nmeta.id net\nschema {Tls {port @base.Port}, Other {}}",
        ),
        ("lib/base.styx", "Port @u16"),
    ]);
    let path = folder.path().join("app.styx");
    let schema = Schema::from_path(&path).unwrap();
    assert_eq!(outcome(&schema, "tls.port 1"), r#"{"tls":{"port":1}}"#);
    let found = schema.check_str("tls.port x");
    assert!(found[0].related().next().unwrap().1.file().unwrap().ends_with("base.styx"));

    assert_eq!(
        outcome(&Loader::new().root("net.Tls").load(&path).unwrap(), "port 1"),
        r#"{"port":1}"#
    );
    let from_text = Loader::new()
        .load_str("@import {net lib/net.styx}, a @Tls, b @net.Tsl", Some(&path))
        .unwrap();
    let helps: Vec<_> =
        from_text.warnings().iter().map(|warning| warning.help().unwrap()).collect();
    assert_eq!(helps, ["did you mean `@net.Tls`?", "did you mean `@net.Tls`?"]);
}

#[test]
fn faults_name_their_file() {
    for (other, code, file) in [
        ("@import {a a.styx}", Code::SchemaCycle, "b.styx"),
        ("@import {c absent.styx}", Code::Io, "b.styx"),
        ("@import {c .}", Code::Io, "b.styx"),
        ("T (", Code::UnclosedDelimiter, "b.styx"),
        ("T @default(x @u8)", Code::InvalidSchema, "b.styx"),
    ] {
        let folder = folder(&[("a.styx", "@import {b b.styx}"), ("b.styx", other)]);
        let errors = Schema::from_path(folder.path().join("a.styx")).unwrap_err();
        assert_eq!((errors.len(), errors[0].code()), (1, code), "{other}");
        assert!(errors[0].file().unwrap().ends_with(file));
    }
}

#[test]
fn a_remote_import_is_said_aloud() {
    let source = "@import {net crate:net@1}, tls @net.Tls";
    let schema: Schema = source.parse().unwrap();
    assert_eq!(crate::faults(schema.warnings(), source), "?schema-not-applied `crate:net@1`");
    assert!(Loader::new().strict(true).load_str(source, None).is_err());
}

#[test]
fn files_are_read_like_documents() {
    let folder = folder(&[]);
    let path = folder.path().join("wide.styx");
    fs::write(&path, styx_tree::Encoding::Utf16Le.encode("a @u8\r\n")).unwrap();
    assert_eq!(outcome(&Schema::from_path(&path).unwrap(), "a 1"), r#"{"a":1}"#);
    let errors =
        Loader::new().parse_options(ParseOptions::new().max_size(4)).load(&path).unwrap_err();
    assert_eq!(errors[0].code(), Code::InputTooLarge);
}

#[test]
fn declarations() {
    let find = |source: &str| Declaration::find(&styx_tree::parse(source).unwrap());
    assert_eq!(find("@schema ../a.styx"), Some(Declaration::Path("../a.styx".into())));
    assert_eq!(find("@schema C:/a.styx"), Some(Declaration::Path("C:/a.styx".into())));
    for source in ["a 1", "@schema", r#""@schema" a.styx"#, "a {@schema b}"] {
        assert_eq!(find(source), None, "{source}");
    }
    for source in
        ["@schema {id @string}", "@schema {}", "@schema @map(@u8)", "@schema {schema {@ @any}}"]
    {
        assert_eq!(find(source), Some(Declaration::Inline), "{source}");
    }
    for source in [
        "@schema {id crate:a@1, cli a}",
        "@schema {source crate:a@1}",
        "@schema https://example.com/a",
    ] {
        let Some(Declaration::Reference(warning)) = find(source) else { panic!("{source}") };
        assert!(warning.is_warning() && warning.span() == Some(8..source.len()));
    }
}

#[test]
fn declared_schemas() {
    let folder = folder(&[("schemas/port.styx", "Port @u16\nport @Port")]);
    let path = folder.path().join("app.styx");
    let load =
        |source: &str| Loader::new().load_declared(&styx_tree::parse(source).unwrap(), &path);
    for source in [
        "@schema schemas/port.styx\nport 1",
        "port 1\n@schema {@import {p schemas/port.styx}, port @p.Port}",
        "@schema {schema {@ @object{port @u16}}}\nport 1",
        "@schema @map(@u16)\nport 1",
    ] {
        assert_eq!(outcome(&load(source).unwrap().unwrap(), source), r#"{"port":1}"#);
    }
    assert!(load("@schema {id crate:a@1}").unwrap().is_none());
    let errors = load("@schema absent.styx").unwrap_err();
    assert_eq!((errors[0].code(), errors[0].span()), (Code::Io, Some(8..19)));
    assert_eq!(
        load("@schema {a @u8{max x}}").unwrap_err()[0].path().to_string(),
        "@schema.a.u8.max"
    );
}
