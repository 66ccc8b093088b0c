//! Holds docs/lints.md in step with the crate.

use styx_lint::Lint;
use styx_tree::{Fix, recover};

use crate::names;

const PAGE: &str = include_str!("../../../docs/lints.md");

fn examples(text: &str) -> Vec<&str> {
    text.split("```styx\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

#[test]
fn each_lint_has_an_entry_with_its_reason_example_and_fix() {
    let entries: Vec<_> = PAGE.split("\n### ").skip(1).collect();
    assert_eq!(entries.len(), Lint::ALL.len());
    for (entry, lint) in entries.into_iter().zip(Lint::ALL) {
        assert!(entry.starts_with(&format!("{}\n\n{}\n", lint.name(), lint.reason())), "{entry}");
        assert_eq!(names(lint.example()), [lint.name()]);
        let warnings = styx_lint::check(&recover(lint.example()));
        let fixed = warnings[0].fixes().first().map(|fix| Fix::apply(lint.example(), [fix]).0);
        let expected: Vec<_> = [lint.example()].into_iter().chain(fixed.as_deref()).collect();
        assert_eq!(examples(entry), expected);
    }
}

#[test]
fn the_example_of_silencing_is_silent_because_of_its_comments() {
    let example = examples(PAGE)[0];
    assert_eq!(names(example), [""; 0]);
    assert_eq!(names(&example.replace("styx:", "")).len(), 3);
}
