//! Untagged enums inside and beside each other, whose refusals look alike.

use std::{collections::BTreeMap, time::Duration};

use serde_json::Value;

use super::*;

types! {
    #[serde(untagged)] enum Three<A, B, C> { One(A), Two(B), Last(C) }
    #[serde(try_from = "u8")] struct Even(u8);
    enum Mode { Off, Rate(u8) }
    struct A<T> { a: T }
    struct Ab<T, U> { a: T, b: U }
    struct Beside<T, U> { x: T, #[serde(flatten)] rest: U }
    #[serde(tag = "t")] enum Tagged<T> { Only(T) }
    #[serde(tag = "t", content = "c")] enum Adjacent { Text(String) }
}
use Three::{Last, Two};

impl TryFrom<u8> for Even {
    type Error = &'static str;
    fn try_from(value: u8) -> Result<Self, Self::Error> {
        value.is_multiple_of(2).then_some(Even(value)).ok_or("odd")
    }
}

#[test]
fn a_reading_stays_with_the_inner_variant_that_has_won() {
    type Shapes = Three<Ab<u8, f64>, BTreeMap<String, Duration>, A<i32>>;
    assert_eq!(value::<Either<Shapes, Value>>("{a 1}"), First(Last(A { a: 1 })));
    type Lists = Either<(Either<Duration, f32>, u8), Either<Vec<u8>, Value>>;
    assert_eq!(value::<Lists>("(2)"), Second(First(vec![2])));
}

#[test]
fn equal_values_are_told_apart() {
    type Flags = Vec<Either<Either<Mode, bool>, Value>>;
    let flags = flattened::<Flags>("(false false x)");
    assert_eq!(flags, [First(Second(false)), First(Second(false)), Second("x".into())]);

    type Numbers = Beside<Either<u8, String>, A<Three<Even, String, u8>>>;
    let Second::<bool, Numbers>(numbers) = value("{a 1, x 1}") else { panic!() };
    assert_eq!((numbers.x, numbers.rest.a), (First(1), Two("1".into())));
}

#[test]
fn an_enum_under_a_tag_does_not_pass_on_its_readings() {
    type Float = Tagged<Either<Ab<u8, u8>, A<f64>>>;
    assert!(bind_with::<V<Float>>(Options::new(), "v {t Only, a 0x10}").is_err());
}

#[test]
fn the_unit_that_was_true_for_one_variant_is_none_for_the_next() {
    type Flag = Either<Ab<bool, u8>, A<Option<bool>>>;
    assert_eq!(value_with::<Flag>(Options::new().loose(true), "{a @}"), Second(A { a: None }));
}

#[test]
fn a_struct_is_not_excused_by_the_refusal_of_another() {
    // The second list is too long for the struct, and the first is not.
    type Lists = Vec<Either<Ab<Value, Value>, Vec<f64>>>;
    let error = bind_with::<Flattened<V<Lists>>>(Options::new(), "v ((1 2) (1 2 3))").unwrap_err();
    assert_eq!(error.code(), Code::UnsupportedType);
    // One struct's name starts with the other's.
    type Lone = Three<Ab<u8, u8>, A<u8>, (u8, u8)>;
    assert!(bind_with::<V<Lone>>(Options::new().loose(true), "v 1").is_err());
}

#[test]
fn a_plain_name_is_no_variant_beside_an_adjacent_tag() {
    type Modes = Either<BTreeMap<String, Mode>, Adjacent>;
    assert!(bind_with::<V<Modes>>(Options::new(), "v {a Off}").is_err());
    type Flat = Beside<u8, Either<BTreeMap<String, Mode>, A<u8>>>;
    assert!(bind_with::<V<Flat>>(Options::new(), "v {x 1, z Off}").is_err());
}

#[test]
fn unit_is_never_text() {
    types!(
        #[serde(tag = "t", content = "c")]
        enum Number {
            Float(f32),
        }
    );
    type Lone = Either<Vec<Three<String, Duration, f64>>, Three<bool, Number, Value>>;
    assert_eq!(value_with::<Lone>(Options::new().loose(true), "@"), Second(Three::One(true)));
}

#[test]
fn a_key_keeps_the_spelling_that_a_failed_variant_found() {
    types! {
        #[serde(deny_unknown_fields)] struct Closed { max_size: u8 }
        struct Open { max_size: Option<u8>, name: String }
    }
    let options = Options::new().lenient(true).naming(true);
    let open = value_with::<Either<Closed, Open>>(options, "{max-size 1, name n}");
    assert_eq!(open, Second(Open { max_size: Some(1), name: "n".into() }));
}

#[test]
fn a_tag_inside_a_buffer_can_be_respelt() {
    types!(
        #[serde(tag = "kind", rename_all = "snake_case")]
        enum Step {
            RunCommand,
        }
    );
    let read =
        value_with::<Tagged<A<Step>>>(Options::new().naming(true), "{t Only, a {kind RunCommand}}");
    assert_eq!(read, Tagged::Only(A { a: Step::RunCommand }));
}
