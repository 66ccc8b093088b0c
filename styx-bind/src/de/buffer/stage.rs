//! Runs a site's type on a tape, and drives the solving of one site.

use styx_parse::internal::{DiagnosticBuilder, Node};

use super::{
    Attempt, Mode,
    log::{self, Event, Found},
    memory::Memory,
    reading::Reading,
    view::{self, View},
};
use crate::{
    Code, Error,
    de::{Binder, placed, root::ROOT},
    error::Problem,
};

/// How many nodes all rehearsals may offer: this many, and more for each byte of the source.
const BASE_WORK: u64 = 20_000_000;
const WORK_PER_BYTE: u64 = 200;

/// What the binder writes down while a rehearsal runs.
#[derive(Default)]
pub(super) struct Observations {
    /// Flags for each node, or empty if nobody will read them.
    notes: Vec<u8>,
    /// The fingerprint and address of each decoded text, and the start of its node.
    pub(super) owned: Vec<(u64, usize, u32)>,
    /// Whether a value that is bound on its own has failed.
    pub(super) failed_outside: bool,
    /// Whether the value of this run may be the result.
    pub(super) is_final: bool,
}

impl Observations {
    #[inline]
    pub(super) fn note(&mut self, position: usize, flag: u8) {
        if let Some(note) = self.notes.get_mut(position) {
            *note |= flag;
        }
    }
}

/// How a rehearsal went.
pub(super) struct Outcome {
    pub(super) error: Option<Error>,
    pub(super) log: Vec<Event>,
    pub(super) failed_outside: bool,
}

impl Outcome {
    pub(super) fn is_ok(&self) -> bool {
        self.error.is_none()
    }

    /// The refusals of a poison value, with their positions in the log.
    pub(super) fn poisoned(&self) -> impl Iterator<Item = (usize, &Event)> {
        self.log.iter().enumerate().filter(|(_, event)| event.found == Found::Poison)
    }

    /// Whether anything looked at the poison value.
    pub(super) fn met_poison(&self) -> bool {
        self.poisoned().next().is_some()
    }

    pub(super) fn met_repeat(&self) -> bool {
        self.log.iter().any(|event| matches!(event.problem, Problem::DuplicateField(_)))
    }

    /// Whether this probe brought down what had won in `base`.
    pub(super) fn upsets(&self, base: &Outcome) -> bool {
        !self.is_ok()
            || self.log.len() > base.log.len()
            || (self.log.len() < base.log.len() && self.met_poison())
    }

    pub(super) fn is_like(&self, base: &Outcome) -> bool {
        self.is_ok() == base.is_ok() && log::signature(&self.log) == log::signature(&base.log)
    }
}

/// One site, while it is being bound.
pub(super) struct Stage<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    attempt: &'a mut Attempt<'a, 'de, 's>,
    memory: usize,
    /// How many skipped keys the binder had before the site.
    skipped_before: usize,
}

impl<'a, 'de, 's> Stage<'a, 'de, 's> {
    pub(super) fn new(
        binder: &'a mut Binder<'de, 's>,
        attempt: &'a mut Attempt<'a, 'de, 's>,
        memory: usize,
    ) -> Self {
        Stage { skipped_before: binder.skipped.len(), binder, attempt, memory }
    }

    pub(super) fn memory(&mut self) -> &mut Memory {
        &mut self.binder.buffering.memories[self.memory]
    }

    /// Leaves the site's value with the attempt.
    pub(super) fn bind(&mut self, site: &mut Vec<Node>) -> Result<(), Error> {
        if self.replay(site)? {
            return Ok(());
        }
        self.solve_site(site)?;
        self.perform_for_real(site)?.error.map_or(Ok(()), Err)
    }

    /// Runs on the whole site, so that the value can be the result.
    pub(super) fn perform_for_real(&mut self, site: &mut Vec<Node>) -> Result<Outcome, Error> {
        self.perform(site, &mut Observations { is_final: true, ..Observations::default() })
    }

    /// Runs on an altered tape.
    pub(super) fn probe(&mut self, mut tape: Vec<Node>) -> Result<Outcome, Error> {
        self.perform(&mut tape, &mut Observations::default())
    }

    pub(super) fn poison(&mut self, view: &View, position: usize) -> Result<Outcome, Error> {
        self.probe(view.with_reading(position, Reading::Poison))
    }

    /// Runs on `view`, and notes where each of its nodes went.
    pub(super) fn observe(&mut self, view: &mut View) -> Result<Outcome, Error> {
        let kept = view::KEY | view::SETTLED | view::OPAQUE | view::LOCKED;
        let notes = view.notes.iter().map(|note| note & kept).collect();
        let mut observations = Observations { notes, ..Observations::default() };
        let outcome = self.perform(&mut view.tape, &mut observations);
        view.notes = observations.notes;
        // What an object of no known type ignores is as unaccounted for as what it buffers.
        for value in 0..view.tape.len() {
            if view.has(value, view::IGNORED)
                && view.parent(value).is_some_and(|parent| view.has(parent, view::BUFFERED))
            {
                view.notes[value] |= view::BUFFERED;
            }
        }
        outcome
    }

    fn perform(
        &mut self,
        tape: &mut Vec<Node>,
        observations: &mut Observations,
    ) -> Result<Outcome, Error> {
        let binder = &mut *self.binder;
        let root = tape[0];
        binder.buffering.work += tape.len() as u64 + 8;
        if binder.buffering.work > BASE_WORK + WORK_PER_BYTE * binder.source.len() as u64 {
            return Err(too_complex(&root));
        }
        binder.skipped.truncate(self.skipped_before);
        if root.mark & ROOT != 0 {
            binder.root.forget_unwrapping();
        }

        let outer_tape = binder.cursor.replace_tape(std::mem::take(tape).into());
        let outer_position = std::mem::take(&mut binder.cursor.position);
        std::mem::swap(&mut binder.buffering.observations, observations);
        binder.set_mode(Mode::Rehearsing);
        let listener = log::listen();

        let error = placed((self.attempt)(binder, &root), &root).err();

        let mut log = listener.events();
        binder.set_mode(Mode::Direct);
        std::mem::swap(&mut binder.buffering.observations, observations);
        binder.cursor.position = outer_position;
        *tape = binder.cursor.replace_tape(outer_tape).into_owned();

        if !log.is_empty() {
            log::resolve_addresses(&mut log, binder.lendable, &mut observations.owned);
        }
        Ok(Outcome { error, log, failed_outside: observations.failed_outside })
    }
}

pub(super) fn too_complex(node: &Node) -> Error {
    let message = "gave up working out how to read this value for a flattened or untagged type";
    let error = DiagnosticBuilder::new(Code::TooComplex, message)
        .help("make the value smaller, or give the type a form that serde does not buffer");
    Error::new(Problem::Worded(error.into())).at(node)
}

/// A value that no reading can bring through serde's buffer unharmed.
pub(super) fn unsupported(node: &Node, message: &str, help: &str) -> Error {
    let error = DiagnosticBuilder::new(Code::UnsupportedType, message).help(help);
    Error::new(Problem::Worded(error.into())).at(node)
}
