//! The faults that have been found, and their way into one list.

use styx_parse::internal::{Node, children};

use crate::{
    Diagnostic, Error,
    de::Binder,
    error::{MAX_ERRORS, Place, Problem, position_of, wording::too_many},
    names,
};

/// The first is the error of ordinary binding.
#[derive(Default)]
pub(super) struct Findings(Vec<Error>);

impl Findings {
    /// A place has one fault, but for an object that lacks several fields.
    pub(super) fn add(&mut self, error: Error) {
        let identity = |error: &Error| (error.place(), missing_field(error));
        if !self.is_full() && self.0.iter().all(|known| identity(known) != identity(&error)) {
            self.0.push(error);
        }
    }

    /// Up to half of them may turn out to be echoes.
    pub(super) fn is_full(&self) -> bool {
        self.0.len() > 2 * MAX_ERRORS
    }

    /// `first` is the first of them as ordinary binding words it. It is always kept.
    pub(super) fn report(self, binder: &Binder<'_, '_>, first: Diagnostic) -> Vec<Diagnostic> {
        let mut others = self.later_faults(binder.source, binder.cursor.tape());
        others.sort_by_key(|error| error.place().map(|place| place.start));
        let has_more = others.len() >= MAX_ERRORS;
        others.truncate(MAX_ERRORS - 1);
        let mut found = vec![first];
        found.extend(binder.diagnose(&others));
        found.sort_by_key(|diagnostic| diagnostic.span().map(|span| (span.start, span.end)));
        found.extend(has_more.then(|| too_many(MAX_ERRORS, false)));
        found
    }

    /// All but the first, with a misspelt key and the field that it leaves missing as one.
    fn later_faults(&self, source: &str, tape: &[Node]) -> Vec<Error> {
        let mut is_kept = vec![true; self.0.len()];
        for (index, error) in self.0.iter().enumerate() {
            let Some((key, field)) = misspelling(error, source, tape) else { continue };
            let is_echo = |other: &Error| {
                missing_field(other) == Some(field)
                    && other.place().is_some_and(|object| has_key(tape, object, key))
            };
            match self.0.iter().position(is_echo) {
                Some(0) => is_kept[index] = false,
                Some(echo) => is_kept[echo] = false,
                None => {}
            }
        }
        let later = self.0.iter().zip(is_kept).skip(1);
        later.filter(|&(_, is_kept)| is_kept).map(|(error, _)| error.clone()).collect()
    }
}

fn missing_field(error: &Error) -> Option<&'static str> {
    if let Problem::MissingField(field) = error.problem() { Some(field) } else { None }
}

/// The position of an unknown key, and the field that its error suggests.
fn misspelling<'e>(error: &'e Error, source: &str, tape: &[Node]) -> Option<(usize, &'e str)> {
    let key = position_of(tape, error.place()?);
    let meant = |fields: &[&'static str]| names::meant(&tape[key].text(source), fields);
    let field = match error.problem() {
        Problem::UnknownKey(fields) => meant(fields),
        #[cfg(feature = "derive")]
        Problem::UnknownAmong(fields) => meant(fields),
        Problem::UnusedKey { near, .. } => near.as_deref(),
        _ => None,
    };
    Some((key, field?))
}

fn has_key(tape: &[Node], object: Place, key: usize) -> bool {
    let object = position_of(tape, object);
    (object..object + tape[object].size as usize).contains(&key)
        && children(tape, object).any(|value| value == key + 1)
}
