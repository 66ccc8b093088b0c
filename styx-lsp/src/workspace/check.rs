//! All the diagnostics of a document, each with a place in it.

use std::ops::Range;

use styx_tree::Diagnostic;

use super::{Document, Workspace};
use crate::analysis::{
    fixes::shown_span,
    schemas::{directive, inline_schema},
};

/// The most that are shown for one document.
const MOST_FINDINGS: usize = 500;

pub(crate) struct Finding {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) span: Range<usize>,
    /// Whether the fault is in a schema, an import or the settings. It is then shown where that is named.
    pub(crate) is_elsewhere: bool,
}

impl Workspace {
    pub(crate) fn findings<'a>(&self, document: &'a Document) -> &'a [Finding] {
        document.analysed.findings.get_or_init(|| {
            // An editor may share a JSON Schema's buffer, which is no Styx.
            let is_json = document.path.extension().is_some_and(|it| it == "json");
            if is_json || self.settings(document).is_excluded() {
                Vec::new()
            } else {
                self.check(document)
            }
        })
    }

    fn check(&self, document: &Document) -> Vec<Finding> {
        let (tree, setup) = (self.tree(document), self.setup(document));
        let schema = self.schema(document, tree);
        let mut found = tree.errors().to_vec();
        let schema_faults =
            schema.filter(|_| document.applied.borrow().is_sound).map(|schema| schema.check(tree));
        found.extend(schema_faults.into_iter().flatten());
        // An inline schema's faults are among those of applying it.
        let outline = inline_schema(tree).is_none().then(|| self.outline(document)).flatten();
        let applied = document.applied.borrow();
        let imports = outline.and_then(|outline| Some(outline.imports().first()?.0.clone()));
        let groups = [
            (&setup.problems[..], None),
            (
                &applied.problems[..],
                directive(tree).map(|entry| entry.key().span().start..entry.span().end),
            ),
            (outline.map_or(&[][..], |outline| outline.diagnostics()), imports),
        ];
        let here = |diagnostic: Diagnostic| Finding {
            span: shown_span(tree, &diagnostic),
            diagnostic,
            is_elsewhere: false,
        };
        let mut findings: Vec<_> = found.into_iter().map(here).collect();
        for (problems, anchor) in groups {
            for problem in problems.iter().cloned() {
                let is_here =
                    problem.file().is_none_or(|file| document.path.to_string_lossy() == file);
                let is_said = |it: &Finding| {
                    it.diagnostic.span() == problem.span()
                        && it.diagnostic.message() == problem.message()
                };
                if !is_here {
                    let span = anchor.clone().unwrap_or(0..0);
                    let line = tree.source()[span.clone()].lines().next().unwrap_or_default();
                    findings.push(Finding {
                        diagnostic: problem,
                        span: span.start..span.start + line.len(),
                        is_elsewhere: true,
                    });
                } else if !findings.iter().any(is_said) {
                    findings.push(here(problem));
                }
            }
        }
        let lints = self.sound_settings(document).into_iter().flat_map(|it| it.lint(tree));
        findings.extend(lints.take(MOST_FINDINGS).map(here));
        findings.truncate(MOST_FINDINGS);
        findings
    }
}
