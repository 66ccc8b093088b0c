//! The `|` and `>` blocks of YAML.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Text, Word},
};

pub(super) const LINT: Lint = Lint {
    name: "block-scalar",
    reason: "A `|` is a scalar of its own, and the lines below it are read as entries.",
    example: "script |\n  make test\n",
    help: "write text of several lines as a heredoc, from `<<END` to `END`",
    clues: &[Clue::Starts("|")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let mut found: Vec<Finding> = Vec::new();
    for (at, key) in text.each().filter(|(_, word)| word.starts_line && word.is_key()) {
        let is_sign = |it: &&Word<'_>| matches!(it.source, "|" | "|-" | "|+" | ">" | ">-" | ">+");
        let last = text.rest_of_line(at).take_while(|it| !it.source.starts_with('#')).last();
        let is_new = found.last().is_none_or(|it| it.extent.end <= key.start);
        let Some(sign) = last.filter(is_sign).filter(|_| is_new) else { continue };
        // The lines are text, so what Styx made of their quotes and comments does not count.
        let (number, outer) = (text.line_number(key.start), text.indentation(at).len());
        let lines = (number + 1..).map_while(|number| text.lines().line_span(number));
        let lines = lines.map(|span| (span.end, &text.source[span]));
        let lines = lines.filter(|(_, line)| !line.trim().is_empty());
        let blanks = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let block: Vec<_> = lines.take_while(|(_, line)| blanks(line) > outer).collect();
        let (Some(&(_, first)), Some(&(end, _))) = (block.first(), block.last()) else { continue };

        let below = &text.source[sign.end()..end];
        let line_break = if below.starts_with("\r\n") { "\r\n" } else { "\n" };
        let fits = sign.source == "|"
            && text.after(at).is_some_and(|it| it.start == sign.start)
            && below.starts_with(line_break)
            && block.iter().all(|(_, line)| line.trim() != "END" && blanks(line) >= blanks(first));
        let name = key.source.strip_suffix(':');
        let fix = Fix::new("write a heredoc")
            .replace(key.start..sign.end(), format!("{} <<END", name.unwrap_or(key.source)))
            .replace(end..end, [line_break, &first[..blanks(first)], "END"].concat());
        let finding = Finding::new(sign.span(), "this does not start a block of text");
        found.push(finding.extent(key.start..end).fix(fits.then_some(fix), name.is_some()));
    }
    found
}
