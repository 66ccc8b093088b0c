use styx_tree::{Formatter, parse};

#[track_caller]
fn check(formatter: Formatter, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(formatter.format(&parse(source).unwrap()), *expected, "{source:?}");
        assert_eq!(formatter.format(&parse(expected).unwrap()), *expected);
    }
}

#[test]
fn comments_and_single_blank_lines_stay() {
    check(
        Formatter::new(),
        &[
            ("", ""),
            ("\n\n// only\n\n", "// only\n"),
            ("skip (\n// old\n)\nn 1 // tuned", "skip (\n    // old\n)\nn 1 // tuned\n"),
            ("a 1\n\n\n\n/// doc\n\nb {\n\n  c\n\n}", "a 1\n\n/// doc\n\nb {\n    c\n}\n"),
            ("o {   // why\na 1 }", "o { // why\n    a 1\n}\n"),
            ("// top\n{a 1} // end", "// top\n{a 1} // end\n"),
            ("a 1\n, /// plain\n", "a 1\n, /// plain\n"),
            ("\u{feff}a {\r\nb 1}\r\n", "\u{feff}a {\r\n    b 1\r\n}\r\n"),
        ],
    );
}

#[test]
fn forms_and_the_authors_line_breaks_stay() {
    check(
        Formatter::new(),
        &[
            ("a.b   0xFF,a.c r\"x\", d  x=1   y>2", "a.b 0xFF\na.c r\"x\"\nd x=1 y>2\n"),
            ("o { a 1,b ( 1  2 ) , }\ne {\n}", "o {a 1, b (1 2)}\ne {}\n"),
            ("t @a/@b(@c{\nx @\n})", "t @a/@b(@c{\n    x @\n})\n"),
            ("m (1 0\n0 1)", "m (\n    1 0\n    0 1\n)\n"),
            ("q <<Q,sql\na\n\n b\nQ", "q <<Q,sql\n    a\n\n     b\n    Q\n"),
        ],
    );
}

#[test]
fn a_repeated_prefix_keeps_its_own_spelling() {
    let sources = [
        "a.x 1\n// c\n\"a\".y 2\nr\"a\".z.w 3\n",
        "\"a\n\nb\".x 1\n\"a\\n\\nb\".y 2\n\"a\n\nb\".z 3\n",
    ];
    check(Formatter::new(), &sources.map(|source| (source, source)));
}

#[test]
fn only_nested_brackets_are_broken_for_width() {
    let word = "w".repeat(50);
    let flat = format!("l ({word} {word})\n");
    let nested = format!("l (({word} 1) ({word} 2))");
    let broken = format!("l (\n    ({word} 1)\n    ({word} 2)\n)\n");
    check(Formatter::new(), &[(&flat, &flat), (&nested, &broken)]);
}

#[test]
fn a_line_of_exactly_the_width_stays_and_a_longer_one_breaks() {
    for line in ["l ((1 2))", "é {é (ü 2), off, a.b 1}", "o {t @a/@b(1 2), u @c, v x=1 y=2}"] {
        let (document, width) = (parse(line).unwrap(), line.chars().count());
        let format = |width| Formatter::new().width(width).format(&document);
        assert_eq!(format(width), format!("{line}\n"));
        assert!(format(width - 1).lines().count() > 2, "{line}");
    }
}

#[test]
fn indentation_can_be_chosen() {
    check(Formatter::new().indent(2), &[("o {\na 1\n}", "o {\n  a 1\n}\n")]);
    check(Formatter::new().tabs(true), &[("o {\na 1\n}", "o {\n\ta 1\n}\n")]);
}

#[test]
fn compact_breaks_lines_only_for_comments() {
    let compact = Formatter::new().compact(true);
    check(
        compact,
        &[
            ("a {\n  b <<B\n  x\n  B\n}\n\nc 1\n", "a {b \"x\\n\"}, c 1"),
            ("l (\n  a>1\n  b>2\n)", "l (a>1 {b 2})"),
            ("a 1\nl (\n  x // why\n)", "a 1, l (\n    x // why\n)"),
        ],
    );
    check(compact.comments(false), &[("/// d\na 1 // t\nb 2", "a 1, b 2")]);
}
