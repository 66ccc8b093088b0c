//! The entry points, and the options that they take.

use std::{borrow::Cow, fs::File, io::Read, path::Path};

use serde::{Deserialize, de::DeserializeOwned};
use styx_parse::internal::read_to_limit;
use styx_tree::{Document, Recovered, Value};

use crate::{
    Deserializer, Diagnostic, Error, ParseOptions,
    de::{Binder, check},
};

/// Binds text, streaming, with no tree. `T` may borrow from the text.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct User<'a> {
///     name: &'a str,
///     groups: Vec<&'a str>,
/// }
///
/// let user: User = styx_bind::from_str("name root\ngroups (wheel \"power users\")")?;
/// assert_eq!((user.name, user.groups[1]), ("root", "power users"));
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn from_str<'de, T: Deserialize<'de>>(source: &'de str) -> Result<T, Error> {
    Options::new().from_str(source)
}

/// Binds UTF-8, or UTF-16 with a byte-order mark. Only UTF-8 can be borrowed from.
///
/// ```
/// assert_eq!(styx_bind::from_slice::<Vec<u8>>(b"@ (1 2)")?, [1, 2]);
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T, Error> {
    Options::new().from_slice(bytes)
}

/// Reads to the end, within the size limit, and binds as [`from_slice`] does.
///
/// ```
/// assert!(styx_bind::from_reader::<bool>(&b"@ true"[..])?);
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn from_reader<T: DeserializeOwned>(reader: impl Read) -> Result<T, Error> {
    Options::new().from_reader(reader)
}

/// Reads and binds a file. Errors name it.
///
/// ```
/// let error = styx_bind::from_path::<u8>("absent.styx").unwrap_err();
/// assert_eq!((error.code(), error.file()), (styx_bind::Code::Io, Some("absent.styx")));
/// ```
pub fn from_path<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T, Error> {
    Options::new().from_path(path)
}

/// Binds a tree. The value or error is the one that [`from_str`] gives for its text.
///
/// ```
/// use std::collections::BTreeMap;
///
/// let document = styx_tree::parse("404 gone")?;
/// let texts: BTreeMap<u16, &str> = styx_bind::from_tree(&document)?;
/// assert_eq!(texts[&404], "gone");
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn from_tree<'de, T: Deserialize<'de>>(document: &'de Document) -> Result<T, Error> {
    Options::new().from_tree(document)
}

/// Binds any value of a tree. Errors give their place and path in the whole document.
///
/// ```
/// let document = styx_tree::parse("window.size (640 480)")?;
/// let size: (u32, u32) = styx_bind::from_value(document.lookup("window.size")?)?;
/// assert_eq!(size, (640, 480));
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn from_value<'de, T: Deserialize<'de>>(value: impl Into<Value<'de>>) -> Result<T, Error> {
    Options::new().from_value(value)
}

/// How to bind. Every switch is off by default.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Job {
///     dry_run: bool,
///     tags: Vec<String>,
/// }
///
/// let options = styx_bind::Options::new().loose(true).naming(true);
/// let job: Job = options.from_str("dry-run\ntags nightly")?;
/// assert!(job.dry_run && job.tags == ["nightly"]);
/// # Ok::<(), styx_bind::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) parse: ParseOptions,
    pub(crate) lenient: bool,
    pub(crate) loose: bool,
    pub(crate) naming: bool,
    pub(crate) infer: bool,
    /// Whether a lone value fills a variant's sequence only if no variant takes it as it is.
    pub(crate) is_portable: bool,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        let parse = ParseOptions::new();
        Options {
            parse,
            lenient: false,
            loose: false,
            naming: false,
            infer: false,
            is_portable: false,
        }
    }

    /// The options for types that were written for TOML, YAML or JSON: [`loose`](Self::loose),
    /// since those formats name a unit variant with a string, and [`infer`](Self::infer), since
    /// such types often go through a dynamic value. In an untagged enum, the first variant
    /// that takes the value as JSON would give it wins: `false` is a bool, `"1"` is text, and a lone
    /// value is no sequence. Only if there is none is the value read in another way.
    ///
    /// ```
    /// #[derive(serde::Deserialize, Debug, PartialEq)]
    /// enum Level {
    ///     Warn,
    /// }
    ///
    /// let read: (Level, serde_json::Value) = styx_bind::Options::portable().from_str("@ (Warn 3)")?;
    /// assert_eq!(read, (Level::Warn, 3.into()));
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub const fn portable() -> Self {
        Options { is_portable: true, ..Options::new().loose(true).infer(true) }
    }

    /// Skips unknown keys. [`Deserializer::warnings`] lists them.
    #[must_use]
    pub const fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Lets bools take `1 0 yes no on off` in any case and unit as true, a scalar name a unit
    /// variant, and a lone value fill a sequence.
    #[must_use]
    pub const fn loose(mut self, loose: bool) -> Self {
        self.loose = loose;
        self
    }

    /// Matches fields and variants whatever their case, `-` and `_`. Map keys are left alone.
    #[must_use]
    pub const fn naming(mut self, naming: bool) -> Self {
        self.naming = naming;
        self
    }

    /// Gives a target that asks for no type bare scalars as numbers and bools, where JSON would
    /// spell them so.
    #[must_use]
    pub const fn infer(mut self, infer: bool) -> Self {
        self.infer = infer;
        self
    }

    /// Sets the syntax and limits for reading text.
    #[must_use]
    pub const fn parse_options(mut self, parse: ParseOptions) -> Self {
        self.parse = parse;
        self
    }

    /// [`from_str`] with these options.
    pub fn from_str<'de, T: Deserialize<'de>>(self, source: &'de str) -> Result<T, Error> {
        Binder::streaming(source, source, self).bind_root()
    }

    /// [`from_slice`] with these options.
    pub fn from_slice<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<T, Error> {
        match styx_parse::decode(bytes)?.0 {
            Cow::Borrowed(source) => self.from_str(source),
            Cow::Owned(source) => Binder::streaming(&source, "", self).bind_root(),
        }
    }

    /// [`from_reader`] with these options.
    pub fn from_reader<T: DeserializeOwned>(self, reader: impl Read) -> Result<T, Error> {
        self.from_slice(&read_to_limit(reader, self.parse)?)
    }

    /// [`from_path`] with these options.
    pub fn from_path<T: DeserializeOwned>(self, path: impl AsRef<Path>) -> Result<T, Error> {
        let path = path.as_ref();
        File::open(path)
            .map_err(|error| Diagnostic::from(error).into())
            .and_then(|file| self.from_reader(file))
            .map_err(|error| error.with_file(&path.to_string_lossy()))
    }

    /// [`from_tree`] with these options.
    pub fn from_tree<'de, T: Deserialize<'de>>(self, document: &'de Document) -> Result<T, Error> {
        self.from_value(document)
    }

    /// [`from_value`] with these options.
    pub fn from_value<'de, T: Deserialize<'de>>(
        self,
        value: impl Into<Value<'de>>,
    ) -> Result<T, Error> {
        Deserializer::from_value(value, self).bind()
    }

    /// The errors that can be found in binding `source` to `T`, in the order of the source.
    ///
    /// The list is empty exactly when [`from_str`](Self::from_str) succeeds, and otherwise has that
    /// error in it. Text with syntax errors gives only those. After 100 errors, one more with the
    /// code `too-many-errors` ends the list.
    ///
    /// To get past a fault, it runs `Deserialize` again with made-up values in the fault's place,
    /// and drops the result. It finds only the first fault in an untagged enum or in what goes
    /// through serde's buffer, and does not validate a value that has a fault inside it.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Server {
    ///     name: String,
    ///     ports: Vec<u16>,
    /// }
    ///
    /// let found = styx_bind::Options::new().check::<Server>("nmae web\nports (http 80 99999)");
    /// let paths: Vec<_> = found.iter().map(|error| error.path().to_string()).collect();
    /// assert_eq!(paths, ["nmae", "ports[0]", "ports[2]"]);
    /// ```
    #[must_use]
    pub fn check<'de, T: Deserialize<'de>>(self, source: &'de str) -> Vec<Diagnostic> {
        let recovered = Recovered::parse_with(source, self.parse);
        match recovered.errors() {
            [] => check::<T>(source, (&recovered).into(), self),
            errors => errors.to_vec(),
        }
    }

    /// [`check`](Self::check) for a document or any value of one. The list is empty exactly when
    /// [`from_value`](Self::from_value) succeeds.
    ///
    /// ```
    /// let document = styx_tree::parse("window.size (wide tall)")?;
    /// let size = document.lookup("window.size")?;
    /// let found = styx_bind::Options::new().check_value::<(u32, u32)>(size);
    /// assert_eq!(found[1].path().to_string(), "window.size[1]");
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    #[must_use]
    pub fn check_value<'de, T: Deserialize<'de>>(
        self,
        value: impl Into<Value<'de>>,
    ) -> Vec<Diagnostic> {
        let value = value.into();
        check::<T>(value.document().source(), value, self)
    }
}
