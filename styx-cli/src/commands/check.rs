//! `styx check`.

use std::io::{self, Write};

use styx_settings::Settings;
use styx_tree::{Code, Diagnostic, Recovered};

use super::{fix, github::annotation, report::diagnostic_json};
use crate::{
    arguments::{Check, ReportFormat},
    failure::{Failure, Status},
    foreign::Foreign,
    input::{Input, RecordStream},
    schemas::{self, Schemas},
    settings::{SettingsFinder, Setup},
    terminal::{Terminal, count},
};

pub(super) fn run(
    command: &Check,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let needs_name = command.fix.then_some("`--fix`").or(command.lines.then_some("`--lines`"));
    let arguments = command.selection.arguments(needs_name)?;
    if command.fix && arguments.contains(&Input::Stdin) {
        return Err(Failure::Usage("`--fix` needs a file, not `-`".into()));
    }
    let inputs = command.selection.expand(&arguments, command.schema.schema.as_deref(), finder)?;
    let mut run = Run { command, finder, terminal, tally: Tally::default(), lost_output: None };
    match Schemas::new(&command.schema, finder) {
        Ok(mut schemas) => run.check_all(inputs, &mut schemas),
        Err(errors) => run.report(errors),
    }
    Ok(run.finish()?)
}

struct Run<'a> {
    command: &'a Check,
    finder: &'a SettingsFinder,
    terminal: &'a mut Terminal,
    tally: Tally,
    /// Checking goes on without standard output, since the exit code is still of use.
    lost_output: Option<io::Error>,
}

#[derive(Default)]
struct Tally {
    files: usize,
    with_schema: usize,
    fixed: usize,
    errors: usize,
    /// Whether some file has more errors than were reported.
    is_cut: bool,
    warnings: usize,
}

impl Run<'_> {
    fn check_all(&mut self, inputs: Vec<Result<Input, Diagnostic>>, schemas: &mut Schemas) {
        self.report(schemas.take_remarks());
        let is_for_people = matches!(self.command.format, ReportFormat::Full | ReportFormat::Short);
        let total = inputs.len();
        for (done, input) in inputs.into_iter().enumerate() {
            if !self.command.quiet && is_for_people {
                self.terminal.progress("checking", done, total);
            }
            let outcome =
                input.map_err(|error| vec![error]).and_then(|it| self.check(&it, schemas));
            self.report(outcome.err().unwrap_or_default());
        }
    }

    fn check(&mut self, input: &Input, schemas: &mut Schemas) -> Result<(), Vec<Diagnostic>> {
        let setup = self.finder.setup(input)?;
        self.tally.files += 1;
        let errors = self.tally.errors;
        let outcome = match self.command.lines && !setup.settings.is_settings_file() {
            true => self.check_records(input, &setup, schemas),
            false => self.check_document(input, &setup, schemas),
        };
        // It comes last, where it is seen, and only if the file has failed anyway.
        let foreign = Foreign::by_extension(input)
            .filter(|_| self.tally.errors > errors && !self.command.fix);
        self.report(foreign.map(|format| format.hint(input)));
        outcome.map_err(|error| vec![error])
    }

    fn check_document(
        &mut self,
        input: &Input,
        setup: &Setup,
        schemas: &mut Schemas,
    ) -> Result<(), Diagnostic> {
        let mut document = input.recover(setup.parse)?;
        if self.command.fix {
            match fix::rewrite(input, &document, &setup.settings, self.command.force) {
                Ok(Some(fixed)) => {
                    self.tally.fixed += 1;
                    document = fixed;
                }
                outcome => self.report(outcome.err()),
            }
        }
        let mut found = document.errors().to_vec();
        found.sort_by_key(|error| match error.code() {
            Code::TooManyErrors => usize::MAX,
            _ => error.span().map_or(0, |span| span.start),
        });
        found.extend(setup.settings.lint(&document));
        self.report(found.into_iter().map(|it| input.blame(it)));

        // Even with `--schema`, which is meant for the documents beside it.
        if setup.settings.is_settings_file() {
            self.tally.with_schema += 1;
            if document.errors().is_empty() {
                self.report(
                    Settings::parse(document.source(), input.nominal_path())
                        .err()
                        .unwrap_or_default(),
                );
            }
            return Ok(());
        }
        let schema = schemas.find_recovered(&document, input, setup);
        self.report(schemas.take_remarks());
        if let Some(schema) = schema {
            self.tally.with_schema += 1;
            self.report(schema.check(&document).with_file(&input.name()));
        }
        Ok(())
    }

    fn check_records(
        &mut self,
        input: &Input,
        setup: &Setup,
        schemas: &mut Schemas,
    ) -> Result<(), Diagnostic> {
        let mut records = RecordStream::open(input, setup.parse)?;
        let is_given = self.command.schema.schema.is_some();
        let schema = if is_given { schemas.given(setup) } else { schemas.by_glob(setup) };
        self.report(schemas.take_remarks());
        self.tally.with_schema += usize::from(schema.is_some());
        while let Some(record) = records.next() {
            let record = match record {
                Ok(record) => record,
                Err(error) => {
                    self.report([error]);
                    continue;
                }
            };
            let by_schema: Vec<_> = match &schema {
                Some(schema) if is_given || !schemas::has_schema_key(&record) => {
                    schema.check(&record).into_iter().collect()
                }
                _ => schemas::not_applied(&record, "records need `--schema`").into_iter().collect(),
            };
            let found = setup.settings.lint(&Recovered::from(record)).into_iter().chain(by_schema);
            self.report(found.map(|it| records.blame(it)));
        }
        Ok(())
    }

    fn report(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            match self.command.format {
                ReportFormat::Full => self.terminal.report(&diagnostic),
                ReportFormat::Short => self.terminal.report_briefly(&diagnostic),
                ReportFormat::Json => {
                    let lead = if self.tally.is_clean() { JSON_START } else { "," };
                    self.print(&diagnostic, &format!("{lead}\n  {}", diagnostic_json(&diagnostic)));
                }
                ReportFormat::Github => self.print(&diagnostic, &(annotation(&diagnostic) + "\n")),
            }
            self.tally.is_cut |=
                diagnostic.code() == Code::TooManyErrors && !diagnostic.is_warning();
            match diagnostic.is_warning() {
                true => self.tally.warnings += 1,
                false => self.tally.errors += 1,
            }
        }
    }

    /// Reports a diagnostic as `text`, on standard output.
    fn print(&mut self, diagnostic: &Diagnostic, text: &str) {
        self.terminal.raise(Status::of(diagnostic));
        let outcome = self.terminal.out.write_all(text.as_bytes());
        self.lost_output = self.lost_output.take().or(outcome.err());
    }

    fn finish(self) -> io::Result<()> {
        let Tally { files, errors, warnings, .. } = self.tally;
        if self.command.deny_warnings && warnings > 0 {
            self.terminal.raise(Status::Fault);
        }
        if self.command.format == ReportFormat::Json {
            let lead = if self.tally.is_clean() { JSON_START } else { "\n" };
            let counts = format!(r#""files":{files},"errors":{errors},"warnings":{warnings}"#);
            writeln!(self.terminal.out, "{lead}],{counts}}}")?;
        } else if !self.command.quiet {
            self.terminal.say(&self.tally.summary());
        }
        self.lost_output.map_or(Ok(()), Err)
    }
}

/// Diagnostics are printed as they are found, so that a stream of bad records needs no memory.
const JSON_START: &str = r#"{"diagnostics":["#;

impl Tally {
    fn is_clean(&self) -> bool {
        self.errors + self.warnings == 0
    }

    fn summary(&self) -> String {
        let scope = match self.with_schema {
            0 => String::new(),
            all if all == self.files => " against a schema".to_owned(),
            some => format!(", {some} against a schema"),
        };
        let errors = match self.errors {
            0 => "no errors".into(),
            some if self.is_cut => format!("at least {some} errors"),
            some => count(some, "error"),
        };
        let warnings = match self.warnings {
            0 => String::new(),
            some => format!(", {}", count(some, "warning")),
        };
        let fixed = if self.fixed == 0 { String::new() } else { format!(", {} fixed", self.fixed) };
        format!("{} checked{scope}{fixed}: {errors}{warnings}", count(self.files, "file"))
    }
}
