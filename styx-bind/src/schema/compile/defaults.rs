//! Binds each `@default` value to its type, once. A default may leave out fields that have
//! defaults of their own, so those are bound first.

use foldhash::HashSet;
use styx_parse::internal::DiagnosticBuilder;

use super::{Compiler, invalid};
use crate::{
    Code, Options,
    schema::{
        Typed,
        check::Checker,
        model::{DefaultValue, Model, Shape, TypeId, Wrapper},
    },
};

/// How many values defaults may gain from other defaults, in all.
const MOST_VALUES: usize = 1_000_000;
const DEEPEST_VALUE: usize = 64;

enum Attempt {
    Bound([Typed; 2]),
    Waits(Vec<TypeId>),
    Failed(DiagnosticBuilder),
}

fn default_of(model: &Model, ty: TypeId) -> Option<(&DefaultValue, TypeId)> {
    match &model[ty] {
        Shape::Wrapper(Wrapper::Default(default), inner) => Some((default, *inner)),
        _ => None,
    }
}

fn attempt(model: &Model, default: &DefaultValue, ty: TypeId) -> Attempt {
    let bind = |infer: bool| {
        let value = model.handle(default.origin).value();
        Checker::new(model, value, Options::new().infer(infer), 1)
            .bind_default(ty, default.origin.file)
    };
    match (bind(false), bind(true)) {
        ((Ok(plain), waits), (Ok(inferred), _)) if waits.is_empty() => {
            Attempt::Bound([plain, inferred])
        }
        ((Err(found), _), _) | (_, (Err(found), _)) => {
            let error = found.errors().next().unwrap_or(&found[0]);
            let message = format!("the default does not match its type: {}", error.message());
            let refusal = invalid(message, error.help().unwrap_or("change the value or the type"));
            Attempt::Failed(error.notes().fold(refusal, DiagnosticBuilder::note))
        }
        ((_, waits), _) => Attempt::Waits(waits),
    }
}

/// Takes the size of `value` from `budget`, unless it is too large or too deep.
fn spend(value: &Typed, depth: usize, budget: &mut usize) -> Option<()> {
    *budget = budget.checked_sub(1).filter(|_| depth > 0)?;
    let members = value.entries().map(|(_, member)| member);
    let mut children = value.as_sequence().into_iter().flatten().chain(members);
    children.try_for_each(|child| spend(child, depth - 1, budget))
}

impl Compiler<'_> {
    pub(super) fn bind_defaults(&mut self) {
        let written: usize = self.model.files.iter().map(|file| file.document.source().len()).sum();
        let mut budget = MOST_VALUES + written;
        let mut pending: Vec<TypeId> = (0..self.model.types.len()).rev().collect();
        let (mut waiting, mut failed) = (HashSet::default(), HashSet::default());
        while let Some(ty) = pending.pop() {
            let Some((default, inner)) = default_of(&self.model, ty) else { continue };
            if default.typed.get().is_some() || failed.contains(&ty) {
                continue;
            }
            let error = match attempt(&self.model, default, inner) {
                Attempt::Bound(typed)
                    if spend(&typed[0], DEEPEST_VALUE + 1, &mut budget).is_some() =>
                {
                    default.typed.get_or_init(|| typed);
                    continue;
                }
                Attempt::Bound(_) => {
                    let message = format!(
                        "with other defaults filled in, this one is over {DEEPEST_VALUE} deep or {MOST_VALUES} values"
                    );
                    let error = DiagnosticBuilder::new(Code::TooComplex, message);
                    return self
                        .report(default.origin, |_| error.help("make some fields optional"));
                }
                Attempt::Waits(others) if others.iter().any(|other| failed.contains(other)) => None,
                Attempt::Waits(others) if waiting.insert(ty) => {
                    pending.push(ty);
                    pending.extend(others);
                    continue;
                }
                Attempt::Waits(_) => Some(
                    DiagnosticBuilder::new(
                        Code::SchemaCycle,
                        "this default is needed to fill itself in",
                    )
                    .help("make the field optional, or give it in the default"),
                ),
                Attempt::Failed(error) => Some(error),
            };
            failed.insert(ty);
            if let Some(error) = error {
                self.report(default.origin, |_| error);
            }
        }
    }
}
