//! Diagnostics as the workflow commands that GitHub Actions shows beside a file's lines.

use std::{
    env,
    path::{self, Path},
};

use styx_parse::Diagnostic;

use crate::terminal::{brief, printable_line, severity};

/// One line, which no text of a document or of a file's name can end or add a property to.
pub(super) fn annotation(diagnostic: &Diagnostic) -> String {
    let mut properties = format!("title={}", property(&format!("styx {}", diagnostic.name())));
    if let Some(file) = diagnostic.file() {
        properties += &format!(",file={}", property(&from_workspace(file)));
    }
    if let Some(at) = diagnostic.location() {
        properties += &format!(",line={},col={}", at.line(), at.column());
    }
    // The job's log shows only the message, so that has the place too.
    format!("::{} {properties}::{}", severity(diagnostic), data(&brief(diagnostic)))
}

/// GitHub wants a path from the top of the checkout, whatever folder the step runs in.
fn from_workspace(file: &str) -> String {
    let relative = || {
        let workspace = Path::new(&env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok()?;
        let file = path::absolute(file).ok()?;
        let real = file.parent()?.canonicalize().ok()?.join(file.file_name()?);
        Some(real.strip_prefix(workspace).ok()?.to_string_lossy().into_owned())
    };
    relative().unwrap_or_else(|| file.to_owned()).replace(path::MAIN_SEPARATOR, "/")
}

/// Line breaks are spelled out. `##[` starts the older form of a command, anywhere in a line.
fn data(text: &str) -> String {
    printable_line(text).replace('%', "%25").replace("##[", "##\\u005b")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
