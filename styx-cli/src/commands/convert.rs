//! `styx json`, `styx toml` and `styx yaml`.

use std::io::Write;

use styx_bind::schema::Schema;
use styx_tree::{Diagnostic, DiagnosticBuilder, Document, KeyPath};

use super::get::{Part, Query};
use crate::{
    arguments::Export,
    export::{Data, Format},
    failure::Failure,
    input::RecordStream,
    schemas::{self, Schemas},
    settings::SettingsFinder,
    terminal::Terminal,
};

/// Prints the whole value, or the part that `query` asks for.
pub(super) fn document(
    command: &Export,
    format: Format,
    query: Option<&Query>,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let input = &command.file;
    let mut schemas = Schemas::new(&command.schema, finder)?;
    schemas.infers = command.infer;
    terminal.report_all(&schemas.take_remarks());
    let setup = finder.setup(input)?;
    let document = input.parse(setup.parse)?;
    let is_typed = command.typed || command.schema.schema.is_some();
    let schema =
        is_typed.then(|| schemas.require(&document, input, &setup, terminal)).transpose()?;
    let hint = "pass `--typed` or `--schema FILE`";
    let printer = Printer { format, query, schema: schema.as_ref(), infers: command.infer, hint };
    printer.print(&document, &|diagnostic| input.blame(diagnostic), terminal)
}

pub(super) fn records(
    command: &Export,
    finder: &SettingsFinder,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    let mut schemas = Schemas::new(&command.schema, finder)?;
    schemas.infers = command.infer;
    terminal.report_all(&schemas.take_remarks());
    let setup = finder.setup(&command.file)?;
    let schema = schemas.given(&setup);
    let printer = Printer {
        format: Format::Json { is_compact: true },
        query: None,
        schema: schema.as_ref(),
        infers: command.infer,
        hint: "records need `--schema`",
    };
    let mut records = RecordStream::open(&command.file, setup.parse)?;
    while let Some(record) = records.next() {
        printer.print(&record?, &|diagnostic| records.blame(diagnostic), terminal)?;
        if records.may_wait() {
            terminal.out.flush()?;
        }
    }
    Ok(())
}

struct Printer<'a> {
    format: Format,
    query: Option<&'a Query<'a>>,
    schema: Option<&'a Schema>,
    infers: bool,
    /// How to have a declared schema applied.
    hint: &'static str,
}

impl Printer<'_> {
    fn print(
        &self,
        document: &Document,
        blame: &dyn Fn(Diagnostic) -> Diagnostic,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        let bound = self.schema.map(|schema| schema.bind(document)).transpose();
        let bound =
            bound.map_err(|all| Failure::Diagnostics(all.into_iter().map(blame).collect()))?;
        let data = match &bound {
            Some(bound) => {
                bound.warnings().iter().for_each(|it| terminal.report(&blame(it.clone())));
                Data::Typed(bound.value())
            }
            None => {
                if let Some(warning) = schemas::not_applied(document, self.hint) {
                    terminal.report_briefly(&blame(warning));
                }
                Data::of(document, self.infers)
            }
        };
        let part = self.query.map(|query| query.select(data, document)).transpose();
        let (data, above) = match part.map_err(blame)? {
            None => (data, KeyPath::new()),
            Some(Part::Found(data, path)) => (data, path),
            Some(Part::Default(text)) => return Ok(writeln!(terminal.out, "{}", text.trim())?),
        };
        let from_root = |diagnostic: Diagnostic| {
            let path =
                above.segments().iter().chain(diagnostic.path().segments()).cloned().collect();
            blame(DiagnosticBuilder::from(diagnostic).path(path).build())
        };
        if let Some(warning) = self.format.accept(data, document.source()).map_err(from_root)? {
            terminal.report_once(&blame(warning));
        }
        Ok(self.format.write(data, document, &mut terminal.out)?)
    }
}
