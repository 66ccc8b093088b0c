//! Everything that this crate assumes about serde beyond its public interface: the names of its
//! private types, the words of its visitors and errors, and what its buffer lets through.
//!
//! `check` tries each assumption on the linked serde, once in a process, before any is relied on
//! for reading.

mod check;
mod words;

use std::{
    any::type_name,
    fmt::{self, Write},
    hash::BuildHasher,
};

use serde::de::{Deserialize, Expected, Visitor, value::StrDeserializer};

use crate::{Error, error::refusal::Listener};
pub(crate) use check::check;
pub(crate) use words::*;

/// The struct and the key by which the `toml` crate passes a date.
pub(crate) const TOML_DATETIME: &str = "$__toml_private_Datetime";
pub(crate) const TOML_DATETIME_KEY: &str = "$__toml_private_datetime";

/// Who is asking for a value of any type.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Asker {
    /// Serde's buffer, or a copy of it.
    Buffer,
    /// A visitor behind a trait object, which may be a buffer.
    Erased,
    #[default]
    Other,
}

impl Asker {
    pub(crate) fn named(visitor: &str) -> Self {
        let is_buffer = |path: &str| has_buffer(path) && path.ends_with("ContentVisitor");
        let mut paths = visitor.split(['<', '>', ',', ' ', '&']);
        if paths.clone().any(is_buffer) {
            Asker::Buffer
        } else if paths.any(|path| path == "dyn") {
            Asker::Erased
        } else {
            Asker::Other
        }
    }
}

/// Whether the path is in serde, or in one of the crates that have a copy of its buffer.
fn has_buffer(path: &str) -> bool {
    path.starts_with("serde") || path.starts_with("typetag")
}

/// Whether `visitor` is a derived identifier behind a trait object, which may have been asked for
/// as a string.
#[inline(always)]
pub(crate) fn is_erased_identifier<'de, V: Visitor<'de>>(visitor: &V) -> bool {
    size_of::<V>() >= size_of::<&dyn Expected>() && says(visitor, FIELD_IDENTIFIER)
}

/// Whether the visitor expects just `words`. It stops at the first piece that differs.
fn says(visitor: &dyn Expected, words: &str) -> bool {
    struct Rest<'a>(&'a str);
    impl Write for Rest<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0 = self.0.strip_prefix(piece).ok_or(fmt::Error)?;
            Ok(())
        }
    }
    let mut rest = Rest(words);
    write!(rest, "{visitor}").is_ok() && rest.0.is_empty()
}

/// Whether `V` copies the value into serde's buffer, for a flattened, untagged or tagged type.
#[cfg(feature = "schema")]
pub(crate) fn is_buffer<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("serde") && Asker::named(name) == Asker::Buffer
}

/// Whether a type that is asked for by name is itself the buffer, as it is in `serde_with`.
pub(crate) fn is_buffer_type(name: &str) -> bool {
    has_buffer(name) && name.contains("::content::")
}

/// Whether it is the buffer in which `typetag` keeps entries until it has found the tag.
pub(crate) fn is_trait_object_buffer(name: &str) -> bool {
    name.starts_with("typetag") && is_buffer_type(name)
}

/// Whether `D` gives back what was copied into the buffer.
pub(crate) fn replays_buffer<D>() -> bool {
    let name = type_name::<D>();
    name.contains("ContentDeserializer") || name.contains("ContentRefDeserializer")
}

/// Whether `D` gives the buffer's entries to a flattened field.
pub(crate) fn flattens_buffer<D>() -> bool {
    type_name::<D>().contains("FlatMapDeserializer")
}

/// Whether `D` is the stand-in that derived code asks for an absent field, or ours for the same.
pub(crate) fn is_missing_field<D>() -> bool {
    type_name::<D>().contains("MissingFieldDeserializer")
        || type_name::<D>().ends_with("::NoPayload")
}

/// Whether `V` reads the tag of `#[serde(tag, content)]`.
pub(crate) fn is_adjacent_tag<V>() -> bool {
    type_name::<V>().contains("AdjacentlyTaggedEnumVariant")
}

/// Derived code writes a tag as a `str`, which no field can hold by value, or as a type of its own.
pub(crate) fn is_tag<T: ?Sized>() -> bool {
    type_name::<T>() == "str" || type_name::<T>().ends_with("::AdjacentlyTaggedEnumVariant")
}

/// Whether it is the enum that derived code reads the name of a field or variant as.
#[inline]
pub(crate) fn is_identifier_name(name: &str) -> bool {
    name.ends_with("::__Field") || name.ends_with("::__Field<'_>")
}

#[inline]
pub(crate) fn is_identifier<K>() -> bool {
    is_identifier_name(type_name::<K>())
}

/// Whether a type that reads a sequence is generic, as those are whose elements are all alike.
pub(crate) fn is_collection<T>() -> bool {
    type_name::<T>().ends_with('>')
}

/// Whether `V` reads a tuple, an array or a derived type, where position alone decides the type.
pub(crate) fn has_fixed_elements<'de, V: Visitor<'de>>() -> bool {
    type_name::<V::Value>().starts_with(['(', '[']) || type_name::<V>().contains("::__Visitor")
}

/// For an identifier, a number that is the same for a name and its aliases, and for no other.
#[inline]
pub(crate) fn variant_index<K>(identifier: &K) -> Option<u64> {
    let hasher = foldhash::quality::FixedState::default();
    is_identifier::<K>().then(|| hasher.hash_one(std::mem::discriminant(identifier)))
}

/// Whether the identifier `K` has a field of this name. All other names share one variant.
pub(crate) fn has_field<'de, K: Deserialize<'de>>(name: &str) -> bool {
    let _quiet = Listener::deaf();
    let read = |name| K::deserialize(StrDeserializer::<Error>::new(name)).ok();
    let variant = |name| read(name).as_ref().map(std::mem::discriminant);
    variant(name) != variant("\0")
}

/// `std::time::Duration` asks for a struct of this name and shape.
#[inline(always)]
pub(crate) fn is_duration(name: &str, fields: &[&str]) -> bool {
    name == "Duration" && fields == ["secs", "nanos"]
}

/// Puts a number into the buffer. It would give a `u8` or `u64` to an identifier, which takes
/// that for the index of a field or variant, but it refuses to give a `u32`.
pub(crate) fn visit_unsigned<'de, V: Visitor<'de>>(
    value: u64,
    visitor: V,
) -> Result<V::Value, Error> {
    match u32::try_from(value) {
        Ok(narrow) => visitor.visit_u32(narrow),
        Err(_) => visitor.visit_u64(value),
    }
}
