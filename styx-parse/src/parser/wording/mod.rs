//! Turns a fault into a diagnostic: the message, the span, and the corrected text.

mod brackets;
mod entries;
mod extra_value;
mod scalars;
mod values;

use std::ops::Range;

use super::{Fault, Kind, Node, Reader, read_scalar, string::LONGEST_HEREDOC_NAME};
use crate::{
    Code, Diagnostic, Fix, Location,
    diagnostic::{DiagnosticBuilder as Builder, excerpt},
    scan,
};

fn quoted(text: &str) -> String {
    values::in_quotes(&excerpt(text))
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

    pub(super) fn too_many_errors(&self, pos: usize, most: usize) -> Builder {
        let message = format!("there are more than {most} syntax errors, so reading stopped here");
        Builder::new(Code::TooManyErrors, message)
            .at(self.source, pos..pos)
            .help("mend those first")
    }

    /// Makes plain comments of the doc comments from `pos` to the end of their object.
    fn without_third_slashes(&self, pos: usize) -> Fix {
        let lines =
            self.source[pos..].lines().map(|line| line.trim_start_matches([' ', '\t', ',']));
        lines
            .take_while(|line| line.is_empty() || line.starts_with("//"))
            .filter(|line| line.starts_with("///") && !line.starts_with("////"))
            .map(|line| self.span_of(line).start)
            .fold(Fix::new("make it a plain comment"), |fix, at| fix.replace(at..at + 1, ""))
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
                let end = scan::bare_end::<{ scan::VALUE }>(self.source, pos);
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
        let line = self.source[pos..].lines().next().unwrap_or(&self.source[pos..]);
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
                .help("remove the comma, as in `(80 443)`, or quote the text that holds it")
                .fix(self.without_commas(pos)),
            ),
            Some(character) if scan::is_forbidden(character) => {
                Some(self.forbidden_character(pos, character))
            }
            _ => None,
        }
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
            Fault::AfterTagKey { start } => self.after_tag_key(start, pos),
            Fault::AfterTag { start } if self.frame.kind == Kind::Tag => self.after_tag(start, pos),
            Fault::AfterTag { start } => self.after_tag(start, pos).path(self.path(self.depth() + 1)),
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
                .help("use `//` for a plain comment")
                .fix(self.without_third_slashes(pos)),
            Fault::UnclosedQuote => self.unclosed_quote(pos),
            Fault::UnclosedRaw { hashes } => self
                .in_scalar(Code::UnclosedScalar, pos..pos + hashes + 2, "this raw scalar is never closed")
                .help(format!("end it with `\"{}`", excerpt(&"#".repeat(hashes)))),
            Fault::UnclosedHeredoc { name_len } => self.unclosed_heredoc(pos..pos + 2 + name_len),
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
}
