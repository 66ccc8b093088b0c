//! What has been learned about one type, so that a site of a known shape takes one run.
//!
//! A shape is the keys and nesting of a site, and the texts of its tags. Those fix the type that
//! each node goes to, except for the choice of an untagged variant, which the log shows.

use foldhash::HashMap;
use styx_parse::internal::{Kind, Node};

use super::{
    log,
    reading::Reading,
    search::cures,
    stage::{Outcome, Stage},
    view::{BUFFERED, FOREIGN, OPAQUE, SETTLED, View},
};
use crate::Error;

/// The most nodes of a shape that is remembered.
const LARGEST_SHAPE: usize = 512;
/// The most shapes, and the most plans of one shape, that are remembered.
const MOST_SHAPES: usize = 4096;
const MOST_PLANS: usize = 16;
/// The most own keys, and the most tag keys, that are remembered.
const MOST_KEYS: usize = 256;

pub(super) struct Memory {
    pub(super) type_id: usize,
    pub(super) spare_tape: Vec<Node>,
    /// The keys of the type's own fields. Their values are bound on their own.
    own_keys: Vec<String>,
    /// The keys whose scalars pick a variant, at any depth.
    tag_keys: Vec<String>,
    /// By shape, the latest plan first.
    plans: HashMap<Box<[u8]>, Vec<Plan>>,
    /// Whether there are too many tag keys to tell shapes apart by.
    is_forgetful: bool,
    shape: Shape,
}

#[derive(Default)]
struct Shape {
    bytes: Vec<u8>,
    /// The positions of the nodes that count, in order.
    positions: Vec<u32>,
}

/// Marks that bound a shape exactly.
#[derive(Clone, PartialEq)]
struct Plan {
    steps: Vec<Step>,
    /// The signature of the log under them.
    signature: u64,
}

#[derive(Clone, Copy, PartialEq)]
struct Step {
    /// The node's place among the shape's positions.
    ordinal: u16,
    mark: u8,
    word: u16,
    /// `FOREIGN` and `OPAQUE`.
    notes: u8,
}

/// What a shape takes from a view besides its tape.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    notes: &'a [u8],
    /// The value whose key is left out, so that the entries of a map share a plan.
    any_key: Option<usize>,
}

impl Memory {
    pub(super) fn new(type_id: usize) -> Self {
        let (spare_tape, own_keys, tag_keys, plans, shape) = Default::default();
        Memory { type_id, spare_tape, own_keys, tag_keys, plans, is_forgetful: false, shape }
    }

    /// Sets `self.shape`. Gives false if the tape is too large to have one.
    fn measure(&mut self, tape: &[Node], source: &str, context: Context<'_>) -> bool {
        self.shape.bytes.clear();
        self.shape.positions.clear();
        self.shape.bytes.push(tape[0].mark & !super::reading::OFFER);
        self.measure_value(tape, 0, source, context)
    }

    fn measure_value(
        &mut self,
        tape: &[Node],
        at: usize,
        source: &str,
        context: Context<'_>,
    ) -> bool {
        let node = tape[at];
        self.shape.push(at, node, context);
        if !node.kind.is_container() {
            return true;
        }
        let (mut next, end) = (at + 1, at + node.size as usize);
        while next < end {
            if self.shape.positions.len() > LARGEST_SHAPE {
                return false;
            }
            let mut is_own = false;
            if node.kind.is_object() {
                let key = tape[next];
                let (name, value) = (key.text(source), tape[next + 1]);
                self.shape.push(next, key, context);
                next += 1;
                is_own = at == 0 && self.own_keys.iter().any(|own| *own == name);
                if is_own || context.any_key != Some(next) {
                    self.shape.push_text(&name);
                }
                if value.kind.is_scalar() && self.tag_keys.iter().any(|tag| *tag == name) {
                    self.shape.push_text(&value.text(source));
                }
            }
            if is_own {
                self.shape.positions.push(next as u32);
            } else if !self.measure_value(tape, next, source, context) {
                return false;
            }
            next += tape[next].size as usize;
        }
        self.shape.bytes.push(0xfe);
        true
    }

    /// Notes which keys are the type's own fields and which are tags. New ones change every shape.
    fn learn_keys(&mut self, view: &View, source: &str) {
        for value in (1..view.tape.len()).filter(|&value| view.has_key(value)) {
            let is_own =
                view.has(value, FOREIGN) && !view.has(0, BUFFERED) && view.parent(value) == Some(0);
            let keys = match is_own {
                true => &mut self.own_keys,
                false if view.is_tag(value) => &mut self.tag_keys,
                false => continue,
            };
            let name = view.tape[value - 1].text(source);
            if !keys.iter().any(|known| *known == name) {
                if keys.len() < MOST_KEYS {
                    keys.push(name.into_owned());
                } else if !is_own {
                    self.is_forgetful = true;
                }
                self.plans.clear();
            }
        }
    }

    fn plans(&self) -> &[Plan] {
        self.plans.get(&*self.shape.bytes).map_or(&[], |plans| plans)
    }

    fn plan_of(&self, view: &View, signature: u64) -> Plan {
        let step = |(ordinal, &position): (usize, &u32)| {
            let (node, notes) =
                (view.tape[position as usize], view.notes[position as usize] & (FOREIGN | OPAQUE));
            let word = if Reading::of(&node) == Reading::Spelled { node.len } else { 0 };
            (node.mark != 0 || notes != 0).then_some(Step {
                ordinal: ordinal as u16,
                mark: node.mark,
                word,
                notes,
            })
        };
        Plan {
            steps: self.shape.positions.iter().enumerate().filter_map(step).collect(),
            signature,
        }
    }

    fn store(&mut self, plan: Plan) {
        if self.is_forgetful {
            return;
        } else if self.plans.len() >= MOST_SHAPES {
            self.plans.clear();
        }
        let plans = self.plans.entry(self.shape.bytes.as_slice().into()).or_default();
        plans.retain(|known| *known != plan);
        plans.insert(0, plan);
        plans.truncate(MOST_PLANS);
    }

    /// Marks `tape` by the latest plan of the shape, and gives the signature to expect.
    fn apply(&self, tape: &mut [Node], notes: &mut [u8]) -> Option<u64> {
        let plan = self.plans().first()?;
        for step in &plan.steps {
            let position = self.shape.positions[usize::from(step.ordinal)] as usize;
            let node = &mut tape[position];
            node.mark = step.mark;
            if Reading::of(node) == Reading::Spelled {
                node.len = step.word;
            }
            if let Some(note) = notes.get_mut(position) {
                *note |= step.notes;
            }
        }
        Some(plan.signature)
    }
}

impl Shape {
    #[inline]
    fn push(&mut self, position: usize, node: Node, context: Context<'_>) {
        let class = match node.kind {
            kind if kind.is_scalar() => Kind::Bare,
            kind if kind.is_unit() => Kind::Unit,
            Kind::Dotted | Kind::Tag | Kind::Root => Kind::Braced,
            kind => kind,
        };
        self.positions.push(position as u32);
        self.bytes.push(class as u8);
        if context.notes.get(position).is_some_and(|note| note & SETTLED != 0) {
            self.bytes.extend([0xfd, node.mark]);
        }
    }

    /// No text holds the byte that ends it.
    #[inline]
    fn push_text(&mut self, text: &str) {
        self.bytes.push(0xfc);
        self.bytes.extend_from_slice(text.as_bytes());
        self.bytes.push(0xff);
    }
}

impl Stage<'_, '_, '_> {
    /// Binds the whole site by a remembered plan. Gives false, with no marks left, if none holds.
    pub(super) fn replay(&mut self, site: &mut Vec<Node>) -> Result<bool, Error> {
        let (source, root_mark) = (self.binder.source, site[0].mark);
        let memory = self.memory();
        let has_shape = memory.measure(site, source, Context::default());
        let Some(signature) = has_shape.then(|| memory.apply(site, &mut [])).flatten() else {
            return Ok(false);
        };
        let outcome = self.perform_for_real(site)?;
        if self.confirms(site, &outcome, signature) {
            return Ok(true);
        }
        site.iter_mut().for_each(|node| node.mark = 0);
        site[0].mark = root_mark;
        Ok(false)
    }

    /// Whether a run went as its plan did, and no other reading could have changed that.
    fn confirms(&self, tape: &[Node], outcome: &Outcome, signature: u64) -> bool {
        let is_incurable =
            |event| cures(tape, event, self.binder.source, self.binder.options).is_empty();
        outcome.is_ok()
            && log::signature(&outcome.log) == signature
            && outcome.log.iter().all(is_incurable)
    }

    /// The entry of a large object that can share its plan with the others.
    fn any_key(&self, view: &View) -> Option<usize> {
        view.focus_entry.filter(|_| !self.binder.options.naming)
    }

    /// Marks `view` by a remembered plan, if one holds.
    pub(super) fn recall(&mut self, view: &mut View) -> Result<bool, Error> {
        let (source, any_key) = (self.binder.source, self.any_key(view));
        let memory = self.memory();
        if !memory.measure(&view.tape, source, Context { notes: &view.notes, any_key }) {
            return Ok(false);
        }
        let mut marked = view.clone();
        let Some(signature) = memory.apply(&mut marked.tape, &mut marked.notes) else {
            return Ok(false);
        };
        // A field with a type of its own, among the keys of a catch-all map, refuses a repeat.
        let outcome = self.probe(
            any_key.map_or_else(|| marked.tape.clone(), |value| marked.with_repeated(value)),
        )?;
        let holds = self.confirms(&marked.tape, &outcome, signature);
        if holds {
            *view = marked;
        }
        Ok(holds)
    }

    /// Whether these marks and this log have passed an audit before.
    pub(super) fn knows_to_be_clean(&mut self, view: &View, outcome: &Outcome) -> bool {
        let source = self.binder.source;
        let memory = self.memory();
        memory.measure(&view.tape, source, Context { notes: &view.notes, any_key: None }) && {
            let plan = memory.plan_of(view, log::signature(&outcome.log));
            memory.plans().contains(&plan)
        }
    }

    /// Keeps the marks of a solved view, which gave `outcome`.
    pub(super) fn remember(&mut self, view: &View, outcome: &Outcome) -> Result<(), Error> {
        let source = self.binder.source;
        self.memory().learn_keys(view, source);
        let mut signature = log::signature(&outcome.log);
        let mut any_key = self.any_key(view);
        if let Some(value) = any_key {
            let repeated = self.probe(view.with_repeated(value))?;
            let is_skipped = Reading::of(&view.tape[value - 1]) == Reading::Skipped;
            if repeated.is_ok() && !repeated.met_repeat() && !is_skipped {
                signature = log::signature(&repeated.log);
            } else {
                any_key = None;
            }
        }
        let memory = self.memory();
        if memory.measure(&view.tape, source, Context { notes: &view.notes, any_key }) {
            memory.store(memory.plan_of(view, signature));
        }
        Ok(())
    }
}
