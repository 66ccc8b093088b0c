use styx_tree::{Document, ParseOptions, Value, parse};

/// Each difference as `path old new`, with `-` for no value.
fn diff(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (parse(old).unwrap(), parse(new).unwrap());
    let show = |value: Option<Value>| value.map_or("-", |value| value.source()).to_owned();
    let differences = old.diff(&new).into_iter();
    differences
        .map(|it| format!("{} {} {}", it.path(), show(it.old_value()), show(it.new_value())))
        .collect()
}

#[test]
fn spelling_and_the_order_of_keys_do_not_count() {
    let old = "a.x 1\na.y <<A\n  t\n  A\nm @ok // c\nl ({p 1, q 2} x)";
    assert_eq!(diff(old, "{l (q>2 p>1 r\"x\"), m.ok @, a y=\"t\\n\" x=\"1\"}"), [""; 0]);
}

#[test]
fn text_and_kinds_do() {
    assert_eq!(
        diff("a 0x10, b @, c {}, @ 1, d.e 1", "a 16, b \"\", c (), \"@\" 1, d.f 1"),
        ["a 0x10 16", "b @ \"\"", "c {} ()", "@ 1 -", "d.e 1 -", "d.f - 1", "\"@\" - 1"],
    );
}

#[test]
fn elements_are_matched_by_their_content() {
    assert_eq!(diff("l (a b c d)", "l (x a b d y)"), ["l[0] - x", "l[2] c -", "l[4] - y"]);
    assert_eq!(diff("l (a b c)", "l (a x c)"), ["l[1] b x"]);
    assert_eq!(diff("l (a b c)", "l (b c a)"), ["l[0] a -", "l[2] - a"]);
    assert_eq!(diff("l (0 0 0 1 1)", "l (0 0 1 1)"), ["l[2] 0 -"]);
    assert_eq!(
        diff("l ({id a, n 1} {id b, n 1} {id c, n 1})", "l ({n 2, id b} {id c, n 3})"),
        ["l[0] {id a, n 1} -", "l[0].n 1 2", "l[1].n 1 3"],
    );
}

#[test]
fn no_depth_overflows_the_stack() {
    let deep = |inner: &str| {
        let text = format!("a {}{inner}{}", "(".repeat(50_000), ")".repeat(50_000));
        Document::parse_with(text, ParseOptions::new().max_depth(usize::MAX)).unwrap()
    };
    let (old, new) = (deep("1"), deep("2"));
    assert_eq!(
        Vec::from_iter(old.diff(&new).iter().map(|it| it.path().segments().len())),
        [50_001]
    );
}
