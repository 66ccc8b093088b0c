//! Steps through each form of container.

use super::{Entry, Fault, Frame, Kind, Node, Reader, Stop, read_scalar, value::Place};
use crate::scan;

impl Reader<'_> {
    /// Reads the next entry of the innermost object, or closes it and gives `false`.
    #[inline(never)]
    pub fn next_entry(&mut self, entry: &mut Entry) -> Result<bool, Stop> {
        self.entry(entry)
    }

    /// Reads the next element of the innermost sequence, or closes it and gives `false`.
    #[inline(never)]
    pub fn next_element(&mut self, value: &mut Node) -> Result<bool, Stop> {
        self.element(value)
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, entry: &mut Entry) -> Result<bool, Stop> {
        if !matches!(self.frame.kind, Kind::Braced | Kind::Root) {
            return self.undelimited_entry(entry);
        }
        let (pos, separated) = self.skip_separators(self.pos)?;
        match self.byte(pos) {
            b'}' if self.frame.kind == Kind::Braced => {
                self.pos = pos + 1;
                self.close(pos + 1);
                return Ok(false);
            }
            0 if pos == self.source.len() && self.frame.kind == Kind::Root => {
                self.pos = pos;
                self.close(pos);
                return Ok(false);
            }
            _ if !(separated | self.frame.separated) => {
                return Err(self.fail(Fault::AfterValue, pos));
            }
            _ => {}
        }
        self.key_and_value(pos, entry)?;
        Ok(true)
    }

    #[inline(always)]
    pub(crate) fn element(&mut self, value: &mut Node) -> Result<bool, Stop> {
        if self.frame.kind != Kind::Sequence {
            return Err(Stop);
        }
        let pos = self.skip_space(self.pos);
        if self.byte(pos) == b')' {
            self.pos = pos + 1;
            self.close(pos + 1);
            return Ok(false);
        }
        if pos == self.pos && self.frame.len > 0 && !matches!(self.byte(pos - 1), b')' | b'}') {
            return Err(self.fail(Fault::AfterValue, pos));
        }
        self.frame.len += 1;
        *value = self.value(pos, Place::Element)?;
        Ok(true)
    }

    #[inline(never)]
    fn undelimited_entry(&mut self, entry: &mut Entry) -> Result<bool, Stop> {
        match self.frame.kind {
            Kind::Dotted => self.dotted_entry(entry),
            Kind::Attributes => self.attribute(entry),
            Kind::Tag if self.frame.len == 0 => self.tag_entry(entry).map(|()| true),
            Kind::Tag => {
                self.close(self.pos);
                Ok(false)
            }
            _ => Err(Stop),
        }
    }

    /// The innermost container that has brackets, or else the root.
    pub(super) fn delimited_frame(&self) -> Frame {
        let mut frames = [self.frame].into_iter().chain(self.outer.iter().rev().copied());
        frames
            .find(|frame| matches!(frame.kind, Kind::Braced | Kind::Root | Kind::Sequence))
            .unwrap_or(self.frame)
    }

    fn dotted_entry(&mut self, entry: &mut Entry) -> Result<bool, Stop> {
        if !self.frame.separated && self.dotted_to_close == 0 {
            self.follow_prefix()?;
        }
        if self.dotted_to_close > 0 {
            self.dotted_to_close -= 1;
            self.close(self.closed_at);
            self.frame.separated = self.dotted_to_close == 0;
            return Ok(false);
        }
        self.key_and_value(self.pos, entry)?;
        Ok(true)
    }

    /// Moves to the next entry, and past the segments that it shares with the open dotted
    /// objects. The objects that it does not share are due to close.
    fn follow_prefix(&mut self) -> Result<(), Stop> {
        let (mut pos, separated) = self.skip_separators(self.pos)?;
        if !separated && pos < self.source.len() && self.byte(pos) != b'}' {
            return Err(self.fail(Fault::AfterValue, pos));
        }
        let open = 1 + self.outer.iter().rev().take_while(|f| f.kind == Kind::Dotted).count();
        let mut unshared = open;
        while unshared > 0 {
            let frame = self.outer.get(self.outer.len() + 1 - unshared).unwrap_or(&self.frame);
            let prefix = self.seen.key(frame.first_key as usize - 1);
            match self.prefix_end(pos, prefix) {
                Some(dot) => pos = dot + 1,
                None => break,
            }
            unshared -= 1;
        }
        self.closed_at = self.pos;
        self.dotted_to_close = unshared;
        self.pos = pos;
        Ok(())
    }

    /// If the segment at `pos` equals `prefix` and has a dot after it, the dot's position.
    fn prefix_end(&mut self, pos: usize, prefix: Node) -> Option<usize> {
        let written = &self.bytes()[prefix.span()];
        if self.byte(pos + written.len()) == b'.' && self.bytes()[pos..].starts_with(written) {
            return Some(pos + written.len());
        }
        let segment = match read_scalar(self.source, pos).ok()? {
            Some(segment) => segment,
            None if prefix.kind == Kind::Bare => return None,
            None => self.bare_segment(pos).ok()?,
        };
        let end = segment.end as usize;
        (self.byte(end) == b'.' && self.seen.are_equal(self.source, prefix, segment)).then_some(end)
    }

    fn attribute(&mut self, entry: &mut Entry) -> Result<bool, Stop> {
        let start = scan::skip_blanks(self.bytes(), self.pos);
        let is_apart =
            start > self.pos || self.frame.len == 0 || matches!(self.byte(start - 1), b')' | b'}');
        let in_sequence = self.outer.last().is_some_and(|frame| frame.kind == Kind::Sequence);
        let place = if in_sequence { Place::Element } else { Place::EntryValue };
        let Some(sign) = self.attribute_sign(start, place).filter(|_| is_apart) else {
            self.close(self.pos);
            return Ok(false);
        };
        entry.key = Node::new(Kind::Bare, start, sign);
        self.record_key(entry.key)?;
        if scan::at_boundary(self.bytes(), sign + 1) || scan::at_comment(self.bytes(), sign + 1) {
            return Err(self.fail(Fault::AttributeWithoutValue, sign));
        }
        entry.value = self.value(sign + 1, Place::AttributeValue)?;
        Ok(true)
    }

    fn tag_entry(&mut self, entry: &mut Entry) -> Result<(), Stop> {
        let end = scan::tag_name_end(self.bytes(), self.pos);
        entry.key = Node::new(Kind::Bare, self.pos, end);
        self.record_key(entry.key)?;
        entry.value = self.tag_payload(end)?;
        Ok(())
    }
}
