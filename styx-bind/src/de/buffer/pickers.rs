//! Tells a flattened visitor that drops the keys it does not want from a map that ignores their values.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use styx_parse::internal::children;

use super::{
    frame::{Barrier, Frame},
    reading::Reading,
    rivals::MOST_SIBLINGS,
    site::{Outcome, Site},
};
use crate::{Error, error::refusal::Found};

impl Site<'_, '_, '_> {
    /// Whether a flattened visitor reads every key of `object` and takes the values of some, as
    /// `serde_with::with_prefix` does. Unlike a map, it has no use for the others.
    pub(super) fn picks_keys(
        &mut self,
        frame: Frame,
        base: &Outcome,
        object: usize,
    ) -> Result<bool, Error> {
        if let Some(known) = self.is_known_to_pick(object) {
            return Ok(known);
        }
        let is_met_first = |probe: Outcome| {
            probe.log.get(base.log.len()).is_some_and(|it| it.found == Found::BadName)
        };
        let mut values = self.children(object);
        values.retain(|&it| self.fact(it).is_none_or(|fact| !fact.takers.is_empty()));
        let mut picks = false;
        for value in values.into_iter().take(MOST_SIBLINGS) {
            // Whichever of a bad key and the value comes first is refused, so one pass reads both.
            let value_first = [self.failing(value, Reading::BadName)];
            let key_first = [self.failing(value, Reading::Poison)];
            let (front, back) = (Some(Barrier::Front(object)), Some(Barrier::Stray(object)));
            picks = picks
                || is_met_first(self.probe_with(frame, &key_first, front)?)
                    && is_met_first(self.probe_with(frame, &value_first, back)?)
                    && self.is_deferred(frame, value)?;
        }
        self.last_picked = Some((object, picks));
        if let Some(shape) = self.shape_of(object) {
            self.shared().memory.picked.insert(shape, picks);
        }
        Ok(picks)
    }

    /// What `picks_keys` has found for this object, or for one whose values have the same classes.
    pub(super) fn is_known_to_pick(&mut self, object: usize) -> Option<bool> {
        if self.last_picked.is_none_or(|last| last.0 != object) {
            self.last_picked = Some((object, *self.memory().picked.get(&self.shape_of(object)?)?));
        }
        self.last_picked.map(|last| last.1)
    }

    fn shape_of(&self, object: usize) -> Option<u64> {
        let classes = children(&self.tape, object).map(|value| self.notes[value].class);
        let mut classes: Vec<_> = classes.collect::<Option<_>>()?;
        classes.dedup();
        Some(FixedState::default().hash_one(classes))
    }
}
