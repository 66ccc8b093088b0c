//! The editor against the same edits on a plain value.

use fastrand::Rng;
use styx_tree::{
    Code, Diagnostic, Document, Editor, Form, KeyPath, ParseOptions, Segment, Sorting, Syntax,
    Value, ValueBuf,
};

use super::format::comments;
use crate::generate::{self, Model};

/// Random edits give the value that they give on a [`Model`], and only those that take something
/// out lose a comment.
pub fn edits_match_a_model(document: &Document, rng: &mut Rng) {
    let untouched = document.editor().finish().map(|same| same.to_string());
    assert_eq!(untouched.as_deref(), Ok(document.source()));

    let (editor, model) = (document.editor(), Model::of(document));
    let mut session = Session { editor, model, log: Vec::new(), may_lose_comments: false };
    for _ in 0..rng.usize(1..6) {
        let (model, text) = (session.model.clone(), format!("{:?}", session.editor));
        if let Err(error) = session.edit(rng) {
            let context = format!("{:?} on {document:?}", session.log);
            assert_eq!(error.code(), Code::TooDeep, "{error} after {context}");
            assert_eq!(format!("{:?}", session.editor), text, "a failure changed it: {context}");
            session.model = model;
        }
    }
    let Session { editor, model, log, may_lose_comments } = session;
    let context = format!("{log:?} made {editor:?} of {document:?}");
    let edited = editor.finish().expect(&context);
    assert_eq!(Model::of(&edited), model, "{context}");
    let mut kept = wording(&edited);
    for comment in wording(document).into_iter().filter(|_| !may_lose_comments) {
        let position = kept.iter().position(|other| *other == comment);
        kept.swap_remove(position.unwrap_or_else(|| panic!("{comment:?} is lost: {context}")));
    }
}

/// The comments. One that moves loses a slash if it would otherwise become a doc comment.
fn wording(document: &Document) -> Vec<&str> {
    let is_padding = |it: char| it == '/' || it.is_whitespace();
    comments(document).into_iter().map(|text| text.trim_start_matches(is_padding)).collect()
}

struct Session {
    editor: Editor,
    model: Model,
    log: Vec<String>,
    may_lose_comments: bool,
}

impl Session {
    /// Makes one edit that is valid, unless it nests too deeply.
    fn edit(&mut self, rng: &mut Rng) -> Result<(), Diagnostic> {
        match rng.u8(..10) {
            0 => return self.merge(rng),
            1..4 => return self.rearrange(rng),
            _ => {}
        }
        let steps = self.model.any_path(rng);
        let path = KeyPath::from_iter(steps.iter().cloned());
        let (key, new) = (generate::key(rng), generate::value(rng, 2));
        let written = spelled(rng, &new);
        let is_free = |entries: &[(Segment, Model)]| entries.iter().all(|(other, _)| *other != key);
        let mut log = |what: String| self.log.push(format!("at `{path}` {what}"));

        match (self.model.at(&steps), rng.u8(..8)) {
            (Model::Object(entries), 0..2) if is_free(entries) => {
                let position = rng.usize(..=entries.len());
                log(format!("insert {key} {written} at {position}"));
                entries.insert(position, (key.clone(), new));
                return self.editor.insert_entry(&path, position, key, written);
            }
            (Model::Object(entries), 2..4) if is_free(entries) => {
                log(format!("set {key}.inner {written}"));
                let inner = Segment::Key("inner".into());
                entries.push((key.clone(), Model::Object(vec![(inner.clone(), new)])));
                let path = KeyPath::from_iter(steps.into_iter().chain([key, inner]));
                return self.editor.set(path, written);
            }
            (Model::Sequence(elements), 0..4) => {
                let position = rng.usize(..=elements.len());
                log(format!("insert {written} at {position}"));
                elements.insert(position, new);
                return self.editor.insert(&path, position, written);
            }
            _ => {}
        }
        let Some((last, parent)) = steps.split_last() else { return Ok(()) };
        let parent = self.model.at(parent);
        let position = parent.position_of(last);
        match (parent, rng.u8(..10)) {
            (Model::Object(entries), 0..2) if is_free(entries) => {
                log(format!("rename to {key}"));
                entries[position].0 = key.clone();
                self.editor.rename(&path, key)
            }
            (parent, 2..5) => {
                log("remove".into());
                match parent {
                    Model::Object(entries) => drop(entries.remove(position)),
                    Model::Sequence(elements) => drop(elements.remove(position)),
                    _ => unreachable!("only a container has positions"),
                }
                self.may_lose_comments = true;
                self.editor.remove(&path)
            }
            (_, 5) => {
                let spot = rng.usize(..3);
                log(format!("set comment {spot}"));
                self.may_lose_comments = true;
                let set =
                    [Editor::set_comment, Editor::set_doc_comment, Editor::set_trailing_comment];
                // Some places can hold no comment, and the editor says so.
                match set[spot](&mut self.editor, &path, "new") {
                    Err(error) if error.code() == Code::InvalidEdit => Ok(()),
                    result => result,
                }
            }
            (parent, _) => {
                log(format!("set {written}"));
                let old = std::mem::replace(parent.at(std::slice::from_ref(last)), new);
                self.may_lose_comments |= matches!(old, Model::Object(_) | Model::Sequence(_));
                self.editor.set(&path, written)
            }
        }
    }

    /// Merges in a changed copy of the value, in any spelling and either syntax.
    fn merge(&mut self, rng: &mut Rng) -> Result<(), Diagnostic> {
        let mut changed = self.model.clone();
        (0..rng.u8(..4)).for_each(|_| generate::mutate(rng, &mut changed));
        let syntax = *generate::pick(rng, &[Syntax::Unified, Syntax::Published]);
        let source = generate::spell(rng, &changed, syntax);
        let later = Document::parse_with(&*source, ParseOptions::new().syntax(syntax))?;
        self.log.push(format!("merge {source:?}"));
        let earlier = self.editor.clone().finish()?;
        self.editor.merge(&later)?;
        let context = format!("{:?} made {:?} of {earlier:?}", self.log, self.editor);
        let merged = self.editor.clone().finish().expect(&context);
        let kept = wording(&merged);
        for comment in wording(&earlier).into_iter().chain(wording(&later)) {
            assert!(kept.contains(&comment), "{comment:?} is lost: {context}");
        }
        // A comment that both have is written once.
        self.may_lose_comments = true;
        self.model = Model::of(&earlier);
        overlay(&mut self.model, (&earlier).into(), (&later).into());
        Ok(())
    }

    /// Sorts or thins out a container, or moves one of its children.
    fn rearrange(&mut self, rng: &mut Rng) -> Result<(), Diagnostic> {
        let steps = self.model.any_path(rng);
        let Some((last, parent)) = steps.split_last() else { return Ok(()) };
        let [path, around] = [&steps[..], parent].map(|it| KeyPath::from_iter(it.iter().cloned()));
        let (choice, scope) = (rng.u8(..4), Sorting::AcrossGroups);
        self.log.push(format!("at `{path}` rearrangement {choice}"));
        self.may_lose_comments |= choice == 1;
        let size = |model: &Model| format!("{model:?}").len() % 3;
        let size_of = |value: Value<'_>| size(&Model::of(value));
        let is_free_in_root =
            matches!(&self.model, Model::Object(root) if root.iter().all(|it| it.0 != *last));
        let container = self.model.at(parent);
        let from = container.position_of(last);
        match (container, choice) {
            (Model::Object(entries), 0) => {
                entries.sort_by_key(|entry| size(&entry.1));
                self.editor.sort_entries_by(around, scope, |a, b| {
                    size_of(a.value()).cmp(&size_of(b.value()))
                })
            }
            (Model::Sequence(elements), 0) => {
                elements.sort_by_key(size);
                self.editor.sort_elements_by(around, scope, |a, b| size_of(a).cmp(&size_of(b)))
            }
            (Model::Object(entries), 1) => {
                entries.retain(|entry| size(&entry.1) > 0);
                self.editor.retain_entries(around, |entry| size_of(entry.value()) > 0)
            }
            (Model::Sequence(elements), 1) => {
                elements.retain(|element| size(element) > 0);
                self.editor.retain_elements(around, |element| size_of(element) > 0)
            }
            (Model::Object(entries), 2) if is_free_in_root => {
                let entry = entries.remove(from);
                let Model::Object(root) = &mut self.model else { unreachable!("it is an object") };
                root.push(entry);
                self.editor.move_to(path, "", None)
            }
            (Model::Object(entries), _) => {
                self.editor.move_to(path, around, shift(entries, from, rng))
            }
            (Model::Sequence(list), _) => self.editor.move_to(path, around, shift(list, from, rng)),
            _ => unreachable!("only a container has positions"),
        }
    }
}

/// Moves a child to a random position, and gives that.
fn shift<T>(children: &mut Vec<T>, from: usize, rng: &mut Rng) -> usize {
    let (to, child) = (rng.usize(..children.len()), children.remove(from));
    children.insert(to, child);
    to
}

/// Lays `later` over `model`, which is the value of `earlier`.
fn overlay(model: &mut Model, earlier: Value<'_>, later: Value<'_>) {
    let agrees = |tag: Value<'_>, other: Value<'_>| {
        let mut names = tag.as_object().into_iter().flatten().map(|entry| entry.key().segment());
        tag.form() != Form::Tag || names.all(|name| other.get(name).is_some())
    };
    let is_crowded = later.form() == Form::Tag && earlier.get(1).is_some();
    let merges = agrees(earlier, later) && agrees(later, earlier) && !is_crowded;
    let (Model::Object(entries), Value::Object(object), true) = (&mut *model, later, merges) else {
        return *model = Model::of(later);
    };
    let first = object.iter().next().map(|entry| entry.key().segment());
    let is_opening = |key: &Segment| {
        later.parent().is_none() && first.as_ref() == Some(key) && key.to_string() == "@schema"
    };
    for (key, value) in object.iter().map(|entry| (entry.key().segment(), entry.value())) {
        match entries.iter_mut().find(|entry| entry.0 == key).zip(earlier.get(&key)) {
            Some((entry, old)) => overlay(&mut entry.1, old, value),
            None if is_opening(&key) => entries.insert(0, (key, Model::of(value))),
            None => entries.push((key, Model::of(value))),
        }
    }
}

/// `value` as Rust text, or as taken from another document in any spelling.
fn spelled(rng: &mut Rng, value: &Model) -> ValueBuf {
    if let (Model::Scalar(text), true) = (value, rng.bool()) {
        return text.as_str().into();
    }
    let holder = Model::Object(vec![(Segment::Key("v".into()), value.clone())]);
    let source = generate::spell(rng, &holder, Syntax::Unified);
    let document = styx_tree::parse(&source).expect(&source);
    document.get("v").expect(&source).into()
}
