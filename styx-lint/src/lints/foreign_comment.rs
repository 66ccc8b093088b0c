//! `# note`, `; note` and `-- note`.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text},
};

pub(super) const LINT: Lint = Lint {
    name: "foreign-comment",
    reason: "Only `//` starts a comment, so the words after `#`, `;` or `--` are data.",
    example: "# staging\nport 80\n",
    help: "start a comment with `//`, or quote the text",
    clues: &[Clue::Starts("#"), Clue::Starts(";"), Clue::Ends("--")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let mut found: Vec<Finding> = Vec::new();
    for (at, word) in text.each().filter(|(_, word)| word.is_bare()) {
        let marker = ["#", ";", "--"].into_iter().find(|it| word.source.starts_with(it));
        let is_new = found.last().is_none_or(|last| last.extent.end <= word.start);
        let Some(marker) = marker.filter(|_| is_new) else { continue };
        // `#fff` and `--force` are data, and so is a marker in a list of symbols.
        let rest = word.source.trim_start_matches(marker);
        let stands_apart = rest.is_empty();
        let has_prose = text.after(at).is_some_and(|it| it.source.contains(char::is_alphanumeric));
        let is_comment = match (marker, word.role) {
            ("--", _) => word.is_key() && word.source == marker,
            (_, Role::Element) => stands_apart && (has_prose || word.starts_line),
            (_, Role::Unread) => stands_apart || word.starts_line,
            _ => word.is_key(),
        };
        if !is_comment {
            continue;
        }
        let end = text.line(word.start).end;
        // A comment would swallow a bracket or quote that has its other half on another line.
        let is_whole = text.rest_of_line(at).all(|it| it.depth >= word.depth && it.end() <= end)
            && text.rest_of_line(at).last().is_none_or(|it| it.depth == word.depth);
        let fix = Fix::new("start the comment with `//`")
            .replace(word.start..word.end() - rest.len(), if stands_apart { "//" } else { "// " });
        let is_certain = stands_apart
            && match word.role {
                Role::Element => marker == "#" && has_prose,
                _ => marker != "--" && word.starts_line || has_prose && marker == "#",
            };
        let finding =
            Finding::new(word.span(), "this does not start a comment, and is read as data");
        found.push(finding.extent(word.start..end).fix(is_whole.then_some(fix), is_certain));
    }
    found
}
