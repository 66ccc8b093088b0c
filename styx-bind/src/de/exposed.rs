//! The public `Deserializer`.

use std::fmt;

use serde::de::{self, Deserialize, Visitor};
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::Value;

use super::{Binder, ValueDeserializer, buffer::unchecked_guess};
use crate::{Diagnostic, Error, Options};

/// A serde `Deserializer` over text or a tree, for wrappers, seeds and warnings.
///
/// [`bind`](Self::bind) is exact, like [`from_str`](crate::from_str). Used through the serde trait
/// it is exact for types that do not buffer, and for those marked `#[styx_bind::direct]`. Any other
/// flattened, untagged or internally tagged type is exact only if no wrapper stands between the binder and the field or element that holds it.
/// Otherwise it gets a best effort: bare scalars are offered as numbers and bools where JSON
/// would spell them so, its unknown keys go unnoticed, and [`warnings`](Self::warnings) says so. To keep both the wrapper and exactness,
/// apply the wrapper inside the `Deserialize` of a newtype, and bind that.
///
/// # Collecting the keys that lenient binding skips
///
/// ```
/// use styx_bind::{Deserializer, Options};
///
/// #[derive(serde::Deserialize)]
/// struct Server {
///     port: u16,
/// }
///
/// let mut deserializer = Deserializer::new("port 80\ncolour red", Options::new().lenient(true));
/// assert_eq!(deserializer.bind::<Server>()?.port, 80);
/// assert_eq!(deserializer.warnings()[0].span(), Some(8..14));
/// # Ok::<(), styx_bind::Error>(())
/// ```
///
/// # Under a wrapper
///
/// ```
/// use std::collections::BTreeMap;
///
/// let mut deserializer = styx_bind::Deserializer::new("a (1 x)", styx_bind::Options::new());
/// let result = serde_path_to_error::deserialize::<_, BTreeMap<String, Vec<u8>>>(&mut deserializer);
/// assert_eq!(result.unwrap_err().path().to_string(), "a[1]");
/// ```
pub struct Deserializer<'de>(Binder<'de, 'de>);

impl<'de> Deserializer<'de> {
    /// Streams from text.
    pub fn new(source: &'de str, options: Options) -> Self {
        Deserializer(Binder::streaming(source, source, options))
    }

    /// Reads a document or any value of one.
    pub fn from_value(value: impl Into<Value<'de>>, options: Options) -> Self {
        Deserializer(Binder::on_tree(value.into(), options))
    }

    /// Binds the input, from its start, to `T`.
    pub fn bind<T: Deserialize<'de>>(&mut self) -> Result<T, Error> {
        self.restart().bind_root()
    }

    /// A warning for each unknown key that the last lenient binding skipped, in source order.
    /// There is also one if a wrapper hid a buffered type, so that its values had to be guessed.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut skipped = self.0.skipped.clone();
        skipped.extend(self.0.buffering.first_guess().map(|node| unchecked_guess(&node)));
        skipped.sort_by_key(|error| error.place().map(|place| place.start));
        let as_warning = |error| DiagnosticBuilder::from(error).warning().build();
        self.0.diagnose(&skipped).into_iter().map(as_warning).collect()
    }

    /// Leaves errors unworded, for a schema that may be only trying a variant, and shares the copy
    /// of the document that raw values get.
    #[cfg(feature = "schema")]
    pub(crate) fn inside_schema(
        mut self,
        is_trying: bool,
        document: Option<std::sync::Arc<styx_tree::Document>>,
    ) -> Self {
        (self.0.words_errors, self.0.shared_document) = (!is_trying, document);
        self
    }

    #[cfg(feature = "schema")]
    pub(crate) fn shared_document(&self) -> Option<std::sync::Arc<styx_tree::Document>> {
        self.0.shared_document.clone()
    }

    fn restart(&mut self) -> &mut Binder<'de, 'de> {
        let Binder { source, options, tree, words_errors, .. } = self.0;
        let shared_document = self.0.shared_document.take();
        self.0 = Binder {
            tree,
            words_errors,
            shared_document,
            ..Binder::streaming(source, source, options)
        };
        &mut self.0
    }
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("options", &self.0.options).finish_non_exhaustive()
    }
}

macro_rules! from_the_start {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            let binder = self.restart();
            let node = &binder.start()?;
            let result = binder.bind_unknown_type(|binder| {
                ValueDeserializer { binder, node }.$method($($argument,)* visitor)
            });
            binder.finish(result)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    #[cfg(feature = "derive")]
    #[inline]
    fn is_human_readable(&self) -> bool {
        crate::direct::answer()
    }

    from_the_start! {
        deserialize_any() deserialize_bool() deserialize_char()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}
