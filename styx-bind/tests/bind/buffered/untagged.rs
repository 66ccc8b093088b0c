use std::{net::IpAddr, time::Duration};

use serde_json::{Value, json};
use styx_bind::Code::*;

use crate::*;

types! {
    #[serde(untagged)] enum Listen { Port(u16), Name(String) }
    #[serde(untagged)] enum Either<A, B> { Left(A), Right(B) }
    struct Flat<T> { #[serde(flatten)] inner: T }
}
use Either::{Left, Right};

#[test]
fn the_earliest_variant_that_fits_wins() {
    let names = [
        Listen::Port(80),
        Listen::Port(80),
        Listen::Name("http".into()),
        Listen::Name("70000".into()),
        Listen::Port(1),
    ];
    assert_eq!(value::<Vec<Listen>>("(80 \"80\" http 70000 1)"), names);
    assert_eq!(value::<Either<String, u16>>("80"), Left("80".into()));
    assert_eq!(
        value::<Vec<Either<u8, Either<f64, bool>>>>("(1 1.5 300 true)"),
        [Left(1), Right(Left(1.5)), Right(Left(300.0)), Right(Right(true))]
    );
    assert_eq!(bind::<Listen>("@ 80"), Listen::Port(80));
}

#[test]
fn a_variant_that_fails_leaves_no_trace() {
    types! { #[serde(untagged)] enum Pick { A { x: u16, y: u16 }, B { x: String, z: String }, Other(Value) } }
    let picks = [
        Pick::B { x: "1".into(), z: "a".into() },
        Pick::A { x: 1, y: 2 },
        Pick::Other(json!({"x": "1"})),
        Pick::Other(json!({"x": "1", "y": "b"})),
    ];
    assert_eq!(value::<Vec<Pick>>("({x 1, z a} {x 1, y 2} {x 1} {x 1, y b})"), picks);
    assert_eq!(
        value::<Either<Vec<u8>, Vec<String>>>("(1 2 x)"),
        Right(vec!["1".into(), "2".into(), "x".into()])
    );
    assert_eq!(value::<Either<Vec<u8>, Value>>("(1 x)"), Right(json!(["1", "x"])));
}

#[test]
fn an_untagged_enum_inside_a_variant_does_not_count_against_it() {
    types! { struct Host { id: u8, listen: Listen } }
    let host = Host { id: 1, listen: Listen::Name("http".into()) };
    assert_eq!(value::<Either<Host, Value>>("{id 1, listen http}"), Left(host.clone()));
    assert_eq!(
        value::<Either<Host, std::collections::BTreeMap<String, String>>>("{id 1, listen http}"),
        Left(host)
    );
}

#[test]
fn records_of_one_shape_may_pick_different_variants() {
    types! { struct A { n: u8, ip: IpAddr } struct B { n: String, ip: String } }
    let picks = value::<Vec<Either<A, B>>>("({n 1, ip x} {n 1, ip ::1} {n 1, ip y})");
    assert!(matches!(picks[..], [Right(_), Left(_), Right(_)]), "{picks:?}");
}

#[test]
fn flattened_variants_are_told_apart_by_value() {
    types! { #[serde(untagged)] enum Size { Small { value: u8 }, Large { value: u16 } } }
    assert_eq!(bind::<Flat<Size>>("value 10").inner, Size::Small { value: 10 });
    assert_eq!(bind::<Flat<Size>>("value 1000").inner, Size::Large { value: 1000 });
    let error = refuse::<Flat<Size>>("value 70000", NoMatch, "70000").to_string();
    assert!(error.contains("(u8)") && error.contains("(u16)"), "{error}");
}

#[test]
fn a_misspelt_key_is_named() {
    types! { #[serde(untagged)] enum Source<B> { Path { path: String }, Git { git: String, branch: B } } }
    let error = refuse::<V<Source<Option<String>>>>("v {git u, brnch m}", UnknownKey, "brnch");
    assert_eq!(error.help(), Some("did you mean `branch`?"));
    let error = refuse::<V<Source<String>>>("v {git u, brnch m}", NoMatch, "{git u, brnch m}");
    assert!(error.to_string().contains("`brnch`"), "{error}");
}

#[test]
fn a_variant_that_leaves_a_key_over_does_not_fit() {
    types! { struct Two { v: String, w: String } }
    assert_eq!(
        value::<Either<V<u8>, Two>>("{v 1, w 2}"),
        Right(Two { v: "1".into(), w: "2".into() })
    );
    // No reading makes the first variant fail, so the key is reported rather than dropped.
    refuse::<V<Either<V<String>, Two>>>("v {v 1, w 2}", UnknownKey, "w");
}

#[test]
fn a_duration_is_not_taken_for_two_numbers() {
    assert_eq!(value::<Either<Vec<u64>, Duration>>("30s"), Right(Duration::from_secs(30)));
    assert_eq!(value::<Either<u64, Duration>>("30s"), Right(Duration::from_secs(30)));
}

#[test]
fn a_struct_is_not_filled_from_a_sequence() {
    assert_eq!(value::<Either<Vec<String>, V<String>>>("(a)"), Left(vec!["a".into()]));
    refuse_value::<Either<V<String>, Vec<String>>>("(a)", UnsupportedType);
}

#[test]
fn a_plain_name_is_not_a_unit_variant() {
    types! { enum Level { Info } }
    assert_eq!(
        value::<Vec<Either<Level, String>>>("(@Info Info x)"),
        [Left(Level::Info), Right("Info".into()), Right("x".into())]
    );
}

#[test]
fn an_unsupported_variant_is_not_skipped() {
    refuse_value::<Either<u128, String>>("1", UnsupportedType);
}

#[test]
fn a_recursive_list_does_not_take_a_duration() {
    types! { #[serde(untagged)] enum Tree { List(Vec<Tree>), Count(u32), Wait(Duration) } }
    assert_eq!(
        value::<Tree>("(1.5s 2)"),
        Tree::List(vec![Tree::Wait(Duration::from_millis(1500)), Tree::Count(2)])
    );
    refuse_value::<Either<Vec<u64>, Either<std::collections::BTreeMap<String, u64>, Duration>>>(
        "1s",
        UnsupportedType,
    );
}

#[test]
fn a_number_read_for_one_variant_does_not_leak_into_the_next() {
    assert_eq!(value::<Either<(f32, u8), (f64, String)>>("(0.1 a)"), Right((0.1, "a".into())));
    type Lists = Either<Vec<u32>, Either<Vec<f64>, Vec<String>>>;
    let lists = [
        Left(vec![16, 2]),
        Right(Left(vec![16.0, 1.5])),
        Right(Right(vec!["0x10".into(), "1.5".into()])),
    ];
    assert_eq!(value::<Vec<Lists>>("((0x10 2) (16 1.5) (0x10 1.5))"), lists);
    assert_eq!(value::<Either<f64, f32>>("1e39"), Left(1e39));
    refuse_value::<Either<f32, f64>>("1e39", UnsupportedType);
}
