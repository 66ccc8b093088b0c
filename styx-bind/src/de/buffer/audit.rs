//! Checks a run that succeeded, since serde's buffer is laxer than the binder: it drops unknown
//! keys, and takes a name for an enum, a sequence for a struct and text for bytes.

use styx_parse::internal::{Kind, parse_float};

use super::{
    log::{Event, Found},
    reading::Reading,
    search::{Trial, mistaken_duration},
    stage::{Outcome, Stage, unsupported},
    target,
    view::{BUFFERED, FOREIGN, KEY, LOCKED, OPAQUE, SETTLED, TAG, View},
};
use crate::{
    Error,
    error::{Problem, Wanted},
};

/// What an audit found.
enum Finding {
    /// A reading has changed, so the search has to run again.
    Changed,
    Unused(Vec<Unused>),
}

/// An entry that the winning type does not look at.
pub(super) struct Unused {
    pub(super) value: usize,
    /// Where in the log something that did look at it gave up.
    pub(super) attempt: Option<usize>,
    /// Whether an untagged enum is involved.
    pub(super) is_among_variants: bool,
}

impl Stage<'_, '_, '_> {
    /// Marks `view` so that it binds exactly, and gives the run under those marks.
    pub(super) fn solve(&mut self, view: &mut View) -> Result<Result<Outcome, Trial>, Error> {
        self.admit_schema_directive(view)?;
        let (mut trial, mut unused) = self.search_and_audit(view)?;
        if !trial.outcome.is_ok() {
            return Ok(Err(trial));
        }
        self.prefer_variants_that_know_more(view, &mut trial, &mut unused)?;
        self.refuse_unsupported(view, &trial)?;
        let is_fault = |entry: &&Unused| entry.attempt.is_some() && !entry.is_among_variants;
        let strict = unused.first().filter(|_| !self.binder.options.lenient);
        if let Some(entry) = unused.iter().find(is_fault).or(strict) {
            return Err(self.blame_unused(view, &trial, entry)?);
        }
        for entry in unused {
            view.tape[entry.value - 1] = Reading::Skipped.on(view.tape[entry.value - 1]);
            view.notes[entry.value] |= OPAQUE;
        }
        Ok(Ok(trial.outcome))
    }

    fn search_and_audit(&mut self, view: &mut View) -> Result<(Trial, Vec<Unused>), Error> {
        loop {
            let trial = self.search(view)?;
            if self.binder.options.naming && self.respell(view, &trial.outcome)? {
                continue;
            } else if !trial.outcome.is_ok() || self.knows_to_be_clean(view, &trial.outcome) {
                return Ok((trial, Vec::new()));
            } else if let Finding::Unused(unused) = self.audit(view, &trial.outcome)? {
                return Ok((trial, unused));
            }
        }
    }

    /// A variant that leaves a key over does not fit. It can be made to fail only by taking
    /// away a reading that it needs.
    fn prefer_variants_that_know_more(
        &mut self,
        view: &mut View,
        trial: &mut Trial,
        unused: &mut Vec<Unused>,
    ) -> Result<(), Error> {
        for position in 0..view.tape.len() {
            let is_beside = |entry: &Unused| {
                let around =
                    view.parent(entry.value).map_or(0..0, |parent| parent..view.end(parent));
                entry.is_among_variants && around.contains(&position)
            };
            if !(Reading::of(&view.tape[position]).is_typed() && unused.iter().any(is_beside)) {
                continue;
            }
            let mut other = view.clone();
            other.tape[position] = Reading::Plain.on(other.tape[position]);
            other.notes[position] |= LOCKED;
            let (other_trial, other_unused) = self.search_and_audit(&mut other)?;
            let is_better = other_trial.outcome.is_ok() && other_unused.len() < unused.len();
            if is_better {
                (*view, *trial, *unused) = (other, other_trial, other_unused);
            }
        }
        Ok(())
    }

    fn audit(&mut self, view: &mut View, base: &Outcome) -> Result<Finding, Error> {
        let mut unused = Vec::new();
        let mut is_among_variants = false;
        let mut position = 0;
        while position < view.tape.len() {
            let value = position;
            position = if view.has(value, FOREIGN | OPAQUE) { view.end(value) } else { value + 1 };
            if !view.has(value, BUFFERED) || view.has(value, KEY | SETTLED | OPAQUE) {
                continue;
            }
            let probe = self.poison(view, value)?;
            is_among_variants |=
                probe.log.iter().any(Event::is_no_match) || probe.poisoned().count() > 1;
            if probe.upsets(base) {
                if self.check_use(view, value, base, &probe)? {
                    return Ok(Finding::Changed);
                }
            } else if view.has_key(value)
                && !self.is_known_but_ignored(view, value, base, &probe)?
            {
                let attempt = probe.poisoned().next().map(|(turn, _)| turn);
                unused.push(Unused { value, attempt, is_among_variants });
                position = view.end(value);
            } else if !probe.met_poison() {
                view.notes[value] |= OPAQUE;
            }
            if view.has(value, OPAQUE) {
                position = view.end(value);
            }
        }
        let mut faults = Vec::new();
        for entry in unused {
            if !self.is_under_other_variant(view, entry.value, base)? {
                faults.push(Unused { is_among_variants, ..entry });
            }
        }
        Ok(Finding::Unused(faults))
    }

    /// Looks at what took the value. Gives whether its reading has changed.
    fn check_use(
        &mut self,
        view: &mut View,
        value: usize,
        base: &Outcome,
        probe: &Outcome,
    ) -> Result<bool, Error> {
        let (node, options) = (view.tape[value], self.binder.options);
        let reading = Reading::of(&node);
        let picks_variant = |(_, event): (_, &Event)| {
            matches!(event.expected(), Some("variant identifier" | target::ENUM))
        };
        if node.kind.is_scalar() && probe.poisoned().any(picks_variant) {
            view.notes[value] |= TAG;
        }
        if node.kind == Kind::Sequence {
            self.refuse_struct_from_sequence(view, value, base, probe)?;
        }
        let expected = first_taker(view, value, base, probe).unwrap_or("");
        let change = if !options.infer
            && probe.poisoned().all(|(_, event)| target::takes_anything(event))
            && probe.met_poison()
        {
            view.notes[value] |= OPAQUE;
            None
        } else if reading == Reading::DurationAsSequence && !base.log.is_empty() {
            // Only a duration takes both forms. Anything else has mistaken it for a sequence.
            match self.probe(view.with_reading(value, Reading::DurationAsMap))?.upsets(base) {
                true => return Err(mistaken_duration(&node)),
                false => None,
            }
        } else if matches!(reading, Reading::Integer | Reading::F64) && !view.has(value, LOCKED) {
            self.check_number(view, value, base, probe)?
        } else if !node.kind.is_scalar() || reading != Reading::Plain {
            None
        } else if expected == target::ENUM {
            (!options.loose && !self.is_adjacent_tag(view, value)?).then_some(Reading::TextAsBytes)
        } else if expected.contains("byte")
            && !self.probe(view.with_reading(value, Reading::PoisonBytes))?.met_poison()
        {
            Some(Reading::Bytes)
        } else if options.infer && !view.has(value, TAG) {
            self.probe(view.with_reading(value, Reading::Zero))?
                .is_like(base)
                .then_some(Reading::Inferred)
        } else {
            None
        };
        view.tape[value] = change.unwrap_or(reading).on(node);
        Ok(change.is_some_and(|reading| reading != Reading::Inferred))
    }

    /// Serde's floats take any number, even one that was read for a variant of another type.
    fn check_number(
        &mut self,
        view: &mut View,
        value: usize,
        base: &Outcome,
        probe: &Outcome,
    ) -> Result<Option<Reading>, Error> {
        let (node, text) = (view.tape[value], view.tape[value].text(self.binder.source));
        let floats: Vec<&str> = probe
            .poisoned()
            .filter_map(|(_, event)| event.expected())
            .filter(|expected| matches!(*expected, "f32" | "f64"))
            .collect();
        if Reading::of(&node) == Reading::F64 {
            let may_go_to_f32 =
                floats.first() == Some(&"f32") || (floats.contains(&"f32") && !base.log.is_empty());
            if may_go_to_f32 && parse_float::<f32>(&text).is_err() {
                return Err(unsupported(
                    &node,
                    "a variant with an f32 would take this number as infinity",
                    "put the variant with an f64 first",
                ));
            }
        } else if !floats.is_empty()
            && !self.probe(view.with_reading(value, Reading::Half))?.upsets(base)
        {
            view.notes[value] |= LOCKED;
            return Ok(Some(if floats.contains(&"f32") { Reading::F32 } else { Reading::F64 }));
        }
        Ok(None)
    }

    /// Derived code fills a struct from a sequence, field by field. `probe` poisoned the sequence.
    fn refuse_struct_from_sequence(
        &mut self,
        view: &View,
        value: usize,
        base: &Outcome,
        probe: &Outcome,
    ) -> Result<(), Error> {
        let takers: Vec<(usize, &str)> =
            probe.poisoned().filter_map(|(turn, event)| Some((turn, event.expected()?))).collect();
        let Some(&(turn, name)) = takers.iter().find(|(_, expected)| target::has_fields(expected))
        else {
            return Ok(());
        };
        let may_take_it = |&&(_, expected): &&(usize, &str)| {
            matches!(target::wanted(expected), None | Some(Wanted::Sequence))
        };
        let rivals: Vec<_> = takers.iter().filter(may_take_it).collect();
        let is_unopposed = rivals.is_empty() || (rivals[0].0 > turn && base.log.len() <= turn);
        // One more element is counted by a struct that won, and read by a list that did.
        let is_filled = is_unopposed
            || !rivals.iter().any(|(_, expected)| target::has_fixed_length(expected)) && {
                let longer = self.probe(view.with_inserted(
                    value,
                    view.end(value),
                    &[view.made_up(value, Reading::Poison)],
                ))?;
                let before_poison =
                    longer.log.iter().take_while(|event| event.found != Found::Poison);
                let full_length = format!("{} element", view.children(value).len());
                before_poison
                    .filter_map(Event::expected)
                    .any(|expected| expected.starts_with(&full_length))
            };
        let node = &view.tape[value];
        match takers.len() {
            _ if !is_filled => Ok(()),
            1 => Err(Error::new(Problem::Mismatch(Wanted::Object, name.to_owned())).at(node)),
            _ => Err(unsupported(
                node,
                &format!("serde would fill {name} from this sequence, field by field"),
                "write an object, or put the enum's variants for sequences first",
            )),
        }
    }

    /// A field or map whose values are `IgnoredAny` still knows its keys.
    fn is_known_but_ignored(
        &mut self,
        view: &View,
        value: usize,
        base: &Outcome,
        poisoned: &Outcome,
    ) -> Result<bool, Error> {
        let repeated = self.probe(view.with_repeated(value))?;
        if repeated.met_repeat() && repeated.upsets(base) {
            return Ok(true);
        } else if poisoned.met_poison() {
            return Ok(false);
        }
        let odd_key = self.probe(view.with_reading(value - 1, Reading::PoisonBytes))?;
        Ok(odd_key.met_poison() && odd_key.upsets(base))
    }

    /// Whether the object around `value` has a tag that `#[serde(other)]` would take just as
    /// well. That variant stands for payloads that the type cannot know.
    fn is_under_other_variant(
        &mut self,
        view: &View,
        value: usize,
        base: &Outcome,
    ) -> Result<bool, Error> {
        let siblings = view.children(view.parent(value).unwrap_or(0));
        for &tag in siblings.iter().filter(|&&sibling| view.is_tag(sibling)) {
            let mut other = view.clone();
            other.tape[tag] = self.spelled(view.tape[tag], "")?;
            if !self.observe(&mut other)?.is_like(base) {
                continue;
            }
            for &sibling in siblings.iter().filter(|&&sibling| sibling != tag) {
                if self.poison(view, sibling)?.upsets(base)
                    != self.poison(&other, sibling)?.upsets(base)
                {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Whether the scalar is the tag of `#[serde(tag, content)]`, which asks for an enum.
    fn is_adjacent_tag(&mut self, view: &View, tag: usize) -> Result<bool, Error> {
        let Some(parent) = view.parent(tag).filter(|_| view.has_key(tag)) else { return Ok(false) };
        if view.has(parent, BUFFERED) {
            let probe = self.poison(view, parent)?;
            let is_adjacent = |(_, event): (_, &Event)| {
                event.expected().is_some_and(|e| e.starts_with("adjacently"))
            };
            if probe.poisoned().any(is_adjacent) {
                return Ok(true);
            }
        }
        // When flattened, it shows by putting its content aside until the tag has come...
        for sibling in view.children(parent).into_iter().filter(|&sibling| sibling != tag) {
            let entry = [view.tape[sibling - 1], view.made_up(sibling, Reading::Poison)];
            if self
                .probe(view.with_inserted(parent, parent + 1, &[entry, entry].concat()))?
                .met_repeat()
            {
                return Ok(true);
            }
        }
        // ...or by missing it under another variant.
        for variant in self.variants_at(view, tag)? {
            let node = self.spelled(view.tape[tag], variant)?;
            let error = self.probe(view.with_node(tag, node))?.error;
            if error.is_some_and(|error| matches!(error.problem(), Problem::MissingField(_))) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What the first visitor that accepts the scalar says that it expects.
fn first_taker<'a>(
    view: &View,
    value: usize,
    base: &Outcome,
    probe: &'a Outcome,
) -> Option<&'a str> {
    let span = view.tape[value].span();
    let refused_it_anyway = |&(turn, _): &(usize, &Event)| {
        base.log.get(turn).is_some_and(|other| match other.found {
            Found::Text(offset) => span.contains(&offset),
            Found::Copy(_) => true,
            _ => false,
        })
    };
    probe.poisoned().find(|refusal| !refused_it_anyway(refusal))?.1.expected()
}
