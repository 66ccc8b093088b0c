//! Which of the validator's errors to report, and where. A failed choice has those of every alternative.

use jsonschema::{JsonType, ValidationError, error::ValidationErrorKind as Kind};

use super::{
    amend::{alternatives, causes, listed, types_of},
    instance::Instance,
};

/// How many alternatives are named when none fits.
const NEAREST: usize = 3;

#[derive(Clone)]
pub(super) struct Fault<'e> {
    /// The key or value on the tape.
    pub(super) position: usize,
    /// The absolute URI of the keyword that demands otherwise.
    pub(super) keyword: String,
    pub(super) problem: Problem<'e>,
}

#[derive(Clone)]
pub(super) enum Problem<'e> {
    /// The value is none of the things that these `type`, `enum` and `const` errors ask for.
    Unexpected(Vec<&'e ValidationError<'e>>),
    UnknownKey,
    /// The nearest alternatives, each after its number, and how many there are.
    NoMatch(Vec<(usize, Vec<Fault<'e>>)>, usize),
    Other(&'e ValidationError<'e>),
}

fn keyword(error: &ValidationError<'_>) -> String {
    error.absolute_keyword_location().map_or(String::new(), |uri| uri.as_str().to_owned())
}

impl Instance<'_> {
    pub(super) fn faults<'e>(&self, error: &'e ValidationError<'e>) -> Vec<Fault<'e>> {
        let value = self.subject(error);
        let fault = |position, problem| Fault { position, keyword: keyword(error), problem };
        if let Some(unknown) = self.unknown_keys(error) {
            return unknown
                .into_iter()
                .map(|(value, _)| fault(value - 1, Problem::UnknownKey))
                .collect();
        }
        let position = self.position(value);
        vec![match error.kind() {
            Kind::PropertyNames { error: inner } => {
                let member = inner.instance().as_str().and_then(|key| value.get(key));
                let problem = if listed(inner).is_some() {
                    Problem::Unexpected(vec![inner])
                } else {
                    Problem::Other(inner)
                };
                fault(member.map_or(position, |member| self.position(member) - 1), problem)
            }
            Kind::UniqueItems => {
                let (mut elements, mut seen) =
                    (value.as_array().into_iter().flatten(), foldhash::HashSet::default());
                let repeat = elements.find(|&element| !seen.insert(element));
                fault(repeat.map_or(position, |it| self.position(it)), Problem::Other(error))
            }
            Kind::Type { .. } | Kind::Enum { .. } | Kind::Constant { .. } => {
                fault(position, Problem::Unexpected(vec![error]))
            }
            _ => match alternatives(error) {
                Some(alternatives) => {
                    return self.nearest(alternatives, fault(position, Problem::Other(error)));
                }
                None => fault(position, Problem::Other(error)),
            },
        }]
    }

    /// The values of the keys that an error calls unknown, each with the keyword that does.
    pub(super) fn unknown_keys(&self, error: &ValidationError<'_>) -> Option<Vec<(usize, String)>> {
        let object = self.subject(error).as_object()?;
        let keys: Vec<_> = match error.kind() {
            Kind::AdditionalProperties { unexpected }
            | Kind::UnevaluatedProperties { unexpected } => unexpected.iter().collect(),
            // With no `properties` beside it, the validator reports the object as a whole.
            Kind::FalseSchema
                if error.instance().as_object() != Some(object)
                    || keyword(error).ends_with("/propertyNames") =>
            {
                object.keys().collect()
            }
            _ => return None,
        };
        Some(
            keys.into_iter()
                .filter_map(|key| Some((self.position(object.get(key)?), keyword(error))))
                .collect(),
        )
    }

    /// If one alternative is plainly the one that was meant, its faults stand for the `choice`.
    fn nearest<'e>(
        &self,
        alternatives: &'e [Vec<ValidationError<'static>>],
        choice: Fault<'e>,
    ) -> Vec<Fault<'e>> {
        let faults_of = |errors: &'e Vec<ValidationError<'static>>| {
            let is_real = |error: &&ValidationError<'_>| !self.is_amendable(error);
            causes(errors).filter(is_real).flat_map(|error| self.faults(error)).collect::<Vec<_>>()
        };
        let mut candidates: Vec<_> = (1..).zip(alternatives.iter().map(faults_of)).collect();
        candidates.retain(|(_, faults)| !faults.is_empty());
        // First the value's own kind rules alternatives out, and then a field that acts as a tag.
        let own = [choice.position];
        let fields: Vec<_> = match self.node(choice.position).kind.is_object() {
            true => self.values(choice.position).take(100).collect(),
            false => Vec::new(),
        };
        for (&position, is_tag) in
            own.iter().map(|it| (it, false)).chain(fields.iter().map(|it| (it, true)))
        {
            let objections = |faults: &[Fault<'e>]| {
                let here = faults.iter().filter(|fault| fault.position == position);
                let errors = here.flat_map(|fault| match &fault.problem {
                    Problem::Unexpected(errors) => &errors[..],
                    _ => &[],
                });
                errors
                    .copied()
                    .filter(|error| !is_tag || listed(error).is_some())
                    .collect::<Vec<_>>()
            };
            let all: Vec<_> = candidates.iter().map(|(_, faults)| objections(faults)).collect();
            if all.len() > 1 && all.iter().all(|errors| !errors.is_empty()) {
                // Beside a list of values, their type says nothing more.
                let most_exact = |errors: Vec<&'e ValidationError<'e>>| {
                    let lists: Vec<_> = errors
                        .iter()
                        .map(|error| error.evaluation_path().as_str())
                        .filter(|path| !path.ends_with("/type"))
                        .filter_map(|path| path.rsplit_once('/'))
                        .map(|it| it.0)
                        .collect();
                    errors.into_iter().filter(move |error| {
                        error
                            .evaluation_path()
                            .as_str()
                            .strip_suffix("/type")
                            .is_none_or(|schema| !lists.contains(&schema))
                    })
                };
                let problem = Problem::Unexpected(all.into_iter().flat_map(most_exact).collect());
                return vec![Fault { position, problem, ..choice }];
            } else if all.iter().any(Vec::is_empty) {
                // A word that misses a pattern may as well be a mistyped number.
                let is_bare = self.node(position).kind == styx_parse::internal::Kind::Bare;
                let wants_number = |error: &&ValidationError<'_>| {
                    let Kind::Type { kind } = error.kind() else { return false };
                    is_bare
                        && self.subject(error).is_string()
                        && [JsonType::Integer, JsonType::Number]
                            .iter()
                            .any(|&it| types_of(kind).contains(it))
                };
                candidates.retain(|(_, faults)| {
                    objections(faults).is_empty() || objections(faults).iter().any(wants_number)
                });
            }
        }
        // Then the object's own keys do, whatever is wrong further in.
        let own_faults = |faults: &[Fault<'e>]| {
            let is_own = |it: &&Fault<'e>| {
                it.position == choice.position
                    || fields.contains(&(it.position + 1))
                        && matches!(it.problem, Problem::UnknownKey)
            };
            faults.iter().filter(is_own).count()
        };
        candidates.sort_by_cached_key(|(_, faults)| (own_faults(faults), faults.len()));
        match &candidates[..] {
            [(_, best), (_, next), ..]
                if fields.is_empty() || own_faults(best) == own_faults(next) => {}
            [] => {}
            _ => return candidates.remove(0).1,
        }
        candidates.truncate(NEAREST);
        vec![Fault { problem: Problem::NoMatch(candidates, alternatives.len()), ..choice }]
    }
}
