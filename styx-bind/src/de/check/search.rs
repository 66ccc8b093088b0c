//! The step from a value to a type, which notes a fault instead of ending with it.

use std::any::type_name;

use foldhash::{HashMap, HashSet};
use serde::Deserialize;
use styx_parse::internal::Node;

use super::{findings::Findings, inside::Inside, stand_in::stand_in};
use crate::{
    Error,
    de::Binder,
    error::{Problem, position_of},
};

/// A value, and where on the cursor's tape it is.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub(super) node: Node,
    pub(super) position: usize,
}

/// What the runs so far have shown. Values and objects are known by their positions.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) findings: Findings,
    /// The faulty values, each with its type. None is searched twice, however often its parent runs.
    searched: HashSet<(usize, &'static str)>,
    /// The values whose entries are kept from their objects.
    pub(super) left_out: HashSet<usize>,
    /// The objects that have lost a field that way.
    incomplete: HashSet<usize>,
    /// The fields that each object lacks, which it is given after its own.
    lacking: HashMap<usize, Vec<&'static str>>,
    /// Whether the run that is failing would get further next time.
    wants_another_run: bool,
    /// Whether the run has come to where a stand-in could change which variant or keys are read.
    pub(super) is_astray: bool,
}

impl Notes {
    pub(super) fn record(&mut self, error: Error) {
        if !self.is_astray {
            self.findings.add(error);
        }
    }

    /// The field at `index` among those that `object` is known to lack.
    pub(super) fn lacking(&self, object: At, index: usize) -> Option<&'static str> {
        self.lacking.get(&object.position)?.get(index).copied()
    }

    pub(super) fn should_stop(&self) -> bool {
        self.is_astray || self.findings.is_full()
    }
}

/// Ends a run whose fault is already noted.
pub(super) fn abandoned() -> Error {
    Error::new(Problem::Custom("".into()))
}

pub(super) struct Search<'a, 'de, 's> {
    pub(super) binder: &'a mut Binder<'de, 's>,
    pub(super) notes: &'a mut Notes,
}

impl<'de, 's> Search<'_, 'de, 's> {
    pub(super) fn reborrow(&mut self) -> Search<'_, 'de, 's> {
        Search { binder: self.binder, notes: self.notes }
    }

    pub(super) fn inside(&mut self, at: At) -> Inside<'_, 'de, 's> {
        Inside { search: self.reborrow(), at }
    }

    /// The value as ordinary binding gives it, or else `None`, with its faults noted.
    pub(super) fn value<T: Deserialize<'de>>(&mut self, at: At) -> Option<T> {
        let identity = (at.position, type_name::<T>());
        if self.notes.should_stop() || self.notes.searched.contains(&identity) {
            return None;
        }
        let typed_keys = self.binder.typed_keys.len();
        self.binder.cursor.position = at.position;
        let error = match self.binder.bind(&at.node, &self.binder.cursor.around(&at.node)) {
            Ok(value) => return Some(value),
            Err(error) => self.binder.original_of(error),
        };
        self.record(error.clone());
        self.notes.searched.insert(identity);
        self.look_inside::<T>(at, &error);
        self.binder.typed_keys.truncate(typed_keys);
        self.binder.ignored = u32::MAX;
        None
    }

    /// Runs `T` on the children of `at`, which gave `error`, for as long as that gets further.
    pub(super) fn look_inside<T: Deserialize<'de>>(&mut self, at: At, error: &Error) {
        // That is a validation, which follows sound children, or a child's fault that a wrapper has
        // reduced to text, which would be found twice.
        let is_about_whole =
            matches!(error.problem(), Problem::Custom(_)) && error.place() == Some(at.node.into());
        if is_about_whole || !at.node.kind.is_container() {
            return;
        }
        while !self.notes.should_stop() {
            self.binder.ignored = u32::MAX;
            drop(T::deserialize(self.inside(at)));
            self.notes.is_astray = false;
            if !std::mem::take(&mut self.notes.wants_another_run) {
                break;
            }
        }
    }

    /// Notes an error of the binder, unless it only says that serde's buffer was met.
    pub(super) fn record(&mut self, error: Error) {
        self.notes.is_astray |= self.binder.buffering.take_interruption();
        self.notes.record(self.binder.original_of(error));
    }

    /// The value of a field or a stand-in. With neither, the next run does without the entry.
    pub(super) fn field<T: Deserialize<'de>>(&mut self, object: At, at: At) -> Result<T, Error> {
        if self.notes.should_stop() {
            return Err(abandoned());
        }
        self.value(at).or_else(stand_in).ok_or_else(|| {
            self.notes.incomplete.insert(object.position);
            self.notes.wants_another_run |= self.notes.left_out.insert(at.position);
            abandoned()
        })
    }

    /// Notes that `object` lacks `field`, and passes on the stand-in for it.
    pub(super) fn supply<T>(
        &mut self,
        object: At,
        field: &'static str,
        stand_in: Option<T>,
    ) -> Result<T, Error> {
        // A field with no stand-in may be the one that was left out, under an alias.
        if stand_in.is_some() || !self.notes.incomplete.contains(&object.position) {
            self.notes.record(Error::new(Problem::MissingField(field)).at(&object.node));
        }
        stand_in.ok_or_else(abandoned)
    }

    /// Prepares another run, if `error` is about a key that `object` lacks or should not have.
    pub(super) fn learn(&mut self, object: At, error: &Error) {
        let Some(place) = error.place().filter(|_| !self.notes.is_astray) else { return };
        match *error.problem() {
            Problem::MissingField(field) if place == object.node.into() => {
                let lacking = self.notes.lacking.entry(object.position).or_default();
                if !lacking.contains(&field) {
                    lacking.push(field);
                    self.notes.wants_another_run = true;
                }
                return;
            }
            _ if place == object.node.into() => return,
            Problem::UnknownKey(_) | Problem::DuplicateField(_) => {}
            #[cfg(feature = "derive")]
            Problem::UnknownAmong(_) => {}
            _ => return,
        }
        self.notes.record(error.clone());
        let value = position_of(self.binder.cursor.tape(), place) + 1;
        self.notes.wants_another_run |= self.notes.left_out.insert(value);
    }
}
