//! Builds the tape of the parts that can be read.

use std::ops::Range;

use super::{Kind, Node, Recovery, line::Line};

/// A container that is being read.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) position: usize,
    pub(super) kind: Kind,
    /// The line that it starts on.
    pub(super) line: Line,
    /// The indentation of its latest child that starts a line.
    pub(super) child_indentation: Option<usize>,
    /// The position of its latest value.
    pub(super) last: Option<usize>,
    pub(super) len: usize,
    /// Whether it has no place in the tree, and is read only for its errors and its end.
    is_stray: bool,
}

impl Recovery<'_> {
    pub(super) fn push_value(&mut self, value: Node) {
        if let Some(parent) = self.open.last_mut() {
            (parent.last, parent.len) = (Some(self.tape.len()), parent.len + 1);
        }
        self.push_node(value, false);
    }

    fn push_node(&mut self, node: Node, is_stray: bool) {
        if node.kind.is_container() {
            let (position, kind, line) =
                (self.tape.len(), node.kind, self.line_of(node.start as usize));
            self.open.push(Open {
                position,
                kind,
                line,
                child_indentation: None,
                last: None,
                len: 0,
                is_stray,
            });
        }
        self.end = self.reader.pos;
        self.tape.push(node);
    }

    /// Opens a container where the reader would not have. If it `is_value`, it takes the place of
    /// the unit that was pushed last.
    pub(super) fn open_anyway(&mut self, kind: Kind, start: usize, is_value: bool) {
        let mut node = Node::default();
        if self.reader.open(kind, start, &mut node).is_err() {
            self.is_stopped = true;
            return;
        }
        if is_value {
            self.tape.pop();
            self.incomplete.pop_if(|position| *position == self.tape.len());
        }
        self.push_node(node, !is_value);
    }

    /// Follows the reader, which has just closed a container.
    pub(super) fn close_as_read(&mut self) {
        if self
            .open
            .last()
            .is_some_and(|open| matches!(open.kind, Kind::Braced | Kind::Sequence | Kind::Root))
        {
            self.end = self.reader.closed_at;
        }
        self.close(self.end);
    }

    /// Closes the innermost container, for the reader too, where its last text ends.
    pub(super) fn close_early(&mut self) {
        self.reader.close(self.end);
        self.close(self.end);
        self.go_on_from(self.end);
    }

    pub(super) fn close(&mut self, end: usize) {
        let Some(Open { position, kind, len, is_stray, line, .. }) = self.open.pop() else {
            return;
        };
        self.last_closed = Some((end, line.start));
        let size = (self.tape.len() - position) as u32;
        let node = &mut self.tape[position];
        // Past the size limit an offset may not fit, but then nothing is read at all.
        let end_offset = u32::try_from(end).unwrap_or(node.start);
        *node = Node { end: end_offset, size, len: len.min(u16::MAX.into()) as u16, ..*node };
        let start = node.start as usize;
        if is_stray {
            self.cut_tape(position);
            self.pass_over(start..end);
        } else if len == 0 && matches!(kind, Kind::Dotted | Kind::Tag | Kind::Attributes) {
            self.break_last(end);
        }
    }

    /// Adds a value that is broken, and so far has no text.
    pub(super) fn push_broken(&mut self, key: Option<Node>, start: usize) {
        self.tape.extend(key);
        self.push_value(Node::new(Kind::ImplicitUnit, start, start));
    }

    /// Makes the latest value a broken one that ends at `end`, unless it is safe inside brackets.
    /// Gives whether it did.
    pub(super) fn break_last(&mut self, end: usize) -> bool {
        let is_bracketed =
            |&last: &usize| matches!(self.tape[last].kind, Kind::Braced | Kind::Sequence);
        let Some(last) = self.open.last().and_then(|open| open.last).filter(|it| !is_bracketed(it))
        else {
            return false;
        };
        let start =
            crate::scan::skip_blanks(self.reader.bytes(), self.tape[last].start as usize).min(end);
        self.cut_tape(last);
        self.tape.push(Node::new(Kind::ImplicitUnit, start, end));
        self.incomplete.push(last);
        self.pass_over(start..end);
        true
    }

    /// Takes out the latest entry, which was not meant as one.
    pub(super) fn drop_last_entry(&mut self, end: usize) {
        let Some(open) = self.open.last_mut() else { return };
        let Some(value) = open.last.take() else { return };
        open.len -= 1;
        let start = self.tape[value - 1].start as usize;
        self.cut_tape(value - 1);
        self.reader.seen.forget_from(self.reader.seen.len() - 1);
        self.pass_over(start..end);
    }

    /// Notes that the innermost container may have lost an entry or element.
    pub(super) fn lose_child(&mut self) {
        self.incomplete.extend(self.open.last().map(|open| open.position));
    }

    fn cut_tape(&mut self, len: usize) {
        if self.tape.len() > len + 1 {
            // Those inside a container were noted after all the others.
            while self.incomplete.pop_if(|position| *position >= len).is_some() {}
        }
        self.incomplete.pop_if(|position| *position == len);
        self.tape.truncate(len);
    }

    /// Notes text as invalid, with all that was known of what is inside it.
    pub(super) fn pass_over(&mut self, span: Range<usize>) {
        while self.invalid.pop_if(|inner| inner.start >= span.start).is_some() {}
        let is_inside = |start: u32| span.contains(&(start as usize));
        let before = self.reader.comments.partition_point(|it| (it.start as usize) < span.start);
        let inside =
            self.reader.comments[before..].iter().take_while(|it| is_inside(it.start)).count();
        self.reader.comments.drain(before..before + inside);
        if !span.is_empty() {
            self.invalid.push(span);
        }
    }
}
