//! Keys, and the step from a key to its value.

use super::{Entry, Fault, Kind, Node, Reader, Stop, read_scalar, value::Place};
use crate::{Syntax, scan};

impl Reader<'_> {
    /// Reads the key segment at `start` and the start of its value.
    #[inline(always)]
    pub(super) fn key_and_value(&mut self, start: usize, entry: &mut Entry) -> Result<(), Stop> {
        let end = scan::until::<{ scan::KEY_STOPS }>(self.bytes(), start);
        let is_plain = end > start
            && matches!(self.byte(end), b' ' | b'.')
            && !matches!(self.byte(start), b'@' | b'<');
        let key = if is_plain { Node::new(Kind::Bare, start, end) } else { self.key(start)? };
        entry.key = key;
        self.record_key(key)?;

        let end = key.end as usize;
        entry.value = match self.byte(end) {
            b' ' if self.byte(end + 1) > b'/' && self.byte(end + 1) != b'}' => {
                self.value(end + 1, Place::EntryValue)?
            }
            b'.' => self.open(Kind::Dotted, end + 1)?,
            _ => match self.value_start(end) {
                Some(start) => self.value(start, Place::EntryValue)?,
                None => {
                    self.pos = end;
                    Node::new(Kind::ImplicitUnit, end, end)
                }
            },
        };
        Ok(())
    }

    /// Where the value of the key that ends at `key_end` starts, if it has one.
    #[inline(always)]
    fn value_start(&self, key_end: usize) -> Option<usize> {
        let pos = scan::skip_blanks(self.bytes(), key_end);
        let is_absent = scan::at_boundary(self.bytes(), pos) || scan::at_comment(self.bytes(), pos);
        (!is_absent).then_some(pos)
    }

    /// Reads any key segment, and checks what touches its end.
    #[inline(never)]
    fn key(&mut self, start: usize) -> Result<Node, Stop> {
        if self.byte(start) == b'@' && self.frame.kind != Kind::Dotted {
            return self.tag_key(start);
        }
        let key = match read_scalar(self.source, start) {
            Ok(Some(key)) => Ok(key),
            Ok(None) => self.bare_segment(start).map_err(|fault| (fault, start)),
            Err(fault) => Err(fault),
        }
        .map_err(|(fault, at)| self.fail(fault, at))?;
        let end = key.end as usize;
        let may_touch = match self.byte(end) {
            b'.' => true,
            b'{' | b'(' => key.kind != Kind::Bare,
            _ => scan::at_boundary(self.bytes(), end) || scan::at_comment(self.bytes(), end),
        };
        if may_touch { Ok(key) } else { Err(self.fail(Fault::AfterKey { start }, end)) }
    }

    pub(super) fn bare_segment(&self, start: usize) -> Result<Node, Fault> {
        let end = scan::bare_end::<{ scan::KEY_STOPS }>(self.source, start);
        if matches!(self.bytes()[start..end], [] | [b'@' | b'=', ..] | [b'<', b'<', ..]) {
            return Err(Fault::NotAKey);
        }
        match self.equals_sign(start) {
            Some(sign) => Err(Fault::EqualsInKey { sign }),
            None => Ok(Node::new(Kind::Bare, start, end)),
        }
    }

    /// The position of the `=`, if an attribute of that kind starts at `start`.
    pub(super) fn equals_sign(&self, start: usize) -> Option<usize> {
        let bytes = self.bytes();
        let sign = scan::name_end(bytes, start);
        let is_attribute = self.options.syntax == Syntax::Unified
            && sign > start
            && self.byte(sign) == b'='
            && self.byte(sign + 1) != b'='
            && !scan::at_boundary(bytes, sign + 1)
            && !scan::at_comment(bytes, sign + 1);
        is_attribute.then_some(sign)
    }

    fn tag_key(&mut self, start: usize) -> Result<Node, Stop> {
        let name_end = scan::tag_name_end(self.bytes(), start + 1);
        let key = if name_end == start + 1 {
            Node::new(Kind::UnitKey, start, name_end)
        } else {
            let payload =
                read_scalar(self.source, name_end).map_err(|(fault, at)| self.fail(fault, at))?;
            Node::new(Kind::TagKey, start, payload.map_or(name_end, |node| node.end as usize))
        };
        match key.end as usize {
            end if scan::at_boundary(self.bytes(), end) => Ok(key),
            end => Err(self.fail(Fault::AfterTagKey { start }, end)),
        }
    }

    /// Adds `key` to the innermost object, unless it is there already.
    #[inline(always)]
    pub(super) fn record_key(&mut self, key: Node) -> Result<(), Stop> {
        self.frame.len += 1;
        self.frame.separated = false;
        match self.seen.insert(self.source, &mut self.frame, key) {
            None => Ok(()),
            Some(first) => Err(self.fail(Fault::Repeated { first, key }, key.start as usize)),
        }
    }
}
