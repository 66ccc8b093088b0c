//! Binds Styx documents to Rust types and to schemas, and writes them back.
//!
//! A scalar is only text until the target type reads it, so `1.10` fills a `String` unchanged
//! and `"80"` fills a `u16`. That holds inside `#[serde(flatten)]` and tagged or untagged enums
//! too. For your own such types, the `derive` feature adds the faster and more exact
//! `#[styx_bind::direct]`.
//!
//! ```
//! use std::time::Duration;
//!
//! #[derive(serde::Deserialize, Debug)]
//! struct Server {
//!     version: String,
//!     port: u16,
//!     timeout: Option<Duration>,
//! }
//!
//! let server: Server = styx_bind::from_str("version 1.10\nport 8080\ntimeout 1m30s")?;
//! assert_eq!((&*server.version, server.port), ("1.10", 8080));
//! assert_eq!(server.timeout, Some(Duration::from_secs(90)));
//!
//! let error = styx_bind::from_str::<Server>("version 2\nprot 8080").unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "line 2, column 1, at `prot`: unknown key `prot`; did you mean `port`?",
//! );
//! # Ok::<(), styx_bind::Error>(())
//! ```

mod de;
#[cfg(feature = "derive")]
mod direct;
mod error;
#[cfg(feature = "layers")]
pub mod layers;
mod names;
mod options;
mod patch;
mod records;
mod scalar;
#[cfg(feature = "schema")]
pub mod schema;
mod ser;
mod serde_private;
mod types;

pub use de::Deserializer;
pub use error::Error;
pub use options::{Options, from_path, from_reader, from_slice, from_str, from_tree, from_value};
pub use patch::patch;
pub use records::Records;
pub use ser::{WriteOptions, to_string, to_value, to_writer};
/// Makes a flattened, untagged or tagged type bind with no buffer.
///
/// It stands above `#[derive(Deserialize)]` and reads the serde attributes that are already there.
/// Each variant is then tried on the document itself, so spans, 128-bit integers and errors work as
/// they do in a plain struct. Under any other format the type is exactly what serde derives.
///
/// ```
/// use styx_bind::Spanned;
///
/// #[styx_bind::direct]
/// #[derive(serde::Deserialize, Debug)]
/// #[serde(untagged)]
/// enum Listen {
///     Port(u16),
///     Full { host: String, port: Spanned<u16> },
/// }
///
/// let Listen::Full { port, .. } = styx_bind::from_str("host a, port 80")? else { panic!() };
/// assert_eq!((*port, port.span()), (80, 13..15));
/// assert!(matches!(serde_json::from_str("80"), Ok(Listen::Port(80))));
/// # Ok::<(), styx_bind::Error>(())
/// ```
#[cfg(feature = "derive")]
pub use styx_derive::direct;
#[cfg(feature = "report")]
pub use styx_parse::Report;
pub use styx_parse::{
    Code, Diagnostic, DiagnosticBuilder, Fix, KeyPath, Location, ParseOptions, Segment, Syntax,
};
pub use types::{Field, RawValue, Spanned, bytes, int128};

/// What the other Styx crates build on. They pin this crate's exact version, so nothing here
/// is a promise to anyone else.
#[doc(hidden)]
pub mod internal {
    pub use crate::de::bind_without_shortcuts;
    pub use crate::scalar::{Inferred, infer};
    #[cfg(feature = "derive")]
    pub use styx_derive::DirectDeserialize;

    /// What the code that `direct` writes refers to.
    #[cfg(feature = "derive")]
    pub mod direct {
        pub use crate::direct::{Layout, Marked, Way, deserialize, serde};
    }
}
