//! All the errors at once.

use std::{
    cell::Cell,
    collections::BTreeMap,
    fmt::{self, Write},
    net::{IpAddr, SocketAddr},
    num::NonZeroU8,
    time::Duration,
};

use serde::de::{self, Deserialize, DeserializeOwned, Deserializer};
use styx_bind::{Code, Diagnostic, Options, Spanned};

use crate::{V, types};

/// Each fault as its path, after `?` if it is an unknown key, or with `!` and the missing field.
#[track_caller]
fn faults_with<T: DeserializeOwned>(options: Options, source: &str) -> String {
    let found = options.check::<T>(source);
    assert_eq!(found, options.check_value::<T>(&styx_tree::parse(source).unwrap()));
    assert!(found.is_sorted_by_key(|error| error.span().map_or(usize::MAX, |span| span.start)));
    match options.from_str::<T>(source) {
        Ok(_) => assert_eq!(found, []),
        Err(first) => assert!(found.contains(&first), "{first} is not among {found:?}"),
    }
    let short = |error: &Diagnostic| match error.code() {
        Code::UnknownKey => format!("?{}", error.path()),
        Code::MissingField => {
            format!("{}!{}", error.path(), error.message().split('`').nth(1).unwrap())
        }
        Code::TooManyErrors => "…".to_owned(),
        _ => error.path().to_string(),
    };
    found.iter().map(short).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub(crate) fn faults<T: DeserializeOwned>(source: &str) -> String {
    faults_with::<T>(Options::new(), source)
}

types! {
    pub(crate) struct Peer { host: IpAddr, port: u16 }

    enum Log { Off, File { path: String, size: u8 }, Pair(u8, u8), Peer(Peer) }

    /// No stand-in is one.
    #[serde(try_from = "String")]
    pub(crate) struct Id(String);

    struct Bounds { low: u8, high: u8 }

    #[serde(try_from = "Bounds")]
    struct Ordered(u8, u8);
}

impl TryFrom<String> for Id {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Id, Self::Error> {
        if text.starts_with("ID-") { Ok(Id(text)) } else { Err("no id") }
    }
}

impl TryFrom<Bounds> for Ordered {
    type Error = &'static str;

    fn try_from(Bounds { low, high }: Bounds) -> Result<Ordered, Self::Error> {
        if low < high { Ok(Ordered(low, high)) } else { Err("out of order") }
    }
}

#[test]
fn unknown_keys_bad_values_and_missing_fields() {
    assert_eq!(faults::<Peer>("host ::1, port 1"), "");
    assert_eq!(faults::<Peer>("a 1, host x, b {c 1}, port (), d"), "?a host ?b port ?d");
    assert_eq!(faults::<Peer>(""), "!host !port");
    assert_eq!(faults::<V<Option<Box<Spanned<Peer>>>>>("v {port x}"), "v!host v.port");
    assert_eq!(faults::<Peer>("@schema s, host x, port y"), "host port");
}

#[test]
fn fields_of_every_shape_can_be_missing() {
    types! {
        enum Sum { Add(Box<Sum>, Box<Sum>), Number(u8) }
        struct All {
            a: SocketAddr, b: Duration, c: Peer, d: Log, e: (char, bool), f: NonZeroU8, g: Vec<Id>,
            h: Spanned<f32>, i: BTreeMap<u8, Id>, j: Sum, #[serde(alias = "kk")] k: u128,
            optional: Option<Id>, #[serde(default)] defaulted: u8, #[serde(with = "styx_bind::bytes")] l: Vec<u8>, last: (),
        }
    }
    assert_eq!(faults::<All>(""), "!a !b !c !d !e !f !g !h !i !j !k !l !last");
}

#[test]
fn a_misspelt_key_is_one_error() {
    assert_eq!(faults::<Peer>("hots ::1, prot 1"), "?hots ?prot");
    assert_eq!(faults::<Peer>("prot 1"), "?prot !host");
    assert_eq!(faults::<V<V<u8>>>("v {V 1}, w 1"), "?v.V ?w");
    assert_eq!(faults_with::<Peer>(Options::new().lenient(true), "hots ::1, port x"), "!host port");
}

#[test]
fn lists_maps_tuples_and_enums() {
    assert_eq!(faults::<Vec<Id>>("@ (a ID-1 b ())"), "@[0] @[2] @[3]");
    assert_eq!(
        faults::<V<Vec<Peer>>>("v ({port x} 1 {host ::1})"),
        "v[0]!host v[0].port v[1] v[2]!port"
    );
    assert_eq!(faults::<BTreeMap<u8, Id>>("1 a, x ID-1, y b, 2 ID-2, 02 ID-3"), "1 x y y 02");
    assert_eq!(faults::<V<(IpAddr, u8, bool)>>("v (x 1 y z)"), "v v[0] v[2]");
    assert_eq!(faults::<V<[u8; 3]>>("v (x y)"), "v v[0] v[1]");
    assert_eq!(
        faults::<V<Vec<Log>>>("v (@Of Off @File{size x} @Pair(a b) @Peer{host x, port y} @Off(1))"),
        "v[0].Of v[1] v[2].File!path v[2].File.size v[3].Pair[0] v[3].Pair[1] v[4].Peer.host \
         v[4].Peer.port v[5].Off",
    );
}

#[test]
fn every_set_of_slips_gives_exactly_its_errors() {
    types! {
        struct App {
            name: String, wait: Duration, log: Log, peers: Vec<Peer>, range: Ordered,
            ids: BTreeMap<u8, Id>, n: u8, id: Id,
        }
    }
    // The valid text, the slip, and its fault.
    let parts = [
        ("id ID-1\n", "id 1\n", "id"),
        ("name a\n", "nmae a\n", "?nmae"),
        ("wait 1s\n", "", "!wait"),
        ("log.Off\n", "log Off\n", "log"),
        ("peers ({host ::1, ", "peers ({host x, ", "peers[0].host"),
        ("port 1} ", "} ", "peers[0]!port"),
        ("{host ::1, port 1})\n", "x)\n", "peers[1]"),
        ("range {low 5, high 9}\n", "range {low 5, high x}\n", "range.high"),
        ("ids {1 ID-1}\n", "ids {1 x}\n", "ids.1"),
        ("n 1\n", "", "!n"),
    ];
    for set in 0..1 << parts.len() {
        let (mut source, mut expected) = (String::new(), Vec::new());
        for (bit, (valid, slip, fault)) in parts.into_iter().enumerate() {
            let has_slipped = set >> bit & 1 == 1;
            source += if has_slipped { slip } else { valid };
            expected.extend(has_slipped.then_some(fault));
        }
        let found = faults::<App>(&source);
        let mut found: Vec<_> = found.split_whitespace().collect();
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "{source}");
    }
}

#[test]
fn stand_ins_are_never_blamed() {
    assert_eq!(faults::<V<Ordered>>("v {low 5, high x}"), "v.high");
    assert_eq!(faults::<V<Ordered>>("v {low 5}"), "v!high");
    assert_eq!(faults::<V<Vec<Ordered>>>("v ({low 2, high 1} {low x, high 0})"), "v[0] v[1].low");
    types! { struct Ticket { first: u8, #[serde(alias = "ref")] id: Id, n: u8, last: u8 } }
    assert_eq!(faults::<Ticket>("ref x, n y, z 1"), "!first ref n ?z");
    assert_eq!(faults::<Ticket>("first 1"), "!id");
}

#[test]
fn denied_and_repeated_fields() {
    types! { #[serde(deny_unknown_fields)] struct Strict { #[serde(alias = "b")] a: u8, c: u8 } }
    for options in [Options::new(), Options::new().lenient(true)] {
        assert_eq!(faults_with::<Strict>(options, "xx 1, a 1, b 2, yy 1, c z"), "?xx b ?yy c");
    }
}

#[test]
fn options_apply() {
    types! { struct Job { dry_run: bool, tags: Vec<u8>, log: Log, n: u8 } }
    let options = Options::new().loose(true).naming(true);
    assert_eq!(faults_with::<Job>(options, "N x, dry-run, tags 1, log off, z 1"), "N ?z");
}

#[test]
fn buffered_types_give_only_true_faults() {
    types! {
        struct Flat { name: String, n: u8, #[serde(flatten)] peer: Peer }
        #[serde(untagged)] enum Either { Number { v: u8 }, Text { v: String, w: u8 } }
        #[serde(tag = "t")] enum Inner { A { a: u8 }, B { b: u8, c: u8 } }
        #[serde(tag = "t", content = "c")] enum Adjacent { A(u8), B(Peer) }
        struct All { either: Either, inner: Inner, adjacent: Adjacent, n: u8 }
    }
    assert_eq!(faults::<Flat>("@schema s, n x, host ::1, port 1"), "!name n");
    assert_eq!(faults::<Flat>("name a, n 1, host ::1, port x"), "port");
    let valid = "either {v x, w 1}, inner {t B, b 1, c 2}, adjacent {t A, c 1}, n x";
    assert_eq!(faults::<All>(valid), "n");
    let faulty = "either {v x}, inner {t B, b x, c y}, adjacent {t Z, c {port 1}}, n x";
    assert_eq!(faults::<All>(faulty), "either inner.b adjacent.t n");
    assert_eq!(faults::<Adjacent>("t B, c {host x, port y}"), "c.host c.port");
}

#[test]
fn a_visitor_that_chooses_types_is_not_led_astray() {
    struct Command;

    impl<'de> de::Visitor<'de> for Command {
        type Value = Command;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a command")
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut words: A) -> Result<Command, A::Error> {
            match words.next_element()? {
                Some(true) => words.next_element::<String>().map(|_| self),
                _ => words.next_element::<u8>().map(|_| self),
            }
        }
    }

    impl<'de> Deserialize<'de> for Command {
        fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
            source.deserialize_seq(Command)
        }
    }
    assert_eq!(faults::<V<Command>>("v (ture text)"), "v[0]");
}

#[test]
fn borrowing_types_and_syntax_errors() {
    assert_eq!(Options::new().check::<Vec<(&str, u8)>>("@ ((a x) (() 1) (b 2))").len(), 2);
    let source = "host = x\nport (1, 2)";
    assert_eq!(Options::new().check::<Peer>(source), styx_tree::recover(source).errors());
}

#[test]
fn the_list_is_capped() {
    let found = |count| faults::<Vec<u8>>(&format!("@ ({})", "x ".repeat(count)));
    assert!(found(100).ends_with("@[98] @[99]"));
    assert!(found(101).ends_with("@[98] @[99] …"));
    assert_eq!(found(5000), found(101));
    let misspelt = format!("@ ({})", "{hots ::1, port 1} ".repeat(100));
    assert!(faults::<Vec<Peer>>(&misspelt).ends_with("?@[99].hots"));
}

#[test]
fn work_is_linear_in_a_long_list_and_in_a_deep_one_does_not_explode() {
    thread_local! { static READS: Cell<usize> = const { Cell::new(0) }; }
    fn counted<'de, D: Deserializer<'de>>(source: D) -> Result<u8, D::Error> {
        READS.set(READS.get() + 1);
        u8::deserialize(source)
    }
    types! {
        struct Row { #[serde(deserialize_with = "counted")] n: u8, m: u8, next: Option<Box<Row>> }
    }
    let mut long = String::new();
    for row in 0..20_000 {
        write!(long, "{{n 1{}}} ", if row % 250 == 249 { "" } else { ", m 1" }).unwrap();
    }
    assert_eq!(Options::new().check::<Vec<Row>>(&format!("@ ({long})")).len(), 80);
    assert!(READS.take() < 25_000);

    let deep = format!("{}n 1{}", "n 1, next {".repeat(120), "}".repeat(120));
    assert_eq!(Options::new().check::<Row>(&deep).len(), 101);
    assert!(READS.take() < 120 * 120);
}
