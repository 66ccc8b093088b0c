//! Warnings for valid Styx that does not mean what its author thinks.
//!
//! [`check`] finds them, [`fix`] mends what is certain, and [`Lint::ALL`] lists the lints.
//!
//! ```
//! let recovered = styx_tree::recover("host: a\nports [80, 443]\n");
//! let warnings = styx_lint::check(&recovered);
//! assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.name())), ["key-colon", "bracket-list"]);
//! assert_eq!(styx_lint::fix(&recovered).unwrap().source(), "host a\nports (80 443)\n");
//! ```
//!
//! The comment `// styx: allow(key-colon)` silences a lint for the entry below or beside it, and
//! `// styx: allow-file(key-colon)` for the whole file.

mod allow;
mod check;
mod clue;
mod excerpts;
mod finding;
mod fix;
mod lints;
mod text;
mod word;

pub use check::{MAX_WARNINGS, check, check_only};
pub use fix::{fix, fix_only};
pub use lints::Lint;
