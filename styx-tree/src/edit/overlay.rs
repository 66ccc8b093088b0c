//! The editor's state: containers and items laid over text that only ever grows.

use std::{
    cell::Cell,
    ops::{Index, IndexMut, Range},
    sync::OnceLock,
};

use foldhash::quality::RandomState;
use hashbrown::HashTable;
use styx_parse::internal::{Kind, Node};

use crate::{Document, value::Handle};

/// A position in an [`Arena`].
pub(super) type Id = u32;

/// No item, container or chunk.
pub(super) const NONE: Id = Id::MAX;
/// The item whose value is the root.
pub(super) const ROOT: Id = 0;

#[derive(Clone)]
pub(super) struct Overlay {
    /// The original text and tape, followed by everything that edits have made.
    pub(super) store: Document,
    pub(super) original_length: usize,
    pub(super) items: Arena<Item>,
    pub(super) containers: Arena<Container>,
    /// Runs of siblings, so that an insertion moves few of them.
    pub(super) chunks: Arena<Vec<Id>>,
    /// The links of every [`Chain`].
    pub(super) links: Arena<(Span, Id)>,
    pub(super) hasher: RandomState,
    pub(super) newline: &'static str,
    /// One level of the document's indentation.
    pub(super) unit: OnceLock<String>,
}

/// An entry, an element or a bracket. Its text is its spans, in the order they are declared.
///
/// The items between two brackets are linked in the order of the text. An entry whose value is a
/// dotted object has no text and no links: its entries stand in its place, each with a prefix.
#[derive(Clone, Copy)]
pub(super) struct Item {
    /// Earlier parts of the gap, which removed items left behind.
    pub(super) inherited: Chain,
    /// What comes before it and is not its own: a separator, blank lines, loose comments.
    pub(super) gap: Span,
    /// Its comments above, and its indentation.
    pub(super) lead: Span,
    /// The `a.b.` of a dotted key. If it is empty, the printer spells it.
    pub(super) prefix: Span,
    pub(super) key: Node,
    /// What stands between the key and the value.
    pub(super) sign: Span,
    pub(super) value: Slot,
    /// The rest of its last line with the line end, if no other item follows there.
    pub(super) trail: Span,
    pub(super) owner: Id,
    pub(super) chunk: Id,
    pub(super) previous: Id,
    pub(super) next: Id,
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// A node of the store that no edit has entered.
    Tape(u32),
    Open(Id),
    /// An opening or closing bracket. Roots, tags and attributes have empty ones.
    Bracket(Span),
}

#[derive(Clone)]
pub(super) struct Container {
    pub(super) kind: Kind,
    /// The item whose value it is.
    pub(super) item: Id,
    /// The container whose brackets hold its items: itself, unless it is dotted.
    pub(super) list: Id,
    pub(super) opener: Id,
    pub(super) closer: Id,
    pub(super) chunks: Vec<Id>,
    /// The index of the chunk last found by position, and where it starts. Edits in order then
    /// take no search.
    pub(super) last_located: Cell<(usize, usize)>,
    pub(super) len: usize,
    /// Its items by key, once it is large and has been searched.
    pub(super) by_key: Option<HashTable<Id>>,
    /// Whether the prefixes that its items spell are out of date.
    pub(super) is_renamed: bool,
    /// Where it was read from.
    pub(super) span: Span,
}

/// The first and last link of a list of spans. Lists are joined without copying their text.
pub(super) type Chain = Option<(Id, Id)>;

/// Bytes of the store.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

#[derive(Clone)]
pub(super) struct Arena<T>(Vec<T>);

impl Overlay {
    pub(super) fn new(mut store: Document) -> Self {
        let original_length = store.source.len();
        let first_line = store.source.split_inclusive('\n').next().unwrap_or_default();
        let newline = if first_line.ends_with("\r\n") { "\r\n" } else { "\n" };
        store.source.push('\n');
        Overlay {
            store,
            original_length,
            items: Arena(vec![Item::new(NONE, Slot::Tape(0))]),
            containers: Arena(Vec::new()),
            chunks: Arena(Vec::new()),
            links: Arena(Vec::new()),
            hasher: RandomState::default(),
            newline,
            unit: OnceLock::new(),
        }
    }

    pub(super) fn text(&self, span: impl Into<Span>) -> &str {
        &self.store.source[span.into().range()]
    }

    /// Adds text to the store. Spans touch there only if they touched in a parsed text.
    pub(super) fn keep(&mut self, text: &str) -> Span {
        let start = self.store.source.len();
        self.store.source.extend([text, "\n"]);
        Span::from(start..start + text.len())
    }

    pub(super) fn handle(&self, position: u32) -> Handle<'_> {
        Handle { document: &self.store, position: position as usize }
    }

    /// The kind of an item's value.
    pub(super) fn kind_of(&self, item: Id) -> Kind {
        match self.items[item].value {
            Slot::Tape(position) => self.handle(position).node().kind,
            Slot::Open(container) => self.containers[container].kind,
            Slot::Bracket(_) => Kind::ImplicitUnit,
        }
    }

    pub(super) fn owner(&self, item: Id) -> &Container {
        &self.containers[self.items[item].owner]
    }

    /// The container whose brackets hold an item.
    pub(super) fn list(&self, item: Id) -> &Container {
        &self.containers[self.owner(item).list]
    }

    pub(super) fn is_bracket(&self, item: Id) -> bool {
        matches!(self.items[item].value, Slot::Bracket(_))
    }

    /// An item's value, if that is a dotted object.
    pub(super) fn dotted(&self, item: Id) -> Option<Id> {
        let Slot::Open(container) = self.items[item].value else { return None };
        (self.containers[container].kind == Kind::Dotted).then_some(container)
    }

    /// The first and the last linked item that spell an item.
    pub(super) fn lines(&self, item: Id) -> (Id, Id) {
        let (mut first, mut last) = (item, item);
        while let Some(dotted) = self.dotted(first) {
            first = self.child_at(dotted, 0);
        }
        while let Some(dotted) = self.dotted(last) {
            last = self.last_child(dotted);
        }
        (first, last)
    }

    /// The linked items from `first` to `last`.
    pub(super) fn linked(&self, first: Id, last: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(first), move |&item| {
            (item != last).then(|| self.items[item].next)
        })
    }

    /// Gives `item` a container as its value. Only a dotted one shares its owner's brackets.
    pub(super) fn new_container(&mut self, item: Id, kind: Kind, span: Span) -> Id {
        let id = self.containers.0.len() as Id;
        let (list, opener, closer) = if kind == Kind::Dotted {
            let owner = self.owner(item);
            (owner.list, owner.opener, owner.closer)
        } else {
            let bracket = Item::new(id, Slot::Bracket(Span::default()));
            let (opener, closer) = (self.items.add(bracket), self.items.add(bracket));
            self.join(opener, closer);
            (id, opener, closer)
        };
        self.items[item].value = Slot::Open(id);
        let (chunks, len, by_key, is_renamed) = (Vec::new(), 0, None, false);
        self.containers.add(Container {
            kind,
            item,
            list,
            opener,
            closer,
            chunks,
            last_located: Cell::default(),
            len,
            by_key,
            is_renamed,
            span,
        })
    }

    /// Moves an item's gap to the end of what it inherited, and gives it `gap` to follow.
    pub(super) fn extend_gap(&mut self, item: Id, gap: Span) {
        let old = std::mem::replace(&mut self.items[item].gap, gap);
        if !old.is_empty() {
            let link = self.links.add((old, NONE));
            self.items[item].inherited = self.chain(self.items[item].inherited, Some((link, link)));
        }
    }

    pub(super) fn chain(&mut self, front: Chain, back: Chain) -> Chain {
        let (Some((first, end)), Some((start, last))) = (front, back) else {
            return front.or(back);
        };
        self.links[end].1 = start;
        Some((first, last))
    }

    pub(super) fn join(&mut self, previous: Id, next: Id) {
        self.items[previous].next = next;
        self.items[next].previous = previous;
    }

    pub(super) fn link_after(&mut self, previous: Id, item: Id) {
        self.join(item, self.items[previous].next);
        self.join(previous, item);
    }
}

impl Item {
    pub(super) fn new(owner: Id, value: Slot) -> Self {
        let empty = Span::default();
        Item {
            inherited: None,
            gap: empty,
            lead: empty,
            prefix: empty,
            key: Node::default(),
            sign: empty,
            value,
            trail: empty,
            owner,
            chunk: NONE,
            previous: NONE,
            next: NONE,
        }
    }
}

impl Span {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

impl From<Node> for Span {
    fn from(node: Node) -> Self {
        Span { start: node.start, end: node.end }
    }
}

impl<T> Arena<T> {
    pub(super) fn add(&mut self, value: T) -> Id {
        self.0.push(value);
        self.0.len() as Id - 1
    }
}

impl<T> Index<Id> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.0[id as usize]
    }
}

impl<T> IndexMut<Id> for Arena<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id as usize]
    }
}
