//! The start of a value.

use super::{Fault, Kind, Node, Reader, Step, VALUE_WINDOW, read_scalar, string};
use crate::{block, scan};

/// Where a value stands, which decides the attributes it may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    EntryValue,
    Element,
    AttributeValue,
}

impl Reader<'_> {
    /// Reads a scalar or unit, or opens a container. An entry's `start` is just after the space
    /// that follows its key, so more blanks may come, or no value at all.
    #[inline(always)]
    pub(super) fn value(&mut self, start: usize, place: Place, value: &mut Node) -> Step {
        let Some(ahead) = self.window::<VALUE_WINDOW>(start) else {
            return self.unusual_value(start, place, value);
        };
        let len = scan::first(scan::bits::<2>(ahead, block::unusual));
        self.usual_value(start, ahead, len, place, value)
    }

    /// The rest of `value`, given the bytes `ahead` and that the first `len` of them are usual.
    #[inline(always)]
    pub(super) fn usual_value(
        &mut self,
        start: usize,
        ahead: &[u8],
        len: usize,
        place: Place,
        value: &mut Node,
    ) -> Step {
        match ahead {
            [b'/', b'/', ..] => self.unusual_value(start, place, value),
            _ if len > 0 => match ahead.get(len) {
                Some(&next) if ends_usual_text(next) => {
                    self.accept(Node::new(Kind::Bare, start, start + len), value)
                }
                _ => self.longer_value(start, start + len, place, value),
            },
            [b'{', ..] => self.open(Kind::Braced, start, value),
            [b'(', ..] => self.open(Kind::Sequence, start, value),
            [b'"', ..] => self.quoted_value(start, value),
            [b'@', b'\n' | b',', ..] => self.accept(Node::new(Kind::Unit, start, start + 1), value),
            _ => self.unusual_value(start, place, value),
        }
    }

    /// Reads a value that starts with usual text, up to `pos` at least.
    #[inline(never)]
    fn longer_value(&mut self, start: usize, pos: usize, place: Place, value: &mut Node) -> Step {
        match self.byte(pos) {
            b'"' | b'#' => self.any_value(start, place, value),
            b'=' | b'>' => self.bare_value(start, pos, place, value),
            _ => match scan::usual_end::<{ scan::VALUE }>(self.bytes(), pos) {
                end if ends_usual_text(self.byte(end)) => {
                    self.accept(Node::new(Kind::Bare, start, end), value)
                }
                end => self.bare_value(start, end, place, value),
            },
        }
    }

    #[inline(never)]
    fn quoted_value(&mut self, start: usize, value: &mut Node) -> Step {
        let (source, stop) = (self.source, scan::quoted_stop(self.bytes(), start + 1));
        let scanned = match &mut self.unescaped {
            Some((text, kept)) if scan::byte_at(source.as_bytes(), stop) != b'"' => {
                text.clear();
                *kept = start;
                string::quoted(source, start, stop, Some(text))
            }
            _ => string::quoted(source, start, stop, None),
        };
        self.accept_scanned(scanned, value)
    }

    #[inline(never)]
    fn unusual_value(&mut self, start: usize, place: Place, value: &mut Node) -> Step {
        match self.byte(start) {
            b'0'..=b'z' => self.any_value(start, place, value),
            _ if place == Place::EntryValue => self.value_after_key(start - 1, value),
            _ => self.any_value(start, place, value),
        }
    }

    /// Reads the value whose first byte is at `start`.
    #[inline(never)]
    pub(super) fn any_value(&mut self, start: usize, place: Place, value: &mut Node) -> Step {
        let bytes = self.bytes();
        match self.byte(start) {
            b'{' => return self.open(Kind::Braced, start, value),
            b'(' => return self.open(Kind::Sequence, start, value),
            b'"' => return self.quoted_value(start, value),
            b'@' if scan::tag_name_end(bytes, start + 1) > start + 1 => {
                return self.open(Kind::Tag, start, value);
            }
            b'@' => return self.unit(start, start, value),
            b'<' if self.byte(start + 1) == b'<' => {
                return self.accept_scanned(string::heredoc(bytes, start), value);
            }
            b'r' => {
                if let Some(raw) = read_scalar(self.source, start).transpose() {
                    return self.accept_scanned(raw, value);
                }
            }
            _ => {}
        }
        self.bare_value(start, start, place, value)
    }

    /// Reads the bare scalar, or opens the attributes, whose text goes from `start` to `pos` at least.
    ///
    /// Rules: `bare.extent`, `bare.start`, `bare.touching`.
    #[inline(never)]
    fn bare_value(&mut self, start: usize, pos: usize, place: Place, value: &mut Node) -> Step {
        let end = scan::bare_end::<{ scan::VALUE }>(self.source, pos);
        if end == start || self.byte(start) == b'=' {
            return Err(self.fail(Fault::NotAValue, start));
        }
        match self.sign_in(start, end, place) {
            Some(sign) if place == Place::AttributeValue => {
                Err(self.fail(Fault::NestedAttribute { start }, sign))
            }
            Some(_) => self.open(Kind::Attributes, start, value),
            None if matches!(self.byte(end), b'{' | b'(' | b'"') => {
                Err(self.fail(Fault::AfterBareScalar { start }, end))
            }
            None => self.accept(Node::new(Kind::Bare, start, end), value),
        }
    }

    #[inline(always)]
    pub(super) fn accept(&mut self, leaf: Node, value: &mut Node) -> Step {
        self.pos = leaf.end as usize;
        *value = leaf;
        Ok(true)
    }

    #[inline(always)]
    fn accept_scanned(&mut self, scanned: string::Scanned, value: &mut Node) -> Step {
        let leaf = scanned.map_err(|(fault, at)| self.fail(fault, at))?;
        self.accept(leaf, value)
    }

    /// The position of the `>` or `=`, if an attribute starts at `start`.
    #[inline(always)]
    pub(super) fn attribute_sign(&self, start: usize, place: Place) -> Option<usize> {
        let end = scan::bare_end::<{ scan::VALUE }>(self.source, start);
        match self.bytes()[start..end] {
            [] | [b'@' | b'=', ..] | [b'<', b'<', ..] | [b'/', b'/', ..] => None,
            _ => self.sign_in(start, end, place),
        }
    }

    /// `>` comes first, so that `a=b>c` means the same under both syntaxes.
    ///
    /// Rules: `attribute.arrow`, `attribute.precedence`.
    #[inline(always)]
    fn sign_in(&self, start: usize, bare_end: usize, place: Place) -> Option<usize> {
        if self.byte(bare_end) == b'>' {
            Some(bare_end)
        } else if place == Place::EntryValue {
            self.equals_sign(start)
        } else {
            None
        }
    }

    /// Reads the `@` at `at`, which ends the unit or tag that begins at `start`.
    ///
    /// Rule: `unit.value`.
    fn unit(&mut self, start: usize, at: usize, value: &mut Node) -> Step {
        if !scan::at_boundary(self.bytes(), at + 1) {
            return Err(self.fail(Fault::AfterTag { start }, at + 1));
        }
        self.accept(Node::new(Kind::Unit, at, at + 1), value)
    }

    /// Reads what follows the tag name that ends at `pos`.
    ///
    /// Rules: `tag.payload`, `tag.raw-payload`, `tag.chain`.
    pub(super) fn tag_payload(&mut self, pos: usize, value: &mut Node) -> Step {
        let (bytes, start) = (self.bytes(), self.frame.start as usize);
        match bytes[pos..] {
            [b'{' | b'(' | b'"' | b'r', ..] | [b'<', b'<', ..] => {
                self.any_value(pos, Place::AttributeValue, value)
            }
            [b'@', ..] => self.unit(start, pos, value),
            [b'/', b'@', ..] if scan::tag_name_end(bytes, pos + 2) > pos + 2 => {
                self.open(Kind::Tag, pos + 1, value)
            }
            _ if scan::at_boundary(bytes, pos) => {
                self.accept(Node::new(Kind::ImplicitUnit, pos, pos), value)
            }
            _ => Err(self.fail(Fault::AfterTag { start }, pos)),
        }
    }
}

/// Whether bare text is sure to end at this byte, and to be a whole scalar. A table, since the
/// byte is hard to predict.
#[inline(always)]
pub(super) fn ends_usual_text(byte: u8) -> bool {
    const ENDS: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 0x80 {
            table[byte as usize] =
                matches!(byte, b'\n' | b'\r' | b' ' | b'\t' | b',' | b')' | b'}');
            byte += 1;
        }
        table
    };
    ENDS[usize::from(byte)]
}
