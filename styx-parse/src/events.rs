//! The public pull parser: the reader's entries and comments as one stream of events.

use std::{borrow::Cow, collections::VecDeque, fmt, ops::Range};

use crate::{
    Diagnostic, Form, ParseOptions,
    node::{Kind, Node},
    parser::{Comment, Entry, Reader, Stop},
};

/// A key, a value or a comment: where it is and how it was written.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    source: &'a str,
    node: Node,
}

impl<'a> Token<'a> {
    /// The bytes it covers. That is empty for the start of a container, whose end is not known
    /// yet; the token that ends it covers it all.
    pub fn span(&self) -> Range<usize> {
        self.node.span()
    }

    /// How it was written. A comment is [`Form::Bare`].
    pub fn form(&self) -> Form {
        self.node.kind.form()
    }

    /// The source, as written.
    pub fn source(&self) -> &'a str {
        &self.source[self.span()]
    }

    /// The text of a scalar or key, decoded now. Anything else gives its source.
    pub fn text(&self) -> Cow<'a, str> {
        self.node.text(self.source)
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} {:?}", self.form(), self.span(), self.source())
    }
}

/// One step through a document. Dotted keys, attributes and tags come as the objects they mean.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// An object opens. Keys and values alternate until it ends.
    ObjectStart(Token<'a>),
    /// The innermost object closes.
    ObjectEnd(Token<'a>),
    /// A sequence opens.
    SequenceStart(Token<'a>),
    /// The innermost sequence closes.
    SequenceEnd(Token<'a>),
    /// A key. Its value is next.
    Key(Token<'a>),
    /// A scalar.
    Scalar(Token<'a>),
    /// Unit, written or implied.
    Unit(Token<'a>),
    /// A comment, from its slashes to the end of the line.
    Comment(Token<'a>),
    /// One line of a doc comment. It belongs to the next entry.
    DocComment(Token<'a>),
}

/// An iterator over the [`Event`]s of a document, in source order. It ends after an error.
///
/// ```
/// use styx_parse::{Event, Form, Parser};
///
/// let events: Vec<Event> = Parser::new("status @ok").collect::<Result<_, _>>()?;
/// let Event::ObjectStart(tag) = events[2] else { panic!() };
/// let Event::Key(name) = events[3] else { panic!() };
/// assert_eq!((tag.form(), &*name.text()), (Form::Tag, "ok"));
/// # Ok::<(), styx_parse::Diagnostic>(())
/// ```
pub struct Parser<'a> {
    reader: Reader<'a>,
    stage: Stage,
    /// The containers that are open.
    open: Vec<Node>,
    /// Events that were read and not yet given, each with the offset that orders it.
    ready: VecDeque<(u32, Event<'a>)>,
    comments_given: usize,
}

#[derive(PartialEq)]
enum Stage {
    Start,
    Inside,
    Done,
}

impl<'a> Parser<'a> {
    /// Parses with the default syntax and limits.
    pub fn new(source: &'a str) -> Self {
        Self::with_options(source, ParseOptions::new())
    }

    /// Parses with the given syntax and limits.
    pub fn with_options(source: &'a str, options: ParseOptions) -> Self {
        let mut reader = Reader::new(source, options);
        reader.keep_comments();
        let (open, ready) = Default::default();
        Parser { reader, stage: Stage::Start, open, ready, comments_given: 0 }
    }

    fn token(&self, node: Node) -> Token<'a> {
        Token { source: self.reader.source(), node }
    }

    fn queue_value(&mut self, node: Node) {
        let event = match node.kind {
            Kind::Sequence => Event::SequenceStart,
            kind if kind.is_object() => Event::ObjectStart,
            kind if kind.is_unit() => Event::Unit,
            _ => Event::Scalar,
        };
        if node.kind.is_container() {
            self.open.push(node);
        }
        self.ready.push_back((node.start, event(self.token(node))));
    }

    fn advance(&mut self) -> Result<(), Stop> {
        let mut entry = Entry::default();
        let Some(&container) = self.open.last() else {
            if self.stage == Stage::Start {
                self.stage = Stage::Inside;
                return self.reader.open_root().map(|root| self.queue_value(root));
            }
            self.stage = Stage::Done;
            return self.reader.finish();
        };
        if container.kind == Kind::Sequence {
            if self.reader.next_element(&mut entry.value)? {
                self.queue_value(entry.value);
                return Ok(());
            }
        } else if self.reader.next_entry(&mut entry)? {
            self.ready.push_back((entry.key.start, Event::Key(self.token(entry.key))));
            self.queue_value(entry.value);
            return Ok(());
        }
        self.open.pop();
        let whole = self.token(Node { end: self.reader.closed_at() as u32, ..container });
        let event = if container.kind.is_object() { Event::ObjectEnd } else { Event::SequenceEnd };
        self.ready.push_back((whole.node.end, event(whole)));
        Ok(())
    }

    fn comment_before(&mut self, offset: u32) -> Option<Event<'a>> {
        let comments = self.reader.comments();
        let Comment { start, end, is_doc } =
            *comments.get(self.comments_given).filter(|comment| comment.start < offset)?;
        self.comments_given += 1;
        if self.comments_given == comments.len() {
            comments.clear();
            self.comments_given = 0;
        }
        let token = self.token(Node::new(Kind::Bare, start as usize, end as usize));
        Some(if is_doc { Event::DocComment(token) } else { Event::Comment(token) })
    }
}

impl<'a> Iterator for Parser<'a> {
    type Item = Result<Event<'a>, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty() && self.stage != Stage::Done && self.advance().is_err() {
            self.stage = Stage::Done;
            self.reader.comments().clear();
            return Some(Err(self.reader.error()));
        }
        let next_offset = self.ready.front().map_or(u32::MAX, |&(offset, _)| offset);
        self.comment_before(next_offset).or_else(|| Some(self.ready.pop_front()?.1)).map(Ok)
    }
}

impl std::iter::FusedIterator for Parser<'_> {}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("depth", &self.open.len()).finish_non_exhaustive()
    }
}
