use styx_tree::{Code, Document, Encoding, ParseOptions, Segment, ValueBuf, parse};

use crate::{cases, edited, styx};

fn record() -> ValueBuf {
    ValueBuf::object([("x", 1), ("y", 2)])
}

fn schema() -> Segment {
    Segment::Tag("@schema".into())
}

#[test]
fn setting_changes_only_the_value() {
    cases! {
        "a 0xFF\n\nb 2", set("b", 3) => "a 0xFF\n\nb 3";
        "a   1   // one", set("a", "x y") => "a   \"x y\"   // one";
        "a // none", set("a", 1) => "a 1 // none";
        "a", set("a", ()) => "a";
        "a \"x\"// tight", set("a", 1) => "a 1 // tight";
        "\"a\"(1)", set("a", 1) => "\"a\" 1";
        "a ((1)b)", set("a[0]", 1) => "a (1 b)";
        "a x=1 y=2", set("a.y", "p=q") => "a x=1 y=\"p=q\"";
        "a @n\"Bo\"", set("a.n", 5) => "a @n\"5\"";
        "a @n\"Bo\"", set("a.n", ()) => "a @n";
        "a @n", set("a.n", styx("@m")) => "a @n/@m";
        "a @n/@m", set("a.n", styx("x>1")) => "a @n{x 1}";
        "// c\ndb.x 1 // t\ndb.y 2\nz 3", set("db", 5) => "// c\ndb 5 // t\nz 3";
        "a (1 2)", set("a[1]", styx("k=v")) => "a (1 {k v})";
        "a 1", set("a", styx("k=v")) => "a k=v";
    }
}

#[test]
fn a_string_takes_over_the_form_that_it_replaces() {
    cases! {
        "v \"0.1.0\"", set("v", "0.2.0") => "v \"0.2.0\"";
        "v \"0.1.0\"", set("v", styx("0.2.0")) => "v 0.2.0";
        "v r#\"a\"#", set("v", "c:\\\"d\"") => "v r#\"c:\\\"d\"\"#";
        "v r\"a\"", set("v", "\"") => "v \"\\\"\"";
        "q <<SQL,sql\n  a\n  SQL\n", set("q", "b\n") => "q <<SQL,sql\n  b\n  SQL\n";
        "q <<SQL,sql\n  a\n  SQL\n", set("q", "SQL\n") => "q <<END0,sql\n  SQL\n  END0\n";
        "q <<SQL\na\nSQL\n", set("q", "b") => "q b\n";
        "q a\n", set("q", "b\nc\n") => "q <<TEXT\n    b\n    c\n    TEXT\n";
        "q a // t\n", set("q", "b\nc\n") => "q \"b\\nc\\n\" // t\n";
        "o {q a}", set("o.q", "b\nc\n") => "o {q \"b\\nc\\n\"}";
    }
}

#[test]
fn new_entries_follow_their_neighbours() {
    cases! {
        "", set("a", 1) => "a 1\n";
        "// licence", set("a", 1) => "// licence\n\na 1\n";
        "ttl 60 // seconds", set("size", 1) => "ttl 60 // seconds\nsize 1";
        "a 1\n// end\n", set("b", 2) => "a 1\nb 2\n// end\n";
        "env {a 1 // note\n}", set("env.b", 2) => "env {a 1 // note\n    b 2\n}";
        "a 1, b 2\n", set("c", 3) => "a 1, b 2, c 3\n";
        "o { a 1,b 2 }", set("o.c", 3) => "o { a 1,b 2,c 3 }";
        "o {\n  a 1,\n}", set("o.b", 2) => "o {\n  a 1,\n  b 2,\n}";
        "o {}", set("o.a", 1) => "o {a 1}";
        "o {a 1}", set("o.b", record()) => "o {a 1, b {x 1, y 2}}";
        "o {\n  a 1\n}", set("o.b", record()) => "o {\n  a 1\n  b {\n    x 1\n    y 2\n  }\n}";
        "{\n  a 1\n} // end", set("b", 2) => "{\n  a 1\n  b 2\n} // end";
        "a <<A\nx\nA", set("b", 2) => "a <<A\nx\nA\nb 2";
        "db.host h\nlog on", set("db.user", "u") => "db.host h\ndb.user u\nlog on";
        "a 1\n", set("b.c.d", 2) => "a 1\nb.c.d 2\n";
        "a 1\n", set("status.ok", ()) => "a 1\nstatus.ok\n";
        "tls @\n", set("tls.port", 1) => "tls {port 1}\n";
        "a 1\n", set("@schema.id", "x") => "a 1\n@schema {id x}\n";
        "// licence\n\n// about a\na 1\n", insert_entry("", 0, schema(), "s") =>
            "// licence\n\n@schema s\n// about a\na 1\n";
        "o { a 1 }", insert_entry("o", 0, "z.z", 0) => "o { \"z.z\" 0, a 1 }";
        "x 0\ndb.b 2\n", insert_entry("db", 0, "a", 1) => "x 0\ndb.a 1\ndb.b 2\n";
    }
}

#[test]
fn new_text_matches_line_ends_tabs_mark_and_encoding() {
    let before = "\u{feff}o {\r\n\ta 1\r\n}\r\n";
    let after = "\u{feff}z 0\r\no {\r\n\ta 1\r\n\tb {\r\n\t\tx 1\r\n\t\ty 2\r\n\t}\r\n}\r\n";
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be] {
        let mut document =
            Document::from_slice(&encoding.encode(before), ParseOptions::new()).unwrap();
        document.edit(|e| e.set("o.b", record()).and(e.insert_entry("", 0, "z", 0))).unwrap();
        assert_eq!(document.to_bytes(), encoding.encode(after));
    }
}

#[test]
fn new_elements_follow_their_neighbours() {
    cases! {
        "l (a b)", push("l", "c") => "l (a b c)";
        "l (\n  a\n  b // t\n)", push("l", "c") => "l (\n  a\n  b // t\n  c\n)";
        "l ()", push("l", "c") => "l (c)";
        "l ()\n", push("l", record()) => "l (\n    {\n        x 1\n        y 2\n    }\n)\n";
        "l ({x 0})", push("l", record()) => "l ({x 0} {x 1, y 2})";
        "l (\n  {x 0}\n)", push("l", record()) => "l (\n  {x 0}\n  {x 1, y 2}\n)";
        "l (a>1)", push("l", styx("b>2")) => "l (a>1 {b 2})";
        "l @rgb(1 2)", push("l.rgb", 3) => "l @rgb(1 2 3)";
        "a 1\n", push("l", "c") => "a 1\nl (c)\n";
        "l (a b)", insert("l", 0, "z") => "l (z a b)";
        "l (\n// old\n)", push("l", "z") => "l (\n// old\n\n    z\n)";
    }
}

#[test]
fn removing_takes_own_comments_and_closes_up() {
    cases! {
        "// licence\n\n/// about a\na 1\n// why b\nb 2", remove("a") => "// licence\n\n// why b\nb 2";
        "/// about a\n\n// loose\n\na 1\nb 2", remove("a") => "// loose\n\nb 2";
        "a 1\n\n// b\nb 2 // t\n\nc 3\n", remove("b") => "a 1\n\nc 3\n";
        "a 1\n\nb 2\n", remove("a") => "b 2\n";
        "a 1\n\nb 2\n", remove("b") => "a 1\n";
        "o { a 1, b 2, c 3 }", remove("o.a") => "o { b 2, c 3 }";
        "o { a 1, b 2, c 3 }", remove("o.b") => "o { a 1, c 3 }";
        "o { a 1, b 2, c 3 }", remove("o.c") => "o { a 1, b 2 }";
        "o { a 1 }", remove("o.a") => "o {}";
        "db.x 1\n// y\ndb.y 2\nz 3", remove("db") => "z 3";
        "db.x 1\ndb.y 2\n", remove("db.x") => "db.y 2\n";
        "/// x\ndb.x 1 // t\n", remove("db.x") => "db {}\n";
        "l (a>1 x b>2)", remove("l[1]") => "l (a>1 {b 2})";
        "l (\n  // a\n  a\n  // b\n  b\n)", remove("l[0]") => "l (\n  // b\n  b\n)";
    }
}

#[test]
fn the_form_changes_only_when_the_result_needs_it() {
    assert_eq!(edited("s a=1 b=2", |e| e.remove("s.a").and(e.remove("s.b"))), "s {}");
    cases! {
        "s a=1 b=2", remove("s.a") => "s b=2";
        "s a=1", set("s.b", 2) => "s a=1 b=2";
        "s a=1", set("s.b?", 2) => "s a=1 b?>2";
        "s a.b>x=y", set("s.\"c d\"", 2) => "s {\"a.b\" \"x=y\", \"c d\" 2}";
        "s a><<A\nx\nA\n", set("s.b", 2) => "s {\n    a <<A\nx\nA\n    b 2\n}\n";
        "s @ok", set("s.also", 1) => "s {ok, also 1}";
        "s @ok", remove("s.ok") => "s {}";
        "s @ok(1)", rename("s.ok", "fine") => "s @fine(1)";
        "s @ok(1)", rename("s.ok", "not ok") => "s {\"not ok\" (1)}";
        "a.b.c 1\na.b.d 2\n", rename("a.b", "x") => "a.x.c 1\na.x.d 2\n";
        "// c\ns.id 1\n", rename("s", schema()) => "@schema {\n    // c\n    id 1\n}\n";
    }
}

#[test]
fn a_refused_edit_says_why_and_changes_nothing() {
    let source = "a 1\nlist (x)\npool {min 1, max 2}\n";
    let mut editor = parse(source).unwrap().editor();
    let forged = Segment::Tag("@x 1\nadmin".into());
    let errors = [
        editor.set("a.b", 1),
        editor.set("list[1]", 1),
        editor.set("new[0]", 1),
        editor.set("", 1),
        editor.set("a..b", 1),
        editor.remove("pool.mxa"),
        editor.rename("pool.min", "max"),
        editor.rename("list[0]", "k"),
        editor.rename("a", &forged),
        editor.set(&forged, 1),
        editor.insert("list", 2, 1),
        editor.insert_entry("list", 0, "k", 1),
        editor.push("pool", 1),
        editor.set_doc_comment("list[0]", "d"),
        editor.set_trailing_comment("a", "two\nlines"),
    ];
    let lines: Vec<_> =
        errors.into_iter().map(|error| format!("{:?}", error.unwrap_err())).collect();
    insta::assert_snapshot!(lines.join("\n"));
    assert_eq!(editor.finish().unwrap().source(), source);
}

#[test]
fn a_failed_transaction_leaves_the_document() {
    let mut document = parse("a 1").unwrap();
    let error = document.edit(|editor| editor.set("a", 2).and(editor.remove("b"))).unwrap_err();
    assert_eq!((error.code(), document.source()), (Code::PathNotFound, "a 1"));
}

#[test]
fn spans_refer_to_the_edited_text() {
    let mut document = parse("a 1\nb 2").unwrap();
    document.edit(|editor| editor.set("a", "longer")).unwrap();
    assert_eq!(document.lookup("b").unwrap().span(), 11..12);
}

#[test]
fn a_last_comment_with_no_line_end_never_swallows_an_entry() {
    let text = edited("// end", |editor| {
        for _ in 0..3 {
            editor.set("a", 1)?;
            editor.remove("a")?;
        }
        editor.set("b", 2)
    });
    assert_eq!(text, "// end\n\nb 2\n");
}

#[test]
fn later_edits_see_earlier_ones() {
    let text = edited("a 1\n", |editor| {
        editor.set("o", record())?;
        editor.rename("o.x", "z")?;
        assert!(editor.contains("o.z") && !editor.contains("o.x"));
        let copy = editor.get("o")?;
        editor.remove("o")?;
        editor.set("a", copy)
    });
    assert_eq!(text, "a {\n    z 1\n    y 2\n}\n");
}
