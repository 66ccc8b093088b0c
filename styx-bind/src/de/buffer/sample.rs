//! Solves a site of any size in linear time, a small view at a time.
//!
//! In a view, a heavy container shows only its *pinned* children and the one being solved. The
//! first child is pinned from the start. Others are when the type turns out to need them: a
//! required field, the rest of a tuple, or an element that changes which variant wins.

use foldhash::{HashMap, HashSet};
use styx_parse::internal::{Kind, Node, children};

use super::{
    log::Event,
    reading::OFFER,
    stage::{Stage, too_complex},
    view::{FOREIGN, KEY, OPAQUE, SETTLED, View},
};
use crate::{
    Error,
    error::{Place, Problem},
};

/// The most nodes of a container that is always shown whole.
const LIGHT: u32 = 96;
/// More elements than any tuple or array that serde knows.
const LONGEST_TUPLE: usize = 33;
/// The most children of one container that are pinned to satisfy a check of its own.
const MOST_PINS: usize = 512;
/// How often a late element may change the readings of earlier ones.
const MOST_RESTARTS: usize = 32;

struct Sampler<'a> {
    site: &'a mut Vec<Node>,
    /// For each node of the site, `SETTLED`, `FOREIGN` and `OPAQUE`.
    notes: Vec<u8>,
    /// For each heavy container, the values that are pinned, in order.
    pins: HashMap<usize, Vec<usize>>,
    /// The objects whose entries have all been tried as a cure.
    searched: HashSet<usize>,
    /// The fields that have been looked for in each object.
    asked: HashSet<(usize, &'static str)>,
    /// The values from the top of the site to the one being solved.
    focus: Vec<usize>,
}

impl Sampler<'_> {
    fn view(&self) -> View {
        let mut view = View::default();
        self.show(0, 0, &mut view);
        view
    }

    fn push(&self, position: usize, flags: u8, view: &mut View) {
        view.tape.push(self.site[position]);
        view.notes.push(self.notes[position] | flags);
        view.origins.push(position as u32);
    }

    fn show(&self, position: usize, depth: usize, view: &mut View) {
        let (node, at) = (self.site[position], view.tape.len());
        self.push(position, 0, view);
        let mut show_child = |child: usize, is_added: bool| {
            if node.kind.is_object() {
                self.push(child - 1, KEY, view);
                if is_added && self.focus.last() == Some(&child) {
                    view.focus_entry = Some(view.tape.len());
                }
            }
            self.show(child, depth + 1, view);
        };
        if node.size <= LIGHT {
            children(self.site, position).for_each(|child| show_child(child, false));
        } else {
            let first = [position + 1 + usize::from(node.kind.is_object())];
            let pinned = self.pins.get(&position).map_or(&first[..], Vec::as_slice);
            let on_path = self.focus.get(depth + 1).filter(|_| self.focus[depth] == position);
            let added = on_path.copied().filter(|child| pinned.binary_search(child).is_err());
            let split = pinned.partition_point(|&child| Some(child) < added);
            pinned[..split].iter().for_each(|&child| show_child(child, false));
            added.into_iter().for_each(|child| show_child(child, true));
            pinned[split..].iter().for_each(|&child| show_child(child, false));
        }
        view.tape[at].size = (view.tape.len() - at) as u32;
    }

    /// Gives whether the child was not pinned before.
    fn pin(&mut self, container: usize, child: usize) -> bool {
        let first = || children(self.site, container).take(1).collect();
        let pinned = self.pins.entry(container).or_insert_with(first);
        pinned.binary_search(&child).map_err(|at| pinned.insert(at, child)).is_err()
    }

    fn pin_first(&mut self, container: usize, count: usize) -> bool {
        let first: Vec<usize> = children(self.site, container).take(count).collect();
        first.into_iter().fold(false, |is_new, child| self.pin(container, child) | is_new)
    }

    /// The containers of `view` that have hidden children, by their positions in it.
    fn pruned(&self, view: &View) -> Vec<usize> {
        let is_pruned = |&at: &usize| {
            let whole = self.site[view.origins[at] as usize];
            whole.size > LIGHT && children(&view.tape, at).count() != usize::from(whole.len)
        };
        (0..view.tape.len()).filter(is_pruned).collect()
    }

    /// Pins what the refusals ask for by name or by number. Gives whether there was any.
    fn pin_missed(&mut self, view: &View, problems: &[&Problem], source: &str) -> bool {
        let mut is_new = false;
        for at in if problems.is_empty() { Vec::new() } else { self.pruned(view) } {
            let container = view.origins[at] as usize;
            for problem in problems {
                match (problem, self.site[container].kind) {
                    (Problem::WrongLength { .. }, Kind::Sequence) => {
                        is_new |= self.pin_first(container, LONGEST_TUPLE)
                    }
                    (Problem::MissingField(field), kind)
                        if kind.is_object() && self.asked.insert((container, field)) =>
                    {
                        let has_name = |&child: &usize| self.site[child - 1].text(source) == *field;
                        let child = children(self.site, container).find(has_name);
                        is_new |= child.is_some_and(|child| self.pin(container, child));
                    }
                    _ => {}
                }
            }
        }
        is_new
    }

    /// Copies a solved view's marks to the site. Gives false if it contradicts an earlier one.
    fn settle(&mut self, view: &View) -> bool {
        for ((node, note), &origin) in view.tape.iter().zip(&view.notes).zip(&view.origins) {
            let (settled, known) =
                (&mut self.site[origin as usize], &mut self.notes[origin as usize]);
            if *known & SETTLED != 0 && settled.mark != node.mark {
                return false;
            }
            *settled = Node { size: settled.size, ..*node };
            *known = SETTLED | note & (FOREIGN | OPAQUE);
        }
        true
    }

    fn start_again(&mut self) {
        for depth in 1..self.focus.len() {
            self.pin(self.focus[depth - 1], self.focus[depth]);
        }
        self.site.iter_mut().for_each(|node| node.mark &= !OFFER);
        self.notes.fill(0);
        self.focus = vec![0];
    }

    /// Moves the focus to the next value that no view has shown. Gives false at the end.
    fn advance(&mut self) -> bool {
        while let Some(&current) = self.focus.last() {
            let node = self.site[current];
            if self.notes[current] & SETTLED == 0 {
                return true;
            } else if node.size > LIGHT && self.notes[current] & (FOREIGN | OPAQUE) == 0 {
                self.focus.push(current + 1 + usize::from(node.kind.is_object()));
                continue;
            }
            let after = current + node.size as usize;
            self.focus.pop();
            while let Some(&parent) = self.focus.last() {
                if after < parent + self.site[parent].size as usize {
                    self.focus.push(after + usize::from(self.site[parent].kind.is_object()));
                    break;
                }
                self.focus.pop();
            }
        }
        false
    }
}

impl Stage<'_, '_, '_> {
    /// Marks the whole site.
    pub(super) fn solve_site(&mut self, site: &mut Vec<Node>) -> Result<(), Error> {
        let (pins, searched, asked) = Default::default();
        let mut sampler =
            Sampler { notes: vec![0; site.len()], site, pins, searched, asked, focus: vec![0] };
        let mut restarts = 0;
        while sampler.advance() {
            let view = self.solve_focus(&mut sampler)?;
            if !sampler.settle(&view) {
                restarts += 1;
                if restarts > MOST_RESTARTS {
                    return Err(too_complex(&sampler.site[0]));
                }
                sampler.start_again();
            }
        }
        Ok(())
    }

    fn solve_focus(&mut self, sampler: &mut Sampler<'_>) -> Result<View, Error> {
        loop {
            let mut view = sampler.view();
            let is_whole = view.tape.len() == sampler.site.len();
            if !is_whole && self.recall(&mut view)? {
                return Ok(view);
            } else if !is_whole && self.pin_what_is_missed(sampler, &view)? {
                continue;
            }
            let error = match self.solve(&mut view)? {
                Ok(outcome) => return self.remember(&view, &outcome).map(|()| view),
                Err(trial) => self.blame(&view, &trial)?,
            };
            if is_whole || !self.show_more(sampler, &view, &error)? {
                return Err(error);
            }
        }
    }

    fn pin_what_is_missed(
        &mut self,
        sampler: &mut Sampler<'_>,
        view: &View,
    ) -> Result<bool, Error> {
        let trial = self.search(&mut view.clone())?;
        let logged = trial.reasons.iter().map(|event: &Event| &event.problem);
        let problems: Vec<&Problem> =
            logged.chain(trial.outcome.error.as_ref().map(Error::problem)).collect();
        Ok(sampler.pin_missed(view, &problems, self.binder.source))
    }

    /// Shows more of the value that `error` is about, since what is hidden may be its cause.
    /// Gives false if the error is real.
    fn show_more(
        &mut self,
        sampler: &mut Sampler<'_>,
        view: &View,
        error: &Error,
    ) -> Result<bool, Error> {
        let is_blamed = |node: &Node| Some(Place::from(*node)) == error.place();
        let blamed = view.tape.iter().position(is_blamed).unwrap_or(0);
        let mut pruned = sampler.pruned(view);
        pruned.retain(|at| (blamed..view.end(blamed)).contains(at));
        if pruned.is_empty() {
            return Ok(false);
        }
        let before = self.search(&mut view.clone())?.outcome.error;
        let is_same = |other: Option<Error>| {
            other.as_ref().map(Error::problem) == before.as_ref().map(Error::problem)
        };

        // A flattened enum, or a field under an alias, is missed without its key being named.
        let object = view.origins[blamed] as usize;
        if pruned[0] == blamed
            && view.tape[blamed].kind.is_object()
            && sampler.searched.insert(object)
        {
            let pins = sampler.pins.clone();
            for child in children(sampler.site, object).collect::<Vec<_>>() {
                if sampler.pin(object, child)
                    && !is_same(self.search(&mut sampler.view())?.outcome.error)
                {
                    sampler.searched.remove(&object);
                    return Ok(true);
                }
                sampler.pins.clone_from(&pins);
            }
        }
        if matches!(error.problem(), Problem::MissingField(_)) {
            return Ok(false);
        }
        let mut is_new = false;
        for at in pruned {
            let shown = children(&view.tape, at).count();
            is_new |= sampler.pin_first(view.origins[at] as usize, (2 * shown).min(MOST_PINS));
        }
        if is_new && view.tape.len() < 4 * MOST_PINS {
            return Ok(true);
        }
        match self.probe(sampler.site.clone())?.error {
            Some(whole) if matches!(whole.problem(), Problem::WrongLength { .. }) => {
                Err(self.reword(view, blamed, whole.problem().clone())?)
            }
            whole if is_same(whole.clone()) => Ok(false),
            _ => Err(too_complex(&view.tape[blamed])),
        }
    }
}
