//! The suite against our crates, the suite's own consistency, the runner, and the proof.

mod catalogue;
mod ours;
mod proof;
mod recovery;
#[cfg(unix)]
mod runner;

use std::{ffi::OsString, path::Path, sync::LazyLock};

use clap::Parser;
use styx_conformance::{
    SUITE,
    adapter::Request,
    answer::Strictness,
    case::{Case, Syntax},
};

static CASES: LazyLock<Vec<Case>> =
    LazyLock::new(|| styx_conformance::case::load(Path::new(SUITE)).unwrap());

/// A file, by its path from the suite's folder.
fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(SUITE).join(path)).unwrap()
}

/// How our adapter's answer to `case` is wrong, if it is, once `adjust` has changed the arguments.
fn mismatch(case: &Case, syntax: Syntax, adjust: impl Fn(&mut Vec<OsString>)) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut arguments = vec!["styx-adapter".into()];
    arguments.extend(case.lay_out(folder.path(), syntax).unwrap());
    adjust(&mut arguments);
    let answer = Request::parse_from(arguments).answer().unwrap();
    let reason = answer.mismatch(&case.expected, Strictness { codes: true, spans: true })?;
    Some(format!("{}: {reason}: {answer}", case.id))
}
