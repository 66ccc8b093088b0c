//! The constraints on a scalar type, such as `{min, max}` and `{minLen, maxLen, pattern}`.

use std::cmp::Ordering;

use regex::Regex;
use styx_parse::internal::{excerpt, parse_integer};
use styx_tree::{
    Entry, Value,
    internal::{Handle, list_names, nearest},
};

use super::{Compiler, file::plain_object, key_of};
use crate::schema::{
    decimal::Decimal,
    scalar::{Constraint, Grammar, Scalar},
};

impl Compiler<'_> {
    pub(super) fn scalar(&mut self, grammar: &'static Grammar, payload: Value<'_>) -> Scalar {
        let mut scalar = Scalar { grammar, constraints: Vec::new() };
        let known = grammar.family.constraints();
        let (name, place) = (grammar.name, Handle::of(payload));
        let usage = || match known {
            [] => format!("`@{name}` has no constraints"),
            _ => format!("the constraints are {}, in braces", list_names(known.iter().copied())),
        };
        let entries = plain_object(payload);
        if entries.is_none() && !payload.is_unit() {
            self.refuse(place, &format!("`@{name}` cannot take this"), &usage());
        }
        for entry in entries.into_iter().flatten() {
            let (key, value) = (entry.key().text(), Handle::of(entry.value()));
            if !known.contains(&&*key) {
                let near = nearest(&key, known.iter().copied());
                let help = near.map_or_else(usage, |near| format!("did you mean `{near}`?"));
                let message = format!("`@{name}` has no constraint `{}`", excerpt(&key));
                self.refuse(key_of(value), &message, &help);
                continue;
            }
            match constraint(grammar, entry) {
                Ok(constraint) => scalar.constraints.push((constraint, self.origin(value))),
                Err((message, help)) => _ = self.refuse(value, &message, help),
            }
        }
        let all = || scalar.constraints.iter().map(|(constraint, _)| constraint);
        if all().any(|lower| all().any(|upper| leaves_nothing(lower, upper))) {
            self.refuse(place, "the lower bound is above the upper bound", "swap them");
        }
        scalar
    }
}

fn leaves_nothing(lower: &Constraint, upper: &Constraint) -> bool {
    match (lower, upper) {
        (Constraint::Min(min), Constraint::Max(max)) => {
            min.compare(*max).is_some_and(Ordering::is_gt)
        }
        (
            Constraint::Min(min) | Constraint::Above(min),
            Constraint::Max(max) | Constraint::Below(max),
        ) => min.compare(*max).is_some_and(Ordering::is_ge),
        (Constraint::MinLength(min), Constraint::MaxLength(max)) => min > max,
        _ => false,
    }
}

/// The error is a message and its help.
fn constraint(grammar: &Grammar, entry: Entry<'_>) -> Result<Constraint, (String, &'static str)> {
    let key = entry.key().text();
    let Some(text) = styx_tree::internal::scalar_text(entry.value()) else {
        return Err((format!("`{key}` must be a scalar"), "write one word, or text in quotes"));
    };
    let bound = match &*key {
        "pattern" => return whole_text(&text).map(Constraint::Pattern),
        "minLen" => parse_integer(&text).map(Constraint::MinLength),
        "maxLen" => parse_integer(&text).map(Constraint::MaxLength),
        _ if text == "nan" => return Err((format!("`{key}` cannot be `nan`"), "remove it")),
        "min" => (grammar.read)(&text, false).map(Constraint::Min),
        "max" => (grammar.read)(&text, false).map(Constraint::Max),
        "above" => (grammar.read)(&text, false).map(Constraint::Above),
        "below" => (grammar.read)(&text, false).map(Constraint::Below),
        _ => match (grammar.read)(&text, false).map(|step| Decimal::of(&text, step)?.to_step()) {
            Ok(Some(step)) => Ok(Constraint::MultipleOf(step)),
            Ok(None) => {
                let help = "write a number above zero, of at most 37 digits";
                return Err((format!("`{key}` cannot be `{}`", excerpt(&text)), help));
            }
            Err(error) => Err(error),
        },
    };
    bound.map_err(|error| {
        (format!("`{key}` must be {}, not `{}`", error.target, excerpt(&text)), error.help)
    })
}

fn whole_text(pattern: &str) -> Result<Regex, (String, &'static str)> {
    // On its own first, since `a)(b` would compile inside the group. The line break ends a
    // comment in a `(?x)` pattern.
    let anchored = |end: &str| Regex::new(&format!(r"\A(?:{pattern}{end})\z"));
    Regex::new(pattern).and_then(|_| anchored("").or_else(|_| anchored("\n"))).map_err(|error| {
        let error = error.to_string();
        let reason = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        let help = "patterns match in linear time, so there is no look-around or back-reference";
        (format!("the pattern does not compile: {reason}"), help)
    })
}
