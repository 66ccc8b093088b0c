//! Records a value as a flat list of nodes, in source order.

use crate::{
    KeyPath, Segment,
    node::{Kind, Node},
    parser::{Entry, Reader, Stop},
};

/// Reads a whole document. The root is the first node.
pub fn read_document(reader: &mut Reader<'_>) -> Result<Vec<Node>, Stop> {
    read_or_give_part(reader).map_err(|_| Stop)
}

/// [`read_document`], which on an error gives the nodes so far.
pub(crate) fn read_or_give_part(reader: &mut Reader<'_>) -> Result<Vec<Node>, Vec<Node>> {
    let Ok(root) = reader.open_root() else { return Err(Vec::new()) };
    let mut tape = Vec::with_capacity(reader.source().len() / 8 + 4);
    match record(reader, root, &mut tape, make_room_for_the_rest).and_then(|()| reader.finish()) {
        Ok(()) => Ok(tape),
        Err(Stop) => Err(tape),
    }
}

/// Appends `value`, which the reader has just given, and all that is inside it.
pub fn read_value(reader: &mut Reader<'_>, value: Node, tape: &mut Vec<Node>) -> Result<(), Stop> {
    record(reader, value, tape, |_, _| {})
}

/// Grows a full tape by as much as the rest of the source looks to need. Doubling would waste more.
#[inline(always)]
fn make_room_for_the_rest(tape: &mut Vec<Node>, source_len: usize) {
    if tape.capacity() - tape.len() < 2 {
        let read = tape.last().map_or(0, |node| node.start as usize) + 1;
        let share_left = (source_len as f64 / read as f64 - 1.0) * 1.05;
        tape.reserve_exact((tape.len() as f64 * share_left.clamp(0.125, 1.0)) as usize + 16);
    }
}

/// A copy of a node that the reader has just given. One wide load of its fields would stall.
#[inline(always)]
fn by_field(node: &Node) -> Node {
    Node::new(node.kind, node.start as usize, node.end as usize)
}

#[inline(always)]
fn record(
    reader: &mut Reader<'_>,
    value: Node,
    tape: &mut Vec<Node>,
    make_room: impl Fn(&mut Vec<Node>, usize),
) -> Result<(), Stop> {
    let first = tape.len();
    tape.push(value);
    if !value.kind.is_container() {
        return Ok(());
    }
    let mut open = first;
    let mut entry = Entry::default();
    loop {
        make_room(tape, reader.source().len());
        let len = reader.len();
        let found = if reader.in_sequence() {
            reader.element(&mut entry.value)?
        } else if reader.entry(&mut entry)? {
            tape.push(by_field(&entry.key));
            true
        } else {
            false
        };
        if found {
            let mut value = by_field(&entry.value);
            if value.kind.is_container() {
                // Until it closes, a container's `size` links to its parent.
                value.size = open as u32;
                open = tape.len();
            }
            tape.push(value);
            continue;
        }
        let size = (tape.len() - open) as u32;
        let closed = &mut tape[open];
        let parent = std::mem::replace(&mut closed.size, size) as usize;
        closed.end = reader.closed_at() as u32;
        closed.len = len.min(u16::MAX as usize) as u16;
        if open == first {
            return Ok(());
        }
        open = parent;
    }
}

/// The positions of the values directly inside the container at `parent`. In an object, each
/// value's key is just before it.
#[inline]
pub fn children(tape: &[Node], parent: usize) -> impl Iterator<Item = usize> + Clone + use<'_> {
    let end = parent + tape[parent].size as usize;
    let key = usize::from(tape[parent].kind.is_object());
    let mut next = parent + 1;
    std::iter::from_fn(move || {
        let value = next + key;
        (next < end).then(|| {
            next = value + tape[value].size as usize;
            value
        })
    })
}

/// The path from the first node to the key or value at `target`.
pub fn path_to(tape: &[Node], source: &str, target: usize) -> KeyPath {
    let mut path = KeyPath::new();
    let mut parent = 0;
    while parent < target {
        let holds_target =
            |&(_, child): &(usize, usize)| target < child + tape[child].size as usize;
        let Some((position, child)) = children(tape, parent).enumerate().find(holds_target) else {
            break;
        };
        path.push(match tape[parent].kind {
            Kind::Sequence => Segment::Index(position),
            _ => tape[child - 1].segment(source),
        });
        parent = child;
    }
    path
}
