//! Structs that stand for one scalar: a `Duration`, and those that other formats use to pass a
//! value to their own serializer under a private name.

use std::time::Duration;

use serde::Serialize;
use styx_parse::internal::{DiagnosticBuilder, excerpt, is_bare_value};
use styx_tree::internal::push_duration;

use super::key::KeySerializer;
use crate::serde_private::TOML_DATETIME;
use crate::{Code, Error};

const DURATION_FIELDS: [&str; 2] = ["secs", "nanos"];
const JSON_NUMBER: &str = "$serde_json::private::Number";
const JSON_RAW_VALUE: &str = "$serde_json::private::RawValue";

/// The fields so far of a struct that has the name of one of those.
pub(super) enum ScalarStruct {
    Duration([Option<u64>; 2]),
    /// A number or a date, which its one field spells.
    Word(Option<String>),
}

impl ScalarStruct {
    #[inline]
    pub(super) fn named(name: &str, fields: usize) -> Option<Self> {
        match (name, fields) {
            ("Duration", 2) => Some(Self::Duration([None; 2])),
            (JSON_NUMBER | TOML_DATETIME, 1) => Some(Self::Word(None)),
            _ => None,
        }
    }

    /// Takes the next field, if it fits.
    pub(super) fn take<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> bool {
        match self {
            Self::Duration(parts) => {
                let position = usize::from(parts[0].is_some());
                if name != DURATION_FIELDS[position] || parts[position].is_some() {
                    return false;
                }
                let number = value.serialize(KeySerializer(|text: &str| Ok(text.parse().ok())));
                let is_in_range = |&number: &u64| position == 0 || number < 1_000_000_000;
                parts[position] = number.ok().flatten().filter(is_in_range);
                parts[position].is_some()
            }
            Self::Word(word) => {
                let text = value.serialize(KeySerializer(|text: &str| Ok(text.to_owned())));
                *word = text.ok().filter(|text| is_bare_value(text));
                word.is_some()
            }
        }
    }

    /// The fields that were taken from a struct that turned out to share only the name.
    pub(super) fn taken(self) -> impl Iterator<Item = (&'static str, u64)> {
        let parts = if let Self::Duration(parts) = self { parts } else { [None; 2] };
        DURATION_FIELDS.into_iter().zip(parts).filter_map(|(name, number)| Some((name, number?)))
    }

    /// The scalar, which can stand bare, if every field has come.
    pub(super) fn spelling(&self) -> Option<String> {
        match self {
            Self::Duration([seconds, nanos]) => {
                let mut text = String::new();
                push_duration(Duration::new((*seconds)?, (*nanos)? as u32), &mut text);
                Some(text)
            }
            Self::Word(word) => word.clone(),
        }
    }
}

/// Refuses a key like `$crate::private::Name` or `$__crate_private_name`.
#[inline]
pub(super) fn refuse_private_name(key: &str) -> Result<(), Error> {
    if key.starts_with('$') { refuse_if_private(key) } else { Ok(()) }
}

#[cold]
fn refuse_if_private(key: &str) -> Result<(), Error> {
    if !(key.contains("::private::") || (key.starts_with("$__") && key.contains("_private_"))) {
        return Ok(());
    }
    let message = format!("`{}` is private to another format's serializer", excerpt(key));
    let help = match key {
        JSON_RAW_VALUE => "parse the raw JSON into a `serde_json::Value`, and write that",
        _ => "convert the value to a string, a number or a type of your own first",
    };
    Err(DiagnosticBuilder::new(Code::Unrepresentable, message).help(help).build().into())
}
