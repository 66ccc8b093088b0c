//! Writes a new document into one buffer, deciding the layout as the values arrive.
//!
//! An object has one entry to a line. A sequence starts on one line, and is laid out again with
//! one element to a line when it meets a container or passes the width.

use std::ops::Range;

use foldhash::HashSet;
use styx_parse::internal::{DiagnosticBuilder, excerpt};

use super::{
    DEEPEST_INDENT, INDENT, WIDTH, fits_heredoc, is_plain_name, push_heredoc, push_in_quotes,
    push_key, push_string, push_word,
};
use crate::{Code, Diagnostic, KeyPath, ParseOptions, Segment, ValueBuf};

type Outcome = Result<(), Diagnostic>;

/// A streaming writer. Give it one value: inside an object a key before each value, inside a
/// sequence [`element`](Writer::element) before each, and [`end`](Writer::end) for each `begin_`.
pub struct Writer {
    out: String,
    frame: Frame,
    outer: Vec<Outer>,
    /// The spelled keys of the open objects, to find repeats.
    keys: Vec<Range<usize>>,
    /// Where the elements of the innermost sequence start, while it is on one line.
    elements: Vec<usize>,
    /// Where the current entry starts, if it is a field that may be left out.
    optional_entry: Option<usize>,
    line_start: usize,
    level: usize,
    is_compact: bool,
    uses_tags: bool,
    limits: ParseOptions,
}

#[derive(Clone)]
struct Frame {
    shape: Shape,
    len: usize,
    /// The current key, as spelled.
    key: Range<usize>,
    first_key: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Outside a document's root.
    Document,
    /// Outside a value that stands alone.
    Alone,
    Root,
    Braced,
    /// Braces around a variant, on one line for as long as its value allows.
    Brief,
    Dotted,
    Tag,
    Row,
    Column,
}

/// A frame around the innermost. Its counts are narrower, which keeps the compiler from copying it with
/// one wide load: that would stall on the fields that were just stored.
struct Outer {
    shape: Shape,
    len: u32,
    key_start: usize,
    key_len: u32,
    first_key: u32,
}

impl Outer {
    #[inline(always)]
    fn of(frame: &Frame) -> Self {
        let Frame { shape, len, ref key, first_key } = *frame;
        Outer {
            shape,
            len: len as u32,
            key_start: key.start,
            key_len: (key.end - key.start) as u32,
            first_key: first_key as u32,
        }
    }

    #[inline(always)]
    fn frame(&self) -> Frame {
        let key = self.key_start..self.key_start + self.key_len as usize;
        Frame { shape: self.shape, len: self.len as usize, key, first_key: self.first_key as usize }
    }
}

impl Writer {
    /// Writes a document. A value that is not an object becomes `@ value`.
    pub fn new(limits: ParseOptions) -> Self {
        Writer {
            out: String::with_capacity(128),
            frame: Frame { shape: Shape::Document, len: 0, key: 0..0, first_key: 0 },
            outer: Vec::with_capacity(8),
            keys: Vec::new(),
            elements: Vec::new(),
            optional_entry: None,
            line_start: 0,
            level: 0,
            is_compact: false,
            uses_tags: false,
            limits,
        }
    }

    /// Writes a value instead, for [`finish_value`](Writer::finish_value).
    pub fn alone(mut self) -> Self {
        self.frame.shape = Shape::Alone;
        self
    }

    /// Writes everything on one line.
    pub fn compact(self, is_compact: bool) -> Self {
        Writer { is_compact, ..self }
    }

    /// Writes variants as tags.
    pub fn tags(self, uses_tags: bool) -> Self {
        Writer { uses_tags, ..self }
    }

    /// The document.
    pub fn finish(mut self) -> Result<String, Diagnostic> {
        if !self.is_compact && !self.out.is_empty() {
            self.out.push('\n');
        }
        self.check_size()?;
        Ok(self.out)
    }

    /// The value that was written [`alone`](Writer::alone).
    pub fn finish_value(self) -> Result<ValueBuf, Diagnostic> {
        self.check_size()?;
        Ok(ValueBuf::from_valid_text(self.out))
    }

    /// The keys and positions that lead to what is being written.
    #[cold]
    pub fn path(&self) -> KeyPath {
        let step = |frame: Frame| match frame.shape {
            Shape::Row | Shape::Column => frame.len.checked_sub(1).map(Segment::Index),
            _ => self.segment(frame.key.clone()),
        };
        self.outer.iter().map(Outer::frame).chain([self.frame.clone()]).filter_map(step).collect()
    }

    /// Writes `@`.
    #[inline]
    pub fn unit(&mut self) {
        // The name of a variant says it all.
        if !matches!(self.frame.shape, Shape::Dotted | Shape::Tag) {
            self.flat(|out| out.push('@'));
        }
    }

    /// Takes back the [`field`](Writer::field) just begun. Anywhere else, writes `@`.
    #[inline]
    pub fn none(&mut self) {
        let Some(start) = self.optional_entry.take() else { return self.unit() };
        self.out.truncate(start);
        self.frame.len -= 1;
        self.frame.key = 0..0;
        if self.keys.last().is_some_and(|key| key.start >= start) {
            self.keys.pop();
        }
    }

    /// Keeps the current field, even if [`none`](Writer::none) follows.
    #[inline]
    pub fn keep_field(&mut self) {
        self.optional_entry = None;
    }

    /// Writes a string, quoted if it would read as a number or a bool.
    #[inline]
    pub fn string(&mut self, text: &str) {
        match self.frame.shape {
            Shape::Tag => push_in_quotes(text, &mut self.out),
            _ if !self.is_compact && fits_heredoc(text) => self.heredoc(text),
            _ => self.flat(|out| push_string(text, out)),
        }
    }

    /// Writes a scalar bare if the grammar allows it: a number, a bool, a date.
    pub fn word(&mut self, text: &str) {
        match self.frame.shape {
            Shape::Tag => push_in_quotes(text, &mut self.out),
            _ => self.flat(|out| push_word(text, out)),
        }
    }

    /// Like [`word`](Writer::word), for text that the caller knows can stand bare.
    #[inline]
    pub fn number(&mut self, text: &str) {
        match self.frame.shape {
            Shape::Tag => push_in_quotes(text, &mut self.out),
            _ => self.flat(|out| out.push_str(text)),
        }
    }

    /// Opens an object.
    #[inline]
    pub fn begin_object(&mut self) -> Outcome {
        if self.frame.shape == Shape::Document {
            return self.open(Shape::Root);
        }
        self.before_block();
        self.out.push('{');
        self.level += 1;
        self.open(Shape::Braced)
    }

    /// Forgets the last key, so that [`path`](Writer::path) blames the object for the next one.
    #[inline]
    pub fn before_key(&mut self) {
        self.frame.key = 0..0;
    }

    /// Starts an entry. A repeated key is an error when the object ends.
    #[inline]
    pub fn key(&mut self, text: &str) -> Outcome {
        self.field(text, false);
        self.optional_entry = None;
        self.keys.push(self.frame.key.clone());
        self.check_size()
    }

    /// Starts an entry that [`none`](Writer::none) can take back. The name `@schema` is the
    /// directive. A repeated name is found only if `may_repeat`.
    #[inline]
    pub fn field(&mut self, name: &str, may_repeat: bool) {
        self.optional_entry = Some(self.out.len());
        let is_first = self.frame.len == 0;
        if self.is_compact {
            if !is_first {
                self.out.push_str(", ");
            }
        } else if !(is_first && self.frame.shape == Shape::Root) {
            self.new_line();
        }
        self.push_name(name);
        if may_repeat {
            self.keys.push(self.frame.key.clone());
        }
    }

    /// Like [`field`](Writer::field), with the tag key `@schema`.
    pub fn schema_field(&mut self) {
        self.field("schema", false);
        self.out.insert(self.frame.key.start, '@');
        self.frame.key.end += 1;
    }

    /// Opens a sequence.
    #[inline]
    pub fn begin_sequence(&mut self) -> Outcome {
        self.before_block();
        self.out.push('(');
        self.elements.clear();
        self.level += 1;
        self.open(Shape::Row)
    }

    /// Writes `()`, faster than opening and closing it.
    #[inline]
    pub fn empty_sequence(&mut self) -> Outcome {
        self.before_block();
        self.out.push_str("()");
        self.optional_entry = None;
        self.check_depth()
    }

    /// Starts an element.
    #[inline]
    pub fn element(&mut self) -> Outcome {
        self.frame.len += 1;
        self.check_size()
    }

    /// Opens an object whose only key is `name`. Its value comes next.
    pub fn begin_variant(&mut self, name: &str) -> Outcome {
        if self.frame.shape == Shape::Brief {
            self.unfold();
        }
        if self.can_tag(name) {
            self.before_block();
            self.out.push_str(if self.frame.shape == Shape::Tag { "/@" } else { "@" });
            self.open(Shape::Tag)?;
        } else if self.can_dot() {
            self.out.push('.');
            self.open(Shape::Dotted)?;
        } else if self.frame.shape == Shape::Document {
            self.open(Shape::Root)?;
        } else {
            self.before_block();
            self.out.push('{');
            self.level += 1;
            self.open(Shape::Brief)?;
        }
        self.push_name(name);
        Ok(())
    }

    /// Writes an object whose only key is `name`, with unit for its value.
    pub fn unit_variant(&mut self, name: &str) -> Outcome {
        let is_tag = self.can_tag(name);
        if self.frame.shape == Shape::Document {
            push_key(name, &mut self.out);
        } else if !is_tag && self.can_dot() {
            self.out.push('.');
            push_key(name, &mut self.out);
        } else {
            let (open, close) = match is_tag {
                true if self.frame.shape == Shape::Tag => ("/@", ""),
                true => ("@", ""),
                false => ("{", "}"),
            };
            self.flat(|out| {
                out.push_str(open);
                push_key(name, out);
                out.push_str(close);
            });
        }
        self.check_depth()
    }

    /// Closes the innermost object, sequence or variant.
    #[inline]
    pub fn end(&mut self) -> Outcome {
        if self.keys.len() > self.frame.first_key + 1 {
            self.check_keys()?;
        }
        self.keys.truncate(self.frame.first_key);
        self.optional_entry = None;
        let shape = self.frame.shape;
        if matches!(shape, Shape::Braced | Shape::Brief | Shape::Row | Shape::Column) {
            self.level -= 1;
            let is_tall = matches!(shape, Shape::Braced | Shape::Column) && self.frame.len > 0;
            if is_tall && !self.is_compact {
                self.new_line();
            }
            self.out.push(if matches!(shape, Shape::Row | Shape::Column) { ')' } else { '}' });
        }
        if let Some(outer) = self.outer.pop() {
            self.frame = outer.frame();
        }
        Ok(())
    }

    fn can_tag(&self, name: &str) -> bool {
        self.uses_tags && self.frame.shape != Shape::Document && is_plain_name(name)
    }

    fn can_dot(&self) -> bool {
        matches!(self.frame.shape, Shape::Root | Shape::Braced | Shape::Brief | Shape::Dotted)
            && !self.out[self.frame.key.clone()].starts_with('@')
    }

    #[inline]
    fn push_name(&mut self, name: &str) {
        let start = self.out.len();
        push_key(name, &mut self.out);
        self.frame.key = start..self.out.len();
        self.frame.len += 1;
    }

    #[inline]
    fn open(&mut self, shape: Shape) -> Outcome {
        self.check_depth()?;
        self.optional_entry = None;
        self.outer.push(Outer::of(&self.frame));
        self.frame = Frame { shape, len: 0, key: 0..0, first_key: self.keys.len() };
        Ok(())
    }

    /// Writes a value that can share its line with others.
    #[inline]
    fn flat(&mut self, push: impl FnOnce(&mut String)) {
        self.before_value();
        push(&mut self.out);
        if self.frame.shape == Shape::Row
            && !self.is_compact
            && self.out.len() - self.line_start >= WIDTH
            && self.frame.len > 1
        {
            self.stack_elements();
        }
    }

    #[inline(always)]
    fn before_value(&mut self) {
        match self.frame.shape {
            Shape::Root | Shape::Braced | Shape::Brief | Shape::Dotted => self.out.push(' '),
            Shape::Row => {
                if self.frame.len > 1 {
                    self.out.push(' ');
                }
                if !self.is_compact {
                    self.elements.push(self.out.len());
                }
            }
            Shape::Column => self.new_line(),
            Shape::Document => {
                self.out.push_str("@ ");
                self.frame.len = 1;
            }
            Shape::Alone | Shape::Tag => {}
        }
    }

    #[inline]
    fn before_block(&mut self) {
        match self.frame.shape {
            Shape::Row if !self.is_compact => self.stack_elements(),
            Shape::Brief => self.unfold(),
            _ => {}
        }
        self.before_value();
    }

    /// Moves the name of a variant in braces to a line of its own.
    fn unfold(&mut self) {
        self.frame.shape = Shape::Braced;
        if !self.is_compact {
            let name = self.out.split_off(self.frame.key.start);
            self.new_line();
            self.frame.key = self.out.len()..self.out.len() + name.len();
            self.out.push_str(&name);
        }
    }

    /// Gives each element written so far a line of its own.
    fn stack_elements(&mut self) {
        self.frame.shape = Shape::Column;
        let Some(&first) = self.elements.first() else { return };
        let row = self.out.split_off(first);
        for position in 0..self.elements.len() {
            let end = self.elements.get(position + 1).map_or(row.len(), |next| next - 1 - first);
            self.new_line();
            self.out.push_str(&row[self.elements[position] - first..end]);
        }
    }

    fn heredoc(&mut self, text: &str) {
        self.before_block();
        let indentation = INDENT.repeat(DEEPEST_INDENT.min(self.level + 1));
        push_heredoc(text, "TEXT", &indentation, "\n", &mut self.out);
    }

    #[inline]
    fn new_line(&mut self) {
        const STEP: &str = "\n                                ";
        self.line_start = self.out.len() + 1;
        let end = self.line_start + INDENT.len() * self.level.min(DEEPEST_INDENT);
        // A copy of fixed size is much faster than one of the right size.
        self.out.push_str(STEP);
        while self.out.len() < end {
            self.out.push_str(&STEP[1..]);
        }
        self.out.truncate(end);
    }

    #[inline]
    fn check_depth(&self) -> Outcome {
        // `@ value` puts the value one level below the root.
        let wrapped = self.outer.first().map_or(self.frame.len, |outer| outer.len as usize);
        match self.outer.len() + wrapped > self.limits.get_max_depth() {
            true => Err(too_deep(self.limits).build()),
            false => Ok(()),
        }
    }

    #[inline]
    fn check_size(&self) -> Outcome {
        match self.out.len() > self.limits.get_max_size() {
            true => Err(too_large(self.limits).build()),
            false => Ok(()),
        }
    }

    fn check_keys(&mut self) -> Outcome {
        let keys = &self.keys[self.frame.first_key..];
        let text = |key: &Range<usize>| &self.out.as_bytes()[key.clone()];
        let repeated = if keys.len() <= 12 {
            let is_repeat = |&at: &usize| keys[..at].iter().any(|key| text(key) == text(&keys[at]));
            (1..keys.len()).find(is_repeat)
        } else {
            let mut seen = HashSet::with_capacity_and_hasher(keys.len(), Default::default());
            keys.iter().position(|key| !seen.insert(text(key)))
        };
        let Some(position) = repeated else { return Ok(()) };
        self.frame.key = keys[position].clone();
        Err(Self::repeated_key(&self.out[self.frame.key.clone()]))
    }

    /// The error for a key that is written twice.
    #[cold]
    pub fn repeated_key(key: &str) -> Diagnostic {
        let message = format!("the key `{}` would be written twice", excerpt(key));
        let help = "keys must differ as text; look for a flattened field or tag of that name";
        DiagnosticBuilder::new(Code::DuplicateKey, message).help(help).build()
    }

    fn segment(&self, key: Range<usize>) -> Option<Segment> {
        let document = crate::parse(&self.out[key]).ok()?;
        document.root().iter().next().map(|entry| entry.key().segment())
    }
}

#[cold]
pub(crate) fn too_deep(limits: ParseOptions) -> DiagnosticBuilder {
    let limit = limits.get_max_depth();
    DiagnosticBuilder::new(
        Code::TooDeep,
        format!("the value nests past the depth limit of {limit}"),
    )
    .help("nest it less deeply, or raise `max_depth`")
}

/// The error for output that could not be read again.
#[cold]
pub fn too_large(limits: ParseOptions) -> DiagnosticBuilder {
    let message = format!("the text would pass the size limit of {} bytes", limits.get_max_size());
    DiagnosticBuilder::new(Code::InputTooLarge, message).help("write less, or raise `max_size`")
}
