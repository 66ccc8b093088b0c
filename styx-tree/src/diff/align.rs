//! Decides which elements of two sequences to compare with each other.
//!
//! This is patience diffing: what both sides have exactly once ties them together, and the
//! stretches in between are matched by a weaker test. Every pair is compared in full afterwards,
//! so a poor match, or two values with one fingerprint, can only make the result longer.

use std::{cmp::Reverse, hash::BuildHasher};

use foldhash::{HashMap, quality::FixedState};
use styx_parse::internal::children;

use super::Difference;
use crate::{Document, Value, value::Handle};

/// The old elements and the new ones.
type Sides<'a, 'd> = [&'a [Value<'d>]; 2];

/// For each node of a document, a hash that ignores all that a diff does.
pub(super) struct Fingerprints(Vec<u64>);

impl Fingerprints {
    pub(super) fn new(document: &Document) -> Self {
        let (tape, hasher) = (&document.tape, FixedState::default());
        let mut prints = Fingerprints(vec![0; tape.len()]);
        for (position, node) in tape.iter().enumerate().rev() {
            prints.0[position] = match node.kind {
                kind if kind.has_text() => {
                    hasher.hash_one((kind.is_scalar(), node.text(&document.source)))
                }
                kind if kind.is_unit() => 0,
                kind if kind.is_object() => children(tape, position)
                    .fold(1, |sum: u64, child| sum.wrapping_add(prints.entry(child))),
                _ => children(tape, position)
                    .fold(2, |hash: u64, child| hasher.hash_one((hash, prints.0[child]))),
            };
        }
        prints
    }

    fn of(&self, value: Value<'_>) -> u64 {
        self.0[Handle::of(value).position]
    }

    fn entry(&self, value: usize) -> u64 {
        FixedState::default().hash_one((self.0[value - 1], self.0[value]))
    }

    /// What `test` knows an element by.
    fn marks(&self, element: Value<'_>, test: Test) -> impl Iterator<Item = u64> {
        let whole = (test == Test::Equal).then(|| self.of(element));
        let record = element.as_object().filter(|_| test == Test::SharesEntry);
        let values = record.into_iter().flatten().map(|entry| Handle::of(entry.value()));
        whole.into_iter().chain(values.map(|value| self.entry(value.position)))
    }
}

/// What makes two elements a pair.
#[derive(Clone, Copy, PartialEq)]
enum Test {
    Equal,
    /// A record that changed is known by an entry that no other has, such as its name.
    SharesEntry,
}

/// Adds pairs that cover both sides, in order.
pub(super) fn elements<'d>(
    sides: Sides<'_, 'd>,
    prints: &[Fingerprints; 2],
    pairs: &mut Vec<Difference<'d>>,
) {
    align(sides, &[Test::Equal, Test::SharesEntry, Test::Equal], prints, pairs);
}

fn align<'d>(
    [old, new]: Sides<'_, 'd>,
    tests: &[Test],
    prints: &[Fingerprints; 2],
    pairs: &mut Vec<Difference<'d>>,
) {
    let is_same = |&(&old, &new): &(&Value, &Value)| prints[0].of(old) == prints[1].of(new);
    let head = old.iter().zip(new).take_while(is_same).count();
    by_position([&old[..head], &new[..head]], pairs);
    let [old, new] = [old, new].map(|side| &side[head..]);
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
    let [(old, old_tail), (new, new_tail)] = [old, new].map(|it| it.split_at(it.len() - tail));

    match tests.split_first().filter(|_| !old.is_empty() && !new.is_empty()) {
        None => by_position([old, new], pairs),
        Some((&test, weaker)) => {
            let mut done = [0, 0];
            for [from, to] in longest_rising(&ties([old, new], test, prints)) {
                align([&old[done[0]..from], &new[done[1]..to]], weaker, prints, pairs);
                pairs.push(Difference { old: Some(old[from]), new: Some(new[to]) });
                done = [from + 1, to + 1];
            }
            align([&old[done[0]..], &new[done[1]..]], weaker, prints, pairs);
        }
    }
    by_position([old_tail, new_tail], pairs);
}

fn by_position<'d>([old, new]: Sides<'_, 'd>, pairs: &mut Vec<Difference<'d>>) {
    let pair = |at: usize| Difference { old: old.get(at).copied(), new: new.get(at).copied() };
    pairs.extend((0..old.len().max(new.len())).map(pair));
}

/// For each old element in turn, its position and that of the new one with which it shares the
/// most marks that no other element has.
fn ties(sides: Sides<'_, '_>, test: Test, prints: &[Fingerprints; 2]) -> Vec<[usize; 2]> {
    // How often each side has a mark, and where it last did.
    let mut seen = HashMap::<u64, [(u32, u32); 2]>::default();
    for side in 0..2 {
        for (position, &element) in sides[side].iter().enumerate() {
            for mark in prints[side].marks(element, test) {
                let found = &mut seen.entry(mark).or_default()[side];
                *found = (found.0 + 1, position as u32);
            }
        }
    }
    let mut votes = Vec::new();
    let tie = |(from, &element): (usize, &Value<'_>)| {
        votes.clear();
        votes.extend(prints[0].marks(element, test).filter_map(|mark| match seen[&mark] {
            [(1, _), (1, to)] => Some(to as usize),
            _ => None,
        }));
        votes.sort_unstable();
        let winner = votes.chunk_by(|a, b| a == b).min_by_key(|same| Reverse(same.len()))?;
        Some([from, winner[0]])
    };
    sides[0].iter().enumerate().filter_map(tie).collect()
}

/// The most ties that do not cross.
fn longest_rising(ties: &[[usize; 2]]) -> Vec<[usize; 2]> {
    // The tie that ends the best chain of each length, and the one before each tie in its chain.
    let (mut ends, mut before) = (Vec::<usize>::new(), Vec::new());
    for (index, tie) in ties.iter().enumerate() {
        let length = ends.partition_point(|&end| ties[end][1] < tie[1]);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let chain = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut chain = Vec::from_iter(chain.map(|index| ties[index]));
    chain.reverse();
    chain
}
