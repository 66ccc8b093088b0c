//! Drives the server over its protocol, as an editor would.

mod client;
mod completion;
mod diagnostics;
mod lifecycle;
mod navigation;
mod structure;
mod typing;
