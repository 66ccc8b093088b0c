//! The four kinds of value, as cheap views into a document.

use std::{borrow::Cow, fmt, ops::Range};

use styx_parse::internal::{self as parse, DiagnosticBuilder, Kind, Node};

use crate::{Diagnostic, Document, Form, KeyPath, Location, Object, Sequence};

/// One node of one document.
#[derive(Clone, Copy)]
pub struct Handle<'d> {
    /// The document.
    pub document: &'d Document,
    /// The node's position on the tape.
    pub position: usize,
}

impl<'d> Handle<'d> {
    /// The node behind a value.
    #[inline]
    pub fn of(value: Value<'d>) -> Self {
        match value {
            Value::Unit(Unit(handle))
            | Value::Scalar(Scalar(handle))
            | Value::Sequence(Sequence(handle))
            | Value::Object(Object(handle)) => handle,
        }
    }

    /// The whole document's tape.
    #[inline]
    pub fn tape(self) -> &'d [Node] {
        &self.document.tape
    }

    /// The node.
    #[inline]
    pub fn node(self) -> Node {
        self.document.tape[self.position]
    }

    /// The node and its descendants.
    #[inline]
    pub fn subtree(self) -> &'d [Node] {
        &self.tape()[self.position..][..self.node().size as usize]
    }

    /// Another node of the same document.
    #[inline]
    pub fn at(self, position: usize) -> Self {
        Handle { position, ..self }
    }

    /// The node as a value. It must not be a key.
    #[inline]
    pub fn value(self) -> Value<'d> {
        match self.node().kind {
            kind if kind.has_text() => Value::Scalar(Scalar(self)),
            kind if kind.is_unit() => Value::Unit(Unit(self)),
            Kind::Sequence => Value::Sequence(Sequence(self)),
            _ => Value::Object(Object(self)),
        }
    }

    #[inline]
    pub(crate) fn text(self) -> Cow<'d, str> {
        self.node().text(&self.document.source)
    }

    /// How many containers nest in it, itself included.
    pub(crate) fn depth(self) -> usize {
        let mut ends = Vec::new();
        let depths = self.subtree().iter().enumerate().map(|(at, node)| {
            ends.truncate(ends.iter().rposition(|&end| end > at).map_or(0, |open| open + 1));
            ends.extend(node.kind.is_container().then_some(at + node.size as usize));
            ends.len()
        });
        depths.max().unwrap_or(0)
    }

    /// Gives an error this node's place and path.
    pub fn blame(self, error: DiagnosticBuilder) -> Diagnostic {
        error.at(&self.document.source, self.node().span()).path(self.path()).build()
    }
}

/// Defines the methods and traits that every view of a node has.
macro_rules! node_view {
    ($view:ident, |$this:ident| $handle:expr) => {
        impl<'d> $view<'d> {
            /// The bytes of the document that it covers.
            #[inline]
            pub fn span(&self) -> Range<usize> {
                let $this = *self;
                $handle.node().span()
            }

            /// The way it was written.
            #[inline]
            pub fn form(&self) -> Form {
                let $this = *self;
                $handle.node().kind.form()
            }

            /// The text within its span, as written.
            #[inline]
            pub fn source(&self) -> &'d str {
                let $this = *self;
                &$handle.document.source[self.span()]
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(
                    f,
                    "{}({:?} {:?} {:?})",
                    stringify!($view),
                    self.form(),
                    self.span(),
                    self.source()
                )
            }
        }
    };
}
pub(crate) use node_view;

/// A value in a [`Document`]. It is a view, and cheap to copy.
///
/// Dotted keys, attributes and tags are objects, told apart by their [`Form`]. Values are equal
/// when they hold the same text in the same structure and order, whatever their forms.
///
/// ```
/// use styx_tree::Value;
///
/// fn count_scalars(value: Value<'_>) -> usize {
///     match value {
///         Value::Unit(_) => 0,
///         Value::Scalar(_) => 1,
///         Value::Sequence(sequence) => sequence.iter().map(count_scalars).sum(),
///         Value::Object(object) => object.iter().map(|entry| count_scalars(entry.value())).sum(),
///     }
/// }
///
/// let document = styx_tree::parse("a @rgb(1 2 3), b.rgb (1 2 \"3\"), c")?;
/// assert_eq!(count_scalars(Value::from(&document)), 6);
/// assert_eq!(document.get("a"), document.get("b"));
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone, Copy)]
pub enum Value<'d> {
    /// `@`, or nothing after a key.
    Unit(Unit<'d>),
    /// Text that has no type until something reads it.
    Scalar(Scalar<'d>),
    /// Values in order.
    Sequence(Sequence<'d>),
    /// Entries in order, with unique keys.
    Object(Object<'d>),
}

/// The unit value. One that was not written has an empty span, just after its key.
#[derive(Clone, Copy)]
pub struct Unit<'d>(Handle<'d>);

/// A scalar: opaque text.
#[derive(Clone, Copy)]
pub struct Scalar<'d>(pub(crate) Handle<'d>);

node_view!(Value, |value| Handle::of(value));
node_view!(Unit, |unit| unit.0);
node_view!(Scalar, |scalar| scalar.0);

impl<'d> Value<'d> {
    /// Whether this is unit.
    pub fn is_unit(&self) -> bool {
        matches!(self, Value::Unit(_))
    }

    /// The scalar, if this is one.
    pub fn as_scalar(&self) -> Option<Scalar<'d>> {
        if let Value::Scalar(scalar) = *self { Some(scalar) } else { None }
    }

    /// The sequence, if this is one.
    pub fn as_sequence(&self) -> Option<Sequence<'d>> {
        if let Value::Sequence(sequence) = *self { Some(sequence) } else { None }
    }

    /// The object, if this is one.
    pub fn as_object(&self) -> Option<Object<'d>> {
        if let Value::Object(object) = *self { Some(object) } else { None }
    }

    /// The document that it is in. That of a [`Recovered`](crate::Recovered) tree may have errors,
    /// and is then only for reading.
    pub fn document(&self) -> &'d Document {
        Handle::of(*self).document
    }

    /// The keys and positions that lead to it from the root.
    pub fn path(&self) -> KeyPath {
        Handle::of(*self).path()
    }

    /// Its line and column. For many values, use a [`LineIndex`](crate::LineIndex).
    pub fn location(&self) -> Location {
        Location::new(self.document().source(), self.span())
    }
}

impl<'d> Scalar<'d> {
    /// The text, with quotes, escapes and indentation resolved. It is borrowed where it can be.
    ///
    /// ```
    /// let document = styx_tree::parse("query <<SQL,sql\n  select 1\n  SQL")?;
    /// let query = document.lookup("query")?.as_scalar().unwrap();
    /// assert_eq!((&*query.text(), query.language()), ("select 1\n", Some("sql")));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    #[inline]
    pub fn text(&self) -> Cow<'d, str> {
        self.0.text()
    }

    /// The language that a heredoc names.
    pub fn language(&self) -> Option<&'d str> {
        (self.form() == Form::Heredoc).then(|| parse::heredoc_language(self.source()))?
    }
}

impl PartialEq<Value<'_>> for Value<'_> {
    fn eq(&self, other: &Value<'_>) -> bool {
        let (ours, theirs) = (Handle::of(*self), Handle::of(*other));
        let class =
            |kind: Kind| (kind.is_scalar(), kind.has_text(), kind.is_unit(), kind.is_object());
        // The first nodes' sizes are compared too, so the subtrees cannot differ in length.
        ours.subtree().iter().zip(theirs.subtree()).all(|(left, right)| {
            (class(left.kind), left.size) == (class(right.kind), right.size)
                && (!left.kind.has_text()
                    || left.text(ours.document.source()) == right.text(theirs.document.source()))
        })
    }
}

impl Eq for Value<'_> {}

impl<'d> From<&'d Document> for Value<'d> {
    fn from(document: &'d Document) -> Self {
        Value::Object(document.root())
    }
}

impl<'d> From<&Value<'d>> for Value<'d> {
    fn from(value: &Value<'d>) -> Self {
        *value
    }
}

macro_rules! into_value {
    ($($view:ident)+) => {$(
        impl<'d> From<$view<'d>> for Value<'d> {
            fn from(view: $view<'d>) -> Self {
                Value::$view(view)
            }
        }
    )+};
}
into_value!(Unit Scalar Sequence Object);
