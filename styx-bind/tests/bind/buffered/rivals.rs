//! A reading that is made for one variant must not decide for another.

use std::{collections::BTreeMap, fmt, net::IpAddr, time::Duration};

use serde::{Deserialize, Deserializer, de::Visitor};
use serde_json::{Value, json};

use super::*;

types! { struct Label { text: String } }

/// A type whose visitor says `$words`, and has only the method `$method`.
macro_rules! takes_only {
    ($name:ident, $words:literal, $method:ident, $type:ty) => {
        #[derive(Clone, Debug, PartialEq)]
        struct $name($type);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Only;
                impl Visitor<'_> for Only {
                    type Value = $name;
                    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                        f.write_str($words)
                    }
                    fn $method<E>(self, value: $type) -> Result<$name, E> {
                        Ok($name(value))
                    }
                }
                deserializer.deserialize_any(Only)
            }
        }
    };
}

#[test]
fn a_list_that_loose_makes_does_not_keep_a_later_variant_from_its_value() {
    let (loose, label) = (Options::new().loose(true), Label { text: "a".into() });
    assert_eq!(value_with::<Either<Vec<u8>, Label>>(loose, "{text a}"), Second(label.clone()));
    assert_eq!(
        value_with::<Either<Vec<u8>, Either<Label, Value>>>(loose, "{text a}"),
        Second(First(label))
    );
    assert_eq!(
        value_with::<Either<Vec<u8>, Either<Duration, String>>>(loose, "1s"),
        Second(First(Duration::from_secs(1)))
    );
}

#[test]
fn portable_makes_a_list_only_when_no_variant_fits_without() {
    let (loose, portable) = (Options::new().loose(true), Options::portable());
    type Names = Either<Vec<String>, String>;
    assert_eq!(value_with::<Names>(loose, "a"), First(vec!["a".into()]));
    assert_eq!(value_with::<Names>(portable, "a"), Second("a".into()));
    assert_eq!(value_with::<Either<bool, Vec<String>>>(portable, "a"), Second(vec!["a".into()]));
    let both: Flattened<V<(Names, Vec<u8>)>> = bind_with(portable, "v (a 1)").unwrap();
    assert_eq!(both.inner.v, (Second("a".into()), vec![1]));
}

#[test]
fn a_struct_in_words_of_its_own_takes_no_sequence() {
    types! { #[serde(expecting = "a range")] struct Range { from: String, to: String } }
    refuse::<Flattened<V<Range>>>("v (a b)", Code::TypeMismatch, "(a b)");
    refuse_value::<Either<Range, Vec<String>>>("(a b)", Code::UnsupportedType);
}

#[test]
fn a_visitor_gets_the_number_that_it_takes_whatever_it_says() {
    takes_only!(Byte, "u8", visit_u64, u64);
    takes_only!(Float, "f64", visit_u64, u64);
    takes_only!(Switch, "a boolean", visit_u64, u64);
    takes_only!(Offset, "an offset", visit_i64, i64);
    assert_eq!(value::<Either<Byte, String>>("300"), First(Byte(300)));
    assert_eq!(value::<Either<Float, String>>("300"), First(Float(300)));
    assert_eq!(value::<Either<Switch, String>>("300"), First(Switch(300)));
    assert_eq!(value::<Either<Offset, u8>>("2"), First(Offset(2)));
    assert_eq!(value::<Offset>("2"), Offset(2));
}

#[test]
fn keys_that_were_numbers_for_a_map_are_names_for_a_struct() {
    types! { struct Slots { #[serde(rename = "0")] first: String, #[serde(rename = "1")] second: String } }
    let slots = Slots { first: "b".into(), second: "a".into() };
    assert_eq!(value::<Either<BTreeMap<u8, bool>, Slots>>("{1 a, 0 b}"), Second(slots));
}

#[test]
fn equal_values_are_not_taken_for_each_other() {
    type Item = Either<IpAddr, Either<i32, f32>>;
    let expected = [Second(Second(1.5)), Second(First(-3)), Second(First(-3))];
    assert_eq!(bind::<Flattened<V<Vec<Item>>>>("v (1.5 -3 -3)").inner.v, expected);
    type Lists = Either<Vec<Either<u8, f64>>, Value>;
    assert_eq!(value::<Lists>("(1.10 1.10)"), First(vec![Second(1.1), Second(1.1)]));
    assert_eq!(value::<Lists>("(1.10 1.10 x)"), Second(json!(["1.10", "1.10", "x"])));
}

#[test]
fn a_large_map_before_a_catch_all_binds() {
    let entries: String = (0..20_000).map(|index| format!("k{index} {index}\n")).collect();
    let read = value::<Either<BTreeMap<String, u32>, Value>>(&format!("{{{entries}}}"));
    assert!(matches!(read, First(map) if map.len() == 20_000 && map["k777"] == 777));
}
