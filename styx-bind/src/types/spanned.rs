//! A value that remembers where it was written.

use std::{
    borrow::Borrow,
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    marker::PhantomData,
    ops::{Deref, DerefMut, Range},
};

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, SeqAccess, Visitor},
};

/// The newtype name by which the binder knows to add a span.
pub(crate) const SPANNED_NAME: &str = "$styx::Spanned";
pub(crate) const SPANNED_LIMIT: &str =
    "`Spanned` works only with Styx, and not inside a flattened, untagged or tagged type";

/// A value or map key, and the bytes of the source that it came from.
///
/// Comparing, hashing and serializing look only at the value. It can hold a flattened, untagged
/// or tagged type. Inside one it needs `#[styx_bind::direct]`, since serde's buffer keeps no places.
///
/// ```
/// use styx_bind::{Location, Spanned};
///
/// #[derive(serde::Deserialize)]
/// struct Pool {
///     min: u8,
///     max: Spanned<u8>,
/// }
///
/// let source = "min 8\nmax 2";
/// let pool: Pool = styx_bind::from_str(source)?;
/// assert!(*pool.max < pool.min);
/// assert_eq!(Location::new(source, pool.max.span()).to_string(), "line 2, column 5");
/// # Ok::<(), styx_bind::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Spanned<T> {
    value: T,
    span: Range<usize>,
}

impl<T> Spanned<T> {
    /// A value with the given span.
    pub fn new(value: T, span: Range<usize>) -> Self {
        Spanned { value, span }
    }

    /// The bytes of the source, as UTF-8. An object made by dotted keys spans from its first own
    /// segment to its last value.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The value.
    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Spanned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl Borrow<str> for Spanned<String> {
    fn borrow(&self) -> &str {
        &self.value
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Spanned<T> {}

impl<T: PartialOrd> PartialOrd for Spanned<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord> Ord for Spanned<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Spanned<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(SPANNED_NAME, SpannedVisitor(PhantomData))
    }
}

struct SpannedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for SpannedVisitor<T> {
    type Value = Spanned<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value and its span")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Spanned<T>, A::Error> {
        match (parts.next_element()?, parts.next_element()?, parts.next_element()?) {
            (Some(value), Some(start), Some(end)) => Ok(Spanned { value, span: start..end }),
            _ => Err(de::Error::custom(SPANNED_LIMIT)),
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Spanned<T>, D::Error> {
        Err(de::Error::custom(SPANNED_LIMIT))
    }
}

/// Gives a `Spanned` a value whose span is already known.
pub(crate) fn visit_with_span<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    span: Range<usize>,
    value: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    struct Parts<D>(Option<D>, std::array::IntoIter<usize, 2>);

    impl<'de, D: Deserializer<'de>> SeqAccess<'de> for Parts<D> {
        type Error = D::Error;

        fn next_element_seed<S: de::DeserializeSeed<'de>>(
            &mut self,
            seed: S,
        ) -> Result<Option<S::Value>, D::Error> {
            match self.0.take() {
                Some(value) => seed.deserialize(value).map(Some),
                None => self
                    .1
                    .next()
                    .map(|offset| seed.deserialize(de::IntoDeserializer::into_deserializer(offset)))
                    .transpose(),
            }
        }
    }

    visitor.visit_seq(Parts(Some(value), [span.start, span.end].into_iter()))
}
