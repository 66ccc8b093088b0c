//! Field types and `with` helpers that say more than plain serde types can.

pub mod bytes;
mod field;
pub mod int128;
mod spanned;

pub use field::Field;
pub use spanned::Spanned;
pub(crate) use spanned::{SPANNED_LIMIT, SPANNED_NAME};
