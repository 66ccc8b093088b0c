//! Writes a document's value in other formats.

mod untyped;

pub(crate) use untyped::Untyped;
