//! Checks a run that succeeded, since serde's buffer is laxer than the binder. Every node in doubt
//! is probed where it stands, for a wrong reading and then for whether anything uses it.

use styx_parse::internal::Kind;

use super::{
    doubt::{Doubt, Verdict},
    frame::Frame,
    memory::{ClassId, Fact},
    reading::{Reading, WRAP},
    site::{IN_DOUBT, INDEPENDENT, OWN, Outcome, Site, unsupported},
    taker::{Taker, has_typed_reading, readings_for},
    usage::Use,
};
use crate::{
    Error,
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    serde_private::unmatched_enum,
};

/// What to do after the audit of one node.
enum Next {
    Inside,
    Past,
    /// A reading has changed, and with it maybe the variant.
    Again,
}

/// Whether a refusal would be the same whatever the texts of the scalars.
fn is_about_structure(refusal: &Refusal) -> bool {
    matches!(refusal.problem, Problem::MissingField(_))
        || refusal.is_by_type()
        || unmatched_enum(refusal).is_some()
}

impl Site<'_, '_, '_> {
    /// `whole` is the run that the search ended with.
    pub(super) fn audit(&mut self, mut whole: Outcome) -> Result<(), Error> {
        let expected_own = self.notes.iter().filter(|note| note.flags & OWN != 0).count();
        if whole.seen.own.len() < expected_own {
            self.leave_in_doubt(0);
            whole = self.search_or_blame(Frame::Whole)?;
        }
        whole.seen.own.sort_unstable();
        let mut is_structural = whole.log.iter().all(is_about_structure);
        let mut window: Option<(Frame, Outcome)> = None;
        let (mut at, mut is_current) = (0, true);
        while at < self.tape.len() {
            if !self.has(at, IN_DOUBT | OWN) {
                at += 1;
                continue;
            } else if self.has(at, OWN)
                || self.is_directive(at)
                || (at > 0 && !self.is_key(at) && self.was_own(at, &whole))
            {
                at = self.end(at);
                continue;
            }
            let next = match self.by_class(at, is_current.then_some((&whole.log, is_structural)))? {
                Some(next) => next,
                None => {
                    let (frame, changes) = (self.window_of(at), self.changes);
                    let mut base = match window.take() {
                        Some((known, base)) if known == frame => base,
                        _ if frame == Frame::Whole && is_current => whole.clone(),
                        _ => self.run(frame)?,
                    };
                    let next = match base.is_ok() {
                        true => self.audit_node(frame, &mut base, at)?,
                        false => Next::Again,
                    };
                    is_current &= self.changes == changes;
                    if let Next::Again = next {
                        base = self.search_or_blame(frame)?;
                        at = self.extent(frame).start;
                        self.skipped.retain(|&value| value < at);
                        if frame == Frame::Whole {
                            (whole, is_current, is_structural) = (base.clone(), true, false);
                            whole.seen.own.sort_unstable();
                        }
                    }
                    window = Some((frame, base));
                    next
                }
            };
            at = match next {
                Next::Inside if Reading::of(&self.tape[at]) == Reading::Text => at + 1,
                Next::Inside | Next::Past => self.end(at),
                Next::Again => at,
            };
        }
        Ok(())
    }

    fn was_own(&self, at: usize, whole: &Outcome) -> bool {
        whole.seen.own.binary_search(&self.tape[at].start).is_ok()
    }

    /// Settles the node by what is known of its class, if that is enough. `whole` is the log of the
    /// whole site, and whether all of that is about structure.
    fn by_class(
        &mut self,
        at: usize,
        whole: Option<(&[Refusal], bool)>,
    ) -> Result<Option<Next>, Error> {
        if self.is_key(at) {
            return Ok(self.is_key_settled(at).then_some(Next::Inside));
        }
        let (Some(fact), Some(class)) = (self.fact(at), self.notes[at].class) else {
            return Ok(None);
        };
        // With no other refusal, the variants that the class was learned from have won.
        let is_as_learned = whole.is_some_and(|(log, _)| log == fact.before);
        let is_structural = whole.is_some_and(|(_, is_structural)| is_structural);
        if !fact.takers.is_empty() {
            // A reading is not stale if its own taker comes before any that might take it for
            // another, and nothing but that taker's refusal could lead on from there.
            let is_direct_race = is_as_learned || is_structural && self.has(at, INDEPENDENT);
            let mut strict = fact.takers.iter().take_while(|it| !it.may_take_any());
            let wants_it = |it: &Taker| {
                readings_for(it.expects, &self.text(at), self.options).first()
                    == Some(&Reading::of(&self.tape[at]))
            };
            let is_fresh = is_direct_race
                && self.tape[at].kind.is_scalar()
                && self.tape[at].mark & WRAP == 0
                && strict.any(|it| {
                    wants_it(it) && !it.may_open(Kind::Braced) && !it.may_open(Kind::Sequence)
                });
            let is_settled =
                self.doubts(at, &fact.takers).iter().all(|&it| it == Doubt::Stale && is_fresh)
                    && (fact.is_needed
                        || is_as_learned
                        || self.wins_its_object(at, class, &fact, is_structural)?);
            return Ok(is_settled.then_some(Next::Inside));
        }
        let is_unknown = self.shared().memory[class].is_unknown;
        let Some(is_unknown) = is_unknown.filter(|&it| !it || self.options.lenient) else {
            return Ok(None);
        };
        let object = self.parent(at).unwrap_or(0);
        if !is_unknown && self.is_known_to_pick(object) != Some(false) {
            return Ok(None);
        }
        let is_alone = self.fact(object).is_some_and(|it| it.is_sole);
        if !(is_alone || is_as_learned || self.wins_its_object(at, class, &fact, is_structural)?) {
            return Ok(None);
        }
        self.skipped.extend(is_unknown.then_some(at));
        Ok(Some(Next::Past))
    }

    /// Whether the variant that `fact` was learned from gets through the object around `at`, and
    /// nothing but a dynamic value could take that object if an outer variant failed.
    fn wins_its_object(
        &mut self,
        at: usize,
        class: ClassId,
        fact: &Fact,
        is_structural: bool,
    ) -> Result<bool, Error> {
        let Some(object) = self.parent(at).filter(|_| self.has_key(at)) else { return Ok(false) };
        let Some(around) = self.fact(object).filter(|it| it.is_needed) else { return Ok(false) };
        let pairs = around.takers.windows(2).skip_while(|pair| pair[0].turn + 1 == pair[1].turn);
        let mut outer = pairs.map(|pair| &pair[1]).peekable();
        if outer.peek().is_some() && self.tape[at] != self.plain(at)
            || !outer.all(|taker| taker.is_dynamic())
        {
            return Ok(false);
        }
        let is_alone = is_structural && self.tape[object].size == 3 && self.tape[at].mark == 0;
        if is_alone && self.shared().memory[class].is_used_alone {
            return Ok(true);
        }
        let frame = Frame::Narrow(object);
        let (run, probe) = (self.run(frame)?, self.fail(frame, at, Reading::Poison)?);
        let until = |log: &[Refusal], found| log.iter().position(|it| it.found == found);
        let end = until(&run.log, Found::Block).or(run.is_ok().then_some(run.log.len()));
        let wins = match until(&probe.log, Found::Poison) {
            Some(turn) => !fact.takers.is_empty() && end == Some(turn),
            None => {
                fact.takers.is_empty()
                    && end.is_some()
                    && self.fail(frame, object, Reading::Poison)?.met(Found::Poison)
            }
        };
        self.shared().memory[class].is_used_alone |= wins && is_alone;
        Ok(wins)
    }

    /// Whether the key has the one reading that its class knows of, and no rival.
    fn is_key_settled(&mut self, key: usize) -> bool {
        let Some(class) = self.notes[key + 1].class else { return self.tape[key].mark == 0 };
        let (node, is_independent) = (self.tape[key], self.has(key + 1, INDEPENDENT));
        let known = &self.shared().memory[class];
        match Reading::of(&node) {
            Reading::Text => true,
            Reading::Spelled => {
                known.convention == Some(node.len)
                    && known.fact.as_ref().is_some_and(|it| it.is_sole)
            }
            _ => known.key_taker.is_some() && is_independent,
        }
    }

    /// Audits the node, at the end of its containers if other refusals could be taken for those
    /// that bring its takers down.
    fn audit_node(&mut self, frame: Frame, base: &mut Outcome, at: usize) -> Result<Next, Error> {
        if self.is_key(at) {
            let verdict = self.check_key(frame, base, at)?;
            return Ok(self.follow(frame, base, verdict)?.unwrap_or(Next::Inside));
        }
        let (probe, changes) = (self.fail(frame, at, Reading::Poison)?, self.changes);
        let takers = probe.takers();
        if takers.first().is_some_and(|first| first.turn < base.log.len())
            && (probe.is_ok() || !self.doubts(at, &takers).is_empty())
        {
            self.moved = self.moves_to_end(frame, at)?;
            let next = self.audit_moved(frame, at);
            self.moved.clear();
            match next {
                Ok(None) => {}
                Ok(Some(next)) if self.changes == changes => return Ok(next),
                Ok(Some(next)) => return self.run(frame).map(|run| *base = run).and(Ok(next)),
                // The written order shows a fault better, since every variant gets as far as it can.
                Err(error) => return self.audit_value(frame, base, at, &probe).and(Err(error)),
            }
        }
        self.audit_value(frame, base, at, &probe)
    }

    /// Gives nothing if there is no other order, if the type insists on the written one, or if only
    /// that one shows who would take the value.
    fn audit_moved(&mut self, frame: Frame, at: usize) -> Result<Option<Next>, Error> {
        if self.moved.is_empty() {
            return Ok(None);
        }
        let (mut base, probe) = (self.run(frame)?, self.fail(frame, at, Reading::Poison)?);
        (base.is_ok() && probe.met(Found::Poison))
            .then(|| self.audit_value(frame, &mut base, at, &probe))
            .transpose()
    }

    /// `probe` is the run with the value poisoned.
    fn audit_value(
        &mut self,
        frame: Frame,
        base: &mut Outcome,
        at: usize,
        probe: &Outcome,
    ) -> Result<Next, Error> {
        let takers = probe.takers();
        if self.options.naming && self.respell_for_field(frame, at, false)? {
            return Ok(Next::Again);
        }
        if takers.is_empty()
            && probe.log.iter().skip(base.log.len()).any(|it| unmatched_enum(it).is_some())
        {
            self.refuse_hidden_enum(at)?;
        }
        if self.free_if_dropped(frame, base, at, probe)? {
            return Ok(Next::Again);
        }
        let verdict = self.check_reading(frame, base, at, &takers, false)?;
        if let Some(next) = self.follow(frame, base, verdict)? {
            return Ok(next);
        }
        if self.tape[at].mark & WRAP != 0 {
            let inner = self.fail_wrapped(frame, at)?.takers();
            let verdict = self.check_reading(frame, base, at, &inner, true)?;
            if let Some(next) = self.follow(frame, base, verdict)? {
                return Ok(next);
            } else if verdict == Verdict::Restored {
                // The list may have stood only by that reading.
                return self.audit_value(frame, base, at, probe);
            }
        }
        Ok(match self.check_use(frame, base, at, probe)? {
            Use::Changed => Next::Again,
            Use::Used if !takers.is_empty() => Next::Inside,
            _ => Next::Past,
        })
    }

    /// Acts on a verdict. Gives what to do next, if that is not to go on with the node.
    fn follow(
        &mut self,
        frame: Frame,
        base: &mut Outcome,
        verdict: Verdict,
    ) -> Result<Option<Next>, Error> {
        if verdict == Verdict::Restored {
            *base = self.run(frame)?;
        }
        Ok((verdict == Verdict::Changed || !base.is_ok()).then_some(Next::Again))
    }

    /// An untagged enum under `erased-serde` keeps its refusals to itself, and gets only text.
    fn refuse_hidden_enum(&self, at: usize) -> Result<(), Error> {
        let node = &self.tape[at];
        if node.kind.is_scalar() && !has_typed_reading(&self.text(at), self.options) {
            return Ok(());
        }
        let message =
            "cannot tell how to read this value, because a wrapper hides its untagged enum";
        Err(unsupported(node, message, "give the enum a tag"))
    }
}
