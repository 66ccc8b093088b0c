//! Our crates pass every case, down to codes and spans, by every route.

use std::process::Command;

use styx_conformance::case::{Group, Syntax};

use crate::{CASES, mismatch};

/// Asks the adapter within this process, which is much quicker than starting it.
fn assert_passes(flag: &str, syntax: Syntax, groups: &[Group]) {
    let failures: Vec<String> = CASES
        .iter()
        .filter(|case| groups.contains(&case.group) && case.holds_under(syntax))
        .filter_map(|case| mismatch(case, syntax, |arguments| arguments.push(flag.into())))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn streaming_by_way_of_the_runner() {
    let output = Command::new(env!("CARGO_BIN_EXE_styx-conformance"))
        .args(["run", "--codes", "--spans", "--timeout", "120", "--"])
        .arg(env!("CARGO_BIN_EXE_styx-adapter"))
        .output()
        .unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report == format!("{} passed, 0 failed, 0 skipped\n", CASES.len()), "{report}");
    assert!(output.status.success());
}

#[test]
fn through_a_tree_under_each_syntax() {
    for syntax in [Syntax::Unified, Syntax::Published] {
        let groups = [Group::Syntax, Group::Scalars, Group::Binding, Group::Schemas];
        assert_passes("--tree", syntax, &groups);
    }
}

#[test]
fn with_schemas_in_place_of_serde_types() {
    assert_passes("--no-serde", Syntax::Unified, &[Group::Scalars, Group::Binding]);
}
