use serde_json::{Value, json};

use crate::client::{Client, accept};

pub(crate) const SCHEMA: &str = r#"
Tls {cert @string, key? @string, verify? @bool}
Circle {kind circle, radius @f64}
Square {kind square, side @f64}

/// What to call it.
name @string
port @default(80 @u16{min 1})
debug? @bool
level? @one-of(@string (info warn "a b" "$x}|\\"))
tls? @Tls
peers? (@Tls)
log? @enum{stderr, file @string, syslog {host @string}, "odd one", limit @u8}
shape? @union(@Circle @Square)
src? @union({path @string, opts? {a? @u8, b? @u8}} {git @string, rev? @string, opts? {c? @u8, d? @u8}})
auth @optional(@flatten(@enum{password @string, agent}))
env? @map(@one-of(@string (dev prod)) {url @string})
pair? @tuple(@bool @enum{on, off})
"a.b" @default({x 1} @map(@u8))
old? @deprecated("use name" @string)
"#;

fn client() -> Client {
    let client = Client::new();
    client.write("s.styx", SCHEMA);
    client
}

fn items(client: &mut Client, text: &str) -> Vec<Value> {
    let cursor = client.open("a.styx", text);
    client.ask("completion", "a.styx", cursor)["items"].as_array().unwrap().clone()
}

fn labels(items: &[Value]) -> String {
    Vec::from_iter(items.iter().map(|it| it["label"].as_str().unwrap())).join(" ")
}

#[test]
fn offers_what_may_stand_at_the_cursor() {
    let mut client = client();
    for (text, expected) in [
        ("tls {‸}", "cert key verify"),
        ("tls {key a, ‸}", "cert verify"),
        ("tls {\n  cert a\n  ‸", "key verify"),
        ("port = 1\ntls {\n  cert a\n  v‸\n}\nname \"oops", "key verify"),
        ("tls.‸", "cert key verify"),
        ("tls.cert a\ntls.‸", "key verify"),
        ("tls.cert a\n‸\ntls.key b", "tls.verify"),
        ("tls {\ncert a\nv‸\n}", "key verify"),
        ("debug \"t‸", r#""true" "false""#),
        ("tls verify>\"‸\nname a", r#""true" "false""#),
        ("tls {\n  \"c‸\n}", r#""cert" "key" "verify""#),
        ("name \"a ‸", ""),
        ("tls cert>a ‸", "key verify"),
        ("tls cert=a k‸", "key verify"),
        ("tls ‸", "Tls cert> key> verify>"),
        ("tls verify>‸", "true false"),
        ("tls verify=‸", "true false"),
        ("peers ({cert a} {‸})", "cert key verify"),
        ("peers (cert>a ‸)", "key verify"),
        ("peers (‸)", "Tls"),
        ("debug ‸", "true false"),
        ("debug t‸ // why", "true false"),
        ("port ‸", "80"),
        ("level \"‸\"", r#""info" "warn" "a b" "$x}|\\""#),
        ("log.‸", r#"stderr file syslog "odd one" limit"#),
        ("log @‸", r#"@stderr @file @syslog "odd one" @limit"#),
        ("log @s‸{host a}", "@stderr @file @syslog @limit"),
        ("log @syslog{‸}", "host"),
        ("log {stderr, ‸}", ""),
        ("shape ‸", "Circle Square kind> radius> side>"),
        ("shape {‸}", "kind radius side"),
        ("shape {kind ‸}", "circle square"),
        ("shape {side 1, kind ‸}", "square"),
        ("shape {kind square, ‸}", "side"),
        ("src {rev 1, ‸}", "git opts"),
        ("src {opts {a 1, ‸}}", "b"),
        ("src {git x, opts {‸}}", "c d"),
        ("src {opts.c 1, ‸}", "git rev opts.d"),
        ("env {dev {url a}, ‸}", "prod"),
        ("env.prod.‸", "url"),
        ("pair (true ‸)", "@on @off"),
        ("name a // ‸", ""),
        ("name <<END\n‸\nEND", ""),
        ("name a ‸", ""),
        ("debug ‸ true", ""),
        ("‸ debug", ""),
        ("nowhere {‸}", ""),
    ] {
        assert_eq!(
            labels(&items(&mut client, &format!("@schema s.styx\n{text}"))),
            expected,
            "{text:?}"
        );
    }
}

#[test]
fn the_last_entry_can_be_continued() {
    let mut client = client();
    for (text, label, accepted) in [
        ("tls.cert a\ntl‸", "tls.verify", "tls.cert a\ntls.verify true"),
        ("env.dev.url a\n‸", "env.prod", "env.dev.url a\nenv.prod {url }"),
        ("tls {\ncert a\nv‸", "verify", "tls {\ncert a\nverify true"),
        ("tls {cert a,\nd‸", "debug", "tls {cert a,\ndebug true"),
        ("level \"a ‸", "\"a b\"", "level \"a b\""),
    ] {
        let items = items(&mut client, &format!("@schema s.styx\n{text}"));
        let item = items.iter().find(|it| it["label"] == label).expect(text);
        assert_eq!(accept(&client.texts["a.styx"], item), format!("@schema s.styx\n{accepted}"));
    }
}

#[test]
fn a_word_that_a_lint_would_doubt_is_quoted() {
    let head = r#"@schema {"k:" @one-of(@string ("x;" "'q'" "[a]" a/b))}"#;
    assert_eq!(labels(&items(&mut client(), &format!("{head}\n‸"))), r#""k:""#);
    assert_eq!(
        labels(&items(&mut client(), &format!("{head}\n\"k:\" ‸"))),
        r#""x;" "'q'" "[a]" a/b"#
    );
}

#[test]
fn a_flattened_enum_offers_its_variants_until_one_is_there() {
    let mut client = client();
    let before = labels(&items(&mut client, "@schema s.styx\n‸"));
    assert!(
        before.starts_with("name port ")
            && before.contains(" password agent ")
            && before.ends_with(" old"),
        "{before}"
    );
    let after = labels(&items(&mut client, "@schema s.styx\nagent\n‸"));
    assert!(
        !after.contains("password") && !after.contains("agent") && !after.contains("auth"),
        "{after}"
    );
}

#[test]
fn an_item_writes_its_key_and_a_value_to_fill_in() {
    let mut client = client();
    for (text, label, snippet) in [
        ("‸", "name", "name ${1}"),
        ("‸", "port", "port ${1:80}"),
        ("‸", "debug", "debug ${1|true,false|}"),
        ("‸", "tls", "tls {cert ${1}}"),
        ("‸", "peers", "peers (${1})"),
        ("‸", "agent", "agent"),
        ("‸", "level", "level ${1:info}"),
        ("p‸ 8080", "port", "port"),
        ("tls key>a ‸", "cert", "cert>\"${1}\""),
        ("log @‸", "@file", "@file\"${1}\""),
        ("shape ‸", "Circle", "{kind circle, radius ${1}}"),
    ] {
        let items = items(&mut client, &format!("@schema s.styx\n{text}"));
        assert_eq!(
            items.iter().find(|it| it["label"] == label).unwrap()["textEdit"]["newText"],
            snippet
        );
    }
    let name = &items(&mut client, "@schema s.styx\n‸")[0];
    assert_eq!(name["detail"], "@string (required)");
    assert_eq!(name["documentation"]["value"], "```styx\nname @string\n```\n\nWhat to call it.");
}

#[test]
fn a_schemas_text_stays_text_in_a_snippet() {
    let mut client = Client::new();
    let text = r#"@schema {"${HOME}" @default("$(rm) ${1:x} \\" @string)}"#.to_owned() + "\n";
    let item = &items(&mut client, &format!("{text}‸"))[0];
    assert_eq!(accept(&text, item), text.clone() + r#""${HOME}" "$(rm) ${1:x} \\""#);
}

#[test]
fn a_client_without_snippets_gets_plain_text() {
    let mut client = Client::with(json!({}));
    let item = &items(&mut client, "@schema {port @default(80 @u16)}\n‸")[0];
    assert_eq!(
        (&item["textEdit"]["newText"], &item["insertTextFormat"]),
        (&json!("port 80"), &Value::Null)
    );
    assert_eq!(item["documentation"]["kind"], "plaintext");
}

#[test]
fn a_schema_completes_types_and_constraints() {
    let mut client = Client::new();
    client.write("net.styx", "Tls {cert @string}");
    let head = "@import {net net.styx}\nPeer {host @string}\nname @string\n";
    for text in ["a @‸", "a (@P‸", "a @default(1 @‸)", "a {b = 1\n c @‸}"] {
        let found = labels(&items(&mut client, &format!("{head}{text}")));
        assert!(
            found.starts_with("@Peer @net.Tls @string ") && found.ends_with("@entries"),
            "{text}: {found}"
        );
    }
    for (text, expected) in [
        ("a @u8{min 1, ‸}", "max above below multipleOf"),
        ("a @with({unique true, ‸} (@u8))", "minItems maxItems minEntries maxEntries"),
        ("a @with({minItems ‸} (@u8))", ""),
        ("a @with({} {‸})", ""),
        ("a @default(‸ @u8)", ""),
        ("a @u8{min ‸}", ""),
        ("@‸", "@schema @meta"),
    ] {
        assert_eq!(labels(&items(&mut client, &format!("{head}{text}"))), expected, "{text}");
    }
    assert!(labels(&items(&mut client, "@schema {port @‸}")).contains("@u16"));
    assert!(labels(&items(&mut client, "port @‸")).contains("@u16"));
    assert_eq!(labels(&items(&mut client, "name web\nmode @‸")), "");
}

#[test]
fn the_settings_file_completes_from_its_own_schema() {
    let mut client = Client::new();
    let cursor = client.open(".styx-config.styx", "lints.key-colon ‸");
    assert_eq!(
        labels(client.ask("completion", ".styx-config.styx", cursor)["items"].as_array().unwrap()),
        "warn allow deny"
    );
}
