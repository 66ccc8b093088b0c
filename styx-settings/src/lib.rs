//! The settings file, `.styx-config.styx`, that the `styx` command and the language server share.
//!
//! [`Settings::find`] looks for it, [`Settings::parse`] reads it, and [`Settings::for_file`] says
//! what holds for one document.
//!
//! ```
//! use std::path::Path;
//!
//! let source = "
//!     exclude (vendor)
//!     schemas ({files (services), schema service.styx})
//!     lints.key-colon deny
//! ";
//! let settings = styx_settings::Settings::parse(source, Path::new("app/.styx-config.styx"))?;
//! assert!(settings.for_file(Path::new("app/vendor/a.styx")).is_excluded());
//!
//! let web = settings.for_file(Path::new("app/services/web.styx"));
//! assert_eq!(web.schema(), Some(Path::new("app/service.styx")));
//! assert!(!web.lint(&styx_tree::recover("port: 80"))[0].is_warning());
//! # Ok::<(), styx_settings::Diagnostics>(())
//! ```

mod file;
mod git_index;
mod globs;
mod indentation;
mod levels;
mod paths;
mod search;
mod settings;

pub use file::FileSettings;
pub use settings::Settings;
pub use styx_bind::schema::Diagnostics;

/// What the other Styx crates build on. They pin this crate's exact version, so nothing here
/// is a promise to anyone else.
#[doc(hidden)]
pub mod internal {
    pub use crate::{globs::Exclusions, search::Search};
}

/// The name of a settings file.
pub const FILE_NAME: &str = ".styx-config.styx";

/// The Styx schema of a settings file, with a doc comment on every key.
pub const SCHEMA: &str = include_str!("settings.schema.styx");
