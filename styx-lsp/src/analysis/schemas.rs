//! The parts of a text that are a schema, and the types that are named there.

use std::{iter::successors, ops::Range};

use styx_bind::schema::{Builtin, Declaration, Definition, Outline};
use styx_tree::{Entry, Form, Found, Recovered, Value};

use super::{touches, under_cursor};

/// How many values are looked at, to guess whether a text is a schema.
const SAMPLED: usize = 200;

/// The root's `@schema` entry.
pub(crate) fn directive(tree: &Recovered) -> Option<Entry<'_>> {
    tree.root().iter().find(|entry| entry.key().source() == "@schema")
}

/// The schema that a document holds in its `@schema` entry.
pub(crate) fn inline_schema(tree: &Recovered) -> Option<Value<'_>> {
    let value = directive(tree)?.value();
    (value.as_scalar().is_none()
        && Declaration::find(value.document()) == Some(Declaration::Inline))
    .then_some(value)
}

pub(crate) fn has_syntax_error(tree: &Recovered, entry: Entry<'_>) -> bool {
    let mut places = tree.errors().iter().filter_map(|error| error.span());
    !tree.errors().is_empty()
        && (places.any(|place| touches(&entry.span(), place.start))
            || entry.value().walk().any(|it| it.is_broken()))
}

/// Whether a text starts as schemas do: with imports, or with no fewer types than plain scalars.
pub(crate) fn looks_like_schema(tree: &Recovered) -> bool {
    let (mut types, mut scalars, mut walk) = (0, 0, tree.walk());
    for _ in 0..SAMPLED {
        let Some(value) = walk.next() else { break };
        let key =
            walk.entry().filter(|_| walk.path().segments().len() == 1).map(|it| it.key().source());
        match key {
            Some("@import") => return true,
            Some("@meta" | "meta" | "imports") => walk.skip_children(),
            // `@default` alone is a likely variant, and no type. So is `@never`.
            _ if builtin_of(value).is_some_and(|it| {
                (it.arguments().is_empty() && it.name() != "never")
                    || value.source().ends_with([')', '}'])
            }) =>
            {
                types += 1;
                walk.skip_children();
            }
            _ => scalars += usize::from(value.as_scalar().is_some()),
        }
    }
    types > 0 && types >= scalars
}

/// The built-in type that `value` names, if it is a tag.
pub(crate) fn builtin_of(value: Value<'_>) -> Option<Builtin> {
    let name = value.as_object().filter(|_| value.form() == Form::Tag)?.iter().next()?.key().text();
    Builtin::all().find(|builtin| builtin.name() == name)
}

/// The keys that `object` may have, if it holds a type's constraints or the rules of `@with`.
pub(crate) fn constraints_of(object: Value<'_>) -> Option<&'static [&'static str]> {
    let parent = object.parent()?;
    let is_first = parent.get(0).is_some_and(|first| first.span() == object.span());
    let is_argument = parent.as_sequence().is_some() && is_first;
    let builtin = builtin_of(if is_argument { parent.parent()? } else { parent })?;
    (builtin.arguments().is_empty() != is_argument).then(|| builtin.constraints())
}

/// Whether `value` stands where `schema` has a type, and not a default, a constraint or the like.
pub(crate) fn holds_type(value: Value<'_>, schema: Value<'_>) -> bool {
    let is_data = |value: Value<'_>| {
        let Some(parent) = value.parent() else { return false };
        let is_at = |index: usize| parent.get(index).is_some_and(|it| it.span() == value.span());
        let is_part = |name: &str| {
            matches!(name, "@meta" | "@import" | "@schema")
                || (matches!(name, "meta" | "imports") && schema.get("schema").is_some())
        };
        match parent.parent().and_then(builtin_of) {
            _ if parent.span() == schema.span()
                && value.entry().is_some_and(|it| is_part(it.key().source())) =>
            {
                true
            }
            Some(builtin) if matches!(builtin.name(), "default" | "deprecated" | "with") => {
                is_at(0)
            }
            Some(builtin) if builtin.name() == "one-of" => is_at(1),
            Some(builtin) => builtin.arguments().is_empty(),
            None => false,
        }
    };
    let depth = value.path().segments().len().saturating_sub(schema.path().segments().len());
    !successors(Some(value), Value::parent).take(depth).any(is_data)
}

/// The definition that a cursor is on, or on a reference to, in the outline of `file`.
pub(crate) fn definition_at<'o>(
    outline: &'o Outline,
    file: &str,
    offset: usize,
) -> Option<(Range<usize>, &'o Definition)> {
    let mut references = outline.references();
    let whole = |span: &Range<usize>, it: &Definition| {
        span.end.saturating_sub(it.name().len() + 1)..span.end
    };
    let mut own =
        outline.definitions().iter().filter(|it| it.file() == file).map(|it| (it.span(), it));
    references
        .find(|(span, it)| touches(&whole(span, it), offset))
        .or_else(|| own.find(|(span, _)| touches(span, offset)))
}

/// The built-in type whose name a cursor is on.
pub(crate) fn builtin_at(
    tree: &Recovered,
    offset: usize,
    schema: Value<'_>,
) -> Option<(Range<usize>, Builtin)> {
    let tag = match under_cursor(tree, offset)?.0 {
        Found::Key(_, payload) => payload.parent()?,
        Found::Value(value) => value,
        _ => return None,
    };
    let (builtin, start) = (builtin_of(tag).filter(|_| holds_type(tag, schema))?, tag.span().start);
    Some((start..start + 1 + builtin.name().len(), builtin))
}
