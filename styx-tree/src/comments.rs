//! Which comments belong to a value.

use crate::{Comment, Form, Value, value::Handle};

impl<'d> Value<'d> {
    /// The comments on the lines directly above an element, up to a blank line. The value of an
    /// entry has [those of the entry](crate::Entry::comments_above), and the root has none.
    ///
    /// ```
    /// let document = styx_tree::parse("ports (\n  80\n  // TLS\n  443 // since v2\n)")?;
    /// let port = document.lookup("ports[1]")?;
    /// assert_eq!(Vec::from_iter(port.comments_above().map(|it| it.text())), ["TLS"]);
    /// assert_eq!(port.comment_beside().unwrap().text(), "since v2");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn comments_above(&self) -> impl Iterator<Item = Comment<'d>> + use<'d> {
        let (value, document) = (Handle::of(*self), self.document());
        let before = match (self.entry(), value.position.checked_sub(1)) {
            (Some(entry), _) => entry.comments_before().collect(),
            (None, Some(previous)) => {
                let start = value.at(previous).node().start as usize;
                document.comments_in(start..self.span().start).collect()
            }
            (None, None) => Vec::new(),
        };
        directly_above(document.source(), before)
    }

    /// The comment that follows it on its last line, with at most a comma in between. An object
    /// that is made by a dotted key has none.
    pub fn comment_beside(&self) -> Option<Comment<'d>> {
        let document = self.document();
        let rest = document.source()[self.span().end..].trim_start_matches([' ', '\t', ',']);
        let start = document.source().len() - rest.len();
        document.comments_in(start..start + 1).next().filter(|_| self.form() != Form::Dotted)
    }
}

/// Of the comments before an entry or element, those that nothing parts from it.
pub(crate) fn directly_above<'d>(
    source: &str,
    mut comments: Vec<Comment<'d>>,
) -> std::vec::IntoIter<Comment<'d>> {
    let starts_line = |comment: &Comment<'_>| {
        let lead = source[..comment.span().start].trim_end_matches([' ', '\t', '\u{feff}']);
        lead.is_empty() || lead.ends_with('\n')
    };
    let has_blank_line_below = |comment: &Comment<'_>| {
        let below = source[comment.span().end..].trim_start_matches('\r').get(1..).unwrap_or("");
        below.trim_start_matches([' ', '\t', ',']).starts_with(['\r', '\n'])
    };
    // One that stands above a closing bracket is inside the value before this entry.
    let is_above_closer =
        |comment: &Comment<'_>| source[comment.span().end..].trim_start().starts_with(['}', ')']);
    let apart = comments
        .iter()
        .rposition(|it| !starts_line(it) || has_blank_line_below(it) || is_above_closer(it));
    comments.split_off(apart.map_or(0, |position| position + 1)).into_iter()
}
