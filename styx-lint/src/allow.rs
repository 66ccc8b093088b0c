//! The comments that silence lints.

use std::{collections::HashMap, ops::Range};

use styx_tree::{Comment, Form, Value};

use crate::text::{Role, Text, is_within};

/// `// styx: allow(a, b)` or `// styx: allow-file(a, b)`, with any reason after it.
pub(crate) struct Directive<'d> {
    is_for_file: bool,
    /// A comment that is not well formed has none.
    pub(crate) names: Vec<&'d str>,
}

impl<'d> Directive<'d> {
    pub(crate) fn read(comment: Comment<'d>) -> Option<Self> {
        // Most comments are told apart by their first letter.
        let first = comment.source().bytes().find(|byte| !matches!(byte, b'/' | b' '))?;
        if first.is_ascii_graphic() && first != b's' {
            return None;
        }
        let rest =
            comment.text().trim_start().strip_prefix("styx:")?.trim().strip_prefix("allow")?;
        let for_file = rest.strip_prefix("-file");
        let list = for_file.unwrap_or(rest).strip_prefix('(').and_then(|it| it.split_once(')'));
        let names =
            list.iter().flat_map(|list| list.0.split([',', ' '])).filter(|it| !it.is_empty());
        Some(Directive { is_for_file: for_file.is_some(), names: names.collect() })
    }
}

/// The comments that are directives. Each is a clue, so the words show whether there are any.
pub(crate) fn directives<'d>(text: &Text<'d>) -> impl Iterator<Item = Comment<'d>> {
    let has_any =
        text.words.iter().any(|it| it.role == Role::Comment && it.source.contains("styx:"));
    text.recovered
        .comments()
        .take_while(move |_| has_any)
        .filter(|it| Directive::read(*it).is_some())
}

/// What a comment holds for whether or not it belongs to an entry: the next line if it has its own,
/// and otherwise its line, with the block that opens just before it.
fn reach(text: &Text<'_>, comment: Comment<'_>) -> Range<usize> {
    let at = text.words.partition_point(|word| word.start < comment.span().start);
    let (before, from) = text.words.split_at(at);
    let last = match (before.last(), from) {
        (Some(opener), [own, rest @ ..]) if !own.starts_line => {
            rest.iter().take_while(|word| opener.is_opener() && word.depth >= own.depth).last()
        }
        _ => from.get(1).filter(|next| {
            text.line_number(next.start) == text.line_number(comment.span().start) + 1
        }),
    };
    comment.span().start..last.map_or(comment.span().end, |word| word.start)
}

/// Whether one of the `comments` may belong to an entry inside `value`.
fn may_hold(value: Value<'_>, comments: &[Comment<'_>]) -> bool {
    let span = value.span();
    // One that is never closed ends before the comment beside its last entry.
    let rest = value.document().source()[span.end..].trim_start_matches([' ', '\t', ',']);
    let next = comments.get(comments.partition_point(|it| it.span().start < span.start));
    !matches!(value.form(), Form::Braced | Form::Parenthesized)
        || rest.starts_with("//")
        || next.is_some_and(|it| it.span().start < span.end)
}

/// Where each lint is silenced. Both the starts and the ends of its ranges are in order.
pub(crate) struct Allowed<'d>(HashMap<&'d str, Vec<Range<usize>>>);

impl<'d> Allowed<'d> {
    pub(crate) fn new(text: &Text<'d>) -> Self {
        let mut allowed = Allowed(HashMap::new());
        let directives: Vec<_> = directives(text).collect();
        for &comment in &directives {
            allowed.add(text, comment, reach(text, comment));
        }
        let mut walk = text.recovered.walk();
        while let Some(value) = walk.next().filter(|_| !allowed.0.is_empty()) {
            if !may_hold(value, &directives) {
                walk.skip_children();
            }
            let Some(entry) = walk.entry() else { continue };
            for comment in entry.comments_above().chain(entry.comment_beside()) {
                allowed.add(text, comment, entry.span());
            }
        }
        for ranges in allowed.0.values_mut() {
            ranges.sort_by_key(|range| range.start);
            ranges.dedup_by(|later, earlier| later.end <= earlier.end);
        }
        allowed
    }

    fn add(&mut self, text: &Text<'d>, comment: Comment<'d>, span: Range<usize>) {
        let Some(directive) = Directive::read(comment) else { return };
        let range = match directive.is_for_file {
            true => 0..text.source.len(),
            false => text.line(span.start).start..text.line(span.end).end,
        };
        for name in directive.names {
            self.0.entry(name).or_default().push(range.clone());
        }
    }

    pub(crate) fn covers(&self, name: &str, offset: usize) -> bool {
        self.0.get(name).is_some_and(|ranges| is_within(ranges, offset))
    }
}
