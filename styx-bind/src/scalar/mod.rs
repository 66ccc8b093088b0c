//! The readings of a scalar that only binding needs. The rest are shared with the tree, and
//! live in `styx-parse`.

mod bytes;
mod infer;

pub(crate) use bytes::parse_bytes;
pub(crate) use infer::is_number_beyond_json;
pub use infer::{Inferred, infer};
