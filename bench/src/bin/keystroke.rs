//! Prints the time from a keystroke to the language server's answer, beside one parse and schema check.

use std::cell::{Cell, RefCell};

use serde_json::{Value, json};
use styx_bench::{
    table,
    timing::{interleaved, job},
    workloads::services::{SCHEMA, fleet},
};
use styx_bind::schema::Schema;
use styx_lsp::Server;

/// The state of the text, the line that is typed up to the cursor, and a word in the diagnostics.
const STATES: [(&str, &str, &str); 4] = [
    ("valid", "extra.on t", "[]"),
    ("a schema error", "ext", "unknown-key"),
    ("a syntax error", "note = 1\n        ext", "unexpected-equals"),
    ("an unclosed brace", "extra {o", "one left open"),
];

/// A client that types a letter in the middle of a text, and then deletes it.
struct Typist {
    server: RefCell<Server>,
    edits: [Vec<u8>; 2],
    completion: Vec<u8>,
    keystrokes: Cell<usize>,
}

fn message(method: &str, id: Option<u32>, params: Value) -> Vec<u8> {
    let mut message = json!({"jsonrpc": "2.0", "method": method, "params": params});
    if let Some(id) = id {
        message["id"] = id.into();
    }
    message.to_string().into_bytes()
}

impl Typist {
    /// Adds `typed` as the first line of a record in the middle of the text.
    fn new(uri: &str, source: &str, typed: &str) -> Self {
        let anchor = "\n    {\n";
        let at = source.len() / 2
            + source[source.len() / 2..].find(anchor).expect("it is there")
            + anchor.len();
        let typed = format!("        {typed}");
        let text = format!("{}{typed}\n{}", &source[..at], &source[at..]);
        let (line, column) = styx_tree::LineIndex::new(&text).position(at + typed.len());
        let place = |past: usize| json!({"line": line - 1, "character": column - 1 + past});
        let edit = |length: usize, text: &str| {
            let changes =
                json!([{"range": {"start": place(0), "end": place(length)}, "text": text}]);
            message(
                "textDocument/didChange",
                None,
                json!({"textDocument": {"uri": uri, "version": 1}, "contentChanges": changes}),
            )
        };
        let mut server = Server::new();
        let capabilities = json!({"textDocument": {
            "publishDiagnostics": {"relatedInformation": true},
            "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
        }});
        server.receive(&message("initialize", Some(1), json!({"capabilities": capabilities})));
        let document = json!({"uri": uri, "languageId": "styx", "version": 0, "text": text});
        server.receive(&message("textDocument/didOpen", None, json!({"textDocument": document})));
        while server.step(&mut std::io::sink()).expect("a sink takes all") {}
        let completion = message(
            "textDocument/completion",
            Some(2),
            json!({"textDocument": {"uri": uri}, "position": place(0)}),
        );
        Typist {
            server: server.into(),
            edits: [edit(0, "x"), edit(1, "")],
            completion,
            keystrokes: Cell::new(0),
        }
    }

    /// Gives the first message that the server sends after the keystroke.
    fn press(&self, wants_completion: bool) -> Vec<u8> {
        let (mut server, mut output) = (self.server.borrow_mut(), Vec::new());
        server.receive(&self.edits[self.keystrokes.replace(self.keystrokes.get() + 1) % 2]);
        if wants_completion {
            server.receive(&self.completion);
        }
        while output.is_empty() && server.step(&mut output).expect("a vector takes all") {}
        output
    }

    fn says(&self, wants_completion: bool, word: &str) -> bool {
        String::from_utf8_lossy(&self.press(wants_completion)).contains(word)
    }
}

fn main() {
    let folder = std::env::temp_dir().join(format!("styx-keystroke-{}", std::process::id()));
    std::fs::create_dir(&folder).expect("the folder can be made");
    // One key is never there, so that there is something to complete.
    std::fs::write(
        folder.join("s.styx"),
        SCHEMA.replace("tags (", "extra? {on @default(true @string)}, tags ("),
    )
    .expect("it can be written");
    let (uri, schema) = (
        format!("file://{}/a.styx", folder.display()),
        SCHEMA.parse::<Schema>().expect("it compiles"),
    );
    let header = ["file", "its state", "parse and check", "to diagnostics", "to completion"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (size, count) in [("10 KB", 26), ("10 MB", 26_000)] {
        let source = format!(
            "@schema s.styx\n{}",
            styx_bind::to_string(&fleet(count)).expect("it can be written")
        );
        for (state, typed, fault) in STATES {
            let typist = Typist::new(&uri, &source, typed);
            assert!(typist.says(false, fault) && typist.says(true, "label"), "{state}");
            let jobs = [
                job(|| schema.check(&styx_tree::parse(&source).expect("it is valid"))),
                job(|| typist.press(false)),
                job(|| typist.press(true)),
            ];
            let seconds = interleaved(&jobs.iter().collect::<Vec<_>>(), 21);
            let ratio = |job: usize| format!("{:.1}", seconds[job] / seconds[0]);
            rows.push(vec![
                size.into(),
                state.into(),
                format!("{:.3} ms", seconds[0] * 1e3),
                ratio(1),
                ratio(2),
            ]);
        }
    }
    table::print("The language server", &rows);
    std::fs::remove_dir_all(folder).expect("the folder can be removed");
}
