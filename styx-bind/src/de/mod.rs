//! The serde binder. It is written once, over a cursor that reads either text or a tape.
//!
//! Start at `Binder::bind`, in `binder`. It hands a type a `ValueDeserializer` (`value`), which
//! gives containers through `sequence`, `object` and `variant`, and keys through `key`. Types that
//! go through serde's own buffer are handled in `buffer`, and `check` goes on after an error.
//!
//! Nothing on the way down tracks a key path. An error carries only the start of its node, and
//! the rest is worked out when it leaves.

mod binder;
mod buffer;
mod check;
mod cursor;
mod exposed;
#[cfg(feature = "derive")]
mod host;
#[cfg(feature = "derive")]
mod in_order;
mod key;
mod object;
mod raw;
mod root;
mod sequence;
mod spans;
mod value;
mod variant;

use styx_parse::internal::Node;

use crate::Error;
pub(crate) use binder::Binder;
pub use buffer::bind_without_shortcuts;
pub(crate) use check::check;
pub use exposed::Deserializer;
#[cfg(feature = "derive")]
pub(crate) use key::Fields;
pub(crate) use raw::bind_raw;
pub(crate) use root::is_schema_directive;
#[cfg(feature = "schema")]
pub(crate) use sequence::too_long;
use value::ValueDeserializer;

/// The fields or variants that a type lists.
pub(crate) type Names = &'static [&'static str];

/// Blames `node` for an error that has no place yet.
#[inline(always)]
fn placed<T>(result: Result<T, Error>, node: &Node) -> Result<T, Error> {
    result.map_err(|error| error.at(node))
}
