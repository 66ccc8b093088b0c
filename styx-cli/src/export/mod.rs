//! Writes a document's value as JSON, TOML or YAML.

mod data;
mod json;
mod page;
mod toml;
mod word;
mod yaml;

use std::io::{self, Write};

pub(crate) use data::{Data, lone_value};
use styx_parse::{
    Code, Diagnostic,
    internal::{DiagnosticBuilder, excerpt},
};
use styx_tree::Document;
pub(crate) use word::is_toml_datetime;

use self::{data::Shape, page::Page};

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Json { is_compact: bool },
    Toml,
    Yaml,
}

impl Format {
    /// Finds what the format cannot express, so that no output is ever left half written. The
    /// warning is about the first number that `--infer` has to leave as text.
    pub(crate) fn accept(
        self,
        data: Data<'_>,
        source: &str,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let is_toml = matches!(self, Format::Toml);
        if is_toml && !matches!(data.shape(), Shape::Map(_)) {
            return Err(
                data.refuse(source, "a TOML document is a table, and this is not an object")
            );
        }
        let mut warning = None;
        data.inspect(source, &mut |value, shape| {
            if let (None, Shape::Word(text), Some(span)) = (&warning, shape, value.span())
                && word::loses_type(text, self)
            {
                let message = format!(
                    "the number `{}` is printed as text, as are any like it",
                    excerpt(text)
                );
                let help = "give it a type with a schema, or put it in quotes if it is text";
                let builder = DiagnosticBuilder::new(Code::Unrepresentable, message).warning();
                warning = Some(builder.at(source, span).help(help).build());
            }
            toml::objection(shape).filter(|_| is_toml)
        })?;
        Ok(warning)
    }

    /// Writes data that was accepted, with the comments of its document where the format has any.
    pub(crate) fn write(
        self,
        data: Data<'_>,
        document: &Document,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match self {
            Format::Json { is_compact } => json::write(data, is_compact, out),
            Format::Toml => Page::fill(data, document, out, toml::write),
            Format::Yaml => Page::fill(data, document, out, yaml::write),
        }
    }
}
