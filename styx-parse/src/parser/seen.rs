//! The keys of the open objects, for finding repeats.
//!
//! A small object needs no table: a bit picked by a key's length and a few bytes shows that most keys
//! are new. A large one gets a table with a random seed, so chosen keys cannot make it quadratic.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};

use super::{Kind, Node};

/// The most keys that are searched one by one.
const SMALL: usize = 96;

/// Only the span is kept, since the kind can be told from the source again.
#[derive(Clone, Copy)]
struct SeenKey {
    start: u32,
    end: u32,
}

impl SeenKey {
    #[inline(always)]
    fn node(self, source: &str) -> Node {
        let span = self.start as usize..self.end as usize;
        let kind = match source.as_bytes()[span.clone()] {
            [b'@'] => Kind::UnitKey,
            [b'@', ..] => Kind::TagKey,
            [b'"', ..] if source[span.clone()].contains(['\\', '\r']) => Kind::Escaped,
            [b'"', ..] => Kind::Quoted,
            [.., b'"'] => Kind::Raw,
            [b'r', b'#', .., b'#'] if source[span.clone()].contains('"') => Kind::Raw,
            _ => Kind::Bare,
        };
        Node::new(kind, span.start, span.end)
    }
}

#[derive(Default)]
pub(super) struct SeenKeys {
    /// The keys of every open object, outermost first.
    keys: Vec<SeenKey>,
    /// One for each large object. Those of closed objects are dropped later, off the hot path.
    tables: Vec<Table>,
    hasher: Option<foldhash::quality::RandomState>,
    scratch: Scratch,
}

struct Table {
    /// The position of the object's first key in `keys`, and its start in the source.
    first: usize,
    start: u32,
    /// The hash of each key, and its position in `keys`.
    slots: HashTable<(u32, u32)>,
}

/// Room to decode two keys.
#[derive(Default)]
struct Scratch(String, String);

#[inline(always)]
fn text<'a>(source: &'a str, key: Node, scratch: &'a mut String) -> &'a [u8] {
    match key.kind {
        Kind::Bare => &source.as_bytes()[key.span()],
        _ => key
            .plain_text(source)
            .unwrap_or_else(|| {
                scratch.clear();
                key.decode_into(source, scratch);
                scratch
            })
            .as_bytes(),
    }
}

impl Scratch {
    #[inline]
    fn are_equal(&mut self, source: &str, left: Node, right: Node) -> bool {
        left.kind.is_scalar() == right.kind.is_scalar()
            && text(source, left, &mut self.0) == text(source, right, &mut self.1)
    }
}

/// One bit for each key of an object, picked by its length and three of its bytes.
#[derive(Default)]
pub(super) struct KeyFilter([u64; 4]);

impl KeyFilter {
    const FULL: Self = KeyFilter([u64::MAX; 4]);

    /// The word that has the bit of `text`, and that bit.
    #[inline(always)]
    fn bit(&mut self, text: &[u8]) -> (&mut u64, u64) {
        let sample = match text {
            [] => [0; 4],
            _ => [text[0], text[text.len() / 2], text[text.len() - 1], text.len() as u8],
        };
        // The top byte of a product with the golden ratio depends on all four.
        let position = u32::from_le_bytes(sample).wrapping_mul(0x9e37_79b1) >> 24;
        (&mut self.0[position as usize / 64], 1 << (position % 64))
    }
}

/// Tables take their buckets from the low bits of a hash and their tags from the high ones.
fn widen(slot: &(u32, u32)) -> u64 {
    u64::from(slot.0) << 32 | u64::from(slot.0)
}

impl SeenKeys {
    pub(super) fn reserve(&mut self) {
        self.keys.reserve(SMALL);
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn key(&self, source: &str, position: usize) -> Node {
        self.keys[position].node(source)
    }

    /// The key at `position`, as it was written.
    #[inline(always)]
    pub(super) fn written<'a>(&self, source: &'a str, position: usize) -> &'a [u8] {
        let SeenKey { start, end } = self.keys[position];
        &source.as_bytes()[start as usize..end as usize]
    }

    pub(super) fn are_equal(&mut self, source: &str, left: Node, right: Node) -> bool {
        self.scratch.are_equal(source, left, right)
    }

    /// Drops the innermost object, whose keys start at `first`.
    #[inline(always)]
    pub(super) fn forget_from(&mut self, first: usize) {
        self.keys.truncate(first);
    }

    /// Adds the bare `key` to the innermost object, if that takes no search and no allocation.
    #[inline(always)]
    pub(super) fn insert_if_plainly_new(
        &mut self,
        filter: &mut KeyFilter,
        key: Node,
        text: &[u8],
    ) -> bool {
        let (word, bit) = filter.bit(text);
        if *word & bit != 0 || self.keys.len() == self.keys.capacity() {
            return false;
        }
        self.keys.push(SeenKey { start: key.start, end: key.end });
        *word |= bit;
        true
    }

    /// Adds `key` to the innermost object, whose keys start at `first`. Gives the equal key that came before, if any.
    #[inline(never)]
    pub(super) fn insert(
        &mut self,
        source: &str,
        first: usize,
        filter: &mut KeyFilter,
        key: Node,
    ) -> Option<Node> {
        let position = self.keys.len();
        self.keys.push(SeenKey { start: key.start, end: key.end });
        if position - first >= SMALL {
            // From now on no key of this object is plainly new, so the table misses none.
            *filter = KeyFilter::FULL;
            return self.insert_in_table(source, first);
        }
        let wanted = text(source, key, &mut self.scratch.1);
        let (word, bit) = filter.bit(wanted);
        if *word & bit == 0 {
            *word |= bit;
            return None;
        }
        let may_be_equal =
            |seen: &&SeenKey| match &source.as_bytes()[seen.start as usize..seen.end as usize] {
                [.., b'"' | b'#'] => true,
                written => written == wanted,
            };
        self.keys[first..position].iter().filter(may_be_equal).map(|seen| seen.node(source)).find(
            |seen| {
                seen.kind.is_scalar() == key.kind.is_scalar()
                    && text(source, *seen, &mut self.scratch.0) == wanted
            },
        )
    }

    /// Brings the innermost object's table up to date. Gives the key that equals the last one.
    fn insert_in_table(&mut self, source: &str, first: usize) -> Option<Node> {
        let SeenKeys { keys, tables, hasher, scratch } = self;
        let hasher = hasher.get_or_insert_default();
        // After `reopen`, the same object can come again with fewer keys so far.
        let is_closed = |table: &mut Table| {
            table.first > first
                || keys[table.first].start != table.start
                || table.first + table.slots.len() >= keys.len()
        };
        while tables.pop_if(is_closed).is_some() {}
        if tables.last().is_none_or(|table| table.first != first) {
            tables.push(Table {
                first,
                start: keys[first].start,
                slots: HashTable::with_capacity(2 * SMALL),
            });
        }
        let slots = &mut tables.last_mut()?.slots;
        for position in first + slots.len()..keys.len() {
            let key = keys[position].node(source);
            let slot = (hasher.hash_one(text(source, key, &mut scratch.0)) as u32, position as u32);
            let earlier = |other: &(u32, u32)| keys[other.1 as usize].node(source);
            let is_same = |other: &(u32, u32)| {
                other.0 == slot.0 && scratch.are_equal(source, earlier(other), key)
            };
            match slots.entry(widen(&slot), is_same, widen) {
                Entry::Occupied(other) => return Some(earlier(other.get())),
                Entry::Vacant(room) => _ = room.insert(slot),
            }
        }
        None
    }
}
