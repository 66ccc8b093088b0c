//! Symbols, folding, selection ranges and semantic tokens.

use gen_lsp_types::{
    FoldingRange, FoldingRangeKind, Range, SelectionRange, SelectionRangeParams, SymbolKind,
};
use serde::{Deserialize, de::IgnoredAny};
use serde_json::{Value as Json, json};
use styx_tree::{Form, Value};

use super::{
    Answer, Server,
    convert::{to_offset, to_range, to_span},
};
use crate::{
    analysis::structure::{self, Colour, Symbol},
    workspace::Document,
};

pub(super) const TOKEN_TYPES: [&str; 6] =
    ["property", "keyword", "enumMember", "type", "string", "comment"];
/// Past these, an editor asks for the tokens in view, or uses its grammar.
const MOST_TOKENS: usize = 100_000;
const MOST_FOLDS: u64 = 5000;

#[derive(Deserialize)]
pub(super) struct TokensParams {
    range: Option<Range>,
}

fn symbol_kind(value: Value<'_>) -> SymbolKind {
    match value {
        _ if value.form() == Form::Tag => SymbolKind::Enum,
        Value::Object(_) => SymbolKind::Struct,
        Value::Sequence(_) => SymbolKind::Array,
        Value::Scalar(_) | Value::Unit(_) => SymbolKind::Property,
    }
}

fn nested(document: &Document, symbol: &Symbol<'_>) -> Json {
    let mut json = json!({
        "name": symbol.name,
        "kind": symbol_kind(symbol.value),
        "range": to_range(&document.text, symbol.span.clone()),
        "selectionRange": to_range(&document.text, symbol.name_span.clone()),
    });
    if let Some(scalar) = symbol.value.as_scalar() {
        json["detail"] = scalar
            .source()
            .chars()
            .take_while(|it| !it.is_control())
            .take(60)
            .collect::<String>()
            .into();
    }
    json["children"] = symbol.children.iter().map(|child| nested(document, child)).collect();
    json
}

fn flatten(document: &Document, symbols: &[Symbol<'_>], container: &str, flat: &mut Vec<Json>) {
    for symbol in symbols {
        let location =
            json!({"uri": document.uri, "range": to_range(&document.text, symbol.span.clone())});
        flat.push(json!({"name": symbol.name, "kind": symbol_kind(symbol.value), "location": location, "containerName": container}));
        flatten(document, &symbol.children, &symbol.name, flat);
    }
}

impl Server {
    pub(super) fn symbols(&self, document: &Document, _: IgnoredAny) -> Answer<Vec<Json>> {
        let (symbols, mut found) = (structure::symbols(self.workspace.tree(document)), Vec::new());
        match self.client.has_nested_symbols {
            true => found.extend(symbols.iter().map(|symbol| nested(document, symbol))),
            false => flatten(document, &symbols, "", &mut found),
        }
        Ok(found)
    }

    pub(super) fn folds(&self, document: &Document, _: IgnoredAny) -> Answer<Vec<FoldingRange>> {
        let most = self.client.most_folds.unwrap_or(MOST_FOLDS).min(100 * MOST_FOLDS) as usize;
        let folds = structure::folds(self.workspace.tree(document), most).into_iter().map(
            |(span, is_comment)| FoldingRange {
                start_line: document.text.line_of(span.start) as u32,
                end_line: document.text.line_of(span.end) as u32,
                kind: is_comment.then_some(FoldingRangeKind::Comment),
                ..FoldingRange::default()
            },
        );
        let mut folds: Vec<_> = folds.collect();
        folds.sort_by_key(|fold| (fold.start_line, std::cmp::Reverse(fold.end_line)));
        folds.dedup();
        Ok(folds)
    }

    pub(super) fn selections(
        &self,
        document: &Document,
        params: SelectionRangeParams,
    ) -> Answer<Vec<SelectionRange>> {
        let (tree, text) = (self.workspace.tree(document), &document.text);
        let chains = params.positions.into_iter().filter_map(|position| {
            structure::selections(tree, to_offset(text, position)).into_iter().rev().fold(
                None,
                |parent: Option<SelectionRange>, span| {
                    Some(SelectionRange {
                        range: to_range(text, span),
                        parent: parent.map(Box::new),
                    })
                },
            )
        });
        Ok(chains.collect())
    }

    pub(super) fn semantic_tokens(
        &self,
        document: &Document,
        params: TokensParams,
    ) -> Answer<Json> {
        let (tree, text) = (self.workspace.tree(document), &document.text);
        let asked = params.range.map_or(0..tree.source().len(), |range| to_span(text, range));
        let schema = self.workspace.schema_part(document, tree).map_or(0..0, |part| part.span());
        // Not every editor takes a token of several lines.
        let lines = structure::colours(tree, asked.clone(), schema).flat_map(|(span, colour)| {
            tree.source()[span.clone()].split(['\r', '\n']).scan(span.start, move |start, line| {
                let span = *start..*start + line.len();
                *start = span.end + 1;
                Some((span, colour))
            })
        });
        let shown = lines.filter(|(span, _)| {
            !span.is_empty() && span.end > asked.start && span.start < asked.end
        });
        let (mut data, mut last) = (Vec::new(), (0, 0));
        for (span, colour) in shown.take(MOST_TOKENS) {
            let ((line, column), (_, end)) = (text.position(span.start), text.position(span.end));
            // The colours are in the order of `TOKEN_TYPES`, and a doc comment is a comment with a modifier.
            let (kind, modifiers) = match colour {
                Colour::DocComment => (Colour::Comment as usize, 1),
                _ => (colour as usize, 0),
            };
            data.extend([
                line - last.0,
                column - if line == last.0 { last.1 } else { 0 },
                end - column,
                kind,
                modifiers,
            ]);
            last = (line, column);
        }
        Ok(json!({"data": data}))
    }
}
