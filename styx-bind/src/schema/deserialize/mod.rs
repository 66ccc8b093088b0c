//! Binds a serde type to a typed value. The structure is the schema's; each scalar goes back to
//! the binder at its place in the tree, so it borrows, and fails, as it would without a schema.

mod access;
#[cfg(feature = "derive")]
mod host;
mod plain;

use std::{
    cell::{Cell, RefCell},
    sync::Arc,
};

use serde::de::{self, Deserialize, Expected, Visitor, value::SeqDeserializer};
use styx_parse::internal::{self as parse, Number};
use styx_tree::{Document, Value, internal::Handle};

use super::{
    Bound, Diagnostics, Schema, Typed,
    model::{Model, Origin},
    scalar::Reading,
    typed::{Content, spread},
};
use crate::{
    Deserializer, Diagnostic, Error, Options, RawValue,
    error::{Locator, Problem, Wanted, wording::describe},
    serde_private::{self, is_buffer},
    types::{RAW_NAME, visit_raw},
};

use access::{Elements, Entries, Key, visit_newtype};

pub(super) fn deserialize<'de, T: Deserialize<'de>>(
    schema: &'de Schema,
    value: Value<'de>,
) -> Result<Bound<T>, Diagnostics> {
    let (model, options, start) = (&*schema.model, schema.options, Handle::of(value));
    let (typed, warnings) = match schema.has_plain_reading() {
        true => (None, start.check_valid().map(|()| schema.check(value))?),
        false => schema.bind(value).map(|bound| (Some(bound.value), bound.warnings))?,
    };
    if warnings.has_errors() {
        return Err(warnings);
    }
    let context = Context {
        model,
        document: value.document(),
        options,
        warnings: RefCell::new(warnings.0),
        shared_document: RefCell::default(),
        strains: Cell::default(),
        ignored: Cell::default(),
        #[cfg(feature = "derive")]
        memo: RefCell::default(),
    };
    let result = match &typed {
        Some(value) => Source { context: &context, value }.bind(),
        None => plain::Plain { context: &context, ty: model.root, position: start.position }.bind(),
    };
    let mut found = context.warnings.into_inner();
    found.extend(result.as_ref().err().cloned().map(Diagnostic::from));
    found.sort_by_key(|found| found.span().map_or(usize::MAX, |span| span.start));
    match result {
        Ok(value) => Ok(Bound { value, warnings: Diagnostics(found) }),
        Err(_) => Err(Diagnostics(found)),
    }
}

pub(crate) struct Context<'de> {
    model: &'de Model,
    document: &'de Document,
    options: Options,
    warnings: RefCell<Vec<Diagnostic>>,
    /// The copy of the document that raw values hold.
    shared_document: RefCell<Option<Arc<Document>>>,
    /// How many values have been ignored, or read as another type than the schema's.
    strains: Cell<u32>,
    /// The address of the value that was ignored last.
    ignored: Cell<usize>,
    #[cfg(feature = "derive")]
    memo: RefCell<crate::direct::Memo>,
}

impl Context<'_> {
    fn add_strain(&self) {
        self.strains.set(self.strains.get().wrapping_add(1));
    }

    /// Whether an error may be only that of a variant that is being tried, and so not worth wording.
    fn is_trying(&self) -> bool {
        #[cfg(feature = "derive")]
        return self.memo.borrow().depth > 0;
        #[cfg(not(feature = "derive"))]
        false
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Source<'a, 'de> {
    context: &'a Context<'de>,
    value: &'a Typed,
}

fn visit_integer<'de, V: Visitor<'de>>(number: Number, visitor: V) -> Result<V::Value, Error> {
    let narrow = match number {
        Number::Natural(value) => u64::try_from(value).map(Ok).ok(),
        Number::Negative(value) => i64::try_from(value).map(Err).ok(),
    };
    match (narrow, number) {
        (Some(Ok(value)), _) if is_buffer::<V>() => serde_private::visit_unsigned(value, visitor),
        (Some(Ok(value)), _) => visitor.visit_u64(value),
        (Some(Err(value)), _) => visitor.visit_i64(value),
        (None, Number::Natural(value)) if is_buffer::<V>() => {
            visitor.visit_string(value.to_string())
        }
        (None, Number::Negative(value)) if is_buffer::<V>() => {
            visitor.visit_string(value.to_string())
        }
        (None, Number::Natural(value)) => visitor.visit_u128(value),
        (None, Number::Negative(value)) => visitor.visit_i128(value),
    }
}

impl<'a, 'de> Source<'a, 'de> {
    fn to(self, value: &'a Typed) -> Self {
        Source { value, ..self }
    }

    /// The key or value at `position` in the file that holds this value.
    fn handle(self, position: u32) -> Handle<'de> {
        match self.value.file {
            Some(file) => self.context.model.handle(Origin { file, position }),
            None => Handle { document: self.context.document, position: position as usize },
        }
    }

    /// Boxed, since in a debug build it would take room in every frame of the recursion.
    fn binder(self, position: u32, options: Options) -> Box<Deserializer<'de>> {
        let is_in_document = self.value.file.is_none();
        let document = self.context.shared_document.borrow().clone().filter(|_| is_in_document);
        Deserializer::from_value(self.handle(position).value(), options)
            .inside_schema(is_in_document && self.context.is_trying(), document)
            .into()
    }

    /// The value as it is written, with none of the schema's defaults inside it.
    fn raw(self) -> RawValue {
        let Handle { document, position } = self.handle(self.value.position);
        let copy = || Arc::new(document.clone());
        let document = match self.value.file {
            Some(_) => copy(),
            None => self.context.shared_document.borrow_mut().get_or_insert_with(copy).clone(),
        };
        RawValue::new(document, position, self.context.options)
    }

    /// Notes that a scalar is read as another type than the schema's, unless it `is_alike`.
    fn expect(self, is_alike: fn(Reading) -> bool) {
        if !self.value.is_untyped && !self.value.reading().is_none_or(is_alike) {
            self.context.add_strain();
        }
    }

    fn is_for_binder(self) -> bool {
        let is_text = |reading| !matches!(reading, Reading::Bool(_));
        self.value.is_untyped || self.value.reading().is_some_and(is_text)
    }

    fn bind<T: Deserialize<'de>>(self) -> Result<T, Error> {
        if self.value.is_untyped { self.bind_untyped() } else { self.placed(T::deserialize(self)) }
    }

    fn bind_untyped<T: Deserialize<'de>>(self) -> Result<T, Error> {
        let mut binder = self.binder(self.value.position, self.context.options);
        let result = binder.bind();
        self.context.warnings.borrow_mut().extend(binder.warnings());
        if self.value.file.is_none() {
            self.context.shared_document.replace(binder.shared_document());
        }
        self.placed(result)
    }

    fn placed<T>(self, result: Result<T, Error>) -> Result<T, Error> {
        result.map_err(|error| self.place(error, self.value.position))
    }

    /// Words an error at `position`, unless something further in has already.
    #[cold]
    fn place(self, error: Error, position: u32) -> Error {
        let Context { model, .. } = self.context;
        let error = match error.problem() {
            Problem::Finished(_) if error.file().is_some() || self.value.file.is_none() => {
                return error;
            }
            Problem::Finished(_) => error,
            _ => {
                let handle = self.handle(position);
                let error = error.at(&handle.node());
                if self.value.file.is_none() && self.context.is_trying() {
                    return error;
                }
                describe(&error, &mut Locator::new(handle.document.source(), handle.tape()))
                    .build()
                    .into()
            }
        };
        match self.value.file {
            Some(file) => error.with_file(&model.files[file as usize].name),
            None => error,
        }
    }

    fn mismatch<T>(wanted: Wanted, expected: &dyn Expected) -> Result<T, Error> {
        Err(Error::new(Problem::Mismatch(wanted, expected.to_string())))
    }

    fn visit_scalar<V: Visitor<'de>>(
        self,
        reading: Reading,
        text: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match reading {
            Reading::Bool(value) => visitor.visit_bool(value),
            Reading::Integer(value) => visit_integer(value, visitor),
            Reading::F32(value) if is_buffer::<V>() => visitor.visit_f32(value),
            // Widening the f32 would turn `0.1` into 0.10000000149011612.
            Reading::F32(value) => {
                visitor.visit_f64(value.to_string().parse().unwrap_or(value.into()))
            }
            Reading::F64(value) | Reading::Digits(value) => visitor.visit_f64(value),
            Reading::Duration(value) if is_buffer::<V>() => {
                let parts = [value.as_secs(), value.subsec_nanos().into()];
                visitor.visit_seq(SeqDeserializer::new(parts.into_iter()))
            }
            Reading::Bytes if is_buffer::<V>() => {
                visitor.visit_byte_buf(self.value.to_bytes().unwrap_or_default())
            }
            _ => self.visit_text(self.value.position, text, visitor),
        }
    }

    /// Gives `text`, borrowed if it stands as it is at `position`.
    fn visit_text<V: Visitor<'de>>(
        self,
        position: u32,
        text: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let handle = self.handle(position);
        match handle.node().plain_text(handle.document.source()) {
            Some(written) if written == text => visitor.visit_borrowed_str(written),
            _ => visitor.visit_str(text),
        }
    }

    fn visit_sequence<V: Visitor<'de>>(
        self,
        elements: &'a [Typed],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let mut access = Elements { source: self, left: elements.iter() };
        let value = visitor.visit_seq(&mut access)?;
        let taken = elements.len() - access.left.len();
        match access.left.len() {
            0 => Ok(value),
            _ => Err(crate::de::too_long(elements.len(), taken)),
        }
    }

    fn visit_object<V: Visitor<'de>>(
        self,
        kept: &dyn Fn(&str) -> bool,
        is_buffered: bool,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if !matches!(self.value.content, Content::Object(_) | Content::Enum(_)) {
            return Self::mismatch(Wanted::Object, &visitor);
        }
        let mut members = Vec::with_capacity(self.value.members().len());
        spread(self.value, kept, &mut members);
        visitor.visit_map(Entries {
            source: self,
            left: members.into_iter(),
            current: self.value,
            is_buffered,
        })
    }
}

/// Whether a call that the binder answers asks for the type that the schema has given a scalar.
fn suits(method: &str, reading: Reading) -> bool {
    match reading {
        Reading::Duration(_) => method == "deserialize_struct",
        Reading::Bytes => method.starts_with("deserialize_byte"),
        Reading::String => method == "deserialize_char",
        _ => false,
    }
}

/// Hands the call to the binder if it reads this value, or else runs the block.
macro_rules! binder_or {
    ($($method:ident($($argument:ident: $type:ty),*) |$this:ident, $visitor:ident| $otherwise:expr;)+) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* $visitor: V) -> Result<V::Value, Error> {
            if self.is_for_binder() {
                self.expect(|reading| suits(stringify!($method), reading));
                return self.binder(self.value.position, self.context.options).$method($($argument,)* $visitor);
            }
            let $this = self;
            $otherwise
        }
    )+};
}

macro_rules! scalars {
    ($($method:ident)+) => {
        binder_or! {$($method() |this, visitor| this.deserialize_any(visitor);)+}
    };
}

/// Reads a number at once if it can, since starting a binder costs far more.
macro_rules! numbers {
    ($($method:ident $visit:ident $read:ident $alike:pat,)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.expect(|reading| matches!(reading, $alike));
            match self.value.text().map(parse::$read) {
                Some(Ok(number)) => visitor.$visit(number),
                _ if self.is_for_binder() => {
                    self.binder(self.value.position, self.context.options).$method(visitor)
                }
                _ => self.deserialize_any(visitor),
            }
        }
    )+};
}

impl<'de> de::Deserializer<'de> for Source<'_, 'de> {
    type Error = Error;

    #[cfg(feature = "derive")]
    #[inline]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match &self.value.content {
            Content::Unit => visitor.visit_unit(),
            Content::Scalar(reading, text) => self.visit_scalar(*reading, text, visitor),
            Content::Sequence(elements) => self.visit_sequence(elements, visitor),
            _ => self.visit_object(&|_| !is_buffer::<V>(), is_buffer::<V>(), visitor),
        }
    }

    numbers! {
        deserialize_i8 visit_i8 parse_integer Reading::Integer(_),
        deserialize_i16 visit_i16 parse_integer Reading::Integer(_),
        deserialize_i32 visit_i32 parse_integer Reading::Integer(_),
        deserialize_i64 visit_i64 parse_integer Reading::Integer(_),
        deserialize_i128 visit_i128 parse_integer Reading::Integer(_),
        deserialize_u8 visit_u8 parse_integer Reading::Integer(_),
        deserialize_u16 visit_u16 parse_integer Reading::Integer(_),
        deserialize_u32 visit_u32 parse_integer Reading::Integer(_),
        deserialize_u64 visit_u64 parse_integer Reading::Integer(_),
        deserialize_u128 visit_u128 parse_integer Reading::Integer(_),
        deserialize_f32 visit_f32 parse_float Reading::Integer(_) | Reading::Digits(_) | Reading::F32(_) | Reading::F64(_),
        deserialize_f64 visit_f64 parse_float Reading::Integer(_) | Reading::Digits(_) | Reading::F32(_) | Reading::F64(_),
    }

    scalars! {
        deserialize_bool deserialize_char
        deserialize_bytes deserialize_byte_buf deserialize_unit deserialize_seq
    }

    binder_or! {

        deserialize_tuple(len: usize) |this, visitor| this.deserialize_any(visitor);
        deserialize_tuple_struct(name: &'static str, len: usize) |this, visitor| this.deserialize_any(visitor);
        deserialize_struct(name: &'static str, fields: &'static [&'static str]) |this, visitor| {
            this.visit_object(&|name| fields.contains(&name), false, visitor)
        };
        // A struct with `#[serde(flatten)]` asks for a map, and names no fields.
        deserialize_map() |this, visitor| {
            let is_flat = serde_private::expects_fields(&(&visitor as &dyn Expected).to_string());
            this.visit_object(&|_| !is_flat, is_flat, visitor)
        };
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            RAW_NAME => visit_raw(self.raw(), visitor),
            #[cfg(feature = "derive")]
            crate::direct::DIRECT_NAME if !self.value.is_untyped => {
                crate::direct::bind_value(&mut { self.context }, self, visitor)
            }
            _ if self.is_for_binder() => self
                .binder(self.value.position, self.context.options)
                .deserialize_unit_struct(name, visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.expect(|reading| {
            matches!(reading, Reading::String | Reading::Timestamp | Reading::Regex)
        });
        match self.value.text() {
            Some(text) => self.visit_text(self.value.position, text, visitor),
            None if self.value.is_untyped => {
                self.binder(self.value.position, self.context.options).deserialize_str(visitor)
            }
            None => Self::mismatch(Wanted::Scalar, &visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.value.is_unit() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.value.is_untyped && self.value.file.is_none() {
            let mut binder = self.binder(self.value.position, self.context.options);
            return binder.deserialize_newtype_struct(name, visitor);
        }
        visit_newtype(self, name, self.value.span(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let options = self.context.options;
        match self.value.members() {
            _ if self.value.is_untyped => {
                self.binder(self.value.position, options).deserialize_enum(name, variants, visitor)
            }
            [member] => visitor.visit_enum(Key { source: self, member, is_buffered: false }),
            // The schema asked for text here, as `@one-of` does, so the text names the variant.
            _ if self.value.text().is_some() => self
                .binder(self.value.position, options.loose(true))
                .deserialize_enum(name, variants, visitor),
            _ => Err(Error::new(Problem::NotAnEnum(variants))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.context.add_strain();
        self.context.ignored.set(std::ptr::from_ref(self.value).addr());
        visitor.visit_unit()
    }
}
