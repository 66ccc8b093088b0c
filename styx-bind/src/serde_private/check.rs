//! Tries what this crate assumes about serde on the serde that it is linked with.

use std::{any::type_name, collections::BTreeMap, sync::OnceLock, time::Duration};

use serde::{
    Deserialize, Deserializer,
    de::{
        self, DeserializeOwned, DeserializeSeed, Error as _, IntoDeserializer, Visitor,
        value::{MapDeserializer, StrDeserializer, U32Deserializer},
    },
};

use super::*;
use crate::{
    Code,
    error::refusal::{Found, Refusal},
};

/// An error if the linked serde differs. The work is done once.
pub(crate) fn check() -> Result<(), Error> {
    static BROKEN: OnceLock<Option<&str>> = OnceLock::new();
    verdict(*BROKEN.get_or_init(|| first_broken(ASSUMPTIONS)))
}

fn verdict(broken: Option<&str>) -> Result<(), Error> {
    let Some(assumption) = broken else { return Ok(()) };
    let message = format!("the linked serde differs from what styx-bind relies on: {assumption}");
    let help = "upgrade styx-bind, or pin serde with `cargo update serde --precise 1.0.230`";
    Err(Error::worded(Code::UnsupportedType, message, help))
}

type Assumption = (&'static str, fn() -> bool);

fn first_broken(assumptions: &[Assumption]) -> Option<&'static str> {
    let _quiet = Listener::deaf();
    assumptions.iter().find(|(_, holds)| !holds()).map(|(assumption, _)| *assumption)
}

const ASSUMPTIONS: &[Assumption] = &[
    ("its buffer is known by name", || {
        let is_buffer = |error: Option<Error>| error.is_some_and(|e| e.message() == "Buffer");
        is_buffer(Untagged::<()>::deserialize(NamesAsker).err())
            && is_buffer(Tagged::deserialize(NamesAsker).err())
    }),
    ("its buffer reports each refusal, with the very text", || {
        let (text, listener) = ("80", Listener::start());
        let borrowed = de::value::BorrowedStrDeserializer::<Error>::new(text);
        let is_refused = Untagged::<u8>::deserialize(borrowed).is_err();
        let log = listener.finish();
        let is_text =
            |found| matches!(found, Found::Address(at, _) if at == text.as_ptr() as usize);
        is_refused
            && matches!(&log[..], [first, .., last]
                if is_text(first.found) && unmatched_enum(last) == Some("Untagged"))
    }),
    ("its buffer gives no `u32` to an identifier", || {
        expects::<Tag>(|e| matches!(e, Expects::Identifier))
    }),
    ("its visitors keep their words", || {
        expects::<String>(|expects| matches!(expects, Expects::Text))
            && expects::<bool>(|expects| matches!(expects, Expects::Bool))
            && expects::<Duration>(|expects| matches!(expects, Expects::Duration))
            && expects::<Plain>(|expects| matches!(expects, Expects::Enum))
            && expects::<Vec<()>>(|expects| matches!(expects, Expects::List))
            && expects::<((),)>(|expects| matches!(expects, Expects::Tuple))
            && expects::<BTreeMap<(), ()>>(|expects| matches!(expects, Expects::Map))
            && expects::<Named>(|expects| matches!(expects, Expects::Fields))
            && expects::<Tagged>(|expects| matches!(expects, Expects::Fields))
            && first_refusal::<u128>().is_some_and(|refusal| is_too_wide(&refusal))
    }),
    ("an untagged struct variant takes no sequence", || {
        let numbers = de::value::SeqDeserializer::<_, Error>::new([0u32].into_iter());
        Untagged::<()>::deserialize(numbers).is_err()
    }),
    ("derived code marks an absent field", || {
        let empty = MapDeserializer::<_, Error>::new(std::iter::empty::<(&str, &str)>());
        Named::deserialize(empty).is_ok_and(|named| named.field.is_absent())
    }),
    ("derived code reads names as one enum", || {
        Named::deserialize(NamesAsker).is_err_and(|error| error.message() == "true")
    }),
];

#[derive(Deserialize)]
#[serde(untagged)]
enum Untagged<T> {
    Only(T),
    Named {
        #[expect(dead_code, reason = "only the reading matters")]
        field: u32,
    },
}

#[derive(Deserialize)]
#[serde(tag = "tag")]
enum Tagged {
    Only,
}

#[derive(Deserialize)]
#[serde(variant_identifier)]
enum Tag {
    Only,
}

#[derive(Deserialize)]
enum Plain {
    Only,
}

#[derive(Deserialize)]
struct Named {
    field: crate::Field<()>,
}

/// What `T` says to a number that has been through the buffer.
fn first_refusal<T: DeserializeOwned>() -> Option<Refusal> {
    let listener = Listener::start();
    let number: U32Deserializer<Error> = 0u32.into_deserializer();
    _ = Untagged::<T>::deserialize(number);
    listener.finish().into_iter().next()
}

fn expects<T: DeserializeOwned>(is_right: fn(Expects) -> bool) -> bool {
    first_refusal::<T>().is_some_and(|refusal| is_right(Expects::of(&refusal)))
}

/// Fails with who asked for any value, or with whether a struct's key is an identifier.
struct NamesAsker;

impl<'de> Deserializer<'de> for NamesAsker {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom(format_args!("{:?}", Asker::named(type_name::<V>()))))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> de::MapAccess<'de> for NamesAsker {
    type Error = Error;

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Error> {
        let is_tested = has_field::<K>("field") && !has_field::<K>("other");
        Err(Error::custom(is_identifier::<K>() && is_tested))
    }

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<Option<S::Value>, Error> {
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(StrDeserializer::new(""))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_linked_serde_is_as_assumed() {
        assert_eq!(first_broken(ASSUMPTIONS), None);
    }

    #[test]
    fn a_serde_that_differs_gives_an_error_that_names_the_difference() {
        let reworded: Assumption =
            ("its visitors keep their words", || expects::<String>(|e| matches!(e, Expects::Bool)));
        let error = verdict(first_broken(&[ASSUMPTIONS[0], reworded])).unwrap_err();
        assert_eq!(error.code(), Code::UnsupportedType);
        assert!(error.message().ends_with("its visitors keep their words"), "{error}");
    }
}
