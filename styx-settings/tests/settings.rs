//! The settings file, as a tool uses it.

use std::{
    fs,
    path::{Path, absolute},
};

use styx_bind::{Options, schema::Loader};
use styx_lint::{Lint, MAX_WARNINGS};
use styx_settings::{FILE_NAME, FileSettings, SCHEMA, Settings};
use styx_tree::{Formatter, ParseOptions, Recovered, Syntax, recover};

fn for_file(source: &str, file: &str) -> FileSettings {
    let settings = Settings::parse(source, &Path::new("app").join(FILE_NAME)).unwrap();
    settings.for_file(&Path::new("app").join(file))
}

#[test]
fn the_schema_is_strictly_valid_and_documents_every_key() {
    assert!(Loader::new().strict(true).load_str(SCHEMA, None).unwrap().warnings().is_empty());
    let document = styx_tree::parse(SCHEMA).unwrap();
    assert_eq!(Formatter::new().format(&document), SCHEMA);
    for entry in document.root() {
        let inner = entry.value().as_object().filter(|it| it.form() != styx_tree::Form::Tag);
        for entry in inner.into_iter().flatten().chain([entry]) {
            assert!(entry.comments_above().any(|it| it.is_doc()), "{}", entry.key().text());
        }
    }
}

#[test]
fn the_schema_lists_every_lint_with_its_reason() {
    let document = styx_tree::parse(SCHEMA).unwrap();
    let lints = document.root().get("lints?").unwrap().as_object().unwrap();
    let listed = Vec::from_iter(lints.iter().map(|entry| {
        let lines = Vec::from_iter(entry.comments_above().map(|it| it.text().trim().to_owned()));
        (entry.key().text().into_owned(), lines.join(" "))
    }));
    let mut all = Vec::from_iter(Lint::ALL.iter().map(|it| (it.name().into(), it.reason().into())));
    all.sort();
    assert_eq!(listed, all);
}

#[test]
fn every_option_of_the_schema_has_its_effect() {
    let effect = |it: FileSettings| (it.options(), it.loader(), it.formatter(Formatter::new()));
    let (options, loader, formatter) = (Options::new(), Loader::new, Formatter::new());
    assert_eq!(effect(FileSettings::default()), (options, loader(), formatter));
    assert_eq!(effect(for_file("binding {}, format {}", "a")), (options, loader(), formatter));
    let cases = [
        ("binding.lenient true", (options.lenient(true), loader(), formatter)),
        ("binding.loose true", (options.loose(true), loader(), formatter)),
        ("binding.naming true", (options.naming(true), loader(), formatter)),
        ("binding.strict true", (options, loader().strict(true), formatter)),
        ("format.indent 2", (options, loader(), formatter.indent(2))),
        ("format.width 80", (options, loader(), formatter.width(80))),
        ("format.compact true", (options, loader(), formatter.compact(true))),
        ("format.editorconfig false", (options, loader(), formatter)),
    ];
    let document = styx_tree::parse(SCHEMA).unwrap();
    let keys = ["binding", "format"].into_iter().flat_map(|section| {
        let object = document.root().get(format!("{section}?")).unwrap().as_object().unwrap();
        object.iter().map(move |it| format!("{section}.{}", it.key().text().trim_end_matches('?')))
    });
    assert!(keys.eq(cases.iter().map(|it| it.0.split(' ').next().unwrap())));
    for (source, expected) in cases {
        assert_eq!(effect(for_file(source, "a")), expected, "{source}");
    }
    assert_eq!(for_file("format.indent tab", "a").formatter(formatter), formatter.tabs(true));
    let published = ParseOptions::new().syntax(Syntax::Published);
    assert_eq!(
        effect(for_file("syntax published", "a")),
        (options.parse_options(published), loader().parse_options(published), formatter),
    );
    assert_eq!(for_file("syntax published, binding.loose true", FILE_NAME).options(), options);
}

#[test]
fn a_fault_has_its_place() {
    for (source, name, place) in [
        ("exlude (a)", "unknown-key", "exlude"),
        ("lints.key-colons deny", "unknown-key", "key-colons"),
        ("lints.key-colon forbid", "constraint", "forbid"),
        ("format.indent 300", "no-match", "300"),
        ("exclude (a \"b{\")", "invalid-glob", "\"b{\""),
        ("exclude (\"[a\")", "invalid-glob", "\"[a\""),
        ("exclude (../a)", "invalid-glob", "../a"),
        ("schemas ({files (\"\"), schema s})", "invalid-glob", "\"\""),
        ("exclude (a", "unclosed-delimiter", "("),
    ] {
        let error = &Settings::parse(source, Path::new("s.styx")).unwrap_err()[0];
        let found = (error.name(), &source[error.span().unwrap()], error.file());
        assert_eq!(found, (name, place, Some("s.styx")), "{error}");
    }
    // A key with no value must not pass for one that is set.
    for source in ["binding.loose", "lints.key-colon", "format.editorconfig"] {
        assert!(Settings::parse(source, Path::new("s.styx")).is_err(), "{source}");
    }
}

#[test]
fn the_nearest_file_is_found() {
    let files = ["a", "a/b"].map(|folder| absolute(folder).unwrap().join(FILE_NAME));
    let find = |document| Settings::find(Path::new(document), |it| files.iter().any(|f| f == it));
    assert_eq!(find("a/b/c/x.styx").as_ref(), Some(&files[1]));
    assert_eq!(find("./a/b/../x.styx").as_ref(), Some(&files[0]));
    assert_eq!(find("x.styx"), None);
}

#[test]
fn exclusion_works_as_in_git() {
    let source = "exclude (vendor/ !vendor/a.styx *.gen.styx !my.gen.styx ./top.styx \"#*\")";
    for file in ["vendor/a.styx", "x/vendor/y/a.styx", "x/a.gen.styx", "top.styx", "#a.styx"] {
        assert!(for_file(source, file).is_excluded(), "{file}");
    }
    for file in ["a.styx", "vendor", "my.gen.styx", "x/top.styx", "../a.gen.styx", "vendor/../a"] {
        assert!(!for_file(source, file).is_excluded(), "{file}");
    }
}

#[test]
fn the_first_rule_gives_the_schema() {
    let source = "schemas (
        {files (peers !peers/old.styx), schema ./net.styx, type Peer}
        {files (*.styx), schema any.styx}
    )";
    let peer = for_file(source, "peers/eu/a.styx");
    assert_eq!((peer.schema(), peer.schema_type()), (Some("app/net.styx".as_ref()), Some("Peer")));
    let old = for_file(source, "peers/old.styx");
    assert_eq!((old.schema(), old.schema_type()), (Some("app/any.styx".as_ref()), None));
    let deep = "schemas ({files (\"a/**/*.{dev,prod}.styx\" b/*.styx), schema s})";
    let has_schema = |file| for_file(deep, file).schema().is_some();
    assert_eq!(
        ["a/x/y/z.dev.styx", "a/z.test.styx", "b/z.styx", "b/x/z.styx"].map(has_schema),
        [true, false, true, false]
    );
    for file in ["net.styx", "any.styx", FILE_NAME, "a.txt", "../a.styx"] {
        assert_eq!(for_file(source, file).schema(), None, "{file}");
    }
}

#[cfg(unix)]
#[test]
fn globs_match_through_a_link_to_the_folder() {
    let top = tempfile::tempdir().unwrap();
    fs::create_dir(top.path().join("real")).unwrap();
    std::os::unix::fs::symlink("real", top.path().join("link")).unwrap();
    let settings = Settings::parse("exclude (a.styx)", &top.path().join("link/s.styx")).unwrap();
    assert!(settings.for_file(&top.path().join("real/a.styx")).is_excluded());
}

#[test]
fn every_lint_can_be_allowed_or_denied() {
    for lint in Lint::ALL {
        let at = |level| for_file(&format!("lints.{} {level}", lint.name()), "a");
        let example = recover(lint.example());
        assert!(at("allow").lint(&example).is_empty() && at("allow").fix(&example).is_none());
        assert_eq!(at("warn").lint(&example), styx_lint::check(&example));
        assert!(!at("deny").lint(&example)[0].is_warning());
    }
}

#[test]
fn allowing_one_lint_leaves_the_fixes_of_the_others_as_they_are() {
    let settings = for_file("lints.unknown-lint allow", "a");
    let text = |fixed: Option<Recovered>| fixed.map(|it| it.source().to_owned());
    for example in Lint::ALL.iter().map(Lint::example).chain(["a = 1", "a {\n  b 1\n"]) {
        for source in [example.into(), example.replace('\n', "\r\n"), format!("\u{feff}{example}")]
        {
            let old = recover(&source);
            assert_eq!(text(settings.fix(&old)), text(styx_lint::fix(&old)), "{source:?}");
        }
    }
}

#[test]
fn a_flood_of_warnings_hides_no_lint_of_a_higher_level() {
    let flood = String::from_iter((0..=MAX_WARNINGS).map(|n| format!("k{n}: 1\n")));
    let document = recover(&format!("{flood}name 'web'"));
    let found = for_file("lints.key-colon allow", "a").lint(&document);
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.name())), ["foreign-quotes"]);
    let found = for_file("lints.foreign-quotes deny", "a").lint(&document);
    let errors = found.iter().filter(|it| !it.is_warning());
    assert_eq!(Vec::from_iter(errors.map(|it| &document.source()[it.span().unwrap()])), ["'web'"]);
}

#[test]
fn editorconfig_counts_only_on_request() {
    let top = tempfile::tempdir().unwrap();
    let sections = "root = true\n[*.styx]\nindent_style = space\nindent_size = 3\n\
        [tab.styx]\nindent_style = tab\n[huge.styx]\nindent_size = 999\n";
    fs::write(top.path().join(".editorconfig"), sections).unwrap();
    let fallback = Formatter::new().indent(7).tabs(true);
    let formatter = |source, file| {
        let settings = Settings::parse(source, &top.path().join(FILE_NAME)).unwrap();
        settings.for_file(&top.path().join(file)).formatter(fallback)
    };
    let on = "format.editorconfig true";
    assert_eq!(formatter("", "a.styx"), fallback);
    assert_eq!(formatter(on, "a.txt"), fallback);
    assert_eq!(formatter(on, "a.styx"), Formatter::new().indent(3));
    assert_eq!(formatter(on, "tab.styx"), fallback.indent(3));
    assert_eq!(formatter(on, "huge.styx"), fallback.tabs(false));
    let both = "format {editorconfig true, indent 2}";
    assert_eq!(formatter(both, "tab.styx"), Formatter::new().indent(2));
}
