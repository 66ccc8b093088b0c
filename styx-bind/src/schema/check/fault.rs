//! What went wrong, before it is put into words.

use std::rc::Rc;

use styx_parse::internal::ScalarError;

use crate::{
    error::Wanted,
    schema::{
        model::{Names, Object, OneOf, Origin, Rule, Tag, TypeId, Variant},
        scalar::{Constraint, Grammar},
    },
};

/// The walk ends here: a trial has failed, or there is no room for more errors.
pub(super) struct Stop;

pub(super) type Flow = Result<(), Stop>;

#[derive(Clone)]
pub(super) struct Fault<'a> {
    /// The key or value in the document.
    pub(super) position: usize,
    /// What demands otherwise in the schema.
    pub(super) origin: Origin,
    pub(super) problem: Problem<'a>,
}

#[derive(Clone)]
pub(super) enum Problem<'a> {
    Mismatch(Wanted, &'static str),
    NotScalar(&'static Grammar),
    Scalar(ScalarError),
    Constraint(&'a Constraint),
    NotLiteral(&'a str),
    NotListed(&'a OneOf),
    WrongLength(usize),
    /// The rule, and how many items or entries there are.
    Count(Rule, usize),
    /// The item means the same as the earlier one at this position.
    SameItem(usize),
    Never,
    /// An entry beside a root's `@ value`.
    ExtraEntry,
    UnknownKey(&'a Object),
    MissingField(&'a str),
    /// The key means the same as the earlier one at this position.
    SameKey(usize),
    NotAnEnum(&'a Names<Variant>),
    UnknownVariant(&'a Names<Variant>),
    /// A flattened enum has no key, or these two.
    MissingVariant(&'a Names<Variant>),
    TwoVariants(usize, usize),
    UnknownTag(&'a Tag),
    /// The nearest alternatives of a union, nearest first, and how many it has.
    NoMatch(Rc<[Candidate<'a>]>, usize),
    Deprecated(&'a str),
    TooDeep,
    TooAmbiguous,
}

/// An alternative of a union, and what it missed.
pub(super) struct Candidate<'a> {
    pub(super) ty: TypeId,
    pub(super) faults: Vec<Fault<'a>>,
}

/// Where the faults of one walk go.
pub(super) struct Faults<'a> {
    pub(super) purpose: Purpose,
    pub(super) errors: Vec<Fault<'a>>,
    pub(super) warnings: Vec<Fault<'a>>,
    /// How many of each are kept.
    pub(super) room: usize,
    pub(super) has_more_errors: bool,
    pub(super) has_more_warnings: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To tell the user.
    Report,
    /// To learn whether an alternative fits.
    Trial,
    /// To learn how near an alternative comes.
    Survey,
}

impl<'a> Faults<'a> {
    pub(super) fn report(room: usize) -> Self {
        Self::new(Purpose::Report, room)
    }

    pub(super) fn new(purpose: Purpose, room: usize) -> Self {
        let (errors, warnings) = (Vec::new(), Vec::new());
        Faults { purpose, errors, warnings, room, has_more_errors: false, has_more_warnings: false }
    }

    pub(super) fn error(&mut self, fault: Fault<'a>) -> Flow {
        if self.errors.len() == self.room {
            self.has_more_errors = true;
            return Err(Stop);
        }
        self.errors.push(fault);
        Ok(())
    }

    pub(super) fn warning(&mut self, fault: Fault<'a>) {
        if self.purpose == Purpose::Report && self.warnings.len() < self.room {
            self.warnings.push(fault);
        } else {
            self.has_more_warnings = true;
        }
    }
}
