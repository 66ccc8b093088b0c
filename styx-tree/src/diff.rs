//! What differs between the values of two documents.

mod align;

use crate::{Document, KeyPath, Value};
use align::Fingerprints;

/// A value that was added, removed or changed, from [`Document::diff`].
#[derive(Clone, Copy, Debug)]
pub struct Difference<'d> {
    old: Option<Value<'d>>,
    new: Option<Value<'d>>,
}

impl<'d> Difference<'d> {
    /// Where it is in the new document, or where it was in the old one if it was removed.
    pub fn path(&self) -> KeyPath {
        self.new.or(self.old).map(|value| value.path()).unwrap_or_default()
    }

    /// The value in the old document, unless it was added.
    pub fn old_value(&self) -> Option<Value<'d>> {
        self.old
    }

    /// The value in the new document, unless it was removed.
    pub fn new_value(&self) -> Option<Value<'d>> {
        self.new
    }
}

impl Document {
    /// What changed from this document to `new`. Forms, quotes, comments and the order of keys do
    /// not count. The order of elements does, and scalars are compared as text.
    ///
    /// Each difference is as deep as it can be: two objects or two sequences are never one
    /// themselves. Elements are matched by their content, so one that is inserted is one
    /// difference. The matching takes near-linear time, and is not always the shortest.
    ///
    /// ```
    /// let old = styx_tree::parse("db {host h, port 1}\ntags (b c)")?;
    /// let new = styx_tree::parse("tags (a b c)\ndb.port 2\ndb.host \"h\" // the same")?;
    /// let [port, tag] = old.diff(&new)[..] else { panic!() };
    ///
    /// assert_eq!(port.path().to_string(), "db.port");
    /// assert_eq!(port.old_value().unwrap().source(), "1");
    /// assert_eq!(port.new_value().unwrap().source(), "2");
    /// assert_eq!((tag.path().to_string(), tag.old_value()), ("tags[0]".into(), None));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn diff<'d>(&'d self, new: &'d Document) -> Vec<Difference<'d>> {
        let fingerprints = [self, new].map(Fingerprints::new);
        let mut differences = Vec::new();
        // The pairs that are yet to be compared, with the next one last.
        let mut pending = vec![Difference { old: Some(self.into()), new: Some(new.into()) }];
        while let Some(pair) = pending.pop() {
            let start = pending.len();
            match (pair.old, pair.new) {
                (Some(Value::Object(old)), Some(Value::Object(new))) => {
                    pending.extend(old.iter().map(|entry| Difference {
                        old: Some(entry.value()),
                        new: new.value_for(entry.key()),
                    }));
                    let added = new.iter().filter(|entry| old.value_for(entry.key()).is_none());
                    pending.extend(added.map(|it| Difference { old: None, new: Some(it.value()) }));
                }
                (Some(Value::Sequence(old)), Some(Value::Sequence(new))) => {
                    let (old, new) = (Vec::from_iter(old), Vec::from_iter(new));
                    align::elements([&old, &new], &fingerprints, &mut pending);
                }
                (old, new) if old == new => {}
                _ => differences.push(pair),
            }
            pending[start..].reverse();
        }
        differences
    }
}
