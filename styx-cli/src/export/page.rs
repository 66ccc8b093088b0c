//! The lines of TOML or YAML output, with the document's comments and blank lines among them.

use std::{
    io::{self, Write},
    mem,
    ops::Range,
};

use styx_tree::Document;

use super::data::{Data, Shape};
use crate::notes::{Note, Notes, Places};

pub(super) struct Page<'a> {
    pub(super) out: &'a mut dyn Write,
    source: &'a str,
    notes: Notes<'a>,
    is_empty: bool,
    wants_blank: bool,
}

impl<'a> Page<'a> {
    /// Has `write` print `data`, between the comments at the top and at the end of `document`.
    pub(super) fn fill(
        data: Data<'_>,
        document: &'a Document,
        out: &'a mut dyn Write,
        write: fn(Data<'_>, &mut Page<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let source = document.source();
        let mut places = Places::default();
        add_places(data, source, &mut places);
        if !matches!(data.shape(), Shape::List(_) | Shape::Map(_)) {
            data.span().into_iter().for_each(|span| places.item(span.start));
        }
        let comments = document.comments().map(|it| (it.span().start, it.text()));
        let mut notes = Notes::new(source, comments, places);
        let header = notes.header();
        let mut page = Page { out, source, notes, is_empty: true, wants_blank: false };
        page.put(header, 0)?;
        write(data, &mut page)?;
        let rest = page.notes.rest();
        page.put(rest, 0)
    }

    /// A value starts on the line of its key, so its own start finds the notes of its entry.
    pub(super) fn above(&mut self, data: Data<'_>) -> Vec<Note> {
        data.span().map(|span| self.notes.above(span.start)).unwrap_or_default()
    }

    pub(super) fn beside(&mut self, data: Data<'_>) -> Option<String> {
        let span = data.span()?;
        let is_container = matches!(data.shape(), Shape::List(_) | Shape::Map(_));
        // A dotted key or a tag ends where the value inside it does, and that takes the comment.
        let is_own = !is_container || has_brackets(self.source, &span);
        is_own.then(|| self.notes.beside(span.end))?
    }

    /// The comments between the last item of a container and its closing bracket.
    pub(super) fn at_end_of(&mut self, data: Data<'_>) -> Vec<Note> {
        let span = data.span().filter(|span| has_brackets(self.source, span));
        span.map(|span| self.notes.above_bracket(span.end)).unwrap_or_default()
    }

    /// Whether the document has brackets around it.
    pub(super) fn has_brackets(&self, data: Data<'_>) -> bool {
        data.span().is_some_and(|span| has_brackets(self.source, &span))
    }

    /// Whether the document gives it several lines.
    pub(super) fn is_tall(&self, data: Data<'_>) -> bool {
        data.span().and_then(|span| self.source.get(span)).is_some_and(|it| it.contains('\n'))
    }

    pub(super) fn put(&mut self, notes: Vec<Note>, indent: usize) -> io::Result<()> {
        for note in notes {
            match note {
                Note::Blank => self.blank_line(),
                Note::Comment { text, .. } => {
                    self.start_line(indent)?;
                    self.comment(&text)?;
                }
            }
        }
        Ok(())
    }

    /// Asks for one blank line, which is left out at the top and at the end.
    pub(super) fn blank_line(&mut self) {
        self.wants_blank = !self.is_empty;
    }

    pub(super) fn start_line(&mut self, indent: usize) -> io::Result<()> {
        self.is_empty = false;
        let blank = if mem::take(&mut self.wants_blank) { "\n" } else { "" };
        write!(self.out, "{blank}{:indent$}", "")
    }

    pub(super) fn end_line(&mut self, beside: Option<String>) -> io::Result<()> {
        match beside {
            Some(text) => write!(self.out, " ").and_then(|()| self.comment(&text)),
            None => writeln!(self.out),
        }
    }

    fn comment(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "#{}{text}", if text.is_empty() { "" } else { " " })
    }
}

fn add_places(data: Data<'_>, source: &str, places: &mut Places) {
    // A default comes from the schema, and so does all that is in it.
    let Some(span) = data.span() else { return };
    let add_child = |child: Data<'_>| {
        child.span().into_iter().for_each(|span| places.item(span.start));
        add_places(child, source, places);
    };
    match data.shape() {
        Shape::List(elements) => elements.for_each(add_child),
        Shape::Map(entries) => entries.map(|(_, value)| value).for_each(add_child),
        _ => return places.scalar(span.end),
    }
    if has_brackets(source, &span) {
        places.bracket(span.end);
    }
}

fn has_brackets(source: &str, span: &Range<usize>) -> bool {
    source.get(span.clone()).is_some_and(|written| written.starts_with(['(', '{']))
}
