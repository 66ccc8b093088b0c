//! The types that every schema can use.

use super::scalar::{Family, GRAMMARS};

/// A built-in type, as an editor would describe it.
///
/// ```
/// let string = styx_bind::schema::Builtin::all().find(|it| it.name() == "string").unwrap();
/// assert_eq!(string.constraints(), ["minLen", "maxLen", "pattern"]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Builtin {
    name: &'static str,
    arguments: &'static str,
    description: &'static str,
    constraints: &'static [&'static str],
}

/// Those that are not scalars: the name, an example of the arguments, and what it matches.
const COMPOUND: &[(&str, &str, &str)] = &[
    ("any", "", "anything"),
    ("unit", "", "unit"),
    ("never", "", "nothing; a field of this type must be absent"),
    ("object", "{name @string}", "an object with these fields and no others"),
    ("enum", "{ok, err @string}", "an object with exactly one of these keys, and its payload"),
    ("optional", "(@string)", "the type, unit, or no entry at all"),
    ("default", "(80 @u16)", "the type; with no entry, it gives the value"),
    ("deprecated", "(\"why\" @string)", "the type, with a warning"),
    ("flatten", "(@Name)", "the keys of the type, at this level"),
    ("seq", "(@string)", "a sequence of the type"),
    ("tuple", "(@string @int)", "a sequence with one element for each type"),
    ("map", "(@string @int)", "an object with keys of the first type and values of the last"),
    ("one-of", "(@string (red green))", "one of the values, as the type reads them"),
    ("union", "(@int @string)", "the first of the types that fits"),
    ("as-written", "(@number @string)", "the type that the value is written as: quoted is text"),
    ("with", "({minItems 1} (@string))", "a sequence or an object that also meets the rules"),
    ("entries", "(@string{pattern x-.*} @any)", "under the key `@`, pairs of key and value types"),
];

/// The names that a schema's own definitions may take, since they were once free.
pub(super) const YIELDING: &[&str] = &["number", "never", "as-written", "with", "entries"];

/// The keys of the first argument of `@with`.
pub(super) const RULES: &[&str] = &["minItems", "maxItems", "unique", "minEntries", "maxEntries"];

impl Builtin {
    /// All of them, scalars first.
    pub fn all() -> impl Iterator<Item = Builtin> {
        let scalars = GRAMMARS.iter().map(|grammar| Builtin {
            name: grammar.name,
            arguments: "",
            description: grammar.target(),
            constraints: grammar.family.constraints(),
        });
        let compound = COMPOUND.iter().map(|&(name, arguments, description)| Builtin {
            name,
            arguments,
            description,
            constraints: if name == "with" { RULES } else { &[] },
        });
        scalars.chain(compound)
    }

    /// The name after `@`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// An example of what must follow the name, such as `(80 @u16)`, or nothing.
    pub fn arguments(&self) -> &'static str {
        self.arguments
    }

    /// What it matches, such as "a sequence of the type".
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// The keys that may stand in braces after the name, or in the first argument of `@with`.
    pub fn constraints(&self) -> &'static [&'static str] {
        self.constraints
    }
}

impl Family {
    pub(super) fn constraints(self) -> &'static [&'static str] {
        match self {
            Family::String => &["minLen", "maxLen", "pattern"],
            Family::Integer | Family::Float => &["min", "max", "above", "below", "multipleOf"],
            Family::Duration => &["min", "max", "above", "below"],
            _ => &[],
        }
    }
}

pub(super) fn builtin_names() -> impl Iterator<Item = &'static str> {
    GRAMMARS.iter().map(|grammar| grammar.name).chain(COMPOUND.iter().map(|&(name, ..)| name))
}

/// How a type that is no scalar is written, as help for one that is malformed.
pub(super) fn usage(name: &str) -> Option<String> {
    let (name, arguments, _) = COMPOUND.iter().find(|(known, ..)| *known == name)?;
    let example = format!("`@{name}{arguments}`");
    Some(match *name {
        "enum" => example + ", with at least one variant",
        "map" => format!("`@map(@int)` or {example}"),
        "one-of" => example + ", with at least one value, each a scalar",
        "union" | "as-written" => example + ", with at least one type",
        _ => example,
    })
}
