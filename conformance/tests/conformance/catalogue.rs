//! The cases, the catalogue of rules and the reference pages keep in step.

use std::{collections::BTreeSet, path::Path};

use styx_conformance::{
    SUITE,
    answer::Answer,
    case::{SCHEMA, Syntax},
    rules::{self, Rule},
};
use styx_parse::Code;

use crate::{CASES, mismatch, read};

fn catalogue() -> Vec<Rule> {
    rules::load(Path::new(SUITE)).unwrap()
}

#[test]
fn every_rule_has_its_cases() {
    assert_eq!(rules::gaps(&catalogue(), &CASES), Vec::<String>::new());
}

#[test]
fn a_rule_with_no_case_is_a_gap() {
    let mut rules = catalogue();
    rules.iter_mut().find(|rule| rule.name == "raw.literal").unwrap().name = "raw.new".into();
    let gaps = rules::gaps(&rules, &CASES);
    assert_eq!(gaps[0], "`raw.new` has no accepting case");
    assert!(gaps[1].ends_with("names the unknown rule `raw.literal`"), "{gaps:?}");
}

#[test]
fn the_coverage_table_is_current() {
    let is_current = read("COVERAGE.md") == rules::coverage(&catalogue(), &CASES);
    assert!(
        is_current,
        "run `cargo run -p styx-conformance -- coverage > conformance/COVERAGE.md`"
    );
}

#[test]
fn the_language_page_and_the_catalogue_name_the_same_rules() {
    let page = read("../docs/language.md");
    let named: Vec<&str> = page
        .lines()
        .filter_map(|line| Some(line.strip_prefix("- **")?.split_once("**:")?.0))
        .collect();
    let rules = catalogue();
    let listed = rules.iter().filter(|rule| rule.page == "language").map(|rule| &*rule.name);
    assert_eq!(named, listed.collect::<Vec<_>>());
}

#[test]
fn the_errors_page_has_an_example_and_a_fix_for_every_code() {
    let page = read("../docs/errors.md").replace("\r\n", "\n");
    let sections: Vec<_> =
        page.split("\n### ").skip(1).filter_map(|s| s.split_once('\n')).collect();
    let headings: BTreeSet<_> = sections.iter().map(|(heading, _)| heading.to_string()).collect();
    assert_eq!(headings, Code::ALL.iter().map(|code| format!("`{code}`")).collect());
    for (heading, text) in sections {
        assert!(text.contains("```") && text.contains("Fix: "), "{heading}");
    }
}

#[test]
fn ids_are_unique() {
    let mut seen = BTreeSet::new();
    for case in CASES.iter() {
        assert!(seen.insert(&case.id), "{}", case.id);
    }
}

#[test]
fn each_error_has_a_known_code_and_quotes_its_own_span() {
    for case in CASES.iter() {
        let Answer::Refused { errors } = &case.expected else { continue };
        let shows_many = case.rules.iter().any(|rule| rule == "schema.all-errors");
        assert!(errors.len() == 1 || shows_many, "{} has more than one fault", case.id);
        for fault in errors {
            let code = fault.code.as_deref();
            assert!(Code::ALL.iter().any(|known| Some(known.as_str()) == code), "{}", case.id);
            let (Some([start, end]), Some(text)) = (fault.span, &fault.text) else { continue };
            let source = match fault.file.as_deref() {
                None => &case.input[..],
                Some(SCHEMA) => case.schema.as_ref().unwrap().as_bytes(),
                Some(name) => case.files[name].as_bytes(),
            };
            assert_eq!(&source[start..end], text.as_bytes(), "{}", case.id);
        }
    }
}

#[test]
fn a_case_that_is_marked_with_a_syntax_fails_under_the_other() {
    for case in CASES.iter().filter(|case| case.syntax.is_some()) {
        let mismatch = mismatch(case, Syntax::Unified, |arguments| match case.syntax {
            Some(Syntax::Unified) => arguments.push("--syntax=published".into()),
            _ => arguments.retain(|argument| argument != "--syntax=published"),
        });
        assert!(mismatch.is_some(), "{} holds under both, so take its mark off", case.id);
    }
}
