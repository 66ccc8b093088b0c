//! Finds the field that a key is meant for. Serde's buffer does not list fields, so a key is
//! offered in other spellings, with a value that fails, to see which of them something takes.

use styx_parse::internal::{Kind, Node, children};
use styx_tree::internal::nearest;

use super::{
    frame::{Barrier, Frame},
    reading::Reading,
    rivals::unmatched_enums,
    site::{Edit, IN_DOUBT, Outcome, Site, too_complex},
    standing::Standing,
    taker::Taker,
};
use crate::{
    Error,
    de::root::{ROOT, is_schema_directive},
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    names::{self, CONVENTIONS},
};

/// The most nodes that may be offered in the search for a suggestion.
const SUGGESTION_WORK: usize = 4_000_000;

impl Site<'_, '_, '_> {
    /// `node`, offered as `word`.
    pub(super) fn spelled(&mut self, node: Node, word: &str) -> Result<Node, Error> {
        let words = &mut self.shared().words;
        let position = words.iter().position(|known| known == word).unwrap_or_else(|| {
            words.push(word.to_owned());
            words.len() - 1
        });
        let len = (CONVENTIONS + position).try_into().map_err(|_| too_complex(&node))?;
        Ok(Reading::Spelled.within(Node { len, ..node }))
    }

    /// The value of the object's entry for the field `name`.
    pub(super) fn entry_named(&self, object: usize, name: &str) -> Option<usize> {
        let is_named = |&value: &usize| match self.text(value - 1) {
            key if self.options.naming => names::folded(&key).eq(names::folded(name)),
            key => key == name,
        };
        children(&self.tape, object).filter(|_| self.tape[object].kind.is_object()).find(is_named)
    }

    /// The variants of the enum that the value at `at` goes to.
    pub(super) fn variants_at(
        &mut self,
        frame: Frame,
        at: usize,
    ) -> Result<Option<&'static [&'static str]>, Error> {
        let log = self.probe(frame, &[(at, Reading::BadVariant.within(self.tape[at]))])?.log;
        Ok(log.into_iter().find_map(|refusal| match refusal.problem {
            Problem::UnknownVariant(_, variants) if refusal.found == Found::BadName => {
                Some(variants)
            }
            _ => None,
        }))
    }

    pub(super) fn is_directive_key(&self, key: usize) -> bool {
        self.tape[0].mark & ROOT != 0
            && is_schema_directive(&self.tape[key], self.source)
            && self.parent(key) == Some(0)
    }

    /// Whether the value at `at` is that of the root's `@schema`, which the type is not given.
    pub(super) fn is_directive(&self, at: usize) -> bool {
        at > 0
            && self.tape[at - 1].kind == Kind::TagKey
            && self.tape[at - 1].mark == 0
            && self.is_directive_key(at - 1)
    }

    /// Lets the root's `@schema` through if the type has a field of that name.
    pub(super) fn admit_schema_directive(&mut self) -> Result<(), Error> {
        let mut values = children(&self.tape, 0).take_while(|_| self.tape[0].mark & ROOT != 0);
        let directive = values.find(|&value| self.is_directive(value));
        drop(values);
        if let Some(value) = directive {
            let key = self.spelled(self.tape[value - 1], "@schema")?;
            if self.has_field(Frame::Wide(value), 0, &[(value, key)])? {
                self.set(value - 1, key);
            }
        }
        Ok(())
    }

    /// A probe of whether a struct takes any of `entries`, each a value and its key. A map would
    /// take any key, so it is made to fail before it gets to them.
    fn probe_fields(
        &mut self,
        frame: Frame,
        object: usize,
        entries: &[Edit],
    ) -> Result<Outcome, Error> {
        self.probe_curing(frame, &mut self.poisoned_entries(entries), Some(Barrier::Front(object)))
    }

    fn poisoned_entries(&self, entries: &[Edit]) -> Vec<Edit> {
        let edits = |&(value, key): &Edit| {
            [(value - 1, key), (value, Reading::Poison.instead_of(self.tape[value]))]
        };
        entries.iter().flat_map(edits).collect()
    }

    fn has_field(&mut self, frame: Frame, object: usize, entries: &[Edit]) -> Result<bool, Error> {
        Ok(self.probe_fields(frame, object, entries)?.met(Found::Poison))
    }

    /// Those of `values` that go to a flattened map rather than to a field, and whether that map
    /// is inside no untagged enum.
    pub(super) fn entries_for_a_map(
        &mut self,
        object: usize,
        values: &[usize],
    ) -> Result<(Vec<usize>, bool), Error> {
        let (frame, mut rest, mut is_independent) = (Frame::Narrow(object), Vec::new(), true);
        let spellings =
            if self.options.naming { 0..=CONVENTIONS } else { CONVENTIONS..=CONVENTIONS };
        let mut groups = vec![values];
        while let Some(group) = groups.pop() {
            let mut is_for_map = true;
            for convention in spellings.clone().rev() {
                let spell = |key: Node| match convention {
                    CONVENTIONS => key,
                    _ => Reading::Spelled.on(Node { len: convention as u16, ..key }),
                };
                let entries: Vec<Edit> =
                    group.iter().map(|&it| (it, spell(self.tape[it - 1]))).collect();
                let probe = self.probe_fields(frame, object, &entries)?;
                let mut found = probe.log.iter().map(|refusal| refusal.found);
                is_for_map = found.find(|it| matches!(it, Found::BadName | Found::Poison))
                    == Some(Found::BadName);
                if is_for_map && probe.met(Found::Poison) {
                    // Either the map passes over a bad key, or another variant has these fields.
                    let unbarred = self.probe(frame, &self.poisoned_entries(&entries))?;
                    let is_typed = |it: &Taker| !it.is_dynamic();
                    is_for_map = unbarred
                        .takers()
                        .into_iter()
                        .filter(is_typed)
                        .eq(probe.takers().into_iter().filter(is_typed));
                } else {
                    is_independent &= probe.log.last().is_some_and(|it| it.found == Found::BadName);
                }
                if !is_for_map {
                    break;
                }
            }
            if is_for_map {
                rest.extend(group);
            } else if group.len() == values.len()
                && !self.probe_fields(frame, object, &[])?.met(Found::BadName)
            {
                break;
            } else if group.len() > 1 {
                let (first, second) = group.split_at(group.len() / 2);
                groups.extend([second, first]);
            }
        }
        Ok((rest, is_independent))
    }

    /// The key of `value` in the convention that makes it a field, unless it is one as written and
    /// that is to count.
    pub(super) fn field_spelling(
        &mut self,
        frame: Frame,
        object: usize,
        value: usize,
        is_unused: bool,
    ) -> Result<Option<Node>, Error> {
        let key = self.tape[value - 1];
        let spellings = names::conventions(&self.text(value - 1));
        let current = self.binder.spelling(&key);
        if !is_unused && self.has_field(frame, object, &[(value, key)])? {
            return Ok(None);
        }
        for (convention, spelling) in spellings.iter().enumerate() {
            let spelled = Reading::Spelled.on(Node { len: convention as u16, ..key });
            let is_new = *spelling != current && !spellings[..convention].contains(spelling);
            let probe = if is_new {
                self.probe_fields(frame, object, &[(value, spelled)])?
            } else {
                continue;
            };
            // A key that is in use stays with a map that comes first.
            let mut found = probe.log.iter().map(|refusal| refusal.found);
            if found.find(|&it| it == Found::Poison || it == Found::BadName && !is_unused)
                == Some(Found::Poison)
            {
                self.refuse_second_key(object, value - 1, spelling)?;
                return Ok(Some(spelled));
            }
        }
        Ok(None)
    }

    /// Respells the key of `value` for the naming option. Gives whether it did.
    pub(super) fn respell_for_field(
        &mut self,
        frame: Frame,
        value: usize,
        is_unused: bool,
    ) -> Result<bool, Error> {
        let Some(object) = self.parent(value).filter(|_| self.has_key(value)) else {
            return Ok(false);
        };
        let key = self.tape[value - 1];
        if key.mark != 0 || self.is_banned(value - 1, &Reading::Spelled.on(key)) {
            return Ok(false);
        }
        let Some(key) = self.field_spelling(frame, object, value, is_unused)? else {
            return Ok(false);
        };
        self.set(value - 1, key);
        self.leave_in_doubt(value);
        Ok(true)
    }

    /// Fails if another key of the object is offered as `name` already.
    pub(super) fn refuse_second_key(
        &mut self,
        object: usize,
        key: usize,
        name: &str,
    ) -> Result<(), Error> {
        for other in self.children(object).into_iter().map(|value| value - 1) {
            if other != key && self.binder.spelling(&self.tape[other]) == name {
                let (first, second) = (self.tape[other.min(key)], self.tape[other.max(key)]);
                return Err(Error::new(Problem::SameKey(first)).at(&second));
            }
        }
        Ok(())
    }

    /// For the naming option, the key or tag that is the name which `refusal` misses.
    pub(super) fn respelling(
        &mut self,
        frame: Frame,
        refusal: &Refusal,
    ) -> Result<Option<(usize, Vec<Node>)>, Error> {
        let known = match &refusal.problem {
            Problem::UnknownVariant(_, known) | Problem::UnknownKey(known)
                if self.options.naming =>
            {
                known
            }
            Problem::MissingField(field) if self.options.naming => std::slice::from_ref(field),
            _ => return Ok(None),
        };
        let is_suspect = |&at: &usize| match refusal.found {
            Found::Unknown => self.is_key(at),
            _ => self.tape[at].kind.has_text() && self.is_about(refusal, (at, self.tape[at])),
        };
        let suspects: Vec<usize> = match self.subject(refusal) {
            Some(at) => vec![at],
            None => self.extent(frame).filter(is_suspect).collect(),
        };
        for at in suspects {
            let node = self.tape[at];
            let name = names::resolve(&self.text(at), known.iter().copied());
            let Some(name) = name.filter(|&name| name != self.binder.spelling(&node)) else {
                continue;
            };
            let spelled = self.spelled(node, name)?;
            let clash = match self.parent(at).filter(|_| self.is_key(at)) {
                Some(object) => self.refuse_second_key(object, at, name),
                None => Ok(()),
            };
            match clash {
                Err(error) if refusal.found != Found::Unknown => return Err(error),
                Ok(()) if !self.is_banned(at, &spelled) => {}
                _ => continue,
            }
            // A field that is missed does not say from which object.
            let mut is_taken = refusal.found != Found::Unknown;
            if !is_taken {
                let poison = self.failing(at + 1, Reading::Poison);
                let before = self.probe(frame, &[poison])?.takers().len();
                is_taken = self.probe(frame, &[poison, (at, spelled)])?.takers().len() > before;
            }
            if is_taken {
                return Ok(Some((at, vec![spelled])));
            }
        }
        Ok(None)
    }

    /// Whether a respelled key still goes to a field or variant, and not to a map that a later
    /// variant has.
    pub(super) fn spelling_standing(
        &mut self,
        frame: Frame,
        base: &Outcome,
        key: usize,
    ) -> Result<Standing, Error> {
        let object = self.parent(key).unwrap_or(0);
        self.notes[key + 1].flags |= IN_DOUBT;
        let plain = (key, Reading::Text.on(self.tape[key]));
        let as_written = self.probe(frame, &[plain])?;
        if !as_written.is_ok() || as_written.log.iter().any(|it| self.is_about(it, plain)) {
            let standing = self.standing(frame, base, plain)?;
            // That a failed variant wanted the spelling does not show that the winner has no use for it.
            if standing != Standing::Dead {
                return Ok(standing);
            }
        }
        let barred = self.probe_with(frame, &[], Some(Barrier::Front(object)))?;
        let maps: Vec<usize> =
            (0..barred.log.len()).filter(|&it| barred.log[it].found == Found::BadName).collect();
        if maps.is_empty() {
            return Ok(Standing::Alive);
        }
        // The field has won if no variant fails between its taking the value and the map's turn.
        let field = self.probe_fields(frame, object, &[(key + 1, self.tape[key])])?.takers();
        Ok(match (field.first(), &maps[..]) {
            (Some(field), [map, ..]) if *map < field.turn && base.log.len() <= *map => {
                Standing::Dead
            }
            (Some(field), _) if base.log.len() <= field.turn => Standing::Alive,
            _ if self.openers(frame, object)? <= 1
                && unmatched_enums(&barred)
                    <= unmatched_enums(&self.fail(frame, object, Reading::Poison)?)
                && !self.is_beside_flattened_enum(frame, key + 1)? =>
            {
                if field.is_empty() {
                    Standing::Dead
                } else {
                    Standing::Alive
                }
            }
            (_, [_]) if !barred.is_ok() => Standing::Dead,
            _ => Standing::Unsure,
        })
    }

    /// The field that the unknown key of the entry at `value` is probably a misspelling of.
    pub(super) fn near_field(&mut self, value: usize) -> Result<Option<String>, Error> {
        let (object, frame) = (self.parent(value).unwrap_or(0), Frame::Wide(value));
        let key = self.text(value - 1);
        let mut view = Vec::new();
        self.arrange(frame, None, &mut view);
        let words = self.shared().words.len();
        let mut near = None;
        for guess in names::misspellings(&key).into_iter().take(SUGGESTION_WORK / view.len()) {
            let entry =
                match self.children(object).into_iter().find(|&it| self.text(it - 1) == guess) {
                    Some(other) => (other, self.tape[other - 1]),
                    None => (value, self.spelled(self.tape[value - 1], &guess)?),
                };
            let is_field = self.has_field(frame, object, &[entry]);
            self.shared().words.truncate(words);
            if is_field? {
                near = Some(guess);
                break;
            }
        }
        Ok(near.filter(|near| nearest(&key, [near.as_str()]).is_some()))
    }
}
