//! Inspecting a tree.

use std::time::Duration;

use proptest::{prelude::*, test_runner::RngSeed};
use styx_tree::{Code, Document, Form, Found, Segment, Value, parse};

#[test]
fn every_value_and_key_has_a_span_and_a_form() {
    let source = "a.b 1\nc x=\"2\"\n\"d\" @t(r\"3\" @)\n@e <<E\nE\n@ {f}";
    let document = parse(source).unwrap();
    let cases = [
        ("", Form::Implicit, source),
        ("a", Form::Dotted, "b 1"),
        ("a.b", Form::Bare, "1"),
        ("c", Form::Attributes, "x=\"2\""),
        ("c.x", Form::Quoted, "\"2\""),
        ("d", Form::Tag, "@t(r\"3\" @)"),
        ("d.t", Form::Parenthesized, "(r\"3\" @)"),
        ("d.t[0]", Form::Raw, "r\"3\""),
        ("d.t[1]", Form::Unit, "@"),
        ("@e", Form::Heredoc, "<<E\nE"),
        ("@", Form::Braced, "{f}"),
        ("@.f", Form::Implicit, ""),
    ];
    for (path, form, text) in cases {
        let value = document.lookup(path).unwrap();
        assert_eq!(
            (value.form(), &source[value.span()], value.path().to_string()),
            (form, text, path.into())
        );
    }
    let keys: Vec<Form> = document.root().iter().map(|entry| entry.key().form()).collect();
    assert_eq!(keys, [Form::Bare, Form::Bare, Form::Quoted, Form::Tag, Form::Unit]);
}

#[test]
fn unit_and_scalar_keys_are_told_apart() {
    let document = parse("@ 1\n\"@\" 2").unwrap();
    assert_eq!(document.get(Segment::Tag("@".into())).unwrap().source(), "1");
    assert_eq!(document.get("@").unwrap().source(), "2");
    assert_eq!(document.get(0), document.lookup("@").ok());
}

#[test]
fn large_containers_are_found_by_key_position_and_offset() {
    for size in [16, 17, 70_000] {
        let entries: String = (0..size).map(|index| format!("k{index} ({index})\n")).collect();
        let document = parse(&entries).unwrap();
        assert_eq!((document.root().len(), document.root().iter().count()), (size, size));
        for index in [0, size / 2, size - 1] {
            let value = document.get(format!("k{index}")).unwrap();
            assert_eq!(value.span(), document.get(index).unwrap().span());
            let Some(Found::Value(found)) = document.at_offset(value.span().start + 1) else {
                panic!()
            };
            assert_eq!(found.parse::<usize>().unwrap(), index);
        }
        assert!(document.get("k").is_none() && document.get(size).is_none());
    }
}

#[test]
fn a_path_that_fails_says_where() {
    let document = parse("a (x)").unwrap();
    for (path, at) in [("b", ""), ("a[1]", "a"), ("a.b", "a"), ("a[0].c", "a[0]"), ("[0]", "")] {
        let error = document.lookup(path).unwrap_err();
        assert_eq!((error.code(), error.path().to_string()), (Code::PathNotFound, at.into()));
    }
}

#[test]
fn doc_comments_belong_to_the_next_entry() {
    let source = "/// A\n\n// plain\n///  more\na 1 /// trailing\n//// rule\nb {\n/// C\r\nc\n}\n/// X\nd.x 1\n/// Y\nd.y.z 2\ne";
    let document = parse(source).unwrap();
    let doc = |parent: &str, key: &str| {
        document.lookup(parent).unwrap().as_object().unwrap().entry(key).unwrap().doc_comment()
    };
    let docs = [
        doc("", "a"),
        doc("", "b"),
        doc("b", "c"),
        doc("", "d"),
        doc("d", "x"),
        doc("d.y", "z"),
        doc("", "e"),
    ];
    assert_eq!(
        docs.each_ref().map(Option::as_deref),
        [Some("A\n more"), None, Some("C"), None, Some("X"), Some("Y"), None]
    );
}

#[test]
fn scalars_read_as_the_binder_reads_them() {
    let document = parse("n \"0x10\", on true, wait 1.5s, dsn host=db, list ()").unwrap();
    let at = |path| document.lookup(path).unwrap();
    assert_eq!((at("n").parse(), at("on").parse()), (Ok(16usize), Ok(true)));
    assert_eq!(
        (at("wait").parse(), at("dsn").parse()),
        (Ok(Duration::from_millis(1500)), Ok("host=db".to_owned()))
    );
    assert_eq!(at("on").parse::<f64>().unwrap_err().code(), Code::InvalidScalar);
    assert_eq!(at("list").parse::<u8>().unwrap_err().code(), Code::TypeMismatch);
}

#[test]
fn equality_is_by_value() {
    let same = |left, right| parse(left).unwrap() == parse(right).unwrap();
    assert!(same("a.b \"1\" // c", "{a b>1}"));
    assert!(
        !same("a, b", "b, a") && !same("a ()", "a {}") && !same("@", "\"@\"") && !same("a", "a, b")
    );
}

#[test]
fn a_document_outlives_its_text_and_crosses_threads() {
    let document = parse(&String::from("a 1")).unwrap();
    let read =
        std::thread::scope(|scope| scope.spawn(|| document.lookup("a")?.parse::<u8>()).join());
    assert_eq!(read.unwrap(), Ok(1));
    assert_eq!(std::thread::spawn(move || document.to_string()).join().unwrap(), "a 1");
}

fn entries(value: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let key = proptest::sample::select(vec!["k#", "\"k #\"", "r#\"é#\"#", "k#.x.y", "@t#"]);
    let separator = proptest::sample::select(vec!["\n", "\r\n\t", "\n,, ", " // c\n\n/// d\n"]);
    proptest::collection::vec((separator, key, value), 0..4).prop_map(|entries| {
        let entry = |(at, (separator, key, value)): (usize, &(&str, &str, String))| {
            let (head, tail) = key.split_at(key.find("#\"#").or(key.rfind('#')).unwrap());
            format!("{separator}{head}{at}{} {value}", &tail[1..])
        };
        entries.iter().enumerate().map(entry).collect()
    })
}

fn document() -> impl Strategy<Value = String> {
    let leaves = vec![
        "1",
        "é/x",
        "\"a\\n\r\nb\"",
        "r\"\\\"",
        "@",
        "@t",
        "@a/@b\"c\"",
        "x>1 y>(2)",
        "<<E,sh\n  x\n  E\n",
    ];
    let value =
        proptest::sample::select(leaves).prop_map(String::from).prop_recursive(4, 40, 4, |inner| {
            prop_oneof![
                proptest::collection::vec(inner.clone(), 0..4)
                    .prop_map(|items| format!("({})", items.join(" // c\n"))),
                entries(inner.clone()).prop_map(|entries| format!("{{{entries}}}")),
                entries(inner).prop_map(|entries| format!("@t{{{entries}}}")),
            ]
        });
    (proptest::sample::select(vec!["", "\u{feff}"]), entries(value.boxed()))
        .prop_map(|(mark, entries)| format!("{mark}{entries}"))
}

/// Checks that spans nest and are in order, and that each value can be found again.
fn check_spans(document: &Document, value: Value) {
    assert_eq!(document.lookup(value.path()).unwrap().span(), value.span());
    let children: Vec<_> = match value {
        Value::Sequence(sequence) => {
            sequence.iter().map(|element| (element.span(), element)).collect()
        }
        Value::Object(object) => object.iter().map(|entry| (entry.span(), entry.value())).collect(),
        _ if value.span().is_empty() => return,
        _ => {
            return assert!(
                matches!(document.at_offset(value.span().start), Some(Found::Value(v)) if v.span() == value.span())
            );
        }
    };
    let mut end = value.span().start;
    for (span, child) in children {
        assert!(end <= span.start && span.end <= value.span().end);
        end = span.end;
        check_spans(document, child);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_tree_prints_its_source_and_its_spans_nest(source in document()) {
        let document = parse(&source).unwrap();
        prop_assert_eq!(document.to_string(), source);
        check_spans(&document, Value::from(&document));
    }
}

#[test]
fn comments_belong_to_the_entry_that_they_touch() {
    let source = "// licence\r\n\r\n// one\r\n/// two\r\na 1, // beside a\r\nb {\r\n  x 1\r\n  // inside\r\n}\r\n\
                  c 1\r\n// on d.y\r\nd.y 1 // beside d.y\r\n// on d.z\r\nd.z 2, e 3 // beside e\r\n";
    let document = styx_tree::parse(source).unwrap();
    let (mut walk, mut found) = (document.walk(), Vec::new());
    while walk.next().is_some() {
        let comments =
            walk.entry().into_iter().flat_map(|it| it.comments_above().chain(it.comment_beside()));
        found.extend(comments.map(|comment| format!("{}: {}", walk.path(), comment.text())));
    }
    assert_eq!(
        found,
        [
            "a: one",
            "a: two",
            "a: beside a",
            "d.y: on d.y",
            "d.y: beside d.y",
            "d.z: on d.z",
            "e: beside e"
        ]
    );
}

#[test]
fn a_walk_from_inside_has_whole_paths_and_stays_inside() {
    let many: String = (0..40).map(|n| format!("{{k {n}}} ")).collect();
    let document = styx_tree::parse(&format!("a 1, b ({many}), c 2")).unwrap();
    let mut walk = document.lookup("b[38]").unwrap().walk();
    let mut paths = Vec::new();
    while let Some(value) = walk.next() {
        assert_eq!(walk.parent(), value.parent());
        paths.push((walk.path().to_string(), value.entry().is_some()));
    }
    assert_eq!(paths, [("b[38]".to_owned(), false), ("b[38].k".to_owned(), true)]);
}

#[test]
fn the_tokens_from_an_offset_are_the_rest_of_all_the_tokens() {
    let valid = "\u{feff}// a\nb.c @t/@u{d (1 @v\"w\" {})}\nb.e x=1 y>2 // f\ng <<E\n h\n E\ni\n";
    for source in [valid, &valid.replace("(1", "(1,"), &valid.replace("b.e", "b.e ="), ""] {
        let recovered = styx_tree::recover(source);
        for offset in 0..source.len() + 2 {
            let rest = recovered.tokens().skip_while(|token| token.span().end <= offset);
            assert!(recovered.tokens_from(offset).eq(rest), "{source} at {offset}");
        }
    }
}

#[test]
fn a_line_index_agrees_with_a_count_from_the_top() {
    let lines = (0..20).map(|line| "é".repeat(line * line % 300) + ["\n", "\r\n"][line % 2]);
    let source = format!("\u{feff}{}{}", lines.collect::<String>(), "\n".repeat(500));
    let index = styx_tree::LineIndex::new(&source);
    for (offset, _) in source.char_indices() {
        let location = styx_tree::Location::new(&source, offset..offset);
        assert_eq!(index.position(offset), (location.line(), location.column()));
    }
    assert_eq!(index.line_span(521), Some(source.len()..source.len()));
    assert_eq!(index.line_span(522), None);
}

#[test]
fn recovery_stops_after_many_searches_for_the_end_of_a_scalar() {
    let source = "- r#\"\"\n".repeat(300) + "port 80\n";
    let recovered = styx_tree::recover(&source);
    assert_eq!(recovered.errors().len(), 1);
    assert!(recovered.tokens().last().unwrap().source().ends_with("\"\nport 80\n"));
}

#[test]
fn a_brace_left_open_early_in_a_long_list_is_one_error() {
    let source =
        format!("v (\n  {{\n    a {{\n    b 1\n  }}\n{})\n", "  {\n    b 1\n  }\n".repeat(200));
    assert_eq!(styx_tree::recover(&source).errors().len(), 1);
}
