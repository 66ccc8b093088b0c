//! What a value's surroundings say about the variants that compete for it.

use super::{
    frame::{Barrier, Frame},
    reading::{Reading, WRAP},
    site::{Outcome, Site},
    taker::Taker,
};
use crate::{
    Error,
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    serde_private::{Expects, expects_internal_tag, unmatched_enum},
};

/// The most siblings that are probed for a sign of a flattened enum.
pub(super) const MOST_SIBLINGS: usize = 32;

pub(super) fn unmatched_enums(probe: &Outcome) -> usize {
    probe.log.iter().filter_map(unmatched_enum).count()
}

impl Site<'_, '_, '_> {
    /// The first taker that does not refuse the node in `base`.
    pub(super) fn first_acceptor<'t>(
        &self,
        base: &Outcome,
        at: usize,
        takers: &'t [Taker],
    ) -> Option<&'t Taker> {
        takers.iter().find(|taker| match (base.log.get(taker.turn), taker.expects) {
            (_, Expects::Address(is_valid)) if !is_valid(&self.text(at)) => false,
            (Some(refusal), _) if refusal.expected().is_some() && !taker.made(refusal) => true,
            (Some(refusal), _) => !self.is_about(refusal, (at, self.tape[at])),
            (None, _) => true,
        })
    }

    /// Whether a visitor that has accepted the value by `turn` of `base` is part of the result.
    pub(super) fn has_last_word(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        turn: usize,
    ) -> Result<bool, Error> {
        let Some(next) = base.log.get(turn) else { return Ok(true) };
        // The visitor may have failed on the value without naming it, or on the list made of it.
        let is_wrapped = self.tape[at].mark & WRAP != 0;
        if next.message().is_some()
            || is_wrapped && matches!(next.problem, Problem::WrongLength { .. })
        {
            return Ok(false);
        }
        let Some(parent) = self.parent(at) else { return Ok(false) };
        let openers = self.opening_takers(frame, parent)?;
        // An enum that is flattened or under a tag has no node of its own to be seen at.
        let has_tag = openers.iter().any(|it| expects_internal_tag(&it.words));
        if openers.len() > 1 {
            return Ok(false);
        } else if !has_tag && !self.is_deferred(frame, at)? {
            return Ok(true);
        }
        let lacks_field = |it: &Refusal| matches!(it.problem, Problem::MissingField(_));
        Ok(!base.log[turn..].iter().any(lacks_field)
            && !self.is_beside_flattened_enum(frame, at)?)
    }

    /// How many visitors could be looking inside the container at `at`.
    pub(super) fn openers(&mut self, frame: Frame, at: usize) -> Result<usize, Error> {
        Ok(self.opening_takers(frame, at)?.len())
    }

    pub(super) fn opening_takers(&mut self, frame: Frame, at: usize) -> Result<Vec<Taker>, Error> {
        let mut takers = self.fail(frame, at, Reading::Poison)?.takers();
        takers.retain(|taker| taker.may_open(self.tape[at].kind));
        Ok(takers)
    }

    /// Whether the value at `at` is looked at only after all the keys of its object, as a
    /// flattened field's is.
    pub(super) fn is_deferred(&mut self, frame: Frame, at: usize) -> Result<bool, Error> {
        let Some(object) = self.parent(at).filter(|_| self.has_key(at)) else { return Ok(false) };
        let edit = self.failing(at, Reading::BadName);
        let probe = self.probe_with(frame, &[edit], Some(Barrier::Back(object)))?;
        let mut refusals = probe.log.iter().map(|refusal| refusal.found);
        Ok(refusals.find(|it| matches!(it, Found::Poison | Found::BadName)) == Some(Found::Poison))
    }

    /// Whether the keys of the object around `at` are shared among the variants of an enum.
    pub(super) fn is_beside_flattened_enum(
        &mut self,
        frame: Frame,
        at: usize,
    ) -> Result<bool, Error> {
        let Some(object) = self.parent(at) else { return Ok(false) };
        let around = unmatched_enums(&self.fail(frame, object, Reading::Poison)?);
        let siblings = self.children(object).into_iter().filter(|&sibling| sibling != at);
        for sibling in siblings.take(MOST_SIBLINGS) {
            let poison = self.failing(sibling, Reading::Poison);
            let alone = self.probe(Frame::Wide(at), &[poison])?;
            if unmatched_enums(&alone) > around {
                // The sibling's own enum would have several variants, and no use for this value.
                let both =
                    self.probe(Frame::Wide(at), &[poison, self.failing(at, Reading::BadName)])?;
                let count = alone.takers().len();
                if count == 1 || (1..count).contains(&both.takers().len()) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
