//! The serde binder. Every test goes through both paths.

mod attributes;
mod buffered;
mod check;
#[cfg(feature = "derive")]
mod check_marked;
mod entry_points;
mod messages;
mod options;
mod scalars;
mod spec;
mod structure;

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use styx_bind::{Code, Error, Options};

/// Binds on both paths, and checks that they cannot be told apart.
#[track_caller]
fn bind_with<T: DeserializeOwned + Debug>(options: Options, source: &str) -> Result<T, Error> {
    let streamed = options.from_str::<T>(source);
    let tree = styx_tree::parse(source).map_err(Error::from);
    match (&streamed, &tree.and_then(|document| options.from_tree::<T>(&document))) {
        (Err(streamed), Err(tree)) => assert_eq!(streamed, tree),
        (streamed, tree) => assert_eq!(format!("{streamed:?}"), format!("{tree:?}")),
    }
    streamed
}

#[track_caller]
fn bind<T: DeserializeOwned + Debug>(source: &str) -> T {
    bind_with(Options::new(), source).unwrap()
}

/// Checks the error's code, the text that it points at, and that `check` finds it too.
#[track_caller]
fn refuse_with<T: DeserializeOwned + Debug>(
    options: Options,
    source: &str,
    code: Code,
    at: &str,
) -> Error {
    let error = bind_with::<T>(options, source).unwrap_err();
    assert_eq!((error.code(), &source[error.span().unwrap()]), (code, at), "{error}");
    assert!(options.check::<T>(source).contains(&error), "`check` lacks {error}");
    error
}

#[track_caller]
fn refuse<T: DeserializeOwned + Debug>(source: &str, code: Code, at: &str) -> Error {
    refuse_with::<T>(Options::new(), source, code, at)
}

/// Declares types that derive what the tests need.
macro_rules! types {
    ($($item:item)+) => {
        $(#[derive(serde::Deserialize, Clone, Debug, PartialEq)] $item)+
    };
}
use types;

types! {
    /// Puts a value under a key.
    struct V<T> { v: T }
}

#[track_caller]
fn value<T: DeserializeOwned + Debug>(text: &str) -> T {
    bind::<V<T>>(&format!("v {text}")).v
}

#[track_caller]
fn refuse_value<T: DeserializeOwned + Debug>(text: &str, code: Code) -> Error {
    refuse::<V<T>>(&format!("v {text}"), code, text)
}
