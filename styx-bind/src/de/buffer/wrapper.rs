//! A buffer under a wrapper at the root, where no type is known and nothing can be run again.

use serde::de::{Expected, Visitor};
use styx_parse::internal::{Kind, Node};

use super::{entry::Mode, taker::readings_for};
use crate::{
    Code, Error,
    de::Binder,
    error::{
        Problem,
        refusal::{Found, Listener, Refusal},
    },
    scalar::{Inferred, infer},
    serde_private::{self, Asker, Expects},
};

pub(in crate::de) const GUESSED: &str = "a flattened, untagged or tagged type was given guessed \
    values, because a wrapper hides its type; `from_str` and `Deserializer::bind` are exact";

const HELP: &str = "apply the wrapper inside the `Deserialize` of a newtype, and bind that, or mark \
    the type `#[styx_bind::direct]`";

/// The warning for a binding that succeeded on guesses.
pub(in crate::de) fn unchecked_guess(node: &Node) -> Error {
    let message = "unknown keys inside a flattened, untagged or tagged type went unchecked";
    Error::worded(Code::UnsupportedType, message, HELP).at(node)
}

fn hidden_type(node: &Node) -> Error {
    let message = "cannot tell how to read this value, because a wrapper hides its type";
    Error::worded(Code::UnsupportedType, message, HELP).at(node)
}

impl<'de> Binder<'de, '_> {
    /// Runs `bind`, for a root whose type is not known.
    pub(in crate::de) fn bind_unknown_type<T>(
        &mut self,
        bind: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.set_mode(Mode::Unknown);
        let listener = Listener::start();
        let value = bind(self)?;
        match self.buffering.first_guess {
            Some(node) if listener.finish().iter().any(|r| self.shows_wrong_guess(r)) => {
                Err(hidden_type(&node))
            }
            _ => Ok(value),
        }
    }

    /// Whether a variant was passed over for a reading that it would have got from `bind`.
    fn shows_wrong_guess(&self, refusal: &Refusal) -> bool {
        let Problem::Refused { found, is_right_type: false, .. } = &refusal.problem else {
            return false;
        };
        match (refusal.found, Expects::of(refusal)) {
            (Found::Integer(_) | Found::Float(_) | Found::Bool(_), expects) => {
                matches!(expects, Expects::Text | Expects::Identifier)
            }
            (Found::Address(..), expects @ (Expects::Integer(_) | Expects::F32 | Expects::F64))
            | (Found::Address(..), expects @ (Expects::Bool | Expects::Duration)) => {
                !readings_for(expects, found.trim_matches('`'), self.options).is_empty()
            }
            _ => false,
        }
    }

    /// Gives a buffer bare scalars as JSON would read them.
    pub(super) fn offer_guess<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        asker: Asker,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if asker == Asker::Erased {
            // An erased type keeps its refusals to itself, so not even a wrong guess would show.
            return match (&visitor as &dyn Expected).to_string() == serde_private::ANY_VALUE {
                true => Err(hidden_type(node)),
                false => self.visit_any(node, self.options.infer, visitor),
            };
        }
        self.buffering.first_guess.get_or_insert(*node);
        match (node.kind == Kind::Bare).then(|| infer(&self.source[node.span()])).flatten() {
            Some(Inferred::Unsigned(value)) => serde_private::visit_unsigned(value, visitor),
            _ => self.visit_any(node, true, visitor),
        }
    }
}
