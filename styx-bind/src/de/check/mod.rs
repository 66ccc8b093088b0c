//! Finds all the faults of a value that does not bind. Ordinary binding never comes here.
//!
//! `Search::value` gives each value to the binder. Only if that fails does it run the type again
//! on an `Inside`, which does the same for each child (`object`, `sequence`, `variant`, `marked`).
//! A faulty child is left out or gets a `stand_in`, so that its parent goes on. What a type says
//! of a value made that way is not believed, but for the keys that it lacks or does not know.

mod findings;
mod inside;
#[cfg(feature = "derive")]
mod marked;
mod object;
mod search;
mod sequence;
mod stand_in;
mod variant;

use serde::Deserialize;
use styx_tree::{Value, internal::Handle};

use super::Binder;
use crate::{Diagnostic, Options};
use search::{At, Notes, Search};

/// All the faults of `value`. `source` is its document's text, for `T` to borrow from.
pub(crate) fn check<'de, T: Deserialize<'de>>(
    source: &'de str,
    value: Value<'_>,
    options: Options,
) -> Vec<Diagnostic> {
    let tree = Some(Handle::of(value));
    let binder = &mut Binder { tree, ..Binder::streaming(source, source, options) };
    binder.words_errors = false;
    let Err(first) = binder.bind_root::<T>() else { return Vec::new() };
    binder.words_errors = true;
    let worded = binder.finish_error(first.clone()).into();
    let Ok(node) = binder.start() else { return vec![worded] };

    let mut notes = Notes::default();
    notes.findings.add(first.clone());
    Search { binder, notes: &mut notes }.look_inside::<T>(At { node, position: 0 }, &first);
    notes.findings.report(binder, worded)
}
