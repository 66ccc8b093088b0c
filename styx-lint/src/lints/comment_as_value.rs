//! `url //cdn.test/x`.

use styx_tree::{Comment, Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, quoted},
};

pub(super) const LINT: Lint = Lint {
    name: "comment-as-value",
    reason: "A value cannot start with `//`, which starts a comment.",
    example: "url //cdn.test/x\n",
    help: "quote the value, or put a space after the slashes of a comment",
    clues: &[Clue::Comment(touches_slashes)],
    find,
};

fn touches_slashes(comment: Comment<'_>) -> bool {
    !comment.is_doc() && !comment.source().starts_with("// ")
}

fn find(text: &Text<'_>) -> Vec<Finding> {
    let findings = text.words.windows(2).filter_map(|pair| {
        let [before, comment] = pair else { return None };
        let is_value_due = matches!(before.role, Role::Key | Role::Element)
            || before.kind == TokenKind::OpenParenthesis;
        if comment.role != Role::Comment || comment.starts_line || !is_value_due {
            return None;
        }
        let address = comment.source.split(" //").next()?.trim_end();
        let name = address.trim_start_matches('/').trim_end_matches(['.', ':']);
        let span = comment.start..comment.start + address.len();
        (name.contains(['.', '/', ':']) && !address.contains(char::is_whitespace)).then(|| {
            let fix = Fix::new("quote it").replace(span.clone(), quoted(address));
            Finding::new(span, "this is a comment, not a value").suggest(fix)
        })
    });
    findings.collect()
}
