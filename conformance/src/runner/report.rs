//! The result of a run, as text and as JSON.

use std::{cmp::Reverse, collections::BTreeMap, fmt};

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::case::Case;

/// The result of a run. `Display` gives the text report, and `Serialize` the JSON one.
#[derive(Debug, Serialize)]
pub struct Report {
    /// How many cases got the right answer.
    pub passed: usize,
    /// How many got a wrong answer or none, and are not on the skip list.
    pub failed: usize,
    /// How many failed as the skip list said they would.
    pub skipped: usize,
    /// The entries of the skip list that pass, or name no case.
    pub stale: Vec<String>,
    /// Every case that ran, in the suite's order.
    pub cases: Vec<Outcome>,
}

/// What came of one case.
#[derive(Debug, Serialize)]
pub struct Outcome {
    /// The case's id.
    pub id: String,
    /// The verdict.
    pub status: Status,
    #[serde(flatten)]
    detail: Option<Detail>,
}

/// The verdict on one case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The answer is right.
    Passed,
    /// The answer is wrong.
    Failed,
    /// The command exited with another status than 0, or wrote no answer.
    Crashed,
    /// The command did not finish in time.
    TimedOut,
    /// It did not pass, and is on the skip list.
    Skipped,
    /// It passed, but is on the skip list.
    Stale,
}

#[derive(Debug, Serialize)]
struct Detail {
    reason: String,
    rules: Vec<String>,
    input: String,
    expected: Option<Box<RawValue>>,
    output: String,
}

impl Report {
    pub(super) fn new(cases: Vec<Outcome>, mut stale: Vec<String>) -> Self {
        let with = |status: Status| cases.iter().filter(move |case| case.status == status);
        stale.extend(with(Status::Stale).map(|case| case.id.clone()));
        let passed = with(Status::Passed).count() + with(Status::Stale).count();
        let skipped = with(Status::Skipped).count();
        Report { passed, failed: cases.len() - passed - skipped, skipped, stale, cases }
    }

    /// The rules that failing cases show, the commonest first.
    fn failures_by_rule(&self) -> Vec<(&str, usize)> {
        let is_failure = |case: &&Outcome| !matches!(case.status, Status::Skipped | Status::Stale);
        let details = self.cases.iter().filter(is_failure).flat_map(|case| &case.detail);
        let mut counts = BTreeMap::new();
        for rule in details.flat_map(|detail| &detail.rules) {
            *counts.entry(rule.as_str()).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        counts
    }

    /// Whether nothing failed and the skip list is up to date.
    pub fn is_clean(&self) -> bool {
        self.failed == 0 && self.stale.is_empty()
    }
}

impl Outcome {
    pub(super) fn new(case: &Case, status: Status, reason: String, output: &str) -> Self {
        let detail = (status != Status::Passed).then(|| Detail {
            reason,
            rules: case.rules.clone(),
            input: String::from_utf8_lossy(&case.input).into_owned(),
            expected: to_raw_value(&case.expected).ok(),
            output: output.trim().chars().take(2000).collect(),
        });
        Outcome { id: case.id.clone(), status, detail }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Outcome { id, status, detail } in &self.cases {
            let label = match status {
                Status::Failed => "FAIL",
                Status::Crashed => "CRASH",
                Status::TimedOut => "TIMEOUT",
                Status::Passed | Status::Skipped | Status::Stale => continue,
            };
            let Some(Detail { reason, rules, input, expected, output }) = detail else { continue };
            writeln!(f, "{label} {id}: {reason}")?;
            writeln!(f, "  rules:    {}", rules.join(", "))?;
            writeln!(f, "  input:    {input:?}")?;
            writeln!(f, "  expected: {}", expected.as_deref().map_or("", RawValue::get))?;
            writeln!(f, "  output:   {}\n", output.replace(char::is_control, " "))?;
        }
        if self.failed > 1 {
            writeln!(f, "Failures by rule:")?;
            self.failures_by_rule()
                .iter()
                .try_for_each(|(rule, count)| writeln!(f, "{count:5}  {rule}"))?;
            writeln!(f)?;
        }
        for id in &self.stale {
            let has_run = self.cases.iter().any(|case| case.id == *id);
            let reason = if has_run { "it passes" } else { "there is no such case" };
            writeln!(f, "STALE {id}: {reason}, so take it off the skip list")?;
        }
        writeln!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}
