//! A lossless tree for Styx documents.
//!
//! A [`Document`] owns its text, so it prints back byte for byte, and every [`Value`] and
//! [`Key`] knows its span and the [`Form`] it was written in.
//!
//! ```
//! use styx_tree::{Form, Value};
//!
//! let source = "/// Where to listen.\nserver.port 8080 // not 80\nhosts (a b)\n";
//! let document = styx_tree::parse(source)?;
//! assert_eq!(document.to_string(), source);
//!
//! let port = document.lookup("server.port")?;
//! assert_eq!((port.parse::<u16>()?, port.span()), (8080, 33..37));
//! assert_eq!(document.lookup("server")?.form(), Form::Dotted);
//!
//! let Some(Value::Sequence(hosts)) = document.get("hosts") else { panic!() };
//! assert_eq!(hosts.len(), 2);
//! # Ok::<(), styx_tree::Diagnostic>(())
//! ```
//!
//! An [`Editor`] changes a document and leaves every other byte alone, a [`ValueBuf`] is a value
//! built in code, and a [`Formatter`] tidies the layout. [`Document::diff`] compares two
//! documents, and [`recover`] reads text that has syntax errors.

mod comments;
mod diff;
mod document;
mod edit;
mod index;
mod lookup;
mod object;
mod read;
mod recovered;
mod sequence;
mod suggest;
mod token;
mod value;
mod value_buf;
mod walk;
mod write;

pub use diff::Difference;
pub use document::{Comment, Document, parse};
pub use edit::{Clipping, Editor, Sorting, ToKey};
pub use lookup::{Found, Step, ToPath};
pub use object::{Entries, Entry, Key, Object};
pub use read::FromScalar;
pub use recovered::{Recovered, recover};
pub use sequence::{Elements, Sequence};
#[cfg(feature = "report")]
pub use styx_parse::Report;
pub use styx_parse::{
    Code, Diagnostic, DiagnosticBuilder, Encoding, Fix, Form, KeyPath, LineIndex, Location,
    ParseOptions, Segment, Syntax, TokenKind,
};
pub use token::Token;
pub use value::{Scalar, Unit, Value};
pub use value_buf::ValueBuf;
pub use walk::Walk;
pub use write::Formatter;

/// What the other Styx crates build on. They pin this crate's exact version, so nothing here
/// is a promise to anyone else.
#[doc(hidden)]
pub mod internal {
    pub use crate::edit::Lifted;
    pub use crate::lookup::not_found;
    pub use crate::read::{describe_kind, scalar_text};
    pub use crate::suggest::{list_names, nearest};
    pub use crate::value::Handle;
    pub use crate::write::{
        Bracket, Event, EventWriter, Fold, Writer, is_plain_name, push_duration, push_float,
        too_large,
    };
}
