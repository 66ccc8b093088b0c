//! Which variant each untagged enum that shares an object has taken.
//!
//! Such an enum cannot know whether a key that it leaves will be used by a later field. So it takes
//! the first variant that fits, and if keys are left in the end, the object is bound again with the
//! next combination of variants, as an odometer would count.

use std::collections::BTreeMap;

use crate::Error;

/// How many keys are unknown, and how many are unused but perhaps excused.
type Leftovers = (usize, usize);

/// After this many combinations, the best so far is reported.
const MOST_COMBINATIONS: usize = 1000;

#[derive(Default)]
pub(super) struct Choices {
    /// For each enum in the order they are met, the way to start from, and then the one it took.
    pub(super) ways: Vec<usize>,
    /// How many enums this run has met.
    met: usize,
    /// The fewest keys that a combination has left, and that combination.
    best: Option<(Leftovers, Vec<usize>)>,
    /// By the position of a key, the fault of a variant that would have had it.
    pub(super) reasons: BTreeMap<usize, Error>,
    combinations: usize,
    /// Whether this run is the last, whatever it leaves.
    is_final: bool,
}

impl Choices {
    /// Choices that are known to be the best.
    pub(super) fn settled(ways: Vec<usize>) -> Self {
        Choices { ways, is_final: true, ..Choices::default() }
    }

    /// Gives the next enum its position, and the way to start from.
    pub(super) fn meet(&mut self) -> (usize, usize) {
        if self.met == self.ways.len() {
            self.ways.push(0);
        }
        self.met += 1;
        (self.met - 1, self.ways[self.met - 1])
    }

    /// The enum at `position` goes on to `way`, so the enums after it start afresh.
    pub(super) fn move_on(&mut self, position: usize, way: usize) {
        self.ways.truncate(position);
        self.ways.push(way);
        self.met = position + 1;
    }

    pub(super) fn met(&self) -> usize {
        self.met
    }

    /// Meets the enums from `position` on once more.
    pub(super) fn rewind(&mut self, position: usize) {
        self.met = position;
    }

    /// Notes that this combination leaves keys. Gives whether another is to be tried.
    pub(super) fn reject(&mut self, leftovers: Leftovers) -> bool {
        let has_other = !self.is_final && !self.ways.is_empty();
        if has_other && self.best.as_ref().is_none_or(|(fewest, _)| leftovers < *fewest) {
            self.best = Some((leftovers, self.ways.clone()));
        }
        has_other
    }

    /// After a failed run, sets up the next combination. Gives whether there is one to run.
    pub(super) fn advance(&mut self) -> bool {
        let Some((_, best)) = self.best.as_mut().filter(|_| !self.is_final) else { return false };
        self.ways.truncate(self.met);
        while self.ways.pop_if(|way| *way == EXHAUSTED).is_some() {}
        (self.met, self.combinations) = (0, self.combinations + 1);
        match self.ways.last_mut().filter(|_| self.combinations < MOST_COMBINATIONS) {
            Some(way) => *way += 1,
            None => (self.ways, self.is_final) = (std::mem::take(best), true),
        }
        true
    }
}

/// The way of an enum that has no variant left.
pub(super) const EXHAUSTED: usize = usize::MAX;
