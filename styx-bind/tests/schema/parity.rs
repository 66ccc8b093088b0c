//! A schema and the serde type that says the same give the same value, or the same fault.

use std::collections::BTreeMap;

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use styx_bind::{Code, Options, schema::Schema};

use crate::schema;

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Record {
    a: Option<u8>,
    b: Option<String>,
    c_d: Option<Vec<bool>>,
    e: Option<Choice>,
    f: Option<BTreeMap<i8, (u8, f32)>>,
    g: Option<Box<Record>>,
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Choice {
    A,
    B(Option<u8>),
    E { a: u8 },
    G(bool),
}

const TYPES: &str = "Choice @enum{a, b @optional(@u8), e {a @u8}, g @bool}
    Record {a? @u8, b? @string, c_d? (@bool), e? @Choice, f? @map(@i8 @tuple(@u8 @f32)), g? @Record}";

fn entries(value: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let keys = [
        "a", "b", "c_d", "cD", "e", "f", "g", "A", "1", "01", "@", "\"@\"", "@schema", "g.a", "e.a",
    ];
    let entry = (select(keys.to_vec()), value).prop_map(|(key, value)| format!("{key} {value}"));
    prop::collection::vec(entry, 0..3).prop_map(|entries| entries.join(", "))
}

fn documents() -> impl Strategy<Value = String> {
    let leaves = [
        "1", "0", "300", "\"1\"", "true", "yes", "a", "g", "@", "@a", "@b", "(1 2)", "()", "{}",
        "{a 1}",
    ];
    let value = select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            entries(inner.clone()).prop_map(|entries| format!("{{{entries}}}")),
            prop::collection::vec(inner, 0..3)
                .prop_map(|elements| format!("({})", elements.join(" "))),
        ]
    });
    entries(prop_oneof![8 => value, 1 => Just("a=1".to_owned()), 1 => Just(String::new())])
}

fn compare<T: DeserializeOwned + PartialEq + std::fmt::Debug>(
    schema: &Schema,
    options: Options,
    source: &str,
) {
    let through = schema.clone().options(options).deserialize_str::<T>(source);
    match (options.from_str::<T>(source), through) {
        (Ok(direct), Ok(through)) => assert_eq!(direct, through.into_value()),
        // `"@"` beside `@` in an enum is two faults, and each side may name either.
        (Err(direct), Err(found))
            if (direct.code(), found[0].code()) == (Code::DuplicateKey, Code::InvalidEnum) => {}
        (Err(direct), Err(found)) => {
            let is_same = |error: &&styx_bind::Diagnostic| {
                (error.code(), error.span(), error.path())
                    == (direct.code(), direct.span(), direct.path())
            };
            assert!(found.errors().any(|error| is_same(&error)), "{source}\n{direct:?}\n{found:?}");
        }
        (direct, through) => panic!("{source}\n{direct:?}\n{through:?}"),
    }
}

#[test]
fn schemas_and_serde_types_agree() {
    let root = |ty: &str| schema(&format!("schema {{@ {ty}\n{TYPES}}}"));
    let roots =
        ["@Record", "@Choice", "(@Record)", "@optional(@u8)", "@bool", "@map(@string)", "@unit"]
            .map(root);
    let config = Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    };
    proptest!(config, |(source in documents(), flags in any::<[bool; 3]>())| {
        let options = Options::new().lenient(flags[0]).loose(flags[1]).naming(flags[2]);
        compare::<Record>(&roots[0], options, &source);
        compare::<Choice>(&roots[1], options, &source);
        compare::<Vec<Record>>(&roots[2], options, &source);
        compare::<Option<u8>>(&roots[3], options, &source);
        compare::<bool>(&roots[4], options, &source);
        compare::<BTreeMap<String, String>>(&roots[5], options, &source);
        compare::<()>(&roots[6], options, &source);
    });
}
