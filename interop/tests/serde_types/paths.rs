//! `serde_path_to_error` at the root, where it hides every buffer from the binder.

use serde::{Deserialize, de::DeserializeOwned};
use styx_bind::{Code, Deserializer, Error, Options};

#[derive(Deserialize, Debug, PartialEq)]
struct Server {
    name: String,
    port: u16,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Flat {
    #[serde(flatten)]
    server: Server,
}

#[derive(Deserialize, Debug, PartialEq)]
struct Fleet<T> {
    all: Vec<T>,
}

/// The result, and the warnings.
fn tracked<T: DeserializeOwned>(
    source: &str,
) -> (Result<T, serde_path_to_error::Error<Error>>, Vec<String>) {
    let mut deserializer = Deserializer::new(source, Options::new());
    let result = serde_path_to_error::deserialize(&mut deserializer);
    (result, deserializer.warnings().iter().map(|warning| warning.message().into()).collect())
}

#[test]
fn types_that_do_not_buffer_are_exact_and_get_no_warning() {
    let (fleet, warnings) = tracked::<Fleet<Server>>("all ({name 1.10, port \"80\"})");
    assert_eq!(fleet.unwrap().all, [Server { name: "1.10".into(), port: 80 }]);
    assert!(warnings.is_empty(), "{warnings:?}");

    let error = tracked::<Fleet<Server>>("all ({name a, port x})").0.unwrap_err();
    assert_eq!(error.path().to_string(), "all[0].port");
    let error = tracked::<Fleet<Server>>("all ({name a, port 1, prot 2})").0.unwrap_err();
    assert_eq!(error.inner().code(), Code::UnknownKey);
}

#[test]
fn a_buffer_gets_a_best_effort_and_a_warning() {
    let (fleet, warnings) = tracked::<Fleet<Flat>>("all ({name a, port 80} {name b, port 81})");
    assert_eq!(fleet.unwrap().all[1].server, Server { name: "b".into(), port: 81 });
    assert_eq!(warnings.len(), 1, "{warnings:?}");
}

#[test]
fn an_unknown_key_in_a_buffer_does_not_pass_without_a_word() {
    let (flat, warnings) = tracked::<Flat>("name a, port 80, prot 81");
    assert_eq!(flat.unwrap().server, Server { name: "a".into(), port: 80 });
    assert!(warnings[0].contains("went unchecked"), "{warnings:?}");
}

#[test]
fn a_wrong_guess_is_an_error_that_says_so() {
    for source in ["name 1.10, port 80", "name a, port \"80\""] {
        let error = tracked::<Flat>(source).0.unwrap_err();
        assert!(error.to_string().contains("guess"), "{error}");
    }
}
