//! The one thing that differs between the two paths: where the next node comes from.

use std::borrow::Cow;

use styx_parse::internal::{Entry, Node, Reader, Step, Stop};

use crate::{Error, ParseOptions};

/// Gives nodes from the text, or from a tape if it has one.
pub(super) struct Cursor<'s> {
    pub(super) reader: Reader<'s>,
    /// Empty while streaming.
    tape: Cow<'s, [Node]>,
    /// `ON_TAPE`, or 0 while streaming.
    tape_mask: u32,
    /// Where on the tape the value last given is.
    pub(super) position: usize,
}

/// A depth that the reader never has, so that one comparison picks the way to go on.
const ON_TAPE: u32 = u32::MAX;

/// A container that is being read.
#[derive(Clone, Copy)]
pub(super) struct Open {
    /// The reader's depth inside it, or `ON_TAPE`.
    depth: u32,
    /// The reader's depth inside a child that is a container.
    child_depth: u32,
    /// The positions on the tape of the next child, and past the last.
    next: u32,
    end: u32,
}

impl<'s> Cursor<'s> {
    #[inline]
    pub(super) fn new(source: &'s str, options: ParseOptions) -> Self {
        let mut reader = Reader::new(source, options);
        reader.keep_unescaped();
        Cursor { reader, tape: Cow::Borrowed(&[]), tape_mask: 0, position: 0 }
    }

    #[inline(always)]
    pub(super) fn is_streaming(&self) -> bool {
        self.tape_mask == 0
    }

    pub(super) fn tape(&self) -> &[Node] {
        &self.tape
    }

    /// Reads from `tape` from now on, or streams if it is empty. Gives the one it had.
    pub(super) fn replace_tape(&mut self, tape: Cow<'s, [Node]>) -> Cow<'s, [Node]> {
        self.tape_mask = if tape.is_empty() { 0 } else { ON_TAPE };
        std::mem::replace(&mut self.tape, tape)
    }

    /// Goes into `container`, which must be the value last given.
    #[inline(always)]
    pub(super) fn open(&self, container: &Node) -> Open {
        let (depth, position) = (self.reader.depth() as u32, self.position as u32);
        Open {
            depth: depth | self.tape_mask,
            child_depth: depth + 1,
            next: position + 1,
            end: position + container.size,
        }
    }

    /// A stand-in for the parent of `value`, which must be the one last given. It has nothing left.
    #[inline]
    pub(super) fn around(&self, value: &Node) -> Open {
        let next = self.position as u32 + value.size;
        Open { depth: ON_TAPE, child_depth: self.reader.depth() as u32, next, end: 0 }
    }

    // These two are the only calls for each entry and element. They are not generic, so the code
    // made for each of the user's types stays small.

    #[inline(never)]
    pub(super) fn next_entry(&mut self, entry: &mut Entry, open: &mut Open) -> Step {
        if self.reader.depth() == open.depth as usize {
            return self.reader.entry(entry);
        } else if open.depth != ON_TAPE {
            return self.entry_after_leftovers(entry, open);
        }
        let Some([key, value, ..]) = self.tape.get(open.next as usize..open.end as usize) else {
            return Ok(false);
        };
        *entry = Entry { key: *key, value: *value };
        self.position = open.next as usize + 1;
        open.next += 1 + value.size;
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn next_element(&mut self, node: &mut Node, open: &mut Open) -> Step {
        if self.reader.depth() == open.depth as usize {
            return self.reader.element(node);
        } else if open.depth != ON_TAPE {
            return self.element_after_leftovers(node, open);
        }
        let Some([value, ..]) = self.tape.get(open.next as usize..open.end as usize) else {
            return Ok(false);
        };
        *node = *value;
        self.position = open.next as usize;
        open.next += value.size;
        Ok(true)
    }

    #[inline(never)]
    fn entry_after_leftovers(&mut self, entry: &mut Entry, open: &Open) -> Step {
        Ok(self.return_to(open.depth)? && self.reader.next_entry(entry)?)
    }

    #[inline(never)]
    fn element_after_leftovers(&mut self, node: &mut Node, open: &Open) -> Step {
        Ok(self.return_to(open.depth)? && self.reader.next_element(node)?)
    }

    /// Reads past what the target left of a value. Gives whether the container is still open.
    fn return_to(&mut self, depth: u32) -> Step {
        self.reader.unwind_to(depth as usize)?;
        Ok(self.reader.depth() == depth as usize)
    }

    /// Passes over what is left of `value`, the latest child of `parent`, and gives it with its end.
    pub(super) fn skip(&mut self, value: &Node, parent: &Open) -> Result<Node, Error> {
        if !(self.is_streaming() && value.kind.is_container()) {
            return Ok(*value);
        }
        self.return_to(parent.child_depth.saturating_sub(1)).map_err(|stop| self.stopped(stop))?;
        Ok(Node { end: self.reader.closed_at() as u32, ..*value })
    }

    /// Goes back to where `value`, the latest child of `parent`, had just been given.
    pub(super) fn reopen(&mut self, value: &Node, parent: &Open) -> Result<(), Error> {
        if !self.is_streaming() {
            self.position = (parent.next - value.size) as usize;
        } else if value.kind.is_container() {
            self.reader
                .reopen(*value, parent.child_depth as usize)
                .map_err(|stop| self.stopped(stop))?;
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stopped(&mut self, _: Stop) -> Error {
        self.reader.error().into()
    }
}
