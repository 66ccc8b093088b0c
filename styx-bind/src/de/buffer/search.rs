//! Finds the readings under which the earliest variant that fits wins.
//!
//! The log is walked in order. Each refusal that another reading could cure gets that reading,
//! and the run is repeated, until the refusal at that point is one that nothing cures. So every
//! variant is given its chance, in its turn, just as if scalars adapted to their targets.

use std::{collections::BTreeSet, hash::BuildHasher, mem::discriminant};

use foldhash::{HashMap, quality::FixedState};
use styx_parse::internal::Node;

use super::{
    align::realign,
    cure::Suspect,
    doubt::mistaken_duration,
    frame::Frame,
    portable::is_of_json,
    reading::{Reading, WRAP},
    site::{Edit, FREED, Outcome, SEARCHED, Site, unsure},
    taker::readings_of,
};
use crate::{
    Error,
    error::refusal::{Found, Refusal},
    serde_private::Expects,
};

/// A run under the readings that were found.
pub(super) struct Trial {
    pub(super) outcome: Outcome,
    /// For each refusal in the log, the one that stood there when its variant had the readings
    /// it wanted. The log's own may be an effect of a later variant's readings.
    pub(super) reasons: Vec<Refusal>,
    /// A node that two visitors keep asking to have read differently.
    pub(super) disputed: Option<usize>,
}

/// A refusal that was cured: the node that changed, the new run, and where in its log to go on.
struct Cured(usize, Outcome, usize);

/// The gist of a refusal that a pass has come to, and its cure.
type Examined = (u64, Option<Edit>);

/// A hash of who refused what.
fn gist(refusal: &Refusal) -> u64 {
    FixedState::default().hash_one((refusal.found, refusal.expected()))
}

impl Site<'_, '_, '_> {
    /// Searches, and fails with the best error if no readings fit.
    pub(super) fn search_or_blame(&mut self, frame: Frame) -> Result<Outcome, Error> {
        let trial = self.search(frame)?;
        match (trial.outcome.is_ok(), trial.disputed) {
            (true, None) => Ok(trial.outcome),
            (true, Some(at)) => Err(unsure(&self.tape[at])),
            _ if frame == Frame::Whole => Err(self.blame(&trial)?),
            _ => self
                .search_or_blame(Frame::Whole)
                .and(Err(unsure(&self.tape[self.extent(frame).start]))),
        }
    }

    /// Passes over the log, and goes back to whatever a cure has made it miss.
    pub(super) fn search(&mut self, frame: Frame) -> Result<Trial, Error> {
        let trial = self.passes(frame);
        let extent = self.extent(frame);
        self.notes[extent].iter_mut().for_each(|note| note.flags &= !SEARCHED);
        trial
    }

    fn passes(&mut self, frame: Frame) -> Result<Trial, Error> {
        let outcome = self.run(frame)?;
        let mut examined = Vec::new();
        let (mut trial, has_realigned) = self.pass(frame, outcome, 0, &mut examined)?;
        if !has_realigned {
            return Ok(trial);
        }
        // Logs that were lined up wrongly make a pass go on too late, past a variant's refusal.
        while trial.disputed.is_none() && trial.outcome.is_ok() {
            examined.sort_unstable_by_key(|it| it.0);
            let is_missed =
                |it: &Refusal| examined.binary_search_by_key(&gist(it), |it| it.0).is_err();
            let Some(turn) = trial.outcome.log.iter().position(is_missed) else { break };
            (trial, _) = self.pass(frame, trial.outcome, turn, &mut examined)?;
        }
        // Or too early, so that a cure for an earlier variant undid that of the one which fits.
        let cures: HashMap<u64, Edit> =
            examined.into_iter().filter_map(|(gist, cure)| Some((gist, cure?))).collect();
        for (turn, refusal) in trial.outcome.log.iter().enumerate() {
            if let Some(&(at, cured)) = cures.get(&gist(refusal))
                && trial.outcome.is_ok()
                && self.tape[at] != cured
                && !self.is_banned(at, &cured)
                && self.would_win(frame, (&trial.outcome, turn), (at, cured))?
            {
                trial.disputed = Some(at);
            }
        }
        Ok(trial)
    }

    /// Cures each refusal from `turn` on, and adds its gist to `examined`. Also gives whether a cure
    /// changed those before it.
    fn pass(
        &mut self,
        frame: Frame,
        mut outcome: Outcome,
        mut turn: usize,
        examined: &mut Vec<Examined>,
    ) -> Result<(Trial, bool), Error> {
        let (mut reasons, mut has_realigned, mut disputed) = (Vec::new(), false, None);
        let mut states = BTreeSet::new();
        // The turns of refusals whose like no node has a cure for.
        let mut hopeless = Vec::new();
        while disputed.is_none() {
            let cured = if let Some(refusal) = outcome.log.get(turn) {
                self.refuse_uncarried(frame, refusal)?;
                examined.push((gist(refusal), None));
                let is_put_off = self.wraps_last && self.wants_list(refusal)
                    || outcome.is_ok() && self.is_last_resort(refusal);
                match is_put_off {
                    true if !self.may_be_freed(refusal) => None,
                    _ => self.cure(frame, &outcome, turn, &mut hopeless, is_put_off)?,
                }
            } else if let Some(cured) = self.wrap_at_last(frame, &outcome)? {
                Some(cured)
            } else {
                break;
            };
            let Some(Cured(at, next, next_turn)) = cured else {
                turn += 1;
                continue;
            };
            examined.extend(outcome.log.get(turn).map(|it| (gist(it), Some((at, self.tape[at])))));
            let turn_now = turn.min(outcome.log.len());
            has_realigned |= !next.log.starts_with(&outcome.log[..turn_now]);
            reasons.extend(outcome.log.drain(reasons.len().min(turn_now)..turn_now));
            // The reasons stay in step with the log, whose earlier part may have changed in length.
            if next_turn != reasons.len() {
                reasons = next.log[..next_turn].to_vec();
            }
            (outcome, turn) = (next, next_turn);
            hopeless.clear();
            let marks: Vec<_> =
                self.tape[self.extent(frame)].iter().map(|it| (it.mark, it.len)).collect();
            disputed =
                (!states.insert(FixedState::default().hash_one((marks, turn)))).then_some(at);
        }
        if !outcome.is_ok() {
            reasons.extend_from_slice(&outcome.log[reasons.len()..]);
        }
        Ok((Trial { outcome, reasons, disputed }, has_realigned))
    }

    fn wants_list(&self, refusal: &Refusal) -> bool {
        self.options.loose && matches!(Expects::of(refusal), Expects::List | Expects::Tuple)
    }

    /// Once all else has failed, makes a list of the first lone value for which that helps.
    fn wrap_at_last(&mut self, frame: Frame, base: &Outcome) -> Result<Option<Cured>, Error> {
        if !self.wraps_last || base.is_ok() {
            return Ok(None);
        }
        for turn in 0..base.log.len() {
            let tape = if self.wants_list(&base.log[turn]) { self.tape.clone() } else { continue };
            let Some(cured) = self.cure(frame, base, turn, &mut Vec::new(), false)? else {
                continue;
            };
            // If the failure is as it was, the value had gone to a later variant as it is.
            let (at, next) = (cured.0, &cured.1.log);
            let rest = next.get(turn..).filter(|rest| !rest.is_empty() && !cured.1.is_ok());
            if !rest.is_some_and(|rest| base.log[turn + 1..].ends_with(rest)) {
                return Ok(Some(cured));
            }
            self.ban(at, tape[at]);
        }
        Ok(None)
    }

    /// Cures the refusal at `turn`, if any reading can.
    fn cure(
        &mut self,
        frame: Frame,
        base: &Outcome,
        turn: usize,
        hopeless: &mut Vec<usize>,
        only_if_freed: bool,
    ) -> Result<Option<Cured>, Error> {
        let refusal = &base.log[turn];
        let is_alike = |&other: &usize| {
            discriminant(&base.log[other].found) == discriminant(&refusal.found)
                && base.log[other].is_by_type() == refusal.is_by_type()
                && base.log[other].expected() == refusal.expected()
        };
        let subject = match self.subject(refusal) {
            _ if refusal.expected().is_none() => self.respelling(frame, refusal)?,
            Some(at) if !self.extent(frame).contains(&at) => None,
            Some(at) => Some((at, self.cures(at, self.tape[at].mark & WRAP != 0, refusal))),
            None if hopeless.iter().any(is_alike) => None,
            None => {
                let (mut suspects, is_hopeless) = self.suspects(frame, refusal);
                hopeless.extend(is_hopeless.then_some(turn));
                if let Some(outcome) = self.search_apart(frame, &suspects)?
                    && !outcome.is_like(base)
                {
                    return Ok(Some(Cured(self.extent(frame).start, outcome, 0)));
                }
                suspects.retain(|it| !self.has(it.at, SEARCHED));
                self.identify(frame, base, turn, suspects)?
            }
        };
        let Some((at, mut cures)) = subject
            .filter(|it| !self.has(it.0, SEARCHED) && (!only_if_freed || self.has(it.0, FREED)))
        else {
            return Ok(None);
        };
        if self.is_plain_kept(at)
            && cures.iter().any(is_of_json)
            && self.is_taken_plain(frame, base, at)?
        {
            cures.retain(|it| !is_of_json(it));
        }
        self.try_cures(frame, base, turn, at, cures)
    }

    /// Searches each item that holds one of several suspects on its own, if the items have no bearing
    /// on each other, so that it binds as it would alone. Gives a new run if any mark has been set.
    fn search_apart(
        &mut self,
        frame: Frame,
        suspects: &[Suspect],
    ) -> Result<Option<Outcome>, Error> {
        let changes = self.changes;
        for suspect in suspects.iter().filter(|_| suspects.len() > 1) {
            if self.has(suspect.at, SEARCHED) {
                continue;
            }
            let window @ Frame::Window(item) = self.window_of(suspect.at) else { continue };
            let extent = self.extent(window);
            if extent.len() >= self.extent(frame).len() {
                continue;
            }
            let mut trial = self.search(window)?;
            // As for a whole site, a list that the loose option made must not be why it fails.
            if !trial.outcome.is_ok() && self.options.loose && !self.wraps_last {
                self.leave_in_doubt(item);
                self.wraps_last = true;
                let second = self.search(window);
                self.wraps_last = false;
                trial = second?;
            }
            if !trial.outcome.is_ok() || trial.disputed.is_some() {
                break;
            }
            self.notes[extent].iter_mut().for_each(|note| note.flags |= SEARCHED);
        }
        (self.changes != changes).then(|| self.run(frame)).transpose()
    }

    /// Keeps the first of `cures` that the visitor at `turn` does not refuse for its type.
    fn try_cures(
        &mut self,
        frame: Frame,
        base: &Outcome,
        turn: usize,
        at: usize,
        cures: Vec<Node>,
    ) -> Result<Option<Cured>, Error> {
        let (refusal, old) = (&base.log[turn], self.tape[at]);
        for new in cures {
            self.set(at, new);
            let reading = Reading::of(&new);
            let mut is_refused = reading.is_duration() && !self.takes_duration(frame, at)?;
            // An earlier struct may have taken it, with no use for either part.
            let has_fields = |it: &Refusal| {
                matches!(Expects::of(it), Expects::Fields) && self.is_about(it, (at, old))
            };
            if is_refused && base.log[..turn].iter().any(has_fields) {
                return Err(mistaken_duration(&new));
            }
            let is_out_of_range = matches!(Expects::of(refusal), Expects::Integer(check) if check(&self.text(at)).is_err());
            if !is_refused {
                let peers = self.peers(frame, (at, old), refusal);
                peers.iter().for_each(|&(peer, node)| self.set(peer, reading.on(node)));
                let outcome = self.run(frame)?;
                let is_moved = |it: &Refusal| {
                    self.is_about(it, (at, old))
                        || self.is_about(it, (at, new))
                        || (reading == Reading::Spelled && it.expected().is_none())
                };
                let now = realign(&base.log[..turn], &outcome.log, is_moved);
                let mut now =
                    now.map(|now| self.resume_at(base, turn, &outcome.log, now, (at, new)));
                // Where the cure has changed the refusals before, the node's takers are the better guide.
                if peers.is_empty() && !outcome.log.starts_with(&base.log[..turn]) {
                    now = self
                        .same_visitor(frame, (base, turn), &outcome.log, (at, old))?
                        .map_or(now, Ok);
                }
                // If the refusal has simply gone, the one now in its place is of another node.
                let is_left = |&now: &usize| outcome.log[now..] != base.log[turn + 1..];
                let next = now.ok().filter(is_left).and_then(|now| outcome.log.get(now));
                is_refused = next.is_some_and(|next| {
                    (next.is_by_type() || is_out_of_range)
                        && next.expected() == refusal.expected()
                        && self.is_about(next, (at, new))
                        && (new.mark ^ old.mark) & new.mark & WRAP == 0
                });
                if !is_refused {
                    self.note_cure(at, old, refusal);
                    return Ok(Some(Cured(at, outcome, now.unwrap_or_else(|earliest| earliest))));
                }
                peers.into_iter().for_each(|(peer, node)| self.set(peer, node));
            }
            self.set(at, old);
            if let Some(class) = self.notes[at].class.filter(|_| is_refused && new.mark & WRAP == 0)
            {
                let words = refusal.words();
                self.shared().memory[class].tried.push((
                    words,
                    if is_out_of_range { Reading::Widened } else { reading },
                    false,
                ));
            }
        }
        Ok(None)
    }

    /// Where to go on in `log` after `cure`, if the visitor at `turn` of `base` lines up with `now`.
    fn resume_at(
        &self,
        base: &Outcome,
        turn: usize,
        log: &[Refusal],
        now: usize,
        cure: Edit,
    ) -> usize {
        let is_unwrapped = base.log[turn].found == Found::Sequence
            && self.options.loose
            && cure.1.mark & WRAP == 0;
        // The variants since the one that wanted the list have not yet had the value as it is.
        let is_wrapper =
            |it: &Refusal| is_unwrapped && self.wants_list(it) && self.is_about(it, cure);
        log[..now].iter().rposition(is_wrapper).map_or(now, |wrapper| wrapper + 1)
    }

    /// The later scalars of the same class that the change at `at` is likely to be right for. Any
    /// that it is wrong for are refused or audited like any other guess.
    fn peers(&self, frame: Frame, (at, old): Edit, refusal: &Refusal) -> Vec<Edit> {
        let (class, new) = (self.notes[at].class, self.tape[at]);
        let has_rivals = || self.fact(at).is_none_or(|fact| fact.takers.len() > 1);
        if self.keeps_plain && has_rivals()
            || class.is_none()
            || (old.mark | new.mark) & WRAP != 0
            || !old.kind.is_scalar()
        {
            return Vec::new();
        }
        let is_peer = |&(peer, node): &Edit| {
            self.notes[peer].class == class
                && node.kind.is_scalar()
                && node.mark == old.mark
                && !self.has(peer, SEARCHED)
                && !self.is_banned(peer, &new)
                && readings_of(Expects::of(refusal), &node, self.source, self.options)
                    .contains(&Reading::of(&new))
        };
        (at + 1..self.extent(frame).end)
            .map(|peer| (peer, self.tape[peer]))
            .filter(is_peer)
            .collect()
    }

    /// Drops what was known of a node, if its cure shows that not to hold here.
    fn note_cure(&mut self, at: usize, old: Node, refusal: &Refusal) {
        let is_rewrapped = (old.mark ^ self.tape[at].mark) & WRAP != 0;
        let is_foreseen = |site: &mut Self| {
            site.fact(at).is_some_and(|fact| fact.takers.iter().any(|it| it.made(refusal)))
        };
        if is_rewrapped || !is_foreseen(self) {
            self.notes[at].class = None;
        }
        if is_rewrapped {
            self.forget_inside(at);
        }
    }
}
