//! Reads JSON, with the comments and trailing commas that configuration files allow themselves.

use jsonc_parser::{
    CollectOptions, CommentCollectionStrategy, ParseOptions, ast, common::Ranged,
    errors::ParseErrorKind,
};
use styx_parse::Diagnostic;

use super::{Comment, Data, Entry, Imported, Node, malformed, too_deep};

/// Where the parser gives up, whatever our own limit is.
const PARSER_DEPTH: usize = 512;

const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: true,
    allow_extended_string_escapes: false,
};

pub(super) fn read(source: &str) -> Result<Imported<'_>, Diagnostic> {
    let collect = CollectOptions { comments: CommentCollectionStrategy::Separate, tokens: false };
    let parsed = jsonc_parser::parse_to_ast(source, &collect, &DIALECT).map_err(|error| {
        let fault = match error.kind() {
            ParseErrorKind::NestingDepthExceeded => too_deep(PARSER_DEPTH),
            kind => malformed("JSON", &kind.to_string()),
        };
        fault.at(source, error.range().start..error.range().end).build()
    })?;
    let end = source.len();
    let empty = || malformed("JSON", "there is no value").at(source, end..end).build();
    let root = node(parsed.value.ok_or_else(empty)?);

    // The parser lists each comment under the token before it and the one after it.
    let groups = parsed.comments.iter().flat_map(|groups| groups.values());
    let mut comments: Vec<_> = groups.flat_map(|group| group.iter().map(comment)).collect();
    comments.sort_by_key(|comment| comment.start);
    comments.dedup_by_key(|comment| comment.start);
    Ok(Imported { root, comments })
}

fn comment<'s>(comment: &ast::Comment<'s>) -> Comment<'s> {
    Comment { start: comment.start(), text: comment.text().into() }
}

fn node(value: ast::Value<'_>) -> Node<'_> {
    let span = value.start()..value.end();
    let data = match value {
        ast::Value::NullKeyword(_) => Data::Null,
        ast::Value::BooleanLit(bool) => {
            Data::Word(if bool.value { "true" } else { "false" }.into())
        }
        ast::Value::NumberLit(number) => Data::Word(number_word(number.value).into()),
        ast::Value::StringLit(string) => Data::Text(string.value),
        ast::Value::Array(array) => Data::List(array.elements.into_iter().map(node).collect()),
        ast::Value::Object(object) => Data::Map(object.properties.into_iter().map(entry).collect()),
    };
    Node { span, data }
}

fn entry(property: ast::ObjectProp<'_>) -> Entry<'_> {
    let key_span = property.name.start()..property.name.end();
    let key = match property.name {
        ast::ObjectPropName::String(string) => string.value,
        ast::ObjectPropName::Word(word) => word.value.into(),
    };
    Entry { key, key_span, value: node(property.value) }
}

/// Python writes the three words into JSON.
fn number_word(number: &str) -> &str {
    match number {
        "Infinity" => "inf",
        "-Infinity" => "-inf",
        "NaN" | "-NaN" => "nan",
        _ => number,
    }
}
