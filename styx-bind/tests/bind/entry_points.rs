use serde::Deserialize;
use styx_bind::{Code::*, Deserializer};
use styx_tree::Encoding;

use crate::*;

types! {
    struct Inner { port: u16, name: String }
    struct Flat { #[serde(flatten)] inner: Inner }
}

#[test]
fn utf16_binds_like_utf8() {
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
        let flat: Flat =
            styx_bind::from_slice(&encoding.encode("\u{feff}port 80\r\nname 42\r\n")).unwrap();
        assert_eq!(flat.inner, Inner { port: 80, name: "42".into() });
        let error =
            styx_bind::from_slice::<Flat>(&encoding.encode("\u{feff}port ten")).unwrap_err();
        assert_eq!((error.code(), error.location().unwrap().column()), (InvalidScalar, 6));
    }
}

#[test]
fn errors_from_a_file_name_it() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("entry-points.styx");
    std::fs::write(&path, "v x").unwrap();
    assert_eq!(styx_bind::from_path::<V<char>>(&path).unwrap().v, 'x');
    let error = styx_bind::from_path::<V<u8>>(&path).unwrap_err();
    assert!(error.to_string().contains("entry-points.styx, line 1, column 3"), "{error}");
}

#[test]
fn a_subtree_reports_its_place_in_the_document() {
    let document = styx_tree::parse("a 1\nb ({port x})").unwrap();
    let error = styx_bind::from_value::<Flat>(document.lookup("b[0]").unwrap()).unwrap_err();
    assert_eq!((error.path().to_string(), error.span()), ("b[0].port".into(), Some(13..14)));
}

#[test]
fn the_exposed_deserializer_is_exact_below_the_root() {
    let mut deserializer = Deserializer::new("v {port \"80\", name 42}", Options::new());
    assert_eq!(V::<Flat>::deserialize(&mut deserializer).unwrap().v.inner.name, "42");
    let mut deserializer = Deserializer::new("v x\na (1, 2)", Options::new());
    assert_eq!(V::<u8>::deserialize(&mut deserializer).unwrap_err().code(), CommaInSequence);
}

#[test]
fn under_a_wrapper_a_buffer_gets_a_best_effort_that_says_so() {
    let tracked = |source| {
        serde_path_to_error::deserialize::<_, Flat>(&mut Deserializer::new(source, Options::new()))
    };
    assert_eq!(
        tracked("port 80, name \"42\"").unwrap().inner,
        Inner { port: 80, name: "42".into() }
    );
    assert!(tracked("port 80, name 42").unwrap_err().to_string().contains("guessed values"));
}

#[test]
fn a_wrapper_inside_a_newtype_stays_exact() {
    #[derive(Debug)]
    struct Tracked(V<Flat>);
    impl<'de> Deserialize<'de> for Tracked {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            serde_path_to_error::deserialize(deserializer)
                .map(Tracked)
                .map_err(|error| error.into_inner())
        }
    }
    assert_eq!(bind::<Tracked>("v {port \"80\", name 42}").0.v.inner.name, "42");
    refuse::<Tracked>("v {port 80, name a, nmae b}", UnknownKey, "nmae");
}

#[test]
fn errors_cross_threads() {
    fn is_shareable<T: std::error::Error + Send + Sync + 'static>(_: &T) -> usize {
        size_of::<T>()
    }
    assert_eq!(is_shareable(&refuse_value::<u8>("x", InvalidScalar)), size_of::<usize>());
}
