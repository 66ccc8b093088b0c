//! The fixes that the binder and schemas share.

use std::collections::BTreeMap;

use styx_bind::{Diagnostic, Fix, Options};

use crate::schema;

const SCHEMA: &str = r#"
    Edition @enum{"2021", "1.0", stable, wrap @Edition}
    Config {
        name? @string, "a b" @optional(@string), edition? @Edition, editions? (@Edition), tags? (@string)
        pair? @tuple(@u8 @u8), inner? @Config, all? (@Config), by? @map(@Edition)
    }
"#;

#[derive(serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(dead_code)]
enum Edition {
    #[serde(rename = "2021")]
    Year,
    #[serde(rename = "1.0")]
    Version,
    Stable,
    Wrap(Box<Edition>),
}

#[derive(serde::Deserialize)]
#[allow(dead_code)]
struct Config {
    name: Option<String>,
    #[serde(rename = "a b")]
    spaced: Option<String>,
    edition: Option<Edition>,
    editions: Option<Vec<Edition>>,
    tags: Option<Vec<String>>,
    pair: Option<(u8, u8)>,
    inner: Option<Box<Config>>,
    all: Option<Vec<Config>>,
    by: Option<BTreeMap<String, Edition>>,
}

fn by_type_and_by_schema(source: &str) -> [Vec<Diagnostic>; 2] {
    [Options::new().check::<Config>(source), schema(SCHEMA).check_str(source).to_vec()]
}

#[test]
fn every_fix_mends_its_fault_and_makes_no_other() {
    for (source, mended) in [
        ("nmae a", "name a"),
        ("\"nmae\" a", "name a"),
        ("a_b c", "\"a b\" c"),
        ("inner nmae=a", "inner name=a"),
        ("inner @nmae\"a\"", "inner @name\"a\""),
        ("iner.name a, iner.inner.name b", "inner.name a, inner.inner.name b"),
        ("inner.iner.name a\ninner.iner.tags ()", "inner.inner.name a\ninner.inner.tags ()"),
        ("edition.stabel", "edition.stable"),
        ("edition @stabel", "edition @stable"),
        ("edition {\"1.1\"}", "edition {\"1.0\"}"),
        ("edition 2021", "edition.2021"),
        ("edition   \"stable\" // why", "edition.stable // why"),
        ("edition 1.0", "edition.\"1.0\""),
        ("edition stabel", "edition.stable"),
        ("inner.edition 2021, inner.name a", "inner.edition.2021, inner.name a"),
        ("inner edition=2021 name=a", "inner edition={2021} name=a"),
        ("inner edition=stable name=a", "inner edition=@stable name=a"),
        ("editions (2021 @stable)", "editions ({2021} @stable)"),
        ("editions (stable)", "editions (@stable)"),
        ("edition @wrap\"stable\"", "edition @wrap{stable}"),
        ("by {@ stable}", "by {@ @stable}"),
        ("by {@x 2021}", "by {@x {2021}}"),
        ("tags a", "tags (a)"),
        ("tags \"a b\", name c", "tags (\"a b\"), name c"),
        ("inner tags=a", "inner tags=(a)"),
        ("inner @tags\"a\"", "inner @tags(\"a\")"),
        ("editions @stable", "editions (@stable)"),
        ("all {\n  name a\n}", "all ({\n  name a\n})"),
    ] {
        for found in by_type_and_by_schema(source) {
            let [error] = &found[..] else { panic!("{source}: {found:?}") };
            let [fix] = error.fixes() else { panic!("{source}: {error} has no fix") };
            assert!(!fix.is_certain());
            assert_eq!(Fix::apply(source, [fix]).0, mended);
        }
        assert_eq!(by_type_and_by_schema(mended), [[], []], "{mended}");
    }
}

#[test]
fn there_is_no_fix_that_would_be_a_guess_or_another_fault() {
    for source in [
        "colour red",
        "name a, nmae b",
        "name: a",
        "inner a_b=c",
        "edition nightly",
        "edition (stable)",
        "tags [a]",
        "tags <<END\na\nEND",
        "tags.a b",
        "pair 1",
    ] {
        for found in by_type_and_by_schema(source) {
            assert_eq!(found[0].fixes(), [], "{source}");
        }
    }
}

#[test]
fn a_variant_that_a_scalar_names_is_renamed() {
    let options = Options::new().loose(true);
    let source = "edition stabel";
    let by_schema = schema(SCHEMA).options(options).check_str(source).to_vec();
    for found in [options.check::<Config>(source), by_schema] {
        assert_eq!(Fix::apply(source, found[0].fixes()).0, "edition stable");
    }
}
