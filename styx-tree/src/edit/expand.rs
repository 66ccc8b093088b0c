//! Cuts a container into items, and shares out the text between them.

use styx_parse::internal::{Kind, Node};

use super::overlay::{Id, Item, Overlay, ROOT, Slot, Span};

impl Overlay {
    /// The container that is an item's value, cut into items if it was not yet.
    pub(super) fn open(&mut self, item: Id) -> Option<Id> {
        let position = match self.items[item].value {
            Slot::Open(container) => return Some(container),
            Slot::Tape(position) if self.kind_of(item).is_container() => position as usize,
            _ => return None,
        };
        let node = self.store.tape[position];
        let container = self.new_container(item, node.kind, node.into());
        let (opener, closer) =
            (self.containers[container].opener, self.containers[container].closer);
        let (start, end) = (node.start as usize, node.end as usize);
        let inside = match node.kind {
            Kind::Braced | Kind::Sequence => start + 1..end - 1,
            Kind::Tag => start + 1..end,
            _ => start..end,
        };
        let outside = if item == ROOT { 0..self.original_length } else { start..end };
        self.items[opener].value = Slot::Bracket((outside.start..inside.start).into());
        self.items[closer].value = Slot::Bracket((inside.end..outside.end).into());
        let mut cursor = inside.start;
        self.cut(container, position, &mut cursor);
        self.share(closer, cursor, inside.end);
        Some(container)
    }

    /// Makes the items of `container`, and those of its dotted objects.
    fn cut(&mut self, container: Id, position: usize, cursor: &mut usize) {
        let Node { kind, size, .. } = self.store.tape[position];
        let closer = self.containers[container].closer;
        let mut next = position + 1;
        while next < position + size as usize {
            let child = next + usize::from(kind.is_object());
            let (first, value) = (self.store.tape[next], self.store.tape[child]);
            next = child + value.size as usize;
            let item = self.items.add(Item::new(container, Slot::Tape(child as u32)));
            if kind.is_object() {
                self.items[item].key = first;
                self.items[item].sign = Span { start: first.end, end: value.start };
            }
            self.adopt(item, self.containers[container].len);
            if value.kind == Kind::Dotted {
                let dotted = self.new_container(item, Kind::Dotted, value.into());
                self.cut(dotted, child, cursor);
            } else {
                self.link_after(self.items[closer].previous, item);
                self.share(item, *cursor, first.start as usize);
                *cursor = value.end as usize;
            }
        }
    }

    /// Divides `start..end` into the trail of the item before, and the gap, lead and prefix of
    /// `item`.
    fn share(&mut self, item: Id, start: usize, end: usize) {
        let previous = self.items[item].previous;
        let list = self.list(item);
        let (is_root, has_docs) = (list.kind == Kind::Root, list.kind.is_object());
        let (is_top, is_closer) = (is_root && previous == list.opener, item == list.closer);
        let mut lines = Lines { bytes: &self.store.source.as_bytes()[..end], position: start };

        let mut trail_end = start;
        if !is_top {
            let has_line_end = lines.next().is_some();
            if !(has_line_end || (is_root && is_closer)) {
                let position = lines.position;
                self.items[item].gap = (start..position).into();
                self.items[item].prefix = (position..end).into();
                return;
            }
            trail_end = lines.position;
        }
        let (mut line_start, mut run_start, mut doc_start) = (trail_end, trail_end, None);
        while let Some(line) = lines.next() {
            line_start = lines.position;
            if !line.trim_ascii_start().starts_with(b"//") {
                run_start = line_start;
            } else if has_docs && is_doc_line(line) {
                doc_start = doc_start.or(Some(run_start));
            }
        }
        let position = lines.position;
        let lead_start = match is_closer {
            true if is_root => position,
            true => line_start,
            false => doc_start.unwrap_or(run_start),
        };
        self.items[previous].trail = (start..trail_end).into();
        self.items[item].gap = (trail_end..lead_start).into();
        self.items[item].lead = (lead_start..position).into();
        self.items[item].prefix = (position..end).into();
    }
}

/// Whether a line among an object's entries is a doc comment.
pub(super) fn is_doc_line(line: &[u8]) -> bool {
    line.trim_ascii_start().strip_prefix(b"///").is_some_and(|rest| !rest.starts_with(b"/"))
}

/// The whole lines of white space, commas and comments from `position`. At the end, `position` is
/// at what follows them.
struct Lines<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let start = self.position;
        let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r' | b',');
        self.position += self.bytes[start..].iter().take_while(is_space).count();
        let rest = &self.bytes[self.position..];
        if rest.starts_with(b"//") {
            self.position += rest.iter().take_while(|&&byte| byte != b'\n').count();
        }
        self.bytes.get(self.position).filter(|&&byte| byte == b'\n')?;
        self.position += 1;
        Some(&self.bytes[start..self.position])
    }
}
