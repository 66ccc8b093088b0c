//! One value that goes through the buffer, and the running of its type.

use std::{
    borrow::Cow,
    cell::OnceCell,
    collections::BTreeSet,
    mem::take,
    sync::{Arc, LazyLock},
};

use foldhash::HashMap;
use styx_parse::internal::{self as parse, Node, children};

use super::{
    entry::{Attempt, Mode, Shared},
    frame::{Barrier, Frame},
    memory::{ClassId, Fact, Memory},
    reading::{OFFER, Reading, WRAP, integer},
    taker::Taker,
};
use crate::{
    Code, Error, Options,
    de::{Binder, placed, root::ROOT},
    error::{
        Problem,
        refusal::{Found, Listener, Refusal},
    },
};

/// How many nodes all runs may offer: this many, and more for each byte of the source.
const BASE_WORK: u64 = 200_000_000;
const WORK_PER_BYTE: u64 = 200;
/// The most nodes of a site whose error is confirmed without shortcuts, in quadratic time.
const SMALL_SITE: usize = 256;

/// The audit must look at the node.
pub(super) const IN_DOUBT: u8 = 1;
/// The value goes to a known type, which is bound on its own.
pub(super) const OWN: u8 = 2;
/// The value is one of the elements or entries that its container treats alike.
pub(super) const ALIKE: u8 = 4;
/// It is that, and its container is inside no untagged enum.
pub(super) const INDEPENDENT: u8 = 8;
/// The value is looked at only after other fields of its object.
pub(super) const LATE: u8 = 16;

/// The scalar passes in every variant, so a probe of a later entry can leave it ahead.
pub(super) const PASSES: u8 = 32;
/// The search under way has settled the node in a window of its own.
pub(super) const SEARCHED: u8 = 64;
/// The node would be dropped as it was inferred, so the portable options hold no cure of it back.
pub(super) const FREED: u8 = 128;

/// What is known of a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    pub(super) class: Option<ClassId>,
    pub(super) flags: u8,
}

/// What the binder writes down during a run.
#[derive(Clone, Default)]
pub(super) struct Observations {
    /// The starts of the values that were bound on their own.
    pub(super) own: Vec<u32>,
    /// Whether one of those failed.
    pub(super) has_own_fault: bool,
    /// The start and the variant of each tag that was read outside the buffer.
    pub(super) tags: Vec<(u32, u64)>,
    /// The starts of the values that were kept for a trait object whose tag came later.
    pub(super) postponed: Vec<u32>,
    /// The fingerprint and address of each decoded text, and the start of its node.
    pub(super) decoded: Vec<(u64, usize, u32)>,
}

/// How a run went.
#[derive(Clone)]
pub(super) struct Outcome {
    pub(super) error: Option<Error>,
    pub(super) log: Vec<Refusal>,
    pub(super) seen: Observations,
}

impl Outcome {
    pub(super) fn is_ok(&self) -> bool {
        self.error.is_none()
    }

    pub(super) fn met(&self, found: Found) -> bool {
        self.log.iter().any(|refusal| refusal.found == found)
    }

    /// The visitors that the poison reached, in order.
    pub(super) fn takers(&self) -> Vec<Taker> {
        let refusals = self.log.iter().enumerate();
        let poisoned = refusals.filter(|(_, refusal)| refusal.found == Found::Poison);
        poisoned.map(|(turn, refusal)| Taker::new(turn, refusal)).collect()
    }

    pub(super) fn is_like(&self, other: &Outcome) -> bool {
        self.is_ok() == other.is_ok() && self.log == other.log
    }
}

/// A position on the tape, and the node that stands there for one run.
pub(super) type Edit = (usize, Node);

/// The marked nodes and the skipped entries of a site that has been solved.
#[derive(Clone)]
pub(super) struct Plan(Vec<Edit>, Vec<usize>);

/// The memory of a site that is done, for the next to use.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) tape: Vec<Node>,
    notes: Vec<Note>,
    view: Vec<Node>,
}

pub(super) struct Site<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    attempt: &'a mut Attempt<'a, 'de, 's>,
    pub(super) type_id: usize,
    pub(super) source: &'s str,
    pub(super) options: Options,
    /// Whether a lone value becomes a list, and a scalar leaves its inferred type, only as a last resort.
    pub(super) wraps_last: bool,
    pub(super) keeps_plain: bool,
    /// Whether any node is `FREED`.
    pub(super) has_freed: bool,
    pub(super) tape: Vec<Node>,
    pub(super) notes: Vec<Note>,
    /// The marks that the audit has ruled out, by position.
    pub(super) banned: BTreeSet<(usize, u8)>,
    /// The values whose keys lenient binding reports.
    pub(super) skipped: Vec<usize>,
    /// The last object that `picks_keys` has answered for, and the answer.
    pub(super) last_picked: Option<(usize, bool)>,
    is_key: OnceCell<Vec<bool>>,
    view: Vec<Node>,
    runs: usize,
    /// How often a mark has been set.
    pub(super) changes: usize,
    /// The values that runs put after their siblings, each with its container.
    pub(super) moved: Vec<(usize, usize)>,
    /// The warnings of the run whose value the attempt holds, unless a mark has changed since.
    kept: Option<Vec<Error>>,
}

impl<'a, 'de, 's> Site<'a, 'de, 's> {
    pub(super) fn new(
        binder: &'a mut Binder<'de, 's>,
        attempt: &'a mut Attempt<'a, 'de, 's>,
        type_id: usize,
        Buffers { tape, notes, view }: Buffers,
    ) -> Self {
        let (has_freed, banned, skipped, last_picked, is_key, runs, changes, moved, kept) =
            Default::default();
        let (source, options) = (binder.source, binder.options);
        let (wraps_last, keeps_plain) = (options.is_portable, options.is_portable && options.infer);
        #[rustfmt::skip]
        return Site {
            binder, attempt, type_id, source, options, wraps_last, keeps_plain, has_freed, tape,
            notes, banned, skipped, last_picked, is_key, view, runs, changes, moved, kept,
        };
    }

    pub(super) fn take_buffers(&mut self) -> Buffers {
        self.notes.clear();
        Buffers {
            tape: take(&mut self.tape),
            notes: take(&mut self.notes),
            view: take(&mut self.view),
        }
    }

    /// Leaves the site's value with the attempt.
    pub(super) fn bind(&mut self) -> Result<(), Error> {
        let place = (self.type_id, self.tape[0].start);
        self.shared().depth += 1;
        let solved = &self.shared().solved;
        let result = match (!solved.is_empty()).then(|| solved.get(&place).cloned()).flatten() {
            Some(Ok(Plan(marks, skipped))) => {
                marks.into_iter().for_each(|(at, node)| self.tape[at] = node);
                self.skipped = skipped;
                self.finish()
            }
            Some(Err(error)) => Err(error),
            None => self.solve().and_then(|()| self.finish()),
        };
        self.shared().depth -= 1;
        if self.shared().depth == 0 {
            self.shared().solved.clear();
        } else if self.runs > 1 {
            let marked = self.tape.iter().copied().enumerate().filter(|(_, node)| node.mark != 0);
            let plan = result.clone().map(|()| Plan(marked.collect(), self.skipped.clone()));
            self.shared().solved.insert(place, plan);
        }
        result
    }

    fn solve(&mut self) -> Result<(), Error> {
        let type_id = self.type_id;
        let root = self.shared().memory.root(type_id);
        let has_shortcuts = !self.shared().has_no_shortcuts;
        let mut result = self.solve_from(has_shortcuts.then_some(root));
        // A guess must not be what an error comes from, where that is cheap to rule out.
        let root = (has_shortcuts && self.tape.len() > SMALL_SITE).then_some(root);
        if result.is_err() && has_shortcuts && root.is_none() {
            result = self.solve_from(None);
        }
        // Nor must a list that the loose option made.
        if result.is_err() && self.options.loose && !self.wraps_last {
            self.wraps_last = true;
            result = self.solve_from(root).or(result);
        }
        // Nor must a cure that was held back.
        if result.is_err() && take(&mut self.keeps_plain) {
            result = self.solve_from(root);
        }
        result
    }

    /// Starts with the guesses for the class `root`, or with none.
    fn solve_from(&mut self, root: Option<ClassId>) -> Result<(), Error> {
        if self.runs > 0 {
            self.tape.iter_mut().for_each(|node| node.mark &= !OFFER);
            (self.banned, self.skipped, self.last_picked) = Default::default();
            self.notes.clear();
        }
        self.notes.resize(self.tape.len(), Note::default());
        self.admit_schema_directive()?;
        match root {
            Some(root) => self.survey(root)?,
            None => self.leave_in_doubt(0),
        }
        let outcome = self.search_or_blame(Frame::Whole)?;
        self.audit(outcome)
    }

    /// Makes sure that the attempt holds the value for the marks as they are now.
    fn finish(&mut self) -> Result<(), Error> {
        if self.kept.is_none() {
            self.run(Frame::Whole)?.error.map_or(Ok(()), Err)?;
        }
        self.binder.skipped.extend(self.kept.take().into_iter().flatten());
        let unknown = |&at: &usize| Error::new(Problem::UnknownKey(&[])).at(&self.tape[at - 1]);
        self.binder.skipped.extend(self.skipped.iter().map(unknown));
        self.refuse_same_keys()
    }

    /// Fails if two keys of one map have been read as the same number, bool or duration.
    fn refuse_same_keys(&self) -> Result<(), Error> {
        // Only `set` marks a key, or else a plan that has been through this.
        let objects = (0..self.tape.len()).filter(|&at| self.tape[at].kind.is_object());
        for object in objects.take_while(|_| self.changes > 0) {
            let mut seen = HashMap::default();
            let keys = children(&self.tape, object).map(|value| self.tape[value - 1]);
            for key in keys.filter(|key| key.mark != 0) {
                let text = key.text(self.source);
                let meaning = match Reading::of(&key) {
                    Reading::Integer | Reading::Signed => integer(&text),
                    Reading::Bool => parse::parse_bool(&text, true).ok().map(i128::from),
                    Reading::F32 => parse::parse_float(&text).ok().map(|v: f32| v.to_bits().into()),
                    Reading::F64 => parse::parse_float(&text).ok().map(|v: f64| v.to_bits().into()),
                    reading if reading.is_duration() => {
                        parse::parse_duration(&text).ok().map(|value| value.as_nanos() as i128)
                    }
                    _ => None,
                };
                if let Some(first) = meaning.and_then(|meaning| seen.insert(meaning, key)) {
                    return Err(Error::new(Problem::SameKey(first)).at(&key));
                }
            }
        }
        Ok(())
    }

    pub(super) fn shared(&mut self) -> &mut Shared {
        self.binder.buffering.shared()
    }

    pub(super) fn memory(&self) -> &Memory {
        static NONE: LazyLock<Memory> = LazyLock::new(Memory::default);
        self.binder.buffering.shared.as_ref().map_or(&NONE, |shared| &shared.memory)
    }

    pub(super) fn has(&self, at: usize, flags: u8) -> bool {
        self.notes[at].flags & flags != 0
    }

    /// The position past the last descendant.
    pub(super) fn end(&self, at: usize) -> usize {
        at + self.tape[at].size as usize
    }

    pub(super) fn children(&self, parent: usize) -> Vec<usize> {
        children(&self.tape, parent).collect()
    }

    pub(super) fn text(&self, at: usize) -> Cow<'s, str> {
        self.tape[at].text(self.source)
    }

    pub(super) fn is_key(&self, at: usize) -> bool {
        self.is_key.get_or_init(|| {
            let mut is_key = vec![false; self.tape.len()];
            for object in (0..self.tape.len()).filter(|&at| self.tape[at].kind.is_object()) {
                children(&self.tape, object).for_each(|value| is_key[value - 1] = true);
            }
            is_key
        })[at]
    }

    /// Whether the value at `at` belongs to an entry.
    pub(super) fn has_key(&self, at: usize) -> bool {
        at > 0 && self.is_key(at - 1)
    }

    /// The key or scalar that has the source's byte `offset`.
    pub(super) fn text_at(&self, offset: usize) -> Option<usize> {
        let after = self.tape.partition_point(|node| node.start as usize <= offset);
        let start = self.tape[after.checked_sub(1)?].start;
        let first = self.tape.partition_point(|node| node.start < start);
        // A unit that is not written may stand between.
        (first.saturating_sub(1)..after).find(|&at| {
            let node = &self.tape[at];
            (node.kind.has_text() || Reading::of(node) == Reading::Source)
                && node.span().contains(&offset)
        })
    }

    /// The node as a dynamic value would get it.
    pub(super) fn plain(&self, at: usize) -> Node {
        let node = self.tape[at];
        match self.options.infer && !self.is_key(at) {
            true => Reading::for_any_type(&node, self.source, self.options).on(node),
            false => Reading::Text.on(node),
        }
    }

    /// The edit that makes the key or value at `at` fail.
    pub(super) fn failing(&self, at: usize, reading: Reading) -> Edit {
        let node = self.tape[at];
        (at, if self.is_key(at) { reading.on(node) } else { reading.instead_of(node) })
    }

    /// Changes how a node is offered, which the audit will have to justify.
    pub(super) fn set(&mut self, at: usize, node: Node) {
        self.tape[at] = node;
        self.notes[at].flags |= IN_DOUBT;
        (self.changes, self.kept) = (self.changes + 1, None);
    }

    pub(super) fn is_banned(&self, at: usize, node: &Node) -> bool {
        self.banned.contains(&(at, node.mark & OFFER))
    }

    /// What is known of the place in the type that the node goes to.
    pub(super) fn fact(&self, at: usize) -> Option<Arc<Fact>> {
        self.memory()[self.notes[at].class?].fact.clone()
    }

    /// Runs on the marks as they are.
    pub(super) fn run(&mut self, frame: Frame) -> Result<Outcome, Error> {
        self.probe_with(frame, &[], None)
    }

    pub(super) fn probe(&mut self, frame: Frame, edits: &[Edit]) -> Result<Outcome, Error> {
        self.probe_with(frame, edits, None)
    }

    /// Runs with the key or value at `at` made to fail.
    pub(super) fn fail(&mut self, frame: Frame, at: usize, how: Reading) -> Result<Outcome, Error> {
        self.probe(frame, &[self.failing(at, how)])
    }

    /// Runs with poison as the one element of the sequence that the value at `at` is offered as.
    pub(super) fn fail_wrapped(&mut self, frame: Frame, at: usize) -> Result<Outcome, Error> {
        let (_, poison) = self.failing(at, Reading::Poison);
        self.probe(frame, &[(at, Node { mark: poison.mark | WRAP, ..poison })])
    }

    pub(super) fn probe_with(
        &mut self,
        frame: Frame,
        edits: &[Edit],
        barrier: Option<Barrier>,
    ) -> Result<Outcome, Error> {
        let swap =
            |tape: &mut [Node], &(at, node): &Edit| (at, std::mem::replace(&mut tape[at], node));
        let undo: Vec<Edit> = edits.iter().map(|edit| swap(&mut self.tape, edit)).collect();
        let outcome = if frame == Frame::Whole && barrier.is_none() && self.moved.is_empty() {
            let mut tape = take(&mut self.tape);
            let outcome = self.perform(&mut tape, edits.is_empty());
            self.tape = tape;
            outcome
        } else {
            let mut view = take(&mut self.view);
            self.arrange(frame, barrier, &mut view);
            let outcome = self.perform(&mut view, false);
            self.view = view;
            outcome
        };
        undo.iter().rev().for_each(|edit| _ = swap(&mut self.tape, edit));
        let mut outcome = outcome?;
        if let Frame::Window(_) = frame
            && let Some(turn) = outcome.log.iter().position(|r| r.found == Found::Block)
        {
            outcome.log.truncate(turn);
            outcome.error = None;
        }
        Ok(outcome)
    }

    fn perform(&mut self, tape: &mut Vec<Node>, keep: bool) -> Result<Outcome, Error> {
        let (binder, root) = (&mut *self.binder, tape[0]);
        let shared = binder.buffering.shared();
        self.runs += 1;
        shared.work += tape.len() as u64 + 8;
        if shared.work > BASE_WORK + WORK_PER_BYTE * self.source.len() as u64 {
            return Err(too_complex(&root));
        }
        let outer_observations = take(&mut shared.observations);
        if root.mark & ROOT != 0 {
            binder.root.forget_unwrapping();
        }
        let outer_skipped = take(&mut binder.skipped);
        let outer_tape = binder.cursor.replace_tape(take(tape).into());
        let outer_position = take(&mut binder.cursor.position);
        binder.set_mode(Mode::Rehearsing);
        let listener = Listener::start();

        let error = placed((self.attempt)(binder, &root, keep), &root).err();

        let mut log = listener.finish();
        binder.set_mode(Mode::Direct);
        binder.cursor.position = outer_position;
        *tape = binder.cursor.replace_tape(outer_tape).into_owned();
        let skipped = std::mem::replace(&mut binder.skipped, outer_skipped);
        let observations = &mut binder.buffering.shared().observations;
        let mut seen = std::mem::replace(observations, outer_observations);
        if keep {
            self.kept = error.is_none().then_some(skipped);
        }
        resolve_addresses(&mut log, binder.lendable, &mut seen.decoded);
        Ok(Outcome { error, log, seen })
    }
}

/// Turns the addresses of refused texts into offsets of the source.
fn resolve_addresses(log: &mut [Refusal], lendable: &str, decoded: &mut [(u64, usize, u32)]) {
    if !log.is_empty() {
        decoded.sort_unstable();
    }
    for refusal in log {
        let Found::Address(address, print) = refusal.found else { continue };
        let offset = address.wrapping_sub(lendable.as_ptr() as usize);
        refusal.found = match decoded.binary_search_by_key(&(print, address), |it| (it.0, it.1)) {
            _ if offset < lendable.len() => Found::Text(offset),
            Ok(position) => Found::Text(decoded[position].2 as usize),
            // An untagged enum inside the buffer works on a copy.
            Err(_) => Found::Copy(print),
        };
    }
}

pub(super) fn too_complex(node: &Node) -> Error {
    let message = "gave up working out how to read this value for a flattened or untagged type";
    let help = "make the value smaller, or mark the type `#[styx_bind::direct]`";
    Error::worded(Code::TooComplex, message, help).at(node)
}

/// A value that no reading is sure to bring through serde's buffer unharmed.
pub(super) fn unsupported(node: &Node, message: &str, help: &str) -> Error {
    let help = format!("{help}, or mark the type `#[styx_bind::direct]`");
    Error::worded(Code::UnsupportedType, message, &help).at(node)
}

/// The binder cannot tell which variant has taken the value.
pub(super) fn unsure(node: &Node) -> Error {
    let message = "cannot tell which untagged variant or flattened field takes this value";
    unsupported(node, message, "give the enum a tag, make its variants differ in their keys")
}
