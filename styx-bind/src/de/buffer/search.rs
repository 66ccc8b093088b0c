//! Finds the readings under which the earliest variant that fits wins.
//!
//! The log is walked in order. Each refusal that another reading could cure gets that reading,
//! and the run is repeated, until the refusal at that point is one that nothing cures. So every
//! variant is given its chance, in its turn, just as if scalars adapted to their targets.

use foldhash::HashSet;
use styx_parse::internal::{Kind, Node, lone_attribute_text};

use super::{
    log::{Event, Found, fingerprint},
    reading::{self, Reading, WRAP},
    stage::{Outcome, Stage, unsupported},
    target,
    view::{self, BUFFERED, LOCKED, View},
};
use crate::{
    Error, Options,
    de::access::LONE,
    error::{Problem, Wanted},
    scalar::{Inferred, parse_bytes},
};

/// A run under the readings that were found.
pub(super) struct Trial {
    pub(super) outcome: Outcome,
    /// For each refusal in the log, the one that stood there when its variant had the readings
    /// it wanted. The log's own may be an effect of a later variant's readings.
    pub(super) reasons: Vec<Event>,
}

/// A position on the tape, and the node with its new mark.
type Change = (usize, Node);

/// The changes that might cure `event`.
pub(super) fn cures(tape: &[Node], event: &Event, source: &str, options: Options) -> Vec<Change> {
    let cure = |position: usize| Some((position, cure(tape[position], event, source, options)?));
    match event.found {
        Found::Text(offset) => view::text_at(tape, offset).and_then(cure).into_iter().collect(),
        _ if event.expected().is_none() => Vec::new(),
        _ => {
            (0..tape.len()).filter(|&at| may_be(tape[at], event, source)).filter_map(cure).collect()
        }
    }
}

/// Whether `node` could be what an event with no address refused.
fn may_be(node: Node, event: &Event, source: &str) -> bool {
    match (event.found, Reading::of(&node)) {
        (Found::Integer(refused), Reading::Integer) => match reading::integer(&node.text(source)) {
            Some(Inferred::Unsigned(value)) => refused == value.into(),
            Some(Inferred::Signed(value)) => refused == value.into(),
            _ => false,
        },
        (Found::Float, Reading::F32 | Reading::F64)
        | (Found::Bool, Reading::Bool)
        | (Found::Sequence, Reading::DurationAsSequence)
        | (Found::Object, Reading::DurationAsMap) => true,
        (Found::Copy(print), Reading::Plain) => {
            node.kind.has_text() && fingerprint(&*node.text(source)) == print
        }
        (Found::Sequence, _) => node.mark & WRAP != 0,
        (Found::Object, Reading::Plain) => node.kind.is_object(),
        (Found::Unit, Reading::Plain) => node.kind.is_unit(),
        (Found::Unknown, Reading::Plain) => {
            node.kind.is_scalar() && matches!(event.problem, Problem::WrongLength { .. })
        }
        _ => false,
    }
}

fn cure(node: Node, event: &Event, source: &str, options: Options) -> Option<Node> {
    let expected = event.expected()?;
    let (current, wanted) = (Reading::of(&node), target::wanted(expected));
    let reading = match event.problem {
        // An array of bytes took the text for its bytes.
        Problem::WrongLength { .. } => (expected.contains("byte")
            && parse_bytes(&node.text(source)).is_ok())
        .then_some(Reading::Bytes)?,
        Problem::Refused { is_right_type: true, .. } => return None,
        _ if event.found == Found::Sequence && node.mark & WRAP != 0 => {
            return Some(Node { mark: node.mark & !WRAP, ..node });
        }
        _ if wanted == Some(Wanted::Sequence) => {
            let may_wrap = options.loose && node.mark & (WRAP | LONE) == 0;
            return may_wrap.then_some(Node { mark: node.mark | WRAP, ..node });
        }
        _ if node.kind.is_unit() && current == Reading::Plain => {
            (options.loose && wanted == Some(Wanted::Bool)).then_some(Reading::Bool)?
        }
        _ if node.kind == Kind::Attributes && current == Reading::Source => {
            (wanted == Some(Wanted::Object) || expected == target::ENUM)
                .then_some(Reading::Plain)?
        }
        _ if node.kind.is_object() => {
            let is_text = lone_attribute_text(source, node).is_some();
            (is_text && target::may_take_text(expected)).then_some(Reading::Source)?
        }
        _ => match target::reading_for(expected, &node.text(source), options) {
            Some(reading) if reading != current => reading,
            _ if current.is_typed() && target::may_take_text(expected) => Reading::Plain,
            _ => return None,
        },
    };
    Some(reading.on(node))
}

impl Stage<'_, '_, '_> {
    /// Marks `view`.
    pub(super) fn search(&mut self, view: &mut View) -> Result<Trial, Error> {
        let mut outcome = self.observe(view)?;
        let mut reasons = Vec::new();
        let mut has_guessed_a_node = false;
        // An untagged enum inside a variant that fails can shift the log, so that a refusal is
        // passed over. Another pass then finds it.
        for _ in 0..3 {
            let before = view.tape.clone();
            let mut tried = HashSet::default();
            let mut is_nested = false;
            reasons.clear();
            while let Some(event) = outcome.log.get(reasons.len()) {
                let turn = reasons.len();
                let mut changes = cures(&view.tape, event, self.binder.source, self.binder.options);
                changes.retain(|(at, node)| {
                    !view.has(*at, LOCKED) && !tried.contains(&(turn, *at, node.mark))
                });
                has_guessed_a_node |= changes.len() > 1;
                let Some((position, node)) = self.likeliest(view, changes, turn, event)? else {
                    is_nested |= event.is_no_match() && turn + 1 < outcome.log.len();
                    reasons.push(event.clone());
                    continue;
                };
                tried.insert((turn, position, node.mark));
                outcome = self.apply(view, (position, node), &outcome.log[..turn])?;
                reasons.truncate(outcome.log.len().saturating_sub(usize::from(!outcome.is_ok())));
            }
            if !is_nested || view.tape == before {
                break;
            }
        }
        if outcome.is_ok() && (has_guessed_a_node || !outcome.log.is_empty()) {
            outcome = self.drop_stale_readings(view, outcome)?;
        }
        Ok(Trial { outcome, reasons })
    }

    /// Of the nodes that look like the refused one, the last that the same visitor reaches.
    fn likeliest(
        &mut self,
        view: &View,
        changes: Vec<Change>,
        turn: usize,
        event: &Event,
    ) -> Result<Option<Change>, Error> {
        if let (Found::Text(_), [change]) = (event.found, &changes[..]) {
            return Ok(Some(*change));
        }
        for (position, node) in changes.into_iter().rev() {
            let is_same_refusal =
                |(at, other): (usize, &Event)| at == turn && other.expected() == event.expected();
            if view.has(position, BUFFERED | view::KEY)
                && self.poison(view, position)?.poisoned().any(is_same_refusal)
            {
                return Ok(Some((position, node)));
            }
        }
        Ok(None)
    }

    /// Makes the change. `earlier` are the refusals before the one that it is to cure.
    fn apply(
        &mut self,
        view: &mut View,
        (position, node): Change,
        earlier: &[Event],
    ) -> Result<Outcome, Error> {
        view.tape[position] = node;
        let outcome = self.observe(view)?;
        if Reading::of(&node) != Reading::DurationAsSequence {
            return Ok(outcome);
        }
        // A duration is two numbers, which a variant that refused its text must not take.
        let is_still_refused = |outcome: &Outcome, found: Found| {
            let refused_text = |event: &Event| matches!(event.found, Found::Text(offset) if node.span().contains(&offset));
            let mut refusals = earlier.iter().enumerate().filter(|(_, event)| refused_text(event));
            refusals.all(|(turn, event)| {
                outcome
                    .log
                    .get(turn)
                    .is_some_and(|now| now.found == found && now.expected() == event.expected())
            })
        };
        if is_still_refused(&outcome, Found::Sequence) {
            return Ok(outcome);
        }
        view.tape[position] = Reading::DurationAsMap.on(node);
        let outcome = self.observe(view)?;
        if is_still_refused(&outcome, Found::Object) {
            Ok(outcome)
        } else {
            Err(mistaken_duration(&node))
        }
    }
}

pub(super) fn mistaken_duration(node: &Node) -> Error {
    unsupported(
        node,
        "another variant would take this duration for two numbers",
        "put the variant for a duration first",
    )
}
