//! Comments apart from their places, so that they can be written somewhere else.

use foldhash::HashSet;
use styx_parse::internal::Kind;

use super::{
    comment::Spot,
    expand::is_doc_line,
    layout::split_last_line,
    overlay::{Id, Item, NONE, Overlay, Span},
};

/// Comments from their slashes on, with an empty line for each run of blank ones. Where they come
/// from an object, only a doc comment starts with exactly three slashes.
pub(super) type CommentLines = Vec<String>;

/// The comments that belong to an entry or element.
#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    pub(super) above: CommentLines,
    /// The one at the end of its line, with the blanks before it.
    pub(super) beside: Option<String>,
}

impl Overlay {
    /// The comments of a linked item.
    pub(super) fn notes(&self, item: Id) -> Notes {
        let Item { lead, trail, .. } = self.items[item];
        let is_entry = self.owner(item).kind.is_object();
        let above = lines_of(self.text(lead), |line| is_entry && !is_doc_line(line.as_bytes()));
        let trail = self.text(trail).trim_end_matches(['\r', '\n']);
        let beside = trail
            .find("//")
            .map(|start| trail[trail[..start].trim_end_matches([' ', '\t']).len()..].to_owned());
        Notes { above, beside }
    }

    /// All the text before a linked item that is not its own.
    pub(super) fn whole_gap(&self, item: Id) -> String {
        let mut text = String::new();
        let mut link = self.items[item].inherited.map_or(NONE, |(first, _)| first);
        while link != NONE {
            text.push_str(self.text(self.links[link].0));
            link = self.links[link].1;
        }
        text + self.text(self.items[item].gap)
    }

    /// Gives an entry or element those of `notes` that it does not have yet.
    pub(super) fn annotate(&mut self, item: Id, notes: &Notes) {
        if notes.above.is_empty() && notes.beside.is_none() {
            return;
        }
        // In braces, a tag would no longer be known for one.
        let item = self.outside_tags(item);
        self.add_above(item, &notes.above);
        let Some(beside) = &notes.beside else { return };
        let (first, last) = self.lines(item);
        let old = self.notes(last).beside;
        let comment = plain(beside.trim_start());
        if old.as_ref().is_some_and(|old| plain(old.trim_start()) == comment)
            || self.notes(first).above.iter().any(|line| line == comment && old.is_some())
        {
            return;
        }
        if self.ends_in_heredoc(last) {
            return self.add_above(item, &[comment.to_owned()]);
        }
        self.lift_beside(last);
        self.isolate(last, Spot::Trailing);
        let trail = self.text(self.items[last].trail);
        let newline = if trail.ends_with('\n') { self.newline_near(last) } else { "" };
        let space = if beside.starts_with('/') { " " } else { "" };
        self.items[last].trail = self.keep(&[trail.trim_end(), space, beside, newline].concat());
    }

    /// Moves the comment at the end of a linked item's line to the line above.
    pub(super) fn lift_beside(&mut self, item: Id) {
        if let Some(beside) = self.notes(item).beside {
            self.write_trailing(item, "");
            self.add_above(item, &[plain(beside.trim_start()).to_owned()]);
        }
    }

    /// Adds to the comments above an item. The plain ones are one paragraph and the doc comment
    /// another, and a paragraph is left out if all its lines are there already.
    pub(super) fn add_above(&mut self, item: Id, new: &[String]) {
        if new.is_empty() {
            return;
        }
        let has_docs = self.owner(item).kind.is_object();
        let is_doc = |line: &String| has_docs && is_doc_line(line.as_bytes());
        let old = self.notes(self.lines(item).0).above;
        let known: HashSet<&String> = old.iter().collect();
        let [comments, docs] = [false, true].map(|wanted| {
            let paragraph = new.iter().filter(|line| !line.is_empty() && is_doc(line) == wanted);
            let is_new = paragraph.clone().any(|line| !known.contains(line));
            Vec::from_iter(paragraph.filter(|_| is_new).cloned())
        });
        if comments.is_empty() && docs.is_empty() {
            return;
        }
        // On a dotted key, a doc comment belongs to the last segment.
        if let Some(dotted) = self.dotted(item).filter(|_| !docs.is_empty()) {
            self.put_in_braces(dotted);
        }
        let item = self.lines(item).0;
        let mut lines = self.notes(item).above;
        if old.is_empty() {
            lines = new.to_vec();
        } else {
            let first_doc = lines.iter().position(is_doc).unwrap_or(lines.len());
            let past_docs = lines.iter().rposition(is_doc).map_or(lines.len(), |last| last + 1);
            lines.splice(past_docs..past_docs, docs);
            lines.splice(first_doc..first_doc, comments);
        }
        self.isolate(item, Spot::Above);
        let indentation = self.indentation(item);
        let lead = indented(&lines, indentation, self.newline_near(item)) + indentation;
        self.items[item].lead = self.keep(&lead);
    }

    /// Adds comments that belong to no item before a linked one. Blank lines alone are added only
    /// where they part two lines.
    pub(super) fn add_loose(&mut self, item: Id, mut lines: &[String]) {
        let has_comments = lines.iter().any(|line| !line.is_empty());
        if lines.is_empty() || !(has_comments || self.starts_line(item)) {
            return;
        }
        let (previous, is_closer) = (self.items[item].previous, self.is_bracket(item));
        if !is_closer && has_comments {
            self.isolate(item, Spot::Above);
        } else if has_comments {
            self.end_last_line(item);
        }
        let newline = self.newline_near(previous);
        let gap = self.whole_gap(item);
        let (whole_lines, open_line) = split_last_line(&gap);
        let last_line = whole_lines.lines().next_back();
        let is_parted = last_line.map_or(self.is_bracket(previous), |line| !line.contains("//"));
        if is_parted && open_line.is_empty() {
            lines = &lines[lines.iter().take_while(|line| line.is_empty()).count()..];
        }
        let indentation = self.inner_indentation(if is_closer { previous } else { item });
        let mut text = String::from(if open_line.is_empty() { "" } else { newline });
        text.push_str(&indented(lines, &indentation, newline));
        if !is_closer && lines.last().is_some_and(|line| !line.is_empty()) {
            text.push_str(newline);
        }
        if !text.is_empty() {
            let text = self.keep(&text);
            self.extend_gap(item, text);
        }
    }

    /// Ends the line before a closing bracket, or before the end of the text.
    fn end_last_line(&mut self, closer: Id) {
        let (list, previous) = (self.owner(closer).list, self.items[closer].previous);
        if self.starts_line(closer) {
        } else if self.containers[list].kind == Kind::Root {
            let trail = [self.text(self.items[previous].trail), self.newline].concat();
            self.items[previous].trail = self.keep(&trail);
        } else if self.ends_line(self.containers[list].opener) {
            self.start_line(closer);
        } else {
            self.break_open(list);
        }
    }

    /// Removes the comments on an item's lines and between them, once they have been copied.
    pub(super) fn drop_comments(&mut self, item: Id) {
        let (first, last) = self.lines(item);
        for line in Vec::from_iter(self.linked(first, last)) {
            let lead = &mut self.items[line].lead;
            lead.start += split_last_line(&self.store.source[lead.range()]).0.len() as u32;
            self.write_trailing(line, "");
            if line != first && self.starts_line(line) {
                (self.items[line].inherited, self.items[line].gap) = (None, Span::default());
            }
        }
    }
}

/// The comments in text that holds no key or value. Those on a line that `is_plain` are spelled so
/// that they are plain anywhere.
pub(super) fn lines_of(text: &str, is_plain: impl Fn(&str) -> bool) -> CommentLines {
    let mut lines = CommentLines::new();
    for line in text.split_inclusive('\n') {
        if let Some(start) = line.find("//") {
            let comment = line[start..].trim_end_matches(['\r', '\n']);
            lines.push(if is_plain(line) { plain(comment) } else { comment }.to_owned());
        } else if line.ends_with('\n') && lines.last().is_none_or(|last| !last.is_empty()) {
            lines.push(String::new());
        }
    }
    lines
}

/// A comment, without the third slash that could make it a doc comment.
pub(super) fn plain(comment: &str) -> &str {
    &comment[usize::from(is_doc_line(comment.as_bytes()))..]
}

fn indented(lines: &[String], indentation: &str, newline: &str) -> String {
    let parts =
        lines.iter().map(|line| [if line.is_empty() { "" } else { indentation }, line, newline]);
    parts.flatten().collect()
}
