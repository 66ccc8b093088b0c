//! Editing, formatting and building values.

mod comments;
mod diff;
mod edits;
mod format;
mod generate;
mod limits;
mod merging;
mod model;
mod properties;
mod rearranging;
mod values;

use styx_tree::{Diagnostic, Editor, ValueBuf};

/// The text of `source` after `edits`.
#[track_caller]
fn edited(source: &str, edits: impl FnOnce(&mut Editor) -> Result<(), Diagnostic>) -> String {
    let mut document = styx_tree::parse(source).unwrap();
    document.edit(edits).unwrap();
    document.to_string()
}

#[track_caller]
fn styx(text: &str) -> ValueBuf {
    text.parse().unwrap()
}

/// Checks rows of `source, edit => expected`, and reports every row that differs.
macro_rules! cases {
    ($($source:expr, $method:ident($($argument:expr),*) => $expected:expr;)+) => {{
        let mut failures = Vec::new();
        $(
            let got = $crate::edited($source, |editor| editor.$method($($argument),*));
            if got != $expected {
                failures.push(format!("{:?}: expected {:?}, got {got:?}", $source, $expected));
            }
        )+
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }};
}
use cases;
