//! A parsed document: its text, and a flat tape of nodes over it.

use std::{fmt, ops::Range, str::FromStr};

use styx_parse::internal::{self as parse, Node, Reader};

use crate::{
    Diagnostic, Encoding, Object, ParseOptions, Step, ToPath, Value, Walk, index::Indexes,
    value::Handle,
};

/// Parses a document with the default syntax and limits.
///
/// ```
/// let document = styx_tree::parse("name demo // a comment")?;
/// assert_eq!(document.lookup("name")?.parse::<String>()?, "demo");
///
/// let error = styx_tree::parse("a 1\na 2").unwrap_err();
/// assert_eq!(error.code(), styx_tree::Code::DuplicateKey);
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
pub fn parse(source: &str) -> Result<Document, Diagnostic> {
    Document::parse_with(source, ParseOptions::new())
}

/// A valid Styx document. `Display` gives back its source, byte for byte.
///
/// It owns its text, and is `Send` and `Sync`. Two documents are equal when their values are,
/// however they are written.
#[derive(Clone)]
pub struct Document {
    pub(crate) source: String,
    pub(crate) tape: Vec<Node>,
    pub(crate) comments: Vec<parse::Comment>,
    pub(crate) indexes: Indexes,
    pub(crate) options: ParseOptions,
    pub(crate) encoding: Encoding,
    /// Only the tree inside a `Recovered` can have any.
    pub(crate) damage: Option<Box<parse::Damage>>,
}

impl Document {
    /// Parses with the given syntax and limits. A `String` is kept without a copy.
    ///
    /// ```
    /// use styx_tree::{Document, ParseOptions, Syntax};
    ///
    /// let published = ParseOptions::new().syntax(Syntax::Published);
    /// let document = Document::parse_with("dsn host=db", published)?;
    /// assert!(document.lookup("dsn")?.as_scalar().is_some());
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn parse_with(
        source: impl AsRef<str> + Into<String>,
        options: ParseOptions,
    ) -> Result<Self, Diagnostic> {
        let (tape, comments) = read(source.as_ref(), options)?;
        let (source, indexes) = (source.into(), Indexes::default());
        Ok(Document {
            source,
            tape,
            comments,
            indexes,
            options,
            encoding: Encoding::Utf8,
            damage: None,
        })
    }

    /// Parses text that was put together from parts of documents.
    pub(crate) fn parse_printed(
        mut text: String,
        options: ParseOptions,
    ) -> Result<Self, Diagnostic> {
        // Alone, a comment with a carriage return in it looks like a file with CR line ends.
        if !text.contains('\n') && text.contains('\r') && read(&text, options).is_err() {
            text.push('\n');
        }
        Self::parse_with(text, options)
    }

    /// Parses UTF-8, or UTF-16 with a byte-order mark, and remembers which it was.
    ///
    /// ```
    /// use styx_tree::{Document, Encoding, ParseOptions};
    ///
    /// let bytes = b"\xff\xfea\0 \01\0";
    /// let document = Document::from_slice(bytes, ParseOptions::new())?;
    /// assert_eq!(document.encoding(), Encoding::Utf16Le);
    /// assert_eq!(&*document.to_bytes(), bytes);
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn from_slice(bytes: &[u8], options: ParseOptions) -> Result<Self, Diagnostic> {
        let (text, encoding) = styx_parse::decode(bytes)?;
        Ok(Document { encoding, ..Self::parse_with(text, options)? })
    }

    /// The text, which all spans refer to.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The text in the encoding that it came in.
    pub fn to_bytes(&self) -> std::borrow::Cow<'_, [u8]> {
        self.encoding.encode(&self.source)
    }

    /// The encoding that it came in.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The syntax and limits that it was parsed with.
    pub fn options(&self) -> ParseOptions {
        self.options
    }

    /// The top-level object.
    pub fn root(&self) -> Object<'_> {
        Object(Handle { document: self, position: 0 })
    }

    /// The top-level value with this key or at this position. See [`Value::get`].
    pub fn get(&self, step: impl Step) -> Option<Value<'_>> {
        self.root().get(step)
    }

    /// The value at a path such as `a.b[0]."c.d"`. See [`Value::lookup`].
    pub fn lookup(&self, path: impl ToPath) -> Result<Value<'_>, Diagnostic> {
        Value::from(self).lookup(path)
    }

    /// Every comment, in order.
    ///
    /// ```
    /// let document = styx_tree::parse("/// doc\na 1 // note")?;
    /// let comments: Vec<_> = document.comments().map(|c| (c.is_doc(), c.text())).collect();
    /// assert_eq!(comments, [(true, "doc"), (false, "note")]);
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn comments(&self) -> impl Iterator<Item = Comment<'_>> {
        self.comments_in(0..self.source.len())
    }

    /// The root and all that is inside it. See [`Walk`].
    pub fn walk(&self) -> Walk<'_> {
        Value::from(self).walk()
    }

    /// The comments that start within `span`.
    pub(crate) fn comments_in(&self, span: Range<usize>) -> impl Iterator<Item = Comment<'_>> {
        let first = self.comments.partition_point(|comment| (comment.start as usize) < span.start);
        self.comments[first..]
            .iter()
            .take_while(move |comment| (comment.start as usize) < span.end)
            .map(|&place| Comment { source: &self.source, place })
    }
}

fn read(
    source: &str,
    options: ParseOptions,
) -> Result<(Vec<Node>, Vec<parse::Comment>), Diagnostic> {
    let mut reader = Reader::new(source, options);
    reader.keep_comments();
    let tape = parse::read_document(&mut reader).map_err(|_| reader.error())?;
    Ok((tape, std::mem::take(reader.comments())))
}

impl Document {
    pub(crate) fn empty() -> Self {
        let (tape, options) = (vec![Node::new(parse::Kind::Root, 0, 0)], ParseOptions::new());
        let (source, comments, indexes) = Default::default();
        Document {
            source,
            tape,
            comments,
            indexes,
            options,
            encoding: Encoding::Utf8,
            damage: None,
        }
    }
}

impl FromStr for Document {
    type Err = Diagnostic;

    fn from_str(source: &str) -> Result<Self, Diagnostic> {
        parse(source)
    }
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        Value::from(self) == Value::from(other)
    }
}

impl Eq for Document {}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&self.source).finish()
    }
}

/// One line of a comment or doc comment.
#[derive(Clone, Copy)]
pub struct Comment<'d> {
    source: &'d str,
    place: parse::Comment,
}

impl<'d> Comment<'d> {
    /// The bytes from the first slash to the end of the line.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.place.start as usize..self.place.end as usize
    }

    /// The text within its span, as written.
    #[inline]
    pub fn source(&self) -> &'d str {
        &self.source[self.span()]
    }

    /// Whether it is a doc comment, which belongs to the next entry.
    #[inline]
    pub fn is_doc(&self) -> bool {
        self.place.is_doc
    }

    /// The text after the slashes and one space.
    #[inline]
    pub fn text(&self) -> &'d str {
        let text = &self.source()[2 + usize::from(self.is_doc())..];
        text.strip_prefix(' ').unwrap_or(text).trim_end_matches('\r')
    }
}

impl fmt::Debug for Comment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Comment").field(&self.source()).finish()
    }
}
