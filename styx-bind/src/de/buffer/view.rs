//! A small tape that rehearsals run on, and the altered copies of it that probes use.

use styx_parse::internal::{Kind, Node, children};

use super::reading::Reading;

/// The node went to a visitor that asks for no type.
pub(super) const BUFFERED: u8 = 1;
/// The node went to a known type, which is bound on its own.
pub(super) const FOREIGN: u8 = 2;
/// The scalar picks a variant.
pub(super) const TAG: u8 = 4;
/// Nothing inside the node needs a look: it is skipped, or its target takes anything.
pub(super) const OPAQUE: u8 = 8;
/// An earlier view of the same site has solved the node.
pub(super) const SETTLED: u8 = 16;
pub(super) const KEY: u8 = 32;
/// The node went to `IgnoredAny`.
pub(super) const IGNORED: u8 = 64;
/// The search must leave the node's reading alone.
pub(super) const LOCKED: u8 = 128;

/// A site, or a part of a large one.
#[derive(Clone, Default)]
pub(super) struct View {
    pub(super) tape: Vec<Node>,
    /// For each node, the flags above.
    pub(super) notes: Vec<u8>,
    /// For each node, its position in the site.
    pub(super) origins: Vec<u32>,
    /// The value of the one entry that this view adds to a large object.
    pub(super) focus_entry: Option<usize>,
}

/// The key or scalar that has the source's byte `offset`.
pub(super) fn text_at(tape: &[Node], offset: usize) -> Option<usize> {
    let is_text = |node: &Node| node.kind.has_text() || Reading::of(node) == Reading::Source;
    tape.iter().position(|node| is_text(node) && node.span().contains(&offset))
}

impl View {
    pub(super) fn has(&self, position: usize, flags: u8) -> bool {
        self.notes[position] & flags != 0
    }

    /// The position past the last descendant.
    pub(super) fn end(&self, position: usize) -> usize {
        position + self.tape[position].size as usize
    }

    pub(super) fn parent(&self, position: usize) -> Option<usize> {
        (0..position).rfind(|&ancestor| self.end(ancestor) > position)
    }

    pub(super) fn children(&self, parent: usize) -> Vec<usize> {
        children(&self.tape, parent).collect()
    }

    /// Whether the value at `position` belongs to an entry.
    pub(super) fn has_key(&self, position: usize) -> bool {
        position > 0 && self.has(position - 1, KEY)
    }

    /// Whether the value at `position` is an entry's scalar that picks a variant.
    pub(super) fn is_tag(&self, position: usize) -> bool {
        self.tape[position].kind.is_scalar() && self.has_key(position) && self.has(position, TAG)
    }

    /// The tape, with `node` in place of the one at `position`.
    pub(super) fn with_node(&self, position: usize, node: Node) -> Vec<Node> {
        let mut tape = self.tape.clone();
        tape[position] = node;
        tape
    }

    pub(super) fn with_reading(&self, position: usize, reading: Reading) -> Vec<Node> {
        self.with_node(position, reading.on(self.tape[position]))
    }

    /// The tape, with `nodes` added to `parent` at `position`.
    pub(super) fn with_inserted(
        &self,
        parent: usize,
        position: usize,
        nodes: &[Node],
    ) -> Vec<Node> {
        let mut tape = [&self.tape[..position], nodes, &self.tape[position..]].concat();
        for ancestor in (0..=parent).filter(|&ancestor| self.end(ancestor) > parent) {
            tape[ancestor].size += nodes.len() as u32;
        }
        tape
    }

    /// The tape, with `twin` after the value at `position`, under the same key if it has one.
    pub(super) fn with_twin(&self, position: usize, twin: &[Node]) -> Vec<Node> {
        let key = &self.tape[position - usize::from(self.has_key(position))..position];
        let parent = self.parent(position).unwrap_or(0);
        self.with_inserted(parent, self.end(position), &[key, twin].concat())
    }

    /// The tape, with the entry or element at `position` twice.
    pub(super) fn with_repeated(&self, position: usize) -> Vec<Node> {
        self.with_twin(position, &self.tape[position..self.end(position)])
    }

    /// A node that is not in the document, and stands at the one at `position`.
    pub(super) fn made_up(&self, position: usize, reading: Reading) -> Node {
        let start = self.tape[position].start as usize;
        reading.on(Node::new(Kind::Bare, start, start))
    }
}
