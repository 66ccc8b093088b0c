//! Faults inside quotes and heredocs, and characters that need quotes.

use std::ops::Range;

use super::Builder;
use crate::{Code, Fix, parser::Reader, scan, text};

impl Reader<'_> {
    pub(super) fn forbidden_character(&self, pos: usize, character: char) -> Builder {
        let (name, help) = match character {
            '\r' => ("a carriage return with no line feed", "end lines with LF or CRLF"),
            '\0' => ("a NUL character", "remove it; if the file is UTF-16, save it as UTF-8"),
            '\u{feff}' => ("a byte-order mark after the start", "remove it"),
            '\u{a0}' | '\u{202f}' => ("a no-break space", "use a plain space, or quote the text"),
            _ if character.is_control() => ("a control character", "remove it, or quote the text"),
            _ => ("a special space or line separator", "use a plain space, or quote the text"),
        };
        let message = format!("{name} (U+{:04X}) cannot stand outside quotes", character as u32);
        self.in_container(Code::InvalidCharacter, self.character(pos), message).help(help)
    }

    pub(super) fn unclosed_quote(&self, pos: usize) -> Builder {
        let error = self
            .in_scalar(Code::UnclosedScalar, pos..pos + 1, "this quote is never closed")
            .help("add a closing `\"`");
        let line = self.source[pos..].lines().next().unwrap_or("").trim_end();
        let is_value =
            self.current_key().is_some_and(|key| (self.pos..pos).contains(&(key.start as usize)));
        // With a bracket, comma or comment in it, the end of the line need not be that of the text.
        if line.contains(['{', '}', '(', ')', ',', '\\'])
            || line.contains(" //")
            || !is_value && !self.in_sequence()
        {
            return error;
        }
        error.fix(
            Fix::new("close the quote at the end of its line")
                .replace(pos + line.len()..pos + line.len(), "\""),
        )
    }

    /// Offers to make a raw scalar of the one-line quoted text that holds `pos`.
    fn with_raw_fix(&self, error: Builder, pos: usize) -> Builder {
        let opening =
            self.source[..pos].rfind(['"', '\n']).filter(|&at| self.source[..=at].ends_with(" \""));
        let closing = self.source[pos..].find(['"', '\n']).map(|at| pos + at);
        match (opening, closing) {
            (Some(at), Some(end))
                if self.byte(end) == b'"'
                    && scan::at_boundary(self.bytes(), end + 1)
                    && self.byte(end - 1) != b'\\' =>
            {
                error.fix(
                    Fix::new("make it a raw scalar, which has no escapes").replace(at..at, "r"),
                )
            }
            _ => error,
        }
    }

    /// An error in a quoted or raw scalar, which may be a key that is not recorded yet.
    pub(super) fn in_scalar(
        &self,
        code: Code,
        span: Range<usize>,
        message: impl AsRef<str>,
    ) -> Builder {
        let is_value = self.current_key().is_none_or(|key| self.pos <= key.start as usize);
        if is_value {
            self.in_child(code, span, message)
        } else {
            self.in_container(code, span, message)
        }
    }

    pub(super) fn unclosed_heredoc(&self, opening: Range<usize>) -> Builder {
        let name = &self.source[opening.start + 2..opening.end];
        let error = self
            .in_child(Code::UnclosedScalar, opening.clone(), "this heredoc is never closed")
            .help(format!("end it with a line that holds only `{name}`"));
        let first_word =
            |line_break: usize| scan::skip_blanks(self.bytes(), opening.end + line_break + 1);
        let mut line_starts =
            memchr::memchr_iter(b'\n', &self.bytes()[opening.end..]).map(first_word);
        match line_starts.find(|&at| &self.source[at..scan::name_end(self.bytes(), at)] == name) {
            Some(at) => {
                error.related("something follows the name", self.locate(at..at + name.len()))
            }
            None => error,
        }
    }

    pub(super) fn escape(&self, pos: usize) -> Builder {
        let error = |end: usize, what: &str| {
            self.in_scalar(
                Code::InvalidEscape,
                pos..end,
                format!("`{}` {what}", self.shown(pos..end)),
            )
        };
        match text::unicode_escape(self.bytes(), pos) {
            Some((high @ 0xd800..=0xdfff, end)) => {
                let whole = text::unicode_escape(self.bytes(), end).and_then(|(low, _)| {
                    char::decode_utf16([high as u16, low as u16]).next()?.ok()
                });
                let code = whole.map_or(0x1f600, u32::from);
                error(end, "is a surrogate, not a character")
                    .help(format!("write the whole code point, as in `\\u{{{code:X}}}`"))
            }
            Some((_, end)) => {
                error(end, "is not a character").help("the last one is `\\u{10FFFF}`")
            }
            None if scan::at_line_end(self.bytes(), pos + 1) => self
                .in_scalar(
                    Code::InvalidEscape,
                    pos..self.character(pos + 1).end,
                    "a backslash cannot end a line",
                )
                .help("remove it, since quotes may span lines, or write `\\\\` for a backslash"),
            None if self.byte(pos + 1) == b'u' => error(pos + 2, "needs hex digits")
                .help("write `\\u00e9` or `\\u{e9}`, or `\\\\` for a backslash"),
            None => self.with_raw_fix(
                error(self.character(pos + 1).end, "is not an escape")
                    .help("write `\\\\` for a backslash, or use a raw scalar: `r\"C:\\dir\"`"),
                pos,
            ),
        }
    }
}
