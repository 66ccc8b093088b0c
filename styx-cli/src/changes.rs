//! The edits that a command line asks for, in its order.

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, Error, FromArgMatches};

pub(crate) enum Change {
    Set { path: String, value: String, is_literal: bool },
    Remove { path: String },
}

/// The flags of `styx edit`. Derived arguments would keep each flag's own order, and lose the rest.
pub(crate) struct Changes(pub(crate) Vec<Change>);

const SET: &str = "set";
const SET_STRING: &str = "set-string";
const REMOVE: &str = "rm";

impl Args for Changes {
    fn augment_args(command: Command) -> Command {
        let flag = |name: &'static str, values: &'static [&'static str], help: &'static str| {
            let flag = Arg::new(name).long(name).action(ArgAction::Append).help_heading("Edits");
            flag.value_names(values).num_args(values.len()).allow_negative_numbers(true).help(help)
        };
        let literal = flag(SET_STRING, &["PATH", "TEXT"], "Set literal text, whatever it holds");
        command
            .arg(flag(SET, &["PATH", "VALUE"], "Set one Styx value"))
            .arg(literal.allow_hyphen_values(true))
            .arg(flag(REMOVE, &["PATH"], "Remove an entry or element, with its comments"))
            .group(
                ArgGroup::new("edits")
                    .args([SET, SET_STRING, REMOVE])
                    .multiple(true)
                    .required(true),
            )
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Changes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut changes = Vec::new();
        for name in [SET, SET_STRING, REMOVE] {
            let places = matches.indices_of(name).into_iter().flatten();
            let mut words =
                places.zip(matches.get_many::<String>(name).into_iter().flatten().cloned());
            while let Some((place, path)) = words.next() {
                let change = match (name != REMOVE).then(|| words.next()).flatten() {
                    Some((_, value)) => Change::Set { path, value, is_literal: name == SET_STRING },
                    None => Change::Remove { path },
                };
                changes.push((place, change));
            }
        }
        changes.sort_by_key(|&(place, _)| place);
        Ok(Changes(changes.into_iter().map(|(_, change)| change).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|changes| *self = changes)
    }
}
