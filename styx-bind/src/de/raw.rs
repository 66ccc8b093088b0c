//! Sets a value aside as a `RawValue`, and binds one later.

use std::{borrow::Cow, sync::Arc};

use serde::Deserialize;
use styx_parse::internal::Node;
use styx_tree::{Document, internal::Handle};

use super::Binder;
use crate::{Error, Options, RawValue, error::position_of};

impl<'de> Binder<'de, '_> {
    /// All the raw values of one binding share one copy of the document.
    pub(super) fn raw_value(&mut self, node: &Node) -> Result<RawValue, Error> {
        let document = match (self.shared_document.clone(), self.tree) {
            (Some(document), _) => document,
            (None, Some(tree)) => Arc::new(tree.document.clone()),
            (None, None) => Arc::new(Document::parse_with(self.source, self.options.parse)?),
        };
        self.shared_document = Some(document.clone());
        let position = position_of(Handle::of((&*document).into()).tape(), (*node).into());
        Ok(RawValue::new(document, position, self.options))
    }

    /// Binds an object that is the first of `tape`'s nodes and has all the others as its entries.
    pub(super) fn bind_made_up_object<T: Deserialize<'de>>(
        &mut self,
        mut tape: Vec<Node>,
    ) -> Result<T, Error> {
        tape[0].size = tape.len() as u32;
        let object = tape[0];
        self.buffering.forget_solution(&object);
        let outer = self.cursor.replace_tape(Cow::Owned(tape));
        self.cursor.position = 0;
        let result = self.bind(&object, &self.cursor.around(&object));
        self.cursor.replace_tape(outer);
        result
    }
}

pub(crate) fn bind_raw<'de, T: Deserialize<'de>>(
    raw: &'de RawValue,
    options: Options,
) -> Result<T, Error> {
    let mut binder = Binder::on_tree(raw.value(), options);
    binder.shared_document = Some(raw.document().clone());
    let Some(entries) = raw.own_entries() else { return binder.bind_root() };
    let mut tape = vec![binder.start()?];
    for value in entries {
        tape.push(value.at(value.position - 1).node());
        tape.extend_from_slice(value.subtree());
    }
    let result = binder.bind_made_up_object(tape);
    binder.finish(result)
}
