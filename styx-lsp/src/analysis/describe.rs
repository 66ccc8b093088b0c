//! What to tell an author about a key, a value or a type.

use std::ops::Range;

use styx_bind::schema::{Builtin, Definition, Schema, Slot, SlotKind};
use styx_tree::{Found, Recovered};

use super::{
    snippet::{spell_key, spell_scalar, spell_value},
    under_cursor,
};

/// The most values, variants or alternatives that are listed.
const MOST_LISTED: usize = 20;

/// All of it is text from a document, and none of it is markup.
#[derive(Default, PartialEq)]
pub(crate) struct Description {
    /// A line of a schema.
    pub(crate) signature: String,
    pub(crate) doc: Option<String>,
    pub(crate) deprecation: Option<String>,
    /// A label, and pieces of Styx.
    pub(crate) facts: Vec<(&'static str, Vec<String>)>,
}

/// The slots of the key or value at a cursor, and its span.
pub(crate) fn slots_at<'s>(
    tree: &Recovered,
    offset: usize,
    schema: &'s Schema,
) -> Option<(Range<usize>, Vec<Slot<'s>>)> {
    let (Found::Key(_, value) | Found::Value(value), span) = under_cursor(tree, offset)? else {
        return None;
    };
    let mut slots = schema.slots_for(value);
    let lists =
        |slot: &Slot<'_>| value.as_scalar().is_some_and(|it| slot.values().contains(&&*it.text()));
    if slots.iter().any(lists) {
        slots.retain(lists);
    }
    slots.truncate(MOST_LISTED);
    (!slots.is_empty()).then_some((span, slots))
}

pub(crate) fn type_of(slot: &Slot<'_>) -> String {
    slot.type_name().map_or_else(|| slot.spelling(), |name| format!("@{name}"))
}

pub(crate) fn slot(slot: &Slot<'_>) -> Description {
    let names = |keys: Vec<Slot<'_>>| keys.iter().filter_map(Slot::name).map(spell_key).collect();
    let constraints = slot
        .constraints()
        .into_iter()
        .map(|(name, text)| format!("{name} {}", spell_scalar(&text)));
    let listed = match slot.kind() {
        SlotKind::Enum => ("Variants", names(slot.keys([]))),
        SlotKind::Object => ("Keys", names(slot.keys([]))),
        SlotKind::Union => ("Alternatives", slot.alternatives().iter().map(type_of).collect()),
        _ => {
            ("Values", slot.values().into_iter().take(MOST_LISTED + 1).map(spell_scalar).collect())
        }
    };
    let mut facts = vec![
        ("Type", Vec::from_iter(slot.type_name().map(|_| slot.spelling()))),
        ("Constraints", constraints.collect()),
        ("Default", Vec::from_iter(slot.default().map(spell_value))),
        listed,
    ];
    facts.retain(|(_, pieces)| !pieces.is_empty());
    for (_, pieces) in facts.iter_mut().filter(|(_, pieces)| pieces.len() > MOST_LISTED) {
        pieces.splice(MOST_LISTED.., ["…".to_owned()]);
    }
    let mark = if slot.is_required() || slot.is_variant() { "" } else { "?" };
    let key = slot.name().map(|name| format!("{}{mark} ", spell_key(name)));
    Description {
        signature: key.unwrap_or_default() + &type_of(slot),
        doc: slot.doc(),
        deprecation: slot.deprecation().map(str::to_owned),
        facts,
    }
}

pub(crate) fn definition(definition: &Definition) -> Description {
    Description {
        signature: format!("{} {}", definition.name(), definition.spelling()),
        doc: definition.doc().map(str::to_owned),
        ..Description::default()
    }
}

pub(crate) fn builtin(builtin: Builtin) -> Description {
    let constraints: Vec<_> = builtin.constraints().iter().map(|&name| name.to_owned()).collect();
    Description {
        signature: format!("@{}{}", builtin.name(), builtin.arguments()),
        doc: Some(format!("Matches {}.", builtin.description())),
        facts: Vec::from_iter((!constraints.is_empty()).then_some(("Constraints", constraints))),
        ..Description::default()
    }
}
