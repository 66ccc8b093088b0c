//! Finds the node that an error from the buffer is about, and words it as the binder would.

use styx_parse::internal::{DiagnosticBuilder, Kind};
use styx_tree::internal::nearest;

use super::{
    audit::Unused,
    log::{Event, Found},
    reading::Reading,
    search::Trial,
    stage::{Stage, unsupported},
    target,
    view::{self, BUFFERED, View},
};
use crate::{
    Code, Error,
    error::{Place, Problem},
    types::SPANNED_LIMIT,
};

impl Stage<'_, '_, '_> {
    /// The error of a trial that failed.
    pub(super) fn blame(&mut self, view: &View, trial: &Trial) -> Result<Error, Error> {
        let outcome = &trial.outcome;
        let Some(error) = outcome.error.clone() else {
            return Err(super::stage::too_complex(&view.tape[0]));
        };
        let from_buffer =
            |event: &&Event| !outcome.failed_outside && event.problem == *error.problem();
        let Some(fatal) = outcome.log.last().filter(from_buffer) else { return Ok(error) };
        self.refuse_unsupported(view, trial)?;
        if let Some(position) = view.refused_text(fatal) {
            return self.reword(view, position, fatal.problem.clone());
        }

        if let Some(position) = self.refused_kind(view, outcome.log.len() - 1, fatal)? {
            if Reading::of(&view.tape[position]).is_typed() && fatal.expected() == Some("a string")
            {
                let message = "two flattened fields both take this value, one of them as text";
                return Ok(unsupported(
                    &view.tape[position],
                    message,
                    "a flattened tagged enum leaves its keys to a flattened map; move the map into the variants",
                ));
            }
            return self.reword(view, position, fatal.problem.clone());
        }

        let at_place = |node: &_| Some(Place::from(*node)) == error.place();
        let top = view.tape.iter().position(at_place).unwrap_or(0);
        let mut position = top;
        loop {
            if let Some(first) = self.first_variant(view, position, fatal)? {
                return self.no_match(
                    view,
                    position,
                    fatal,
                    trial.reasons.get(first..).unwrap_or_default(),
                );
            }
            match self.failing_child(view, position, fatal)? {
                Some(child) => position = child,
                None if fatal.is_no_match() => {
                    // The enum is flattened, so its variants share the object's keys.
                    let is_leaf = !view.tape[position].kind.is_object();
                    let object = view.parent(position).filter(|_| is_leaf && position > top);
                    return self.no_match(view, object.unwrap_or(position), fatal, &trial.reasons);
                }
                None => return self.reword(view, position, fatal.problem.clone()),
            }
        }
    }

    /// The value that `fatal`, at `turn` of the log, refused for its kind: the last of that kind
    /// that reaches the same visitor.
    fn refused_kind(
        &mut self,
        view: &View,
        turn: usize,
        fatal: &Event,
    ) -> Result<Option<usize>, Error> {
        if !matches!(fatal.problem, Problem::Refused { is_right_type: false, .. }) {
            return Ok(None);
        }
        for position in (0..view.tape.len()).rev().filter(|&at| view.has(at, BUFFERED)) {
            let node = view.tape[position];
            if Reading::of(&node).is_typed() && fatal.expected() == Some("a string") {
                // Its own visitor refuses the poison first, so it is known by a changed value.
                if self
                    .probe(view.with_reading(position, Reading::Zero))?
                    .log
                    .last()
                    .is_some_and(|last| last.found == Found::Integer(0))
                {
                    return Ok(Some(position));
                }
            } else if fatal.found == Found::Sequence && node.kind == Kind::Sequence
                || fatal.found == Found::Unit && node.kind.is_unit()
            {
                let is_same = |(at, event): (usize, &Event)| {
                    at == turn && event.expected() == fatal.expected()
                };
                if self.poison(view, position)?.poisoned().any(is_same) {
                    return Ok(Some(position));
                }
            }
        }
        Ok(None)
    }

    /// The child that is reached, but whose next sibling would not be.
    fn failing_child(
        &mut self,
        view: &View,
        parent: usize,
        fatal: &Event,
    ) -> Result<Option<usize>, Error> {
        for child in view.children(parent).into_iter().filter(|&child| view.has(child, BUFFERED)) {
            if self.poison(view, child)?.met_poison() {
                let after =
                    self.probe(view.with_twin(child, &[view.made_up(child, Reading::Poison)]))?;
                // A tuple counts the twin without reading it.
                let is_counted = after.log.last().is_some_and(|last| {
                    matches!(last.problem, Problem::WrongLength { .. })
                        && last.problem != fatal.problem
                });
                if !(after.met_poison() || after.met_repeat() || is_counted) {
                    return Ok(Some(child));
                }
            } else if view.has_key(child)
                && self.probe(view.with_reading(child - 1, Reading::PoisonBytes))?.met_poison()
            {
                return Ok(Some(child - 1));
            }
        }
        Ok(None)
    }

    /// If the value at `position` is the untagged enum that failed, where its variants start in
    /// the log.
    fn first_variant(
        &mut self,
        view: &View,
        position: usize,
        fatal: &Event,
    ) -> Result<Option<usize>, Error> {
        if !(view.has(position, BUFFERED) && matches!(fatal.problem, Problem::Custom(_))) {
            return Ok(None);
        }
        let probe = self.poison(view, position)?;
        let fails_alike =
            probe.error.as_ref().is_some_and(|error| *error.problem() == fatal.problem);
        let first = probe.poisoned().next().map(|(turn, _)| turn);
        Ok(first.filter(|_| fails_alike && (position == 0 || probe.poisoned().count() > 1)))
    }

    fn no_match(
        &mut self,
        view: &View,
        position: usize,
        fatal: &Event,
        reasons: &[Event],
    ) -> Result<Error, Error> {
        let Problem::Custom(message) = &fatal.problem else {
            return Ok(Error::new(fatal.problem.clone()));
        };
        let message = match message.strip_prefix("data did not match any variant of untagged enum ")
        {
            Some(name) => format!("no variant of {name} fits"),
            None => message.clone(),
        };
        let reasons = reasons.split_last().map_or(reasons, |(_, variants)| variants);
        let places: Vec<usize> =
            reasons.iter().map(|event| view.refused_text(event).unwrap_or(position)).collect();
        let mut errors = Vec::new();
        for (event, &place) in reasons.iter().zip(&places).take(16) {
            errors.push(self.reword(view, place, event.problem.clone())?);
        }
        let shared = places.first().filter(|first| places.iter().all(|place| place == *first));
        Ok(Error::new(Problem::NoMatch(message, errors))
            .at(&view.tape[*shared.unwrap_or(&position)]))
    }

    /// The error for an entry that nothing used.
    pub(super) fn blame_unused(
        &mut self,
        view: &View,
        trial: &Trial,
        entry: &Unused,
    ) -> Result<Error, Error> {
        // An optional flattened struct, or an earlier variant, knows the key but failed.
        if let Some(reason) = entry.attempt.and_then(|turn| trial.reasons.get(turn)) {
            let place = match reason.problem {
                Problem::MissingField(_) => view.parent(entry.value),
                _ => {
                    view.refused_text(reason).or((!entry.is_among_variants).then_some(entry.value))
                }
            };
            if let Some(place) = place {
                return self.reword(view, place, reason.problem.clone());
            }
        }
        self.unknown_key(view, entry.value, entry.is_among_variants)
    }

    fn unknown_key(
        &mut self,
        view: &View,
        value: usize,
        is_among_variants: bool,
    ) -> Result<Error, Error> {
        let key = view.tape[value - 1];
        let near = self.near_field(view, value)?;
        Ok(Error::new(Problem::UnusedKey { near, is_among_variants }).at(&key))
    }

    /// Fails if the type holds something that the buffer cannot carry. It must not be taken for
    /// a variant that does not fit.
    pub(super) fn refuse_unsupported(&mut self, view: &View, trial: &Trial) -> Result<(), Error> {
        let Some((turn, error)) = trial
            .reasons
            .iter()
            .enumerate()
            .find_map(|(turn, event)| Some((turn, limit(&event.problem)?)))
        else {
            return Ok(());
        };
        // The refusal comes before the value is looked at, so the value is the first whose
        // poison goes unnoticed though its key is taken.
        let mut place = 0;
        for value in
            (1..view.tape.len()).filter(|&value| view.has(value, BUFFERED) && view.has_key(value))
        {
            let nameless = self.probe(view.with_reading(value - 1, Reading::PoisonBytes))?;
            let hides_limit =
                nameless.log.get(turn).is_none_or(|event| limit(&event.problem).is_none());
            if hides_limit && !self.poison(view, value)?.met_poison() {
                place = value;
                break;
            }
        }
        Err(Error::new(Problem::Worded(error.into())).at(&view.tape[place]))
    }

    /// `problem` at `position`, as the binder would have put it outside a buffer.
    pub(super) fn reword(
        &mut self,
        view: &View,
        position: usize,
        problem: Problem,
    ) -> Result<Error, Error> {
        let (node, source, options) =
            (view.tape[position], self.binder.source, self.binder.options);
        let entries = if node.kind.is_object() { view.children(position) } else { Vec::new() };
        let key_text = |value: usize| view.tape[value - 1].text(source);
        let problem = match problem {
            Problem::Refused { expected, .. }
                if expected == target::ENUM || expected == "map with a single key" =>
            {
                Problem::NotAnEnum(self.variants_at(view, position)?)
            }
            Problem::Refused { ref expected, is_right_type, .. } => {
                // No grammar accepts the stand-in, so its refusal names the type.
                let text = if node.kind.has_text() { node.text(source) } else { "?!".into() };
                let refusal = target::check_scalar(expected, &text, options)
                    .and_then(|(_, verdict)| verdict.err());
                match (refusal, target::wanted(expected)) {
                    (Some(error), _) if node.kind.has_text() => Problem::Scalar(error),
                    (_, Some(wanted)) if !is_right_type => Problem::Mismatch(
                        wanted,
                        refusal.map_or(&**expected, |error| error.target).to_owned(),
                    ),
                    _ => problem,
                }
            }
            Problem::WrongLength { len, expected } => match expected.strip_suffix(" in sequence") {
                Some(count) => Problem::WrongLength {
                    len,
                    expected: format!("a sequence of {}", count.split(' ').next().unwrap_or(count)),
                },
                None => Problem::WrongLength { len, expected },
            },
            // Outside a buffer, the misspelt key would have been met first.
            Problem::MissingField(field) if !options.lenient => {
                for value in entries {
                    let is_near = nearest(&key_text(value), [field]).is_some();
                    if is_near
                        && view.has(value, BUFFERED)
                        && !self.poison(view, value)?.met_poison()
                    {
                        let problem = Problem::UnusedKey {
                            near: Some(field.to_owned()),
                            is_among_variants: false,
                        };
                        return Ok(Error::new(problem).at(&view.tape[value - 1]));
                    }
                }
                problem
            }
            Problem::Custom(ref message) if message.starts_with("no variant of enum ") => {
                for value in entries
                    .into_iter()
                    .filter(|&value| view.has(value, BUFFERED) && !options.lenient)
                {
                    if !self.poison(view, value)?.met_poison()
                        && self.near_field(view, value)?.is_some()
                    {
                        return self.unknown_key(view, value, false);
                    }
                }
                let name = message.split(' ').nth(4).unwrap_or_default();
                let error = DiagnosticBuilder::new(
                    Code::MissingField,
                    format!("no key names a variant of {name}"),
                );
                Problem::Worded(
                    error.help("add one variant as a key, with its payload as the value").into(),
                )
            }
            // This is `deny_unknown_fields` beside `flatten`.
            Problem::Custom(ref message) => {
                let name =
                    message.strip_prefix("unknown field `").and_then(|rest| rest.strip_suffix('`'));
                match entries.into_iter().find(|&value| Some(&*key_text(value)) == name) {
                    Some(value) => return self.unknown_key(view, value, false),
                    None => problem,
                }
            }
            problem => problem,
        };
        Ok(Error::new(problem).at(&node))
    }
}

impl View {
    fn refused_text(&self, event: &Event) -> Option<usize> {
        let Found::Text(offset) = event.found else { return None };
        view::text_at(&self.tape, offset)
    }
}

/// The error for a type that serde's buffer cannot carry.
fn limit(problem: &Problem) -> Option<DiagnosticBuilder> {
    let Problem::Custom(message) = problem else { return None };
    let error = |message: &str| DiagnosticBuilder::new(Code::UnsupportedType, message);
    match message.as_str() {
        "u128 is not supported" | "i128 is not supported" => Some(
            error(
                "serde cannot carry a 128-bit integer inside a flattened, untagged or tagged type",
            )
            .help("mark the field `#[serde(with = \"styx_bind::int128\")]`"),
        ),
        SPANNED_LIMIT => {
            Some(error(SPANNED_LIMIT).help("put `Spanned` around the whole type instead"))
        }
        _ => None,
    }
}
