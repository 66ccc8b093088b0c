//! A value that is kept as it is written, to be bound later.

use std::{cell::Cell, fmt, ops::Range, sync::Arc};

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, Visitor},
};
use styx_parse::internal::{Kind, children};
use styx_tree::{Document, Value, internal::Handle};

use crate::{
    Error, Options,
    de::{bind_raw, is_schema_directive},
    scalar::{Inferred, infer},
};

/// The name of the unit struct by which the binder knows to set a value aside.
pub(crate) const RAW_NAME: &str = "$styx::RawValue";
pub(crate) const RAW_LIMIT: &str = "`RawValue` works only with Styx, and inside a flattened, \
    untagged or tagged type only if that is marked `#[styx_bind::direct]`";

/// Any value, kept with its place in the document until its type is known, as the settings of a
/// plugin are.
///
/// Binding it later gives the value, the spans and the errors that binding it at once would have.
/// All the raw values of one binding share one copy of the document, so clones are cheap. They are
/// equal if they hold the same text in the same structure.
///
/// ```
/// use std::collections::BTreeMap;
/// use styx_bind::RawValue;
///
/// #[derive(serde::Deserialize, Debug)]
/// struct Cache {
///     size: u16,
/// }
///
/// let source = "cache {size 512}\nbackup {size huge}";
/// let plugins: BTreeMap<String, RawValue> = styx_bind::from_str(source)?;
/// assert_eq!(plugins["cache"].bind::<Cache>()?.size, 512);
///
/// let error = plugins["backup"].bind::<Cache>().unwrap_err();
/// assert!(error.to_string().starts_with("line 2, column 14, at `backup.size`"));
/// # Ok::<(), styx_bind::Error>(())
/// ```
#[derive(Clone)]
pub struct RawValue {
    document: Arc<Document>,
    position: usize,
    /// The starts of the keys that it has, in order, if it is only a part of an object.
    keys: Option<Arc<[u32]>>,
    options: Options,
}

impl RawValue {
    pub(crate) fn new(document: Arc<Document>, position: usize, options: Options) -> Self {
        RawValue { document, position, keys: None, options }
    }

    /// Binds it, with the options of the binding that it came from.
    pub fn bind<'de, T: Deserialize<'de>>(&'de self) -> Result<T, Error> {
        bind_raw(self, self.options)
    }

    /// Binds it with other options.
    pub fn bind_with<'de, T: Deserialize<'de>>(&'de self, options: Options) -> Result<T, Error> {
        bind_raw(self, options)
    }

    /// The value in the tree of its document, to inspect or to check against a schema. For a raw
    /// value that is flattened or stands beside a tag, it is the whole object, with the keys that
    /// are not its own.
    pub fn value(&self) -> Value<'_> {
        Handle { document: &self.document, position: self.position }.value()
    }

    /// The bytes of the source, as UTF-8.
    pub fn span(&self) -> Range<usize> {
        self.value().span()
    }

    #[cfg(feature = "derive")]
    pub(crate) fn with_only(self, key_starts: impl Iterator<Item = u32>) -> Self {
        let mut keys: Vec<_> = key_starts.collect();
        keys.sort_unstable();
        RawValue { keys: Some(keys.into()), ..self }
    }

    pub(crate) fn document(&self) -> &Arc<Document> {
        &self.document
    }

    /// The values of its entries, if it is only a part of an object.
    pub(crate) fn own_entries(&self) -> Option<impl Iterator<Item = Handle<'_>>> {
        self.keys.is_some().then(|| self.view().children().map(|child| child.handle))
    }

    fn view(&self) -> View<'_> {
        View { handle: Handle::of(self.value()), keys: self.keys.as_deref() }
    }
}

/// A raw value, or a value inside one.
#[derive(Clone, Copy)]
struct View<'a> {
    handle: Handle<'a>,
    keys: Option<&'a [u32]>,
}

impl<'a> View<'a> {
    fn children(self) -> impl Iterator<Item = View<'a>> {
        let View { handle, keys } = self;
        let is_own = move |&value: &usize| {
            let key = handle.at(value - 1).node();
            keys.is_none_or(|keys| keys.binary_search(&key.start).is_ok())
                && !(handle.position == 0 && is_schema_directive(&key, handle.document.source()))
        };
        let child = move |position| View { handle: handle.at(position), keys: None };
        children(handle.tape(), handle.position).filter(is_own).map(child)
    }

    fn key(self) -> std::borrow::Cow<'a, str> {
        self.handle.at(self.handle.position - 1).node().text(self.handle.document.source())
    }
}

impl PartialEq for View<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self.handle.value(), other.handle.value()) {
            (Value::Object(_), Value::Object(_)) => {
                let entry = |value: Self| (value.key(), value.handle.value());
                self.children().map(entry).eq(other.children().map(entry))
            }
            (ours, theirs) => ours == theirs,
        }
    }
}

impl Serialize for View<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kind = self.handle.node().kind;
        if kind.has_text() {
            let text = self.handle.node().text(self.handle.document.source());
            // A float is left as text if writing it would change its digits, as with `1.10`.
            match infer(&text).filter(|_| kind == Kind::Bare) {
                Some(Inferred::Bool(value)) => serializer.serialize_bool(value),
                Some(Inferred::Unsigned(value)) => serializer.serialize_u64(value),
                Some(Inferred::Signed(value)) => serializer.serialize_i64(value),
                Some(Inferred::Float(value)) if format!("{value:?}") == text => {
                    serializer.serialize_f64(value)
                }
                _ => serializer.serialize_str(&text),
            }
        } else if kind.is_unit() {
            serializer.serialize_unit()
        } else if kind == Kind::Sequence {
            serializer.collect_seq(self.children())
        } else {
            serializer.collect_map(self.children().map(|value| (value.key(), value)))
        }
    }
}

impl PartialEq for RawValue {
    fn eq(&self, other: &Self) -> bool {
        self.view() == other.view()
    }
}

impl Eq for RawValue {}

impl fmt::Debug for RawValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = crate::WriteOptions::new().compact(true).to_string(self);
        f.debug_tuple("RawValue").field(&text.unwrap_or_default().trim_end()).finish()
    }
}

/// A bare scalar is written as a number or bool if that keeps its text, and any other as text.
impl Serialize for RawValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.view().serialize(serializer)
    }
}

thread_local! {
    /// A visitor can be handed only serde's own data, so the raw value goes round the side.
    static HANDED_OVER: Cell<Option<RawValue>> = const { Cell::new(None) };
}

pub(crate) fn visit_raw<'de, V: Visitor<'de>>(
    raw: RawValue,
    visitor: V,
) -> Result<V::Value, Error> {
    HANDED_OVER.set(Some(raw));
    let result = visitor.visit_unit();
    HANDED_OVER.set(None);
    result
}

impl<'de> Deserialize<'de> for RawValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if crate::serde_private::replays_buffer::<D>()
            || crate::serde_private::flattens_buffer::<D>()
        {
            return Err(de::Error::custom(RAW_LIMIT));
        }
        deserializer.deserialize_unit_struct(RAW_NAME, RawVisitor)
    }
}

struct RawVisitor;

impl Visitor<'_> for RawVisitor {
    type Value = RawValue;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a `RawValue`, which works only with Styx")
    }

    fn visit_unit<E: de::Error>(self) -> Result<RawValue, E> {
        HANDED_OVER.take().ok_or_else(|| E::custom(RAW_LIMIT))
    }
}
