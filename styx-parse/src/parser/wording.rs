//! Turns a fault into a diagnostic: the message, the span, and the corrected text.

use std::ops::Range;

use super::{Fault, Kind, Node, Reader, read_scalar, string::LONGEST_HEREDOC_NAME};
use crate::{
    Code, Diagnostic, Location,
    diagnostic::{DiagnosticBuilder as Builder, excerpt},
    quote::{push_quoted, spell_value},
    scan, text,
};

fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    push_quoted(&excerpt(text), &mut quoted);
    quoted
}

impl Reader<'_> {
    pub(super) fn describe(&self, fault: Fault, pos: usize) -> Diagnostic {
        let judges_what_is_there = matches!(
            fault,
            Fault::NotAKey
                | Fault::NotAValue
                | Fault::AfterKey { .. }
                | Fault::AfterTagKey { .. }
                | Fault::AfterTag { .. }
                | Fault::AfterValue
                | Fault::AfterRoot
        );
        let general = judges_what_is_there.then(|| self.stray_character(fault, pos)).flatten();
        general.unwrap_or_else(|| self.specific(fault, pos)).build()
    }

    /// An error in the latest child of the innermost container.
    fn in_child(&self, code: Code, span: Range<usize>, message: impl AsRef<str>) -> Builder {
        Builder::new(code, message).at(self.source, span).path(self.path(self.depth() + 1))
    }

    /// An error in the innermost container itself.
    fn in_container(&self, code: Code, span: Range<usize>, message: impl AsRef<str>) -> Builder {
        Builder::new(code, message).at(self.source, span).path(self.path(self.depth()))
    }

    fn character(&self, pos: usize) -> Range<usize> {
        pos..pos + self.source[pos..].chars().next().map_or(0, char::len_utf8)
    }

    /// The scalar or word at `pos`, or else its one character.
    fn word(&self, pos: usize) -> Range<usize> {
        match read_scalar(self.source, pos) {
            Ok(Some(scalar)) => scalar.span(),
            _ => {
                let end = scan::bare_end::<{ scan::VALUE_STOPS }>(self.source, pos);
                pos..end.max(self.character(pos).end)
            }
        }
    }

    /// From `pos` to the next white space or closing bracket.
    fn run(&self, pos: usize) -> Range<usize> {
        let ends = |c: char| scan::is_forbidden(c) || matches!(c, ',' | '}' | ')');
        pos..self.source[pos..].find(ends).map_or(self.source.len(), |found| pos + found)
    }

    fn shown(&self, span: Range<usize>) -> String {
        excerpt(&self.source[span])
    }

    /// What is left of the line from `pos`, up to a comment or the end of a one-line object.
    fn rest_of_entry(&self, pos: usize) -> &str {
        let line = self.source[pos..].lines().next().unwrap_or("");
        let line = line.split(" //").next().unwrap_or(line);
        let is_in_braces = self.delimited_frame().kind == Kind::Braced && !line.contains('{');
        line.split(|c| is_in_braces && matches!(c, '}' | ',')).next().unwrap_or(line).trim()
    }

    /// The faults that mean the same wherever they are found.
    fn stray_character(&self, fault: Fault, pos: usize) -> Option<Builder> {
        let in_key = matches!(fault, Fault::NotAKey) && self.frame.kind == Kind::Dotted;
        if in_key && scan::at_boundary(self.bytes(), pos) {
            return None;
        }
        match self.source[pos..].chars().next() {
            None => Some(self.unclosed()),
            Some('}' | ')') => Some(self.unexpected_closer(pos)),
            Some(',') if self.in_sequence() => Some(
                self.in_container(
                    Code::CommaInSequence,
                    pos..pos + 1,
                    "the elements of a sequence are separated by white space, not commas",
                )
                .help("remove the comma, as in `(80 443)`, or quote the text that holds it"),
            ),
            Some(character) if scan::is_forbidden(character) => {
                Some(self.forbidden_character(pos, character))
            }
            _ => None,
        }
    }

    fn forbidden_character(&self, pos: usize, character: char) -> Builder {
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

    fn brackets(&self) -> (usize, char, char) {
        let frame = self.delimited_frame();
        let (open, close) = if frame.kind == Kind::Sequence { ('(', ')') } else { ('{', '}') };
        (frame.start as usize, open, close)
    }

    fn unclosed(&self) -> Builder {
        let (start, open, close) = self.brackets();
        let message = format!("this `{open}` is never closed");
        let error = self.in_container(Code::UnclosedDelimiter, start..start + 1, message);
        match self.misaligned_opener(start) {
            Some(inner) => error
                .related("by its indentation, the one left open is", self.locate(inner..inner + 1))
                .help(format!("add the missing `{close}`")),
            None => error.help(format!("add a `{close}` after its last item")),
        }
    }

    /// When a closer is missing, each later one closes the wrong bracket and the outermost is
    /// left. The first bracket whose closer is indented less than itself is the likely culprit.
    fn misaligned_opener(&self, outermost: usize) -> Option<usize> {
        let mut reader = Reader::new(self.source, self.options);
        // Its own error at the end of the input must not start this search again.
        reader.error = Some(Builder::new(Code::UnclosedDelimiter, "").build());
        reader.open_root().ok()?;
        let mut entry = super::Entry::default();
        let indentation_before = |closer: usize| {
            let lead = self.source[..closer].trim_end_matches([' ', '\t']);
            lead.ends_with('\n').then_some(closer - lead.len())
        };
        loop {
            let frame = reader.frame;
            let found = match frame.kind {
                Kind::Sequence => reader.next_element(&mut entry.value).ok()?,
                _ => reader.next_entry(&mut entry).ok()?,
            };
            let start = frame.start as usize;
            if found || start < outermost || !matches!(frame.kind, Kind::Braced | Kind::Sequence) {
                continue;
            }
            let Some(closer) = indentation_before(reader.closed_at - 1) else { continue };
            let line = memchr::memrchr(b'\n', &self.bytes()[..start]).map_or(0, |at| at + 1);
            if closer < scan::skip_blanks(self.bytes(), line) - line {
                return Some(start);
            }
        }
    }

    fn unexpected_closer(&self, pos: usize) -> Builder {
        let found = self.byte(pos) as char;
        let span = pos..pos + 1;
        if !matches!(self.delimited_frame().kind, Kind::Braced | Kind::Sequence) {
            return self
                .in_container(
                    Code::UnexpectedDelimiter,
                    span,
                    format!("this `{found}` closes nothing"),
                )
                .help("remove it, or quote the text that holds it");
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

    fn locate(&self, span: Range<usize>) -> Location {
        Location::new(self.source, span)
    }

    fn specific(&self, fault: Fault, pos: usize) -> Builder {
        match fault {
            Fault::TooDeep => {
                let message = format!("nesting is deeper than the limit of {}", self.options.max_depth);
                self.in_child(Code::TooDeep, self.character(pos), message)
                    .help("flatten the document, or raise `max_depth`")
            }
            Fault::NotAKey => self.not_a_key(pos),
            Fault::NotAValue => self.not_a_value(pos),
            Fault::EqualsInKey { sign } => self.equals_after_key(pos..sign, sign, Self::in_container),
            Fault::Repeated { first, key } => self.repeated(first, key),
            Fault::AfterKey { start } => self.after_key(start, pos),
            Fault::AfterTagKey { start } if matches!(self.byte(pos), b'{' | b'(') => {
                let key = self.shown(start..pos);
                self.in_container(Code::InvalidKey, start..pos + 1, "an object or sequence cannot be part of a key")
                    .help(format!("put a space after `{key}`, or a key before it"))
            }
            Fault::AfterTagKey { start } | Fault::AfterTag { start } => {
                let span = self.run(start);
                let message = format!("`{}` is not a tag", self.shown(span.clone()));
                let help = format!(
                    "a tag is `@` and a name, like `@ok`; for text, write `{}`",
                    quoted(&self.source[span.clone()])
                );
                self.in_container(Code::InvalidTag, span, message).help(help)
            }
            Fault::AfterBareScalar { start } => self.touching(start, pos),
            Fault::AfterValue => self.after_value(pos),
            Fault::AfterRoot => self
                .in_container(Code::TrailingContent, self.word(pos), "only comments may follow the document's closing brace")
                .help("move this inside the braces, or remove the outer braces"),
            Fault::AttributeWithoutValue => {
                let name = self.current_key().map_or(pos..pos, Node::span);
                let shown = self.shown(name.clone());
                self.in_child(Code::InvalidAttribute, name.start..pos + 1, format!("the value of the attribute `{shown}` is missing"))
                    .help(format!("write it directly after the sign, `{shown}>value`, or quote the text"))
            }
            Fault::NestedAttribute { start } => self
                .in_child(Code::InvalidAttribute, pos..pos + 1, "an attribute's value cannot be another attribute")
                .help(format!("write `{{{} …}}`, or quote the text", self.shown(start..pos))),
            Fault::DanglingDoc => self
                .in_container(Code::DanglingDocComment, pos..pos + self.source[pos..].lines().next().map_or(0, str::len), "this doc comment has no entry after it")
                .help("use `//` for a plain comment"),
            Fault::UnclosedQuote => self
                .in_scalar(Code::UnclosedScalar, pos..pos + 1, "this quote is never closed")
                .help("add a closing `\"`"),
            Fault::UnclosedRaw { hashes } => self
                .in_scalar(Code::UnclosedScalar, pos..pos + hashes + 2, "this raw scalar is never closed")
                .help(format!("end it with `\"{}`", excerpt(&"#".repeat(hashes)))),
            Fault::UnclosedHeredoc { name_len } => self
                .in_child(Code::UnclosedScalar, pos..pos + 2 + name_len, "this heredoc is never closed")
                .help(format!("end it with a line that holds only `{}`", self.shown(pos + 2..pos + 2 + name_len))),
            Fault::Escape => self.escape(pos),
            Fault::HeredocName => self
                .in_child(Code::InvalidHeredoc, self.run(pos), format!("a heredoc's name is a capital, then capitals, digits or `_`, at most {LONGEST_HEREDOC_NAME} in all"))
                .help("write `<<END`, or quote text that starts with `<<`"),
            Fault::HeredocLanguage => self
                .in_child(Code::InvalidHeredoc, pos..self.run(self.run(pos).end + 1).end, "a heredoc's language is a small letter, then small letters, digits, `_`, `.` or `-`")
                .help("write it like `<<END,sql`"),
            Fault::HeredocLine => self
                .in_child(Code::InvalidHeredoc, self.word(pos), "nothing may follow a heredoc's name on its line")
                .help("start the text on the next line"),
        }
    }

    /// An error in a quoted or raw scalar, which may be a key that is not recorded yet.
    fn in_scalar(&self, code: Code, span: Range<usize>, message: impl AsRef<str>) -> Builder {
        let is_value = self.current_key().is_none_or(|key| self.pos <= key.start as usize);
        if is_value {
            self.in_child(code, span, message)
        } else {
            self.in_container(code, span, message)
        }
    }

    fn escape(&self, pos: usize) -> Builder {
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
            None if self.byte(pos + 1) == b'u' => error(pos + 2, "needs hex digits")
                .help("write `\\u00e9` or `\\u{e9}`, or `\\\\` for a backslash"),
            None => error(self.character(pos + 1).end, "is not an escape")
                .help("write `\\\\` for a backslash, or use a raw scalar: `r\"C:\\dir\"`"),
        }
    }

    fn not_a_key(&self, pos: usize) -> Builder {
        let error = |span, message: &str| self.in_container(Code::InvalidKey, span, message);
        if self.frame.kind == Kind::Dotted || self.byte(pos) == b'.' {
            let ends = |c: char| scan::is_forbidden(c) || matches!(c, ',' | '{');
            let start = self.source[..pos].trim_end_matches(|c| !ends(c)).len();
            let span = start..self.run(pos).end;
            let help = format!(
                "for one key with dots in it, write `{}`",
                quoted(&self.source[span.clone()])
            );
            return error(span, "each dot in a key needs a name on both sides").help(help);
        }
        match self.byte(pos) {
            b'{' => error(pos..pos + 1, "an object cannot be a key")
                .help("put the `{` on the same line as its key"),
            b'(' => error(pos..pos + 1, "a sequence cannot be a key").help(
                "put the `(` on the same line as its key; for a whole document, write `@ (…)`",
            ),
            b'<' => error(self.word(pos), "a heredoc cannot be a key")
                .help("put it on the same line as its key, or quote the key"),
            _ => error(
                self.word(pos),
                &format!("a bare key cannot start with `{}`", self.byte(pos) as char),
            )
            .help(format!("write `{}`", quoted(&self.source[self.run(pos)]))),
        }
    }

    fn not_a_value(&self, pos: usize) -> Builder {
        let as_text = || format!("for text, write `{}`", quoted(&self.source[self.run(pos)]));
        match self.current_key() {
            Some(key) if self.byte(pos) == b'=' && self.frame.kind != Kind::Attributes => {
                self.equals_after_key(key.span(), pos, Self::in_child)
            }
            _ if self.byte(pos) == b'=' => self
                .in_child(
                    Code::UnexpectedEquals,
                    pos..pos + 1,
                    "a bare scalar cannot start with `=`",
                )
                .help(as_text()),
            _ => self.nameless_attribute(pos).help(as_text()),
        }
    }

    fn nameless_attribute(&self, pos: usize) -> Builder {
        self.in_child(
            Code::InvalidAttribute,
            pos..pos + 1,
            "`>` needs a bare name directly before it",
        )
    }

    fn equals_after_key(&self, key: Range<usize>, sign: usize, error: ErrorIn<Self>) -> Builder {
        let value = self.rest_of_entry(sign + 1);
        let entry = format!("{} {}", self.shown(key), excerpt(value));
        let help = match value.starts_with('=') {
            true => format!("for text, write `{}`", quoted(self.rest_of_entry(sign))),
            false => format!("write `{}`", entry.trim_end()),
        };
        let message = "a key and its value are separated by a space, not `=`";
        error(self, Code::UnexpectedEquals, sign..sign + 1, message.into()).help(help)
    }

    fn after_key(&self, start: usize, pos: usize) -> Builder {
        let entry = format!(
            "{} {}",
            self.shown(start..pos),
            excerpt(self.rest_of_entry(pos + self.character(pos).len()))
        );
        match self.byte(pos) {
            b'=' => self.equals_after_key(start..pos, pos, Self::in_container),
            b'>' => self
                .in_container(
                    Code::InvalidKey,
                    pos..pos + 1,
                    "an attribute cannot stand where a key belongs",
                )
                .help(format!("write `{entry}`")),
            b':' => self
                .in_container(
                    Code::MissingSpace,
                    pos..pos + 1,
                    "a key and its value are separated by a space, not `:`",
                )
                .help(format!("write `{entry}`")),
            _ => {
                let key = self.shown(start..pos);
                self.in_container(
                    Code::MissingSpace,
                    self.character(pos),
                    format!("the key `{key}` needs a space after it"),
                )
                .help(format!("write `{key} {}`", excerpt(self.rest_of_entry(pos))))
            }
        }
    }

    fn touching(&self, start: usize, pos: usize) -> Builder {
        let word = self.shown(start..pos);
        let next = self.byte(pos) as char;
        let tag = match crate::quote::is_tag_name(&word) {
            true => format!("write the tag `@{word}{next}…`, "),
            false => String::new(),
        };
        self.in_child(
            Code::MissingSpace,
            pos..pos + 1,
            format!("`{next}` directly follows `{word}`"),
        )
        .help(format!("{tag}add a space, or quote the whole text"))
    }

    fn after_value(&self, pos: usize) -> Builder {
        if self.byte(pos) == b'>' {
            return self.nameless_attribute(pos).help("quote the text that holds it");
        }
        if self.source[..pos].ends_with("\"\"") && self.byte(pos) == b'"' {
            return self
                .in_child(Code::MissingSpace, pos - 2..pos + 1, "Styx has no triple quotes")
                .help("for several lines, use a heredoc: `<<END`, the lines, then `END`");
        }
        let word = self.word(pos);
        let shown = self.shown(word.clone());
        let key = self
            .current_key()
            .filter(|_| pos > self.pos || !matches!(self.byte(pos - 1), b'"' | b'#'));
        let Some(key) = key else {
            let error = self.in_child(
                Code::MissingSpace,
                word,
                format!("`{shown}` directly follows a value"),
            );
            return self.with_runaway_quote(
                error.help("add a space, or write `\\\"` for a quote inside quotes"),
            );
        };
        let message = format!(
            "`{}` already has a value, so `{shown}` is one too many",
            self.shown(key.span())
        );
        let error =
            self.in_child(Code::ExtraValue, word, message).help(self.extra_value_help(key, pos));
        self.with_runaway_quote(error)
    }

    /// A quoted value that spans lines, with something wrong after it, probably lost its end.
    fn with_runaway_quote(&self, error: Builder) -> Builder {
        let Some(key) = self.current_key() else { return error };
        let start = scan::skip_blanks(self.bytes(), key.end as usize);
        if self.byte(start) != b'"' || !self.source[start..self.pos.max(start)].contains('\n') {
            return error;
        }
        error
            .related("the value's quote was opened", self.locate(start..start + 1))
            .help("check that the quote is closed on its own line")
    }

    fn extra_value_help(&self, key: Node, pos: usize) -> String {
        let name = self.shown(key.span());
        let start = scan::skip_blanks(self.bytes(), key.end as usize);
        let value = &self.source[start..self.pos.max(start)];
        let (whole, rest) = (self.rest_of_entry(start), self.rest_of_entry(pos));
        let is_word = spell_value(value) == value;
        if name.starts_with(['#', ';']) || rest.starts_with('#') {
            let comment =
                if rest.starts_with('#') { rest } else { self.rest_of_entry(key.start as usize) };
            format!("comments start with `//`: write `// {}`", excerpt(comment[1..].trim_start()))
        } else if value.starts_with('@')
            && !value.ends_with(['}', ')', '"'])
            && rest.starts_with(['{', '(', '"'])
        {
            let payload = match self.byte(pos) {
                b'{' => "{}".to_owned(),
                b'(' => "()".to_owned(),
                _ => self.shown(self.word(pos)),
            };
            format!("a tag touches its payload: write `{}{payload}`", excerpt(value))
        } else if is_word && value.starts_with('[') {
            "sequences are written in parentheses, like `(80 443)`".to_owned()
        } else if is_word && rest.starts_with('{') {
            format!("for nested keys, write `{name}.{} {{`", excerpt(value))
        } else if is_word && !rest.contains(['"', '(', '{']) {
            let quotes = format!("write `{name} {}`", quoted(whole));
            match rest.contains(' ') {
                true => format!(
                    "for two entries, write `{name} {}, {}`; for one text, {quotes}",
                    excerpt(value),
                    excerpt(rest)
                ),
                false => format!("quote text with spaces: {quotes}"),
            }
        } else {
            "separate entries with a comma or a line break, and put several values in `( )`"
                .to_owned()
        }
    }

    fn repeated(&self, first: Node, key: Node) -> Builder {
        let name = self.shown(key.span());
        let is_prefix = |key: Node| self.byte(key.end as usize) == b'.';
        let (code, message, label, help) = match (is_prefix(first), is_prefix(key)) {
            (true, true) => (
                Code::ClosedPath,
                format!("`{name}` was closed by the entries in between, and cannot be reopened"),
                "opened",
                format!("keep the entries under `{name}` together"),
            ),
            (false, true) => (
                Code::ClosedPath,
                format!("`{name}` already has a value, and cannot be extended"),
                "given its value",
                format!("write all that belongs to `{name}` in one place"),
            ),
            _ => (
                Code::DuplicateKey,
                format!("the key `{name}` is repeated"),
                "first defined",
                "remove or rename one of them".to_owned(),
            ),
        };
        self.in_child(code, key.span(), message)
            .related(label, self.locate(first.span()))
            .help(help)
    }
}

/// `in_child` or `in_container`.
type ErrorIn<R> = fn(&R, Code, Range<usize>, String) -> Builder;
