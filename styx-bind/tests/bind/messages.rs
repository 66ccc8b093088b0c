//! What users read.

use std::{collections::BTreeMap, fmt::Write, net::IpAddr, time::Duration};

use styx_bind::Code::*;

use crate::*;

types! {
    #[serde(rename_all = "lowercase")]
    enum Status { Ok, Err { message: String } }
    #[serde(untagged)]
    enum Source { Path { path: String }, Git { git: String, depth: u8 } }
    struct Tls { cert: String, key: String }
    struct Server {
        port: Option<u16>,
        ports: Option<Vec<u16>>,
        größe: Option<u8>,
        name: Option<String>,
        address: Option<IpAddr>,
        timeout: Option<Duration>,
        size: Option<(u8, u8)>,
        status: Option<Status>,
        source: Option<Source>,
        tls: Option<Tls>,
        pages: Option<BTreeMap<u16, String>>,
        #[serde(default)] debug: bool,
    }
    struct Flat { #[serde(flatten)] server: Server }
}

const FAULTS: &[&str] = &[
    "port: 80",
    "prot 80",
    "# comment",
    "[server]",
    "port 70000",
    "port (80)",
    "ports [80, 443]",
    "ports 80",
    "größe fünf",
    "name @x",
    "name.first a",
    "address 1.2.3",
    "timeout 30",
    "size (1 2 3)",
    "status ok",
    "status {ok, err}",
    "status.okk",
    "status.ok 1",
    "source {git u, depth deep}",
    "source {gti u, depth 1}",
    "tls {cert a}",
    "tls on",
    "pages {404 a, 0x194 b}",
    "pages {lost a}",
    "debug",
];

#[test]
fn one_line_each() {
    let mut lines = String::new();
    for source in FAULTS {
        let error = bind_with::<Server>(Options::new(), source).unwrap_err();
        writeln!(lines, "{source}\n    {error:?}").unwrap();
    }
    insta::assert_snapshot!(lines);
}

#[test]
fn a_buffer_changes_neither_code_nor_place() {
    for source in FAULTS {
        let place = |error: Error| (error.code(), error.span(), error.path().to_string());
        let direct = bind_with::<Server>(Options::new(), source).err().map(place);
        assert_eq!(bind_with::<Flat>(Options::new(), source).err().map(place), direct, "{source}");
    }
}

#[test]
fn reports() {
    let report = |source| {
        bind_with::<Server>(Options::new(), source)
            .unwrap_err()
            .with_file("app.styx")
            .report()
            .to_string()
    };
    let sources = [
        "größe fünf",
        "pages {\n  404 a\n  0x194 b\n}",
        "name a\ntls {\n  cert a\n}",
        "source {git u, depth deep}",
    ];
    insta::assert_snapshot!(sources.map(report).join("\n"));
}

#[test]
fn columns_count_characters_and_spans_count_bytes() {
    let error = refuse::<Server>("größe fünf", InvalidScalar, "fünf");
    assert_eq!((error.location().unwrap().column(), error.span()), (7, Some(8..13)));
}

#[test]
fn habits_from_other_formats_get_the_styx_spelling() {
    assert!(
        refuse::<Server>("port: 80", UnknownKey, "port:").help().unwrap().contains("`port 80`")
    );
    assert!(
        refuse::<Server>("ports [80, 443]", TypeMismatch, "[80").help().unwrap().contains("`( )`")
    );
}
