//! The `styx` command, run as a user would run it.

mod check;
mod convert;
mod diff;
mod edit;
mod foreign;
mod format;
mod import;
mod layout;
mod limits;
mod lints;
#[cfg(unix)]
mod manual;
mod merge;
mod positions;
mod project;
mod query;
mod sandbox;
mod schema;
mod settings;
#[cfg(unix)]
mod system;
