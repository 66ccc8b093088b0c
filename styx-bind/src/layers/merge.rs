//! Merges the sources into one tree. What only one source has stays as it was written.

use std::ops::Range;

use foldhash::{HashMap, fast::RandomState};
use indexmap::IndexMap;
use styx_tree::{Form, Value};

use super::source::{Content, Reading, Sources};
use crate::{
    Segment,
    names::{folded, screaming_snake_case},
};

/// What has been learned from the type.
#[derive(Clone, Default)]
pub(super) struct Lessons {
    /// For a setting, by its position, which of its readings holds.
    pub(super) readings: HashMap<usize, usize>,
    /// For an object, by its path, how it merges.
    rules: HashMap<Vec<Segment>, Vec<Rule>>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Rule {
    /// It is an enum, so another key replaces it.
    Enum,
    /// It is no object to the type, as `a=b` may be text.
    Whole,
    /// The first key names the same field as the second.
    Alias(Segment, Segment),
    /// This key belongs to a variant that the layer of this rank replaces.
    Outdated(Segment, usize),
}

#[derive(Clone)]
pub(super) struct Node<'a> {
    /// The position of the last source that had a say in it.
    pub(super) source: usize,
    /// The rank of the first.
    pub(super) since: usize,
    /// What that last source has here. The objects on a setting's path are not written anywhere.
    pub(super) written: Option<Value<'a>>,
    /// The form of the object that it is written in.
    pub(super) parent: Option<Form>,
    /// Whether some source wrote it as a tag, which makes it an enum.
    is_tag: bool,
    /// Its entries, unless `written` is all there is to it.
    pub(super) members: Option<Members<'a>>,
}

pub(super) type Members<'a> = IndexMap<Segment, Member<'a>, RandomState>;

#[derive(Clone)]
pub(super) struct Member<'a> {
    /// The source that spelled the key, and where. A key on a setting's path has no span.
    pub(super) spelled: (usize, Option<Range<usize>>),
    pub(super) node: Node<'a>,
}

pub(super) fn are_alike(left: &Segment, right: &Segment) -> bool {
    matches!((left, right), (Segment::Key(left), Segment::Key(right)) if folded(left).eq(folded(right)))
}

impl<'a> Node<'a> {
    fn new(source: usize, since: usize, written: Option<Value<'a>>) -> Self {
        let is_tag = written.is_some_and(|value| value.form() == Form::Tag);
        Node {
            source,
            since,
            written,
            parent: None,
            is_tag,
            members: written.is_none().then(Members::default),
        }
    }

    /// Its entries, if it is an object.
    pub(super) fn open(&mut self) -> Option<&mut Members<'a>> {
        if self.members.is_none() {
            let member = |entry: styx_tree::Entry<'a>| {
                let parent = self.written.map(|object| object.form());
                let node =
                    Node { parent, ..Node::new(self.source, self.since, Some(entry.value())) };
                (
                    entry.key().segment(),
                    Member { spelled: (self.source, Some(entry.key().span())), node },
                )
            };
            self.members = Some(self.written?.as_object()?.iter().map(member).collect());
        }
        self.members.as_mut()
    }

    pub(super) fn is_object(&self) -> bool {
        self.written.is_none_or(|value| value.as_object().is_some())
    }

    /// The object at `path`, if sources were merged there.
    pub(super) fn merged_at(&self, path: &[Segment]) -> Option<&Self> {
        let node =
            path.iter().try_fold(self, |node, key| Some(&node.members.as_ref()?.get(key)?.node))?;
        node.members.is_some().then_some(node)
    }

    pub(super) fn with_members(&self, members: Members<'a>) -> Self {
        Node { members: Some(members), ..*self }
    }

    /// A copy in which the object at `path` lacks `keys`.
    pub(super) fn without(&self, path: &[Segment], keys: &[&Segment]) -> Self {
        let mut copy = self.clone();
        let object =
            path.iter().try_fold(&mut copy, |node, key| Some(&mut node.open()?.get_mut(key)?.node));
        object
            .and_then(Node::open)
            .into_iter()
            .for_each(|members| members.retain(|key, _| !keys.contains(&key)));
        copy
    }
}

impl<'a> Member<'a> {
    pub(super) fn with_node(&self, node: Node<'a>) -> Self {
        Member { spelled: self.spelled.clone(), node }
    }
}

impl Lessons {
    /// Gives whether any of the rules is new.
    pub(super) fn add(&mut self, path: &[Segment], rules: impl IntoIterator<Item = Rule>) -> bool {
        let known = self.rules.entry(path.to_vec()).or_default();
        let new: Vec<_> = rules.into_iter().filter(|rule| !known.contains(rule)).collect();
        known.extend_from_slice(&new);
        !new.is_empty()
    }
}

pub(super) struct Merger<'a, 'l> {
    sources: &'a Sources,
    lessons: &'l Lessons,
    path: Vec<Segment>,
}

impl<'a, 'l> Merger<'a, 'l> {
    /// Merges the sources at the positions in `order`.
    pub(super) fn merge(
        sources: &'a Sources,
        lessons: &'l Lessons,
        order: impl Iterator<Item = usize>,
    ) -> Node<'a> {
        let (mut merger, mut root) = (Merger { sources, lessons, path: Vec::new() }, None);
        for source in order {
            let later = merger.node(source);
            match &mut root {
                Some(root) => merger.overlay(root, later),
                None => root = Some(later),
            }
        }
        root.unwrap_or(Node::new(0, 0, None))
    }

    fn node(&self, source: usize) -> Node<'a> {
        let since = self.sources.list[source].rank;
        let leaf = |value: Value<'a>| Node::new(source, since, Some(value));
        let under = |node: Node<'a>, key: &String| {
            let entry = (Segment::Key(key.clone()), Member { spelled: (source, None), node });
            Node { members: Some(Members::from_iter([entry])), ..Node::new(source, since, None) }
        };
        match &self.sources.list[source].content {
            Content::Document(document) => leaf(document.into()),
            Content::Setting(setting) => {
                let value = match &setting.readings
                    [self.lessons.readings.get(&source).copied().unwrap_or(0)]
                {
                    Reading::Variant(name, unit) => {
                        Node { is_tag: true, ..under(leaf(unit.into()), name) }
                    }
                    Reading::Structure(value) | Reading::Text(value) | Reading::Bool(value) => {
                        leaf(value.into())
                    }
                };
                setting.keys.iter().rev().fold(value, under)
            }
        }
    }

    fn overlay(&mut self, earlier: &mut Node<'a>, mut later: Node<'a>) {
        let rules = self.lessons.rules.get(&self.path).map_or(&[][..], Vec::as_slice);
        if !earlier.is_object() || !later.is_object() || rules.contains(&Rule::Whole) {
            return *earlier = later;
        }
        let rank = |node: &Node<'_>| self.sources.list[node.source].rank;
        // Two variables that name two variants are a mistake, and neither is the later.
        let is_enum = rank(earlier) != rank(&later)
            && (earlier.is_tag || later.is_tag || rules.contains(&Rule::Enum));
        let later_rank = rank(&later);
        let fresh = is_enum.then(|| later.clone());
        let (source, written) = (later.source, later.written);
        let (Some(members), Some(additions)) = (earlier.open(), later.open()) else { return };
        let is_named = |key: &Segment| {
            additions
                .iter()
                .any(|(other, it)| key == other || it.spelled.1.is_none() && are_alike(key, other))
        };
        if let Some(fresh) = fresh.filter(|_| members.len() != 1 || !members.keys().all(is_named)) {
            return *earlier = fresh;
        }
        members.retain(|key, member| {
            let mut since = rank(&member.node) + 1..=later_rank;
            rules.is_empty() || !since.any(|by| rules.contains(&Rule::Outdated(key.clone(), by)))
        });
        for (key, addition) in additions.drain(..) {
            let alias = rules.iter().find_map(|rule| match rule {
                Rule::Alias(later, earlier) if *later == key => members.get_index_of(earlier),
                _ => None,
            });
            let is_variant = is_enum && addition.spelled.1.is_none();
            let position = members.get_index_of(&key).or(alias);
            match position
                .or_else(|| self.find_alike(members, &key, &addition, is_variant))
                .and_then(|at| members.get_index_mut(at))
            {
                Some((key, member)) => {
                    self.path.push(key.clone());
                    self.overlay(&mut member.node, addition.node);
                    self.path.pop();
                }
                None => _ = members.insert(key, addition),
            }
        }
        (earlier.source, earlier.written, earlier.is_tag) =
            (source, written, earlier.is_tag || later.is_tag);
    }

    /// The only member that `key` names in another spelling. A variable's name is in capitals by custom,
    /// so that says nothing about the case of a key that a file has.
    fn find_alike(
        &self,
        members: &Members<'_>,
        key: &Segment,
        addition: &Member<'_>,
        is_variant: bool,
    ) -> Option<usize> {
        let is_shouted = addition.spelled.1.is_none()
            && matches!(&self.sources.list[addition.spelled.0].content, Content::Setting(it) if it.is_variable)
            && matches!(key, Segment::Key(text) if !text.contains(char::is_lowercase));
        if !is_shouted && !is_variant {
            return None;
        }
        let is_candidate = |member: &Member<'_>| {
            member.spelled.0 != addition.spelled.0 && (is_variant || member.spelled.1.is_some())
        };
        let is_meant = |other: &Segment| match (key, other) {
            (Segment::Key(shouted), Segment::Key(other)) if !is_variant => {
                shouted.replace('-', "_") == other.to_uppercase().replace('-', "_")
                    || *shouted == screaming_snake_case(other)
            }
            _ => true,
        };
        let mut found = members.iter().enumerate().filter(|(_, (other, member))| {
            is_candidate(member) && are_alike(key, other) && is_meant(other)
        });
        found.next().filter(|_| found.next().is_none()).map(|(at, _)| at)
    }
}
