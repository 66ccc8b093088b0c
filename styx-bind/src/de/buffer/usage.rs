//! Finds the keys that the winning type does not use, which serde's buffer drops without a word.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use styx_parse::internal::children;

use super::{
    frame::{Barrier, Frame},
    reading::{Reading, WRAP},
    rivals::{MOST_SIBLINGS, unmatched_enums},
    site::{Outcome, Site, unsure},
    standing::Standing,
    taker::{Taker, readings_of},
};
use crate::{
    Error,
    error::{Problem, refusal::Found},
    serde_private::Expects,
};

/// The most readings that are withdrawn, one at a time, to make a variant give way.
const MOST_WITHDRAWALS: usize = 8;

pub(super) enum Use {
    Used,
    /// Nothing looks at the value, and that is no fault.
    Passed,
    /// A reading has changed, so that something may use it.
    Changed,
}

impl Site<'_, '_, '_> {
    /// `probe` is the run with the value at `at` poisoned.
    pub(super) fn check_use(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        probe: &Outcome,
    ) -> Result<Use, Error> {
        let first_taker = probe.takers().first().map(|taker| taker.turn);
        if !self.has_key(at) {
            return Ok(Use::Used);
        }
        match self.use_of(frame, base, at, probe)? {
            Standing::Alive => return Ok(Use::Used),
            Standing::Unsure if self.options.lenient => return Ok(Use::Used),
            Standing::Unsure => return Err(unsure(&self.tape[at - 1])),
            Standing::Dead => {}
        }
        if self.options.naming && self.respell_for_field(frame, at, true)? {
            return Ok(Use::Changed);
        }
        let object = self.parent(at).unwrap_or(0);
        // A struct that failed has still kept its entries from the flattened map after it.
        let may_be_ignored = first_taker.is_none() || self.openers(frame, object)? > 1;
        let is_known = may_be_ignored && self.is_key_taken(frame, base, at)?
            || self.is_under_other_variant(frame, base, at)?;
        if let Some(class) = self.notes[at].class.filter(|_| first_taker.is_none()) {
            self.shared().memory[class].is_unknown = Some(!is_known);
        }
        if is_known && !self.picks_keys(frame, base, object)? {
            return Ok(Use::Passed);
        } else if self.options.lenient && first_taker.is_none() {
            self.skipped.push(at);
            return Ok(Use::Passed);
        }
        let around = self.fail(frame, object, Reading::Poison)?;
        let is_among_variants = around.takers().len() > 1
            || unmatched_enums(&around) > 0
            || first_taker.is_some() && !self.is_deferred(frame, at)?
            || self.is_beside_flattened_enum(frame, at)?;
        if self.options.lenient && is_among_variants {
            self.skipped.push(at);
            return Ok(Use::Passed);
        } else if is_among_variants && self.give_way(frame, object, at)? {
            return Ok(Use::Changed);
        }
        // An optional flattened struct, or an earlier variant, knows the key but failed.
        let reason = first_taker.and_then(|turn| base.log.get(turn));
        let is_withdrawn = |it: usize| self.banned.range((it, 0)..(it + 1, 0)).next().is_some();
        let place = reason.and_then(|reason| {
            let is_named = |&it: &usize| self.is_about(reason, (it, self.tape[it]));
            match (&reason.problem, self.subject(reason)) {
                (Problem::MissingField(_), _) => Some(object),
                (_, Some(subject)) => (!is_withdrawn(subject)).then_some(subject),
                _ if is_among_variants => Some(at).filter(|at| is_named(at) && !is_withdrawn(*at)),
                _ => (at..self.end(object)).chain(object + 1..at).find(is_named).or(Some(at)),
            }
        });
        Err(match reason.zip(place) {
            Some((reason, place)) => self.reword(frame, place, reason)?,
            None => self.unknown_key(at, is_among_variants)?,
        })
    }

    pub(super) fn use_of(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        probe: &Outcome,
    ) -> Result<Standing, Error> {
        match (probe.is_ok(), probe.met(Found::Poison)) {
            (false, _) => Ok(Standing::Alive),
            (true, false) => Ok(Standing::Dead),
            (true, true) => self.standing(frame, base, self.failing(at, Reading::Poison)),
        }
    }

    /// A map or a required field whose value is `IgnoredAny` still knows its key.
    pub(super) fn is_key_taken(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
    ) -> Result<bool, Error> {
        // Such a key was read as a string only to be kept, which says nothing of the type.
        if base.seen.postponed.contains(&self.tape[at].start) {
            return Ok(false);
        }
        let nameless = self.failing(at - 1, Reading::BadName);
        let probe = self.probe(frame, &[nameless])?;
        // Variants that had failed anyway may only have failed in another way.
        let has_failed_more = !probe.is_ok() || probe.log.len() > base.log.len();
        Ok(has_failed_more && self.standing(frame, base, nameless)? == Standing::Alive)
    }

    /// Whether a flattened visitor reads every key of `object` and takes the values of some, as
    /// `serde_with::with_prefix` does. Unlike a map, it has no use for the others.
    fn picks_keys(&mut self, frame: Frame, base: &Outcome, object: usize) -> Result<bool, Error> {
        if let Some(known) = self.is_known_to_pick(object) {
            return Ok(known);
        }
        let is_met_first = |probe: Outcome| {
            probe.log.get(base.log.len()).is_some_and(|it| it.found == Found::BadName)
        };
        let mut values = self.children(object);
        values.retain(|&it| self.fact(it).is_none_or(|fact| !fact.takers.is_empty()));
        let mut picks = false;
        for value in values.into_iter().take(MOST_SIBLINGS) {
            // Whichever of a bad key and the value comes first is refused, so one pass reads both.
            let (early, late) =
                (self.failing(value, Reading::BadName), self.failing(value, Reading::Poison));
            picks = picks
                || is_met_first(self.probe_with(frame, &[late], Some(Barrier::Front(object)))?)
                    && is_met_first(self.probe_with(
                        frame,
                        &[early],
                        Some(Barrier::Stray(object)),
                    )?)
                    && self.is_deferred(frame, value)?;
        }
        self.last_picked = Some((object, picks));
        if let Some(shape) = self.shape_of(object) {
            self.shared().memory.picked.insert(shape, picks);
        }
        Ok(picks)
    }

    /// What `picks_keys` has found for this object, or for one whose values have the same classes.
    pub(super) fn is_known_to_pick(&mut self, object: usize) -> Option<bool> {
        if self.last_picked.is_none_or(|last| last.0 != object) {
            self.last_picked = Some((object, *self.memory().picked.get(&self.shape_of(object)?)?));
        }
        self.last_picked.map(|last| last.1)
    }

    fn shape_of(&self, object: usize) -> Option<u64> {
        let classes = children(&self.tape, object).map(|value| self.notes[value].class);
        let mut classes: Vec<_> = classes.collect::<Option<_>>()?;
        classes.dedup();
        Some(FixedState::default().hash_one(classes))
    }

    /// Whether the object around `at` has a tag that `#[serde(other)]` takes. That variant stands
    /// for payloads that the type cannot know.
    fn is_under_other_variant(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
    ) -> Result<bool, Error> {
        let object = self.parent(at).unwrap_or(0);
        let siblings = self.children(object);
        for &tag in &siblings {
            let is_tag = |takers: &[Taker]| {
                takers.iter().any(|it| matches!(it.expects, Expects::Identifier))
            };
            let may_be_tag = tag != at
                && self.tape[tag].kind.is_scalar()
                && self.fact(tag).is_none_or(|it| is_tag(&it.takers));
            if !may_be_tag || !is_tag(&self.fail(frame, tag, Reading::Poison)?.takers()) {
                continue;
            }
            let unknown = (tag, Reading::BadName.on(self.tape[tag]));
            let other = self.probe(frame, &[unknown])?;
            if !other.is_like(base) || other.seen.tags != base.seen.tags {
                continue;
            }
            // Inside a buffer the variant's index is not to be had, so they must behave alike.
            let mut is_same = self.probe_with(frame, &[], Some(Barrier::Back(object)))?.log
                == self.probe_with(frame, &[unknown], Some(Barrier::Back(object)))?.log;
            for &sibling in siblings.iter().filter(|&&sibling| sibling != tag) {
                let poison = self.failing(sibling, Reading::Poison);
                is_same = is_same
                    && self
                        .probe(frame, &[poison])?
                        .is_like(&self.probe(frame, &[poison, unknown])?);
            }
            return Ok(is_same);
        }
        Ok(false)
    }

    /// Whether offering `scalar` as text would bring down no more than the innermost variant that
    /// has `object`, and mislead no dynamic value.
    fn may_withdraw(&mut self, frame: Frame, object: usize, scalar: usize) -> Result<bool, Error> {
        let is_dynamic = |it: &Taker| matches!(it.expects, Expects::Anything);
        if Reading::of(&self.plain(scalar)) != Reading::Text
            && self.fail(frame, scalar, Reading::Poison)?.takers().iter().any(is_dynamic)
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

    /// Tries to make the variant that leaves the entry at `at` over fail, so that a later one takes
    /// it. The only way is to withdraw a reading that this variant needs and the next does not.
    fn give_way(&mut self, frame: Frame, object: usize, at: usize) -> Result<bool, Error> {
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
            let wants_it = |it: &&crate::error::refusal::Refusal| {
                self.is_about(it, (scalar, self.tape[scalar]))
                    && readings_of(Expects::of(it), &old, self.source, self.options)
                        .contains(&Reading::of(&old))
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
}
