//! A visitor that a value reaches, and the readings that it would get outside the buffer.

use smol_str::SmolStr;
use styx_parse::internal::{self as parse, Kind, Node};

use super::reading::{Reading, integer, is_also_float};
use crate::{
    Options,
    error::{Problem, refusal::Refusal},
    scalar::parse_bytes,
    serde_private::Expects,
};

#[derive(Clone, Debug)]
pub(super) struct Taker {
    pub(super) words: SmolStr,
    pub(super) expects: Expects,
    /// Whether it reads the value from the binder, so that no reading matters.
    pub(super) is_direct: bool,
    /// Where in the probe's log it refused.
    pub(super) turn: usize,
}

impl Taker {
    pub(super) fn new(turn: usize, refusal: &Refusal) -> Self {
        Taker {
            words: refusal.words(),
            expects: Expects::of(refusal),
            is_direct: matches!(refusal.problem, Problem::Mismatch(..)),
            turn,
        }
    }

    pub(super) fn made(&self, refusal: &Refusal) -> bool {
        refusal.expected() == Some(&self.words)
    }

    /// Whether it might take a container of this kind.
    pub(super) fn may_open(&self, kind: Kind) -> bool {
        match self.expects {
            Expects::Fields | Expects::Duration | Expects::Anything | Expects::Other => true,
            Expects::List | Expects::Tuple => kind == Kind::Sequence,
            Expects::Bytes => true,
            Expects::Map | Expects::Enum | Expects::Unit => kind.is_object(),
            _ => self.is_direct,
        }
    }

    /// Whether it claims to be a dynamic value.
    pub(super) fn is_dynamic(&self) -> bool {
        matches!(self.expects, Expects::Anything)
    }

    /// Whether it might take both text and a number, and so not refuse the wrong one.
    pub(super) fn may_take_any(&self) -> bool {
        matches!(self.expects, Expects::Anything | Expects::Other | Expects::Bytes)
    }
}

impl PartialEq for Taker {
    fn eq(&self, other: &Self) -> bool {
        self.words == other.words
    }
}

/// The readings that any text might be given to a visitor which refuses it as text.
fn typed_readings(text: &str, options: Options) -> impl Iterator<Item = Reading> {
    let readings = [
        integer(text).map(|_| Reading::Integer),
        parse::parse_integer::<i64>(text).ok().filter(|&value| value >= 0).map(|_| Reading::Signed),
        parse::parse_float::<f64>(text).ok().map(|_| Reading::F64),
        parse::parse_bool(text, options.loose).ok().map(|_| Reading::Bool),
    ];
    readings.into_iter().flatten()
}

pub(super) fn has_typed_reading(text: &str, options: Options) -> bool {
    typed_readings(text, options).next().is_some()
}

/// The readings of `text` that a visitor may be given, in the order to try them.
pub(super) fn readings_for(expects: Expects, text: &str, options: Options) -> Vec<Reading> {
    let only = |fits: bool, reading| if fits { vec![reading] } else { Vec::new() };
    match expects {
        Expects::Integer(check) => only(check(text).is_ok(), Reading::Integer),
        Expects::F32 => only(parse::parse_float::<f32>(text).is_ok(), Reading::F32),
        Expects::F64 => only(parse::parse_float::<f64>(text).is_ok(), Reading::F64),
        Expects::Bool => only(parse::parse_bool(text, options.loose).is_ok(), Reading::Bool),
        Expects::Address(is_valid) => only(is_valid(text), Reading::Text),
        Expects::Duration if parse::parse_duration(text).is_ok() => {
            vec![Reading::DurationAsMap, Reading::DurationAsSequence]
        }
        Expects::TomlDatetime => vec![Reading::TomlDatetime],
        Expects::Char | Expects::Identifier | Expects::Enum => vec![Reading::Text],
        Expects::Bytes | Expects::Other => {
            let bytes = parse_bytes(text).ok().map(|_| Reading::Bytes);
            let typed = typed_readings(text, options);
            [Reading::Text].into_iter().chain(typed).chain(bytes).collect()
        }
        // These words name no number, but only a refusal can show that none is taken.
        _ => [Reading::Text].into_iter().chain(typed_readings(text, options).take(1)).collect(),
    }
}

/// The readings that the words of a visitor rule out, but that only its refusal can.
pub(super) fn unclaimed_readings(expects: Expects, text: &str, options: Options) -> Vec<Reading> {
    match expects {
        // A real float would take `0x10` as an integer.
        Expects::F32 | Expects::F64 if !is_also_float(text) => Vec::new(),
        Expects::F32 | Expects::F64 | Expects::Integer(_) => {
            Vec::from_iter(integer(text).map(|_| Reading::Integer))
        }
        Expects::Bool | Expects::Identifier => typed_readings(text, options).take(1).collect(),
        _ => Vec::new(),
    }
}

/// As [`readings_for`], for any node, which may be a unit or a lone attribute.
pub(super) fn readings_of(
    expects: Expects,
    node: &Node,
    source: &str,
    options: Options,
) -> Vec<Reading> {
    let is_lone_attribute = || parse::lone_attribute_text(source, *node).is_some();
    match expects {
        _ if node.kind.has_text() => readings_for(expects, &node.text(source), options),
        Expects::Bool if node.kind.is_unit() && options.loose => vec![Reading::Bool],
        Expects::Text if is_lone_attribute() => vec![Reading::Source],
        Expects::Other | Expects::Identifier if is_lone_attribute() => {
            vec![Reading::Text, Reading::Source]
        }
        _ => vec![Reading::Text],
    }
}
