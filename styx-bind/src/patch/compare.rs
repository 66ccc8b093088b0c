//! Compares models with each other, and with the text that they were read from.

use foldhash::{HashMap, HashMapExt, HashSet};
use styx_parse::internal::{self as parse, Number};
use styx_tree::{Entry, Value};

use super::model::{Content, Model};
use crate::{
    KeyPath, Segment,
    scalar::parse_bytes,
    ser::{Order, spell_bytes},
};

/// Where `read` differs from `wanted` in a way that text could have shown.
pub(super) fn first_difference(read: &Model, wanted: &Model) -> Option<KeyPath> {
    let mut steps = difference(read, wanted)?;
    steps.reverse();
    Some(steps.into_iter().collect())
}

fn difference(read: &Model, wanted: &Model) -> Option<Vec<Segment>> {
    let inside = |read: Option<&Model>, wanted: &Model, step: &dyn Fn() -> Segment| {
        let mut steps = match read {
            Some(read) => difference(read, wanted)?,
            None if wanted.content == Content::Absent => return None,
            None => Vec::new(),
        };
        steps.push(step());
        Some(steps)
    };
    match (&read.content, &wanted.content) {
        _ if read.digest == wanted.digest => None,
        (Content::Absent | Content::Unit, Content::Absent | Content::Unit) => None,
        (Content::Text(_), _) if read.text() == wanted.text() => None,
        // Text that reads back as a number has gone to another variant.
        (_, Content::Text(_)) => Some(Vec::new()),
        _ if read.text().is_some() && read.text() == wanted.text() => None,
        _ if read.is_object() && wanted.is_object() => {
            let mut extra = read.by_key();
            let missing = wanted.children.iter().find_map(|child| {
                inside(extra.remove(&*child.key), child, &|| Segment::Key(child.key.clone()))
            });
            let extra = extra.into_values().filter(|child| child.content != Content::Absent);
            missing
                .or(extra.min_by_key(|child| child.id).map(|c| vec![Segment::Key(c.key.clone())]))
        }
        (Content::Sequence(_), Content::Sequence(_))
            if read.children.len() == wanted.children.len() =>
        {
            let mut pairs = read.children.iter().zip(&wanted.children).enumerate();
            pairs
                .find_map(|(at, (read, wanted))| inside(Some(read), wanted, &|| Segment::Index(at)))
        }
        _ => Some(Vec::new()),
    }
}

/// Moves to `defaults` the ids of `omitted` fields that `read` has all the same.
pub(super) fn find_defaults(
    read: &Model,
    wanted: &Model,
    omitted: &HashSet<usize>,
    defaults: &mut HashSet<usize>,
) {
    if omitted.contains(&wanted.id) {
        defaults.extend((read.digest == wanted.digest).then_some(wanted.id));
    } else if wanted.is_object() {
        let by_key = read.by_key();
        for child in &wanted.children {
            if let Some(read) = by_key.get(&*child.key) {
                find_defaults(read, child, omitted, defaults);
            }
        }
    } else if wanted.content != Content::Sequence(Order::Set) {
        for (read, wanted) in read.children.iter().zip(&wanted.children) {
            find_defaults(read, wanted, omitted, defaults);
        }
    }
}

/// One spelling for each number, duration and bool, and the text itself for anything else.
pub(super) fn meaning(text: &str) -> String {
    match parse::parse_number(text) {
        Ok(Number::Natural(number)) => number.to_string(),
        Ok(Number::Negative(number)) => number.to_string(),
        Err(_) => (parse::parse_float::<f64>(text).map(|float| float.to_string()))
            .or(parse::parse_duration(text).map(|duration| format!("{}ns", duration.as_nanos())))
            .or(parse::parse_bool(text, true).map(|truth| truth.to_string()))
            .or(parse_bytes(text).map(|bytes| spell_bytes(&bytes)))
            .unwrap_or_else(|_| text.to_owned()),
    }
}

/// Whether `model` could be what `value` was read as, judging by the top level.
pub(super) fn could_mean(value: Value<'_>, model: &Model) -> bool {
    match (value, &model.content) {
        (Value::Scalar(scalar), _) => {
            let written = scalar.text();
            model_name(model)
                .is_some_and(|name| name == written || meaning(name) == meaning(&written))
        }
        (Value::Sequence(sequence), Content::Sequence(_)) => sequence.len() == model.children.len(),
        (Value::Unit(_), content) => matches!(content, Content::Absent | Content::Unit),
        (value, _) => value.as_object().is_some() && model.is_object(),
    }
}

/// Pairs each written name with the one of `wanted` that it spells, trying each way to `normalize`
/// in turn. Gives, for each of `wanted`, the position in `written`.
pub(super) fn match_names(
    written: &[Option<String>],
    wanted: &[Option<&str>],
    normalize: &[&dyn Fn(&str) -> String],
) -> Vec<Option<usize>> {
    let (mut found, mut is_free) = (vec![None; wanted.len()], vec![true; written.len()]);
    for normalize in normalize {
        let mut free = HashMap::new();
        for (position, name) in written.iter().enumerate().filter(|&(at, _)| is_free[at]) {
            free.extend(name.as_deref().map(|name| (normalize(name), position)));
        }
        if free.is_empty() {
            break;
        }
        for (found, name) in found.iter_mut().zip(wanted).filter(|(found, _)| found.is_none()) {
            *found = name.and_then(|name| free.remove(&normalize(name)));
            found.iter().for_each(|&position| is_free[position] = false);
        }
    }
    found
}

/// The text of a scalar, or the name of a unit variant.
pub(super) fn written_name(value: Value<'_>) -> Option<String> {
    let variant = || {
        let object = value.as_object().filter(|object| object.len() == 1)?;
        object.iter().find(|entry: &Entry<'_>| entry.value().is_unit()).map(|e| e.key().text())
    };
    value.as_scalar().map(|scalar| scalar.text()).or_else(variant).map(String::from)
}

/// What [`written_name`] would give for it.
pub(super) fn model_name(model: &Model) -> Option<&str> {
    match (&model.content, &model.children[..]) {
        (Content::Variant, [payload]) if payload.content == Content::Unit => Some(&payload.key),
        _ => model.text(),
    }
}
