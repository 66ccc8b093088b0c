//! A serialized value as a tree, with what `patch` must know and text does not show: which keys
//! are fields, which units are `None`, and which sequences are sets.

use std::{
    borrow::Cow,
    hash::{BuildHasher, Hash, RandomState},
};

use foldhash::HashMap;
use serde::Serialize;

use crate::{
    Error, ParseOptions, WriteOptions,
    ser::{Hint, Order, Outcome, Serializer, Sink},
};

#[derive(Clone, Default)]
pub(super) struct Model {
    /// Its key, if its parent is an object or a variant.
    pub(super) key: String,
    pub(super) is_field: bool,
    /// Whether it is inside `Some`.
    pub(super) is_optional: bool,
    /// Whether it names the variant that its parent is.
    pub(super) is_tag: bool,
    /// Whether it is a map whose order is part of its value.
    pub(super) is_ordered: bool,
    /// Empty unless it is a struct. Serde gives none for a struct with a flattened field.
    pub(super) type_name: &'static str,
    /// Equal for named structs with the same fields, whether or not those are skipped.
    pub(super) layout: u64,
    pub(super) content: Content,
    pub(super) children: Vec<Model>,
    /// Equal for equal values, whatever the order within sets, structs and unordered maps.
    pub(super) digest: u64,
    /// Its number among the nodes of its tree.
    pub(super) id: usize,
    /// Equal for the same field of every element of a sequence, or value of a map.
    pub(super) role: u64,
}

#[derive(Clone, Default, PartialEq, Hash)]
pub(super) enum Content {
    /// A field that is `None`, which a writer leaves out.
    Absent,
    #[default]
    Unit,
    Number(String),
    Text(String),
    Sequence(Order),
    Object,
    Variant,
}

impl Model {
    /// Digests can be compared between models that share `hasher`.
    pub(super) fn of<T: Serialize>(
        value: &T,
        hasher: &RandomState,
        limits: ParseOptions,
    ) -> Result<Self, Error> {
        let (next, open, count) = (Model::default(), vec![Model::default()], 0);
        let mut serializer = Serializer::new(
            Builder { hasher, next, open, count },
            WriteOptions::new().limits(limits),
        );
        value.serialize(&mut serializer)?;
        let root = serializer.sink.open.pop().and_then(|mut outside| outside.children.pop());
        Ok(root.unwrap_or_default())
    }

    pub(super) fn is_object(&self) -> bool {
        matches!(self.content, Content::Object | Content::Variant)
    }

    pub(super) fn is_struct(&self) -> bool {
        !self.type_name.is_empty() || self.children.iter().any(|child| child.is_field)
    }

    pub(super) fn is_map(&self) -> bool {
        self.content == Content::Object && !self.is_struct()
    }

    /// The only element of a sequence, if it is an object. Loose text may omit the brackets.
    pub(super) fn lone_record(&self) -> Option<&Model> {
        match (&self.content, &self.children[..]) {
            (Content::Sequence(_), [only]) if only.is_object() => Some(only),
            _ => None,
        }
    }

    /// This if it is a sequence, or else a list that has only this.
    pub(super) fn as_list(&self, hasher: &RandomState) -> Cow<'_, Model> {
        if matches!(self.content, Content::Sequence(_)) {
            return Cow::Borrowed(self);
        }
        let element = Model { key: String::new(), is_field: false, ..self.clone() };
        let list = Model {
            content: Content::Sequence(Order::List),
            children: vec![element],
            ..Model::default()
        };
        Cow::Owned(list.with_digest(hasher))
    }

    /// Visits this model and all that are inside it.
    pub(super) fn for_each<'m>(&'m self, visit: &mut impl FnMut(&'m Model)) {
        visit(self);
        self.children.iter().for_each(|child| child.for_each(visit));
    }

    pub(super) fn with_digest(self, hasher: &RandomState) -> Self {
        let is_ordered = self.is_ordered
            || matches!(self.content, Content::Sequence(Order::List | Order::Tuple));
        let parts = self.children.iter().enumerate().map(|(position, child)| {
            hasher.hash_one((is_ordered.then_some(position), &child.key, child.digest))
        });
        Model { digest: hasher.hash_one((&self.content, parts.fold(0, u64::wrapping_add))), ..self }
    }

    pub(super) fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Number(text) | Content::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn by_key(&self) -> HashMap<&str, &Model> {
        self.children.iter().map(|child| (child.key.as_str(), child)).collect()
    }
}

struct Builder<'a> {
    hasher: &'a RandomState,
    /// The key of the value that comes next.
    next: Model,
    open: Vec<Model>,
    count: usize,
}

impl Builder<'_> {
    fn begin(&mut self, content: Content) -> Outcome {
        let next = std::mem::take(&mut self.next);
        let parent = self.open.last();
        let is_named =
            next.is_field || parent.is_some_and(|parent| parent.content == Content::Variant);
        let role = self.hash((parent.map(|parent| parent.role), is_named.then_some(&next.key)));
        self.count += 1;
        self.open.push(Model { content, role, id: self.count, ..next });
        Ok(())
    }

    fn leaf(&mut self, content: Content) {
        _ = self.begin(content).and_then(|()| self.end());
    }

    fn add_to_layout(&mut self, name: &str) {
        if let Some(owner) = self.open.last_mut().filter(|owner| !owner.type_name.is_empty()) {
            owner.layout = self.hasher.hash_one((owner.layout, name));
        }
    }

    fn hash(&self, value: impl Hash) -> u64 {
        self.hasher.hash_one(value)
    }
}

impl Sink for Builder<'_> {
    const WANTS_HINTS: bool = true;

    fn hint(&mut self, hint: Hint) {
        match hint {
            Hint::Optional => self.next.is_optional = true,
            Hint::Tag => self.next.is_tag = true,
            Hint::Ordered => self.open.last_mut().into_iter().for_each(|map| map.is_ordered = true),
            Hint::TypeName(name) => {
                self.open.last_mut().into_iter().for_each(|owner| owner.type_name = name);
                self.add_to_layout(name);
            }
            Hint::SkippedField(name) => self.add_to_layout(name),
        }
    }

    fn unit(&mut self) {
        self.leaf(Content::Unit);
    }

    fn none(&mut self) {
        let content = std::mem::take(&mut self.next.content);
        self.leaf(content);
    }

    fn keep_field(&mut self) {
        self.next.content = Content::Unit;
    }

    fn string(&mut self, text: &str) {
        self.leaf(Content::Text(text.to_owned()));
    }

    fn number(&mut self, text: &str) {
        self.leaf(Content::Number(text.to_owned()));
    }

    fn begin_object(&mut self) -> Outcome {
        self.begin(Content::Object)
    }

    fn before_key(&mut self) {}

    fn key(&mut self, text: &str) -> Outcome {
        self.next.key = text.to_owned();
        Ok(())
    }

    fn field(&mut self, name: &str, _: bool) {
        self.next.key = name.to_owned();
        self.add_to_layout(name);
        self.next.is_field = true;
        self.next.content = Content::Absent;
    }

    fn begin_sequence(&mut self, order: Order) -> Outcome {
        self.begin(Content::Sequence(order))
    }

    fn element(&mut self) -> Outcome {
        Ok(())
    }

    fn begin_variant(&mut self, name: &str) -> Outcome {
        self.begin(Content::Variant)?;
        self.key(name)
    }

    fn unit_variant(&mut self, name: &str) -> Outcome {
        self.begin_variant(name)?;
        self.unit();
        self.end()
    }

    fn end(&mut self) -> Outcome {
        let model = self.open.pop().unwrap_or_default().with_digest(self.hasher);
        if let Some(parent) = self.open.last_mut() {
            parent.children.push(model);
        }
        Ok(())
    }
}
