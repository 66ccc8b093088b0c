//! Brackets that are left open, or that close the wrong thing.

use super::Builder;
use crate::{
    Code,
    parser::{Entry, Kind, Reader},
    scan,
};

impl Reader<'_> {
    fn brackets(&self) -> (usize, char, char) {
        let frame = self.delimited_frame();
        let (open, close) = if frame.kind == Kind::Sequence { ('(', ')') } else { ('{', '}') };
        (frame.start as usize, open, close)
    }

    pub(in crate::parser) fn never_closed(&self) -> Builder {
        let (start, open, close) = self.brackets();
        self.in_container(
            Code::UnclosedDelimiter,
            start..start + 1,
            format!("this `{open}` is never closed"),
        )
        .help(format!("add a `{close}` after its last item"))
    }

    /// `after` is where the indentation says that `opener` belongs.
    pub(in crate::parser) fn never_opened(
        &self,
        closer: usize,
        after: usize,
        opener: char,
    ) -> Builder {
        self.stray_closer(closer)
            .related(
                format!("by the indentation, a `{opener}` is missing"),
                self.locate(after..after),
            )
            .help(format!("add the missing `{opener}`"))
    }

    pub(in crate::parser) fn stray_closer(&self, pos: usize) -> Builder {
        let message = format!("this `{}` closes nothing", self.byte(pos) as char);
        self.in_container(Code::UnexpectedDelimiter, pos..pos + 1, message)
            .help("remove it, or quote the text that holds it")
    }

    pub(super) fn unclosed(&self) -> Builder {
        let error = self.never_closed();
        match self.misaligned_opener(self.brackets().0) {
            Some(inner) => self.left_open(error, inner),
            None => error,
        }
    }

    /// The `{` at `pos` stands where a key should. If it is in line with the `{` around it, it is
    /// the next record of a list, and the last one lacks a bracket.
    pub(super) fn brace_for_key(&self, error: Builder, pos: usize) -> Builder {
        let (start, indentation) = (self.brackets().0, self.indentation_before(pos));
        let is_record = self.delimited_frame().kind == Kind::Braced && self.is_element();
        if is_record && indentation.is_some() && indentation == self.indentation_before(start) {
            return self.left_open(error, self.misaligned_opener(start).unwrap_or(start));
        }
        error.help("put the `{` on the same line as its key")
    }

    fn left_open(&self, error: Builder, opener: usize) -> Builder {
        let close = if self.byte(opener) == b'(' { ')' } else { '}' };
        error
            .related("by its indentation, the one left open is", self.locate(opener..opener + 1))
            .help(format!("add the missing `{close}`"))
    }

    /// Gives nothing unless `pos` is the first on its line.
    fn indentation_before(&self, pos: usize) -> Option<usize> {
        let lead = self.source[..pos].trim_end_matches([' ', '\t']);
        lead.ends_with('\n').then_some(pos - lead.len())
    }

    /// When a closer is missing, each later one closes the wrong bracket and the outermost is
    /// left. The first bracket whose closer is indented less than itself is the likely culprit.
    fn misaligned_opener(&self, outermost: usize) -> Option<usize> {
        // Its own error at the end of the input must not start this search again.
        let (mut reader, mut entry) =
            (Reader::unworded(self.source, self.options), Entry::default());
        let kind = if self.byte(outermost) == b'(' { Kind::Sequence } else { Kind::Braced };
        reader.open(kind, outermost, &mut entry.value).ok()?;
        loop {
            let frame = reader.frame;
            let found = match frame.kind {
                Kind::Sequence => reader.next_element(&mut entry.value).ok()?,
                _ => reader.next_entry(&mut entry).ok()?,
            };
            let start = frame.start as usize;
            if found || !matches!(frame.kind, Kind::Braced | Kind::Sequence) {
                continue;
            }
            let Some(closer) = self.indentation_before(reader.closed_at - 1) else { continue };
            let line = memchr::memrchr(b'\n', &self.bytes()[..start]).map_or(0, |at| at + 1);
            if closer < scan::skip_blanks(self.bytes(), line) - line {
                return Some(start);
            } else if start == outermost {
                return None;
            }
        }
    }

    pub(in crate::parser) fn unexpected_closer(&self, pos: usize) -> Builder {
        let found = self.byte(pos) as char;
        let span = pos..pos + 1;
        if !matches!(self.delimited_frame().kind, Kind::Braced | Kind::Sequence) {
            return self.stray_closer(pos);
        }
        let (start, open, close) = self.brackets();
        self.in_container(
            Code::UnexpectedDelimiter,
            span,
            format!("expected `{close}`, found `{found}`"),
        )
        .related(format!("the `{open}` was opened"), self.locate(start..start + 1))
        .help(format!("close the `{open}` with `{close}` first"))
    }
}
