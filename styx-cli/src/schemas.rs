//! Finds the schema for each document, and compiles each schema file once.

use std::{collections::HashMap, mem, path::PathBuf};

use styx_bind::{
    Options,
    schema::{Declaration, Diagnostics, Loader, Schema},
};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::{Code, Diagnostic, Document, ParseOptions, Recovered, Segment, Value};

use crate::{
    arguments::{Compiling, SchemaChoice},
    failure::Failure,
    input::Input,
    terminal::Terminal,
};

pub(crate) struct Schemas {
    loader: Loader,
    options: Options,
    is_strict: bool,
    /// The one from `--schema`.
    given: Option<Schema>,
    /// By real path. A file that has errors has no schema.
    declared: HashMap<PathBuf, Option<Schema>>,
    remarks: Vec<Diagnostic>,
}

impl Schemas {
    /// Compiles `--schema` at once, so that its faults come before any document is read.
    pub(crate) fn new(choice: &SchemaChoice, parse: ParseOptions) -> Result<Self, Diagnostics> {
        let options = Options::new().parse_options(parse);
        let mut schemas = Schemas {
            loader: loader(&choice.compiling, parse),
            options: options.lenient(choice.lenient).loose(choice.loose).naming(choice.naming),
            is_strict: choice.compiling.strict,
            given: None,
            declared: HashMap::new(),
            remarks: Vec::new(),
        };
        if let Some(path) = &choice.schema {
            let schema = schemas.loader.load(path)?;
            schemas.given = Some(schemas.adopt(schema));
        }
        Ok(schemas)
    }

    pub(crate) fn given(&self) -> Option<&Schema> {
        self.given.as_ref()
    }

    /// What there is to say about the schemas since the last call. Each thing is said once.
    pub(crate) fn take_remarks(&mut self) -> Vec<Diagnostic> {
        mem::take(&mut self.remarks)
    }

    /// The given schema, or else the declared one. If that cannot be applied, a remark says why.
    pub(crate) fn find(&mut self, document: &Document, input: &Input) -> Option<Schema> {
        if self.given.is_some() {
            return self.given.clone();
        }
        let path = input.nominal_path();
        let real_path = match Declaration::find(document)? {
            Declaration::Reference(warning) => {
                let remark = if self.is_strict { to_error(&warning) } else { warning };
                self.remarks.push(input.blame(remark));
                return None;
            }
            Declaration::Path(relative) => path.with_file_name(relative).canonicalize().ok(),
            _ => None,
        };
        if let Some(known) = real_path.as_ref().and_then(|path| self.declared.get(path)) {
            let skipped = || not_applied(document, "it has errors, which are reported above");
            self.remarks.extend(known.is_none().then(skipped).flatten().map(|it| input.blame(it)));
            return known.clone();
        }
        let schema = match self.loader.load_declared(document, path) {
            Ok(schema) => schema.map(|schema| self.adopt(schema)),
            Err(errors) => {
                self.remarks.extend(errors);
                None
            }
        };
        self.declared.extend(real_path.map(|path| (path, schema.clone())));
        schema
    }

    /// Like [`find`](Self::find), but passes over a declaration that has a syntax error.
    pub(crate) fn find_recovered(
        &mut self,
        recovered: &Recovered,
        input: &Input,
    ) -> Option<Schema> {
        let is_broken =
            recovered.root().entry(Segment::Tag("@schema".into())).is_some_and(|entry| {
                let span = entry.span();
                let mut places = recovered.errors().iter().filter_map(Diagnostic::span);
                places.any(|place| (span.start..=span.end).contains(&place.start))
                    || entry.value().walk().any(|value| value.is_broken())
            });
        if is_broken {
            self.given.clone()
        } else {
            self.find(Value::from(recovered).document(), input)
        }
    }

    /// Like [`find`](Self::find), where the work cannot go on without one.
    pub(crate) fn require(
        &mut self,
        document: &Document,
        input: &Input,
        terminal: &mut Terminal,
    ) -> Result<Schema, Failure> {
        self.is_strict = true;
        let schema = self.find(document, input);
        let mut remarks = self.take_remarks();
        if let Some(schema) = schema {
            terminal.report_all(&remarks);
            return Ok(schema);
        }
        if remarks.is_empty() {
            let error = DiagnosticBuilder::new(Code::SchemaNotApplied, "no schema is declared")
                .help("add `@schema FILE` to the document, or pass `--schema FILE`");
            remarks.push(input.blame(error.build()));
        }
        Err(Failure::Diagnostics(remarks))
    }

    fn adopt(&mut self, schema: Schema) -> Schema {
        self.remarks.extend_from_slice(schema.warnings());
        schema.options(self.options)
    }
}

pub(crate) fn loader(compiling: &Compiling, parse: ParseOptions) -> Loader {
    let loader = Loader::new().strict(compiling.strict).parse_options(parse);
    compiling.root.iter().fold(loader, Loader::root)
}

/// The warning that a document's schema was passed over, if it declares one.
pub(crate) fn not_applied(document: &Document, reason: &str) -> Option<Diagnostic> {
    Declaration::find(document)?;
    let key = document.root().entry(Segment::Tag("@schema".into()))?.key();
    let message = format!("the declared schema was not applied: {reason}");
    let warning = DiagnosticBuilder::new(Code::SchemaNotApplied, message).warning();
    Some(warning.at(document.source(), key.span()).build())
}

pub(crate) fn to_error(warning: &Diagnostic) -> Diagnostic {
    DiagnosticBuilder::from(warning.clone()).error().build()
}
