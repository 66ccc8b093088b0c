//! The conformance suite's runner, our adapter for it, and the checks that tests and fuzzing share.
//!
//! `docs/conformance.md` describes the case files and the protocol. This crate is not published,
//! and its API serves only its own programs, its tests and the fuzz targets.

pub mod adapter;
pub mod answer;
pub mod case;
pub mod generate;
pub mod limits;
pub mod proof;
pub mod rules;
pub mod runner;

/// The folder that holds `cases/`, `targets/` and `rules.tsv`.
pub const SUITE: &str = env!("CARGO_MANIFEST_DIR");

/// A fault in the suite's files or in the way it was started, worded for the terminal.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

fn read_text(path: &std::path::Path) -> Result<String, Failure> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()).into())
}
