//! Plain values go to a serde type straight from the tape. Lenient binding never takes that shortcut,
//! and for a valid document it changes nothing else.

use std::{collections::BTreeMap, fmt::Debug, time::Duration};

use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use styx_bind::{Options, Spanned};

use crate::schema;

const TYPES: &[&str] = &[
    "@string",
    "@u16",
    "@f64",
    "@bool",
    "@duration",
    "@any",
    "@optional(@int)",
    "@default(7 @u8)",
    "@one-of(@string (x y))",
    "@union(@u8 @string)",
    "(@string)",
    "@tuple(@u8 @u8)",
    "@map(@string)",
    "@map(@u8 @any)",
    "@enum{x, y @u8}",
    "{b @default(1 @u8), a? @string}",
    "{a @deprecated(old @any), @ @any}",
    "{f @flatten({a @string}), b? @u8}",
    "@with({maxItems 3} ({a @u8}))",
];
const VALUES: &[&str] = &[
    "x",
    "1",
    "300",
    "1.5",
    "true",
    "2s",
    "@",
    "\"a\\nb\"",
    "a=1",
    "()",
    "(1)",
    "(1 2)",
    "(1 2 3)",
    "({a 1} {a 2})",
    "{}",
    "{a 1}",
    "{a x, b 2}",
    "{\"a\" 1}",
    "{1 2, 0x3 4}",
    "@x",
    "{y 1}",
    "{@t 1, @ 2}",
];

#[derive(Deserialize, Debug)]
#[expect(dead_code)]
struct Record {
    a: Option<Spanned<String>>,
    b: Option<u8>,
}

#[derive(Deserialize, Debug)]
#[serde(deny_unknown_fields)]
#[expect(dead_code)]
struct Narrow {
    a: u8,
}

#[derive(Deserialize, Debug)]
#[serde(rename_all = "lowercase")]
#[expect(dead_code)]
enum Choice {
    X,
    Y(u8),
}

fn compare<T: DeserializeOwned + Debug>() {
    #[derive(Deserialize, Debug)]
    #[expect(dead_code)]
    struct Holder<T> {
        v: T,
    }
    let mut bound = 0;
    for ty in TYPES {
        let (field, root) =
            (schema(&format!("v {ty}, w? @u8")), schema(&format!("schema {{@ {ty}}}")));
        let lenient = |schema: &styx_bind::schema::Schema| {
            schema.clone().options(Options::new().lenient(true))
        };
        for value in VALUES {
            let source = format!("w 1, v {value}");
            if !field.check_str(&source).has_errors() {
                let [quick, whole] =
                    [&field, &lenient(&field)].map(|it| it.deserialize_str::<Holder<T>>(&source));
                // Under `@any`, the type decides which keys are known, and there leniency counts.
                if !ty.contains("@any") || quick.is_ok() {
                    assert_eq!(format!("{quick:?}"), format!("{whole:?}"), "{ty} {value}");
                }
                bound += usize::from(quick.is_ok());
            }
            let source =
                if value.starts_with('{') { value.to_string() } else { format!("@ {value}") };
            if !root.check_str(&source).has_errors() && !ty.contains("@any") {
                let [quick, whole] = [&root, &lenient(&root)]
                    .map(|it| format!("{:?}", it.deserialize_str::<T>(&source)));
                assert_eq!(quick, whole, "the root {ty} {value}");
            }
        }
    }
    assert!(bound > 0);
}

#[test]
fn the_shortcut_changes_no_value_and_no_error() {
    compare::<String>();
    compare::<u8>();
    compare::<f32>();
    compare::<bool>();
    compare::<Duration>();
    compare::<Option<i64>>();
    compare::<Value>();
    compare::<Vec<Spanned<String>>>();
    compare::<Vec<Narrow>>();
    compare::<(u8,)>();
    compare::<(u8, u8)>();
    compare::<BTreeMap<Spanned<String>, Option<String>>>();
    compare::<BTreeMap<u8, Value>>();
    compare::<Record>();
    compare::<Narrow>();
    compare::<Choice>();
}
