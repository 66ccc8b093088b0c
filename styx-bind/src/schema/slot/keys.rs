//! Which keys an unfinished object may have, given those that it has so far.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use styx_tree::{Entry, Value};

use super::{Slot, SlotKind, distinct};
use crate::{
    names,
    schema::{
        Schema,
        model::{Absence, Object, Shape, TypeId},
    },
};

/// An entry that the object has. One that is being typed has no value yet.
#[derive(Clone)]
struct Given<'d> {
    key: Cow<'d, str>,
    value: Option<Value<'d>>,
}

impl<'d> From<Entry<'d>> for Given<'d> {
    fn from(entry: Entry<'d>) -> Self {
        Given { key: entry.key().text(), value: Some(entry.value()) }
    }
}

impl<'s> Slot<'s> {
    /// The fields and variants that an object here may still gain, if it has the entries `given`.
    ///
    /// Flattened keys are among them. Of a union, only the alternatives that fit best take part, and a
    /// key comes once for each that declares it.
    ///
    /// ```
    /// let source = "src @union({path @string} {git @string, branch? @string, tag? @string})";
    /// let schema: styx_bind::schema::Schema = source.parse()?;
    /// let src = schema.slots_at(&"src".parse()?)[0];
    /// let keys = src.keys(styx_tree::parse("branch main")?.root());
    /// let keys: Vec<_> = keys.iter().map(|key| (key.name().unwrap(), key.is_required())).collect();
    /// assert_eq!(keys, [("git", true), ("tag", false)]);
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn keys<'d>(&self, given: impl IntoIterator<Item = Entry<'d>>) -> Vec<Slot<'s>> {
        Search::new(self.schema).absent(&[self.ty], given)
    }
}

impl Schema {
    /// [`Slot::keys`] for the object `value`, which may have any of its [slots](Self::slots_for).
    /// `given` are its entries, but for one that is being typed.
    pub fn keys_for<'d>(
        &self,
        value: Value<'d>,
        given: impl IntoIterator<Item = Entry<'d>>,
    ) -> Vec<Slot<'_>> {
        let types: Vec<_> = self.slots_for(value).iter().map(|slot| slot.ty).collect();
        Search::new(self).absent(&types, given)
    }

    /// What may stand under `key`, beside the other entries of `parent`, which has one of `types`.
    pub(super) fn slots_under(
        &self,
        types: &[TypeId],
        key: &str,
        parent: Option<Value<'_>>,
    ) -> Vec<Slot<'_>> {
        let mut given = vec![Given { key: key.into(), value: None }];
        let is_plain = |ty: TypeId| matches!(&self.model[self.model.core(ty)], Shape::Object(it) if it.flattened.is_empty());
        // A plain object's other entries change nothing, and may be many.
        if !matches!(types, &[ty] if is_plain(ty)) {
            let entries = parent.and_then(|parent| parent.as_object()).into_iter().flatten();
            given.extend(entries.map(Given::from).filter(|it| it.key != key));
        }
        let mut search = Search::new(self);
        let members = search.nearest(types, &given);
        search.takers(&members, key).copied().collect()
    }
}

struct Search<'s> {
    schema: &'s Schema,
    /// Types are shared, so each is searched once, lest nested unions multiply.
    known: HashMap<TypeId, Vec<Slot<'s>>>,
}

impl<'s> Search<'s> {
    fn new(schema: &'s Schema) -> Self {
        Search { schema, known: HashMap::default() }
    }

    fn absent<'d>(
        &mut self,
        types: &[TypeId],
        given: impl IntoIterator<Item = Entry<'d>>,
    ) -> Vec<Slot<'s>> {
        let given: Vec<_> = given.into_iter().map(Given::from).collect();
        let mut keys = self.nearest(types, &given);
        keys.retain(|slot| slot.name.is_some() && slot.kind() != SlotKind::Never);
        if !keys.is_empty() {
            let present: HashSet<_> = given.iter().map(|it| self.fold(&it.key)).collect();
            keys.retain(|slot| slot.name.is_some_and(|name| !present.contains(&self.fold(name))));
        }
        keys
    }

    /// The one spelling of all the keys that name the same field.
    fn fold<'k>(&self, key: &'k str) -> Cow<'k, str> {
        if self.schema.options.naming {
            names::folded(key).collect::<String>().into()
        } else {
            key.into()
        }
    }

    /// The members that name `key`, or else the first pattern that fits, or else those for any key.
    fn takers<'m>(&self, members: &'m [Slot<'s>], key: &str) -> impl Iterator<Item = &'m Slot<'s>> {
        let fits = |&ty: &TypeId| Slot::of(self.schema, ty).admits(key);
        let pattern = members.iter().filter_map(|slot| slot.key).find(fits);
        let key = self.fold(key);
        let is_named = move |slot: &Slot<'_>| slot.name.is_some_and(|name| self.fold(name) == key);
        let is_known = members.iter().any(&is_named);
        members.iter().filter(move |slot| {
            if is_known { is_named(slot) } else { slot.name.is_none() && slot.key == pattern }
        })
    }

    /// Every key that `ty` takes. A slot with no name stands for all other keys.
    fn members(&mut self, ty: TypeId, given: &[Given<'_>]) -> Vec<Slot<'s>> {
        let (schema, ty) = (self.schema, self.schema.model.core(ty));
        if let Some(members) = self.known.get(&ty) {
            return members.clone();
        }
        let members = match &schema.model[ty] {
            Shape::Object(object) => self.fields(object, given),
            Shape::Union(union) => self.nearest(&union.alternatives, given),
            Shape::Enum(variants) => {
                let all: Vec<_> = (variants.iter())
                    .map(|(name, variant)| Slot {
                        origin: variant.origin,
                        name: Some(name),
                        is_variant: true,
                        ..Slot::of(schema, variant.payload)
                    })
                    .collect();
                let chosen = given.iter().find_map(|it| self.takers(&all, &it.key).next().copied());
                chosen.map_or(all, |variant| vec![variant])
            }
            _ => Vec::new(),
        };
        self.known.insert(ty, members.clone());
        members
    }

    fn fields(&mut self, object: &'s Object, given: &[Given<'_>]) -> Vec<Slot<'s>> {
        let (schema, mut members) = (self.schema, Vec::new());
        for (position, field) in object.fields.iter().enumerate() {
            let is_required = field.absence == Absence::Refused;
            if !field.is_flattened {
                let (origin, name) = (field.origin, Some(&*field.name));
                members.push(Slot { origin, name, is_required, ..Slot::of(schema, field.ty) });
                continue;
            }
            let route = |it: &&Given<'_>| {
                let keys = object.routes.keys().map(|name| &**name);
                let alike = || names::resolve(&it.key, keys).filter(|_| schema.options.naming);
                let named = object.routes.get(&*it.key).or_else(|| object.routes.get(alike()?));
                named.copied().or(object.open_field) == Some(position)
            };
            let share: Vec<_> = given.iter().filter(route).cloned().collect();
            for mut member in self.members(field.ty, &share) {
                member.is_required &= is_required || !share.is_empty();
                members.push(member);
            }
        }
        let patterned = object.patterned.iter().map(|&(key, value)| (Some(key), Some(key), value));
        let rest = object.rest.map(|rest| (None, rest.key, rest.value));
        for (pattern, key, value) in patterned.chain(rest) {
            let value = Slot { key: pattern, ..Slot::of(schema, value) };
            for key in key.iter().flat_map(|&key| Slot::of(schema, key).alternatives()) {
                let variants = if key.kind() == SlotKind::Enum { key.keys([]) } else { Vec::new() };
                members.extend(variants.iter().map(|it| Slot {
                    origin: it.origin,
                    name: it.name,
                    ..value
                }));
                members.extend(
                    key.values().into_iter().map(|name| Slot { name: Some(name), ..value }),
                );
            }
            members.push(value);
        }
        members
    }

    /// The members of the alternatives that the fewest entries speak against.
    fn nearest(&mut self, alternatives: &[TypeId], given: &[Given<'_>]) -> Vec<Slot<'s>> {
        if let &[only] = alternatives {
            return self.members(only, given);
        }
        let mut ranked = Vec::new();
        for &ty in alternatives {
            let members = self.members(ty, given);
            if !members.is_empty() {
                ranked.push((self.misfits(&members, given), members));
            }
        }
        let fewest = ranked.iter().map(|&(misfits, _)| misfits).min();
        ranked.retain(|&(misfits, _)| Some(misfits) == fewest);
        let mut demands = HashMap::<_, usize>::default();
        for (_, members) in &ranked {
            let required = members.iter().filter(|slot| slot.is_required).map(|slot| slot.name);
            for name in required.collect::<HashSet<_>>() {
                *demands.entry(name).or_default() += 1;
            }
        }
        let count = ranked.len();
        let members = ranked.into_iter().flat_map(|(_, members)| members);
        let settle =
            |slot: Slot<'s>| Slot { is_required: demands.get(&slot.name) == Some(&count), ..slot };
        distinct(members.map(settle).collect())
    }

    /// How many literals are wrong, which is how tags tell alternatives apart, and then how many other
    /// entries have no place or cannot become right.
    fn misfits(&self, members: &[Slot<'s>], given: &[Given<'_>]) -> (usize, usize) {
        let (mut literals, mut others) = (0, 0);
        for Given { key, value } in given {
            let fits = |slot: &Slot<'_>| {
                value.is_none_or(|it| self.schema.checker(it).may_become(slot.ty))
            };
            if !self.takers(members, key).any(fits) {
                let is_literal = |slot: &Slot<'_>| matches!(slot.shape(), Shape::Literal(_));
                *(if self.takers(members, key).any(is_literal) {
                    &mut literals
                } else {
                    &mut others
                }) += 1;
            }
        }
        (literals, others)
    }
}
