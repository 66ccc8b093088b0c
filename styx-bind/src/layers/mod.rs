//! Stacks defaults, files, the environment and flags, and binds the result.
//!
//! ```
//! use styx_bind::layers::Layers;
//!
//! #[derive(serde::Deserialize)]
//! struct Config {
//!     version: String,
//!     port: u16,
//!     hosts: Vec<String>,
//! }
//!
//! let config = Layers::new()
//!     .text("the defaults", "version 1.0, port 80, hosts (localhost)")
//!     .optional_file("/etc/app/absent.styx")
//!     .env_from("APP_", [("APP_VERSION", "1.10"), ("APP_HOSTS", "(a b)")])
//!     .flag("--port", "port", Some(8080))
//!     .bind::<Config>()?;
//! assert_eq!((&*config.value().version, config.value().port), ("1.10", 8080));
//! assert_eq!(config.origin("hosts[1]").unwrap().to_string(), "the variable APP_HOSTS");
//! # Ok::<(), styx_bind::Error>(())
//! ```

// `source` reads the layers, `merge` makes one tree of them, and `stack` writes that as a document
// for the binder, and leads each place in it back to its source. What only the type can know, such as
// whether an object is an enum, `settle` learns from the errors that binding gives.

mod layered;
mod merge;
mod settle;
mod source;
mod stack;

use std::{
    ffi::OsString,
    fmt,
    path::{Path, PathBuf},
};

use serde::{Serialize, de::DeserializeOwned};
#[cfg(feature = "schema")]
use styx_tree::Document;

#[cfg(feature = "schema")]
use crate::schema::{Bound, Diagnostics, Schema, Typed};
use crate::{Code, Deserializer, Diagnostic, Error, Options};
pub use layered::{Layered, Origin};
use settle::Judge;
use source::Sources;
use stack::Stack;

/// The sources of a configuration, each overriding those before it. Files are read when it is bound.
///
/// Objects merge deeply. Scalars, sequences and unit replace what was there, and so does another
/// variant of an enum.
#[derive(Clone, Default)]
#[must_use]
pub struct Layers {
    layers: Vec<Layer>,
    options: Options,
}

#[derive(Clone)]
enum Layer {
    Text { name: String, text: String },
    File { path: PathBuf, is_optional: bool },
    Variables { prefix: String, all: Vec<(OsString, OsString)> },
    Flag { name: String, path: String, text: String },
    Fault(Diagnostic),
}

impl Layers {
    /// No layers yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the layers are read and bound. A schema brings its own options instead.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    fn push(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Adds Styx text, which errors and origins call `name`.
    pub fn text(self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.push(Layer::Text { name: name.into(), text: text.into() })
    }

    /// Adds a value as [`to_string`](crate::to_string) writes it. A field that is `None` overrides nothing.
    ///
    /// ```
    /// #[derive(serde::Serialize, serde::Deserialize, Default)]
    /// struct Config {
    ///     retries: u8,
    ///     name: Option<String>,
    /// }
    ///
    /// let layers = styx_bind::layers::Layers::new().value("the defaults", &Config::default());
    /// assert_eq!(layers.text("app.styx", "name web").bind::<Config>()?.value().retries, 0);
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub fn value(self, name: impl Into<String>, value: &(impl Serialize + ?Sized)) -> Self {
        match crate::to_string(value) {
            Ok(text) => self.text(name, text),
            Err(error) => self.push(Layer::Fault(error.with_file(&name.into()).into())),
        }
    }

    /// Adds a file that must exist.
    pub fn file(self, path: impl AsRef<Path>) -> Self {
        self.push(Layer::File { path: path.as_ref().to_owned(), is_optional: false })
    }

    /// Adds a file that may be absent. One that exists and cannot be read is still an error.
    pub fn optional_file(self, path: impl AsRef<Path>) -> Self {
        self.push(Layer::File { path: path.as_ref().to_owned(), is_optional: true })
    }

    /// Adds the environment variables whose names start with `prefix`, such as `APP_`.
    ///
    /// `__` parts nested keys, and a field or variant is found whatever its case, `-` and `_`. A value is
    /// text, unless it is a Styx sequence, object or tag and the type takes that.
    pub fn env(self, prefix: &str) -> Self {
        self.env_from(prefix, std::env::vars_os())
    }

    /// Like [`env`](Self::env), with these variables in place of the process's own.
    pub fn env_from(
        self,
        prefix: &str,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Self {
        let separator = if prefix.is_empty() || prefix.ends_with('_') { "" } else { "_" };
        let prefix = [prefix, separator].concat();
        let all = variables.into_iter().map(|(name, text)| (name.into(), text.into()));
        let all = all
            .filter(|(name, _)| name.as_encoded_bytes().starts_with(prefix.as_bytes()))
            .collect();
        self.push(Layer::Variables { prefix, all })
    }

    /// Adds the flag `name`, which sets the dotted `path`, if it was given. Its value is read as a variable's is.
    ///
    /// ```
    /// # use std::collections::HashMap;
    /// let (verbose, port) = (false, None::<u16>);
    /// let config = styx_bind::layers::Layers::new()
    ///     .text("app.styx", "verbose true, port 80")
    ///     .flag("--verbose", "verbose", verbose.then_some(true))
    ///     .flag("--port", "port", port)
    ///     .bind::<HashMap<String, String>>()?;
    /// assert_eq!((&*config.value()["verbose"], &*config.value()["port"]), ("true", "80"));
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub fn flag(self, name: &str, path: &str, value: Option<impl fmt::Display>) -> Self {
        let Some(value) = value else { return self };
        self.push(Layer::Flag {
            name: format!("the flag {name}"),
            path: path.to_owned(),
            text: value.to_string(),
        })
    }

    /// Adds each `path=value` that was given to the flag `name`, such as `--set`.
    ///
    /// ```
    /// # use std::collections::HashMap;
    /// let layers = styx_bind::layers::Layers::new().assignments("--set", ["db.url=pg://a?ssl=on"]);
    /// let config = layers.bind::<HashMap<String, HashMap<String, String>>>()?;
    /// assert_eq!(config.value()["db"]["url"], "pg://a?ssl=on");
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub fn assignments(self, name: &str, all: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        all.into_iter().fold(self, |layers, it| match source::split_assignment(it.as_ref()) {
            Ok((path, text)) => layers.flag(&format!("{name} {path}"), path, Some(text)),
            Err(error) => layers.push(Layer::Fault(error.with_file(&format!("the flag {name}")))),
        })
    }

    /// Reads, merges and binds the layers. An error names the source that gave the value.
    pub fn bind<T: DeserializeOwned>(&self) -> Result<Layered<T>, Error> {
        let (stack, options) =
            self.stack(self.options, &|document, options| options.check_value::<T>(document))?;
        let mut deserializer = Deserializer::from_value(&stack.document, options);
        let value = deserializer.bind().map_err(|error| {
            // `APP_DB_URL` for `APP_DB__URL` is the cause of a missing field, though it comes later.
            let others = (error.code() == Code::MissingField)
                .then(|| options.check_value::<T>(&stack.document));
            let is_misspelt =
                |it: &&Diagnostic| it.code() == Code::UnknownKey && stack.is_in_setting(it);
            stack.trace(others.iter().flatten().find(is_misspelt).unwrap_or(&error))
        })?;
        let warnings = deserializer.warnings().iter().map(|it| stack.trace(it)).collect();
        Ok(Layered { value, warnings, stack })
    }

    /// Binds the layers to a schema, and gives all the errors that it finds.
    ///
    /// ```
    /// let schema = "port @u16{min 1}, log @default(@stderr @enum{stderr, file @string})".parse()?;
    /// let layers = styx_bind::layers::Layers::new().env_from("APP_", [("APP_PORT", "0")]);
    /// let errors = layers.bind_schema(&schema).unwrap_err();
    /// assert_eq!(errors[0].file(), Some("the variable APP_PORT"));
    /// # Ok::<(), styx_bind::schema::Diagnostics>(())
    /// ```
    #[cfg(feature = "schema")]
    pub fn bind_schema(&self, schema: &Schema) -> Result<Layered<Typed>, Diagnostics> {
        self.through(schema, |schema, document| schema.bind(document))
    }

    /// Binds a serde type through a schema, as [`Schema::deserialize`] does.
    #[cfg(feature = "schema")]
    pub fn bind_through<T: DeserializeOwned>(
        &self,
        schema: &Schema,
    ) -> Result<Layered<T>, Diagnostics> {
        self.through(schema, |schema, document| schema.deserialize(document))
    }

    #[cfg(feature = "schema")]
    fn through<T>(
        &self,
        schema: &Schema,
        bind: impl Fn(&Schema, &Document) -> Result<Bound<T>, Diagnostics>,
    ) -> Result<Layered<T>, Diagnostics> {
        let judge = |document: &Document, options| {
            schema.clone().options(options).check(document).errors().cloned().collect()
        };
        let (stack, options) = self.stack(schema.options, &judge)?;
        let trace = |all: &Diagnostics| Vec::from_iter(all.iter().map(|it| stack.trace(it)));
        let bound = bind(&schema.clone().options(options), &stack.document)
            .map_err(|all| Diagnostics(trace(&all)))?;
        Ok(Layered { warnings: trace(bound.warnings()), value: bound.into_value(), stack })
    }

    /// The merged document, and the options to bind it with.
    fn stack(&self, options: Options, judge: Judge<'_>) -> Result<(Stack, Options), Diagnostic> {
        settle::settle(Sources::read(&self.layers, options.parse)?.into(), options, judge)
    }
}

/// Shows no values, which may be secrets.
impl fmt::Debug for Layers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layers").field("count", &self.layers.len()).finish_non_exhaustive()
    }
}
