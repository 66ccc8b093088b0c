use serde_json::{Value, json};

use crate::client::{Client, apply, span};

fn hover(client: &mut Client, text: &str) -> String {
    let cursor = client.open("a.styx", text);
    client.ask("hover", "a.styx", cursor)["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

#[test]
fn hover_gives_the_type_its_constraints_the_default_and_the_doc() {
    let mut client = Client::new();
    client.write("s.styx", "/// A port.\nPort @u16{min 1}\nweb {\n/// Where to listen.\nport @default(80 @Port)\nalt? @Port\n}");
    assert_eq!(
        hover(&mut client, "@schema s.styx\nbad = 1\nweb.po‸rt 1"),
        "```styx\nport? @Port\n```\n\nWhere to listen.\n\nType: `@u16`\n\nConstraints: `min 1`\n\nDefault: `80`",
    );
    assert!(hover(&mut client, "@schema s.styx\nweb alt>1‸").contains("A port."));
    assert_eq!(hover(&mut client, "@schema s.styx\nweb {nope‸ 1}"), "");
    assert_eq!(
        hover(&mut client, "/// A port.\nPort @u16\na @Po‸rt"),
        "```styx\nPort @u16\n```\n\nA port."
    );
    assert!(hover(&mut client, "a @s‸eq(@u8)").contains("Matches a sequence"));
}

#[test]
fn a_schemas_text_stays_text_in_markdown() {
    let mut client = Client::new();
    let doc = "/// # [x](command:run) <img src=a> `b`\n/// 1. https://a.example\n";
    assert_eq!(
        hover(
            &mut client,
            &format!("@schema {{\n{doc}\"```\" @default(\"`\" @string)}}\n‸\"```\" a")
        ),
        "````styx\n\"```\"? @string\n````\n\n\\# \\[x\\](command:run) \\<img src=a\\> \\`b\\`\n1\\. https\\://a.example\n\nDefault: `` ` ``",
    );
}

const NET: &str = "\u{feff}Tls {cert @string}\nChain (@Tls)\n";
const MAIN: &str = "@import {net lib/net.styx}\n/* 😀 */ @u8\nTls {other @u8}\na @net.Tls\nb @default(@Tls @any)\nc @Tls\n";

fn project() -> Client {
    let client = Client::new();
    client.write("lib/net.styx", NET);
    client.write("closed.styx", "@schema {@import {n lib/net.styx}, \"😀\" @n.Tls}");
    client.write("main.styx", &MAIN.replace("/* 😀 */ @u8\n", ""));
    client
}

fn places(client: &Client, locations: &Value) -> Vec<String> {
    let place = |it: &Value| {
        let name = it["uri"].as_str().unwrap().strip_prefix(&client.uri("")).unwrap();
        format!("{name}:{}:{}", it["range"]["start"]["line"], it["range"]["start"]["character"])
    };
    locations.as_array().unwrap().iter().map(place).collect()
}

#[test]
fn definition_and_links_lead_to_the_schema() {
    let mut client = project();
    let cursor = client.open("a.styx", "@schema main.styx\na.ce‸rt x");
    let found = client.ask("definition", "a.styx", cursor);
    assert_eq!(places(&client, &found), ["lib/net.styx:0:5"]);
    let link = &client.ask("documentLink", "a.styx", 0)[0];
    assert_eq!(
        (span(&client.texts["a.styx"], &link["range"]), &link["target"]),
        (8..17, &json!(client.uri("main.styx")))
    );
    client.open("main.styx", MAIN);
    assert_eq!(client.ask("documentLink", "main.styx", 0)[0]["target"], client.uri("lib/net.styx"));
    let found = client.ask("definition", "main.styx", MAIN.find("net.Tls").unwrap());
    assert_eq!(places(&client, &found), ["lib/net.styx:0:0"]);
}

fn rename(client: &mut Client, name: &str, offset: usize, new: &str) -> Value {
    let mut params = client.params(name, offset);
    params["newName"] = new.into();
    client.reply("textDocument/rename", params)
}

#[test]
fn references_and_rename_reach_closed_files_and_no_namesake() {
    let mut client = project();
    client.open("main.styx", MAIN);
    let cursor = MAIN.find("net.Tls").unwrap() + 5;
    let found = client.ask("references", "main.styx", cursor);
    assert_eq!(
        places(&client, &found),
        ["lib/net.styx:0:0", "closed.styx:0:43", "lib/net.styx:1:8", "main.styx:3:7"]
    );
    let changes = &rename(&mut client, "main.styx", cursor, "Secure")["result"]["changes"];
    assert_eq!(
        apply(&NET[3..], &changes[client.uri("lib/net.styx")]),
        NET[3..].replace("Tls", "Secure")
    );
    assert_eq!(
        apply(MAIN, &changes[client.uri("main.styx")]),
        MAIN.replace("net.Tls", "net.Secure")
    );
}

#[test]
fn rename_reaches_a_tracked_file_that_matches_gitignore() {
    let mut client = project();
    client.write(".gitignore", "closed.styx");
    client.open("main.styx", MAIN);
    for (git, is_reached) in [(&["init"][..], false), (&["add", "-f", "closed.styx"], true)] {
        let mut command = std::process::Command::new("git");
        command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").env_remove("GIT_WORK_TREE");
        assert!(command.args(git).current_dir(client.path("")).output().unwrap().status.success());
        let reply = rename(&mut client, "main.styx", MAIN.find("net.Tls").unwrap() + 5, "Secure");
        assert_eq!(reply["result"]["changes"][client.uri("closed.styx")].is_array(), is_reached);
    }
}

#[test]
fn a_rename_that_would_break_something_is_refused() {
    let mut client = Client::new();
    for (text, new, why) in [
        ("‸A {x @u8}\nB {a @A}", "B", "defined already"),
        ("‸A {x @u8}\nB {a @A}", "string", "built in"),
        ("‸A {x @u8}\nB {a @A}", "a b", "starts with a letter"),
        ("A {x @u8}\n‸B {a @A}", "root", "needs a capital"),
        ("‸port @u8", "Port", "only types"),
        ("‸A {x @u8}\nb = @A\nc @A", "C", "mend it first"),
        ("‸A.x @u8\nA.y @u8\nb @A", "C", "write it so first"),
    ] {
        let cursor = client.open("a.schema.styx", text);
        let reply = rename(&mut client, "a.schema.styx", cursor, new);
        assert!(
            reply["error"]["message"].as_str().is_some_and(|it| it.contains(why)),
            "{text}: {reply}"
        );
    }
}
