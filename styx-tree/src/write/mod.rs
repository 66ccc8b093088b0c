//! Making text: spelling scalars, writing new documents, and formatting old ones.

mod format;
mod measure;
mod spell;
mod writer;

pub use format::Formatter;
pub(crate) use format::{Layout, Place};
pub use spell::{
    fits_heredoc, is_plain_name, is_plain_text, push_duration, push_float, push_heredoc,
    push_in_quotes, push_key, push_string, push_word,
};
pub(crate) use writer::too_deep;
pub use writer::{Writer, too_large};

/// The column that a line should not pass.
pub const WIDTH: usize = 100;
/// One level of indentation, unless the document shows another.
pub const INDENT: &str = "    ";
/// Indentation stops growing here, so that the output stays linear at any depth.
pub const DEEPEST_INDENT: usize = 130;
