//! `styx schema`.

use styx_bind::schema::Schema;
use styx_tree::ParseOptions;

use crate::{
    arguments::{SchemaCommand, SchemaFile},
    failure::Failure,
    schemas,
    terminal::Terminal,
};

pub(super) fn run(
    command: &SchemaCommand,
    options: ParseOptions,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    match command {
        SchemaCommand::Check(file) => load(file, options, terminal).map(drop),
    }
}

fn load(
    file: &SchemaFile,
    options: ParseOptions,
    terminal: &mut Terminal,
) -> Result<Schema, Failure> {
    let document = file.file.parse(options)?;
    let loader = schemas::loader(&file.compiling, options);
    let schema = loader.load_str(document.source(), Some(file.file.nominal_path()))?;
    terminal.report_all(schema.warnings());
    Ok(schema)
}
