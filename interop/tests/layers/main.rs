//! Layered configuration: the example program, each kind of type, and the laws of merging.

#[expect(dead_code, reason = "its `main` reads the real environment")]
#[path = "../../examples/layers.rs"]
mod example;
mod laws;
mod program;
mod settings;
mod variants;

use serde::de::DeserializeOwned;
use styx_bind::{Error, layers::Layers};

/// A layer for each text. One that starts with `APP_` is variables, parted by `;`.
fn stack(texts: &[&str]) -> Layers {
    texts.iter().enumerate().fold(Layers::new(), |layers, (number, text)| {
        match text.starts_with("APP_") {
            true => layers.env_from("APP_", text.split(';').map(|it| it.split_once('=').unwrap())),
            false => layers.text(format!("{number}.styx"), *text),
        }
    })
}

/// The layers bind as the one text does.
#[track_caller]
fn assert_binds<T: DeserializeOwned + PartialEq + std::fmt::Debug>(texts: &[&str], merged: &str) {
    let expected = styx_bind::from_str::<T>(merged).unwrap();
    for lenient in [false, true] {
        let bound = stack(texts).options(styx_bind::Options::new().lenient(lenient)).bind::<T>();
        let bound = bound.unwrap_or_else(|error| panic!("{texts:?}: {error}"));
        assert_eq!((bound.value(), bound.warnings()), (&expected, &[][..]), "{texts:?}");
    }
}

#[track_caller]
fn refusal<T: DeserializeOwned + std::fmt::Debug>(texts: &[&str]) -> Error {
    stack(texts).bind::<T>().unwrap_err()
}
