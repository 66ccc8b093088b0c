//! Sequences.

use std::{fmt, ops::Range};

use crate::{
    Form, Value,
    value::{Handle, node_view},
};

/// Values in order.
///
/// ```
/// let document = styx_tree::parse("ports (80 443)")?;
/// let ports = document.lookup("ports")?.as_sequence().unwrap();
/// assert_eq!(ports.get(1).unwrap().parse::<u16>()?, 443);
/// assert_eq!(ports.iter().map(|port| port.source()).collect::<Vec<_>>(), ["80", "443"]);
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone, Copy)]
pub struct Sequence<'d>(pub(crate) Handle<'d>);

node_view!(Sequence, |sequence| sequence.0);

impl<'d> Sequence<'d> {
    /// How many elements it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no elements.
    pub fn is_empty(&self) -> bool {
        self.0.node().len == 0
    }

    /// The element at `position`.
    pub fn get(&self, position: usize) -> Option<Value<'d>> {
        self.0.child_at(position).map(Handle::value)
    }

    /// The elements, in order.
    #[inline]
    pub fn iter(&self) -> Elements<'d> {
        Elements { next: self.0.at(self.0.position + 1), left: self.len() }
    }
}

impl<'d> IntoIterator for Sequence<'d> {
    type Item = Value<'d>;
    type IntoIter = Elements<'d>;

    fn into_iter(self) -> Elements<'d> {
        self.iter()
    }
}

/// An iterator over a [`Sequence`].
#[derive(Clone)]
pub struct Elements<'d> {
    next: Handle<'d>,
    left: usize,
}

impl<'d> Iterator for Elements<'d> {
    type Item = Value<'d>;

    #[inline]
    fn next(&mut self) -> Option<Value<'d>> {
        self.left = self.left.checked_sub(1)?;
        let element = self.next;
        self.next.position += element.node().size as usize;
        Some(element.value())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Elements<'_> {}

impl fmt::Debug for Elements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
