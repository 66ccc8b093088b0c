//! `styx tree`: one line for each key, value and comment, in the order of the source.

use std::{
    io::{self, Write},
    iter::Peekable,
    ops::Range,
};

use styx_parse::internal::push_quoted;
use styx_tree::{Comment, Document, Form, Value};

pub(crate) fn print(document: &Document, out: &mut impl Write) -> io::Result<()> {
    let mut printer = Printer { out, comments: document.comments().peekable() };
    printer.value(document.into(), 0)?;
    printer.comments_before(usize::MAX, 0)
}

struct Printer<W, C: Iterator> {
    out: W,
    comments: Peekable<C>,
}

impl<'d, W: Write, C: Iterator<Item = Comment<'d>>> Printer<W, C> {
    fn value(&mut self, value: Value<'_>, depth: usize) -> io::Result<()> {
        let (form, span) = (value.form(), value.span());
        match value {
            Value::Unit(_) => self.node(depth, "unit", form, span, None)?,
            Value::Scalar(scalar) => {
                self.node(depth, "scalar", form, span, Some(&scalar.text()))?
            }
            Value::Sequence(sequence) => {
                self.node(depth, "sequence", form, span, None)?;
                sequence.iter().try_for_each(|element| self.value(element, depth + 1))?;
            }
            Value::Object(object) => {
                self.node(depth, "object", form, span, None)?;
                for entry in object {
                    let key = entry.key();
                    self.node(depth + 1, "key", key.form(), key.span(), Some(&key.text()))?;
                    self.value(entry.value(), depth + 2)?;
                }
            }
        }
        self.comments_before(value.span().end, depth + 1)
    }

    fn node(
        &mut self,
        depth: usize,
        kind: &str,
        form: Form,
        span: Range<usize>,
        text: Option<&str>,
    ) -> io::Result<()> {
        self.comments_before(span.start, depth)?;
        self.line(depth, &format!("{kind} {form:?}").to_lowercase(), span, text)
    }

    fn comments_before(&mut self, offset: usize, depth: usize) -> io::Result<()> {
        while let Some(comment) = self.comments.next_if(|comment| comment.span().start < offset) {
            let label = if comment.is_doc() { "comment doc" } else { "comment plain" };
            self.line(depth, label, comment.span(), Some(comment.text()))?;
        }
        Ok(())
    }

    fn line(
        &mut self,
        depth: usize,
        label: &str,
        span: Range<usize>,
        text: Option<&str>,
    ) -> io::Result<()> {
        let mut line = format!("{}{label} {span:?}", "  ".repeat(depth));
        if let Some(text) = text {
            line.push(' ');
            push_quoted(text, &mut line);
        }
        writeln!(self.out, "{line}")
    }
}
