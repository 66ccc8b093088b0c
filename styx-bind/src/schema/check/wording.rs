//! Puts faults into words, with their places in the document and in the schema.

use foldhash::HashMap;
use styx_parse::internal::{DiagnosticBuilder as Builder, children, excerpt, spell_value};
use styx_tree::internal::{describe_kind, list_names, nearest};

use super::{Checker, Fault, Problem, fault::Candidate};
use crate::{
    Code, Diagnostic, KeyPath, Location,
    error::{
        self, Locator, Spot, Wanted,
        wording::{self, too_many},
    },
    schema::{
        Diagnostics,
        model::{Model, Names, Object, Origin, Rule},
        scalar::{Constraint, Family},
    },
};

/// How many of a candidate's faults are named.
const SHOWN: usize = 4;

struct Writer<'a> {
    model: &'a Model,
    checker: &'a Checker<'a>,
    locator: Locator<'a>,
    /// Finds the places that explain a fault, so that `locator` only ever moves forward.
    inner: Locator<'a>,
    schema_places: HashMap<Origin, Location>,
}

impl Checker<'_> {
    pub(super) fn diagnose(&self) -> Diagnostics {
        let errors =
            self.faults.errors.iter().chain(&self.solver.fatal).map(|fault| (fault, false));
        let warnings = self.faults.warnings.iter().map(|fault| (fault, true));
        let mut faults: Vec<_> = errors.chain(warnings).collect();
        faults.sort_by_key(|(fault, _)| fault.position);
        let locator = || Locator::new(self.source, self.tape);
        let mut writer = Writer {
            model: self.model,
            checker: self,
            locator: locator(),
            inner: locator(),
            schema_places: HashMap::default(),
        };
        let mut worded: Vec<_> = faults
            .into_iter()
            .map(|(fault, is_warning)| (self.order(fault), writer.diagnostic(fault, is_warning)))
            .collect();
        worded.sort_by_key(|&(order, _)| order);
        let mut found: Vec<_> = worded.into_iter().map(|(_, diagnostic)| diagnostic).collect();
        found.extend(self.faults.has_more_warnings.then(|| too_many(self.faults.room, true)));
        found.extend(self.faults.has_more_errors.then(|| too_many(self.faults.room, false)));
        Diagnostics(found)
    }

    /// What a container lacks is known at its end, which is where the serde binder says it too.
    fn order(&self, fault: &Fault<'_>) -> (usize, usize) {
        let size = self.tape[fault.position].size as usize;
        match fault.problem {
            Problem::MissingField(_)
            | Problem::MissingVariant(_)
            | Problem::WrongLength(_)
            | Problem::NoMatch(..) => (fault.position + size - 1, size),
            Problem::ExtraEntry => (0, 0),
            _ => (fault.position, 0),
        }
    }
}

pub(super) fn names<T>(names: &Names<T>) -> Vec<&str> {
    names.keys().map(|name| &**name).collect()
}

pub(in crate::schema) fn found(spot: Spot<'_>) -> String {
    match spot.node().kind {
        kind if kind.has_text() => format!("`{}`", excerpt(&spot.text())),
        _ if spot.parent().is_none() => "the document".to_owned(),
        kind => describe_kind(kind).to_owned(),
    }
}

impl<'a> Writer<'a> {
    fn diagnostic(&mut self, fault: &Fault<'_>, is_warning: bool) -> Diagnostic {
        let mut spot = self.locator.visit(fault.position);
        let is_deprecated = matches!(fault.problem, Problem::Deprecated(_));
        if is_deprecated && !spot.is_key && spot.key().is_some() {
            spot = self.locator.visit(fault.position - 1);
        }
        let mut worded = self.describe(fault, spot);
        match &fault.problem {
            Problem::NoMatch(nearest, _) => worded = self.explain(worded, nearest, fault.position),
            &(Problem::SameKey(first) | Problem::SameItem(first)) => {
                let first = self.inner.location(self.checker.tape[first].span());
                worded = worded.related("first defined", first);
            }
            _ => {}
        }
        let locate = || self.model.location(fault.origin);
        let place = self.schema_places.entry(fault.origin).or_insert_with(locate).clone();
        let label = match fault.problem {
            Problem::Deprecated(_) => "deprecated",
            Problem::UnknownKey(_) => "the keys are defined",
            _ => "required by the schema",
        };
        worded = self.locator.blame(spot, worded.related(label, place));
        if is_warning { worded.warning() } else { worded }.build()
    }

    /// The message and help, with no place yet.
    fn describe(&mut self, fault: &Fault<'_>, spot: Spot<'a>) -> Builder {
        let Checker { tape, source, .. } = *self.checker;
        let written = |position: usize| &source[tape[position].span()];
        match fault.problem {
            Problem::Mismatch(wanted, expected) => wording::type_mismatch(spot, wanted, expected),
            Problem::NotScalar(grammar) => {
                let wanted =
                    if grammar.family == Family::Bool { Wanted::Bool } else { Wanted::Scalar };
                wording::type_mismatch(spot, wanted, grammar.target())
            }
            Problem::Scalar(error) => {
                wording::describe_at(&error::Problem::Scalar(error), spot, &mut self.inner)
            }
            Problem::Constraint(constraint) => self.constraint(constraint, fault.origin, spot),
            Problem::NotLiteral(literal) => not_listed(spot, &[literal]),
            Problem::NotListed(one_of) => not_listed(spot, &names(&one_of.values)),
            Problem::WrongLength(wanted) => {
                let is_lone = spot.node().kind != styx_parse::internal::Kind::Sequence;
                let length = if is_lone { 1 } else { children(tape, fault.position).count() };
                wording::wrong_length(length, &format!("a sequence of {wanted}"))
            }
            Problem::Count(rule, count) => wrong_count(rule, count),
            Problem::SameItem(_) => {
                Builder::new(Code::Constraint, format!("{} repeats an earlier item", found(spot)))
                    .help("the items must differ; remove one")
            }
            Problem::Never if spot.key().is_some() => {
                Builder::new(Code::Constraint, "the schema allows no value here")
                    .help("remove the entry")
            }
            Problem::Never => Builder::new(Code::Constraint, "the schema allows no value here")
                .help("remove the value, or change the schema"),
            Problem::ExtraEntry => Builder::new(
                Code::TypeMismatch,
                "the document is one value, so `@` must be its only key",
            )
            .help("remove this entry"),
            Problem::UnknownKey(object) => {
                let others = object.patterned.iter().map(|&(key, _)| self.model.spell(key));
                let note = |key| format!("it also takes keys that are `{key}`");
                others.take(SHOWN).map(note).fold(unknown_key(spot, object), Builder::note)
            }
            Problem::MissingField(field) => wording::missing_field(spot, field),
            Problem::SameKey(first) => wording::same_key(spot, written(first)),
            Problem::NotAnEnum(variants) => wording::not_an_enum(spot, &names(variants)),
            Problem::UnknownVariant(variants) => wording::unknown_variant(spot, &names(variants)),
            Problem::UnknownTag(tag) => wording::unknown_variant(spot, &names(&tag.alternatives)),
            Problem::MissingVariant(variants) => {
                let message = format!("missing one of the keys {}", list_names(names(variants)));
                Builder::new(Code::MissingField, message).help("add exactly one of them")
            }
            Problem::TwoVariants(first, second) => {
                let (first, second) = (excerpt(written(first)), excerpt(written(second)));
                let message = format!("`{first}` and `{second}` cannot both be set");
                Builder::new(Code::InvalidEnum, message).help("keep one variant")
            }
            Problem::NoMatch(_, 1) => Builder::new(
                Code::NoMatch,
                format!("the only alternative does not fit {}", subject(spot)),
            ),
            Problem::NoMatch(_, count) => Builder::new(
                Code::NoMatch,
                format!("none of the {count} alternatives fits {}", subject(spot)),
            ),
            Problem::Deprecated(why) => {
                let what =
                    if spot.node().kind.has_text() { found(spot) } else { "this value".into() };
                Builder::new(Code::Deprecated, format!("{what} is deprecated: {why}"))
            }
            Problem::TooDeep => {
                Builder::new(Code::TooDeep, "the schema's types nest too deeply around this value")
                    .help("nest fewer unions and flattened fields, or raise `max_depth`")
            }
            Problem::TooAmbiguous => {
                Builder::new(Code::TooComplex, "there are too many ways to share out these keys")
                    .help("do not flatten a map inside nested unions")
            }
        }
    }

    fn constraint(&self, constraint: &Constraint, origin: Origin, spot: Spot<'_>) -> Builder {
        let bound = self.model.handle(origin);
        let bound = excerpt(&bound.node().text(bound.document.source()));
        let (value, length) = (excerpt(&spot.text()), spot.text().chars().count());
        let (fault, help) = match constraint {
            Constraint::Min(_) => {
                (format!("is below the minimum of {bound}"), format!("write at least {bound}"))
            }
            Constraint::Max(_) => {
                (format!("is above the maximum of {bound}"), format!("write at most {bound}"))
            }
            Constraint::Above(_) => {
                (format!("is not above {bound}"), format!("write more than {bound}"))
            }
            Constraint::Below(_) => {
                (format!("is not below {bound}"), format!("write less than {bound}"))
            }
            Constraint::MultipleOf(_) => (
                format!("is not a multiple of {bound}"),
                format!("round it to a multiple of {bound}"),
            ),
            Constraint::MinLength(_) => (
                format!("is too short: its length is {length}"),
                format!("the least length is {bound}"),
            ),
            Constraint::MaxLength(_) => (
                format!("is too long: its length is {length}"),
                format!("the greatest length is {bound}"),
            ),
            Constraint::Pattern(_) => (
                format!("does not match the pattern `{bound}`"),
                "the whole text must match".to_owned(),
            ),
        };
        Builder::new(Code::Constraint, format!("`{value}` {fault}")).help(help)
    }

    /// Adds a note for each candidate, and the place and help of the nearest one's first fault.
    fn explain(
        &mut self,
        mut error: Builder,
        nearest: &[Candidate<'_>],
        position: usize,
    ) -> Builder {
        self.inner.visit(position);
        let depth = self.inner.path().segments().len();
        let mut help = None;
        for (rank, candidate) in nearest.iter().enumerate() {
            let mut reasons = Vec::new();
            for fault in candidate.faults.iter().take(SHOWN).map(innermost) {
                let spot = self.inner.visit(fault.position);
                let mut path = self.inner.path();
                if spot.is_key {
                    path.pop();
                }
                let path: KeyPath = path.segments().iter().skip(depth).cloned().collect();
                let reason = self.describe(fault, spot).build();
                if rank == 0 && reasons.is_empty() && fault.position != position {
                    error = error.related("nearest miss", self.inner.location(spot.span()));
                }
                let advice = reason.help().map(str::to_owned);
                if help.is_none() || is_suggestion(&advice) && !is_suggestion(&help) {
                    help = advice;
                    error = reason.fixes().iter().cloned().fold(error, Builder::fix);
                }
                reasons.push(match path.is_empty() {
                    true => reason.message().to_owned(),
                    false => format!("{} at `{}`", reason.message(), excerpt(&path.to_string())),
                });
            }
            reasons.extend((candidate.faults.len() > SHOWN).then(|| "more".to_owned()));
            error = error.note(format!(
                "as `{}`: {}",
                self.model.spell(candidate.ty),
                reasons.join(", and ")
            ));
        }
        error.help(help.unwrap_or("make it match one of them".to_owned()))
    }
}

fn is_suggestion(help: &Option<String>) -> bool {
    help.as_ref().is_some_and(|help| help.starts_with("did you mean"))
}

/// Follows the nearest candidates of unions inside unions.
fn innermost<'f, 'a>(mut fault: &'f Fault<'a>) -> &'f Fault<'a> {
    while let Problem::NoMatch(nearest, _) = &fault.problem
        && let Some(first) = nearest.first().and_then(|candidate| candidate.faults.first())
    {
        fault = first;
    }
    fault
}

pub(in crate::schema) fn subject(spot: Spot<'_>) -> String {
    if spot.node().kind.is_object() { "these entries".to_owned() } else { found(spot) }
}

fn wrong_count(rule: Rule, count: usize) -> Builder {
    let (side, bound, mend) = match rule {
        Rule::MinItems(min) | Rule::MinEntries(min) => ("least", min, "add"),
        Rule::MaxItems(max) | Rule::MaxEntries(max) => ("most", max, "remove"),
        Rule::Unique => ("most", count, "remove"),
    };
    let things = match (rule.is_for_items(), bound) {
        (true, 1) => "item",
        (true, _) => "items",
        (false, 1) => "entry",
        (false, _) => "entries",
    };
    Builder::new(Code::Constraint, format!("expected at {side} {bound} {things}, found {count}"))
        .help(format!("{mend} {}", bound.abs_diff(count)))
}

fn unknown_key(spot: Spot<'_>, object: &Object) -> Builder {
    let error = wording::unknown_key(spot, &names(&object.routes));
    match object
        .flattened
        .iter()
        .map(|&field| &object.fields[field].name)
        .find(|name| ***name == spot.text())
    {
        Some(name) => error.help(format!("`{name}` is flattened, so write its keys at this level")),
        None => error,
    }
}

pub(in crate::schema) fn not_listed(spot: Spot<'_>, values: &[&str]) -> Builder {
    let text = spot.text();
    let listed = list_names(values.iter().copied());
    let expected = if values.len() == 1 { listed } else { format!("one of {listed}") };
    let help = match (nearest(&text, values.iter().copied()), values) {
        (Some(near), _) => format!("did you mean `{}`?", spell_value(near)),
        (None, [only]) => format!("write `{}`", excerpt(&spell_value(only))),
        _ => "write one of them".to_owned(),
    };
    let message = format!("expected {expected}, found `{}`", excerpt(&text));
    wording::offer_nearest(Builder::new(Code::Constraint, message).help(help), spot, values)
}
