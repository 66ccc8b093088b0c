//! A language server for Styx. It fetches nothing and runs nothing.
//!
//! [`serve`] runs it over a pair of streams, as `styx lsp` does. A [`Server`] is the same without
//! a thread or a clock, for a host that has its own.

// `analysis` answers questions about one text, in byte offsets. `workspace` knows the open texts and
// the files that they depend on. Only `protocol` knows of messages, URIs and columns.
mod analysis;
mod protocol;
mod text;
mod workspace;

pub use protocol::{Server, serve};
