//! Types files one character at a time, with slips, and makes every kind of request on the way.

use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};
use serde_json::{Value, json};
use styx_tree::{Formatter, parse, recover};

use crate::{
    client::{Client, accept, apply, span},
    completion::SCHEMA,
};

const EVERY_FORM: &str = r#"@schema s.styx
/// Café 😀
name r"字"
tls.cert "a b" // why
tls.verify true
peers (cert>a key>b {cert <<END
  c
  END
})
log @syslog{host h}
shape kind=circle radius=2
src {git x, "opts"{c 1}}
env.dev.url u
env.prod {url v}
pair (true @on)
level "a b"
agent
"#;
const SERVER: &str = include_str!("../../../examples/server.styx");
const SERVER_SCHEMA: &str = include_str!("../../../examples/server.schema.styx");
const SLIPS: [&str; 14] =
    ["{", "}", "(", ")", "\"", "@", ".", "=", ">", ",", " ", "\n", "//", "😀"];

fn files() -> (Client, [(&'static str, String); 3]) {
    let client = Client::new();
    client.write("s.styx", SCHEMA);
    client.write("server.schema.styx", SERVER_SCHEMA);
    let texts = [EVERY_FORM.into(), SERVER.replace('\n', "\r\n"), SERVER_SCHEMA.into()];
    let mut names = ["a.styx", "b.styx", "c.schema.styx"].into_iter();
    (client, texts.map(|text| (names.next().unwrap(), text)))
}

fn assert_ranges_exist(text: &str, answer: &Value) {
    match answer {
        Value::Object(fields) if fields.contains_key("uri") => {}
        Value::Object(fields) if fields.contains_key("start") => _ = span(text, answer),
        Value::Object(fields) => fields.values().for_each(|it| assert_ranges_exist(text, it)),
        Value::Array(items) => items.iter().for_each(|it| assert_ranges_exist(text, it)),
        _ => {}
    }
}

fn assert_diagnostics_exist(client: &mut Client, name: &str) {
    let sent = client.settle();
    assert!(
        sent.iter().all(|it| it["method"] != "window/logMessage"),
        "{sent:?} in {:?}",
        client.texts
    );
    client.faults(name);
}

/// Gives how many completions there were.
fn assert_completions_are_safe(client: &mut Client, name: &str, cursor: usize) -> usize {
    let (text, answer) = (client.texts[name].clone(), client.complete_at_once(name, cursor));
    let (items, errors) = (answer["items"].as_array().unwrap(), recover(&text).errors().len());
    for item in items {
        let (range, after) = (span(&text, &item["textEdit"]["range"]), accept(&text, item));
        assert!(range.start <= cursor && cursor <= range.end && !text[range].contains('\n'));
        assert!(
            errors > 0 || parse(&after).is_ok(),
            "at {cursor}, {} made {after:?} of {text:?}",
            item["label"]
        );
    }
    items.len()
}

fn ask_for_structure(client: &mut Client, name: &str) {
    for method in ["documentLink", "documentSymbol", "foldingRange"] {
        let answer = client.ask(method, name, 0);
        assert_ranges_exist(&client.texts[name], &answer);
    }
}

fn ask_at_cursor(client: &mut Client, name: &str, cursor: usize) -> usize {
    let text = client.texts[name].clone();
    assert_diagnostics_exist(client, name);
    for method in [
        "hover",
        "definition",
        "references",
        "prepareRename",
        "selectionRange",
        "semanticTokens/range",
    ] {
        assert_ranges_exist(&text, &client.ask(method, name, cursor));
    }
    let formatted = apply(&text, &client.ask("formatting", name, cursor));
    match parse(&text) {
        Ok(document) => assert_eq!(formatted, Formatter::new().format(&document)),
        Err(_) => assert_eq!(
            formatted.replace([' ', '\t', '\r', '\n', ','], ""),
            text.replace([' ', '\t', '\r', '\n', ','], "")
        ),
    }
    for action in client.ask("codeAction", name, cursor).as_array().unwrap() {
        let fixed = apply(&text, &action["edit"]["changes"][client.uri(name)]);
        assert!(
            parse(&text).is_err() || parse(&fixed).is_ok(),
            "{} made {fixed:?} of {text:?}",
            action["title"]
        );
    }
    assert_completions_are_safe(client, name, cursor)
}

fn seeded() -> TestRng {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32])
}

/// Whether a place in one of the long examples is much like the place before it: inside a word or
/// an indentation and past its first character, or inside a comment and past its first two.
fn is_more_of_the_same(text: &str, at: usize) -> bool {
    let line = text[..at].rsplit('\n').next().unwrap();
    let is_in_comment = line.split_once("// ").is_some_and(|(_, comment)| comment.len() > 2)
        && !text[at..].starts_with(['\r', '\n']);
    let around = text.as_bytes().get(at.saturating_sub(2)..=at);
    let is_run = |it: &[u8]| it == b"   " || it.iter().all(u8::is_ascii_alphabetic);
    text != EVERY_FORM && (is_in_comment || around.is_some_and(is_run))
}

/// The server takes it up along with the next request.
fn edit(client: &mut Client, name: &str, span: std::ops::Range<usize>, new: &str) {
    let change = client.change(name, span, new);
    client.send(json!({"method": "textDocument/didChange", "params": change}));
}

#[test]
fn every_request_is_answered_while_typing() {
    let ((mut client, files), mut random) = (files(), seeded());
    for (name, text) in &files {
        client.open(name, "");
        let mut offered = 0;
        for (at, character) in text.char_indices().filter(|&(at, _)| !text[..at].ends_with('\r')) {
            if random.next_u32() % 8 == 0 {
                let slip = SLIPS[random.next_u32() as usize % SLIPS.len()];
                edit(&mut client, name, at..at, slip);
                ask_at_cursor(&mut client, name, at + slip.len());
                ask_for_structure(&mut client, name);
                edit(&mut client, name, at..at + slip.len(), "");
            }
            let end = at + if character == '\r' { 2 } else { character.len_utf8() };
            edit(&mut client, name, at..at, &text[at..end]);
            if !is_more_of_the_same(text, end) {
                offered += ask_at_cursor(&mut client, name, end);
            }
            if text == EVERY_FORM || !(character.is_alphanumeric() || character == ' ') {
                ask_for_structure(&mut client, name);
            }
        }
        assert!(offered > 200, "{name} had {offered} completions");
        assert_eq!(client.faults(name), []);
    }
}

#[test]
fn no_completion_anywhere_makes_a_valid_text_invalid() {
    let ((mut client, files), mut random) = (files(), seeded());
    for (name, text) in &files {
        client.open(name, text);
        let places =
            (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !text[..at].ends_with('\r'));
        for at in places.filter(|&at| !is_more_of_the_same(text, at)) {
            assert_completions_are_safe(&mut client, name, at);
            let mut typed = 0;
            for slip in [" ", "\n", SLIPS[random.next_u32() as usize % SLIPS.len()]] {
                edit(&mut client, name, at..at + typed, slip);
                typed = slip.len();
                assert_completions_are_safe(&mut client, name, at + typed);
            }
            assert_diagnostics_exist(&mut client, name);
            edit(&mut client, name, at..at + typed, "");
        }
    }
}
