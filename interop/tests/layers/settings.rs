//! Variables and flags.

use std::collections::BTreeMap;

use serde::Deserialize;
use styx_bind::{Code, Options, Spanned, layers::Layers};

use crate::{assert_binds, refusal, stack};

#[derive(Deserialize, Debug, PartialEq, Default)]
#[serde(default, rename_all = "kebab-case")]
struct Config {
    version: String,
    max_size: u32,
    #[serde(rename = "apiKey")]
    secret: Option<String>,
    debug: bool,
    level: Option<Level>,
    hosts: Vec<String>,
    labels: BTreeMap<String, String>,
    peers: BTreeMap<String, Peer>,
    either: Option<Either>,
}

#[derive(Deserialize, Debug, PartialEq)]
enum Level {
    Info,
    VeryLoud,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Peer {
    host: String,
    port: Option<u16>,
}

#[derive(Deserialize, Debug, PartialEq)]
#[serde(untagged)]
enum Either {
    One(String),
    Many(Vec<String>),
    Login { user: String, password: String },
}

#[derive(Deserialize, Debug, PartialEq)]
struct Flattened {
    #[serde(flatten)]
    config: Config,
}

#[styx_bind::direct]
#[derive(Deserialize, Debug, PartialEq)]
struct Marked {
    #[serde(flatten)]
    config: Config,
}

#[test]
fn a_variable_finds_its_key_and_the_type_reads_its_text() {
    for (layers, merged) in [
        (
            &["APP_VERSION=1.10;APP_MAX_SIZE=80;APP_API_KEY=007"][..],
            "version 1.10, max-size 80, apiKey 007",
        ),
        (&["max-size 1, apiKey a", "APP_MAX_SIZE=2;APP_API_KEY=b"], "max-size 2, apiKey b"),
        (&["max-size 1", "APP_max_size=2"], "max-size 2"),
        (&["APP_MAX_SIZE=2", "max-size 1"], "max-size 1"),
        (
            &["APP_LABELS__X-Team=a;APP_LABELS__PATH=b;APP_LABELS__path=c"],
            "labels {X-Team a, PATH b, path c}",
        ),
        (&["labels.team a", "APP_LABELS__Team=b"], "labels {team a, Team b}"),
        (&["peers.my-db {host a}", "APP_PEERS__MY_DB__PORT=1"], "peers.my-db {host a, port 1}"),
        (&["APP_PEERS__a__PORT=2;APP_PEERS={a {host h, port 1}}"], "peers.a {host h, port 2}"),
        (&["hosts (a b)", "APP_HOSTS=(c \"d e\")"], "hosts (c \"d e\")"),
        (&["APP_API_KEY=a,b (c"], "apiKey \"a,b (c\""),
        (&["APP_API_KEY=(a b);APP_VERSION={x}"], "apiKey \"(a b)\", version \"{x}\""),
        (&["APP_API_KEY=@me;APP_VERSION=@"], "apiKey \"@me\", version \"@\""),
        (&["APP_API_KEY=\"q\" // r\n;APP_VERSION="], "apiKey \"\\\"q\\\" // r\\n\", version \"\""),
        (&["apiKey a", "APP_API_KEY=@"], ""),
        (&["apiKey a=b", "apiKey c=d"], "apiKey c=d"),
        (&["APP_DEBUG=1"], "debug true"),
        (&["level.Info", "APP_LEVEL=very-loud"], "level.VeryLoud"),
        (&["APP_LEVEL=@Info"], "level.Info"),
        (&["APP_EITHER=(a b)"], "either (a b)"),
        (
            &["APP_EITHER__USER=@a;APP_EITHER__PASSWORD=(b)"],
            "either {user \"@a\", password \"(b)\"}",
        ),
    ] {
        assert_binds::<Config>(layers, merged);
        assert_binds::<Marked>(layers, merged);
        assert_binds::<Flattened>(layers, merged);
    }
}

#[test]
fn an_alias_merges_with_its_field_and_a_near_name_does_not() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Aliased {
        #[serde(alias = "database")]
        db: Peer,
        #[serde(alias = "store")]
        cache: Option<Peer>,
        name: Option<String>,
    }
    let layers = ["database {host a, port 1}, store {host c, port 2}", "db.host b, cache.host d"];
    assert_binds::<Aliased>(&layers, "db {host b, port 1}, cache {host d, port 2}");
    assert_binds::<BTreeMap<i8, u8>>(&["80 1, -1 2", "0x50 3, 1 4"], "80 3, -1 2, 1 4");
    let merged = "db {host b, port 1}, name n";
    assert_binds::<Aliased>(&["name n, database {host a, port 1}", "db.host b"], merged);
    assert_binds::<Aliased>(&["name n, database {host a, port 1}", "APP_DB__HOST=b"], merged);
    assert_binds::<Aliased>(
        &["db {host a, port 2}, name n", "database.host b", "db.port 1"],
        merged,
    );
    assert_binds::<Config>(&["labels.10-1 a", "APP_LABELS__101=b"], "labels {10-1 a, 101 b}");
    assert_binds::<Config>(&["labels {a-b 1, ab 2}", "APP_LABELS__A_B=3"], "labels {a-b 3, ab 2}");
}

#[test]
fn a_field_wins_over_a_flattened_map() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Open {
        max_size: Option<u8>,
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }
    assert_binds::<Open>(&["APP_MAX_SIZE=1;APP_Other=2"], "max_size 1, Other 2");
}

#[test]
fn a_mistake_stays_an_error() {
    for (layers, code, source) in [
        (&["APP_HOSTS=a,b"][..], Code::TypeMismatch, "the variable APP_HOSTS"),
        (&["APP_HOSTS=(a, b)"], Code::TypeMismatch, "the variable APP_HOSTS"),
        (&["APP_HOSTS=(a (b))"], Code::TypeMismatch, "the variable APP_HOSTS"),
        (&["hosts (a)", "APP_HOSTS__0=b"], Code::TypeMismatch, "the variable APP_HOSTS__0"),
        (&["APP_LABELS=a"], Code::TypeMismatch, "the variable APP_LABELS"),
        (&["APP_MAX_SIZE="], Code::InvalidScalar, "the variable APP_MAX_SIZE"),
        (&["APP_MAX_SIZ=1"], Code::UnknownKey, "the variable APP_MAX_SIZ"),
        (&["APP_MAX_SIZE=1;APP_=1"], Code::UnknownKey, "the variable APP_"),
        (
            &["APP_LEVEL__INFO=@;APP_LEVEL__VERY_LOUD=@"],
            Code::InvalidEnum,
            "the variable APP_LEVEL__VERY_LOUD",
        ),
        (&["max_size 1", "APP_DEBUG=true"], Code::UnknownKey, "0.styx"),
        (&["verison 1", "version 2"], Code::UnknownKey, "0.styx"),
        (&["max-size x", "debug true"], Code::InvalidScalar, "0.styx"),
    ] {
        for error in
            [refusal::<Config>(layers), refusal::<Marked>(layers), refusal::<Flattened>(layers)]
        {
            assert_eq!((error.code(), error.file()), (code, Some(source)), "{layers:?}: {error}");
        }
    }
    let deep = format!("APP_{}=1", "A__".repeat(100_000));
    assert_eq!(refusal::<Config>(&[&deep]).code(), Code::TooDeep);
}

#[test]
fn lenient_binding_warns_of_a_misspelt_variable() {
    let bound =
        stack(&["APP_DEBGU=1"]).options(Options::new().lenient(true)).bind::<Config>().unwrap();
    assert_eq!(bound.warnings()[0].file(), Some("the variable APP_DEBGU"));
}

#[cfg(unix)]
#[test]
fn only_a_variable_with_the_prefix_must_be_unicode() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let bind =
        |name| Layers::new().env_from("APP", [(name, OsStr::from_bytes(b"\xff"))]).bind::<Config>();
    assert!(bind("APPLE").is_ok());
    assert_eq!(bind("APP_VERSION").unwrap_err().code(), Code::InvalidEncoding);
}

#[test]
fn each_value_has_its_origin() {
    #[derive(Deserialize)]
    struct Placed {
        a: Spanned<u8>,
        #[serde(rename = "max-size")]
        _size: u8,
        #[serde(rename = "list")]
        _list: Vec<u8>,
    }
    let bound =
        stack(&["a 1\nlist (1\n 2)", "\n\na 2", "APP_MAX_SIZE=1"]).bind::<Placed>().unwrap();
    let origin = |path| bound.origin(path).map(|it| it.to_string());
    assert_eq!(origin("list[1]").unwrap(), "0.styx, line 3, column 2");
    assert_eq!(origin("max-size").unwrap(), "the variable APP_MAX_SIZE");
    assert_eq!((origin("A"), origin("b")), (None, None));
    assert_eq!(
        bound.origin_of_span(bound.value().a.span()).unwrap().to_string(),
        "1.styx, line 3, column 3"
    );
}

#[test]
fn a_schema_types_the_layers_and_gives_every_error() {
    let json = r#"{"properties": {"max-size": {"type": "integer"}, "pass": {"type": "string"}}}"#;
    for schema in ["max-size @u8, pass @string, log? @enum{stderr, file @string}", json] {
        let bound = stack(&["APP_MAX_SIZE=2", "pass a, max-size 3", "APP_MAX_SIZE=1;APP_PASS=(x)"])
            .bind_schema(&schema.parse().unwrap())
            .unwrap();
        assert_eq!(
            serde_json::to_value(bound.value()).unwrap(),
            serde_json::json!({"max-size": 1, "pass": "(x)"})
        );
    }
    let schema = "port @u8, debug @bool, log @enum{stderr, file @string}".parse().unwrap();
    let errors = stack(&["log.file a, port x", "log.stderr", "APP_DEBUG=2"])
        .bind_schema(&schema)
        .unwrap_err();
    assert_eq!(
        Vec::from_iter(errors.iter().filter_map(|it| it.file())),
        ["0.styx", "the variable APP_DEBUG"]
    );
    let bound = stack(&["version 1", "APP_DEBUG=on"])
        .bind_through::<Config>(&"version @string, debug @bool".parse().unwrap());
    assert!(bound.unwrap().value().debug);
}
