//! Faults in keys, in what follows a key, and at the start of a value.

use std::ops::Range;

use super::{Builder, quoted, values::as_sequence};
use crate::{
    Code, Fix,
    diagnostic::excerpt,
    parser::{Kind, Node, Reader},
    scan,
};

impl Reader<'_> {
    pub(super) fn after_tag_key(&self, start: usize, pos: usize) -> Builder {
        let key = self.shown(start..pos);
        match self.bytes()[pos..] {
            [b'{' | b'(', ..] => self
                .in_container(
                    Code::InvalidKey,
                    start..pos + 1,
                    "an object or sequence cannot be part of a key",
                )
                .help(format!("put a space after `{key}`, or a key before it")),
            [b'/', b'@', ..] | [b'@', ..] => self
                .in_container(
                    Code::InvalidTag,
                    self.run(start),
                    "a key can be only one tag, alone or with text in quotes",
                )
                .help(format!("put a space after `{key}`, or quote the whole key")),
            _ => self.after_tag(start, pos),
        }
    }

    pub(super) fn after_tag(&self, start: usize, pos: usize) -> Builder {
        let span = self.run(start);
        let help = match self.bytes()[pos..] {
            [b'/', b'/', ..] => "put a space before a comment".to_owned(),
            [b'{' | b'(' | b'"', ..] if pos == start + 1 => {
                "put a name after the `@`, or remove it".to_owned()
            }
            _ => format!(
                "a tag is `@` and a name, like `@ok`; for text, write `{}`",
                quoted(&self.source[span.clone()])
            ),
        };
        self.in_container(
            Code::InvalidTag,
            span.clone(),
            format!("`{}` is not a tag", self.shown(span)),
        )
        .help(help)
    }

    /// Where the key that has a segment at `pos` starts.
    pub(super) fn key_start(&self, pos: usize) -> usize {
        let ends = |c: char| scan::is_forbidden(c) || matches!(c, ',' | '{');
        match self.frame.kind {
            Kind::Dotted => self.source[..pos].trim_end_matches(|c| !ends(c)).len(),
            _ => pos,
        }
    }

    /// The key whose last segment is `segment`, with its dotted prefix.
    pub(super) fn whole_key(&self, segment: Range<usize>) -> String {
        self.shown(self.key_start(segment.start)..segment.end)
    }

    pub(super) fn not_a_key(&self, pos: usize) -> Builder {
        let error = |span, message: &str| self.in_container(Code::InvalidKey, span, message);
        if self.frame.kind == Kind::Dotted || self.byte(pos) == b'.' {
            let span = self.key_start(pos)..self.run(pos).end;
            let help = format!(
                "for one key with dots in it, write `{}`",
                quoted(&self.source[span.clone()])
            );
            let message = match self.byte(pos) {
                b'@' | b'=' | b'<' => {
                    format!("a key's segment cannot start with `{}`", self.byte(pos) as char)
                }
                b'/' => "a key's segment cannot start with `//`".to_owned(),
                _ => "each dot in a key needs a name on both sides".to_owned(),
            };
            return error(span, &message).help(help);
        }
        match self.byte(pos) {
            b'{' => self.brace_for_key(error(pos..pos + 1, "an object cannot be a key"), pos),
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

    pub(super) fn not_a_value(&self, pos: usize) -> Builder {
        match self.current_key() {
            Some(key) if self.byte(pos) == b'=' && self.frame.kind != Kind::Attributes => {
                self.equals_after_key(key.span(), pos, Self::in_child)
            }
            key if self.byte(pos) == b'=' => {
                let message = "a bare scalar cannot start with `=`";
                // In `foo>=1.2`, what was taken for the name of an attribute is a part of the text.
                let start = key.map_or(pos, |key| key.start as usize);
                self.as_text(self.in_child(Code::UnexpectedEquals, pos..pos + 1, message), start)
            }
            _ => self.as_text(self.nameless_attribute(pos), pos),
        }
    }

    /// Advises quotes around the word at `start`, and offers them if it is the whole value.
    fn as_text(&self, error: Builder, start: usize) -> Builder {
        let word = self.whole_word(start).unwrap_or(self.run(start));
        let error = error.help(format!("for text, write `{}`", quoted(&self.source[word.clone()])));
        match self.is_whole_value(word.clone()) {
            true if word.len() > 2 => error.fix(self.quoting(word).certain()),
            _ => error,
        }
    }

    /// Whether `word` has white space before it, and nothing after it that could be more of it.
    fn is_whole_value(&self, word: Range<usize>) -> bool {
        let is_element = self.delimited_frame().kind == Kind::Sequence;
        let after = scan::skip_blanks(self.bytes(), word.end);
        let is_first = |key: Node| scan::skip_blanks(self.bytes(), key.end as usize) == word.start;
        let follows_key = self.frame.kind == Kind::Attributes
            && self.frame.start as usize == word.start
            || self.frame.kind != Kind::Attributes && self.current_key().is_some_and(is_first);
        !self.source[word.clone()].contains('"')
            && (is_element || follows_key && scan::at_no_value(self.bytes(), after))
    }

    pub(super) fn nameless_attribute(&self, pos: usize) -> Builder {
        self.in_child(
            Code::InvalidAttribute,
            pos..pos + 1,
            "`>` needs a bare name directly before it",
        )
    }

    pub(super) fn equals_after_key(
        &self,
        key: Range<usize>,
        sign: usize,
        error: ErrorIn<Self>,
    ) -> Builder {
        let signs = if self.byte(sign + 1) == b'>' { "=>" } else { "=" };
        let message = format!("a key and its value are separated by a space, not `{signs}`");
        let error = error(self, Code::UnexpectedEquals, sign..sign + 1, message);
        match self.rest_of_entry(sign + 1).starts_with('=') {
            true => error.help(format!("for text, write `{}`", quoted(self.rest_of_entry(sign)))),
            false => self.with_space_instead(error, key, sign + signs.len()),
        }
    }

    pub(super) fn after_key(&self, start: usize, pos: usize) -> Builder {
        let entry = format!(
            "{} {}",
            self.whole_key(start..pos),
            excerpt(self.rest_of_entry(pos + self.character(pos).len()))
        );
        match self.byte(pos) {
            b'=' => self.equals_after_key(start..pos, pos, Self::in_container),
            b'>' => self
                .in_container(
                    Code::InvalidKey,
                    pos..pos + 1,
                    "an attribute cannot stand where a key belongs")
                .help(format!("write `{entry}`; attributes that belong together go on one line, after their key")),
            b':' => {
                let message = "a key and its value are separated by a space, not `:`";
                let error = self.in_container(Code::MissingSpace, pos..pos + 1, message);
                self.with_space_instead(error, start..pos, pos + 1)
            }
            _ => {
                let key = self.whole_key(start..pos);
                let message = format!("the key `{key}` needs a space after it");
                let error = self.in_container(Code::MissingSpace, self.character(pos), message);
                self.with_space_instead(error, start..pos, pos)
            }
        }
    }

    pub(super) fn touching(&self, start: usize, pos: usize) -> Builder {
        let word = self.shown(start..pos);
        let next = self.byte(pos) as char;
        let tag = match crate::quote::is_tag_name(&word) {
            true => format!("write the tag `@{word}{next}…`, "),
            false => String::new(),
        };
        let message = format!("`{next}` directly follows `{word}`");
        let error = self.in_child(Code::MissingSpace, pos..pos + 1, message);
        if word.starts_with('[') {
            return self.as_list(error, start);
        } else if self.source[..pos].ends_with('$') && next != '"' {
            return self.as_text(error.note("Styx expands no variables"), start);
        }
        let error = error.help(format!("{tag}add a space, or quote the whole text"));
        let word = self.whole_word(start).filter(|word| self.is_whole_value(word.clone()));
        word.into_iter().fold(error, |error, word| error.fix(self.quoting(word)))
    }

    /// Advises the sequence that the list in square brackets at `start` stands for.
    pub(super) fn as_list(&self, error: Builder, start: usize) -> Builder {
        let line = self.source[start..].lines().next().unwrap_or("");
        let list = line.find(']').map(|end| &line[..=end]);
        let is_last = |list: &&str| {
            scan::at_no_value(self.bytes(), scan::skip_blanks(self.bytes(), start + list.len()))
        };
        let Some((list, sequence)) =
            list.filter(is_last).and_then(|list| Some((list, as_sequence(list)?)))
        else {
            return error.help("sequences are written in parentheses, like `(80 443)`");
        };
        let key = self.current_key().filter(|_| self.frame.kind != Kind::Attributes);
        let name = key.map_or(String::new(), |key| self.whole_key(key.span()) + " ");
        let help =
            format!("sequences are written in parentheses: write `{name}{}`", excerpt(&sequence));
        let fix = Fix::new("write it as a sequence").replace(self.span_of(list), sequence);
        // With no spaced comma or quote, the brackets may be a part of some text.
        error.help(help).fix(if list.contains(", ") || list.contains('"') {
            fix.certain()
        } else {
            fix
        })
    }

    pub(super) fn repeated(&self, first: Node, key: Node) -> Builder {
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
        let error =
            self.in_child(code, key.span(), message).related(label, self.locate(first.span()));
        let indentation = |key: Node| {
            let lead = self.source[..key.start as usize].trim_end_matches([' ', '\t']);
            lead.ends_with('\n').then_some(key.start as usize - lead.len())
        };
        match (indentation(first), indentation(key)) {
            _ if name.starts_with('#') => error.help("comments start with `//`"),
            _ if name == "-" => error.help("sequences are written in parentheses, like `(80 443)`"),
            (Some(above), Some(below)) if above != below => error
                .note("the two are indented differently, so a bracket may be missing")
                .help(help),
            _ => error.help(help),
        }
    }
}

/// `in_child` or `in_container`.
type ErrorIn<R> = fn(&R, Code, Range<usize>, String) -> Builder;
