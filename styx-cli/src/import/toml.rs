//! Reads TOML.

use styx_parse::Diagnostic;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};
use toml_parser::{Source, lexer::TokenKind};

use super::{Comment, Data, Entry, Imported, Node, malformed, too_deep};

/// Where the parser gives up on brackets or on one dotted key, whatever our own limit is.
const PARSER_DEPTH: usize = 80;

pub(super) fn read(source: &str) -> Result<Imported<'_>, Diagnostic> {
    let table = DeTable::parse(source).map_err(|error| {
        let fault = match error.message() {
            reason if reason.contains("recurs") => too_deep(PARSER_DEPTH),
            reason => malformed("TOML", reason),
        };
        error.span().into_iter().fold(fault, |fault, span| fault.at(source, span)).build()
    })?;
    let root = Node { span: 0..source.len(), data: map(table.into_inner(), source) };
    let tokens = Source::new(source).lex().filter(|token| token.kind() == TokenKind::Comment);
    let comments = tokens.map(|token| {
        let (start, end) = (token.span().start(), token.span().end());
        Comment { start, text: source[start + 1..end].into() }
    });
    Ok(Imported { root, comments: comments.collect() })
}

fn map<'s>(table: DeTable<'s>, source: &'s str) -> Data<'s> {
    let entries = table.into_iter().map(|(key, value)| Entry {
        key_span: key.span(),
        key: key.into_inner(),
        value: node(value, source),
    });
    Data::Map(entries.collect())
}

fn node<'s>(value: Spanned<DeValue<'s>>, source: &'s str) -> Node<'s> {
    let span = value.span();
    let written = &source[span.clone()];
    let data = match value.into_inner() {
        DeValue::String(text) => Data::Text(text),
        DeValue::Float(_) if written.ends_with("nan") => Data::Word("nan".into()),
        // JSON has neither `+` nor `_`, so with them `--infer` would give text.
        DeValue::Integer(_) | DeValue::Float(_) if written.contains(['+', '_']) => {
            Data::Word(written.trim_start_matches('+').replace('_', "").into())
        }
        DeValue::Integer(_) | DeValue::Float(_) | DeValue::Boolean(_) => Data::Word(written.into()),
        DeValue::Datetime(datetime) => Data::Word(timestamp(written, datetime).into()),
        DeValue::Array(array) => Data::List(array.into_iter().map(|it| node(it, source)).collect()),
        DeValue::Table(table) => map(table, source),
    };
    Node { span, data }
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
