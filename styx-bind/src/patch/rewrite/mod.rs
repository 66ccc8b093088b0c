//! Turns the difference between two models into edits of the text that the first was read from.
//!
//! Text is only ever dropped by `remove` and `replace`, which account for its hidden data.

mod build;
mod object;
mod reshape;
mod sequence;

use foldhash::HashSet;
use styx_tree::{Document, Editor, Object, Value, ValueBuf, internal::Handle};

use super::{
    compare::model_name,
    ledger::{Doubt, Ledger, refuse},
    model::{Content, Model},
    reading::{Hidden, Reading, is_data},
};
use crate::{Diagnostic, KeyPath, Segment, ser::Outcome};

/// What to do beyond the plainest edits, for a type that does not read those back.
#[derive(Clone, Copy)]
pub(super) struct Strategy {
    /// Asks the type about the keys that name no field.
    pub(super) probes: bool,
    /// Writes new values as `WriteOptions::portable` does.
    pub(super) is_portable: bool,
    /// Replaces a changed sequence or a skipped field whole, where nothing is lost by that.
    pub(super) replaces_whole: bool,
}

pub(super) struct Rewriter<'a, 'd> {
    editor: Editor,
    path: KeyPath,
    reading: Reading<'a>,
    ledger: Ledger<'a, 'd>,
    strategy: Strategy,
    uses_tags: bool,
    /// The fields not to write, by id.
    omitted: &'a HashSet<usize>,
    written: Vec<(u64, usize)>,
}

impl<'a, 'd> Rewriter<'a, 'd> {
    /// The edited document, and the role and id of each field that was added to it.
    pub(super) fn run(
        document: &'d Document,
        [old, new]: [&Model; 2],
        reading: Reading<'a>,
        strategy: Strategy,
        omitted: &'a HashSet<usize>,
    ) -> Result<(Document, Vec<(u64, usize)>), Diagnostic> {
        let root = document.root();
        let mut rewriter = Rewriter {
            editor: document.editor(),
            path: KeyPath::new(),
            ledger: Ledger::new(reading.hasher),
            reading,
            strategy,
            uses_tags: root.iter().any(|entry| is_data(root, entry) && has_tag(entry.value())),
            omitted,
            written: Vec::new(),
        };
        rewriter.root(root, old, new)?;
        rewriter.ledger.check()?;
        Ok((rewriter.editor.finish()?, rewriter.written))
    }

    fn root(&mut self, source: Object<'d>, old: &Model, new: &Model) -> Outcome {
        let unit_key = Segment::Tag("@".to_owned());
        let wrapped = source.get(&unit_key).filter(|_| old.content != Content::Object);
        if let Some(value) = wrapped.filter(|_| !new.is_object() || old.content == new.content) {
            return self.at(unit_key, |this| this.value(value, old, new));
        }
        if old.is_object() && old.content == new.content {
            return self.value(source.into(), old, new);
        }
        self.overwrite(wrapped.unwrap_or(source.into()), old, new, Doubt::Rewrite)?;
        for entry in source.iter().filter(|&entry| is_data(source, entry)) {
            self.editor.remove(entry.key().segment())?;
        }
        match new.is_object() {
            true => new.children.iter().try_for_each(|child| self.add_entry(child, None)),
            false => self.at(unit_key, |this| this.set(new)),
        }
    }

    fn at(&mut self, step: Segment, edit: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.path.push(step);
        edit(self)?;
        self.path.pop();
        Ok(())
    }

    fn value(&mut self, source: Value<'d>, old: &Model, new: &Model) -> Outcome {
        match (source, &new.content) {
            _ if old.digest == new.digest => Ok(()),
            // `@` did not mean `None` to this type, so the key must go.
            (Value::Unit(_), Content::Absent) => self.editor.remove(&self.path),
            _ if self.reshape(source, old, new)? => Ok(()),
            _ if old.content != new.content => self.replace(source, old, new),
            (Value::Object(object), Content::Object) => self.object(object, old, new),
            (Value::Object(object), Content::Variant) => self.variant(object, old, new),
            (Value::Scalar(_), Content::Variant) => match model_name(new) {
                Some(name) => self.editor.set(&self.path, name),
                None => self.set(new),
            },
            (Value::Sequence(sequence), Content::Sequence(_)) => self.sequence(sequence, old, new),
            // A lone record gets its brackets now, and the next round edits the list.
            (Value::Object(_), _)
                if old.lone_record().is_some() && self.would_lose(source, old) =>
            {
                self.editor.set(&self.path, ValueBuf::sequence([source]))
            }
            _ => self.replace(source, old, new),
        }
    }

    fn variant(&mut self, source: Object<'d>, old: &Model, new: &Model) -> Outcome {
        let entry = source.iter().find(|&entry| is_data(source, entry));
        let (Some(entry), [was], [payload]) = (entry, &old.children[..], &new.children[..]) else {
            return self.replace(source.into(), old, new);
        };
        self.at(entry.key().segment(), |this| {
            if was.key == payload.key {
                return this.value(entry.value(), was, payload);
            }
            this.overwrite(entry.value(), was, payload, Doubt::Variant)?;
            this.set(payload)?;
            this.editor.rename(&this.path, &payload.key)
        })
    }

    /// Removes a value that the new one has no place for, with all that it holds.
    fn remove(&mut self, source: Value<'d>, old: &Model) -> Outcome {
        self.ledger.remove(old, self.reading.hidden(source, old));
        self.editor.remove(&self.path)
    }

    fn replace(&mut self, source: Value<'d>, old: &Model, new: &Model) -> Outcome {
        self.overwrite(source, old, new, Doubt::Rewrite)?;
        self.set(new)
    }

    /// Accounts for writing `new` over `source`. Only a value with no data asks for all to go.
    fn overwrite(&mut self, source: Value<'d>, old: &Model, new: &Model, doubt: Doubt) -> Outcome {
        let hidden = self.reading.hidden(source, old);
        if !matches!(new.record().content, Content::Absent | Content::Unit) {
            refuse(hidden.first().copied(), doubt)?;
        }
        self.ledger.remove(old, hidden);
        Ok(())
    }

    fn first_hidden(&self, source: Value<'d>, old: &Model) -> Option<Hidden<'d>> {
        self.reading.hidden(source, old).first().copied()
    }

    /// Whether `source` holds a comment or hidden data.
    fn would_lose(&self, source: Value<'d>, old: &Model) -> bool {
        has_comment(&source.into()) || self.first_hidden(source, old).is_some()
    }
}

fn has_comment(value: &ValueBuf) -> bool {
    value.as_value().document().comments().next().is_some()
}

fn has_tag(value: Value<'_>) -> bool {
    Handle::of(value).subtree().iter().any(|node| node.kind.form() == styx_tree::Form::Tag)
}
