//! Type expressions, which are the same in both notations.

use std::sync::{Arc, OnceLock};

use styx_parse::internal::{Kind, excerpt};
use styx_tree::{Form, Value, internal::Handle};

use super::{
    Compiler,
    file::{Lookup, plain_object},
    invalid, key_of,
};
use crate::schema::{
    builtin::usage,
    model::{
        Absence, DefaultValue, Field, Names, Object, OneOf, Rest, Shape, TypeId, Union, Variant,
        Wrapper,
    },
    scalar::GRAMMARS,
};

impl Compiler<'_> {
    pub(super) fn expression(&mut self, value: Value<'_>) -> TypeId {
        self.expression_in(value, false)
    }

    /// Only the type of a field may be flattened.
    pub(super) fn expression_in(&mut self, value: Value<'_>, is_field: bool) -> TypeId {
        let place = Handle::of(value);
        let shape = match value {
            Value::Unit(_) => Shape::Unit,
            Value::Scalar(scalar) => Shape::Literal(scalar.text().into()),
            Value::Sequence(sequence) => match sequence.get(0).filter(|_| sequence.len() == 1) {
                Some(element) => Shape::Sequence(self.expression(element)),
                None => {
                    let help = "write `(@string)`; for more types use `@tuple(…)` or `(@union(…))`";
                    return self.refuse(place, "a sequence type holds exactly one type", help);
                }
            },
            Value::Object(object) if object.form() == Form::Tag => {
                return self.tag(place, is_field);
            }
            Value::Object(object) => return self.object(object, place),
        };
        self.add(shape, place)
    }

    fn tag(&mut self, place: Handle<'_>, is_field: bool) -> TypeId {
        let name = place.at(place.position + 1).node().text(place.document.source());
        let payload = place.at(place.position + 2).value();
        if self.is_shadowed(&name, payload, place) {
            return self.reference(&name, payload, place);
        }
        if let Some(grammar) = GRAMMARS.iter().find(|grammar| grammar.name == name) {
            let scalar = self.scalar(grammar, payload);
            return self.add(Shape::Scalar(scalar.into()), place);
        }
        let Some(usage) = usage(&name) else {
            return self.reference(&name, payload, place);
        };
        let name = &*name;
        let shape = match (name, payload) {
            ("any", Value::Unit(_)) => Some(Shape::Any),
            ("unit", Value::Unit(_)) => Some(Shape::Unit),
            ("never", Value::Unit(_)) => Some(Shape::Never),
            ("object", _) => match plain_object(payload) {
                Some(object) => return self.object(object, place),
                None => None,
            },
            ("enum", _) => plain_object(payload).and_then(|variants| self.variants(variants)),
            ("flatten", _) if !is_field => {
                let help = "write it as the type of a field: `key @flatten(@Name)`";
                return self.refuse(place, "only a field can be flattened", help);
            }
            ("entries", _) if place.position == 0 || key_of(place).node().kind != Kind::UnitKey => {
                let help = "write it among an object's fields: `{name @string, @ @entries(…)}`";
                return self.refuse(place, "`@entries` stands only under the key `@`", help);
            }
            (_, Value::Sequence(arguments)) => {
                self.application(name, &arguments.iter().collect::<Vec<_>>(), is_field)
            }
            _ => None,
        };
        match shape {
            Some(shape) => self.add(shape, place),
            None => self.refuse(
                place,
                &format!("`@{name}` is malformed"),
                &format!("write it like {usage}"),
            ),
        }
    }

    fn application(
        &mut self,
        name: &str,
        arguments: &[Value<'_>],
        is_field: bool,
    ) -> Option<Shape> {
        let (wrapper, inner) = match (name, arguments) {
            ("optional", &[inner]) => (Wrapper::Optional, inner),
            ("flatten", &[inner]) => {
                return Some(Shape::Wrapper(Wrapper::Flatten, self.expression(inner)));
            }
            ("default", &[value, inner]) => {
                let origin = self.origin(Handle::of(value));
                (Wrapper::Default(DefaultValue { origin, typed: OnceLock::new() }.into()), inner)
            }
            ("deprecated", &[Value::Scalar(why), inner]) => {
                (Wrapper::Deprecated(why.text().into()), inner)
            }
            ("with", &[rules, inner]) => (Wrapper::With(self.rules(plain_object(rules)?)), inner),
            _ => return self.collection(name, arguments),
        };
        Some(Shape::Wrapper(wrapper, self.expression_in(inner, is_field)))
    }

    fn collection(&mut self, name: &str, arguments: &[Value<'_>]) -> Option<Shape> {
        if let ("one-of", &[base, Value::Sequence(values)]) = (name, arguments) {
            return self.one_of(base, values);
        }
        let mut types = Vec::new();
        for &argument in arguments.iter().filter(|_| !matches!(name, "one-of" | "with")) {
            types.push(self.expression(argument));
        }
        Some(match (name, &types[..]) {
            ("seq", &[element]) => Shape::Sequence(element),
            ("tuple", _) => Shape::Tuple(types),
            ("map", &[value]) => Shape::Object(Object::map(None, value).into()),
            ("map", &[key, value]) => Shape::Object(Object::map(Some(key), value).into()),
            ("entries", [_, _, ..]) => {
                let (pairs, last) = types.as_chunks();
                let patterned = pairs.iter().map(|&[key, value]| (key, value)).collect();
                let rest = last.first().map(|&value| Rest { key: None, value });
                Shape::Object(Object { patterned, rest, ..Object::default() }.into())
            }
            ("union" | "as-written", [_, ..]) => {
                let forms = (name == "as-written").then(Box::default);
                Shape::Union(Union { alternatives: types, forms, ..Union::default() }.into())
            }
            _ => return None,
        })
    }

    fn one_of(&mut self, base: Value<'_>, listed: styx_tree::Sequence<'_>) -> Option<Shape> {
        let base = self.expression(base);
        let mut values = Names::default();
        for value in listed {
            values.insert(value.as_scalar()?.text().into(), self.origin(Handle::of(value)));
        }
        let one_of = OneOf { base, values, meanings: Default::default() };
        (!listed.is_empty()).then(|| Shape::OneOf(one_of.into()))
    }

    fn reference(&mut self, name: &str, payload: Value<'_>, place: Handle<'_>) -> TypeId {
        let found = self.look_up(name);
        if let Lookup::Found(ty) = found {
            self.references.push((self.origin(place), ty));
        }
        match found {
            Lookup::Found(ty) if payload.is_unit() => return ty,
            Lookup::Found(_) => {
                let message = format!("the named type `@{}` takes no arguments", excerpt(name));
                return self.refuse(place, &message, "put them where the type is defined");
            }
            Lookup::Unavailable => {}
            Lookup::Unknown => {
                let start = Some(place.node().span().start + "@".len());
                self.doubt(self.origin(place), |compiler| match compiler.loader.strict {
                    true => compiler.unknown_type(name, start),
                    false => compiler.unknown_type(name, start).note("it matches anything"),
                })
            }
        }
        self.add(Shape::Any, place)
    }

    fn variants(&mut self, object: styx_tree::Object<'_>) -> Option<Shape> {
        let mut variants = Names::default();
        for entry in object {
            let key = key_of(Handle::of(entry.value()));
            let variant =
                Variant { payload: self.expression(entry.value()), origin: self.origin(key) };
            if entry.key().is_scalar() {
                variants.insert(entry.key().text().into(), variant);
            } else {
                self.refuse(
                    key,
                    "a variant needs a plain name",
                    "write it without `@`, or in quotes",
                );
            }
        }
        (!object.is_empty()).then(|| Shape::Enum(variants.into()))
    }

    fn object(&mut self, object: styx_tree::Object<'_>, place: Handle<'_>) -> TypeId {
        let mut entries = Vec::new();
        for entry in object {
            let ty = self.expression_in(entry.value(), entry.key().form() != Form::Unit);
            entries.push((Handle::of(entry.value()), ty));
        }
        self.object_of(entries, place)
    }

    /// Makes an object type from the value of each entry, and its type.
    pub(super) fn object_of(
        &mut self,
        entries: Vec<(Handle<'_>, TypeId)>,
        place: Handle<'_>,
    ) -> TypeId {
        let mut object = Object::default();
        let mut origins = Names::default();
        for (value, mut ty) in entries {
            let (key, origin) = (key_of(value).node(), self.origin(key_of(value)));
            if key.kind == Kind::UnitKey {
                match &mut self.model.types[ty].shape {
                    Shape::Object(entries) if value.value().source().starts_with("@entries(") => {
                        object.patterned = std::mem::take(&mut entries.patterned);
                        object.rest = entries.rest;
                    }
                    _ => object.rest = Some(Rest { key: None, value: ty }),
                }
                continue;
            }
            let text = key.text(value.document.source());
            let name: Arc<str> = match text.strip_suffix('?').filter(|_| key.kind == Kind::Bare) {
                Some(name) => {
                    ty = self.add(Shape::Wrapper(Wrapper::Optional, ty), value);
                    name.into()
                }
                None => text.into(),
            };
            if let Some(first) = origins.insert(Arc::clone(&name), origin) {
                self.report(origin, |compiler| {
                    invalid(
                        format!("the field `{}` is defined twice", excerpt(&name)),
                        "remove one",
                    )
                    .related("first defined", compiler.model.location(first))
                });
                continue;
            }
            let is_flattened = self.is_flatten(ty);
            object.fields.push(Field { name, ty, origin, is_flattened, absence: Absence::Refused });
        }
        self.add(Shape::Object(object.into()), place)
    }

    /// Whether an expression is `@flatten`, or wraps one. Names may still form cycles here.
    pub(super) fn is_flatten(&self, ty: TypeId) -> bool {
        let wrappers = self.model.wrappers(ty).map(|(_, wrapper)| wrapper);
        let mut written = wrappers.take_while(|wrapper| !matches!(wrapper, Wrapper::Named(_)));
        written.any(|wrapper| matches!(wrapper, Wrapper::Flatten))
    }
}
