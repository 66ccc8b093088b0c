use crate::cases;

#[test]
fn comments_above_are_replaced_and_others_stay() {
    cases! {
        "// loose\n\n// old\n/// doc\na 1", set_comment("a", "x\n\ny") =>
            "// loose\n\n// x\n//\n// y\n/// doc\na 1";
        "// old\n/// doc\na 1", set_comment("a", "") => "/// doc\na 1";
        "// c\n/// old\n/// older\na 1", set_doc_comment("a", "new") => "// c\n/// new\na 1";
        "o {\r\n\ta 1\r\n}", set_doc_comment("o.a", "d") => "o {\r\n\t/// d\r\n\ta 1\r\n}";
        "l (\n  a\n)", set_comment("l[0]", "c") => "l (\n  // c\n  a\n)";
        "db.x 1\ndb.y 2\n", set_comment("db", "c") => "// c\ndb.x 1\ndb.y 2\n";
    }
}

#[test]
fn trailing_comments_are_replaced_in_their_column() {
    cases! {
        "a 1    // old\n", set_trailing_comment("a", "new") => "a 1    // new\n";
        "a 1,   // old\n", set_trailing_comment("a", "") => "a 1,\n";
        "a 1", set_trailing_comment("a", "new") => "a 1 // new";
    }
}

#[test]
fn lines_are_broken_where_a_comment_needs_it() {
    cases! {
        "o {a 1, b 2}", set_comment("o.b", "c") => "o {\n    a 1\n    // c\n    b 2\n}";
        "l (a b)", set_trailing_comment("l[0]", "c") => "l (\n    a // c\n    b\n)";
        "a 1, b 2", set_doc_comment("b", "d") => "a 1\n/// d\nb 2";
        "s a=1", set_doc_comment("s.a", "d") => "s {\n    /// d\n    a 1\n}";
        "s a=1", set_doc_comment("s.a", "") => "s a=1";
        "db.x 1\n", set_doc_comment("db", "d") => "/// d\ndb {\n    x 1\n}\n";
    }
}

#[test]
fn comment_text_cannot_become_syntax() {
    cases! {
        "a 1", set_comment("a", "/ doc?\nadmin true\radmin2 true") =>
            "// / doc?\n// admin true\n// admin2 true\na 1";
    }
}

#[test]
fn a_comment_with_a_carriage_return_can_become_the_only_line() {
    let document = styx_tree::parse("a 1\nb.c 2 // x\ry").unwrap();
    let mut editor = document.editor();
    editor.remove("a").unwrap();
    assert_eq!(editor.get("b.c").unwrap().as_value().source(), "2");
    assert_eq!(editor.finish().unwrap().to_string(), "b.c 2 // x\ry\n");
}
