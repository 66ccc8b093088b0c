//! What a value is written as, which is what `@as-written` goes by.

use styx_parse::internal::{Kind, Node, parse_float};

use super::scalar::Family;
use crate::Code;

/// A set of the six things that a value can be written as. They are JSON's types.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Forms(u8);

impl Forms {
    pub(super) const NONE: Forms = Forms(0);
    pub(super) const UNIT: Forms = Forms(1);
    pub(super) const BOOL: Forms = Forms(2);
    pub(super) const NUMBER: Forms = Forms(4);
    pub(super) const TEXT: Forms = Forms(8);
    pub(super) const SEQUENCE: Forms = Forms(16);
    pub(super) const OBJECT: Forms = Forms(32);
    pub(super) const ALL: Forms = Forms(63);

    pub(super) fn or(self, other: Forms) -> Forms {
        Forms(self.0 | other.0)
    }

    pub(super) fn has(self, other: Forms) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn others(self) -> Forms {
        Forms(Forms::ALL.0 & !self.0)
    }

    pub(super) fn of(node: Node, source: &str) -> Forms {
        match node.kind {
            Kind::Bare => Forms::of_bare(&source[node.span()]),
            Kind::Sequence => Forms::SEQUENCE,
            kind if kind.is_unit() => Forms::UNIT,
            kind if kind.is_object() => Forms::OBJECT,
            _ => Forms::TEXT,
        }
    }

    /// A bare scalar is a bool or a number if JSON spells one so, however many digits it has.
    pub(super) fn of_bare(text: &str) -> Forms {
        match text.strip_prefix('-').unwrap_or(text).as_bytes() {
            _ if matches!(text, "true" | "false") => Forms::BOOL,
            [b'0', b'0'..=b'9', ..] => Forms::TEXT,
            [b'0'..=b'9', ..] if !text.contains('_') && nearest_float(text).is_some() => {
                Forms::NUMBER
            }
            _ => Forms::TEXT,
        }
    }
}

/// The float nearest to a decimal number of any size. `inf` and `nan` are no such numbers.
pub(super) fn nearest_float(text: &str) -> Option<f64> {
    match parse_float::<f64>(text) {
        Ok(value) => value.is_finite().then_some(value),
        Err(error) if error.code == Code::OutOfRange => text.replace('_', "").parse().ok(),
        Err(_) => None,
    }
}

impl Family {
    pub(super) fn forms(self) -> Forms {
        match self {
            Family::Bool => Forms::BOOL,
            Family::Integer | Family::Float => Forms::NUMBER,
            Family::Bytes => Forms::TEXT.or(Forms::SEQUENCE),
            _ => Forms::TEXT,
        }
    }
}
