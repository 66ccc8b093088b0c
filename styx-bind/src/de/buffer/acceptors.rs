//! Works out which of a node's takers has it in the end, from the log alone.
//!
//! With poison in the node, every taker refuses in its turn. The real log is that one, but for the
//! takers that accept. After one of those, either nothing takes the node again, or some other
//! refusal brings its variant down, and the log goes on after that variant. Of all the ways to read
//! the log so, those count that leave the fewest refusals unmatched.

use std::collections::{BTreeMap, BTreeSet};

use styx_parse::internal::Node;

use super::{
    frame::Frame,
    reading::{Reading, WRAP, is_failing},
    site::{Edit, Outcome, Site},
};
use crate::{
    Error,
    error::refusal::{Found, Refusal},
    serde_private::unmatched_enum,
};

/// The most refusals that are looked for between a variant's accepting the node and its failing.
const LONGEST_FAILURE: usize = 32;

/// A turn in the poisoned log, and one in the real log.
type Point = (usize, usize);

/// A way to read a log.
#[derive(Clone, Copy)]
struct Course {
    /// The turn in the poisoned log of the taker that has the node in the end. The turn past the
    /// last stands for no taker.
    holder: usize,
    /// How many refusals follow its accepting.
    rest: usize,
    /// Where it passes the taker that was asked about.
    passing: Option<Point>,
}

/// Whether poison in the node's place reaches the visitors that it does.
fn has_usual_takers(node: &Node) -> bool {
    node.mark & WRAP == 0 && !is_failing(node) && Reading::of(node) != Reading::Spelled
}

impl Site<'_, '_, '_> {
    /// Whether the node goes to a later taker in `changed`, the run with `change`, than in `base`.
    pub(super) fn changes_hands(
        &mut self,
        frame: Frame,
        base: &Outcome,
        changed: &Outcome,
        change @ (at, new): Edit,
    ) -> Result<bool, Error> {
        let old = self.tape[at];
        if !has_usual_takers(&old) || !has_usual_takers(&new) {
            return Ok(false);
        }
        let poisoned = self.fail(frame, at, Reading::Poison)?;
        let endings = |log, offered| {
            let courses = self.courses(frame, &poisoned, log, offered, |_| false);
            BTreeSet::from_iter(courses.iter().map(|it| (it.holder, it.rest)))
        };
        let (before, after) = (endings(&base.log, (at, old)), endings(&changed.log, change));
        let is_later = after.last().zip(before.first()).is_some_and(|(new, old)| new.0 >= old.0);
        Ok(is_later && before.is_disjoint(&after))
    }

    /// The turns of the takers that may have the node at the end of `base`.
    pub(super) fn possible_holders(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
    ) -> Result<Vec<usize>, Error> {
        let poisoned = self.fail(frame, at, Reading::Poison)?;
        let courses = self.courses(frame, &poisoned, &base.log, (at, self.tape[at]), |_| false);
        Ok(courses.iter().map(|it| it.holder).collect())
    }

    /// The turn in `log` of the visitor that refused `old` at `turn` of `base`, if all the best
    /// courses agree. The tape has the node as `log` had it.
    pub(super) fn same_visitor(
        &mut self,
        frame: Frame,
        (base, turn): (&Outcome, usize),
        log: &[Refusal],
        old @ (at, _): Edit,
    ) -> Result<Option<usize>, Error> {
        if !has_usual_takers(&old.1) || !has_usual_takers(&self.tape[at]) {
            return Ok(None);
        }
        let poisoned = self.fail(frame, at, Reading::Poison)?;
        let agreed = |courses: Vec<Course>| {
            let first = courses.first()?.passing;
            first.filter(|_| courses.iter().all(|it| it.passing == first))
        };
        let is_refuser = |point: Point| point.1 == turn;
        let before = agreed(self.courses(frame, &poisoned, &base.log, old, is_refuser));
        let Some((step, _)) = before else { return Ok(None) };
        let after = self.courses(frame, &poisoned, log, (at, self.tape[at]), |it| it.0 == step);
        Ok(agreed(after).map(|point| point.1))
    }

    /// Whether the visitor that refuses the node at `turn` of `base` would win with `cure`.
    pub(super) fn would_win(
        &mut self,
        frame: Frame,
        (base, turn): (&Outcome, usize),
        cure @ (at, new): Edit,
    ) -> Result<bool, Error> {
        let old = (at, self.tape[at]);
        if !has_usual_takers(&old.1) || !has_usual_takers(&new) {
            return Ok(false);
        }
        let (poisoned, cured) =
            (self.fail(frame, at, Reading::Poison)?, self.probe(frame, &[cure])?);
        let before = self.courses(frame, &poisoned, &base.log, old, |point| point.1 == turn);
        let after = self.courses(frame, &poisoned, &cured.log, cure, |_| false);
        let is_refuser = |step| before.iter().all(|it| it.passing.is_some_and(|it| it.0 == step));
        Ok(cured.is_ok()
            && !before.is_empty()
            && !after.is_empty()
            && after.iter().all(|it| is_refuser(it.holder)))
    }

    /// The best ways to read `log`, in which the node is as `offered`.
    fn courses(
        &self,
        frame: Frame,
        poisoned: &Outcome,
        log: &[Refusal],
        offered: Edit,
        is_asked: impl Fn(Point) -> bool,
    ) -> Vec<Course> {
        let is_surely_of_node =
            |it: &Refusal| self.is_about(it, offered) && !self.has_twin(frame, it, offered.0);
        let is_of_node: Vec<bool> = log.iter().map(is_surely_of_node).collect();
        let past_node = is_of_node.iter().rposition(|&it| it).map_or(0, |last| last + 1);
        let steps = &poisoned.log;
        let enum_ends: Vec<usize> =
            (0..steps.len()).filter(|&step| unmatched_enum(&steps[step]).is_some()).collect();
        let can_go_on = |&(step, turn): &Point| match (steps.get(step), log.get(turn)) {
            (Some(expected), Some(here)) => expected.found == Found::Poison || expected == here,
            (_, here) => here.is_none(),
        };
        // For each point, the fewest refusals that are unmatched on the way there.
        let mut states = BTreeMap::from([(((0, 0), None), 0)]);
        let mut ends = Vec::new();
        while let Some(((point @ (step, turn), passing), unmatched)) = states.pop_first() {
            let is_taker = steps.get(step).is_some_and(|it| it.found == Found::Poison);
            let passing = passing.or((is_taker && is_asked(point)).then_some(point));
            let course = Course { holder: step, rest: log.len() - turn, passing };
            let mut reach = |point: Point, count: usize| {
                let fewest = states.entry((point, passing)).or_insert(count);
                *fewest = count.min(*fewest);
            };
            let (Some(expected), here) = (steps.get(step), log.get(turn)) else {
                ends.extend((course.rest == 0).then_some((unmatched, course)));
                continue;
            };
            let refusal = here
                .filter(|it| if is_taker { self.is_about(it, offered) } else { *it == expected });
            if let Some(refusal) = refusal {
                let is_by_other = refusal.is_by_type() && refusal.expected() != expected.expected();
                reach((step + 1, turn + 1), unmatched + 2 * usize::from(is_by_other));
            }
            if !is_taker || refusal.is_some_and(|it| it.expected() == expected.expected()) {
                continue;
            }
            if turn >= past_node {
                ends.push((unmatched + course.rest, course));
            }
            let others = is_of_node[turn..].iter().take(LONGEST_FAILURE);
            let others = others.take_while(|&&it| !it).count();
            // With poison the variant ends at this taker, or at the end of an enum around it.
            for end in enum_ends.iter().copied().filter(|&end| end > step).chain([step]) {
                let points = (1..=others).map(|count| (end + 1, turn + count)).filter(can_go_on);
                points.for_each(|point| reach(point, unmatched + point.1 - turn));
            }
        }
        let fewest = ends.iter().map(|end| end.0).min();
        ends.into_iter().filter(|end| Some(end.0) == fewest).map(|end| end.1).collect()
    }

    /// Whether `refusal` names only a value, and another node than `at` has the same.
    pub(super) fn has_twin(&self, frame: Frame, refusal: &Refusal, at: usize) -> bool {
        let is_twin =
            |other: usize| other != at && self.is_about(refusal, (other, self.tape[other]));
        self.subject(refusal).is_none() && self.extent(frame).any(is_twin)
    }
}
