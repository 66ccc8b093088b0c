use serde_json::json;

use crate::client::{Client, apply};

#[test]
fn syntax_schema_and_lint_faults_come_together_at_utf16_columns() {
    let mut client = Client::new();
    client.open(
        "a.styx",
        "@schema {\"😀字\" @u8, b @u8, c @string}\r\n\"😀字\" 999\r\nb = 1\r\nc 'x'\r\n",
    );
    assert_eq!(
        client.faults("a.styx"),
        [("unexpected-equals", "="), ("out-of-range", "999"), ("foreign-quotes", "'x'")]
    );
    client.replace("a.styx", "999", "9");
    client.replace("a.styx", "= 1\r\nc 'x'", "1\r\nc x");
    assert_eq!(client.faults("a.styx"), []);
}

#[test]
fn the_encoding_is_negotiated() {
    for (offered, chosen, column) in [
        (json!(null), "utf-16", 6),
        (json!(["ebcdic", "utf-8", "utf-16"]), "utf-8", 10),
        (json!(["utf-32"]), "utf-32", 5),
    ] {
        let mut client = Client::with(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(client.initialized["capabilities"]["positionEncoding"], chosen);
        client.open("untitled:1", "😀字 a b");
        let range = client.published["untitled:1"][0]["range"].clone();
        assert_eq!(range["start"]["character"], column);
        let changes = json!([{"range": range, "text": ""}]);
        client.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": "untitled:1", "version": 1}, "contentChanges": changes}),
        );
        assert!(client.published["untitled:1"].is_empty());
    }
}

#[test]
fn editing_an_import_rechecks_the_document_saved_or_not() {
    let mut client = Client::new();
    client.write("s/main.styx", "@import {net ../net.styx}\nport @net.Port");
    client.open("a.styx", "@schema s/main.styx\nport 300");
    assert_eq!(client.faults("a.styx"), [("io", "@schema s/main.styx")]);
    client.open("net.styx", "Port @u8");
    assert_eq!(client.faults("a.styx"), [("out-of-range", "300")]);
    assert_eq!(
        client.published[&client.uri("a.styx")][0]["relatedInformation"][0]["location"]["uri"],
        client.uri("net.styx")
    );
    client.replace("net.styx", "u8", "u16");
    assert_eq!(client.faults("a.styx"), []);

    client.write("net.styx", "Port @bool");
    client.close("net.styx");
    assert_eq!(client.faults("a.styx"), [("invalid-scalar", "300")]);
    client.write("net.styx", "Port @string");
    client.server.check_files();
    client.settle();
    assert_eq!(client.faults("a.styx"), []);
}

#[test]
fn a_broken_schema_says_so_and_still_completes() {
    let mut client = Client::new();
    client.open("s.styx", "port @u8\nname @string");
    let cursor = client.open("a.styx", "@schema s.styx\nport 300\n‸");
    client.replace("s.styx", "@string", "{a @strng");
    assert_eq!(client.faults("s.styx"), [("unclosed-delimiter", "{"), ("unknown-type", "@strng")]);
    assert_eq!(client.faults("a.styx"), [("unclosed-delimiter", "@schema s.styx")]);
    assert!(
        client.published[&client.uri("a.styx")][0]["message"]
            .as_str()
            .unwrap()
            .starts_with("in s.styx, line 2: ")
    );
    assert_eq!(client.ask("completion", "a.styx", cursor)["items"][0]["label"], "name");
}

#[test]
fn only_a_schema_is_checked_as_one() {
    let mut client = Client::new();
    client.open("types.styx", "A {x @u8}\nB {y @Nope}");
    assert_eq!(client.faults("types.styx"), [("unknown-type", "@Nope")]);
    client.open("data.styx", "mode @default\nhosts (a b)\nkind @string");
    assert_eq!(client.faults("data.styx"), []);
    client.open("user.styx", "@schema data.styx");
    assert_eq!(
        client.faults("data.styx"),
        [("invalid-schema", "@default"), ("invalid-schema", "(a b)")]
    );
    client.replace("user.styx", "data.styx", "types.styx");
    assert_eq!(client.faults("data.styx"), []);
}

#[test]
fn an_untitled_buffer_finds_its_schema_in_the_workspace_and_nothing_is_fetched() {
    let mut client = Client::new();
    client.write("s.styx", "port @u8");
    client.open("untitled:Untitled-1", "@schema ./s.styx\nport x");
    assert_eq!(client.faults("untitled:Untitled-1"), [("invalid-scalar", "x")]);
    client.replace("untitled:Untitled-1", "./s.styx", "crate:tool@1");
    assert_eq!(client.faults("untitled:Untitled-1"), [("schema-not-applied", "crate:tool@1")]);
}

#[test]
fn the_settings_apply_as_they_are_typed() {
    let mut client = Client::new();
    client.write("s.styx", "port @u8, name? @string");
    client.open("conf/a.styx", "port 300\nname 'x'");
    assert_eq!(client.faults("conf/a.styx"), [("foreign-quotes", "'x'")]);
    client.open(
        ".styx-config.styx",
        "schemas ({files (conf/*), schema s.styx})\nlints.foreign-quotes allow\n",
    );
    assert_eq!(client.faults("conf/a.styx"), [("out-of-range", "300")]);
    client.replace(".styx-config.styx", "lints", "exclude (conf)\nlints");
    assert_eq!(client.faults("conf/a.styx"), []);
    client.replace(".styx-config.styx", "exclude", "exlude");
    assert_eq!(client.faults(".styx-config.styx"), [("unknown-key", "exlude")]);
    assert_eq!(client.faults("conf/a.styx"), [("unknown-key", "")]);
    let reply = client.reply("textDocument/formatting", client.params("conf/a.styx", 0));
    assert!(reply["error"]["message"].as_str().unwrap().contains("`exlude`"), "{reply}");
}

#[test]
fn each_quick_fix_mends_its_fault() {
    let head = "@schema {a? {x @u8, y @u8{min 2}, z {on @bool}}, mode? @one-of(@string (fast slow)), e? {k @flatten(@enum{p, q})}, s? @union({path @string} {git @string}), on? @bool}\n";
    let mut client = Client::new();
    for (text, mended) in [
        ("mdoe‸ fast", "mode fast"),
        ("mode fsat‸", "mode fast"),
        ("mode:‸ fast", "mode fast"),
        ("a {‸}", "a {x 0, y 2, z {on true}}"),
        ("a {x 1‸, y 2}", "a {x 1, y 2, z {on true}}"),
        ("‸a {\n\tx 1 // one\n}", "a {\n\tx 1 // one\n\ty 2\n\tz {on true}\n}"),
        ("a.x 1‸\nmode fast", "a.x 1\na.y 2\na.z {on true}\nmode fast"),
        ("a x>1‸", "a x>1 y>2 z>{on true}"),
        ("e {‸}", "e {p}"),
        ("s {gti‸ a}", "s {git a}"),
        ("s {‸}", "s {path \"\"}"),
        ("on ture‸", "on true"),
        ("on No‸", "on false"),
        ("a {x 1, y 2, z‸}", "a {x 1, y 2, z {on true}}"),
    ] {
        let cursor = client.open("a.styx", &format!("{head}{text}"));
        let actions = client.ask("codeAction", "a.styx", cursor);
        let result =
            apply(&client.texts["a.styx"], &actions[0]["edit"]["changes"][client.uri("a.styx")]);
        assert_eq!(&result[head.len()..], mended);
        client.open("a.styx", &result);
        assert_eq!(client.faults("a.styx"), []);
    }
}

#[test]
fn an_unknown_type_has_a_quick_fix() {
    let mut client = Client::new();
    let cursor = client.open("a.schema.styx", "name @str‸ng{maxLen 3}");
    let edits = &client.ask("codeAction", "a.schema.styx", cursor)[0]["edit"]["changes"]
        [client.uri("a.schema.styx")];
    assert_eq!(apply(&client.texts["a.schema.styx"], edits), "name @string{maxLen 3}");
}

#[test]
fn a_json_schema_checks_completes_and_explains() {
    let mut client = Client::new();
    let schema = r#"{"properties": {
        "port": {"$ref": "port.json"},
        "tls": {"type": "boolean", "description": "Whether to encrypt."}
    }, "dependentRequired": {"tls": ["cert"]}}"#;
    client.write("app.json", schema);
    client.write("port.json", r#"{"type": "integer", "not": {"const": 22}}"#);
    let cursor = client.open("a.styx", "@schema app.json\nport 22\nt‸ls true\nname \"oops");
    assert_eq!(client.faults("a.styx")[..2], [("unclosed-scalar", "\""), ("constraint", "22")]);
    client.replace("a.styx", "name \"oops", "");
    assert_eq!(client.faults("a.styx")[1].0, "missing-field");
    assert!(client.ask("hover", "a.styx", cursor).to_string().contains("Whether to encrypt."));
    let place = &client.ask("definition", "a.styx", cursor)[0];
    assert_eq!(
        (&place["uri"], &place["range"]["start"]["line"]),
        (&json!(client.uri("app.json")), &json!(2))
    );
    assert_eq!(client.ask("completion", "a.styx", cursor + 4)["items"][1]["label"], "false");
    client.open("port.json", r#"{"type": "integer", "maximum": 99}"#);
    assert_eq!((client.faults("a.styx").len(), client.faults("port.json")), (1, vec![]));
}

#[test]
fn all_certain_fixes_are_one_action() {
    let mut client = Client::new();
    client.open("a.styx", "a = 1\nb: 2\n");
    let mut params = client.params("a.styx", 0);
    params["context"]["only"] = json!(["source"]);
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions.as_array().unwrap().len(), 1);
    assert_eq!(
        apply("a = 1\nb: 2\n", &actions[0]["edit"]["changes"][client.uri("a.styx")]),
        "a 1\nb 2\n"
    );
}
