//! `styx set`, `styx rm` and `styx edit`.

use styx_bind::replace_file;
use styx_tree::{Diagnostic, DiagnosticBuilder, Editor, KeyPath, ParseOptions, ValueBuf};

use super::verify;
use crate::{
    address::{Address, Step},
    arguments::Edit,
    changes::Change,
    failure::Failure,
    schemas::Schemas,
    settings::SettingsFinder,
    terminal::Terminal,
};

/// Makes every change, or none. `literal_flag` is how this command takes literal text.
pub(super) fn run(
    command: &Edit,
    changes: &[Change],
    literal_flag: &str,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let input = &command.file;
    let setup = finder.setup(input)?;
    let read = changes.iter().map(|it| read_change(it, setup.parse, literal_flag, terminal));
    let changes: Vec<_> = read.collect::<Result<_, _>>()?;
    let destination = command.in_place.then(|| input.path_to_replace()).transpose()?;
    let mut schemas = Schemas::new(&command.schema, finder)?;
    terminal.report_all(&schemas.take_remarks());

    let old = input.parse_unless_foreign(setup.parse, command.force)?;
    let mut editor = old.editor();
    for (done, (address, value)) in changes.iter().enumerate() {
        apply(&mut editor, &address.steps_in(&old), value.as_ref()).map_err(|error| {
            let note = format!("this is edit {} of {}, and none is made", done + 1, changes.len());
            let is_alone = changes.len() == 1;
            input.blame(if is_alone {
                error
            } else {
                DiagnosticBuilder::from(error).note(note).build()
            })
        })?;
    }
    let new = editor.finish().map_err(|error| input.blame(error))?;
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
    Ok(replace_file(destination, old.to_bytes(), &bytes).map_err(Diagnostic::from)?)
}

/// Where the change is, and the value unless it is a removal.
fn read_change(
    change: &Change,
    options: ParseOptions,
    literal_flag: &str,
    terminal: &mut Terminal,
) -> Result<(Address, Option<ValueBuf>), Failure> {
    match change {
        Change::Remove { path } => Ok((Address::of_existing(path)?, None)),
        // Bare, it would be a date to `toml --infer`.
        Change::Set { path, value, is_literal: true } if crate::export::is_toml_datetime(value) => {
            Ok((path.parse()?, Some(format!("\"{value}\"").parse()?)))
        }
        Change::Set { path, value, is_literal: true } => Ok((path.parse()?, Some(value.into()))),
        Change::Set { path, value, .. } => {
            let value = ValueBuf::parse_with(value, options).map_err(|error| {
                terminal.report(&error.with_file("<VALUE>"));
                let help = format!("pass `{literal_flag}` for literal text");
                Failure::Usage(format!("VALUE is not one Styx value; {help}"))
            })?;
            Ok((path.parse()?, Some(value)))
        }
    }
}

fn apply(editor: &mut Editor, steps: &[Step], value: Option<&ValueBuf>) -> Result<(), Diagnostic> {
    let mut path = KeyPath::new();
    for (depth, step) in steps.iter().enumerate() {
        let segment = match (step, value) {
            (Step::Plain(segment), _) => segment.clone(),
            (Step::Append, Some(value)) if depth + 1 == steps.len() => {
                return editor.push(path, value);
            }
            // The steps that follow turn the unit into what they need.
            (Step::Append, _) => {
                editor.push(&path, ())?;
                Step::FromEnd(1).segment(length(editor, &path)?)
            }
            (Step::FromEnd(count), _) => {
                let length = length(editor, &path)?;
                if length.is_none_or(|length| length < *count) {
                    let beyond = path.segments().iter().cloned().chain([step.segment(length)]);
                    editor.get(KeyPath::from_iter(beyond)).map_err(|it| step.reword(it, length))?;
                }
                step.segment(length)
            }
        };
        path.push(segment);
    }
    match value {
        Some(value) => editor.set(path, value),
        None => editor.remove(path),
    }
}

/// The length of what is at `path`, if that is a sequence.
fn length(editor: &mut Editor, path: &KeyPath) -> Result<Option<usize>, Diagnostic> {
    Ok(editor.get(path)?.as_value().as_sequence().map(|sequence| sequence.len()))
}
