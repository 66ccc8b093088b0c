//! The one error type that every Styx crate reports through.

use std::{fmt, ops::Range};

use crate::{Code, Fix, KeyPath, Location};

/// An error or a warning: what is wrong, where, and how to fix it.
///
/// `Display` gives all of that on one line. A diagnostic keeps the lines it points at, so it can
/// outlive the source, and it never holds a control character from the input.
///
/// ```
/// use styx_parse::{Code, Parser};
///
/// let error = Parser::new("server {\n  port = 80\n}").find_map(Result::err).unwrap();
/// assert_eq!(error.code(), Code::UnexpectedEquals);
/// assert_eq!(error.span(), Some(16..17));
/// assert_eq!(
///     error.to_string(),
///     "line 2, column 8, at `server.port`: a key and its value are separated by a space, \
///      not `=`; write `port 80`",
/// );
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<DiagnosticBuilder>);

/// A diagnostic in the making.
///
/// ```
/// use styx_parse::{Diagnostic, Fix};
///
/// let warning = Diagnostic::custom("low-port", "this port needs root")
///     .at("port 80", 5..7)
///     .help("use 8080")
///     .fix(Fix::new("use 8080").replace(5..7, "8080"))
///     .warning()
///     .build();
/// assert_eq!(format!("{warning:?}"), "[low-port] line 1, column 6: this port needs root; use 8080");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct DiagnosticBuilder {
    code: Code,
    custom_name: Option<String>,
    is_warning: bool,
    message: String,
    file: Option<String>,
    location: Option<Location>,
    path: KeyPath,
    related: Vec<(String, Location)>,
    notes: Vec<String>,
    help: Option<String>,
    fixes: Fixes,
}

/// Recovery can offer a fix that the reader alone cannot, and the fault is still the same.
#[derive(Clone, Debug, Default, Eq)]
struct Fixes(Vec<Fix>);

impl PartialEq for Fixes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl DiagnosticBuilder {
    /// Starts an error with no place.
    pub fn new(code: Code, message: impl AsRef<str>) -> Self {
        DiagnosticBuilder {
            code,
            custom_name: None,
            is_warning: false,
            message: visible(message.as_ref()),
            file: None,
            location: None,
            path: KeyPath::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Fixes::default(),
        }
    }

    /// Sets the place. This scans the source up to it.
    pub fn at(self, source: &str, span: Range<usize>) -> Self {
        self.location(Location::new(source, span))
    }

    /// Sets a place that was already found.
    pub fn location(mut self, location: Location) -> Self {
        self.location = Some(location);
        self
    }

    /// Sets the key path.
    pub fn path(mut self, path: KeyPath) -> Self {
        self.path = path;
        self
    }

    /// Adds a second place. The label reads well before "at line 3": "first defined".
    pub fn related(mut self, label: impl AsRef<str>, location: Location) -> Self {
        self.related.push((visible(label.as_ref()), location));
        self
    }

    /// Adds a line of explanation.
    pub fn note(mut self, note: impl AsRef<str>) -> Self {
        self.notes.push(visible(note.as_ref()));
        self
    }

    /// Sets the way to fix it.
    pub fn help(mut self, help: impl AsRef<str>) -> Self {
        self.help = Some(visible(help.as_ref()));
        self
    }

    /// Adds a fix. If there are several, they are alternatives, and the best comes first.
    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.0.push(fix);
        self
    }

    pub(crate) fn clear_fixes(&mut self) {
        self.fixes.0.clear();
    }

    /// Moves every place that names no file past `lines` lines and `bytes` bytes, for a source
    /// that is one part of a longer stream.
    #[doc(hidden)]
    pub fn after(mut self, lines: usize, bytes: usize) -> Self {
        for (span, _) in self.fixes.0.iter_mut().flat_map(|fix| &mut fix.edits) {
            *span = span.start.saturating_add(bytes)..span.end.saturating_add(bytes);
        }
        let related = self.related.iter_mut().map(|(_, location)| location);
        for location in self.location.iter_mut().chain(related).filter(|it| it.file.is_none()) {
            location.shift(lines, bytes);
        }
        self
    }

    /// Makes it a warning.
    pub fn warning(mut self) -> Self {
        self.is_warning = true;
        self
    }

    /// Makes a warning an error.
    pub fn error(mut self) -> Self {
        self.is_warning = false;
        self
    }

    /// Finishes it.
    pub fn build(self) -> Diagnostic {
        Diagnostic(Box::new(self))
    }
}

impl From<Diagnostic> for DiagnosticBuilder {
    fn from(diagnostic: Diagnostic) -> Self {
        *diagnostic.0
    }
}

impl Diagnostic {
    /// Starts an error with a code of the caller's own.
    pub fn custom(name: &str, message: impl AsRef<str>) -> DiagnosticBuilder {
        DiagnosticBuilder {
            custom_name: Some(visible(name)),
            ..DiagnosticBuilder::new(Code::Custom, message)
        }
    }

    /// The stable code.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The name of the code, or the name that a [custom](Self::custom) diagnostic was given.
    pub fn name(&self) -> &str {
        self.0.custom_name.as_deref().unwrap_or(self.0.code.as_str())
    }

    /// Whether this is a warning, which did not stop the work.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// What is wrong, without the place or the help.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the file, if it is known.
    pub fn file(&self) -> Option<&str> {
        self.location().and_then(Location::file).or(self.0.file.as_deref())
    }

    /// The place. A fault of the whole input, such as its size, has none.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The bytes at fault, in the source as UTF-8.
    pub fn span(&self) -> Option<Range<usize>> {
        self.location().map(Location::span)
    }

    /// The keys and positions that lead to the place. It is empty at the root.
    pub fn path(&self) -> &KeyPath {
        &self.0.path
    }

    /// Other places that explain the fault, each with a label such as "first defined".
    pub fn related(&self) -> impl Iterator<Item = (&str, &Location)> {
        self.0.related.iter().map(|(label, location)| (label.as_str(), location))
    }

    /// Further explanation, such as why each alternative failed.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.0.notes.iter().map(String::as_str)
    }

    /// A way to fix it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Changes to the source that would mend it. They are alternatives, and the best comes first.
    /// Comparing diagnostics leaves them out.
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes.0
    }

    /// Names the file, for every place that does not name one yet.
    #[must_use]
    pub fn with_file(mut self, file: &str) -> Self {
        let file = visible(file);
        let inner = &mut *self.0;
        let related = inner.related.iter_mut().map(|(_, location)| location);
        for location in inner.location.iter_mut().chain(related) {
            location.file.get_or_insert_with(|| file.as_str().into());
        }
        inner.file.get_or_insert(file);
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.location().map(Location::to_string).or(self.file().map(str::to_owned));
        let path = (!self.path().is_empty()).then(|| format!("at `{}`", self.path().abridged()));
        let lead: Vec<String> = place.into_iter().chain(path).collect();
        if !lead.is_empty() {
            write!(f, "{}: ", lead.join(", "))?;
        }
        f.write_str(self.message())?;
        for (label, location) in self.related() {
            if location.file() == self.file() {
                write!(f, " ({label} at line {}, column {})", location.line(), location.column())?;
            } else {
                write!(f, " ({label} at {location})")?;
            }
        }
        self.notes().chain(self.help()).try_for_each(|text| write!(f, "; {text}"))
    }
}

/// `main` and `unwrap` print this, so it is the same useful line.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {self}", self.name())
    }
}

impl std::error::Error for Diagnostic {}

/// Shortens input text for quoting in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Control characters, line separators, and the marks that reorder text.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Spells out unprintable characters, and bounds the length: a type's own error message can
/// quote a scalar of any size.
pub(crate) fn visible(text: &str) -> String {
    const LONGEST: usize = 1000;
    if text.len() <= LONGEST && text.bytes().fold(true, |all, it| all & matches!(it, b' '..=b'~')) {
        return text.to_owned();
    }
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push('…');
            break;
        } else if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
