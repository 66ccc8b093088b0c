//! From the start of a node to its span, line, column, path and surroundings.

use std::{borrow::Cow, ops::Range};

use styx_parse::internal::{DiagnosticBuilder, Kind, LineCounter, Node, children};

use super::Place;
use crate::{KeyPath, Location, Segment};

/// Finds places on a document's tape. Places given in source order take linear time in all.
pub(crate) struct Locator<'a> {
    source: &'a str,
    tape: &'a [Node],
    lines: LineCounter<'a>,
    /// The way to the last place.
    trail: Vec<Step>,
}

/// A value, and its position among its siblings.
#[derive(Clone, Copy)]
struct Step {
    value: usize,
    ordinal: usize,
}

/// A key or value and what surrounds it, for wording an error.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'a> {
    pub(crate) source: &'a str,
    tape: &'a [Node],
    position: usize,
    /// The container that it is in.
    parent: Option<usize>,
    pub(crate) is_key: bool,
}

/// Where on a document's tape a place is.
pub(crate) fn position_of(tape: &[Node], place: Place) -> usize {
    let first = tape.partition_point(|node| node.start < place.start);
    let mut same_start = tape[first..].iter().take_while(|node| node.start == place.start);
    let offset = same_start.position(|node| node.kind == place.kind).unwrap_or(0);
    (first + offset).min(tape.len() - 1)
}

impl<'a> Locator<'a> {
    pub(crate) fn new(source: &'a str, tape: &'a [Node]) -> Self {
        Locator { source, tape, lines: LineCounter::new(source), trail: Vec::new() }
    }

    pub(super) fn position_of(&self, place: Place) -> usize {
        position_of(self.tape, place)
    }

    /// Moves to the key or value at `position` on the tape.
    pub(crate) fn visit(&mut self, position: usize) -> Spot<'a> {
        let end = |value: usize| value + self.tape[value].size as usize;
        let (mut parent, mut value, mut depth) = (None, 0, 0);
        while value < position {
            let key = usize::from(self.tape[value].kind.is_object());
            let known = self.trail.get(depth).filter(|step| step.value - key <= position);
            let mut step = known.copied().unwrap_or(Step { value: value + 1 + key, ordinal: 0 });
            while end(step.value) <= position {
                step = Step { value: end(step.value) + key, ordinal: step.ordinal + 1 };
            }
            if self.trail.get(depth).is_none_or(|known| known.value != step.value) {
                self.trail.truncate(depth);
                self.trail.push(step);
            }
            (parent, value, depth) = (Some(value), step.value, depth + 1);
        }
        self.trail.truncate(depth);
        Spot { source: self.source, tape: self.tape, position, parent, is_key: value > position }
    }

    /// The path of the place last visited.
    pub(crate) fn path(&self) -> KeyPath {
        let parents = [0].into_iter().chain(self.trail.iter().map(|step| step.value));
        let segment = |(parent, step): (usize, &Step)| match self.tape[parent].kind {
            Kind::Sequence => Segment::Index(step.ordinal),
            _ => self.tape[step.value - 1].segment(self.source),
        };
        parents.zip(&self.trail).map(segment).collect()
    }

    pub(crate) fn location(&mut self, span: Range<usize>) -> Location {
        self.lines.locate(span)
    }

    /// Gives `error` the place and path of `spot`, which was visited last.
    pub(crate) fn blame(&mut self, spot: Spot<'_>, error: DiagnosticBuilder) -> DiagnosticBuilder {
        error.location(self.location(spot.span())).path(self.path())
    }
}

impl<'a> Spot<'a> {
    pub(crate) fn node(&self) -> Node {
        self.tape[self.position]
    }

    /// The bytes to underline. A value that is not written is shown by its key.
    pub(crate) fn span(&self) -> Range<usize> {
        match self.key() {
            Some(key) if self.node().kind == Kind::ImplicitUnit => key.span(),
            _ => self.node().span(),
        }
    }

    /// The text of a scalar or key, or the source of anything else.
    pub(crate) fn text(&self) -> Cow<'a, str> {
        self.node().text(self.source)
    }

    /// The key of the entry that it is the key or value of.
    pub(crate) fn key(&self) -> Option<Node> {
        let is_in_object = self.tape[self.parent?].kind.is_object();
        is_in_object.then(|| self.tape[self.position - usize::from(!self.is_key)])
    }

    /// The value itself, or the key's value.
    pub(crate) fn value(&self) -> Node {
        self.tape[self.position + usize::from(self.is_key)]
    }

    pub(crate) fn parent(&self) -> Option<Node> {
        self.parent.map(|parent| self.tape[parent])
    }

    /// The keys of the object that it is in.
    pub(crate) fn sibling_keys(&self) -> impl Iterator<Item = Node> {
        self.keys_of(self.parent)
    }

    /// Its own keys, if it is an object.
    pub(crate) fn own_keys(&self) -> impl Iterator<Item = Node> {
        self.keys_of(Some(self.position))
    }

    fn keys_of(&self, object: Option<usize>) -> impl Iterator<Item = Node> {
        let tape = self.tape;
        let object = object.filter(|&object| tape[object].kind.is_object());
        object.into_iter().flat_map(|object| children(tape, object)).map(|value| tape[value - 1])
    }

    /// Everywhere that this key is written: `a.x 1, a.y 2` has `a` twice. `None` if the dotted
    /// keys do not all spell their common part alike.
    pub(super) fn key_spans(&self) -> Option<Vec<Range<usize>>> {
        let written = &self.source[self.node().span()];
        let (mut spans, mut open) = (Vec::new(), vec![(self.position, String::new())]);
        while let Some((key, prefix)) = open.pop() {
            let Node { start, end, .. } = self.tape[key];
            if self.tape[key + 1].kind == Kind::Dotted {
                let prefix = format!("{prefix}{}.", &self.source[start as usize..end as usize]);
                open.extend(children(self.tape, key + 1).map(|value| (value - 1, prefix.clone())));
            } else {
                let first = self.source[..start as usize].strip_suffix(&prefix)?.len();
                spans.push(first..first + written.len());
            }
        }
        spans.sort_by_key(|span| span.start);
        Some(spans)
    }

    /// The whole dotted key, `example.com`, if this is its first segment or the object under it.
    pub(crate) fn dotted_key(&self) -> Option<&'a str> {
        let first = self.position + usize::from(self.is_key);
        let (start, last) = if self.tape[first].kind == Kind::Dotted {
            (self.key()?.start, first - 1)
        } else {
            let parent = self.parent.filter(|&parent| self.tape[parent].kind == Kind::Dotted)?;
            let prefix = self.tape[parent - 1];
            // A later entry of a dotted object repeats the prefix just before its own key.
            (self.key()?.start.checked_sub(prefix.end - prefix.start + 1)?, first - 1)
        };
        let last = (last..).step_by(2).find(|&key| self.tape[key + 1].kind != Kind::Dotted)?;
        self.source
            .get(start as usize..self.tape[last].end as usize)
            .filter(|key| !key.contains('"'))
    }
}
