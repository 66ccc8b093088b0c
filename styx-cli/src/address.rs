//! A `PATH` argument: a key path that may also start with a dot, and name the end of a sequence.
//!
//! The additions are all malformed as key paths, so they hide no key: `a.-1` and `a.+` are keys.

use std::{fmt, str::FromStr};

use styx_parse::internal::{DiagnosticBuilder, excerpt, path_step};
use styx_tree::{Code, Diagnostic, Document, Segment};

use crate::export::lone_value;

#[derive(Clone)]
pub(crate) enum Step {
    Plain(Segment),
    /// `[-1]` is the last element.
    FromEnd(usize),
    /// `[+]`, a new last element.
    Append,
}

pub(crate) struct Address {
    steps: Vec<Step>,
}

impl Address {
    /// Reads the path of something that must be there already.
    pub(crate) fn of_existing(text: &str) -> Result<Self, Diagnostic> {
        let address: Address = text.parse()?;
        if !address.steps.iter().any(|step| matches!(step, Step::Append)) {
            return Ok(address);
        }
        let message =
            format!("the path `{}` names a new element, which can only be set", excerpt(text));
        Err(DiagnosticBuilder::new(Code::InvalidPath, message)
            .help("`[-1]` is the last one")
            .build())
    }

    /// The steps from the root object. A document that is only `@ (…)` is that sequence to
    /// `styx json`, so a path can start with a position in it.
    pub(crate) fn steps_in(&self, document: &Document) -> Vec<Step> {
        let is_implied =
            self.steps.first().is_some_and(Step::is_position) && lone_value(document).is_some();
        let unit = is_implied.then(|| Step::Plain(Segment::Tag("@".into())));
        unit.into_iter().chain(self.steps.iter().cloned()).collect()
    }
}

impl FromStr for Address {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut steps = Vec::new();
        let mut at = usize::from(text == ".");
        while at < text.len() {
            // As in yq, `.[0]` is `[0]`.
            at += usize::from(text[at..].starts_with(".["));
            let (step, end) = match step_at_end(text, at) {
                Some(found) => found,
                None => path_step(text, at).map(|(it, end)| (Step::Plain(it), end)).map_err(|error| {
                    let help = "a position is `[0]` for the first element, `[-1]` for the last, \
                                or `[+]` for a new one";
                    match text[at..].starts_with('[') {
                        true => DiagnosticBuilder::from(error).help(help).build(),
                        false => error,
                    }
                })?,
            };
            steps.push(step);
            at = end;
        }
        Ok(Address { steps })
    }
}

/// `"[+]" | "[-" digits "]"`, and where it ends.
fn step_at_end(text: &str, at: usize) -> Option<(Step, usize)> {
    let (inside, _) = text[at..].strip_prefix('[')?.split_once(']')?;
    let step = match inside.as_bytes() {
        b"+" => Step::Append,
        [b'-', b'0'..=b'9', ..] => Step::FromEnd(inside[1..].parse().ok().filter(|&it| it > 0)?),
        _ => return None,
    };
    Some((step, at + inside.len() + 2))
}

impl Step {
    pub(crate) fn is_position(&self) -> bool {
        !matches!(self, Step::Plain(Segment::Key(_) | Segment::Tag(_)))
    }

    /// The step in a parent that, if it is a sequence, has `length`. A position that is not there
    /// becomes one past the end, so that following it fails.
    pub(crate) fn segment(&self, length: Option<usize>) -> Segment {
        let length = length.unwrap_or(0);
        match self {
            Step::Plain(segment) => segment.clone(),
            Step::FromEnd(count) => Segment::Index(length.checked_sub(*count).unwrap_or(length)),
            Step::Append => Segment::Index(length),
        }
    }

    /// Puts the step as it was written into the error from following its [`segment`](Self::segment).
    pub(crate) fn reword(&self, error: Diagnostic, length: Option<usize>) -> Diagnostic {
        let Step::FromEnd(_) = self else { return error };
        let message = error.message().replace(&self.segment(length).to_string(), &self.to_string());
        let help = match length {
            Some(length) => format!("the length is {length}, and `[-1]` is the last element"),
            None => error.help().unwrap_or_default().to_owned(),
        };
        let reworded = DiagnosticBuilder::new(error.code(), message).path(error.path().clone());
        let placed =
            error.location().cloned().into_iter().fold(reworded, DiagnosticBuilder::location);
        placed.help(help).build()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Plain(segment) => segment.fmt(f),
            Step::FromEnd(count) => write!(f, "[-{count}]"),
            Step::Append => f.write_str("[+]"),
        }
    }
}
