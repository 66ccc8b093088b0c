//! What the grammar can refuse, kept small so that the hot paths carry no wording.

use super::{Frame, Kind, Node, OUTSIDE, Reader, Stop};
use crate::{KeyPath, Segment};

/// A refusal. It comes with a position: what `wording` finds there refines the message.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    TooDeep,
    NotAKey,
    NotAValue,
    EqualsInKey { sign: usize },
    Repeated { first: Node, key: Node },
    AfterKey { start: usize },
    AfterTagKey { start: usize },
    AfterBareScalar { start: usize },
    AfterTag { start: usize },
    AfterValue,
    AfterRoot,
    AttributeWithoutValue,
    NestedAttribute { start: usize },
    DanglingDoc,
    UnclosedQuote,
    UnclosedRaw { hashes: usize },
    UnclosedHeredoc { name_len: usize },
    Escape,
    HeredocName,
    HeredocLanguage,
    HeredocLine,
}

impl Reader<'_> {
    /// Records the error and stops for good, so that a consumer cannot swallow it and read on.
    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, fault: Fault, pos: usize) -> Stop {
        if self.error.is_none() {
            self.error = Some(self.describe(fault, pos));
        }
        self.frame.kind = OUTSIDE;
        Stop
    }

    /// The last key of the innermost container, if it is an object that has one.
    pub(super) fn current_key(&self) -> Option<Node> {
        let has_key =
            self.frame.kind.is_object() && self.seen.len() > self.frame.first_key as usize;
        has_key.then(|| self.seen.key(self.seen.len() - 1))
    }

    /// The path of the `depth`th open container, or with one more, of its latest child.
    pub(super) fn path(&self, depth: usize) -> KeyPath {
        let step = |frame: &Frame| {
            let last = (frame.len as usize).checked_sub(1)?;
            Some(match frame.kind {
                Kind::Sequence => Segment::Index(last),
                _ => self.seen.key(frame.first_key as usize + last).segment(self.source),
            })
        };
        self.outer.iter().chain([&self.frame]).take(depth).filter_map(step).collect()
    }
}
