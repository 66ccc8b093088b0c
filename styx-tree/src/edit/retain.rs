//! Removing the children that fail a test.

use styx_parse::internal::Kind;

use super::{
    Editor, Outcome,
    overlay::{Id, Overlay},
    sort::OTHER_METHOD,
};
use crate::{Entry, ToPath, Value};

impl Editor {
    /// Keeps the entries of an object that `keep` accepts, and [removes](Editor::remove) the others
    /// with their comments. It sees each once, in order. The entries are views of a copy of the
    /// object, so their paths and spans are not the document's.
    ///
    /// ```
    /// let mut document = styx_tree::parse("a 1\n// deprecated\nb 2\nc 3\n")?;
    /// document.edit(|editor| {
    ///     editor.retain_entries("", |entry| entry.comments_above().all(|it| it.text() != "deprecated"))
    /// })?;
    /// assert_eq!(document.to_string(), "a 1\nc 3\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn retain_entries(
        &mut self,
        object: impl ToPath,
        keep: impl FnMut(Entry<'_>) -> bool,
    ) -> Outcome {
        let object = self.0.find_like(object.to_path()?.segments(), Kind::Braced, OTHER_METHOD)?;
        let view = self.0.view(self.0.containers[object].item);
        self.0.retain(object, view.entries().map(keep).collect());
        Ok(())
    }

    /// Like [`retain_entries`](Editor::retain_entries), for the elements of a sequence.
    ///
    /// ```
    /// let mut document = styx_tree::parse("ports (80 @ 443)")?;
    /// document.edit(|editor| editor.retain_elements("ports", |port| !port.is_unit()))?;
    /// assert_eq!(document.to_string(), "ports (80 443)");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn retain_elements(
        &mut self,
        sequence: impl ToPath,
        keep: impl FnMut(Value<'_>) -> bool,
    ) -> Outcome {
        let path = sequence.to_path()?;
        let sequence = self.0.find_like(path.segments(), Kind::Sequence, OTHER_METHOD)?;
        let view = self.0.view(self.0.containers[sequence].item);
        self.0.retain(sequence, view.elements().map(keep).collect());
        Ok(())
    }
}

impl Overlay {
    fn retain(&mut self, container: Id, verdicts: Vec<bool>) {
        for (child, is_kept) in Vec::from_iter(self.children(container).zip(verdicts)) {
            if !is_kept {
                self.remove(child);
            }
        }
    }
}
