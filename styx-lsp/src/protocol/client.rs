//! What the client can do, and what the server tells it in return.

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::{Answer, Refusal, Server, structure::TOKEN_TYPES, uri::to_path};
use crate::text::Unit;

#[derive(Default)]
pub(super) struct Client {
    pub(super) has_snippets: bool,
    pub(super) has_markdown_in_hover: bool,
    pub(super) has_markdown_in_completion: bool,
    pub(super) has_completion_tags: bool,
    pub(super) has_diagnostic_tags: bool,
    pub(super) has_related_information: bool,
    pub(super) has_nested_symbols: bool,
    pub(super) most_folds: Option<u64>,
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The paths in a list of workspace folders.
pub(super) fn folders(list: &Value) -> impl Iterator<Item = std::path::PathBuf> {
    items(list).filter_map(|folder| to_path(folder["uri"].as_str()?))
}

impl Server {
    /// The params are read field by field, since older editors send some in shapes of their own.
    pub(super) fn initialize(&mut self, params: &Value) -> Answer<Value> {
        if !params.is_object() {
            return Err(Refusal(ErrorCode::InvalidParams, "the params must be an object".into()));
        }
        let (all, text) = (&params["capabilities"], &params["capabilities"]["textDocument"]);
        let (item, diagnostics) =
            (&text["completion"]["completionItem"], &text["publishDiagnostics"]);
        self.client = Client {
            has_snippets: item["snippetSupport"] == true,
            has_markdown_in_hover: items(&text["hover"]["contentFormat"])
                .any(|it| it == "markdown"),
            has_markdown_in_completion: items(&item["documentationFormat"])
                .any(|it| it == "markdown"),
            has_completion_tags: item["tagSupport"].is_object(),
            has_diagnostic_tags: diagnostics["tagSupport"].is_object(),
            has_related_information: diagnostics["relatedInformation"] == true,
            has_nested_symbols: text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            most_folds: text["foldingRange"]["rangeLimit"].as_u64(),
        };
        let known = [("utf-16", Unit::Utf16), ("utf-8", Unit::Utf8), ("utf-32", Unit::Utf32)];
        let mut offered = items(&all["general"]["positionEncodings"]);
        let (encoding, unit) =
            offered.find_map(|name| known.into_iter().find(|it| name == it.0)).unwrap_or(known[0]);
        self.workspace.unit = unit;
        self.workspace.folders = folders(&params["workspaceFolders"]).collect();
        if self.workspace.folders.is_empty() {
            self.workspace.folders.extend(params["rootUri"].as_str().and_then(to_path));
        }
        let rename = if text["rename"]["prepareSupport"] == true {
            json!({"prepareProvider": true})
        } else {
            json!(true)
        };
        Ok(json!({
            "serverInfo": {"name": "styx", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": encoding,
                "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
                "completionProvider": {"triggerCharacters": [".", "@", ">", "="]},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "documentLinkProvider": {"resolveProvider": false},
                "codeActionProvider": {"codeActionKinds": ["quickfix", "source.fixAll"]},
                "documentFormattingProvider": true,
                "documentSymbolProvider": true,
                "foldingRangeProvider": true,
                "selectionRangeProvider": true,
                "semanticTokensProvider": {
                    "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": ["documentation"]},
                    "full": true,
                    "range": true,
                },
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        }))
    }
}
