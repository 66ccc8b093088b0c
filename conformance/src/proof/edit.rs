//! The editor against the same edits on a plain value.

use fastrand::Rng;
use styx_tree::{Code, Diagnostic, Document, Editor, KeyPath, Segment, Syntax, ValueBuf};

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
    let mut kept = comments(&edited);
    for comment in comments(document).into_iter().filter(|_| !may_lose_comments) {
        let position = kept.iter().position(|other| *other == comment);
        kept.swap_remove(position.unwrap_or_else(|| panic!("{comment:?} is lost: {context}")));
    }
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
