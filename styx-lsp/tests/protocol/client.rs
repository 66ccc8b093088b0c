//! A small editor. It counts lines and UTF-16 columns with code of its own.

use std::{collections::HashMap, fs, path::PathBuf};

use serde_json::{Value, json};
use styx_lsp::Server;

pub(crate) struct Client {
    pub(crate) server: Server,
    pub(crate) folder: tempfile::TempDir,
    pub(crate) texts: HashMap<String, String>,
    pub(crate) published: HashMap<String, Vec<Value>>,
    pub(crate) initialized: Value,
    version: i64,
}

fn modern() -> Value {
    json!({"textDocument": {
        "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
    }})
}

pub(crate) fn messages(mut output: &[u8]) -> Vec<Value> {
    let mut all = Vec::new();
    while !output.is_empty() {
        let header = output.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
        let length: usize =
            str::from_utf8(&output["Content-Length: ".len()..header]).unwrap().parse().unwrap();
        all.push(serde_json::from_slice(&output[header + 4..][..length]).unwrap());
        output = &output[header + 4 + length..];
    }
    all
}

pub(crate) fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

/// Panics unless the position is one that the text has.
pub(crate) fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
    let found = text.splitn(line + 1, '\n').nth(line).and_then(|rest| {
        let units: Vec<_> = rest.split('\n').next()?.encode_utf16().take(column).collect();
        let before = String::from_utf16(units.get(..column)?).ok()?;
        Some(text.len() - rest.len() + before.len())
    });
    found.unwrap_or_else(|| panic!("{position} in {text:?}"))
}

pub(crate) fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let span = offset(text, &range["start"])..offset(text, &range["end"]);
    assert!(span.start <= span.end);
    span
}

pub(crate) fn apply(text: &str, edits: &Value) -> String {
    let edits = edits.as_array().unwrap().iter();
    let mut edits: Vec<_> =
        edits.map(|it| (span(text, &it["range"]), it["newText"].as_str().unwrap())).collect();
    edits.sort_by_key(|(span, _)| span.start);
    assert!(edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "edits overlap");
    let mut text = text.to_owned();
    for (span, new) in edits.into_iter().rev() {
        text.replace_range(span, new);
    }
    text
}

/// The text of a snippet before anything is typed into it.
fn expand(snippet: &str) -> String {
    let (mut text, mut rest, mut is_open) = (String::new(), snippet.chars(), false);
    while let Some(character) = rest.next() {
        match character {
            '\\' => text.push(rest.next().filter(|it| "\\$}".contains(*it)).expect(snippet)),
            '}' if is_open => is_open = false,
            '$' => {
                assert_eq!(rest.next(), Some('{'), "{snippet}");
                match rest.find(|it| !it.is_ascii_digit()).unwrap() {
                    ':' => is_open = true,
                    '|' => {
                        let (choices, after) = rest.as_str().split_once("|}").unwrap();
                        text += choices.split(',').next().unwrap();
                        rest = after.chars();
                    }
                    end => assert_eq!(end, '}', "{snippet}"),
                }
            }
            _ => text.push(character),
        }
    }
    text
}

pub(crate) fn accept(text: &str, item: &Value) -> String {
    let mut edit = item["textEdit"].clone();
    if item["insertTextFormat"] == 2 {
        edit["newText"] = expand(edit["newText"].as_str().unwrap()).into();
    }
    apply(text, &json!([edit]))
}

impl Client {
    pub(crate) fn new() -> Self {
        Self::with(modern())
    }

    pub(crate) fn with(capabilities: Value) -> Self {
        let mut client = Client {
            server: Server::new(),
            folder: tempfile::Builder::new().prefix("a b%é").tempdir().unwrap(),
            texts: HashMap::new(),
            published: HashMap::new(),
            initialized: Value::Null,
            version: 0,
        };
        client.initialized = client.request(
            "initialize",
            json!({"capabilities": capabilities, "rootUri": client.uri("")}),
        );
        client
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        let path = self
            .path(name)
            .to_str()
            .unwrap()
            .replace('%', "%25")
            .replace(' ', "%20")
            .replace('é', "%C3%A9");
        if name.contains(':') { name.to_owned() } else { format!("file://{path}") }
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn send(&mut self, message: Value) {
        self.server.receive(message.to_string().as_bytes());
    }

    /// Lets the server finish its work, and gives all that it sent.
    pub(crate) fn settle(&mut self) -> Vec<Value> {
        let mut output = Vec::new();
        while self.server.step(&mut output).unwrap() {}
        let all = messages(&output);
        for message in all.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics") {
            let (uri, found) =
                (message["params"]["uri"].as_str().unwrap(), &message["params"]["diagnostics"]);
            self.published.insert(uri.to_owned(), found.as_array().unwrap().clone());
        }
        all
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
        let sent = self.settle();
        assert!(
            sent.iter().all(|it| it["method"] != "window/logMessage"),
            "{sent:?} in {:?}",
            self.texts
        );
    }

    pub(crate) fn reply(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({"jsonrpc": "2.0", "id": 7, "method": method, "params": params}));
        self.settle().into_iter().find(|it| it["id"] == 7).unwrap()
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let at = params["position"].clone();
        let mut reply = self.reply(method, params);
        let result = reply.get_mut("result").map(Value::take);
        result.unwrap_or_else(|| panic!("{method} at {at}: {reply} in {:?}", self.texts))
    }

    /// Opens a document, and gives the offset of the `‸` in its text, which is left out.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> usize {
        let (cursor, text) = (text.find('‸').unwrap_or(0), text.replace('‸', ""));
        self.texts.insert(name.to_owned(), text.clone());
        let document =
            json!({"uri": self.uri(name), "languageId": "styx", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        cursor
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// The message for an edit, which is not sent yet.
    pub(crate) fn change(&mut self, name: &str, span: std::ops::Range<usize>, new: &str) -> Value {
        let (uri, text) = (self.uri(name), self.texts.get_mut(name).unwrap());
        let range = json!({"start": position(text, span.start), "end": position(text, span.end)});
        text.replace_range(span, new);
        self.version += 1;
        json!({"textDocument": {"uri": uri, "version": self.version}, "contentChanges": [{"range": range, "text": new}]})
    }

    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name].find(old).unwrap();
        let change = self.change(name, start..start + old.len(), new);
        self.notify("textDocument/didChange", change);
    }

    /// Params that suit every request about a place.
    pub(crate) fn params(&self, name: &str, offset: usize) -> Value {
        let at = position(&self.texts[name], offset);
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": at,
            "positions": [at],
            "range": {"start": at, "end": at},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
            "options": {"tabSize": 4, "insertSpaces": true},
        })
    }

    pub(crate) fn ask(&mut self, method: &str, name: &str, offset: usize) -> Value {
        self.request(&format!("textDocument/{method}"), self.params(name, offset))
    }

    /// Asks as an editor does in mid-word, and leaves the diagnostics for later.
    pub(crate) fn complete_at_once(&mut self, name: &str, offset: usize) -> Value {
        let at = position(&self.texts[name], offset);
        let params = json!({"textDocument": {"uri": self.uri(name)}, "position": at});
        self.send(json!({"id": 7, "method": "textDocument/completion", "params": params}));
        let mut output = Vec::new();
        while output.is_empty() {
            assert!(self.server.step(&mut output).unwrap());
        }
        let mut reply = messages(&output).remove(0);
        let result = reply.get_mut("result").map(Value::take);
        result.unwrap_or_else(|| panic!("at {offset}: {reply} in {:?}", self.texts))
    }

    /// The code of each diagnostic, and the text that it underlines.
    pub(crate) fn faults(&self, name: &str) -> Vec<(&str, &str)> {
        let text = &self.texts[name];
        let all = self.published[&self.uri(name)].iter();
        all.map(|it| (it["code"].as_str().unwrap(), &text[span(text, &it["range"])])).collect()
    }
}
