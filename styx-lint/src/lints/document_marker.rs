//! The `---` of YAML and the `+++` of front matter.

use std::cell::LazyCell;

use styx_tree::{Fix, TokenKind};

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Text, Word},
};

pub(super) const LINT: Lint = Lint {
    name: "document-marker",
    reason: "A file holds one document, and `---` is a key in it.",
    example: "---\nport 80\n",
    help: "remove it, and give each document a file of its own",
    clues: &[Clue::LoneKey],
    find,
};

/// Where the text starts, after any comments.
fn first_word(text: &Text<'_>) -> Option<usize> {
    use TokenKind::{ByteOrderMark, Comment, DocComment};

    let tokens = text.recovered.tokens();
    tokens
        .filter(|it| !matches!(it.kind(), ByteOrderMark | Comment | DocComment))
        .find_map(|it| Some(it.span().start + it.source().find(|it| !" \t\r\n".contains(it))?))
}

fn find(text: &Text<'_>) -> Vec<Finding> {
    let first = LazyCell::new(|| first_word(text));
    let markers = text.each().filter(|&(at, word)| {
        let is_rule = |sign| word.source.len() >= 3 && word.source.bytes().all(|it| it == sign);
        word.starts_line
            && word.is_key()
            && text.after(at).is_none()
            && (is_rule(b'-') || is_rule(b'+'))
    });
    let finding = |(_, word): (usize, &Word<'_>)| {
        let number = text.line_number(word.start);
        let next_line = text.lines().line_span(number + 1).map(|line| line.start);
        let line = text.line(word.start);
        let whole_line = next_line.filter(|_| line.end == word.end()).map(|end| line.start..end);
        let fix = Fix::new("remove it").replace(whole_line.unwrap_or(word.span()), "");
        // Removing a later one would merge two documents.
        Finding::new(word.span(), "this is a key, not a document marker")
            .fix(fix, *first == Some(word.start))
    };
    markers.map(finding).collect()
}
