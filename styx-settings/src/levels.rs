//! Runs the lints at the levels that the settings give them.

use styx_bind::schema::Typed;
use styx_lint::{Lint, MAX_WARNINGS, check_only, fix_only};
use styx_tree::{Diagnostic, DiagnosticBuilder, Recovered};

#[derive(Clone, Debug, Default)]
pub(crate) struct Levels {
    allowed: Vec<&'static str>,
    denied: Vec<&'static str>,
}

impl Levels {
    pub(crate) fn read(lints: Option<&Typed>) -> Self {
        let at = |level| {
            Lint::ALL
                .iter()
                .map(Lint::name)
                .filter(|&name| lints.and_then(|it| it.get(name)?.text()) == Some(level))
                .collect()
        };
        Levels { allowed: at("allow"), denied: at("deny") }
    }

    pub(crate) fn check(&self, recovered: &Recovered) -> Vec<Diagnostic> {
        let is_denied = |name: &str| self.denied.contains(&name);
        let mut found = check_only(recovered, |lint| !self.allowed.contains(&lint.name()));
        // Warnings must not use up the room for errors.
        if found.len() > MAX_WARNINGS && !self.denied.is_empty() {
            found.retain(|it| !is_denied(it.name()));
            found.extend(check_only(recovered, |lint| is_denied(lint.name())));
            found.sort_by_key(|it| it.span().map_or(usize::MAX, |span| span.start));
            found.dedup();
        }
        let raise = |it: Diagnostic| match is_denied(it.name()) {
            true => DiagnosticBuilder::from(it).error().build(),
            false => it,
        };
        found.into_iter().map(raise).collect()
    }

    pub(crate) fn fix(&self, recovered: &Recovered) -> Option<Recovered> {
        fix_only(recovered, |lint| !self.allowed.contains(&lint.name()))
    }
}
