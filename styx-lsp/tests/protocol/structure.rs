use serde_json::{Value, json};

use crate::client::{Client, apply, span};

const TEXT: &str = "// one\n// two\n\"😀\" {\n  list (\n    {a @b}\n  )\n}\nbad = 1\ntext <<END\r\n  x\r\n  END\r\n";

#[test]
fn formatting_changes_only_the_gaps() {
    let mut client = Client::new();
    client.open("a.styx", "a   {\r\n\"😀\"  1\r\n}\r\n");
    let edits = client.ask("formatting", "a.styx", 0);
    assert_eq!(apply(&client.texts["a.styx"], &edits), "a {\r\n    \"😀\" 1\r\n}\r\n");
    assert_eq!(
        Vec::from_iter(edits.as_array().unwrap().iter().map(|it| it["newText"].as_str().unwrap())),
        ["", "    ", ""]
    );

    client.open(".styx-config.styx", "format.indent tab");
    assert_eq!(
        apply(&client.texts["a.styx"].clone(), &client.ask("formatting", "a.styx", 0)),
        "a {\r\n\t\"😀\" 1\r\n}\r\n"
    );
}

#[test]
fn formatting_keeps_to_the_width_of_the_settings() {
    let (mut client, text) = (Client::new(), "a {b (1 2)}\n");
    client.open(".styx-config.styx", "format.width 10");
    client.open("a.styx", text);
    assert_eq!(apply(text, &client.ask("formatting", "a.styx", 0)), "a {\n    b (1 2)\n}\n");
}

#[test]
fn formatting_leaves_a_broken_entry_alone() {
    let mut client = Client::new();
    let text = "a   1\nb   {\nc  = 2\n}\nd   {\ne  3\n}\nf   \"open\ng   4\n";
    client.open("a.styx", text);
    assert_eq!(
        apply(text, &client.ask("formatting", "a.styx", 0)),
        "a 1\nb   {\nc  = 2\n}\nd {\n    e 3\n}\nf   \"open\ng   4\n"
    );
}

#[test]
fn symbols_nest_if_the_client_allows() {
    fn names(symbols: &Value) -> String {
        let name =
            |it: &Value| format!("{}({})", it["name"].as_str().unwrap(), names(&it["children"]));
        symbols.as_array().into_iter().flatten().map(name).collect()
    }
    for (mut client, expected) in [
        (Client::new(), "😀(list([0](a(b()))))bad()text()"),
        (Client::with(json!({})), "😀()list()[0]()a()b()bad()text()"),
    ] {
        client.open("a.styx", TEXT);
        assert_eq!(names(&client.ask("documentSymbol", "a.styx", 0)), expected);
    }
}

#[test]
fn folds_keep_the_closing_line_in_view() {
    let mut client = Client::new();
    client.open("a.styx", TEXT);
    let folds = client.ask("foldingRange", "a.styx", 0);
    let lines: Value = folds
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["startLine"], it["endLine"]]))
        .collect();
    assert_eq!(
        (lines, &folds[0]["kind"]),
        (json!([[0, 1], [2, 5], [3, 4], [8, 9]]), &json!("comment"))
    );
}

#[test]
fn a_selection_grows_by_values_and_entries() {
    let mut client = Client::new();
    let cursor = client.open("a.styx", "a {b (c‸d e)}\nf = 1");
    let (text, found) =
        (client.texts["a.styx"].clone(), client.ask("selectionRange", "a.styx", cursor));
    let chain = std::iter::successors(Some(&found[0]), |it| it.get("parent"));
    let texts: Vec<_> = chain.map(|it| &text[span(&text, &it["range"])]).collect();
    assert_eq!(texts, ["cd", "(cd e)", "b (cd e)", "{b (cd e)}", "a {b (cd e)}", &text]);
}

#[test]
fn tokens_stay_within_their_lines() {
    let mut client = Client::new();
    client.open("a.styx", TEXT);
    let data = client.request(
        "textDocument/semanticTokens/full",
        json!({"textDocument": {"uri": client.uri("a.styx")}}),
    );
    let legend =
        &client.initialized["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut column, mut tokens) = (0, 0, Vec::new());
    for token in serde_json::from_value::<Vec<usize>>(data["data"].clone()).unwrap().chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + token[2]}});
        tokens.push(format!(
            "{}:{}",
            legend[token[3]].as_str().unwrap(),
            &TEXT[span(TEXT, &range)]
        ));
    }
    assert_eq!(
        tokens.join("|"),
        "comment:// one|comment:// two|property:\"😀\"|property:list|property:a|enumMember:@b|property:bad|\
         property:text|string:<<END|string:  x|string:  END",
    );
}
