//! Matches one value: the type says what it wants, and the text is read that way.

use std::sync::Arc;

use styx_parse::internal::{Integer, Kind, Number, children, lone_attribute_text, parse_integer};

use super::{At, Checker, Fault, Flow, Problem, Role, Stop};
use crate::{
    error::Wanted,
    scalar::{Inferred, infer},
    schema::{
        form::Forms,
        model::{ANY_OBJECT, ANY_SEQUENCE, Object, OneOf, Shape, TypeId, Wrapper},
        scalar::{Family, Reading, Scalar},
        typed::Content,
    },
};

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn value(&mut self, ty: TypeId, at: At) -> Flow {
        // Most values are plain scalars that match.
        if let Shape::Scalar(scalar) = &self.model[ty]
            && !(self.is_building || self.is_strict)
            && self.is_plain_match(scalar, at)
        {
            return Ok(());
        }
        self.any_value(ty, at)
    }

    #[inline]
    fn is_plain_match(&self, scalar: &Scalar, at: At) -> bool {
        let node = self.node(at);
        node.kind.is_scalar()
            && scalar.constraints.is_empty()
            && (scalar.grammar.family == Family::String
                || node
                    .plain_text(self.source)
                    .is_some_and(|text| (scalar.grammar.read)(text, false).is_ok()))
    }

    fn any_value(&mut self, mut ty: TypeId, at: At) -> Flow {
        if self.steps_left == 0 {
            return Err(self.give_up(ty, at, Problem::TooDeep));
        }
        let (model, mut name, mut is_optional) = (self.model, None, false);
        while let Shape::Wrapper(wrapper, inner) = &model[ty] {
            match wrapper {
                Wrapper::Named(named) => name = Some(named),
                Wrapper::Optional => is_optional = true,
                Wrapper::Deprecated(why) => self.deprecate(ty, at, why),
                Wrapper::Default(_) | Wrapper::Flatten => {}
                Wrapper::With(_) => break,
            }
            ty = *inner;
        }
        if is_optional && self.is_none(at) {
            return self.accept_unit(at);
        }
        self.steps_left -= 1;
        let flow = match &model[ty] {
            Shape::Any => self.anything(at),
            Shape::Never => self.refuse(ty, at.position(), Problem::Never),
            Shape::Wrapper(Wrapper::With(rules), inner) => self.with_rules(rules, *inner, at),
            Shape::Object(object) => self.object(ty, object, self.as_object(object, at)),
            Shape::Enum(variants) => self.variant(ty, variants, self.unwrapped(at)),
            Shape::Union(union) => self.union(ty, union, self.unwrapped(at)),
            Shape::Sequence(_) | Shape::Tuple(_) => self.sequence(ty, at),
            _ => self.leaf(ty, at),
        };
        self.steps_left += 1;
        if let (true, Some(name)) = (self.is_building, name) {
            self.name_built(name);
        }
        flow
    }

    #[cold]
    pub(super) fn deprecate(&mut self, ty: TypeId, at: At, why: &'a str) {
        let position = match at.role {
            Role::Part(start, end) if start == end => return,
            Role::Part(start, _) => self.routed[start as usize].1 as usize,
            _ => at.position(),
        };
        let origin = self.model.types[ty].origin;
        self.faults.warning(Fault { position, origin, problem: Problem::Deprecated(why) });
    }

    fn is_none(&self, at: At) -> bool {
        let kind = self.node(self.unwrapped(at)).kind;
        kind.is_unit() || kind == Kind::UnitKey
    }

    pub(super) fn accept_unit(&mut self, at: At) -> Flow {
        if self.is_building {
            self.build(at, Content::Unit);
        }
        Ok(())
    }

    /// The value of `@ value` if that is the root's only entry, or else `at` itself.
    #[inline]
    pub(super) fn unwrapped(&self, at: At) -> At {
        match at.is_root().then(|| self.root_value(at)) {
            Some(Some((value, None))) => value,
            _ => at,
        }
    }

    /// The value for an object type. The document `@ value` is that value, not one more key.
    #[inline]
    pub(super) fn as_object(&self, object: &Object, at: At) -> At {
        let takes_it = || !object.is_map && object.is_open() && !object.routes.contains_key("@");
        if at.is_root() && takes_it() { self.unwrapped(at) } else { at }
    }

    /// The value of a root that starts with `@ value`, and the key that follows it.
    #[cold]
    fn root_value(&self, at: At) -> Option<(At, Option<usize>)> {
        let mut keys = self.keys(at);
        let first = keys.next(self).filter(|&key| self.tape[key].kind == Kind::UnitKey)?;
        Some((At::value(first + 1), keys.next(self)))
    }

    /// The value for a type that cannot be an object.
    #[inline]
    fn lone_value(&mut self, ty: TypeId, at: At) -> Result<At, Stop> {
        let Some(Some((value, extra))) = at.is_root().then(|| self.root_value(at)) else {
            return Ok(at);
        };
        if let Some(key) = extra {
            self.refuse(ty, key, Problem::ExtraEntry)?;
        }
        Ok(value)
    }

    fn anything(&mut self, at: At) -> Flow {
        let at = self.unwrapped(at);
        let node = self.node(at);
        match node.kind {
            Kind::Sequence => self.sequence(ANY_SEQUENCE, at)?,
            kind if kind.is_object() => {
                if let Shape::Object(object) = &self.model[ANY_OBJECT] {
                    self.object(ANY_OBJECT, object, at)?;
                }
            }
            kind if kind.is_unit() => self.accept_unit(at)?,
            _ if self.is_building => self.build_untyped(at),
            _ => {}
        }
        if let (true, Some(value)) = (self.is_building, self.built.last_mut()) {
            value.is_untyped = !at.is_part();
        }
        Ok(())
    }

    fn build_untyped(&mut self, at: At) {
        let (node, text) = (self.node(at), self.node(at).text(self.source));
        let reading = match infer(&text).filter(|_| self.options.infer && node.kind == Kind::Bare) {
            Some(Inferred::Bool(value)) => Reading::Bool(value),
            Some(Inferred::Unsigned(value)) => Reading::Integer(Number::Natural(value.into())),
            Some(Inferred::Signed(value)) => Reading::Integer(Number::Negative(value.into())),
            Some(Inferred::Float(value)) => Reading::Digits(value),
            None => Reading::String,
        };
        self.build(at, Content::Scalar(reading, text.into()));
    }

    fn sequence(&mut self, ty: TypeId, mut at: At) -> Flow {
        if !self.options.loose || at.role == Role::Lone || !self.unwrapped(at).is_root() {
            at = self.lone_value(ty, at)?;
        }
        let (first, shape) = (self.built.len(), &self.model[ty]);
        let mut count = 0;
        if self.node(at).kind == Kind::Sequence {
            for element in children(self.tape, at.position()) {
                self.element(shape, count, At::value(element))?;
                count += 1;
            }
        } else if self.options.loose && at.role != Role::Lone {
            self.element(shape, 0, At { role: Role::Lone, ..at })?;
            count = 1;
        } else {
            let is_tuple = matches!(shape, Shape::Tuple(_));
            let expected = if is_tuple { "a sequence of fixed length" } else { "a sequence" };
            return self.refuse(ty, at.position(), Problem::Mismatch(Wanted::Sequence, expected));
        }
        if let Shape::Tuple(types) = shape
            && types.len() != count
        {
            return self.refuse(ty, at.position(), Problem::WrongLength(types.len()));
        }
        if self.is_building {
            self.build_sequence(at, first);
        }
        Ok(())
    }

    #[inline]
    fn element(&mut self, shape: &Shape, index: usize, at: At) -> Flow {
        match shape {
            Shape::Sequence(ty) => self.value(*ty, at),
            Shape::Tuple(types) if index < types.len() => self.value(types[index], at),
            _ => Ok(()),
        }
    }

    fn build_sequence(&mut self, at: At, first: usize) {
        let elements = self.built.drain(first..).collect();
        self.build(at, Content::Sequence(elements));
    }

    /// Matches unit, a scalar type, a literal or a list of values.
    fn leaf(&mut self, ty: TypeId, at: At) -> Flow {
        let at = self.lone_value(ty, at)?;
        let (node, shape) = (self.node(at), &self.model[ty]);
        let scalar = self.scalar_of(ty);
        let family = scalar.map_or(Family::String, |scalar| scalar.grammar.family);
        if matches!(shape, Shape::Unit) {
            return match node.kind.is_unit() {
                true => self.accept_unit(at),
                false => self.refuse(ty, at.position(), Problem::Mismatch(Wanted::Unit, "unit")),
            };
        }
        if self.is_strict
            && at.role != Role::Key
            && !family.forms().has(Forms::of(node, self.source))
        {
            return self.refuse(
                ty,
                at.position(),
                Problem::Mismatch(Wanted::Scalar, "another spelling"),
            );
        }
        let text = match node.plain_text(self.source) {
            _ if family == Family::Bytes && node.kind == Kind::Sequence => {
                return self.bytes(ty, scalar, at);
            }
            Some(text) if node.kind.has_text() => Some(text),
            None if node.kind.has_text() => {
                let mut text = std::mem::take(&mut self.scratch);
                text.clear();
                node.decode_into(self.source, &mut text);
                let flow = self.text(ty, scalar, at, &text);
                self.scratch = text;
                return flow;
            }
            _ if family == Family::Bool && self.options.loose && node.kind.is_unit() => {
                Some("true")
            }
            _ if matches!(family, Family::String | Family::Regex) => {
                lone_attribute_text(self.source, node)
            }
            _ => None,
        };
        let problem = match (text, scalar) {
            (Some(text), _) => return self.text(ty, scalar, at, text),
            (None, Some(scalar)) => Problem::NotScalar(scalar.grammar),
            (None, None) => Problem::Mismatch(Wanted::Scalar, "a string"),
        };
        self.refuse(ty, at.position(), problem)
    }

    /// Matches a sequence of numbers as the bytes that they are, in hex.
    #[cold]
    fn bytes(&mut self, ty: TypeId, scalar: Option<&'a Scalar>, at: At) -> Flow {
        let mut hex = String::from("0x");
        for position in children(self.tape, at.position()) {
            let node = self.tape[position];
            match node.kind.has_text().then(|| parse_integer::<u8>(&node.text(self.source))) {
                Some(Ok(byte)) => hex += &format!("{byte:02x}"),
                Some(Err(error)) => self.refuse(ty, position, Problem::Scalar(error))?,
                None => self.refuse(ty, position, Problem::Mismatch(Wanted::Scalar, u8::TARGET))?,
            }
        }
        self.text(ty, scalar, at, &hex)
    }

    /// The scalar type that reads the text for `ty`, unless it is only compared.
    pub(super) fn scalar_of(&self, ty: TypeId) -> Option<&'a Scalar> {
        let model = self.model;
        let base = if let Shape::OneOf(one_of) = &model[ty] { model.core(one_of.base) } else { ty };
        if let Shape::Scalar(scalar) = &model[base] { Some(scalar) } else { None }
    }

    fn text(&mut self, ty: TypeId, scalar: Option<&'a Scalar>, at: At, text: &str) -> Flow {
        let read = scalar.map(|scalar| (scalar.grammar.read)(text, self.options.loose));
        let reading = match read.unwrap_or(Ok(Reading::String)) {
            Ok(reading) => reading,
            Err(error) => return self.refuse(ty, at.position(), Problem::Scalar(error)),
        };
        match &self.model[ty] {
            Shape::Literal(literal) if **literal != *text => {
                return self.refuse(ty, at.position(), Problem::NotLiteral(literal));
            }
            Shape::OneOf(one_of) if !is_listed(one_of, text, reading) => {
                return self.refuse(ty, at.position(), Problem::NotListed(one_of));
            }
            Shape::Scalar(scalar) => {
                for (constraint, origin) in &scalar.constraints {
                    if !constraint.allows(text, reading) {
                        return self.refuse_for(
                            *origin,
                            at.position(),
                            Problem::Constraint(constraint),
                        );
                    }
                }
            }
            _ => {}
        }
        if self.is_building {
            self.build(at, Content::Scalar(reading, Arc::from(text)));
        }
        Ok(())
    }
}

fn is_listed(one_of: &OneOf, text: &str, reading: Reading) -> bool {
    match reading.meaning() {
        Some(meaning) => one_of.meanings.contains(&meaning),
        None => one_of.values.contains_key(text),
    }
}
