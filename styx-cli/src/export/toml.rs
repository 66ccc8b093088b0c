//! Writes TOML.

use std::io::{self, Write};

use serde::{Serialize, Serializer, ser::Error};
use styx_parse::Diagnostic;

use super::data::{Data, Shape};

pub(super) fn accept(data: Data<'_>, source: &str) -> Result<(), Diagnostic> {
    if !matches!(data.shape(), Shape::Map(_)) {
        return Err(data.refuse(source, "a TOML document is a table, and this is not an object"));
    }
    data.inspect(source, |shape| match shape {
        Shape::Null => Some("TOML has no null to stand for unit"),
        Shape::Integer(digits) if digits.parse::<i64>().is_err() => {
            Some("the integer does not fit the signed 64 bits of TOML")
        }
        _ => None,
    })
}

pub(super) fn write(data: Data<'_>, out: &mut impl Write) -> io::Result<()> {
    out.write_all(toml::to_string(&Toml(data)).map_err(io::Error::other)?.as_bytes())
}

struct Toml<'a>(Data<'a>);

impl Serialize for Toml<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.shape() {
            Shape::Null => serializer.serialize_unit(),
            Shape::Bool(value) => serializer.serialize_bool(value),
            Shape::Integer(it) => serializer.serialize_i64(it.parse().map_err(S::Error::custom)?),
            Shape::Float(it) => serializer.serialize_f64(it.parse().map_err(S::Error::custom)?),
            Shape::NotFinite(value) => serializer.serialize_f64(value),
            Shape::Text(text) => serializer.serialize_str(&text),
            Shape::List(elements) => serializer.collect_seq(elements.map(Toml)),
            Shape::Map(entries) => {
                serializer.collect_map(entries.map(|(key, value)| (key, Toml(value))))
            }
        }
    }
}
