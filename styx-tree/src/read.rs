//! Reading a scalar as a number, bool, duration or string, by the binder's rules.

use std::{borrow::Cow, time::Duration};

use styx_parse::internal::{self as parse, DiagnosticBuilder, Kind, ScalarError};

use crate::{Code, Diagnostic, Scalar, Value, value::Handle};

mod sealed {
    pub trait FromScalar: Sized {
        fn from_text(text: &str) -> Result<Self, super::ScalarError>;
    }
}

/// A type that [`Value::parse`] can read: any integer or float, `bool`, `char`, `Duration` or
/// `String`.
pub trait FromScalar: sealed::FromScalar {}

macro_rules! from_scalar {
    ($($($type:ty),+ => $read:expr;)+) => {$($(
        impl FromScalar for $type {}
        impl sealed::FromScalar for $type {
            fn from_text(text: &str) -> Result<Self, ScalarError> {
                $read(text)
            }
        }
    )+)+};
}

from_scalar! {
    u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize => parse::parse_integer;
    f32, f64 => parse::parse_float;
    bool => |text| parse::parse_bool(text, false);
    char => parse::parse_char;
    Duration => parse::parse_duration;
    String => |text: &str| Ok(text.to_owned());
}

impl Value<'_> {
    /// Reads a scalar as `T`. The error has the value's place and path.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let document = styx_tree::parse("mode 0o644\nwait 1h30m")?;
    /// assert_eq!(document.lookup("mode")?.parse::<u32>()?, 0o644);
    /// assert_eq!(document.lookup("wait")?.parse::<Duration>()?.as_secs(), 5400);
    ///
    /// let error = document.lookup("mode")?.parse::<u8>().unwrap_err();
    /// assert_eq!(error.help(), Some("the range is 0 to 255"));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn parse<T: FromScalar>(&self) -> Result<T, Diagnostic> {
        let handle = Handle::of(*self);
        let Some(text) = scalar_text(*self) else {
            let message = format!("expected a scalar, found {}", describe_kind(handle.node().kind));
            let error = DiagnosticBuilder::new(Code::TypeMismatch, message);
            return Err(handle.blame(error.help("write one word, or text in quotes")));
        };
        T::from_text(&text).map_err(|error| handle.blame(error.describe(&text)))
    }
}

impl Scalar<'_> {
    /// Reads the text as `T`. See [`Value::parse`].
    pub fn parse<T: FromScalar>(&self) -> Result<T, Diagnostic> {
        Value::Scalar(*self).parse()
    }
}

/// What a target that asks for text gets: a scalar's text, or the source of a lone `host=db`.
#[inline]
pub fn scalar_text(value: Value<'_>) -> Option<Cow<'_, str>> {
    match value {
        Value::Scalar(scalar) => Some(scalar.text()),
        Value::Object(object) => {
            parse::lone_attribute_text(value.document().source(), object.0.node())
                .map(Cow::Borrowed)
        }
        _ => None,
    }
}

/// The kind of a value, as a message names it.
pub fn describe_kind(kind: Kind) -> &'static str {
    match kind {
        Kind::ImplicitUnit => "no value",
        Kind::Unit => "unit (`@`)",
        Kind::Sequence => "a sequence",
        Kind::Tag => "a tag",
        Kind::Attributes => "attributes",
        kind if kind.is_object() => "an object",
        _ => "a scalar",
    }
}
