//! The `- item` lists of YAML.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, is_plain},
};

pub(super) const LINT: Lint = Lint {
    name: "dash-list",
    reason: "A `-` at the start of a line is a key or an element, and starts no list.",
    example: "hosts:\n  - alpha\n",
    help: "write a sequence in parentheses, as in `hosts (a b)`",
    clues: &[Clue::Ends("-"), Clue::LoneKey],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let is_dash = |at: usize| text.words[at].source == "-";
    let (mut found, mut head) = (Vec::new(), None);
    let mut line = (!text.words.is_empty()).then_some(0);
    while let Some(first) = line {
        // Alone in a sequence, it often stands for standard input.
        if !is_dash(first) || text.words[first].role == Role::Element && text.ends_item(first) {
            (head, line) = (Some(first), text.next_line(first));
            continue;
        }
        let (mut dashes, mut last) = (Vec::new(), first);
        while let Some(at) =
            line.filter(|&at| is_dash(at) && text.indentation(at) == text.indentation(first))
        {
            dashes.push(at);
            last = text.block_end(at).unwrap_or(at + text.rest_of_line(at).count());
            line = text.next_line(last);
        }
        let key = head.take().filter(|&at| text.words[at].is_key() && text.after(at).is_none());
        let finding =
            Finding::new(text.words[first].span(), "`-` does not start an item of a list");
        let finding =
            finding.extent(text.words[key.unwrap_or(first)].start..text.words[last].end());
        let has_colon = key.is_some_and(|at| text.words[at].source.ends_with(':'));
        // What is still indented below the key would be left outside the sequence.
        let is_whole = key.and_then(|at| text.block_end(at)).is_none_or(|end| end <= last + 1);
        let fix = key.filter(|_| is_whole).and_then(|key| sequence(text, key, &dashes, last));
        found.push(finding.fix(fix, has_colon));
    }
    found
}

/// A sequence for the key at `key`, if each item is one scalar.
fn sequence(text: &Text<'_>, key: usize, dashes: &[usize], last: usize) -> Option<Fix> {
    let name = &text.words[key];
    let opening = format!("{} (", name.source.trim_end_matches(':'));
    let mut fix = Fix::new("write a sequence").replace(name.span(), opening);
    for &at in dashes {
        let item =
            text.after(at).filter(|it| is_plain(it.source) || it.kind == TokenKind::Quoted)?;
        if text.after(at + 1).is_some() || text.block_end(at).is_some() {
            return None;
        }
        fix = fix.replace(text.words[at].start..item.start, "");
    }
    let (span, line) = text.closing_line(key, last, ")");
    Some(fix.replace(span, line))
}
