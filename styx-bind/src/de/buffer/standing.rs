//! Whether the visitor that a reading is right for is part of the result.
//!
//! A variant that fails leaves one refusal in the log, and so does an inner variant that fails
//! inside the one that wins. The log does not say which is which, so this asks: after that
//! refusal, does anything still happen that depends on the value in question?

use styx_parse::internal::Kind;

use super::{
    align::pair_off,
    frame::{Barrier, Frame},
    reading::{Reading, is_failing},
    site::{Edit, Outcome, Site},
};
use crate::{
    Error,
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    serde_private::{self, Expects},
};

/// The most nodes that are tried as a witness.
const MOST_WITNESSES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Standing {
    /// A visitor that refuses the change has won.
    Alive,
    /// Every visitor that refuses the change is in a variant that failed anyway.
    Dead,
    Unsure,
}

impl Site<'_, '_, '_> {
    /// The standing of the visitors that take the node as it is in `base`, and refuse `change`.
    pub(super) fn standing(
        &mut self,
        frame: Frame,
        base: &Outcome,
        change: Edit,
    ) -> Result<Standing, Error> {
        let probe = self.probe(frame, &[change])?;
        if !probe.is_ok() {
            return Ok(Standing::Alive);
        } else if probe.log == base.log {
            return Ok(Standing::Dead);
        }
        let current = (change.0, self.tape[change.0]);
        let is_new = |refusal: &Refusal| self.is_about(refusal, change);
        let is_old = |refusal: &Refusal| self.is_about(refusal, current);
        // A later visitor that refuses the node in both runs says nothing of the change.
        let same_end = |(old, new): &(&Refusal, &Refusal)| {
            old == new || is_old(old) && is_new(new) && old.expected() == new.expected()
        };
        let same_start =
            base.log.iter().zip(&probe.log).take_while(|(old, new)| old == new).count();
        let (old, new) = (&base.log[same_start..], &probe.log[same_start..]);
        let later = old.iter().rev().zip(new.iter().rev()).take_while(same_end).count();
        let (old, new) = (&old[..old.len() - later], &new[..new.len() - later]);

        let has_twin = |refusal: &Refusal| self.has_twin(frame, refusal, change.0);
        // Each variant that had failed anyway accounts for one refusal, or for a whole inner enum.
        let paired = pair_off(old, new, |it| is_new(it) || is_old(it));
        let replaces_none = old.iter().zip(new).all(|(old, new)| {
            old == new
                || is_old(old) && (old.expected() == new.expected() || !has_twin(old))
                || is_new(new) && self.is_same_visitor(old, new, change.0)
        });
        let ends_enum = |it: &Refusal| serde_private::unmatched_enum(it).is_some();
        let has_one_more = paired == old.len()
            && new[paired..].iter().any(is_new)
            && (replaces_none || !new[paired..].iter().any(ends_enum));
        let last = old.iter().rposition(|refusal| !is_old(refusal) || has_twin(refusal));
        // The node's own enum may have made the last refusal, in words that name nothing.
        let may_be_own = last
            .is_some_and(|last| old[last].message().is_some() && !ends_enum(&old[last]))
            && new[paired..].iter().any(ends_enum);
        let is_refused = new.iter().any(is_new);
        let standing = match last {
            _ if has_one_more => Standing::Alive,
            Some(last) if is_refused => {
                match self.survives(frame, base, same_start + last, change)? {
                    Standing::Dead if may_be_own => Standing::Unsure,
                    standing => standing,
                }
            }
            _ => Standing::Dead,
        };
        if standing != Standing::Alive && self.changes_hands(frame, base, &probe, change)? {
            return Ok(Standing::Alive);
        }
        // A variant around all this may still have failed afterwards, and left the node to a
        // dynamic value or to nothing.
        let is_final = later == 0
            || standing != Standing::Alive
            || !matches!(
                Reading::of(&change.1),
                Reading::InOptions | Reading::Poison | Reading::BadName
            )
            || change.0 > 0 && self.has_last_word(frame, base, change.0, base.log.len() - later)?;
        Ok(if is_final { standing } else { Standing::Unsure })
    }

    /// Whether a visitor that refuses `change` is still at work after the refusal at `turn`.
    fn survives(
        &mut self,
        frame: Frame,
        base: &Outcome,
        turn: usize,
        change: Edit,
    ) -> Result<Standing, Error> {
        let (refusal, at) = (&base.log[turn], change.0);
        let witnesses = self.witnesses(frame, refusal, change);
        let mut standing =
            if witnesses.len() > MOST_WITNESSES { Standing::Unsure } else { Standing::Dead };
        // The refusal may be of a duration's made-up parts, which have no witness.
        let mut needs_proof = Reading::of(&self.tape[at]).is_duration() && !is_failing(&change.1);
        // If the change is poison too, its own refusals must look different.
        let change = match Reading::of(&change.1) {
            Reading::Poison => (at, Reading::BadName.within(change.1)),
            _ => change,
        };
        for (witness, barrier) in witnesses {
            let (with, without) = self.probe_witness(frame, witness, barrier, change)?;
            // Only a later variant has any use for the witness, and the change brings that in.
            if !(at..self.end(at)).contains(&witness)
                && with.is_ok()
                && !with.met(Found::Poison)
                && without.met(Found::Poison)
                && (!without.is_ok()
                    || without.log.last().is_some_and(|it| it.found == Found::Poison))
            {
                return Ok(Standing::Alive);
            }
            let now = pair_off(&base.log[..turn], &with.log, |it| it.found == Found::Poison);
            let [there, rest @ ..] = &with.log[now..] else { continue };
            let is_certain = there == refusal
                || there.found == Found::Poison && self.is_same_visitor(refusal, there, witness);
            if now < turn
                || rest.first().is_none_or(|next| next.found != Found::Poison)
                || !(is_certain || self.may_have_made(refusal, there, witness))
            {
                continue;
            }
            match self.compare_sequels(&with.log, now + 1, &without.log, change) {
                Standing::Alive if is_certain => return Ok(Standing::Alive),
                Standing::Dead => needs_proof = false,
                _ => standing = Standing::Unsure,
            }
        }
        Ok(if needs_proof { Standing::Unsure } else { standing })
    }

    /// The values whose failing may show who is at work after `refusal`, and then the containers
    /// around the changed node whose barriers may.
    fn witnesses(
        &self,
        frame: Frame,
        refusal: &Refusal,
        (at, new): Edit,
    ) -> Vec<(usize, Option<Barrier>)> {
        let extent = self.extent(frame);
        let others = (self.end(at)..extent.end).chain((extent.start..at).rev());
        let is_witness = |&it: &usize| !self.is_key(it) && !(it..self.end(it)).contains(&at);
        let subject = self.subject(refusal).filter(is_witness);
        let inside = (at + 1..self.end(at)).filter(|_| new.kind == self.tape[at].kind);
        let values: Vec<usize> = match subject {
            Some(subject) => vec![subject],
            None => inside.chain(others).filter(is_witness).take(MOST_WITNESSES + 1).collect(),
        };
        let around = self.path_to(at).into_iter().rev().skip(1).filter(|it| extent.contains(it));
        let barriers = around.map(|it| {
            if self.tape[it].kind.is_object() { Barrier::Stray(it) } else { Barrier::Back(it) }
        });
        let values = values.into_iter().map(|it| (it, None));
        values.chain(barriers.map(|it| (it.container(), Some(it)))).collect()
    }

    /// The runs in which the witness fails: with the node as it is, and with `change`.
    fn probe_witness(
        &mut self,
        frame: Frame,
        witness: usize,
        barrier: Option<Barrier>,
        change @ (at, _): Edit,
    ) -> Result<(Outcome, Outcome), Error> {
        let edits = [change, self.failing(witness, Reading::Poison)];
        let edits = &edits[..if barrier.is_some() { 1 } else { 2 }];
        // A visitor that takes both must come to the node first.
        let (path, count) = (self.path_to(witness), self.moved.len());
        let fork = path.windows(2).find(|pair| !(pair[1]..self.end(pair[1])).contains(&at));
        let fork = fork.filter(|pair| pair[0] != at && self.has_key(pair[1]));
        self.moved.extend(fork.map(|pair| (pair[0], pair[1])));
        let with = self.probe_with(frame, &edits[1..], barrier);
        let without = self.probe_with(frame, edits, barrier);
        self.moved.truncate(count);
        Ok((with?, without?))
    }

    /// From `turn` on, `with` has the refusals of the winner and of the variants after it. If the
    /// log goes on in the same way `without` the node that `change` replaces, the winner has no use
    /// for that node.
    fn compare_sequels(
        &self,
        with: &[Refusal],
        turn: usize,
        without: &[Refusal],
        change: Edit,
    ) -> Standing {
        let is_new = |refusal: &Refusal| self.is_about(refusal, change);
        let is_moved =
            |it: &Refusal| is_new(it) || self.is_about(it, (change.0, self.tape[change.0]));
        let paired = pair_off(&with[..turn], without, is_moved);
        let after_change =
            without[..paired].iter().rposition(is_new).map_or(paired, |last| last + 1);
        // The variant that the change brings down may have made any number of refusals first.
        let (old, new) = (&with[turn..], &without[after_change..]);
        let tail = &new[new.len().saturating_sub(old.len())..];
        let count = |log: &[Refusal]| log.iter().filter(|it| Some(*it) == old.first()).count();
        if tail.first() == old.first() && pair_off(old, tail, is_moved) == old.len() {
            Standing::Dead
        } else if count(new) < count(old) {
            Standing::Alive
        } else {
            Standing::Unsure
        }
    }

    /// Whether `refusal` was of the witness, by the visitor that now refuses it `there`.
    fn is_same_visitor(&self, refusal: &Refusal, there: &Refusal, witness: usize) -> bool {
        let node = self.tape[witness];
        match Expects::of(there) {
            // It has failed inside a container that was made for another variant.
            Expects::Fields | Expects::Map | Expects::List | Expects::Tuple
                if Reading::of(&node).is_duration() =>
            {
                true
            }
            Expects::Address(is_valid) if refusal.message().is_some() => {
                !is_valid(&self.text(witness))
            }
            _ => {
                refusal.expected() == there.expected()
                    && self.is_about(refusal, (witness, self.tape[witness]))
            }
        }
    }

    /// Whether the visitor that refuses the witness `there` could have made `refusal`, which does
    /// not say what it is about.
    fn may_have_made(&self, refusal: &Refusal, there: &Refusal, witness: usize) -> bool {
        let kind = self.tape[witness].kind;
        there.found == Found::Poison
            && match (&refusal.problem, Expects::of(there)) {
                (Problem::MissingField(_), _) => kind.is_object(),
                (Problem::WrongLength { .. }, _) => kind == Kind::Sequence,
                (Problem::Custom(_), _) => serde_private::unmatched_enum(refusal).is_none(),
                _ => false,
            }
    }
}
