//! The lints, through the crate's public functions.

mod fixing;
mod habits;
mod manual;
mod reporting;

use styx_tree::recover;

/// The names of the warnings for `source`.
fn names(source: &str) -> Vec<String> {
    styx_lint::check(&recover(source)).iter().map(|it| it.name().to_owned()).collect()
}

/// `source` after its certain fixes.
fn fixed(source: &str) -> String {
    styx_lint::fix(&recover(source)).map_or(source.to_owned(), |it| it.source().to_owned())
}
