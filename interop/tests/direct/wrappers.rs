//! Marked types behind `serde_path_to_error` and typetag, which hide the binder.

use std::fmt::Debug;

use serde::Deserialize;
use styx_bind::{Deserializer, Options, Spanned};

use crate::{fault, value};

#[styx_bind::direct]
#[derive(Deserialize, Debug)]
#[serde(untagged)]
enum Version {
    Major(u8),
    Full(String),
}

#[derive(Deserialize, Debug)]
struct Limits {
    ports: Vec<Spanned<u16>>,
}

#[styx_bind::direct]
#[derive(Deserialize, Debug)]
struct Server {
    version: Version,
    #[serde(flatten)]
    limits: Option<Limits>,
}

#[derive(Deserialize, Debug)]
struct Fleet {
    all: Vec<Server>,
    size: u8,
}

fn tracked(source: &str) -> Result<Fleet, String> {
    let mut deserializer = Deserializer::new(source, Options::new());
    let result = serde_path_to_error::deserialize(&mut deserializer);
    assert_eq!(deserializer.warnings(), []);
    result.map_err(|error| error.path().to_string())
}

#[test]
fn a_path_tracker_changes_no_value() {
    let source = "all ({version 1.10} {version \"2\", ports (80)}), size 1";
    assert_eq!(format!("{:?}", tracked(source).unwrap()), value::<Fleet>(source));
}

#[test]
fn a_path_tracker_finds_the_fault_and_not_a_variant_that_was_passed_over() {
    for (source, path) in [
        ("all ({version 1.10}), size x", "size"),
        ("all ({version 1.10} {version 1, ports (1 x)})", "all[1].ports[1]"),
        ("all ({version ()})", "all[0].version"),
        ("all ({version 1, prots ()})", "all[0].prots"),
        ("all ({})", "all[0]"),
    ] {
        assert_eq!(tracked(source).unwrap_err(), path);
    }
}

#[typetag::deserialize(tag = "type")]
trait Internal: Debug {}

#[typetag::deserialize]
trait External: Debug {}

#[typetag::deserialize]
impl Internal for Fleet {}

#[typetag::deserialize]
impl External for Server {}

#[test]
fn a_trait_object_holds_marked_types() {
    let source = "type Fleet, size 1, all ({version 1} {version 1.10, ports (80)})";
    let same_places = source.replace("type Fleet,", "           ");
    assert_eq!(value::<Box<dyn Internal>>(source), value::<Fleet>(&same_places));
    assert_eq!(value::<Box<dyn External>>("Server {version 7}"), value::<Server>("version 7"));
    assert_eq!(fault::<Box<dyn External>>("Server {version 7, x 1}").span(), Some(19..20));
    assert_eq!(fault::<Box<dyn External>>("Server {version ()}").notes().count(), 2);

    let mut deserializer = Deserializer::new("type Fleet, size 1, all (), x 1", Options::new());
    let error =
        serde_path_to_error::deserialize::<_, Box<dyn Internal>>(&mut deserializer).unwrap_err();
    assert!(error.to_string().contains("unknown key"), "{error}");
}
