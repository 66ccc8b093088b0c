//! The formatter against the document that it was given.

use styx_tree::{Document, Formatter, ValueBuf};

use crate::{adapter::syntax::from_tree, generate::Model};

/// In every style, the value and the comments stay, and formatting again changes nothing.
pub fn formatting_keeps_meaning(document: &Document) {
    let plain = Formatter::new();
    let styles = [(plain, true), (plain.tabs(true), true), (plain.compact(true), true)];
    for (formatter, has_comments) in
        styles.into_iter().chain([(plain.compact(true).comments(false), false)])
    {
        let text = formatter.format(document);
        let context = format!("{formatter:?} made {text:?} of {document:?}");
        let formatted = Document::parse_with(&*text, document.options()).expect(&context);
        let meaning = |document: &Document| from_tree(document.into(), has_comments);
        assert_eq!(meaning(&formatted), meaning(document), "{context}");
        let kept = if has_comments { comments(document) } else { Vec::new() };
        assert_eq!(comments(&formatted), kept, "{context}");
        assert_eq!(formatter.format(&formatted), text, "{context}");

        for entry in document.root() {
            let text = formatter.format_value(entry.value());
            let alone = ValueBuf::parse_with(&text, document.options());
            let alone = alone.map(|value| Model::of(&value));
            assert_eq!(alone, Ok(Model::of(entry.value())), "{text:?} from {document:?}");
        }
    }
}

/// The text of each comment, without the white space around it.
pub(super) fn comments(document: &Document) -> Vec<&str> {
    document.comments().map(|comment| comment.text().trim()).collect()
}
