//! Finds the keys that the winning type does not use, which serde's buffer drops without a word.

use super::{
    frame::{Barrier, Frame},
    reading::Reading,
    rivals::unmatched_enums,
    site::{Outcome, Site, unsure},
    standing::Standing,
    taker::Taker,
};
use crate::{
    Error,
    error::{Problem, refusal::Found},
    serde_private::Expects,
};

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
}
