//! Maps serde's data model onto the four kinds of value.

use std::any::type_name;

use serde::ser::{self, Serialize, SerializeMap, SerializeSeq};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::internal::Writer;

use super::{
    WriteOptions,
    key::{KeySerializer, scalar_methods},
    scalar_struct::{ScalarStruct, refuse_private_name},
    sink::{Hint, Order, SCHEMA, Sink},
};
use crate::{Code, Error, Field, serde_private::is_tag};

type Name = &'static str;
type Outcome<T = ()> = Result<T, Error>;

pub(crate) struct Serializer<S> {
    pub(crate) sink: S,
    options: WriteOptions,
    /// How many more options and newtypes may nest. They recurse without opening a container.
    wrappers_left: usize,
}

impl<S: Sink> Serializer<S> {
    pub(crate) fn new(sink: S, options: WriteOptions) -> Self {
        let wrappers_left = options.limits.get_max_depth().saturating_mul(4).max(64);
        Serializer { sink, options, wrappers_left }
    }

    #[inline]
    fn entry_value<T: Serialize + ?Sized>(&mut self, value: &T, may_keep_none: bool) -> Outcome {
        if self.options.explicit_none && may_keep_none && !is_three_state::<T>() {
            self.sink.keep_field();
        }
        if S::WANTS_HINTS && is_tag::<T>() {
            self.sink.hint(Hint::Tag);
        }
        value.serialize(self)
    }

    #[inline]
    fn begin_struct(&mut self, name: Name) -> Outcome {
        self.sink.begin_object()?;
        self.sink.hint(Hint::TypeName(name));
        Ok(())
    }

    #[inline]
    fn number(&mut self, text: &str) -> Outcome {
        self.sink.number(text);
        Ok(())
    }

    #[inline]
    fn wrapped<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        self.wrappers_left = self.wrappers_left.checked_sub(1).ok_or_else(too_wrapped)?;
        // A reader would miss a field that is `Some(None)`, or a newtype around `None`.
        self.sink.keep_field();
        let result = value.serialize(&mut *self);
        self.wrappers_left += 1;
        result
    }

    #[inline]
    fn sequence(&mut self, order: Order) -> Outcome<Elements<'_, S>> {
        self.sink.begin_sequence(order)?;
        Ok(Elements(self))
    }

    #[inline]
    fn end(&mut self) -> Outcome {
        Ok(self.sink.end()?)
    }
}

#[cold]
fn too_wrapped() -> Error {
    DiagnosticBuilder::new(Code::TooDeep, "options and newtypes nest past the depth limit")
        .help("nest them less deeply, or raise `max_depth`")
        .build()
        .into()
}

/// Serde does not say which sequences are sets, but their types do. A wrong answer only makes
/// `patch` rewrite more than it needs to.
fn is_set<I>() -> bool {
    let name = type_name::<I>();
    let head = name.split('<').next().unwrap_or(name);
    ["::HashSet", "::BTreeSet", "::BinaryHeap"].iter().any(|set| head.ends_with(set))
}

/// The same goes for the maps whose order is their owner's: `IndexMap`, and lists of pairs.
fn is_ordered_map<I: IntoIterator>() -> bool {
    let source = type_name::<I::IntoIter>().split('<').find(|it| !it.starts_with("core::iter::"));
    source.is_some_and(|it| it.starts_with("indexmap::") || it.starts_with("core::slice::"))
}

/// [`Field::Absent`] arrives as `None`, and would read back as [`Field::Unit`] if it were written.
fn is_three_state<T: ?Sized>() -> bool {
    let field = type_name::<Field<()>>().trim_end_matches("()>");
    type_name::<T>().trim_start_matches('&').starts_with(field)
}

impl<'a, S: Sink> ser::Serializer for &'a mut Serializer<S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'a, S>;
    type SerializeTuple = Elements<'a, S>;
    type SerializeTupleStruct = Elements<'a, S>;
    type SerializeTupleVariant = Elements<'a, S>;
    type SerializeMap = Entries<'a, S>;
    type SerializeStruct = Fields<'a, S>;
    type SerializeStructVariant = Fields<'a, S>;

    scalar_methods!();

    #[inline]
    fn serialize_str(self, text: &str) -> Outcome {
        self.sink.string(text);
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Outcome {
        self.sink.none();
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        self.sink.hint(Hint::Optional);
        self.wrapped(value)
    }

    #[inline]
    fn serialize_unit(self) -> Outcome {
        self.sink.unit();
        Ok(())
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Outcome {
        match self.options.scalar_variants {
            true => self.serialize_str(variant),
            false => Ok(self.sink.unit_variant(variant)?),
        }
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Outcome {
        self.wrapped(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Outcome {
        self.sink.begin_variant(variant)?;
        value.serialize(&mut *self)?;
        self.end()
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Outcome<Elements<'a, S>> {
        self.sequence(Order::List)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Outcome {
        let order = if S::WANTS_HINTS && is_set::<I>() { Order::Set } else { Order::List };
        let mut elements = elements.into_iter();
        let Some(first) = elements.next() else { return Ok(self.sink.empty_sequence(order)?) };
        let mut sequence = self.sequence(order)?;
        sequence.serialize_element(&first)?;
        elements.try_for_each(|element| sequence.serialize_element(&element))?;
        sequence.end()
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Outcome<Elements<'a, S>> {
        self.sequence(Order::Tuple)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, _: usize) -> Outcome<Elements<'a, S>> {
        self.sequence(Order::Tuple)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Outcome<Elements<'a, S>> {
        self.sink.begin_variant(variant)?;
        self.sequence(Order::Tuple)
    }

    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Outcome<Entries<'a, S>> {
        self.sink.begin_object()?;
        Ok(Entries { serializer: self, may_be_struct: length.is_none(), is_directive: false })
    }

    #[inline]
    fn collect_map<K, V, I>(self, entries: I) -> Outcome
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let mut entries = entries.into_iter();
        let (least, most) = entries.size_hint();
        let mut map = self.serialize_map(most.filter(|&most| most == least))?;
        if S::WANTS_HINTS && is_ordered_map::<I>() {
            map.serializer.sink.hint(Hint::Ordered);
        }
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }

    #[inline]
    fn serialize_struct(self, name: Name, fields: usize) -> Outcome<Fields<'a, S>> {
        let scalar = ScalarStruct::named(name, fields);
        if scalar.is_none() {
            self.begin_struct(name)?;
        }
        Ok(Fields { serializer: self, first: None, scalar })
    }

    fn serialize_struct_variant(
        self,
        name: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Outcome<Fields<'a, S>> {
        self.sink.begin_variant(variant)?;
        self.begin_struct(name)?;
        Ok(Fields { serializer: self, first: None, scalar: None })
    }
}

pub(crate) struct Elements<'a, S>(&'a mut Serializer<S>);

macro_rules! elements {
    ($($trait:ident $method:ident, closes $containers:literal;)+) => {$(
        impl<S: Sink> ser::$trait for Elements<'_, S> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
                self.0.sink.element()?;
                value.serialize(&mut *self.0)
            }

            #[inline]
            fn end(self) -> Outcome {
                (0..$containers).try_for_each(|_| self.0.end())
            }
        }
    )+};
}

elements! {
    SerializeSeq serialize_element, closes 1;
    SerializeTuple serialize_element, closes 1;
    SerializeTupleStruct serialize_field, closes 1;
    SerializeTupleVariant serialize_field, closes 2;
}

pub(crate) struct Entries<'a, S> {
    serializer: &'a mut Serializer<S>,
    may_be_struct: bool,
    /// Whether the last key was the field `@schema`.
    is_directive: bool,
}

impl<S: Sink> ser::SerializeMap for Entries<'_, S> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome {
        // A struct with a flattened field arrives as a map of unknown length. Its own fields are
        // told from a real map's keys by being `str`, which no map can hold by value.
        let is_field = self.may_be_struct && size_of::<&T>() > size_of::<&()>();
        let sink = &mut self.serializer.sink;
        sink.before_key();
        key.serialize(KeySerializer(|text: &str| {
            refuse_private_name(text)?;
            self.is_directive = is_field && text == SCHEMA;
            if is_field {
                sink.field(text, true);
                return Ok(());
            }
            Ok(sink.key(text)?)
        }))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        self.serializer.entry_value(value, !self.is_directive)
    }

    #[inline]
    fn end(self) -> Outcome {
        self.serializer.end()
    }
}

pub(crate) struct Fields<'a, S> {
    serializer: &'a mut Serializer<S>,
    /// The only name that derived code can repeat: an internal tag, which comes first.
    first: Option<Name>,
    scalar: Option<ScalarStruct>,
}

impl<S: Sink> Fields<'_, S> {
    #[inline]
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Outcome {
        match self.first {
            None => self.first = Some(name),
            Some(first) if first == name => return Err(Writer::repeated_key(name).into()),
            Some(_) => {}
        }
        refuse_private_name(name).inspect_err(|_| self.serializer.sink.before_key())?;
        self.serializer.sink.field(name, false);
        self.serializer.entry_value(value, name != SCHEMA)
    }

    /// Writes what was held back of a struct that only shares the name `Duration`.
    #[cold]
    fn give_up_scalar(&mut self) -> Outcome {
        self.serializer.sink.begin_object()?;
        let mut taken = self.scalar.take().into_iter().flat_map(ScalarStruct::taken);
        taken.try_for_each(|(name, number)| self.field(name, &number))
    }
}

impl<S: Sink> ser::SerializeStruct for Fields<'_, S> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Outcome {
        if let Some(parts) = &mut self.scalar {
            if parts.take(name, value) {
                return Ok(());
            }
            self.give_up_scalar()?;
        }
        self.field(name, value)
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Outcome {
        self.serializer.sink.hint(Hint::SkippedField(name));
        Ok(())
    }

    #[inline]
    fn end(mut self) -> Outcome {
        if let Some(parts) = &self.scalar {
            if let Some(text) = parts.spelling() {
                return self.serializer.number(&text);
            }
            self.give_up_scalar()?;
        }
        self.serializer.end()
    }
}

impl<S: Sink> ser::SerializeStructVariant for Fields<'_, S> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Outcome {
        self.field(name, value)
    }

    #[inline]
    fn skip_field(&mut self, name: Name) -> Outcome {
        self.serializer.sink.hint(Hint::SkippedField(name));
        Ok(())
    }

    fn end(self) -> Outcome {
        self.serializer.end()?;
        self.serializer.end()
    }
}
