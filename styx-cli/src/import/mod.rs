//! Reads JSON, TOML and YAML, and writes them as Styx.
//!
//! Each reader keeps the order of keys, the digits of numbers, the comments and the layout. None
//! goes through `f64` or serde, which would lose them.

mod fault;
mod json;
mod toml;
mod tree;
mod yaml;

use std::{
    borrow::Cow,
    io::{self, Write},
    path::Path,
};

use clap::ValueEnum;
use styx_parse::{Code, Diagnostic, ParseOptions, internal::DiagnosticBuilder};
use styx_tree::internal::{EventWriter, too_large};

use self::fault::{Trail, malformed};
use crate::{
    failure::Failure,
    input::{Input, RecordStream},
    terminal::Terminal,
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// JSON, also with comments and trailing commas
    Json,
    /// JSON Lines, which becomes a record stream
    #[value(alias = "ndjson")]
    Jsonl,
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
            "jsonl" | "ndjson" => Some(Format::Jsonl),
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
    pub(crate) fn run(self, input: &Input, terminal: &mut Terminal) -> Result<(), Failure> {
        let blame = |error| input.blame(error);
        if self.format == Format::Jsonl {
            return self.records(input, &mut terminal.out);
        }
        let text = decode(input.read(self.limits)?).map_err(blame)?;
        let source = text.strip_prefix('\u{feff}').unwrap_or(&text);
        let tree = match self.format {
            Format::Json | Format::Jsonl => None,
            Format::Toml => Some(toml::read(source, self.limits.get_max_depth()).map_err(blame)?),
            Format::Yaml => Some(yaml::read(source, self.limits, self.takes_all).map_err(blame)?),
        };
        if let Some(warning) = tree.as_ref().and_then(|tree| tree.warning.clone()) {
            terminal.report_briefly(&blame(warning));
        }
        // A rehearsal finds every error, so a bad file prints nothing and no output is held back.
        for sink in [&mut io::sink() as &mut dyn Write, &mut terminal.out] {
            let mut writer = EventWriter::new(sink, self.is_compact, self.limits.get_max_size());
            if let Some(tree) = &tree {
                tree.print(self.trail(source), &mut writer).map_err(blame)?;
            } else if !json::print(self.trail(source), &mut writer).map_err(blame)? {
                let error = malformed("JSON", "there is no value");
                return Err(blame(error.at(source, source.len()..source.len()).build()).into());
            }
            let length = writer.finish()?;
            let ending = if length > 0 || self.is_compact { "\n" } else { "" };
            self.check_size(length + ending.len()).map_err(blame)?;
            sink.write_all(ending.as_bytes())?;
        }
        Ok(())
    }

    /// Prints a record for each line, before the next is awaited.
    fn records(self, input: &Input, out: &mut dyn Write) -> Result<(), Failure> {
        let mut lines = RecordStream::open(input, self.limits)?;
        let mut record = Vec::new();
        while let Some(line) = lines.next_line() {
            let line = line?.trim_start_matches('\u{feff}');
            record.clear();
            record.push(b'{');
            let mut writer = EventWriter::new(&mut record, true, self.limits.get_max_size());
            let outcome = json::print(self.trail(line), &mut writer);
            writer.finish()?;
            record.push(b'}');
            if outcome.map_err(|error| lines.blame(in_json_lines(error)))? {
                self.check_size(record.len()).map_err(|error| lines.blame(error))?;
                record.push(b'\n');
                out.write_all(&record)?;
            }
            if lines.may_wait() {
                out.flush()?;
            }
        }
        Ok(())
    }

    fn trail(self, source: &str) -> Trail<'_> {
        Trail { source, steps: Vec::new(), max_depth: self.limits.get_max_depth() }
    }

    /// What is written must be small enough to be read again.
    fn check_size(self, length: usize) -> Result<(), Diagnostic> {
        match length > self.limits.get_max_size() {
            true => Err(too_large(self.limits).build()),
            false => Ok(()),
        }
    }
}

/// The likeliest cause is a value that does not have exactly one line.
fn in_json_lines(error: Diagnostic) -> Diagnostic {
    let note = "each line of JSON Lines is one whole value; for ordinary JSON, pass `--from json`";
    match error.code() {
        Code::InvalidImport => DiagnosticBuilder::from(error).note(note).build(),
        _ => error,
    }
}

/// A line break reads as LF, as in Styx, so that a Windows checkout imports the same. None of the
/// formats lets a carriage return stand for itself.
fn decode(bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let mut text = match styx_parse::decode(&bytes)?.0 {
        Cow::Owned(text) => text,
        // It is known to be UTF-8, and this way it is not copied.
        Cow::Borrowed(_) => String::from_utf8(bytes).unwrap_or_default(),
    };
    for line_break in ["\r\n", "\r"] {
        if text.contains('\r') {
            text = text.replace(line_break, "\n");
        }
    }
    Ok(text)
}
