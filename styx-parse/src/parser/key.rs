//! Keys, and the step from a key to its value.

use super::{
    ENTRY_WINDOW, Entry, Fault, Kind, Node, Reader, Step, Stop, read_scalar, value::Place,
};
use crate::{Syntax, block, scan};

impl Reader<'_> {
    /// Reads the key segment at `start` and the start of its value.
    #[inline(always)]
    pub(super) fn key_and_value(&mut self, start: usize, entry: &mut Entry) -> Step {
        let Some(ahead) = self.window::<ENTRY_WINDOW>(start) else {
            return self.any_key_and_value(start, entry);
        };
        // One set of bits gives the ends of both the key and the value.
        let stops = scan::bits::<3>(ahead, block::unusual);
        let len = scan::first(stops | scan::bits::<2>(ahead, |block| block::any_of(block, *b".")));
        let (end, after) = (start + len, ahead[len]);
        if len == 0 || !matches!(after, b' ' | b'.') {
            return self.any_key_and_value(start, entry);
        }
        let key = Node::new(Kind::Bare, start, end);
        entry.key = key;
        if !self.add_key_if_plainly_new(key, &ahead[..len]) {
            self.record_key_and_read_value(entry)
        } else if after == b' ' {
            let value_len = scan::first(stops >> (len + 1));
            let value = &ahead[len + 1..];
            self.usual_value(end + 1, value, value_len, Place::EntryValue, &mut entry.value)
        } else {
            self.open_dotted(end + 1, &mut entry.value)
        }
    }

    #[inline(never)]
    fn open_dotted(&mut self, start: usize, value: &mut Node) -> Step {
        self.open(Kind::Dotted, start, value)
    }

    #[inline(never)]
    fn any_key_and_value(&mut self, start: usize, entry: &mut Entry) -> Step {
        entry.key = self.key(start)?;
        self.record_key_and_read_value(entry)
    }

    #[inline(never)]
    fn record_key_and_read_value(&mut self, entry: &mut Entry) -> Step {
        let end = entry.key.end as usize;
        self.record_key(entry.key)?;
        match self.byte(end) {
            b' ' => self.value(end + 1, Place::EntryValue, &mut entry.value),
            _ => self.value_after_key(end, &mut entry.value),
        }
    }

    /// Reads whatever follows the key that ends at `end`.
    ///
    /// Rules: `entry.same-line`, `entry.implicit-unit`.
    #[inline(never)]
    pub(super) fn value_after_key(&mut self, end: usize, value: &mut Node) -> Step {
        if self.byte(end) == b'.' {
            return self.open_dotted(end + 1, value);
        }
        let start = scan::skip_blanks(self.bytes(), end);
        if scan::at_no_value(self.bytes(), start) {
            return self.accept(Node::new(Kind::ImplicitUnit, end, end), value);
        }
        self.any_value(start, Place::EntryValue, value)
    }

    /// Reads any key segment, and checks what touches its end.
    ///
    /// Rules: `key.scalar`, `key.touching`, `key.no-equals`.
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
        let end = scan::bare_end::<{ scan::KEY }>(self.source, start);
        if matches!(self.bytes()[start..end], [] | [b'@' | b'=', ..] | [b'<', b'<', ..]) {
            return Err(Fault::NotAKey);
        }
        match self.equals_sign(start) {
            Some(sign) => Err(Fault::EqualsInKey { sign }),
            None => Ok(Node::new(Kind::Bare, start, end)),
        }
    }

    /// The position of the `=`, if an attribute of that kind starts at `start`.
    ///
    /// Rules: `attribute.equals`, `syntax.published`.
    #[inline(always)]
    pub(super) fn equals_sign(&self, start: usize) -> Option<usize> {
        let bytes = self.bytes();
        let sign = scan::name_end(bytes, start);
        let is_attribute = self.options.syntax == Syntax::Unified
            && sign > start
            && self.byte(sign) == b'='
            && self.byte(sign + 1) != b'='
            && !scan::at_no_value(bytes, sign + 1);
        is_attribute.then_some(sign)
    }

    /// Rules: `key.unit`, `key.tag`.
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

    #[inline(always)]
    pub(super) fn add_key_if_plainly_new(&mut self, key: Node, text: &[u8]) -> bool {
        self.outer
            .last_mut()
            .is_some_and(|it| self.seen.insert_if_plainly_new(&mut it.inner_keys, key, text))
    }

    /// Gives the equal key that came before, if any.
    #[inline(always)]
    pub(super) fn add_key(&mut self, key: Node) -> Option<Node> {
        self.seen.insert(
            self.source,
            self.frame.first_key as usize,
            &mut self.outer.last_mut()?.inner_keys,
            key,
        )
    }

    /// Adds `key` to the innermost object, unless it is there already.
    ///
    /// Rules: `key.unique`, `key.equality`.
    #[inline(always)]
    pub(super) fn record_key(&mut self, key: Node) -> Result<(), Stop> {
        let text = &self.bytes()[key.span()];
        if key.kind == Kind::Bare && self.add_key_if_plainly_new(key, text) {
            return Ok(());
        }
        match self.add_key(key) {
            None => Ok(()),
            Some(first) => Err(self.fail(Fault::Repeated { first, key }, key.start as usize)),
        }
    }
}
