//! Rust types that between them use every part of serde's data model and its derive.

use std::{
    borrow::Cow,
    collections::{BTreeMap as Map, BTreeSet},
    net::SocketAddr,
    num::NonZero,
    time::Duration,
};

use serde::{Deserialize, Serialize, de::IgnoredAny};
use serde_bytes::ByteBuf;
use serde_json::Value as Json;

use super::typed::{Shape, bind, round_trip};
use crate::adapter::targets;

macro_rules! shapes {
    (written { $($written:ty = $sample:literal,)+ } read { $($read:ty = $text:literal,)+ }) => {
        /// Every type that the proof uses.
        pub const SHAPES: &[Shape] = &[
            $(Shape {
                name: stringify!($written),
                sample: $sample,
                bind: |deserializer| bind::<$written>(deserializer),
                round_trip: Some(round_trip::<$written>),
            },)+
            $(Shape {
                name: stringify!($read),
                sample: $text,
                bind: |deserializer| bind::<$read>(deserializer),
                round_trip: None,
            },)+
        ];
    };
}

shapes! {
    written {
        Scalars = "a 1, b -2, c 0xFF, d -3, e 1.5, f 2e3, g true, h x, i text, j 1m, k c0ffee, l @",
        Nested = "name a, kids ({name b, kids ()} {name c, kids (), next {name d, kids ()}})",
        Wrappers = "id 7, pair (1 x), marker, array (1 2), set (b a), at 127.0.0.1:80, count 1",
        Keys = "a {1 x, -2 y}, b {true 1}, c {x 1}, d {7 1}, e {Fast 1}, f {30s 1}",
        Renamed = "retry-in 1, old 2, @schema app.styx",
        External = "Struct {a 1, b.Newtype.Tuple (1 x)}",
        Vec<External> = "@ (@Unit @Newtype/@Unit @Tuple(1 x) @Struct{a 1})",
        Vec<Option<Vec<u8>>> = "@ ((1 2) @ ())",
        (u8, String, bool) = "@ (1 2 true)",
        Option<Limits> = "port 80, wait 1s, on true",
        Map<String, String> = "a 1, b \"x y\"",
        Map<String, Map<u8, f32>> = "a {1 1.5, 2 inf}, b {}",
        Sorted = "a (1 @ {b true}), c.d x, e @t\"y\"",
        i64 = "@ -5",
        String = "@ text",
        bool = "@ true",
        Duration = "@ 1h30m",
        ByteBuf = "@ 0xc0ffee",
        () = "@",

        Flattened = "name 42, port \"80\", wait 30s, on true, mode @Fast",
        OpenRecord = "port 80, wait 1s, on false, zip 01234, ver 1.10",
        NumberTable = "name x, a 1, b 2, c 3",
        Vec<Internal> = "@ ({kind N, v 007} {v 007, kind S} {kind M, text {404 gone}} {kind U})",
        Internal = "kind L, port 1, wait 2s, on true",
        Vec<Adjacent> = "@ ({t N, c 007} {c 007, t S} {t P, c (1 2.5)} {t U} {c.x 1, t R})",
        Vec<Untagged> = "@ (80 true 1.5 http (1 2) {x 1, y 2} {x 1, z a} @)",
        Layers = "kind N, v 1, inner ({name a, port 1, wait 1s, on true} {value 1000})",
    }
    read {
        Borrowed<'_> = "a x, b \"y\\n\", c (p r\"q\"), d {k v}",
        BorrowedFlat<'_> = "port 80, wait 1s, on true, a x, b \"y\"",
        Strict = "a 1, b 2, skipped {x (1 2)}",
        Vec<Fallback> = "@ (@Known(1) @Whatever)",
        Json = "b (1 -2.5 true @ {c x}), a \"1\"",
        IgnoredAny = "a (1 {b 2})",
        targets::Server = "name a, port 80, retries @, tls {cert c, verify true}",
        targets::Lists = "ports (80), grid ((1) ()), slots (1 @), peers ({host a}), pair (1 x)",
        targets::Account = "name 42, zip 01234, disk 10, auth @token\"abc\", roles (a)",
        targets::Choices = "listen 80, source {git u, branch m}, shape {x 1, z a}",
    }
}

macro_rules! derive_all {
    ($($item:item)+) => {$(
        #[derive(Debug, Deserialize, Serialize)]
        $item
    )+};
}

derive_all! {
    struct Scalars {
        a: u8, b: i16, c: u64, d: i128, e: f32, f: f64, g: bool, h: char, i: String, j: Duration,
        k: ByteBuf, l: (),
    }
    struct Nested { name: String, kids: Vec<Nested>, next: Option<Box<Nested>> }
    struct Wrappers {
        id: Id, pair: Pair, marker: Marker, array: [u8; 2], set: BTreeSet<String>, at: SocketAddr,
        count: NonZero<u8>,
    }
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Id(u32);
    struct Pair(u8, String);
    struct Marker;
    #[derive(Default)]
    #[serde(default)]
    struct Keys {
        a: Map<i32, String>, b: Map<bool, u8>, c: Map<char, u8>, d: Map<Id, u8>, e: Map<Mode, u8>,
        f: Map<Duration, u8>,
    }
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Mode { Fast, SlowStart }
    #[serde(rename_all = "kebab-case")]
    struct Renamed {
        retry_in: Option<u8>,
        #[serde(alias = "old", default)]
        new: u8,
        #[serde(rename = "@schema")]
        schema: Option<String>,
    }
    enum External {
        Unit, Newtype(Box<External>), Tuple(u8, String), Struct { a: u8, b: Option<Box<External>> },
    }

    #[serde(from = "Json", into = "Json")]
    #[derive(Clone)]
    struct Sorted(Json);

    struct Limits { port: u16, wait: Duration, on: bool }
    struct Named { name: String, mode: Option<Mode> }
    struct Flattened { #[serde(flatten)] named: Named, #[serde(flatten)] limits: Limits }
    struct OpenRecord { #[serde(flatten)] limits: Limits, #[serde(flatten)] rest: Map<String, String> }
    struct NumberTable { name: String, #[serde(flatten)] rest: Map<String, u8> }
    #[serde(tag = "kind")]
    enum Internal { N { v: u16 }, S { v: String }, M { text: Map<u16, String> }, L(Limits), U }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { N(u16), S(String), P(u8, f64), R { x: i8 }, U }
    #[serde(untagged)]
    enum Untagged {
        Port(u16), Flag(bool), Ratio(f32), Name(String), List(Vec<Untagged>),
        Point { x: u16, y: u16 }, Label { x: String, z: String }, Nothing,
    }
    #[serde(untagged)]
    enum Inner { Record(Flattened), Small { value: u8 }, Large { value: u16 } }
    struct Layers { #[serde(flatten)] head: Internal, inner: Vec<Inner> }

    struct Borrowed<'a> {
        a: &'a str, #[serde(borrow)] b: Cow<'a, str>, c: Vec<&'a str>, d: Map<&'a str, &'a str>,
    }
    struct BorrowedFlat<'a> {
        #[serde(flatten)] limits: Limits, #[serde(flatten, borrow)] rest: Map<&'a str, &'a str>,
    }
    #[serde(deny_unknown_fields)]
    struct Strict {
        a: u8,
        b: Even,
        #[serde(skip_serializing)]
        #[expect(dead_code, reason = "it is there to be skipped")]
        skipped: IgnoredAny,
    }
    #[serde(try_from = "u8")]
    struct Even(u8);
    enum Fallback { Known(Vec<u8>), #[serde(other)] Other }
}

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if number.is_multiple_of(2) { Ok(Even(number)) } else { Err("it must be even") }
    }
}

/// A patch keeps the file's order of keys, so that order must not count.
impl From<Json> for Sorted {
    fn from(mut json: Json) -> Self {
        json.sort_all_objects();
        Sorted(json)
    }
}

impl From<Sorted> for Json {
    fn from(sorted: Sorted) -> Self {
        sorted.0
    }
}
