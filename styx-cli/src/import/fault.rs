//! The errors that every format can meet, placed in the imported file.

use std::{borrow::Cow, ops::Range};

use styx_parse::{
    Code, Diagnostic, Location, Segment,
    internal::{DiagnosticBuilder, excerpt},
};

/// The way from the root to the value being read.
pub(super) struct Trail<'s> {
    pub(super) source: &'s str,
    pub(super) steps: Vec<Step<'s>>,
    pub(super) max_depth: usize,
}

pub(super) enum Step<'s> {
    /// The `@` before a root that is not an object.
    UnitKey,
    Key(Cow<'s, str>),
    Index(usize),
}

impl Trail<'_> {
    /// Whether a container may start here.
    pub(super) fn check_depth(&self, span: Range<usize>) -> Result<(), Diagnostic> {
        match self.steps.len() > self.max_depth {
            true => Err(too_deep(self.max_depth).at(self.source, span).build()),
            false => Ok(()),
        }
    }

    pub(super) fn repeated_key(
        &self,
        key: &str,
        first: Range<usize>,
        second: Range<usize>,
    ) -> Diagnostic {
        let segments = self.steps.iter().filter_map(|step| match step {
            Step::UnitKey => None,
            Step::Key(key) => Some(Segment::Key(key.to_string())),
            Step::Index(index) => Some(Segment::Index(*index)),
        });
        DiagnosticBuilder::new(
            Code::DuplicateKey,
            format!("the key `{}` is repeated", excerpt(key)),
        )
        .at(self.source, second)
        .path(segments.chain([Segment::Key(key.to_owned())]).collect())
        .related("first defined", Location::new(self.source, first))
        .help("keys are unique in Styx; remove or rename one")
        .build()
    }
}

pub(super) fn malformed(format: &str, reason: &str) -> DiagnosticBuilder {
    let mut reason = reason.to_owned();
    if let Some(initial) = reason.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    DiagnosticBuilder::new(Code::InvalidImport, format!("invalid {format}: {reason}"))
}

pub(super) fn too_deep(limit: usize) -> DiagnosticBuilder {
    DiagnosticBuilder::new(Code::TooDeep, format!("nesting is deeper than the limit of {limit}"))
        .help("flatten the document")
}
