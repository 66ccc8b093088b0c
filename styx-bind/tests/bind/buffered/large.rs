//! Sites too large to solve at once. Work is counted in runs of `Deserialize`, not in time.

use std::{cell::Cell, collections::BTreeMap};

use serde::Deserialize;
use serde_json::Value;
use styx_bind::Code::*;

use crate::*;

thread_local!(static READS: Cell<usize> = const { Cell::new(0) });

/// A number that counts how often one is read.
#[derive(Clone, Debug, PartialEq)]
struct Counted(u32);

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        u32::deserialize(deserializer).map(Counted)
    }
}

/// The value, and how many numbers were read on each path.
fn counting<T: DeserializeOwned + Debug>(source: &str) -> (T, usize) {
    READS.set(0);
    (bind(source), READS.get() / 2)
}

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| item(index) + "\n").collect()
}

types! {
    struct Flat<T> { #[serde(flatten)] inner: T }
    #[serde(untagged)] enum Either<A, B> { Left(A), Right(B) }
}

#[test]
fn types_that_do_not_buffer_are_read_once() {
    assert_eq!(counting::<Vec<V<Counted>>>("@ ({v 1} {v 2})").1, 2);
}

#[test]
fn records_of_one_shape_take_one_run_each() {
    let source = format!("@ ({})", repeat(20_000, |index| format!("{{v {index}}}")));
    let (records, reads) = counting::<Vec<Flat<V<Counted>>>>(&source);
    assert!(records.iter().enumerate().all(|(index, record)| record.inner.v.0 as usize == index));
    assert!(reads < 20_020, "{reads}");
}

#[test]
fn a_large_map_of_numbers_is_linear() {
    types! { struct Named { name: String, #[serde(flatten)] rest: BTreeMap<String, Counted>, } }
    let source = repeat(20_000, |index| format!("k{index} {index}")) + "name 42";
    let (named, reads) = counting::<Named>(&source);
    assert_eq!((&*named.name, named.rest.len(), named.rest["k777"].0), ("42", 20_000, 777));
    assert!(reads < 100_000, "{reads}");
}

#[test]
fn fields_among_many_keys_keep_their_types() {
    types! {
        struct Known { text: Option<String>, any: Option<Value>, required: u8 }
        enum Mode { Fast(u8) }
        struct Mixed { #[serde(flatten)] known: Known, #[serde(flatten)] mode: Mode, #[serde(flatten)] rest: BTreeMap<u16, u32> }
    }
    let source =
        repeat(300, |index| format!("{index} {index}")) + "text 007, any 008, required 9, Fast 1";
    let mixed: Mixed = bind(&source);
    assert_eq!(
        mixed.known,
        Known { text: Some("007".into()), any: Some("008".into()), required: 9 }
    );
    assert_eq!((mixed.mode, mixed.rest.len()), (Mode::Fast(1), 300));
    refuse::<Mixed>(&source.replace("250 250", "250 x"), InvalidScalar, "x");
    assert_eq!(
        bind_with::<Mixed>(Options::new(), &source.replace("required 9,", "")).unwrap_err().code(),
        MissingField
    );
}

#[test]
fn a_whole_document_under_one_tag() {
    types! {
        #[serde(tag = "type")] enum Item { N { v: Counted }, S { v: String } }
        #[serde(tag = "version")] enum Document { V1 { items: Vec<Item>, named: BTreeMap<String, Item>, grid: [[u8; 32]; 8] } }
    }
    let item = |index: usize| format!("{{v 0{index}, type {}}}", ["N", "S"][index % 2]);
    let (items, named) =
        (repeat(2000, item), repeat(2000, |index| format!("k{index} {}", item(index))));
    let grid = repeat(8, |_| format!("({})", "1 ".repeat(32)));
    let source = format!("items ({items})\nnamed {{{named}}}\ngrid ({grid})\nversion V1");
    let (Document::V1 { items, named, grid }, reads) = counting(&source);
    assert_eq!(items[1998..], [Item::N { v: Counted(1998) }, Item::S { v: "01999".into() }]);
    assert_eq!((&named["k1999"], grid), (&items[1999], [[1; 32]; 8]));
    assert!(reads < 120_000, "{reads}");
    let error = refuse::<Document>(&source.replacen("v 01500,", "v 1, w 2,", 1), UnknownKey, "w");
    assert_eq!(error.path().to_string(), "items[1500].w");
}

#[test]
fn a_late_element_can_change_the_variant() {
    let numbers = repeat(500, |index| index.to_string());
    let Either::Right(texts) = value::<Either<Vec<u16>, Vec<String>>>(&format!("({numbers} x)"))
    else {
        panic!()
    };
    assert_eq!((texts.len(), &*texts[499]), (501, "499"));
    let Either::Right(any) = value::<Either<Vec<u16>, Value>>(&format!("({numbers} x)")) else {
        panic!()
    };
    assert_eq!(any[499], "499");
    assert!(matches!(
        value::<Either<Vec<u8>, Vec<u16>>>(&format!("({numbers})")),
        Either::Right(_)
    ));
    assert_eq!(
        bind_with::<V<Either<Vec<u8>, Vec<u16>>>>(Options::new(), &format!("v ({numbers} x)"))
            .unwrap_err()
            .code(),
        NoMatch
    );
}

#[test]
fn a_field_beside_a_flatten_is_read_once_more_for_each_flattened_key() {
    types! { struct Top { list: Vec<Counted>, #[serde(flatten)] inner: V<u8> } }
    let (top, reads) =
        counting::<Top>(&format!("v 1\nlist ({})", repeat(5000, |index| index.to_string())));
    assert!(top.list.len() == 5000 && reads == 10_000, "{reads}");
}

#[test]
fn a_check_on_a_whole_list_sees_enough_of_it() {
    types! { #[serde(try_from = "Vec<u8>")] struct AtLeastTen(Vec<u8>); }
    impl TryFrom<Vec<u8>> for AtLeastTen {
        type Error = &'static str;
        fn try_from(list: Vec<u8>) -> Result<Self, Self::Error> {
            (list.len() >= 10).then_some(AtLeastTen(list)).ok_or("too short")
        }
    }
    assert_eq!(
        bind::<Flat<V<AtLeastTen>>>(&format!("v ({})", "1 ".repeat(200))).inner.v.0.len(),
        200
    );
    refuse::<Flat<V<AtLeastTen>>>("v (1 2)", InvalidValue, "(1 2)");
}

#[test]
fn recursive_types_reach_the_depth_limit_on_a_small_stack() {
    types! {
        struct Chain { next: Option<Box<Chain>>, #[serde(flatten)] inner: V<u8> }
        #[serde(untagged)] enum Tree { Leaf(u8), Branch(Vec<Tree>) }
        #[serde(tag = "t")] enum Expr { Not { of: Box<Expr> }, Lit { v: u8 } }
    }
    let work = || {
        let chain: Chain = bind(&format!("{}v 2{}", "next {".repeat(128), "}, v 1".repeat(128)));
        assert_eq!(
            std::iter::successors(Some(&chain), |link| link.next.as_deref())
                .last()
                .unwrap()
                .inner
                .v,
            2
        );
        assert!(
            format!("{:?}", value::<Tree>(&format!("{}7{}", "(".repeat(128), ")".repeat(128))))
                .contains("Leaf(7)")
        );
        assert!(
            format!(
                "{:?}",
                bind::<Expr>(&format!(
                    "{}t Lit, v 7{}",
                    "t Not, of {".repeat(128),
                    "}".repeat(128)
                ))
            )
            .contains("v: 7")
        );
        let wrong = format!("v {}x{}", "(".repeat(30), ")".repeat(30));
        assert_eq!(bind_with::<V<Tree>>(Options::new(), &wrong).unwrap_err().code(), NoMatch);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_wide_recursive_tree() {
    types! {
        #[serde(untagged)] enum Tree { Leaf(u8), Branch(Vec<Tree>) }
        #[serde(tag = "t")] enum Expr { Add { l: Box<Expr>, r: Box<Expr> }, Lit { v: u8 } }
    }
    let tree = (0..4).fold("7".to_owned(), |tree, _| format!("({})", format!("{tree} ").repeat(6)));
    assert_eq!(format!("{:?}", value::<Tree>(&tree)).matches("Leaf(7)").count(), 1296);
    let expr =
        (0..9).fold("{t Lit, v 7}".to_owned(), |expr, _| format!("{{t Add, l {expr}, r {expr}}}"));
    assert_eq!(format!("{:?}", value::<Expr>(&expr)).matches("v: 7").count(), 512);
}
