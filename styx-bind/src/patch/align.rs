//! Decides which old element of a list each new element is, so that it keeps its comments.

use std::{
    collections::VecDeque,
    hash::{Hash, RandomState},
    ops::Range,
};

use foldhash::{HashMap, HashMapExt};

use super::model::{Content, Model};

pub(super) struct Alignment {
    /// For each new element, the position that it had.
    pub(super) origins: Vec<Option<usize>>,
    /// For each old element, whether it can stay where it is.
    pub(super) stays: Vec<bool>,
    /// For each new element, whether its origin is more than a guess.
    is_sure: Vec<bool>,
}

impl Alignment {
    /// Pairs equal elements and records of one identity. Then it guesses: nearby records that share
    /// a value which no other has, records with one first value, and runs of equal length.
    pub(super) fn of_list(old: &[Model], new: &[Model], hasher: &RandomState) -> Self {
        let mut alignment =
            Alignment { origins: vec![None; new.len()], stays: Vec::new(), is_sure: Vec::new() };
        alignment.pair_equal(old, new);
        let owners = unique_values(old);
        alignment.trust_equal(old, new);
        alignment.pair_identical(old, new, &owners, hasher);
        for (old_run, new_run) in alignment.runs(old.len()) {
            alignment.pair_alike(&old_run, &new_run, new, &owners, 1);
        }
        alignment.pair_named(new, &owners, old.len());
        // A record that has both moved and been renamed needs two values to be known by.
        let is_paired = alignment.paired(old.len());
        let old_rest: Vec<_> = (0..old.len()).filter(|&at| !is_paired[at]).collect();
        let new_rest: Vec<_> =
            (0..new.len()).filter(|&at| alignment.origins[at].is_none()).collect();
        alignment.pair_alike(&old_rest, &new_rest, new, &owners, 4);
        for (old_run, new_run) in alignment.runs(old.len()) {
            if old_run.len() == new_run.len() {
                std::iter::zip(old_run, new_run).for_each(|(o, n)| alignment.origins[n] = Some(o));
            }
        }
        alignment.stays = vec![false; old.len()];
        for (origin, _) in longest_rising(&alignment.origins) {
            alignment.stays[origin] = true;
        }
        alignment
    }

    /// Pairs elements by position.
    pub(super) fn of_tuple(old: usize, new: usize) -> Self {
        let origins = (0..new).map(|position| (position < old).then_some(position)).collect();
        Alignment {
            origins,
            stays: (0..old).map(|position| position < new).collect(),
            is_sure: vec![true; new],
        }
    }

    pub(super) fn sure_origin(&self, position: usize) -> Option<usize> {
        self.origins[position].filter(|_| self.is_sure[position])
    }

    /// Equal elements can differ in hidden data, so they must all remain, and in order.
    fn trust_equal(&mut self, old: &[Model], new: &[Model]) {
        let mut twins: HashMap<u64, (usize, Vec<Option<usize>>)> = HashMap::new();
        old.iter().for_each(|element| twins.entry(element.digest).or_default().0 += 1);
        for (element, &origin) in new.iter().zip(&self.origins) {
            twins.entry(element.digest).or_default().1.push(origin);
        }
        twins.retain(|_, (count, origins)| *count == origins.len() && origins.is_sorted());
        self.is_sure = new.iter().map(|element| twins.contains_key(&element.digest)).collect();
    }

    /// Pairs records whose identity no other has, unless a value came over from another record,
    /// which suggests that it was the identity that moved.
    fn pair_identical(
        &mut self,
        old: &[Model],
        new: &[Model],
        owners: &Owners,
        hasher: &RandomState,
    ) {
        let by_identity = |records: &[Model]| {
            let identities = records.iter().enumerate();
            sole_owners(identities.filter_map(|(at, record)| Some((record.identity(hasher)?, at))))
        };
        let (origins, new_owners, is_paired) =
            (by_identity(old), unique_values(new), self.paired(old.len()));
        for (identity, position) in by_identity(new) {
            let (Some(position), Some(&Some(origin))) = (position, origins.get(&identity)) else {
                continue;
            };
            let came_over = |value: &Model| {
                let is_flag = position == origin && matches!(value.text(), Some("true" | "false"));
                let owner = owners.get(&mark(value)).copied().flatten();
                owner.is_some_and(|owner| owner != origin)
                    && new_owners[&mark(value)].is_some()
                    && !is_flag
            };
            let is_free = self.origins[position].is_none() && !is_paired[origin];
            if is_free && !values(&new[position]).any(came_over) {
                (self.origins[position], self.is_sure[position]) = (Some(origin), true);
            }
        }
    }

    fn pair_equal(&mut self, old: &[Model], new: &[Model]) {
        let is_same = |(old, new): &(&Model, &Model)| old.digest == new.digest;
        let head = old.iter().zip(new).take_while(is_same).count();
        let tail =
            old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
        let mut waiting: HashMap<u64, VecDeque<usize>> = HashMap::new();
        let middle: Range<usize> = head..old.len() - tail;
        // Repeated values in lists of one length are most likely where they were.
        let is_in_place = |at: usize| old.len() == new.len() && old[at].digest == new[at].digest;
        for position in middle.filter(|&position| !is_in_place(position)) {
            waiting.entry(old[position].digest).or_default().push_back(position);
        }
        for (position, origin) in self.origins.iter_mut().enumerate() {
            *origin = if position < head || is_in_place(position) {
                Some(position)
            } else if position >= new.len() - tail {
                Some(position + old.len() - new.len())
            } else {
                waiting.get_mut(&new[position].digest).and_then(VecDeque::pop_front)
            };
        }
    }

    /// A record's first value is most often its name, and finds it wherever it has moved.
    fn pair_named(&mut self, new: &[Model], owners: &Owners, old_length: usize) {
        let mut is_paired = self.paired(old_length);
        for (record, origin) in new.iter().zip(&mut self.origins).filter(|pair| pair.1.is_none()) {
            let name = values(record).next().map(mark).filter(|(key, _)| !key.is_empty());
            let owner = name.and_then(|name| *owners.get(&name)?);
            *origin = owner.filter(|&owner| !std::mem::replace(&mut is_paired[owner], true));
        }
    }

    fn paired(&self, old_length: usize) -> Vec<bool> {
        let mut is_paired = vec![false; old_length];
        self.origins.iter().flatten().for_each(|&origin| is_paired[origin] = true);
        is_paired
    }

    fn pair_alike(
        &mut self,
        old_run: &[usize],
        new_run: &[usize],
        new: &[Model],
        owners: &Owners,
        least_votes: usize,
    ) {
        let mut votes: HashMap<(usize, usize), usize> = HashMap::new();
        for &position in new_run {
            for value in values(&new[position]) {
                let origin = owners.get(&mark(value)).copied().flatten();
                if let Some(origin) = origin.filter(|origin| old_run.binary_search(origin).is_ok())
                {
                    // Numbers are renumbered more often than names are handed on.
                    let weight = if matches!(value.content, Content::Text(_)) { 3 } else { 2 };
                    *votes.entry((origin, position)).or_default() += weight;
                }
            }
        }
        let mut votes: Vec<_> =
            votes.into_iter().filter(|&(_, count)| count >= least_votes).collect();
        votes.sort_unstable_by_key(|&(pair, count)| (usize::MAX - count, pair));
        let mut taken = foldhash::HashSet::default();
        for ((origin, position), _) in votes {
            if self.origins[position].is_none() && taken.insert(origin) {
                self.origins[position] = Some(origin);
            }
        }
    }

    /// The old and the new elements with no pair yet, between each two pairs that stay.
    fn runs(&self, old_length: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
        let is_paired = self.paired(old_length);
        let (mut runs, mut start) = (Vec::new(), (0, 0));
        for end in
            longest_rising(&self.origins).into_iter().chain([(old_length, self.origins.len())])
        {
            let old_run: Vec<_> = (start.0..end.0).filter(|&at| !is_paired[at]).collect();
            let new_run: Vec<_> =
                (start.1..end.1).filter(|&at| self.origins[at].is_none()).collect();
            if !old_run.is_empty() && !new_run.is_empty() {
                runs.push((old_run, new_run));
            }
            start = end;
        }
        runs
    }
}

/// For each key and value of a record, the one element that has it, if only one does.
type Owners<'a> = HashMap<(&'a str, u64), Option<usize>>;

fn unique_values(elements: &[Model]) -> Owners<'_> {
    let elements = elements.iter().enumerate();
    sole_owners(elements.flat_map(|(at, element)| values(element).map(move |v| (mark(v), at))))
}

fn sole_owners<K: Eq + Hash>(pairs: impl Iterator<Item = (K, usize)>) -> HashMap<K, Option<usize>> {
    let mut owners = HashMap::new();
    for (key, position) in pairs {
        owners.entry(key).and_modify(|owner| *owner = None).or_insert(Some(position));
    }
    owners
}

fn values(element: &Model) -> impl Iterator<Item = &Model> {
    element.record().children.iter().filter(|child| child.content != Content::Absent)
}

fn mark(value: &Model) -> (&str, u64) {
    (&value.key, value.digest)
}

/// The most pairs of old and new position that are in order on both sides.
pub(super) fn longest_rising(origins: &[Option<usize>]) -> Vec<(usize, usize)> {
    let (mut ends, mut before) = (Vec::<usize>::new(), vec![None; origins.len()]);
    for (position, origin) in origins.iter().enumerate().filter(|(_, origin)| origin.is_some()) {
        let length = ends.partition_point(|&end| origins[end] < *origin);
        before[position] = length.checked_sub(1).map(|shorter| ends[shorter]);
        ends.resize(ends.len().max(length + 1), position);
        ends[length] = position;
    }
    let positions = std::iter::successors(ends.last().copied(), |&position| before[position]);
    let mut pairs: Vec<_> = positions.filter_map(|at| Some((origins[at]?, at))).collect();
    pairs.reverse();
    pairs
}
