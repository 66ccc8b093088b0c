//! A shortcut for a document that has passed its check: plain objects, sequences and scalars go from the
//! tape to the type, with no typed value in between. Anything else gets one, for that value alone.

use std::sync::Arc;

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};
use styx_parse::internal::{self as parse, Kind, Node, children};
use styx_tree::internal::Handle;

use super::{Context, Source, access::Key};
use crate::{
    Error,
    de::{is_schema_directive, too_long},
    schema::{
        Typed,
        check::Checker,
        model::{Absence, Object, Shape, TypeId, Wrapper},
        typed::{Content, Member, Role},
    },
};

/// The most fields whose keys are put in order with no allocation.
const MOST_FIELDS: usize = 64;

/// A value that is known to match `ty`.
#[derive(Clone, Copy)]
pub(super) struct Plain<'a, 'de> {
    pub(super) context: &'a Context<'de>,
    pub(super) ty: TypeId,
    pub(super) position: usize,
}

impl<'a, 'de> Plain<'a, 'de> {
    fn handle(self) -> Handle<'de> {
        Handle { document: self.context.document, position: self.position }
    }

    fn node(self) -> Node {
        self.handle().node()
    }

    fn shape(self) -> &'de Shape {
        &self.context.model[self.context.model.core(self.ty)]
    }

    /// The text of a scalar type's value, if it needs no decoding.
    #[inline]
    fn text(self) -> Option<&'de str> {
        let node = Some(self.node())
            .filter(|it| it.kind.is_scalar() && matches!(self.shape(), Shape::Scalar(_)))?;
        node.plain_text(self.context.document.source())
    }

    pub(super) fn bind<T: Deserialize<'de>>(self) -> Result<T, Error> {
        let is_wrapped = || {
            self.position == 0
                && children(self.handle().tape(), 0)
                    .any(|it| self.handle().at(it - 1).node().kind == Kind::UnitKey)
        };
        match self.shape() {
            Shape::Scalar(_) | Shape::Object(_) | Shape::Sequence(_) | Shape::Tuple(_)
                if !is_wrapped() =>
            {
                self.placed(T::deserialize(self))
            }
            _ => Source { context: self.context, value: &*self.typed()? }.bind(),
        }
    }

    /// Boxed, since in a debug build it would take room in every frame of the recursion.
    fn typed(self) -> Result<Box<Typed>, Error> {
        // What is remembered goes by address, and this value may get that of an earlier one.
        #[cfg(feature = "derive")]
        self.context.memo.take();
        let bound =
            Checker::new(self.context.model, self.handle().value(), self.context.options, 1)
                .bind(self.ty);
        bound.map(|it| it.value.into()).map_err(de::Error::custom)
    }

    /// Has the value's place, for errors and keys.
    fn stand_in(self) -> Typed {
        let position = self.position as u32;
        Typed {
            content: Content::Unit,
            name: None,
            span: 0..0,
            position,
            file: None,
            is_untyped: false,
        }
    }

    #[inline]
    fn placed<T>(self, result: Result<T, Error>) -> Result<T, Error> {
        result.map_err(|error| {
            Source { context: self.context, value: &self.stand_in() }
                .place(error, self.position as u32)
        })
    }

    fn object(self) -> Option<&'de Object> {
        let Shape::Object(object) = self.shape() else { return None };
        Some(&**object).filter(|it| {
            it.flattened.is_empty() && it.patterned.is_empty() && self.node().kind.is_object()
        })
    }

    /// The values of the entries that are data.
    fn values(self) -> impl Iterator<Item = usize> + Clone + use<'de> {
        let (tape, source, is_root) =
            (self.handle().tape(), self.context.document.source(), self.position == 0);
        children(tape, self.position)
            .filter(move |value| !is_root || !is_schema_directive(&tape[value - 1], source))
    }

    /// Gives the fields in the schema's order, with the defaults among them.
    fn visit_fields<V: Visitor<'de>>(
        self,
        object: &'de Object,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let (mut values, mut guess) = ([0; MOST_FIELDS], 0);
        for value in self.values() {
            let key = self.handle().at(value - 1).node().text(self.context.document.source());
            let guessed =
                object.fields.get(guess).is_some_and(|field| *field.name == *key).then_some(guess);
            if let Some(field) = guessed.or_else(|| object.routes.get(&*key).copied()) {
                (values[field], guess) = (value as u32, field + 1);
            }
        }
        let entries = object.fields.iter().zip(&values).filter_map(|(field, &value)| {
            let child = match field.absence {
                _ if value > 0 => {
                    Child::Written(Plain { ty: field.ty, position: value as usize, ..self })
                }
                Absence::Filled(ty) => {
                    let Shape::Wrapper(Wrapper::Default(default), _) = &self.context.model[ty]
                    else {
                        return None;
                    };
                    Child::Default(&default.typed.get()?[usize::from(self.context.options.infer)])
                }
                _ => return None,
            };
            Some((Arc::clone(&field.name), child))
        });
        visitor.visit_map(Entries { object: self, left: entries, current: Child::Written(self) })
    }

    fn visit_elements<V: Visitor<'de>>(
        self,
        types: impl Iterator<Item = TypeId>,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let elements = children(self.handle().tape(), self.position).zip(types);
        let left = elements.map(|(position, ty)| Plain { ty, position, ..self });
        let mut access = Elements { left, count: self.node().len.into(), taken: 0 };
        let value = visitor.visit_seq(&mut access)?;
        match access.left.count() {
            0 => Ok(value),
            extra => Err(too_long(access.taken + extra, access.taken)),
        }
    }
}

struct Elements<I> {
    left: I,
    /// How many there are, as far as the tape tells it.
    count: usize,
    taken: usize,
}

impl<'a, 'de: 'a, I: Iterator<Item = Plain<'a, 'de>>> de::SeqAccess<'de> for Elements<I> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.left
            .next()
            .inspect(|_| self.taken += 1)
            .map(|it| it.placed(seed.deserialize(it)))
            .transpose()
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Error> {
        self.left.next().inspect(|_| self.taken += 1).map(Plain::bind).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        self.count.checked_sub(self.taken).filter(|_| self.count < u16::MAX.into())
    }
}

#[derive(Clone, Copy)]
enum Child<'a, 'de> {
    Written(Plain<'a, 'de>),
    Default(&'de Typed),
}

struct Entries<'a, 'de, I> {
    object: Plain<'a, 'de>,
    left: I,
    current: Child<'a, 'de>,
}

impl<'a, 'de, I: Iterator<Item = (Arc<str>, Child<'a, 'de>)>> de::MapAccess<'de>
    for Entries<'a, 'de, I>
{
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some((name, child)) = self.left.next() else { return Ok(None) };
        self.current = child;
        let key = if let Child::Written(value) = child { value.position as u32 - 1 } else { 0 };
        let member = &Member { name, value: self.object.stand_in(), key, role: Role::Field };
        let source = Source { context: self.object.context, value: &member.value };
        Key { source, member, is_buffered: false }.bind(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        match self.current {
            Child::Written(value) => value.placed(seed.deserialize(value)),
            Child::Default(value) => {
                let source = Source { context: self.object.context, value };
                source.placed(seed.deserialize(source))
            }
        }
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        match self.current {
            Child::Written(value) => value.bind(),
            Child::Default(value) => Source { context: self.object.context, value }.bind(),
        }
    }
}

/// Gives the result of the block if it has one, or else hands the call to the typed value.
macro_rules! shortcuts {
    ($($method:ident($($argument:ident: $type:ty),*) $(|$this:ident, $visitor:ident| $shortcut:block)?)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            $(let visitor = { let ($this, $visitor) = (self, visitor); $shortcut; $visitor };)?
            Source { context: self.context, value: &*self.typed()? }.$method($($argument,)* visitor)
        }
    )+};
}

macro_rules! scalars {
    ($($method:ident $visit:ident $read:expr,)+) => {
        shortcuts! {$($method() |this, visitor| {
            if let Some(Ok(value)) = this.text().map($read) {
                return visitor.$visit(value);
            }
        })+}
    };
}

macro_rules! sequences {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {
        shortcuts! {$($method($($argument: $type),*) |this, visitor| {
            match (this.shape(), this.node().kind) {
                (&Shape::Sequence(ty), Kind::Sequence) => return this.visit_elements(std::iter::repeat(ty), visitor),
                (Shape::Tuple(types), Kind::Sequence) => return this.visit_elements(types.iter().copied(), visitor),
                _ => {}
            }
        })+}
    };
}

impl<'de> de::Deserializer<'de> for Plain<'_, 'de> {
    type Error = Error;

    #[cfg(feature = "derive")]
    #[inline]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    scalars! {
        deserialize_bool visit_bool |text| parse::parse_bool(text, false),
        deserialize_i8 visit_i8 parse::parse_integer,
        deserialize_i16 visit_i16 parse::parse_integer,
        deserialize_i32 visit_i32 parse::parse_integer,
        deserialize_i64 visit_i64 parse::parse_integer,
        deserialize_u8 visit_u8 parse::parse_integer,
        deserialize_u16 visit_u16 parse::parse_integer,
        deserialize_u32 visit_u32 parse::parse_integer,
        deserialize_u64 visit_u64 parse::parse_integer,
        deserialize_f32 visit_f32 parse::parse_float,
        deserialize_f64 visit_f64 parse::parse_float,
        deserialize_str visit_borrowed_str Ok::<_, ()>,
        deserialize_string visit_borrowed_str Ok::<_, ()>,
    }

    sequences! {
        deserialize_seq() deserialize_tuple(len: usize) deserialize_tuple_struct(name: &'static str, len: usize)
    }

    shortcuts! {
        deserialize_struct(name: &'static str, fields: &'static [&'static str]) |this, visitor| {
            let is_closed = |it: &&Object| it.rest.is_none() && it.fields.len() <= MOST_FIELDS;
            if let Some(object) = this.object().filter(is_closed).filter(|it| this.position > 0 || !it.routes.contains_key("@schema")) {
                return this.visit_fields(object, visitor);
            }
        }
        deserialize_map() |this, visitor| {
            if let Some(rest) = this.object().filter(|it| it.fields.is_empty()).and_then(|it| it.rest).filter(|it| it.key.is_none()) {
                let entry = |position: usize| {
                    let name = this.handle().at(position - 1).node().text(this.context.document.source());
                    (name.into(), Child::Written(Plain { ty: rest.value, position, ..this }))
                };
                return visitor.visit_map(Entries { object: this, left: this.values().map(entry), current: Child::Written(this) });
            }
        }
        deserialize_any() deserialize_char() deserialize_i128() deserialize_u128() deserialize_unit()
        deserialize_bytes() deserialize_byte_buf() deserialize_identifier()
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.node().kind.is_unit() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }
}
