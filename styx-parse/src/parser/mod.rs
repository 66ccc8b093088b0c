//! The grammar. Everything that reads Styx pulls from one [`Reader`].
//!
//! The reader keeps a stack of open containers instead of recursing. Dotted keys, attributes and
//! tags open containers too, so consumers see only the four kinds of value.
//!
//! An entry takes three steps: the separator, the key and the value. Each step starts with the
//! usual case, in straight-line code over a fixed window of bytes. On anything else it jumps,
//! having changed nothing, to the function that has the whole rule. The rules are named as
//! in `docs/language.md`.

mod container;
mod fault;
mod key;
mod recovery;
mod seen;
mod string;
#[cfg(test)]
mod tests;
mod trivia;
mod value;
mod wording;

use crate::{
    Diagnostic, ParseOptions,
    block::BLOCK,
    node::{Kind, Node},
    scan,
};
use fault::Fault;
pub use recovery::{Damage, MAX_SYNTAX_ERRORS, recover};
use seen::{KeyFilter, SeenKeys};
pub(crate) use string::{quoted, read_scalar};

/// The longest key, value or indentation that a usual case takes.
const USUAL_LENGTH: usize = 2 * BLOCK;
/// CRLF, the indentation, and the byte after it.
const SEPARATOR_WINDOW: usize = 2 + USUAL_LENGTH + 1;
/// A space, three blocks for a key and its value, and the byte after those.
const ENTRY_WINDOW: usize = 1 + 3 * BLOCK + 1;
/// A value, and the byte after it.
const VALUE_WINDOW: usize = USUAL_LENGTH + 1;

/// The reader met a syntax error, which [`Reader::error`] gives. It stays stopped.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

/// Whether a step found another entry or element.
pub type Step = Result<bool, Stop>;

/// A key and the start of its value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// The key.
    pub key: Node,
    /// The value. If it is a container, the reader is now inside it.
    pub value: Node,
}

/// A comment, without its line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    /// The offset of the first slash.
    pub start: u32,
    /// The offset past the last character.
    pub end: u32,
    /// Whether it documents the next entry.
    pub is_doc: bool,
}

/// An open container. It is copied field by field, since a wide load of fields that were just
/// stored would stall.
#[derive(Clone, Copy)]
struct Frame {
    start: u32,
    /// How many elements a sequence has so far.
    elements: u32,
    /// Where its keys start in `SeenKeys`.
    first_key: u32,
    /// The container's kind, or `OUTSIDE`.
    kind: Kind,
}

/// A container around the innermost one.
struct Outer {
    frame: Frame,
    /// The keys of the container just inside it. Here they are never copied.
    inner_keys: KeyFilter,
}

/// How many containers can be open before the stack of them grows.
const USUAL_DEPTH: usize = 16;

/// The kind of the frame before the root opens, after it closes, and after an error.
const OUTSIDE: Kind = Kind::ImplicitUnit;

/// A cursor over a document: ask for the next entry in an object, or element in a sequence.
pub struct Reader<'a> {
    source: &'a str,
    /// What the usual cases see: the source. A test empties it to check that they add nothing.
    usual: &'a [u8],
    pos: usize,
    /// A position at which the next entry or element needs no separator before it.
    separated_at: usize,
    last_indentation: usize,
    frame: Frame,
    /// The frames around `frame`, outermost first.
    outer: Vec<Outer>,
    seen: SeenKeys,
    /// How many dotted objects end before the entry that `pos` has already moved on to.
    dotted_to_close: usize,
    closed_at: usize,
    options: ParseOptions,
    comments: Vec<Comment>,
    keeps_comments: bool,
    /// The text of the last value with escapes, and its start, if the consumer asked for it.
    unescaped: Option<(String, usize)>,
    /// The start of a comment that runs to the end of the input.
    last_comment: Option<usize>,
    error: Option<Diagnostic>,
    /// The latest fault, its position, and the kind of the container that it was in.
    fault: Option<(Fault, usize, Kind)>,
}

impl<'a> Reader<'a> {
    /// A reader that has not yet opened the root.
    #[inline]
    pub fn new(source: &'a str, options: ParseOptions) -> Self {
        Reader {
            source,
            usual: source.as_bytes(),
            pos: 0,
            separated_at: 0,
            last_indentation: 0,
            frame: Frame { start: 0, elements: 0, first_key: 0, kind: OUTSIDE },
            outer: Vec::new(),
            seen: SeenKeys::default(),
            dotted_to_close: 0,
            closed_at: 0,
            options,
            comments: Vec::new(),
            keeps_comments: false,
            unescaped: None,
            last_comment: None,
            error: None,
            fault: None,
        }
    }

    /// A reader for a caller that needs no words for its errors, or finds them itself.
    fn unworded(source: &'a str, options: ParseOptions) -> Self {
        let error = Some(crate::DiagnosticBuilder::new(crate::Code::Custom, "").build());
        Reader { error, ..Reader::new(source, options) }
    }

    /// The text being read.
    #[inline]
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// Collects comments from now on.
    pub fn keep_comments(&mut self) {
        self.keeps_comments = true;
    }

    /// Decodes escapes in values while checking them, for a consumer that will want the text.
    #[inline]
    pub fn keep_unescaped(&mut self) {
        self.unescaped = Some((String::new(), usize::MAX));
    }

    /// The text of `value`, if it is the last that had escapes and was kept.
    #[inline]
    pub fn unescaped(&self, value: &Node) -> Option<&str> {
        let (text, start) = self.unescaped.as_ref()?;
        (*start == value.start as usize && value.kind == Kind::Escaped).then_some(text)
    }

    /// The comments collected so far, in order.
    pub fn comments(&mut self) -> &mut Vec<Comment> {
        &mut self.comments
    }

    /// Opens the document's object.
    ///
    /// Rules: `document.root`, `text.bom`, `limit.size`.
    pub fn open_root(&mut self) -> Result<Node, Stop> {
        if self.source.len() > self.options.max_size {
            self.error = Some(self.options.too_large());
            return Err(Stop);
        }
        self.outer.reserve(USUAL_DEPTH);
        self.seen.reserve();
        let start = if self.source.starts_with('\u{feff}') { 3 } else { 0 };
        let first = self.skip_space(start);
        let mut root = Node::default();
        if self.byte(first) == b'{' {
            self.open(Kind::Braced, first, &mut root)?;
        } else {
            // Inside an object the same comments can be doc comments, so they are read again.
            self.comments.clear();
            self.open(Kind::Root, start, &mut root)?;
        }
        Ok(root)
    }

    /// Reads all that is left, and checks that nothing follows the root.
    ///
    /// Rule: `document.trailing`.
    pub fn finish(&mut self) -> Result<(), Stop> {
        self.unwind_to(0)?;
        self.pos = self.skip_space(self.pos);
        match self.error {
            Some(_) => Err(Stop),
            None if self.pos < self.source.len() => Err(self.fail(Fault::AfterRoot, self.pos)),
            None => self.check_last_comment(),
        }
    }

    /// How many containers are open, the root included.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    /// Whether the innermost open container is a sequence.
    #[inline(always)]
    pub fn in_sequence(&self) -> bool {
        self.frame.kind == Kind::Sequence
    }

    /// Reads on, with every check, until only `depth` containers are open.
    pub fn unwind_to(&mut self, depth: usize) -> Result<(), Stop> {
        let mut entry = Entry::default();
        while self.depth() > depth {
            if self.in_sequence() {
                self.next_element(&mut entry.value)?;
            } else {
                self.next_entry(&mut entry)?;
            }
        }
        Ok(())
    }

    /// Goes back to just inside `container`, which opened to `depth`. Its parent must not have
    /// been advanced since.
    pub fn reopen(&mut self, container: Node, depth: usize) -> Result<(), Stop> {
        if self.error.is_some() {
            return Err(Stop);
        }
        while self.depth() >= depth.max(1) {
            self.close(0);
        }
        self.dotted_to_close = 0;

        self.open(container.kind, container.start as usize, &mut Node::default()).map(drop)
    }

    /// Where the container that closed last ends.
    #[inline(always)]
    pub fn closed_at(&self) -> usize {
        self.closed_at
    }

    /// How many entries or elements the innermost container has so far.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.frame.elements as usize + self.seen.len() - self.frame.first_key as usize
    }

    /// The error behind a [`Stop`].
    #[cold]
    pub fn error(&mut self) -> Diagnostic {
        match &self.error {
            Some(error) => error.clone(),
            None => self.describe(Fault::AfterRoot, self.pos),
        }
    }

    #[inline(always)]
    fn bytes(&self) -> &'a [u8] {
        self.source.as_bytes()
    }

    #[inline(always)]
    fn byte(&self, pos: usize) -> u8 {
        scan::byte_at(self.bytes(), pos)
    }

    /// The `N` bytes at `pos`, for a step's usual case.
    #[inline(always)]
    fn window<const N: usize>(&self, pos: usize) -> Option<&'a [u8; N]> {
        scan::window(self.usual, pos)
    }

    /// The open containers, outermost first.
    #[inline(always)]
    fn frames(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.outer.iter().map(|outer| &outer.frame).chain([&self.frame])
    }

    /// Enters the container that starts at `start`.
    ///
    /// Rule: `limit.depth`.
    #[inline(always)]
    fn open(&mut self, kind: Kind, start: usize, container: &mut Node) -> Step {
        if self.depth() > self.options.max_depth || self.depth() == self.outer.capacity() {
            return self.open_deeper_than_ever(kind, start, container);
        }
        self.enter(kind, start, container)
    }

    #[cold]
    #[inline(never)]
    fn open_deeper_than_ever(&mut self, kind: Kind, start: usize, container: &mut Node) -> Step {
        if self.depth() > self.options.max_depth {
            return Err(self.fail(Fault::TooDeep, start));
        }
        self.enter(kind, start, container)
    }

    #[inline(always)]
    fn enter(&mut self, kind: Kind, start: usize, container: &mut Node) -> Step {
        let Frame { start: outer_start, elements, first_key, kind: outer_kind } = self.frame;
        let frame = Frame { start: outer_start, elements, first_key, kind: outer_kind };
        self.outer.push(Outer { frame, inner_keys: KeyFilter::default() });
        self.frame =
            Frame { start: start as u32, elements: 0, first_key: self.seen.len() as u32, kind };
        self.pos = start + usize::from(matches!(kind, Kind::Braced | Kind::Sequence | Kind::Tag));
        self.separated_at = self.pos;
        *container = Node::new(kind, start, start);
        Ok(true)
    }

    /// Leaves the innermost container, which ends at `end`.
    #[inline(always)]
    fn close(&mut self, end: usize) {
        self.closed_at = end;
        self.seen.forget_from(self.frame.first_key as usize);
        if let Some(Outer { frame: Frame { start, elements, first_key, kind }, .. }) =
            self.outer.pop()
        {
            self.frame = Frame { start, elements, first_key, kind };
        }
    }
}
