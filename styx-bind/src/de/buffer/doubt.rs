//! The ways in which serde's buffer takes a value that the binder would have refused or read
//! differently, and what to do about each.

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
    serde_private::{self, Expects},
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
        Error::new(Problem::Mismatch(wanted, taker.words.clone())).at(&self.tape[at])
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

    fn check_stale(
        &mut self,
        case @ Case { frame, base, at, takers, plain }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let is_dynamic = |taker: &Taker| matches!(taker.expects, Expects::Anything);
        let mut standing = self.standing(frame, base, (at, plain))?;
        // The failed variant may hold an enum that takes both readings, but it does not take this.
        if standing == Standing::Alive && takers.iter().any(is_dynamic) && node.kind.is_scalar() {
            standing = self.standing(frame, base, (at, Reading::InOptions.within(plain)))?;
        }
        if standing == Standing::Unsure && self.goes_to(case, |first| !first.may_take_any())? {
            standing = Standing::Alive;
        } else if standing == Standing::Unsure && self.is_in_dynamic_list(frame, base, at)? {
            standing = Standing::Dead;
        }
        match standing {
            Standing::Alive if takers.iter().all(is_dynamic) => Err(shared_value(&node)),
            Standing::Alive => Ok(Verdict::Fine),
            Standing::Dead if !self.is_banned(at, &plain) => {
                self.replace(at, plain);
                Ok(Verdict::Restored)
            }
            _ => Err(unsure(&node)),
        }
    }

    fn check_radix(
        &mut self,
        case @ Case { frame, base, at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        if self.goes_to(case, |first| !is_float(first))? {
            return Ok(Verdict::Fine);
        }
        let mut from_first_float = takers.iter().skip_while(|taker| !is_float(taker));
        let has_later_integer =
            from_first_float.any(|it| matches!(it.expects, Expects::Integer(_)));
        match self.standing(frame, base, (at, Reading::Widened.within(node)))? {
            Standing::Alive => Ok(Verdict::Fine),
            Standing::Dead if has_later_integer => {
                let message = "a variant with a float would take this integer";
                Err(unsupported(&node, message, "put the variant with an integer first"))
            }
            Standing::Dead => Ok(self.ban(at, Reading::Text.within(node))),
            Standing::Unsure => Err(unsure(&node)),
        }
    }

    fn check_width(&mut self, case @ Case { at, takers, .. }: Case<'_>) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let is_narrow = Reading::of(&node) == Reading::F32;
        let is_same = |it: &Taker| is_float(it) && matches!(it.expects, Expects::F32) == is_narrow;
        if self.goes_to(case, |first| is_same(first) || !is_float(first))? {
            return Ok(Verdict::Fine);
        } else if !takers.iter().any(is_same) {
            return Ok(self.ban(at, Reading::Text.within(node)));
        }
        let message = "a variant with an f32 would take this number as another one";
        Err(unsupported(&node, message, "put the variant with an f64 first"))
    }

    fn check_duration(
        &mut self,
        Case { frame, base, at, takers, plain }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let is_map = Reading::of(&node) == Reading::DurationAsMap;
        let kind = if is_map { Kind::Braced } else { Kind::Sequence };
        let is_duration = |taker: &&Taker| matches!(taker.expects, Expects::Duration);
        let may_mistake = |taker: &&Taker| {
            taker.may_open(kind)
                && !is_duration(taker)
                && !base.log.iter().any(|it| taker.made(it) && self.is_about(it, (at, node)))
        };
        // A struct fails for lack of its own fields, or else the poison goes unnoticed.
        let is_taken_early = (takers.iter().take_while(|it| !is_duration(it)).filter(may_mistake))
            .any(|taker| !(is_map && matches!(taker.expects, Expects::Fields | Expects::Enum)));
        let may_be_taken_late =
            (takers.iter().skip_while(|it| !is_duration(it)).filter(may_mistake))
                .any(|taker| !matches!(taker.expects, Expects::Anything));
        let poisoned = self.probe(frame, &[(at, Reading::PoisonedDuration.within(node))])?.takers();
        let first = poisoned.first().filter(|it| it.words == serde_private::NANOSECONDS);
        if is_map && (is_taken_early || first.is_none()) {
            return Ok(self.ban(at, plain));
        } else if is_taken_early {
            return Err(mistaken_duration(&node));
        }
        let turn = takers.iter().find(is_duration).map_or(0, |taker| taker.turn);
        match may_be_taken_late && !self.has_last_word(frame, base, at, turn)? {
            true => Err(unsure(&node)),
            false => Ok(Verdict::Fine),
        }
    }

    fn check_bytes(
        &mut self,
        case @ Case { frame, base, at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let (node, is_decoded) = (self.tape[at], Reading::of(&self.tape[at]) == Reading::Bytes);
        let mut real = Vec::new();
        for taker in takers.iter().filter(|it| matches!(it.expects, Expects::Bytes) || is_decoded) {
            if self.takes_bytes(frame, at, taker)? {
                real.push(taker);
            }
        }
        if real.is_empty() && !is_decoded {
            return Ok(Verdict::Cleared);
        } else if self.goes_to(case, |first| real.contains(&first) == is_decoded)? {
            return Ok(Verdict::Fine);
        }
        let is_first = self.first_acceptor(base, at, takers).is_some_and(|it| real.contains(&it));
        match parse_bytes(&self.text(at)) {
            Ok(_) if is_first && !is_decoded => Ok(self.ban(at, Reading::Bytes.within(node))),
            Err(error) if takers.len() == 1 => Err(Error::new(Problem::Scalar(error)).at(&node)),
            _ => {
                let message = "serde's buffer gives text and bytes to each other's variants";
                Err(unsupported(
                    &node,
                    message,
                    "mark the field `#[serde(with = \"styx_bind::bytes\")]`",
                ))
            }
        }
    }

    fn check_plain_name(
        &mut self,
        case @ Case { frame, base, at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let enums = takers.iter().filter(|taker| matches!(taker.expects, Expects::Enum)).count();
        let is_unknown = |it: &&Refusal| {
            matches!(it.problem, Problem::UnknownVariant(..)) && self.is_about(it, (at, node))
        };
        let is_refused = base.log.iter().filter(is_unknown).count() == enums;
        let variants = self.variants_at(frame, at)?.filter(|_| enums == 1);
        if let Some(class) =
            self.notes[at].class.filter(|_| self.fact(at).is_some_and(|it| it.takers == takers))
        {
            self.shared().memory[class].variants = variants;
        }
        let name = self.binder.spelling(&node);
        if is_refused
            || variants.is_some_and(|variants| !variants.contains(&&*name))
            || self.goes_to(case, |first| !matches!(first.expects, Expects::Enum))?
        {
            Ok(Verdict::Fine)
        } else if self.is_adjacent_tag(frame, base, at, variants.unwrap_or_default())? {
            Ok(if takers.len() == 1 { Verdict::Cleared } else { Verdict::Fine })
        } else if takers.iter().all(|it| matches!(it.expects, Expects::Enum | Expects::Anything)) {
            // A dynamic value takes no form of the text that the enum refuses.
            Err(Error::new(Problem::NotAnEnum(variants.unwrap_or_default())).at(&node))
        } else if node.kind.is_scalar() {
            self.banned.insert((at, Reading::Text.within(node).mark & OFFER));
            Ok(self.ban(at, Reading::TextAsBytes.within(node)))
        } else {
            Err(unsure(&node))
        }
    }

    /// Whether the scalar is the tag of `#[serde(tag, content)]`, which asks for an enum.
    fn is_adjacent_tag(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
        variants: &[&str],
    ) -> Result<bool, Error> {
        let Some(object) = self.parent(at).filter(|_| self.has_key(at)) else { return Ok(false) };
        let takers = self.fail(frame, object, Reading::Poison)?.takers();
        if let Some(adjacent) =
            takers.iter().find(|it| serde_private::expects_adjacent_tag(&it.words))
        {
            // The content can be an enum too, but is not looked at unless the tag is right.
            let siblings = self.children(object).into_iter().filter(|&sibling| sibling != at);
            let mut edits: Vec<_> = siblings.map(|it| self.failing(it, Reading::BadName)).collect();
            edits.push(self.failing(at, Reading::Poison));
            let is_its_tag =
                |it: &Taker| matches!(it.expects, Expects::Enum) && it.turn <= adjacent.turn;
            return Ok(self.probe(frame, &edits)?.takers().iter().any(is_its_tag));
        } else if !self.is_deferred(frame, at)? {
            return Ok(false);
        }
        // When flattened, it shows by missing its content under some variant. An enum that is a
        // field never depends on the keys beside it.
        let is_missed = |probe: &Outcome| {
            let count = |log: &[Refusal]| {
                log.iter().filter(|it| matches!(it.problem, Problem::MissingField(_))).count()
            };
            count(&probe.log) > count(&base.log)
        };
        for variant in variants {
            let tag = self.spelled(self.tape[at], variant)?;
            if is_missed(&self.probe(frame, &[(at, tag)])?) {
                return Ok(true);
            }
        }
        // Or by putting its content aside, where that comes first, until it has read the tag.
        let mut waiting = 0;
        for sibling in self.children(object).into_iter().filter(|&sibling| sibling != at) {
            let content = self.failing(sibling, Reading::BadName);
            let both =
                self.probe(Frame::Wide(sibling), &[content, self.failing(at, Reading::Poison)])?;
            let hidden = self.probe(frame, &[content, self.failing(at - 1, Reading::BadName)])?;
            let is_waiting =
                !both.met(Found::BadName) && !hidden.met(Found::BadName) && is_missed(&hidden);
            if is_waiting && self.probe(frame, &[content])?.met(Found::BadName) {
                waiting += 1;
            }
        }
        Ok(waiting == 1)
    }

    fn check_disguise(
        &mut self,
        Case { base, at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let (node, text) = (self.tape[at], self.text(at));
        let might_take_text = |taker: &&Taker| match taker.expects {
            Expects::Address(is_valid) => is_valid(&text),
            Expects::Char => text.chars().count() == 1,
            expects => matches!(
                expects,
                Expects::Other | Expects::Text | Expects::Identifier | Expects::Anything
            ),
        };
        let has_refused = |taker: &Taker| {
            base.log.iter().any(|it| taker.made(it) && self.is_about(it, (at, node)))
        };

        if takers.iter().filter(might_take_text).any(has_refused) {
            let message = "an earlier variant would take this text for the name of a unit variant";
            return Err(unsupported(&node, message, "put the variant that holds the enum last"));
        }
        Ok(Verdict::Fine)
    }

    fn check_shared_entries(
        &mut self,
        Case { frame, base, at, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        // An identifier takes its text as bytes, and a dynamic value does not.
        if base.seen.tags.iter().any(|tag| tag.0 == node.start)
            || self.probe(frame, &[(at, Reading::TextAsBytes.within(node))])?.is_ok()
        {
            return Ok(Verdict::Cleared);
        }
        let object = self.parent(at).unwrap_or(at);
        match (object + 1..self.end(object)).find(|&it| self.tape[it] != self.plain(it)) {
            Some(typed) => Err(shared_value(&self.tape[typed])),
            None => Ok(Verdict::Fine),
        }
    }

    fn check_byte_keys(&mut self, Case { frame, at, .. }: Case<'_>) -> Result<Verdict, Error> {
        let takers = self.fail(frame, at + 1, Reading::Poison)?.takers();
        for taker in takers.iter().filter(|taker| matches!(taker.expects, Expects::Bytes)) {
            if self.takes_bytes(frame, at + 1, taker)? {
                let message = "serde's buffer would take the text of this key for its bytes";
                return Err(unsupported(&self.tape[at + 1], message, "use strings for the keys"));
            }
        }
        Ok(Verdict::Cleared)
    }

    fn check_positional(
        &mut self,
        Case { frame, base, at, takers, plain }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let since = |taker: &Taker| base.log.iter().skip(takers[0].turn.min(taker.turn));
        let has_refused =
            |taker: &Taker| since(taker).any(|it| it.found == Found::Sequence && taker.made(it));
        let is_too_short = |taker: &Taker| {
            since(taker).any(|it| matches!(&it.problem, Problem::WrongLength { expected, .. } if expected.starts_with(&taker.words)))
        };
        let reached = takers.iter().filter(|it| it.turn <= base.log.len() && !has_refused(it));
        if node.mark & WRAP != 0 {
            // One that comes later has not had the value as it is, and one before must have failed.
            let is_list = |it: &&Taker| matches!(it.expects, Expects::List | Expects::Tuple);
            let list = takers.iter().find(is_list).map_or(0, |list| list.turn);
            let has_failed =
                |it: &Taker| is_too_short(it) || matches!(it.expects, Expects::Duration);
            let mut rivals =
                reached.filter(|it| may_have_fields(it) && (it.turn > list || !has_failed(it)));
            return Ok(if rivals.next().is_some() { self.ban(at, plain) } else { Verdict::Fine });
        }
        let mut structs = Vec::new();
        for taker in reached.filter(|it| may_have_fields(it) && !is_too_short(it)) {
            if has_fields(taker) || self.is_struct_in_other_words(frame, at, taker)? {
                structs.push(taker);
            }
        }
        match (takers, &structs[..]) {
            ([taker], [_]) => return Err(self.mismatch(at, Wanted::Object, taker)),
            ([taker], []) if !has_fields(taker) && node.len > 0 => return Ok(Verdict::Cleared),
            (_, []) => return Ok(Verdict::Fine),
            _ => {}
        }
        // With one more element that fails, the first taker that got to the end shows itself.
        let longer = self.probe_with(frame, &[], Some(Barrier::Back(at)))?;
        let taken = serde_private::elements_taken;
        let is_too_long = |(old, new): &(&Refusal, &Refusal)| {
            old != new && taken(old).is_some() && taken(old) == taken(new)
        };
        let pairs = base
            .log
            .iter()
            .zip(&longer.log)
            .take_while(|pair| pair.0 == pair.1 || is_too_long(pair));
        let counts =
            |it: &&Taker| has_fields(it) || matches!(it.expects, Expects::Tuple | Expects::Other);
        if pairs.clone().filter(is_too_long).count() == takers.iter().filter(counts).count() {
            return Ok(Verdict::Fine);
        }
        let end = pairs.count();
        for taker in structs {
            let position = takers.iter().position(|it| it.turn == taker.turn).unwrap_or(0);
            let is_out = if taker.turn > end {
                self.has_last_word(frame, base, at, end)? || {
                    let refuses = |it: &Refusal| it.found == Found::Sequence && taker.made(it);
                    longer.log.iter().any(refuses)
                }
            } else {
                // Each taker before that one made one refusal, unless an inner enum made more.
                match self.may_hold_enum(frame, at)? {
                    false => taker.turn < end,
                    true => self.is_element_of_list(
                        frame,
                        at,
                        &takers[..position],
                        longer.log.get(end),
                    )?,
                }
            };
            if !is_out {
                let message =
                    format!("serde could fill {} from this sequence, field by field", taker.words);
                let help = "write an object, or put the enum's variants for sequences first";
                return Err(unsupported(&node, &message, help));
            }
        }
        Ok(Verdict::Fine)
    }

    /// Whether a taker is a derived struct with an `expecting` of its own. That reads keys as fields,
    /// stops at its last field, and reports too few elements in words that it does not hold itself.
    fn is_struct_in_other_words(
        &mut self,
        frame: Frame,
        at: usize,
        taker: &Taker,
    ) -> Result<bool, Error> {
        let keys = self.fail(frame, at, Reading::PoisonedKey)?.takers();
        if !keys.iter().any(|key| key.words == serde_private::FIELD_IDENTIFIER) {
            return Ok(false);
        }
        let longer = self.probe_with(frame, &[], Some(Barrier::Back(at)))?.log;
        Ok(longer.iter().any(|it| serde_private::elements_taken(it).is_some()) && {
            let empty = self.fail(frame, at, Reading::NoElements)?.log;
            empty.iter().any(|it| it.is_literal && it.found == Found::Unknown && taker.made(it))
        })
    }

    /// Whether `refusal` is by the visitor that one of the lists among `takers` has for its elements.
    fn is_element_of_list(
        &mut self,
        frame: Frame,
        at: usize,
        takers: &[Taker],
        refusal: Option<&Refusal>,
    ) -> Result<bool, Error> {
        // It has an element, or nothing inside it could hold an enum.
        let first = self.fail(frame, at + 1, Reading::Poison)?.log;
        let mut lists =
            takers.iter().filter(|it| matches!(it.expects, Expects::List | Expects::Anything));
        Ok(lists.any(|list| first.get(list.turn).is_some_and(|it| Some(it) == refusal)))
    }

    /// Whether anything inside the container may go to an untagged enum of its own.
    fn may_hold_enum(&mut self, frame: Frame, at: usize) -> Result<bool, Error> {
        let around = unmatched_enums(&self.fail(frame, at, Reading::Poison)?);
        // No struct has more fields than this.
        for inner in (at + 1..self.end(at)).take(256) {
            if !self.is_key(inner)
                && unmatched_enums(&self.fail(frame, inner, Reading::Poison)?) > around
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes back a key's reading or spelling, if only a variant that failed wanted it.
    pub(super) fn check_key(
        &mut self,
        frame: Frame,
        base: &Outcome,
        at: usize,
    ) -> Result<Verdict, Error> {
        let (key, plain) = (self.tape[at], Reading::Text.on(self.tape[at]));
        let standing = match Reading::of(&key) {
            Reading::Text => Standing::Alive,
            Reading::Spelled if self.is_directive_key(at) => Standing::Alive,
            Reading::Spelled => self.spelling_standing(frame, base, at)?,
            _ => self.standing(frame, base, (at, plain))?,
        };
        match standing {
            Standing::Alive => Ok(Verdict::Fine),
            Standing::Unsure => Err(unsure(&key)),
            Standing::Dead => {
                self.notes[at + 1].class = None;
                self.notes[at + 1].flags |= IN_DOUBT;
                self.banned.insert((at, key.mark & OFFER));
                self.set(at, plain);
                Ok(Verdict::Restored)
            }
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
