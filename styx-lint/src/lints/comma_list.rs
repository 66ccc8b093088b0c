//! `ids 1,2`.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word, quoted},
};

pub(super) const LINT: Lint = Lint {
    name: "comma-list",
    reason: "A comma ends the entry, so what follows it is a key with no value.",
    example: "ids 1,2\n",
    help: "write a sequence in parentheses, with no commas, or quote the text",
    clues: &[Clue::LoneKey],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let values = text.each().filter(|(_, word)| {
        word.role == Role::Value && matches!(word.kind, TokenKind::Bare | TokenKind::Quoted)
    });
    values.filter_map(|(at, _)| list(text, at)).collect()
}

/// The fix is never certain, since `1,000` is one number.
fn list(text: &Text<'_>, at: usize) -> Option<Finding> {
    let is_item = |&it: &usize| {
        text.after(it - 2).is_some_and(|word| word.kind == TokenKind::Comma)
            && text.after(it - 1).is_some_and(|word| word.role == Role::Key)
            && text.ends_item(it)
    };
    let positions = [at].into_iter().chain((at + 2..).step_by(2).take_while(is_item));
    let items: Vec<_> = positions.map(|at| &text.words[at]).collect();
    let [first, .., last] = items[..] else { return None };
    // `port 80, debug` is a value and a flag, so the items must touch or look alike.
    let touch = items.windows(2).all(|pair| pair[0].end() + 1 == pair[1].start);
    let fills_line = text.words[..at].last().is_some_and(|key| key.starts_line)
        && text.after(at + 2 * (items.len() - 1)).is_none();
    let look_alike = items.iter().all(|item| look(item) == look(first))
        && (look(first).contains(&true) || items.len() > 2 && fills_line);
    let span = first.start..last.end();
    (touch || look_alike).then(|| {
        let elements = items.iter().map(|item| item.source).collect::<Vec<_>>().join(" ");
        let sequence = Fix::new("write a sequence").replace(span.clone(), format!("({elements})"));
        let scalar = Fix::new("quote it").replace(span.clone(), quoted(&text.source[span.clone()]));
        Finding::new(span, "a comma ends the entry, and what follows it is a key")
            .suggest(sequence)
            .suggest(items.iter().all(|item| item.is_bare()).then_some(scalar))
    })
}

/// What sets a word apart from the name of a flag.
fn look(word: &Word<'_>) -> [bool; 3] {
    let is_number = word.source.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit());
    let is_quoted = !word.is_bare();
    [is_number, is_quoted, !is_number && !is_quoted && word.source.contains(['.', '/'])]
}
