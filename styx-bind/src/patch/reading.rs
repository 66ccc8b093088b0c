//! Finds the part of the text that each part of the old model was read from, and the hidden data:
//! what the text holds and the model does not show.

use std::hash::{BuildHasher, RandomState};

use foldhash::{HashMap, HashSet};
use styx_tree::{Entry, Object, Sequence, Value, internal::Handle};

use super::{
    compare::{could_mean, match_names, meaning, model_name, written_name},
    model::{Content, Model},
    probe::{Effect, Prober},
};
use crate::{
    Options, names,
    ser::{Order, SCHEMA},
};

/// How one document was read.
pub(super) struct Reading<'a> {
    pub(super) options: Options,
    pub(super) hasher: &'a RandomState,
    /// That of the whole model.
    pub(super) digest: u64,
    /// Without one, no key is an alias, and whatever might be hidden is.
    pub(super) prober: Option<&'a Prober<'a>>,
}

/// A value of the text that the model does not show.
#[derive(Clone, Copy)]
pub(super) struct Hidden<'d> {
    pub(super) value: Value<'d>,
    /// The type of the record that holds it.
    pub(super) type_name: &'static str,
}

impl Reading<'_> {
    /// The entry that each of `children` was read from, and the entries that are left over.
    pub(super) fn entries<'d>(
        &self,
        source: Object<'d>,
        owner: &Model,
        children: &[&Model],
        wants_alias: &dyn Fn(&Model) -> bool,
    ) -> (Vec<Option<Entry<'d>>>, Vec<Entry<'d>>) {
        let has_schema = children.iter().any(|child| child.is_field && child.key == SCHEMA);
        let entries: Vec<_> = source.iter().filter(|&e| has_schema || is_data(source, e)).collect();
        let written: Vec<_> = entries.iter().map(|entry| Some(entry.key().text().into())).collect();
        let wanted: Vec<_> = children.iter().map(|child| Some(child.key.as_str())).collect();
        let has_fields = children.iter().any(|child| child.is_field);
        let loosely = |name: &str| match has_fields {
            true if self.options.naming => names::folded(name).collect(),
            true => name.to_owned(),
            false => meaning(name),
        };
        let folded = |name: &str| match has_fields {
            true => name.to_owned(),
            false => names::folded(name).collect(),
        };
        let found = match_names(&written, &wanted, &[&str::to_owned, &loosely, &folded]);
        let mut free: Vec<_> = entries.into_iter().map(Some).collect();
        let mut found: Vec<_> = found.into_iter().map(|at| free[at?].take()).collect();
        let mut rest: Vec<_> = free.into_iter().flatten().collect();
        let Some(prober) = self.prober else { return (found, rest) };
        // Probes are rationed, so the entries that have a field's value go first.
        for is_likely in [true, false] {
            for (found, child) in found.iter_mut().zip(children) {
                if found.is_none() && wants_alias(child) {
                    let is_alias = |entry: &Entry<'_>| {
                        let (key, value) = (entry.key().text(), entry.value());
                        could_mean(value, child) == is_likely
                            && prober.is_alias(self.digest, owner, &key, value, child)
                    };
                    *found = rest.iter().position(is_alias).map(|at| rest.remove(at));
                }
            }
        }
        (found, rest)
    }

    /// `None` if the elements are in the model's order. Otherwise the position in the text of each
    /// child, where its values tell.
    pub(super) fn reordering(
        &self,
        source: Sequence<'_>,
        model: &Model,
    ) -> Option<Vec<Option<usize>>> {
        let is_fixed = source.len() < 2 || model.content == Content::Sequence(Order::Tuple);
        if is_fixed && source.len() == model.children.len() {
            return None;
        }
        let mut owners: HashMap<u64, Vec<usize>> = HashMap::default();
        let mut held = HashSet::default();
        for (position, child) in model.children.iter().enumerate() {
            self.model_leaves(child, 0, &mut |leaf| {
                if held.insert((position, leaf)) {
                    owners.entry(leaf).or_default().push(position);
                }
            });
        }
        // A leaf that no child has is hidden or was converted, and says nothing about order.
        let known_leaves = |element| {
            let mut leaves = Vec::new();
            self.text_leaves(element, 0, &mut |leaf| leaves.push(leaf));
            leaves.retain(|leaf| owners.contains_key(leaf));
            leaves
        };
        let leaves: Vec<Vec<u64>> = source.iter().map(known_leaves).collect();
        let fits = |at: usize, child: usize| leaves[at].iter().all(|&l| held.contains(&(child, l)));
        if model.content != Content::Sequence(Order::Set)
            && source.len() == model.children.len()
            && (0..source.len()).all(|at| fits(at, at))
        {
            return None;
        }
        let written: Vec<_> = source.iter().map(written_name).collect();
        let wanted: Vec<_> = model.children.iter().map(model_name).collect();
        let mut found = match_names(&written, &wanted, &[&str::to_owned, &meaning]);
        for (at, leaves) in leaves.iter().enumerate() {
            let rarest = leaves.iter().map(|leaf| &owners[leaf]).min_by_key(|all| all.len());
            let mut fitting = rarest.into_iter().flatten().filter(|&&child| fits(at, child));
            if let (Some(&child), None) = (fitting.next(), fitting.next())
                && wanted[child].is_none()
            {
                found[child].get_or_insert(at);
            }
        }
        Some(found)
    }

    /// Gives a hash of each scalar's meaning and of the keys that lead to it.
    fn model_leaves(&self, model: &Model, path: u64, found: &mut dyn FnMut(u64)) {
        match model_name(model) {
            Some(name) => found(self.hasher.hash_one((path, meaning(name)))),
            None => model.children.iter().for_each(|child| {
                self.model_leaves(child, self.step(path, &child.key), found);
            }),
        }
    }

    fn text_leaves(&self, value: Value<'_>, path: u64, found: &mut dyn FnMut(u64)) {
        if let Some(name) = written_name(value) {
            return found(self.hasher.hash_one((path, meaning(&name))));
        }
        for element in value.as_sequence().into_iter().flatten() {
            self.text_leaves(element, self.step(path, ""), found);
        }
        for entry in value.as_object().into_iter().flatten() {
            self.text_leaves(entry.value(), self.step(path, &entry.key().text()), found);
        }
    }

    fn step(&self, path: u64, key: &str) -> u64 {
        self.hasher.hash_one((path, names::folded(key).collect::<String>()))
    }

    /// The hidden data inside `source`, at any depth.
    pub(super) fn hidden<'d>(&self, source: Value<'d>, model: &Model) -> Vec<Hidden<'d>> {
        let mut found = Vec::new();
        self.find_hidden(source, model, &mut found);
        found
    }

    fn find_hidden<'d>(&self, source: Value<'d>, model: &Model, found: &mut Vec<Hidden<'d>>) {
        let hidden = |value| Hidden { value, type_name: model.type_name };
        match (source, &model.content) {
            (Value::Object(_), _) if model.lone_record().is_some() => {
                self.find_hidden(source, &model.children[0], found);
            }
            // A string took `host=db` as its text.
            (Value::Object(object), Content::Text(text)) if object.source() == text => {}
            (Value::Object(object), _) => {
                let children: Vec<_> =
                    model.children.iter().filter(|_| model.is_object()).collect();
                let (entries, mut rest) =
                    self.entries(object, model, &children, &|child| !child.children.is_empty());
                for (child, entry) in children.into_iter().zip(entries) {
                    // A variant's one key is its name, however it is spelled.
                    let is_variant = model.content == Content::Variant;
                    let Some(entry) = entry.or_else(|| rest.pop_if(|_| is_variant)) else {
                        continue;
                    };
                    self.find_hidden(entry.value(), child, found);
                    found
                        .extend(self.is_masked(entry, model, child).then(|| hidden(entry.value())));
                }
                rest.retain(|&entry| !self.is_shown(entry, model));
                found.extend(rest.iter().map(|entry| hidden(entry.value())));
            }
            (Value::Sequence(sequence), Content::Sequence(order)) => {
                let mut elements: Vec<_> = sequence.iter().map(Some).collect();
                let positions = self.reordering(sequence, model);
                for (at, child) in model.children.iter().enumerate() {
                    let at = positions.as_ref().map_or(Some(at), |positions| positions[at]);
                    if let Some(element) = at.and_then(|at| elements[at].take()) {
                        self.find_hidden(element, child, found);
                    }
                }
                // Records that cannot be told apart still have the keys of any other.
                let like = model.children.first().filter(|_| *order != Order::Tuple);
                let is_longer = sequence.len() > model.children.len() && *order != Order::Set;
                let shown: HashSet<_> =
                    model.children.iter().filter_map(model_name).map(meaning).collect();
                for element in elements.into_iter().flatten() {
                    let is_repeat =
                        written_name(element).is_some_and(|n| shown.contains(&meaning(&n)));
                    match like {
                        _ if is_longer && !is_repeat => found.push(hidden(element)),
                        Some(like) => self.find_hidden(element, like, found),
                        None => {}
                    }
                }
            }
            // A list of records that the type presents as a map, say.
            (Value::Sequence(sequence), _) => {
                let like = model.children.first().unwrap_or(model);
                sequence.iter().for_each(|element| self.find_hidden(element, like, found));
            }
            _ => {}
        }
    }

    /// Whether the model depends on an entry that none of its keys names.
    fn is_shown(&self, entry: Entry<'_>, owner: &Model) -> bool {
        match entry.value() {
            Value::Scalar(_) => self.effect(entry, owner) == Some(Effect::Shows),
            // An empty value holds nothing, unless it is the key that the type ignores.
            value if Handle::of(value).subtree().len() == 1 => {
                self.effect(entry, owner).is_some_and(|effect| effect != Effect::Nothing)
            }
            _ => false,
        }
    }

    /// Whether a field is serialized the same whatever its text, as a redacted password is.
    fn is_masked(&self, entry: Entry<'_>, owner: &Model, field: &Model) -> bool {
        entry.value().as_scalar().is_some()
            && !could_mean(entry.value(), field)
            && self.effect(entry, owner).is_none_or(|effect| effect == Effect::Nothing)
    }

    fn effect(&self, entry: Entry<'_>, owner: &Model) -> Option<Effect> {
        self.prober?.effect(self.digest, owner, &entry.key().text(), entry.value())
    }
}

/// Whether an entry is anything but the root's schema directive.
pub(super) fn is_data(owner: Object<'_>, entry: Entry<'_>) -> bool {
    entry.key().is_scalar()
        || entry.key().text() != SCHEMA
        || Handle::of(owner.into()).position != 0
}
