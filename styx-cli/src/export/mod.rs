//! Writes a document's value as JSON, TOML or YAML.

mod data;
mod json;
mod toml;
mod yaml;

use std::io::{self, Write};

pub(crate) use data::Data;
use styx_parse::Diagnostic;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Json { is_compact: bool },
    Toml,
    Yaml,
}

impl Format {
    /// Finds what the format cannot express, so that no output is ever left half written.
    pub(crate) fn accept(self, data: Data<'_>, source: &str) -> Result<(), Diagnostic> {
        match self {
            Format::Toml => toml::accept(data, source),
            Format::Json { .. } | Format::Yaml => data.inspect(source, |_| None),
        }
    }

    /// Writes data that was accepted, with a line break at the end.
    pub(crate) fn write(self, data: Data<'_>, out: &mut impl Write) -> io::Result<()> {
        match self {
            Format::Json { is_compact } => json::write(data, is_compact, out),
            Format::Toml => toml::write(data, out),
            Format::Yaml => yaml::write(data, out),
        }
    }
}
