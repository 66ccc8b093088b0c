use proptest::prelude::*;
use styx_tree::{Document, Form, Formatter, KeyPath, ParseOptions, Syntax, Value, ValueBuf, parse};

use crate::{
    generate::{Generator, choices, seeded},
    model::{Edit, Plain},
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
    if old.contains("\r\n") {
        assert_eq!(new.matches('\n').count(), new.matches("\r\n").count());
    }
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
            plain.apply(&path, &edit);
            let edited = editor.clone().finish().unwrap();
            assert_eq!(Plain::from(Value::from(&edited)), plain);
            check_locality(&document, &edited, &path, &edit);
            if editor.contains(&path) {
                assert_eq!(Plain::from(editor.get(&path).unwrap().as_value()), *plain.at(path.segments()));
            }
            document = edited;
        }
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
