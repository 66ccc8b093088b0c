use std::io::Cursor;

use serde_json::{Value, json};

use crate::client::{Client, messages};

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_lives_on() {
    let input = [
        framed(r#"{"id": 1, "method": "shutdown"}"#),
        framed(r#"{"id": 2, "method": "initialize", "params": {"capabilities": {}}}"#),
        framed("{oops"),
        framed("[]"),
        framed(r#"{"id": 3}"#),
        framed(r#"{"id": {}, "method": "shutdown"}"#),
        framed(r#"{"id": 4, "method": "nope"}"#),
        framed(
            r#"{"id": "5", "method": "textDocument/hover", "params": {"textDocument": {"uri": "a:b"}, "position": 3}}"#,
        ),
        "Content-Type: none\r\n\r\n{}".to_owned(),
        framed(r#"{"id": 9, "result": null}"#),
        framed(r#"{"id": 6, "method": "shutdown"}"#),
        framed(r#"{"id": 7, "method": "textDocument/hover"}"#),
        framed(r#"{"method": "exit"}"#),
    ];
    let mut output = Vec::new();
    assert_eq!(styx_lsp::serve(Cursor::new(input.concat()), &mut output).unwrap(), 0);
    let replies: Value =
        messages(&output).iter().map(|it| json!([it["id"], it["error"]["code"]])).collect();
    let expected = json!([
        [1, -32002],
        [2, null],
        [null, -32700],
        [null, -32600],
        [3, -32600],
        [null, -32600],
        [4, -32601],
        ["5", -32602],
        [null, -32700],
        [6, null],
        [7, -32600],
    ]);
    assert_eq!(replies, expected);
}

#[test]
fn a_length_that_never_arrives_ends_with_the_input() {
    let input = Cursor::new("Content-Length: 18446744073709551615\r\n\r\n{");
    assert_eq!(styx_lsp::serve(input, std::io::sink()).unwrap(), 1);
}

#[test]
fn a_malformed_edit_changes_nothing_and_half_a_character_is_still_one() {
    let mut client = Client::new();
    client.open("untitled:1", "a b c");
    let mut change = client.change("untitled:1", 0..0, "");
    change["contentChanges"][0]["range"] = json!("all");
    client.send(json!({"method": "textDocument/didChange", "params": change}));
    assert_eq!(client.settle()[0]["method"], "window/logMessage");
    let change = json!({"method": "textDocument/didChange", "params": client.change("untitled:1", 0..0, "\u{fffd}")});
    client.server.receive(change.to_string().replace('\u{fffd}', "\\ud83d").as_bytes());
    client.settle();
    assert_eq!(client.faults("untitled:1"), [("extra-value", "c")]);
}

#[test]
fn stale_work_is_dropped() {
    let mut client = Client::new();
    client.open("a.styx", &format!("a 1\n// {}", "x".repeat(1 << 20)));
    for id in 0..20 {
        let change = client.change("a.styx", 2..2, "1");
        client.send(json!({"method": "textDocument/didChange", "params": change}));
        client.send(
            json!({"id": id, "method": "textDocument/hover", "params": client.params("a.styx", 0)}),
        );
    }
    client.send(
        json!({"id": 20, "method": "textDocument/hover", "params": client.params("a.styx", 0)}),
    );
    client.send(json!({"method": "$/cancelRequest", "params": {"id": 20}}));
    let sent = client.settle();
    assert!(sent[..19].iter().all(|it| it["error"]["code"] == -32801));
    assert_eq!(sent[19]["params"]["version"], 20);
    assert_eq!(
        (sent[20].get("result"), &sent[21]["error"]["code"], sent.len()),
        (Some(&Value::Null), &json!(-32800), 22)
    );
}

#[test]
fn closing_clears_the_diagnostics_and_the_answers() {
    let mut client = Client::new();
    client.open("a.styx", "a = 1");
    client.close("a.styx");
    assert_eq!(client.faults("a.styx"), []);
    assert_eq!(client.ask("documentSymbol", "a.styx", 0), Value::Null);
}
