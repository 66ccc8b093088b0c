//! Writes a document that has comments and a layout of its own, but no Styx text yet.
//!
//! The formatter would not change the result. Only as many events are held as it takes to see
//! whether a container fits on its line.

use std::{
    borrow::Cow,
    io::{self, Write},
    mem,
};

use super::{
    DEEPEST_INDENT, INDENT, WIDTH,
    clearly::{is_clear, push_clear_key, push_clear_string, push_clearly_quoted},
    fits_heredoc, push_heredoc, push_word,
};

/// More events than one line can hold.
const LOOKAHEAD: usize = 4 * WIDTH;
/// How many bytes are gathered before they are written.
const CHUNK: usize = 1 << 16;
/// Nobody reads a longer text, and indenting it could take many times its size in memory.
const LONGEST_HEREDOC: usize = 1 << 20;

/// A piece of a document. The root's entries come with no `Open` and `Close` around them.
pub enum Event<'s> {
    /// An empty line between items.
    Blank,
    /// A comment on a line of its own.
    Comment(String),
    /// A comment after the value just given.
    Beside(String),
    /// Several in a row are a dotted key.
    Key(Cow<'s, str>),
    /// The key `@`.
    UnitKey,
    /// A tag with a [plain name](super::is_plain_name). Its payload comes next.
    Tag(&'s str),
    /// The value `@`.
    Null,
    /// A scalar that is quoted only if the grammar demands it.
    Word(Cow<'s, str>),
    /// A scalar that is also quoted if it looks like a number or a bool.
    Text(Cow<'s, str>),
    /// Text that its author set on lines of its own.
    Block(Cow<'s, str>),
    /// The start of a container.
    Open(Bracket, Fold),
    /// The end of the innermost container.
    Close,
}

/// The kind of a container.
#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    /// `{…}`
    Object,
    /// `(…)`
    Sequence,
}

/// When a container goes on one line, given that it fits and holds no comment or blank line.
#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    /// Each item has a line.
    Never,
    /// Unless there is a container in it.
    IfOnlyScalars,
    /// With all that is in it.
    Always,
}

#[derive(Clone, Copy)]
struct Frame {
    bracket: Bracket,
    is_inline: bool,
    is_empty: bool,
}

/// What was written last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Key,
    Tag,
    Value,
    /// Something that nothing can follow on its line.
    Line,
}

/// Turns [`Event`]s into text. The caller checks depth, size and repeated keys.
pub struct EventWriter<'s, 'o> {
    sink: &'o mut dyn Write,
    outcome: io::Result<()>,
    pending: Vec<Event<'s>>,
    out: String,
    /// How many bytes came before `out`.
    written: usize,
    /// Counted from the first byte of all.
    line_start: usize,
    frame: Frame,
    outer: Vec<Frame>,
    last: Last,
    wants_blank: bool,
    is_compact: bool,
    max_size: usize,
}

impl<'s, 'o> EventWriter<'s, 'o> {
    /// Compact output is one line, with no comments. Soon after `max_size` bytes, it is cut off.
    pub fn new(sink: &'o mut dyn Write, is_compact: bool, max_size: usize) -> Self {
        EventWriter {
            sink,
            outcome: Ok(()),
            pending: Vec::new(),
            out: String::new(),
            written: 0,
            line_start: 0,
            frame: Frame { bracket: Bracket::Object, is_inline: is_compact, is_empty: true },
            outer: Vec::new(),
            last: Last::Line,
            wants_blank: false,
            is_compact,
            max_size,
        }
    }

    /// Takes the next event. A failure to write is kept for [`finish`](Self::finish).
    pub fn push(&mut self, event: Event<'s>) {
        let is_note = matches!(event, Event::Blank | Event::Comment(_) | Event::Beside(_));
        if (self.is_compact && is_note) || self.written > self.max_size {
            return;
        }
        self.pending.push(event);
        if self.pending.len() == 4 * LOOKAHEAD {
            self.print_all_but(LOOKAHEAD);
        }
    }

    /// Ends the output, with no line break, and gives its length.
    pub fn finish(mut self) -> io::Result<usize> {
        self.print_all_but(0);
        self.flush();
        self.outcome.map(|()| self.written)
    }

    fn print_all_but(&mut self, kept: usize) {
        let mut events = mem::take(&mut self.pending);
        let mut done = 0;
        while done + kept < events.len() {
            done += self.try_one_line(&events[done..]).unwrap_or_else(|| {
                self.print(&events[done], events.get(done + 1), self.is_compact);
                1
            });
            if self.out.len() >= CHUNK {
                self.flush();
            }
        }
        events.drain(..done);
        self.pending = events;
    }

    fn flush(&mut self) {
        if self.outcome.is_ok() {
            self.outcome = self.sink.write_all(self.out.as_bytes());
        }
        self.written += self.out.len();
        self.out.clear();
    }

    /// Prints the container that `events` starts with on one line, and counts its events. If it
    /// should not be on one line, nothing changes.
    fn try_one_line(&mut self, events: &[Event<'_>]) -> Option<usize> {
        let fold = match events[0] {
            Event::Open(_, fold) if fold != Fold::Never && !self.is_compact => fold,
            _ => return None,
        };
        let (length, depth) = (self.out.len(), self.outer.len());
        let before = (self.line_start, self.frame, self.last, self.wants_blank);
        for (position, event) in events.iter().enumerate() {
            match event {
                Event::Blank | Event::Comment(_) | Event::Beside(_) | Event::Block(_) => break,
                Event::Open(..) if position > 0 && fold == Fold::IfOnlyScalars => break,
                Event::Text(text) if text.len() > WIDTH || fits_heredoc(text) => break,
                _ => {}
            }
            self.print(event, None, true);
            if self.written + self.out.len() - self.line_start > WIDTH {
                break;
            }
            if self.outer.len() == depth {
                return Some(position + 1);
            }
        }
        self.out.truncate(length);
        self.outer.truncate(depth);
        (self.line_start, self.frame, self.last, self.wants_blank) = before;
        None
    }

    fn print(&mut self, event: &Event<'_>, next: Option<&Event<'_>>, is_inline: bool) {
        let is_payload = self.last == Last::Tag;
        match event {
            Event::Blank => return self.wants_blank = !self.frame.is_empty,
            Event::Beside(_) if self.last == Last::Value => self.out.push(' '),
            Event::Key(_) if self.last == Last::Key => self.out.push('.'),
            Event::Close => {}
            _ => self.separate(),
        }
        self.last = Last::Value;
        match event {
            Event::Blank => {}
            Event::Comment(text) | Event::Beside(text) => {
                self.out.extend([if text.is_empty() { "//" } else { "// " }, text]);
                self.last = Last::Line;
            }
            Event::Key(key) => {
                push_clear_key(key, &mut self.out);
                self.last = Last::Key;
            }
            Event::UnitKey => {
                self.out.push('@');
                self.last = Last::Key;
            }
            Event::Tag(name) => {
                self.out.extend(["@", name]);
                self.last = Last::Tag;
            }
            Event::Null if is_payload => {}
            Event::Null => self.out.push('@'),
            Event::Text(text) | Event::Block(text)
                if !is_inline
                    && suits_heredoc(event)
                    && !matches!(next, Some(Event::Beside(_))) =>
            {
                let indentation = INDENT.repeat(DEEPEST_INDENT.min(self.outer.len() + 1));
                push_heredoc(text, "TEXT", &indentation, "\n", &mut self.out);
                self.last = Last::Line;
            }
            Event::Word(text) | Event::Text(text) | Event::Block(text) if is_payload => {
                push_clearly_quoted(text, &mut self.out);
            }
            Event::Word(word) => push_word(word, &mut self.out),
            Event::Text(text) | Event::Block(text) => push_clear_string(text, &mut self.out),
            &Event::Open(bracket, _) => {
                self.out.push(if bracket == Bracket::Object { '{' } else { '(' });
                let frame = Frame { bracket, is_inline, is_empty: true };
                self.outer.push(mem::replace(&mut self.frame, frame));
                self.last = Last::Line;
            }
            Event::Close => self.close(),
        }
    }

    fn close(&mut self) {
        let closed = self.frame;
        self.frame = self.outer.pop().unwrap_or(closed);
        self.wants_blank = false;
        if !closed.is_inline && !closed.is_empty {
            self.new_line();
        }
        self.out.push(if closed.bracket == Bracket::Object { '}' } else { ')' });
    }

    /// Writes what parts the next key, value or comment from the last.
    fn separate(&mut self) {
        let is_first = mem::replace(&mut self.frame.is_empty, false);
        match self.last {
            Last::Tag => {}
            Last::Key => self.out.push(' '),
            _ if is_first && (self.frame.is_inline || self.outer.is_empty()) => {}
            _ if !self.frame.is_inline => self.new_line(),
            _ => self.out.push_str(if self.frame.bracket == Bracket::Object { ", " } else { " " }),
        }
    }

    fn new_line(&mut self) {
        self.out.push_str(if mem::take(&mut self.wants_blank) { "\n\n" } else { "\n" });
        self.line_start = self.written + self.out.len();
        (0..self.outer.len().min(DEEPEST_INDENT)).for_each(|_| self.out.push_str(INDENT));
    }
}

/// A heredoc always ends with a line break, and has no escapes.
fn suits_heredoc(event: &Event<'_>) -> bool {
    match event {
        Event::Block(text) | Event::Text(text) if text.len() > LONGEST_HEREDOC => false,
        Event::Block(text) => text.ends_with('\n') && is_clear(text),
        Event::Text(text) => fits_heredoc(text) && is_clear(text),
        _ => false,
    }
}
