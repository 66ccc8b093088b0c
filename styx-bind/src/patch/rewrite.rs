//! Turns the difference between two models into edits of the text that the first was read from.

use foldhash::{HashMap, HashSet};
use styx_tree::{
    Document, Editor, Entry, Object, Sequence, Value, ValueBuf,
    internal::{Lifted, Writer},
};

use super::{
    align::Alignment,
    compare::{could_mean, match_names, meaning, model_name, written_name},
    model::{Content, Model},
};
use crate::{
    Diagnostic, KeyPath, Options, Segment, names,
    ser::{Order, Outcome, SCHEMA, Sink},
};

/// How far to trust that the text has the shape of its model.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Strategy {
    /// Takes a key that names no field for an alias of the field with its value.
    pub(super) finds_aliases: bool,
    /// Writes a changed sequence afresh, for a type that reorders its elements.
    pub(super) replaces_sequences: bool,
}

pub(super) struct Rewriter<'a> {
    editor: Editor,
    path: KeyPath,
    options: Options,
    strategy: Strategy,
    uses_tags: bool,
    /// The fields not to write, by id.
    omitted: &'a HashSet<usize>,
    written: Vec<(u64, usize)>,
}

impl<'a> Rewriter<'a> {
    /// The edited document, and the role and id of each field that was added to it.
    pub(super) fn run(
        document: &Document,
        [old, new]: [&Model; 2],
        options: Options,
        strategy: Strategy,
        omitted: &'a HashSet<usize>,
    ) -> Result<(Document, Vec<(u64, usize)>), Diagnostic> {
        let (editor, path, written) = (document.editor(), KeyPath::new(), Vec::new());
        let uses_tags =
            document.root().iter().any(|entry| is_data(entry) && has_tag(entry.value()));
        let mut rewriter =
            Rewriter { editor, path, options, strategy, uses_tags, omitted, written };
        rewriter.root(document.root(), old, new)?;
        Ok((rewriter.editor.finish()?, rewriter.written))
    }

    fn root(&mut self, source: Object<'_>, old: &Model, new: &Model) -> Outcome {
        let unit_key = Segment::Tag("@".to_owned());
        let wrapped = source.get(&unit_key).filter(|_| !old.is_object());
        if let Some(value) = wrapped.filter(|_| !new.is_object()) {
            return self.at(unit_key, |this| this.value(value, old, new));
        }
        if old.is_object() && old.content == new.content {
            return self.value(source.into(), old, new);
        }
        for entry in source.iter().filter(|&entry| is_data(entry)) {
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

    fn value(&mut self, source: Value<'_>, old: &Model, new: &Model) -> Outcome {
        match (source, &new.content) {
            _ if old.digest == new.digest => Ok(()),
            // `@` did not mean `None` to this type, so the key must go.
            (Value::Unit(_), Content::Absent) => self.editor.remove(&self.path),
            _ if old.content != new.content => self.set(new),
            (Value::Object(object), Content::Object) => self.object(object, old, new),
            (Value::Object(object), Content::Variant) => self.variant(object, old, new),
            (Value::Scalar(_), Content::Variant) => match model_name(new) {
                Some(name) => self.editor.set(&self.path, name),
                None => self.set(new),
            },
            (Value::Sequence(_), _) if self.strategy.replaces_sequences => self.set(new),
            (Value::Sequence(sequence), Content::Sequence(Order::Set)) => {
                self.unordered(sequence, old, new)
            }
            (Value::Sequence(sequence), _) if sequence.len() == old.children.len() => {
                self.ordered(sequence, old, new)
            }
            _ => self.set(new),
        }
    }

    fn object(&mut self, source: Object<'_>, old: &Model, new: &Model) -> Outcome {
        let (old_by_key, new_by_key) = (old.by_key(), new.by_key());
        let added = new.children.iter().filter(|child| !old_by_key.contains_key(&*child.key));
        let entries = self.find_entries(source, old.children.iter().chain(added).collect());
        for child in &new.children {
            let old = old_by_key.get(&*child.key).copied();
            match (entries.get(&*child.key), old) {
                (_, Some(old)) if old.digest == child.digest => {}
                (None, _) => self.add_entry(child, old)?,
                (Some(entry), _) => self.at(entry.key().segment(), |this| match old {
                    Some(old) => this.value(entry.value(), old, child),
                    None => this.set(child),
                })?,
            }
        }
        // Removals come last, so that a dotted object is never empty on the way.
        let gone = old.children.iter().filter(|child| !new_by_key.contains_key(&*child.key));
        for entry in gone.filter_map(|child| entries.get(&*child.key)) {
            self.at(entry.key().segment(), |this| this.editor.remove(&this.path))?;
        }
        Ok(())
    }

    /// The entry that each of `children` was read from, by the child's key.
    fn find_entries<'m, 'd>(
        &self,
        source: Object<'d>,
        children: Vec<&'m Model>,
    ) -> HashMap<&'m str, Entry<'d>> {
        let has_schema = children.iter().any(|child| child.is_field && child.key == SCHEMA);
        let is_candidate =
            |&entry: &Entry<'_>| has_schema || !self.path.is_empty() || is_data(entry);
        let entries: Vec<Entry<'d>> = source.iter().filter(is_candidate).collect();
        let written: Vec<_> = entries.iter().map(|entry| Some(entry.key().text().into())).collect();
        let wanted: Vec<_> = children.iter().map(|child| Some(child.key.as_str())).collect();
        let has_fields = children.iter().any(|child| child.is_field);
        let loosely = |name: &str| match has_fields {
            true if self.options.naming => names::folded(name).collect(),
            true => name.to_owned(),
            false => meaning(name),
        };
        let mut found = match_names(&written, &wanted, &[&str::to_owned, &loosely]);
        if self.strategy.finds_aliases {
            let mut taken: HashSet<usize> = found.iter().flatten().copied().collect();
            for (found, child) in found.iter_mut().zip(&children) {
                if found.is_none() && child.is_field {
                    let fits = |&at: &usize| could_mean(entries[at].value(), child);
                    *found = (0..entries.len()).filter(fits).find(|&at| taken.insert(at));
                }
            }
        }
        let pairs = children.iter().zip(found);
        pairs.filter_map(|(child, found)| Some((child.key.as_str(), entries[found?]))).collect()
    }

    /// Adds an entry that the text lacks. `old` is the default that it was read as.
    fn add_entry(&mut self, new: &Model, old: Option<&Model>) -> Outcome {
        if (new.content == Content::Absent && old.is_none())
            || (old.is_none() && !self.should_write(new))
        {
            return Ok(());
        }
        let step = match new.is_field && new.key == SCHEMA {
            true => Segment::Tag(new.key.clone()),
            false => Segment::Key(new.key.clone()),
        };
        self.at(step, |this| match &new.children[..] {
            [payload] if new.content == Content::Variant && !this.uses_tags => {
                this.add_entry(payload, None)
            }
            _ => this.set(new),
        })
    }

    fn variant(&mut self, source: Object<'_>, old: &Model, new: &Model) -> Outcome {
        let entry = source.iter().find(|&entry| !self.path.is_empty() || is_data(entry));
        let (Some(entry), [old], [new]) = (entry, &old.children[..], &new.children[..]) else {
            return self.set(new);
        };
        self.at(entry.key().segment(), |this| {
            if old.key == new.key {
                return this.value(entry.value(), old, new);
            }
            this.set(new)?;
            this.editor.rename(&this.path, &new.key)
        })
    }

    fn ordered(&mut self, source: Sequence<'_>, old: &Model, new: &Model) -> Outcome {
        let Alignment { origins, stays } = match new.content {
            Content::Sequence(Order::List) => Alignment::of_list(&old.children, &new.children),
            _ => Alignment::of_tuple(old.children.len(), new.children.len()),
        };
        let elements: Vec<Value<'_>> = source.iter().collect();
        for (child, origin) in new.children.iter().zip(&origins) {
            if let &Some(at) = origin {
                self.at(Segment::Index(at), |this| {
                    this.value(elements[at], &old.children[at], child)
                })?;
            }
        }
        let mut lifted = HashMap::default();
        for position in (0..stays.len()).rev().filter(|&position| !stays[position]) {
            self.path.push(Segment::Index(position));
            lifted.insert(position, Lifted::take(&mut self.editor, &self.path)?);
            self.path.pop();
        }
        for (position, origin) in origins.into_iter().enumerate() {
            match origin.map(|origin| lifted.remove(&origin)) {
                Some(None) => {}
                Some(Some(element)) => element.put(&mut self.editor, position),
                None => {
                    let value = self.build(&new.children[position])?;
                    self.editor.insert(&self.path, position, value)?;
                }
            }
        }
        Ok(())
    }

    /// Keeps the author's order, since the type has none to offer.
    fn unordered(&mut self, source: Sequence<'_>, old: &Model, new: &Model) -> Outcome {
        let digests = |set: &Model| set.children.iter().map(|c| c.digest).collect::<HashSet<u64>>();
        let (had, has) = (digests(old), digests(new));
        let written: Vec<_> = source.iter().map(written_name).collect();
        let wanted: Vec<_> = old.children.iter().map(model_name).collect();
        let found = match_names(&written, &wanted, &[&str::to_owned, &meaning]);
        let gone = old.children.iter().zip(found).filter(|(child, _)| !has.contains(&child.digest));
        let Some(mut gone) = gone.map(|(_, found)| found).collect::<Option<Vec<usize>>>() else {
            return self.set(new);
        };
        for child in new.children.iter().filter(|child| !had.contains(&child.digest)) {
            let value = self.build(child)?;
            self.editor.push(&self.path, value)?;
        }
        gone.sort_unstable();
        let mut remove = |at| self.at(Segment::Index(at), |this| this.editor.remove(&this.path));
        gone.into_iter().rev().try_for_each(&mut remove)
    }

    fn set(&mut self, new: &Model) -> Outcome {
        let value = self.build(new)?;
        self.editor.set(&self.path, value)
    }

    fn build(&mut self, model: &Model) -> Result<ValueBuf, Diagnostic> {
        if let Content::Text(text) = &model.content {
            return Ok(text.into());
        }
        let mut writer = Writer::new(self.options.parse).alone().tags(self.uses_tags);
        self.write(model, &mut writer)?;
        writer.finish_value()
    }

    fn write(&mut self, model: &Model, writer: &mut Writer) -> Outcome {
        match (&model.content, model_name(model)) {
            (Content::Absent | Content::Unit, _) => writer.unit(),
            (Content::Number(text), _) => writer.number(text),
            (Content::Text(text), _) => writer.string(text),
            (Content::Variant, Some(name)) => writer.unit_variant(name)?,
            (Content::Variant, None) => {
                for payload in &model.children {
                    writer.begin_variant(&payload.key)?;
                    self.write(payload, writer)?;
                    writer.end()?;
                }
            }
            (Content::Sequence(_), _) => {
                writer.begin_sequence()?;
                for child in &model.children {
                    writer.element()?;
                    self.write(child, writer)?;
                }
                writer.end()?;
            }
            (Content::Object, _) => {
                writer.begin_object()?;
                for child in &model.children {
                    match child.is_field {
                        _ if child.content == Content::Absent || !self.should_write(child) => {
                            continue;
                        }
                        true => Sink::field(writer, &child.key, false),
                        false => writer.key(&child.key)?,
                    }
                    self.write(child, writer)?;
                }
                writer.end()?;
            }
        }
        Ok(())
    }

    /// Whether to write an entry. If it is a field, it is noted.
    fn should_write(&mut self, entry: &Model) -> bool {
        if entry.is_field {
            self.written.push((entry.role, entry.id));
        }
        !self.omitted.contains(&entry.id)
    }
}

/// Whether an entry of the root is anything but the schema directive.
fn is_data(entry: Entry<'_>) -> bool {
    entry.key().is_scalar() || entry.key().text() != SCHEMA
}

fn has_tag(value: Value<'_>) -> bool {
    let nodes = styx_tree::internal::Handle::of(value).subtree();
    nodes.iter().any(|node| node.kind.form() == styx_tree::Form::Tag)
}
