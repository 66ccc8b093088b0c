//! Recovery against the reader that stops at the first error.

use fastrand::Rng;
use styx_tree::{
    Document, Fix, Formatter, LineIndex, Location, ParseOptions, Recovered, TokenKind, Value,
    ValueBuf,
};

use super::assert_sound;

/// Recovery keeps every byte, agrees with `parse` on validity and on the first error, and gives a
/// tree that is safe to use.
pub fn recovery_agrees(source: &str, options: ParseOptions) -> Recovered {
    let recovered = Recovered::parse_with(source, options);
    let (errors, parsed) = (recovered.errors(), Document::parse_with(source, options));
    assert_eq!(errors.first(), parsed.as_ref().err(), "for {source:?}");
    assert_eq!(recovered.clone().into_document(), parsed, "for {source:?}");
    assert!(errors.len() <= Recovered::MAX_ERRORS + 1, "for {source:?}");
    for error in errors {
        assert_sound(error, source);
        error
            .fixes()
            .iter()
            .for_each(|fix| assert_eq!(Fix::apply(source, [fix]).1, 1, "for {source:?}"));
    }

    let (mut end, lines) = (0, LineIndex::new(source));
    for token in recovered.tokens() {
        let span = token.span();
        assert!(span.start == end && span.end > end, "{token:?} after {end}, for {source:?}");
        assert!(token.kind() != TokenKind::Invalid || parsed.is_err(), "{token:?}, for {source:?}");
        let location = lines.location(span.clone());
        assert_eq!(location, Location::new(source, span.clone()), "for {source:?}");
        let offset = lines.offset(location.line(), location.column());
        assert!(
            offset == Some(end) || token.kind() == TokenKind::ByteOrderMark,
            "{token:?}, for {source:?}"
        );
        end = span.end;
    }
    assert_eq!(end, source.len(), "for {source:?}");

    let mut walk = recovered.walk();
    while let Some(value) = walk.next() {
        assert_eq!(*walk.path(), value.path(), "for {source:?}");
        let found = Value::from(&recovered).lookup(walk.path()).map(|found| found.span());
        assert_eq!(found, Ok(value.span()), "for {source:?}");
        let around = value.parent().map_or(0..source.len(), |parent| parent.span());
        assert!(
            around.start <= value.span().start && value.span().end <= around.end,
            "{value:?}, for {source:?}"
        );
        assert!(source.contains(value.source()) && (!value.is_broken() || parsed.is_err()));
        let above = walk.entry().into_iter().flat_map(|entry| entry.comments_above());
        above.for_each(|comment| {
            assert!(comment.span().end <= value.span().start, "for {source:?}")
        });
    }

    let root = Value::from(&recovered);
    assert_eq!(ValueBuf::from(root).as_value(), root, "for {source:?}");
    if let Err(error) = parsed {
        assert_eq!(Formatter::new().format(root.document()), source);
        assert_eq!(root.document().editor().finish(), Err(error.clone()));
        assert_eq!(styx_bind::from_value::<()>(root), Err(error.into()));
    }
    recovered
}

/// A mistake that a person makes on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    /// `key = value`
    Equals,
    /// `key value more`
    ExtraValue,
    /// `key value # comment`
    HashComment,
    /// `(a, b)`
    Comma,
    /// `"\q"`
    Escape,
    /// A no-break space after a key.
    OddSpace,
    /// `key value"`
    StrayQuote,
    /// A `}` or `)` is left out.
    NoCloser,
    /// A `{` or `(` is left out.
    NoOpener,
    /// A closing quote is left out.
    NoClosingQuote,
    /// An opening quote is left out.
    NoOpeningQuote,
    /// A `}` after a value.
    ExtraCloser,
}

impl Slip {
    /// Those that leave the brackets and the other lines as they are.
    pub const LOCAL: [Slip; 7] = [
        Slip::Equals,
        Slip::ExtraValue,
        Slip::HashComment,
        Slip::Comma,
        Slip::Escape,
        Slip::OddSpace,
        Slip::StrayQuote,
    ];
    /// Those that change what the text after them means.
    pub const STRUCTURAL: [Slip; 5] = [
        Slip::NoCloser,
        Slip::NoOpener,
        Slip::NoClosingQuote,
        Slip::NoOpeningQuote,
        Slip::ExtraCloser,
    ];

    /// Makes the slip at a random place of `document` where it makes the text invalid, if a few
    /// tries find one. Gives the change and its line.
    pub fn plant(self, rng: &mut Rng, document: &Document) -> Option<(Fix, usize)> {
        use TokenKind::*;
        let tokens: Vec<_> = document.tokens().collect();
        let change = |pair: &[styx_tree::Token<'_>]| {
            let (start, end) = (pair[0].span().start, pair[0].span().end);
            Some(match (self, pair[0].kind(), pair[1].kind()) {
                (Slip::Equals, Key, Blanks) => (end..end, " ="),
                (Slip::OddSpace, Key, Blanks) => (end..end + 1, "\u{a0}"),
                (Slip::ExtraValue, Bare | Quoted | Tag, LineBreak) => (end..end, " more"),
                (Slip::HashComment, Bare | Quoted | Tag, LineBreak) => (end..end, " # a note"),
                (Slip::ExtraCloser, Bare | Quoted | Tag, LineBreak) => (end..end, "}"),
                (Slip::Comma, Bare | Quoted | Tag | CloseBrace, Blanks | LineBreak) => {
                    (end..end, ",")
                }
                (Slip::StrayQuote, Bare, _) => (end..end, "\""),
                (Slip::Escape, Quoted, _) => (start + 1..start + 1, "\\q"),
                (Slip::NoCloser, CloseBrace | CloseParenthesis, _)
                | (Slip::NoOpener, OpenBrace | OpenParenthesis, _) => (start..end, ""),
                (Slip::NoClosingQuote, Quoted, _) => (end - 1..end, ""),
                (Slip::NoOpeningQuote, Quoted, _) => (start..start + 1, ""),
                _ => return None,
            })
        };
        let places: Vec<_> = tokens.windows(2).filter_map(change).collect();
        (0..5).find_map(|_| {
            let (span, text) = rng.choice(&places)?.clone();
            let line = Location::new(document.source(), span.clone()).line();
            let slip = Fix::new("").replace(span, text);
            styx_tree::parse(&Fix::apply(document.source(), [&slip]).0)
                .is_err()
                .then_some((slip, line))
        })
    }
}

/// Plants `count` slips of these kinds on separate lines. Gives the text and those lines, in order.
pub fn with_slips(
    rng: &mut Rng,
    document: &Document,
    kinds: &[Slip],
    count: usize,
) -> Option<(String, Vec<usize>)> {
    let mut slips: Vec<(Fix, usize)> = Vec::new();
    for _ in 0..count * 10 {
        let slip = rng.choice(kinds)?.plant(rng, document);
        slips.extend(slip.filter(|(_, line)| slips.iter().all(|(_, taken)| taken != line)));
        if slips.len() == count {
            slips.sort_by_key(|(_, line)| *line);
            let (text, applied) = Fix::apply(document.source(), slips.iter().map(|(slip, _)| slip));
            return (applied == count)
                .then(|| (text, slips.iter().map(|(_, line)| *line).collect()));
        }
    }
    None
}

/// The lines of a text's syntax errors, in order.
pub fn error_lines(recovered: &Recovered) -> Vec<usize> {
    let mut lines: Vec<_> =
        recovered.errors().iter().filter_map(|it| Some(it.location()?.line())).collect();
    lines.sort_unstable();
    lines
}
