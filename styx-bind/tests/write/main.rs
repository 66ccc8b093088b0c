//! Serializing and patching.

mod buffered;
mod patch;
mod properties;
mod serialize;
