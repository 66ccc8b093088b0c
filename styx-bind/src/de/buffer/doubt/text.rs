//! Settles the doubts about text, which the buffer also gives to bytes and to enums.

use super::*;

impl Site<'_, '_, '_> {
    pub(super) fn check_bytes(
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

    pub(super) fn check_byte_keys(
        &mut self,
        Case { frame, at, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let takers = self.fail(frame, at + 1, Reading::Poison)?.takers();
        for taker in takers.iter().filter(|taker| matches!(taker.expects, Expects::Bytes)) {
            if self.takes_bytes(frame, at + 1, taker)? {
                let message = "serde's buffer would take the text of this key for its bytes";
                return Err(unsupported(&self.tape[at + 1], message, "use strings for the keys"));
            }
        }
        Ok(Verdict::Cleared)
    }

    pub(super) fn check_plain_name(
        &mut self,
        case @ Case { frame, base, at, takers, .. }: Case<'_>,
    ) -> Result<Verdict, Error> {
        let node = self.tape[at];
        let enums = takers
            .iter()
            .filter(|it| matches!(it.expects, Expects::Enum | Expects::Identifier))
            .count();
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
            let probe = self.probe(frame, &edits)?;
            let enums = probe.takers().into_iter().filter(|it| matches!(it.expects, Expects::Enum));
            let has_inner_enum =
                |turn| probe.log[..turn].iter().any(|it| unmatched_enum(it).is_some());
            return match Vec::from_iter(enums.map(|it| it.turn))[..] {
                [first, ..] if first == adjacent.turn => Ok(true),
                // An earlier variant takes the name for a plain enum, or has put the tag's turn later.
                [first, _, ..] if first < adjacent.turn => Err(unsure(&self.tape[at])),
                [first, ..] if first > adjacent.turn && has_inner_enum(first) => {
                    Err(unsure(&self.tape[at]))
                }
                _ => Ok(false),
            };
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
            let probe = self.probe(frame, &[(at, tag)])?;
            // A plain enum misses its payload instead, and then a later variant may miss a field.
            let same = base.log.iter().zip(&probe.log).take_while(|(old, new)| old == new).count();
            if is_missed(&probe) && probe.log.get(same).is_some_and(|it| !it.is_by_type()) {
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

    pub(super) fn check_disguise(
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
}
