//! Exact binding through serde's buffer.
//!
//! `flatten`, `untagged` and `tag` copy values into a private buffer before any field type is
//! known, so a scalar has to be offered as text or as a number without knowing which is wanted.
//! We find out by *rehearsal*: run the type's `Deserialize` again and watch what it refuses.
//!
//! - The **site** is the nearest value whose type we were told, through `next_value::<T>` and
//!   the like. Only that value is read again, from a tape of its own (this file).
//! - Serde builds every refusal with our error type, even those it swallows (`log`).
//! - Each node of the tape is marked with the **reading** to offer (`reading`), and refusals say
//!   which marks to change (`search`, `catch_all`).
//! - A **poison** value, which every type refuses, shows which keys are used (`audit`) and where
//!   an error arose (`blame`).
//! - What was learned is kept by the site's shape, so a like record takes one run (`memory`).
//! - A large site is solved a few nodes at a time (`sample`).
//!
//! `tests/bind/buffered/assumptions.rs` pins what this relies on in serde.

mod audit;
mod blame;
mod catch_all;
mod log;
mod memory;
mod reading;
mod sample;
mod search;
mod spelling;
mod stage;
mod target;
mod view;

use serde::Deserialize;
use styx_parse::internal::{Node, read_value};

use super::{Binder, ValueDeserializer, cursor::Open, placed, root::ROOT};
use crate::{Error, error::Problem};
pub(crate) use log::{Found, record};
use memory::Memory;
use reading::Reading;
use stage::{Observations, Stage};

/// Runs `T::deserialize` on a node, and keeps the value for the caller.
type Attempt<'a, 'de, 's> = dyn FnMut(&mut Binder<'de, 's>, &Node) -> Result<(), Error> + 'a;

/// All that a binder carries for buffering. Types that do not buffer touch only the two flags.
#[derive(Default)]
pub(super) struct Buffering {
    /// One bit for each type that needs a closer look before it is bound.
    watched: u64,
    /// Whether a buffer was met that no site covers yet.
    interrupted: bool,
    /// Whether the next value has had its closer look.
    is_supervised: bool,
    mode: Mode,
    /// The last visitor type that was asked about, by the address of its name, and the answer.
    last_visitor: (usize, VisitorKind),
    /// Whether a buffer had to be given guesses.
    has_guessed: bool,
    /// One bit for each type in `memories`.
    known: u64,
    memories: Vec<Memory>,
    /// The texts that `Reading::Spelled` offers.
    words: Vec<String>,
    observations: Observations,
    /// How many nodes rehearsals have offered so far.
    work: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    /// A buffer interrupts, and the nearest known type starts again as a site.
    #[default]
    Direct,
    /// No type above is known, so nothing can start again.
    Unowned,
    /// Inside a site: values are offered as their marks say.
    Rehearsing,
}

/// Tells types apart, even those that borrow, by the address of a function that is never inlined.
/// Types whose code the linker has merged behave alike, so they may share it.
#[inline(always)]
fn type_id<'de, T: Deserialize<'de>>() -> usize {
    Binder::bind_closely::<T> as *const () as usize
}

fn type_bit(id: usize) -> u64 {
    1 << ((id as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)
}

impl Buffering {
    /// Whether a value of this type needs a closer look first.
    #[inline(never)]
    fn stops(&mut self, id: usize) -> bool {
        !std::mem::take(&mut self.is_supervised) && self.watched & type_bit(id) != 0
    }

    #[inline(always)]
    pub(super) fn is_rehearsing(&self) -> bool {
        self.mode == Mode::Rehearsing
    }

    pub(super) fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    #[inline]
    fn visitor_kind<V>(&mut self) -> VisitorKind {
        let name = std::any::type_name::<V>();
        if self.last_visitor.0 != name.as_ptr() as usize {
            self.last_visitor = (name.as_ptr() as usize, VisitorKind::of(name));
        }
        self.last_visitor.1
    }
}

/// Who is asking for a value of any type.
#[derive(Clone, Copy, Default, PartialEq)]
enum VisitorKind {
    /// Serde's buffer, or the copy of it in `serde_with`.
    Buffer,
    /// A struct variant under `tag` and `content`, which does not list its fields.
    Derived,
    #[default]
    Other,
}

impl VisitorKind {
    fn of(type_name: &str) -> Self {
        if type_name.contains("ContentVisitor") {
            VisitorKind::Buffer
        } else if type_name.contains("::__Visitor") {
            VisitorKind::Derived
        } else {
            VisitorKind::Other
        }
    }
}

impl<'de, 's> Binder<'de, 's> {
    fn set_mode(&mut self, mode: Mode) -> Mode {
        self.plain_keys =
            if self.options.naming || mode == Mode::Rehearsing { "" } else { self.lendable };
        self.buffering.watched = if mode == Mode::Direct { self.buffering.known } else { u64::MAX };
        std::mem::replace(&mut self.buffering.mode, mode)
    }

    /// Says that the root type is not known.
    pub(super) fn disown(&mut self) {
        self.set_mode(Mode::Unowned);
    }

    /// Binds the value that the cursor has just given to a type that is known here.
    ///
    /// This is the only caller of `T::deserialize`, so that the compiler can inline it here.
    #[inline]
    pub(super) fn bind<T: Deserialize<'de>>(
        &mut self,
        node: &Node,
        parent: &Open,
    ) -> Result<T, Error> {
        if self.buffering.watched != 0 && self.buffering.stops(type_id::<T>()) {
            return self.bind_closely(node, parent);
        }
        match T::deserialize(ValueDeserializer { binder: self, node }) {
            _ if self.buffering.interrupted => self.bind_closely(node, parent),
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(node)),
        }
    }

    #[cold]
    #[inline(never)]
    fn bind_closely<T: Deserialize<'de>>(
        &mut self,
        node: &Node,
        parent: &Open,
    ) -> Result<T, Error> {
        let mut value = None;
        let mut attempt = |binder: &mut Self, node: &Node| {
            binder.buffering.is_supervised = binder.buffering.watched != 0;
            binder.bind(node, &binder.cursor.around(node)).map(|bound| value = Some(bound))
        };
        placed(
            self.supervise(type_id::<T>(), std::any::type_name::<T>(), node, parent, &mut attempt),
            node,
        )?;
        value.ok_or_else(interruption)
    }

    /// Binds a value whose type may buffer, or that stands inside another site.
    fn supervise(
        &mut self,
        id: usize,
        type_name: &str,
        node: &Node,
        parent: &Open,
        attempt: &mut Attempt<'_, 'de, 's>,
    ) -> Result<(), Error> {
        if self.buffering.mode == Mode::Direct {
            return self.bind_or_rehearse(id, node, parent, attempt);
        } else if type_name.starts_with("serde") && type_name.contains("::content::") {
            // `serde_with` names its buffer as the type of each child. That is still the buffer.
            return attempt(self, node);
        } else if type_name.ends_with("::IgnoredAny") {
            self.buffering.observations.note(self.cursor.position, view::IGNORED);
            return attempt(self, node);
        }
        let is_inside_site = self.buffering.is_rehearsing();
        if is_inside_site {
            self.buffering.observations.note(self.cursor.position, view::FOREIGN);
            if Reading::of(node) == Reading::Poison {
                return Err(log::poison_refusal());
            }
        }
        let outer_mode = self.set_mode(Mode::Direct);
        let outer_log = log::suspend();
        let result = self.bind_or_rehearse(id, node, parent, attempt);
        drop(outer_log);
        self.set_mode(outer_mode);
        self.buffering.observations.failed_outside |= is_inside_site && result.is_err();
        result
    }

    fn bind_or_rehearse(
        &mut self,
        id: usize,
        node: &Node,
        parent: &Open,
        attempt: &mut Attempt<'_, 'de, 's>,
    ) -> Result<(), Error> {
        let find = |binder: &Self| binder.buffering.memories.iter().position(|m| m.type_id == id);
        if std::mem::take(&mut self.buffering.interrupted) {
            self.go_back(node, parent)?;
        } else if find(self).is_none() {
            return attempt(self, node);
        }
        let memory = find(self).unwrap_or_else(|| {
            self.buffering.memories.push(Memory::new(id));
            self.buffering.known |= type_bit(id);
            self.set_mode(Mode::Direct);
            self.buffering.memories.len() - 1
        });
        let mut site = std::mem::take(&mut self.buffering.memories[memory].spare_tape);
        self.copy_site(node, &mut site)?;
        let result = Stage::new(self, attempt, memory).bind(&mut site);
        self.buffering.memories[memory].spare_tape = site;
        result
    }

    /// Undoes an interrupted attempt on `node`.
    fn go_back(&mut self, node: &Node, parent: &Open) -> Result<(), Error> {
        let is_inside = |error: &Error| error.place().is_some_and(|key| key.start >= node.start);
        while self.skipped.pop_if(|error| is_inside(error)).is_some() {}
        if node.mark & ROOT != 0 {
            self.root.forget_unwrapping();
        }
        self.cursor.reopen(node, parent)
    }

    fn copy_site(&mut self, node: &Node, site: &mut Vec<Node>) -> Result<(), Error> {
        site.clear();
        let cursor = &mut self.cursor;
        if cursor.is_streaming() {
            return read_value(&mut cursor.reader, *node, site)
                .map_err(|stop| cursor.stopped(stop));
        }
        site.push(*node);
        site.extend_from_slice(&cursor.tape()[cursor.position..][1..node.size as usize]);
        Ok(())
    }
}

/// Unwinds to the nearest known type, which discards it.
#[cold]
fn interruption() -> Error {
    Error::new(Problem::Custom("this value has to be read again".to_owned()))
}
