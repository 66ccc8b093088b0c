//! Where new items go on the page, and what closes up when one leaves.

use styx_parse::internal::Kind;

use super::{
    expand::is_doc_line,
    overlay::{Id, Item, Overlay, ROOT, Slot, Span},
};
use crate::write::INDENT;

const BLANKS: [char; 2] = [' ', '\t'];

impl Overlay {
    /// Whether nothing follows a linked item on its last line.
    pub(super) fn ends_line(&self, item: Id) -> bool {
        let list = self.list(item);
        self.text(self.items[item].trail).ends_with('\n')
            || (list.kind == Kind::Root && self.items[item].next == list.closer)
    }

    /// Whether a linked item is the first thing on its line.
    pub(super) fn starts_line(&self, item: Id) -> bool {
        let (previous, list) = (self.items[item].previous, self.list(item));
        self.text(self.items[previous].trail).ends_with('\n')
            || (list.kind == Kind::Root && previous == list.opener)
    }

    /// The linked item whose line an item is on, past any tags around it.
    pub(super) fn outside_tags(&self, mut item: Id) -> Id {
        while self.owner(item).kind == Kind::Tag {
            item = self.owner(item).item;
        }
        item
    }

    /// The indentation of the line that a linked item starts on.
    pub(super) fn indentation(&self, item: Id) -> &str {
        if item == ROOT {
            return "";
        }
        let list = self.list(item);
        let first = self.items[list.opener].next;
        match [item, first].into_iter().find(|&line| self.starts_line(line)) {
            Some(line) => leading_blanks(split_last_line(self.text(self.items[line].lead)).1),
            None => self.indentation(list.item),
        }
    }

    /// The indentation for a new line beside `item`.
    pub(super) fn inner_indentation(&self, item: Id) -> String {
        let list = self.list(item);
        let near = [item, self.items[item].next, self.items[list.opener].next];
        match near.into_iter().find(|&line| !self.is_bracket(line) && self.starts_line(line)) {
            Some(line) => self.indentation(line).to_owned(),
            None if list.kind == Kind::Root => String::new(),
            None => [self.indentation(list.item), self.unit()].concat(),
        }
    }

    /// One level of indentation: the first step in that the original text takes.
    pub(super) fn unit(&self) -> &str {
        self.unit.get_or_init(|| {
            let source = &self.store.source[..self.original_length];
            let starts = self.store.tape[1..].iter().filter(|node| node.start < node.end);
            let mut indentations = starts.filter_map(|node| {
                let before = source.get(..node.start as usize)?;
                let line_start = before.trim_end_matches(BLANKS);
                (matches!(line_start, "" | "\u{feff}") || line_start.ends_with('\n'))
                    .then(|| &before[line_start.len()..])
            });
            let base =
                indentations.clone().next().filter(|_| self.store.tape[0].kind == Kind::Root);
            let base = base.unwrap_or_default();
            let step =
                indentations.find_map(|inner| inner.strip_prefix(base).filter(|s| !s.is_empty()));
            step.unwrap_or(INDENT).to_owned()
        })
    }

    /// The line end to use beside a linked item.
    pub(super) fn newline_near(&self, item: Id) -> &'static str {
        match self.text(self.items[item].trail).as_bytes() {
            [.., b'\r', b'\n'] => "\r\n",
            [.., b'\n'] => "\n",
            _ => self.newline,
        }
    }

    /// Whether an item's text ends with a heredoc's closing name, which nothing may follow.
    pub(super) fn ends_in_heredoc(&self, item: Id) -> bool {
        match self.items[item].value {
            Slot::Tape(position) => {
                let value = self.handle(position);
                let last = value.subtree().last();
                last.is_some_and(|last| last.kind == Kind::Heredoc && last.end == value.node().end)
            }
            Slot::Open(id) => {
                matches!(self.containers[id].kind, Kind::Tag | Kind::Attributes)
                    && self.ends_in_heredoc(self.last_child(id))
            }
            Slot::Bracket(_) => false,
        }
    }

    /// Links a new item after `previous`, laid out like its neighbours. If it `leads`, it goes
    /// below the loose comments before the next item, since they head what follows.
    pub(super) fn place(&mut self, item: Id, previous: Id, leads: bool) {
        let next = self.items[previous].next;
        let list = self.list(previous);
        let is_top = list.kind == Kind::Root && previous == list.opener;
        let shares_line = !self.is_bracket(previous)
            && !self.is_bracket(self.items[previous].previous)
            && !self.starts_line(previous);
        let is_followed = !self.ends_line(previous) && !is_top;
        let is_closed_off =
            self.text(self.items[previous].trail).contains("//") || self.ends_in_heredoc(previous);
        let stays_in_line = match is_followed {
            true => {
                self.is_bracket(previous) || !self.is_bracket(next) || !self.starts_line(previous)
            }
            false => shares_line && !is_closed_off,
        };
        if stays_in_line {
            self.place_in_line(item, previous, next);
        } else {
            self.place_on_line(item, previous, next, leads, is_top);
        }
        self.link_after(previous, item);
    }

    fn place_in_line(&mut self, item: Id, previous: Id, next: Id) {
        let list = self.list(previous);
        let is_separator = |&line: &Id| {
            !self.is_bracket(line)
                && self.items[line].previous != list.opener
                && !self.starts_line(line)
                && !self.items[line].gap.is_empty()
        };
        let after_next = if self.is_bracket(next) { next } else { self.items[next].next };
        let usual = if matches!(list.kind, Kind::Root | Kind::Braced) { ", " } else { " " };
        let separator = match [previous, next, after_next].into_iter().find(is_separator) {
            Some(line) => self.items[line].gap,
            None => self.keep(usual),
        };
        if !self.is_bracket(previous) {
            self.items[item].gap = separator;
            self.items[item].trail = std::mem::take(&mut self.items[previous].trail);
        } else if self.is_bracket(next) {
            self.items[item].gap = self.items[next].gap;
        } else {
            self.items[item].gap = std::mem::replace(&mut self.items[next].gap, separator);
        }
    }

    fn place_on_line(&mut self, item: Id, previous: Id, next: Id, leads: bool, is_top: bool) {
        let newline = self.newline_near(previous);
        self.items[item].lead = self.keep(&self.inner_indentation(previous));
        let model = if self.is_bracket(previous) { next } else { previous };
        let has_comma = self.text(self.items[model].trail).trim_start().starts_with(',');
        let trail = self.text(self.items[previous].trail);
        if !is_top && !trail.ends_with('\n') {
            self.items[previous].trail = self.keep(&[trail, newline].concat());
            return;
        }
        self.items[item].trail = self.keep(&[if has_comma { "," } else { "" }, newline].concat());
        if !leads {
            return;
        }
        self.items[item].inherited = self.items[next].inherited.take();
        self.items[item].gap = std::mem::take(&mut self.items[next].gap);
        // The comments of an empty container are not about its first item.
        let gap = self.text(self.items[item].gap);
        let has_comment = || gap.contains("//") || self.items[item].inherited.is_some();
        if self.is_bracket(next) && has_comment() && strip_last_blank_line(gap).is_none() {
            let is_open_line = !gap.is_empty() && !gap.ends_with('\n');
            let line_end = self.keep(newline);
            if is_open_line {
                self.extend_gap(item, line_end);
            }
            self.extend_gap(item, line_end);
        }
    }

    /// Unlinks an item. Its own comments go with it, and loose ones stay.
    pub(super) fn unlink(&mut self, item: Id) {
        let Item { gap, lead, trail, previous, next, .. } = self.items[item];
        let (starts_line, ends_line) = (self.starts_line(item), self.ends_line(item));
        let (is_first, is_last) = (self.is_bracket(previous), self.is_bracket(next));
        if starts_line {
            let loose = self.loose_comments(item);
            if !loose.is_empty() {
                let loose = self.keep(&loose);
                self.extend_gap(item, loose);
            }
            if ends_line {
                self.trim_blank_lines(item);
            } else {
                let list = self.list(item);
                let indentation = match is_last {
                    true => self.indentation(list.item),
                    false => split_last_line(self.text(lead)).1,
                };
                self.items[next].lead = self.keep(&String::from(indentation));
                self.items[next].gap = Span::default();
            }
            let Item { inherited, gap: below, .. } = self.items[next];
            if inherited.is_some() || !below.is_empty() {
                self.extend_gap(item, below);
            }
            self.items[next].inherited = self.chain(self.items[item].inherited, inherited);
            self.items[next].gap = self.items[item].gap;
        } else if ends_line {
            let trail = self.text(trail);
            let comma = if !is_first && trail.trim_start().starts_with(',') { "," } else { "" };
            let newline = if trail.ends_with('\n') { self.newline_near(item) } else { "" };
            self.items[previous].trail = self.keep(&[comma, newline].concat());
        } else if is_first {
            self.items[next].gap = if is_last { Span::default() } else { gap };
        }
        self.join(previous, next);
    }

    /// Drops a blank line that set a leaving item apart, if it would double up or face a bracket.
    fn trim_blank_lines(&mut self, item: Id) {
        let Item { gap, previous, next, inherited, .. } = self.items[item];
        let below = self.items[next].gap;
        if self.items[next].inherited.is_some() {
            return;
        }
        let is_at_top = self.is_bracket(previous) && gap.is_empty() && inherited.is_none();
        let is_at_bottom = self.is_bracket(next) && below.is_empty();
        let rest_above = strip_last_blank_line(self.text(gap)).map(|rest| rest.len() as u32);
        let rest_below = strip_first_blank_line(self.text(below)).map(|rest| rest.len() as u32);
        match (rest_above, rest_below) {
            (_, Some(rest)) if is_at_top || rest_above.is_some() => {
                self.items[next].gap.start = below.end - rest;
            }
            (Some(rest), _) if is_at_bottom => self.items[item].gap.end = gap.start + rest,
            _ => {}
        }
    }

    /// The plain comments in an item's lead that a blank line parts from it.
    fn loose_comments(&self, item: Id) -> String {
        let lead = self.text(self.items[item].lead);
        let lines = lead[..attached_start(lead)].split_inclusive('\n');
        let kept: String = lines.filter(|line| !is_doc_line(line.as_bytes())).collect();
        let mut rest = kept.as_str();
        while let Some(shorter) = strip_first_blank_line(rest) {
            rest = shorter;
        }
        rest.to_owned()
    }

    /// Makes a linked item, or a closing bracket, the first thing on its line.
    pub(super) fn start_line(&mut self, item: Id) {
        let previous = self.items[item].previous;
        if self.starts_line(item) {
            return;
        }
        let indentation = match self.is_bracket(item) {
            true => self.indentation(self.list(item).item).to_owned(),
            false => self.inner_indentation(previous),
        };
        self.items[previous].trail = self.keep(self.newline);
        self.items[item].gap = Span::default();
        self.items[item].lead = self.keep(&indentation);
    }

    /// Gives every item between two brackets a line of its own.
    pub(super) fn break_open(&mut self, list: Id) {
        let (mut item, closer) = (self.containers[list].opener, self.containers[list].closer);
        while item != closer {
            item = self.items[item].next;
            self.start_line(item);
        }
    }
}

/// Where the comments start that no blank line parts from the end of `lead`.
pub(super) fn attached_start(lead: &str) -> usize {
    let lines = split_last_line(lead).0;
    let attached = lines.split_inclusive('\n').rev().take_while(|line| line.contains("//"));
    lines.len() - attached.map(str::len).sum::<usize>()
}

/// The whole lines, and what follows them.
pub(super) fn split_last_line(text: &str) -> (&str, &str) {
    text.split_at(text.rfind('\n').map_or(0, |line_end| line_end + 1))
}

fn leading_blanks(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(BLANKS).len()]
}

fn strip_first_blank_line(text: &str) -> Option<&str> {
    text.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n')
}

fn strip_last_blank_line(text: &str) -> Option<&str> {
    let (before, last) = split_last_line(text.strip_suffix('\n')?);
    last.trim_ascii().is_empty().then_some(before)
}
