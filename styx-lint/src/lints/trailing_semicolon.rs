//! `port 80;`.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, is_plain},
};

pub(super) const LINT: Lint = Lint {
    name: "trailing-semicolon",
    reason: "A semicolon ends nothing, and becomes part of the text before it.",
    example: "port 80;\n",
    help: "remove it, or quote the text",
    clues: &[Clue::Ends(";")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let words = text.each().filter(|(_, word)| word.is_bare() && word.role != Role::Unread);
    let findings = words.filter_map(|(at, word)| {
        let rest = word.source.trim_end_matches(';');
        let span = word.start + rest.len()..word.end();
        // It may belong to text such as `&nbsp;` or `a=1;b=2;`.
        let is_certain = is_plain(rest) && word.role != Role::Element && text.ends_item(at);
        (!span.is_empty() && !rest.is_empty()).then(|| {
            let fix = Fix::new("remove the semicolon").replace(span.clone(), "");
            Finding::new(span, "the semicolon is part of the text").fix(fix, is_certain)
        })
    });
    findings.collect()
}
