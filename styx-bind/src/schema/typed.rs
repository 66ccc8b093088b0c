//! The value that binding gives.

use std::{
    fmt,
    ops::Range,
    sync::{Arc, OnceLock},
    time::Duration,
};

use foldhash::HashMap;
use serde::{Serialize, Serializer};
use styx_parse::internal::Number;

use super::scalar::{Meaning, Reading};
use crate::scalar::parse_bytes;

/// A value as its schema reads it: defaults are filled in, and flattened fields are nested.
///
/// It serializes numbers and bools typed, other scalars as their text, unit as unit and an enum
/// as an object with one key. A float that is not finite is text too, since JSON would lose it.
/// Fields are in the schema's order. Values are equal when they mean the same, wherever they are.
///
/// ```
/// let schema: styx_bind::schema::Schema = "timeout? @duration".parse()?;
/// let timeout = |source| schema.bind_str(source).unwrap().value().get("timeout").cloned();
///
/// assert!(timeout("").is_none());
/// assert!(timeout("timeout @").unwrap().is_unit());
/// assert_eq!(timeout("timeout 30s").unwrap().as_duration().unwrap().as_secs(), 30);
/// # Ok::<(), styx_bind::schema::Diagnostics>(())
/// ```
#[derive(Clone)]
pub struct Typed {
    pub(super) content: Content,
    pub(super) name: Option<Arc<str>>,
    pub(super) span: Range<u32>,
    /// Where it is on its tape.
    pub(super) position: u32,
    /// The schema file that holds it, if it is a default.
    pub(super) file: Option<u32>,
    /// Whether its type is `@any`.
    pub(super) is_untyped: bool,
}

/// What a [`Typed`] value holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypedKind {
    /// `@`
    Unit,
    /// Text: a string, a literal, or a scalar under `@any`.
    String,
    /// A bool.
    Bool,
    /// An integer of any width.
    Integer,
    /// A float of either width, or a `@number` that is no integer of up to 128 bits.
    Float,
    /// A duration.
    Duration,
    /// A timestamp, as its text.
    Timestamp,
    /// Bytes.
    Bytes,
    /// A regular expression, as its text.
    Regex,
    /// A sequence or tuple.
    Sequence,
    /// An object or map.
    Object,
    /// A variant and its payload.
    Enum,
}

/// Containers are shared, so that filling in a default copies nothing.
#[derive(Clone)]
pub(super) enum Content {
    Unit,
    Scalar(Reading, Arc<str>),
    Sequence(Arc<[Typed]>),
    Object(Arc<Members>),
    Enum(Arc<Member>),
}

pub(super) struct Members {
    pub(super) list: Vec<Member>,
    /// Built when a large object is first searched.
    pub(super) index: OnceLock<HashMap<Arc<str>, usize>>,
}

pub(super) struct Member {
    pub(super) name: Arc<str>,
    pub(super) value: Typed,
    /// Where its key is on the tape, or 0 if it has none.
    pub(super) key: u32,
    pub(super) role: Role,
}

/// How a member came to be in its object.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Field,
    Flattened,
    /// A key that no field names, and what it means.
    Entry(Option<Meaning>),
}

impl Typed {
    /// What it holds.
    pub fn kind(&self) -> TypedKind {
        match &self.content {
            Content::Unit => TypedKind::Unit,
            Content::Scalar(Reading::String, _) => TypedKind::String,
            Content::Scalar(Reading::Bool(_), _) => TypedKind::Bool,
            Content::Scalar(Reading::Integer(_), _) => TypedKind::Integer,
            Content::Scalar(Reading::F32(_) | Reading::F64(_) | Reading::Digits(_), _) => {
                TypedKind::Float
            }
            Content::Scalar(Reading::Duration(_), _) => TypedKind::Duration,
            Content::Scalar(Reading::Timestamp, _) => TypedKind::Timestamp,
            Content::Scalar(Reading::Bytes, _) => TypedKind::Bytes,
            Content::Scalar(Reading::Regex, _) => TypedKind::Regex,
            Content::Sequence(_) => TypedKind::Sequence,
            Content::Object(_) => TypedKind::Object,
            Content::Enum(_) => TypedKind::Enum,
        }
    }

    /// The innermost named type that it matched. For a union, that tells the alternative.
    ///
    /// ```
    /// let source = "Small {n @u8}, Large {n @u16}, size @union(@Small @Large)";
    /// let schema: styx_bind::schema::Schema = source.parse()?;
    /// let value = schema.bind_str("size.n 1000")?.into_value();
    /// assert_eq!(value.get("size").unwrap().type_name(), Some("Large"));
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn type_name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its bytes in the document. A default has none, and a flattened field has its object's.
    pub fn span(&self) -> Option<Range<usize>> {
        self.file.is_none().then_some(self.span.start as usize..self.span.end as usize)
    }

    /// Whether it is unit.
    pub fn is_unit(&self) -> bool {
        matches!(self.content, Content::Unit)
    }

    /// The text of a scalar of any type, with every digit that was written.
    pub fn text(&self) -> Option<&str> {
        if let Content::Scalar(_, text) = &self.content { Some(text) } else { None }
    }

    /// The bool, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Reading::Bool(value) = self.reading()? { Some(value) } else { None }
    }

    /// The integer, if it is one and fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_u128()?.try_into().ok()
    }

    /// The integer, if it is one and fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// The integer, if it is one and fits.
    pub fn as_u128(&self) -> Option<u128> {
        if let Reading::Integer(Number::Natural(value)) = self.reading()? {
            Some(value)
        } else {
            None
        }
    }

    /// The integer, if it is one and fits.
    pub fn as_i128(&self) -> Option<i128> {
        match self.reading()? {
            Reading::Integer(Number::Negative(value)) => Some(value),
            _ => self.as_u128()?.try_into().ok(),
        }
    }

    /// The float, if it is one.
    pub fn as_f64(&self) -> Option<f64> {
        match self.reading()? {
            Reading::F32(value) => Some(value.into()),
            Reading::F64(value) | Reading::Digits(value) => Some(value),
            _ => None,
        }
    }

    /// A float that no type has rounded, spelled as in JSON: a `@number`, or one inferred under
    /// `@any`. Serde has no type for it, so serializing gives the nearest `f64`.
    ///
    /// ```
    /// let schema: styx_bind::schema::Schema = "price @number".parse()?;
    /// let value = schema.bind_str("price +1_000.10")?.into_value();
    /// assert_eq!(value.get("price").unwrap().digits().as_deref(), Some("1000.10"));
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn digits(&self) -> Option<String> {
        let Content::Scalar(Reading::Digits(_), text) = &self.content else { return None };
        let plain = text.replace('_', "");
        let sign = if plain.starts_with('-') { "-" } else { "" };
        let digits = plain.trim_start_matches(['+', '-', '0']);
        let zero = if digits.starts_with(|first: char| first.is_ascii_digit()) { "" } else { "0" };
        Some(format!("{sign}{zero}{digits}"))
    }

    /// The duration, if it is one.
    pub fn as_duration(&self) -> Option<Duration> {
        if let Reading::Duration(value) = self.reading()? { Some(value) } else { None }
    }

    /// The decoded bytes, if its type is `@bytes`.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        parse_bytes(self.text().filter(|_| self.kind() == TypedKind::Bytes)?).ok()
    }

    /// The elements, if it is a sequence.
    pub fn as_sequence(&self) -> Option<&[Typed]> {
        if let Content::Sequence(elements) = &self.content { Some(elements) } else { None }
    }

    /// The variant and its payload, if it is an enum.
    pub fn as_variant(&self) -> Option<(&str, &Typed)> {
        self.entries().next().filter(|_| self.kind() == TypedKind::Enum)
    }

    /// The entries of an object, or the one of an enum. Other values have none.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&str, &Typed)> {
        self.members().iter().map(|member| (&*member.name, &member.value))
    }

    /// The value of a field, map key or variant. An absent field has none.
    pub fn get(&self, key: &str) -> Option<&Typed> {
        match &self.content {
            Content::Object(members) if members.list.len() > 16 => {
                let names = || members.list.iter().map(|member| Arc::clone(&member.name));
                let index = members.index.get_or_init(|| names().zip(0..).collect());
                Some(&members.list[*index.get(key)?].value)
            }
            _ => self.entries().find(|&(name, _)| name == key).map(|(_, value)| value),
        }
    }

    pub(super) fn members(&self) -> &[Member] {
        match &self.content {
            Content::Object(members) => &members.list,
            Content::Enum(member) => std::slice::from_ref(member),
            _ => &[],
        }
    }

    pub(super) fn reading(&self) -> Option<Reading> {
        if let Content::Scalar(reading, _) = self.content { Some(reading) } else { None }
    }
}

/// The members of an object, with those of each flattened field that is not `kept` in its place.
pub(super) fn spread<'a>(
    object: &'a Typed,
    kept: &dyn Fn(&str) -> bool,
    out: &mut Vec<(&'a Typed, &'a Member)>,
) {
    for member in object.members() {
        match member.role {
            Role::Flattened if !kept(&member.name) => spread(&member.value, kept, out),
            _ => out.push((object, member)),
        }
    }
}

impl PartialEq for Typed {
    fn eq(&self, other: &Self) -> bool {
        let meaning = |value: &Typed| value.reading()?.meaning();
        self.kind() == other.kind()
            && meaning(self) == meaning(other)
            && (meaning(self).is_some() || self.text() == other.text())
            && self.as_sequence() == other.as_sequence()
            && self.entries().eq(other.entries())
    }
}

impl fmt::Debug for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Unit => f.write_str("Unit"),
            Content::Scalar(_, text) => write!(f, "{:?}({text:?})", self.kind()),
            Content::Sequence(elements) => elements.fmt(f),
            _ => f.debug_map().entries(self.entries()).finish(),
        }
    }
}

impl Serialize for Typed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.content {
            Content::Unit => serializer.serialize_unit(),
            Content::Scalar(reading, text) => serialize_scalar(*reading, text, serializer),
            Content::Sequence(elements) => serializer.collect_seq(elements.iter()),
            _ => serializer.collect_map(self.entries()),
        }
    }
}

fn serialize_scalar<S: Serializer>(reading: Reading, text: &str, to: S) -> Result<S::Ok, S::Error> {
    match reading {
        Reading::Bool(value) => to.serialize_bool(value),
        Reading::Integer(Number::Natural(value)) => match value.try_into() {
            Ok(narrow) => to.serialize_u64(narrow),
            Err(_) => to.serialize_u128(value),
        },
        Reading::Integer(Number::Negative(value)) => match value.try_into() {
            Ok(narrow) => to.serialize_i64(narrow),
            Err(_) => to.serialize_i128(value),
        },
        Reading::F32(value) if value.is_finite() => to.serialize_f32(value),
        Reading::F64(value) | Reading::Digits(value) if value.is_finite() => {
            to.serialize_f64(value)
        }
        _ => to.serialize_str(text),
    }
}
