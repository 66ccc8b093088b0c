//! `styx set` and `styx rm`.

use styx_tree::{Diagnostic, Editor, KeyPath, ValueBuf};

use super::verify;
use crate::{
    arguments::Edit, failure::Failure, in_place, schemas::Schemas, settings::SettingsFinder,
    terminal::Terminal,
};

pub(super) fn set(
    command: &Edit,
    value: &str,
    is_literal: bool,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let options = finder.setup(&command.target.file)?.parse;
    let value = match is_literal {
        true => ValueBuf::from(value),
        false => ValueBuf::parse_with(value, options).map_err(|error| {
            terminal.report(&error.with_file("<VALUE>"));
            Failure::Usage("VALUE is not one Styx value; pass `--string` for literal text".into())
        })?,
    };
    run(command, finder, terminal, |editor, path| editor.set(path, value))
}

pub(super) fn run(
    command: &Edit,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
    edit: impl FnOnce(&mut Editor, &KeyPath) -> Result<(), Diagnostic>,
) -> Result<(), Failure> {
    let input = &command.target.file;
    let path: KeyPath = command.target.path.parse()?;
    let destination = command.in_place.then(|| in_place::target(input)).transpose()?;
    let mut schemas = Schemas::new(&command.schema, finder)?;
    terminal.report_all(&schemas.take_remarks());

    let setup = finder.setup(input)?;
    let old = input.parse_to_rewrite(setup.parse, command.force)?;
    let mut editor = old.editor();
    let edited = edit(&mut editor, &path).and_then(|()| editor.finish());
    let new = edited.map_err(|error| input.blame(error))?;
    if command.typed || command.schema.schema.is_some() {
        let schema = schemas.require(&new, input, &setup, terminal)?;
        let found = schema.check(&new).with_file(&format!("{} (edited)", input.name()));
        if found.has_errors() {
            return Err(found.into());
        }
        terminal.report_all(&found);
    }
    let Some(destination) = destination else {
        return Ok(terminal.print_document(new.source(), new.encoding())?);
    };
    let bytes = new.to_bytes();
    verify(input, &bytes, setup.parse, |read_back| *read_back == new)?;
    Ok(in_place::replace(destination, &old.to_bytes(), &bytes)?)
}
