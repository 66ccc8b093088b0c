//! A comment that fails to silence a lint.

use super::Lint;
use crate::{
    allow::{Directive, directives},
    clue::Clue,
    finding::Finding,
    text::Text,
};

pub(super) const LINT: Lint = Lint {
    name: "unknown-lint",
    reason: "A comment that names no lint, or one that does not exist, silences nothing.",
    example: "// styx: allow(key-colons)\nport 80\n",
    help: "write `// styx: allow(NAME)` or `// styx: allow-file(NAME)`, with a name that a warning shows",
    clues: &[Clue::Comment(|comment| Directive::read(comment).is_some())],
    find,
};

fn find(text: &Text<'_>) -> Vec<Finding> {
    let is_known = |name: &&str| Lint::ALL.iter().any(|lint| lint.name == *name);
    let findings = directives(text).filter_map(|comment| {
        let names = Directive::read(comment)?.names;
        let Some(name) = names.iter().find(|name| !is_known(name)) else {
            return names.is_empty().then(|| Finding::new(comment.span(), "this names no lint"));
        };
        let start = name.as_ptr().addr() - text.source.as_ptr().addr();
        Some(Finding::new(start..start + name.len(), "there is no lint of this name"))
    });
    findings.collect()
}
