//! Types from other crates, and one type of ours in other formats.

// typetag's macros name a target that some supported compilers do not know.
#![allow(unexpected_cfgs)]

mod allocations;
mod applications;
mod datetime;
mod fields;
mod formats;
mod paths;
mod trait_objects;

use std::fmt::Debug;

use serde::de::DeserializeOwned;

/// Binds on both paths.
#[track_caller]
fn bind<T: DeserializeOwned + Debug + PartialEq>(source: &str) -> T {
    let streamed = styx_bind::from_str(source).unwrap();
    assert_eq!(streamed, styx_bind::from_tree(&styx_tree::parse(source).unwrap()).unwrap());
    streamed
}
