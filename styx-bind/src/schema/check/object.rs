//! Matches objects, maps and enums, and hands each flattened field its share of the keys.

use std::sync::{Arc, OnceLock};

use styx_parse::internal::Kind;

use super::{At, Checker, Fault, Flow, Problem, Role, keys::AtKeys};
use crate::{
    error::Wanted,
    schema::{
        model::{Absence, Names, Object, Rest, Shape, TypeId, Variant, Wrapper},
        scalar::{Family, Reading},
        typed::{self, Content, Member, Members},
    },
};

impl<'a> Checker<'a> {
    pub(super) fn object(&mut self, ty: TypeId, object: &'a Object, at: At) -> Flow {
        if !self.node(at).kind.is_object() {
            return self.refuse(ty, at.position(), Problem::Mismatch(Wanted::Object, "an object"));
        }
        let (seen, routed) = (self.seen.len(), self.routed.len());
        let (meanings, members) = (self.meanings.len(), self.members.len());
        self.seen.resize(seen + object.fields.len(), 0);
        self.entries(ty, object, at, seen)?;
        if self.meanings.len() > meanings {
            self.refuse_same_keys(ty, meanings)?;
        }
        if !object.flattened.is_empty() {
            // Flattening nests the typed value, which others then recurse into.
            let steps_left = self.steps_left;
            self.steps_left = steps_left.saturating_sub(2);
            let flow = self.flattened_fields(object, at, seen, routed);
            self.steps_left = steps_left;
            flow?;
        }
        for position in 0..object.fields.len() {
            if self.seen[seen + position] == 0 {
                self.absent_field(object, position, at)?;
            }
        }
        self.seen.truncate(seen);
        if self.is_building {
            self.build_object(at, members);
        }
        Ok(())
    }

    #[inline]
    fn entries(&mut self, ty: TypeId, object: &'a Object, at: At, seen: usize) -> Flow {
        let (mut keys, mut at_keys, mut guess) = (self.keys(at), AtKeys::None, 0);
        keys.skips_directive = keys.skips_directive && !object.routes.contains_key("@schema");
        while let Some(key) = keys.next(self) {
            if self.tape[key].kind != Kind::Bare && !self.screen_key(ty, key, &mut at_keys)? {
                continue;
            }
            let Some(route) = self.find(&object.routes, key, guess) else {
                self.other_key(ty, object, at, key)?;
                continue;
            };
            guess = route + 1;
            let position = object.routes[route];
            let field = &object.fields[position];
            if field.is_flattened {
                self.routed.push((position as u32, key as u32));
                continue;
            }
            match std::mem::replace(&mut self.seen[seen + position], key as u32) {
                0 => self.value(field.ty, At::value(key + 1))?,
                first => self.refuse_for(field.origin, key, Problem::SameKey(first as usize))?,
            }
            if self.is_building {
                self.keep(position, &field.name, key, typed::Role::Field);
            }
        }
        Ok(())
    }

    /// Takes a key that no field names.
    fn other_key(&mut self, ty: TypeId, object: &'a Object, at: At, key: usize) -> Flow {
        if let Some(field) = object.open_field {
            self.routed.push((field as u32, key as u32));
            return Ok(());
        }
        let mut rest = object.rest;
        for &(key_type, value) in &object.patterned {
            if self.trial(key_type, At { position: key as u32, role: Role::Key })?.is_some() {
                rest = Some(Rest { key: Some(key_type), value });
                break;
            }
        }
        // The typed value holds a flattened field under its name, so no entry can have that.
        let is_taken =
            |&field: &usize| *object.fields[field].name == self.tape[key].text(self.source);
        match rest {
            Some(rest) if !object.flattened.iter().any(is_taken) => self.map_entry(rest, key),
            _ => self.unknown_key(ty, object, at, key),
        }
    }

    #[cold]
    fn unknown_key(&mut self, ty: TypeId, object: &'a Object, at: At, key: usize) -> Flow {
        if !self.options.lenient {
            return self.refuse(ty, key, Problem::UnknownKey(object));
        }
        self.solver.skip_key_of(at);
        let origin = self.model.types[ty].origin;
        self.faults.warning(Fault { position: key, origin, problem: Problem::UnknownKey(object) });
        Ok(())
    }

    fn map_entry(&mut self, rest: Rest, key: usize) -> Flow {
        let meaning = match rest.key {
            Some(ty) => self.typed_key(ty, key)?,
            None => None,
        };
        self.value(rest.value, At::value(key + 1))?;
        if self.is_building {
            let name = self.key_name(key, meaning);
            self.keep(usize::MAX, &name, key, typed::Role::Entry(meaning));
        }
        Ok(())
    }

    fn flattened_fields(&mut self, object: &'a Object, at: At, seen: usize, first: usize) -> Flow {
        self.routed[first..].sort_unstable();
        let (mut start, last) = (first, self.routed.len());
        for &position in &object.flattened {
            let field = &object.fields[position];
            let share =
                self.routed[start..last].partition_point(|&(to, _)| to as usize == position);
            if share > 0 || field.absence == Absence::Refused {
                self.seen[seen + position] = u32::MAX;
                self.value(
                    field.ty,
                    At { role: Role::Part(start as u32, (start + share) as u32), ..at },
                )?;
                if self.is_building {
                    self.keep(position, &field.name, 0, typed::Role::Flattened);
                }
            }
            start += share;
        }
        self.routed.truncate(first);
        Ok(())
    }

    #[inline]
    fn absent_field(&mut self, object: &'a Object, position: usize, at: At) -> Flow {
        let field = &object.fields[position];
        match field.absence {
            Absence::Refused => {
                return self.refuse_for(
                    field.origin,
                    at.position(),
                    Problem::MissingField(&field.name),
                );
            }
            Absence::Filled(ty) if self.is_building => self.fill(object, position, ty),
            _ => {}
        }
        Ok(())
    }

    fn fill(&mut self, object: &Object, position: usize, ty: TypeId) {
        let Shape::Wrapper(Wrapper::Default(default), _) = &self.model[ty] else { return };
        let Some(typed) = default.typed.get() else { return self.awaited.push(ty) };
        let field = &object.fields[position];
        self.built.push(typed[usize::from(self.options.infer)].clone());
        let role = if field.is_flattened { typed::Role::Flattened } else { typed::Role::Field };
        self.keep(position, &field.name, 0, role);
    }

    /// Makes the value last built a member of the open object.
    fn keep(&mut self, order: usize, name: &Arc<str>, key: usize, role: typed::Role) {
        let key = key as u32;
        let member =
            self.built.pop().map(|value| Member { name: Arc::clone(name), value, key, role });
        self.members.extend(member.map(|member| (order, member)));
    }

    fn build_object(&mut self, at: At, first: usize) {
        self.members[first..].sort_by_key(|&(order, _)| order);
        let list = self.members.drain(first..).map(|(_, member)| member).collect();
        self.build(at, Content::Object(Members { list, index: OnceLock::new() }.into()));
    }

    pub(super) fn variant(&mut self, ty: TypeId, variants: &'a Names<Variant>, at: At) -> Flow {
        let kind = self.node(at).kind;
        let is_name = at.role == Role::Key || (kind.is_scalar() && self.options.loose);
        let mut keys = self.keys(at);
        let (first, second) = match kind.is_object() {
            true => (keys.next(self), keys.next(self)),
            false => (is_name.then_some(at.position()), None),
        };
        let (Some(key), None) = (first, second) else {
            let problem = match first.zip(second) {
                Some((first, second)) if at.is_part() => Problem::TwoVariants(first, second),
                None if at.is_part() => Problem::MissingVariant(variants),
                _ => Problem::NotAnEnum(variants),
            };
            return self.refuse(ty, at.position(), problem);
        };
        let found = self.find(variants, key, 0).and_then(|position| variants.get_index(position));
        let Some((name, variant)) = found else {
            return self.refuse(ty, key, Problem::UnknownVariant(variants));
        };
        match self.model[variant.payload] {
            _ if is_name => self.no_payload(ty, variants, variant.payload, at)?,
            Shape::Unit if !self.tape[key + 1].kind.is_unit() => {
                self.refuse_for(
                    variant.origin,
                    key + 1,
                    Problem::Mismatch(Wanted::Unit, "no payload"),
                )?;
            }
            _ => self.value(variant.payload, At::value(key + 1))?,
        }
        if self.is_building {
            self.build_variant(at, name, key as u32);
        }
        Ok(())
    }

    /// Matches the payload of a variant that a scalar names, as if it were unit.
    fn no_payload(
        &mut self,
        ty: TypeId,
        variants: &'a Names<Variant>,
        payload: TypeId,
        at: At,
    ) -> Flow {
        let model = self.model;
        for (ty, wrapper) in model.wrappers(payload) {
            if let Wrapper::Deprecated(why) = wrapper {
                self.deprecate(ty, at, why);
            }
        }
        match &model[model.core(payload)] {
            _ if model.is_optional(payload) => self.accept_unit(at),
            Shape::Unit | Shape::Any => self.accept_unit(at),
            Shape::Scalar(scalar)
                if scalar.grammar.family == Family::Bool && self.options.loose =>
            {
                if self.is_building {
                    self.build(at, Content::Scalar(Reading::Bool(true), "true".into()));
                }
                Ok(())
            }
            _ => self.refuse(ty, at.position(), Problem::NotAnEnum(variants)),
        }
    }

    fn build_variant(&mut self, at: At, name: &Arc<str>, key: u32) {
        if let Some(value) = self.built.pop() {
            let member = Member { name: Arc::clone(name), value, key, role: typed::Role::Field };
            self.build(at, Content::Enum(member.into()));
        }
    }
}
