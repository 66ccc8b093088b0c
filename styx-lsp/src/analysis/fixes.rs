//! Where a diagnostic is shown, and the fixes that need a schema.

use std::ops::Range;

use styx_bind::schema::{Schema, Slot, SlotKind};
use styx_tree::{Code, Diagnostic, Fix, Form, Object, Recovered, Value};

use super::{
    line_end, line_start,
    snippet::{Writer, by_name, is_name, spell_key},
};

/// The most variants that are offered, each as a fix of its own.
const MOST_VARIANTS: usize = 10;

/// A fault of a whole object or sequence is shown on its key or first line, so as not to hide those inside.
pub(crate) fn shown_span(tree: &Recovered, diagnostic: &Diagnostic) -> Range<usize> {
    let span = diagnostic.span().unwrap_or(0..0);
    let is_of_whole = matches!(
        diagnostic.code(),
        Code::MissingField
            | Code::NoMatch
            | Code::WrongLength
            | Code::TypeMismatch
            | Code::InvalidEnum
    );
    let Some(text) =
        tree.source().get(span.clone()).filter(|text| is_of_whole && text.contains('\n'))
    else {
        return span;
    };
    let value =
        Value::from(tree).lookup(diagnostic.path()).ok().filter(|value| value.span() == span);
    let start = span.start + text.len() - text.trim_start().len();
    let first_line = || start..line_end(tree.source(), start);
    value.and_then(|value| value.entry()).map_or_else(first_line, |entry| entry.key().span())
}

pub(crate) fn from_schema(tree: &Recovered, schema: &Schema, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Ok(value) = Value::from(tree).lookup(diagnostic.path()) else { return Vec::new() };
    let (slots, span) = (schema.slots_for(value), value.span());
    let write = |text: &str| {
        let space = if span.is_empty() { " " } else { "" };
        Fix::new(format!("write `{text}`")).replace(span.clone(), format!("{space}{text}"))
    };
    match (diagnostic.code(), value) {
        (Code::MissingField | Code::NoMatch, Value::Object(object)) => {
            add_missing(object, schema, &slots)
        }
        _ if slots.is_empty() || diagnostic.span().is_none_or(|it| it.end != span.end) => {
            Vec::new()
        }
        (Code::InvalidScalar, Value::Scalar(scalar))
            if slots.iter().all(|it| it.kind() == SlotKind::Bool) =>
        {
            let text = scalar.text().to_lowercase();
            let is_no = text.starts_with(['f', 'n', 'd', '0']) || text == "off";
            [!is_no, is_no].map(|it| write(&it.to_string())).into()
        }
        (Code::TypeMismatch, Value::Unit(_))
            if value.parent().is_some_and(|it| it.form() != Form::Tag) =>
        {
            vec![write(&Writer::FILLED.value(&slots).plain())]
        }
        _ => Vec::new(),
    }
}

/// Adds what an object lacks: all its required fields, those of one alternative, or else a variant.
fn add_missing(object: Object<'_>, schema: &Schema, slots: &[Slot<'_>]) -> Vec<Fix> {
    let value = Value::from(object);
    let keys = schema.keys_for(value, object);
    let mut choices = vec![by_name(keys.iter().copied().filter(Slot::is_required))];
    if choices[0].is_empty() {
        let is_offered = |key: &Slot<'_>| keys.iter().any(|it| it.name() == key.name());
        let alternatives = slots.iter().flat_map(Slot::alternatives);
        let required = alternatives
            .map(|it| Vec::from_iter(it.keys(object).into_iter().filter(Slot::is_required)));
        choices.extend(required.filter(|required| required.iter().all(is_offered)).map(by_name));
        choices.extend(
            by_name(keys.iter().copied().filter(Slot::is_variant)).into_iter().map(|it| vec![it]),
        );
    }
    choices.retain(|fields| !fields.is_empty());
    let fix = |fields: Vec<(&str, Vec<Slot<'_>>)>| {
        let label = match &fields[..] {
            [(name, _)] => format!("add `{}`", spell_key(name)),
            _ => format!("add the {} missing fields", fields.len()),
        };
        let (at, text) = insertion(value.document().source(), object, &fields)?;
        Some(Fix::new(label).replace(at..at, text))
    };
    choices.into_iter().take(MOST_VARIANTS).filter_map(fix).collect()
}

/// Writes entries after the last of `object`, in its style. The editor cannot, as the text may be broken.
fn insertion(
    source: &str,
    object: Object<'_>,
    fields: &[(&str, Vec<Slot<'_>>)],
) -> Option<(usize, String)> {
    if object.form() == Form::Attributes {
        let attribute = |(name, slots): &(&str, Vec<Slot<'_>>)| {
            is_name(name).then(|| format!(" {name}>{}", Writer::FILLED.value(slots).plain()))
        };
        let end = object.span().end;
        let is_on_one_line = !object.iter().last()?.value().source().starts_with("<<");
        return Some((
            end,
            fields.iter().map(attribute).collect::<Option<_>>().filter(|_| is_on_one_line)?,
        ));
    }
    let (mut prefix, mut holder) = (String::new(), Value::from(object));
    while holder.form() == Form::Dotted {
        prefix.insert_str(0, &format!("{}.", holder.entry()?.key().source()));
        holder = holder.parent()?;
    }
    let entries = fields.iter().map(|(name, slots)| {
        Writer::FILLED.entry(&format!("{prefix}{}", spell_key(name)), slots).plain()
    });
    let line_break = if source[line_end(source, 0)..].starts_with('\r') { "\r\n" } else { "\n" };
    let Some(last) = object.iter().last() else {
        return match object.form() {
            Form::Braced => Some((object.span().start + 1, Vec::from_iter(entries).join(", "))),
            _ => {
                let lead =
                    if line_start(source, source.len()) == source.len() { "" } else { line_break };
                Some((
                    source.len(),
                    lead.to_owned() + &entries.map(|entry| entry + line_break).collect::<String>(),
                ))
            }
        };
    };
    let (end, line) = (last.span().end, &source[line_start(source, last.span().start)..]);
    let rest = source[end..line_end(source, end)].trim_start_matches([' ', '\t', ',']);
    let ends_line = rest.is_empty() || rest.starts_with("//");
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    match holder.form() {
        Form::Tag => None,
        _ if ends_line => Some((
            line_end(source, end),
            entries.map(|entry| format!("{line_break}{indent}{entry}")).collect(),
        )),
        _ => Some((end, entries.map(|entry| format!(", {entry}")).collect())),
    }
}
