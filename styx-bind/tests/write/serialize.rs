use std::{collections::BTreeMap, fmt::Debug, io, time::Duration};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_bytes::ByteBuf;
use styx_bind::{Code, Options, ParseOptions, Syntax, WriteOptions, from_str, to_string};
use styx_tree::Formatter;

/// Checks that every way to write `value` reads back equal under both syntaxes, and is formatted.
#[track_caller]
pub(crate) fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> String {
    let published = Options::new().parse_options(ParseOptions::new().syntax(Syntax::Published));
    for (compact, tags) in [(false, false), (false, true), (true, false), (true, true)] {
        let options = WriteOptions::new().compact(compact).tags(tags);
        let text = options.to_string(value).unwrap();
        assert_eq!(from_str::<T>(&text).as_ref(), Ok(value), "{text}");
        assert_eq!(published.from_str::<T>(&text).as_ref(), Ok(value), "{text}");
        assert_eq!(Formatter::new().compact(compact).format(&text.parse().unwrap()), text);
        assert!(!(compact && text.contains('\n')), "{text}");
        assert_eq!(styx_bind::from_value(&options.to_value(value).unwrap()).as_ref(), Ok(value));
    }
    to_string(value).unwrap()
}

#[derive(Clone, Debug, Serialize, Deserialize, PartialEq)]
enum Inner {
    Ok,
    Code(u16),
    Point(i8, i8),
    #[serde(rename = "not found")]
    Missing {
        path: String,
    },
}

#[derive(Debug, Serialize, Deserialize, PartialEq)]
enum Outer {
    Wrap(Inner),
}

#[derive(Debug, Serialize, Deserialize, PartialEq)]
struct Holder<T> {
    v: T,
}

#[test]
fn the_layout_is_readable() {
    #[derive(Debug, Serialize, Deserialize, PartialEq)]
    struct Config {
        #[serde(rename = "@schema")]
        schema: String,
        owner: Option<String>,
        wait: Duration,
        status: Inner,
        nested: Outer,
        history: Vec<Inner>,
        ports: Vec<u16>,
        hosts: Vec<String>,
        empty: BTreeMap<String, Vec<u8>>,
        script: String,
        nothing: (),
    }
    let config = Config {
        schema: "app.styx".into(),
        owner: None,
        wait: Duration::from_secs(5400),
        status: Inner::Ok,
        nested: Outer::Wrap(Inner::Missing { path: "/a b".into() }),
        history: vec![Inner::Ok, Inner::Code(404), Inner::Point(1, -1)],
        ports: vec![80, 443],
        hosts: (0..4).map(|n| format!("a-rather-long-host-{n}.example.com")).collect(),
        empty: BTreeMap::new(),
        script: "if x\n  then y\n\nfi\n".into(),
        nothing: (),
    };
    let others = [WriteOptions::new().tags(true), WriteOptions::new().compact(true)];
    let others = others.map(|options| options.to_string(&config).unwrap());
    insta::assert_snapshot!([round_trip(&config), others.join("\n")].join("\n"));
}

#[test]
fn awkward_structures_read_back_equal() {
    assert_eq!(round_trip(&vec![Some(1), None]), "@ (1 @)\n");
    assert_eq!(round_trip(&Holder { v: Some(String::new()) }), "v \"\"\n");
    assert_eq!(round_trip(&Holder { v: None::<u8> }), "");
    let keys = BTreeMap::from(["", "@", "@schema", "a.b"].map(|key| (key.to_owned(), None::<u8>)));
    assert_eq!(round_trip(&keys), "\"\" @\n\"@\" @\n\"@schema\" @\n\"a.b\" @\n");
    assert_eq!(round_trip(&BTreeMap::from([(404u16, true)])), "404 true\n");
    assert_eq!(round_trip(&BTreeMap::from([(Duration::from_secs(60), 'x')])), "1m x\n");
    assert_eq!(round_trip(&Holder { v: Outer::Wrap(Inner::Code(5)) }), "v.Wrap.Code 5\n");
    assert_eq!(round_trip(&Outer::Wrap(Inner::Ok)), "Wrap.Ok\n");
    assert_eq!(round_trip(&Inner::Ok), "Ok\n");
    assert_eq!(round_trip(&None::<Inner>), "@ @\n");
    assert_eq!(round_trip(&(u128::MAX, i128::MIN)).len(), 85);

    #[derive(Debug, Serialize, Deserialize, PartialEq)]
    struct Newtype(Option<u8>);
    assert_eq!(round_trip(&Holder { v: Newtype(None) }), "v @\n");
}

#[test]
fn awkward_strings_read_back_equal() {
    let quoted =
        ["//x", "<<A", "@t", "a>b", "a=b", "  x\ny", "a\r\n", "\0", "1e5", "007", "nan", "true"];
    for text in quoted {
        assert!(round_trip(&Holder { v: text.to_owned() }).starts_with("v \""), "{text:?}");
    }
    for text in ["a\nb\n", "\n\n", "  a\n \n\tb\n", "TEXT\n END0\n"] {
        assert!(round_trip(&Holder { v: text.to_owned() }).starts_with("v <<"), "{text:?}");
    }
    assert_eq!(round_trip(&Holder { v: "\0".to_owned() }), "v \"\\u0000\"\n");
}

#[test]
fn floats_are_short_and_exact() {
    let text = to_string(&(0.3f32, 2.0, -0.0, f64::NAN, f32::INFINITY, 1e300)).unwrap();
    assert_eq!(text, "@ (0.3 2.0 -0.0 nan inf 1e+300)\n");
}

#[test]
fn bytes_are_hex_or_base64() {
    assert_eq!(round_trip(&ByteBuf::from([0xc0, 0xff, 0xee])), "@ c0ffee\n");
    assert_eq!(round_trip(&ByteBuf::new()), "@ \"\"\n");
    assert!(round_trip(&ByteBuf::from([7; 40])).starts_with("@ \"base64:BwcH"));
}

#[test]
fn another_struct_named_duration_is_an_object() {
    #[derive(Debug, Serialize, Deserialize, PartialEq)]
    struct Duration {
        secs: u64,
        frames: u32,
    }
    assert_eq!(round_trip(&Duration { secs: 1, frames: 2 }), "secs 1\nframes 2\n");
}

#[test]
fn none_is_left_out_of_flattened_structs_but_not_out_of_maps() {
    #[derive(Serialize)]
    struct Flat {
        own: Option<u8>,
        #[serde(flatten)]
        inner: Holder<Option<u8>>,
        #[serde(flatten)]
        rest: BTreeMap<&'static str, Option<u8>>,
    }
    let flat = Flat { own: None, inner: Holder { v: None }, rest: BTreeMap::from([("own", None)]) };
    assert_eq!(to_string(&flat).unwrap(), "own @\n");
}

#[test]
fn a_tuple_as_a_key_is_an_error_with_no_partial_output() {
    let value = Holder { v: vec![BTreeMap::new(), BTreeMap::from([((1, 2), 3)])] };
    let mut output = Vec::new();
    let error = styx_bind::to_writer(&mut output, &value).unwrap_err();
    assert_eq!((error.code(), output.len()), (Code::Unrepresentable, 0));
    assert!(error.to_string().starts_with("at `v[1]`: a tuple cannot be a key"), "{error}");
}

#[test]
fn a_repeated_key_is_an_error() {
    #[derive(Serialize)]
    struct Clash {
        v: u8,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Serialize)]
    #[serde(tag = "v")]
    enum Tagged {
        A(Holder<u8>),
    }
    for others in [0, 50] {
        let rest = (0..others).map(|n| n.to_string()).chain(["v".into()]).map(|key| (key, 0));
        let error = to_string(&Clash { v: 1, rest: rest.collect() }).unwrap_err();
        assert_eq!((error.code(), error.path().to_string()), (Code::DuplicateKey, "v".into()));
    }
    assert_eq!(to_string(&Tagged::A(Holder { v: 1 })).unwrap_err().code(), Code::DuplicateKey);
}

#[test]
fn a_failing_writer_is_an_io_error() {
    let error = styx_bind::to_writer(io::Cursor::new([0; 2]), &Holder { v: 1 }).unwrap_err();
    assert_eq!(error.code(), Code::Io);
}

#[test]
fn the_limits_are_those_of_the_reader() {
    #[derive(Debug, Serialize, Deserialize, PartialEq)]
    enum Nest {
        End,
        Variant(Box<Nest>),
    }
    #[derive(Debug, Serialize, Deserialize, PartialEq)]
    struct List(Vec<List>);
    let variants = |depth| (0..depth).fold(Nest::End, |inner, _| Nest::Variant(inner.into()));
    let lists = |depth| (1..depth).fold(List(vec![]), |inner, _| List(vec![inner]));
    round_trip(&variants(128));
    round_trip(&lists(128));
    assert_eq!(to_string(&variants(129)).unwrap_err().code(), Code::TooDeep);
    assert_eq!(to_string(&lists(129)).unwrap_err().code(), Code::TooDeep);
    let patched = styx_bind::patch(&to_string(&lists(127)).unwrap(), &lists(128)).unwrap();
    assert_eq!(from_str(&patched), Ok(lists(128)));
    assert_eq!(styx_bind::patch("@ ()", &lists(129)).unwrap_err().code(), Code::TooDeep);

    struct Endless(bool);
    impl Serialize for Endless {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            if self.0 { serializer.serialize_some(self) } else { serializer.collect_seq(0u64..) }
        }
    }
    let small = WriteOptions::new().limits(ParseOptions::new().max_size(1000));
    assert_eq!(small.to_string(&Endless(true)).unwrap_err().code(), Code::TooDeep);
    assert_eq!(small.to_string(&Endless(false)).unwrap_err().code(), Code::InputTooLarge);
}
