//! Finds the schema for each document, and compiles each schema file once.

use std::{collections::HashMap, mem, path::PathBuf};

use styx_bind::{
    Options,
    schema::{Declaration, Diagnostics, Loader, Schema},
};
use styx_parse::internal::DiagnosticBuilder;
use styx_settings::Settings;
use styx_tree::{Code, Diagnostic, Document, Recovered, Segment, Value};

use crate::{
    arguments::{Compiling, SchemaChoice},
    failure::Failure,
    input::Input,
    settings::{SettingsFinder, Setup},
    terminal::Terminal,
};

pub(crate) struct Schemas<'a> {
    choice: &'a SchemaChoice,
    /// Whether the work cannot go on without a schema.
    is_required: bool,
    pub(crate) infers: bool,
    /// The one from `--schema`.
    given: Option<Schema>,
    /// By real path, for each way that the file was compiled. With errors, it has no schema.
    compiled: HashMap<PathBuf, Vec<(Loader, Option<Schema>)>>,
    remarks: Vec<Diagnostic>,
}

impl<'a> Schemas<'a> {
    /// Compiles `--schema` at once, so that its faults come before any document is read.
    pub(crate) fn new(
        choice: &'a SchemaChoice,
        finder: &SettingsFinder,
    ) -> Result<Self, Vec<Diagnostic>> {
        let load = |path: &PathBuf| {
            let setup = finder.setup(&Input::File(path.clone()))?;
            loader(&choice.compiling, &setup).load(path).map_err(Vec::from_iter)
        };
        let given = choice.schema.as_ref().map(load).transpose()?;
        let remarks = given.iter().flat_map(Schema::warnings).cloned().collect();
        Ok(Schemas {
            choice,
            is_required: false,
            infers: false,
            given,
            compiled: HashMap::new(),
            remarks,
        })
    }

    pub(crate) fn given(&self, setup: &Setup) -> Option<Schema> {
        Some(self.given.clone()?.options(self.options(setup)))
    }

    /// What there is to say about the schemas since the last call. Each thing is said once.
    pub(crate) fn take_remarks(&mut self) -> Vec<Diagnostic> {
        mem::take(&mut self.remarks)
    }

    /// The given schema, or else the declared one, or else that of the settings. If it cannot be
    /// applied, a remark says why.
    pub(crate) fn find(
        &mut self,
        document: &Document,
        input: &Input,
        setup: &Setup,
    ) -> Option<Schema> {
        if self.given.is_some() {
            return self.given(setup);
        }
        if setup.settings.is_settings_file() {
            return Some(Settings::own_schema().clone());
        }
        if !has_schema_key(document) {
            return self.by_glob(setup);
        }
        let path = input.nominal_path();
        let real_path = match Declaration::find(document)? {
            Declaration::Reference(warning) => {
                let is_error = self.is_required || is_strict(&self.choice.compiling, setup);
                self.remarks.push(input.blame(if is_error { to_error(&warning) } else { warning }));
                return None;
            }
            Declaration::Path(relative) => path.with_file_name(relative).canonicalize().ok(),
            _ => None,
        };
        let loader = loader(&self.choice.compiling, setup);
        if matches!(self.known(real_path.as_ref(), &loader), Some(None)) {
            let skipped = not_applied(document, "it has errors, which are reported above");
            self.remarks.extend(skipped.map(|it| input.blame(it)));
        }
        self.compile_once(real_path, loader, setup, |it| it.load_declared(document, path))
    }

    /// The schema that the settings give to the file.
    pub(crate) fn by_glob(&mut self, setup: &Setup) -> Option<Schema> {
        let (path, place) = (setup.settings.schema()?, setup.settings.schema_location()?);
        let root = self.choice.compiling.root.as_deref().or(setup.settings.schema_type());
        let loader = root.into_iter().fold(loader(&self.choice.compiling, setup), Loader::root);
        let real_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        self.compile_once(Some(real_path), loader, setup, |loader| {
            let reason = match path.metadata() {
                Ok(metadata) if metadata.is_file() => return loader.load(path).map(Some),
                Ok(_) => "it is not a regular file".to_owned(),
                Err(error) => error.to_string(),
            };
            let message = format!("cannot read the schema `{}`: {reason}", path.display());
            let error = DiagnosticBuilder::new(Code::Io, message)
                .help("the path is relative to the file that holds it")
                .location(place.clone());
            Err(error.build().with_file(&setup.origin).into())
        })
    }

    /// Like [`find`](Self::find), but passes over a declaration that has a syntax error.
    pub(crate) fn find_recovered(
        &mut self,
        recovered: &Recovered,
        input: &Input,
        setup: &Setup,
    ) -> Option<Schema> {
        let is_broken =
            recovered.root().entry(Segment::Tag("@schema".into())).is_some_and(|entry| {
                let span = entry.span();
                let mut places = recovered.errors().iter().filter_map(Diagnostic::span);
                places.any(|place| (span.start..=span.end).contains(&place.start))
                    || entry.value().walk().any(|value| value.is_broken())
            });
        if is_broken {
            self.given(setup)
        } else {
            self.find(Value::from(recovered).document(), input, setup)
        }
    }

    /// Like [`find`](Self::find), where the work cannot go on without one.
    pub(crate) fn require(
        &mut self,
        document: &Document,
        input: &Input,
        setup: &Setup,
        terminal: &mut Terminal,
    ) -> Result<Schema, Failure> {
        self.is_required = true;
        let schema = self.find(document, input, setup);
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

    fn known(&self, real_path: Option<&PathBuf>, loader: &Loader) -> Option<Option<Schema>> {
        let (_, schema) = self.compiled.get(real_path?)?.iter().find(|it| it.0 == *loader)?;
        Some(schema.clone())
    }

    fn compile_once(
        &mut self,
        real_path: Option<PathBuf>,
        loader: Loader,
        setup: &Setup,
        compile: impl FnOnce(&Loader) -> Result<Option<Schema>, Diagnostics>,
    ) -> Option<Schema> {
        let schema = self.known(real_path.as_ref(), &loader).unwrap_or_else(|| {
            let schema = compile(&loader).unwrap_or_else(|errors| {
                self.remarks.extend(errors);
                None
            });
            self.remarks.extend(schema.iter().flat_map(Schema::warnings).cloned());
            if let Some(path) = real_path {
                self.compiled.entry(path).or_default().push((loader, schema.clone()));
            }
            schema
        });
        Some(schema?.options(self.options(setup)))
    }

    fn options(&self, setup: &Setup) -> Options {
        let SchemaChoice { lenient, loose, naming, .. } = *self.choice;
        let options = setup.settings.options().parse_options(setup.parse);
        let options = if lenient { options.lenient(true) } else { options };
        let options = if loose { options.loose(true) } else { options };
        let options = if self.infers { options.infer(true) } else { options };
        if naming { options.naming(true) } else { options }
    }
}

pub(crate) fn loader(compiling: &Compiling, setup: &Setup) -> Loader {
    let loader = setup.settings.loader().strict(is_strict(compiling, setup));
    compiling.root.iter().fold(loader.parse_options(setup.parse), Loader::root)
}

pub(crate) fn is_strict(compiling: &Compiling, setup: &Setup) -> bool {
    compiling.strict || setup.settings.is_strict()
}

/// Even `@schema @` counts, which says that the document has none.
pub(crate) fn has_schema_key(document: &Document) -> bool {
    document.root().entry(Segment::Tag("@schema".into())).is_some()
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
