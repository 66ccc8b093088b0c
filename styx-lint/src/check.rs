//! Runs the lints, and decides which of their findings become warnings.

use std::collections::HashSet;

use styx_tree::{Code, Diagnostic, DiagnosticBuilder, KeyPath, Recovered, Value};

use crate::{
    Lint,
    allow::Allowed,
    finding::Finding,
    text::{Text, is_within},
};

/// [`check`] stops at this many warnings. One more, with the code `too-many-errors`, says so.
pub const MAX_WARNINGS: usize = 1000;

/// The warnings for a text, in the order of the source.
///
/// One habit gives one warning, and a line with a syntax error gives none. The time taken grows
/// with the length of the text, but for sorting.
///
/// ```
/// let warnings = styx_lint::check(&styx_tree::recover("name 'web'"));
/// assert_eq!((warnings[0].name(), warnings[0].span()), ("foreign-quotes", Some(5..10)));
/// assert!(warnings[0].fixes()[0].is_certain());
/// ```
///
/// A [`Document`](styx_tree::Document) converts:
///
/// ```
/// let document = styx_tree::parse("name web")?;
/// assert!(styx_lint::check(&document.into()).is_empty());
/// # Ok::<(), styx_tree::Diagnostic>(())
/// ```
pub fn check(recovered: &Recovered) -> Vec<Diagnostic> {
    check_only(recovered, |_| true)
}

/// [`check`], as if a comment silenced each lint that `is_wanted` refuses.
///
/// ```
/// let recovered = styx_tree::recover("host: a\nname 'web'");
/// assert_eq!(styx_lint::check_only(&recovered, |lint| lint.name() != "key-colon").len(), 1);
/// ```
pub fn check_only(recovered: &Recovered, is_wanted: impl Fn(&Lint) -> bool) -> Vec<Diagnostic> {
    let text = Text::new(recovered);
    let mut found = reportable(&text, habits(&text));
    found.retain(|(lint, _)| is_wanted(lint));
    let is_cut_short = found.len() > MAX_WARNINGS;
    found.truncate(MAX_WARNINGS);
    let warnings = found.into_iter().map(|(lint, finding)| {
        let path = path_at(recovered, finding.span.start);
        let warning = Diagnostic::custom(lint.name(), finding.message).help(lint.help);
        let warning = warning.location(text.lines().location(finding.span)).path(path);
        finding.fixes.into_iter().fold(warning, DiagnosticBuilder::fix)
    });
    let notice = is_cut_short.then(|| {
        let message = format!("only the first {MAX_WARNINGS} warnings are shown");
        DiagnosticBuilder::new(Code::TooManyErrors, message)
    });
    warnings.chain(notice).map(|warning| warning.warning().build()).collect()
}

pub(crate) type Found = (&'static Lint, Finding);

/// One finding for each habit, in order: the one that starts first, or whose lint is listed first.
pub(crate) fn habits(text: &Text<'_>) -> Vec<Found> {
    let findings = |lint: &'static Lint| (lint.find)(text).into_iter().map(move |it| (lint, it));
    let mut found: Vec<_> = Lint::ALL.iter().flat_map(findings).collect();
    found.sort_by_key(|(_, finding)| finding.extent.start);
    let mut taken = 0;
    found.retain(|(_, Finding { extent, .. })| {
        let is_new = extent.start >= taken;
        if is_new {
            taken = extent.end;
        }
        is_new || extent.is_empty()
    });
    found
}

/// Those that are neither silenced nor part of a syntax error.
pub(crate) fn reportable(text: &Text<'_>, mut found: Vec<Found>) -> Vec<Found> {
    if found.is_empty() {
        return found;
    }
    let places = text.recovered.errors().iter().filter_map(Diagnostic::location);
    let broken_lines: HashSet<_> = places.map(|place| place.line()).collect();
    // Lines that were passed over whole are most often the text of a heredoc or a quotation.
    let unread = text.recovered.invalid_spans().filter(|it| text.source[it.clone()].contains('\n'));
    let unread: Vec<_> = unread.collect();
    let allowed = Allowed::new(text);
    found.retain(|(lint, Finding { span, .. })| {
        !broken_lines.contains(&text.line_number(span.start))
            && !is_within(&unread, span.start)
            && !allowed.covers(lint.name(), span.start)
    });
    found.sort_by_key(|(_, finding)| finding.span.start);
    found
}

/// The path of a finding that starts in a scalar value. The path of a mistaken key would not help.
fn path_at(recovered: &Recovered, offset: usize) -> KeyPath {
    match recovered.at_offset(offset) {
        Some(styx_tree::Found::Value(scalar @ Value::Scalar(_))) => scalar.path(),
        _ => KeyPath::new(),
    }
}
