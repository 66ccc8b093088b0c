//! Serializing and patching.

mod patch;
mod properties;
mod serialize;
