//! `"C:\new"`.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word},
};

pub(super) const LINT: Lint = Lint {
    name: "path-escape",
    reason: "In quotes, the `\\n` or `\\t` of a Windows path is a line break or a tab.",
    example: "dir \"C:\\new\"\n",
    help: "put `r` before the opening quote, or double each backslash",
    clues: &[Clue::Quoted(|source| damaged_path(source).is_some())],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let words = text.words.iter().filter(|word| word.role != Role::Unread);
    words.filter_map(|word| path(text, word)).collect()
}

/// The text between the quotes, if it is a path with an escape for a control character.
fn damaged_path(source: &str) -> Option<&str> {
    let inner = source.strip_prefix('"')?.strip_suffix('"')?;
    let backslash = memchr::memchr(b'\\', inner.as_bytes())?;
    let (root, rest) = (&inner[..backslash], &inner[backslash + 1..]);
    let is_drive = matches!(root.as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic());
    let extension = rest.rsplit_once('.').map_or("", |split| split.1);
    let names_file =
        (1..=4).contains(&extension.len()) && extension.chars().all(char::is_alphabetic);
    let is_path = is_drive
        || matches!(root, "." | ".." | "~")
        || root.len() > 2 && root.starts_with('%') && root.ends_with('%')
        || (inner.starts_with(r"\\") || names_file && !root.contains('.')) && is_one_word(inner);
    let inner = is_path.then_some(inner)?;
    let names = inner.split(r"\\").flat_map(|part| part.split('\\').skip(1));
    let mut controls = names.filter(|it| it.len() > 1 && it.starts_with(['n', 'r', 't', '0']));
    controls.next().map(|_| inner)
}

fn is_one_word(text: &str) -> bool {
    !text.contains(char::is_whitespace)
}

fn path(text: &Text<'_>, word: &Word<'_>) -> Option<Finding> {
    let inner = damaged_path(word.source)?;
    let (root, rest) = inner.split_once('\\')?;
    // After a tag's name, an `r` would join the name.
    let is_payload =
        text.source[..word.start].ends_with(|it: char| it.is_alphanumeric() || "_-".contains(it));
    let fix = Fix::new("make it a raw scalar").replace(word.start..word.start, "r");
    // `"Q:\nwhy"` is no path, and whoever doubles one backslash may mean the other as an escape.
    let is_certain = matches!(root, "C:" | "c:" | "D:" | "d:")
        && is_one_word(inner)
        && !inner.contains(r"\\")
        && rest.split('\\').all(|name| name.chars().nth(1).is_some_and(char::is_lowercase));
    let finding = Finding::new(word.span(), "an escape puts a control character into this path");
    Some(finding.fix((!is_payload && !inner.contains('"')).then_some(fix), is_certain))
}
