//! Moving an element within its sequence, with its comments and its spelling.

use styx_parse::internal::Kind;

use super::{
    Editor, Outcome,
    comment::Spot,
    layout::split_last_line,
    overlay::{Id, Item},
};
use crate::KeyPath;

/// An element that has been taken out of its sequence, and can be put back.
pub struct Lifted(Id);

impl Lifted {
    /// Removes the element at `path`.
    pub fn take(editor: &mut Editor, path: &KeyPath) -> Outcome<Self> {
        let item = editor.0.find_child(path.segments())?;
        editor.0.remove(item);
        Ok(Lifted(item))
    }

    /// Puts it back at `position`, which is at most the length of its sequence.
    pub fn put(self, editor: &mut Editor, position: usize) {
        let (overlay, item) = (&mut editor.0, self.0);
        let Item { owner, value, lead, trail, .. } = overlay.items[item];
        let comments = split_last_line(overlay.text(lead)).0.to_owned();
        let previous = match position.checked_sub(1) {
            Some(before) => overlay.child_at(owner, before),
            None => overlay.containers[owner].opener,
        };
        overlay.items[item] = Item::new(owner, value);
        overlay.adopt(item, position);
        overlay.place(item, previous, position == 0);

        let has_trailing = overlay.text(trail).contains("//");
        let needs_line = overlay.kind_of(item) == Kind::Attributes || overlay.ends_in_heredoc(item);
        if needs_line || has_trailing || !comments.is_empty() {
            overlay.isolate(item, Spot::Above);
            overlay.items[item].lead = overlay.keep(&(comments + overlay.indentation(item)));
        }
        if has_trailing {
            overlay.items[item].trail = trail;
        }
    }
}
