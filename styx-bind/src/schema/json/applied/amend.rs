//! The validator's errors that another reading of the same text would mend.
//!
//! Only `type`, `enum` and `const` make a scalar another type. So `11` does not slip past a `maximum`
//! of 10 by becoming a string, unless the schema lists strings too.

use foldhash::{HashMap, HashSet};
use jsonschema::{
    JsonType, JsonTypeSet, ValidationError,
    error::{TypeKind, ValidationErrorKind as Kind},
};
use serde_json::Value as Json;

use super::instance::Instance;

/// How a reading differs from that of `infer`. Each number is the position of a value on the tape.
#[derive(Clone, Default)]
pub(super) struct Amendments {
    /// The scalars that have their other type.
    pub(super) reread: HashSet<usize>,
    /// When loose, the values that stand for a sequence of themselves.
    pub(super) wrapped: HashSet<usize>,
    /// When lenient, the values of unknown keys, and the keyword that refuses each.
    pub(super) skipped: HashMap<usize, String>,
}

enum Amendment {
    Reread(usize),
    Wrap(usize),
    Skip(usize, String),
}

/// An error, as its place and the way through the schema to its keyword. Each is amended only once.
pub(super) type Attempt = (usize, String);

#[derive(Default)]
struct Remedy {
    amendments: Vec<Amendment>,
    attempts: Vec<Attempt>,
}

pub(super) fn types_of(kind: &TypeKind) -> JsonTypeSet {
    match *kind {
        TypeKind::Single(one) => JsonTypeSet::from(one),
        TypeKind::Multiple(several) => several,
    }
}

/// The values that `enum` or `const` allows.
pub(super) fn listed<'e>(error: &'e ValidationError<'_>) -> Option<&'e [Json]> {
    match error.kind() {
        Kind::Constant { expected_value } => Some(std::slice::from_ref(expected_value)),
        Kind::Enum { options } => options.as_array().map(Vec::as_slice),
        _ => None,
    }
}

/// The errors of each alternative, if none fits.
pub(super) fn alternatives<'e>(
    error: &'e ValidationError<'_>,
) -> Option<&'e [Vec<ValidationError<'static>>]> {
    match error.kind() {
        Kind::AnyOf { context } | Kind::OneOfNotValid { context } => Some(context),
        _ => None,
    }
}

/// The errors, without each `unevaluatedProperties` that has another at or below its object. A subschema
/// that fails evaluates nothing, so its own keys would be called unknown.
pub(super) fn causes<'e, 'i>(
    errors: &'e [ValidationError<'i>],
) -> impl Iterator<Item = &'e ValidationError<'i>> {
    let is_unevaluated =
        |error: &ValidationError<'_>| matches!(error.kind(), Kind::UnevaluatedProperties { .. });
    let mut troubled = HashSet::default();
    for error in errors.iter() {
        let path = error.instance_path().as_str();
        troubled.extend(path.match_indices('/').map(|(end, _)| &path[..end]));
        troubled.extend((!is_unevaluated(error)).then_some(path));
    }
    errors.iter().filter(move |error| {
        !is_unevaluated(error) || !troubled.contains(error.instance_path().as_str())
    })
}

impl Instance<'_> {
    /// The reading to try next, if there is one.
    pub(super) fn amended(
        &self,
        errors: &[ValidationError<'_>],
        tried: &mut HashSet<Attempt>,
    ) -> Option<Amendments> {
        let remedies: Vec<_> =
            causes(errors).filter_map(|error| self.remedy(error, tried)).collect();
        let mut next = (!remedies.is_empty()).then(|| self.amendments.clone())?;
        for Remedy { amendments, attempts } in remedies {
            tried.extend(attempts);
            for amendment in amendments {
                match amendment {
                    Amendment::Reread(it) if self.amendments.reread.contains(&it) => {
                        _ = next.reread.remove(&it)
                    }
                    Amendment::Reread(it) => _ = next.reread.insert(it),
                    Amendment::Wrap(it) => _ = next.wrapped.insert(it),
                    Amendment::Skip(it, unknown) => _ = next.skipped.insert(it, unknown),
                }
            }
        }
        Some(next)
    }

    /// Whether an error is due only to how the text was read.
    pub(super) fn is_amendable(&self, error: &ValidationError<'_>) -> bool {
        alternatives(error).is_none() && self.remedy(error, &HashSet::default()).is_some()
    }

    fn remedy(&self, error: &ValidationError<'_>, tried: &HashSet<Attempt>) -> Option<Remedy> {
        if let Some(alternatives) = alternatives(error) {
            let remedies =
                alternatives.iter().filter_map(|errors| self.remedy_for_all(errors, tried));
            let drastic = |remedy: &Remedy| {
                remedy.amendments.iter().filter(|it| !matches!(it, Amendment::Reread(_))).count()
            };
            let is_out_of_bounds =
                |remedy: &Remedy| alternatives.iter().any(|it| self.only_bounds_fail(it, remedy));
            return remedies.filter(|remedy| !is_out_of_bounds(remedy)).min_by_key(drastic);
        }
        let (value, options) = (self.subject(error), self.schema.options);
        let position = self.position(value);
        let amendments = if let Some(listed) = listed(error) {
            listed.iter().find_map(|wanted| self.rereadings(value, wanted))?
        } else if let Kind::Type { kind } = error.kind() {
            let types = types_of(kind);
            let fits = |other: Json| {
                types.contains(JsonType::from(&other))
                    || is_whole(&other) && types.contains(JsonType::Integer)
            };
            let may_wrap = options.loose
                && types.contains(JsonType::Array)
                && !self.amendments.wrapped.contains(&position);
            match self.other(value) {
                Some(other) if fits(other.clone()) => vec![Amendment::Reread(position)],
                _ => may_wrap.then(|| vec![Amendment::Wrap(position)])?,
            }
        } else {
            let unknown = self.unknown_keys(error).filter(|_| options.lenient)?;
            unknown.into_iter().map(|(value, unknown)| Amendment::Skip(value, unknown)).collect()
        };
        let attempt = (position, error.evaluation_path().to_string());
        (!tried.contains(&attempt)).then(|| Remedy { amendments, attempts: vec![attempt] })
    }

    fn remedy_for_all(
        &self,
        errors: &[ValidationError<'_>],
        tried: &HashSet<Attempt>,
    ) -> Option<Remedy> {
        // `(1.1 1.10)` has a repeat only while its elements are numbers.
        let may_pass = |error: &&ValidationError<'_>| {
            matches!(error.kind(), Kind::UniqueItems | Kind::Contains)
        };
        let mut all = Remedy::default();
        for error in causes(errors).filter(|error| !may_pass(error)) {
            let Remedy { amendments, attempts } = self.remedy(error, tried)?;
            all.amendments.extend(amendments);
            all.attempts.extend(attempts);
        }
        (!all.amendments.is_empty()).then_some(all)
    }

    /// Whether an alternative has the types that the scalars are spelled as, and refuses only the values of
    /// those that `remedy` rereads. Then the alternative was meant, and the value is wrong.
    fn only_bounds_fail(&self, errors: &[ValidationError<'_>], remedy: &Remedy) -> bool {
        causes(errors).all(|error| {
            if let Some(alternatives) = alternatives(error) {
                return alternatives.iter().any(|errors| self.only_bounds_fail(errors, remedy));
            }
            let (value, position) = (self.subject(error), self.position(self.subject(error)));
            let is_of_its_type = match (error.kind(), listed(error)) {
                (Kind::Type { .. } | Kind::Not { .. } | Kind::FalseSchema, _) => false,
                (_, listed) => listed.is_none_or(|all| {
                    all.iter().any(|it| JsonType::from(it) == JsonType::from(value))
                }),
            };
            // A bare word such as `0xFF` is a string only for want of a better guess.
            let is_spelled =
                !value.is_string() || self.node(position).kind != styx_parse::internal::Kind::Bare;
            is_of_its_type
                && is_spelled
                && !self.amendments.reread.contains(&position)
                && remedy
                    .amendments
                    .iter()
                    .any(|it| matches!(it, Amendment::Reread(it) if *it == position))
        })
    }

    /// The other thing that a value can be.
    fn other(&self, value: &Json) -> Option<Json> {
        let position = self.position(value);
        let reading = self.reading(position, !self.amendments.reread.contains(&position))?;
        (!value.is_array()).then(|| self.scalar(position, reading))
    }

    /// The scalars in `value` that must have their other type, for it to equal `wanted`.
    fn rereadings(&self, value: &Json, wanted: &Json) -> Option<Vec<Amendment>> {
        let is_wanted = |value: &Json| jsonschema::json::cmp::equal(value, wanted);
        let pairs: Vec<_> = match (value, wanted) {
            (Json::Array(ours), Json::Array(theirs)) if ours.len() == theirs.len() => {
                ours.iter().zip(theirs).collect()
            }
            (Json::Object(ours), Json::Object(theirs)) if ours.len() == theirs.len() => ours
                .iter()
                .map(|(key, value)| Some((value, theirs.get(key)?)))
                .collect::<Option<_>>()?,
            _ if is_wanted(value) => Vec::new(),
            _ => {
                return self
                    .other(value)
                    .filter(is_wanted)
                    .map(|_| vec![Amendment::Reread(self.position(value))]);
            }
        };
        let each = pairs.into_iter().map(|(value, wanted)| self.rereadings(value, wanted));
        Some(each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

fn is_whole(value: &Json) -> bool {
    value.as_f64().is_some_and(|number| number.fract() == 0.0)
}
