//! Single quotes, curly quotes and backticks.

use styx_tree::Fix;

use super::Lint;
use crate::{
    clue::Clue,
    finding::Finding,
    text::{Role, Text, Word, quoted},
};

pub(super) const LINT: Lint = Lint {
    name: "foreign-quotes",
    reason: "Only straight double quotes enclose text, so any other kind becomes part of it.",
    example: "name 'web'\n",
    help: "use straight double quotes",
    clues: &[
        Clue::Starts("'"),
        Clue::Starts("`"),
        Clue::Starts("‘"),
        Clue::Starts("’"),
        Clue::Starts("“"),
        Clue::Starts("”"),
        Clue::Starts("„"),
        Clue::Starts("«"),
        Clue::Ends("'''"),
    ],
    find,
};

const MESSAGE: &str = "these quotes are part of the text";

/// Each opening mark, with those that can close it.
const MARKS: [(char, &str); 8] = [
    ('\'', "'’"),
    ('`', "`"),
    ('‘', "’'"),
    ('’', "’"),
    ('“', "”“"),
    ('”', "”"),
    ('„', "“”"),
    ('«', "»"),
];

fn marks(word: &Word<'_>) -> Option<(char, &'static str)> {
    MARKS.into_iter().find(|(opener, _)| word.source.starts_with(*opener))
}

fn find(text: &Text<'_>) -> Vec<Finding> {
    let mut found: Vec<_> =
        text.each().filter_map(|(at, word)| quotation(text, at, word)).collect();
    found.extend(triple_quotations(text));
    found.extend(text.words.windows(2).filter_map(|pair| cut_by_comment(&pair[0], &pair[1])));
    found
}

/// In `'a // b'`, the comment takes the rest of the text.
fn cut_by_comment(first: &Word<'_>, next: &Word<'_>) -> Option<Finding> {
    let (opener, closers) =
        marks(first).filter(|_| next.role == Role::Comment && !next.starts_line)?;
    let is_closed = |text: &str| text.trim_end().ends_with(|it| closers.contains(it));
    let is_cut = is_closed(next.source) && !is_closed(&first.source[opener.len_utf8()..]);
    is_cut.then(|| {
        Finding::new(
            first.start..next.end(),
            "these quotes do not keep `//` from starting a comment",
        )
    })
}

/// The text of several lines that TOML puts between triple quotes.
fn triple_quotations(text: &Text<'_>) -> Vec<Finding> {
    const MARK: &str = "'''";
    let (mut found, mut opener) = (Vec::new(), None::<&Word<'_>>);
    for word in text.words.iter().filter(|word| word.is_bare()) {
        if let Some(first) = opener.take_if(|_| word.source.ends_with(MARK)) {
            found.push(Finding::new(first.span(), MESSAGE).extent(first.start..word.end()));
        } else if word.source.strip_prefix(MARK).is_some_and(|rest| !rest.ends_with(MARK)) {
            opener = Some(word);
        }
    }
    found
}

fn quotation<'d>(text: &Text<'d>, at: usize, first: &Word<'d>) -> Option<Finding> {
    let (opener, closers) = marks(first).filter(|_| first.source != "'''")?;
    let start = first.start + opener.len_utf8();
    // The search ends at the next opening mark, so that a line of `'a 'b 'c` is read once.
    let rest = text.rest_of_line(at).take_while(|it| {
        it.depth >= first.depth && (marks(it).is_none() || closers.contains(it.source))
    });
    let (inner, end) =
        [first].into_iter().chain(rest).filter(|it| it.is_bare()).find_map(|word| {
            let end = word.start + word.source.trim_end_matches([';', ':']).len();
            Some((text.source.get(start..end)?.strip_suffix(|it| closers.contains(it))?, end))
        })?;
    // A key's colon may not touch a double quote.
    let tail = &text.source[end..];
    let has_tail = tail.starts_with([':', ';']);
    let ends_word =
        tail.get(1..).is_none_or(|it| it.is_empty() || it.starts_with(char::is_whitespace));
    let drops_tail = has_tail && ends_word && (tail.starts_with(';') || first.is_key());
    let fits = !inner.contains([opener, '"', '(', ')', '{', '}']) && has_tail == drops_tail;
    let fix = Fix::new("use double quotes")
        .replace(first.start..end + usize::from(drops_tail), quoted(inner));
    // Backticks may be meant for a shell, and formats differ on backslashes in single quotes.
    let is_certain = !"`«".contains(opener) && !inner.contains('\\') && !has_tail;
    let finding = Finding::new(first.start..end, MESSAGE);
    let extent = first.start..end + usize::from(has_tail);
    Some(finding.extent(extent).fix(fits.then_some(fix), is_certain))
}
