//! Writes Rust values as new Styx text.

mod key;
mod scalar_struct;
mod serializer;
mod sink;

use std::{fmt, io};

use serde::Serialize;
use styx_parse::internal::DiagnosticBuilder;
use styx_tree::{ValueBuf, internal::Writer};

use crate::{Code, Diagnostic, Error, ParseOptions};
pub(crate) use key::spell_bytes;
pub(crate) use serializer::Serializer;
pub(crate) use sink::{Hint, Order, Outcome, SCHEMA, Sink};

/// Writes a value as a readable document that binds back to an equal value.
///
/// A field that is `None` is left out, and a value that is not an object is written as `@ value`.
///
/// ```
/// use std::time::Duration;
///
/// #[derive(serde::Serialize)]
/// enum Status {
///     Ready,
/// }
///
/// #[derive(serde::Serialize)]
/// struct Job {
///     version: &'static str,
///     status: Status,
///     every: Duration,
///     owner: Option<String>,
/// }
///
/// let every = Duration::from_secs(5400);
/// let job = Job { version: "1.10", status: Status::Ready, every, owner: None };
/// assert_eq!(styx_bind::to_string(&job)?, "version \"1.10\"\nstatus.Ready\nevery 1h30m\n");
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String, Error> {
    WriteOptions::new().to_string(value)
}

/// Writes what [`to_string`] gives. If the value cannot be written, `writer` gets nothing.
///
/// ```
/// let mut bytes = Vec::new();
/// styx_bind::to_writer(&mut bytes, &[1, 2])?;
/// assert_eq!(bytes, b"@ (1 2)\n");
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn to_writer<T: Serialize + ?Sized>(writer: impl io::Write, value: &T) -> Result<(), Error> {
    WriteOptions::new().to_writer(writer, value)
}

/// Makes an owned value, to inspect, to bind, or to put into a document.
///
/// ```
/// let size = styx_bind::to_value(&(640, 480))?;
/// assert_eq!(styx_bind::from_value::<Vec<u16>>(&size)?, [640, 480]);
///
/// let mut document = styx_tree::parse("size auto // pixels")?;
/// document.edit(|editor| editor.set("size", size))?;
/// assert_eq!(document.to_string(), "size (640 480) // pixels");
/// # Ok::<(), styx_bind::Error>(())
/// ```
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<ValueBuf, Error> {
    WriteOptions::new().to_value(value)
}

/// How to write. Every switch is off by default.
///
/// ```
/// let results: Vec<Result<(), u8>> = vec![Ok(()), Err(5)];
/// let options = styx_bind::WriteOptions::new().compact(true);
/// assert_eq!(options.to_string(&results)?, "@ ({Ok @} {Err 5})");
/// assert_eq!(options.tags(true).to_string(&results)?, "@ (@Ok @Err\"5\")");
/// # Ok::<(), styx_bind::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WriteOptions {
    compact: bool,
    tags: bool,
    scalar_variants: bool,
    explicit_none: bool,
    limits: ParseOptions,
}

impl WriteOptions {
    /// The defaults.
    pub const fn new() -> Self {
        WriteOptions {
            compact: false,
            tags: false,
            scalar_variants: false,
            explicit_none: false,
            limits: ParseOptions::new(),
        }
    }

    /// What types that were written for JSON, TOML or YAML need in order to read back:
    /// [`scalar_variants`](Self::scalar_variants) and [`explicit_none`](Self::explicit_none).
    ///
    /// Read the text with [`Options::portable`](crate::Options::portable).
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// enum Format {
    ///     Date,
    /// }
    ///
    /// #[derive(serde::Serialize)]
    /// struct Column {
    ///     format: Format,
    ///     width: Option<u8>,
    /// }
    ///
    /// let column = Column { format: Format::Date, width: None };
    /// assert_eq!(styx_bind::to_string(&column)?, "format.Date\n");
    /// assert_eq!(styx_bind::WriteOptions::portable().to_string(&column)?, "format Date\nwidth @\n");
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    pub const fn portable() -> Self {
        Self::new().scalar_variants(true).explicit_none(true)
    }

    /// Writes one line, with no line break at its end.
    #[must_use]
    pub const fn compact(self, compact: bool) -> Self {
        WriteOptions { compact, ..self }
    }

    /// Writes enums as tags, `status @ok`, where the variant's name allows it.
    #[must_use]
    pub const fn tags(self, tags: bool) -> Self {
        WriteOptions { tags, ..self }
    }

    /// Writes a unit variant as a scalar, `status ok`, even with [`tags`](Self::tags).
    ///
    /// That suits a `Deserialize` that reads a string. A derived one needs
    /// [`loose`](crate::Options::loose) to read it.
    ///
    /// ```
    /// let options = styx_bind::WriteOptions::new().scalar_variants(true);
    /// assert_eq!(options.to_string(&[std::ops::Bound::<u8>::Unbounded])?, "@ (Unbounded)\n");
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    #[must_use]
    pub const fn scalar_variants(self, scalar_variants: bool) -> Self {
        WriteOptions { scalar_variants, ..self }
    }

    /// Writes a field that is `None` as `@`, for a type that tells that from a missing key.
    ///
    /// A field that `skip_serializing_if` skips is still left out, and so is
    /// [`Field::Absent`](crate::Field::Absent).
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Feature {
    ///     geometry: Option<String>,
    /// }
    ///
    /// let options = styx_bind::WriteOptions::new().explicit_none(true);
    /// assert_eq!(options.to_string(&Feature { geometry: None })?, "geometry @\n");
    /// # Ok::<(), styx_bind::Error>(())
    /// ```
    #[must_use]
    pub const fn explicit_none(self, explicit_none: bool) -> Self {
        WriteOptions { explicit_none, ..self }
    }

    /// Sets the depth and size that the reader will allow. Going past them is an error.
    #[must_use]
    pub const fn limits(self, limits: ParseOptions) -> Self {
        WriteOptions { limits, ..self }
    }

    /// [`to_string`] with these options.
    pub fn to_string<T: Serialize + ?Sized>(self, value: &T) -> Result<String, Error> {
        Ok(self.write(self.writer(), value)?.finish()?)
    }

    /// [`to_writer`] with these options.
    pub fn to_writer<T: Serialize + ?Sized>(
        self,
        mut writer: impl io::Write,
        value: &T,
    ) -> Result<(), Error> {
        let text = self.to_string(value)?;
        let written = writer.write_all(text.as_bytes()).and_then(|()| writer.flush());
        Ok(written.map_err(Diagnostic::from)?)
    }

    /// [`to_value`] with these options.
    pub fn to_value<T: Serialize + ?Sized>(self, value: &T) -> Result<ValueBuf, Error> {
        Ok(self.write(self.writer().alone(), value)?.finish_value()?)
    }

    fn writer(self) -> Writer {
        Writer::new(self.limits).compact(self.compact).tags(self.tags)
    }

    fn write<T: Serialize + ?Sized>(self, writer: Writer, value: &T) -> Result<Writer, Error> {
        let mut serializer = Serializer::new(writer, self);
        match value.serialize(&mut serializer) {
            Ok(()) => Ok(serializer.sink),
            Err(error) => {
                let error = DiagnosticBuilder::from(Diagnostic::from(error));
                Err(error.path(serializer.sink.path()).build().into())
            }
        }
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        DiagnosticBuilder::new(Code::InvalidValue, message.to_string()).build().into()
    }
}
