//! Reads TOML.

use styx_parse::Diagnostic;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};
use toml_parser::{Source, lexer::TokenKind};

use super::{
    fault::{malformed, too_deep},
    tree::{Data, Entry, Node, Style, Tree},
};

/// Where the parser gives up on brackets or on one dotted key, whatever our own limit is.
const PARSER_DEPTH: usize = 80;

pub(super) fn read(source: &str, max_depth: usize) -> Result<Tree<'_>, Diagnostic> {
    let table = DeTable::parse(source).map_err(|error| {
        let fault = match error.message() {
            reason if reason.contains("recurs") => too_deep(PARSER_DEPTH),
            reason => malformed("TOML", reason),
        };
        error.span().into_iter().fold(fault, |fault, span| fault.at(source, span)).build()
    })?;
    let data = Reader { source, max_depth }.map(table.into_inner(), 1)?;
    let root = Node { span: 0..source.len(), style: Style::Block, data };
    let tokens = Source::new(source).lex().filter(|token| token.kind() == TokenKind::Comment);
    let comments = tokens.map(|token| {
        let (start, end) = (token.span().start(), token.span().end());
        (start, source[start + 1..end].into())
    });
    Ok(Tree { root, comments: comments.collect(), dividers: Vec::new(), warning: None })
}

struct Reader<'s> {
    source: &'s str,
    max_depth: usize,
}

impl<'s> Reader<'s> {
    fn map(&self, table: DeTable<'s>, depth: usize) -> Result<Data<'s>, Diagnostic> {
        let entries = table.into_iter().map(|(key, value)| {
            let (mut key_span, value) = (key.span(), self.node(value, depth)?);
            // An array of tables starts where its first header does.
            if let (Style::Implied, Data::List(_)) = (value.style, &value.data) {
                key_span.start = key_span.start.min(value.span.start);
            }
            Ok(Entry { key_span, key: key.into_inner(), value })
        });
        entries.collect::<Result<_, _>>().map(Data::Map)
    }

    fn node(&self, value: Spanned<DeValue<'s>>, depth: usize) -> Result<Node<'s>, Diagnostic> {
        let mut span = value.span();
        let written = &self.source[span.clone()];
        let data = match value.into_inner() {
            DeValue::String(text) => Data::Text(text),
            DeValue::Float(_) if written.ends_with("nan") => Data::Word("nan".into()),
            // JSON has neither `+` nor `_`, so with them `--infer` would give text.
            DeValue::Integer(_) | DeValue::Float(_) if written.contains(['+', '_']) => {
                Data::Word(written.trim_start_matches('+').replace('_', "").into())
            }
            DeValue::Integer(_) | DeValue::Float(_) | DeValue::Boolean(_) => {
                Data::Word(written.into())
            }
            DeValue::Datetime(datetime) => Data::Word(timestamp(written, datetime).into()),
            // Dotted keys in brackets nest far deeper than the parser's own limit.
            _ if depth > self.max_depth => {
                return Err(too_deep(self.max_depth).at(self.source, span).build());
            }
            DeValue::Array(array) => {
                let elements = array.into_iter().map(|it| self.node(it, depth + 1));
                Data::List(elements.collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => self.map(table, depth + 1)?,
        };
        let style = match &data {
            Data::Text(_) if written.contains('\n') => Style::Block,
            Data::Map(_) if written.starts_with('[') => Style::Block,
            Data::Map(_) if !written.starts_with('{') => Style::Implied,
            Data::List(tables) if tables.first().is_some_and(is_under_header) => Style::Implied,
            Data::Map(_) | Data::List(_) => Style::of_brackets(written),
            _ => Style::Inline,
        };
        let last = match &data {
            Data::Map(entries) => entries.last().map(|entry| &entry.value),
            Data::List(elements) => elements.last(),
            _ => None,
        };
        span.end = span.end.max(last.map_or(0, |last| last.span.end));
        Ok(Node { span, style, data })
    }
}

fn is_under_header(node: &Node<'_>) -> bool {
    node.style == Style::Block && matches!(node.data, Data::Map(_))
}

/// As written, but with `T` for a space, and with the seconds that RFC 3339 demands.
fn timestamp(written: &str, mut datetime: toml::value::Datetime) -> String {
    match &mut datetime.time {
        Some(time) if time.second.is_none() => {
            time.second = Some(0);
            datetime.to_string()
        }
        _ => written.replace(' ', "T"),
    }
}
