//! A field that tells absence from unit.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An optional field with three states, where `Option` has two.
///
/// It needs no attribute, and works inside flattened and tagged types. In a format with `null`,
/// that is [`Field::Unit`]; to write to one, add `#[serde(skip_serializing_if = "Field::is_absent")]`.
///
/// ```
/// use std::time::Duration;
/// use styx_bind::Field;
///
/// #[derive(serde::Deserialize)]
/// struct Client {
///     timeout: Field<Duration>,
/// }
///
/// let timeout = |source| styx_bind::from_str::<Client>(source).unwrap().timeout;
/// assert_eq!(timeout(""), Field::Absent);
/// assert_eq!(timeout("timeout @"), Field::Unit);
/// assert_eq!(timeout("timeout 30s"), Field::Value(Duration::from_secs(30)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Field<T> {
    /// The key is not there.
    #[default]
    Absent,
    /// The key is there, with `@` or no value.
    Unit,
    /// The key has a value.
    Value(T),
}

impl<T> Field<T> {
    /// Whether the key is not there.
    pub fn is_absent(&self) -> bool {
        matches!(self, Field::Absent)
    }

    /// The value, if there is one.
    pub fn value(&self) -> Option<&T> {
        if let Field::Value(value) = self { Some(value) } else { None }
    }

    /// The value, if there is one.
    pub fn into_value(self) -> Option<T> {
        if let Field::Value(value) = self { Some(value) } else { None }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Field<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Derived code asks a stand-in deserializer for an absent field. It answers `None`, just
        // as a real one does for unit, so only its name tells them apart.
        Ok(match Option::deserialize(deserializer)? {
            Some(value) => Field::Value(value),
            None if crate::serde_private::is_missing_field::<D>() => Field::Absent,
            None => Field::Unit,
        })
    }
}

impl<T: Serialize> Serialize for Field<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Field::Absent => serializer.serialize_none(),
            Field::Unit => serializer.serialize_unit(),
            Field::Value(value) => serializer.serialize_some(value),
        }
    }
}
