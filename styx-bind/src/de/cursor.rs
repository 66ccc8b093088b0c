//! The one thing that differs between the two paths: where the next node comes from.

use std::borrow::Cow;

use styx_parse::internal::{Entry, Node, Reader, Stop};

use crate::{Error, ParseOptions};

/// Gives nodes from the text, or from a tape if it has one.
pub(super) struct Cursor<'s> {
    pub(super) reader: Reader<'s>,
    /// Empty while streaming.
    pub(super) tape: Cow<'s, [Node]>,
    /// Where on the tape the value last given is.
    pub(super) position: usize,
}

/// A container that is being read.
#[derive(Clone, Copy)]
pub(super) struct Open {
    /// The position of the next child on the tape, or 0 while streaming.
    next: usize,
    /// The position past the last child on the tape, or the reader's depth inside it.
    end: usize,
}

impl Open {
    /// A container with nothing left in it.
    pub(super) const FINISHED: Open = Open { next: 1, end: 0 };
}

impl<'s> Cursor<'s> {
    #[inline]
    pub(super) fn new(source: &'s str, options: ParseOptions) -> Self {
        Cursor { reader: Reader::new(source, options), tape: Cow::Borrowed(&[]), position: 0 }
    }

    #[inline(always)]
    pub(super) fn is_streaming(&self) -> bool {
        self.tape.is_empty()
    }

    /// Goes into `container`, which must be the value last given.
    #[inline(always)]
    pub(super) fn open(&self, container: &Node) -> Open {
        match self.is_streaming() {
            true => Open { next: 0, end: self.reader.depth() },
            false => Open { next: self.position + 1, end: self.position + container.size as usize },
        }
    }

    #[inline(always)]
    pub(super) fn next_entry(&mut self, open: &mut Open, entry: &mut Entry) -> Result<bool, Error> {
        if open.next == 0 {
            if self.reader.depth() != open.end && !self.return_to(open.end)? {
                return Ok(false);
            }
            return self.reader.next_entry(entry).map_err(|stop| self.stopped(stop));
        }
        let Some([key, value, ..]) = self.tape.get(open.next..open.end) else { return Ok(false) };
        *entry = Entry { key: *key, value: *value };
        self.position = open.next + 1;
        open.next += 1 + value.size as usize;
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn next_element(&mut self, open: &mut Open, node: &mut Node) -> Result<bool, Error> {
        if open.next == 0 {
            if self.reader.depth() != open.end && !self.return_to(open.end)? {
                return Ok(false);
            }
            return self.reader.next_element(node).map_err(|stop| self.stopped(stop));
        }
        let Some([value, ..]) = self.tape.get(open.next..open.end) else { return Ok(false) };
        *node = *value;
        self.position = open.next;
        open.next += value.size as usize;
        Ok(true)
    }

    /// Whether the container is known to have nothing left.
    #[inline(always)]
    pub(super) fn is_finished(&self, open: &Open) -> bool {
        if open.next == 0 { self.reader.depth() < open.end } else { open.next >= open.end }
    }

    /// Reads past what the target left of a value. Gives whether the container is still open.
    #[inline(never)]
    fn return_to(&mut self, depth: usize) -> Result<bool, Error> {
        self.reader.unwind_to(depth).map_err(|stop| self.stopped(stop))?;
        Ok(self.reader.depth() == depth)
    }

    /// Passes over what is left of `value`, which opened as `open`, and gives it with its end.
    pub(super) fn skip(&mut self, value: &Node, open: Open) -> Result<Node, Error> {
        if !(self.is_streaming() && value.kind.is_container()) {
            return Ok(*value);
        }
        self.return_to(open.end.saturating_sub(1))?;
        Ok(Node { end: self.reader.closed_at() as u32, ..*value })
    }

    /// Goes back to where `value` was the one last given, and opened as `open`.
    pub(super) fn reopen(&mut self, value: &Node, open: Open) -> Result<(), Error> {
        if !self.is_streaming() {
            self.position = open.next - 1;
        } else if value.kind.is_container() {
            self.reader.reopen(*value, open.end).map_err(|stop| self.stopped(stop))?;
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stopped(&mut self, _: Stop) -> Error {
        self.reader.error().into()
    }
}
