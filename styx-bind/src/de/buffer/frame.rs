//! How much of a site one run sees.
//!
//! A run on the whole of a large site costs as much as binding it. A frame makes the values that
//! are beside the point fail instead, and puts the one in focus before them, so that the run ends
//! soon after it. No container loses an element.

use styx_parse::internal::{Kind, Node, children};

use super::{
    reading::{Reading, is_failing},
    site::{ALIKE, INDEPENDENT, LATE, OWN, PASSES, Site},
    taker::Taker,
};
use crate::{Error, serde_private::Expects};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Frame {
    Whole,
    /// One element of a list or map whose elements have no bearing on each other. The run has
    /// succeeded when it reaches another.
    Window(usize),
    /// For a probe of this value: at every level it comes first, and its like fail.
    Wide(usize),
    /// The same, and the other containers beside it fail too, unless they must pass first.
    Narrow(usize),
}

/// Failing nodes that a probe adds to a container, to see whether the visitor gets to them.
#[derive(Clone, Copy)]
pub(super) enum Barrier {
    /// A first entry, which a struct ignores and a map refuses.
    Front(usize),
    /// A last entry or element, which everything refuses.
    Back(usize),
    /// A last entry, which a struct ignores and a map refuses.
    Stray(usize),
}

impl Barrier {
    pub(super) fn container(self) -> usize {
        let (Barrier::Front(at) | Barrier::Back(at) | Barrier::Stray(at)) = self;
        at
    }
}

impl Site<'_, '_, '_> {
    /// The values from the top of the site down to `at`, or to the value of the key `at`.
    pub(super) fn path_to(&self, at: usize) -> Vec<usize> {
        let holds_it = |&child: &usize| at < self.end(child);
        let step = |&parent: &usize| {
            (parent < at).then(|| children(&self.tape, parent).find(holds_it)).flatten()
        };
        std::iter::successors(Some(0), step).collect()
    }

    pub(super) fn parent(&self, at: usize) -> Option<usize> {
        self.path_to(at).into_iter().rev().nth(1)
    }

    /// The smallest frame in which `at` behaves as it does in the whole.
    pub(super) fn window_of(&self, at: usize) -> Frame {
        let window = self.path_to(at).into_iter().rfind(|&value| self.has(value, INDEPENDENT));
        window.map_or(Frame::Whole, Frame::Window)
    }

    /// The moves that put `at` last in every object and list of `frame`, innermost first. A variant
    /// then comes to it only when all else has passed, so that few refusals follow its takers'.
    pub(super) fn moves_to_end(
        &mut self,
        frame: Frame,
        at: usize,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let is_list = |it: &Taker| matches!(it.expects, Expects::List | Expects::Anything);
        let mut moves = Vec::new();
        for pair in self.path_to(at).windows(2).rev() {
            let (container, value) = (pair[0], pair[1]);
            if !self.extent(frame).contains(&container) {
                break;
            } else if self.has_key(value)
                || self.end(value) < self.end(container)
                    && self.opening_takers(frame, container)?.iter().all(is_list)
            {
                moves.push((container, value));
            }
        }
        Ok(moves)
    }

    /// The nodes that a search in `frame` may change.
    pub(super) fn extent(&self, frame: Frame) -> std::ops::Range<usize> {
        match frame {
            Frame::Window(value) => value - usize::from(self.has_key(value))..self.end(value),
            _ => 0..self.tape.len(),
        }
    }

    /// The tape that a run in `frame` reads.
    pub(super) fn arrange(&self, frame: Frame, barrier: Option<Barrier>, view: &mut Vec<Node>) {
        let focus = match frame {
            Frame::Whole => 0,
            Frame::Window(focus) | Frame::Wide(focus) | Frame::Narrow(focus) => focus,
        };
        let barred = barrier.map_or(0, Barrier::container);
        let moved = self.moved.first().filter(|_| matches!(frame, Frame::Whole | Frame::Window(_)));
        let moved = moved.map_or(0, |&(_, value)| value);
        view.clear();
        self.show(0, frame, [focus, barred, moved], barrier, view);
    }

    /// Appends the value at `at`. Only the containers around `targets` differ from the site.
    fn show(
        &self,
        at: usize,
        frame: Frame,
        targets @ [focus, _, moved]: [usize; 3],
        barrier: Option<Barrier>,
        view: &mut Vec<Node>,
    ) {
        let (node, start, inside) = (self.tape[at], view.len(), at + 1..self.end(at));
        let own_barrier = barrier.filter(|it| it.container() == at);
        if is_failing(&node) {
            // What is inside it is never offered.
            return view.push(Node { size: 1, ..node });
        } else if !(own_barrier.is_some() || targets.iter().any(|target| inside.contains(target))) {
            return view.extend_from_slice(&self.tape[at..inside.end]);
        }
        let keys = usize::from(node.kind.is_object());
        let failing = |key: Reading| {
            let empty = Node::new(Kind::UnitKey, node.start as usize, node.start as usize);
            [key.on(empty), Reading::Poison.instead_of(empty)].into_iter().skip(1 - keys)
        };
        view.push(node);
        if let Some(Barrier::Front(_)) = own_barrier {
            view.extend(failing(Reading::BadName));
        }
        let on_path = children(&self.tape, at)
            .find(|&child| inside.contains(&focus) && focus < self.end(child));
        let first = on_path.filter(|&child| match frame {
            Frame::Whole | Frame::Window(_) => self.has(child, INDEPENDENT),
            _ => keys == 1 || self.has(child, ALIKE),
        });
        let blocks_alike = first.is_some_and(|first| self.has(first, ALIKE));
        let narrowed = on_path.filter(|_| matches!(frame, Frame::Narrow(_)));
        let mut add = |child: usize| {
            if keys == 1 {
                view.push(self.tape[child - 1]);
            }
            let is_container = self.tape[child].kind.is_container();
            let is_like_first = blocks_alike
                && self.has(child, ALIKE)
                && (is_container || keys == 0 || matches!(frame, Frame::Window(_)));
            let is_in_the_way = is_container
                && !self.has(child, OWN)
                && narrowed.is_some_and(|on_path| match keys {
                    0 => child > on_path,
                    _ => !self.has(on_path, ALIKE | LATE) || self.has(child, ALIKE),
                });
            if Some(child) != on_path && (is_like_first || is_in_the_way) {
                view.push(Node { size: 1, ..Reading::Block.instead_of(self.tape[child]) });
            } else if is_container {
                self.show(child, frame, targets, barrier, view);
            } else {
                view.push(self.tape[child]);
            }
        };
        let passing = if keys == 1 && first == Some(focus) { focus } else { 0 };
        let is_ahead = |child: usize| child < passing && self.has(child, PASSES);
        let last = if inside.contains(&moved) { &self.moved[..] } else { &[] };
        let ahead = children(&self.tape, at).take_while(|&child| child < passing);
        ahead.filter(|&child| is_ahead(child)).for_each(&mut add);
        first.into_iter().for_each(&mut add);
        for child in children(&self.tape, at) {
            if Some(child) != first && !is_ahead(child) && !last.contains(&(at, child)) {
                add(child);
            }
        }
        last.iter().filter(|it| it.0 == at).for_each(|it| add(it.1));
        match own_barrier {
            Some(Barrier::Back(_)) => view.extend(failing(Reading::Poison)),
            Some(Barrier::Stray(_)) => view.extend(failing(Reading::StrayKey)),
            _ => {}
        }
        view[start].size = (view.len() - start) as u32;
    }
}
