//! Binding for the types that are marked `#[styx_bind::direct]`, with no buffer.
//!
//! The attribute gives a type two derived readers. `plain` is serde's own, for other formats.
//! `unbuffered` treats every enum as externally tagged and every flattened field as an ordinary
//! one, and a [`Layout`] says what the type really is. This module plays the difference:
//!
//! - `handshake` finds out whether the deserializer is ours, even behind a wrapper.
//! - `runs` runs `unbuffered` on the same value until one of the layout's ways fits.
//! - `attempt` is the deserializer for one run. It picks the variant, and hands over its payload.
//! - `pool` holds an object's entries while a tag and several types share them, `part` gives a
//!   type its share, and `keys` walks them. `choices` revisits flattened untagged enums.
//!
//! Every key and value is still bound by the `host`, which is the ordinary binder or a schema.
//! The binder has a shortcut for the usual case, in `de::in_order`.

mod attempt;
mod choices;
mod handshake;
mod host;
mod keys;
mod names;
mod part;
mod pool;
mod runs;
mod seeds;
mod trail;

pub use handshake::deserialize;
pub(crate) use handshake::{DIRECT_NAME, answer, requested_layout};
pub(crate) use host::{Host, Memo};
pub(crate) use keys::split_flattened;
pub(crate) use pool::{Entries, Slot};
pub(crate) use runs::bind_value;
pub use serde;

use crate::de::Names;

/// What the attribute implements.
pub trait Marked<'de>: serde::Deserialize<'de> {
    /// What `unbuffered` leaves out.
    const LAYOUT: &'static Layout;

    /// Serde's derive on the type as it is written.
    fn plain<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;

    /// Serde's derive on the type without `tag`, `untagged` and `flatten`.
    fn unbuffered<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

/// How a marked type is written.
pub struct Layout {
    /// The type's name in Rust.
    pub name: &'static str,
    /// `#[serde(expecting)]`
    pub expecting: Option<&'static str>,
    /// In the order in which they are tried.
    pub ways: &'static [Way],
    /// The names and aliases of the tagged variants.
    pub names: Names,
    /// The variant that each of `names` means.
    pub indices: &'static [u32],
    /// The variant that any other name means.
    pub other: Option<u32>,
    /// `#[serde(deny_unknown_fields)]`
    pub denies_unknown_keys: bool,
}

impl Layout {
    /// Whether it has an untagged variant, which only trying can choose. Those come last.
    #[inline]
    pub(crate) fn has_untagged(&self) -> bool {
        matches!(self.ways.last(), Some(Way::Untagged(..)))
    }
}

/// One way to read a value as a marked type.
#[derive(Clone, Copy)]
pub enum Way {
    /// A struct, perhaps with flattened fields.
    Struct,
    /// A struct that may have this key, with this name as its value.
    TaggedStruct(Names, Names),
    /// The one key names the variant.
    External,
    /// The value of this key names the variant, and the other keys are its payload.
    Internal(Names),
    /// The first of these keys names the variant, and the second has its payload.
    Adjacent(Names),
    /// The whole value is the payload of the variant with this index and name.
    Untagged(u32, &'static str),
}
