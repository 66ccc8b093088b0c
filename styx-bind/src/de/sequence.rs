//! Hands a visitor the elements of a sequence.

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};
use styx_parse::internal::{Kind, Node};

use super::{Binder, buffer::is_failing, cursor::Open, placed, value::mismatch};
use crate::{Error, error::Wanted};

/// The mark of a value that stands for a sequence of itself. It can do so only once.
pub(super) const LONE: u8 = 0x40;

#[inline]
pub(super) fn visit_sequence<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    visitor: V,
) -> Result<V::Value, Error> {
    // A value that a probe has made fail looks like a sequence, so that all else refuses it.
    if node.mark != 0 && is_failing(node) {
        return Err(mismatch(node, Wanted::Sequence, &visitor));
    }
    visit_elements(binder, node, node.kind != Kind::Sequence, visitor)
}

/// Gives the elements of `node`, or if `is_lone`, `node` as the only element.
#[inline(always)]
pub(super) fn visit_elements<'de, V: Visitor<'de>>(
    binder: &mut Binder<'de, '_>,
    node: &Node,
    is_lone: bool,
    visitor: V,
) -> Result<V::Value, Error> {
    let open = if is_lone { binder.cursor.around(node) } else { binder.cursor.open(node) };
    let element = if is_lone { *node } else { Node::default() };
    let mut elements =
        Elements { binder, open, element, is_lone, is_done: false, len: node.len, given: 0 };
    let value = placed(visitor.visit_seq(&mut elements), node)?;
    if !elements.is_done {
        placed(elements.check_none_left(), node)?;
    }
    Ok(value)
}

struct Elements<'a, 'de, 's> {
    binder: &'a mut Binder<'de, 's>,
    open: Open,
    element: Node,
    /// Whether `element` is a lone value that is yet to be given.
    is_lone: bool,
    /// The length, as far as a tape tells it.
    len: u16,
    is_done: bool,
    given: usize,
}

impl Elements<'_, '_, '_> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool, Error> {
        match self.binder.cursor.next_element(&mut self.element, &mut self.open) {
            Ok(true) => {}
            Ok(false) if self.is_lone => self.is_lone = false,
            Ok(false) => {
                self.is_done = true;
                return Ok(false);
            }
            Err(stop) => return Err(self.binder.cursor.stopped(stop)),
        }
        self.given += 1;
        Ok(true)
    }

    /// A tuple stops asking once it is full.
    #[inline(always)]
    fn check_none_left(&mut self) -> Result<(), Error> {
        if self.advance()? { self.count_the_rest() } else { Ok(()) }
    }

    #[cold]
    fn count_the_rest(&mut self) -> Result<(), Error> {
        let wanted = self.given - 1;
        while self.advance()? {}
        Err(too_long(self.given, wanted))
    }
}

pub(crate) fn too_long(len: usize, wanted: usize) -> Error {
    de::Error::invalid_length(len, &format!("a sequence of {wanted}").as_str())
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        self.binder.bind_seed(&self.element, seed).map(Some)
    }

    #[inline(always)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        if !self.advance()? {
            return Ok(None);
        }
        self.binder.bind(&self.element, &self.open).map(Some)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let is_known = !self.is_lone && self.len < u16::MAX;
        usize::from(self.len).checked_sub(self.given).filter(|&left| is_known && left > 0)
    }
}
