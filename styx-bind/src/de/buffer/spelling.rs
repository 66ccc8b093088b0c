//! Finds the field that a key is meant for. Serde's buffer does not list fields, so spellings
//! are offered with a poison value to see which of them something takes.

use styx_parse::internal::Node;
use styx_tree::internal::nearest;

use super::{
    log::Found,
    reading::Reading,
    stage::{Outcome, Stage, too_complex},
    view::{self, BUFFERED, KEY, SETTLED, View},
};
use crate::{
    Error,
    de::root::{ROOT, is_schema_directive},
    error::Problem,
    names,
};

impl Stage<'_, '_, '_> {
    /// `node`, offered as `word`.
    pub(super) fn spelled(&mut self, node: Node, word: &str) -> Result<Node, Error> {
        let words = &mut self.binder.buffering.words;
        let position = words.iter().position(|known| known == word).unwrap_or_else(|| {
            words.push(word.to_owned());
            words.len() - 1
        });
        let len = position.try_into().map_err(|_| too_complex(&node))?;
        Ok(Reading::Spelled.on(Node { len, ..node }))
    }

    /// The variants of the enum that the scalar at `position` goes to.
    pub(super) fn variants_at(
        &mut self,
        view: &View,
        position: usize,
    ) -> Result<&'static [&'static str], Error> {
        let unknown = self.spelled(view.made_up(position, Reading::Plain), "")?;
        let unknown = Node { size: view.tape[position].size, ..unknown };
        let variants = |event: super::log::Event| match event.problem {
            Problem::UnknownVariant(name, variants) if name.is_empty() => Some(variants),
            _ => None,
        };
        Ok(self
            .probe(view.with_node(position, unknown))?
            .log
            .into_iter()
            .find_map(variants)
            .unwrap_or_default())
    }

    /// Lets the root's `@schema` through if the type has a field of that name.
    pub(super) fn admit_schema_directive(&mut self, view: &mut View) -> Result<(), Error> {
        let is_directive =
            |&value: &usize| is_schema_directive(&view.tape[value - 1], self.binder.source);
        if view.tape[0].mark & ROOT != 0
            && let Some(value) = view.children(0).into_iter().find(is_directive)
            && !view.has(value, SETTLED)
        {
            let key = self.spelled(view.made_up(value, Reading::Plain), "@schema")?;
            let entry = [&[key], &view.tape[value..view.end(value)]].concat();
            if self.probe(view.with_inserted(0, 1, &entry.repeat(2)))?.met_repeat() {
                view.tape[value - 1] = self.spelled(view.tape[value - 1], "@schema")?;
            }
        }
        Ok(())
    }

    /// Respells a key or variant for the naming option. Gives whether there was one.
    pub(super) fn respell(&mut self, view: &mut View, base: &Outcome) -> Result<bool, Error> {
        let source = self.binder.source;
        let early_tag = base
            .error
            .as_ref()
            .and_then(|error| Some((error.problem(), error.place()?.start as usize)));
        let refused = base.log.iter().filter_map(|event| match event.found {
            Found::Text(offset) => Some((&event.problem, offset)),
            _ => None,
        });
        for (problem, offset) in refused.chain(early_tag) {
            if let Problem::UnknownVariant(_, known) | Problem::UnknownKey(known) = problem
                && let Some(position) = view::text_at(&view.tape, offset)
                && let node = view.tape[position]
                && Reading::of(&node) == Reading::Plain
                && let Some(name) = names::resolve(&node.text(source), known.iter().copied())
            {
                let siblings = view
                    .parent(position)
                    .filter(|_| view.has(position, KEY))
                    .map(|parent| view.children(parent));
                let has_name =
                    |key: &Node| self.binder.respelling(key).unwrap_or(&key.text(source)) == name;
                if let Some(other) =
                    siblings.into_iter().flatten().map(|value| view.tape[value - 1]).find(has_name)
                {
                    let (first, second) =
                        if other.start < node.start { (other, node) } else { (node, other) };
                    return Err(Error::new(Problem::SameKey(first)).at(&second));
                }
                view.tape[position] = self.spelled(node, name)?;
                return Ok(true);
            }
        }
        let missing: Vec<&str> = base
            .log
            .iter()
            .filter_map(|event| match event.problem {
                Problem::MissingField(field) => Some(field),
                _ => None,
            })
            .collect();
        for value in 1..view.tape.len() {
            let key = view.tape[value - 1];
            if view.has_key(value)
                && view.has(value, BUFFERED)
                && !view.has(value, SETTLED)
                && key.mark == 0
            {
                let text = key.text(source);
                let mut spellings = names::conventions(&text);
                spellings.extend(names::resolve(&text, missing.iter().copied()).map(str::to_owned));
                spellings.retain(|spelling| *spelling != text);
                if let Some(name) = self.field_among(view, value, &spellings)? {
                    view.tape[value - 1] = self.spelled(key, name)?;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The one of `spellings` that is a field, unless the entry's own key is.
    fn field_among<'a>(
        &mut self,
        view: &View,
        value: usize,
        spellings: &'a [String],
    ) -> Result<Option<&'a str>, Error> {
        let as_written = self.poison(view, value)?;
        if !as_written.met_poison() {
            return self.first_taken(view, value, spellings);
        } else if self.probe(view.with_repeated(value))?.met_repeat() {
            return Ok(None);
        }
        // A catch-all map takes every spelling, but a field refuses a repeat, or has another type.
        let words_before = self.binder.buffering.words.len();
        let mut field = None;
        for spelling in spellings {
            let mut other = view.clone();
            other.tape[value - 1] = self.spelled(view.tape[value - 1], spelling)?;
            let poisoned = self.poison(&other, value)?;
            let same_way = poisoned
                .poisoned()
                .map(|(_, e)| e.expected())
                .eq(as_written.poisoned().map(|(_, e)| e.expected()));
            if (poisoned.met_poison() && !same_way)
                || self.probe(other.with_repeated(value))?.met_repeat()
            {
                field = Some(spelling.as_str());
                break;
            }
        }
        self.binder.buffering.words.truncate(words_before);
        Ok(field)
    }

    /// The field that the unknown key of the entry at `value` is probably a misspelling of.
    pub(super) fn near_field(
        &mut self,
        view: &View,
        value: usize,
    ) -> Result<Option<String>, Error> {
        let text = view.tape[value - 1].text(self.binder.source);
        if text.len() > 40 {
            return Ok(None);
        }
        let mut guesses = names::conventions(&text);
        guesses.extend(names::one_edit_away(&text));
        guesses.retain(|guess| *guess != text && nearest(&text, [guess.as_str()]).is_some());
        Ok(self.first_taken(view, value, &guesses)?.map(str::to_owned))
    }

    /// The first of `words` that something takes as a key of the object around `value`.
    fn first_taken<'a>(
        &mut self,
        view: &View,
        value: usize,
        mut words: &'a [String],
    ) -> Result<Option<&'a str>, Error> {
        if words.is_empty() || !self.takes_any_of(view, value, words)? {
            return Ok(None);
        }
        while words.len() > 1 {
            let (first, second) = words.split_at(words.len() / 2);
            words = if self.takes_any_of(view, value, first)? { first } else { second };
        }
        Ok(Some(&words[0]))
    }

    fn takes_any_of(&mut self, view: &View, value: usize, words: &[String]) -> Result<bool, Error> {
        let first = self.binder.buffering.words.len();
        let mut entries = Vec::new();
        for position in first..first + words.len() {
            let len = position.try_into().map_err(|_| too_complex(&view.tape[value]))?;
            entries.push(Node { len, ..view.made_up(value, Reading::Spelled) });
            entries.push(view.made_up(value, Reading::Poison));
        }
        self.binder.buffering.words.extend_from_slice(words);
        let parent = view.parent(value).unwrap_or(0);
        let outcome = self.probe(view.with_inserted(parent, parent + 1, &entries));
        self.binder.buffering.words.drain(first..first + words.len()).for_each(drop);
        Ok(outcome?.met_poison())
    }
}
