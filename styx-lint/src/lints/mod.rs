//! The lints, one to a file.

mod accidental_attribute;
mod block_comment;
mod block_scalar;
mod bracket_list;
mod comma_list;
mod comment_as_value;
mod dash_list;
mod document_marker;
mod foreign_comment;
mod foreign_quotes;
mod indented_entries;
mod invisible_character;
mod key_colon;
mod line_continuation;
mod path_escape;
mod section_header;
mod trailing_semicolon;
mod unknown_lint;

use crate::{clue::Clue, finding::Finding, text::Text};

/// One kind of warning.
///
/// ```
/// for lint in styx_lint::Lint::ALL {
///     let warnings = styx_lint::check(&styx_tree::recover(lint.example()));
///     assert_eq!(warnings[0].name(), lint.name());
/// }
/// ```
#[derive(Debug)]
pub struct Lint {
    name: &'static str,
    reason: &'static str,
    example: &'static str,
    pub(crate) help: &'static str,
    /// Each line that it may speak of has one of these.
    pub(crate) clues: &'static [Clue],
    pub(crate) find: fn(&Text<'_>) -> Vec<Finding>,
}

impl Lint {
    /// Every lint. Where two would speak of the same text, the earlier one does.
    pub const ALL: &'static [Lint] = &[
        foreign_comment::LINT,
        block_comment::LINT,
        block_scalar::LINT,
        document_marker::LINT,
        dash_list::LINT,
        indented_entries::LINT,
        section_header::LINT,
        bracket_list::LINT,
        foreign_quotes::LINT,
        comma_list::LINT,
        key_colon::LINT,
        trailing_semicolon::LINT,
        line_continuation::LINT,
        comment_as_value::LINT,
        path_escape::LINT,
        accidental_attribute::LINT,
        invisible_character::LINT,
        unknown_lint::LINT,
    ];

    /// The stable name, which its warnings have as their [name](styx_tree::Diagnostic::name).
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Why such text is likely a mistake, in one sentence.
    pub fn reason(&self) -> &'static str {
        self.reason
    }

    /// A valid document that draws this warning and no other.
    pub fn example(&self) -> &'static str {
        self.example
    }
}
