//! What the formatter must know about a container before it enters it.
//!
//! Formatting changes none of these facts in a way that changes a decision, which is why
//! formatting twice changes nothing.

use styx_parse::internal::{Kind, children};

use super::Layout;
use crate::value::Handle;

#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    /// How many characters it takes on one line, not counting a dotted key's repeated start.
    pub(super) width: u32,
    /// Whether a line break or comment stands between its own children.
    pub(super) breaks: bool,
    /// Whether it takes more than one line, for any reason.
    pub(super) is_tall: bool,
    /// Whether brackets around several children stand somewhere inside it.
    pub(super) nests: bool,
}

/// The measures of `top` and its descendants, in tape order.
pub(super) fn measure(top: Handle<'_>, layout: &Layout<'_>) -> Vec<Measure> {
    let (nodes, source) = (top.subtree(), top.document.source());
    let mut measures = vec![Measure::default(); nodes.len()];
    let is_ascii = source[top.node().span()].is_ascii();
    for (position, node) in nodes.iter().enumerate().rev() {
        if !node.kind.is_container() {
            let is_tall = node.kind != Kind::Bare && source[node.span()].contains('\n');
            let width = match is_ascii {
                true => node.end - node.start,
                false => source[node.span()].chars().count() as u32,
            };
            measures[position] = Measure { width, is_tall, ..Measure::default() };
            continue;
        }
        let breaks = |start: u32, end: u32| {
            let gap = start as usize..end as usize;
            let text = &source[gap.clone()];
            (!layout.is_compact && node.len > 0 && text.contains('\n'))
                || (layout.keeps_comments
                    && text.contains('/')
                    && top.document.comments_in(gap).next().is_some())
        };
        let key = usize::from(node.kind.is_object());
        let (brackets, separator) = match node.kind {
            Kind::Sequence => (2, 1),
            Kind::Attributes => (0, 1),
            Kind::Dotted => (0, 2),
            Kind::Tag => (1, 0),
            _ => (2, 2),
        };
        let mut whole = Measure { width: brackets, ..Measure::default() };
        let mut cursor = node.start;
        for child in children(nodes, position) {
            let (value, part) = (nodes[child], measures[child]);
            let name = if key == 1 { measures[child - 1] } else { Measure::default() };
            // What stands between a key and its value: a space, a dot, `=` or a tag's slash.
            let is_joined = match node.kind {
                Kind::Tag => value.kind == Kind::Tag,
                _ => key == 1 && value.kind != Kind::ImplicitUnit,
            };
            let gaps =
                u32::from(is_joined) + if child - key > position + 1 { separator } else { 0 };
            let width = part.width.saturating_add(name.width).saturating_add(gaps);
            whole.width = whole.width.saturating_add(width);
            // The lines of a dotted object are lines of the object around it.
            whole.breaks = whole.breaks
                || (value.kind == Kind::Dotted && part.breaks)
                || breaks(cursor, nodes[child - key].start);
            whole.is_tall |= part.is_tall || name.is_tall;
            whole.nests |= part.nests
                || (matches!(value.kind, Kind::Braced | Kind::Sequence) && value.len > 1);
            cursor = value.end;
        }
        whole.breaks = whole.breaks || breaks(cursor, node.end);
        whole.is_tall |= whole.breaks;
        measures[position] = whole;
    }
    measures
}
