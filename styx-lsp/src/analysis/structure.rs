//! The shape of a text: its symbols, what folds, what a selection grows to, and its colours.

use std::{collections::VecDeque, iter::successors, ops::Range};

use styx_tree::{Form, Found, Recovered, TokenKind, Value};

use super::{line_start, touches, under_cursor};

/// Editors stall on larger answers, and some cannot read deeper ones.
const MOST_SYMBOLS: usize = 20_000;
const DEEPEST: usize = 32;

pub(crate) struct Symbol<'d> {
    pub(crate) name: String,
    pub(crate) value: Value<'d>,
    pub(crate) span: Range<usize>,
    pub(crate) name_span: Range<usize>,
    pub(crate) children: Vec<Symbol<'d>>,
}

/// The entries of an object, or the elements of a sequence that hold more.
fn children(value: Value<'_>) -> impl Iterator<Item = Symbol<'_>> {
    let symbol = |name, value, span, name_span| Symbol {
        name,
        value,
        span,
        name_span,
        children: Vec::new(),
    };
    let entries = value.as_object().into_iter().flatten();
    let entries = entries.map(move |it| {
        symbol(it.key().segment().to_string(), it.value(), it.span(), it.key().span())
    });
    let elements = value.as_sequence().into_iter().flatten().enumerate();
    let elements = elements.filter(|(_, it)| matches!(it, Value::Object(_) | Value::Sequence(_)));
    entries.chain(elements.map(move |(index, it)| {
        symbol(format!("[{index}]"), it, it.span(), it.span().start..it.span().start)
    }))
}

/// A large text keeps its outer levels.
pub(crate) fn symbols(tree: &Recovered) -> Vec<Symbol<'_>> {
    let mut top: Vec<_> = children(tree.into()).take(MOST_SYMBOLS).collect();
    let mut room = MOST_SYMBOLS - top.len();
    let mut ahead: VecDeque<_> = top.iter_mut().map(|symbol| (symbol, 1)).collect();
    while let Some((symbol, depth)) =
        ahead.pop_front().filter(|&(_, depth)| room > 0 && depth < DEEPEST)
    {
        symbol.children = children(symbol.value).take(room).collect();
        room -= symbol.children.len();
        ahead.extend(symbol.children.iter_mut().map(|child| (child, depth + 1)));
    }
    top
}

/// The spans that fold, outer ones first, and whether each is a comment. The line of a closing bracket
/// is left out, so that it stays in view.
pub(crate) fn folds(tree: &Recovered, most: usize) -> Vec<(Range<usize>, bool)> {
    let (source, mut folds) = (tree.source(), Vec::new());
    let mut ahead = VecDeque::from([Value::from(tree)]);
    while let Some(value) = ahead.pop_front().filter(|_| folds.len() < most) {
        let entries = value.as_object().into_iter().flatten().map(|entry| entry.value());
        let inside = entries.chain(value.as_sequence().into_iter().flatten());
        ahead.extend(
            inside.filter(|it| it.source().contains('\n')).take(most.saturating_sub(ahead.len())),
        );
        let (mut span, is_own) =
            (value.span(), !matches!(value.form(), Form::Implicit | Form::Tag));
        let last_line = line_start(source, span.end);
        let is_closer =
            |text: &str| text.trim_start().starts_with(['}', ')']) || value.form() == Form::Heredoc;
        if last_line > span.start && is_closer(&source[last_line..span.end]) {
            span.end = last_line - 1;
        }
        folds.extend((is_own && source[span.clone()].contains('\n')).then_some((span, false)));
    }
    let mut comments = tree.comments().map(|comment| comment.span()).peekable();
    while let Some(mut run) = comments.next().filter(|_| folds.len() < most) {
        let first = run.clone();
        let starts_line = source[..run.start]
            .trim_end_matches([' ', '\t'])
            .chars()
            .next_back()
            .is_none_or(|it| it == '\n');
        let is_next = |gap: &str| matches!(gap.trim_matches([' ', '\t', '\r']), "\n");
        while let Some(next) =
            comments.next_if(|next| starts_line && is_next(&source[run.end..next.start]))
        {
            run.end = next.end;
        }
        folds.extend((run != first).then_some((run, true)));
    }
    folds
}

/// The spans around a cursor, each inside the next.
pub(crate) fn selections(tree: &Recovered, offset: usize) -> Vec<Range<usize>> {
    let word = under_cursor(tree, offset);
    let (key, value) = match word.map(|(found, _)| found).or_else(|| tree.at_offset(offset)) {
        Some(Found::Key(key, value)) => (Some(key.span()), Some(value)),
        Some(Found::Value(value)) => (None, Some(value)),
        _ => (None, None),
    };
    let around = successors(value, Value::parent)
        .flat_map(|it| [Some(it.span()), it.entry().map(|it| it.span())]);
    let mut spans: Vec<_> =
        key.into_iter().chain(around.flatten()).filter(|span| touches(span, offset)).collect();
    spans.dedup_by(|outer, inner| {
        outer == inner || outer.start > inner.start || outer.end < inner.end
    });
    spans.truncate(2 * DEEPEST);
    let whole = 0..tree.source().len();
    spans.extend((spans.last() != Some(&whole)).then_some(whole));
    spans
}

/// What a token is drawn as. Every scalar is a string, since only a type gives it another meaning.
#[derive(Clone, Copy)]
pub(crate) enum Colour {
    Key,
    Directive,
    Variant,
    Type,
    Scalar,
    Comment,
    DocComment,
}

/// The tokens that overlap `span`. Tags inside `schema` are types.
pub(crate) fn colours(
    tree: &Recovered,
    span: Range<usize>,
    schema: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, Colour)> {
    let tokens = tree.tokens().skip_while(move |token| token.span().end <= span.start);
    tokens.take_while(move |token| token.span().start < span.end).filter_map(move |token| {
        let colour = match token.kind() {
            TokenKind::Key if token.source().starts_with('@') => Colour::Directive,
            TokenKind::Key => Colour::Key,
            TokenKind::Tag if schema.contains(&token.span().start) => Colour::Type,
            TokenKind::Tag => Colour::Variant,
            TokenKind::Unit => Colour::Directive,
            TokenKind::Bare | TokenKind::Quoted | TokenKind::Raw | TokenKind::Heredoc => {
                Colour::Scalar
            }
            TokenKind::Comment => Colour::Comment,
            TokenKind::DocComment => Colour::DocComment,
            _ => return None,
        };
        Some((token.span(), colour))
    })
}
