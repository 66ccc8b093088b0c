//! `styx merge`: several documents as one, each overriding those before it.

use std::{collections::HashMap, io::Write};

use clap::{ArgGroup, Args, ValueHint};
use serde::de::IgnoredAny;
use styx_bind::{
    Options,
    layers::{Layered, Layers},
    schema::{Schema, SlotKind},
};
use styx_tree::{Document, KeyPath, LineIndex};

use crate::{
    arguments::{SchemaChoice, needs_schema},
    failure::Failure,
    input::Input,
    schemas::Schemas,
    settings::SettingsFinder,
    terminal::Terminal,
};

#[derive(Args)]
#[command(after_help = "Examples:
  styx merge defaults.styx production.styx
  styx merge defaults.styx production.styx --schema server.schema.styx --origins")]
#[command(group(ArgGroup::new("applied").args(["schema", "typed"]).multiple(true)))]
#[command(group(needs_schema()))]
pub(crate) struct Merge {
    /// The documents, of which one may be `-` for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    files: Vec<Input>,
    /// Print where each value comes from, instead of the document
    #[arg(long)]
    origins: bool,
    /// Merge and check by the schema that the first document declares or the settings give it
    #[arg(long)]
    typed: bool,
    /// Read a file as Styx even if it looks like JSON, TOML, YAML or INI
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    schema: SchemaChoice,
}

pub(super) fn run(
    command: &Merge,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    Input::refuse_second_stdin(&command.files)?;
    let (first, mut schemas) = (&command.files[0], Schemas::new(&command.schema, finder)?);
    let setup = finder.setup(first)?;
    let documents = command
        .files
        .iter()
        .map(|input| input.parse_unless_foreign(setup.parse, command.force))
        .collect::<Result<Vec<_>, _>>()?;
    let named = command.files.iter().zip(&documents);
    let layers = named.fold(Layers::new(), |layers, (input, document)| {
        layers.text(input.name(), document.source())
    });
    if command.typed || command.schema.schema.is_some() {
        let schema = schemas.require(&documents[0], first, &setup, terminal)?;
        let layered = layers.bind_schema(&schema)?;
        terminal.report_all(layered.warnings());
        return print(command, &documents, &layered, Some(&schema), terminal);
    }
    let layered = layers.options(Options::new().parse_options(setup.parse)).bind::<IgnoredAny>();
    print(command, &documents, &layered.map_err(styx_tree::Diagnostic::from)?, None, terminal)
}

fn print<T>(
    command: &Merge,
    documents: &[Document],
    layered: &Layered<T>,
    schema: Option<&Schema>,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    if !command.origins {
        return Ok(terminal
            .out
            .write_all(with_comments(documents, layered, schema)?.source().as_bytes())?);
    }
    let lines = documents.iter().map(|document| LineIndex::new(document.source()));
    let lines: HashMap<_, _> = command.files.iter().map(Input::name).zip(lines).collect();
    for (path, origin) in layered.origins() {
        let (line, column) = lines[origin.name()].position(origin.span().unwrap_or_default().start);
        writeln!(terminal.out, "{path}\t{}:{line}:{column}", origin.name())?;
    }
    Ok(())
}

/// The editor's merge keeps the comments, but only the layers know which keys are an old variant's.
fn with_comments<T>(
    documents: &[Document],
    layered: &Layered<T>,
    schema: Option<&Schema>,
) -> Result<Document, Failure> {
    let is_enum = |path: &KeyPath| {
        schema.iter().flat_map(|it| it.slots_at(path)).any(|it| it.kind() == SlotKind::Enum)
    };
    let mut merged = documents[0].clone();
    for later in &documents[1..] {
        merged.edit(|editor| editor.merge_with(later, is_enum))?;
    }
    let (mut outdated, mut walk) = (Vec::new(), merged.walk());
    while let Some(value) = walk.next() {
        let is_outdated =
            !walk.path().is_empty() && layered.origin(&walk.path().to_string()).is_none();
        outdated.extend(is_outdated.then(|| walk.path().clone()));
        if is_outdated || value.as_sequence().is_some() {
            walk.skip_children();
        }
    }
    merged.edit(|editor| outdated.iter().try_for_each(|path| editor.remove(path)))?;
    Ok(merged)
}
