//! Moving entries and elements, with their comments and their spelling.

use styx_parse::internal::Kind;

use super::{
    Editor, Outcome,
    clipping::{Body, Clipping},
    comment::Spot,
    layout::split_last_line,
    overlay::{Id, Item, Overlay},
};
use crate::{KeyPath, Segment, ToPath};

impl Editor {
    /// Moves an entry into an object, or an element into a sequence, with its comments. It ends up
    /// at `position`, or last if that is `None`. Both paths refer to the state before the move.
    ///
    /// ```
    /// let mut document = styx_tree::parse("// Not 80.\nport 8080\nweb {\n  host h\n}\n")?;
    /// document.edit(|editor| editor.move_to("port", "web", None))?;
    /// assert_eq!(document.to_string(), "web {\n  host h\n  // Not 80.\n  port 8080\n}\n");
    /// document.edit(|editor| editor.move_to("web.port", "web", 0))?;
    /// assert_eq!(document.to_string(), "web {\n  // Not 80.\n  port 8080\n  host h\n}\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn move_to(
        &mut self,
        path: impl ToPath,
        container: impl ToPath,
        position: impl Into<Option<usize>>,
    ) -> Outcome {
        let (from, to) = (path.to_path()?, container.to_path()?);
        let (overlay, from, to) = (&mut self.0, from.segments(), to.segments());
        let item = overlay.find_child(from)?;
        if to.starts_with(from) {
            let why = "a value cannot be moved into itself";
            return Err(overlay.refuse(item, from, why, "name an object or sequence outside it"));
        }
        let clipping = overlay.clip(item);
        let stays_inside = from[..from.len() - 1] == *to;
        let (container, position) =
            overlay.find_room(to, position.into(), &clipping, stays_inside)?;
        if !stays_inside || overlay.child_at(container, position) != item {
            overlay.take(item);
            overlay.put(container, position, &clipping);
        }
        Ok(())
    }

    /// Removes an entry or element, and gives it with its comments, for [`paste`](Editor::paste).
    ///
    /// ```
    /// let mut shared = styx_tree::parse("name demo\ntoken abc // keep secret\n")?;
    /// let mut local = styx_tree::parse("debug\n")?;
    /// let token = shared.edit(|editor| editor.cut("token"))?;
    /// local.edit(|editor| editor.paste("", None, &token))?;
    /// assert_eq!(shared.to_string(), "name demo\n");
    /// assert_eq!(local.to_string(), "debug\ntoken abc // keep secret\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn cut(&mut self, path: impl ToPath) -> Outcome<Clipping> {
        let item = self.0.find_child(path.to_path()?.segments())?;
        let clipping = self.0.clip(item);
        self.0.take(item);
        Ok(clipping)
    }

    /// Adds an entry that was [`cut`](Editor::cut) to an object, or an element to a sequence, at
    /// `position`, or last if that is `None`. It is an error if the key is there already.
    pub fn paste(
        &mut self,
        container: impl ToPath,
        position: impl Into<Option<usize>>,
        clipping: &Clipping,
    ) -> Outcome {
        let path = container.to_path()?;
        let (container, position) =
            self.0.find_room(path.segments(), position.into(), clipping, false)?;
        self.0.put(container, position, clipping);
        Ok(())
    }
}

impl Overlay {
    /// Finds a container that can take a clipping, and the position. One that `is_inside` already
    /// will leave first.
    fn find_room(
        &mut self,
        path: &[Segment],
        position: Option<usize>,
        clipping: &Clipping,
        is_inside: bool,
    ) -> Outcome<(Id, usize)> {
        let kind = if clipping.key.is_some() { Kind::Braced } else { Kind::Sequence };
        let help = "an entry goes into an object, and an element into a sequence";
        let container = self.find_like(path, kind, help)?;
        let last = self.containers[container].len - usize::from(is_inside);
        let position = position.unwrap_or(last);
        if position > last {
            let why = format!("position {position} is past the end");
            let help = format!("the last position is {last}, and positions count from 0");
            return Err(self.refuse(self.containers[container].item, path, &why, &help));
        }
        if let Some(key) = clipping.key.as_ref().filter(|_| !is_inside) {
            self.check_new_key(container, path, &key.segment)?;
        }
        self.check_clipping(path, path.len() + 1, clipping)?;
        Ok((container, position))
    }

    fn check_clipping(&self, path: &[Segment], depth: usize, clipping: &Clipping) -> Outcome {
        match &clipping.body {
            Body::Value(written, _) => self.check_room(path, depth, &written.value),
            Body::Dotted(lines) => {
                lines.iter().try_for_each(|line| self.check_clipping(path, depth + 1, line))
            }
        }
    }

    /// Removes an item that has been clipped, and leaves none of the clipped comments behind.
    fn take(&mut self, item: Id) {
        self.drop_comments(item);
        self.remove(item);
    }

    /// Pastes a clipping, between blank lines if that is how it stood.
    pub(super) fn put(&mut self, container: Id, position: usize, clipping: &Clipping) {
        let item = self.paste(container, position, clipping);
        let (first, last) = self.lines(item);
        if clipping.was_apart && self.starts_line(first) && self.ends_line(last) {
            for line in [first, self.items[last].next] {
                if !self.is_bracket(line) && !self.is_parted(line) {
                    self.add_loose(line, &[String::new()]);
                }
            }
        }
    }
}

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
