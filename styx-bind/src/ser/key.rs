//! Values that are one scalar, as map keys must be.

use std::fmt::Write;

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::ser::{self, Impossible, Serialize};
use styx_parse::internal::DiagnosticBuilder;

use super::scalar_struct::ScalarStruct;
use crate::{Code, Error};

/// Hex is easier to read, but base64 is shorter.
const LONGEST_HEX: usize = 32;

pub(crate) fn spell_bytes(bytes: &[u8]) -> String {
    if bytes.len() > LONGEST_HEX {
        return format!("base64:{}", STANDARD.encode(bytes));
    }
    let mut hex = String::new();
    // Writing to a string cannot fail.
    bytes.iter().for_each(|byte| _ = write!(hex, "{byte:02x}"));
    hex
}

/// The serializer methods for scalars, in terms of the type's own `number` and `serialize_str`.
macro_rules! scalar_methods {
    () => {
        scalar_methods! {
            serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
            serialize_i128 i128, serialize_u8 u8, serialize_u16 u16, serialize_u32 u32,
            serialize_u64 u64, serialize_u128 u128
        }

        #[inline]
        fn serialize_bool(self, value: bool) -> Result<Self::Ok, Error> {
            self.number(if value { "true" } else { "false" })
        }

        #[inline]
        fn serialize_f32(self, value: f32) -> Result<Self::Ok, Error> {
            styx_tree::internal::push_float(value, |text| self.number(text))
        }

        #[inline]
        fn serialize_f64(self, value: f64) -> Result<Self::Ok, Error> {
            styx_tree::internal::push_float(value, |text| self.number(text))
        }

        fn serialize_char(self, value: char) -> Result<Self::Ok, Error> {
            self.serialize_str(value.encode_utf8(&mut [0; 4]))
        }

        fn serialize_bytes(self, bytes: &[u8]) -> Result<Self::Ok, Error> {
            self.serialize_str(&$crate::ser::spell_bytes(bytes))
        }

        fn serialize_unit_struct(self, _: &'static str) -> Result<Self::Ok, Error> {
            self.serialize_unit()
        }
    };
    ($($method:ident $type:ty),+) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<Self::Ok, Error> {
            self.number(itoa::Buffer::new().format(value))
        }
    )+};
}
pub(super) use scalar_methods;

/// Hands a scalar's text to a function, and refuses all else.
pub(super) struct KeySerializer<F>(pub(super) F);

impl<R, F: FnOnce(&str) -> Result<R, Error>> KeySerializer<F> {
    #[inline]
    fn number(self, text: &str) -> Result<R, Error> {
        (self.0)(text)
    }
}

#[cold]
fn not_a_key(found: &str) -> Error {
    DiagnosticBuilder::new(Code::Unrepresentable, format!("{found} cannot be a key"))
        .help("use text, a number, a bool or a unit variant, or write the map as a list of pairs")
        .build()
        .into()
}

macro_rules! refuse {
    ($($method:ident($($argument:ty),*) -> $result:ty, $found:literal;)+) => {$(
        fn $method(self $(, _: $argument)*) -> Result<$result, Error> {
            Err(not_a_key($found))
        }
    )+};
}

type Name = &'static str;

impl<R, F: FnOnce(&str) -> Result<R, Error>> ser::Serializer for KeySerializer<F> {
    type Ok = R;
    type Error = Error;
    type SerializeSeq = Impossible<R, Error>;
    type SerializeTuple = Impossible<R, Error>;
    type SerializeTupleStruct = Impossible<R, Error>;
    type SerializeTupleVariant = Impossible<R, Error>;
    type SerializeMap = Impossible<R, Error>;
    type SerializeStruct = StructKey<F>;
    type SerializeStructVariant = Impossible<R, Error>;

    scalar_methods!();

    #[inline]
    fn serialize_str(self, text: &str) -> Result<R, Error> {
        (self.0)(text)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<R, Error> {
        value.serialize(self)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<R, Error> {
        (self.0)(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<R, Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        _: &T,
    ) -> Result<R, Error> {
        Err(not_a_key("a variant with data"))
    }

    fn serialize_struct(self, name: Name, fields: usize) -> Result<StructKey<F>, Error> {
        let parts = ScalarStruct::named(name, fields).ok_or_else(|| not_a_key("a struct"))?;
        Ok(StructKey(self.0, parts))
    }

    refuse! {
        serialize_none() -> R, "`None`";
        serialize_unit() -> R, "unit";
        serialize_seq(Option<usize>) -> Impossible<R, Error>, "a sequence";
        serialize_tuple(usize) -> Impossible<R, Error>, "a tuple";
        serialize_tuple_struct(Name, usize) -> Impossible<R, Error>, "a tuple";
        serialize_tuple_variant(Name, u32, Name, usize) -> Impossible<R, Error>, "a variant with data";
        serialize_map(Option<usize>) -> Impossible<R, Error>, "a map";
        serialize_struct_variant(Name, u32, Name, usize) -> Impossible<R, Error>, "a variant with data";
    }
}

pub(super) struct StructKey<F>(F, ScalarStruct);

impl<R, F: FnOnce(&str) -> Result<R, Error>> ser::SerializeStruct for StructKey<F> {
    type Ok = R;
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: Name,
        value: &T,
    ) -> Result<(), Error> {
        if self.1.take(name, value) { Ok(()) } else { Err(not_a_key("a struct")) }
    }

    fn end(self) -> Result<R, Error> {
        (self.0)(&self.1.spelling().ok_or_else(|| not_a_key("a struct"))?)
    }
}
