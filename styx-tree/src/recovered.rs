//! The tree of a text that may have syntax errors.

use std::{fmt, ops::Range};

use styx_parse::internal::{Kind, recover as read_on, spell_key, spell_value};

use crate::{
    Code, Comment, Diagnostic, Document, Encoding, Found, Object, ParseOptions, Token, Value, Walk,
    index::Indexes, value::Handle,
};

/// Parses as much of `source` as can be, and finds all its syntax errors.
///
/// ```
/// let recovered = styx_tree::recover("host = a\nports (80, 443)\nname web\n");
/// let lines: Vec<_> = recovered.errors().iter().map(|error| error.location().unwrap().line()).collect();
/// assert_eq!(lines, [1, 2]);
///
/// let root = recovered.root();
/// assert!(root.get("host").unwrap().is_broken());
/// assert_eq!(root.get("name").unwrap().source(), "web");
/// ```
pub fn recover(source: &str) -> Recovered {
    Recovered::parse_with(source, ParseOptions::new())
}

/// A text, its syntax errors, and a tree of the parts that did parse. It keeps every byte.
///
/// An entry whose key could be read stays in the tree, and if its value could not, that is a unit
/// that [is broken](Value::is_broken). The tree is for reading. If there is an error, binding or
/// editing any part of it gives that error, and formatting changes nothing.
#[derive(Clone)]
pub struct Recovered(Document);

impl Recovered {
    /// Reading stops at this many errors. One more, with the code `too-many-errors`, says so.
    pub const MAX_ERRORS: usize = styx_parse::internal::MAX_SYNTAX_ERRORS;

    /// [`recover`] with a choice of syntax and limits.
    pub fn parse_with(source: impl Into<String>, options: ParseOptions) -> Self {
        let source = source.into();
        let (tape, comments, damage) = read_on(&source, options);
        let (indexes, encoding, damage) =
            (Indexes::default(), Encoding::Utf8, damage.map(Box::new));
        Recovered(Document { source, tape, comments, indexes, options, encoding, damage })
    }

    /// Decodes as [`Document::from_slice`] does. Only bytes that are no text are refused.
    pub fn from_slice(bytes: &[u8], options: ParseOptions) -> Result<Self, Diagnostic> {
        let (text, encoding) = styx_parse::decode(bytes)?;
        Ok(Recovered(Document { encoding, ..Self::parse_with(text, options).0 }))
    }

    /// The syntax errors. The first is the one that [`parse`](crate::parse) gives, and the others
    /// are in the order of the source. A line has at most one, beside a block that it opens and
    /// that is never closed.
    pub fn errors(&self) -> &[Diagnostic] {
        self.0.damage.as_ref().map_or(&[], |damage| &damage.errors)
    }

    /// What [`parse`](crate::parse) gives for the same text.
    pub fn into_document(self) -> Result<Document, Diagnostic> {
        self.0.check_valid()?;
        Ok(self.0)
    }

    /// The whole text.
    pub fn source(&self) -> &str {
        self.0.source()
    }

    /// The encoding of the bytes that it came from.
    pub fn encoding(&self) -> Encoding {
        self.0.encoding
    }

    /// The syntax and limits that it was read with.
    pub fn options(&self) -> ParseOptions {
        self.0.options
    }

    /// The entries of the top level.
    pub fn root(&self) -> Object<'_> {
        self.0.root()
    }

    /// The root and all that is inside it.
    pub fn walk(&self) -> Walk<'_> {
        self.0.walk()
    }

    /// The tokens, which cover every byte of the source once, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> + Clone {
        self.0.tokens()
    }

    /// The token that holds the byte at `offset`, and all after it. The text before it is not read.
    pub fn tokens_from(&self, offset: usize) -> impl Iterator<Item = Token<'_>> + Clone {
        self.0.tokens_from(offset)
    }

    /// The text that was passed over after syntax errors, in order.
    ///
    /// ```
    /// let recovered = styx_tree::recover("host a b\nport 80");
    /// assert_eq!(Vec::from_iter(recovered.invalid_spans()), [5..8]);
    /// ```
    pub fn invalid_spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.0.invalid_spans().iter().cloned()
    }

    /// The comments, in order, but for those inside text that was passed over.
    pub fn comments(&self) -> impl Iterator<Item = Comment<'_>> {
        self.0.comments()
    }

    /// The innermost key or value whose span holds the byte at `offset`.
    pub fn at_offset(&self, offset: usize) -> Option<Found<'_>> {
        self.0.at_offset(offset)
    }
}

impl From<Document> for Recovered {
    fn from(document: Document) -> Self {
        Recovered(document)
    }
}

impl<'d> From<&'d Recovered> for Value<'d> {
    fn from(recovered: &'d Recovered) -> Self {
        recovered.root().into()
    }
}

impl fmt::Display for Recovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.source())
    }
}

impl fmt::Debug for Recovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recovered").field(&self.source()).field(&self.errors()).finish()
    }
}

impl Document {
    /// The first syntax error, if this is the tree inside a [`Recovered`].
    pub(crate) fn check_valid(&self) -> Result<(), Diagnostic> {
        self.damage.as_ref().map_or(Ok(()), |damage| Err(damage.errors[0].clone()))
    }
}

impl Value<'_> {
    /// Whether this is a unit that stands for text that could not be read, in a [`Recovered`] tree.
    pub fn is_broken(&self) -> bool {
        let node = Handle::of(*self).node();
        node.kind == Kind::ImplicitUnit && node.end > node.start
    }
}

impl Handle<'_> {
    /// The first syntax error of its document, if that is the tree inside a [`Recovered`].
    pub fn check_valid(self) -> Result<(), Diagnostic> {
        self.document.check_valid()
    }

    /// Whether a fault that was found in this node's document may be due to a syntax error alone.
    pub fn is_echo(self, fault: &Diagnostic) -> bool {
        let Some(damage) = &self.document.damage else { return false };
        let Ok(value) = self.document.lookup(fault.path()) else { return false };
        let value = Handle::of(value);
        let first = damage.incomplete.partition_point(|&position| position < value.position);
        let nearest = damage.incomplete.get(first).map(|position| position - value.position);
        match fault.code() {
            Code::TooManyErrors => false,
            Code::UnknownKey | Code::DuplicateKey | Code::Deprecated => value.value().is_broken(),
            Code::MissingField | Code::WrongLength | Code::TypeMismatch => nearest == Some(0),
            _ => nearest.is_some_and(|distance| distance < value.subtree().len()),
        }
    }
}

/// A value of a broken tree, on one line. The text between its parts cannot be trusted, so none of
/// it is kept, and a broken value is `@`.
pub(crate) fn without_layout(value: Value<'_>) -> String {
    let (mut text, mut closers, mut walk) = (String::new(), Vec::new(), value.walk());
    let depth = walk.path().segments().len();
    while let Some(value) = walk.next() {
        let level = walk.path().segments().len() - depth;
        text.extend(closers.drain(level..).rev());
        let entry = walk.entry().filter(|_| level > 0);
        if level > 0 && !text.ends_with(['{', '(']) {
            text.push_str(if entry.is_some() { ", " } else { " " });
        }
        if let Some(key) = entry.map(|entry| entry.key()) {
            let name = key.text();
            text.extend([&if key.is_scalar() { spell_key(&name) } else { name.clone() }, " "]);
        }
        match value {
            Value::Unit(_) => text.push('@'),
            Value::Scalar(scalar) => text.push_str(&spell_value(&scalar.text())),
            container => {
                let [opener, closer] =
                    if container.as_object().is_some() { ['{', '}'] } else { ['(', ')'] };
                text.push(opener);
                closers.push(closer);
            }
        }
    }
    text.extend(closers.into_iter().rev());
    text
}
