//! Takes back the readings that were made for a variant which then failed.
//!
//! A string refuses such a reading, and the search then restores the text. But a catch-all such
//! as `Other(Value)` accepts it without a word, and would get the number 1 for the text `1`.

use styx_parse::internal::{Kind, Node};

use super::{
    log::{Event, Found},
    reading::{OFFER, Reading, WRAP},
    stage::{Outcome, Stage},
    target,
    view::View,
};
use crate::{Error, error::Problem};

/// A view, and its run.
type State<'a> = (&'a View, &'a Outcome);

impl Stage<'_, '_, '_> {
    pub(super) fn drop_stale_readings(
        &mut self,
        view: &mut View,
        mut base: Outcome,
    ) -> Result<Outcome, Error> {
        for position in (0..view.tape.len()).rev() {
            let marked = view.tape[position];
            let reading = Reading::of(&marked);
            if !(reading.is_typed() || reading == Reading::Source || marked.mark & WRAP != 0) {
                continue;
            }
            let mut plain = view.clone();
            plain.tape[position] = Node { mark: marked.mark & !OFFER, ..marked };
            let outcome = self.observe(&mut plain)?;
            let is_stale = outcome.is_ok()
                && (outcome.is_like(&base)
                    || self.reaches_catch_all((&plain, &outcome), position)?
                        && self.has_same_winner((view, &base), (&plain, &outcome), position)?);
            if is_stale {
                (*view, base) = (plain, outcome);
            }
        }
        Ok(base)
    }

    /// Whether the plain node at `position` ends up in a target of any type.
    fn reaches_catch_all(
        &mut self,
        (view, base): State<'_>,
        position: usize,
    ) -> Result<bool, Error> {
        if view.tape[position].kind.has_text() {
            let as_bytes = self.probe(view.with_reading(position, Reading::TextAsBytes))?;
            let is_refused_by_catch_all = |event: &Event| {
                matches!(event.found, Found::Text(_) | Found::Copy(_))
                    && target::takes_anything(event)
            };
            if as_bytes.log.iter().any(is_refused_by_catch_all) {
                return Ok(true);
            }
        }
        let other = self.probe(view.with_reading(position, Reading::EmptyMap))?;
        Ok(other.is_ok() && other.log.len() == base.log.len())
    }

    /// Whether the catch-all that wins when the node at `position` is plain also wins when it is
    /// marked. Counting refusals cannot tell if a variant holds an untagged enum of its own, so
    /// this first tries changes that only a catch-all notices.
    fn has_same_winner(
        &mut self,
        marked: State<'_>,
        plain: State<'_>,
        position: usize,
    ) -> Result<bool, Error> {
        let view = marked.0;
        let is_no_earlier = plain.1.log.len() <= marked.1.log.len();
        let Some(parent) = view.parent(position) else { return Ok(is_no_earlier) };

        // Structs and strings take their text as bytes. Dynamic values refuse that, in a value
        // and in the first key of an object.
        let first_key = std::iter::successors(Some(parent), |&at| view.parent(at))
            .find(|&at| view.tape[at].kind.is_object())
            .map(|object| object + 1);
        let is_plain_text = |&at: &usize| view.tape[at].kind.has_text() && view.tape[at].mark == 0;
        let mut is_key_noticed = false;
        for text in first_key
            .into_iter()
            .chain(parent + 1..position)
            .chain(view.end(position)..view.end(parent))
            .filter(is_plain_text)
        {
            let mut notices = |(view, base): State<'_>| {
                Ok::<_, Error>(
                    self.probe(view.with_reading(text, Reading::TextAsBytes))?.upsets(base),
                )
            };
            match (notices(plain)?, notices(marked)?) {
                (true, false) => return Ok(false),
                (true, true) => {
                    is_key_noticed |=
                        Some(text) == first_key && self.may_reach_catch_all(marked.0, text)?
                }
                _ => {}
            }
        }
        if is_key_noticed || view.tape[parent].kind != Kind::Sequence {
            return Ok(is_key_noticed || is_no_earlier);
        }

        // A variant that fails inside a sequence never gets to its end.
        let wrong_lengths = |log: &[Event]| {
            log.iter().filter(|e| matches!(e.problem, Problem::WrongLength { .. })).count()
        };
        if wrong_lengths(&marked.1.log) > wrong_lengths(&plain.1.log) {
            return Ok(true);
        }
        let mut ends_in_catch_all = |view: &View| {
            let poison = [view.made_up(position, Reading::Poison)];
            let probe = self.probe(view.with_inserted(parent, view.end(parent), &poison))?;
            Ok::<_, Error>(
                probe.poisoned().next().is_some_and(|(_, event)| target::takes_anything(event)),
            )
        };
        Ok(ends_in_catch_all(marked.0)? || (is_no_earlier && !ends_in_catch_all(plain.0)?))
    }

    /// Whether a catch-all is among the targets of the object that has `key`.
    fn may_reach_catch_all(&mut self, view: &View, key: usize) -> Result<bool, Error> {
        let object = view.parent(key).unwrap_or(0);
        Ok(self.poison(view, object)?.poisoned().any(|(_, event)| target::takes_anything(event)))
    }
}
