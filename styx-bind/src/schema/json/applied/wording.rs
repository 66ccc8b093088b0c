//! Puts the validator's faults into the words that Styx schemas use.

use jsonschema::{JsonType, ValidationError, error::ValidationErrorKind as Kind};
use serde_json::Value as Json;
use styx_parse::internal::{self as parse, DiagnosticBuilder as Builder, excerpt, spell_value};
use styx_tree::internal::{list_names, nearest};

use super::{
    amend::{causes, listed, types_of},
    faults::{Fault, Problem},
    instance::Instance,
};
use crate::{
    Code, KeyPath,
    error::{Locator, Spot, Wanted, wording},
    schema::{
        Diagnostics,
        check::wording::{found, not_listed, subject},
        json::sources::{Address, Sources},
    },
};

/// How many of an alternative's faults are named.
const SHOWN: usize = 4;

struct Writer<'a> {
    sources: &'a Sources,
    instance: &'a Instance<'a>,
    locator: Locator<'a>,
}

/// The errors, and a warning for each key that was skipped.
pub(super) fn report(
    sources: &Sources,
    instance: &Instance<'_>,
    errors: &[ValidationError<'_>],
) -> Diagnostics {
    let locator = Locator::new(instance.start.document.source(), instance.start.tape());
    let (mut writer, room) = (Writer { sources, instance, locator }, instance.schema.max_errors);
    let skipped = instance.amendments.skipped.iter().map(|(value, keyword)| Fault {
        position: value - 1,
        keyword: keyword.clone(),
        problem: Problem::UnknownKey,
    });
    let errors = causes(errors).flat_map(|error| instance.faults(error));
    let (mut found, mut overflows) = (Vec::new(), Vec::new());
    for (mut faults, are_warnings) in
        [(skipped.collect::<Vec<_>>(), true), (errors.collect(), false)]
    {
        faults.sort_by_key(|fault| writer.order(fault));
        // Twice the room is enough, since each fault that is left out follows one that stays.
        faults.truncate(room.saturating_mul(2).saturating_add(1));
        writer.drop_repeats(&mut faults);
        overflows.extend((faults.len() > room).then(|| wording::too_many(room, are_warnings)));
        for fault in faults.iter().take(room) {
            let worded = writer.diagnostic(fault);
            found.push((
                writer.order(fault),
                if are_warnings { worded.warning() } else { worded }.build(),
            ));
        }
    }
    found.sort_by_key(|&(order, _)| order);
    Diagnostics(found.into_iter().map(|(_, diagnostic)| diagnostic).chain(overflows).collect())
}

fn missing<'e>(fault: &Fault<'e>) -> Option<&'e str> {
    let Problem::Other(error) = fault.problem else { return None };
    if let Kind::Required { property } = error.kind() { property.as_str() } else { None }
}

impl<'a> Writer<'a> {
    /// What an object lacks is known at its end.
    fn order(&self, fault: &Fault<'_>) -> (usize, usize) {
        let size = self.instance.node(fault.position).size as usize;
        missing(fault).map_or((fault.position, 0), |_| (fault.position + size - 1, size))
    }

    /// One slip is one error: a misspelt key is not also a missing one, and a value is unexpected once.
    fn drop_repeats(&mut self, faults: &mut Vec<Fault<'_>>) {
        let mut meant = Vec::new();
        for fault in faults.iter().filter(|fault| matches!(fault.problem, Problem::UnknownKey)) {
            let spot = self.locator.visit(fault.position);
            meant.extend(
                nearest(&spot.text(), self.known_keys(fault)).map(|near| (spot.parent(), near)),
            );
        }
        let object = |fault: &Fault<'_>| Some(self.instance.node(fault.position));
        faults.retain(|fault| {
            missing(fault).is_none_or(|field| !meant.contains(&(object(fault), field)))
        });
        faults.dedup_by(|later, first| {
            let is_same = later.position == first.position
                && match (&later.problem, &first.problem) {
                    (Problem::Unexpected(_), Problem::Unexpected(_)) | (Problem::UnknownKey, Problem::UnknownKey) => true,
                    _ if missing(later).is_some() => missing(later) == missing(first),
                    _ => later.keyword == first.keyword,
                };
            // A list of values says more than their type.
            if is_same && matches!(&later.problem, Problem::Unexpected(errors) if listed(errors[0]).is_some()) {
                std::mem::swap(later, first);
            }
            is_same
        });
    }

    fn keyword(&self, uri: &str) -> Option<&'a Json> {
        self.sources.value(&self.sources.pointer(uri)?)
    }

    /// The keys that are allowed where one is unknown.
    fn known_keys(&self, fault: &Fault<'_>) -> Vec<&'a str> {
        if let Some(subschema) = fault.keyword.strip_suffix("/additionalProperties") {
            let properties =
                self.keyword(&format!("{subschema}/properties")).and_then(Json::as_object);
            return properties
                .into_iter()
                .flatten()
                .filter(|it| *it.1 != false)
                .map(|it| &**it.0)
                .collect();
        }
        let object = self.instance.start.at(fault.position + 1).value().parent();
        let keys = object.into_iter().flat_map(|object| self.instance.schema.keys_for(object, []));
        keys.filter_map(|key| key.name()).collect()
    }

    fn diagnostic(&mut self, fault: &Fault<'_>) -> Builder {
        let label = match fault.problem {
            Problem::UnknownKey => "the keys are defined",
            _ => "required by the schema",
        };
        let place =
            self.keyword(&fault.keyword).and_then(|it| self.sources.location(Address::of(it)));
        let worded =
            place.into_iter().fold(self.describe(fault), |it, place| it.related(label, place));
        let spot = self.locator.visit(fault.position);
        self.locator.blame(spot, worded)
    }

    /// The message and help, with no place yet.
    fn describe(&mut self, fault: &Fault<'_>) -> Builder {
        let spot = self.locator.visit(fault.position);
        match &fault.problem {
            Problem::Unexpected(errors) => unexpected(errors, spot),
            Problem::UnknownKey => wording::unknown_key(spot, &self.known_keys(fault)),
            Problem::NoMatch(nearest, count) => {
                let message = format!("none of the {count} alternatives fits {}", subject(spot));
                self.explain(Builder::new(Code::NoMatch, message), nearest, fault)
            }
            Problem::Other(error) => other(error, spot, self.keyword(&fault.keyword)),
        }
    }

    /// Adds a note for each alternative, and the help of the nearest one's first fault.
    fn explain(
        &mut self,
        mut error: Builder,
        nearest: &[(usize, Vec<Fault<'_>>)],
        choice: &Fault<'_>,
    ) -> Builder {
        let (depth, mut help) = (self.locator.path().segments().len(), None);
        for (number, faults) in nearest {
            let mut reasons = Vec::new();
            for mut fault in faults.iter().take(SHOWN) {
                while let Problem::NoMatch(nearest, _) = &fault.problem
                    && let Some(first) = nearest.first().and_then(|(_, faults)| faults.first())
                {
                    fault = first;
                }
                let reason = self.describe(fault).build();
                let skipped = usize::from(self.locator.visit(fault.position).is_key);
                let path = self.locator.path();
                let path: KeyPath =
                    path.segments().iter().rev().skip(skipped).rev().skip(depth).cloned().collect();
                if help.is_none() {
                    help = reason.help().map(str::to_owned);
                    error = reason.fixes().iter().cloned().fold(error, Builder::fix);
                }
                reasons.push(match path.is_empty() {
                    true => reason.message().to_owned(),
                    false => format!("{} at `{}`", reason.message(), excerpt(&path.to_string())),
                });
            }
            reasons.extend((faults.len() > SHOWN).then(|| "more".to_owned()));
            let alternative = self.keyword(&choice.keyword).and_then(|list| list.get(number - 1));
            let name = alternative
                .and_then(|it| it.get("title").or(it.get("$ref"))?.as_str()?.rsplit('/').next());
            let name =
                name.map_or(format!("alternative {number}"), |name| format!("`{}`", excerpt(name)));
            error = error.note(format!("as {name}: {}", reasons.join(", and ")));
        }
        error.help(help.unwrap_or("make it match one of them".to_owned()))
    }
}

/// The value has none of the types, and is none of the values, that `errors` ask for.
fn unexpected(errors: &[&ValidationError<'_>], spot: Spot<'_>) -> Builder {
    let (mut types, mut values) =
        (Vec::new(), indexmap::IndexSet::<_, foldhash::fast::RandomState>::default());
    for error in errors {
        if let Kind::Type { kind } = error.kind() {
            types
                .extend(types_of(kind).iter().filter(|it| !types.contains(it)).collect::<Vec<_>>());
        }
        values.extend(listed(error).into_iter().flatten().map(spell));
    }
    let values: Vec<_> = values.iter().map(String::as_str).collect();
    let (text, is_scalar) = (spot.text(), spot.node().kind.has_text());
    let refusal = match types[..] {
        _ if !is_scalar || !values.is_empty() => None,
        [JsonType::Integer] => parse::parse_number(&text).err(),
        [JsonType::Number] => parse::parse_float::<f64>(&text).err(),
        [JsonType::Boolean] => parse::parse_bool(&text, false).err(),
        _ => None,
    };
    if let Some(refusal) = refusal {
        // The usual advice names `inf` and `nan`, which JSON lacks.
        let help = if types == [JsonType::Number] { "write it like `1.5`" } else { refusal.help };
        return refusal.describe(&text).help(help);
    } else if types.is_empty() && is_scalar && !values.is_empty() {
        return not_listed(spot, &values);
    }
    types.sort_by_key(|it| *it == JsonType::Null);
    let mut expected: Vec<_> = types.iter().map(|&it| describe_type(it).1.to_owned()).collect();
    match values.len() {
        0 if types.is_empty() => return not_allowed(spot),
        0 => {}
        1 => expected.push(list_names(values.iter().copied())),
        _ => expected.push(format!("one of {}", list_names(values.iter().copied()))),
    }
    let wanted = types.first().map_or(Wanted::Scalar, |&it| describe_type(it).0);
    let error = wording::type_mismatch(spot, wanted, &expected.join(" or "));
    match nearest(&text, values.iter().copied()).filter(|_| is_scalar) {
        Some(near) => wording::offer_nearest(
            error.help(format!("did you mean `{}`?", spell_value(near))),
            spot,
            &values,
        ),
        None if !values.is_empty()
            || is_scalar && matches!(wanted, Wanted::Scalar | Wanted::Bool) =>
        {
            error.help("write such a value")
        }
        None => error,
    }
}

fn describe_type(json_type: JsonType) -> (Wanted, &'static str) {
    match json_type {
        JsonType::Array => (Wanted::Sequence, "a sequence"),
        JsonType::Boolean => (Wanted::Bool, "a bool"),
        JsonType::Integer => (Wanted::Scalar, "an integer"),
        JsonType::Null => (Wanted::Unit, "unit"),
        JsonType::Number => (Wanted::Scalar, "a number"),
        JsonType::Object => (Wanted::Object, "an object"),
        JsonType::String => (Wanted::Scalar, "a string"),
    }
}

/// A listed value: the text of a scalar, or anything else as a document would hold it.
fn spell(value: &Json) -> String {
    let nested = |value: &Json| {
        value.as_str().map_or_else(|| spell(value), |text| spell_value(text).into_owned())
    };
    match value {
        Json::String(text) => text.clone(),
        Json::Null => "@".to_owned(),
        Json::Array(elements) => {
            format!("({})", elements.iter().map(nested).collect::<Vec<_>>().join(" "))
        }
        Json::Object(members) => {
            let entries = members
                .iter()
                .map(|(key, value)| format!("{} {}", parse::spell_key(key), nested(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}

fn not_allowed(spot: Spot<'_>) -> Builder {
    let what = match spot.key() {
        Some(key) => format!("the key `{}`", excerpt(&key.text(spot.source))),
        None => found(spot),
    };
    Builder::new(Code::Constraint, format!("{what} is not allowed here")).help("remove it")
}

/// `keyword` is the value of the keyword that refuses.
fn other(error: &ValidationError<'_>, spot: Spot<'_>, keyword: Option<&Json>) -> Builder {
    let length = match &**error.instance() {
        Json::String(text) => text.chars().count(),
        Json::Array(elements) => elements.len(),
        value => value.as_object().map_or(0, |members| members.len()),
    };
    let count =
        |one: &str, many: &str| format!("has {length} {}", if length == 1 { one } else { many });
    let (fault, help) = match error.kind() {
        Kind::Required { property } => {
            let error = wording::missing_field(spot, property.as_str().unwrap_or_default());
            // `dependentRequired` and `dependencies` hold a list for each key that needs others.
            let is_cause = |(key, needs): &(&String, &Json)| {
                needs.as_array().is_some_and(|it| it.contains(property))
                    && spot.own_keys().any(|own| own.text(spot.source) == **key)
            };
            let cause = keyword.and_then(Json::as_object).into_iter().flatten().find(is_cause);
            return cause.into_iter().fold(error, |it, (key, _)| {
                it.note(format!("it is needed because `{}` is set", excerpt(key)))
            });
        }
        Kind::FalseSchema => return not_allowed(spot),
        Kind::BacktrackLimitExceeded { .. } => {
            return Builder::new(
                Code::TooComplex,
                format!("the pattern backtracks too much to match {}", found(spot)),
            )
            .help(
                "shorten the text, or rewrite the pattern without look-around and back-references",
            );
        }
        Kind::OneOfMultipleValid { context } => {
            let name = |position: usize| {
                let needed = keyword.and_then(|all| all[position]["required"].as_array());
                let keys = needed.into_iter().flatten().filter_map(Json::as_str);
                match Vec::from_iter(keys.map(|key| format!("`{}`", excerpt(key)))).join(" and ") {
                    keys if keys.is_empty() => format!("{}", position + 1),
                    keys => format!("{} (for {keys})", position + 1),
                }
            };
            let fitting = (0..context.len()).filter(|&it| context[it].is_empty()).map(name);
            let message = format!("more than one alternative fits {}", subject(spot));
            return Builder::new(Code::NoMatch, message)
                .note(format!("these do: {}", fitting.collect::<Vec<_>>().join(", ")))
                .help("make it match exactly one of them");
        }
        Kind::Minimum { limit } => {
            (format!("is below the minimum of {limit}"), format!("write at least {limit}"))
        }
        Kind::Maximum { limit } => {
            (format!("is above the maximum of {limit}"), format!("write at most {limit}"))
        }
        Kind::ExclusiveMinimum { limit } => {
            (format!("is not above {limit}"), format!("write more than {limit}"))
        }
        Kind::ExclusiveMaximum { limit } => {
            (format!("is not below {limit}"), format!("write less than {limit}"))
        }
        Kind::MultipleOf { multiple_of } => {
            (format!("is not a multiple of {multiple_of}"), "round it to one".to_owned())
        }
        Kind::MinLength { limit } => (
            format!("is too short: its length is {length}"),
            format!("the least length is {limit}"),
        ),
        Kind::MaxLength { limit } => (
            format!("is too long: its length is {length}"),
            format!("the greatest length is {limit}"),
        ),
        Kind::Pattern { pattern } => (
            format!(
                "does not match the pattern `{}`",
                excerpt(keyword.and_then(Json::as_str).unwrap_or(pattern))
            ),
            "write a text that matches the pattern".to_owned(),
        ),
        Kind::Format { format: name }
        | Kind::ContentEncoding { content_encoding: name }
        | Kind::ContentMediaType { content_media_type: name } => (
            format!("does not have the format `{}`", excerpt(name)),
            "write a text in that format".to_owned(),
        ),
        Kind::MinItems { limit } => {
            (count("element", "elements"), format!("write at least {limit}"))
        }
        Kind::MaxItems { limit } => {
            (count("element", "elements"), format!("write at most {limit}"))
        }
        Kind::AdditionalItems { limit } => {
            (count("element", "elements"), format!("write at most {limit}"))
        }
        Kind::MinProperties { limit } => {
            (count("entry", "entries"), format!("write at least {limit}"))
        }
        Kind::MaxProperties { limit } => {
            (count("entry", "entries"), format!("write at most {limit}"))
        }
        Kind::UnevaluatedItems { .. } => {
            ("has elements that the schema has no place for".to_owned(), "remove them".to_owned())
        }
        Kind::UniqueItems => {
            ("is there twice".to_owned(), "the items must differ; remove one".to_owned())
        }
        Kind::Contains => {
            ("lacks an element that it must contain".to_owned(), "add one".to_owned())
        }
        Kind::MinContains { limit } => (
            "has too few of the elements that it must contain".to_owned(),
            format!("write at least {limit}"),
        ),
        Kind::MaxContains { limit } => {
            ("has too many elements of one kind".to_owned(), format!("write at most {limit}"))
        }
        Kind::Not { schema } => match schema
            .get("required")
            .and_then(Json::as_array)
            .filter(|_| schema.as_object().is_some_and(|it| it.len() == 1))
        {
            Some(keys) => {
                let together = if keys.len() > 1 { " together" } else { "" };
                (
                    format!(
                        "may not have {}{together}",
                        list_names(keys.iter().filter_map(Json::as_str))
                    ),
                    "remove that key".to_owned(),
                )
            }
            None => (
                "is something that the schema rules out".to_owned(),
                "write another value".to_owned(),
            ),
        },
        _ => (
            format!("does not meet the schema's `{}`", error.kind().keyword()),
            "write another value".to_owned(),
        ),
    };
    let what = match spot.node().kind {
        kind if kind.has_text() || spot.parent().is_none() => found(spot),
        parse::Kind::Sequence => "the sequence".to_owned(),
        kind if kind.is_object() => "the object".to_owned(),
        _ => found(spot),
    };
    Builder::new(Code::Constraint, format!("{what} {fault}")).help(help)
}
