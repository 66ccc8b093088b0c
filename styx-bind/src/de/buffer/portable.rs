//! For the portable options: the refusals that the search leaves alone, so that a variant which
//! takes a value as JSON would give it wins over an earlier one that needs another reading.

use styx_parse::internal::{Kind, Node};

use super::{
    frame::Frame,
    reading::{Reading, WRAP},
    site::{Outcome, Site},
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
            && !(self.tape[at].kind == Kind::Bare && is_number_beyond_json(&self.text(at)))
    }

    /// Gives a scalar the reading that its first taker wants, if it was refused as inferred and then
    /// dropped, as by `serde_with::DefaultOnError`. `probe` is the run with it poisoned.
    pub(super) fn rescue_dropped(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        probe: &Outcome,
    ) -> Result<bool, Error> {
        let node = self.tape[at];
        if !(self.is_plain_kept(at) && node.kind.is_scalar() && node == self.plain(at)) {
            return Ok(false);
        }
        let refusal = probe.takers().first().and_then(|first| base.log.get(first.turn));
        let refusal = refusal.filter(|it| it.is_by_type() && self.is_about(it, (at, node)));
        let cures = refusal.map(|it| self.cures(at, false, it)).unwrap_or_default();
        let Some(&cure) = cures.iter().find(|it| is_of_json(it)) else { return Ok(false) };
        let is_dropped = self.use_of(frame, base, at, probe)? == Standing::Dead
            && (!self.has_key(at) || self.is_key_taken(frame, base, at)?);
        if is_dropped {
            self.ban(at, cure);
        }
        Ok(is_dropped)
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
