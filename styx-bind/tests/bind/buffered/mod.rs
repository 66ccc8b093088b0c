//! Types that go through serde's buffer.

mod assumptions;
mod flatten;
mod independence;
mod indices;
mod large;
mod leftover_keys;
mod look_alikes;
mod loose_lists;
mod names;
mod nested;
mod portable;
mod rivals;
mod spies;
mod tagged;
mod twins;
mod untagged;
mod visitors;

use crate::*;

types! {
    /// Sends a type's fields through the buffer.
    struct Flattened<T> { #[serde(flatten)] inner: T }
    /// The first of two types that fits.
    #[serde(untagged)] enum Either<A, B> { First(A), Second(B) }
}
use Either::{First, Second};

/// Sizes on both sides of any at which the binder might change its method.
const SIZES: [usize; 4] = [1, 20, 200, 1000];

#[track_caller]
fn value_with<T: DeserializeOwned + Debug>(options: Options, text: &str) -> T {
    bind_with::<V<T>>(options, &format!("v {text}")).unwrap().v
}

#[track_caller]
fn flattened<T: DeserializeOwned + Debug>(text: &str) -> T {
    bind::<Flattened<V<T>>>(&format!("v {text}")).inner.v
}

fn spaced(size: usize, item: impl Fn(usize) -> String) -> String {
    (0..size).map(item).collect::<Vec<_>>().join(" ")
}
