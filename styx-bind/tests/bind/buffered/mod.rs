//! Types that go through serde's buffer.

mod assumptions;
mod flatten;
mod large;
mod tagged;
mod twins;
mod untagged;
