//! Types files one character at a time, with slips, and asks for everything at the cursor.

use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};
use serde_json::Value;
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

/// Gives how many completions there were.
fn assert_completions_are_safe(client: &mut Client, name: &str, cursor: usize) -> usize {
    let (text, answer) = (client.texts[name].clone(), client.ask("completion", name, cursor));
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

fn ask_everything(client: &mut Client, name: &str, cursor: usize) -> usize {
    let text = client.texts[name].clone();
    client.faults(name);
    for method in [
        "hover",
        "definition",
        "references",
        "prepareRename",
        "documentLink",
        "documentSymbol",
        "foldingRange",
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

fn edit(client: &mut Client, name: &str, span: std::ops::Range<usize>, new: &str) {
    let change = client.change(name, span, new);
    client.notify("textDocument/didChange", change);
}

#[test]
fn every_request_is_answered_after_every_character() {
    let ((mut client, files), mut random) = (files(), seeded());
    for (name, text) in &files {
        client.open(name, "");
        let mut offered = 0;
        for (at, character) in text.char_indices().filter(|&(at, _)| !text[..at].ends_with('\r')) {
            if random.next_u32() % 8 == 0 {
                let slip = SLIPS[random.next_u32() as usize % SLIPS.len()];
                edit(&mut client, name, at..at, slip);
                ask_everything(&mut client, name, at + slip.len());
                edit(&mut client, name, at..at + slip.len(), "");
            }
            let end = at + if character == '\r' { 2 } else { character.len_utf8() };
            edit(&mut client, name, at..at, &text[at..end]);
            offered += ask_everything(&mut client, name, end);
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
        for at in
            (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !text[..at].ends_with('\r'))
        {
            assert_completions_are_safe(&mut client, name, at);
            for slip in [" ", "\n", SLIPS[random.next_u32() as usize % SLIPS.len()]] {
                edit(&mut client, name, at..at, slip);
                assert_completions_are_safe(&mut client, name, at + slip.len());
                edit(&mut client, name, at..at + slip.len(), "");
            }
        }
    }
}
