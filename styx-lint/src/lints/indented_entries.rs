//! Nesting by indentation alone.

use styx_tree::Fix;

use super::Lint;
use crate::{clue::Clue, finding::Finding, text::Text};

pub(super) const LINT: Lint = Lint {
    name: "indented-entries",
    reason: "Indentation means nothing, so entries that are indented below a key are not inside it.",
    example: "server\n  port 80\n",
    help: "put them in braces, as in `server {port 80}`, or line them up with the key",
    clues: &[Clue::LoneKey],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let keys = text.each().filter(|&(at, word)| word.is_key() && text.after(at).is_none());
    keys.filter_map(|(at, _)| nest(text, at)).collect()
}

fn nest(text: &Text<'_>, at: usize) -> Option<Finding> {
    let (key, last) = (&text.words[at], text.block_end(at)?);
    let child = text.next_line(at).map(|at| &text.words[at]).filter(|it| it.is_key())?;
    let name = key.source.strip_suffix(':').filter(|name| !name.is_empty());
    let (span, line) = text.closing_line(at, last, "}");
    let fix = Fix::new("put the indented entries in braces")
        .replace(key.span(), format!("{} {{", name.unwrap_or(key.source)))
        .replace(span, line);
    let is_balanced = text.words[last].depth == key.depth;
    // With no colon of its own, the line below may be YAML's way to write a long scalar.
    let is_certain = name.is_some() && child.source.ends_with(':');
    let message = "this key has no value, and the entries indented below it are not inside it";
    Some(Finding::new(key.span(), message).fix(is_balanced.then_some(fix), is_certain))
}
