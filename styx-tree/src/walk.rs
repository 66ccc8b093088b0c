//! Up and down a tree: a value's parent, its path, and a walk over all that is inside it.

use std::fmt;

use styx_parse::internal::Kind;

use crate::{Entry, KeyPath, Segment, Value, value::Handle};

impl<'d> Handle<'d> {
    /// The containers from the root down to this node, each with the position among its children
    /// and the value that leads on.
    pub(crate) fn ancestry(self) -> impl Iterator<Item = (Self, usize, Self)> {
        let mut parent = self.at(0);
        std::iter::from_fn(move || {
            let (ordinal, child) = (parent.position < self.position)
                .then(|| parent.child_holding(self.position))??;
            Some((std::mem::replace(&mut parent, child), ordinal, child))
        })
    }

    pub(crate) fn path(self) -> KeyPath {
        self.ancestry().map(|(parent, ordinal, child)| segment(parent, ordinal, child)).collect()
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.ancestry().last().map(|(parent, ..)| parent)
    }
}

fn segment(parent: Handle<'_>, ordinal: usize, child: Handle<'_>) -> Segment {
    match parent.node().kind {
        Kind::Sequence => Segment::Index(ordinal),
        _ => child.at(child.position - 1).node().segment(child.document.source()),
    }
}

impl<'d> Value<'d> {
    /// The object or sequence that it is in. The root has none.
    ///
    /// ```
    /// let document = styx_tree::parse("ports (80 443)")?;
    /// assert_eq!(document.lookup("ports[1]")?.parent().unwrap().source(), "(80 443)");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn parent(&self) -> Option<Value<'d>> {
        Handle::of(*self).parent().map(Handle::value)
    }

    /// The entry that it is the value of. An element and the root have none.
    pub fn entry(&self) -> Option<Entry<'d>> {
        let value = Handle::of(*self);
        value.parent()?.node().kind.is_object().then(|| Entry { key: value.at(value.position - 1) })
    }

    /// This value and then all that are inside it, in the order of the source.
    pub fn walk(&self) -> Walk<'d> {
        let first = Handle::of(*self);
        let end = first.position + first.subtree().len();
        Walk {
            current: first,
            is_started: false,
            skips: false,
            end,
            path: first.path(),
            open: Vec::new(),
        }
    }
}

/// An iterator over a value and all that is inside it, which keeps the path of the latest. The whole
/// walk takes linear time.
///
/// ```
/// let document = styx_tree::parse("db {host a, ports (1 2)}, secret {token t}")?;
/// let mut walk = document.walk();
/// let mut scalars = Vec::new();
/// while let Some(value) = walk.next() {
///     if walk.entry().is_some_and(|entry| entry.key().text() == "secret") {
///         walk.skip_children();
///     } else if value.as_scalar().is_some() {
///         scalars.push(walk.path().to_string());
///     }
/// }
/// assert_eq!(scalars, ["db.host", "db.ports[0]", "db.ports[1]"]);
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone)]
pub struct Walk<'d> {
    current: Handle<'d>,
    is_started: bool,
    skips: bool,
    /// The position past the last node to give.
    end: usize,
    path: KeyPath,
    /// The containers around `current` within the walk, and how many children each has given.
    open: Vec<(Handle<'d>, usize)>,
}

impl<'d> Walk<'d> {
    /// The path from the document's root to the value last given.
    pub fn path(&self) -> &KeyPath {
        &self.path
    }

    /// The container of the value last given.
    pub fn parent(&self) -> Option<Value<'d>> {
        self.open.last().map(|open| open.0).or_else(|| self.current.parent()).map(Handle::value)
    }

    /// The entry of the value last given, unless that is an element or the root.
    pub fn entry(&self) -> Option<Entry<'d>> {
        self.parent()?
            .as_object()
            .map(|_| Entry { key: self.current.at(self.current.position - 1) })
    }

    /// Leaves out all that is inside the value last given.
    pub fn skip_children(&mut self) {
        self.skips = self.is_started;
    }
}

impl<'d> Iterator for Walk<'d> {
    type Item = Value<'d>;

    fn next(&mut self) -> Option<Value<'d>> {
        if !std::mem::replace(&mut self.is_started, true) {
            return Some(self.current.value());
        }
        let step = if self.skips { self.current.subtree().len() } else { 1 };
        let next = Some(self.current.position + step).filter(|&next| next < self.end)?;
        self.skips = false;
        self.open.push((self.current, 0));
        while self.open.pop_if(|(open, _)| open.position + open.subtree().len() <= next).is_some() {
            self.path.pop();
        }
        let (parent, given) = self.open.last_mut()?;
        self.current = parent.at(next + usize::from(parent.node().kind.is_object()));
        self.path.push(segment(*parent, *given, self.current));
        *given += 1;
        Some(self.current.value())
    }
}

impl fmt::Debug for Walk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").field("path", &self.path).finish_non_exhaustive()
    }
}
