//! Field types and `with` helpers that say more than plain serde types can.

pub mod bytes;
mod field;
pub mod int128;
mod raw;
#[cfg(feature = "schemars")]
mod schemas;
mod spanned;

pub use field::Field;
pub use raw::RawValue;
pub(crate) use raw::{RAW_LIMIT, RAW_NAME, visit_raw};
pub use spanned::Spanned;
pub(crate) use spanned::{SPANNED_LIMIT, SPANNED_NAME, visit_with_span};
