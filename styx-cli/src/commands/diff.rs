//! `styx diff`: what differs between the values of two documents.

use std::io::Write;

use clap::{Args, ValueEnum, ValueHint};
use styx_tree::{Difference, Document, Formatter, Value};

use crate::{
    export::{Data, Format},
    failure::{Failure, Status},
    input::Input,
    settings::SettingsFinder,
    terminal::Terminal,
};

#[derive(Args)]
#[command(after_help = "Examples:
  styx diff staging.styx production.styx
  git show HEAD:server.styx | styx diff - server.styx --format json

The exit code is 0 if the values are the same, 1 if they differ, and 2 if they cannot be compared.")]
pub(crate) struct Diff {
    /// The old document, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    old: Input,
    /// The new document, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    new: Input,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    format: Style,
    /// Read a file as Styx even if it looks like JSON, TOML, YAML or INI
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Style {
    /// One line each
    #[default]
    Text,
    /// One JSON object
    Json,
}

pub(super) fn run(
    command: &Diff,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    // An exit code of 1 must only ever mean that the values differ.
    compare(command, finder, terminal).inspect_err(|failure| {
        if !matches!(failure, Failure::Output(_)) {
            terminal.raise(Status::Trouble);
        }
    })
}

fn compare(
    command: &Diff,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    Input::refuse_second_stdin([&command.old, &command.new])?;
    let read = |input: &Input| -> Result<Document, Failure> {
        Ok(input.parse_unless_foreign(finder.setup(input)?.parse, command.force)?)
    };
    let (old, new) = (read(&command.old)?, read(&command.new)?);
    let differences = old.diff(&new);
    if !differences.is_empty() {
        terminal.raise(Status::Fault);
    }
    match command.format {
        Style::Text => {
            differences.iter().try_for_each(|it| writeln!(terminal.out, "{}", line(it)))?;
        }
        Style::Json => terminal.out.write_all(&json(command, &differences)?)?,
    }
    Ok(())
}

fn line(difference: &Difference<'_>) -> String {
    let show =
        |value: Value<'_>| Formatter::new().compact(true).comments(false).format_value(value);
    let path = difference.path();
    match (difference.old_value().map(show), difference.new_value().map(show)) {
        (Some(old), Some(new)) => format!("~ {path}: {old} -> {new}"),
        (Some(old), None) => format!("- {path}: {old}"),
        (None, new) => format!("+ {path}: {}", new.unwrap_or_default()),
    }
}

/// The whole report, so that a value that JSON cannot express leaves none half written.
fn json(command: &Diff, differences: &[Difference<'_>]) -> Result<Vec<u8>, Failure> {
    let format = Format::Json { is_compact: true };
    let mut out = Vec::from(b"{\"differences\":[");
    for (position, difference) in differences.iter().enumerate() {
        let (old, new) = (difference.old_value(), difference.new_value());
        let change = match (old, new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        let path = serde_json::Value::from(difference.path().to_string());
        let comma = if position == 0 { "" } else { "," };
        write!(out, "{comma}\n  {{\"change\":\"{change}\",\"path\":{path}")?;
        for (name, value, input) in [("old", old, &command.old), ("new", new, &command.new)] {
            let Some(value) = value else { continue };
            let data = Data::Untyped(value);
            format.accept(data, value.document().source()).map_err(|error| input.blame(error))?;
            write!(out, ",\"{name}\":")?;
            format.write(data, value.document(), &mut out)?;
            out.pop_if(|last| *last == b'\n');
        }
        out.push(b'}');
    }
    writeln!(out, "{}]}}", if differences.is_empty() { "" } else { "\n" })?;
    Ok(out)
}
