//! Settles whether a struct has taken a sequence, field by field.

use super::*;

/// Whether the refusal is of a sequence for having `count` elements.
fn has_length(refusal: &Refusal, count: usize) -> bool {
    matches!(refusal.problem, Problem::WrongLength { len, .. } if len == count)
}

impl Site<'_, '_, '_> {
    pub(super) fn check_positional(
        &mut self,
        Case { frame, base, at, takers, plain }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let since = |taker: &Taker| base.log.iter().skip(takers[0].turn.min(taker.turn));
        let has_refused =
            |taker: &Taker| since(taker).any(|it| it.found == Found::Sequence && taker.made(it));
        let is_too_short = |taker: &Taker| {
            let count = if node.mark & WRAP != 0 { 1 } else { node.len.into() };
            since(taker).any(|it| {
                has_length(it, count)
                    && it
                        .expected()
                        .is_some_and(|words| serde_private::counts_fields_of(words, &taker.words))
            })
        };
        // A variant that took the sequence and then failed may have made fewer refusals than poison does.
        let is_hidden = |it: &Taker| it.turn > base.log.len() && may_have_fields(it);
        let late = match base.log.len() > takers[0].turn && takers.iter().any(is_hidden) {
            true => self.possible_holders(frame, base, at)?,
            false => Vec::new(),
        };
        let is_reached = |it: &Taker| it.turn <= base.log.len() || late.contains(&it.turn);
        let reached = takers.iter().filter(|it| is_reached(it) && !has_refused(it));
        if node.mark & WRAP != 0 {
            // One that comes later has not had the value as it is, and one before must have failed.
            let list = list_turn(takers);
            let has_failed =
                |it: &Taker| is_too_short(it) || matches!(it.expects, Expects::Duration);
            let rivals: Vec<_> = reached
                .filter(|it| may_have_fields(it) && (it.turn > list || !has_failed(it)))
                .collect();
            let Some(first) = rivals.first() else { return Ok(Verdict::Fine) };
            // The list has won if the value's refusals end just where its turn is.
            let unwrapped = self.probe(frame, &[(at, plain)])?;
            let later = base.log.iter().skip(takers[0].turn).rev().zip(unwrapped.log.iter().rev());
            let end = base.log.len() - later.take_while(|(old, new)| old == new).count();
            // A refusal of an object does not say which, so it may be the list's own.
            let has_won = end == list
                && base.log.get(list).is_none_or(|next| !self.is_about(next, (at, node)))
                && (first.turn > list || {
                    let around = unmatched_enums(&self.fail(frame, at, Reading::Poison)?);
                    let inside = self.fail_wrapped(frame, at)?;
                    node.kind.is_scalar() && unmatched_enums(&inside) == around
                });
            return Ok(if has_won { Verdict::Fine } else { self.ban(at, plain) });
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
        let is_count = |it: &Refusal, count: usize| taken(it).is_some() && has_length(it, count);
        let is_too_long = |(old, new): &(&Refusal, &Refusal)| {
            is_count(old, node.len.into()) && old != new && taken(old) == taken(new)
        };
        // In the real run, a later sequence that is one longer can be refused in the very same words.
        let is_barrier = |turn: usize, new: &Refusal| {
            is_count(new, usize::from(node.len) + 1) && structs.iter().any(|it| it.turn == turn)
        };
        let pairs = (base.log.iter().zip(&longer.log).enumerate())
            .take_while(|(turn, pair)| {
                is_too_long(pair) || pair.0 == pair.1 && !is_barrier(*turn, pair.1)
            })
            .map(|(_, pair)| pair);
        let counts =
            |it: &&Taker| has_fields(it) || matches!(it.expects, Expects::Tuple | Expects::Other);
        if pairs.clone().filter(is_too_long).count() == takers.iter().filter(counts).count() {
            return Ok(Verdict::Fine);
        }
        let end = pairs.count();
        // A variant that had too few elements may have taken the barrier for one that it lacked.
        let was_short = base.log.get(end).is_some_and(|it| has_length(it, node.len.into()));
        // A list goes on to the barrier, where a struct that has all its fields would count it.
        if !was_short && longer.log.get(end).is_some_and(|it| it.found == Found::Poison) {
            let holders = self.possible_holders(frame, base, at)?;
            structs.retain(|it| holders.is_empty() || holders.contains(&it.turn));
        }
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
                    // A conversion may have refused the list that got to the end.
                    true if base.log.get(end).is_some_and(|it| it.message().is_some()) => false,
                    true => self.is_element_of_list(
                        frame,
                        at,
                        &takers[..position],
                        longer.log.get(end),
                    )?,
                }
            };
            if was_short || !is_out {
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
}
