use std::collections::BTreeMap;

use serde_json::{Value, json};
use styx_bind::Code::*;

use crate::*;

types! {
    #[serde(tag = "type")]
    enum Internal { N { v: u16 }, S { v: String }, Any { v: Value }, Pages { text: BTreeMap<u16, String> }, Off }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { N(u16), S(String), P { x: u8 }, Off }
    struct Flat<T> { #[serde(flatten)] inner: T }
}

/// Binds `text` as the top of a site, and from inside another buffer.
#[track_caller]
fn anywhere<T: DeserializeOwned + Debug + PartialEq>(text: &str) -> T {
    let inside = bind::<Flat<V<T>>>(&format!("v {text}")).inner.v;
    assert_eq!(value::<T>(text), inside);
    inside
}

#[test]
fn the_tag_decides_wherever_it_stands() {
    let (n, s) = (Internal::N { v: 7 }, Internal::S { v: "007".into() });
    let list = "({type N, v 007} {type S, v 007} {v 007, type N} {v 007, type S} {type Any, v 007} {type Off})";
    assert_eq!(
        anywhere::<Vec<Internal>>(list),
        [n.clone(), s.clone(), n, s, Internal::Any { v: json!("007") }, Internal::Off]
    );
}

#[test]
fn maps_have_typed_keys() {
    assert_eq!(
        anywhere::<Internal>("{type Pages, text {404 gone}}"),
        Internal::Pages { text: [(404, "gone".into())].into() }
    );
}

#[test]
fn internal_faults() {
    refuse::<Internal>("type M, v 1", UnknownVariant, "M");
    refuse::<Flat<Internal>>("type M, v 1", UnknownVariant, "M");
    refuse::<V<Internal>>("v {v 1}", MissingField, "{v 1}");
    refuse::<Internal>("type Off, v 1", UnknownKey, "v");
    refuse::<Vec<Internal>>("@ ({type N, v 1} {type Off, v 1})", UnknownKey, "v");
    refuse::<V<Internal>>("v (N 1)", TypeMismatch, "(N 1)");
}

#[test]
fn adjacent_tags() {
    let (n, s) = (Adjacent::N(7), Adjacent::S("007".into()));
    let list = "({t N, c 007} {t S, c 007} {c 007, t N} {c 007, t.S} {c {x 1}, t P} {t Off})";
    assert_eq!(
        anywhere::<Vec<Adjacent>>(list),
        [n.clone(), s.clone(), n.clone(), s, Adjacent::P { x: 1 }, Adjacent::Off]
    );
    assert_eq!(
        (bind::<Flat<Adjacent>>("t N, c 7").inner, bind::<Flat<Adjacent>>("t Off").inner),
        (n, Adjacent::Off)
    );
    refuse::<Adjacent>("c {x 1, y 2}, t P", UnknownKey, "y");
    refuse::<Adjacent>("c ten, t N", InvalidScalar, "ten");
    refuse::<Adjacent>("t N, c 1, extra 2", UnknownKey, "extra");
}

#[test]
fn other_takes_any_payload_but_known_variants_do_not() {
    types! { #[serde(tag = "type")] enum Event { Click { x: u8 }, #[serde(other)] Unknown } }
    assert_eq!(anywhere::<Event>("{type Scroll, by 3}"), Event::Unknown);
    refuse::<Event>("type Click, x 1, y 2", UnknownKey, "y");
}

#[test]
fn untagged_values_in_a_tagged_enum_in_a_flatten() {
    types! {
        #[serde(untagged)] enum Target { Port(u16), Name(String), Full { host: String, port: u16 } }
        #[serde(tag = "kind")] enum Route { Proxy { targets: Vec<Target>, version: String } }
    }
    let source = "targets (80 http {host 1, port 2} 70000), version 1.10, kind Proxy";
    let targets = vec![
        Target::Port(80),
        Target::Name("http".into()),
        Target::Full { host: "1".into(), port: 2 },
        Target::Name("70000".into()),
    ];
    assert_eq!(bind::<Flat<Route>>(source).inner, Route::Proxy { targets, version: "1.10".into() });
    let error = refuse::<Flat<Route>>(&source.replace("port 2", "port 2, tls"), UnknownKey, "tls");
    assert_eq!(error.path().to_string(), "targets[2].tls");
    assert_eq!(
        refuse::<Flat<Route>>(&source.replace("http", "(x)"), NoMatch, "(x)").notes().count(),
        3
    );
}

#[test]
fn a_struct_variant_after_its_tag_knows_its_keys() {
    types! { #[serde(tag = "t", content = "c")] enum Command { Run { jobs: u8, #[serde(default)] dry_run: bool } } }
    for source in ["t Run, c {jobs 1, dry_rum true}", "c {jobs 1, dry_rum true}, t Run"] {
        assert_eq!(
            refuse::<Command>(source, UnknownKey, "dry_rum").help(),
            Some("did you mean `dry_run`?")
        );
        let mut lenient = styx_bind::Deserializer::new(source, Options::new().lenient(true));
        assert_eq!(lenient.bind::<Command>().unwrap(), Command::Run { jobs: 1, dry_run: false });
        assert_eq!(lenient.warnings().len(), 1);
        let named = bind_with(Options::new().naming(true), &source.replace("dry_rum", "dryRun"));
        assert_eq!(named, Ok(Command::Run { jobs: 1, dry_run: true }));
    }
    refuse::<Command>("c (1 true), t Run", TypeMismatch, "(1 true)");
    refuse::<Vec<Command>>("@ ({t Run, c {jobs 1}} {t Run, c {jobs 1, z 1}})", UnknownKey, "z");
}

#[test]
fn a_tag_written_as_an_object_gets_its_spelling() {
    for (source, at) in [("type.Off", "Off"), ("type @Off", "@Off")] {
        assert_eq!(refuse::<Internal>(source, TypeMismatch, at).help(), Some("write `type Off`"));
        assert_eq!(
            refuse::<Flat<Internal>>(source, TypeMismatch, at).help(),
            Some("write `type Off`")
        );
    }
}

#[test]
fn a_value_that_two_flattened_fields_share_names_the_limit() {
    types! { struct Shared { #[serde(flatten)] tagged: Internal, #[serde(flatten)] rest: BTreeMap<String, String> } }
    assert_eq!(bind::<Shared>("type S, v 5").rest.len(), 2);
    assert_eq!(refuse::<Shared>("type N, v 5", UnsupportedType, "5").path().to_string(), "v");
}
