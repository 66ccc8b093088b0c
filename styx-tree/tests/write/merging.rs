use styx_tree::{Code, Document, ParseOptions, Syntax, Value, parse, recover};

use crate::{cases, edited};

fn styx(source: &str) -> Document {
    parse(source).unwrap()
}

#[test]
fn objects_merge_in_any_form_and_other_values_are_replaced() {
    cases! {
        "a 1\nb 2\n", merge(&styx("c 3, a \"x\"")) => "a \"x\"\nb 2\nc 3\n";
        "o.a 1\nz 0\n", merge(&styx("o {b 2}")) => "o.a 1\no.b 2\nz 0\n";
        "o {a 1}", merge(&styx("o.b.c 2\no.b.d 3")) => "o {a 1, b.c 2, b.d 3}";
        "o a=1", merge(&styx("o b>2 a>3")) => "o a=3 b=2";
        "o a=1", merge(&styx("o.b.c 2")) => "o a=1 b={c 2}";
        "// top\n\na 1\n", merge(&styx("@schema s\n\nb 2")) => "// top\n\n@schema s\n\na 1\n\nb 2\n";
        "l (1 2)", merge(&styx("l (3)")) => "l (3)";
        "o {a 1}", merge(&styx("o {}")) => "o {a 1}";
        "o {a 1}", merge(&styx("o @")) => "o @";
        "o.a 1\no.b 2\n", merge(&styx("o")) => "o\n";
        "o 1\n", merge(&styx("o.a 1\no.b 2")) => "o.a 1\no.b 2\n";
        "o.a 1\n", merge(&styx("o {@x 2}")) => "o {\n    a 1\n    @x 2\n}\n";
        "\"@\" 1\n", merge(&styx("@ 2")) => "\"@\" 1\n@ 2\n";
    }
}

#[test]
fn a_tag_merges_only_with_its_own_variant() {
    cases! {
        "log.file x", merge(&styx("log @stderr")) => "log @stderr";
        "log {file {a 1}}", merge(&styx("log @file{b 2}")) => "log @file{a 1, b 2}";
        "// c\nlog.\"a.b\" x // t\n", merge(&styx("log @a.b\"y\"")) => "// c\n// t\nlog @a.b\"y\"\n";
        "log {file x, b 2}", merge(&styx("log @file\"y\"")) => "log @file\"y\"";
        "log {}", merge(&styx("log @stderr")) => "log @stderr";
        "log @file{a 1}", merge(&styx("log @file")) => "log @file";
        "log @file\"x\"", merge(&styx("log.stderr")) => "log.stderr";
        "log @file\"x\"", merge(&styx("log {}")) => "log {}";
        "log @file\"x\"", merge(&styx("// c\nlog.file y")) => "// c\nlog @file\"y\"";
        "log @file\"x\"", merge(&styx("log {file y, b 2}")) => "log {file \"y\", b 2}";
        "log.file x", merge(&styx("log.stderr")) => "log.file x\nlog.stderr";
    }
}

#[test]
fn the_caller_is_asked_only_where_the_variant_may_change() {
    let mut asked = Vec::new();
    let text = edited("a.x 1\nb.x 1\nc.x 1\nd.e.x 1\n", |editor| {
        editor.merge_with(&styx("a.y 2\nb.x 2\nc {}\nd.e.y 2"), |path| {
            asked.push(path.to_string());
            !path.is_empty()
        })
    });
    assert_eq!(text, "a.y 2\nb.x 2\nc.x 1\nd.e.y 2\n");
    assert_eq!(asked, ["", "a", "d.e"]);
    cases! {
        "e {a 1, b 2}", merge_with(&styx("e {a 3}"), |_| true) => "e {a 3}";
        "file x // old\n", merge_with(&styx("stderr"), |_| true) => "// old\n\nstderr\n";
    }
}

#[test]
fn the_comments_of_both_stay() {
    cases! {
        "// one\n/// d1\na 1 // t1\n", merge(&styx("// two\n/// d2\na 2 // t2\n")) =>
            "// one\n// two\n// t1\n/// d1\n/// d2\na 2 // t2\n";
        "// same\na 1 // t\n", merge(&styx("// same\na 2 // t\n")) => "// same\na 2 // t\n";
        "// licence\n\na 1\n", merge(&styx("// licence\n\nb 2\n")) => "// licence\n\na 1\nb 2\n";
        "a 1", merge(&styx("// local\n\nb 2\n\n// end")) => "a 1\n\n// local\n\nb 2\n\n// end\n";
        "o {a 1}", merge(&styx("o {\n  // b 2\n}")) => "o {\n    a 1\n    // b 2\n}";
        "o {\n  a 1\n}", merge(&styx("o { // c\n}")) => "o { // c\n  a 1\n}";
        "o a=1", merge(&styx("o.a 2 // c")) => "o {\n    a 2 // c\n}";
        "o.a 1\n", merge(&styx("/// d\no {}")) => "/// d\no {\n    a 1\n}\n";
        "/// d\no 1\n", merge(&styx("o.a 1")) => "/// d\no {\n    a 1\n}\n";
        "a 1, // t\n", merge(&styx("a <<A\nx\nA")) => "// t\na <<A\nx\nA\n";
        "a 1\n", merge(&styx("// top\n{a 2} /// end")) => "// top\n\na 2\n// end\n";
    }
}

#[test]
fn comments_inside_a_replaced_value_move_above_its_key() {
    cases! {
        "l (\n  a // x\n  b // y\n)\n", merge(&styx("l (\n  b // y\n)")) => "// x\nl (\n  b // y\n)\n";
        "/// d\no.a 1 // t\n\n// loose\n\no.b 2\n", merge(&styx("o off")) =>
            "// d\n// t\n// loose\no off\n";
    }
}

#[test]
fn new_text_takes_on_the_indentation_line_ends_and_syntax() {
    cases! {
        "o {\r\n\ta 1\r\n}\r\n", merge(&styx("o.b {\n  // c\n  q <<A\n  x\n  A\n}")) =>
            "o {\r\n\ta 1\r\n\tb {\r\n\t\t// c\r\n\t\tq <<A\r\n\t\t\tx\r\n\t\t\tA\r\n\t}\r\n}\r\n";
    }
    let published =
        Document::parse_with("dsn host=db", ParseOptions::new().syntax(Syntax::Published));
    assert_eq!(edited("dsn host=db", |e| e.merge(&published.unwrap())), "dsn \"host=db\"");
}

#[test]
fn an_empty_document_becomes_a_copy() {
    let source =
        "// top\r\n\r\n\"a\"   1  // t\r\n\r\no.x { y  1 }\r\no.l (\r\n  1\r\n)\r\n// end\r\n";
    assert_eq!(edited("", |editor| editor.merge(&styx(source))), source);
}

#[test]
fn a_broken_or_too_deep_document_is_refused() {
    let mut editor =
        Document::parse_with("a 1", ParseOptions::new().max_depth(1)).unwrap().editor();
    assert_eq!(editor.merge(&styx("a 2, b.c.d 1")).unwrap_err().code(), Code::TooDeep);
    let broken = recover("a 2\nb (");
    let error = editor.merge(Value::from(&broken).document()).unwrap_err();
    assert_eq!(error.code(), Code::UnclosedDelimiter);
    editor.merge(&styx("b.c 1")).unwrap();
    assert_eq!(editor.finish().unwrap().source(), "a 1\nb.c 1");
}
