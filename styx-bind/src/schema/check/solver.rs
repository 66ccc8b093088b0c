//! Chooses among the alternatives of a union, and explains why none fits.
//!
//! The keys that are present narrow the alternatives, as bit sets. Those that are left are tried
//! in order, which looks at nested keys and at whether values fit, and builds nothing. Answers
//! inside an outer union are remembered, so each union meets each value once.

use std::{
    hash::{BuildHasher, Hash, Hasher},
    rc::Rc,
};

use foldhash::{HashMap, quality::RandomState};

use super::{
    At, Checker, Fault, Faults, Flow, Problem, Role, Stop,
    fault::{Candidate, Purpose},
};
use crate::{
    error::Wanted,
    names,
    schema::{
        form::Forms,
        model::{Tag, TypeId, Union},
    },
};

/// How many alternatives a failure names.
const NEAREST: usize = 3;
/// How many faults are looked for in each alternative, to rank it.
const SURVEYED: usize = 16;
/// For how many different shares of one object's keys unions are solved, beyond one for each type.
const MOST_SHARES: usize = 1000;

#[derive(Default)]
pub(super) struct Solver<'a> {
    answers: HashMap<Question, Option<Choice>>,
    explanations: HashMap<Question, Rc<[Candidate<'a>]>>,
    /// How many unions were solved for shares of each object.
    shares: HashMap<u32, usize>,
    hasher: RandomState,
    /// How many unions are open.
    depth: usize,
    /// The value on trial, and what has been skipped in it.
    subject: u32,
    skipped: Skipped,
    /// Why the check cannot go on.
    pub(super) fatal: Option<Fault<'a>>,
}

/// A union and a value. A share of an object's keys is known by their hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    ty: TypeId,
    position: u32,
    role: Role,
    is_strict: bool,
}

/// An alternative that fits.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) ty: TypeId,
    skipped: Skipped,
    has_warnings: bool,
    /// Whether it fits with each scalar as it is written.
    is_strict: bool,
}

/// How many keys lenient binding passed over. The value's own count before those further in.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Skipped {
    own: u32,
    nested: u32,
}

impl Solver<'_> {
    pub(super) fn skip_key_of(&mut self, object: At) {
        self.add_skipped(object, Skipped { own: 1, nested: 0 });
    }

    fn add_skipped(&mut self, at: At, Skipped { own, nested }: Skipped) {
        let is_subject = at.position == self.subject;
        self.skipped.own += if is_subject { own } else { 0 };
        self.skipped.nested += nested + if is_subject { 0 } else { own };
    }

    /// Clearing takes time in the table's capacity, so a table that once grew is not kept.
    fn forget(&mut self) {
        fn clear<K, V>(table: &mut HashMap<K, V>) {
            if table.capacity() > 256 {
                *table = HashMap::default();
            }
            table.clear();
        }
        clear(&mut self.answers);
        clear(&mut self.explanations);
        clear(&mut self.shares);
    }
}

impl<'a> Checker<'a> {
    pub(super) fn union(&mut self, ty: TypeId, union: &'a Union, at: At) -> Flow {
        if let Some(tag) = &union.tag {
            return self.tagged(ty, tag, at);
        }
        if let Some(only) = self.only_taker(union, at) {
            return self.value(only, at);
        }
        let choice = self.solve(ty, union, at)?;
        self.solver.depth += 1;
        let flow = match choice {
            // The trial built nothing and kept no warnings.
            Some(choice)
                if self.is_building
                    || (choice.has_warnings && self.faults.purpose == Purpose::Report) =>
            {
                let was_strict = std::mem::replace(&mut self.is_strict, choice.is_strict);
                let flow = self.value(choice.ty, at);
                self.is_strict = was_strict;
                flow
            }
            Some(choice) => {
                self.solver.add_skipped(at, choice.skipped);
                self.faults.has_more_warnings |= choice.has_warnings;
                Ok(())
            }
            None => self.no_match(ty, union, at),
        };
        self.solver.depth -= 1;
        if self.solver.depth == 0 {
            self.solver.forget();
        }
        flow
    }

    /// Tells which alternatives may take the value: in `@as-written`, those of its form, if any are.
    fn takers(&self, union: &'a Union, at: At) -> impl Fn(usize) -> bool + use<'a> {
        let forms = union.forms.as_deref().filter(|_| at.role != Role::Key);
        let written = forms.map(|forms| (forms, Forms::of(self.node(at), self.source)));
        let taken = written.filter(|(forms, form)| forms.iter().any(|it| it.has(*form)));
        move |position| taken.is_none_or(|(forms, form)| forms[position].has(form))
    }

    /// The one alternative of an `@as-written` for this form. Faults are then that one's own.
    fn only_taker(&self, union: &'a Union, at: At) -> Option<TypeId> {
        let takes = self.takers(union, at);
        let mut takers = (0..union.forms.as_ref()?.len()).filter(|&position| takes(position));
        takers.next().filter(|_| takers.next().is_none()).map(|only| union.alternatives[only])
    }

    /// The tag names the alternative, so faults are reported as that one's own.
    fn tagged(&mut self, ty: TypeId, tag: &'a Tag, at: At) -> Flow {
        if !self.node(at).kind.is_object() {
            return self.refuse(ty, at.position(), Problem::Mismatch(Wanted::Object, "an object"));
        }
        let Some(key) = self.find_tag(tag, at) else {
            return self.refuse(ty, at.position(), Problem::MissingField(&tag.key));
        };
        let value = self.start.at(key + 1).value();
        let problem = match styx_tree::internal::scalar_text(value)
            .map(|text| tag.alternatives.get(&*text))
        {
            Some(Some(&alternative)) => return self.value(alternative, at),
            Some(None) => Problem::UnknownTag(tag),
            None => Problem::Mismatch(Wanted::Scalar, "a string"),
        };
        self.refuse(ty, key + 1, problem)
    }

    fn find_tag(&self, tag: &Tag, at: At) -> Option<usize> {
        let (mut keys, mut alike) = (self.keys(at), None);
        while let Some(key) = keys.next(self) {
            let text = self.tape[key].text(self.source);
            if *text == *tag.key {
                return Some(key);
            } else if self.options.naming && names::folded(&text).eq(names::folded(&tag.key)) {
                alike = alike.or(Some(key));
            }
        }
        alike
    }

    pub(super) fn solve(
        &mut self,
        ty: TypeId,
        union: &'a Union,
        at: At,
    ) -> Result<Option<Choice>, Stop> {
        let is_cheap =
            !union.is_nested && !self.node(at).kind.is_container() && !self.options.loose;
        if self.solver.depth == 0 || is_cheap {
            return self.choose(union, at);
        }
        let question = self.question(ty, at);
        if let Some(&answer) = self.solver.answers.get(&question) {
            return Ok(answer);
        }
        if at.is_part() {
            // Flattened maps make a share depend on the choices made around it.
            let shares = self.solver.shares.entry(at.position).or_default();
            *shares += 1;
            if *shares > MOST_SHARES + self.model.types.len() {
                return Err(self.give_up(ty, at, Problem::TooAmbiguous));
            }
        }
        let answer = self.choose(union, at)?;
        self.solver.answers.insert(question, answer);
        Ok(answer)
    }

    fn question(&self, ty: TypeId, at: At) -> Question {
        let role = match at.role {
            Role::Part(start, end) => {
                let mut hasher = self.solver.hasher.build_hasher();
                let share = &self.routed[start as usize..end as usize];
                share.iter().for_each(|(_, key)| key.hash(&mut hasher));
                let hash = hasher.finish();
                Role::Part(hash as u32, (hash >> 32) as u32)
            }
            role => role,
        };
        Question { ty, position: at.position, role, is_strict: self.is_strict }
    }

    /// `@as-written` prefers an alternative that takes each scalar inside as it is written.
    #[inline]
    fn choose(&mut self, union: &'a Union, at: At) -> Result<Option<Choice>, Stop> {
        if union.forms.is_some() && !self.is_strict && self.node(at).kind.is_container() {
            self.is_strict = true;
            let choice = self.first_fit(union, at);
            self.is_strict = false;
            if let Some(choice) = choice?.filter(|choice| choice.skipped == Skipped::default()) {
                return Ok(Some(choice));
            }
        }
        self.first_fit(union, at)
    }

    /// The first alternative that fits, or when lenient, the first of those that skip least.
    fn first_fit(&mut self, union: &'a Union, at: At) -> Result<Option<Choice>, Stop> {
        let takes = self.takers(union, at);
        let mut best: Option<(usize, Choice)> = None;
        // An alternative that the keys rule out can still fit by skipping some of them.
        for is_ruled_out in [false, true] {
            for word in 0..union.open.len() {
                let mut bits = self.narrow(union, word, at) ^ if is_ruled_out { !0 } else { 0 };
                while let Some(&alternative) = union
                    .alternatives
                    .get(word * 64 + bits.trailing_zeros() as usize)
                    .filter(|_| bits != 0)
                {
                    let position = word * 64 + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    if !takes(position) {
                        continue;
                    }
                    let Some(choice) = self.trial(alternative, at)? else { continue };
                    if choice.skipped == Skipped::default() {
                        return Ok(Some(choice));
                    } else if best.is_none_or(|(first, best)| {
                        (choice.skipped, position) < (best.skipped, first)
                    }) {
                        best = Some((position, choice));
                    }
                }
            }
            if !self.options.lenient {
                break;
            }
        }
        Ok(best.map(|(_, choice)| choice))
    }

    /// Which of 64 alternatives know every key of the value.
    fn narrow(&self, union: &Union, word: usize, at: At) -> u64 {
        let (mut bits, open) = (!0, union.open[word]);
        if union.by_key.is_empty() || !self.node(at).kind.is_object() || self.options.naming {
            return bits;
        }
        let mut keys = self.keys(at);
        while let Some(key) = keys.next(self).filter(|_| (bits & !open).count_ones() > 1) {
            let named = union.by_key.get(&*self.tape[key].text(self.source));
            bits &= open | named.map_or(0, |named| named[word]);
        }
        bits
    }

    pub(super) fn trial(&mut self, ty: TypeId, at: At) -> Result<Option<Choice>, Stop> {
        let (faults, skipped) = self.aside(Faults::new(Purpose::Trial, 0), ty, at)?;
        let has_warnings = faults.has_more_warnings;
        Ok((!faults.has_more_errors).then_some(Choice {
            ty,
            skipped,
            has_warnings,
            is_strict: self.is_strict,
        }))
    }

    /// Matches a value with no effect on the walk around it.
    fn aside(
        &mut self,
        mut faults: Faults<'a>,
        ty: TypeId,
        at: At,
    ) -> Result<(Faults<'a>, Skipped), Stop> {
        let (seen, routed, meanings) = (self.seen.len(), self.routed.len(), self.meanings.len());
        let (was_building, subject) = (self.is_building, self.solver.subject);
        let outer_skipped = std::mem::take(&mut self.solver.skipped);
        std::mem::swap(&mut self.faults, &mut faults);
        (self.is_building, self.solver.subject) = (false, at.position);
        self.solver.depth += 1;
        // These frames are as large again as those of the step that led here.
        let steps_left = self.steps_left;
        self.steps_left = steps_left.saturating_sub(1);
        _ = self.value(ty, at);
        self.steps_left = steps_left;
        self.solver.depth -= 1;
        (self.is_building, self.solver.subject) = (was_building, subject);
        std::mem::swap(&mut self.faults, &mut faults);
        self.seen.truncate(seen);
        self.routed.truncate(routed);
        self.meanings.truncate(meanings);
        let skipped = std::mem::replace(&mut self.solver.skipped, outer_skipped);
        if self.solver.fatal.is_some() { Err(Stop) } else { Ok((faults, skipped)) }
    }

    #[cold]
    fn no_match(&mut self, ty: TypeId, union: &'a Union, at: At) -> Flow {
        let Faults { purpose, errors, room, .. } = &mut self.faults;
        if errors.len() == *room {
            self.faults.has_more_errors = true;
            return Err(Stop);
        }
        // Only a candidate's first fault is followed further in.
        let nearest = match *purpose == Purpose::Report || errors.is_empty() {
            true => self.explain(ty, union, at)?,
            false => Rc::default(),
        };
        if self.faults.purpose == Purpose::Report
            && let Some(candidate) = nearest.first()
            && self.has_only_strange_keys(candidate, union, at)
        {
            return self.value(candidate.ty, at);
        }
        self.refuse(ty, at.position(), Problem::NoMatch(nearest, union.alternatives.len()))
    }

    /// Whether a candidate takes some keys, and misses only by keys that no alternative names. Those
    /// are then plain unknown keys, as they are beside a flattened union and for serde types.
    fn has_only_strange_keys(&self, candidate: &Candidate<'a>, union: &Union, at: At) -> bool {
        let is_strange = |fault: &Fault<'a>| {
            matches!(fault.problem, Problem::UnknownKey(_))
                && self.find(&union.by_key, fault.position, 0).is_none()
        };
        let mut keys = self.keys(at);
        let is_taken = |key: usize| candidate.faults.iter().all(|fault| fault.position != key);
        self.node(at).kind.is_object()
            && candidate.faults.len() < SURVEYED
            && candidate.faults.iter().all(is_strange)
            && std::iter::from_fn(|| keys.next(self)).any(is_taken)
    }

    fn explain(
        &mut self,
        ty: TypeId,
        union: &'a Union,
        at: At,
    ) -> Result<Rc<[Candidate<'a>]>, Stop> {
        let question = self.question(ty, at);
        if let Some(nearest) = self.solver.explanations.get(&question) {
            return Ok(Rc::clone(nearest));
        }
        let mut candidates = Vec::new();
        let takes = self.takers(union, at);
        for (_, &ty) in
            union.alternatives.iter().enumerate().filter(|&(position, _)| takes(position))
        {
            let faults = self.aside(Faults::new(Purpose::Survey, SURVEYED), ty, at)?.0.errors;
            candidates.push(Candidate { ty, faults });
        }
        Ok(self.keep_nearest(question, candidates, at))
    }

    fn keep_nearest(
        &mut self,
        question: Question,
        mut candidates: Vec<Candidate<'a>>,
        at: At,
    ) -> Rc<[Candidate<'a>]> {
        candidates.sort_by_cached_key(|candidate| self.distance(candidate, at));
        candidates.truncate(NEAREST);
        Rc::clone(self.solver.explanations.entry(question).or_insert(candidates.into()))
    }

    /// A value of another kind is furthest off, then one with other keys, then other values.
    fn distance(&self, candidate: &Candidate<'a>, at: At) -> (bool, usize, usize) {
        let (mut is_other_kind, mut key_faults) = (false, 0);
        for fault in &candidate.faults {
            let is_here = fault.position == at.position();
            match &fault.problem {
                Problem::Mismatch(..) | Problem::NotScalar(_) | Problem::NotAnEnum(_) => {
                    is_other_kind |= is_here;
                }
                Problem::NoMatch(nearest, _) if is_here && !nearest.is_empty() => {
                    let inner = self.distance(&nearest[0], at);
                    (is_other_kind, key_faults) = (is_other_kind || inner.0, key_faults + inner.1);
                }
                Problem::MissingField(_) | Problem::MissingVariant(_) => {
                    key_faults += usize::from(is_here)
                }
                Problem::UnknownKey(_) | Problem::UnknownVariant(_) => {
                    key_faults += usize::from(self.is_own_key(fault.position, at));
                }
                _ => {}
            }
        }
        (is_other_kind, key_faults, candidate.faults.len())
    }

    fn is_own_key(&self, position: usize, at: At) -> bool {
        let mut keys = self.keys(at);
        self.node(at).kind.is_object()
            && std::iter::from_fn(|| keys.next(self)).find(|&key| key >= position) == Some(position)
    }
}
