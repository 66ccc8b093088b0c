//! The keys of the open objects, for finding repeats.
//!
//! A small object needs no table: a bit picked by a three-byte hash shows that most keys are
//! new. A large one gets a table with a random seed, so chosen keys cannot make it quadratic.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};

use super::{Frame, Kind, Node};

/// The most keys that are searched one by one.
const SMALL: usize = 32;

#[derive(Clone, Copy)]
struct SeenKey {
    start: u32,
    end: u32,
    hash: u32,
    kind: Kind,
}

impl SeenKey {
    fn node(self) -> Node {
        Node::new(self.kind, self.start as usize, self.end as usize)
    }
}

#[derive(Default)]
pub(super) struct SeenKeys {
    /// The keys of every open object, outermost first.
    keys: Vec<SeenKey>,
    /// Positions in `keys`: one table for each open object that is not small.
    tables: Vec<HashTable<u32>>,
    hasher: Option<foldhash::quality::RandomState>,
    scratch: Scratch,
}

/// Room to decode two keys.
#[derive(Default)]
struct Scratch(String, String);

fn text<'a>(source: &'a str, key: Node, scratch: &'a mut String) -> &'a str {
    key.plain_text(source).unwrap_or_else(|| {
        scratch.clear();
        key.decode_into(source, scratch);
        scratch
    })
}

impl Scratch {
    fn are_equal(&mut self, source: &str, left: Node, right: Node) -> bool {
        left.kind.is_scalar() == right.kind.is_scalar()
            && text(source, left, &mut self.0) == text(source, right, &mut self.1)
    }
}

#[inline(always)]
fn quick_hash(text: &[u8]) -> u32 {
    let (Some(&first), Some(&last)) = (text.first(), text.last()) else { return 0 };
    let sample = [first, text[text.len() / 2], last, text.len() as u8];
    u32::from_le_bytes(sample).wrapping_mul(0x9e37_79b1)
}

/// Tables take their buckets from the low bits of a hash and their tags from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl SeenKeys {
    pub(super) fn reserve(&mut self) {
        self.keys.reserve(48);
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn key(&self, position: usize) -> Node {
        self.keys[position].node()
    }

    pub(super) fn are_equal(&mut self, source: &str, left: Node, right: Node) -> bool {
        self.scratch.are_equal(source, left, right)
    }

    /// Drops the innermost object, whose keys start at `first`.
    #[inline(always)]
    pub(super) fn forget_from(&mut self, first: usize) {
        if self.keys.len() > first + SMALL {
            self.drop_table();
        }
        self.keys.truncate(first);
    }

    #[cold]
    fn drop_table(&mut self) {
        self.tables.pop();
    }

    /// Adds `key` to the innermost object, whose `len` counts it already. Gives the equal key
    /// that came before, if any.
    #[inline(always)]
    pub(super) fn insert(&mut self, source: &str, frame: &mut Frame, key: Node) -> Option<Node> {
        if key.kind == Kind::Bare && frame.len as usize <= SMALL {
            let hash = quick_hash(&source.as_bytes()[key.span()]);
            let bit = 1 << (hash >> 26);
            if frame.key_bits & bit == 0 {
                frame.key_bits |= bit;
                self.keys.push(SeenKey { start: key.start, end: key.end, hash, kind: key.kind });
                return None;
            }
        }
        self.search_and_insert(source, frame, key)
    }

    #[inline(never)]
    fn search_and_insert(&mut self, source: &str, frame: &mut Frame, key: Node) -> Option<Node> {
        let first = frame.first_key as usize;
        if frame.len as usize > SMALL {
            return self.insert_in_table(source, first, key);
        }
        let hash = quick_hash(text(source, key, &mut self.scratch.0).as_bytes());
        frame.key_bits |= 1 << (hash >> 26);
        let earlier = self.keys[first..]
            .iter()
            .find(|seen| seen.hash == hash && self.scratch.are_equal(source, seen.node(), key))
            .map(|seen| seen.node());
        self.keys.push(SeenKey { start: key.start, end: key.end, hash, kind: key.kind });
        earlier
    }

    fn insert_in_table(&mut self, source: &str, first: usize, key: Node) -> Option<Node> {
        let SeenKeys { keys, tables, hasher, scratch } = self;
        let hasher = hasher.get_or_insert_default();
        let mut hash_of = |key: Node| hasher.hash_one(text(source, key, &mut scratch.0)) as u32;
        if keys.len() - first == SMALL {
            keys[first..].iter_mut().for_each(|seen| seen.hash = hash_of(seen.node()));
            let mut table = HashTable::with_capacity(3 * SMALL);
            let rehash = |position: &u32| widen(keys[*position as usize].hash);
            for position in first as u32..keys.len() as u32 {
                table.insert_unique(rehash(&position), position, rehash);
            }
            tables.push(table);
        }
        let hash = hash_of(key);
        let position = keys.len() as u32;
        keys.push(SeenKey { start: key.start, end: key.end, hash, kind: key.kind });
        let is_same = |other: &u32| {
            let other = keys[*other as usize];
            other.hash == hash && scratch.are_equal(source, other.node(), key)
        };
        let rehash = |position: &u32| widen(keys[*position as usize].hash);
        match tables.last_mut()?.entry(widen(hash), is_same, rehash) {
            Entry::Occupied(earlier) => Some(keys[*earlier.get() as usize].node()),
            Entry::Vacant(room) => {
                room.insert(position);
                None
            }
        }
    }
}
