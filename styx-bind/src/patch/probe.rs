//! Asks the type what an entry means to it, by binding a copy of the text with that entry changed.

use std::cell::RefCell;

use foldhash::HashMap;
use styx_tree::{Document, Editor, Value, ValueBuf};

use super::{MOST_TRIALS, model::Model};
use crate::{KeyPath, Segment, ser::Outcome};

/// What a change to the text does to the model.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    Nothing,
    Shows,
    Fails,
}

/// The role and layout of an object, and a key written in it. An answer holds for all such objects.
type Question = (u64, u64, String);

pub(super) struct Prober<'a> {
    /// The digest of the model that a document is read as.
    read: &'a dyn Fn(&Document) -> Option<u64>,
    effects: RefCell<HashMap<Question, Effect>>,
    aliases: RefCell<HashMap<(Question, String), bool>>,
}

impl<'a> Prober<'a> {
    pub(super) fn new(read: &'a dyn Fn(&Document) -> Option<u64>) -> Self {
        Prober { read, effects: RefCell::default(), aliases: RefCell::default() }
    }

    /// What another value in place of `value` does, in a document that is read as `digest`.
    pub(super) fn effect(
        &self,
        digest: u64,
        owner: &Model,
        key: &str,
        value: Value<'_>,
    ) -> Option<Effect> {
        remember(&self.effects, (owner.role, owner.layout, key.to_owned()), || {
            let other = value.as_scalar().map_or("0".into(), |scalar| neighbour(&scalar.text()));
            self.attempt(digest, value, |editor, path| editor.set(path, ValueBuf::scalar(&other)))
        })
    }

    /// Whether `key` is another spelling of that of `child`, which can stand in its place. A field
    /// cannot stand beside it, and a map's entry cannot do without it.
    pub(super) fn is_alias(
        &self,
        digest: u64,
        owner: &Model,
        key: &str,
        value: Value<'_>,
        child: &Model,
    ) -> bool {
        let field = &*child.key;
        let question = ((owner.role, owner.layout, key.to_owned()), field.to_owned());
        let rename = |editor: &mut Editor, path: KeyPath| editor.rename(path, field);
        let repeat = |editor: &mut Editor, mut path: KeyPath| {
            path.pop();
            path.push(Segment::Key(field.to_owned()));
            editor.set(path, value)
        };
        let answer = remember(&self.aliases, question, || {
            self.attempt(digest, value, rename) == Effect::Nothing
                && match child.is_field {
                    true => self.attempt(digest, value, repeat) == Effect::Fails,
                    false => {
                        self.attempt(digest, value, |editor, path| editor.remove(path))
                            != Effect::Nothing
                    }
                }
        });
        answer.unwrap_or(false)
    }

    pub(super) fn is_out_of_trials(&self) -> bool {
        self.aliases.borrow().len() >= MOST_TRIALS
    }

    fn attempt(
        &self,
        digest: u64,
        value: Value<'_>,
        edit: impl FnOnce(&mut Editor, KeyPath) -> Outcome,
    ) -> Effect {
        let mut editor = value.document().editor();
        let edited = edit(&mut editor, value.path()).and_then(|()| editor.finish());
        match edited.ok().and_then(|document| (self.read)(&document)) {
            Some(read) if read == digest => Effect::Nothing,
            Some(_) => Effect::Shows,
            None => Effect::Fails,
        }
    }
}

/// Gives no new answer once there are [`MOST_TRIALS`].
fn remember<Q: Eq + std::hash::Hash, A: Copy>(
    answers: &RefCell<HashMap<Q, A>>,
    question: Q,
    ask: impl FnOnce() -> A,
) -> Option<A> {
    let mut answers = answers.borrow_mut();
    match answers.len() < MOST_TRIALS {
        true => Some(*answers.entry(question).or_insert_with(ask)),
        false => answers.get(&question).copied(),
    }
}

/// Another text that the same type is likely to accept.
fn neighbour(text: &str) -> String {
    let mut other = text.to_owned();
    match (text, text.bytes().enumerate().rfind(|(_, byte)| byte.is_ascii_digit())) {
        ("true" | "false", _) => other = (text == "false").to_string(),
        (_, Some((at, digit))) => other.replace_range(at..=at, &char::from(digit ^ 1).to_string()),
        (_, None) => other.push('x'),
    }
    other
}
