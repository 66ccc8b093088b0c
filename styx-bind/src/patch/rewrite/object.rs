//! Edits of structs and maps.

use foldhash::{HashMap, HashSet};
use styx_tree::{Entry, Object, Value};

use super::{Rewriter, has_comment};
use crate::{
    Segment,
    patch::{
        align::longest_rising,
        compare::model_name,
        ledger::{Doubt, blame, refuse},
        model::{Content, Model},
        reading::is_data,
    },
    ser::{Order, Outcome, SCHEMA},
};

impl<'d> Rewriter<'_, 'd> {
    pub(super) fn object(&mut self, source: Object<'d>, old: &Model, new: &Model) -> Outcome {
        self.check_is_same_record(source, old, new)?;
        let (was, is) = (old.by_key(), new.by_key());
        let is_changed = |child: &Model| {
            let [was, is] = [&was, &is].map(|all| all.get(&*child.key).map(|child| child.digest));
            was != is
        };
        let added = || new.children.iter().filter(|child| !was.contains_key(&*child.key));
        let children: Vec<_> = old.children.iter().chain(added()).collect();
        let is_reordered = new.is_ordered && {
            let order =
                children.iter().map(|it| &it.key).filter(|key| is.contains_key(key.as_str()));
            !order.eq(new.children.iter().map(|it| &it.key))
        };
        let is_needed = |child: &Model| is_reordered || is_changed(child);
        let (found, rest) = self.reading.entries(source, old, &children, &is_needed);
        let is_lost = |(child, entry): &(&Model, &Option<Entry<'_>>)| {
            !child.is_field && entry.is_none() && is_needed(child)
        };
        // A second entry for the key would hide the first, and all that is in it.
        if let Some(entry) = rest.first()
            && old.children.iter().zip(&found).any(|it| is_lost(&it))
            && self.reading.prober.is_none_or(|prober| prober.is_out_of_trials())
        {
            let why = "the type spells this map's keys in its own way, and the changed one cannot be found";
            let help = "make the change in the text with `Document::edit`, or spell the keys as the type does";
            return Err(blame(entry.value(), why.to_owned(), help));
        }
        let entries: HashMap<_, _> =
            children.iter().zip(found).filter_map(|(child, e)| Some((&*child.key, e?))).collect();

        for child in new.children.iter().filter(|child| is_changed(child)) {
            let old = was.get(&*child.key).copied();
            match entries.get(&*child.key) {
                None => self.add_entry(child, old)?,
                Some(entry) => self.at(entry.key().segment(), |this| match old {
                    Some(old) => this.value(entry.value(), old, child),
                    None => this.unskip(entry.value(), child),
                })?,
            }
        }
        // Removals come last, so that a dotted object is never empty on the way.
        let has_new_key = added().any(|child| !child.is_field);
        // The variant of a flattened enum looks like a field, so only a failed attempt reveals it.
        let may_be_variant = old.type_name.is_empty() && added().any(|child| child.is_field);
        let is_other_variant =
            old.is_other_variant(new) || (may_be_variant && self.strategy.replaces_whole);
        for child in old.children.iter().filter(|child| !is.contains_key(&*child.key)) {
            let Some(entry) = entries.get(&*child.key) else { continue };
            if is_other_variant {
                refuse(self.first_hidden(entry.value(), child), Doubt::Variant)?;
            } else if has_new_key && !child.is_field {
                refuse(self.first_hidden(entry.value(), child), Doubt::Record)?;
            }
            self.at(entry.key().segment(), |this| match is_other_variant {
                true => this.remove(entry.value(), child),
                false => this.drop_entry(entry.value(), child),
            })?;
        }
        if is_reordered { self.reorder(source, old, new, &entries) } else { Ok(()) }
    }

    /// Moves the fewest entries into the order of `new`, if the type has kept that of the text.
    fn reorder(
        &mut self,
        source: Object<'d>,
        old: &Model,
        new: &Model,
        entries: &HashMap<&str, Entry<'d>>,
    ) -> Outcome {
        let start = |child: &Model| entries.get(&*child.key).map(|it| it.value().span().start);
        let starts: Option<Vec<usize>> = old.children.iter().map(start).collect();
        if !starts.is_some_and(|starts| starts.is_sorted()) {
            return Ok(());
        }
        // Counting from the end moves the earlier of two, which keeps both below their heading.
        let from_end = new.children.iter().rev().map(|child| start(child).map(|start| !start));
        let stays = longest_rising(&Vec::from_iter(from_end));
        let stays: HashSet<usize> = stays.iter().map(|it| new.children.len() - 1 - it.1).collect();
        let mut moved = Vec::new();
        for (position, child) in new.children.iter().enumerate().filter(|it| !stays.contains(&it.0))
        {
            let written = entries.get(&*child.key).map(|entry| entry.key().segment());
            self.at(written.unwrap_or(Segment::Key(child.key.clone())), |this| {
                this.editor.cut(&this.path).map(|entry| moved.push((position, entry)))
            })?;
        }
        let first = source.iter().take_while(|&entry| !is_data(source, entry)).count();
        moved.iter().try_for_each(|(at, entry)| self.editor.paste(&self.path, first + at, entry))
    }

    /// Refuses to leave hidden data in an object that may now be another record.
    fn check_is_same_record(&mut self, source: Object<'d>, old: &Model, new: &Model) -> Outcome {
        let is_other_variant = old.is_other_variant(new);
        if !is_other_variant && (self.path.is_empty() || !old.is_struct()) {
            return Ok(());
        }
        let hidden = self.first_hidden(source.into(), old);
        if is_other_variant {
            refuse(hidden, Doubt::Variant)?;
        }
        // A plain field is one thing whatever its name, but elsewhere records come and go.
        let hasher = self.reading.hasher;
        let names = old.name(hasher).zip(new.name(hasher));
        let is_variant = !old.type_name.is_empty() && old.children.iter().any(|it| it.is_tag);
        if (old.is_optional || !old.is_field || is_variant)
            && names.is_some_and(|(old, new)| old != new)
        {
            refuse(hidden, Doubt::Record)?;
        }
        self.ledger.change(old, new, hidden);
        Ok(())
    }

    /// Adds an entry that the text lacks. `old` is the default that it was read as.
    pub(super) fn add_entry(&mut self, new: &Model, old: Option<&Model>) -> Outcome {
        if old.is_none() && !self.should_write(new) {
            return Ok(());
        }
        let step = match new.is_field && new.key == SCHEMA {
            true => Segment::Tag(new.key.clone()),
            false => Segment::Key(new.key.clone()),
        };
        let is_scalar = self.strategy.is_portable && model_name(new).is_some();
        let is_dotted = new.content == Content::Variant && !self.uses_tags && !is_scalar;
        self.at(step, |this| match &new.children[..] {
            [payload] if is_dotted => this.add_entry(payload, None),
            _ => this.set(new),
        })
    }

    /// Edits a field that is in the text, though the old value skipped it.
    fn unskip(&mut self, source: Value<'d>, new: &Model) -> Outcome {
        let old = self.reading.assume(source, new);
        let is_flat = matches!(source, Value::Scalar(_) | Value::Unit(_));
        match is_flat || (self.strategy.replaces_whole && !self.would_lose(source, &old)) {
            true => self.set(new),
            false => self.value(source, &old, new),
        }
    }

    /// Takes out an entry that the new value lacks. A field that is merely skipped still exists, so
    /// it is emptied instead if that leaves comments or hidden data.
    fn drop_entry(&mut self, source: Value<'d>, old: &Model) -> Outcome {
        if !old.is_field || old.is_optional {
            return self.remove(source, old);
        }
        if self.empty(source, old)? {
            let rest = self.editor.get(&self.path)?;
            let has_entries = rest.as_value().as_object().is_some_and(|rest| !rest.is_empty());
            return match has_entries || has_comment(&rest) {
                true => Ok(()),
                false => self.editor.remove(&self.path),
            };
        }
        refuse(self.first_hidden(source, old), Doubt::Rewrite)?;
        self.remove(source, old)
    }

    /// Takes out what the model shows of a container, and says whether there was any.
    fn empty(&mut self, source: Value<'d>, old: &Model) -> Result<bool, crate::Diagnostic> {
        match (source, &old.content) {
            (Value::Sequence(sequence), Content::Sequence(Order::List | Order::Set)) => {
                self.ledger.remove(old, self.reading.hidden(source, old));
                for position in (0..sequence.len()).rev() {
                    self.at(Segment::Index(position), |this| this.editor.remove(&this.path))?;
                }
                Ok(!sequence.is_empty())
            }
            // A struct with a required field cannot be emptied.
            (Value::Object(_), _) if old.is_struct() && self.strategy.replaces_whole => Ok(false),
            (Value::Object(object), Content::Object) => {
                let children: Vec<_> = old.children.iter().collect();
                let entries = self.reading.entries(object, old, &children, &|_| true).0;
                for (child, entry) in children.into_iter().zip(&entries) {
                    let Some(entry) = entry else { continue };
                    self.at(entry.key().segment(), |this| this.drop_entry(entry.value(), child))?;
                }
                Ok(entries.iter().any(Option::is_some))
            }
            _ => Ok(false),
        }
    }
}
