//! Turns items back into text.

use styx_parse::internal::{Kind, spell_key};

use super::overlay::{Id, NONE, Overlay, ROOT, Slot, Span};
use crate::{Document, Entry, Value, ValueBuf};

/// A value as it is now, in a document of its own.
pub(super) struct View {
    document: Document,
    position: usize,
}

impl View {
    fn value(&self) -> Value<'_> {
        self.document.root().0.at(self.position).value()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.value().as_object().into_iter().flatten()
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = Value<'_>> {
        self.value().as_sequence().into_iter().flatten()
    }
}

impl Overlay {
    pub(super) fn print_document(&self) -> String {
        let mut printer = Printer::new(self, self.store.source.len());
        match self.items[ROOT].value {
            Slot::Open(_) => printer.value(ROOT),
            _ => printer.span((0..self.original_length).into()),
        }
        printer.flush();
        printer.out
    }

    /// The text of a linked item's value.
    pub(super) fn print_value(&self, item: Id) -> String {
        let mut printer = Printer::new(self, 0);
        printer.value(item);
        printer.flush();
        printer.out
    }

    /// A copy of an item's value as it is now.
    pub(super) fn snapshot(&self, item: Id) -> ValueBuf {
        match self.items[item].value {
            Slot::Tape(position) => self.handle(position).value().into(),
            _ => self.view(item).value().into(),
        }
    }

    /// Prints and parses a container that has been opened.
    pub(super) fn view(&self, item: Id) -> View {
        let mut printer = Printer::new(self, 0);
        if let Some(dotted) = self.dotted(item) {
            let (first, last) = self.lines(item);
            printer.items(first, last, dotted);
        } else {
            printer.out.push_str(if item == ROOT { "" } else { "@ " });
            printer.value(item);
        }
        printer.flush();
        let document = self.parse_printed(printer.out);
        let is_whole = item == ROOT || self.dotted(item).is_some();
        View { document, position: if is_whole { 0 } else { 2 } }
    }
}

struct Printer<'a> {
    overlay: &'a Overlay,
    out: String,
    /// Text that is yet to be copied. What follows it in the store is known to need no space.
    pending: Span,
}

impl<'a> Printer<'a> {
    fn new(overlay: &'a Overlay, capacity: usize) -> Self {
        Printer { overlay, out: String::with_capacity(capacity), pending: Span::default() }
    }

    #[inline]
    fn span(&mut self, span: Span) {
        if span.start == self.pending.end {
            self.pending.end = span.end;
        } else if !span.is_empty() {
            self.flush();
            self.pending = span;
        }
    }

    fn flush(&mut self) {
        self.out.push_str(self.overlay.text(std::mem::take(&mut self.pending)));
    }

    fn push(&mut self, character: char) {
        self.flush();
        self.out.push(character);
    }

    /// Keeps the text at `start` from running into the text before it.
    fn part_from(&mut self, start: u32) {
        if self.pending.end != start {
            self.flush();
            if !self.out.ends_with([' ', '\t', '\n']) {
                self.out.push(' ');
            }
        }
    }

    fn value(&mut self, item: Id) {
        match self.overlay.items[item].value {
            Slot::Tape(position) => self.span(self.overlay.handle(position).node().into()),
            Slot::Bracket(span) => self.span(span),
            Slot::Open(id) => {
                let container = &self.overlay.containers[id];
                self.items(container.opener, container.closer, id);
            }
        }
    }

    /// Prints linked items, with keys that start inside `base`.
    fn items(&mut self, first: Id, last: Id, base: Id) {
        let overlay = self.overlay;
        let kind = overlay.containers[base].kind;
        let mut id = first;
        loop {
            let item = &overlay.items[id];
            if id != first {
                let mut link = item.inherited.map_or(NONE, |(first, _)| first);
                while link != NONE {
                    self.span(overlay.links[link].0);
                    link = overlay.links[link].1;
                }
                self.span(item.gap);
            }
            self.span(item.lead);
            if !overlay.is_bracket(id) {
                let is_row = matches!(kind, Kind::Sequence | Kind::Attributes);
                if is_row && !overlay.is_bracket(item.previous) {
                    self.part_from(if kind == Kind::Sequence {
                        self.start(id)
                    } else {
                        item.key.start
                    });
                }
                if kind != Kind::Sequence {
                    self.key(id, base);
                }
            }
            self.value(id);
            if overlay.text(item.trail).starts_with('/') {
                self.part_from(item.trail.start);
            }
            self.span(item.trail);
            if id == last {
                return;
            }
            id = item.next;
        }
    }

    /// Prints a key, with its prefix and what parts it from the value.
    fn key(&mut self, id: Id, base: Id) {
        let overlay = self.overlay;
        let item = &overlay.items[id];
        let parents = std::iter::successors(Some(item.owner), |&container| {
            (container != base).then(|| overlay.items[overlay.containers[container].item].owner)
        });
        let parents = parents.take_while(|&container| container != base);
        let is_stale = overlay.containers[base].kind == Kind::Dotted
            || parents.clone().any(|container| overlay.containers[container].is_renamed);
        if item.owner != base && (item.prefix.is_empty() || is_stale) {
            for container in parents.collect::<Vec<Id>>().into_iter().rev() {
                let key = overlay.items[overlay.containers[container].item].key.into();
                // Before a dot, the key `x=` would start an attribute.
                match overlay.text(key) {
                    text if text.ends_with('=') => {
                        spell_key(text).chars().for_each(|it| self.push(it))
                    }
                    _ => self.span(key),
                }
                self.push('.');
            }
        } else if item.owner != base {
            self.span(item.prefix);
        }
        self.span(item.key.into());
        match (overlay.containers[base].kind, overlay.kind_of(id)) {
            (_, Kind::ImplicitUnit) => {}
            (Kind::Tag, Kind::Tag) => self.push('/'),
            (Kind::Tag, _) => {}
            _ if item.sign.is_empty() => self.part_from(self.start(id)),
            _ => self.span(item.sign),
        }
    }

    /// Where an item's value starts in the store.
    fn start(&self, item: Id) -> u32 {
        match self.overlay.items[item].value {
            Slot::Tape(position) => self.overlay.handle(position).node().start,
            Slot::Bracket(span) => span.start,
            Slot::Open(id) => {
                let container = &self.overlay.containers[id];
                match container.kind {
                    Kind::Attributes => self.overlay.items[self.overlay.child_at(id, 0)].key.start,
                    _ => self.start(container.opener),
                }
            }
        }
    }
}
