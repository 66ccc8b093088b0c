//! Writes the parts of the new model that the text lacks.

use styx_tree::{ValueBuf, internal::Writer};

use super::Rewriter;
use crate::{
    Diagnostic,
    patch::{
        compare::model_name,
        model::{Content, Model},
    },
    ser::{Outcome, SCHEMA, Sink},
};

impl Rewriter<'_, '_> {
    pub(super) fn set(&mut self, new: &Model) -> Outcome {
        let value = self.build(new)?;
        self.editor.set(&self.path, value)
    }

    pub(super) fn build(&mut self, model: &Model) -> Result<ValueBuf, Diagnostic> {
        if let Content::Text(text) = &model.content {
            return Ok(text.into());
        }
        self.ledger.add(model);
        let mut writer = Writer::new(self.reading.options.parse).alone().tags(self.uses_tags);
        self.write(model, &mut writer)?;
        writer.finish_value()
    }

    fn write(&mut self, model: &Model, writer: &mut Writer) -> Outcome {
        match (&model.content, model_name(model)) {
            (Content::Absent | Content::Unit, _) => writer.unit(),
            (Content::Number(text), _) => writer.number(text),
            (Content::Text(text), _) => writer.string(text),
            (Content::Variant, Some(name)) if self.strategy.is_portable => writer.string(name),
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
                        _ if !self.should_write(child) => {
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
    pub(super) fn should_write(&mut self, entry: &Model) -> bool {
        if entry.content == Content::Absent && (!self.strategy.is_portable || entry.key == SCHEMA) {
            return false;
        }
        if entry.is_field {
            self.written.push((entry.role, entry.id));
        }
        !self.omitted.contains(&entry.id)
    }
}
