//! Runs a command. The longer ones have a module each.

mod check;
mod convert;
pub(crate) mod diff;
mod edit;
mod fix;
mod format;
mod get;
mod github;
pub(crate) mod merge;
mod report;
mod schema;
mod tree;

use std::io::Write;

use clap::CommandFactory;
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::{Code, Diagnostic, Document, ParseOptions};

use crate::{
    arguments::{Arguments, Command, Import},
    changes::Change,
    export::Format,
    failure::{Failure, Status},
    import::{self, Importer},
    input::Input,
    settings::SettingsFinder,
    terminal::Terminal,
};

pub(crate) fn run(
    command: Command,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    match command {
        Command::Check(command) => check::run(&command, finder, terminal),
        Command::Json { export, lines: true, .. } => convert::records(&export, finder, terminal),
        Command::Json { export, compact, .. } => {
            convert::document(&export, Format::Json { is_compact: compact }, None, finder, terminal)
        }
        Command::Toml(export) => convert::document(&export, Format::Toml, None, finder, terminal),
        Command::Yaml(export) => convert::document(&export, Format::Yaml, None, finder, terminal),
        Command::Tree { file } => {
            Ok(tree::print(&file.parse(finder.setup(&file)?.parse)?, &mut terminal.out)?)
        }
        Command::Get(command) => get::run(&command, finder, terminal),
        Command::Set { edit, path, value, string } => {
            let change = Change::Set { path, value, is_literal: string };
            edit::run(&edit, &[change], "--string", finder, terminal)
        }
        Command::Rm { edit, path } => {
            edit::run(&edit, &[Change::Remove { path }], "--string", finder, terminal)
        }
        Command::Edit { edit, changes } => {
            edit::run(&edit, &changes.0, "--set-string", finder, terminal)
        }
        Command::Diff(command) => diff::run(&command, finder, terminal),
        Command::Merge(command) => merge::run(&command, finder, terminal),
        Command::Fmt(command) => format::run(&command, finder, terminal),
        Command::Import(command) => import(&command, finder, terminal),
        Command::Schema(command) => schema::run(&command, finder, terminal),
        Command::Lsp { .. } => {
            let code = styx_lsp::serve(std::io::stdin(), &mut terminal.out)?;
            terminal.raise(if code == 0 { Status::Success } else { Status::Fault });
            Ok(())
        }
        Command::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "styx", &mut script);
            Ok(terminal.out.write_all(&script)?)
        }
    }
}

fn import(
    command: &Import,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    use import::Format::{Jsonl, Toml, Yaml};

    let input = &command.file;
    let named = command.from.or_else(|| import::Format::of(input.named_path()?));
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    let format = match named {
        Some(Toml | Yaml) if command.lines => return usage("`--lines` reads only JSON Lines"),
        Some(Jsonl) if command.all => return usage("`--all` is for YAML, not JSON Lines"),
        _ if command.lines => Jsonl,
        Some(format) => format,
        None => {
            let (name, choices) = (input.name(), "`--from json`, `jsonl`, `toml` or `yaml`");
            return usage(&format!("cannot tell the format of {name}; pass {choices}"));
        }
    };
    let limits = finder.setup(input)?.parse;
    let importer = Importer { format, limits, takes_all: command.all, is_compact: command.compact };
    importer.run(input, terminal)
}

/// The last guard before a file is replaced: its new bytes must read back as what was meant.
fn verify(
    input: &Input,
    bytes: &[u8],
    options: ParseOptions,
    is_right: impl FnOnce(&Document) -> bool,
) -> Result<(), Diagnostic> {
    match Document::from_slice(bytes, options) {
        Ok(document) if is_right(&document) => Ok(()),
        Err(error) if error.code() == Code::InputTooLarge => {
            Err(left_as_it_was(input, error.code()))
        }
        _ => Err(left_as_it_was(input, Code::InvalidEdit)),
    }
}

fn left_as_it_was(input: &Input, code: Code) -> Diagnostic {
    let reason = match code {
        Code::InputTooLarge => "pass the size limit",
        _ => "not read back the same, which is a bug in styx",
    };
    let message = format!("the file is left as it was: the result would {reason}");
    input.blame(DiagnosticBuilder::new(code, message).build())
}
