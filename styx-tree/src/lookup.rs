//! Finding values: by key or position, by path, and by byte offset.

use std::borrow::Cow;

use styx_parse::internal::{DiagnosticBuilder, excerpt};

use crate::{
    Code, Diagnostic, Document, Key, KeyPath, Segment, Value,
    read::describe_kind,
    suggest::{list_names, nearest},
    value::Handle,
};

mod sealed {
    use super::{Cow, Diagnostic, Handle, KeyPath};

    pub trait Step {
        fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>>;
    }

    pub trait ToPath {
        fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic>;
    }
}

/// One step into a container: a scalar key's text, a position, or a [`Segment`].
pub trait Step: sealed::Step {}
impl<T: sealed::Step + ?Sized> Step for T {}

impl sealed::Step for str {
    fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>> {
        parent.child_with_key(self, true)
    }
}

impl sealed::Step for String {
    fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>> {
        self.as_str().child_of(parent)
    }
}

impl sealed::Step for usize {
    fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>> {
        parent.child_at(*self)
    }
}

impl sealed::Step for Segment {
    fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>> {
        match self {
            Segment::Key(text) => parent.child_with_key(text, true),
            Segment::Tag(spelling) => parent.child_with_key(spelling, false),
            Segment::Index(position) if !parent.node().kind.is_object() => {
                parent.child_at(*position)
            }
            _ => None,
        }
    }
}

impl<T: sealed::Step + ?Sized> sealed::Step for &T {
    fn child_of<'d>(&self, parent: Handle<'d>) -> Option<Handle<'d>> {
        (**self).child_of(parent)
    }
}

/// A [`KeyPath`], text that spells one, or a single [`Segment`].
pub trait ToPath: sealed::ToPath {}
impl<T: sealed::ToPath + ?Sized> ToPath for T {}

impl sealed::ToPath for KeyPath {
    fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic> {
        Ok(Cow::Borrowed(self))
    }
}

impl sealed::ToPath for Segment {
    fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic> {
        Ok(Cow::Owned(KeyPath::from_iter([self.clone()])))
    }
}

impl sealed::ToPath for str {
    fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic> {
        self.parse().map(Cow::Owned)
    }
}

impl sealed::ToPath for String {
    fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic> {
        self.as_str().to_path()
    }
}

impl<T: sealed::ToPath + ?Sized> sealed::ToPath for &T {
    fn to_path(&self) -> Result<Cow<'_, KeyPath>, Diagnostic> {
        (**self).to_path()
    }
}

impl<'d> Value<'d> {
    /// The child with this key or at this position, in constant time.
    ///
    /// Text names a scalar key exactly, dots and all. For a unit or tag key, pass a [`Segment`].
    ///
    /// ```
    /// let document = styx_tree::parse(r#""a.b" (x y)"#)?;
    /// let second = document.get("a.b").and_then(|list| list.get(1));
    /// assert_eq!(second.unwrap().source(), "y");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn get(&self, step: impl Step) -> Option<Value<'d>> {
        step.child_of(Handle::of(*self)).map(Handle::value)
    }

    /// The value at a path below this one. The error says where the path stops, and why.
    ///
    /// ```
    /// let document = styx_tree::parse("servers ({port 80})")?;
    /// assert_eq!(document.lookup("servers[0].port")?.source(), "80");
    ///
    /// let error = document.lookup("servers[0].prot").unwrap_err();
    /// assert_eq!(error.help(), Some("did you mean `port`?"));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn lookup(&self, path: impl ToPath) -> Result<Value<'d>, Diagnostic> {
        path.to_path()?.segments().iter().try_fold(*self, |parent, segment| {
            parent.get(segment).ok_or_else(|| not_found(parent, segment))
        })
    }
}

/// The error for a step that `parent` does not have.
#[cold]
pub fn not_found(parent: Value<'_>, segment: &Segment) -> Diagnostic {
    let wanted = excerpt(&segment.to_string());
    let (message, help) = match (parent, segment) {
        (Value::Sequence(sequence), Segment::Index(_)) => (
            format!("there is no element `{wanted}`"),
            format!("the length is {}, and positions count from 0", sequence.len()),
        ),
        (Value::Object(object), Segment::Key(_) | Segment::Tag(_)) => {
            let keys: Vec<String> = object.iter().map(|e| e.key().segment().to_string()).collect();
            let help = match nearest(&wanted, keys.iter().map(String::as_str)) {
                Some(key) => format!("did you mean `{key}`?"),
                None if keys.is_empty() => "the object is empty".to_owned(),
                None => format!("the keys are {}", list_names(keys.iter().map(String::as_str))),
            };
            (format!("there is no key `{wanted}`"), help)
        }
        _ => (
            format!("there is no `{wanted}` in {}", describe_kind(Handle::of(parent).node().kind)),
            "keys (`a.b`) go into objects, and positions (`a[0]`) into sequences".to_owned(),
        ),
    };
    Handle::of(parent).blame(DiagnosticBuilder::new(Code::PathNotFound, message).help(help))
}

/// What [`Document::at_offset`] finds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Found<'d> {
    /// The offset is in a key. The value is the one that the key has.
    Key(Key<'d>, Value<'d>),
    /// The offset is in this value, and in none of its children.
    Value(Value<'d>),
}

impl Document {
    /// The innermost key or value whose span holds the byte at `offset`.
    ///
    /// ```
    /// use styx_tree::Found;
    ///
    /// let document = styx_tree::parse("server {port 80}")?;
    /// let Some(Found::Key(key, value)) = document.at_offset(9) else { panic!() };
    /// assert_eq!((key.source(), value.path().to_string()), ("port", "server.port".into()));
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn at_offset(&self, offset: usize) -> Option<Found<'_>> {
        let holds = |handle: Handle<'_>| handle.node().span().contains(&offset);
        let mut parent = Some(self.root().0).filter(|&root| holds(root))?;
        while let Some(child) = parent.child_before(offset) {
            let key = child.at(child.position - 1);
            if parent.node().kind.is_object() && holds(key) {
                return Some(Found::Key(Key(key), child.value()));
            }
            if !holds(child) {
                break;
            }
            parent = child;
        }
        Some(Found::Value(parent.value()))
    }
}
