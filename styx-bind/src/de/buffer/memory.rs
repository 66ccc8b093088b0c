//! What has been learned about the types of one binding.
//!
//! A *class* is a place in a type: the values that are reached by the same keys from the top of a
//! site. The elements of a list share one class, and so do the values of a map. Which class a key
//! leads to can depend on its object's tags, and on whether that has a field which some variant
//! requires, so a class has a *branch* for each such case.

use std::{
    num::NonZeroU32,
    ops::{Index, IndexMut},
    sync::Arc,
};

use foldhash::{HashMap, HashSet};
use smol_str::SmolStr;
use styx_parse::internal::Kind;

use super::{reading::Reading, taker::Taker};
use crate::error::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ClassId(NonZeroU32);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct BranchId(usize);

#[derive(Default)]
pub(super) struct Memory {
    roots: Vec<(usize, ClassId)>,
    classes: Vec<Class>,
    branches: Vec<Branch>,
    /// The fields for lack of which a variant has failed.
    pub(super) required: Vec<&'static str>,
    /// The pairs of keys that are both used when they stand together, and the same for whole
    /// objects, by a hash of their classes.
    pub(super) pairs: HashSet<(ClassId, ClassId)>,
    pub(super) shapes: HashSet<u64>,
    /// By a hash of its classes, whether a flattened visitor picks among an object's keys.
    pub(super) picked: HashMap<u64, bool>,
    /// The words of the visitors that claimed to take anything, and whether they do.
    pub(super) dynamic: Vec<(SmolStr, bool)>,
}

/// What a probe has shown about every value of a class.
pub(super) struct Fact {
    /// Every visitor that such a value can reach, in order.
    pub(super) takers: Vec<Taker>,
    /// Whether the value is bound on its own.
    pub(super) is_own: bool,
    /// Whether no variant can succeed without using the value.
    pub(super) is_needed: bool,
    /// Whether it has one taker, and is inside no untagged enum.
    pub(super) is_sole: bool,
    /// The refusals before the first taker's.
    pub(super) before: Vec<Refusal>,
}

#[derive(Default)]
pub(super) struct Class {
    pub(super) fact: Option<Arc<Fact>>,
    /// The reading that every scalar of the class gets, with nothing left in doubt.
    pub(super) fixed: Option<Reading>,
    /// Whether the values are some of the entries that a map treats alike.
    pub(super) is_entry: bool,
    /// Whether the values have been seen to wait for other fields.
    pub(super) is_late: bool,
    /// Whether a value that is its object's only entry has been seen to be used.
    pub(super) is_used_alone: bool,
    /// How the key is offered: in this convention, or as this taker wants it.
    pub(super) convention: Option<u16>,
    pub(super) key_taker: Option<Taker>,
    /// For a taker's words and a reading, whether the taker has been seen to want it.
    pub(super) tried: Vec<(SmolStr, Reading, bool)>,
    /// One bit for each doubt that has been ruled out for the whole class.
    pub(super) cleared: u16,
    /// The variants of the enum among the takers.
    pub(super) variants: Option<&'static [&'static str]>,
    /// For values that nothing takes, whether their key is unknown.
    pub(super) is_unknown: Option<bool>,
    pub(super) tags: Vec<Tag>,
    branches: HashMap<Box<[u8]>, BranchId>,
    /// The branch of the empty signature, which most classes alone have.
    usual_branch: Option<BranchId>,
}

/// A key whose scalar may decide what the other keys of its object are.
pub(super) struct Tag {
    pub(super) key: String,
    /// The texts so far, if it is not sure to be a tag. One with too many is taken for data.
    pub(super) texts: Option<Vec<String>>,
}

/// The classes of the children of a container.
#[derive(Default)]
pub(super) struct Branch {
    pub(super) by_key: HashMap<SmolStr, ClassId>,
    /// For a sequence, by position. For a map, the classes that its entries have turned out to have.
    pub(super) alike: Vec<ClassId>,
    /// How many elements or entries have been compared with the first.
    pub(super) compared: usize,
    /// One bit for each first byte of the keys among those.
    pub(super) initials: u128,
    /// Whether some element differed from the first.
    pub(super) is_irregular: bool,
    /// Whether the map that takes the entries is inside no untagged enum.
    pub(super) is_independent: bool,
}

impl Fact {
    /// How many takers, other than dynamic values, could look inside a container of this kind.
    pub(super) fn typed_openers(&self, kind: Kind) -> usize {
        let is_typed = |taker: &&Taker| !taker.is_dynamic();
        self.takers.iter().filter(is_typed).filter(|taker| taker.may_open(kind)).count()
    }
}

impl Class {
    pub(super) fn wants(&self, words: &str, reading: Reading) -> Option<bool> {
        self.tried.iter().find(|tried| tried.1 == reading && tried.0 == words).map(|tried| tried.2)
    }
}

impl Memory {
    pub(super) fn has_root(&self, type_id: usize) -> bool {
        self.roots.iter().any(|root| root.0 == type_id)
    }

    pub(super) fn root(&mut self, type_id: usize) -> ClassId {
        self.roots.iter().find(|root| root.0 == type_id).map(|root| root.1).unwrap_or_else(|| {
            let class = self.new_class();
            self.roots.push((type_id, class));
            class
        })
    }

    pub(super) fn new_class(&mut self) -> ClassId {
        self.classes.push(Class::default());
        ClassId(NonZeroU32::MIN.saturating_add(self.classes.len() as u32 - 1))
    }

    pub(super) fn branch(&mut self, class: ClassId, signature: &[u8]) -> BranchId {
        let known = match signature {
            [] => self[class].usual_branch,
            _ => self[class].branches.get(signature).copied(),
        };
        known.unwrap_or_else(|| {
            let branch = BranchId(self.branches.len());
            self.branches.push(Branch::default());
            match signature {
                [] => self[class].usual_branch = Some(branch),
                _ => _ = self[class].branches.insert(signature.into(), branch),
            }
            branch
        })
    }
}

impl Index<ClassId> for Memory {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.classes[id.0.get() as usize - 1]
    }
}

impl IndexMut<ClassId> for Memory {
    fn index_mut(&mut self, id: ClassId) -> &mut Class {
        &mut self.classes[id.0.get() as usize - 1]
    }
}

impl Index<BranchId> for Memory {
    type Output = Branch;

    fn index(&self, id: BranchId) -> &Branch {
        &self.branches[id.0]
    }
}

impl IndexMut<BranchId> for Memory {
    fn index_mut(&mut self, id: BranchId) -> &mut Branch {
        &mut self.branches[id.0]
    }
}
