//! The words of binding errors. The serde binder and schemas both use them.

use styx_parse::internal::{DiagnosticBuilder as Builder, Kind, excerpt, spell_key, spell_value};
use styx_tree::internal::{describe_kind, list_names, nearest};

use super::{Locator, Problem, Spot, Wanted, fixes};
use crate::{Code, Diagnostic, Error, names, serde_private};

const SMALLER_VARIANT: &str = "the first variant that fits the other keys does not have it; if a \
    later one does, put that first, or mark it and the types around it `#[styx_bind::direct]`; \
    if none does, `lenient` skips the key";

const DYNAMIC_TEXT: &str = "the type reads this through a dynamic value, which gets text; turn on \
    `infer` and write it without quotes";

/// Words an error that has no place to look at.
pub(super) fn describe_unplaced(problem: &Problem) -> Diagnostic {
    general(problem).build()
}

/// Words an error by what stands at its place.
pub(crate) fn describe(error: &Error, locator: &mut Locator<'_>) -> Builder {
    let Some(place) = error.place() else { return general(error.problem()) };
    let reasons = match error.problem() {
        Problem::NoMatch(_, reasons) => reasons
            .iter()
            .map(|r| ("one variant".to_owned(), describe(r, locator).build()))
            .collect(),
        #[cfg(feature = "derive")]
        Problem::NoVariant(_, faults) => {
            let variant = |name: &str| match name {
                "" => "the tagged variants".to_owned(),
                name => format!("`{name}`"),
            };
            let word = |(name, fault): &(&str, Error)| {
                (variant(name), describe(furthest(fault), locator).build())
            };
            faults.iter().map(word).collect()
        }
        _ => Vec::new(),
    };
    let spot = locator.visit(locator.position_of(place));
    let worded = describe_at(error.problem(), spot, locator);
    let path = locator.path();
    reasons.iter().fold(locator.blame(spot, worded), |worded, (variant, reason)| {
        let place =
            if *reason.path() == path { String::new() } else { format!(" at `{}`", reason.path()) };
        let is_suggestion = |help: &&str| help.starts_with("did you") || help.contains("was meant");
        let help = reason
            .help()
            .filter(is_suggestion)
            .map(|help| format!(" ({help})"))
            .unwrap_or_default();
        worded.note(format!("{variant} failed{place}: {}{help}", reason.message()))
    })
}

/// Through nested enums that nothing fits, the fault of the variant that got furthest.
#[cfg(feature = "derive")]
fn furthest(mut error: &Error) -> &Error {
    let start = |error: &Error| error.place().map(|place| place.start);
    while let Problem::NoVariant(_, faults) = error.problem()
        && let Some((_, fault)) = faults.iter().rev().max_by_key(|(_, fault)| start(fault))
        && (start(fault) > start(error) || matches!(fault.problem(), Problem::NoVariant(..)))
    {
        error = fault;
    }
    error
}

/// The message and help for `problem` at `spot`, with no place yet.
pub(crate) fn describe_at(problem: &Problem, spot: Spot<'_>, locator: &mut Locator<'_>) -> Builder {
    match problem {
        Problem::Mismatch(wanted, expected) => type_mismatch(spot, *wanted, expected),
        Problem::Scalar(error) => with_dot_help(error.describe(&spot.text()), spot),
        Problem::Refused { found, expected, .. } if is_lost_reading(found, expected) => {
            general(problem)
        }
        Problem::Refused { expected, is_right_type: false, .. } if !spot.is_key => {
            refusal(spot, expected)
        }
        Problem::UnknownKey(fields) if spot.is_key => unknown_key(spot, fields),
        #[cfg(feature = "derive")]
        Problem::UnknownAmong(fields) if spot.is_key => unknown_key(spot, fields),
        Problem::UnknownVariant(_, variants) if spot.node().kind.has_text() => {
            unknown_variant(spot, variants)
        }
        Problem::UnusedKey { near, is_among_variants } => {
            let error = unknown_key(spot, near.as_deref().as_slice());
            match near {
                None if *is_among_variants => error.note(SMALLER_VARIANT),
                _ => error,
            }
        }
        Problem::NotAnEnum(variants) => not_an_enum(spot, variants),
        Problem::MissingField(field) => missing_field(spot, field),
        Problem::DuplicateField(field) => {
            let names_field = |key: &styx_parse::internal::Node| {
                names::folded(&key.text(spot.source)).eq(names::folded(field))
            };
            match spot.sibling_keys().filter(|&key| key != spot.node()).find(names_field) {
                Some(other) => general(problem).related("also set", locator.location(other.span())),
                None => general(problem),
            }
        }
        Problem::SameKey(first) => same_key(spot, &spot.source[first.span()])
            .related("first defined", locator.location(first.span())),
        _ => general(problem),
    }
}

/// What can be said without looking at the document.
fn general(problem: &Problem) -> Builder {
    match problem {
        Problem::Finished(diagnostic) => diagnostic.clone().into(),
        Problem::Worded(worded) => (**worded).clone(),
        Problem::Mismatch(_, expected) => {
            Builder::new(Code::TypeMismatch, format!("expected {expected}"))
        }
        Problem::Scalar(error) => {
            Builder::new(error.code, format!("expected {}", error.target)).help(error.help)
        }
        Problem::Refused { found, expected, is_right_type } => {
            let code = if *is_right_type { Code::InvalidValue } else { Code::TypeMismatch };
            let error = Builder::new(code, format!("expected {expected}, found {found}"));
            if is_lost_reading(found, expected) { error.help(DYNAMIC_TEXT) } else { error }
        }
        Problem::WrongLength { len, expected } => wrong_length(*len, expected),
        Problem::UnknownKey(fields) => {
            Builder::new(Code::UnknownKey, "unknown key").help(known("key", fields))
        }
        Problem::UnknownVariant(name, variants) => no_such_variant(name, variants),
        Problem::MissingField(field) => {
            Builder::new(Code::MissingField, format!("missing field `{}`", excerpt(field)))
        }
        Problem::DuplicateField(field) => {
            Builder::new(Code::DuplicateKey, format!("two keys set the field `{field}`"))
                .help("remove one of them")
        }
        Problem::SameKey(_) => Builder::new(Code::DuplicateKey, "two keys mean the same"),
        Problem::NotAnEnum(_) => {
            Builder::new(Code::InvalidEnum, "expected an object with exactly one key")
        }
        Problem::UnusedKey { .. } => general(&Problem::UnknownKey(&[])),
        Problem::NoMatch(message, _) => Builder::new(Code::NoMatch, message),
        #[cfg(feature = "derive")]
        Problem::UnknownAmong(fields) => {
            Builder::new(Code::UnknownKey, "unknown key").help(known("key", fields))
        }
        #[cfg(feature = "derive")]
        Problem::NoVariant(message, _) => Builder::new(Code::NoMatch, message),
        Problem::Custom(message) => Builder::new(Code::InvalidValue, message),
    }
}

/// Whether a bool or number has refused text that spells one, and so never got to ask for it.
fn is_lost_reading(found: &str, expected: &str) -> bool {
    let text = found.strip_prefix('`').and_then(|it| it.strip_suffix('`')).unwrap_or_default();
    serde_private::is_spelled_by(expected, text)
}

fn known(what: &str, names: &[&str]) -> String {
    match names {
        [] => "remove it, or check its spelling".to_owned(),
        [name] => format!("the only {what} is `{name}`"),
        _ => format!("the {what}s are {}", list_names(names.iter().copied())),
    }
}

fn suggest(what: &str, name: &str, names: &[&str]) -> String {
    match nearest(name, names.iter().copied()) {
        Some(near) => format!("did you mean `{}`?", spell_key(near)),
        None => known(what, names),
    }
}

fn found(spot: Spot<'_>) -> String {
    match spot.node().kind {
        kind if kind.has_text() => format!("`{}`", excerpt(&spot.source[spot.node().span()])),
        _ if spot.parent().is_none() => "a document of entries".to_owned(),
        kind => describe_kind(kind).to_owned(),
    }
}

/// The key of the entry, as written, or a stand-in.
fn key_or(spot: Spot<'_>, stand_in: &str) -> String {
    spot.key().map_or(stand_in.to_owned(), |key| excerpt(&spot.source[key.span()]))
}

fn quote_dots(spot: Spot<'_>) -> Option<String> {
    let key = excerpt(spot.dotted_key()?);
    Some(format!("dots in a key make nested objects, so if `{key}` is one name, write `\"{key}\"`"))
}

/// A key that fails may be only the first part of what was meant.
fn with_dot_help(error: Builder, spot: Spot<'_>) -> Builder {
    match quote_dots(spot) {
        Some(help) if spot.is_key => error.help(help),
        _ => error,
    }
}

/// `expected` names the target, as in "an integer (u16)".
pub(crate) fn type_mismatch(spot: Spot<'_>, wanted: Wanted, expected: &str) -> Builder {
    let expected = match expected.strip_prefix("struct ") {
        Some(name) => format!("an object ({})", name.trim_start_matches("variant ")),
        None => expected.to_owned(),
    };
    let (kind, key) = (spot.node().kind, key_or(spot, "@"));
    if expected == serde_private::VARIANT_IDENTIFIER {
        let name = spot.own_keys().next().map_or("name".into(), |name| name.text(spot.source));
        let message = format!("expected the name of a variant, found {}", found(spot));
        return Builder::new(Code::TypeMismatch, message)
            .help(format!("write `{key} {}`", excerpt(&spell_value(&name))));
    }
    let written = excerpt(&spot.source[spot.node().span()]);
    let help = match wanted {
        _ if spot.parent().is_none() => {
            "a document that is one value is written `@ value`".to_owned()
        }
        Wanted::Unit => "remove the value, or write `@`".to_owned(),
        Wanted::Bool if kind.is_unit() => format!("write `{key} true` or `{key} false`"),
        Wanted::Sequence if written.starts_with('[') => {
            "sequences are written in `( )` with no commas, like `(80 443)`".to_owned()
        }
        Wanted::Sequence if kind.is_unit() => "write `()` for an empty sequence".to_owned(),
        Wanted::Object if kind.is_unit() => "write `{}` for an empty object".to_owned(),
        _ if kind.is_unit() => format!("write a value after `{key}`, on the same line"),
        _ if kind == Kind::Dotted => quote_dots(spot).unwrap_or("remove the dot".to_owned()),
        Wanted::Sequence if written.contains('\n') => "put it in `( )`".to_owned(),
        Wanted::Sequence => format!("write `({written})`"),
        Wanted::Object => "write entries in braces: `{key value}`".to_owned(),
        _ if matches!(kind, Kind::Tag | Kind::Attributes) && !written.contains(['"', '\n']) => {
            format!("for text, write `\"{written}\"`")
        }
        _ => "write one word, or text in quotes".to_owned(),
    };
    let message = format!("expected {expected}, found {}", found(spot));
    let fix = (wanted == Wanted::Sequence).then(|| fixes::wrap(spot, &expected)).flatten();
    fixes::offer(Builder::new(Code::TypeMismatch, message).help(help), fix)
}

/// A visitor refused the kind of value that it was given.
fn refusal(spot: Spot<'_>, expected: &str) -> Builder {
    if expected.contains("borrowed") && spot.node().kind.is_scalar() {
        let message = "this text needs decoding, so it cannot be borrowed";
        return Builder::new(Code::UnsupportedType, message)
            .help("bind it to a `String` or a `Cow<str>`, or write it without escapes");
    }
    Builder::new(Code::TypeMismatch, format!("expected {expected}, found {}", found(spot)))
}

/// `spot` is the key.
pub(crate) fn unknown_key(spot: Spot<'_>, fields: &[&str]) -> Builder {
    let text = spot.text();
    let value = excerpt(&spot.source[spot.value().span()]);
    let near = nearest(&text, fields.iter().copied());
    let mut fix = None;
    let is_dotted_field = spot.dotted_key().is_some_and(|key| fields.contains(&key));
    let help = if let Some((name, rest)) = text.split_once([':', '='])
        && (fields.contains(&name) || (rest.is_empty() && !name.is_empty()))
    {
        let entry = format!("{} {}{value}", excerpt(name), excerpt(rest));
        format!("a key and its value are separated by a space: write `{}`", entry.trim_end())
    } else if text.starts_with(['#', ';']) {
        "comments start with `//`".to_owned()
    } else if text.starts_with('[') {
        format!("sections are objects: write `{} {{ … }}`", excerpt(text.trim_matches(['[', ']'])))
    } else if let Some(dots) = quote_dots(spot).filter(|_| is_dotted_field || near.is_none()) {
        if is_dotted_field { dots } else { format!("{}; {dots}", known("key", fields)) }
    } else {
        fix = near.and_then(|near| fixes::rename(spot, near));
        suggest("key", &text, fields)
    };
    let message = format!("unknown key `{}`", excerpt(&text));
    fixes::offer(Builder::new(Code::UnknownKey, message).help(help), fix)
}

/// `spot` is the name.
pub(crate) fn unknown_variant(spot: Spot<'_>, variants: &[&str]) -> Builder {
    offer_nearest(no_such_variant(&spot.text(), variants), spot, variants)
}

/// Adds the fix that puts the nearest of `names` at `spot`, if one is near.
pub(crate) fn offer_nearest(error: Builder, spot: Spot<'_>, names: &[&str]) -> Builder {
    let near = nearest(&spot.text(), names.iter().copied());
    fixes::offer(error, near.and_then(|near| fixes::rename(spot, near)))
}

fn no_such_variant(name: &str, variants: &[&str]) -> Builder {
    Builder::new(Code::UnknownVariant, format!("unknown variant `{}`", excerpt(name)))
        .help(suggest("variant", name, variants))
}

/// `spot` is the object.
pub(crate) fn missing_field(spot: Spot<'_>, field: &str) -> Builder {
    let keys: Vec<_> = spot.own_keys().take(1000).map(|key| key.text(spot.source)).collect();
    let add = format!("add `{} …`", excerpt(&spell_key(field)));
    let help = match nearest(field, keys.iter().map(|key| &**key).filter(|key| *key != field)) {
        Some(near) => format!("{add}, or if `{near}` was meant for it, rename that"),
        None => add,
    };
    Builder::new(Code::MissingField, format!("missing field `{}`", excerpt(field))).help(help)
}

/// `spot` is the later key, and `first` is the earlier one as written.
pub(crate) fn same_key(spot: Spot<'_>, first: &str) -> Builder {
    let (key, first) = (key_or(spot, ""), excerpt(first));
    Builder::new(Code::DuplicateKey, format!("the key `{key}` means the same as `{first}`"))
        .help("remove one of them")
}

pub(crate) fn wrong_length(len: usize, expected: &str) -> Builder {
    let plural = if len == 1 { "" } else { "s" };
    Builder::new(Code::WrongLength, format!("expected {expected}, found {len} element{plural}"))
        .help("add or remove elements")
}

pub(crate) fn not_an_enum(spot: Spot<'_>, variants: &[&str]) -> Builder {
    let kind = spot.node().kind;
    let found = match spot.own_keys().count() {
        0 if kind.is_object() => "no keys".to_owned(),
        0 => found(spot),
        count => format!("{count} keys"),
    };
    let text = spot.text();
    // `nearest` cannot tell `a-b` from `ab`, or `a` from `A`.
    let exact = variants.iter().copied().find(|&variant| variant == text);
    let named = exact.or(nearest(&text, variants.iter().copied())).filter(|_| kind.is_scalar());
    let variant = named.or(variants.first().copied()).unwrap_or("variant");
    let (example, fix) = fixes::spell_variant(spot, variant);
    let help = match named {
        Some(_) => format!("write `{example}`, followed by its payload if it has one"),
        None => format!("write one variant, like `{example}`; {}", known("variant", variants)),
    };
    let message =
        format!("expected an enum, which is an object with exactly one key, found {found}");
    fixes::offer(Builder::new(Code::InvalidEnum, message).help(help), named.and(fix))
}

/// The last diagnostic of a list that reached its cap.
pub(crate) fn too_many(cap: usize, are_warnings: bool) -> Diagnostic {
    let what = if are_warnings { "warnings" } else { "errors" };
    let message = format!("there are more {what} than the {cap} shown");
    let more = Builder::new(Code::TooManyErrors, message).help("mend these, and check again");
    if are_warnings { more.warning() } else { more }.build()
}
