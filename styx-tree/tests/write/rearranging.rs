//! Moving, sorting and retaining.

use styx_tree::{
    Code, Document, ParseOptions,
    Sorting::{AcrossGroups, WithinGroups},
    parse,
};

use crate::{cases, edited};

#[test]
fn a_moved_entry_keeps_its_comments_and_spelling() {
    cases! {
        "// top\n\na 1\n// c\n/// d\n\"b\"   0x2  // t\n", move_to("b", "", 0) =>
            "// top\n\n// c\n/// d\n\"b\"   0x2  // t\na 1\n";
        "a 1 // t\nb 2", move_to("a", "", None) => "b 2\na 1 // t";
        "a 1, b 2, c 3", move_to("c", "", 1) => "a 1, c 3, b 2";
        "a {\n  x 1\n}\n\nb 2\n\nc 3\n", move_to("c", "", 0) => "c 3\n\na {\n  x 1\n}\n\nb 2\n";
        "a 1 // t\no {b 2}\n", move_to("a", "o", 0) => "o {\n    a 1 // t\n    b 2\n}\n";
        "a 1\no b=2\n", move_to("a", "o", None) => "o b=2 a=1\n";
        "a 1\no @t\n", move_to("a", "o", None) => "o {t, a 1}\n";
        "o a>k=v\n", move_to("o.a", "", None) => "o {}\na \"k=v\"\n";
        "s @t", move_to("s.t", "s", 0) => "s @t";
        "// x\np.x 1\n\n// loose\n\np.y 2 // y\no.z 3\n", move_to("p", "o", None) =>
            "o.z 3\n// x\no.p.x 1\n\n// loose\n\no.p.y 2 // y\n";
        "/// d\no.p.x 1 // t\n", move_to("o.p.x", "", 0) => "/// d\nx 1 // t\no.p {}\n";
        "q <<A\r\n  x\r\n  A\r\no {\r\n  a 1,\r\n}\r\n", move_to("q", "o", None) =>
            "o {\r\n  a 1,\r\n  q <<A\r\n    x\r\n    A\r\n}\r\n";
    }
}

#[test]
fn a_moved_element_keeps_its_comments_and_spelling() {
    cases! {
        "l (a K=1 c)", move_to("l[1]", "l", None) => "l (a c K=1)";
        "l (\n  a\n  /// c\n  b // t\n)", move_to("l[1]", "l", 0) => "l (\n  /// c\n  b // t\n  a\n)";
        "l (a (b))", move_to("l[0]", "l[1]", 0) => "l ((a b))";
        "l (a>1 x b>2)", move_to("l[2]", "l", 0) => "l ({b 2} a>1 x)";
        "l (\n  a>1\n  b>2\n)", move_to("l[1]", "l", 0) => "l (\n  b>2\n  a>1\n)";
    }
}

#[test]
fn a_clipping_takes_on_the_layout_of_each_document() {
    let mut source = parse("// c\nb {\n  x 1 // t\n}\n").unwrap();
    let clipping = source.edit(|editor| editor.cut("b")).unwrap();
    assert_eq!(source.source(), "");
    cases! {
        "o {\r\n\ta 1\r\n}\r\n", paste("o", 0, &clipping) =>
            "o {\r\n\t// c\r\n\tb {\r\n\t\tx 1 // t\r\n\t}\r\n\ta 1\r\n}\r\n";
        "o {}\n", paste("o", None, &clipping) =>
            "o {\n    // c\n    b {\n        x 1 // t\n    }\n}\n";
    }
}

#[test]
fn sorting_keeps_comments_with_their_entries() {
    cases! {
        "// top\n\n/// b\nb 2 // t\n// a\na 1\n// end\n", sort("", WithinGroups) =>
            "// top\n\n// a\na 1\n/// b\nb 2 // t\n// end\n";
        "b 2 // t\r\na 1", sort("", WithinGroups) => "a 1\r\nb 2 // t";
        "1 x\n@schema s\n", sort("", WithinGroups) => "@schema s\n1 x\n";
        "o {\n  b 2, // t\n  a 1\n}", sort("o", WithinGroups) => "o {\n  a 1,\n  b 2 // t\n}";
        "o { b 2, a 1 } // t", sort("o", WithinGroups) => "o { a 1, b 2 } // t";
        "b 2, a 1 // t\n", sort("", WithinGroups) => "a 1 // t\nb 2\n";
        "z.b 1\n// c\nz.a 2\ny 3\n", sort("", WithinGroups) => "y 3\nz.b 1\n// c\nz.a 2\n";
        "z.b 1\n// c\nz.a 2\ny 3\n", sort("z", WithinGroups) => "// c\nz.a 2\nz.b 1\ny 3\n";
        "s b=2 a>1", sort("s", WithinGroups) => "s a>1 b=2";
        "s b=2 a=<<A\nx\nA\n", sort("s", WithinGroups) => "s {\n    a <<A\nx\nA\n    b 2\n}\n";
        "s @t", sort("s", WithinGroups) => "s @t";
        "l (d \"c\"\n   b a)", sort("l", WithinGroups) => "l (a b\n   \"c\" d)";
        "l (\"a\" b a r\"a\")", sort("l", WithinGroups) => "l (\"a\" a r\"a\" b)";
        "l (b>2 x a>1)", sort_elements_by("l", WithinGroups, |a, b| a.source().cmp(b.source())) =>
            "l (a>1 {b 2} x)";
    }
}

#[test]
fn blank_lines_divide_groups_or_set_entries_apart() {
    let source = "z 1\ny 2\n\nx {}\n\nb {}\n\n// More.\n\nc 3\na 4\n";
    cases! {
        source, sort("", WithinGroups) => "y 2\nz 1\n\nb {}\n\nx {}\n\n// More.\n\na 4\nc 3\n";
        source, sort("", AcrossGroups) => "a 4\n\nb {}\n\n// More.\n\nc 3\n\nx {}\n\ny 2\nz 1\n";
        "b 1\n\n// More.\n\na 2\n", sort("", WithinGroups) => "b 1\n\n// More.\n\na 2\n";
        "// top\n\nb 1\n\n// More.\n\na 2\n", sort("", AcrossGroups) =>
            "// top\n\n// More.\n\na 2\n\nb 1\n";
        "b 1\na 2\n\nc 3\nd 4\n", sort("", AcrossGroups) => "a 2\nb 1\n\nc 3\nd 4\n";
    }
}

#[test]
fn a_large_object_can_be_edited_after_a_sort() {
    let line = |n: usize| format!("k{n:04} {n} // c{n}\n");
    let text = edited(&String::from_iter((0..3_000).map(|n| line(n * 7 % 3_000))), |editor| {
        editor.remove("k0000")?;
        editor.sort("", WithinGroups)?;
        editor.retain_entries("", |entry| entry.value().parse::<usize>().unwrap() % 3 > 0)?;
        editor.move_to("k2999", "", 0)
    });
    let expected = [2_999].into_iter().chain(0..2_999).filter(|n| n % 3 > 0);
    assert_eq!(text, String::from_iter(expected.map(line)));
}

#[test]
fn retaining_removes_as_remove_does() {
    cases! {
        "// top\n\n// a\na 1\n\nb 2\n\nc 3 // t\n", retain_entries("", |it| it.key().text() == "b") =>
            "// top\n\nb 2\n";
        "o.a 1\no.b 2\nz 3\n", retain_entries("o", |_| false) => "o {}\nz 3\n";
        "s a=1 b=2", retain_entries("s", |it| it.value().source() == "2") => "s b=2";
        "l (\n  a // old\n  b\n)", retain_elements("l", |it| it.comment_beside().is_none()) =>
            "l (\n  b\n)";
        "l (\n  (a\n  // in\n  )\n  b\n  // old\n  c\n)",
            retain_elements("l", |it| it.comments_above().count() == 0) =>
            "l (\n  (a\n  // in\n  )\n  b\n)";
    }
}

#[test]
fn a_refusal_changes_nothing() {
    let source = "a 1\nl (x ())\no {a 2, p {}}\n";
    let mut editor =
        Document::parse_with(source, ParseOptions::new().max_depth(2)).unwrap().editor();
    let refusals = [
        (editor.move_to("a", "o", 0), Code::DuplicateKey),
        (editor.move_to("o", "o.p", 0), Code::InvalidEdit),
        (editor.move_to("a", "", 3), Code::InvalidEdit),
        (editor.move_to("", "o", 0), Code::InvalidEdit),
        (editor.move_to("a", "l", 0), Code::TypeMismatch),
        (editor.move_to("l[0]", "o", 0), Code::TypeMismatch),
        (editor.move_to("a", "missing", 0), Code::PathNotFound),
        (editor.move_to("l", "o", 0), Code::TooDeep),
        (editor.sort("a", WithinGroups), Code::InvalidEdit),
        (editor.sort("l", WithinGroups), Code::InvalidEdit),
        (editor.retain_entries("l", |_| false), Code::TypeMismatch),
        (editor.retain_elements("o", |_| false), Code::TypeMismatch),
    ];
    for (outcome, code) in refusals {
        assert_eq!(outcome.unwrap_err().code(), code);
    }
    assert_eq!(editor.finish().unwrap().source(), source);
}
