//! `styx check`.

use std::io::{self, Write};

use styx_tree::{Diagnostic, ParseOptions};

use super::report::diagnostic_json;
use crate::{
    arguments::{Check, ReportFormat},
    failure::{Failure, Status},
    folders,
    input::{Input, RecordStream},
    schemas::{self, Schemas},
    terminal::{Terminal, count},
};

pub(super) fn run(
    command: &Check,
    options: ParseOptions,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let mut run = Run { command, options, terminal, tally: Tally::default(), lost_output: None };
    match Schemas::new(&command.schema, options) {
        Ok(mut schemas) => run.check_all(&mut schemas),
        Err(errors) => run.report(errors),
    }
    Ok(run.finish()?)
}

struct Run<'a> {
    command: &'a Check,
    options: ParseOptions,
    terminal: &'a mut Terminal,
    tally: Tally,
    /// Checking goes on without standard output, since the exit code is still of use.
    lost_output: Option<io::Error>,
}

#[derive(Default)]
struct Tally {
    files: usize,
    with_schema: usize,
    errors: usize,
    warnings: usize,
}

impl Run<'_> {
    fn check_all(&mut self, schemas: &mut Schemas) {
        self.report(schemas.take_remarks());
        let inputs = folders::expand(&self.command.files, self.command.schema.schema.as_deref());
        let total = inputs.len();
        for (done, input) in inputs.into_iter().enumerate() {
            if !self.command.quiet && self.command.format != ReportFormat::Json {
                self.terminal.progress("checking", done, total);
            }
            self.tally.files += usize::from(input.is_ok());
            let outcome = input.and_then(|input| match self.command.lines {
                true => self.check_records(&input, schemas),
                false => self.check_document(&input, schemas),
            });
            self.report(outcome.err());
        }
    }

    fn check_document(&mut self, input: &Input, schemas: &mut Schemas) -> Result<(), Diagnostic> {
        let document = input.parse(self.options)?;
        let schema = schemas.find(&document, input);
        self.report(schemas.take_remarks());
        if let Some(schema) = schema {
            self.tally.with_schema += 1;
            self.report(schema.check(&document).with_file(&input.name()));
        }
        Ok(())
    }

    fn check_records(&mut self, input: &Input, schemas: &Schemas) -> Result<(), Diagnostic> {
        let mut records = RecordStream::open(input, self.options)?;
        self.tally.with_schema += usize::from(schemas.given().is_some());
        while let Some(record) = records.next() {
            match (record, schemas.given()) {
                (Err(error), _) => self.report([error]),
                (Ok(record), Some(schema)) => {
                    self.report(schema.check(&record).into_iter().map(|it| records.blame(it)));
                }
                (Ok(record), None) => {
                    let warning = schemas::not_applied(&record, "records need `--schema`");
                    self.report(warning.map(|warning| records.blame(warning)));
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            match self.command.format {
                ReportFormat::Full => self.terminal.report(&diagnostic),
                ReportFormat::Short => self.terminal.report_briefly(&diagnostic),
                ReportFormat::Json => {
                    self.terminal.raise(Status::of(&diagnostic));
                    let lead = if self.tally.is_clean() { JSON_START } else { "," };
                    let outcome =
                        write!(self.terminal.out, "{lead}\n  {}", diagnostic_json(&diagnostic));
                    self.lost_output = self.lost_output.take().or(outcome.err());
                }
            }
            match diagnostic.is_warning() {
                true => self.tally.warnings += 1,
                false => self.tally.errors += 1,
            }
        }
    }

    fn finish(self) -> io::Result<()> {
        let Tally { files, errors, warnings, .. } = self.tally;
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
        let errors =
            if self.errors == 0 { "no errors".into() } else { count(self.errors, "error") };
        let warnings = match self.warnings {
            0 => String::new(),
            some => format!(", {}", count(some, "warning")),
        };
        format!("{} checked{scope}: {errors}{warnings}", count(self.files, "file"))
    }
}
