use proptest::prelude::*;
use styx_tree::{
    Document, Form, Formatter, KeyPath, ParseOptions, Sorting, Syntax, Value, ValueBuf, parse,
};

use crate::{
    generate::{Generator, choices, seeded},
    model::{Edit, Plain, first_child},
};

fn comments(document: &Document) -> Vec<(bool, String)> {
    document.comments().map(|c| (c.is_doc(), document.source()[c.span()].to_owned())).collect()
}

/// Every value with its path, form and doc comment.
fn survey(value: Value<'_>, found: &mut Vec<(KeyPath, Form, Option<String>)>) {
    let children: Vec<_> = match value {
        Value::Sequence(sequence) => sequence.iter().map(|element| (element, None)).collect(),
        Value::Object(object) => object.iter().map(|e| (e.value(), e.doc_comment())).collect(),
        _ => Vec::new(),
    };
    for (child, doc) in children {
        found.push((child.path(), child.form(), doc));
        survey(child, found);
    }
}

fn surveyed(document: &Document) -> Vec<(KeyPath, Form, Option<String>)> {
    let mut found = Vec::new();
    survey(document.into(), &mut found);
    found
}

fn is_subsequence<T: PartialEq>(part: &[T], whole: &[T]) -> bool {
    let mut whole = whole.iter();
    part.iter().all(|item| whole.any(|other| other == item))
}

/// Checks what one edit did to the bytes and comments that it had no business with.
fn check_locality(before: &Document, after: &Document, path: &KeyPath, edit: &Edit) {
    let (old, new) = (before.source(), after.source());
    let target = before.lookup(path).unwrap();
    let adds = matches!(edit, Edit::Insert(..) | Edit::InsertEntry(..) | Edit::Push(_))
        || (matches!(edit, Edit::SetBelow(..)) && !target.is_unit());
    let mut around = path.clone();
    let is_in_place = adds || (matches!(edit, Edit::Set(_)) && target.form() != Form::Dotted);
    if !is_in_place {
        around.pop();
    }
    while before.lookup(&around).unwrap().form() == Form::Dotted {
        around.pop();
    }
    let scope = before.lookup(&around).unwrap();
    // A tag's slash and a key's space go with the value.
    let head = old[..scope.span().start].trim_end_matches([' ', '/']);
    assert!(new.starts_with(head) && new.ends_with(&old[scope.span().end..]));

    let keeps_form = matches!(target.form(), Form::Braced | Form::Implicit | Form::Parenthesized);
    if adds && keeps_form && !(scope.get(0).is_none() && new.lines().count() > old.lines().count())
    {
        assert!(is_subsequence(old.as_bytes(), new.as_bytes()));
    }
    if adds || matches!(edit, Edit::Rename(_)) {
        let texts = |d: &Document| d.comments().map(|c| c.text().to_owned()).collect::<Vec<_>>();
        assert!(is_subsequence(&texts(before), &texts(after)));
    }
    if matches!(edit, Edit::Remove) {
        assert!(is_subsequence(&comments(after), &comments(before)));
    }
    let is_in_list = path.to_string().ends_with(']') || target.as_sequence().is_some();
    for (other, _, doc) in surveyed(before) {
        let is_inside = other.segments().starts_with(path.segments());
        let is_above = path.segments().starts_with(other.segments());
        if (is_inside && !adds) || is_above || is_in_list {
            continue;
        }
        let (was, is) = (before.lookup(&other).unwrap(), after.lookup(&other).unwrap());
        if was.as_scalar().is_some() && !was.source().contains('=') && doc.is_none() {
            let is_redrawn =
                was.form() == Form::Heredoc && scope.span().contains(&was.span().start);
            assert!(is_redrawn || was.source() == is.source(), "{other}");
        }
        assert_eq!(doc_comment(after, &other), doc, "{other}");
    }
    if let Edit::DocComment(text) = edit {
        let expected = text.trim_end_matches(['\r', '\n']);
        assert_eq!(doc_comment(after, path).unwrap_or_default(), expected);
    }
}

/// The comments' text in one order. Some edits take a slash from one that is not a doc comment.
fn comment_texts(document: &Document) -> Vec<&str> {
    let mut texts =
        Vec::from_iter(document.comments().map(|it| it.text().trim_matches(['/', ' '])));
    texts.sort_unstable();
    texts
}

/// Checks what became of the comments in an edit that may touch many lines.
fn check_comments(before: &Document, after: &Document, path: &KeyPath, edit: &Edit) {
    let (old, new) = (comment_texts(before), comment_texts(after));
    let stays_with = |was: Value<'_>, is: Value<'_>| {
        let above = |value: Value<'_>| {
            Vec::from_iter(
                value.comments_above().map(|it| it.text().trim_matches(['/', ' ']).to_owned()),
            )
        };
        let doc = |value: Value<'_>| value.entry().and_then(|entry| entry.doc_comment());
        for (was, is) in was.walk().zip(is.walk()) {
            assert!(is_subsequence(&above(was), &above(is)), "{}", was.path());
            assert_eq!(doc(was), doc(is));
        }
    };
    match edit {
        Edit::Sort(seed) => {
            assert_eq!(new, old);
            let children = |document| {
                let container = Document::lookup(document, path).unwrap();
                Vec::from_iter((0..).map_while(|position| container.get(position)))
            };
            let mut sorted = children(before);
            sorted.sort_by_key(|&child| Plain::from(child).rank(*seed));
            sorted.into_iter().zip(children(after)).for_each(|(was, is)| stays_with(was, is));
        }
        Edit::Move(to, position) => {
            assert_eq!(new, old);
            if !to.to_string().contains('[') {
                stays_with(
                    before.lookup(path).unwrap(),
                    after.lookup(to).unwrap().get(*position).unwrap(),
                );
            }
        }
        Edit::Paste(position, other) => {
            let mut rest = other.clone();
            rest.edit(|editor| editor.cut(first_child(other).path())).unwrap();
            let mut totals =
                [[old, comment_texts(other)].concat(), [new, comment_texts(&rest)].concat()];
            totals.iter_mut().for_each(|total| total.sort_unstable());
            assert_eq!(totals[0], totals[1]);
            stays_with(first_child(other), after.lookup(path).unwrap().get(*position).unwrap());
        }
        Edit::Merge(later) => {
            assert!(old.iter().chain(&comment_texts(later)).all(|text| new.contains(text)));
            assert!(new.len() <= old.len() + later.comments().count());
            let mut tags = later.walk().filter(|value| value.form() == Form::Tag);
            assert!(tags.all(|tag| after.lookup(tag.path()).unwrap().form() == Form::Tag));
        }
        Edit::Retain(_) => assert!(is_subsequence(&comments(after), &comments(before))),
        _ => check_locality(before, after, path, edit),
    }
    if before.source().contains("\r\n") {
        assert_eq!(after.source().matches('\n').count(), after.source().matches("\r\n").count());
    }
}

/// Checks that the differences, and nothing else, turn one value into the other.
fn check_diff(old: &Document, new: &Document) {
    let differences = old.diff(new);
    let mut rests = [old, new].map(|document| Plain::from(Value::from(document)));
    for (side, rest) in rests.iter_mut().enumerate() {
        let values = differences
            .iter()
            .filter_map(|it| [it.old_value(), it.new_value()][side].map(|value| (value, it)));
        let mut values = Vec::from_iter(values);
        values.sort_by_key(|(value, _)| std::cmp::Reverse(value.span().start));
        for (value, difference) in values {
            assert_ne!(difference.old_value(), difference.new_value());
            let is_change = difference.old_value().is_some() && difference.new_value().is_some();
            rest.apply(&value.path(), &if is_change { Edit::Set(().into()) } else { Edit::Remove });
        }
    }
    let [old_rest, new_rest] = rests.map(Plain::unordered);
    assert_eq!(old_rest, new_rest);
}

fn doc_comment(document: &Document, path: &KeyPath) -> Option<String> {
    let mut parent = path.clone();
    let key = parent.pop()?;
    document.lookup(parent).ok()?.as_object()?.entry(key)?.doc_comment()
}

/// Prints its text if the test fails.
struct Context(String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_series_of_edits_agrees_with_a_plain_model(shape in choices(), edits in choices()) {
        let mut document = parse(&Generator::new(shape).document()).unwrap();
        let mut plain = Plain::from(Value::from(&document));
        let (mut random, mut editor) = (Generator::new(edits), document.editor());
        for _ in 0..12 {
            let (path, edit) = plain.random_edit(&mut random);
            let mut context = Context(format!("{editor:?}\n{path}: {edit:?}"));
            edit.run(&mut editor, &path).unwrap();
            context.0 += &format!("\n{editor:?}");
            match &edit {
                Edit::Merge(later) => plain = Plain::merged((&document).into(), later.into()),
                _ => plain.apply(&path, &edit),
            }
            let edited = editor.clone().finish().unwrap();
            assert_eq!(Plain::from(Value::from(&edited)), plain);
            check_comments(&document, &edited, &path, &edit);
            check_diff(&document, &edited);
            if editor.contains(&path) {
                assert_eq!(Plain::from(editor.get(&path).unwrap().as_value()), *plain.at(path.segments()));
            }
            document = edited;
        }
    }

    #[test]
    fn merging_a_variation_keeps_all_comments(shape in choices(), changes in choices()) {
        let earlier = parse(&Generator::new(shape.clone()).document()).unwrap();
        // The same keys with other values and forms, up to the first changed choice at least.
        let changes = changes.into_iter().chain(std::iter::repeat(1));
        let shape = shape.into_iter().zip(changes).map(|(old, new)| if new % 9 == 0 { new / 9 } else { old });
        let later = parse(&Generator::new(shape.collect()).document().replace("// c", "// later c")).unwrap();
        let mut context = Context(format!("{earlier:?}\n{later:?}"));
        let mut editor = earlier.editor();
        editor.merge(&later).unwrap();
        context.0 += &format!("\n{editor:?}");
        let merged = editor.finish().unwrap();
        assert_eq!(Plain::from(Value::from(&merged)), Plain::merged((&earlier).into(), (&later).into()));
        check_diff(&earlier, &later);
        check_comments(&earlier, &merged, &KeyPath::new(), &Edit::Merge(later));

        let mut doubled = earlier.clone();
        doubled.edit(|editor| editor.merge(&earlier)).unwrap();
        assert_eq!(doubled.source(), earlier.source());
    }

    #[test]
    fn sorting_within_groups_keeps_value_and_comments_and_is_stable(shape in choices()) {
        let document = parse(&Generator::new(shape).document()).unwrap();
        let sorted = |document: &Document| {
            let mut editor = document.editor();
            let objects = Vec::from_iter(document.walk().filter(|it| it.as_object().is_some()));
            objects.iter().for_each(|it| editor.sort(it.path(), Sorting::WithinGroups).unwrap());
            let _context = Context(format!("{document:?}\n{editor:?}"));
            editor.finish().unwrap()
        };
        let once = sorted(&document);
        let _context = Context(format!("{document:?}\n{once:?}"));
        assert!(document.diff(&once).is_empty());
        assert_eq!(comment_texts(&once), comment_texts(&document));
        assert_eq!(sorted(&once).source(), once.source());
    }

    #[test]
    fn reading_through_an_editor_changes_no_byte(shape in choices()) {
        let document = parse(&Generator::new(shape).document()).unwrap();
        let mut editor = document.editor();
        for (path, ..) in surveyed(&document).into_iter().rev() {
            assert_eq!(editor.get(&path).unwrap().as_value(), document.lookup(&path).unwrap());
        }
        assert_eq!(editor.finish().unwrap().source(), document.source());
    }

    #[test]
    fn formatting_keeps_value_comments_and_forms_and_is_stable(shape in choices()) {
        let document = parse(&Generator::new(shape).document()).unwrap();
        let usual = Formatter::new();
        for formatter in [usual, usual.tabs(true), usual.width(16), usual.compact(true)] {
            let text = formatter.format(&document);
            let _context = Context(format!("{document:?}\n{text:?}"));
            let formatted = parse(&text).unwrap();
            assert_eq!(formatted, document);
            assert_eq!(comments(&formatted), comments(&document));
            assert_eq!(formatter.format(&formatted), text);
            if formatter == usual {
                assert_eq!(surveyed(&formatted), surveyed(&document));
            }
        }
        let line = usual.compact(true).comments(false).format(&document);
        assert!(!line.contains('\n'), "{line:?}");
        assert_eq!(parse(&line).unwrap(), document);
    }

    #[test]
    fn every_value_can_stand_alone_under_either_syntax(shape in choices()) {
        let document = parse(&Generator::new(shape).document()).unwrap();
        let published = ParseOptions::new().syntax(Syntax::Published);
        for path in surveyed(&document).into_iter().map(|found| found.0).chain([KeyPath::new()]) {
            let value = document.lookup(&path).unwrap();
            let _context = Context(format!("{document:?}\n{path}"));
            for formatter in [Formatter::new(), Formatter::new().compact(true)] {
                assert_eq!(crate::styx(&formatter.format_value(value)).as_value(), value);
            }
            let mut other = Document::parse_with("", published).unwrap();
            other.edit(|editor| editor.set("a", value)).unwrap();
            assert_eq!(other.get("a"), Some(value));
            assert_eq!(ValueBuf::from(other.lookup("a").unwrap()).as_value(), value);
        }
    }
}
