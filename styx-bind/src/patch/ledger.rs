//! Notes the records that leave and arrive anywhere in one edit, to refuse it if hidden data may
//! belong to a record that has moved.

use std::hash::RandomState;

use foldhash::{HashMap, HashSet};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::{Value, internal::Handle};

use super::{model::Model, reading::Hidden};
use crate::{Code, ser::Outcome};

/// A type's name, and the digest or identity of one of its values.
type Mark = (&'static str, u64);

pub(super) struct Ledger<'a, 'd> {
    hasher: &'a RandomState,
    /// The hidden data that goes with removed values.
    removed: Vec<Hidden<'d>>,
    /// The types of the records that may be new.
    new_types: HashSet<&'static str>,
    /// What stood in a place and no longer does, with the hidden data there.
    left: HashMap<Mark, Option<Hidden<'d>>>,
    /// What stands in a place and did not before, with the hidden data there.
    arrived: Vec<(Mark, Option<Hidden<'d>>)>,
}

impl<'a, 'd> Ledger<'a, 'd> {
    pub(super) fn new(hasher: &'a RandomState) -> Self {
        let (new_types, left) = Default::default();
        Ledger { hasher, removed: Vec::new(), new_types, left, arrived: Vec::new() }
    }

    pub(super) fn remove(&mut self, old: &Model, hidden: Vec<Hidden<'d>>) {
        let by_type: HashMap<_, _> = hidden.iter().rev().map(|one| (one.type_name, *one)).collect();
        old.for_each(&mut |model| {
            for mark in self.marks(model).into_iter().flatten() {
                self.leave(mark, by_type.get(mark.0).copied());
            }
        });
        self.removed.extend(hidden);
    }

    pub(super) fn add(&mut self, new: &Model) {
        new.for_each(&mut |model| {
            self.new_types.extend(model.is_struct().then_some(model.type_name));
            self.arrived.extend(self.marks(model).into_iter().flatten().map(|mark| (mark, None)));
        });
    }

    /// Notes an object that is edited where it stands.
    pub(super) fn change(&mut self, old: &Model, new: &Model, hidden: Option<Hidden<'d>>) {
        let (was, is) = (self.marks(old), self.marks(new));
        // With another identity it may be a removed record, moved here and renamed.
        self.new_types.extend((was[1] != is[1]).then_some(new.type_name));
        for (old, new) in was.into_iter().zip(is) {
            if old != new {
                old.into_iter().for_each(|mark| self.leave(mark, hidden));
                self.arrived.extend(new.map(|mark| (mark, hidden)));
            }
        }
    }

    pub(super) fn check(&self) -> Outcome {
        let removed = self.removed.iter().find(|hidden| self.new_types.contains(hidden.type_name));
        refuse(removed.copied(), Doubt::Record)?;
        let mut moves = self.arrived.iter();
        refuse(moves.find_map(|(mark, here)| self.left.get(mark)?.or(*here)), Doubt::Move)
    }

    fn leave(&mut self, mark: Mark, hidden: Option<Hidden<'d>>) {
        let known = self.left.entry(mark).or_default();
        *known = known.or(hidden);
    }

    /// By digest, then by identity.
    fn marks(&self, model: &Model) -> [Option<Mark>; 2] {
        if !model.is_struct() {
            return [None; 2];
        }
        let hashes = [Some(model.digest), model.identity(self.hasher)];
        hashes.map(|hash| Some((model.type_name, hash?)))
    }
}

/// Why hidden data can be neither kept nor dropped.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    Record,
    Move,
    Variant,
    Rewrite,
}

/// An error at `hidden`, if there is any. It never quotes the value, which may be a secret.
pub(super) fn refuse(hidden: Option<Hidden<'_>>, doubt: Doubt) -> Outcome {
    let Some(Hidden { value, .. }) = hidden else { return Ok(()) };
    let (why, help) = match doubt {
        Doubt::Record => (
            "its record may have been renamed, moved or replaced",
            "to keep it, make that change in the text with `Document::edit`; \
             to drop it, save the record's removal on its own first",
        ),
        Doubt::Move => (
            "its record may have changed places with another",
            "move the records in the text with `Document::edit`, or save each change on its own",
        ),
        Doubt::Variant => (
            "its record became another variant",
            "change the variant in the text with `Document::edit`, or remove this first",
        ),
        Doubt::Rewrite => (
            "the value around it must be replaced whole",
            "make the change in the text with `Document::edit`, or remove this first",
        ),
    };
    Err(blame(value, format!("the type does not serialize this, and {why}"), help))
}

pub(super) fn blame(value: Value<'_>, why: String, help: &str) -> crate::Diagnostic {
    let error = DiagnosticBuilder::new(Code::Unrepresentable, format!("cannot save: {why}"));
    Handle::of(value).blame(error.help(help))
}
