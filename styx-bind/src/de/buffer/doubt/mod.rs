//! The ways in which serde's buffer takes a value that the binder would have refused or read
//! differently, and what to do about each.

mod positional;
mod text;
mod typed;

use styx_parse::internal::{Kind, Node};

use super::{
    frame::{Barrier, Frame},
    reading::{OFFER, Reading, WRAP, fits_both_floats, is_also_float},
    rivals::unmatched_enums,
    site::{IN_DOUBT, Outcome, Site, unsupported, unsure},
    standing::Standing,
    taker::Taker,
};
use crate::{
    Error,
    error::{
        Problem, Wanted,
        refusal::{Found, Refusal},
    },
    names,
    scalar::parse_bytes,
    serde_private::{self, Expects, unmatched_enum},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Doubt {
    /// A dynamic value takes a reading that was made for a variant which then failed.
    Stale,
    /// A float takes an integer, however that was spelled.
    Radix,
    /// Each width of float takes the other.
    Width,
    /// A list, a map or a struct takes the two numbers of a duration.
    Duration,
    /// Bytes take text as it is, and a string takes bytes.
    Bytes,
    /// An enum takes a plain name.
    PlainName,
    /// A visitor that wants text has refused it in the disguise that keeps it from an enum.
    Disguise,
    /// A flattened tagged enum leaves its entries to the next flattened field.
    SharedEntries,
    /// A struct takes a sequence, field by field.
    Positional,
    /// Unit takes an empty container.
    Empty,
    /// A map's keys take text as bytes.
    ByteKeys,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Fine,
    /// Fine for every value of the class.
    Cleared,
    /// A reading that only a failed variant wanted is gone, which changes no winner.
    Restored,
    /// The search has to run again.
    Changed,
}

/// A node under audit, and its takers.
#[derive(Clone, Copy)]
struct Case<'a> {
    frame: Frame,
    base: &'a Outcome,
    at: usize,
    takers: &'a [Taker],
    /// The node as a dynamic value would get it.
    plain: Node,
}

fn is_float(taker: &Taker) -> bool {
    matches!(taker.expects, Expects::F32 | Expects::F64)
}

/// The turn of the first taker that wants a sequence.
fn list_turn(takers: &[Taker]) -> usize {
    let list = takers.iter().find(|it| matches!(it.expects, Expects::List | Expects::Tuple));
    list.map_or(0, |list| list.turn)
}

fn has_fields(taker: &Taker) -> bool {
    matches!(taker.expects, Expects::Fields | Expects::Duration)
        && !taker.is_direct
        && serde_private::takes_fields_in_order(&taker.words)
}

fn may_have_fields(taker: &Taker) -> bool {
    has_fields(taker)
        || matches!(taker.expects, Expects::Other | Expects::Bytes) && !taker.is_direct
}

impl Site<'_, '_, '_> {
    /// What might be wrong with the value at `at`, given who takes it.
    pub(super) fn doubts(&self, at: usize, takers: &[Taker]) -> Vec<Doubt> {
        let plain =
            Reading::for_any_type(&self.tape[at], self.source, self.options).on(self.tape[at]);
        self.doubts_about(at, takers, plain)
    }

    fn doubts_about(&self, at: usize, takers: &[Taker], plain: Node) -> Vec<Doubt> {
        let (node, text, options) = (self.tape[at], self.text(at), self.options);
        let has =
            |test: fn(Expects) -> bool| takers.iter().any(|it| !it.is_direct && test(it.expects));
        let (reading, has_rivals) = (Reading::of(&node), takers.len() > 1);
        let class = self.notes[at].class.map(|class| &self.memory()[class]);
        let is_disguised = reading == Reading::TextAsBytes;
        let is_wrapped = (node.mark ^ plain.mark) & WRAP != 0;
        let mut doubts = Vec::new();
        let mut add = |doubt: Doubt, applies: bool| {
            if applies && class.is_none_or(|class| class.cleared & 1 << doubt as u8 == 0) {
                doubts.push(doubt);
            }
        };
        let may_leak = match has_rivals {
            // An option takes the `true` that unit stands for, where it would have been `None`.
            true if node.kind.is_unit() && reading == Reading::Bool => true,
            true => reading == Reading::Spelled || takers.iter().any(Taker::may_take_any),
            false => has(|it| matches!(it, Expects::Anything)),
        };
        add(Doubt::Stale, node != plain && may_leak && (is_wrapped || !is_disguised));
        if is_wrapped || node.kind == Kind::Sequence {
            add(Doubt::Positional, takers.iter().any(may_have_fields));
        }
        if node.kind.is_container() && node.mark & OFFER == 0 && !has_rivals {
            add(Doubt::Empty, node.size == 1 && has(|it| matches!(it, Expects::Unit)));
            add(Doubt::ByteKeys, node.size > 1 && has(|it| matches!(it, Expects::Map)));
        }
        if is_wrapped || !(node.kind.is_scalar() || reading == Reading::Source) {
            return doubts;
        }
        let floats = || takers.iter().filter(|it| is_float(it));
        match reading {
            Reading::Integer | Reading::Signed => {
                add(Doubt::Radix, floats().count() > 0 && !is_also_float(&text))
            }
            Reading::F32 | Reading::F64 => {
                let is_other =
                    |it: &Taker| matches!(it.expects, Expects::F32) != (reading == Reading::F32);
                add(Doubt::Width, floats().any(is_other) && !fits_both_floats(&text));
            }
            Reading::DurationAsMap | Reading::DurationAsSequence => {
                let is_confirmed = class.is_some_and(|class| {
                    takers.iter().all(|it| class.wants(&it.words, reading) == Some(true))
                });
                add(Doubt::Duration, has_rivals || !is_confirmed);
            }
            _ => {}
        }
        let is_text = matches!(reading, Reading::Text | Reading::Source | Reading::Spelled);
        let is_bytes = has(|it| matches!(it, Expects::Bytes));
        add(
            Doubt::Bytes,
            is_bytes && (is_text || is_disguised) || reading == Reading::Bytes && has_rivals,
        );
        let is_variant = || {
            let variants =
                class.and_then(|class| class.variants).filter(|_| reading == Reading::Text);
            variants
                .is_none_or(|variants| names::resolve(&text, variants.iter().copied()).is_some())
        };
        let is_enum = has(|it| matches!(it, Expects::Enum));
        add(Doubt::PlainName, is_text && is_enum && !options.loose && is_variant());
        add(Doubt::Disguise, is_disguised);
        // The top of a site is either flattened or tagged.
        let is_top = || {
            self.fact(0).is_some_and(|top| top.is_sole && !top.takers[0].is_direct)
                && self.parent(at) == Some(0)
        };
        add(
            Doubt::SharedEntries,
            !has_rivals && has(|it| matches!(it, Expects::Identifier)) && !is_top(),
        );
        doubts
    }

    /// Settles each doubt about the value at `at`, or if `is_inner`, about the element that it is
    /// of the sequence that it is offered as.
    pub(super) fn check_reading(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        takers: &[Taker],
        is_inner: bool,
    ) -> Result<Verdict, Error> {
        let plain = self.plain(at);
        let plain = if is_inner { Reading::of(&plain).within(self.tape[at]) } else { plain };
        let case = Case { frame, base, at, takers, plain };
        for doubt in self.doubts_about(at, takers, plain) {
            let verdict = match doubt {
                Doubt::Stale => self.check_stale(case)?,
                Doubt::Radix => self.check_radix(case)?,
                Doubt::Width => self.check_width(case)?,
                Doubt::Duration => self.check_duration(case)?,
                Doubt::Bytes => self.check_bytes(case)?,
                Doubt::PlainName => self.check_plain_name(case)?,
                Doubt::Disguise => self.check_disguise(case)?,
                Doubt::SharedEntries => self.check_shared_entries(case)?,
                Doubt::Positional => self.check_positional(case)?,
                Doubt::Empty => return Err(self.mismatch(at, Wanted::Unit, &takers[0])),
                Doubt::ByteKeys => self.check_byte_keys(case)?,
            };
            match (verdict, self.notes[at].class) {
                (Verdict::Restored | Verdict::Changed, _) => return Ok(verdict),
                // It holds for the class only if no other value of it can have other takers.
                (Verdict::Cleared, Some(class))
                    if self.fact(at).is_some_and(|it| it.takers == takers) =>
                {
                    self.shared().memory[class].cleared |= 1 << doubt as u8;
                }
                _ => {}
            }
        }
        Ok(Verdict::Fine)
    }

    fn mismatch(&self, at: usize, wanted: Wanted, taker: &Taker) -> Error {
        Error::new(Problem::Mismatch(wanted, taker.words.to_string())).at(&self.tape[at])
    }

    /// Rules out how the node is offered now, and offers `next`.
    pub(super) fn ban(&mut self, at: usize, next: Node) -> Verdict {
        self.banned.insert((at, self.tape[at].mark & OFFER));
        self.replace(at, next);
        Verdict::Changed
    }

    fn replace(&mut self, at: usize, next: Node) {
        if (self.tape[at].mark ^ next.mark) & WRAP != 0 {
            self.forget_inside(at);
        }
        self.set(at, next);
    }

    /// Whether the first taker that accepts the node is one that `is_right`, and has won.
    fn goes_to(
        &mut self,
        case: Case<'_>,
        is_right: impl Fn(&Taker) -> bool,
    ) -> Result<bool, Error> {
        match self.first_acceptor(case.base, case.at, case.takers).filter(|it| is_right(it)) {
            Some(first) => self.has_last_word(case.frame, case.base, case.at, first.turn),
            None => Ok(false),
        }
    }
}

pub(super) fn mistaken_duration(node: &Node) -> Error {
    let message = "another variant would take this duration for two numbers";
    unsupported(node, message, "put the variant for a duration first")
}

pub(super) fn shared_value(node: &Node) -> Error {
    let message = "two flattened fields both take this value, and read it differently";
    let help =
        "a flattened enum leaves its keys to a flattened map; move the map into the variants";
    unsupported(node, message, help)
}
