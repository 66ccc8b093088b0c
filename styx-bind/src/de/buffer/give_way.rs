//! Steers serde past an untagged variant that fits but leaves a key over.

use super::{
    frame::Frame,
    reading::{Reading, WRAP},
    rivals::{MOST_SIBLINGS, unmatched_enums},
    site::Site,
    standing::Standing,
    taker::{Taker, readings_of},
};
use crate::{Error, error::refusal::Refusal, serde_private::Expects};

/// The most readings that are withdrawn, one at a time.
const MOST_WITHDRAWALS: usize = 8;

impl Site<'_, '_, '_> {
    /// Tries to make the variant that leaves the entry at `at` over fail, so that a later one takes
    /// it. The only way is to withdraw a reading that this variant needs and the next does not.
    pub(super) fn give_way(
        &mut self,
        frame: Frame,
        object: usize,
        at: usize,
    ) -> Result<bool, Error> {
        // The search goes by the written order.
        self.moved.clear();
        let is_typed =
            |&it: &usize| self.tape[it].mark & WRAP == 0 && Reading::of(&self.tape[it]).is_typed();
        let typed: Vec<usize> = (object + 1..self.end(object)).filter(is_typed).collect();
        for scalar in typed.into_iter().take(MOST_WITHDRAWALS) {
            if !self.may_withdraw(frame, object, scalar)? {
                continue;
            }
            let before = (self.tape.clone(), self.notes.clone(), self.banned.clone());
            let (old, new) = (self.tape[scalar], Reading::Text.on(self.tape[scalar]));
            self.ban(scalar, new);
            let trial = self.search(frame)?;
            // Any other variant that wants the reading would be passed over without cause.
            let wants_it = |it: &&Refusal| {
                let (expects, reading) = (Expects::of(it), Reading::of(&old));
                let is_lax =
                    matches!(expects, Expects::F32 | Expects::F64) && reading == Reading::Integer;
                self.is_about(it, (scalar, self.tape[scalar]))
                    && (is_lax
                        || readings_of(expects, &old, self.source, self.options).contains(&reading))
            };
            let is_fair =
                trial.outcome.log.iter().filter(wants_it).count() == 1 && self.tape[scalar] == new;
            if is_fair && trial.outcome.is_ok() && trial.disputed.is_none() {
                let probe = self.fail(frame, at, Reading::Poison)?;
                if self.use_of(frame, &trial.outcome, at, &probe)? == Standing::Alive {
                    return Ok(true);
                }
            }
            (self.tape, self.notes, self.banned) = before;
            self.set(scalar, old);
        }
        Ok(false)
    }

    /// Whether offering `scalar` as text would bring down no more than the innermost variant that
    /// has `object`, and mislead no dynamic value.
    fn may_withdraw(&mut self, frame: Frame, object: usize, scalar: usize) -> Result<bool, Error> {
        if Reading::of(&self.plain(scalar)) != Reading::Text
            && self.fail(frame, scalar, Reading::Poison)?.takers().iter().any(Taker::is_dynamic)
        {
            return Ok(false);
        }
        // A field beside a flattened enum would take the whole of that enum down with it.
        let entries = self.children(object);
        let entry = entries.iter().rfind(|&&it| it <= scalar).map_or(scalar, |&it| it);
        if self.is_deferred(frame, entry)? {
            return Ok(true);
        }
        let around = unmatched_enums(&self.fail(frame, object, Reading::Poison)?);
        for sibling in entries.into_iter().take(MOST_SIBLINGS) {
            if self.is_deferred(frame, sibling)?
                && unmatched_enums(&self.fail(frame, sibling, Reading::Poison)?) > around
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
