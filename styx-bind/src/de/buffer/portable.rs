//! For the portable options: the refusals that the search leaves alone, so that a variant which
//! takes a value as JSON would give it wins over an earlier one that needs another reading.

use styx_parse::internal::{Kind, Node};

use super::{
    frame::Frame,
    reading::{Reading, WRAP},
    site::{FREED, Outcome, Site},
    standing::Standing,
};
use crate::{
    Error,
    error::refusal::{Found, Refusal},
    scalar::is_number_beyond_json,
    serde_private::{Expects, unmatched_enum},
};

/// Whether the visitor wants a reading that JSON has no other spelling for.
fn is_beyond_json(expects: Expects) -> bool {
    matches!(expects, Expects::Duration | Expects::TomlDatetime | Expects::Bytes)
}

/// Whether the node is offered as text, a number or a bool.
pub(super) fn is_of_json(node: &Node) -> bool {
    node.mark & WRAP == 0 && Reading::of(node) <= Reading::Bool
}

impl Site<'_, '_, '_> {
    /// Whether `refusal` stays uncured in a run that succeeds. That spares finding its node.
    pub(super) fn is_last_resort(&self, refusal: &Refusal) -> bool {
        self.keeps_plain
            && refusal.expected().is_some()
            && !matches!(refusal.found, Found::Object | Found::Sequence | Found::Unknown)
            && !is_beyond_json(Expects::of(refusal))
            && self
                .subject(refusal)
                .is_none_or(|at| self.is_plain_kept(at) && self.tape[at] == self.plain(at))
    }

    /// Whether the node keeps its inferred type for as long as it can.
    pub(super) fn is_plain_kept(&self, at: usize) -> bool {
        self.keeps_plain
            && !self.has(at, FREED)
            && !(self.tape[at].kind == Kind::Bare && is_number_beyond_json(&self.text(at)))
    }

    /// Frees a value that was refused as inferred and then dropped, as by `serde_with::DefaultOnError`.
    /// `probe` is the run with it poisoned. Gives whether to search again.
    pub(super) fn free_if_dropped(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        probe: &Outcome,
    ) -> Result<bool, Error> {
        let is_dropped = self.keeps_plain
            && !self.has(at, FREED)
            && probe.takers().first().is_some_and(|first| first.turn < base.log.len())
            && self.use_of(frame, base, at, probe)? == Standing::Dead
            && (!self.has_key(at) || self.is_key_taken(frame, base, at)?);
        if is_dropped {
            let inside = at..self.end(at);
            self.notes[inside].iter_mut().for_each(|note| note.flags |= FREED);
            self.has_freed = true;
        }
        Ok(is_dropped)
    }

    /// Whether `refusal` may be of a node that has been freed.
    pub(super) fn may_be_freed(&self, refusal: &Refusal) -> bool {
        self.has_freed && self.subject(refusal).is_none_or(|at| self.has(at, FREED))
    }

    /// Whether the node is as it was inferred, and `base` has not failed for that.
    pub(super) fn is_taken_plain(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
    ) -> Result<bool, Error> {
        let node = self.tape[at];
        if node != self.plain(at) || base.is_ok() {
            return Ok(node == self.plain(at));
        }
        let poisoned = self.fail(frame, at, Reading::Poison)?.log;
        let is_refused = |(step, real): &(&Refusal, &Refusal)| match step.found {
            // In other words, it is of another node with the same value.
            Found::Poison if real.is_by_type() && real.expected() != step.expected() => false,
            Found::Poison => self.is_about(real, (at, node)),
            _ => step == real,
        };
        let turn = poisoned.iter().zip(&base.log).take_while(is_refused).count();
        if poisoned.get(turn).is_none_or(|step| step.found != Found::Poison) {
            return Ok(false);
        }
        // A variant may take it as one of its fields, and then fail with the rest of its enum.
        let end = poisoned[turn..].iter().find(|step| unmatched_enum(step).is_some());
        match self.parent(at).filter(|_| end.is_some_and(|end| base.log[turn..].contains(end))) {
            Some(parent) => Ok(self.openers(frame, parent)? <= 1),
            None => Ok(true),
        }
    }
}
