//! What marked types can do that buffered ones cannot.

use std::{cell::Cell, collections::BTreeMap};

use serde::{Deserialize, Serialize};
use styx_bind::{Code, Deserializer, Field, Options, Spanned};

use crate::{bind_with, fault, value};

#[derive(Deserialize, Serialize, Debug)]
struct Wide {
    id: u128,
    port: Spanned<u16>,
    limit: Field<i128>,
}

#[styx_bind::direct]
#[derive(Deserialize, Serialize, Debug)]
#[serde(tag = "type")]
enum Internal {
    Wide(Wide),
    Idle,
}

#[styx_bind::direct]
#[derive(Deserialize, Serialize, Debug)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Wide(Wide),
    #[serde(other)]
    Unknown,
}

#[styx_bind::direct]
#[derive(Deserialize, Serialize, Debug)]
#[serde(untagged)]
enum Either<A, B> {
    First(A),
    Second(B),
}

#[styx_bind::direct]
#[derive(Deserialize, Serialize, Debug)]
struct Both<A, B> {
    #[serde(flatten)]
    first: A,
    #[serde(flatten)]
    second: B,
}

#[derive(Deserialize, Serialize, Debug)]
struct Short {
    git: String,
}

#[derive(Deserialize, Serialize, Debug)]
struct Long {
    git: String,
    branch: String,
}

#[derive(Deserialize, Serialize, Debug)]
struct Name {
    name: String,
}

#[test]
fn spans_absence_and_wide_integers_work_anywhere() {
    let fields = "port 80, id 0x1_0000_0000_0000_0000";
    let wide = |start: usize| {
        let port = Spanned::new(80, start..start + 2);
        format!("{:?}", Wide { id: 1 << 64, port, limit: Field::Absent })
    };
    assert!(value::<Internal>(&format!("{fields}, type Wide")).contains(&wide(5)));
    assert!(value::<Adjacent>(&format!("c {{{fields}}}, t Wide")).contains(&wide(8)));
    assert!(value::<Either<u8, Wide>>(fields).contains(&wide(5)));
    assert!(value::<Both<(), Option<Wide>>>(fields).contains(&wide(5)));
    assert_eq!(
        value::<Vec<Both<Spanned<Name>, Field<Short>>>>("@ ({name a})"),
        r#"[Both { first: Spanned { value: Name { name: "a" }, span: 3..11 }, second: Absent }]"#
    );
}

#[test]
fn other_takes_any_payload() {
    assert_eq!(value::<Adjacent>("t New, c {x (1 2)}"), "Unknown");
    assert_eq!(fault::<Adjacent>("t Unknown, c 1").code(), Code::TypeMismatch);
}

#[test]
fn unknown_keys_are_denied_beside_a_flattened_tagged_enum() {
    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Job {
        #[serde(flatten)]
        state: Internal,
    }
    let lenient = Options::new().lenient(true);
    assert_eq!(bind_with::<Job>(lenient, "type Idle").unwrap(), "Job { state: Idle }");
    assert_eq!(
        bind_with::<Job>(lenient, "type Idle, x 1").unwrap_err().message(),
        "unknown key `x`"
    );
}

#[test]
fn a_variant_that_leaves_a_key_gives_way_unless_lenient() {
    type Source = Either<Short, Long>;
    assert!(value::<Source>("git u, branch b").starts_with("Second"));
    assert!(value::<Both<Source, Name>>("git u, name n, branch b").contains("Second"));
    assert!(value::<Both<Source, Name>>("git u, name n").contains("First"));
    assert_eq!(
        fault::<Both<Source, Name>>("git u, branch b, name n, x 1").message(),
        "unknown key `x`"
    );

    let mut lenient = Deserializer::new("git u, branch b", Options::new().lenient(true));
    assert!(matches!(lenient.bind(), Ok(Source::First(_))));
    assert_eq!(lenient.warnings()[0].message(), "unknown key `branch`");
}

#[test]
fn a_variant_that_fails_leaves_no_warning() {
    let mut lenient = Deserializer::new("name n, x 1", Options::new().lenient(true));
    assert!(matches!(lenient.bind(), Ok(Either::<Short, Name>::Second(_))));
    assert_eq!(lenient.warnings().len(), 1);
}

#[test]
fn a_flattened_option_is_none_only_without_its_keys() {
    type Optional = Both<Name, Option<Long>>;
    assert!(value::<Optional>("name n").ends_with("second: None }"));
    assert_eq!(fault::<Optional>("name n, git u").message(), "missing field `branch`");
}

#[test]
fn a_flattened_option_of_an_enum_or_with_a_map_is_judged_by_the_keys_that_it_names() {
    type Rest = BTreeMap<String, String>;
    type Optional = Option<Either<Long, Name>>;
    assert_eq!(fault::<Both<Optional, Rest>>("git u, x 1").code(), Code::NoMatch);
    assert!(value::<Both<Optional, Short>>("git u").contains("first: None"));
    assert!(value::<Both<Option<Both<Name, Rest>>, Short>>("git u").contains("first: None"));
    assert_eq!(
        fault::<Both<Option<BTreeMap<String, u8>>, Rest>>("a x").code(),
        Code::InvalidScalar
    );
}

#[test]
fn a_key_that_is_left_gets_the_fault_of_the_variant_that_has_it() {
    type Source = Both<Either<Short, Long>, ()>;
    assert_eq!(fault::<Source>("git u, branch (b)").code(), Code::TypeMismatch);
    assert_eq!(fault::<Source>("git u, brnch b").help(), Some("did you mean `branch`?"));
}

#[test]
fn an_other_variant_does_not_hide_a_key_from_its_sibling() {
    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    #[serde(tag = "type")]
    enum Open {
        #[serde(other)]
        Unknown,
    }
    assert!(
        value::<Both<Open, Either<Short, Long>>>("type New, git u, branch b, x 1").contains("Long")
    );
}

#[test]
fn portable_makes_a_sequence_only_as_a_last_resort() {
    type Hosts = Either<Vec<u8>, bool>;
    let read = |options, source| bind_with::<Hosts>(options, source).unwrap();
    assert_eq!(read(Options::new().loose(true), "@ 1"), "First([1])");
    assert_eq!(read(Options::portable(), "@ 1"), "Second(true)");
    assert_eq!(read(Options::portable(), "@ 2"), "First([2])");
}

#[test]
fn portable_prefers_the_variant_that_json_would_pick() {
    let source = r#"@ (false 1 "1" no 300)"#;
    let read = bind_with::<Vec<Either<String, Either<bool, u8>>>>(Options::portable(), source);
    let expected =
        r#"[Second(First(false)), Second(Second(1)), First("1"), First("no"), First("300")]"#;
    assert_eq!(read.unwrap(), expected);
    let read = bind_with::<Vec<Either<bool, Either<u8, String>>>>(Options::portable(), source);
    let expected = r#"[First(false), Second(First(1)), Second(Second("1")), Second(Second("no")), Second(Second("300"))]"#;
    assert_eq!(read.unwrap(), expected);
    assert_eq!(bind_with::<Either<u8, String>>(Options::portable(), "@ 0xf").unwrap(), "First(15)");
}

#[test]
fn an_untagged_enum_can_be_a_key() {
    #[styx_bind::direct]
    #[derive(Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[serde(untagged)]
    enum Key {
        Flag(bool),
        Port(u16),
        Name(String),
    }
    assert_eq!(
        value::<BTreeMap<Key, ()>>("true, 1, a"),
        r#"{Flag(true): (), Port(1): (), Name("a"): ()}"#
    );
    assert_eq!(fault::<BTreeMap<Key, ()>>("80, 0x50").code(), Code::DuplicateKey);
    assert_eq!(fault::<Both<(), BTreeMap<u8, ()>>>("1, 01").code(), Code::DuplicateKey);
}

#[test]
fn the_schema_directive_is_no_data() {
    assert!(value::<Both<Name, BTreeMap<String, u8>>>("@schema a.styx\nname n").ends_with("{} }"));
    assert_eq!(value::<Either<u8, Name>>("@schema a.styx\n@ 1"), "First(1)");
    assert!(value::<Either<u8, BTreeMap<String, u8>>>("@ 1, a 2").starts_with("Second"));
}

#[test]
fn a_tagged_struct_reads_what_it_writes() {
    #[styx_bind::direct]
    #[derive(Deserialize, Serialize, Debug)]
    #[serde(tag = "kind", rename = "pod")]
    struct Pod {
        size: u8,
    }
    assert_eq!(value::<Pod>(&styx_bind::to_string(&Pod { size: 1 }).unwrap()), "Pod { size: 1 }");
    assert_eq!(fault::<Pod>("kind job, size 1").code(), Code::UnknownVariant);
}

#[test]
fn patch_changes_only_what_differs() {
    let source = "name a // who\nid 0x10\ntype Wide\nport 80\n";
    let mut both: Both<Name, Internal> = styx_bind::from_str(source).unwrap();
    let Internal::Wide(wide) = &mut both.second else { panic!() };
    *wide.port = 81;
    assert_eq!(styx_bind::patch(source, &both).unwrap(), source.replace("80", "81"));
}

thread_local!(static READS: Cell<usize> = const { Cell::new(0) });

#[derive(Debug)]
struct Counted;

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: serde::Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        u8::deserialize(value).map(|_| Counted)
    }
}

#[test]
fn variants_that_differ_after_a_recursive_field_are_not_exponential() {
    #[styx_bind::direct]
    #[derive(Deserialize, Debug)]
    #[serde(untagged)]
    enum Chain {
        End(Counted),
        Left { of: Box<Chain>, side: bool },
        Right { of: Box<Chain>, side: String },
    }
    for (end, is_valid) in [("1", true), ("x", false)] {
        let source = format!("{}{end}{}", "{of ".repeat(100), ", side right}".repeat(100));
        READS.set(0);
        assert_eq!(styx_bind::from_str::<Chain>(&source).is_ok(), is_valid);
        assert!(READS.get() < 1000, "{}", READS.get());
    }
}

#[test]
fn a_recursive_struct_whose_flattened_enum_gives_way_is_quadratic() {
    #[derive(Deserialize)]
    struct Size {
        size: Counted,
    }
    #[styx_bind::direct]
    #[derive(Deserialize)]
    struct Node {
        child: Option<Box<Node>>,
        #[serde(flatten)]
        size: Either<Both<(), ()>, Size>,
    }
    let source = format!("{}@{}", "{child ".repeat(60), ", size 1}".repeat(60));
    READS.set(0);
    assert!(styx_bind::from_str::<Node>(&source).is_ok());
    assert!(READS.get() <= 60 * 60, "{}", READS.get());
}

#[test]
fn the_deepest_document_fits_a_small_stack() {
    #[styx_bind::direct]
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Deep {
        End,
        More(Box<Inner>),
    }
    #[derive(Deserialize)]
    struct Inner {
        of: Either<u8, Deep>,
    }
    let source = format!("{}1{}", "{type More, of ".repeat(128), "}".repeat(128));
    assert!(styx_bind::from_str::<Deep>(&source).is_ok());
}
