//! An error before it is worded.

use smol_str::SmolStr;
use styx_parse::internal::{DiagnosticBuilder, Kind, Node, ScalarError};

use crate::{Diagnostic, Error};

/// What went wrong. Binding through serde's buffer makes and copies a great many, so their words
/// are cheap to do that with.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Problem {
    Finished(Diagnostic),
    Worded(Box<DiagnosticBuilder>),
    /// The value is not of the kind that the target asked for.
    Mismatch(Wanted, String),
    Scalar(ScalarError),
    /// A visitor turned down what it was given.
    Refused {
        found: SmolStr,
        expected: SmolStr,
        is_right_type: bool,
    },
    WrongLength {
        len: usize,
        expected: SmolStr,
    },
    UnknownKey(&'static [&'static str]),
    /// A key that none of the types that share its object has, and the keys that they do have.
    #[cfg(feature = "derive")]
    UnknownAmong(Vec<&'static str>),
    UnknownVariant(String, &'static [&'static str]),
    MissingField(&'static str),
    DuplicateField(&'static str),
    /// The key means the same as this earlier one.
    SameKey(Node),
    NotAnEnum(&'static [&'static str]),
    /// Nothing in a buffered type took the key, though something would take `near`.
    UnusedKey {
        near: Option<String>,
        is_among_variants: bool,
    },
    /// No variant of an untagged enum fits, each for its reason.
    NoMatch(String, Vec<Error>),
    /// The same for a marked enum, which knows the name of each. Its tagged variants have none.
    #[cfg(feature = "derive")]
    NoVariant(String, std::sync::Arc<[(&'static str, Error)]>),
    Custom(SmolStr),
}

/// A kind of value that a target asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Unit,
    Scalar,
    Bool,
    Sequence,
    Object,
}

/// A key or value, named in a way that both paths can know while they are still inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) start: u32,
    /// Tells a container from a first key that starts at the same byte.
    pub(crate) kind: Kind,
}

impl From<Node> for Place {
    #[inline]
    fn from(node: Node) -> Self {
        Place { start: node.start, kind: node.kind }
    }
}
