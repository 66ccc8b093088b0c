//! Checks a document against a Styx schema, and binds it to typed values.
//!
//! A schema is itself a Styx document. Scalars are read by the same rules as for serde types, and
//! the same fault has the same code and span.
//!
//! ```
//! use styx_bind::schema::Schema;
//!
//! let schema: Schema = "name @string, port @default(80 @u16), timeout? @duration".parse()?;
//!
//! let server = schema.bind_str("name 007, timeout 30s")?.into_value();
//! assert_eq!(server.get("port").and_then(|port| port.as_u64()), Some(80));
//! assert_eq!(serde_json::to_string(&server)?, r#"{"name":"007","port":80,"timeout":"30s"}"#);
//!
//! let found = schema.check_str("nmae demo, port 70000");
//! let codes: Vec<_> = found.errors().map(|error| error.code().as_str()).collect();
//! assert_eq!(codes, ["unknown-key", "out-of-range"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builtin;
mod check;
mod compile;
mod decimal;
mod declaration;
mod deserialize;
mod diagnostics;
mod form;
#[cfg(feature = "json-schema")]
mod json;
mod loader;
mod model;
mod outline;
mod scalar;
mod slot;
mod timestamp;
mod typed;

use std::{fmt, path::Path, str::FromStr, sync::Arc};

use serde::{Deserialize, de::DeserializeOwned};
use styx_tree::{Document, Value, internal::Handle};

use crate::{Diagnostic, Options, error::MAX_ERRORS};
pub use builtin::Builtin;
use check::Checker;
pub use declaration::Declaration;
pub use diagnostics::Diagnostics;
#[cfg(feature = "schemars")]
pub use json::schema_for;
#[cfg(feature = "json-schema")]
pub use json::{Conversion, export_json_schema, import_json_schema};
pub use loader::Loader;
use model::Model;
pub use outline::{Definition, Outline};
pub use slot::{Slot, SlotKind};
pub use typed::{Typed, TypedKind};

/// A compiled schema. It is `Send` and `Sync`, and clones share it.
///
/// Get one with [`str::parse`], [`Schema::from_path`] or a [`Loader`].
#[derive(Clone)]
pub struct Schema {
    model: Arc<Model>,
    pub(crate) options: Options,
    max_errors: usize,
}

/// A typed value, and the warnings that binding it gave.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound<T = Typed> {
    value: T,
    warnings: Diagnostics,
}

impl Schema {
    /// Reads and compiles a file and its imports.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Loader::new().load(path)
    }

    /// What compiling warned about, such as unknown type names.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.model.warnings
    }

    /// Sets how documents are read and bound.
    ///
    /// ```
    /// use styx_bind::{Options, schema::Schema};
    ///
    /// let schema: Schema = "dry_run @bool".parse()?;
    /// let schema = schema.options(Options::new().lenient(true).loose(true).naming(true));
    /// let found = schema.check_str("dry-run yes, colour red");
    /// assert_eq!((found.errors().count(), found.warnings().count()), (0, 1));
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    #[must_use]
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Sets how many errors, and how many warnings, one check reports: 100 by default, and at
    /// least 1. If there are more, the last diagnostic has the code `too-many-errors`.
    #[must_use]
    pub fn max_errors(mut self, count: usize) -> Self {
        self.max_errors = count.max(1);
        self
    }

    /// The errors and warnings in a document, or in any value of one, up to
    /// [`max_errors`](Self::max_errors). No typed value is built.
    ///
    /// In a [`Recovered`](styx_tree::Recovered) tree, it checks the parts that did parse, and leaves out
    /// what may be due to a syntax error alone.
    pub fn check<'d>(&self, value: impl Into<Value<'d>>) -> Diagnostics {
        let value = value.into();
        let mut found = self.faults(value);
        found.0.retain(|fault| !Handle::of(value).is_echo(fault));
        found
    }

    /// Parses and checks. A syntax error is the only diagnostic.
    pub fn check_str(&self, source: &str) -> Diagnostics {
        self.parse(source).map_or_else(|error| error, |document| self.check(&document))
    }

    /// The typed value of a document or any value of one, or all that [`check`](Self::check) finds.
    pub fn bind<'d>(&self, value: impl Into<Value<'d>>) -> Result<Bound, Diagnostics> {
        let value = value.into();
        Handle::of(value).check_valid()?;
        #[cfg(feature = "json-validator")]
        if let Some(applied) = &self.model.applied {
            return applied.bind(self, value);
        }
        self.checker(value).bind(self.model.root)
    }

    /// Parses and binds.
    pub fn bind_str(&self, source: &str) -> Result<Bound, Diagnostics> {
        self.bind(&self.parse(source)?)
    }

    /// Binds a serde type, after the schema's constraints and defaults have applied.
    ///
    /// A struct gets a flattened field nested if it has a field of that name, and flat if not, so
    /// `#[serde(flatten)]` works too. The schema decides which keys are known. Errors point into
    /// the document, or into the schema if `T` refuses a default.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct User<'a> {
    ///     name: &'a str,
    /// }
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Admin<'a> {
    ///     #[serde(borrow)]
    ///     user: User<'a>,
    ///     level: u8,
    /// }
    ///
    /// let source = "user @flatten({name @string}), level @default(1 @u8{max 3})";
    /// let schema: styx_bind::schema::Schema = source.parse()?;
    /// let document = styx_tree::parse("name Alice")?;
    /// let admin: Admin = schema.deserialize(&document)?.into_value();
    /// assert_eq!((admin.user.name, admin.level), ("Alice", 1));
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    pub fn deserialize<'de, T: Deserialize<'de>>(
        &'de self,
        value: impl Into<Value<'de>>,
    ) -> Result<Bound<T>, Diagnostics> {
        deserialize::deserialize(self, value.into())
    }

    /// Parses and [deserializes](Self::deserialize).
    pub fn deserialize_str<T: DeserializeOwned>(
        &self,
        source: &str,
    ) -> Result<Bound<T>, Diagnostics> {
        self.deserialize(&self.parse(source)?)
    }

    fn parse(&self, source: &str) -> Result<Document, Diagnostics> {
        Ok(Document::parse_with(source, self.options.parse)?)
    }

    /// Whether each key and value of a valid document stands for just what it says.
    fn has_plain_reading(&self) -> bool {
        #[cfg(feature = "json-validator")]
        if self.model.applied.is_some() {
            return false;
        }
        !(self.options.lenient || self.options.loose || self.options.naming)
    }

    fn faults(&self, value: Value<'_>) -> Diagnostics {
        #[cfg(feature = "json-validator")]
        if let Some(applied) = &self.model.applied {
            return applied.check(self, value);
        }
        self.checker(value).check(self.model.root)
    }

    fn checker<'a>(&'a self, value: Value<'a>) -> Checker<'a> {
        Checker::new(&self.model, value, self.options, self.max_errors)
    }
}

/// Compiles text that has no imports. See [`Loader::load_str`].
impl FromStr for Schema {
    type Err = Diagnostics;

    fn from_str(source: &str) -> Result<Self, Diagnostics> {
        Loader::new().load_str(source, None)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let files: Vec<_> = self.model.files.iter().map(|file| &file.name).collect();
        f.debug_struct("Schema")
            .field("files", &files)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

impl<T> Bound<T> {
    /// The value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value, without the warnings.
    pub fn into_value(self) -> T {
        self.value
    }

    /// Deprecated values, and the keys that lenient binding skipped.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}
