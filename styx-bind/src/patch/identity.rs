//! What a record is known by when its other values change.

use std::hash::{BuildHasher, RandomState};

use super::model::{Content, Model};
use crate::ser::Order;

const NAMING_FIELDS: [&str; 3] = ["id", "key", "name"];

impl Model {
    /// The struct inside any variants.
    pub(super) fn record(&self) -> &Model {
        match (&self.content, &self.children[..]) {
            (Content::Variant, [payload]) => payload.record(),
            _ => self,
        }
    }

    /// A hash of those of the fields `id`, `key` and `name` that it has.
    pub(super) fn name(&self, hasher: &RandomState) -> Option<u64> {
        let names = self.record().children.iter().filter(|child| {
            child.is_field
                && child.content != Content::Absent
                && NAMING_FIELDS.iter().any(|name| child.key.eq_ignore_ascii_case(name))
        });
        names.map(|child| hasher.hash_one((&child.key, child.digest))).reduce(u64::wrapping_add)
    }

    /// Its name, or else a hash of all its text outside lists. No one string can be trusted to
    /// name it: `{kind db, host a}` and `{kind db, host b}` may be different records.
    pub(super) fn identity(&self, hasher: &RandomState) -> Option<u64> {
        let is_record = !self.record().children.is_empty();
        self.name(hasher).or_else(|| self.texts(hasher).filter(|_| is_record))
    }

    fn texts(&self, hasher: &RandomState) -> Option<u64> {
        match self.content {
            Content::Text(_) if !self.is_tag => Some(self.digest),
            Content::Object | Content::Variant | Content::Sequence(Order::Tuple) => {
                let texts =
                    |child: &Model| Some(hasher.hash_one((&child.key, child.texts(hasher)?)));
                self.children.iter().filter_map(texts).reduce(u64::wrapping_add)
            }
            _ => None,
        }
    }

    /// Whether two objects are different variants of an enum that serde writes with no wrapper.
    pub(super) fn is_other_variant(&self, other: &Model) -> bool {
        let tags = |model: &Model| {
            let tags = model.children.iter().filter(|child| child.is_tag);
            tags.fold(0, |sum, tag| tag.digest.wrapping_add(sum))
        };
        self.layout != other.layout || tags(self) != tags(other)
    }
}
