//! Settles the doubts about a reading that was made for one variant and may have reached another.

use super::*;

impl Site<'_, '_, '_> {
    pub(super) fn check_stale(
        &mut self,
        case @ Case { frame, base, at, takers, plain }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let is_wrapped = (node.mark ^ plain.mark) & WRAP != 0;
        let since_list = base.log.get(list_turn(takers)..).unwrap_or_default();
        if is_wrapped && takers.iter().any(Taker::is_dynamic) && !since_list.is_empty() {
            let inner = self.fail_wrapped(frame, at)?.takers();
            match inner.iter().find(|it| it.turn == base.log.len()) {
                // The list has failed, and a dynamic value has taken what was made for it.
                Some(last) if last.is_dynamic() => return Ok(self.ban(at, plain)),
                Some(_) if since_list.iter().all(|it| self.is_about(it, (at, node))) => {
                    return Ok(Verdict::Fine);
                }
                _ => {}
            }
        }
        let mut standing = self.standing(frame, base, (at, plain))?;
        // The failed variant may hold an enum that takes both readings, but it does not take this.
        if standing == Standing::Alive
            && takers.iter().any(Taker::is_dynamic)
            && node.kind.is_scalar()
        {
            standing = self.standing(frame, base, (at, Reading::InOptions.within(plain)))?;
        }
        if standing == Standing::Unsure && self.goes_to(case, |first| !first.may_take_any())? {
            standing = Standing::Alive;
        }
        match standing {
            Standing::Alive if takers.iter().all(Taker::is_dynamic) => Err(shared_value(&node)),
            Standing::Alive => Ok(Verdict::Fine),
            // The variants after the list have yet to see the value as it is.
            Standing::Dead if is_wrapped => Ok(self.ban(at, plain)),
            Standing::Dead if !self.is_banned(at, &plain) => {
                self.replace(at, plain);
                Ok(Verdict::Restored)
            }
            _ => Err(unsure(&node)),
        }
    }

    pub(super) fn check_radix(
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

    pub(super) fn check_width(
        &mut self,
        case @ Case { at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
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

    pub(super) fn check_duration(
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
                .any(|taker| !taker.is_dynamic());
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

    pub(super) fn check_shared_entries(
        &mut self,
        Case { frame, base, at, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        // An identifier takes its text as bytes, and a dynamic value does not.
        let is_spelled = Reading::of(&node) == Reading::Spelled;
        let as_bytes = if is_spelled { Reading::SpelledAsBytes } else { Reading::TextAsBytes };
        if base.seen.tags.iter().any(|tag| tag.0 == node.start)
            || self.probe(frame, &[(at, as_bytes.within(node))])?.is_ok()
        {
            return Ok(Verdict::Cleared);
        }
        let object = self.parent(at).unwrap_or(at);
        match (object + 1..self.end(object)).find(|&it| self.tape[it] != self.plain(it)) {
            Some(typed) => Err(shared_value(&self.tape[typed])),
            None => Ok(Verdict::Fine),
        }
    }

    /// Takes back a key's reading or spelling, if only a variant that failed wanted it.
    pub(in crate::de::buffer) fn check_key(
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
