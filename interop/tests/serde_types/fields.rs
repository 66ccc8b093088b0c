//! Field types that users bring. Each is tried directly and through serde's buffer.

use std::{
    fmt::Debug,
    net::{IpAddr, SocketAddr},
    path::PathBuf,
    str::FromStr,
    time::Duration,
};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::json;
use serde_with::{
    DefaultOnError, DisplayFromStr, DurationSeconds, OneOrMany, PickFirst, VecSkipError, serde_as,
};
use styx_bind::{Code, Options};

use crate::bind;

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Holder<T> {
    v: T,
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

/// Binds directly and flattened, and checks that what is written reads back.
#[track_caller]
fn everywhere<T: DeserializeOwned + Serialize + Debug + PartialEq>(source: &str) -> T {
    let value: T = bind(source);
    assert_eq!(bind::<Flat<T>>(source).inner, value);
    assert_eq!(bind::<T>(&styx_bind::to_string(&value).unwrap()), value);
    value
}

#[track_caller]
fn reads_as_text<T: FromStr<Err: Debug> + DeserializeOwned + Serialize + Debug + PartialEq>(
    text: &str,
) {
    assert_eq!(everywhere::<Holder<T>>(&format!("v {text}")).v, text.parse::<T>().unwrap());
}

#[test]
fn types_that_parse_text() {
    reads_as_text::<PathBuf>("/etc/007");
    reads_as_text::<PathBuf>("007");
    reads_as_text::<IpAddr>("::1");
    reads_as_text::<SocketAddr>("10.0.0.1:80");
    reads_as_text::<url::Url>("https://example.com/a?b=c#d");
    reads_as_text::<uuid::Uuid>("67e55044-10b1-426f-9247-bb680e5fe0c8");
    reads_as_text::<uuid::Uuid>("12345678901234567890123456789012");
    reads_as_text::<semver::Version>("1.10.0-rc.1");
    reads_as_text::<semver::VersionReq>("1.10");
    reads_as_text::<jiff::Timestamp>("2026-01-11T08:30:00Z");
    reads_as_text::<jiff::civil::Date>("2026-01-11");
    reads_as_text::<jiff::SignedDuration>("1h30m");
    reads_as_text::<chrono::DateTime<chrono::FixedOffset>>("2026-01-11T08:30:00+01:00");
    reads_as_text::<chrono::NaiveDate>("2026-01-11");
}

#[test]
fn their_errors_point_at_the_value() {
    let source = "v (https://example.com no-scheme https://example.org)";
    let direct = styx_bind::from_str::<Holder<Vec<url::Url>>>(source).unwrap_err();
    let buffered = styx_bind::from_str::<Flat<Holder<Vec<url::Url>>>>(source).unwrap_err();
    assert_eq!((direct.code(), &source[direct.span().unwrap()]), (Code::InvalidValue, "no-scheme"));
    assert_eq!(direct, buffered);
}

#[test]
fn containers() {
    assert_eq!(everywhere::<Holder<serde_bytes::ByteBuf>>("v c0ffee").v, [0xc0, 0xff, 0xee]);
    let ordered = everywhere::<IndexMap<String, u8>>("z 1, a 2, m 3");
    assert_eq!(ordered.keys().collect::<Vec<_>>(), ["z", "a", "m"]);
    assert_eq!(
        everywhere::<Holder<serde_json::Value>>("v {a (1.10 @)}").v,
        json!({"a": ["1.10", null]})
    );
}

#[test]
fn with_modules() {
    #[serde_as]
    #[derive(Deserialize, Serialize, Debug, PartialEq)]
    struct Adapted {
        #[serde(with = "humantime_serde")]
        human: Duration,
        #[serde_as(as = "DisplayFromStr")]
        shown: u8,
        #[serde_as(as = "DurationSeconds<u64>")]
        seconds: Duration,
        #[serde_as(as = "Vec<OneOrMany<_>>")]
        lists: Vec<Vec<u16>>,
        #[serde_as(as = "PickFirst<(_, DisplayFromStr)>")]
        either: u32,
        #[serde_as(as = "(DefaultOnError, DefaultOnError)")]
        tolerant: (u8, u8),
    }
    let source =
        "human \"2 weeks\", shown 7, seconds 90, lists (80 (1 2)), either 0x10, tolerant (5 x)";
    let expected = Adapted {
        human: Duration::from_secs(14 * 86_400),
        shown: 7,
        seconds: Duration::from_secs(90),
        lists: vec![vec![80], vec![1, 2]],
        either: 16,
        tolerant: (5, 0),
    };
    assert_eq!(everywhere::<Adapted>(source), expected);
}

#[test]
fn helpers_that_swallow_errors_drop_nothing_that_fits() {
    #[serde_as]
    #[derive(Deserialize, Debug, PartialEq)]
    struct Tolerant {
        #[serde_as(as = "DefaultOnError")]
        name: String,
        #[serde_as(as = "DefaultOnError")]
        port: u16,
        #[serde_as(as = "VecSkipError<_>")]
        tags: Vec<String>,
    }
    let source = "name 1.10, port \"80\", tags (a 1 {} true)";
    let tags = ["a", "1", "true"].map(String::from).into();
    let expected = Tolerant { name: "1.10".into(), port: 80, tags };
    for options in [Options::new(), Options::portable()] {
        assert_eq!(options.from_str::<Tolerant>(source).unwrap(), expected);
        assert_eq!(options.from_str::<Flat<Tolerant>>(source).unwrap().inner, expected);
    }
}

#[test]
fn nor_do_they_drop_a_list_or_an_enum_that_fits() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Port {
        Number(u16),
        Name(String),
    }
    #[serde_as]
    #[derive(Deserialize, Debug, PartialEq)]
    struct Tolerant {
        #[serde_as(as = "(DefaultOnError, DefaultOnError)")]
        lists: (Vec<String>, Vec<String>),
        #[serde_as(as = "VecSkipError<_>")]
        ports: Vec<Port>,
    }
    let source = "lists ((1 1.10) x), ports (80 70000 {})";
    let lists = (vec!["1".into(), "1.10".into()], vec!["x".into()]);
    let expected = Tolerant { lists, ports: vec![Port::Number(80), Port::Name("70000".into())] };
    assert_eq!(Options::portable().from_str::<Tolerant>(source).unwrap(), expected);
    assert_eq!(Options::portable().from_str::<Flat<Tolerant>>(source).unwrap().inner, expected);
}

#[test]
fn a_prefixed_struct_hides_no_unknown_key() {
    serde_with::with_prefix!(front "front_");
    serde_with::with_prefix!(back "back_");
    #[derive(Deserialize, Debug, PartialEq)]
    struct Proxy {
        workers: Option<u8>,
        #[serde(flatten, with = "front")]
        front: Holder<u8>,
        #[serde(flatten, with = "back")]
        back: Holder<Option<u8>>,
    }
    let proxy: Proxy = bind("back_v 2, workers 3, front_v 1");
    assert_eq!((proxy.workers, proxy.front.v, proxy.back.v), (Some(3), 1, Some(2)));
    for key in ["wrokers", "front_w", "back_w"] {
        let source = format!("@ ({{front_v 1}} {{back_v 2, {key} 3, front_v 1}})");
        let error = styx_bind::from_str::<Vec<Proxy>>(&source).unwrap_err();
        assert_eq!((error.code(), &source[error.span().unwrap()]), (Code::UnknownKey, key));
    }
}

#[test]
fn a_type_that_reads_a_dynamic_value_is_told_of_infer() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct Replayed(#[serde(deserialize_with = "replay")] Holder<bool>);
    fn replay<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Holder<bool>, D::Error> {
        let entries = IndexMap::<String, String>::deserialize(from)?;
        Holder::deserialize(serde::de::value::MapDeserializer::new(entries.into_iter()))
    }
    let error = styx_bind::from_str::<Replayed>("v true").unwrap_err();
    assert_eq!(error.message(), "expected a boolean, found `true`");
    assert!(error.help().unwrap().contains("`infer`"), "{error}");
}

#[test]
fn a_map_that_keeps_its_order_is_saved_in_that_order() {
    #[serde_as]
    #[derive(Deserialize, Serialize)]
    struct Routes {
        #[serde_as(as = "serde_with::Map<_, _>")]
        v: Vec<(String, u8)>,
    }
    let source = "v {\n  a 1 // A\n  b 2 // B\n}\n";
    let mut routes: Routes = styx_bind::from_str(source).unwrap();
    routes.v.reverse();
    routes.v.insert(1, ("c".into(), 3));
    assert_eq!(
        styx_bind::patch(source, &routes).unwrap(),
        "v {\n  b 2 // B\n  c 3\n  a 1 // A\n}\n"
    );

    for (source, sorted) in [
        ("@schema s.styx\nv.b 1\nv.a 2\n", "@schema s.styx\nv.a 2\nv.b 1\n"),
        ("v b=1 a=2", "v a=2 b=1"),
    ] {
        let mut holder: Holder<IndexMap<String, u8>> = bind(source);
        holder.v.sort_keys();
        assert_eq!(styx_bind::patch(source, &holder).unwrap(), sorted);
    }
    let source = "a 1\n\n// Heading\n\nb 2\nc 3\n";
    let mut grouped: IndexMap<String, u8> = bind(source);
    grouped.swap_indices(1, 2);
    grouped.shift_insert(0, "z".into(), 0);
    let saved = styx_bind::patch(source, &grouped).unwrap();
    assert_eq!(saved, "z 0\na 1\n\n// Heading\n\nc 3\nb 2\n");

    let mut rules: IndexMap<IpAddr, u8> = bind("0::2 1\n0::1 1\n");
    rules.reverse();
    assert_eq!(styx_bind::patch("0::2 1\n0::1 1\n", &rules).unwrap(), "0::1 1\n0::2 1\n");

    let source = "@schema s.styx\nb 1\na 2\n";
    let mut root: IndexMap<String, u8> = bind(source);
    root.sort_keys();
    assert_eq!(styx_bind::patch(source, &root).unwrap(), "@schema s.styx\na 2\nb 1\n");
}
