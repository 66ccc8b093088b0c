//! Types from other crates, and one type of ours in other formats.

mod allocations;
mod applications;
mod fields;
mod formats;

use std::fmt::Debug;

use serde::de::DeserializeOwned;

/// Binds on both paths.
#[track_caller]
fn bind<T: DeserializeOwned + Debug + PartialEq>(source: &str) -> T {
    let streamed = styx_bind::from_str(source).unwrap();
    assert_eq!(streamed, styx_bind::from_tree(&styx_tree::parse(source).unwrap()).unwrap());
    streamed
}
