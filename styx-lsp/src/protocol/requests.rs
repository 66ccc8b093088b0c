//! Routes requests, and answers those that write text: completion, fixes and formatting.

use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CompletionItem, CompletionItemKind,
    CompletionItemTag, CompletionList, DocumentFormattingParams, InsertTextFormat, Range,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use lsp_server::{ErrorCode, Request};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use styx_tree::{Diagnostic, Fix, Formatter};

use super::{
    Answer, Refusal, Server,
    convert::{to_edit, to_offset, to_range, to_span},
    markup::{markup, snippet_syntax},
    parse, uri_of,
};
use crate::{
    analysis::{
        complete::{self, Item, Kind},
        complete_types,
        cursor::{Cursor, Role},
        fixes::from_schema,
        format::format,
        snippet::Part,
        touches,
    },
    workspace::Document,
};

impl Server {
    pub(super) fn route(&mut self, Request { method, params, .. }: Request) -> Answer<Value> {
        let name = method.strip_prefix("textDocument/").unwrap_or_default();
        if matches!(name, "definition" | "references" | "rename") {
            // These point into closed files, so they cannot wait for the next look at the disk.
            self.check_files();
        }
        match name {
            "completion" => self.call(params, Self::completion),
            "codeAction" => self.call(params, Self::code_actions),
            "formatting" => self.call(params, Self::formatting),
            "hover" => self.call(params, Self::hover),
            "definition" => self.call(params, Self::definition),
            "references" => self.call(params, Self::references),
            "prepareRename" => self.call(params, Self::prepare_rename),
            "rename" => self.call(params, Self::rename),
            "documentLink" => self.call(params, Self::links),
            "documentSymbol" => self.call(params, Self::symbols),
            "foldingRange" => self.call(params, Self::folds),
            "selectionRange" => self.call(params, Self::selections),
            "semanticTokens/full" | "semanticTokens/range" => {
                self.call(params, Self::semantic_tokens)
            }
            _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// A document that is not open has `null` for every answer.
    fn call<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        handler: fn(&Self, &Document, P) -> Answer<R>,
    ) -> Answer<Value> {
        let uri = uri_of(&params).ok_or_else(|| {
            Refusal(ErrorCode::InvalidParams, "the params name no document".into())
        })?;
        let (document, params) = (self.workspace.get(uri), parse(params)?);
        let result = document.map(|document| handler(self, document, params)).transpose()?;
        serde_json::to_value(result)
            .map_err(|error| Refusal(ErrorCode::InternalError, error.to_string()))
    }

    fn completion(
        &self,
        document: &Document,
        params: TextDocumentPositionParams,
    ) -> Answer<CompletionList> {
        let (workspace, offset) = (&self.workspace, to_offset(&document.text, params.position));
        let options = workspace.settings(document).parse_options();
        let cursor = Cursor::new(document.text.source(), offset, options, || {
            workspace.tree(document).errors().len()
        });
        let Some((cursor, word)) = cursor.as_ref().and_then(|it| Some((it, it.word()?))) else {
            return Ok(CompletionList::default());
        };
        let part = workspace.schema_part(document, &cursor.tree);
        let part = part.filter(|part| part.parent().is_none() || part.span().contains(&offset));
        let schema = part.is_none().then(|| workspace.schema(document, &cursor.tree)).flatten();
        // A text with nothing in it but `name @` may be the start of a schema.
        let is_new = schema.is_none()
            && matches!(word.role, Role::Tag(_))
            && cursor.tree.walk().all(|it| it.as_scalar().is_none());
        let mut items = complete::directives(&word, &[("@schema", ["", ""])]);
        if let Some(part) = part.or(is_new.then(|| (&cursor.tree).into())) {
            items.extend(complete_types::types(&word, part, || {
                workspace.outline_of(document, part)
            }));
        }
        items.extend(
            schema.iter().flat_map(|schema| complete::from_schema(&word, &cursor.prefix, schema)),
        );
        let inside = cursor.inside_open_brace(&word, options);
        if let Some((schema, inner)) = schema.as_ref().zip(inside.as_ref().and_then(Cursor::word)) {
            items.splice(..0, complete::from_schema(&inner, "", schema));
        }
        let range = to_range(&document.text, word.span);
        let items = items
            .into_iter()
            .enumerate()
            .map(|(rank, item)| self.completion_item(item, rank, range));
        Ok(CompletionList { items: items.collect(), ..CompletionList::default() })
    }

    fn completion_item(&self, item: Item, rank: usize, range: Range) -> CompletionItem {
        let is_snippet = self.client.has_snippets
            && item.snippet.0.iter().any(|part| !matches!(part, Part::Text(_)));
        let new_text =
            if is_snippet { snippet_syntax(&item.snippet) } else { item.snippet.plain() };
        let is_deprecated = item.description.as_ref().is_some_and(|it| it.deprecation.is_some());
        CompletionItem {
            label: item.label,
            kind: Some(match item.kind {
                Kind::Key => CompletionItemKind::Property,
                Kind::Variant => CompletionItemKind::EnumMember,
                Kind::Value => CompletionItemKind::Value,
                Kind::Type => CompletionItemKind::Class,
            }),
            tags: (is_deprecated && self.client.has_completion_tags)
                .then(|| vec![CompletionItemTag::Deprecated]),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            documentation: item
                .description
                .map(|it| markup(&[it], self.client.has_markdown_in_completion).into()),
            sort_text: Some(format!("{rank:05}")),
            filter_text: item.filter,
            insert_text_format: is_snippet.then_some(InsertTextFormat::Snippet),
            text_edit: Some(TextEdit { range, new_text }.into()),
            ..CompletionItem::default()
        }
    }

    fn code_actions(
        &self,
        document: &Document,
        params: CodeActionParams,
    ) -> Answer<Vec<CodeAction>> {
        let (tree, text, asked) =
            (self.workspace.tree(document), &document.text, to_span(&document.text, params.range));
        let is_wanted = |kind: &str| {
            let mut wanted = params
                .context
                .only
                .iter()
                .flatten()
                .map(|it| format!("{}.", String::from(it.clone())));
            wanted.any(|wanted| format!("{kind}.").starts_with(&wanted))
        };
        let action = |title: &str, kind, edits: Vec<TextEdit>| CodeAction {
            title: title.to_owned(),
            kind: Some(kind),
            edit: Some(WorkspaceEdit {
                changes: Some([(Uri::from(&*document.uri), edits)].into()),
                ..WorkspaceEdit::default()
            }),
            ..CodeAction::default()
        };
        let (schema, mut actions) =
            (self.workspace.schema(document, tree), Vec::<CodeAction>::new());
        let findings = self.workspace.findings(document).iter().filter(|it| !it.is_elsewhere);
        for finding in findings.filter(|_| params.context.only.is_none() || is_wanted("quickfix")) {
            let mut spans =
                [Some(finding.span.clone()), finding.diagnostic.span()].into_iter().flatten();
            if !spans.any(|span| touches(&span, asked.start) || touches(&asked, span.start)) {
                continue;
            }
            let more: Vec<Fix> =
                schema.iter().flat_map(|it| from_schema(tree, it, &finding.diagnostic)).collect();
            for fix in finding.diagnostic.fixes().iter().chain(&more) {
                let edits = fix.edits().map(|(span, new)| to_edit(text, span, new)).collect();
                let new = CodeAction {
                    is_preferred: fix.is_certain().then_some(true),
                    ..action(fix.label(), CodeActionKind::QuickFix, edits)
                };
                let position =
                    actions.iter().position(|it| it.edit == new.edit).unwrap_or(actions.len());
                actions.extend((position == actions.len()).then_some(new));
                actions[position]
                    .diagnostics
                    .get_or_insert_default()
                    .push(self.diagnostic(document, finding));
            }
        }
        if is_wanted("source.fixAll")
            && let Ok(settings) = self.workspace.sound_settings(document)
            && let Some(fixed) = settings.fix(tree)
        {
            let edit = crate::analysis::format::least_edit(tree.source(), fixed.source(), 0);
            let edits = edit.into_iter().map(|(span, new)| to_edit(text, span, new)).collect();
            actions.push(action("apply all certain fixes", CodeActionKind::SourceFixAll, edits));
        }
        Ok(actions)
    }

    fn formatting(
        &self,
        document: &Document,
        params: DocumentFormattingParams,
    ) -> Answer<Vec<TextEdit>> {
        let refuse = |error: &Diagnostic| Refusal(ErrorCode::RequestFailed, error.to_string());
        let (settings, options) =
            (self.workspace.sound_settings(document).map_err(refuse)?, params.options);
        let editors = Formatter::new()
            .indent(options.tab_size.clamp(1, 16) as u8)
            .tabs(!options.insert_spaces);
        let formatter = settings.try_formatter(editors).map_err(|error| refuse(&error))?;
        let edits = if settings.is_excluded() {
            Vec::new()
        } else {
            format(self.workspace.tree(document), formatter)
        };
        Ok(edits.into_iter().map(|(span, new)| to_edit(&document.text, span, new)).collect())
    }
}
