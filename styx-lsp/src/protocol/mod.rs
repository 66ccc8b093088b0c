//! The Language Server Protocol: which message is handled when, and what becomes of a bad one.

mod client;
mod convert;
mod markup;
mod navigation;
mod notifications;
mod requests;
mod structure;
mod transport;
mod uri;

use std::{
    collections::VecDeque,
    io::{self, Write},
    panic::{AssertUnwindSafe, catch_unwind},
};

use gen_lsp_types::{PublishDiagnosticsParams, Uri};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::workspace::Workspace;
use client::Client;
use transport::Incoming;
pub use transport::serve;

/// In a text of this many bytes or more, a request that a waiting edit has outdated is not answered.
const LARGE: usize = 1 << 20;

/// A server that is given messages, and does one piece of work at a time.
///
/// ```
/// let mut server = styx_lsp::Server::new();
/// server.receive(br#"{"id": 1, "method": "initialize", "params": {"capabilities": {}}}"#);
/// server.receive(br#"{"method": "textDocument/didOpen", "params": {"textDocument":
///     {"uri": "untitled:1", "languageId": "styx", "version": 1, "text": "port = 80"}}}"#);
///
/// let mut output = Vec::new();
/// while server.step(&mut output)? {}
/// assert!(String::from_utf8_lossy(&output).contains("unexpected-equals"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Default)]
pub struct Server {
    inbox: VecDeque<Incoming>,
    stage: Stage,
    client: Client,
    workspace: Workspace,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    New,
    Running,
    ShutDown,
    Exited {
        was_shut_down: bool,
    },
}

/// Why a message gets an error for its reply.
struct Refusal(ErrorCode, String);

type Answer<T> = Result<T, Refusal>;

fn parse<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params)
        .map_err(|error| Refusal(ErrorCode::InvalidParams, format!("invalid params: {error}")))
}

fn notify(method: &str, params: impl Serialize, output: &mut impl Write) -> io::Result<()> {
    Message::from(Notification::new(method.to_owned(), params)).write(output)
}

fn log(message: &str, output: &mut impl Write) -> io::Result<()> {
    notify("window/logMessage", json!({"type": 1, "message": message}), output)
}

/// A fault of ours costs one answer, and not the server.
fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    let failed =
        |_| Err(Refusal(ErrorCode::InternalError, "the server has a bug; please report it".into()));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed)
}

fn uri_of(params: &Value) -> Option<&str> {
    params["textDocument"]["uri"].as_str()
}

impl Server {
    /// A server that waits for `initialize`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the JSON of one message, without its header. The work waits for [`step`](Self::step), so
    /// give it all that has arrived first, and it will skip what is out of date.
    pub fn receive(&mut self, body: &[u8]) {
        self.accept(Incoming::parse(body));
    }

    fn accept(&mut self, message: Option<Incoming>) {
        match message {
            Some(Incoming::Notification(cancel)) if cancel.method == "$/cancelRequest" => {
                let id = serde_json::from_value::<RequestId>(cancel.params["id"].clone()).ok();
                let is_meant = |it: &&mut Incoming| matches!(it, Incoming::Request(it) if Some(&it.id) == id.as_ref());
                if let Some(request) = self.inbox.iter_mut().find(is_meant) {
                    *request = Incoming::Refused(
                        id,
                        Refusal(ErrorCode::RequestCanceled, "cancelled".into()),
                    );
                }
            }
            message => self.inbox.extend(message),
        }
    }

    /// Handles one message, or sends one document's diagnostics, and gives whether there was anything to
    /// do. What it writes has headers. The only errors are those of `output`.
    pub fn step(&mut self, output: &mut impl Write) -> io::Result<bool> {
        let can_wait = match self.inbox.front() {
            _ if self.exit_code().is_some() => return Ok(false),
            // The author waits for a completion, and for little else.
            Some(Incoming::Request(request)) => {
                request.method != "textDocument/completion" && !self.is_outdated(request)
            }
            next => next.is_none(),
        };
        if can_wait
            && self.stage == Stage::Running
            && let Some(uri) = self.workspace.next_to_publish()
        {
            return self.publish(&uri, output).map(|()| true);
        }
        match self.inbox.pop_front() {
            Some(Incoming::Request(request)) => {
                let id = request.id.clone();
                match guarded(|| self.answer(request)) {
                    Ok(result) => {
                        Message::from(Response { id, response_result: Ok(result) }).write(output)?
                    }
                    Err(refusal) => transport::refuse(Some(id), refusal, output)?,
                }
            }
            Some(Incoming::Notification(notification)) => self.note(notification, output)?,
            Some(Incoming::Refused(id, refusal)) => transport::refuse(id, refusal, output)?,
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Looks for changes on disk to the schemas and settings in use. [`serve`] does so twice a second.
    pub fn check_files(&mut self) {
        self.workspace.check_files();
    }

    /// After the `exit` message, 0 if `shutdown` came before it, and 1 if not.
    pub fn exit_code(&self) -> Option<u8> {
        let Stage::Exited { was_shut_down } = self.stage else { return None };
        Some(u8::from(!was_shut_down))
    }

    fn is_outdated(&self, request: &Request) -> bool {
        let uri = uri_of(&request.params);
        let is_edit = |it: &Incoming| matches!(it, Incoming::Notification(it) if it.method == "textDocument/didChange" && uri_of(&it.params) == uri);
        uri.and_then(|uri| self.workspace.get(uri))
            .is_some_and(|it| it.text.source().len() >= LARGE)
            && self.inbox.iter().any(is_edit)
    }

    fn answer(&mut self, request: Request) -> Answer<Value> {
        let refuse = |code, message: &str| Err(Refusal(code, message.to_owned()));
        match (self.stage, request.method.as_str()) {
            (Stage::New, "initialize") => {
                let result = self.initialize(&request.params)?;
                self.stage = Stage::Running;
                Ok(result)
            }
            (Stage::New, _) => refuse(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Stage::Running, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (Stage::Running, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running, _) if self.is_outdated(&request) => {
                refuse(ErrorCode::ContentModified, "the text has changed")
            }
            (Stage::Running, _) => self.route(request),
            _ => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
        }
    }

    fn publish(&self, uri: &str, output: &mut impl Write) -> io::Result<()> {
        let Some(document) = self.workspace.get(uri) else { return Ok(()) };
        let all = || {
            Ok(self
                .workspace
                .findings(document)
                .iter()
                .map(|it| self.diagnostic(document, it))
                .collect())
        };
        match guarded(all) {
            Ok(diagnostics) => {
                let params = PublishDiagnosticsParams {
                    uri: Uri::from(uri),
                    version: Some(document.version),
                    diagnostics,
                };
                notify("textDocument/publishDiagnostics", params, output)
            }
            Err(Refusal(_, message)) => log(&message, output),
        }
    }
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Server").field("waiting", &self.inbox.len()).finish_non_exhaustive()
    }
}
