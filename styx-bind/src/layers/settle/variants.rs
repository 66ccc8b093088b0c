//! Finds the keys that were right until a later layer came: an old variant's, or a field's alias.

use std::collections::BTreeSet;

use super::{Merger, Node, Rule, Settler, object_of};
use crate::{Code, Diagnostic, Segment, layers::merge::Members, names::folded};

/// A larger object is a map, and no variant. Each of its keys would cost a binding.
const MOST_FIELDS: usize = 256;
/// An object with more entries than this, all of them objects, is probably a map.
const FEW_RECORDS: usize = 4;

/// Whether a fault is one that a key of another variant can cause, and no wrong value.
fn is_clash(fault: &Diagnostic) -> bool {
    !matches!(
        fault.code(),
        Code::DuplicateKey | Code::InvalidScalar | Code::OutOfRange | Code::Constraint
    )
}

/// Whether `faults` has one with the code and the path of `fault`.
fn recurs(fault: &Diagnostic, faults: &[Diagnostic]) -> bool {
    faults.iter().any(|it| (it.code(), it.path()) == (fault.code(), fault.path()))
}

/// The entries of the merged object at `path`, unless it has too many to be a variant.
fn fields_at<'t, 'a>(tree: &'t Node<'a>, path: &[Segment]) -> Option<&'t Members<'a>> {
    tree.merged_at(path)?.members.as_ref().filter(|it| it.len() <= MOST_FIELDS)
}

/// `tree` without the other records of each map on the way to `path`, which would only cost time.
fn pruned<'a>(tree: &Node<'a>, path: &[Segment]) -> Node<'a> {
    let (Some((step, rest)), Some(members)) = (path.split_first(), &tree.members) else {
        return tree.clone();
    };
    let is_map = members.len() > FEW_RECORDS && members.values().all(|it| it.node.is_object());
    let kept = members.iter().filter(|(key, _)| *key == step || !is_map);
    tree.with_members(
        kept.map(|(key, it)| {
            (key.clone(), it.with_node(pruned(&it.node, if key == step { rest } else { &[] })))
        })
        .collect(),
    )
}

impl<'a> Settler<'a> {
    /// Finds the key of another layer that means the same as the repeated key at `fault`.
    pub(super) fn alias(&self, tree: &Node<'a>, fault: &Diagnostic) -> Option<Rule> {
        let (key, path) = fault.path().segments().split_last()?;
        let members = fields_at(tree, path)?;
        let since = members.get(key)?.node.since;
        let mut earlier =
            members.iter().filter(|(_, it)| it.node.since < since).map(|(other, _)| other);
        let alias =
            earlier.find(|other| !recurs(fault, &self.faults(&tree.without(path, &[other]))))?;
        Some(Rule::Alias(key.clone(), alias.clone()))
    }

    /// The rules that end `fault` by dropping earlier keys of the object at `path`.
    pub(super) fn old_keys(
        &self,
        tree: &Node<'a>,
        path: &[Segment],
        fault: &Diagnostic,
    ) -> Option<Vec<Rule>> {
        let members = fields_at(tree, path)?;
        // The variant may have changed some layers ago, while a missing field hid this fault.
        let ranks =
            BTreeSet::from_iter(members.values().map(|it| self.sources.list[it.node.source].rank));
        ranks
            .into_iter()
            .skip(1)
            .rev()
            .find_map(|rank| self.keys_before(rank, tree, path, fault).filter(|it| !it.is_empty()))
    }

    /// Those rules, if the layer of rank `latest` made the change.
    fn keys_before(
        &self,
        latest: usize,
        tree: &Node<'a>,
        path: &[Segment],
        fault: &Diagnostic,
    ) -> Option<Vec<Rule>> {
        let (rank, members) =
            (|source: usize| self.sources.list[source].rank, fields_at(tree, path)?);
        let keys = |is_meant: &dyn Fn(&Node<'_>) -> bool| {
            Vec::from_iter(
                members
                    .iter()
                    .filter(|it| is_meant(&it.1.node) && matches!(it.0, Segment::Key(_)))
                    .map(|it| it.0),
            )
        };
        let earlier = keys(&|node| rank(node.source) < latest);
        let small = pruned(tree, path);
        let may_prune = recurs(fault, &self.faults(&small));
        let (misfits, left) = self.misfits(if may_prune { &small } else { tree }, path, &earlier);
        if misfits.is_empty()
            || left.iter().any(|it| is_clash(it) && it.code() != Code::MissingField)
        {
            return None;
        }
        // With the earlier layers on top, their variant is back, and a misspelt key is still wrong.
        let order = (0..self.count).chain((0..self.count).filter(|&it| rank(it) < latest));
        let before = Merger::merge(self.sources, &self.lessons, order);
        let before = if may_prune { pruned(&before, path) } else { before };
        let (_, left) = self.misfits(&before, path, &keys(&|node| node.since >= latest));
        let was_wrong = |key: &Segment| {
            let mut faults = left.iter().filter(|it| it.code() != Code::MissingField);
            faults.any(|it| it.path().segments().get(path.len()).is_none_or(|step| step == key))
        };
        Some(
            misfits
                .into_iter()
                .filter(|key| !was_wrong(key))
                .map(|key| Rule::Outdated(key.clone(), latest))
                .collect(),
        )
    }

    /// Which of the `optional` keys the object at `path` cannot have, and its faults without them.
    fn misfits<'k>(
        &self,
        tree: &Node<'_>,
        path: &[Segment],
        optional: &[&'k Segment],
    ) -> (Vec<&'k Segment>, Vec<Diagnostic>) {
        let faults_without = |keys: &[&Segment]| {
            let mut faults = self.faults(&tree.without(path, keys));
            faults.retain(|fault| object_of(fault) == path || fault.path().segments() == path);
            faults
        };
        let names = |fault: &Diagnostic, key: &Segment| {
            folded(fault.message()).eq(folded(&format!("missing field `{key}`")))
        };
        let mut removed = optional.to_vec();
        let mut left = faults_without(&removed);
        while let Some(needed) = removed.iter().position(|key| left.iter().any(|it| names(it, key)))
        {
            removed.remove(needed);
            left = faults_without(&removed);
        }
        let clashes = |faults: &[Diagnostic]| faults.iter().filter(|it| is_clash(it)).count();
        for key in removed.clone() {
            let fewer: Vec<_> = removed.iter().copied().filter(|it| *it != key).collect();
            if clashes(&faults_without(&fewer)) <= clashes(&left) {
                removed = fewer;
            }
        }
        (removed, left)
    }
}
