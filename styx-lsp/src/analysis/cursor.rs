//! What is being typed at a cursor.
//!
//! The text is parsed with a few letters typed at the cursor, so the one grammar says what they would
//! be. Whatever then takes the place of that key or value leaves the text as valid as it was.

use std::ops::Range;

use styx_tree::{Code, Entry, Form, Found, ParseOptions, Recovered, Value};

use super::line_start;

/// Letters that may be part of any word, and that make no key equal to another.
const FILLER: &str = "zq0zq";
/// What makes a word an attribute.
const ATTRIBUTE: &str = ">0";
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
    /// Whether the word was given a sign and a value, to make it an attribute.
    is_new_attribute: bool,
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
        let parse = |prefix: String, suffix: &str| {
            let [before, head, tail, after] =
                [0..start, start..offset, offset..end, end..source.len()].map(|span| &source[span]);
            let tree = Recovered::parse_with(
                [before, &prefix, head, FILLER, tail, suffix, after].concat(),
                options,
            );
            Cursor {
                tree,
                at: offset + prefix.len(),
                offset,
                prefix,
                is_new_attribute: !suffix.is_empty(),
            }
        };
        let is_harmless = |cursor: &Cursor| {
            let found = cursor.tree.errors();
            found.iter().all(|error| error.span().is_some_and(|span| span.end < line))
                || found.len() <= errors()
        };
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
        let (role, span, form, is_alone) = match self.tree.at_offset(self.at)? {
            Found::Key(key, value) => {
                let object = value.parent()?;
                let is_alone =
                    self.is_new_attribute || (value.form() == Form::Implicit && !value.is_broken());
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
        let follower = source[span.end..].chars().next().filter(|_| !self.is_new_attribute);
        let is_empty = written == FILLER && !source[..span.start].ends_with('.');
        // A key before a lone word would take it for its value.
        let takes_next = is_empty && !is_alone && follower.is_some_and(char::is_whitespace);
        if written.contains(['\n', '\r']) || takes_next || span.start < added {
            return None;
        }
        let span = span.start - added..span.end.checked_sub(added + FILLER.len())?;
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
