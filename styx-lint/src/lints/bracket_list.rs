//! `[a, b]`.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word, is_plain, quoted},
};

pub(super) const LINT: Lint = Lint {
    name: "bracket-list",
    reason: "Square brackets are text, and a comma between them starts another entry.",
    example: "ports [80, 443]\n",
    help: "write a sequence in parentheses, with no commas, or quote the text",
    clues: &[Clue::Starts("[")],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let (mut found, mut scanned) = (Vec::new(), 0);
    for (at, first) in text.each() {
        if at < scanned || !first.source.starts_with('[') {
            continue;
        }
        let mut open = 0;
        let inside = text.words[at..].iter().take_while(|word| word.depth >= first.depth);
        let last = inside.inspect(|_| scanned = scanned.max(at) + 1).position(|word| {
            open += word.open_square_brackets();
            open <= 0
        });
        let Some(words) = last.map(|last| &text.words[at..=at + last]) else { continue };
        let span = first.start..words[words.len() - 1].end();
        // `[::1]`, `[a-z]+` and a key such as `[id]` are meant as text.
        let is_text = words.len() == 1 && (first.source.contains("::") || first.role == Role::Key);
        if !is_text && text.source[span.clone()].trim_end_matches(';').ends_with(']') {
            // `[0-9,]` and `[a,e]` may be patterns.
            let is_list = |pair: &[Word<'_>]| {
                let is_plainly_item = pair[1].source.starts_with(['"', '\''])
                    || pair[1].source.trim_matches(['[', ']']).parse::<f64>().is_ok();
                pair[0].kind == TokenKind::Comma
                    && (pair[0].end() < pair[1].start || is_plainly_item)
            };
            let has_comma = words.windows(2).any(is_list);
            let is_certain =
                has_comma || words.len() > 1 && words[1].starts_line || first.source == "[]";
            let fix = (!first.is_key()).then(|| sequence(words)).flatten();
            let finding = Finding::new(span, "square brackets do not make a list");
            found.push(finding.fix(fix, is_certain && !has_phrase(words)));
        }
    }
    found
}

/// Whether blanks alone part two words, which in YAML are one item.
fn has_phrase(words: &[Word<'_>]) -> bool {
    let is_item = |word: &Word<'_>| !matches!(word.role, Role::Punctuation | Role::Comment);
    let mut items =
        words.windows(2).filter(|pair| pair.iter().all(is_item) && !pair[1].starts_line);
    items.any(|pair| !pair[0].source.ends_with('['))
}

/// The same list in parentheses, if each item is one scalar or such a list.
fn sequence(words: &[Word<'_>]) -> Option<Fix> {
    let mut fix = Fix::new("write a sequence");
    for (at, word) in words.iter().enumerate().filter(|(_, word)| word.role != Role::Comment) {
        if word.kind == TokenKind::Comma {
            let touches = words.get(at + 1).is_some_and(|next| next.start == word.end());
            fix = fix.replace(word.span(), if touches { " " } else { "" });
            continue;
        }
        let source =
            word.source.strip_suffix(';').filter(|it| it.ends_with(']')).unwrap_or(word.source);
        let opened = source.trim_start_matches('[');
        let item = opened.trim_end_matches(']');
        let spelled = match item.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) {
            Some(inner) if !inner.contains(['\'', '\\']) => quoted(inner),
            _ if item.is_empty() || is_plain(item) => item.to_owned(),
            _ if item.starts_with('"') && word.role != Role::Unread && item.ends_with('"') => {
                item.to_owned()
            }
            _ => return None,
        };
        let (openers, closers) = (source.len() - opened.len(), opened.len() - item.len());
        fix =
            fix.replace(word.span(), ["(".repeat(openers), spelled, ")".repeat(closers)].concat());
    }
    Some(fix)
}
