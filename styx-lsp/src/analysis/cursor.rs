//! What is being typed at a cursor.
//!
//! The text is parsed with a few letters typed at the cursor, so the one grammar says what they would
//! be. Whatever then takes the place of that key or value leaves the text as valid as it was.

use std::ops::Range;

use styx_tree::{Code, Diagnostic, Entry, Form, Found, ParseOptions, Recovered, Value};

use super::{line_end, line_start};

/// Letters that may be part of any word, and that make no key equal to another.
const FILLER: &str = "zq0zq";
/// What makes a word an attribute.
const ATTRIBUTE: &str = ">0";
/// What ends a quoted word that is still being typed.
const QUOTE: &str = "\"";
/// How many segments of a dotted key are supplied, so as not to part the entries that share them.
const MOST_SEGMENTS: usize = 8;

pub(crate) struct Cursor {
    /// The text, with the filler in it.
    pub(crate) tree: Recovered,
    /// Where the filler is in `tree`.
    at: usize,
    /// Where the cursor is in the real text.
    offset: usize,
    /// What a key must start with here, since the entries on both sides do.
    pub(crate) prefix: String,
    /// What was put after the word: nothing, [`ATTRIBUTE`] or [`QUOTE`].
    suffix: &'static str,
}

/// The word at the cursor.
pub(crate) struct Word<'d> {
    pub(crate) role: Role<'d>,
    /// Its span in the real text.
    pub(crate) span: Range<usize>,
    pub(crate) is_quoted: bool,
    /// Whether no value or payload follows it, so that a completion can bring its own.
    pub(crate) is_alone: bool,
    /// The character after it, which for an attribute's name is the sign.
    pub(crate) follower: Option<char>,
}

#[derive(Clone, Copy)]
pub(crate) enum Role<'d> {
    /// A key of this object, or a segment of one, or an attribute's name.
    Key(Value<'d>, Entry<'d>),
    /// The `@name` of this value.
    Tag(Value<'d>),
    Scalar(Value<'d>),
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "{}(),\">\u{feff}".contains(character)
}

fn word_start(source: &str, offset: usize) -> usize {
    source[..offset].trim_end_matches(|character| !ends_word(character)).len()
}

impl Cursor {
    /// Gives nothing where no word can stand. `errors` counts the syntax errors of the real text.
    pub(crate) fn new(
        source: &str,
        offset: usize,
        options: ParseOptions,
        errors: impl Fn() -> usize,
    ) -> Option<Self> {
        let start = word_start(source, offset);
        let end = source[offset..].find(ends_word).map_or(source.len(), |length| offset + length);
        let line = line_start(source, start);
        if start == offset && source[offset..].starts_with("//") {
            return None;
        }
        let parse = |prefix: String, suffix: &'static str| {
            let [before, head, tail, after] =
                [0..start, start..offset, offset..end, end..source.len()].map(|span| &source[span]);
            let tree = Recovered::parse_with(
                [before, &prefix, head, FILLER, tail, suffix, after].concat(),
                options,
            );
            Cursor { tree, at: offset + prefix.len(), offset, prefix, suffix }
        };
        let is_harmless = |cursor: &Cursor| {
            let found = cursor.tree.errors();
            // A word can spoil no earlier line, but for the scalar that it was the end of.
            let is_earlier = |it: &Diagnostic| {
                it.code() != Code::UnclosedScalar && it.span().is_some_and(|span| span.end < line)
            };
            found.iter().all(is_earlier) || found.len() <= errors()
        };
        if source[line..start].matches('"').count() % 2 == 1
            && !source[end..line_end(source, end)].contains('"')
        {
            let cursor = parse(String::new(), QUOTE);
            if cursor.word().is_some_and(|word| word.is_quoted) && is_harmless(&cursor) {
                return Some(cursor);
            }
        }
        let is_plain_word =
            !source[start..end].contains(['=', '@']) && !source[end..].starts_with('>');
        if is_plain_word
            && source[line..start].contains(['>', '='])
            && source[..start].ends_with([' ', '\t'])
        {
            let cursor = parse(String::new(), ATTRIBUTE);
            if cursor.continues_attributes() && is_harmless(&cursor) {
                return Some(cursor);
            }
        }
        let mut cursor = parse(String::new(), "");
        for _ in 0..MOST_SEGMENTS {
            if is_harmless(&cursor) {
                return Some(cursor);
            }
            let prefix = cursor
                .parted_prefix()
                .filter(|_| is_plain_word && !source[start..end].contains('.'))?;
            cursor = parse(prefix, "");
        }
        None
    }

    /// By its indentation, a key at the start of the last line is outside a brace that is still open.
    /// This is the other reading.
    pub(crate) fn inside_open_brace(&self, word: &Word<'_>, options: ParseOptions) -> Option<Self> {
        let ([error], Role::Key(..)) = (self.tree.errors(), word.role) else { return None };
        let (source, start) = (self.tree.source(), word.span.start);
        let is_last = source[self.at + FILLER.len()..].trim().is_empty();
        let is_plain = self.prefix.is_empty() && self.suffix.is_empty();
        if error.code() != Code::UnclosedDelimiter
            || !is_last
            || !is_plain
            || line_start(source, start) < start
        {
            return None;
        }
        let tree = Recovered::parse_with(format!("{source}\n}}"), options);
        tree.errors().is_empty().then(|| Cursor { tree, prefix: String::new(), ..*self })
    }

    fn continues_attributes(&self) -> bool {
        let Some(Word { role: Role::Key(object, entry), .. }) = self.word() else { return false };
        object.form() == Form::Attributes && object.span().start < entry.span().start
    }

    /// The dotted prefix of a later entry that the filler has parted from the earlier ones.
    fn parted_prefix(&self) -> Option<String> {
        let closed = self.tree.errors().iter().filter(|error| error.code() == Code::ClosedPath);
        let span = closed.filter_map(|error| error.span()).find(|span| span.start > self.at)?;
        let source = self.tree.source();
        Some(format!("{}.", &source[word_start(source, span.start)..span.end]))
    }

    pub(crate) fn word(&self) -> Option<Word<'_>> {
        let is_new_attribute = self.suffix == ATTRIBUTE;
        let (role, span, form, is_alone) = match self.tree.at_offset(self.at)? {
            Found::Key(key, value) => {
                let object = value.parent()?;
                let is_alone =
                    is_new_attribute || (value.form() == Form::Implicit && !value.is_broken());
                match object.form() {
                    Form::Tag => (
                        Role::Tag(object),
                        object.span().start..key.span().end,
                        Form::Tag,
                        is_alone,
                    ),
                    _ => (Role::Key(object, value.entry()?), key.span(), key.form(), is_alone),
                }
            }
            Found::Value(value @ Value::Scalar(_)) => {
                (Role::Scalar(value), value.span(), value.form(), true)
            }
            _ => return None,
        };
        let (source, added) = (self.tree.source(), self.prefix.len());
        let written = &source[span.clone()];
        let follower = source[span.end..].chars().next().filter(|_| !is_new_attribute);
        let is_empty = written == FILLER && !source[..span.start].ends_with('.');
        // A key before a lone word would take it for its value.
        let takes_next = is_empty && !is_alone && follower.is_some_and(char::is_whitespace);
        if written.contains(['\n', '\r']) || takes_next || span.start < added {
            return None;
        }
        let inside = FILLER.len() + usize::from(self.suffix == QUOTE);
        let span = span.start - added..span.end.checked_sub(added + inside)?;
        super::touches(&span, self.offset).then_some(Word {
            role,
            span,
            is_quoted: matches!(form, Form::Quoted | Form::Raw),
            is_alone: is_alone
                && follower.is_none_or(|next| next.is_whitespace() || ",)}".contains(next)),
            follower,
        })
    }
}
