//! Untagged enums inside and beside each other, whose refusals look alike.

use std::{collections::BTreeMap, time::Duration};

use serde_json::{Value, json};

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
use Three::{Last, One, Two};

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

#[test]
fn a_flattened_enum_that_passes_over_a_variant_does_not_bring_down_its_struct() {
    type Labels = BTreeMap<String, String>;
    let First(known) = value::<Either<Beside<u8, Either<A<String>, Labels>>, Value>>("{x 1}")
    else {
        panic!()
    };
    assert_eq!((known.x, known.rest), (1, Second(Labels::new())));

    // Here the variant that wins has no use for any added key.
    let First(known) =
        value::<Either<Beside<bool, Either<Ab<u8, u8>, A<u8>>>, Value>>("{x true, a 8}")
    else {
        panic!()
    };
    assert_eq!((known.x, known.rest), (true, Second(A { a: 8 })));
    // With no enum between, the missing field is the struct's own.
    assert_eq!(value::<Either<Ab<u8, u8>, Value>>("{a 1}"), Second(json!({"a": "1"})));
}

#[test]
fn a_leftover_key_brings_down_only_the_innermost_variant() {
    type Known = Beside<bool, Either<A<u8>, Ab<u8, f64>>>;
    let error = bind_with::<V<Either<Known, Value>>>(Options::new(), "v {x false, a 1, b 2}");
    assert_eq!(error.unwrap_err().message(), "unknown key `b`");
}

#[test]
fn the_refusals_of_a_later_item_are_not_those_of_an_earlier_one() {
    type Items = Vec<Three<(u8, u8), Even, Value>>;
    assert_eq!(flattened::<Items>("((0x10 1) (a 2))"), [One((16, 1)), Last(json!(["a", "2"]))]);
    type Pairs = (Either<(u8, f64), Value>, Either<(u8, u8), String>);
    // A tuple's elements cannot be put in another order to find that out.
    refuse::<Flattened<V<Pairs>>>("v ((1 1e3) 2)", Code::UnsupportedType, "1");
}

#[test]
fn a_reading_that_a_variant_under_a_tag_leaves_behind_is_taken_back_or_refused() {
    type Stale = Tagged<Either<Ab<Either<u8, Value>, u8>, A<Value>>>;
    match bind_with::<V<Stale>>(Options::new(), "v {a 1, t Only}") {
        Ok(bound) => assert_eq!(bound.v, Tagged::Only(Second(A { a: "1".into() }))),
        Err(error) => assert_eq!(error.code(), Code::UnsupportedType),
    }
}

#[test]
fn one_or_many_of_an_enum_with_a_struct_takes_a_list() {
    type Item = Either<String, Ab<String, String>>;
    type Items = Three<Item, Vec<Item>, Ab<bool, String>>;
    let (pair, text) = (Second(Ab { a: "1".into(), b: "2".into() }), |it: &str| First(it.into()));
    for options in [Options::new(), Options::portable()] {
        let read = |source| value_with::<Items>(options, source);
        assert_eq!(read("({a \"1\", b \"2\"})"), Two(vec![pair.clone()]));
        assert_eq!(read("({a \"1\", b \"2\"} x)"), Two(vec![pair.clone(), text("x")]));
        assert_eq!(read("(x y z)"), Two(vec![text("x"), text("y"), text("z")]));
        // Serde does fill the struct from these two.
        refuse_with::<V<Items>>(options, "v (x y)", Code::UnsupportedType, "(x y)");
    }
}

#[test]
fn a_struct_that_fits_a_list_is_not_hidden_by_one_that_is_too_long_for_it() {
    type Lists = Three<Ab<bool, u8>, A<bool>, Vec<u8>>;
    let options = Options::new().loose(true).infer(true);
    let result = bind_with::<Flattened<Ab<Lists, Either<bool, u8>>>>(options, "a (1), b 8");
    assert_eq!(result.unwrap_err().code(), Code::UnsupportedType);
}

#[test]
fn a_variant_that_fails_after_taking_a_value_leaves_it_to_the_next() {
    types! { #[serde(deny_unknown_fields)] struct Closed { a: String, c: String } }
    type Known = Either<Beside<Option<u8>, Ab<String, u8>>, Closed>;
    let read = value_with::<Either<Known, Value>>(Options::new().infer(true), "{a 300, c 2}");
    assert_eq!(read, First(Second(Closed { a: "300".into(), c: "2".into() })));
}

#[test]
fn a_tuple_that_is_too_long_for_a_lone_value_does_not_pass_on_its_reading() {
    type Lone = Either<(u8, u8), Vec<f32>>;
    assert!(bind_with::<V<Lone>>(Options::new().loose(true), "v 0x10").is_err());
}

#[test]
fn a_variant_that_gives_way_does_not_take_the_next_one_s_reading_with_it() {
    type Hex = Three<A<f64>, Ab<u8, String>, Value>;
    refuse::<V<Hex>>("v {b x, a 0x10}", Code::UnknownKey, "b");
}
