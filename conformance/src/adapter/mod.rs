//! Answers the runner for this project's crates, by either path.

mod scalars;
mod schemas;
pub mod syntax;
pub(crate) mod targets;

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde::{Serialize, de::DeserializeOwned};
use styx_bind::{Deserializer, Diagnostic, Options, ParseOptions};
use styx_tree::Document;

use crate::{
    Failure,
    answer::{Answer, Fault},
    case::{DOCUMENT, Group, Syntax},
};

/// Answers one conformance case. docs/conformance.md describes the arguments.
#[derive(Debug, clap::Parser)]
#[command(name = "styx-adapter")]
pub struct Request {
    /// Build a tree first, instead of streaming.
    #[arg(long)]
    tree: bool,
    /// Bind scalars and targets through schemas, instead of serde types.
    #[arg(long)]
    no_serde: bool,

    group: Group,
    document: PathBuf,
    #[arg(long)]
    schema: Option<PathBuf>,
    #[arg(long)]
    target: Option<String>,
    #[arg(long = "type")]
    root_type: Option<String>,
    #[arg(long, default_value = "unified")]
    syntax: Syntax,
    #[arg(long)]
    max_depth: Option<usize>,
    #[arg(long)]
    max_size: Option<usize>,
    #[arg(long)]
    doc_comments: bool,
    #[arg(long)]
    lenient: bool,
    #[arg(long)]
    loose: bool,
    #[arg(long)]
    naming: bool,
    #[arg(long)]
    infer: bool,
    #[arg(long)]
    strict: bool,
}

impl Request {
    /// The answer. An error means that the request is malformed, never the document.
    pub fn answer(&self) -> Result<Answer, Failure> {
        match styx_parse::decode(&fs::read(&self.document)?) {
            Ok((source, _)) => self.answer_for(&source),
            Err(error) => Ok(refused([&error])),
        }
    }

    /// The answer, if the document held `source`.
    pub fn answer_for(&self, source: &str) -> Result<Answer, Failure> {
        let target = || self.target.as_deref().ok_or("`--target` is missing");
        match self.group {
            Group::Syntax => answer_with(self.parse(source), &[]),
            // Only serde has a character type, and only schemas have timestamps.
            Group::Scalars => match (target()?, self.no_serde) {
                (target @ "char", _) => scalars::answer(self, source, target),
                (target @ "timestamp", _) | (target, true) => schemas::scalar(self, source, target),
                (target, false) => scalars::answer(self, source, target),
            },
            Group::Binding if !self.no_serde => targets::answer(self, source, target()?),
            Group::Binding | Group::Schemas => schemas::answer(self, source),
        }
    }

    fn parse_options(&self) -> ParseOptions {
        let options = ParseOptions::new();
        options
            .max_depth(self.max_depth.unwrap_or(options.get_max_depth()))
            .max_size(self.max_size.unwrap_or(options.get_max_size()))
            .syntax(match self.syntax {
                Syntax::Unified => styx_bind::Syntax::Unified,
                Syntax::Published => styx_bind::Syntax::Published,
            })
    }

    fn options(&self) -> Options {
        let options = Options::new().parse_options(self.parse_options());
        options.lenient(self.lenient).loose(self.loose).naming(self.naming).infer(self.infer)
    }

    fn parse(&self, source: &str) -> Result<serde_json::Value, Diagnostic> {
        if !self.tree {
            return syntax::from_events(source, self.parse_options(), self.doc_comments);
        }
        let document = Document::parse_with(source, self.parse_options())?;
        Ok(syntax::from_tree((&document).into(), self.doc_comments))
    }

    /// Binds to a serde type, and answers with what `show` makes of the value.
    fn bind<T: DeserializeOwned, S: Serialize>(
        &self,
        source: &str,
        show: impl FnOnce(T) -> S,
    ) -> Result<Answer, Failure> {
        let document = self.tree.then(|| Document::parse_with(source, self.parse_options()));
        let mut deserializer = match &document {
            Some(Ok(document)) => Deserializer::from_value(document, self.options()),
            Some(Err(error)) => return Ok(refused([error])),
            None => Deserializer::new(source, self.options()),
        };
        let result = deserializer.bind().map(show).map_err(Diagnostic::from);
        answer_with(result, &deserializer.warnings())
    }
}

fn answer_with(
    result: Result<impl Serialize, Diagnostic>,
    warnings: &[Diagnostic],
) -> Result<Answer, Failure> {
    Ok(match result {
        Ok(value) => Answer::Accepted {
            value: serde_json::value::to_raw_value(&value)?,
            warnings: warnings.iter().map(|warning| warning.code().to_string()).collect(),
        },
        Err(error) => refused([&error]),
    })
}

fn refused<'a>(errors: impl IntoIterator<Item = &'a Diagnostic>) -> Answer {
    let fault = |error: &Diagnostic| {
        let file = error.file().and_then(|path| Path::new(path).file_name()?.to_str());
        Fault {
            code: Some(error.code().to_string()),
            file: file.filter(|name| *name != DOCUMENT).map(String::from),
            span: error.span().map(|span| [span.start, span.end]),
            text: None,
            message: Some(error.to_string()),
        }
    };
    Answer::Refused { errors: errors.into_iter().map(fault).collect() }
}
