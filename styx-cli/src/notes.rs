//! The comments and blank lines of a file, sorted by the entry or element that each belongs to.
//!
//! A conversion may reorder, repeat or leave out items. So notes are filed under offsets in the
//! source, and each is handed out once, to the first item that asks.

use std::{
    collections::{BTreeMap, HashMap},
    mem,
    ops::Range,
};

/// The gap after the last item.
const END: usize = usize::MAX;

/// A line that holds no value.
#[derive(PartialEq)]
pub(crate) enum Note {
    Blank,
    Comment { text: String, column: usize },
}

impl Note {
    pub(crate) fn comment(text: String) -> Self {
        Note::Comment { text, column: 0 }
    }
}

/// The offsets that notes can be filed under.
#[derive(Default)]
pub(crate) struct Places {
    starts: Vec<usize>,
    ends: Vec<usize>,
    dividers: Vec<usize>,
}

impl Places {
    /// An entry or element starts here.
    pub(crate) fn item(&mut self, start: usize) {
        self.starts.push(start);
    }

    /// A scalar ends here.
    pub(crate) fn scalar(&mut self, end: usize) {
        self.ends.push(end);
    }

    /// A line that counts as blank starts here. These must come in order.
    pub(crate) fn divider(&mut self, start: usize) {
        self.dividers.push(start);
    }

    /// A closing bracket ends here.
    pub(crate) fn bracket(&mut self, end: usize) {
        self.starts.push(end.saturating_sub(1));
        self.ends.push(end);
    }
}

pub(crate) struct Notes<'s> {
    source: &'s str,
    starts: Vec<usize>,
    /// By the start of the item or closing bracket that follows them.
    above: BTreeMap<usize, Vec<Note>>,
    /// By the end of the value that they follow.
    beside: HashMap<usize, String>,
}

impl<'s> Notes<'s> {
    /// `comments` has the start and text of each, in order. Each runs to the end of its line.
    pub(crate) fn new<'c>(
        source: &'s str,
        comments: impl Iterator<Item = (usize, &'c str)>,
        Places { mut starts, mut ends, dividers }: Places,
    ) -> Self {
        starts.sort_unstable();
        ends.sort_unstable();
        let mut above: BTreeMap<usize, Vec<Note>> = BTreeMap::new();
        let mut beside = HashMap::new();
        let mut comments = comments.peekable();
        let mut line_end = 0;
        for line in source.split_inclusive('\n') {
            let line_start = line_end;
            line_end += line.len();
            if let Some((at, text)) = comments.next_if(|&(at, _)| at < line_end) {
                let (text, column) = (plain_comment(text), at.saturating_sub(line_start));
                let start = last_in(&starts, line_start..at);
                match last_in(&ends, line_start + 1..at + 1) {
                    Some(end) if Some(end) >= start => _ = beside.insert(end, text),
                    _ => {
                        let place = start.unwrap_or_else(|| first_from(&starts, at));
                        above.entry(place).or_default().push(Note::Comment { text, column });
                    }
                }
            } else if line.trim().is_empty() || dividers.binary_search(&line_start).is_ok() {
                let next = first_from(&starts, line_start + 1);
                let is_in_scalar = first_from(&ends, line_start + 1) < next;
                if !is_in_scalar {
                    above.entry(next).or_default().push(Note::Blank);
                }
            }
        }
        Notes { source, starts, above, beside }
    }

    /// The top of the file, such as a licence: what a blank line parts from the first item.
    pub(crate) fn header(&mut self) -> Vec<Note> {
        let first = self.above.get_mut(&first_from(&self.starts, 0));
        first.map(take_detached).unwrap_or_default()
    }

    pub(crate) fn above(&mut self, start: usize) -> Vec<Note> {
        self.above.remove(&start).unwrap_or_default()
    }

    /// Those of the notes above an item that a blank line parts from it.
    pub(crate) fn far_above(&mut self, start: usize) -> Vec<Note> {
        self.above.get_mut(&start).map(take_detached).unwrap_or_default()
    }

    pub(crate) fn beside(&mut self, end: usize) -> Option<String> {
        self.beside.remove(&end)
    }

    /// What stands above the closing bracket that ends at `end`.
    pub(crate) fn above_bracket(&mut self, end: usize) -> Vec<Note> {
        let mut notes = self.above(end.saturating_sub(1));
        while notes.pop_if(|note| *note == Note::Blank).is_some() {}
        notes
    }

    /// The comments that end a container with no brackets, whose items take up `items`: those
    /// that are indented as its items are, or that touch its last item and not the next.
    pub(crate) fn below(&mut self, items: Range<usize>) -> Vec<Note> {
        let next = first_from(&self.starts, items.end);
        let Some(notes) = self.above.get_mut(&next) else { return Vec::new() };
        let indent = indentation(self.source, items.start);
        let is_comment = |note: &Note| *note != Note::Blank;
        let is_outside =
            |note: &Note| matches!(note, Note::Comment { column, .. } if *column < indent);
        let inside = &notes[..notes.iter().position(is_outside).unwrap_or(notes.len())];
        let count = if indent > indentation(self.source, next) {
            inside.iter().rposition(is_comment).map_or(0, |last| last + 1)
        } else {
            inside.iter().position(|note| !is_comment(note)).unwrap_or(0)
        };
        notes.drain(..count).collect()
    }

    /// All that no item has asked for.
    pub(crate) fn rest(&mut self) -> Vec<Note> {
        let beside = self.beside.drain().map(|(end, text)| (end, vec![Note::comment(text)]));
        let mut rest: Vec<_> = beside.chain(mem::take(&mut self.above)).collect();
        rest.sort_by_key(|&(offset, _)| offset);
        rest.into_iter().flat_map(|(_, notes)| notes).collect()
    }
}

/// A comment's text without the space after its marker, and with nothing that any of the formats
/// would refuse or take for a line break.
pub(crate) fn plain_comment(text: &str) -> String {
    let mut text = text.strip_prefix(' ').unwrap_or(text).replace(is_unsafe, " ");
    text.truncate(text.trim_end().len());
    text
}

/// Not printable in YAML, or a line break in its version 1.1. The other formats ask less.
pub(crate) fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn take_detached(notes: &mut Vec<Note>) -> Vec<Note> {
    let count = notes.iter().rposition(|note| *note == Note::Blank).map_or(0, |last| last + 1);
    notes.drain(..count).collect()
}

fn first_from(offsets: &[usize], from: usize) -> usize {
    offsets.get(offsets.partition_point(|&offset| offset < from)).copied().unwrap_or(END)
}

fn last_in(offsets: &[usize], range: Range<usize>) -> Option<usize> {
    let before = &offsets[..offsets.partition_point(|&offset| offset < range.end)];
    before.last().copied().filter(|&offset| offset >= range.start)
}

/// How many blanks start the line that `offset` is on.
fn indentation(source: &str, offset: usize) -> usize {
    let line = source.get(..offset).and_then(|before| before.rsplit('\n').next()).unwrap_or("");
    line.len() - line.trim_start().len()
}
