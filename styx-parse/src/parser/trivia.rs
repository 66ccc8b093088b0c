//! White space, separators and comments.

use super::{Comment, Fault, Kind, Reader, Stop};
use crate::scan;

impl Reader<'_> {
    /// Passes over white space and comments, outside any object's list of entries.
    #[inline(always)]
    pub(super) fn skip_space(&mut self, mut pos: usize) -> usize {
        loop {
            match self.byte(pos) {
                b'0'.. => return pos,
                b' ' | b'\t' => pos += 1,
                b'\n' => pos = scan::skip_indentation(self.bytes(), pos + 1),
                b'\r' if self.byte(pos + 1) == b'\n' => pos += 1,
                b'/' if self.byte(pos + 1) == b'/' => pos = self.comment(pos, false),
                _ => return pos,
            }
        }
    }

    /// Passes over all that may stand between two entries. Gives the new position, and whether
    /// a line break or comma was among it.
    #[inline(always)]
    pub(super) fn skip_separators(&mut self, mut pos: usize) -> Result<(usize, bool), Stop> {
        let mut separated = false;
        loop {
            match self.byte(pos) {
                b'0'.. => return Ok((pos, separated)),
                b'\n' => {
                    separated = true;
                    pos = scan::skip_indentation(self.bytes(), pos + 1);
                }
                b',' => {
                    separated = true;
                    pos += 1;
                }
                b' ' | b'\t' => pos += 1,
                b'\r' if self.byte(pos + 1) == b'\n' => pos += 1,
                b'/' if self.byte(pos + 1) == b'/' => return Ok((self.skip_comments(pos)?, true)),
                _ => return Ok((pos, separated)),
            }
        }
    }

    /// The rest of `skip_separators`, from the first comment on.
    #[inline(never)]
    fn skip_comments(&mut self, mut pos: usize) -> Result<usize, Stop> {
        let mut first_doc = None;
        loop {
            match self.byte(pos) {
                b'\n' => pos = scan::skip_indentation(self.bytes(), pos + 1),
                b' ' | b'\t' | b',' => pos += 1,
                b'\r' if self.byte(pos + 1) == b'\n' => pos += 1,
                b'/' if self.byte(pos + 1) == b'/' => {
                    let is_doc = self.is_doc_comment(pos);
                    first_doc = first_doc.or(is_doc.then_some(pos));
                    pos = self.comment(pos, is_doc);
                }
                _ => break,
            }
        }
        match first_doc {
            Some(doc) if self.at_end_of_entries(pos) => Err(self.fail(Fault::DanglingDoc, doc)),
            _ => Ok(pos),
        }
    }

    /// Whether the object that holds the current entry ends properly at `pos`.
    fn at_end_of_entries(&self, pos: usize) -> bool {
        match self.delimited_frame().kind {
            Kind::Root => pos == self.source.len(),
            _ => self.byte(pos) == b'}',
        }
    }

    /// Rules: `comment.doc`, `comment.not-doc`.
    fn is_doc_comment(&self, pos: usize) -> bool {
        self.byte(pos + 2) == b'/' && self.byte(pos + 3) != b'/' && {
            let lead = self.source[..pos].trim_end_matches([' ', '\t']);
            lead.is_empty() || lead.ends_with('\n') || lead == "\u{feff}"
        }
    }

    /// In a file whose lines end in CR alone, a comment would swallow all the lines after it.
    pub(super) fn check_last_comment(&mut self) -> Result<(), Stop> {
        let Some(start) = self.last_comment.filter(|_| !self.source.contains('\n')) else {
            return Ok(());
        };
        match self.source[start..].trim_end().find('\r') {
            Some(found) => Err(self.fail(Fault::AfterRoot, start + found)),
            None => Ok(()),
        }
    }

    /// Passes over the comment at `start`, up to its line feed.
    ///
    /// Rule: `comment.line`.
    #[inline(never)]
    fn comment(&mut self, start: usize, is_doc: bool) -> usize {
        let line_end = scan::line_end(self.bytes(), start);
        if line_end == self.source.len() {
            self.last_comment = Some(start);
        }
        if self.keeps_comments {
            let is_crlf = line_end < self.source.len() && self.byte(line_end - 1) == b'\r';
            let end = line_end - usize::from(is_crlf);
            self.comments.push(Comment { start: start as u32, end: end as u32, is_doc });
        }
        line_end
    }
}
