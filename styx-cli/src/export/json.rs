//! Writes JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer, ser::Error};
use serde_json::value::RawValue;

use super::data::{Data, Shape};

pub(super) fn write(data: Data<'_>, is_compact: bool, out: &mut impl Write) -> io::Result<()> {
    match is_compact {
        true => serde_json::to_writer(&mut *out, &Json(data)),
        false => serde_json::to_writer_pretty(&mut *out, &Json(data)),
    }?;
    writeln!(out)
}

struct Json<'a>(Data<'a>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.shape() {
            Shape::Null => serializer.serialize_unit(),
            Shape::Bool(value) => serializer.serialize_bool(value),
            Shape::Integer(digits) | Shape::Float(digits) => {
                let raw: &RawValue = serde_json::from_str(&digits).map_err(S::Error::custom)?;
                raw.serialize(serializer)
            }
            // JSON has no such number, and null would lose it.
            Shape::NotFinite(value) => serializer.serialize_str(&value.to_string().to_lowercase()),
            Shape::Text(text) | Shape::Word(text) => serializer.serialize_str(&text),
            Shape::List(elements) => serializer.collect_seq(elements.map(Json)),
            Shape::Map(entries) => {
                serializer.collect_map(entries.map(|(key, value)| (key, Json(value))))
            }
        }
    }
}
