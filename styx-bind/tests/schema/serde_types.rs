use std::{collections::BTreeMap, net::IpAddr, time::Duration};

use serde::Deserialize;
use serde_json::{Value, json};
use styx_bind::{Code, Field, Options, Spanned};

use crate::{faults, schema};

const OWNER: &str =
    "person @flatten({name @string, age @default(30 @u8{max 150})}), wait @default(1m @duration)";

#[derive(Deserialize, Debug, PartialEq)]
struct Person {
    name: String,
    age: u8,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Nested {
    person: Person,
    wait: Duration,
}

#[test]
fn a_flattened_field_takes_the_shape_of_the_type() {
    #[derive(Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        person: Person,
        #[serde(flatten)]
        others: BTreeMap<String, Duration>,
    }
    let (schema, person) = (schema(OWNER), Person { name: "007".into(), age: 30 });
    let nested: Nested = schema.deserialize_str("name 007").unwrap().into_value();
    assert_eq!((&nested.person, nested.wait.as_secs()), (&person, 60));
    let flattened: Flattened = schema.deserialize_str("name 007").unwrap().into_value();
    assert_eq!((&flattened.person, flattened.others["wait"].as_secs()), (&person, 60));
    assert_eq!(schema.deserialize_str::<Person>("name 007").unwrap().into_value(), person);
    let untyped: Value = schema.deserialize_str("name 007").unwrap().into_value();
    assert_eq!(untyped, json!({"person": {"name": "007", "age": 30}, "wait": "1m"}));
}

#[test]
fn the_schema_speaks_first() {
    let source = "name a, age 200, wiat 1s";
    let errors = schema(OWNER).deserialize_str::<Nested>(source).unwrap_err();
    assert_eq!(faults(&errors, source), "constraint `200`, unknown-key `wiat`");
    let lenient = schema(OWNER).options(Options::new().lenient(true));
    assert_eq!(lenient.deserialize_str::<Nested>("name a, x").unwrap().warnings().len(), 1);
}

#[test]
fn what_the_type_refuses_has_its_place() {
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Host {
        ip: IpAddr,
        ports: (u8, u8),
    }
    let schema = schema("f @flatten({ip @default(nowhere @string)}), ports? (@int), other? @any");
    for (source, expected) in [
        ("ports (1 2), ip 1.2.3", "invalid-value `1.2.3`"),
        ("ip ::1, ports (1 300)", "out-of-range `300`"),
        ("ip ::1, ports (1 2 3)", "wrong-length `(1 2 3)`"),
        ("ip ::1", "missing-field `ip ::1`"),
        ("ip ::1, ports (1 2), other", "unknown-key `other`"),
    ] {
        assert_eq!(faults(&schema.deserialize_str::<Host>(source).unwrap_err(), source), expected);
    }
    let errors = schema.deserialize_str::<Host>("ports (1 2)").unwrap_err();
    assert_eq!(
        (errors[0].code(), errors[0].file(), errors[0].span()),
        (Code::InvalidValue, Some("<schema>"), Some(24..31))
    );
}

#[test]
fn enums_of_every_representation() {
    #[derive(Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Level {
        Low,
        High(u8),
    }
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind")]
    enum Tagged {
        N { v: u16, codes: BTreeMap<u16, f32> },
        S { v: String },
    }
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Untagged {
        Port(u16),
        Name(String),
    }
    let schema = schema(
        "schema {@ @tuple(
            (@enum{Low, High @u8})
            @one-of(@string (Low))
            (@union({kind N, v @u16, codes @map(@u16 @f32)} {kind S, f @flatten({v @string})}))
            (@union(@u16{max 99} @string))
            @map(@enum{Low} @bool)
        )}",
    );
    type All = (Vec<Level>, Level, Vec<Tagged>, Vec<Untagged>, BTreeMap<Level, bool>);
    let source = "@ ((@Low {High 1}) Low ({v 007, kind N, codes.404 0.1} {kind S, v 007}) (80 100) {Low true})";
    let expected = (
        vec![Level::Low, Level::High(1)],
        Level::Low,
        vec![Tagged::N { v: 7, codes: [(404, 0.1)].into() }, Tagged::S { v: "007".into() }],
        vec![Untagged::Port(80), Untagged::Name("100".into())],
        [(Level::Low, true)].into(),
    );
    assert_eq!(schema.deserialize_str::<All>(source).unwrap().into_value(), expected);
}

#[test]
fn text_is_borrowed_from_the_document_and_the_schema() {
    let schema = schema("a @string, b @default(two @string), @ @u8");
    let document = styx_tree::parse("a one, c 0x3").unwrap();
    let texts: BTreeMap<String, &str> = schema.deserialize(&document).unwrap().into_value();
    assert_eq!(texts.into_values().collect::<Vec<_>>(), ["one", "two", "0x3"]);
}

#[test]
fn under_any_the_type_decides() {
    let schema = schema("person @any, wait @any");
    assert_eq!(
        schema
            .deserialize_str::<Nested>("person {name 1, age 2}, wait 3s")
            .unwrap()
            .value()
            .person
            .age,
        2
    );
    let source = "person {name 1, age 2, x}, wait 3s";
    assert_eq!(
        faults(&schema.deserialize_str::<Nested>(source).unwrap_err(), source),
        "unknown-key `x`"
    );
}

#[test]
fn spans_three_states_and_helpers() {
    #[derive(Deserialize)]
    struct Wide {
        #[serde(with = "styx_bind::int128")]
        id: u128,
        #[serde(with = "styx_bind::bytes")]
        key: Vec<u8>,
    }
    #[derive(Deserialize)]
    struct Flat {
        #[serde(flatten)]
        wide: Wide,
        hosts: Spanned<BTreeMap<Spanned<String>, Spanned<u8>>>,
        filled: Spanned<u8>,
        absent: Field<u8>,
        unit: Field<u8>,
    }
    let schema = schema(
        "id @u128, key @bytes, hosts @map(@u8), filled @default(1 @u8), absent? @u8, unit? @u8",
    );
    let source = "hosts {a 1}, id 0x1_0000_0000_0000_0000, key 0x4869, unit";
    let flat: Flat = schema.deserialize_str(source).unwrap().into_value();
    let (key, value) = flat.hosts.first_key_value().unwrap();
    assert_eq!(
        [flat.hosts.span(), key.span(), value.span(), flat.filled.span()],
        [6..11, 7..8, 9..10, 0..0]
    );
    assert_eq!((flat.wide.id, &flat.wide.key[..]), (1 << 64, &b"Hi"[..]));
    assert_eq!((flat.absent, flat.unit), (Field::Absent, Field::Unit));
}
