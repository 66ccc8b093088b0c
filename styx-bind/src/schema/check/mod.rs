//! Walks a tree along a schema. One walk serves checking, binding and the solver's trials.
//!
//! Nothing on the way down allocates or tracks a path. A fault is a position on the tape, and
//! `wording` turns the faults into diagnostics at the end.

mod fault;
mod keys;
mod object;
mod rules;
mod solver;
mod value;
pub(super) mod wording;

use std::sync::Arc;

use styx_parse::internal::{Kind, Node};
use styx_tree::{Value, internal::Handle};

use super::{
    Bound, Diagnostics, Typed,
    model::{Model, Origin, Rule, TypeId},
    scalar::Meaning,
    typed::{Content, Member},
};
pub(super) use crate::error::wording::too_many;
use crate::{Options, de::is_schema_directive};
use fault::{Fault, Faults, Flow, Problem, Stop};

/// How many types may be open at once, for each level that the document's depth limit allows.
/// With the default limit, they fit a 2 MiB stack in a debug build.
const STEPS_PER_LEVEL: usize = 6;

pub(super) struct Checker<'a> {
    model: &'a Model,
    start: Handle<'a>,
    source: &'a str,
    tape: &'a [Node],
    options: Options,
    faults: Faults<'a>,
    solver: solver::Solver<'a>,
    /// How many more types may open inside the current one.
    steps_left: usize,
    /// Holds a decoded scalar while it is read.
    scratch: String,
    /// For each field of each open object, the key that set it, or 0.
    seen: Vec<u32>,
    /// The keys of the open objects that belong to flattened fields: the field, then the key.
    routed: Vec<(u32, u32)>,
    /// The typed keys of the open maps, to find two that mean the same.
    meanings: Vec<(Meaning, u32)>,
    /// Whether each value that matches leaves its typed form on `built`.
    is_building: bool,
    built: Vec<Typed>,
    /// Whether a scalar matches only a type that it is written as, which `@as-written` tries first.
    is_strict: bool,
    /// The members of the open objects, each after its place in the order.
    members: Vec<(usize, Member)>,
    /// The schema file that holds the value, if it is a default.
    file: Option<u32>,
    /// The defaults that were needed before they were bound.
    awaited: Vec<TypeId>,
}

/// A key or value to match.
#[derive(Clone, Copy)]
struct At {
    position: u32,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Value,
    /// A value that stands for a sequence of itself. It can do so only once.
    Lone,
    Key,
    /// Only these keys of an object, as a range of `routed`: a flattened field's share.
    Part(u32, u32),
}

impl At {
    #[inline]
    fn value(position: usize) -> Self {
        At { position: position as u32, role: Role::Value }
    }

    #[inline]
    fn position(self) -> usize {
        self.position as usize
    }

    #[inline]
    fn is_part(self) -> bool {
        matches!(self.role, Role::Part(..))
    }

    #[inline]
    fn is_root(self) -> bool {
        self.position == 0 && !self.is_part()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn new(
        model: &'a Model,
        value: Value<'a>,
        options: Options,
        max_errors: usize,
    ) -> Self {
        let start = Handle::of(value);
        let levels = start.document.options().get_max_depth().max(128);
        Checker {
            model,
            start,
            source: start.document.source(),
            tape: start.tape(),
            options,
            faults: Faults::report(max_errors),
            solver: solver::Solver::default(),
            steps_left: levels.saturating_add(1).saturating_mul(STEPS_PER_LEVEL),
            scratch: String::new(),
            seen: Vec::new(),
            routed: Vec::new(),
            meanings: Vec::new(),
            is_building: false,
            built: Vec::new(),
            is_strict: false,
            members: Vec::new(),
            file: None,
            awaited: Vec::new(),
        }
    }

    pub(super) fn check(mut self, ty: TypeId) -> Diagnostics {
        self.run(ty)
    }

    /// Whether an unfinished value could come to match: its only faults are things that it lacks.
    pub(super) fn may_become(mut self, ty: TypeId) -> bool {
        _ = self.value(ty, At::value(self.start.position));
        self.faults.errors.iter().all(|fault| self.is_lack(fault))
    }

    fn is_lack(&self, fault: &Fault<'_>) -> bool {
        let node = self.tape[fault.position];
        match &fault.problem {
            Problem::MissingField(_) | Problem::MissingVariant(_) => true,
            Problem::WrongLength(wanted) => usize::from(node.len) < *wanted,
            Problem::Count(rule, _) => matches!(rule, Rule::MinItems(_) | Rule::MinEntries(_)),
            Problem::Never => false,
            Problem::NotAnEnum(_) if node.kind.is_object() => node.len == 0,
            Problem::NoMatch(nearest, _) => {
                nearest.iter().any(|near| near.faults.iter().all(|fault| self.is_lack(fault)))
            }
            _ => node.kind == Kind::ImplicitUnit,
        }
    }

    pub(super) fn bind(mut self, ty: TypeId) -> Result<Bound, Diagnostics> {
        self.build_root(ty)
    }

    /// Binds a default in `file`. Also gives the other defaults that it needs first.
    pub(super) fn bind_default(
        mut self,
        ty: TypeId,
        file: u32,
    ) -> (Result<Typed, Diagnostics>, Vec<TypeId>) {
        self.file = Some(file);
        (self.build_root(ty).map(Bound::into_value), self.awaited)
    }

    fn build_root(&mut self, ty: TypeId) -> Result<Bound, Diagnostics> {
        self.is_building = true;
        let found = self.run(ty);
        match self.built.pop() {
            Some(value) if !found.has_errors() => Ok(Bound { value, warnings: found }),
            _ => Err(found),
        }
    }

    fn run(&mut self, ty: TypeId) -> Diagnostics {
        // A stop has its reason among the faults.
        _ = self.value(ty, At::value(self.start.position));
        self.diagnose()
    }

    #[inline]
    fn node(&self, at: At) -> Node {
        self.tape[at.position()]
    }

    /// Leaves the typed form of `at` on `built`.
    fn build(&mut self, at: At, content: Content) {
        let Node { start, end, .. } = self.node(at);
        let (position, file) = (at.position, self.file);
        self.built.push(Typed {
            content,
            name: None,
            span: start..end,
            position,
            file,
            is_untyped: false,
        });
    }

    fn name_built(&mut self, name: &Arc<str>) {
        if let Some(value) = self.built.last_mut() {
            value.name.get_or_insert_with(|| Arc::clone(name));
        }
    }

    /// Reports that the key or value at `position` does not match `ty`.
    #[cold]
    fn refuse(&mut self, ty: TypeId, position: usize, problem: Problem<'a>) -> Flow {
        self.refuse_for(self.model.types[ty].origin, position, problem)
    }

    #[cold]
    fn refuse_for(&mut self, origin: Origin, position: usize, problem: Problem<'a>) -> Flow {
        self.is_building = false;
        if self.is_misspelt(position, &problem) {
            return Ok(());
        }
        self.faults.error(Fault { position, origin, problem })
    }

    /// Ends the whole check, whatever is being tried.
    #[cold]
    fn give_up(&mut self, ty: TypeId, at: At, problem: Problem<'a>) -> Stop {
        let origin = self.model.types[ty].origin;
        self.solver.fatal.get_or_insert(Fault { position: at.position(), origin, problem });
        Stop
    }

    fn is_directive(&self, key: usize) -> bool {
        is_schema_directive(&self.tape[key], self.source)
    }
}
