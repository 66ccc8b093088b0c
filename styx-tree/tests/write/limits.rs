use styx_tree::{Code, Document, Formatter, ParseOptions, ValueBuf, parse};

#[test]
fn edits_stop_at_the_depth_limit() {
    let mut editor = parse("").unwrap().editor();
    let path = |segments: usize| vec!["a"; segments].join(".");
    assert_eq!(editor.set(path(50_000), 1).unwrap_err().code(), Code::TooDeep);
    assert_eq!(editor.set(path(130), 1).unwrap_err().code(), Code::TooDeep);
    assert_eq!(editor.push(path(129), 1).unwrap_err().code(), Code::TooDeep);
    editor.set(path(129), 1).unwrap();
    let mut document = editor.finish().unwrap();
    document.edit(|editor| editor.rename(path(64), "b")).unwrap();
    assert_eq!(Formatter::new().format(&document), document.source());
}

#[test]
fn edits_stop_at_the_size_limit() {
    let mut document = Document::parse_with("a 1", ParseOptions::new().max_size(8)).unwrap();
    for text in ["far-too-long", "longer"] {
        let error = document.edit(|editor| editor.set("b", text)).unwrap_err();
        assert_eq!((error.code(), document.source()), (Code::InputTooLarge, "a 1"));
    }
}

#[test]
fn a_very_deep_value_can_be_cloned_printed_and_dropped() {
    let deep = (0..20_000).fold(ValueBuf::from(1), |inner, _| ValueBuf::sequence([inner]));
    assert_eq!(deep.clone(), deep);
    assert_eq!(deep.to_string().matches('(').count(), 20_000);
    let error = parse("").unwrap().edit(|editor| editor.set("a", &deep)).unwrap_err();
    assert_eq!(error.code(), Code::TooDeep);
}

#[test]
fn large_containers_keep_their_order_through_many_edits() {
    let mut list: Vec<usize> = (0..3_000).collect();
    let lines =
        |list: &[usize], line: fn(&usize) -> String| list.iter().map(line).collect::<String>();
    let text = |list: &[usize]| {
        let keys = lines(list, |n| format!("p.k{n} {n}\n"));
        format!("{keys}l (\n{})\n", lines(list, |n| format!("  {n}\n")))
    };
    let mut editor = parse(&text(&list)).unwrap().editor();
    for step in 3_000..9_000 {
        let position = step * 7_919 % (list.len() / 3);
        if step < 5_000 || step % 4 == 0 {
            list.insert(position, step);
            editor.insert("l", position, step).unwrap();
            editor.insert_entry("p", position, format!("k{step}"), step).unwrap();
        } else {
            editor.remove(format!("l[{position}]")).unwrap();
            editor.remove(format!("p.k{}", list.remove(position))).unwrap();
        }
    }
    assert_eq!(editor.finish().unwrap().source(), text(&list));
}
