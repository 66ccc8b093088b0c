//! Characters that take no room, or that reorder the text around them.

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word},
};

pub(super) const LINT: Lint = Lint {
    name: "invisible-character",
    reason: "A character that is invisible or reorders its line makes text differ from how it looks.",
    example: "ad\u{200b}min true\n",
    help: "remove it, or write it in quotes as a `\\u` escape",
    clues: &[Clue::Search(candidates)],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    text.words.iter().filter(|word| !word.source.is_ascii()).filter_map(hidden).collect()
}

/// Where the characters are that may be hidden.
fn candidates(source: &str) -> Vec<usize> {
    const STRETCH: usize = 64;
    let is_candidate = |it: char| reorders(it) || is_invisible(it) || shapes_neighbours(it);
    let (bytes, mut found) = (source.as_bytes(), Vec::new());
    for (start, stretch) in (0..).step_by(STRETCH).zip(bytes.chunks(STRETCH)) {
        let leads = || stretch.iter().zip(&bytes[start + 1..]).map(|(&a, &b)| may_lead(a, b));
        // With no early exit, many bytes are tested at once.
        if !stretch.is_ascii() && leads().fold(false, |any, is_lead| any | is_lead) {
            let leads = (start..).zip(leads()).filter_map(|(at, is_lead)| is_lead.then_some(at));
            found.extend(leads.filter(|&at| source[at..].starts_with(is_candidate)));
        }
    }
    found
}

/// Whether one of the characters below may start with these bytes.
fn may_lead(first: u8, second: u8) -> bool {
    let is_rare =
        [0xc2, 0xcd, 0xe1, 0xe2, 0xef, 0xf3].iter().fold(false, |any, &it| any | (it == first));
    is_rare | (first == 0xd8) & (second == 0x9c) | (first == 0xe3) & (second == 0x85)
}

fn reorders(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
        || matches!(character, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}')
}

/// Joiners, direction marks, variation selectors and tags, which emoji and many scripts need.
fn shapes_neighbours(character: char) -> bool {
    matches!(character, '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200c}'..='\u{200f}')
        || matches!(character, '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e01ef}')
}

fn hidden(word: &Word<'_>) -> Option<Finding> {
    let is_visible_script =
        |it: char| !it.is_ascii() && !shapes_neighbours(it) && !is_invisible(it);
    let has_script = word.source.contains(is_visible_script);
    let is_hidden = |it: char| {
        reorders(it)
            || word.role != Role::Comment
                && (is_invisible(it) || shapes_neighbours(it) && !has_script)
    };
    let (offset, first) = word.source.char_indices().find(|(_, it)| is_hidden(*it))?;
    let message = match reorders(first) {
        true => "a character here reorders the text that is shown after it",
        false => "there is an invisible character here",
    };
    let escape = |it: char| if is_hidden(it) { it.escape_unicode().to_string() } else { it.into() };
    let escaped = Fix::new("write it as an escape")
        .replace(word.span(), word.source.chars().map(escape).collect::<String>());
    let removed = Fix::new("remove it").replace(word.span(), word.source.replace(is_hidden, ""));
    let start = word.start + offset;
    // With no extent, no other habit can hide it.
    let finding = Finding::new(start..start + first.len_utf8(), message).extent(start..start);
    Some(finding.suggest(removed).suggest((word.kind == TokenKind::Quoted).then_some(escaped)))
}

#[test]
fn the_search_finds_every_character_that_may_be_hidden() {
    let hidden =
        ('\0'..=char::MAX).filter(|&it| reorders(it) || is_invisible(it) || shapes_neighbours(it));
    for (character, offset) in hidden.zip((60..68).cycle()) {
        assert_eq!(candidates(&format!("{}{character}", " ".repeat(offset))), [offset]);
    }
}
