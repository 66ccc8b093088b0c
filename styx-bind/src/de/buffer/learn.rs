//! Finds out what holds for every value of a class, from a probe of one.
//!
//! The probe puts the value first at every level, so each variant that would ever take it does.
//! Its result holds for the class only if nothing else in this value had a part in it.

use std::sync::Arc;

use styx_parse::internal::{children, parse_duration};

use super::{
    frame::{Barrier, Frame},
    memory::{ClassId, Fact},
    reading::Reading,
    site::{ALIKE, Edit, OWN, Outcome, Site},
    survey::Halt,
    taker::{Taker, has_typed_reading, readings_for},
};
use crate::{
    Error,
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    serde_private::{self, Expects},
};

/// How many values on the way to its own a probe may find the readings of.
const MOST_CURES: usize = 16;

impl Site<'_, '_, '_> {
    /// Gives `class` its fact, if the value at `at` can show it.
    pub(super) fn learn(&mut self, at: usize, class: ClassId) -> Result<(), Halt> {
        let (node, text) = (self.tape[at], self.text(at));
        let mut fact = None;
        // A refusal of the text names the takers as poison would, and shows that they want more.
        let mut own = usize::MAX;
        while node.kind.is_scalar()
            && fact.is_none()
            && !self.has(at, OWN)
            && Reading::for_any_type(&node, self.source, self.options) == Reading::Text
            && (has_typed_reading(&text, self.options) || parse_duration(&text).is_ok())
        {
            let outcome = self.probe(Frame::Narrow(at), &[(at, Reading::Text.on(node))])?;
            // It is worth repeating if it ended at a field that the next one will not block.
            let is_last = std::mem::replace(&mut own, outcome.seen.own.len()) == own
                || !outcome
                    .log
                    .last()
                    .is_some_and(|it| it.found == Found::Block && it.expected() == Some(""));
            fact = self.conclude(Frame::Narrow(at), at, Reading::Text, outcome)?;
            let refusers = fact.iter().flat_map(|fact| &fact.takers);
            let tried = refusers.map(|taker| (taker.words.clone(), Reading::Text, false));
            self.shared().memory[class].tried.extend(tried);
            if is_last {
                break;
            }
        }
        for frame in [Frame::Narrow(at), Frame::Wide(at)] {
            if fact.is_some() || self.has(at, OWN) {
                break;
            }
            let mut edits = vec![(at, Reading::Poison.instead_of(node))];
            let outcome = self.probe_curing(frame, &mut edits, None)?;
            if !self.keeps_plain {
                edits.into_iter().skip(1).for_each(|(other, node)| self.set(other, node));
            }
            let was_blocked = outcome.met(Found::Block);
            fact = self.conclude(frame, at, Reading::Poison, outcome)?;
            self.shared().memory[class].is_late |= fact.is_some() && frame == Frame::Wide(at);
            if !was_blocked {
                break;
            }
        }
        if self.has(at, OWN) {
            let (takers, before) = Default::default();
            fact = Some(Fact { takers, before, is_own: true, is_needed: true, is_sole: false });
        }
        self.shared().memory[class].fact = fact.map(Arc::new);
        Ok(())
    }

    /// A probe that gives the values before its own the readings that they need to pass. Those are
    /// added to `edits`.
    pub(super) fn probe_curing(
        &mut self,
        frame: Frame,
        edits: &mut Vec<Edit>,
        barrier: Option<Barrier>,
    ) -> Result<Outcome, Error> {
        let most = edits.len() + MOST_CURES;
        loop {
            let outcome = self.probe_with(frame, edits, barrier)?;
            let cure = |refusal: &Refusal| {
                let at = self.subject(refusal).filter(|_| refusal.is_by_type())?;
                let readings = readings_for(Expects::of(refusal), &self.text(at), self.options);
                let typed = readings.into_iter().find(|&reading| reading != Reading::Text)?;
                Some((at, typed.on(self.tape[at])))
            };
            let is_over = outcome.is_ok()
                || outcome.met(Found::Poison)
                || outcome.met(Found::BadName)
                || edits.len() == most;
            match outcome.log.iter().rev().filter(|_| !is_over).find_map(cure) {
                Some(edit) => edits.push(edit),
                None => return Ok(outcome),
            }
        }
    }

    /// The fact that a probe shows, in which the value at `at` was offered as `reading`.
    fn conclude(
        &mut self,
        frame: Frame,
        at: usize,
        reading: Reading,
        outcome: Outcome,
    ) -> Result<Option<Fact>, Halt> {
        self.note_own(at, &outcome)?;
        let is_taker = |site: &Self, refusal: &Refusal| match reading {
            Reading::Text => refusal.is_by_type() && site.subject(refusal) == Some(at),
            _ => refusal.found == Found::Poison,
        };
        let log = &outcome.log;
        let refusals = log.iter().enumerate().filter(|(_, refusal)| is_taker(self, refusal));
        let takers: Vec<Taker> = refusals.map(|(turn, it)| Taker::new(turn, it)).collect();
        let first_turn = takers.first().map_or(log.len(), |taker| taker.turn);
        // A later variant may lack only a key that is yet to get its field's spelling.
        let is_missing =
            |it: &Refusal| matches!(it.problem, crate::error::Problem::MissingField(_));
        let may_yet_fit = self.options.naming && log.iter().any(is_missing);
        let is_needed =
            !(outcome.is_ok() || outcome.met(Found::Block) || takers.is_empty() || may_yet_fit);
        // An enum around the value would have had the last word.
        let is_sole = is_needed && first_turn + 1 == log.len();

        let is_inconclusive = match reading {
            Reading::Text => !is_needed,
            _ => log.is_empty() && !outcome.is_ok(),
        };
        if is_inconclusive {
            return Ok(None);
        } else if !is_sole {
            let path = self.path_to(at);
            let around = &path[..path.len() - 1];
            let facts: Vec<Arc<Fact>> = around.iter().filter_map(|&it| self.fact(it)).collect();
            let mut noise = None;
            for (turn, refusal) in log.iter().enumerate() {
                let is_same_for_all = match (&refusal.problem, refusal.found) {
                    _ if is_taker(self, refusal) => true,
                    // Further out, it means that the value's own container has got through.
                    (_, Found::Block) => {
                        matches!(frame, Frame::Wide(_))
                            || first_turn < turn && self.is_only_container(at, around)
                    }
                    (Problem::MissingField(field), _) if reading != Reading::Text => {
                        self.require(field, around)?;
                        true
                    }
                    (Problem::Custom(_), _) => {
                        serde_private::unmatched_enum(refusal).is_some()
                            || (turn + 1 == log.len() && first_turn < turn)
                    }
                    (Problem::UnknownKey(_), _) => {
                        self.subject(refusal).is_some_and(|key| path.contains(&(key + 1)))
                    }
                    (Problem::UnknownVariant(..), _) => {
                        self.subject(refusal).is_some_and(|it| self.is_known_tag(it, &path))
                    }
                    (_, Found::Object | Found::Sequence) => {
                        refusal.is_by_type()
                            && facts.iter().flat_map(|it| &it.takers).any(|it| it.made(refusal))
                    }
                    _ => false,
                };
                if !is_same_for_all && turn < first_turn && noise.is_none() {
                    noise = Some(self.noise_before(frame, at, around, first_turn)?);
                }
                if !is_same_for_all && noise.is_none_or(|noise| turn >= noise) {
                    return Ok(None);
                }
            }
        }
        let mut before = outcome.log;
        before.truncate(first_turn);
        Ok(Some(Fact { takers, is_own: false, is_needed, is_sole, before }))
    }

    /// How many refusals at the start of a probe come from other values, and have kept no variant
    /// from the one at `at`. Its first taker is at `turn`.
    fn noise_before(
        &mut self,
        frame: Frame,
        at: usize,
        around: &[usize],
        turn: usize,
    ) -> Result<usize, Error> {
        let Some((&parent, fact)) = around.last().and_then(|it| Some((it, self.fact(*it)?))) else {
            return Ok(0);
        };
        if self.has(at, ALIKE)
            && self.has_key(at)
            && fact.typed_openers(self.tape[parent].kind) == 1
        {
            return Ok(turn);
        }
        let frame =
            if frame == Frame::Wide(at) { Frame::Wide(parent) } else { Frame::Narrow(parent) };
        let takers = self.fail(frame, parent, Reading::Poison)?.takers();
        Ok(takers.first().filter(|_| takers == fact.takers).map_or(0, |taker| taker.turn))
    }

    /// Whether a narrow frame leaves all that is beside the value at `at` as it is.
    fn is_only_container(&self, at: usize, around: &[usize]) -> bool {
        let mut siblings =
            around.last().into_iter().flat_map(|&parent| children(&self.tape, parent));
        siblings.all(|sibling| sibling == at || !self.tape[sibling].kind.is_container())
    }

    /// Marks the values that a probe of `at` saw being bound on their own.
    fn note_own(&mut self, at: usize, outcome: &Outcome) -> Result<(), Halt> {
        if outcome.seen.has_own_fault {
            return Err(Halt::GiveUp);
        }
        // Further in, that can depend on the order of the keys, which the probe has changed.
        let candidates = if outcome.seen.own.is_empty() { Vec::new() } else { self.children(0) };
        for value in candidates.into_iter().chain([at]).filter(|&value| value > 0) {
            if outcome.seen.own.contains(&self.tape[value].start) {
                self.notes[value].flags |= OWN;
            }
        }
        Ok(())
    }

    /// Notes that a variant needs `field`. The objects `around` were classed without regard to it.
    fn require(&mut self, field: &'static str, around: &[usize]) -> Result<(), Halt> {
        if self.shared().memory.required.contains(&field) {
            return Ok(());
        }
        self.shared().memory.required.push(field);
        match around.iter().any(|&object| self.entry_named(object, field).is_some()) {
            true => Err(Halt::Again),
            false => Ok(()),
        }
    }

    /// Whether the text at `at` has had a part in the class of the last value of `path`.
    fn is_known_tag(&mut self, at: usize, path: &[usize]) -> bool {
        if self.is_key(at) {
            return path.contains(&(at + 1));
        }
        let object = self.parent(at).filter(|object| self.has_key(at) && path.contains(object));
        let key = self.text(at.saturating_sub(1));
        object.and_then(|object| self.notes[object].class).is_some_and(|class| {
            self.shared().memory[class].tags.iter().any(|tag| tag.key == key && tag.texts.is_none())
        })
    }

    /// Whether a taker behaves as its words claim, and so wants `reading` rather than text.
    pub(super) fn confirms(
        &mut self,
        at: usize,
        class: ClassId,
        taker: &Taker,
        reading: Reading,
    ) -> Result<bool, Error> {
        let known = &self.shared().memory[class];
        if let Some(wants) = known.wants(&taker.words, reading) {
            return Ok(wants);
        }
        let is_known_refused = known.wants(&taker.words, Reading::Text) == Some(false);
        let (frame, as_text) = (Frame::Wide(at), (at, Reading::Text.on(self.tape[at])));
        let wants = if reading == Reading::Bytes {
            self.fail(frame, at, Reading::Poison)?.takers().contains(taker)
                && self.takes_bytes(frame, at, taker)?
        } else {
            let is_text_refused = is_known_refused || {
                let log = self.probe(frame, &[as_text])?.log;
                log.iter().any(|it| it.is_by_type() && taker.made(it) && self.is_about(it, as_text))
            };
            is_text_refused && (!reading.is_duration() || self.takes_duration(frame, at)?)
        };
        // A no is not kept, since the probe may just not have got to the value.
        if wants {
            self.shared().memory[class].tried.push((taker.words.clone(), reading, true));
        }
        Ok(wants)
    }

    /// Whether the taker accepts bytes that are not text.
    pub(super) fn takes_bytes(
        &mut self,
        frame: Frame,
        at: usize,
        taker: &Taker,
    ) -> Result<bool, Error> {
        let node = Reading::BadName.within(self.tape[at]);
        let log = self.probe(frame, &[(at, node)])?.log;
        Ok(!log.iter().any(|refusal| refusal.found == Found::BadName && taker.made(refusal)))
    }

    /// Whether something that the value reaches has the fields of a duration.
    pub(super) fn takes_duration(&mut self, frame: Frame, at: usize) -> Result<bool, Error> {
        let node = Reading::PoisonedDuration.within(self.tape[at]);
        let takers = self.probe(frame, &[(at, node)])?.takers();
        Ok(takers.iter().any(|taker| taker.words == serde_private::NANOSECONDS))
    }

    /// Whether all the takers of the container at `at` are dynamic values, in deed as in word.
    pub(super) fn is_dynamic(&mut self, at: usize, takers: &[Taker]) -> Result<bool, Error> {
        for taker in takers {
            if !taker.is_dynamic() {
                return Ok(false);
            }
            let known = self.shared().memory.dynamic.iter().find(|it| it.0 == taker.words);
            let is_dynamic = match known {
                Some(known) => known.1,
                None => {
                    let probe = self.fail(Frame::Wide(at), at, Reading::PoisonInOptions)?;
                    let is_dynamic = probe.takers().contains(taker);
                    self.shared().memory.dynamic.push((taker.words.clone(), is_dynamic));
                    is_dynamic
                }
            };
            if !is_dynamic {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
