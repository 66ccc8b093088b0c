//! Serializing and patching.

mod buffered;
mod foreign;
mod hidden;
mod hidden_properties;
mod patch;
mod properties;
mod respelt;
mod serialize;
mod skipped;
