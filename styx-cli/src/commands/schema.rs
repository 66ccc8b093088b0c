//! `styx schema`.

use std::io::Write;

use styx_bind::schema::{Conversion, Schema, export_json_schema, import_json_schema};

use crate::{
    arguments::{SchemaCommand, SchemaFile},
    failure::Failure,
    input::Input,
    schemas,
    settings::{SettingsFinder, Setup},
    terminal::Terminal,
};

pub(super) fn run(
    command: &SchemaCommand,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    match command {
        SchemaCommand::Check(file) => load(file, &finder.setup(&file.file)?, terminal).map(drop),
        SchemaCommand::Export(file) => {
            let setup = finder.setup(&file.file)?;
            let conversion = export_json_schema(&load(file, &setup, terminal)?);
            print(&conversion, &file.file, schemas::is_strict(&file.compiling, &setup), terminal)
        }
        SchemaCommand::Import { file, strict } => {
            let setup = finder.setup(file)?;
            let conversion = import_json_schema(&text(file, &setup)?)
                .map_err(|all| all.with_file(&file.name()))?;
            print(&conversion, file, *strict || setup.settings.is_strict(), terminal)
        }
    }
}

fn text(input: &Input, setup: &Setup) -> Result<String, Failure> {
    let bytes = input.read(setup.parse)?;
    Ok(styx_parse::decode(&bytes).map_err(|error| input.blame(error))?.0.into())
}

fn print(
    conversion: &Conversion,
    input: &Input,
    is_strict: bool,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let losses = conversion.warnings().clone().with_file(&input.name());
    if is_strict && !losses.is_empty() {
        return Err(Failure::Diagnostics(losses.iter().map(schemas::to_error).collect()));
    }
    losses.iter().for_each(|loss| terminal.report_briefly(loss));
    Ok(terminal.out.write_all(conversion.text().as_bytes())?)
}

fn load(file: &SchemaFile, setup: &Setup, terminal: &mut Terminal) -> Result<Schema, Failure> {
    let loader = schemas::loader(&file.compiling, setup);
    let schema = loader.load_str(&text(&file.file, setup)?, Some(file.file.nominal_path()))?;
    terminal.report_all(schema.warnings());
    Ok(schema)
}
