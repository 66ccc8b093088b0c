//! A model for text that `skip_serializing_if` kept out of the old one.
//!
//! The new value shows what kind of thing the text is. Keys that it lacks are left out, so they
//! count as hidden and no edit touches them.

use foldhash::HashMap;
use styx_tree::Value;

use super::{
    compare::meaning,
    model::{Content, Model},
    reading::Reading,
};
use crate::ser::Order;

/// How the new value spells each of its numbers, by role and meaning.
type Spellings<'m> = HashMap<(u64, String), &'m str>;

impl Reading<'_> {
    /// What `source` was most likely read as, if its type is that of `like`.
    pub(super) fn assume(&self, source: Value<'_>, like: &Model) -> Model {
        let mut spellings = Spellings::default();
        like.for_each(&mut |model| {
            if let Content::Number(text) = &model.content {
                spellings.insert((model.role, meaning(text)), text);
            }
        });
        self.assume_with(source, like, &spellings)
    }

    fn assume_with(&self, source: Value<'_>, like: &Model, spellings: &Spellings<'_>) -> Model {
        let (unknown, mut children) = (Model::default(), Vec::new());
        let content = match (source, &like.content) {
            (Value::Unit(_), _) => Content::Unit,
            (Value::Scalar(scalar), Content::Number(_)) => {
                let text = scalar.text();
                let spelling = spellings.get(&(like.role, meaning(&text)));
                Content::Number(spelling.copied().unwrap_or(&text).to_owned())
            }
            (Value::Scalar(scalar), _) => Content::Text(scalar.text().into()),
            (Value::Sequence(sequence), content) => {
                let order =
                    if let Content::Sequence(order) = content { *order } else { Order::List };
                for (position, element) in sequence.iter().enumerate() {
                    let position = if order == Order::Tuple { position } else { 0 };
                    let like = like.children.get(position).unwrap_or(&unknown);
                    children.push(self.assume_with(element, like, spellings));
                }
                Content::Sequence(order)
            }
            (Value::Object(object), content) if *content == Content::Variant || like.is_map() => {
                let by_key = like.by_key();
                for entry in object {
                    let key = entry.key().text();
                    let other = like.children.first().filter(|_| like.is_map()).unwrap_or(&unknown);
                    let like = by_key.get(&*key).copied().unwrap_or(other);
                    let mut child = self.assume_with(entry.value(), like, spellings);
                    child.key = key.into();
                    children.push(child);
                }
                if like.is_map() { Content::Object } else { Content::Variant }
            }
            (Value::Object(object), _) => {
                let fields: Vec<_> = like.children.iter().collect();
                let entries = self.entries(object, like, &fields, &|_| true).0;
                for (like, entry) in fields.into_iter().zip(entries) {
                    children.extend(entry.map(|e| self.assume_with(e.value(), like, spellings)));
                }
                Content::Object
            }
        };
        Model { key: like.key.clone(), content, children, ..*like }.with_digest(self.hasher)
    }
}
