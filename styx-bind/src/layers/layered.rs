//! A bound value, and where each part of it came from.

use std::{fmt, ops::Range};

use styx_tree::Value;

use super::{
    merge::are_alike,
    source::{Content, Source},
    stack::Stack,
};
use crate::{Diagnostic, KeyPath, Location, Segment};

/// What [`Layers`](super::Layers) binds.
///
/// ```
/// # use std::collections::HashMap;
/// let config = styx_bind::layers::Layers::new()
///     .text("base.styx", "host a\nport 80")
///     .env_from("APP_", [("APP_HOST", "b")])
///     .bind::<HashMap<String, String>>()?;
/// let origins: Vec<_> = config.origins().map(|(path, origin)| format!("{path}: {origin}")).collect();
/// assert_eq!(origins, ["host: the variable APP_HOST", "port: base.styx, line 2, column 6"]);
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub struct Layered<T> {
    pub(super) value: T,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) stack: Stack,
}

/// The source of a value. `Display` gives its name, and its line and column if it has those.
#[derive(Clone)]
pub struct Origin<'a> {
    source: &'a Source,
    span: Option<Range<usize>>,
}

impl<T> Layered<T> {
    /// The value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value, without its origins.
    pub fn into_value(self) -> T {
        self.value
    }

    /// The keys and variables that lenient binding skipped, and what a schema warns of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Where the value at a path such as `db.hosts[0]` came from. For an object, that is the last layer
    /// with a part in it. What no layer gave, such as a default of the type or schema, has no origin.
    pub fn origin(&self, path: &str) -> Option<Origin<'_>> {
        let child = |parent, step: &Segment| {
            // A variable's key keeps its spelling if no file has that key.
            let is_meant = |entry: &styx_tree::Entry<'_>| {
                are_alike(&entry.key().segment(), step)
                    && self.origin_of_span(entry.key().span()).is_some_and(|it| it.span.is_none())
            };
            Value::get(&parent, step)
                .or_else(|| Some(parent.as_object()?.iter().find(is_meant)?.value()))
        };
        let value = path
            .parse::<KeyPath>()
            .ok()?
            .segments()
            .iter()
            .try_fold((&self.stack.document).into(), child)?;
        self.origin_of_span(value.span())
    }

    /// The path and origin of each scalar, unit, sequence and empty object that the layers gave.
    pub fn origins(&self) -> impl Iterator<Item = (KeyPath, Origin<'_>)> {
        let mut walk = self.stack.document.walk();
        std::iter::from_fn(move || {
            let leaf = std::iter::from_fn(|| walk.next())
                .find(|value| value.as_object().is_none_or(|it| it.is_empty()))?;
            walk.skip_children();
            Some((walk.path().clone(), self.origin_of_span(leaf.span())?))
        })
        .filter(|(path, _)| !path.is_empty())
    }

    /// The origin of the span that a [`Spanned`](crate::Spanned) in the value has. With more than one
    /// layer, such a span counts in their merged text, and means nothing in any file.
    pub fn origin_of_span(&self, span: Range<usize>) -> Option<Origin<'_>> {
        self.stack.document.source().get(span.clone())?;
        self.stack.origin(span).map(|(source, span)| Origin { source, span })
    }
}

impl<T: fmt::Debug> fmt::Debug for Layered<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layered")
            .field("value", &self.value)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

impl<'a> Origin<'a> {
    /// The path of a file, the name of a text, or words such as `the variable APP_PORT`.
    pub fn name(&self) -> &'a str {
        &self.source.name
    }

    /// The bytes in a file or text, which are quicker to give than its [`location`](Self::location).
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone().filter(|_| matches!(self.source.content, Content::Document(_)))
    }

    /// The place in a file or text. A variable or flag has none.
    pub fn location(&self) -> Option<Location> {
        self.source.location(self.span.clone())
    }
}

impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.location() {
            Some(location) => location.fmt(f),
            None => f.write_str(self.name()),
        }
    }
}

impl fmt::Debug for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Origin({self})")
    }
}
