//! `/* note */`.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word},
};

pub(super) const LINT: Lint = Lint {
    name: "block-comment",
    reason: "Styx has no block comments, so the text between `/*` and `*/` is data.",
    example: "/*staging*/\nport 80\n",
    help: "start each line of a comment with `//`, or quote the text",
    clues: &[Clue::Starts("/*"), Clue::Ends("*/")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let (mut found, mut opener) = (Vec::new(), None);
    for word in text.words.iter().filter(|word| word.is_bare()) {
        // With a further slash, it is a pattern such as `/**/*.rs` or `src/*/`.
        let body = word.source.strip_prefix("/*");
        let inner = body.unwrap_or(word.source).strip_suffix("*/");
        if inner.or(body).is_none_or(|rest| rest.contains('/')) {
            continue;
        }
        opener = body.map(|_| word).or(opener);
        if let Some(first) = opener.take_if(|_| inner.is_some()) {
            found.push(comment(text, first, word.end()));
        }
    }
    found
}

fn comment(text: &Text<'_>, first: &Word<'_>, end: usize) -> Finding {
    let finding = Finding::new(first.span(), "`/*` does not start a comment, and is read as data");
    let finding = finding.extent(first.start..end);
    if !text.source[end..text.line(end).end].trim_start().is_empty() {
        return finding;
    }
    let lines = text.source[first.start + 2..end - 2].trim_end_matches([' ', '\t']).split('\n');
    let lines = lines.map(|line| {
        let gap = if line.is_empty() || line.starts_with(char::is_whitespace) { "" } else { " " };
        ["//", gap, line].concat()
    });
    let comment = lines.collect::<Vec<_>>().join("\n");
    let fix = Fix::new("write it with `//`").replace(first.start..end, comment);
    finding.fix(fix, first.role != Role::Value)
}
