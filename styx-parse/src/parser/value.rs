//! The start of a value.

use super::{Fault, Kind, Node, Reader, Stop, read_scalar, string};
use crate::scan;

/// Where a value stands, which decides the attributes it may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    EntryValue,
    Element,
    AttributeValue,
}

impl Reader<'_> {
    /// Reads a scalar or unit, or opens a container.
    #[inline(always)]
    pub(super) fn value(&mut self, start: usize, place: Place) -> Result<Node, Stop> {
        match self.byte(start) {
            b'{' => return self.open(Kind::Braced, start),
            b'(' => return self.open(Kind::Sequence, start),
            b'"' => {
                let stop = scan::quoted_stop(self.bytes(), start + 1);
                if self.byte(stop) == b'"' {
                    self.pos = stop + 1;
                    return Ok(Node::new(Kind::Quoted, start, stop + 1));
                }
                return self.accept(string::quoted(self.bytes(), start, stop));
            }
            b'@' | b'<' => {}
            _ => {
                let end = scan::until::<{ scan::VALUE_STOPS }>(self.bytes(), start);
                if end > start && matches!(self.byte(end), b'\n' | b' ' | b',' | b')' | b'}') {
                    self.pos = end;
                    return Ok(Node::new(Kind::Bare, start, end));
                }
            }
        }
        self.rare_value(start, place)
    }

    #[inline(never)]
    fn rare_value(&mut self, start: usize, place: Place) -> Result<Node, Stop> {
        match self.bytes()[start..] {
            [b'@', ..] => return self.unit_or_tag(start),
            [b'<', b'<', ..] => return self.accept(string::heredoc(self.bytes(), start)),
            _ => {}
        }
        if let Some(scalar) = read_scalar(self.source, start).transpose() {
            return self.accept(scalar);
        }
        let end = scan::bare_end::<{ scan::VALUE_STOPS }>(self.source, start);
        if end == start || self.byte(start) == b'=' {
            return Err(self.fail(Fault::NotAValue, start));
        }
        match self.sign_in(start, end, place) {
            Some(sign) if place == Place::AttributeValue => {
                Err(self.fail(Fault::NestedAttribute { start }, sign))
            }
            Some(_) => self.open(Kind::Attributes, start),
            None if matches!(self.byte(end), b'{' | b'(' | b'"') => {
                Err(self.fail(Fault::AfterBareScalar { start }, end))
            }
            None => self.accept(Ok(Node::new(Kind::Bare, start, end))),
        }
    }

    fn accept(&mut self, leaf: string::Scanned) -> Result<Node, Stop> {
        let leaf = leaf.map_err(|(fault, at)| self.fail(fault, at))?;
        self.pos = leaf.end as usize;
        Ok(leaf)
    }

    /// The position of the `>` or `=`, if an attribute starts at `start`.
    pub(super) fn attribute_sign(&self, start: usize, place: Place) -> Option<usize> {
        let end = scan::bare_end::<{ scan::VALUE_STOPS }>(self.source, start);
        match self.bytes()[start..end] {
            [] | [b'@' | b'=', ..] | [b'<', b'<', ..] | [b'/', b'/', ..] => None,
            _ => self.sign_in(start, end, place),
        }
    }

    /// `>` comes first, so that `a=b>c` means the same under both syntaxes.
    fn sign_in(&self, start: usize, bare_end: usize, place: Place) -> Option<usize> {
        if self.byte(bare_end) == b'>' {
            Some(bare_end)
        } else if place == Place::EntryValue {
            self.equals_sign(start)
        } else {
            None
        }
    }

    fn unit_or_tag(&mut self, at: usize) -> Result<Node, Stop> {
        if scan::tag_name_end(self.bytes(), at + 1) > at + 1 {
            return self.open(Kind::Tag, at);
        }
        self.unit(at, at)
    }

    /// Reads the `@` at `at`, which ends the unit or tag that begins at `start`.
    fn unit(&mut self, start: usize, at: usize) -> Result<Node, Stop> {
        if !scan::at_boundary(self.bytes(), at + 1) {
            return Err(self.fail(Fault::AfterTag { start }, at + 1));
        }
        self.accept(Ok(Node::new(Kind::Unit, at, at + 1)))
    }

    /// Reads what follows the tag name that ends at `pos`.
    pub(super) fn tag_payload(&mut self, pos: usize) -> Result<Node, Stop> {
        let bytes = self.bytes();
        match bytes[pos..] {
            [b'{' | b'(' | b'"' | b'r', ..] | [b'<', b'<', ..] => {
                self.value(pos, Place::AttributeValue)
            }
            [b'@', ..] => self.unit(self.frame.start as usize, pos),
            [b'/', b'@', ..] if scan::tag_name_end(bytes, pos + 2) > pos + 2 => {
                self.open(Kind::Tag, pos + 1)
            }
            _ if scan::at_boundary(bytes, pos) => {
                self.accept(Ok(Node::new(Kind::ImplicitUnit, pos, pos)))
            }
            _ => Err(self.fail(Fault::AfterTag { start: self.frame.start as usize }, pos)),
        }
    }
}
