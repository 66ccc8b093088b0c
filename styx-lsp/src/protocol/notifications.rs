//! The messages that get no reply: opening, editing and closing.

use std::io::{self, Write};

use gen_lsp_types::{DidOpenTextDocumentParams, Range, VersionedTextDocumentIdentifier};
use lsp_server::{ErrorCode, Notification};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Answer, Refusal, Server, Stage, client::folders, convert::to_span, guarded, log, notify, parse,
    uri, uri_of,
};

/// The generated type would take a change with a malformed range for the whole new text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DidChange {
    text_document: VersionedTextDocumentIdentifier,
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server {
    pub(super) fn note(
        &mut self,
        Notification { method, params }: Notification,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let mut outcome = Ok(());
        match method.as_str() {
            "exit" => self.stage = Stage::Exited { was_shut_down: self.stage == Stage::ShutDown },
            _ if self.stage != Stage::Running => {}
            "textDocument/didOpen" => outcome = guarded(|| self.open(params)),
            "textDocument/didChange" => outcome = guarded(|| self.change(params)),
            "textDocument/didClose" => {
                let Some(uri) = uri_of(&params) else { return Ok(()) };
                self.workspace.close(uri);
                notify(
                    "textDocument/publishDiagnostics",
                    json!({"uri": uri, "diagnostics": []}),
                    output,
                )?;
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.check_files(),
            "workspace/didChangeWorkspaceFolders" => {
                let removed: Vec<_> = folders(&params["event"]["removed"]).collect();
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folders(&params["event"]["added"]));
            }
            _ => {}
        }
        outcome
            .or_else(|Refusal(_, message)| log(&format!("{method} was ignored: {message}"), output))
    }

    fn open(&mut self, params: Value) -> Answer<()> {
        let document = parse::<DidOpenTextDocumentParams>(params)?.text_document;
        let path = uri::to_path(document.uri.as_ref()).unwrap_or_else(|| {
            let folder =
                self.workspace.folders.first().cloned().or_else(|| std::env::current_dir().ok());
            folder.unwrap_or_default().join(uri::as_name(document.uri.as_ref()))
        });
        self.workspace.open(document.uri.to_string(), path, document.version, document.text);
        Ok(())
    }

    fn change(&mut self, params: Value) -> Answer<()> {
        let DidChange { text_document, content_changes } = parse(params)?;
        let (uri, version) = (text_document.text_document_identifier.uri, text_document.version);
        for Change { range, text: new } in content_changes {
            let locate = |text: &crate::text::Text| {
                range.map_or(0..text.source().len(), |range| to_span(text, range))
            };
            if !self.workspace.edit(uri.as_ref(), version, locate, &new) {
                return Err(Refusal(ErrorCode::InvalidParams, format!("{uri} is not open")));
            }
        }
        Ok(())
    }
}
