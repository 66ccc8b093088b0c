//! Buffered types against twins that do not buffer, on generated documents.

use std::{collections::BTreeMap, time::Duration};

use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::Value;

use crate::*;

types! {
    enum Mode { Off, Rate(f32), Range { low: i8, high: Option<String> } }
    struct Record {
        name: Option<String>,
        port: Option<u16>,
        wait: Option<Duration>,
        #[serde(default)] on: bool,
        mode: Option<Mode>,
        pair: Option<(String, f64)>,
        codes: Option<BTreeMap<i8, String>>,
        any: Option<Value>,
        #[serde(default)] children: Vec<Record>,
    }
    struct Flat { #[serde(flatten)] record: Record }
    #[serde(tag = "type")] enum Tagged { Record(Record) }
    #[serde(untagged)] enum Untagged { Number(u8), Record(Box<Record>) }

    #[serde(deny_unknown_fields)] struct A { x: u8, y: Option<bool> }
    #[serde(deny_unknown_fields)] struct B { x: String, y: f64 }
    #[serde(deny_unknown_fields)] struct C { x: i32, z: Leaf }
    #[serde(untagged)] enum Leaf { Small(u8), Flag(bool), Wait(Duration), Real(f64), Text(String) }
    #[serde(untagged)] enum Choice { List(Vec<u8>), Leaves(Vec<Leaf>), A(A), B(B), C(C), Other(Value) }
}

fn scalar() -> BoxedStrategy<String> {
    let texts = [
        "1",
        "01",
        "\"2\"",
        "0x10",
        "-3",
        "300",
        "1.10",
        "true",
        "30s",
        "x",
        "\"\\u0037\"",
        "a=b",
        "@",
    ];
    proptest::sample::select(texts.to_vec()).prop_map(String::from).boxed()
}

/// Mostly one of `fitting`, and now and then anything.
fn mostly(fitting: &[&'static str]) -> BoxedStrategy<String> {
    prop_oneof![30 => proptest::sample::select(fitting.to_vec()).prop_map(String::from), 1 => scalar()].boxed()
}

fn entries(fields: Vec<(&'static str, f64, BoxedStrategy<String>)>) -> BoxedStrategy<String> {
    let entry = |(key, chance, value): (&'static str, f64, BoxedStrategy<String>)| {
        proptest::option::weighted(chance, value.prop_map(move |value| format!("{key} {value}\n")))
    };
    let fields: Vec<_> = fields.into_iter().map(entry).collect();
    fields.prop_shuffle().prop_map(|entries| entries.into_iter().flatten().collect()).boxed()
}

fn record(depth: u32) -> BoxedStrategy<String> {
    let mut fields = vec![
        ("name", 0.5, scalar()),
        ("port", 0.5, mostly(&["80", "\"0x50\"", "@"])),
        ("wait", 0.5, mostly(&["30s", "r\"1.5h\""])),
        ("on", 0.5, mostly(&["true", "\"false\""])),
        (
            "mode",
            0.5,
            mostly(&["@Off", "@Rate\"0.1\"", "Rate=1", "@Range{low -1, high 2}", "{Range low=1}"]),
        ),
        ("pair", 0.5, mostly(&["(1 1)", "(true 1e3)"])),
        ("codes", 0.5, mostly(&["{1 1, -2 true}", "{}"])),
        ("any", 0.5, mostly(&["1", "(1 {a true})", "a=1"])),
        ("prot", 0.01, scalar()),
    ];
    if depth > 0 {
        let children = proptest::collection::vec(
            record(depth - 1).prop_map(|child| format!("{{{child}}}")),
            0..4,
        );
        fields.push((
            "children",
            0.7,
            children.prop_map(|children| format!("({})", children.concat())).boxed(),
        ));
    }
    entries(fields)
}

fn choice() -> BoxedStrategy<String> {
    let object = entries(vec![("x", 0.9, scalar()), ("y", 0.4, scalar()), ("z", 0.4, scalar())]);
    let list =
        proptest::collection::vec(scalar(), 0..4).prop_map(|list| format!("({})", list.join(" ")));
    prop_oneof![4 => object.prop_map(|entries| format!("{{{entries}}}")), 1 => list, 1 => scalar()]
        .boxed()
}

/// What trying each variant in turn, with no buffer, gives.
fn first_that_fits(value: styx_tree::Value) -> Choice {
    fn fit<T: DeserializeOwned>(value: styx_tree::Value) -> Option<T> {
        styx_bind::from_value(value).ok()
    }
    fn leaf(value: styx_tree::Value) -> Option<Leaf> {
        (fit(value).map(Leaf::Small).or(fit(value).map(Leaf::Flag)).or(fit(value).map(Leaf::Wait)))
            .or(fit(value).map(Leaf::Real))
            .or(fit(value).map(Leaf::Text))
    }
    let c = || {
        (value.as_object()?.len() == 2)
            .then_some(C { x: fit(value.get("x")?)?, z: leaf(value.get("z")?)? })
    };
    let leaves = || value.as_sequence()?.iter().map(leaf).collect::<Option<_>>();
    (fit(value).map(Choice::A).or(fit(value).map(Choice::B)).or(c().map(Choice::C)))
        .or(fit(value).map(Choice::List))
        .or(leaves().map(Choice::Leaves))
        .unwrap_or(Choice::Other(fit(value).unwrap()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_buffer_changes_no_value_and_hides_no_fault(source in record(2), switches in 0..16u8) {
        let on = |bit: u8| switches & bit != 0;
        let options = Options::new().lenient(on(1)).loose(on(2)).naming(on(4)).infer(on(8));
        let twin = bind_with::<Record>(options, &source).ok();
        prop_assert_eq!(&bind_with::<Flat>(options, &source).ok().map(|flat| flat.record), &twin);
        let tagged = bind_with::<Tagged>(options, &format!("{source}type Record")).ok();
        prop_assert_eq!(tagged, twin.clone().map(Tagged::Record));
        prop_assert_eq!(bind_with::<Untagged>(options, &source).ok(), twin.map(|record| Untagged::Record(record.into())));
    }

    #[test]
    fn untagged_is_the_first_variant_that_fits(choices in proptest::collection::vec(choice(), 1..6)) {
        types! { struct Flat { #[serde(flatten)] inner: V<Vec<Choice>> } }
        let source = format!("v ({})", choices.join("\n"));
        let document = styx_tree::parse(&source).unwrap();
        let expected: Vec<_> = document.get("v").unwrap().as_sequence().unwrap().iter().map(first_that_fits).collect();
        match bind_with::<V<Vec<Choice>>>(Options::new(), &source) {
            Ok(bound) => prop_assert_eq!(&bound.v, &expected),
            // The documented limit, where a struct would take `(1 @)` before the catch-all can.
            Err(error) if error.code() == Code::UnsupportedType => {
                let [_, styx_bind::Segment::Index(at)] = error.path().segments() else { panic!("{error}") };
                prop_assert!(matches!(expected[*at], Choice::Other(Value::Array(_))), "{error}");
                return Ok(());
            }
            Err(error) => prop_assert!(false, "{error}"),
        }
        prop_assert_eq!(&bind::<Flat>(&source).inner.v, &expected);
    }
}
