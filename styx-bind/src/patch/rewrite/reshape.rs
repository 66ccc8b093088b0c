//! Edits of a value that the type serializes in another form than the text has: one item for a
//! list of one, or a string for a table.
//!
//! Each is a guess that keeps comments and hidden data. If the result does not read back, a later
//! strategy replaces the value whole.

use styx_tree::{Object, Value, ValueBuf};

use super::Rewriter;
use crate::{
    Diagnostic,
    patch::{
        compare::could_mean,
        model::{Content, Model},
    },
};

impl<'d> Rewriter<'_, 'd> {
    /// Keeps the form of the text, if replacing it would lose something. Says whether it has.
    pub(super) fn reshape(
        &mut self,
        source: Value<'d>,
        old: &Model,
        new: &Model,
    ) -> Result<bool, Diagnostic> {
        let is_list = |model: &Model| matches!(model.content, Content::Sequence(_));
        let is_other_form = match source {
            Value::Sequence(list) if is_list(old) => !is_list(new) && !list.is_empty(),
            Value::Sequence(list) => list.len() == 1,
            Value::Object(_) if is_list(old) => false,
            Value::Object(_) => is_list(new) || old.text().is_some() || new.text().is_some(),
            _ => false,
        };
        if !is_other_form
            || self.strategy.replaces_whole
            || [old, new].iter().any(|it| matches!(it.content, Content::Absent | Content::Unit))
            || !self.would_lose(source, old)
        {
            return Ok(false);
        }
        let hasher = self.reading.hasher;
        match source {
            Value::Sequence(list) => {
                self.sequence(list, &old.as_list(hasher), &new.as_list(hasher))?
            }
            Value::Object(table) if new.text().is_some() => return self.shorten(table, old, new),
            Value::Object(_) if new.content == Content::Object => {
                self.value(source, &self.reading.assume(source, new), new)?;
            }
            // The next round edits the list.
            _ if is_list(new) => self.editor.set(&self.path, ValueBuf::sequence([source]))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Leaves `table` with only the entry that the text `new` stands for, if that is known.
    fn shorten(&mut self, table: Object<'d>, old: &Model, new: &Model) -> Result<bool, Diagnostic> {
        let text = if old.text().is_some() { old } else { new };
        let mut holders = table.iter().filter(|entry| could_mean(entry.value(), text));
        let (Some(holder), None) = (holders.next(), holders.next()) else { return Ok(false) };
        if old.text().is_some() {
            return self.at(holder.key().segment(), |this| this.set(new)).and(Ok(true));
        }
        let fields: Vec<_> = old.children.iter().collect();
        let entries = self.reading.entries(table, old, &fields, &|_| true).0;
        for (field, entry) in fields.into_iter().zip(entries) {
            if let Some(entry) = entry.filter(|entry| entry.key().text() != holder.key().text()) {
                self.at(entry.key().segment(), |this| this.remove(entry.value(), field))?;
            }
        }
        Ok(true)
    }
}
