//! What the grammar can refuse, kept small so that the hot paths carry no wording.

use super::{Frame, Node, OUTSIDE, Reader, Stop};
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
        self.fault = Some((fault, pos, std::mem::replace(&mut self.frame.kind, OUTSIDE)));
        Stop
    }

    /// Undoes the stop, for recovery alone, and gives the fault and its position.
    pub(super) fn restart(&mut self) -> Option<(Fault, usize)> {
        let (fault, pos, kind) = self.fault.take()?;
        self.frame.kind = kind;
        Some((fault, pos))
    }

    /// The last key of the innermost container, if it is an object that has one.
    pub(super) fn current_key(&self) -> Option<Node> {
        let has_key =
            self.frame.kind.is_object() && self.seen.len() > self.frame.first_key as usize;
        has_key.then(|| self.seen.key(self.source, self.seen.len() - 1))
    }

    /// The path of the `depth`th open container, or with one more, of its latest child.
    pub(super) fn path(&self, depth: usize) -> KeyPath {
        let frames = || self.frames();
        let key_ends =
            frames().skip(1).map(|inner| inner.first_key as usize).chain([self.seen.len()]);
        let step = |(frame, key_end): (&Frame, usize)| match frame.elements {
            0 => (key_end > frame.first_key as usize)
                .then(|| self.seen.key(self.source, key_end - 1).segment(self.source)),
            elements => Some(Segment::Index(elements as usize - 1)),
        };
        frames().zip(key_ends).take(depth).filter_map(step).collect()
    }
}
