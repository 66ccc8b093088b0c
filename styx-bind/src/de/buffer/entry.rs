//! Notices a buffer, and starts the nearest known type again as a site.

use foldhash::HashMap;
use serde::de::{Deserialize, Visitor};
use smol_str::SmolStr;
use styx_parse::internal::{Node, read_value};

use super::{
    memory::Memory,
    reading::{OFFER, is_failing, refuse_failing},
    site::{Buffers, Observations, Plan, Site},
    taker::has_typed_reading,
};
use crate::{
    Error, Options,
    de::{Binder, cursor::Open, root::ROOT},
    error::{Problem, Wanted, refusal::Listener},
    serde_private::{self, Asker},
};

/// Runs `T::deserialize` on a node, and keeps the value for the caller if told to. If the value
/// is the name of a variant, it gives that variant's index.
pub(super) type Attempt<'a, 'de, 's> =
    dyn FnMut(&mut Binder<'de, 's>, &Node, bool) -> Result<Option<u64>, Error> + 'a;

/// The type that an [`Attempt`] runs.
#[derive(Clone, Copy)]
pub(in crate::de) struct Target {
    pub(in crate::de) id: usize,
    pub(in crate::de) name: &'static str,
}

/// All that a binder carries for buffering. Types that do not buffer touch only the first two.
#[derive(Default)]
pub(in crate::de) struct Buffering {
    /// One bit for each type that must come to this module before it is bound.
    watched: u64,
    /// Whether a buffer was met that no site covers yet.
    is_interrupted: bool,
    /// Whether the next value has come here already.
    is_let_through: bool,
    mode: Mode,
    /// The last visitor type that was asked about, by the address of its name, and the answer.
    last_asker: (usize, Asker),
    /// One bit for each type that has been a site.
    site_types: u64,
    pub(super) first_guess: Option<Node>,
    pub(super) shared: Option<Box<Shared>>,
}

/// What the sites of one binding share.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) memory: Memory,
    pub(super) has_no_shortcuts: bool,
    /// The texts that `Reading::Spelled` offers.
    pub(super) words: Vec<String>,
    /// The sites inside another site that have been solved, by type and start. Each run of the
    /// outer one binds them again.
    pub(super) solved: HashMap<(usize, u32), Result<Plan, Error>>,
    /// How many sites are being solved, one inside the other.
    pub(super) depth: usize,
    pub(super) observations: Observations,
    /// How many nodes runs have offered so far.
    pub(super) work: u64,
    spare_buffers: Vec<Buffers>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Mode {
    /// A buffer interrupts, and the nearest known type starts again as a site.
    #[default]
    Direct,
    /// No type above is known, so nothing can start again.
    Unknown,
    /// Inside a run of a site: values are offered as their marks say.
    Rehearsing,
}

/// Binds by the search and the audit alone, with nothing remembered, guessed or left out of a run.
/// Tests hold the usual route equal to this one.
pub fn bind_without_shortcuts<'de, T: Deserialize<'de>>(
    options: Options,
    source: &'de str,
) -> Result<T, Error> {
    let mut binder = Binder::streaming(source, source, options);
    binder.buffering.shared().has_no_shortcuts = true;
    #[cfg(feature = "derive")]
    {
        binder.hosting.unusual = u64::MAX;
    }
    binder.bind_root()
}

/// Unwinds to the nearest known type, which discards it.
#[cold]
pub(in crate::de) fn interruption() -> Error {
    Error::new(Problem::Custom(SmolStr::new_static("this value has to be read again")))
}

#[inline]
pub(in crate::de) fn type_bit(id: usize) -> u64 {
    1 << ((id as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)
}

impl Shared {
    #[cold]
    #[inline(never)]
    fn start(place: &mut Option<Box<Self>>) -> &mut Self {
        place.insert(Box::default())
    }
}

impl Buffering {
    #[inline(always)]
    pub(in crate::de) fn watches_any(&self) -> bool {
        self.watched != 0
    }

    /// Whether a value of this type must come to this module first.
    #[inline(never)]
    pub(in crate::de) fn intercepts(&mut self, id: usize) -> bool {
        !std::mem::take(&mut self.is_let_through) && self.watched & type_bit(id) != 0
    }

    #[inline]
    pub(in crate::de) fn let_one_through(&mut self) {
        self.is_let_through = self.watches_any();
    }

    #[inline(always)]
    pub(in crate::de) fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    /// Whether a buffer was met. The caller is the one to deal with it.
    pub(in crate::de) fn take_interruption(&mut self) -> bool {
        std::mem::take(&mut self.is_interrupted)
    }

    #[inline(always)]
    pub(in crate::de) fn is_rehearsing(&self) -> bool {
        self.mode == Mode::Rehearsing
    }

    /// For when an object is about to be bound with other entries than before.
    pub(in crate::de) fn forget_solution(&mut self, object: &Node) {
        if let Some(shared) = &mut self.shared {
            shared.solved.retain(|&(_, start), _| start != object.start);
        }
    }

    /// The first value that a buffer got without its type being known.
    pub(in crate::de) fn first_guess(&self) -> Option<Node> {
        self.first_guess
    }

    #[inline(always)]
    pub(super) fn shared(&mut self) -> &mut Shared {
        match &mut self.shared {
            Some(shared) => shared,
            none => Shared::start(none),
        }
    }

    #[inline]
    fn asker<V>(&mut self) -> Result<Asker, Error> {
        let name = std::any::type_name::<V>();
        if self.last_asker.0 != name.as_ptr() as usize {
            serde_private::check()?;
            self.last_asker = (name.as_ptr() as usize, Asker::named(name));
        }
        Ok(self.last_asker.1)
    }
}

impl<'de, 's> Binder<'de, 's> {
    pub(super) fn set_mode(&mut self, mode: Mode) -> Mode {
        self.plain_keys =
            if self.options.naming || mode == Mode::Rehearsing { "" } else { self.lendable };
        self.buffering.watched =
            if mode == Mode::Direct { self.buffering.site_types } else { u64::MAX };
        std::mem::replace(&mut self.buffering.mode, mode)
    }

    /// `deserialize_any`, for a value.
    #[inline]
    pub(in crate::de) fn offer_value<V: Visitor<'de>>(
        &mut self,
        node: &Node,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.buffering.is_rehearsing() {
            return self.offer_marked(node, visitor);
        }
        match (self.buffering.asker::<V>()?, self.buffering.mode) {
            (Asker::Other, _) => {}
            (_, Mode::Direct) => self.interrupt()?,
            (asker, _) => return self.offer_guess(node, asker, visitor),
        }
        let result = self.visit_any(node, self.options.infer, visitor);
        if let Err(error) = &result {
            self.interrupt_if_typed(node, error);
        }
        result
    }

    /// Starts the nearest known type again as a site, if that is possible and not under way.
    pub(in crate::de) fn interrupt(&mut self) -> Result<(), Error> {
        if self.buffering.mode != Mode::Direct {
            return Ok(());
        }
        self.buffering.is_interrupted = true;
        Err(interruption())
    }

    /// Runs `bind` for a type that the caller can start again. Gives `None` if it met a buffer.
    #[cfg(feature = "derive")]
    #[inline]
    pub(in crate::de) fn catch_interruption<T>(
        &mut self,
        bind: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let was_unknown = self.buffering.mode == Mode::Unknown;
        if was_unknown {
            self.set_mode(Mode::Direct);
        }
        let result = bind(self);
        if was_unknown {
            self.set_mode(Mode::Unknown);
        }
        (!self.buffering.take_interruption()).then_some(result)
    }

    /// A visitor that asks for any type may still take only numbers, or only text.
    #[cold]
    fn interrupt_if_typed(&mut self, node: &Node, error: &Error) {
        if matches!(error.problem(), Problem::Refused { is_right_type: false, .. })
            && node.kind.is_scalar()
            && has_typed_reading(&node.text(self.source), self.options)
        {
            _ = self.interrupt();
        }
    }

    /// Binds a value whose type may buffer, or that stands inside a site.
    pub(in crate::de) fn bind_target(
        &mut self,
        target: Target,
        node: &Node,
        parent: &Open,
        attempt: &mut Attempt<'_, 'de, 's>,
    ) -> Result<(), Error> {
        if self.buffering.mode == Mode::Direct {
            if serde_private::is_trait_object_buffer(target.name) {
                // It takes anything, so the site must be the trait object around it.
                return self.interrupt();
            }
            return self.bind_once_or_as_site(target, node, parent, attempt);
        } else if serde_private::is_buffer_type(target.name)
            || serde_private::is_identifier_name(target.name)
        {
            if serde_private::is_trait_object_buffer(target.name) {
                self.buffering.shared().observations.postponed.push(node.start);
            }
            let variant = attempt(self, node, true)?;
            let tags = &mut self.buffering.shared().observations.tags;
            tags.extend(variant.map(|variant| (node.start, variant)));
            return Ok(());
        }
        // Its type is known, so it is bound on its own, outside the buffer.
        let is_inside_site = self.buffering.is_rehearsing();
        if is_inside_site {
            self.buffering.shared().observations.own.push(node.start);
            if is_failing(node) {
                return Err(refuse_failing(node, Problem::Mismatch(Wanted::Unit, String::new())));
            }
        }
        let outer_mode = self.set_mode(Mode::Direct);
        let deaf = Listener::deaf();
        let result = self.bind_once_or_as_site(target, node, parent, attempt);
        drop(deaf);
        self.set_mode(outer_mode);
        if is_inside_site && result.is_err() {
            self.buffering.shared().observations.has_own_fault = true;
        }
        result
    }

    fn bind_once_or_as_site(
        &mut self,
        target: Target,
        node: &Node,
        parent: &Open,
        attempt: &mut Attempt<'_, 'de, 's>,
    ) -> Result<(), Error> {
        if self.buffering.take_interruption() {
            self.go_back(node, parent)?;
            self.buffering.site_types |= type_bit(target.id);
            self.set_mode(Mode::Direct);
        } else if !self.buffering.shared().memory.has_root(target.id) {
            return attempt(self, node, true).map(drop);
        }
        let mut buffers = self.buffering.shared().spare_buffers.pop().unwrap_or_default();
        self.copy_value(node, &mut buffers.tape)?;
        let mut site = Site::new(self, attempt, target.id, buffers);
        let (result, buffers) = (site.bind(), site.take_buffers());
        self.buffering.shared().spare_buffers.push(buffers);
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

    /// Copies the value, without the readings of any site around it.
    fn copy_value(&mut self, node: &Node, tape: &mut Vec<Node>) -> Result<(), Error> {
        tape.clear();
        let cursor = &mut self.cursor;
        if cursor.is_streaming() {
            return read_value(&mut cursor.reader, *node, tape)
                .map_err(|stop| cursor.stopped(stop));
        }
        let inside = &cursor.tape()[cursor.position..][1..node.size as usize];
        let unmarked = |node: &Node| Node { mark: node.mark & !OFFER, ..*node };
        tape.extend([node].into_iter().chain(inside).map(unmarked));
        Ok(())
    }
}
