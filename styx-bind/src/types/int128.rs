//! `#[serde(with = "styx_bind::int128")]`: a `u128` or `i128`, or an `Option` of one, inside a
//! flattened, untagged or tagged type that is not marked `#[styx_bind::direct]`.
//!
//! Serde's buffer has no room for 128 bits, so this takes the text from it. Anywhere else the
//! field behaves as if it had no attribute. An `Option` also needs `#[serde(default)]`.
//!
//! ```
//! #[derive(serde::Deserialize)]
//! #[serde(tag = "kind")]
//! enum Id {
//!     Wide {
//!         #[serde(with = "styx_bind::int128")]
//!         value: u128,
//!     },
//! }
//!
//! let Id::Wide { value } = styx_bind::from_str("kind Wide, value 0x1_0000_0000_0000_0000")?;
//! assert_eq!(value, 1 << 64);
//! # Ok::<(), styx_bind::Error>(())
//! ```

use std::{fmt, marker::PhantomData};

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, Unexpected, Visitor},
};
use styx_parse::internal::{Integer, parse_integer};

mod sealed {
    pub trait Int128: Sized + super::Serialize {
        fn read<'de, D: super::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// `u128`, `i128`, or an `Option` of one.
pub trait Int128: sealed::Int128 {}
impl<T: sealed::Int128> Int128 for T {}

/// Writes the number as it is.
pub fn serialize<T: Int128, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.serialize(serializer)
}

/// Reads the number, from text if it has been through serde's buffer.
pub fn deserialize<'de, T: Int128, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

macro_rules! int128 {
    ($($type:ty)+) => {$(
        impl sealed::Int128 for $type {
            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if crate::serde_private::replays_buffer::<D>() {
                    deserializer.deserialize_any(Buffered(PhantomData))
                } else {
                    Deserialize::deserialize(deserializer)
                }
            }
        }
    )+};
}
int128!(u128 i128);

impl<T: sealed::Int128> sealed::Int128 for Option<T> {
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Wide<T>>::deserialize(deserializer)?.map(|wide| wide.0))
    }
}

struct Wide<T>(T);

impl<'de, T: sealed::Int128> Deserialize<'de> for Wide<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Wide)
    }
}

struct Buffered<T>(PhantomData<T>);

impl<T: Integer> Visitor<'_> for Buffered<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::TARGET)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        parse_integer(text).map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<T, E> {
        T::try_from(value).map_err(|_| E::invalid_value(Unexpected::Unsigned(value), &self))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        T::try_from(i128::from(value))
            .map_err(|_| E::invalid_value(Unexpected::Signed(value), &self))
    }
}
