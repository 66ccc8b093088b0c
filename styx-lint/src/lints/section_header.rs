//! The `[section]` of TOML and INI.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, is_plain},
};

pub(super) const LINT: Lint = Lint {
    name: "section-header",
    reason: "A `[section]` is a key with no value, and the entries below it are not inside it.",
    example: "[db]\nport 5432\n",
    help: "put its entries in braces, as in `db {port 5432}`",
    clues: &[Clue::Starts("[")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let headers = text.each().filter_map(|(at, word)| {
        let may_start = word.starts_line && word.is_key() && word.source.starts_with('[');
        let last = may_start.then(|| text.rest_of_line(at).last().unwrap_or(word))?;
        let name = text.source[word.start + 1..last.end()].strip_suffix(']')?;
        (!name.contains(',') && !name.contains("::")).then_some((at, name))
    });
    let headers: Vec<_> = headers.collect();
    let ends = headers.iter().skip(1).map(|header| header.0).chain([text.words.len()]);
    headers.iter().zip(ends).map(|(&(at, name), end)| section(text, at, name, end)).collect()
}

/// The fix is never certain, since nothing says where the author meant the section to end.
fn section(text: &Text<'_>, at: usize, name: &str, next_header: usize) -> Finding {
    let header = &text.words[at];
    let span = header.start..header.start + name.len() + 2;
    let inside = (at..next_header).take_while(|&it| text.words[it].depth >= header.depth);
    let last = inside.filter(|&it| text.words[it].role != Role::Comment).last().unwrap_or(at);
    let fits =
        is_plain(name) && text.words[last].depth == header.depth && text.after(last).is_none();
    let (end, line) = text.closing_line(at, last, "}");
    let fix = Fix::new("put the section in braces").replace(span.clone(), format!("{name} {{"));
    Finding::new(span, "this is a key, not a section").suggest(fits.then(|| fix.replace(end, line)))
}
