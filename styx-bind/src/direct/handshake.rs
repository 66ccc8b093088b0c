//! The marked type's side of the exchange with the binder.
//!
//! Wrappers such as `erased-serde` hide the deserializer's type, but pass its calls on. So the type
//! asks `is_human_readable`, which changes nothing in any format, and ours answers on the side.

use std::{cell::Cell, fmt, marker::PhantomData};

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Layout, Marked};

/// The name of the unit struct that a marked type asks for.
pub(crate) const DIRECT_NAME: &str = "$styx::direct";

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) layout: &'static Layout,
    /// Tells the instances of a generic type apart. Those whose code the linker has merged behave
    /// alike, so they may share it.
    pub(super) type_id: usize,
}

thread_local! {
    static IS_OURS: Cell<bool> = const { Cell::new(false) };
    static REQUEST: Cell<Option<Request>> = const { Cell::new(None) };
}

/// `is_human_readable`, for a deserializer that serves marked types.
#[inline]
pub(crate) fn answer() -> bool {
    IS_OURS.set(true);
    true
}

#[inline]
pub(super) fn take_request() -> Option<Request> {
    REQUEST.take()
}

/// The layout of the type that has just asked for [`DIRECT_NAME`].
#[inline]
pub(crate) fn requested_layout() -> Option<&'static Layout> {
    REQUEST.get().map(|request| request.layout)
}

/// `Deserialize` for a marked type.
#[inline]
pub fn deserialize<'de, T: Marked<'de>, D: Deserializer<'de>>(source: D) -> Result<T, D::Error> {
    IS_OURS.set(false);
    source.is_human_readable();
    if !IS_OURS.get() {
        return T::plain(source);
    }
    let type_id = T::unbuffered::<D> as *const () as usize;
    REQUEST.set(Some(Request { layout: T::LAYOUT, type_id }));
    source.deserialize_unit_struct(DIRECT_NAME, Run(PhantomData))
}

struct Run<T>(PhantomData<T>);

impl<'de, T: Marked<'de>> Visitor<'de> for Run<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`, under a wrapper that passes `deserialize_unit_struct` on", T::LAYOUT.name)
    }

    /// One run by the binder's shortcut, and if that does not stand, the value afresh.
    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut runs: A) -> Result<T, A::Error> {
        take_request();
        match runs.next_element_seed(Run(PhantomData))? {
            Some(value) => Ok(value),
            None => runs
                .next_element()?
                .ok_or_else(|| de::Error::invalid_type(de::Unexpected::Seq, &self)),
        }
    }

    /// Each run is offered as a key, because a wrapper that tracks paths does not look inside keys,
    /// and so never takes a variant that was passed over for the fault.
    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut runs: A) -> Result<T, A::Error> {
        if take_request().is_some() {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        }
        while runs.size_hint() != Some(0) {
            if let Some(value) = runs.next_key_seed(Run(PhantomData))? {
                return Ok(value);
            }
        }
        // What is left leads such a wrapper to the fault. The binder then gives the real error.
        runs.next_entry::<IgnoredAny, IgnoredAny>()?;
        Err(de::Error::custom(""))
    }
}

impl<'de, T: Marked<'de>> DeserializeSeed<'de> for Run<T> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, attempt: D) -> Result<T, D::Error> {
        T::unbuffered(attempt)
    }
}
