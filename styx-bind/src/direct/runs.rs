//! Runs a marked type on one value, until one of its ways fits.

use serde::de::{self, DeserializeSeed, MapAccess, Visitor};

use super::{
    Host, Way,
    attempt::{Attempt, Progress, Subject},
    choices::{Choices, EXHAUSTED},
    handshake::{Request, take_request},
    part::Role,
    pool::Moment,
    trail::Trail,
};
use crate::{Error, error::Problem};

/// Answers a marked type that has asked for `value`.
#[inline]
pub(crate) fn bind_value<'de, H: Host<'de>, V: Visitor<'de>>(
    host: &mut H,
    value: H::Value,
    visitor: V,
) -> Result<V::Value, Error> {
    bind(host, Subject::Value(value), visitor)
}

#[inline]
pub(super) fn bind<'de, H: Host<'de>, V: Visitor<'de>>(
    host: &mut H,
    subject: Subject<'_, 'de, H>,
    visitor: V,
) -> Result<V::Value, Error> {
    let Some(request) = take_request() else { return visitor.visit_unit() };
    // The marked type's own visitor has no size.
    let mut runs = Runs::start(host, subject, request, size_of::<V>() > 0);
    let result = visitor.visit_map(&mut runs);
    match runs.finish() {
        Some(error) => Err(error),
        None => result,
    }
}

struct Runs<'a, 'p, 'de, H: Host<'de>> {
    host: &'a mut H,
    subject: Subject<'p, 'de, H>,
    request: Request,
    checkpoint: H::Checkpoint,
    /// For a subject that is shared: when this type got it, and its position among the choices.
    shared: Option<(Moment, usize)>,
    way: usize,
    progress: Progress,
    /// Whether `way` is to be accepted even if it is strained.
    is_settled: bool,
    /// Of the ways that fit only as a last resort, the least strain and the first way with it.
    last_resort: Option<(u32, usize)>,
    faults: Vec<(&'static str, Error)>,
    /// How many marked values had been started when this one was.
    started: u64,
    /// Whether a run that went into other marked values has been thrown away.
    has_wasted_work: bool,
    is_wrapped: bool,
    failure: Option<(Error, Trail)>,
}

impl<'a, 'p, 'de, H: Host<'de>> Runs<'a, 'p, 'de, H> {
    fn start(
        host: &'a mut H,
        subject: Subject<'p, 'de, H>,
        request: Request,
        is_wrapped: bool,
    ) -> Self {
        let (started, has_verdicts) = host.memo(|memo| {
            (memo.depth, memo.started) = (memo.depth + 1, memo.started + 1);
            (memo.started, memo.verdicts.is_some())
        });
        let mut runs = Runs {
            checkpoint: host.checkpoint(),
            host,
            subject,
            request,
            shared: None,
            way: 0,
            progress: Progress::default(),
            is_settled: false,
            last_resort: None,
            faults: Vec::new(),
            started,
            has_wasted_work: false,
            is_wrapped,
            failure: None,
        };
        let has_choice = runs.has_choice();
        if let Subject::Shared(pool, role) = &mut runs.subject {
            let position = pool.choices.met();
            if has_choice {
                runs.host.note_trial();
                // Serde shows even the tagged variants of such an enum every key.
                *role = Role::Untagged;
                runs.way = pool.choices.meet().1;
            }
            runs.shared = Some((pool.moment(), position));
            if runs.way >= request.layout.ways.len() {
                runs.run_out();
            }
        } else if has_verdicts {
            runs.recall();
        }
        runs
    }

    /// Whether a way that fails is only one of several, or a variant's.
    fn has_choice(&self) -> bool {
        self.request.layout.has_untagged()
    }

    fn identity(&self) -> Option<(usize, u128)> {
        let Subject::Value(value) = &self.subject else { return None };
        Some((self.request.type_id, self.host.identity(value)?))
    }

    #[cold]
    fn recall(&mut self) {
        let Some(identity) = self.identity() else { return };
        match self.host.memo(|memo| memo.verdicts.as_ref()?.get(&identity).cloned()) {
            Some(Ok((way, ways))) => {
                (self.way, self.is_settled) = (way, true);
                self.progress.choices = Choices::settled(ways);
            }
            Some(Err(error)) => self.fail(error),
            None => {}
        }
    }

    /// Gives whether the run that has just succeeded stands.
    fn accept(&mut self) -> bool {
        if !self.has_choice() {
            return true;
        }
        let strain = self.host.strain(self.checkpoint);
        if self.is_settled || strain == 0 {
            self.host.tell_key_apart(self.checkpoint, self.way);
            return true;
        }
        self.last_resort = self.last_resort.into_iter().chain([(strain, self.way)]).min();
        self.undo();
        self.go_to(self.way + 1);
        false
    }

    #[inline(never)]
    fn refuse(&mut self, error: Error) {
        let error = self.host.blame(error, &self.subject.value());
        if self.host.is_unwinding() {
            self.fail(error);
        } else if self.progress.advance() {
            self.undo();
        } else if self.has_choice() && !self.is_settled {
            let variant = match self.request.layout.ways[self.way] {
                Way::Untagged(_, name) => name,
                _ => "",
            };
            if let (Subject::Shared(pool, _), Some((moment, _))) = (&mut self.subject, self.shared)
            {
                pool.note_failed_variant(moment, &error);
            }
            self.faults.push((variant, error));
            self.undo();
            self.go_to(self.way + 1);
        } else {
            self.has_wasted_work |= self.has_nested_values();
            self.fail(error);
        }
    }

    fn has_nested_values(&mut self) -> bool {
        self.host.memo(|memo| memo.started) != self.started
    }

    fn undo(&mut self) {
        self.has_wasted_work |= self.has_nested_values();
        self.host.undo(self.checkpoint);
        let own = usize::from(self.has_choice());
        if let (Subject::Shared(pool, _), Some((moment, position))) =
            (&mut self.subject, &mut self.shared)
        {
            pool.undo(*moment);
            pool.choices.rewind(*position + own);
            *moment = pool.moment();
        }
    }

    fn go_to(&mut self, way: usize) {
        if way == self.request.layout.ways.len() {
            return self.run_out();
        }
        (self.way, self.progress) = (way, Progress::default());
        self.choose(way);
    }

    fn choose(&mut self, way: usize) {
        if let (Subject::Shared(pool, _), Some((_, position))) = (&mut self.subject, self.shared) {
            pool.choices.move_on(position, way);
        }
    }

    #[cold]
    fn run_out(&mut self) {
        if let Some((_, way)) = self.last_resort.take() {
            self.is_settled = true;
            return self.go_to(way);
        }
        self.choose(EXHAUSTED);
        let layout = self.request.layout;
        let message = layout.expecting.map_or_else(
            || format!("the value fits no variant of `{}`", layout.name),
            str::to_owned,
        );
        let error =
            Error::new(Problem::NoVariant(message, std::mem::take(&mut self.faults).into()));
        self.fail(self.host.blame(error, &self.subject.value()));
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        let path = self.is_wrapped.then(|| self.host.path_to(&self.subject.value(), &error));
        self.failure = Some((error, Trail::new(path.unwrap_or_default())));
    }

    fn finish(&mut self) -> Option<Error> {
        let error = self.failure.take().map(|(error, _)| error);
        let only_borrows = self.progress.only_borrows || self.has_choice();
        if let (Subject::Shared(pool, _), Some((moment, _))) = (&mut self.subject, self.shared)
            && only_borrows
        {
            pool.give_back(moment);
        }
        let is_worth_keeping = self.has_wasted_work && !self.host.is_unwinding();
        let verdict = is_worth_keeping.then(|| self.identity()).flatten().map(|identity| {
            let fit = (self.way, std::mem::take(&mut self.progress.choices.ways));
            (identity, error.clone().map_or(Ok(fit), Err))
        });
        self.host.memo(|memo| {
            if let Some((identity, verdict)) = verdict.filter(|_| memo.depth > 1) {
                memo.verdicts.get_or_insert_default().insert(identity, verdict);
            }
            memo.leave();
        });
        error
    }
}

impl<'de, H: Host<'de>> MapAccess<'de> for Runs<'_, '_, 'de, H> {
    type Error = Error;

    /// One run. It gives `None` if it does not stand.
    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if let Some((_, trail)) = &mut self.failure {
            return trail.next_key_seed(seed);
        }
        let layout = self.request.layout;
        let attempt = Attempt {
            host: &mut *self.host,
            subject: self.subject.reborrow(),
            layout,
            way: layout.ways[self.way],
            progress: &mut self.progress,
        };
        match seed.deserialize(attempt) {
            Ok(value) => Ok(self.accept().then_some(value)),
            Err(error) => {
                self.refuse(error);
                Ok(None)
            }
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        match &mut self.failure {
            Some((_, trail)) => trail.next_value_seed(seed),
            None => Err(de::Error::custom("a run of a marked type has no value")),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.failure.as_ref().map(|_| 0)
    }
}
