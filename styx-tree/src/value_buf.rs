//! Values that own their text.

use std::{borrow::Cow, fmt, str::FromStr, sync::OnceLock, time::Duration};

use foldhash::HashMap;
use styx_parse::internal::{DiagnosticBuilder, Kind, Node, excerpt};

use crate::{
    Code, Diagnostic, Document, Formatter, ParseOptions, Segment, Syntax, ToKey, Value,
    edit::key_fault,
    value::Handle,
    write::{self, Layout, Place},
};

/// The widest sequence that is built on one line. It leaves room for a key and indentation.
const WIDEST_ROW: usize = write::WIDTH - 28;

/// Limits are checked where a value is put to use.
pub(crate) const UNLIMITED: ParseOptions =
    ParseOptions::new().max_depth(usize::MAX).max_size(usize::MAX);

/// An owned value: built in code, parsed from Styx, or copied from a document.
///
/// Text that is converted with `from` is always one scalar, whatever it holds. Only
/// [`parse`](str::parse) reads Styx. A value is flat in memory, so no depth troubles its drop or
/// clone. It can hold up to 4 GiB of text, and panics when read if it has more.
///
/// ```
/// use styx_tree::ValueBuf;
///
/// let server = ValueBuf::object([
///     ("host", ValueBuf::from("a b")),
///     ("ports", ValueBuf::sequence([80, 443])),
///     ("mode", "0o644".parse()?),
///     ("tls", ValueBuf::tag("off", ())),
/// ]);
/// assert_eq!(server.as_value().lookup("ports[1]")?.parse::<u16>()?, 443);
/// assert_eq!(
///     server.to_string(),
///     "{\n    host \"a b\"\n    ports (80 443)\n    mode 0o644\n    tls @off\n}",
/// );
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
#[derive(Clone)]
pub struct ValueBuf {
    /// Styx in the unified syntax that can follow a key.
    text: String,
    /// Whether it came from a Rust string, so that nobody chose its form.
    is_string: bool,
    document: OnceLock<Box<Document>>,
}

impl ValueBuf {
    /// A scalar with exactly this text, quoted only if the grammar demands it. Unlike `from`,
    /// it leaves numbers bare.
    ///
    /// ```
    /// use styx_tree::ValueBuf;
    ///
    /// assert_eq!(ValueBuf::scalar("1.10").to_string(), "1.10");
    /// assert_eq!(ValueBuf::from("1.10").to_string(), "\"1.10\"");
    /// ```
    pub fn scalar(text: &str) -> Self {
        Self::spelled(|out| write::push_word(text, out))
    }

    /// A sequence.
    pub fn sequence(elements: impl IntoIterator<Item = impl Into<ValueBuf>>) -> Self {
        let texts: Vec<String> =
            elements.into_iter().map(|element| element.into().text_at(Place::Inner)).collect();
        let is_row =
            texts.len() < 2 || texts.iter().map(|text| text.len() + 1).sum::<usize>() <= WIDEST_ROW;
        let is_block = |text: &String| text.ends_with([')', '}']) || text.contains('\n');
        Self::from_valid_text(match is_row && !texts.iter().any(is_block) {
            true => ["(", &texts.join(" "), ")"].concat(),
            false => ["(\n", &texts.join("\n"), "\n)"].concat(),
        })
    }

    /// An object with scalar keys. As in a map, a repeated key keeps its first place and its last
    /// value.
    pub fn object(entries: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Self>)>) -> Self {
        let spell = |key: &str| Self::spelled(|out| write::push_key(key, out)).text;
        Self::from_entries(entries.into_iter().map(|(key, it)| (spell(key.as_ref()), it.into())))
    }

    /// Like [`object`](Self::object), with keys that may be unit or tags. It is an error if a
    /// [`Segment`] is a position, or is not spelled as a key's own segment would be.
    ///
    /// ```
    /// use styx_tree::{Segment, ValueBuf};
    ///
    /// let value = ValueBuf::try_object([
    ///     (Segment::Tag("@schema".into()), "app.styx"),
    ///     (Segment::Tag("@".into()), "unit"),
    ///     (Segment::Key("@".into()), "text"),
    /// ])?;
    /// assert_eq!(value, r#"{@schema app.styx, @ unit, "@" text}"#.parse()?);
    /// assert!(ValueBuf::try_object([(Segment::Tag("@a 1, b".into()), 2)]).is_err());
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn try_object(
        entries: impl IntoIterator<Item = (impl ToKey, impl Into<Self>)>,
    ) -> Result<Self, Diagnostic> {
        let mut spelled = Vec::new();
        for (key, value) in entries {
            let key = key.to_key();
            key_fault(&key).map_or(Ok(()), |error| Err(error.build()))?;
            spelled.push(match key {
                Segment::Key(key) => {
                    (Self::spelled(|out| write::push_key(&key, out)).text, value.into())
                }
                _ => (key.to_string(), value.into()),
            });
        }
        Ok(Self::from_entries(spelled))
    }

    /// An object whose keys are spelled already, in the one way that each has.
    fn from_entries(entries: impl IntoIterator<Item = (String, Self)>) -> Self {
        let mut positions = HashMap::default();
        let mut lines = Vec::new();
        for (key, value) in entries {
            let line = ["\n", &key, " ", &value.text].concat();
            let position = *positions.entry(key).or_insert(lines.len());
            lines.resize(lines.len().max(position + 1), String::new());
            lines[position] = line;
        }
        let close = if lines.is_empty() { "}" } else { "\n}" };
        Self::from_valid_text(["{", &lines.concat(), close].concat())
    }

    /// An object with one key, written as a tag if the name allows it: `@name`, `@name(1 2)`.
    pub fn tag(name: &str, payload: impl Into<ValueBuf>) -> Self {
        let payload = payload.into();
        if !write::is_plain_name(name) {
            return Self::object([(name, payload)]);
        }
        Self::tag_with_valid_name(name, payload)
    }

    pub(crate) fn tag_with_valid_name(name: &str, payload: ValueBuf) -> Self {
        let payload = payload.text_at(Place::Payload);
        Self::from_valid_text(match payload.as_bytes() {
            b"@" => format!("@{name}"),
            [b'@', ..] => format!("@{name}/{payload}"),
            _ => format!("@{name}{payload}"),
        })
    }

    /// Reads exactly one Styx value, with the given syntax and limits. Its spelling and the
    /// comments inside it are kept.
    ///
    /// ```
    /// use styx_tree::{ParseOptions, ValueBuf};
    ///
    /// assert!(ValueBuf::parse_with("{port 80}", ParseOptions::new()).is_ok());
    /// assert!(ValueBuf::parse_with("80, admin true", ParseOptions::new()).is_err());
    /// ```
    pub fn parse_with(text: &str, options: ParseOptions) -> Result<Self, Diagnostic> {
        let trimmed = text.trim_start_matches([' ', '\t', '\r', '\n']);
        let in_text = |offset: usize| text.len() - trimmed.len() + offset.saturating_sub(2);
        let not_one = |code: Code, offset: usize| {
            let message = format!("expected exactly one value, found `{}`", excerpt(text.trim()));
            DiagnosticBuilder::new(code, message)
                .at(text, in_text(offset)..text.len())
                .help("put text in quotes, entries in `{ }` and elements in `( )`")
                .build()
        };
        let document = Document::parse_with(format!("@ {trimmed}"), options).map_err(|error| {
            let Some(span) = error.span() else { return error };
            if error.code() == Code::ExtraValue && error.path().segments().len() < 2 {
                return not_one(Code::ExtraValue, span.start);
            }
            let moved = DiagnosticBuilder::new(error.code(), error.message())
                .at(text, in_text(span.start)..in_text(span.end))
                .path(error.path().segments().iter().skip(1).cloned().collect());
            error.help().into_iter().fold(moved, DiagnosticBuilder::help).build()
        })?;
        let value = document.root().0.at(2);
        let end = value.node().end as usize;
        if value.node().kind == Kind::ImplicitUnit {
            return Err(not_one(Code::TypeMismatch, 0));
        }
        if !document.source()[end..].trim_ascii().is_empty() {
            return Err(not_one(Code::ExtraValue, end));
        }
        Ok(value.value().into())
    }

    /// A view for reading it. Spans refer to the view's own [`document`](Value::document).
    pub fn as_value(&self) -> Value<'_> {
        let is_root = self.text.starts_with('{');
        let document = self.document.get_or_init(|| {
            let text = [if is_root { "" } else { "@ " }, &self.text].concat();
            Box::new(Document::parse_printed(text, UNLIMITED).expect("a value is under 4 GiB"))
        });
        document.root().0.at(if is_root { 0 } else { 2 }).value()
    }

    pub(crate) fn from_valid_text(text: String) -> Self {
        ValueBuf { text, is_string: false, document: OnceLock::new() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The text of the Rust string that it came from.
    pub(crate) fn string(&self) -> Option<Cow<'_, str>> {
        match self.word_kind() {
            _ if !self.is_string => None,
            Some(kind) => Some(Node::new(kind, 0, self.text.len()).text(&self.text)),
            None => self.as_value().as_scalar().map(|scalar| scalar.text()),
        }
    }

    /// The kind of a unit or one-line scalar that means the same everywhere, known without a parse.
    pub(crate) fn word_kind(&self) -> Option<Kind> {
        match self.text.as_bytes() {
            b"@" => Some(Kind::Unit),
            [b'"', ..] if self.text.contains('\n') => None,
            [b'"', ..] if self.text.contains(['\\', '\r']) => Some(Kind::Escaped),
            [b'"', ..] => Some(Kind::Quoted),
            _ => styx_parse::internal::is_bare_value(&self.text).then_some(Kind::Bare),
        }
    }

    /// How many containers nest in it, itself included.
    pub(crate) fn depth(&self) -> usize {
        if self.word_kind().is_some() { 0 } else { Handle::of(self.as_value()).depth() }
    }

    fn text_at(self, place: Place) -> String {
        let fits = self.text.starts_with(['(', '{', '@', '"'])
            || (place != Place::Payload && self.word_kind().is_some());
        if fits { self.text } else { Layout { place, ..Layout::PLAIN }.render(self.as_value()) }
    }

    fn spelled(push: impl FnOnce(&mut String)) -> Self {
        let mut text = String::new();
        push(&mut text);
        Self::from_valid_text(text)
    }
}

impl FromStr for ValueBuf {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::parse_with(text, ParseOptions::new())
    }
}

impl From<&str> for ValueBuf {
    fn from(text: &str) -> Self {
        let value = Self::spelled(|out| match write::fits_heredoc(text) {
            true => write::push_heredoc(text, "TEXT", "", "\n", out),
            false => write::push_string(text, out),
        });
        ValueBuf { is_string: true, ..value }
    }
}

/// A copy that keeps the forms, and the comments inside the value.
impl From<Value<'_>> for ValueBuf {
    fn from(value: Value<'_>) -> Self {
        let avoids_equals = value.document().options().get_syntax() != Syntax::Unified;
        Self::from_valid_text(Layout { avoids_equals, ..Layout::PLAIN }.render(value))
    }
}

macro_rules! value_from {
    ($($($type:ty),+ => |$value:pat_param| $build:expr;)+) => {$($(
        impl From<$type> for ValueBuf {
            fn from($value: $type) -> Self {
                $build
            }
        }
    )+)+};
}

value_from! {
    () => |()| Self::from_valid_text("@".to_owned());
    String, &String => |text| text.as_str().into();
    char => |character| character.to_string().into();
    bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize =>
        |word| Self::from_valid_text(word.to_string());
    f32, f64 => |float| write::push_float(float, Self::scalar);
    Duration => |duration| Self::spelled(|out| write::push_duration(duration, out));
    &ValueBuf => |value| value.clone();
}

impl<'d> From<&'d ValueBuf> for Value<'d> {
    fn from(value: &'d ValueBuf) -> Self {
        value.as_value()
    }
}

impl PartialEq for ValueBuf {
    fn eq(&self, other: &Self) -> bool {
        self.as_value() == other.as_value()
    }
}

impl Eq for ValueBuf {}

/// Formatted Styx, which parses back as an equal value.
impl fmt::Display for ValueBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Formatter::new().format_value(self))
    }
}

impl fmt::Debug for ValueBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ValueBuf({})", Formatter::new().compact(true).comments(false).format_value(self))
    }
}
