//! A JSON Schema that is applied as it is: the `jsonschema` crate decides what is valid.
//!
//! A validator needs typed scalars. So `instance` reads the document as `infer` would, and where the
//! validator then asks for another type that a scalar can also have, `amend` reads it that way, and the
//! validator runs again. `faults` picks what to report, and `wording` says it.
//!
//! The schema is also imported, as a guide. That serves editors, and says which scalars the schema
//! gives a type. It never refuses anything.

mod amend;
mod budget;
mod compile;
mod faults;
mod instance;
mod wording;

use foldhash::HashSet;
use jsonschema::{ValidationError, Validator};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::Value;

use super::sources::{Address, Sources};
use crate::{
    Code, Location,
    schema::{Bound, Diagnostics, Schema},
};
use amend::Amendments;
pub(in crate::schema) use compile::compile;
use instance::Instance;

/// How often the validator runs for one document, at most. Each run settles all choices at one depth.
const MOST_ROUNDS: usize = 64;

pub(in crate::schema) struct Applied {
    validator: Validator,
    sources: Sources,
    /// Where each part of the guide's text starts, and the subschema that it stands for.
    origins: Vec<(usize, Address)>,
    has_deprecations: bool,
}

impl Applied {
    pub(super) fn text(&self) -> String {
        format!("{}\n", self.sources.files[0].text.trim_start_matches('\u{feff}').trim_end())
    }

    /// The place in the JSON that an offset in the guide's text stands for.
    pub(in crate::schema) fn location(&self, offset: usize) -> Option<Location> {
        let &(_, origin) =
            self.origins[..self.origins.partition_point(|it| it.0 <= offset)].last()?;
        self.sources.location(origin)
    }

    pub(in crate::schema) fn check(&self, schema: &Schema, value: Value<'_>) -> Diagnostics {
        self.decide(schema, value, false).1
    }

    pub(in crate::schema) fn bind(
        &self,
        schema: &Schema,
        value: Value<'_>,
    ) -> Result<Bound, Diagnostics> {
        let (instance, warnings) = self.decide(schema, value, !schema.options.infer);
        let Some(mut instance) = instance else { return Err(warnings) };
        // What the schema gives no type stays text, as under `@any`, if the value is valid that way too.
        if !instance.undeclared.is_empty() {
            let mut amendments = instance.amendments.clone();
            amendments.reread.extend(&instance.undeclared);
            instance = self
                .settle(schema, value, amendments, false, |_, _| Diagnostics::default())
                .unwrap_or(instance);
        }
        Ok(Bound { value: instance.typed(), warnings })
    }

    /// The reading that is valid, if there is one, and all errors and warnings.
    fn decide<'a>(
        &self,
        schema: &'a Schema,
        value: Value<'a>,
        seeks_undeclared: bool,
    ) -> (Option<Instance<'a>>, Diagnostics) {
        let report = |instance: &Instance<'_>, errors: &[ValidationError<'_>]| {
            wording::report(&self.sources, instance, errors)
        };
        let (instance, mut found) =
            match self.settle(schema, value, Amendments::default(), seeks_undeclared, report) {
                Ok(instance) => {
                    let skipped = report(&instance, &[]);
                    (Some(instance), skipped)
                }
                Err(found) => (None, found),
            };
        if self.has_deprecations {
            let guided = schema.checker(value).check(schema.model.root);
            found.0.extend(guided.into_iter().filter(|it| it.code() == Code::Deprecated));
            found.0.sort_by_key(|it| it.span().map_or(usize::MAX, |span| span.start));
        }
        (instance, found)
    }

    /// Amends the reading until it is valid, or until no amendment is left to try.
    fn settle<'a>(
        &self,
        schema: &'a Schema,
        value: Value<'a>,
        mut amendments: Amendments,
        seeks_undeclared: bool,
        report: impl Fn(&Instance<'_>, &[ValidationError<'_>]) -> Diagnostics,
    ) -> Result<Instance<'a>, Diagnostics> {
        let (mut tried, mut rounds_left) = (HashSet::default(), MOST_ROUNDS);
        loop {
            let instance = Instance::read(schema, value, amendments, seeks_undeclared)?;
            if self.validator.is_valid(&instance.json) {
                return Ok(instance);
            }
            let Some(errors) =
                budget::errors(&self.validator, &instance.json, instance.positions.len())
            else {
                let message = "the value does not match the schema, whose choices are nested too deeply to say where";
                let help = "check the innermost values first, and quote each string that looks like a number or bool";
                return Err(instance
                    .start
                    .blame(DiagnosticBuilder::new(Code::TooComplex, message).help(help))
                    .into());
            };
            rounds_left -= 1;
            amendments = match instance.amended(&errors, &mut tried).filter(|_| rounds_left > 0) {
                Some(amendments) => amendments,
                None => return Err(report(&instance, &errors)),
            };
        }
    }
}
