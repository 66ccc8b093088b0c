//! The children of a container, by position and by key.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use styx_parse::internal::{Kind, Node};

use super::overlay::{Id, Overlay, Slot};
use crate::Segment;

/// The most children that are searched one by one.
const SMALL: usize = 24;
/// A chunk is split when it is twice this long.
const CHUNK: usize = 512;

impl Overlay {
    pub(super) fn children(&self, container: Id) -> impl Iterator<Item = Id> {
        self.containers[container].chunks.iter().flat_map(|&chunk| &self.chunks[chunk]).copied()
    }

    /// The child at `position`, which must exist.
    pub(super) fn child_at(&self, container: Id, position: usize) -> Id {
        let (index, offset) = self.locate(container, position);
        self.chunks[self.containers[container].chunks[index]][offset]
    }

    /// The last child, which must exist.
    pub(super) fn last_child(&self, container: Id) -> Id {
        self.child_at(container, self.containers[container].len - 1)
    }

    pub(super) fn child(&mut self, container: Id, step: &Segment) -> Option<Id> {
        let (kind, len) = (self.containers[container].kind, self.containers[container].len);
        let (text, is_scalar) = match step {
            &Segment::Index(position) if kind == Kind::Sequence && position < len => {
                return Some(self.child_at(container, position));
            }
            Segment::Key(text) if kind.is_object() => (text.as_str(), true),
            Segment::Tag(spelling) if kind.is_object() => (spelling.as_str(), false),
            _ => return None,
        };
        if len > SMALL && self.containers[container].by_key.is_none() {
            let mut table = HashTable::with_capacity(len);
            for child in self.children(container) {
                table.insert_unique(self.hash(child), child, |&other| self.hash(other));
            }
            self.containers[container].by_key = Some(table);
        }
        let matches = |&child: &Id| {
            let key = self.items[child].key;
            match key.kind {
                Kind::Bare => is_scalar && key.span().len() == text.len() && self.text(key) == text,
                kind => kind.is_scalar() == is_scalar && key.text(&self.store.source) == text,
            }
        };
        match &self.containers[container].by_key {
            Some(table) => table.find(self.hasher.hash_one(text), matches).copied(),
            None => self.children(container).find(matches),
        }
    }

    /// Makes `item` its owner's child at `position`.
    pub(super) fn adopt(&mut self, item: Id, position: usize) {
        let container = self.items[item].owner;
        if self.containers[container].chunks.is_empty() {
            self.containers[container].chunks.push(self.chunks.add(Vec::with_capacity(12)));
        }
        let (index, offset) = self.locate(container, position);
        let chunk = self.containers[container].chunks[index];
        self.chunks[chunk].insert(offset, item);
        self.items[item].chunk = chunk;
        self.containers[container].len += 1;
        if self.chunks[chunk].len() == 2 * CHUNK {
            let half = self.chunks[chunk].split_off(CHUNK);
            let half = self.chunks.add(half);
            self.chunks[half].iter().for_each(|&moved| self.items[moved].chunk = half);
            self.containers[container].chunks.insert(index + 1, half);
        }
        self.list_key(item);
    }

    /// Puts a container's children in another order.
    pub(super) fn reorder(&mut self, container: Id, children: &[Id]) {
        let mut children = children.iter();
        for &chunk in &self.containers[container].chunks {
            for (place, &child) in self.chunks[chunk].iter_mut().zip(&mut children) {
                (*place, self.items[child].chunk) = (child, chunk);
            }
        }
    }

    /// The key of an entry, or an element that is a scalar.
    pub(super) fn name(&self, item: Id) -> Option<Node> {
        match self.items[item].value {
            _ if self.owner(item).kind.is_object() => Some(self.items[item].key),
            Slot::Tape(at) => Some(self.handle(at).node()).filter(|node| node.kind.is_scalar()),
            _ => None,
        }
    }

    /// Takes `item` from its owner's children.
    pub(super) fn disown(&mut self, item: Id) {
        self.unlist_key(item);
        let chunk = self.items[item].chunk;
        let siblings = &mut self.chunks[chunk];
        if let Some(offset) = siblings.iter().position(|&sibling| sibling == item) {
            siblings.remove(offset);
        }
        let owner = &mut self.containers[self.items[item].owner];
        owner.len -= 1;
        if siblings.is_empty() || owner.chunks[owner.last_located.get().0] != chunk {
            owner.last_located.take();
        }
        if siblings.is_empty() {
            owner.chunks.retain(|&other| other != chunk);
        }
    }

    pub(super) fn list_key(&mut self, item: Id) {
        let owner = self.items[item].owner;
        if let Some(mut table) = self.containers[owner].by_key.take() {
            table.insert_unique(self.hash(item), item, |&other| self.hash(other));
            self.containers[owner].by_key = Some(table);
        }
    }

    pub(super) fn unlist_key(&mut self, item: Id) {
        let hash = self.hash(item);
        if let Some(table) = &mut self.containers[self.items[item].owner].by_key
            && let Ok(entry) = table.find_entry(hash, |&other| other == item)
        {
            entry.remove();
        }
    }

    fn hash(&self, item: Id) -> u64 {
        self.hasher.hash_one(&*self.items[item].key.text(&self.store.source))
    }

    /// The chunk's index and the offset in it. The position may be just past the end.
    fn locate(&self, container: Id, position: usize) -> (usize, usize) {
        let container = &self.containers[container];
        let len = |index: usize| self.chunks[container.chunks[index]].len();
        let last = container.chunks.len() - 1;
        let last_start = container.len - len(last);
        if position >= last_start {
            return (last, position - last_start);
        }
        let (mut index, mut start) = container.last_located.get();
        while position < start {
            index -= 1;
            start -= len(index);
        }
        while position >= start + len(index) {
            start += len(index);
            index += 1;
        }
        container.last_located.set((index, start));
        (index, position - start)
    }
}
