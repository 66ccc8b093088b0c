//! Walks a site beside what is known of its type. Each scalar gets the reading that its class
//! suggests, and each node that the class cannot vouch for is left in doubt, for the audit.

mod map;
mod object;
mod pairs;
mod sequence;

use std::{
    hash::{BuildHasher, Hash, Hasher},
    sync::Arc,
};

use foldhash::quality::FixedState;
use styx_parse::internal::{Kind, children};

use super::{
    frame::Frame,
    memory::{BranchId, ClassId, Fact, Tag},
    portable::is_of_json,
    reading::Reading,
    site::{ALIKE, FREED, IN_DOUBT, INDEPENDENT, LATE, Note, OWN, PASSES, Site},
    taker::{Taker, readings_for},
};
use crate::{Error, error::refusal::Found, serde_private::Expects};

/// How many elements or entries are compared before the rest are taken to be like them.
const COMPARED_ELEMENTS: usize = 4;
const COMPARED_ENTRIES: usize = 8;
/// Up to this many keys, a map that does not call itself one has each of them probed.
const PROBED_KEYS: usize = 512;
/// Past this many new keys, an object is searched for a map that takes the rest.
const MANY_KEYS: usize = 16;
/// More elements than any tuple or array that serde knows.
const LONGEST_TUPLE: usize = 33;
/// A scalar with more texts than this is taken for data, not for a tag.
const MOST_TAG_TEXTS: usize = 64;
/// A type that looks the same at this many levels is taken to be recursive.
const RECURSION: usize = 6;

/// Why a walk ends early.
pub(super) enum Halt {
    /// Classes are now told apart by more than when it began.
    Again,
    /// The value has a fault, which the search will report.
    GiveUp,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Halt::Failed(error)
    }
}

impl Site<'_, '_, '_> {
    pub(super) fn survey(&mut self, root: ClassId) -> Result<(), Error> {
        loop {
            match self.classify(0, root).and_then(|()| self.visit(0, &mut Vec::new())) {
                Ok(()) => return Ok(()),
                Err(Halt::Again) => self.notes.fill(Note::default()),
                Err(Halt::GiveUp) => {
                    self.leave_in_doubt(0);
                    return Ok(());
                }
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
    }

    /// Forgets what is known of the value at `at` and all that is inside it.
    pub(super) fn leave_in_doubt(&mut self, at: usize) {
        let place = self.notes[at].flags & (ALIKE | INDEPENDENT | FREED);
        self.notes[at] = Note { class: None, flags: place };
        self.set(at, self.plain(at));
        self.leave_inside(at, IN_DOUBT | place & FREED);
    }

    /// Forgets what is known of all that is inside the value at `at`, but keeps its readings.
    pub(super) fn forget_inside(&mut self, at: usize) {
        let (inside, freed) = (at + 1..self.end(at), self.notes[at].flags & FREED);
        self.notes[inside].fill(Note { class: None, flags: IN_DOUBT | freed });
    }

    /// Offers all that is inside the value at `at` as a dynamic value would get it.
    fn leave_inside(&mut self, at: usize, flags: u8) {
        let keys = usize::from(self.tape[at].kind.is_object());
        let mut child = at + 1 + keys;
        while child < self.end(at) {
            let node = self.tape[child];
            self.tape[child] = Reading::for_any_type(&node, self.source, self.options).on(node);
            self.notes[child] = Note { class: None, flags };
            self.leave_inside(child, flags);
            child = self.end(child) + keys;
        }
    }

    /// Puts the value at `at` into `class`, and guesses its reading.
    fn classify(&mut self, at: usize, class: ClassId) -> Result<(), Halt> {
        let node = self.tape[at];
        self.notes[at].class = Some(class);
        self.notes[at].flags &= !IN_DOUBT;
        let known = &self.shared().memory[class];
        match (known.fixed, &known.fact) {
            (Some(reading), _) if node.kind.is_scalar() => {
                self.tape[at] = reading.on(node);
                return Ok(());
            }
            (_, None) => self.learn(at, class)?,
            _ => {}
        }
        let fact = self.fact(at);
        if fact.as_ref().is_some_and(|fact| fact.is_own) {
            self.notes[at].flags |= OWN;
            return Ok(());
        } else if node.kind.is_scalar() {
            self.tape[at] = self.guess(at, class, fact.as_deref())?.on(node);
        }
        if !fact.is_some_and(|fact| fact.is_needed && self.doubts(at, &fact.takers).is_empty()) {
            self.notes[at].flags |= IN_DOUBT;
        }
        Ok(())
    }

    /// The reading that the first taker which has one wants.
    fn guess(&mut self, at: usize, class: ClassId, fact: Option<&Fact>) -> Result<Reading, Error> {
        let plain = Reading::for_any_type(&self.tape[at], self.source, self.options);
        let (text, takers) = (self.text(at), fact.map_or(&[][..], |fact| &fact.takers));
        let is_forced = takers.len() == 1 && fact.is_some_and(|fact| fact.is_needed);
        for taker in takers {
            let readings = readings_for(taker.expects, &text, self.options);
            let reading = match taker.expects {
                _ if taker.is_direct => Some(Reading::Text),
                Expects::Anything | Expects::Other => return Ok(plain),
                Expects::Bytes if takers.len() > 1 => return Ok(plain),
                Expects::Bytes => readings.into_iter().find(|&it| it == Reading::Bytes),
                Expects::List | Expects::Tuple | Expects::Map | Expects::Fields => None,
                Expects::Unit => None,
                _ => readings.first().copied(),
            };
            let Some(reading) = reading else { continue };
            if !is_forced && self.is_plain_kept(at) && is_of_json(&reading.on(self.tape[at])) {
                break;
            }
            if reading != Reading::Text
                && (reading == plain || !self.confirms(at, class, taker, reading)?)
            {
                return Ok(plain);
            }
            let is_simple = taker.is_direct
                || matches!(taker.expects, Expects::Integer(_) | Expects::F32 | Expects::F64)
                || matches!(taker.expects, Expects::Bool | Expects::Text | Expects::Duration);
            if is_simple && is_forced {
                self.shared().memory[class].fixed = Some(reading);
            }
            return Ok(reading);
        }
        Ok(plain)
    }

    /// Surveys the inside of the value at `at`, which has its class. `around` are its containers.
    fn visit(&mut self, at: usize, around: &mut Vec<usize>) -> Result<(), Halt> {
        if self.tape[at].size == 1 || self.has(at, OWN) {
            return Ok(());
        }
        let fact = self.fact(at).filter(|fact| !fact.takers.is_empty());
        let (Some(fact), Some(class)) = (fact, self.notes[at].class) else {
            self.leave_inside(at, IN_DOUBT);
            return Ok(());
        };
        if self.is_dynamic(at, &fact.takers)? {
            self.leave_inside(at, 0);
            return Ok(());
        }
        if self.shared().memory[class].is_late {
            self.notes[at].flags |= LATE;
        }
        let class = self.recurring(at, &fact, around).unwrap_or(class);
        self.notes[at].class = Some(class);
        around.push(at);
        match self.tape[at].kind {
            Kind::Sequence => self.visit_sequence(at, class, &fact, around)?,
            _ => self.visit_object(at, class, &fact, around)?,
        }
        around.pop();
        Ok(())
    }

    /// The class of the container that a recursive type has come back to at `at`.
    fn recurring(&mut self, at: usize, fact: &Arc<Fact>, around: &[usize]) -> Option<ClassId> {
        if around.len() <= RECURSION {
            return None;
        }
        let name = |site: &Self, at: usize| (!site.has(at, ALIKE)).then(|| site.text(at - 1));
        let alike: Vec<usize> = (around.iter().copied().skip(1))
            .filter(|&other| {
                name(self, other) == name(self, at)
                    && self.fact(other).is_some_and(|other| other.takers == fact.takers)
            })
            .collect();
        self.notes[*alike.get(RECURSION - 1)?].class
    }

    /// Whether every taker that can open the container is a dynamic value or one of `kind`.
    fn is_only(&self, at: usize, fact: &Fact, kind: fn(Expects) -> bool) -> bool {
        let mut openers = fact.takers.iter().filter(|taker| taker.may_open(self.tape[at].kind));
        openers.clone().any(|taker| kind(taker.expects))
            && openers.all(|taker| kind(taker.expects) || taker.is_dynamic())
    }
}
