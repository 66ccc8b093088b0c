//! A `\` at the end of a line.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text},
};

pub(super) const LINT: Lint = Lint {
    name: "line-continuation",
    reason: "A backslash does not join lines, and is a scalar of its own.",
    example: "flags (-O2 \\\n  -Wall)\n",
    help: "remove it, since a sequence can span lines as it is, or quote it",
    clues: &[Clue::Ends("\\")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let backslashes = text.each().filter(|&(at, word)| {
        let goes_on = text.words.get(at + 1).is_some_and(|it| it.starts_line && !it.is_closer());
        word.source == "\\" && !word.starts_line && goes_on
    });
    let findings = backslashes.filter_map(|(at, word)| {
        let finding =
            Finding::new(word.span(), "the backslash is data, and does not join the lines");
        let fix =
            Fix::new("remove the backslash").replace(text.words[at - 1].end()..word.end(), "");
        match word.role {
            Role::Element => Some(finding.suggest(fix)),
            // `separator \` is a value, unless the next line is indented as its sequel.
            _ => text.block_end(at - 1).map(|_| finding),
        }
    });
    findings.collect()
}
