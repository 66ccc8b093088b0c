//! The rules of `@with`: how many items or entries there are, and whether items repeat.

use std::sync::Arc;

use foldhash::HashMap;
use styx_parse::internal::{Kind, children};

use super::{At, Checker, Flow, Problem};
use crate::schema::{
    Typed,
    decimal::Decimal,
    form::Forms,
    model::{Origin, Rule, Shape, TypeId},
    scalar::{Meaning, Reading},
    typed::{Content, spread},
};

/// What is compared of an item. Neither spelling nor the order of keys is part of it.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Unit,
    Text(Arc<str>),
    Number(Decimal),
    Bytes(Option<Vec<u8>>),
    Other(Meaning),
    Sequence(Vec<Identity>),
    Object(Vec<(Arc<str>, Identity)>),
}

impl<'a> Checker<'a> {
    pub(super) fn with_rules(&mut self, rules: &'a [(Rule, Origin)], ty: TypeId, at: At) -> Flow {
        self.check_count(rules, ty, at)?;
        let Some(&(_, origin)) = rules.iter().find(|(rule, _)| *rule == Rule::Unique) else {
            return self.value(ty, at);
        };
        // Items are compared as their types read them, so even a check has to build them.
        let (built, members) = (self.built.len(), self.members.len());
        let was_building = std::mem::replace(&mut self.is_building, true);
        let flow = self.value(ty, at);
        let repeats = if flow.is_ok() && self.is_building { self.repeats() } else { Vec::new() };
        if !was_building {
            self.is_building = false;
            self.built.truncate(built);
            self.members.truncate(members);
        }
        flow?;
        repeats
            .into_iter()
            .try_for_each(|(first, again)| self.refuse_for(origin, again, Problem::SameItem(first)))
    }

    fn check_count(&mut self, rules: &'a [(Rule, Origin)], ty: TypeId, at: At) -> Flow {
        let shape = &self.model[self.model.core(ty)];
        let at = match shape {
            Shape::Object(object) => self.as_object(object, at),
            _ => self.unwrapped(at),
        };
        let (count, is_items) = match (shape, self.node(at).kind) {
            (Shape::Object(_) | Shape::Any, kind) if kind.is_object() => {
                let mut keys = self.keys(at);
                (std::iter::from_fn(|| keys.next(self)).count(), false)
            }
            (Shape::Object(_), _) => return Ok(()),
            (_, Kind::Sequence) => (children(self.tape, at.position()).count(), true),
            (Shape::Sequence(_), kind) if self.options.loose && !kind.is_unit() => (1, true),
            _ => return Ok(()),
        };
        for &(rule, origin) in rules.iter().filter(|(rule, _)| rule.is_for_items() == is_items) {
            if !rule.allows(count) {
                self.refuse_for(origin, at.position(), Problem::Count(rule, count))?;
            }
        }
        Ok(())
    }

    /// The position of each item of the value last built that repeats one, after that one's.
    fn repeats(&self) -> Vec<(usize, usize)> {
        let items = self.built.last().and_then(Typed::as_sequence).unwrap_or_default();
        let mut firsts = HashMap::default();
        let pair = |item: &Typed| {
            let position = item.position as usize;
            (*firsts.entry(self.identity(item)).or_insert(position), position)
        };
        items.iter().map(pair).filter(|(first, again)| first != again).collect()
    }

    fn identity(&self, value: &Typed) -> Identity {
        match &value.content {
            Content::Unit => Identity::Unit,
            Content::Scalar(reading, text) => {
                // With no type to read it, a scalar is what it is written as.
                let node = self.tape[value.position as usize];
                let reading = match value.is_untyped.then(|| Forms::of(node, self.source)) {
                    Some(Forms::NUMBER) => Reading::Digits(0.0),
                    Some(Forms::BOOL) => Reading::Bool(&**text == "true"),
                    _ => *reading,
                };
                match (Decimal::of(text, reading), reading.meaning()) {
                    (Some(number), _) => Identity::Number(number),
                    (_, Some(meaning)) => Identity::Other(meaning),
                    _ if reading == Reading::Bytes => Identity::Bytes(value.to_bytes()),
                    _ => Identity::Text(Arc::clone(text)),
                }
            }
            Content::Sequence(items) => {
                Identity::Sequence(items.iter().map(|item| self.identity(item)).collect())
            }
            Content::Object(_) | Content::Enum(_) => {
                let mut members = Vec::new();
                spread(value, &|_| false, &mut members);
                // A default has no key, or belongs to an object of the schema.
                members.retain(|(object, member)| member.key != 0 && object.file == self.file);
                members.sort_unstable_by_key(|(_, member)| &member.name);
                let entries =
                    members.iter().map(|(_, it)| (it.name.clone(), self.identity(&it.value)));
                Identity::Object(entries.collect())
            }
        }
    }
}
