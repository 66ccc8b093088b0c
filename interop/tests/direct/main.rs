//! `#[styx_bind::direct]` and `RawValue`. The comparison with unmarked twins on generated documents
//! is in the conformance crate.

// typetag's macros name a target that some supported compilers do not know.
#![allow(unexpected_cfgs)]
// Most fields are only ever printed.
#![allow(dead_code)]

mod declarations;
mod faults;
mod formats;
mod raw;
mod schemas;
mod values;
mod wrappers;

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use styx_bind::{Error, Options};

/// Binds on both paths, and prints the value.
#[track_caller]
fn bind_with<T: DeserializeOwned + Debug>(options: Options, source: &str) -> Result<String, Error> {
    let print = |value: T| format!("{value:?}");
    let streamed = options.from_str(source).map(print);
    assert_eq!(streamed, options.from_tree(&styx_tree::parse(source).unwrap()).map(print));
    streamed
}

#[track_caller]
fn value<T: DeserializeOwned + Debug>(source: &str) -> String {
    bind_with::<T>(Options::new(), source).unwrap()
}

#[track_caller]
fn fault<T: DeserializeOwned + Debug>(source: &str) -> Error {
    bind_with::<T>(Options::new(), source).unwrap_err()
}
