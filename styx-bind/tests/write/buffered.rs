//! Types that serde buffers, and the wrappers that the crate offers.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};
use styx_bind::{Field, Spanned};

use crate::{patch::saved, serialize::round_trip};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Service {
    #[serde(flatten)]
    common: Common,
    source: Source,
    probe: Probe,
    listen: Vec<Listen>,
    #[serde(flatten)]
    rest: BTreeMap<String, String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Common {
    mode: u32,
    wait: Duration,
    owner: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Source {
    Git { rev: String, depth: u8 },
    Path { rev: u8 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Probe {
    Off,
    Port(u16),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Listen {
    Port(u16),
    Name(String),
}

const SOURCE: &str = "mode 0o644 // rw\nwait 90s\nzip 01234\nsource {type Git, rev 007, depth 0x1}\n\
                      probe {t Off}\nlisten (0x50 http)\n";

#[test]
fn flattened_tagged_and_untagged_types_read_back_equal() {
    let text = round_trip(&styx_bind::from_str::<Service>(SOURCE).unwrap());
    assert!(text.starts_with("mode 420\nwait 1m30s\nsource {\n    type Git\n    rev \"007\"\n"));
}

#[test]
fn flattened_tagged_and_untagged_types_are_patched() {
    let check = |change: fn(&mut Service), from: &str, to: &str| {
        assert_eq!(saved(SOURCE, change), SOURCE.replace(from, to));
    };
    check(|s| s.common.mode = 1, "0o644", "1");
    check(|s| s.rest.clear(), "zip 01234\n", "");
    check(|s| s.common.owner = Some("me".into()), "http)\n", "http)\nowner me\n");
    check(|s| s.source = Source::Path { rev: 7 }, "Git, rev 007, depth 0x1", "Path, rev 7");
    check(|s| s.probe = Probe::Port(1), "{t Off}", "{t Port, c 1}");
    check(|s| s.listen.insert(0, Listen::Port(1)), "(0x50", "(1 0x50");
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Wrapped {
    #[serde(default)]
    limit: Field<u8>,
    name: Spanned<String>,
}

#[test]
fn each_state_of_a_three_state_field_is_saved() {
    let texts = ["name a\n", "name a\nlimit @\n", "name a\nlimit 1\n"];
    for source in texts {
        for (state, expected) in
            [Field::Absent, Field::Unit, Field::Value(1)].into_iter().zip(texts)
        {
            assert_eq!(saved(source, |wrapped: &mut Wrapped| wrapped.limit = state), expected);
        }
    }
}

#[test]
fn text_that_would_read_as_another_variant_is_not_saved() {
    #[derive(serde::Serialize, serde::Deserialize)]
    #[serde(untagged)]
    enum Id {
        Number(i64),
        Name(String),
    }
    let error = styx_bind::patch("@ (a)", &vec![Id::Name("1".into())]).unwrap_err();
    assert_eq!(error.code(), styx_bind::Code::Unrepresentable);
}
