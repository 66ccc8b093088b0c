//! Takes the search through the elements of a sequence.

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::{At, Search, search::abandoned, stand_in::stand_in};
use crate::{
    Error,
    de::{placed, sequence::too_long},
    error::Problem,
};

/// How to get past a faulty element.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Recovery {
    /// All the elements have one type.
    Skip,
    /// Each position has its own.
    StandIn,
    /// The types of later elements may depend on this one.
    Stop,
}

pub(super) fn visit_sequence<'de, V: Visitor<'de>>(
    search: Search<'_, 'de, '_>,
    at: At,
    recovery: Recovery,
    visitor: V,
) -> Result<V::Value, Error> {
    let (next, end) = (at.position + 1, at.position + at.node.size as usize);
    let mut elements = Elements { search, recovery, next, end, given: 0 };
    let mut result = visitor.visit_seq(&mut elements);
    let wanted = elements.given;
    if result.is_ok() && elements.by_ref().count() > 0 {
        result = Err(too_long(elements.given, wanted));
    }
    let is_own = |error: &Error| error.place().is_none() && recovery == Recovery::StandIn;
    if let Err(error) = &result
        && is_own(error)
        && matches!(error.problem(), Problem::WrongLength { .. })
    {
        elements.search.record(error.clone().at(&at.node));
    }
    placed(result, &at.node)
}

struct Elements<'a, 'de, 's> {
    search: Search<'a, 'de, 's>,
    recovery: Recovery,
    /// The positions on the tape of the next element, and past the last.
    next: usize,
    end: usize,
    given: usize,
}

impl Iterator for Elements<'_, '_, '_> {
    type Item = At;

    fn next(&mut self) -> Option<At> {
        let position = self.next;
        let node = *self.search.binder.cursor.tape().get(position..self.end)?.first()?;
        (self.next, self.given) = (position + node.size as usize, self.given + 1);
        Some(At { node, position })
    }
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(at) = self.next() else { return Ok(None) };
        placed(seed.deserialize(self.search.inside(at)), &at.node).map(Some)
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        while let Some(at) = self.next() {
            match (self.search.value(at), self.recovery) {
                (Some(value), _) => return Ok(Some(value)),
                _ if self.search.notes.should_stop() => return Err(abandoned()),
                (None, Recovery::Skip) => {}
                (None, Recovery::StandIn) => return stand_in().map(Some).ok_or_else(abandoned),
                (None, Recovery::Stop) => return Err(abandoned()),
            }
        }
        Ok(None)
    }
}
