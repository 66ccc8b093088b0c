//! Setting comments.

use styx_parse::internal::Kind;

use super::{
    Outcome,
    expand::is_doc_line,
    layout::{attached_start, split_last_line},
    overlay::{Id, Overlay},
};
use crate::Segment;

/// Where a comment stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spot {
    Above,
    Doc,
    Trailing,
}

impl Overlay {
    pub(super) fn comment(&mut self, path: &[Segment], spot: Spot, text: &str) -> Outcome {
        self.check_length(path, text.len())?;
        let item = match spot {
            Spot::Doc => self.find_entry(path, "an element cannot have a doc comment")?,
            _ => self.find_child(path)?,
        };
        if spot == Spot::Trailing {
            let help = "put the comment above instead";
            if text.contains(['\n', '\r']) {
                return Err(self.refuse(item, path, "a trailing comment must be one line", help));
            }
            if !text.is_empty() && self.ends_in_heredoc(self.lines(item).1) {
                return Err(self.refuse(item, path, "nothing can follow a heredoc's name", help));
            }
        }
        // On a dotted key, a doc comment belongs to the last segment.
        if let Some(dotted) = self.dotted(item).filter(|_| spot == Spot::Doc) {
            if text.is_empty() {
                return Ok(());
            }
            self.put_in_braces(dotted);
        }
        let (first, last) = self.lines(item);
        let line = if spot == Spot::Trailing { last } else { first };
        if !text.is_empty() {
            self.isolate(line, spot);
        }
        match spot {
            Spot::Trailing => self.write_trailing(line, text),
            _ => self.write_above(line, spot, text),
        }
        Ok(())
    }

    /// Removes the comments that belong to a linked item.
    pub(super) fn strip_comments(&mut self, item: Id) {
        self.write_above(item, Spot::Above, "");
        self.write_above(item, Spot::Doc, "");
        self.write_trailing(item, "");
    }

    /// Breaks the lines that a comment at `spot` needs.
    pub(super) fn isolate(&mut self, item: Id, spot: Spot) {
        let list = self.owner(item).list;
        if matches!(self.containers[list].kind, Kind::Tag | Kind::Attributes) {
            self.put_in_braces(list);
        }
        if spot != Spot::Trailing && self.starts_line(item) && self.ends_line(item) {
            return;
        }
        let (kind, opener) = (self.containers[list].kind, self.containers[list].opener);
        if kind != Kind::Root && !self.ends_line(opener) && !self.ends_line(item) {
            self.break_open(list);
        }
        self.start_line(item);
        if !self.ends_line(item) {
            self.start_line(self.items[item].next);
        }
    }

    pub(super) fn write_trailing(&mut self, item: Id, text: &str) {
        let trail = self.text(self.items[item].trail);
        let newline = if trail.ends_with('\n') { self.newline_near(item) } else { "" };
        let rest = &trail[..trail.len() - newline.len()];
        let trail = match rest.split_once("//") {
            None if text.is_empty() => return,
            Some((before, _)) if text.is_empty() => [before.trim_end(), newline].concat(),
            Some((before, _)) => [before, "// ", text, newline].concat(),
            None => [rest.trim_end(), " // ", text, newline].concat(),
        };
        self.items[item].trail = self.keep(&trail);
    }

    fn write_above(&mut self, item: Id, spot: Spot, text: &str) {
        let lead = self.text(self.items[item].lead);
        let (lines, last_line) = split_last_line(lead);
        let has_docs = self.list(item).kind.is_object();
        let start = if spot == Spot::Doc { 0 } else { attached_start(lead) };
        let mut kept = lines[..start].to_owned();
        let mut old_place = None;
        for line in lines[start..].split_inclusive('\n') {
            if (has_docs && is_doc_line(line.as_bytes())) == (spot == Spot::Doc) {
                old_place = Some(kept.len());
            } else {
                kept.push_str(line);
            }
        }
        let (slashes, usual_place) =
            if spot == Spot::Doc { ("///", kept.len()) } else { ("//", start) };
        let (indentation, newline) = (self.indentation(item), self.newline_near(item));
        let mut comment = String::new();
        for line in text.lines().flat_map(|line| line.split('\r')) {
            let space = if line.is_empty() { "" } else { " " };
            comment.extend([indentation, slashes, space, line, newline]);
        }
        kept.insert_str(old_place.unwrap_or(usual_place), &comment);
        kept.push_str(last_line);
        // Without a doc comment, a blank line parts the item from what is above it.
        let has_doc = has_docs && kept.lines().any(|line| is_doc_line(line.as_bytes()));
        let (loose, own) = kept.split_at(if has_doc { 0 } else { attached_start(&kept) });
        if !loose.is_empty() {
            let loose = self.keep(loose);
            self.extend_gap(item, loose);
        }
        self.items[item].lead = self.keep(own);
    }
}
