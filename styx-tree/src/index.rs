//! Constant-time access to the children of large containers.
//!
//! Parsing builds no index. A large container gets one the first time it is searched.

use std::{
    hash::BuildHasher,
    sync::{Arc, OnceLock, PoisonError, RwLock},
};

use foldhash::{HashMap, quality::RandomState};
use hashbrown::HashTable;
use styx_parse::internal::children;

use crate::value::Handle;

/// The most children that are searched one by one.
const SMALL: u16 = 16;

/// The indexes built so far, by the container's position.
#[derive(Default)]
pub(crate) struct Indexes(RwLock<Option<HashMap<usize, Arc<Index>>>>);

struct Index {
    /// The positions of the values.
    children: Vec<u32>,
    /// The same positions, by the text of their keys.
    by_key: OnceLock<(RandomState, HashTable<u32>)>,
}

impl Clone for Indexes {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<'d> Handle<'d> {
    fn index(self) -> Arc<Index> {
        let indexes = &self.document.indexes.0;
        if let Some(built) = &*indexes.read().unwrap_or_else(PoisonError::into_inner)
            && let Some(index) = built.get(&self.position)
        {
            return Arc::clone(index);
        }
        let children = children(self.tape(), self.position).map(|child| child as u32).collect();
        let index = Arc::new(Index { children, by_key: OnceLock::new() });
        let mut built = indexes.write().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(built.get_or_insert_default().entry(self.position).or_insert(index))
    }

    /// How many entries or elements there are.
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self.node().len {
            u16::MAX => self.index().children.len(),
            len => len.into(),
        }
    }

    /// The element, or the entry's value, at `position` among its siblings.
    pub(crate) fn child_at(self, position: usize) -> Option<Self> {
        let child = match self.node().len {
            0..=SMALL => children(self.tape(), self.position).nth(position)?,
            _ => *self.index().children.get(position)? as usize,
        };
        Some(self.at(child))
    }

    /// The value whose key has `text`, and is a scalar or not.
    pub(crate) fn child_with_key(self, text: &str, is_scalar: bool) -> Option<Self> {
        if !self.node().kind.is_object() {
            return None;
        }
        let matches = |child: usize| {
            let key = self.at(child - 1);
            key.node().kind.is_scalar() == is_scalar && key.text() == text
        };
        if self.node().len <= SMALL {
            return children(self.tape(), self.position).find(|&c| matches(c)).map(|c| self.at(c));
        }
        let index = self.index();
        let (hasher, table) = index.by_key.get_or_init(|| self.key_table(&index.children));
        let child = table.find(hasher.hash_one(text), |&child| matches(child as usize))?;
        Some(self.at(*child as usize))
    }

    /// The last child that starts at or before `offset`, an entry counting from its key.
    pub(crate) fn child_before(self, offset: usize) -> Option<Self> {
        let key = usize::from(self.node().kind.is_object());
        let has_started = |child: usize| self.tape()[child - key].start as usize <= offset;
        if self.node().len <= SMALL {
            let started = children(self.tape(), self.position).take_while(|&c| has_started(c));
            return started.last().map(|child| self.at(child));
        }
        let started = self.index().children.partition_point(|&child| has_started(child as usize));
        self.child_at(started.checked_sub(1)?)
    }

    /// The child that is or holds the key or value at `position`, and its place among its siblings.
    pub(crate) fn child_holding(self, position: usize) -> Option<(usize, Self)> {
        let is_before = |child: usize| child + self.tape()[child].size as usize <= position;
        let ordinal = match self.node().len {
            0..=SMALL => children(self.tape(), self.position).take_while(|&c| is_before(c)).count(),
            _ => self.index().children.partition_point(|&child| is_before(child as usize)),
        };
        Some((ordinal, self.child_at(ordinal)?))
    }

    fn key_table(self, children: &[u32]) -> (RandomState, HashTable<u32>) {
        let hasher = RandomState::default();
        let hash = |child: &u32| hasher.hash_one(&*self.at(*child as usize - 1).text());
        let mut table = HashTable::with_capacity(children.len());
        for child in children {
            table.insert_unique(hash(child), *child, hash);
        }
        (hasher, table)
    }
}
