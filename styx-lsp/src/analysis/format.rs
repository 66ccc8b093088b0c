//! Formatting, as the least edits that give the formatter's text.

use std::ops::Range;

use styx_tree::{Code, Document, Form, Formatter, Recovered, Value};

use super::{Edit, line_end, line_start};

/// Past this many edits, one stands for the rest, which an editor applies sooner.
const MOST_EDITS: usize = 20_000;

/// In a text with syntax errors, the top-level entries that have none are formatted.
pub(crate) fn format(tree: &Recovered, formatter: Formatter) -> Vec<Edit> {
    let (source, mut edits) = (tree.source(), Vec::new());
    if tree.errors().is_empty() {
        differences(source, &formatter.format(Value::from(tree).document()), 0, &mut edits);
        return edits;
    }
    for span in sound_entries(tree) {
        let Ok(part) = Document::parse_with(&source[span.clone()], tree.options()) else {
            continue;
        };
        let formatted = formatter.format(&part);
        // The part ends with its line break, if it has one, which compact output lacks.
        differences(
            part.source().trim_end_matches(['\r', '\n']),
            formatted.trim_end_matches(['\r', '\n']),
            span.start,
            &mut edits,
        );
    }
    edits
}

/// The lines of each top-level entry that starts at the margin and has no error. What is indented, or
/// follows an unclosed quote, may belong elsewhere once the text is mended.
fn sound_entries(tree: &Recovered) -> Vec<Range<usize>> {
    let source = tree.source();
    let places =
        || tree.errors().iter().filter_map(|error| Some((error.code(), error.span()?.start)));
    let unclosed =
        places().filter(|&(code, _)| matches!(code, Code::UnclosedScalar | Code::InvalidHeredoc));
    let limit = unclosed.map(|(_, start)| start).min().unwrap_or(source.len());
    let entries = tree.root().iter().filter(|_| tree.root().form() == Form::Implicit);
    let at_margin = entries
        .map(|entry| entry.span())
        .filter(|span| span.start == 0 || source[..span.start].ends_with('\n'));
    let lines = at_margin.map(|span| {
        let end = line_end(source, span.end);
        span.start..source[end..].find('\n').map_or(end, |length| end + length + 1)
    });
    let is_sound = |span: &Range<usize>| {
        span.end <= limit && places().all(|(_, start)| !span.contains(&start))
    };
    let mut sound: Vec<_> = lines.filter(is_sound).collect();
    // An entry that begins on the last line of another is not whole on these lines.
    sound.dedup_by(|next, last| line_start(source, next.start) < last.end);
    sound
}

fn is_layout(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n' | ',')
}

/// The formatter changes little but the gaps between words, so the two texts are read side by side.
fn differences(mut old: &str, mut new: &str, start: usize, edits: &mut Vec<Edit>) {
    let end = start + old.len();
    let gap = |text: &str| text.len() - text.trim_start_matches(is_layout).len();
    while !(old.is_empty() && new.is_empty()) {
        let (mut old_gap, mut new_gap) = (gap(old), gap(new));
        let pairs = old[old_gap..].chars().zip(new[new_gap..].chars());
        let word: usize =
            pairs.take_while(|&(a, b)| a == b && !is_layout(a)).map(|(a, _)| a.len_utf8()).sum();
        let is_last = word == 0 || edits.len() >= MOST_EDITS;
        if is_last {
            (old_gap, new_gap) = (old.len(), new.len());
        }
        edits.extend(least_edit(&old[..old_gap], &new[..new_gap], end - old.len()));
        if is_last {
            break;
        }
        (old, new) = (&old[old_gap + word..], &new[new_gap + word..]);
    }
}

/// Leaves out what both texts start and end with, but never half of a CRLF.
pub(crate) fn least_edit(old: &str, new: &str, start: usize) -> Option<Edit> {
    fn shared(old: impl Iterator<Item = char>, new: impl Iterator<Item = char>) -> usize {
        old.zip(new).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
    }
    if old == new {
        return None;
    }
    let mut head = shared(old.chars(), new.chars());
    head -= usize::from(old[..head].ends_with('\r'));
    let (old, new) = (&old[head..], &new[head..]);
    let mut tail = shared(old.chars().rev(), new.chars().rev());
    tail -= usize::from(
        tail > 0
            && old[..old.len() - tail].ends_with('\r')
            && old[old.len() - tail..].starts_with('\n'),
    );
    Some((start + head..start + head + old.len() - tail, new[..new.len() - tail].to_owned()))
}
