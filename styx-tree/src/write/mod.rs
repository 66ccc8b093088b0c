//! Making text: spelling scalars, writing new documents, and formatting old ones.

mod clearly;
mod events;
mod format;
mod measure;
mod spell;
mod writer;

pub use events::{Bracket, Event, EventWriter, Fold};
pub use format::Formatter;
pub(crate) use format::{Layout, Place};
pub(crate) use spell::{
    fits_heredoc, is_plain_text, push_heredoc, push_in_quotes, push_key, push_string, push_word,
};
pub use spell::{is_plain_name, push_duration, push_float};
pub(crate) use writer::too_deep;
pub use writer::{Writer, too_large};

/// The column that a line should not pass.
pub(crate) const WIDTH: usize = 100;
/// One level of indentation, unless the document shows another.
pub(crate) const INDENT: &str = "    ";
/// Indentation stops growing here, so that the output stays linear at any depth.
const DEEPEST_INDENT: usize = 130;
