//! Objects, their entries and their keys.

use std::{borrow::Cow, fmt, ops::Range};

use styx_parse::internal::Kind;

use crate::{
    Comment, Form, Segment, Step, Value,
    comments::directly_above,
    value::{Handle, node_view},
};

/// Entries in order, with unique keys.
///
/// An object made by dotted keys spans from its first own segment to its last value.
///
/// ```
/// let document = styx_tree::parse("limits cpu>2 memory>1Gi")?;
/// let limits = document.lookup("limits")?.as_object().unwrap();
/// assert_eq!(limits.get("memory").unwrap().source(), "1Gi");
/// assert_eq!(limits.iter().map(|entry| entry.key().text()).collect::<Vec<_>>(), ["cpu", "memory"]);
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone, Copy)]
pub struct Object<'d>(pub(crate) Handle<'d>);

/// A key: a scalar, unit (`@`) or a tag (`@schema`).
///
/// The name in a tag that is a value (`ok` in `status @ok`) is an ordinary scalar key.
#[derive(Clone, Copy)]
pub struct Key<'d>(pub(crate) Handle<'d>);

/// A key and its value.
#[derive(Clone, Copy)]
pub struct Entry<'d> {
    pub(crate) key: Handle<'d>,
}

node_view!(Object, |object| object.0);
node_view!(Key, |key| key.0);

impl<'d> Object<'d> {
    /// How many entries it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no entries.
    pub fn is_empty(&self) -> bool {
        self.0.node().len == 0
    }

    /// The value with this key or at this position. See [`Value::get`].
    pub fn get(&self, step: impl Step) -> Option<Value<'d>> {
        step.child_of(self.0).map(Handle::value)
    }

    /// The entry with this key or at this position.
    pub fn entry(&self, step: impl Step) -> Option<Entry<'d>> {
        step.child_of(self.0).map(|value| Entry { key: value.at(value.position - 1) })
    }

    /// The value whose key equals one of another object.
    pub(crate) fn value_for(&self, key: Key<'_>) -> Option<Value<'d>> {
        self.0.child_with_key(&key.text(), key.is_scalar()).map(Handle::value)
    }

    /// The entries, in order.
    #[inline]
    pub fn iter(&self) -> Entries<'d> {
        Entries { next: self.0.at(self.0.position + 1), left: self.len() }
    }
}

impl<'d> Key<'d> {
    /// The text of a scalar key, or the spelling of a unit or tag key.
    #[inline]
    pub fn text(&self) -> Cow<'d, str> {
        self.0.text()
    }

    /// Whether it is a scalar. `"@"` is one; `@` and `@schema` are not.
    #[inline]
    pub fn is_scalar(&self) -> bool {
        self.0.node().kind.is_scalar()
    }

    /// The step of a path that names it.
    pub fn segment(&self) -> Segment {
        self.0.node().segment(&self.0.document.source)
    }
}

impl<'d> Entry<'d> {
    /// The key. For `a.b 1`, there is an entry for `a` and, inside its value, one for `b`.
    #[inline]
    pub fn key(&self) -> Key<'d> {
        Key(self.key)
    }

    /// The value.
    #[inline]
    pub fn value(&self) -> Value<'d> {
        self.key.at(self.key.position + 1).value()
    }

    /// The bytes from the start of the key to the end of the value.
    pub fn span(&self) -> Range<usize> {
        self.key().span().start..self.value().span().end
    }

    /// The doc comment, as lines without their slashes. On a dotted key, it belongs to the last
    /// segment.
    ///
    /// ```
    /// let document = styx_tree::parse("/// The port.\n/// Not 80.\nport 8080")?;
    /// let entry = document.root().entry("port").unwrap();
    /// assert_eq!(entry.doc_comment().as_deref(), Some("The port.\nNot 80."));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn doc_comment(&self) -> Option<String> {
        let docs = self.comments_before().filter(|comment| comment.is_doc());
        let lines: Vec<&str> = docs.map(|comment| comment.text()).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// The comments on the lines directly above it, up to a blank line, doc comments included. On a
    /// dotted key, they belong to the last segment.
    ///
    /// ```
    /// let document = styx_tree::parse("// Licence.\n\n// Not 80.\nport 8080 // since v2\n")?;
    /// let entry = document.root().entry("port").unwrap();
    /// assert_eq!(Vec::from_iter(entry.comments_above().map(|it| it.text())), ["Not 80."]);
    /// assert_eq!(entry.comment_beside().unwrap().text(), "since v2");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn comments_above(&self) -> impl Iterator<Item = Comment<'d>> + use<'d> {
        directly_above(self.key.document.source(), self.comments_before().collect())
    }

    /// The comment that follows it on its last line, with at most a comma in between. On a dotted
    /// key, it belongs to the last segment.
    pub fn comment_beside(&self) -> Option<Comment<'d>> {
        self.value().comment_beside()
    }

    /// The comments between the previous key or value and this entry.
    pub(crate) fn comments_before(&self) -> impl Iterator<Item = Comment<'d>> + use<'d> {
        let (tape, mut first) = (self.key.tape(), self.key.position);
        let is_prefix = tape[first + 1].kind == Kind::Dotted;
        while tape[first - 1].kind == Kind::Dotted {
            first -= 2;
        }
        let start = if is_prefix { tape[first].start } else { tape[first - 1].start };
        self.key.document.comments_in(start as usize..tape[first].start as usize)
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.key()).field(&self.value()).finish()
    }
}

impl<'d> IntoIterator for Object<'d> {
    type Item = Entry<'d>;
    type IntoIter = Entries<'d>;

    fn into_iter(self) -> Entries<'d> {
        self.iter()
    }
}

/// An iterator over an [`Object`].
#[derive(Clone)]
pub struct Entries<'d> {
    next: Handle<'d>,
    left: usize,
}

impl<'d> Iterator for Entries<'d> {
    type Item = Entry<'d>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'d>> {
        self.left = self.left.checked_sub(1)?;
        let key = self.next;
        self.next.position += 1 + key.tape()[key.position + 1].size as usize;
        Some(Entry { key })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Entries<'_> {}

impl fmt::Debug for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
