//! Reads JSON, TOML and YAML, and writes them as Styx.
//!
//! Each reader keeps the order of keys, the digits of numbers and the comments. None goes through
//! `f64` or serde, which would lose them.

mod comments;
mod json;
mod toml;
mod write;
mod yaml;

use std::{borrow::Cow, ops::Range, path::Path, rc::Rc};

use clap::ValueEnum;
use styx_parse::{Code, Diagnostic, ParseOptions, internal::DiagnosticBuilder};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// JSON, also with comments and trailing commas
    Json,
    /// TOML 1.1
    Toml,
    /// YAML 1.2, with merge keys
    #[value(alias = "yml")]
    Yaml,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_ascii_lowercase().to_string_lossy() {
            "json" | "jsonc" => Some(Format::Json),
            "toml" => Some(Format::Toml),
            "yaml" | "yml" => Some(Format::Yaml),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Importer {
    pub(crate) format: Format,
    pub(crate) limits: ParseOptions,
    /// Whether the documents of a YAML stream become one sequence.
    pub(crate) takes_all: bool,
    pub(crate) is_compact: bool,
}

impl Importer {
    pub(crate) fn to_styx(self, bytes: &[u8]) -> Result<String, Diagnostic> {
        let text = styx_parse::decode(bytes)?.0;
        let source = &*with_line_feeds(text.strip_prefix('\u{feff}').unwrap_or(&text));
        let Imported { root, comments } = match self.format {
            Format::Json => json::read(source)?,
            Format::Toml => toml::read(source)?,
            Format::Yaml => yaml::read(source, self.limits, self.takes_all)?,
        };
        let styx = write::write(&root, source, self.limits, self.is_compact)?;
        if self.is_compact {
            return Ok(styx + "\n");
        }
        comments::add(styx, &root, &comments, source, self.limits)
    }
}

/// A line break reads as LF, as in Styx, so that a Windows checkout imports the same. None of the
/// formats lets a carriage return stand for itself.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

struct Imported<'s> {
    root: Node<'s>,
    /// In the order of the source.
    comments: Vec<Comment<'s>>,
}

struct Comment<'s> {
    start: usize,
    /// Without its markers. It can have several lines.
    text: Cow<'s, str>,
}

/// Containers are shared, so that a YAML alias costs no copy.
#[derive(Clone)]
struct Node<'s> {
    span: Range<usize>,
    data: Data<'s>,
}

#[derive(Clone)]
enum Data<'s> {
    Null,
    /// A number, bool or date, spelled as Styx reads it.
    Word(Cow<'s, str>),
    Text(Cow<'s, str>),
    List(Rc<[Node<'s>]>),
    Map(Rc<[Entry<'s>]>),
    /// A YAML tag's name, and the value that it stands before.
    Tagged(Rc<(String, Node<'s>)>),
}

#[derive(Clone)]
struct Entry<'s> {
    key: Cow<'s, str>,
    key_span: Range<usize>,
    value: Node<'s>,
}

fn malformed(format: &str, reason: &str) -> DiagnosticBuilder {
    let mut reason = reason.to_owned();
    if let Some(initial) = reason.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    DiagnosticBuilder::new(Code::InvalidImport, format!("invalid {format}: {reason}"))
}

fn too_deep(limit: usize) -> DiagnosticBuilder {
    DiagnosticBuilder::new(Code::TooDeep, format!("nesting is deeper than the limit of {limit}"))
        .help("flatten the document")
}
