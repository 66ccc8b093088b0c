//! Reads each layer into sources: a document, or one text for one path.

use std::{ffi::OsStr, fs::File, io, path::Path};

use styx_parse::internal::{DiagnosticBuilder, excerpt, parse_bool, read_to_limit};
use styx_tree::{Document, ValueBuf};

use super::Layer;
use crate::{Code, Diagnostic, KeyPath, ParseOptions, Segment};

/// What parts the nested keys in a variable's name.
pub(super) const NESTING: &str = "__";

pub(super) struct Sources {
    pub(super) list: Vec<Source>,
    /// The optional files that do not exist.
    pub(super) absent: Vec<String>,
    /// What was looked at, in words.
    pub(super) read: Vec<String>,
    pub(super) parse: ParseOptions,
}

pub(super) struct Source {
    pub(super) name: String,
    /// The position of its layer. The variables of one environment share it.
    pub(super) rank: usize,
    pub(super) content: Content,
}

pub(super) enum Content {
    Document(Document),
    Setting(Setting),
}

/// A variable or a flag.
pub(super) struct Setting {
    pub(super) keys: Vec<String>,
    pub(super) is_variable: bool,
    /// What its text may mean. The first holds unless the type refuses it.
    pub(super) readings: Vec<Reading>,
    /// Why a text that starts as a sequence or object does is not one.
    pub(super) syntax_error: Option<Diagnostic>,
}

pub(super) enum Reading {
    Structure(ValueBuf),
    Text(ValueBuf),
    /// The name of a variant with no payload, which is the unit here.
    Variant(String, ValueBuf),
    /// `1`, `yes`, `off` and the like.
    Bool(ValueBuf),
}

impl Sources {
    pub(super) fn read(layers: &[Layer], parse: ParseOptions) -> Result<Self, Diagnostic> {
        let mut sources = Sources { list: Vec::new(), absent: Vec::new(), read: Vec::new(), parse };
        for (rank, layer) in layers.iter().enumerate() {
            match layer {
                Layer::Fault(error) => return Err(error.clone()),
                Layer::Text { name, text } => sources.add(
                    name.clone(),
                    rank,
                    Document::parse_with(&**text, parse).map(Content::Document),
                )?,
                Layer::File { path, is_optional } => sources.add_file(path, *is_optional, rank)?,
                Layer::Flag { name, path, text } => {
                    sources.add(name.clone(), rank, flag(path, text, parse))?
                }
                Layer::Variables { prefix, all } => {
                    // So `APP_DB` comes before `APP_DB__URL`, whatever the environment's order.
                    let mut all = Vec::from_iter(all);
                    all.sort_by_key(|(name, _)| {
                        name.to_string_lossy().split(NESTING).map(str::to_owned).collect::<Vec<_>>()
                    });
                    for (name, text) in all {
                        let content = variable(name, prefix.len(), text, parse);
                        sources.add(format!("the variable {}", name.display()), rank, content)?;
                        sources.read.pop();
                    }
                    sources.read.push(format!("the variables {prefix}*"));
                }
            }
        }
        Ok(sources)
    }

    fn add(
        &mut self,
        name: String,
        rank: usize,
        content: Result<Content, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let content = content.map_err(|error| error.with_file(&name))?;
        self.read.push(name.clone());
        self.list.push(Source { name, rank, content });
        Ok(())
    }

    fn add_file(&mut self, path: &Path, is_optional: bool, rank: usize) -> Result<(), Diagnostic> {
        let name = path.to_string_lossy().into_owned();
        let is_absent = |error: &io::Error| {
            matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
        };
        let file = File::open(path);
        if is_optional && file.as_ref().is_err_and(is_absent) {
            self.absent.push(name);
            return Ok(());
        }
        let parse = self.parse;
        let read =
            || Document::parse_with(styx_parse::decode(&read_to_limit(file?, parse)?)?.0, parse);
        self.add(name, rank, read().map(Content::Document))
    }
}

/// Parts `path=value` at the first `=` that is outside a quoted key.
pub(super) fn split_assignment(assignment: &str) -> Result<(&str, &str), Diagnostic> {
    let mut signs =
        assignment.match_indices('=').map(|(at, _)| (&assignment[..at], &assignment[at + 1..]));
    let first = signs.clone().next();
    signs.find(|(path, _)| path.parse::<KeyPath>().is_ok()).or(first).ok_or_else(|| {
        let message = format!("`{}` has no `=`", excerpt(assignment));
        DiagnosticBuilder::new(Code::InvalidPath, message).help("write `key=value`").build()
    })
}

fn flag(path: &str, text: &str, parse: ParseOptions) -> Result<Content, Diagnostic> {
    let refuse = |help: &str| {
        DiagnosticBuilder::new(Code::InvalidPath, format!("`{}` cannot be set", excerpt(path)))
            .help(help)
            .build()
    };
    let key = |step: &Segment| match step {
        Segment::Key(key) => Ok(key.clone()),
        Segment::Index(_) => Err(refuse(
            "a layer replaces a sequence as a whole, so write all of it, as in `hosts=(a b)`",
        )),
        _ => Err(refuse("put a key that starts with `@` in quotes")),
    };
    let path = path.parse::<KeyPath>().ok().filter(|path| !path.is_empty());
    let path = path.ok_or_else(|| {
        refuse("write keys with dots between them, and quote one that has a dot or a space")
    })?;
    setting(path.segments().iter().map(key).collect::<Result<_, _>>()?, false, text, parse)
}

fn variable(
    name: &OsStr,
    prefix: usize,
    text: &OsStr,
    parse: ParseOptions,
) -> Result<Content, Diagnostic> {
    let (Some(name), Some(text)) = (name.to_str(), text.to_str()) else {
        let error = DiagnosticBuilder::new(Code::InvalidEncoding, "it is not valid Unicode");
        return Err(error.help("set it in UTF-8").build());
    };
    setting(name[prefix..].split(NESTING).map(str::to_owned).collect(), true, text, parse)
}

fn setting(
    keys: Vec<String>,
    is_variable: bool,
    text: &str,
    parse: ParseOptions,
) -> Result<Content, Diagnostic> {
    if keys.len() >= parse.get_max_depth() {
        let error =
            DiagnosticBuilder::new(Code::TooDeep, format!("it names {} nested keys", keys.len()));
        return Err(error.help("nest less, or raise the depth limit").build());
    }
    let structure =
        text.trim_start().starts_with(['(', '{', '@']).then(|| ValueBuf::parse_with(text, parse));
    let syntax_error = structure.as_ref().and_then(|it| it.as_ref().err().cloned());
    let mut readings = Vec::from_iter(structure.and_then(Result::ok).map(Reading::Structure));
    readings.push(Reading::Text(ValueBuf::scalar(text)));
    readings.push(Reading::Variant(text.to_owned(), ().into()));
    readings.extend(parse_bool(text, true).map(|value| Reading::Bool(value.into())));
    Ok(Content::Setting(Setting { keys, is_variable, readings, syntax_error }))
}
