//! The keys of an object: going through them, and finding what each names or means.

use std::sync::Arc;

use foldhash::HashMap;
use styx_parse::internal::{Kind, Number, children};

use super::{At, Checker, Flow, Problem, Role, Stop, fault::Purpose, wording};
use crate::{
    names,
    schema::{
        model::{Names, Shape, TypeId},
        scalar::Meaning,
    },
};

/// The positions of an object's keys, or of a flattened field's share of them.
pub(super) struct Keys {
    next: usize,
    end: usize,
    is_part: bool,
    pub(super) skips_directive: bool,
}

/// The keys of one object whose text starts with `@`, since `@` and `"@"` have the same text.
pub(super) type AtKeys = Option<Box<HashMap<String, usize>>>;

impl Keys {
    #[inline]
    pub(super) fn next(&mut self, checker: &Checker<'_>) -> Option<usize> {
        while self.next < self.end {
            let key = self.next;
            if self.is_part {
                self.next += 1;
                return Some(checker.routed[key].1 as usize);
            }
            self.next += 1 + checker.tape[key + 1].size as usize;
            if !(self.skips_directive && checker.is_directive(key)) {
                return Some(key);
            }
        }
        None
    }
}

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn keys(&self, at: At) -> Keys {
        let (next, end) = match at.role {
            Role::Part(start, end) => (start as usize, end as usize),
            _ => (at.position() + 1, at.position() + self.node(at).size as usize),
        };
        Keys { next, end, is_part: at.is_part(), skips_directive: at.is_root() }
    }

    /// The position in `names` of the one that `key` names. `guess` is tried first, since most
    /// documents follow their schema's order.
    #[inline]
    pub(super) fn find<T>(&self, names: &Names<T>, key: usize, guess: usize) -> Option<usize> {
        match (self.tape[key].plain_text(self.source), names.get_index(guess)) {
            (Some(text), Some((name, _))) if **name == *text => Some(guess),
            _ if names.is_empty() => None,
            _ => self.search(names, key),
        }
    }

    fn search<T>(&self, names: &Names<T>, key: usize) -> Option<usize> {
        let text = self.tape[key].text(self.source);
        match names.get_index_of(&*text) {
            None if self.options.naming => {
                names.get_index_of(names::resolve(&text, names.keys().map(|name| &**name))?)
            }
            found => found,
        }
    }

    /// Whether `problem` is the lack of a key that an unknown one, already reported, was meant for.
    pub(super) fn is_misspelt(&self, object: usize, problem: &Problem<'_>) -> bool {
        let is_lacking = |name: &str| match problem {
            Problem::MissingField(field) => name == *field,
            Problem::MissingVariant(variants) => variants.contains_key(name),
            _ => false,
        };
        let is_meant = |key: usize, names: &[&str]| {
            names::meant(&self.tape[key].text(self.source), names).is_some_and(is_lacking)
                && children(self.tape, object).any(|value| value == key + 1)
        };
        let mut inside = self.faults.errors.iter().rev().take_while(|it| it.position >= object);
        // A trial has to fail, and a survey ranks alternatives by all that they miss.
        self.faults.purpose == Purpose::Report
            && matches!(problem, Problem::MissingField(_) | Problem::MissingVariant(_))
            && inside.any(|fault| match fault.problem {
                Problem::UnknownKey(of) => is_meant(fault.position, &wording::names(&of.routes)),
                _ => false,
            })
    }

    /// Refuses a key that reads the same as an earlier one, and gives whether it is new.
    #[cold]
    pub(super) fn screen_key(
        &mut self,
        ty: TypeId,
        key: usize,
        seen: &mut AtKeys,
    ) -> Result<bool, Stop> {
        let text = self.tape[key].text(self.source);
        if text.starts_with('@')
            && let Some(first) = seen.get_or_insert_default().insert(text.into_owned(), key)
        {
            self.refuse(ty, key, Problem::SameKey(first))?;
            return Ok(false);
        }
        Ok(true)
    }

    /// Matches a map's key, and gives its meaning unless that is its text.
    pub(super) fn typed_key(&mut self, ty: TypeId, key: usize) -> Result<Option<Meaning>, Stop> {
        let at = At { position: key as u32, role: Role::Key };
        self.value(ty, at)?;
        if self.is_building {
            self.built.pop();
        }
        let mut ty = ty;
        loop {
            if self.tape[key].kind == Kind::UnitKey && self.model.is_optional(ty) {
                return Ok(None);
            }
            ty = self.model.core(ty);
            let Shape::Union(union) = &self.model[ty] else { break };
            let Some(choice) = self.solve(ty, union, at)? else { return Ok(None) };
            ty = choice.ty;
        }
        let meaning = match (&self.model[ty], self.scalar_of(ty)) {
            (Shape::Enum(variants), _) => {
                self.find(variants, key, 0).map(|variant| Meaning::Variant(ty, variant))
            }
            (_, Some(scalar)) => {
                let reading =
                    (scalar.grammar.read)(&self.tape[key].text(self.source), self.options.loose);
                reading.ok().and_then(|reading| reading.meaning())
            }
            _ => None,
        };
        self.meanings.extend(meaning.map(|meaning| (meaning, key as u32)));
        Ok(meaning)
    }

    /// A map's key in the typed value: one spelling for each integer, bool and variant.
    pub(super) fn key_name(&self, key: usize, meaning: Option<Meaning>) -> Arc<str> {
        let variant = |ty: TypeId, variant: usize| match &self.model[ty] {
            Shape::Enum(variants) => Some(Arc::clone(variants.get_index(variant)?.0)),
            _ => None,
        };
        let name = match meaning {
            Some(Meaning::Bool(value)) => Some(value.to_string().into()),
            Some(Meaning::Integer(Number::Natural(value))) => Some(value.to_string().into()),
            Some(Meaning::Integer(Number::Negative(value))) => Some(value.to_string().into()),
            Some(Meaning::Variant(ty, position)) => variant(ty, position),
            _ => None,
        };
        name.unwrap_or_else(|| self.tape[key].text(self.source).into())
    }

    /// Drops the typed keys from `first` on, and refuses those that repeat a meaning.
    pub(super) fn refuse_same_keys(&mut self, ty: TypeId, first: usize) -> Flow {
        self.meanings[first..].sort_unstable();
        for later in first + 1..self.meanings.len() {
            let ((earlier_meaning, earlier), (meaning, key)) =
                (self.meanings[later - 1], self.meanings[later]);
            if meaning == earlier_meaning {
                self.refuse(ty, key as usize, Problem::SameKey(earlier as usize))?;
            }
        }
        self.meanings.truncate(first);
        Ok(())
    }
}
