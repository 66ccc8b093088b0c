//! Runs the lints at the levels that the settings give them.

use styx_bind::schema::Typed;
use styx_lint::{Lint, MAX_WARNINGS};
use styx_tree::{Diagnostic, DiagnosticBuilder, Recovered};

#[derive(Clone, Debug, Default)]
pub(crate) struct Levels {
    allowed: Vec<&'static str>,
    denied: Vec<&'static str>,
}

impl Levels {
    pub(crate) fn read(lints: Option<&Typed>) -> Self {
        let at = |level| {
            names()
                .filter(|&name| lints.and_then(|it| it.get(name)?.text()) == Some(level))
                .collect()
        };
        Levels { allowed: at("allow"), denied: at("deny") }
    }

    pub(crate) fn check(&self, recovered: &Recovered) -> Vec<Diagnostic> {
        let mut found = styx_lint::check(recovered);
        // Lints of a lower level must not use up the room for those of a higher one.
        if found.len() > MAX_WARNINGS && self.allowed.len() + self.denied.len() > 0 {
            let not_denied = Vec::from_iter(names().filter(|name| !self.denied.contains(name)));
            found = check_without(recovered, &not_denied);
            found.extend(check_without(recovered, &[&self.allowed[..], &self.denied].concat()));
            found.sort_by_key(|it| it.span().map_or(usize::MAX, |span| span.start));
            found.dedup();
        }
        found.retain(|it| !self.allowed.contains(&it.name()));
        let raise = |it: Diagnostic| match self.denied.contains(&it.name()) {
            true => DiagnosticBuilder::from(it).error().build(),
            false => it,
        };
        found.into_iter().map(raise).collect()
    }

    pub(crate) fn fix(&self, recovered: &Recovered) -> Option<Recovered> {
        if self.allowed.is_empty() {
            return styx_lint::fix(recovered);
        }
        // The comment goes first, since a fix may add to the end of the text.
        let source = recovered.source();
        let text = source.strip_prefix('\u{feff}').unwrap_or(source);
        let mark = &source[..source.len() - text.len()];
        let head = format!("{mark}{}\n", silencer(&self.allowed));
        let fixed = styx_lint::fix(&lengthened(recovered, format!("{head}{text}")))?;
        let fixed = format!("{mark}{}", fixed.source().strip_prefix(&head)?);
        Some(Recovered::parse_with(fixed, recovered.options()))
    }
}

fn names() -> impl Iterator<Item = &'static str> {
    Lint::ALL.iter().map(Lint::name)
}

/// The comment goes last, so that every place stays true.
fn check_without(recovered: &Recovered, names: &[&str]) -> Vec<Diagnostic> {
    let comment = if names.is_empty() { String::new() } else { silencer(names) };
    styx_lint::check(&lengthened(recovered, format!("{}\n\n{comment}", recovered.source())))
}

fn silencer(names: &[&str]) -> String {
    format!("// styx: allow-file({})", names.join(", "))
}

/// Parses a longer form of a text. What was added does not count toward the size limit.
fn lengthened(original: &Recovered, source: String) -> Recovered {
    let (options, added) = (original.options(), source.len() - original.source().len());
    Recovered::parse_with(source, options.max_size(options.get_max_size().saturating_add(added)))
}
