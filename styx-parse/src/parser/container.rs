//! Steps through each form of container.

use super::{
    ENTRY_WINDOW, Entry, Fault, Frame, Kind, Node, Reader, SEPARATOR_WINDOW, Step, Stop,
    USUAL_LENGTH, read_scalar,
    value::{Place, ends_usual_text},
};
use crate::{Syntax, block, scan};

impl Reader<'_> {
    /// Reads the next entry of the innermost object, or closes it and gives `false`.
    ///
    /// Rules: `object.braces`, `object.separators`.
    #[inline(never)]
    pub fn next_entry(&mut self, entry: &mut Entry) -> Step {
        self.entry(entry)
    }

    /// Reads the next element of the innermost sequence, or closes it and gives `false`.
    ///
    /// Rules: `sequence.brackets`, `sequence.separators`, `sequence.no-commas`.
    #[inline(never)]
    pub fn next_element(&mut self, value: &mut Node) -> Step {
        self.element(value)
    }

    /// [`Reader::next_entry`], for a caller that is itself one function.
    #[inline(always)]
    pub fn entry(&mut self, entry: &mut Entry) -> Step {
        if !matches!(self.frame.kind, Kind::Braced | Kind::Root) {
            return self.undelimited_entry(entry);
        }
        match self.after_usual_separator(b',') {
            Some((pos, b'}')) if self.frame.kind == Kind::Braced => self.close_after(pos),
            Some((pos, b'0'..=b'z')) if pos > self.pos || pos == self.separated_at => {
                self.key_and_value(pos, entry)
            }
            _ => self.entry_after_any_separator(entry),
        }
    }

    /// [`Reader::next_element`], for a caller that is itself one function.
    #[inline(always)]
    pub fn element(&mut self, value: &mut Node) -> Step {
        if self.frame.kind != Kind::Sequence {
            return Err(Stop);
        }
        match self.after_usual_separator(b' ') {
            Some((pos, b')')) => self.close_after(pos),
            Some((pos, first))
                if first > b' '
                    && first != b'/'
                    && (pos > self.pos || pos == self.separated_at) =>
            {
                self.frame.elements += 1;
                match first {
                    b'{' => self.open(Kind::Braced, pos, value),
                    b'(' => self.open(Kind::Sequence, pos, value),
                    _ => self.value(pos, Place::Element, value),
                }
            }
            _ => self.element_after_any_space(value),
        }
    }

    /// The position and the byte after a line break and its indentation, or after `inline` and
    /// a space, or after nothing.
    #[inline(always)]
    fn after_usual_separator(&mut self, inline: u8) -> Option<(usize, u8)> {
        let ahead = self.window::<SEPARATOR_WINDOW>(self.pos)?;
        let len = match ahead {
            [b'\n', rest @ ..] => 1 + self.indentation(rest),
            [b',', b' ', ..] if inline == b',' => 2,
            [first, ..] if *first == inline => 1,
            [b'\r', b'\n', rest @ ..] => 2 + self.indentation(rest),
            _ => 0,
        };
        Some((self.pos + len, ahead[len]))
    }

    /// How many spaces start `line`, up to `USUAL_LENGTH`. Checking a guess lets the processor read on
    /// without waiting for the count.
    #[inline(always)]
    fn indentation(&mut self, line: &[u8]) -> usize {
        let others = scan::bits::<2>(line, scan::non_spaces);
        let guess = self.last_indentation % USUAL_LENGTH;
        if others << (63 - guess) == 1 << 63 {
            return guess;
        }
        self.last_indentation = scan::first(others);
        scan::first(others)
    }

    #[inline(always)]
    fn close_after(&mut self, closer: usize) -> Step {
        self.pos = closer + 1;
        self.close(closer + 1);
        Ok(false)
    }

    #[inline(never)]
    fn entry_after_any_separator(&mut self, entry: &mut Entry) -> Step {
        let (pos, separated) = self.skip_separators(self.pos)?;
        match self.byte(pos) {
            b'}' if self.frame.kind == Kind::Braced => self.close_after(pos),
            0 if pos == self.source.len() && self.frame.kind == Kind::Root => {
                self.pos = pos;
                self.close(pos);
                Ok(false)
            }
            _ if separated || self.pos == self.separated_at => self.key_and_value(pos, entry),
            _ => Err(self.fail(Fault::AfterValue, pos)),
        }
    }

    #[inline(never)]
    fn element_after_any_space(&mut self, value: &mut Node) -> Step {
        let pos = self.skip_space(self.pos);
        if self.byte(pos) == b')' {
            return self.close_after(pos);
        } else if pos == self.pos
            && pos != self.separated_at
            && !matches!(self.byte(pos - 1), b')' | b'}')
        {
            return Err(self.fail(Fault::AfterValue, pos));
        }
        self.frame.elements += 1;
        self.value(pos, Place::Element, value)
    }

    #[inline(always)]
    fn undelimited_entry(&mut self, entry: &mut Entry) -> Step {
        match self.frame.kind {
            Kind::Dotted => self.dotted_entry(entry),
            Kind::Attributes => self.attribute(entry),
            Kind::Tag if self.pos == self.separated_at => self.tag_entry(entry),
            Kind::Tag => {
                self.close(self.pos);
                Ok(false)
            }
            _ => Err(Stop),
        }
    }

    /// The innermost container that has brackets, or else the root.
    pub(super) fn delimited_frame(&self) -> Frame {
        let is_delimited =
            |frame: &&Frame| matches!(frame.kind, Kind::Braced | Kind::Root | Kind::Sequence);
        *self.frames().rfind(is_delimited).unwrap_or(&self.frame)
    }

    /// Rules: `dotted.expansion`, `dotted.segments`.
    #[inline(never)]
    fn dotted_entry(&mut self, entry: &mut Entry) -> Step {
        if self.pos != self.separated_at {
            self.follow_prefix()?;
        }
        if self.dotted_to_close > 0 {
            self.dotted_to_close -= 1;
            self.close(self.closed_at);
            return Ok(false);
        } else if scan::at_comment(self.bytes(), self.pos) {
            return Err(self.fail(Fault::NotAKey, self.pos));
        }
        self.key_and_value(self.pos, entry)
    }

    /// Moves to the next entry, and past the segments that it shares with the open dotted
    /// objects. The objects that it does not share are due to close.
    ///
    /// Rules: `dotted.merging`, `dotted.closed`.
    #[inline(always)]
    fn follow_prefix(&mut self) -> Result<(), Stop> {
        let (mut pos, separated) = self.skip_separators(self.pos)?;
        if !separated && pos < self.source.len() && self.byte(pos) != b'}' {
            return Err(self.fail(Fault::AfterValue, pos));
        }
        let mut unshared =
            1 + self.outer.iter().rev().take_while(|it| it.frame.kind == Kind::Dotted).count();
        while unshared > 0 {
            let frame =
                self.outer.get(self.outer.len() + 1 - unshared).map_or(&self.frame, |it| &it.frame);
            let Some(dot) = self.prefix_end(pos, frame.first_key as usize - 1) else { break };
            (pos, unshared) = (dot + 1, unshared - 1);
        }
        (self.closed_at, self.dotted_to_close) = (self.pos, unshared);
        (self.pos, self.separated_at) = (pos, pos);
        Ok(())
    }

    /// If the segment at `pos` equals the `prefix`th seen key and has a dot after it, the dot's
    /// position.
    #[inline(always)]
    fn prefix_end(&mut self, pos: usize, prefix: usize) -> Option<usize> {
        let written = self.seen.written(self.source, prefix);
        if self.byte(pos + written.len()) == b'.' && self.bytes()[pos..].starts_with(written) {
            return Some(pos + written.len());
        }
        let may_be_quoted =
            matches!(written, [.., b'"' | b'#']) || matches!(self.byte(pos), b'"' | b'r');
        if may_be_quoted { self.respelled_prefix_end(pos, prefix) } else { None }
    }

    #[inline(never)]
    fn respelled_prefix_end(&mut self, pos: usize, prefix: usize) -> Option<usize> {
        let segment =
            read_scalar(self.source, pos).ok()?.or_else(|| self.bare_segment(pos).ok())?;
        let (prefix, end) = (self.seen.key(self.source, prefix), segment.end as usize);
        (self.byte(end) == b'.' && self.seen.are_equal(self.source, prefix, segment)).then_some(end)
    }

    #[inline(never)]
    fn attribute(&mut self, entry: &mut Entry) -> Step {
        let is_first = self.pos == self.separated_at;
        let Some(ahead) = self.window::<ENTRY_WINDOW>(self.pos) else {
            return self.any_attribute(entry);
        };
        let (start, ahead) = match ahead {
            _ if is_first => (self.pos, &ahead[..ENTRY_WINDOW - 1]),
            [b' ', b'A'..=b'z', ..] => (self.pos + 1, &ahead[1..]),
            [b'\n', ..] => {
                self.close(self.pos);
                return Ok(false);
            }
            _ => return self.any_attribute(entry),
        };
        let stops = scan::bits::<3>(ahead, block::unusual);
        let len = scan::first(stops | 1 << USUAL_LENGTH);
        let (name, value) = (&ahead[..len], &ahead[len + 1..]);
        let value_len = scan::first(stops >> (len + 1));
        let is_whole = value_len > 0
            && value[0] != b'/'
            && value.get(value_len).is_some_and(|&next| ends_usual_text(next));
        let key = Node::new(Kind::Bare, start, start + len);
        let has_sign = || match ahead[len] {
            b'=' if !is_first => {
                self.options.syntax == Syntax::Unified
                    && !self.is_element()
                    && scan::name_end(name, 0) == len
            }
            sign => matches!(sign, b'=' | b'>'),
        };
        if !(is_whole && has_sign() && self.add_key_if_plainly_new(key, name)) {
            return self.any_attribute(entry);
        }
        entry.key = key;
        self.accept(
            Node::new(Kind::Bare, start + len + 1, start + len + 1 + value_len),
            &mut entry.value,
        )
    }

    /// Rules: `attribute.grouping`, `attribute.name`, `attribute.value`.
    #[inline(never)]
    fn any_attribute(&mut self, entry: &mut Entry) -> Step {
        let start = scan::skip_blanks(self.bytes(), self.pos);
        let sign = match self.byte(start) {
            _ if start == self.separated_at => self.next_sign(start),
            ..=b' ' => None,
            _ if start > self.pos || matches!(self.byte(start - 1), b')' | b'}') => {
                self.next_sign(start)
            }
            _ => None,
        };
        let Some(sign) = sign else {
            self.close(self.pos);
            return Ok(false);
        };
        let key = Node::new(Kind::Bare, start, sign);
        entry.key = key;
        self.record_key(key)?;
        if scan::at_no_value(self.bytes(), sign + 1) {
            return Err(self.fail(Fault::AttributeWithoutValue, sign));
        }
        self.value(sign + 1, Place::AttributeValue, &mut entry.value)
    }

    fn next_sign(&self, start: usize) -> Option<usize> {
        self.attribute_sign(
            start,
            if self.is_element() { Place::Element } else { Place::EntryValue },
        )
    }

    /// Whether the innermost container is an element.
    #[inline(always)]
    pub(super) fn is_element(&self) -> bool {
        self.outer.last().is_some_and(|it| it.frame.kind == Kind::Sequence)
    }

    /// Rule: `tag.name`.
    #[inline(never)]
    fn tag_entry(&mut self, entry: &mut Entry) -> Step {
        let end = scan::tag_name_end(self.bytes(), self.pos);
        entry.key = Node::new(Kind::Bare, self.pos, end);
        self.record_key(entry.key)?;
        self.tag_payload(end, &mut entry.value)
    }
}
