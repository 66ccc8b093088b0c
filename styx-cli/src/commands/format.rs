//! `styx fmt`.

use std::{io::Write, time::Duration};

use similar::TextDiff;
use styx_bind::replace_file;
use styx_settings::FileSettings;
use styx_tree::{Diagnostic, Document, Formatter};

use super::verify;
use crate::{
    arguments::Format,
    failure::{Failure, Status},
    input::Input,
    settings::SettingsFinder,
    terminal::{Terminal, count, printable_line},
};

/// After this long the diff stays right, but stops looking for the shortest form.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub(super) fn run(
    command: &Format,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let prints = !command.check && !command.in_place;
    let needs_name = (!command.check).then_some("without `--check`, `fmt`");
    let arguments = command.selection.arguments(needs_name)?;
    if prints && !matches!(&arguments[..], [only] if !only.is_folder()) {
        let message = "only one file can be printed; pass `--in-place` or `--check` for more";
        return Err(Failure::Usage(message.into()));
    }
    if command.in_place {
        arguments.iter().try_for_each(|input| input.path_to_replace().map(drop))?;
    }
    let inputs = command.selection.expand(&arguments, None, finder)?;
    let total = inputs.len();
    let (mut changed, mut failed) = (0, 0);
    for (done, input) in inputs.into_iter().enumerate() {
        if !command.quiet {
            terminal.progress("formatting", done, total);
        }
        let outcome = input.map_err(Failure::from);
        match outcome.and_then(|input| format_one(command, &input, finder, terminal)) {
            Ok(is_changed) => changed += usize::from(is_changed),
            Err(lost @ Failure::Output(_)) => return Err(lost),
            Err(failure) => {
                failed += 1;
                terminal.fail(failure);
            }
        }
    }
    if !prints && !command.quiet {
        let verb = if command.check { "would change" } else { "changed" };
        let failures = if failed > 0 { format!(", {failed} failed") } else { String::new() };
        terminal.say(&format!("{}: {changed} {verb}{failures}", count(total, "file")));
    }
    Ok(())
}

/// Says whether formatting changes the file.
fn format_one(
    command: &Format,
    input: &Input,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<bool, Failure> {
    let setup = finder.setup(input)?;
    let document = input.parse_unless_foreign(setup.parse, command.force)?;
    let mut text = formatter(command, &setup.settings)?.format(&document);
    // Compact text has no line end of its own, and a file should.
    if !text.ends_with('\n') && !matches!(&*text, "" | "\u{feff}") {
        let has_lines = text.contains('\n');
        let is_crlf = if has_lines { &text } else { document.source() }.contains("\r\n");
        text.push_str(if is_crlf { "\r\n" } else { "\n" });
    }
    let is_changed = text != document.source();
    if command.check {
        if is_changed {
            terminal.raise(Status::Fault);
            print_diff(input, &document, &text, terminal)?;
        }
    } else if !command.in_place {
        terminal.print_document(&text, document.encoding())?;
    } else if is_changed {
        let bytes = document.encoding().encode(&text);
        let keeps_comments = |new: &Document| new.comments().count() == document.comments().count();
        verify(input, &bytes, setup.parse, |new| *new == document && keeps_comments(new))?;
        replace_file(input.path_to_replace()?, document.to_bytes(), &bytes)
            .map_err(Diagnostic::from)?;
    }
    Ok(is_changed)
}

fn formatter(command: &Format, settings: &FileSettings) -> Result<Formatter, Diagnostic> {
    let formatter = match (command.indent, command.tabs) {
        (Some(spaces), _) => settings.formatter(Formatter::new()).indent(spaces).tabs(false),
        (None, true) => settings.formatter(Formatter::new()).tabs(true),
        (None, false) => settings.try_formatter(Formatter::new())?,
    };
    let formatter = command.width.map(usize::from).into_iter().fold(formatter, Formatter::width);
    Ok(if command.compact { formatter.compact(true) } else { formatter })
}

fn print_diff(
    input: &Input,
    old: &Document,
    new: &str,
    terminal: &mut Terminal,
) -> std::io::Result<()> {
    let name = printable_line(&input.name()).into_owned();
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(old.source(), new);
    terminal.clear_progress();
    write!(terminal.out, "{}", diff.unified_diff().header(&name, &name))?;
    terminal.out.flush()
}
