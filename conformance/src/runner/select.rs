//! Which cases run, and which are known to fail.

use std::path::Path;

use crate::{
    Failure,
    case::{Case, Group, Syntax},
    read_text,
};

/// A choice of cases. The default takes all.
#[derive(Debug, Default, clap::Args)]
pub struct Filter {
    /// Only this group. Can be repeated.
    #[arg(long = "group", value_name = "GROUP")]
    pub groups: Vec<Group>,
    /// Only cases whose id contains this text. Can be repeated.
    #[arg(long = "case", value_name = "TEXT")]
    pub ids: Vec<String>,
    /// Only cases for this rule, or for the rules under it: `tag` takes `tag.name`. Can be repeated.
    #[arg(long = "rule", value_name = "RULE")]
    pub rules: Vec<String>,
    /// Leave out cases that need this option, such as `loose` or `max-depth`. Can be repeated.
    #[arg(long = "without", value_name = "OPTION")]
    pub lacking: Vec<String>,
    /// Only cases that hold under this syntax, and all of them under it.
    #[arg(long)]
    pub syntax: Option<Syntax>,
}

impl Filter {
    /// The chosen cases. A filter that matches nothing is a typing mistake, not a clean run.
    pub fn apply<'a>(&self, suite: &'a [Case]) -> Result<Vec<&'a Case>, Failure> {
        type Matcher = fn(&Case, &String) -> bool;
        let has_id: Matcher = |case, text| case.id.contains(text);
        let has_rule: Matcher = |case, rule| case.rules.iter().any(|own| is_under(own, rule, '.'));
        let needs: Matcher = |case, name| case.options.iter().any(|own| is_under(own, name, '='));
        for (flag, values, matches) in [
            ("case", &self.ids, has_id),
            ("rule", &self.rules, has_rule),
            ("without", &self.lacking, needs),
        ] {
            if let Some(value) = values.iter().find(|v| !suite.iter().any(|case| matches(case, v)))
            {
                return Err(format!("`--{flag} {value}` matches no case").into());
            }
        }
        let is_chosen = |case: &&Case| {
            (self.groups.is_empty() || self.groups.contains(&case.group))
                && (self.ids.is_empty() || self.ids.iter().any(|text| has_id(case, text)))
                && (self.rules.is_empty() || self.rules.iter().any(|rule| has_rule(case, rule)))
                && !self.lacking.iter().any(|name| needs(case, name))
                && self.syntax.is_none_or(|syntax| case.holds_under(syntax))
        };
        let chosen: Vec<&Case> = suite.iter().filter(is_chosen).collect();
        if chosen.is_empty() { Err("no case passes all the filters".into()) } else { Ok(chosen) }
    }
}

fn is_under(name: &str, prefix: &str, separator: char) -> bool {
    name.strip_prefix(prefix).is_some_and(|rest| rest.is_empty() || rest.starts_with(separator))
}

/// The ids of cases that are known to fail. They still run, so that the list cannot go stale.
#[derive(Debug, Default)]
pub struct SkipList(Vec<String>);

impl SkipList {
    /// Reads one id a line. `#` starts a comment.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let text = read_text(path)?;
        let ids = text.lines().filter_map(|line| line.split('#').next()).map(str::trim);
        Ok(SkipList(ids.filter(|id| !id.is_empty()).map(String::from).collect()))
    }

    pub(super) fn contains(&self, id: &str) -> bool {
        self.0.iter().any(|listed| listed == id)
    }

    /// The ids that name no case.
    pub(super) fn unknown(&self, suite: &[Case]) -> Vec<String> {
        self.0.iter().filter(|id| suite.iter().all(|case| case.id != **id)).cloned().collect()
    }
}
