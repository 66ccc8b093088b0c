//! `key: value` and `key:value`.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word, is_plain},
};

pub(super) const LINT: Lint = Lint {
    name: "key-colon",
    reason: "A colon after a key becomes part of the key.",
    example: "port: 80\n",
    help: "put only a space between a key and its value, or quote the key",
    clues: &[Clue::Ends(":"), Clue::LoneKey],
    find,
};

const MESSAGE: &str = "the colon is part of the key";

fn find(text: &Text<'_>) -> Vec<Finding> {
    let keys =
        text.each().filter(|(_, word)| word.role == Role::Key && !word.source.contains("::"));
    let finding = |(at, key): (usize, &Word<'_>)| match key.source.strip_suffix(':') {
        Some(name) => (!name.is_empty()).then(|| trailing(text, at, key)),
        None if text.after(at).is_some_and(|it| it.source == ":") => {
            let finding = Finding::new(text.words[at + 1].span(), "the colon is the key's value");
            text.block_end(at).map(|_| finding)
        }
        None => (key.is_bare() && text.ends_item(at)).then(|| inner(key))?,
    };
    keys.filter_map(finding).collect()
}

fn trailing(text: &Text<'_>, at: usize, key: &Word<'_>) -> Finding {
    // The key above is mended first, and this colon is what makes that certain.
    let opens_block = text.previous_line(at).is_some_and(|above| {
        let head = &text.words[above];
        head.source.ends_with(':') && head.depth == key.depth && text.block_end(above).is_some()
    });
    // Where the value is missing, goes on below or past a comma, or is a YAML anchor, tag or null, the colon is the
    // last sign that something is amiss.
    let is_certain = !opens_block
        && !text.ends_item(at)
        && text.after(at).is_some_and(|value| {
            let is_list = text.after(at + 1).is_some_and(|it| it.kind == TokenKind::Comma)
                && text
                    .after(at + 2)
                    .is_some_and(|it| it.role == Role::Key && text.ends_item(at + 3));
            (!is_list || value.source.starts_with('['))
                && (value.depth > key.depth || text.block_end(at).is_none())
                && value.role != Role::AttributeName
                && !value.source.starts_with(['&', '*', '!', '|', '#'])
                && !matches!(value.source, "~" | "null")
        });
    let fix = Fix::new("remove the colon").replace(key.end() - 1..key.end(), "");
    Finding::new(key.span(), MESSAGE).fix(fix, is_certain)
}

/// The fix is never certain, since `read:user` can be a flag.
fn inner(key: &Word<'_>) -> Option<Finding> {
    let (name, value) = key.source.split_once(':')?;
    let colon = key.start + name.len();
    let fix = Fix::new("put a space in its place").replace(colon..colon + 1, " ");
    let is_entry = name.starts_with(char::is_alphabetic) && !value.starts_with("//");
    is_entry.then(|| Finding::new(key.span(), MESSAGE).suggest(is_plain(value).then_some(fix)))
}
