//! Lines up the logs of two runs that differ in one node.
//!
//! A variant that had failed still does, but maybe over that node: its refusal has *moved*.

use crate::error::refusal::Refusal;

/// How many refusals at the start correspond one to one.
pub(super) fn pair_off(
    old: &[Refusal],
    new: &[Refusal],
    is_moved: impl Fn(&Refusal) -> bool,
) -> usize {
    let corresponds =
        |(old, new): &(&Refusal, &Refusal)| old == new || is_moved(old) || is_moved(new);
    old.iter().zip(new).take_while(corresponds).count()
}

/// Where in `new` the visitor stands that had the refusals `old` before it. An untagged enum
/// inside a failed variant can make more or fewer refusals of the node, so the count may differ.
/// If the logs cannot be lined up, the error is the last place that is sure to be no later.
pub(super) fn realign(
    old: &[Refusal],
    new: &[Refusal],
    is_moved: impl Fn(&Refusal) -> bool,
) -> Result<usize, usize> {
    if pair_off(old, new, &is_moved) == old.len() {
        return Ok(old.len());
    }
    let equal =
        |old: &[Refusal], new: &[Refusal]| old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (mut done, mut now) = (0, 0);
    loop {
        let same = equal(&old[done..], &new[now..]);
        (done, now) = (done + same, now + same);
        let (old, new) = (&old[done..], &new[now..]);
        if old.is_empty() {
            return Ok(now);
        }
        let moved = |log: &[Refusal]| log.iter().take_while(|it| is_moved(it)).count();
        let (before, after) = (moved(old), moved(new));
        if before + after == 0 || new.is_empty() {
            return Err(now);
        }
        // Each moved refusal stands for one on the other side, or for none.
        let in_old = (before..=(before + after).min(old.len())).map(|it| (it, after));
        let in_new = (after..=(before + after).min(new.len())).map(|it| (before, it));
        let score = |&(left, right): &(usize, usize)| {
            (equal(&old[left..], &new[right..]), std::cmp::Reverse(left.abs_diff(right)))
        };
        let best = in_old.chain(in_new).max_by_key(score).filter(|step| score(step).0 > 0);
        let (left, right) = best.unwrap_or((1, 1));
        (done, now) = (done + left, now + right);
    }
}
