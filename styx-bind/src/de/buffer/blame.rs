//! Finds the node that an error from the buffer is about, and words it as the binder would.

use styx_parse::internal::{self as parse, Kind, ScalarError};
use styx_tree::internal::nearest;

use super::{
    doubt::shared_value,
    frame::{Barrier, Frame},
    reading::Reading,
    search::Trial,
    site::{Edit, Site, too_complex, unsupported},
};
use crate::{
    Code, Error, Options,
    error::{
        Problem, Wanted,
        refusal::{Found, Refusal},
    },
    serde_private::{self, Expects},
    types::{RAW_LIMIT, SPANNED_LIMIT},
};

/// Up to this many children, the order in which a container takes them is found out. Beyond it,
/// it is taken to be the order they are written in.
const FEW_CHILDREN: usize = 32;
/// The most variants whose faults an error lists.
const MOST_REASONS: usize = 16;

impl Site<'_, '_, '_> {
    /// The error of a search of the whole site that failed.
    pub(super) fn blame(&mut self, trial: &Trial) -> Result<Error, Error> {
        let outcome = &trial.outcome;
        let error = outcome.error.clone().ok_or_else(|| too_complex(&self.tape[0]))?;
        let is_fatal =
            |it: &&Refusal| !outcome.seen.has_own_fault && it.problem == *error.problem();
        let Some(fatal) = outcome.log.last().filter(is_fatal) else { return Ok(error) };
        let is_read_for_another = |&at: &usize| {
            matches!(Expects::of(fatal), Expects::Text)
                && Reading::of(&self.tape[at]).is_typed()
                && self.is_about(fatal, (at, self.tape[at]))
        };
        if let Some(at) = trial.disputed.or_else(|| (0..self.tape.len()).find(is_read_for_another))
        {
            return Ok(shared_value(&self.tape[at]));
        } else if let Some(at) = self.subject(fatal) {
            return self.reword(Frame::Whole, at, fatal);
        }
        let (mut at, mut flattened) = (0, None);
        loop {
            if let Some(first) = self.first_variant(at, fatal)? {
                return self.no_match(at, fatal, trial.reasons.get(first..).unwrap_or_default());
            }
            match self.failing_child(at, fatal, &mut flattened)? {
                Some(child) if self.is_key(child) => {
                    return self.reword(Frame::Whole, child, fatal);
                }
                Some(child) => at = child,
                // The enum is flattened, so its variants share an object's keys.
                None if serde_private::unmatched_enum(fatal).is_some() => {
                    return self.no_match(flattened.unwrap_or(at), fatal, &trial.reasons);
                }
                None => return self.reword(Frame::Whole, at, fatal),
            }
        }
    }

    /// Whether the run gets to any of `values`.
    fn reaches(&mut self, values: &[usize]) -> Result<bool, Error> {
        let edits: Vec<Edit> = values.iter().map(|&it| self.failing(it, Reading::Poison)).collect();
        Ok(self.probe(Frame::Whole, &edits)?.met(Found::Poison))
    }

    /// The last of `values` that the run gets to.
    fn last_reached(&mut self, values: &[usize]) -> Result<Option<usize>, Error> {
        if values.len() > FEW_CHILDREN {
            let (first, second) = values.split_at(values.len() / 2);
            let half = if self.reaches(second)? { second } else { first };
            return self.last_reached(half);
        }
        let mut last = None;
        for &value in values {
            let is_later = match last {
                _ if !self.reaches(&[value])? => false,
                None => true,
                Some(last) => {
                    let edits =
                        [self.failing(last, Reading::Block), self.failing(value, Reading::Poison)];
                    let mut found =
                        self.probe(Frame::Whole, &edits)?.log.into_iter().map(|it| it.found);
                    found.find(|it| matches!(it, Found::Block | Found::Poison))
                        == Some(Found::Block)
                }
            };
            last = if is_later { Some(value) } else { last };
        }
        Ok(last)
    }

    /// The key or value inside `parent` that the fault is in, unless it is the container's own.
    /// Notes in `flattened` if `parent` has flattened fields.
    fn failing_child(
        &mut self,
        parent: usize,
        fatal: &Refusal,
        flattened: &mut Option<usize>,
    ) -> Result<Option<usize>, Error> {
        let mut values = self.children(parent);
        values.retain(|&value| !self.is_directive(value));
        if let Problem::DuplicateField(_) = fatal.problem {
            let mut keys = Vec::new();
            for &value in values.iter().filter(|_| values.len() <= FEW_CHILDREN) {
                if self.has_key(value)
                    && !self.fail(Frame::Whole, value - 1, Reading::BadName)?.log.contains(fatal)
                {
                    keys.push(value - 1);
                }
            }
            if let [_, .., second] = keys[..] {
                return Ok(Some(second));
            }
        }
        let last = self.last_reached(&values)?;
        let next = values.iter().find(|&&value| Some(value) > last && self.has_key(value));
        if let Some(&next) = next
            && !self.reaches(&[next])?
            && self.fail(Frame::Whole, next - 1, Reading::BadName)?.met(Found::BadName)
            && matches!(fatal.problem, Problem::Custom(_) | Problem::Refused { .. })
        {
            return Ok(Some(next - 1));
        }
        let Some(last) = last else { return Ok(None) };
        if !self.is_deferred(Frame::Whole, last)? {
            let longer = self.probe_with(Frame::Whole, &[], Some(Barrier::Back(parent)))?;
            // A tuple counts another element without reading it.
            let is_counted = |it: &Refusal| {
                it.problem != fatal.problem && serde_private::elements_taken(it).is_some()
            };
            let has_passed = longer.met(Found::Poison) || longer.log.last().is_some_and(is_counted);
            return Ok((!has_passed).then_some(last));
        }
        *flattened = Some(parent);
        let is_own = match fatal.problem {
            Problem::MissingField(field) if self.entry_named(parent, field).is_none() => {
                let key = self.spelled(self.tape[last - 1], field)?;
                let edits = [(last - 1, key), self.failing(last, Reading::Poison)];
                self.tape[last].size == 1 && !self.tape[last].kind.is_object()
                    || self.probe(Frame::Whole, &edits)?.met(Found::Poison)
            }
            _ => is_of_flattening(fatal) && !self.tape[last].kind.is_container(),
        };
        Ok((!is_own).then_some(last))
    }

    /// If the value at `at` is the untagged enum that failed, where its variants start in the log.
    fn first_variant(&mut self, at: usize, fatal: &Refusal) -> Result<Option<usize>, Error> {
        if fatal.message().is_none() {
            return Ok(None);
        }
        let probe = self.fail(Frame::Whole, at, Reading::Poison)?;
        let takers = probe.takers();
        let fails_alike = probe.error.as_ref().is_some_and(|it| *it.problem() == fatal.problem);
        Ok(takers
            .first()
            .map(|it| it.turn)
            .filter(|_| fails_alike && (at == 0 || takers.len() > 1)))
    }

    fn no_match(
        &mut self,
        at: usize,
        fatal: &Refusal,
        reasons: &[Refusal],
    ) -> Result<Error, Error> {
        let message = match serde_private::unmatched_enum(fatal) {
            Some(name) => format!("no variant of {name} fits"),
            None => fatal.message().unwrap_or_default().to_owned(),
        };
        let reasons = reasons.split_last().map_or(reasons, |(_, variants)| variants);
        let places: Vec<usize> = reasons.iter().map(|it| self.subject(it).unwrap_or(at)).collect();
        // The last ones are those of the variant that got furthest into a large value.
        let mut errors = Vec::new();
        for (reason, &place) in
            reasons.iter().zip(&places).skip(reasons.len().saturating_sub(MOST_REASONS))
        {
            errors.push(self.reword(Frame::Whole, place, reason)?);
        }
        let shared = places.first().filter(|first| places.iter().all(|place| place == *first));
        Ok(Error::new(Problem::NoMatch(message, errors)).at(&self.tape[*shared.unwrap_or(&at)]))
    }

    pub(super) fn unknown_key(
        &mut self,
        value: usize,
        is_among_variants: bool,
    ) -> Result<Error, Error> {
        let near = self.near_field(value)?;
        Ok(Error::new(Problem::UnusedKey { near, is_among_variants }).at(&self.tape[value - 1]))
    }

    /// Fails if `refusal` is that of a type which the buffer cannot carry. It must not be taken
    /// for a variant that does not fit.
    pub(super) fn refuse_uncarried(
        &mut self,
        frame: Frame,
        refusal: &Refusal,
    ) -> Result<(), Error> {
        let (message, help) = match refusal.message() {
            Some(SPANNED_LIMIT) => (SPANNED_LIMIT, "put `Spanned` around the whole type instead"),
            Some(RAW_LIMIT) => (RAW_LIMIT, "make the whole value a `RawValue`"),
            _ if serde_private::is_too_wide(refusal) => (
                "serde cannot carry a 128-bit integer inside a flattened, untagged or tagged type",
                "mark the field `#[serde(with = \"styx_bind::int128\")]`",
            ),
            _ => return Ok(()),
        };
        // The refusal comes before the value is looked at, so the value is the first whose poison
        // goes unnoticed though its key counts.
        let mut place = 0;
        for value in self.extent(frame).take(4096) {
            if self.has_key(value)
                && !self.fail(frame, value - 1, Reading::BadName)?.log.contains(refusal)
                && self.fail(frame, value, Reading::Poison)?.log.contains(refusal)
            {
                place = value;
                break;
            }
        }
        Err(unsupported(&self.tape[place], message, help))
    }

    /// `refusal` at `at`, as the binder would have put it outside a buffer.
    pub(super) fn reword(
        &mut self,
        frame: Frame,
        at: usize,
        refusal: &Refusal,
    ) -> Result<Error, Error> {
        let (node, expects) = (self.tape[at], Expects::of(refusal));
        let entries = if node.kind.is_object() { self.children(at) } else { Vec::new() };
        let is_strict = !self.options.lenient;
        let problem = match &refusal.problem {
            Problem::Refused { .. } if matches!(expects, Expects::Enum) => {
                Problem::NotAnEnum(self.variants_at(frame, at)?.unwrap_or_default())
            }
            Problem::Refused { expected, is_right_type, .. } => {
                // No grammar accepts the stand-in, so its refusal names the type.
                let text = if node.kind.has_text() { self.text(at) } else { "?!".into() };
                match (scalar_fault(expects, &text, self.options), wanted(expects)) {
                    (Some(fault), _) if node.kind.has_text() => Problem::Scalar(fault),
                    (fault, Some(wanted)) if !is_right_type => Problem::Mismatch(
                        wanted,
                        fault.map_or(&**expected, |it| it.target).to_owned(),
                    ),
                    _ => refusal.problem.clone(),
                }
            }
            &Problem::WrongLength { len, .. } if node.kind == Kind::Sequence => {
                let taken = serde_private::elements_taken(refusal);
                let longer = |count| Problem::WrongLength {
                    len,
                    expected: format!("a sequence of {count}").into(),
                };
                taken.map_or_else(|| refusal.problem.clone(), longer)
            }
            // Outside a buffer, the misspelt key would have been met first.
            &Problem::MissingField(field) if is_strict => {
                for value in entries {
                    let is_near = nearest(&self.text(value - 1), [field]).is_some();
                    if is_near && !self.fail(frame, value, Reading::Poison)?.met(Found::Poison) {
                        let (near, key) = (Some(field.to_owned()), &self.tape[value - 1]);
                        return Ok(Error::new(Problem::UnusedKey {
                            near,
                            is_among_variants: false,
                        })
                        .at(key));
                    }
                }
                refusal.problem.clone()
            }
            problem => {
                if let Some(name) = serde_private::absent_flattened_enum(refusal) {
                    return self.absent_variant(frame, at, name);
                }
                let denied = serde_private::denied_key(refusal);
                match entries.into_iter().find(|&value| Some(&*self.text(value - 1)) == denied) {
                    Some(value) => return self.unknown_key(value, false),
                    None => problem.clone(),
                }
            }
        };
        Ok(Error::new(problem).at(&node))
    }

    /// The error for an object with no key for its flattened enum.
    fn absent_variant(&mut self, frame: Frame, object: usize, name: &str) -> Result<Error, Error> {
        for value in self.children(object).into_iter().take(FEW_CHILDREN) {
            if !self.options.lenient
                && self.has_key(value)
                && !self.fail(frame, value, Reading::Poison)?.met(Found::Poison)
                && self.near_field(value)?.is_some()
            {
                return self.unknown_key(value, false);
            }
        }
        let help = "add one variant as a key, with its payload as the value";
        Ok(Error::worded(Code::MissingField, format!("no key names a variant of {name}"), help)
            .at(&self.tape[object]))
    }
}

/// Whether only a struct with a flattened field makes such a refusal.
fn is_of_flattening(refusal: &Refusal) -> bool {
    serde_private::absent_flattened_enum(refusal).or(serde_private::denied_key(refusal)).is_some()
}

/// Why `text` is not a value of one of serde's own scalar types.
fn scalar_fault(expects: Expects, text: &str, options: Options) -> Option<ScalarError> {
    match expects {
        Expects::Integer(check) => check(text).err(),
        Expects::F32 => parse::parse_float::<f32>(text).err(),
        Expects::F64 => parse::parse_float::<f64>(text).err(),
        Expects::Bool => parse::parse_bool(text, options.loose).err(),
        Expects::Char => parse::parse_char(text).err(),
        Expects::Duration => parse::parse_duration(text).err(),
        _ => None,
    }
}

/// The kind of value that a visitor wants, where its words say so.
fn wanted(expects: Expects) -> Option<Wanted> {
    Some(match expects {
        Expects::Bool => Wanted::Bool,
        Expects::List | Expects::Tuple => Wanted::Sequence,
        Expects::Map | Expects::Fields => Wanted::Object,
        Expects::Unit => Wanted::Unit,
        Expects::Anything | Expects::Other | Expects::Bytes | Expects::Enum => return None,
        _ => Wanted::Scalar,
    })
}
