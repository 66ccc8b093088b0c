//! The text that a completion or a fix writes, with the places where the author goes on.

use styx_bind::schema::{Slot, SlotKind};
use styx_tree::{Form, Formatter, Segment, Value, ValueBuf};

/// How deep the required fields of required fields are written out.
const DEEPEST: usize = 3;
/// The most choices that are listed in a snippet, and the most fields that it spells out.
const MOST_PARTS: usize = 30;

pub(crate) struct Snippet(pub(crate) Vec<Part>);

pub(crate) enum Part {
    Text(String),
    /// A place to type, and what stands there at first.
    Stop(String),
    /// A place to choose, where the first stands at first.
    Choice(Vec<String>),
}

impl Snippet {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Snippet(vec![Part::Text(text.into())])
    }

    pub(crate) fn between(open: &str, inside: impl Into<String>, close: &str) -> Self {
        Snippet(vec![Part::Text(open.into()), Part::Stop(inside.into()), Part::Text(close.into())])
    }

    pub(crate) fn then(mut self, next: Snippet) -> Self {
        self.0.extend(next.0);
        self
    }

    /// The text before the author types anything.
    pub(crate) fn plain(&self) -> String {
        let parts = self.0.iter().map(|part| match part {
            Part::Text(text) | Part::Stop(text) => text.as_str(),
            Part::Choice(choices) => choices.first().map_or("", String::as_str),
        });
        parts.collect()
    }
}

pub(crate) fn spell_key(text: &str) -> String {
    let key = Segment::Key(text.to_owned()).to_string();
    if is_suspect(&key, || format!("{key} a")) { in_quotes(text) } else { key }
}

pub(crate) fn spell_scalar(text: &str) -> String {
    let value = Formatter::new().compact(true).format_value(ValueBuf::scalar(text).as_value());
    if is_suspect(&value, || format!("a {value}")) { in_quotes(text) } else { value }
}

/// Whether a bare word such as `x;` or `[a]` would get a warning in its `entry`.
fn is_suspect(word: &str, entry: impl Fn() -> String) -> bool {
    !is_name(word)
        && !word.starts_with('"')
        && !styx_lint::check(&styx_tree::recover(&entry())).is_empty()
}

pub(crate) fn in_quotes(text: &str) -> String {
    // No bare key holds a space, so this is always quoted.
    Segment::Key(format!(" {text}")).to_string().replacen(' ', "", 1)
}

/// A value on one line, in a form that can stand anywhere.
pub(crate) fn spell_value(value: Value<'_>) -> String {
    match value {
        Value::Scalar(scalar) => spell_scalar(&scalar.text()),
        Value::Object(object) if object.form() == Form::Attributes => {
            let entries = object
                .iter()
                .map(|it| format!("{} {}", it.key().segment(), spell_value(it.value())));
            format!("{{{}}}", Vec::from_iter(entries).join(", "))
        }
        _ => Formatter::new().compact(true).comments(false).format_value(value),
    }
}

/// `[A-Za-z_][A-Za-z0-9_-]*`, which is one name of a tag, and what may stand before an attribute's `=`.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

/// Writes values for slots.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    /// Whether each value must be there before the author types, as in an attribute or a fix.
    is_filled: bool,
    depth: usize,
}

impl Writer {
    pub(crate) const OPEN: Writer = Writer { is_filled: false, depth: DEEPEST - 1 };
    pub(crate) const FILLED: Writer = Writer { is_filled: true, depth: 0 };

    /// `key value`, for a key that has any one of `slots`.
    pub(crate) fn entry(self, key: &str, slots: &[Slot<'_>]) -> Snippet {
        match slots.iter().all(|slot| slot.kind() == SlotKind::Unit) {
            true => Snippet::text(key),
            false => Snippet::text(format!("{key} ")).then(self.value(slots)),
        }
    }

    pub(crate) fn value(self, slots: &[Slot<'_>]) -> Snippet {
        let default = slots.iter().find_map(Slot::default).map(spell_value);
        let alternatives: Vec<_> = slots.iter().flat_map(Slot::alternatives).collect();
        let listed: Option<Vec<_>> = alternatives.iter().map(listed_values).collect();
        let mut choices: Vec<_> = default.iter().cloned().collect();
        for choice in listed.iter().flatten().flatten().take(MOST_PARTS + 1) {
            choices.extend((!choices.contains(choice)).then(|| choice.clone()));
        }
        match (default, &alternatives[..]) {
            (None, _) if choices.len() == 1 => Snippet::text(choices.remove(0)),
            _ if (2..=MOST_PARTS).contains(&choices.len()) => Snippet(vec![Part::Choice(choices)]),
            (Some(default), _) => Snippet::between("", default, ""),
            (_, [first, others @ ..]) if self.is_filled || others.is_empty() => self.sample(first),
            _ => Snippet::between("", "", ""),
        }
    }

    /// A value for a slot that is no union.
    pub(crate) fn sample(self, slot: &Slot<'_>) -> Snippet {
        let bound = slot.constraints().into_iter().find_map(|(name, text)| {
            (name == "min" || name == "max" && text.starts_with('-')).then_some(text)
        });
        let number = |zero: &str| {
            Snippet::between("", bound.as_deref().map_or(zero.into(), spell_scalar), "")
        };
        match (slot.kind(), slot.values().first()) {
            (SlotKind::Object, _) => self.object(slot),
            (SlotKind::Sequence, _) => Snippet::between("(", "", ")"),
            _ if !self.is_filled => Snippet::between("", "", ""),
            (_, Some(first)) => Snippet::between("", spell_scalar(first), ""),
            (SlotKind::Enum, _) => match slot.keys([]).first().filter(|_| self.depth < DEEPEST) {
                Some(first) => self.variant(first),
                None => Snippet::between("{", "", "}"),
            },
            (SlotKind::Integer | SlotKind::Float, _) => number("0"),
            (SlotKind::Duration, _) => number("0s"),
            (SlotKind::Unit, _) => Snippet::text("@"),
            _ => Snippet::between("\"", "", "\""),
        }
    }

    /// Braces, with the required fields in them.
    fn object(self, slot: &Slot<'_>) -> Snippet {
        let keys = if self.depth < DEEPEST { slot.keys([]) } else { Vec::new() };
        let (inner, mut snippet) = (Writer { depth: self.depth + 1, ..self }, Snippet::text("{"));
        let required = by_name(keys.into_iter().filter(Slot::is_required));
        for (position, (name, slots)) in required.iter().take(MOST_PARTS).enumerate() {
            let separator = Snippet::text(if position == 0 { "" } else { ", " });
            snippet = snippet.then(separator).then(inner.entry(&spell_key(name), slots));
        }
        snippet.then(if required.is_empty() {
            Snippet::between("", "", "}")
        } else {
            Snippet::text("}")
        })
    }

    /// A variant as a value: a tag if it can be one, and else in braces.
    pub(crate) fn variant(self, variant: &Slot<'_>) -> Snippet {
        let (name, inner) =
            (variant.name().unwrap_or_default(), Writer { depth: self.depth + 1, ..self });
        match variant.kind() {
            SlotKind::Unit if is_name(name) => Snippet::text(format!("@{name}")),
            SlotKind::Object | SlotKind::Sequence if is_name(name) => {
                Snippet::text(format!("@{name}")).then(self.sample(variant))
            }
            SlotKind::Text if is_name(name) && variant.values().is_empty() => {
                Snippet::between(&format!("@{name}\""), "", "\"")
            }
            _ => Snippet::text("{")
                .then(inner.entry(&spell_key(name), &[*variant]))
                .then(Snippet::text("}")),
        }
    }
}

/// Every value of a slot, if it has only a list of them.
fn listed_values(slot: &Slot<'_>) -> Option<Vec<String>> {
    let values: Vec<_> = match slot.kind() {
        SlotKind::Enum => {
            let plain = |variant: Slot<'_>| {
                (variant.kind() == SlotKind::Unit).then(|| Writer::OPEN.variant(&variant).plain())
            };
            slot.keys([]).into_iter().map(plain).collect::<Option<_>>()?
        }
        _ => slot.values().into_iter().take(MOST_PARTS + 1).map(spell_scalar).collect(),
    };
    (!values.is_empty()).then_some(values)
}

/// Gathers the slots that the alternatives of a union have for one key, in the schema's order.
pub(crate) fn by_name<'s>(
    keys: impl IntoIterator<Item = Slot<'s>>,
) -> Vec<(&'s str, Vec<Slot<'s>>)> {
    let (mut groups, mut positions) = (Vec::new(), std::collections::HashMap::new());
    for (name, slot) in keys.into_iter().filter_map(|slot| Some((slot.name()?, slot))) {
        let position = *positions.entry(name).or_insert(groups.len());
        if position == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[position].1.push(slot);
    }
    groups
}
