//! The keys and values that a schema allows at a cursor.

use std::collections::HashSet;

use styx_bind::schema::{Schema, Slot, SlotKind};
use styx_tree::{Entry, Form, Value};

use super::{
    cursor::{Role, Word},
    describe::{self, Description, type_of},
    snippet::{Snippet, Writer, by_name, in_quotes, is_name, spell_key, spell_scalar, spell_value},
};

/// Something that can take the place of the word at a cursor.
pub(crate) struct Item {
    pub(crate) label: String,
    /// What the typed letters are matched against, if not the label.
    pub(crate) filter: Option<String>,
    pub(crate) kind: Kind,
    pub(crate) snippet: Snippet,
    pub(crate) detail: String,
    pub(crate) description: Option<Description>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Key,
    Variant,
    Value,
    Type,
}

impl Item {
    pub(crate) fn new(label: impl Into<String>, kind: Kind, snippet: Snippet) -> Self {
        Item {
            label: label.into(),
            filter: None,
            kind,
            snippet,
            detail: String::new(),
            description: None,
        }
    }

    fn about(self, slot: &Slot<'_>) -> Self {
        let detail = type_of(slot) + if slot.is_required() { " (required)" } else { "" };
        Item { detail, description: Some(describe::slot(slot)), ..self }
    }
}

/// Required keys come first, and the rest in the schema's order. Each key starts with `prefix`.
pub(crate) fn from_schema(word: &Word<'_>, prefix: &str, schema: &Schema) -> Vec<Item> {
    let mut items = match word.role {
        Role::Key(object, entry) => {
            let mut items = keys(word, prefix, schema.keys_for(object, others(object, entry)));
            // A dotted key may go on where the entry before it left off.
            let earlier =
                others(object, entry).take_while(|it| it.span().start < entry.span().start);
            let (mut last, mut prefix) = (earlier.last(), prefix.to_owned());
            while let Some(entry) =
                last.filter(|_| object.form() != Form::Attributes && !word.is_quoted)
                && let value @ Value::Object(inner) = entry.value()
                && inner.form() == Form::Dotted
            {
                prefix += &format!("{}.", entry.key().source());
                items.extend(keys(word, &prefix, schema.keys_for(value, inner)));
                last = inner.iter().last();
            }
            items
        }
        Role::Tag(value) | Role::Scalar(value) => {
            schema.slots_for(value).iter().flat_map(|slot| values(word, value, slot)).collect()
        }
    };
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.snippet.plain()));
    items
}

/// The entries of `object` but `entry`.
pub(crate) fn others<'d>(object: Value<'d>, entry: Entry<'d>) -> impl Iterator<Item = Entry<'d>> {
    object.as_object().into_iter().flatten().filter(move |it| it.key().span() != entry.key().span())
}

/// The keys that start with `@` and have a meaning at the root, with what each holds.
pub(crate) fn directives(word: &Word<'_>, known: &[(&str, [&str; 2])]) -> Vec<Item> {
    let Role::Key(object, entry) = word.role else { return Vec::new() };
    if object.parent().is_some() || entry.key().is_scalar() || !word.is_alone {
        return Vec::new();
    }
    let absent =
        known.iter().filter(|(name, _)| others(object, entry).all(|it| it.key().source() != *name));
    let item = |&(name, [open, close]): &(&str, [&str; 2])| {
        Item::new(name, Kind::Key, Snippet::between(&format!("{name} {open}"), "", close))
    };
    absent.map(item).collect()
}

/// How the word is written if it is the key `name`, unless that cannot be done there.
pub(crate) fn key_spelling(word: &Word<'_>, name: &str) -> Option<String> {
    match word.role {
        Role::Key(object, _) if object.form() == Form::Attributes => {
            let is_bare = word.follower != Some('=') && spell_scalar(name) == name;
            (is_name(name) || is_bare).then(|| name.to_owned())
        }
        _ if word.is_quoted => Some(in_quotes(name)),
        _ => Some(spell_key(name)),
    }
}

fn keys(word: &Word<'_>, prefix: &str, keys: Vec<Slot<'_>>) -> Vec<Item> {
    let is_attribute =
        matches!(word.role, Role::Key(object, _) if object.form() == Form::Attributes);
    let mut groups = by_name(keys);
    groups.sort_by_key(|(_, slots)| (slots[0].deprecation().is_some(), !slots[0].is_required()));
    let item = |(name, slots): (&str, Vec<Slot<'_>>)| {
        let key = format!("{prefix}{}", key_spelling(word, name)?);
        let snippet = match (word.is_alone, is_attribute) {
            (false, _) => Snippet::text(&key),
            (true, true) => attribute(&key, &slots),
            (true, false) => Writer::OPEN.entry(&key, &slots),
        };
        let kind = if slots[0].is_variant() { Kind::Variant } else { Kind::Key };
        let filter = (!word.is_quoted && key.starts_with('"')).then(|| name.to_owned());
        Some(Item { filter, ..Item::new(key, kind, snippet).about(&slots[0]) })
    };
    groups.into_iter().filter_map(item).collect()
}

fn attribute(name: &str, slots: &[Slot<'_>]) -> Snippet {
    Snippet::text(format!("{name}>")).then(Writer::FILLED.value(slots))
}

fn values(word: &Word<'_>, value: Value<'_>, slot: &Slot<'_>) -> Vec<Item> {
    let (is_tag, alternatives) = (matches!(word.role, Role::Tag(_)), slot.alternatives());
    let scalar = |text: &str, slot: &Slot<'_>| {
        let spelling = if word.is_quoted { in_quotes(text) } else { spell_scalar(text) };
        let filter = (!word.is_quoted).then(|| text.to_owned());
        Item { filter, ..Item::new(&spelling, Kind::Value, Snippet::text(&spelling)).about(slot) }
    };
    let is_free = !is_tag && !word.is_quoted && word.is_alone;
    let mut items = Vec::new();
    match slot.default() {
        Some(Value::Scalar(default)) if !is_tag => items.push(scalar(&default.text(), slot)),
        Some(default) if is_free && default.form() != Form::Tag => {
            let spelling = spell_value(default);
            items.push(Item::new(&spelling, Kind::Value, Snippet::text(&spelling)).about(slot));
        }
        _ => {}
    }
    items.iter_mut().for_each(|item| item.detail += " (default)");
    for alternative in &alternatives {
        match alternative.kind() {
            SlotKind::Enum if !word.is_quoted => {
                items.extend(alternative.keys([]).iter().filter_map(|it| variant(word, it)));
            }
            SlotKind::Object | SlotKind::Sequence if is_free => {
                let snippet = Writer::OPEN.sample(alternative);
                let label = alternative.type_name().map_or_else(|| snippet.plain(), str::to_owned);
                items.push(Item::new(label, Kind::Value, snippet).about(alternative));
            }
            _ if is_tag => {}
            _ => {
                items.extend(alternative.values().into_iter().map(|text| scalar(text, alternative)))
            }
        }
    }
    // An attribute cannot be another's value, and in a sequence it would join its neighbour.
    let parent = value.parent().map(|parent| parent.form());
    if is_free && !matches!(parent, Some(Form::Attributes | Form::Parenthesized)) {
        let keys = alternatives
            .iter()
            .filter(|it| it.kind() == SlotKind::Object)
            .flat_map(|it| it.keys([]));
        for (name, slots) in by_name(keys).into_iter().filter(|(name, _)| is_name(name)) {
            items.push(
                Item::new(format!("{name}>"), Kind::Key, attribute(name, &slots)).about(&slots[0]),
            );
        }
    }
    items
}

fn variant(word: &Word<'_>, variant: &Slot<'_>) -> Option<Item> {
    let name = variant.name()?;
    let label = if is_name(name) { format!("@{name}") } else { spell_key(name) };
    let snippet = match word.is_alone {
        true => Writer::OPEN.variant(variant),
        false => is_name(name).then(|| Snippet::text(&label))?,
    };
    let at = if matches!(word.role, Role::Tag(_)) { "@" } else { "" };
    Some(Item {
        filter: Some(format!("{at}{name}")),
        ..Item::new(label, Kind::Variant, snippet).about(variant)
    })
}
