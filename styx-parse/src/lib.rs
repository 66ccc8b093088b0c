//! The Styx grammar, as a pull parser.
//!
//! Most programs want `styx-bind` (typed values) or `styx-tree` (a lossless tree). Both are
//! built on this crate, and inherit its checks: duplicate keys, closed paths and the limits.
//!
//! ```
//! use styx_parse::{Event, Parser};
//!
//! let mut scalars = Vec::new();
//! for event in Parser::new("server.port 8080 // default\nhosts (a b)") {
//!     if let Event::Scalar(token) = event? {
//!         scalars.push(token.text());
//!     }
//! }
//! assert_eq!(scalars, ["8080", "a", "b"]);
//! # Ok::<(), styx_parse::Diagnostic>(())
//! ```

mod block;
mod code;
mod diagnostic;
mod encoding;
mod events;
mod fix;
mod lexeme;
mod lines;
mod location;
mod node;
mod options;
mod parser;
mod path;
mod quote;
#[cfg(feature = "report")]
mod report;
mod scalar;
mod scan;
mod tape;
mod text;

pub use code::Code;
pub use diagnostic::{Diagnostic, DiagnosticBuilder};
pub use encoding::{Encoding, decode};
pub use events::{Event, Parser, Token};
pub use fix::Fix;
pub use lexeme::TokenKind;
pub use lines::LineIndex;
pub use location::Location;
pub use node::Form;
pub use options::{ParseOptions, Syntax};
pub use path::{KeyPath, Segment};
#[cfg(feature = "report")]
pub use report::Report;

/// What the other Styx crates build on. They pin this crate's exact version, so nothing here
/// is a promise to anyone else.
#[doc(hidden)]
pub mod internal {
    pub use crate::diagnostic::{DiagnosticBuilder, excerpt, is_unprintable};
    pub use crate::encoding::read_to_limit;
    pub use crate::lexeme::Lexemes;
    pub use crate::location::LineCounter;
    pub use crate::node::{Kind, Node};
    pub use crate::parser::{Comment, Entry, Reader, Step, Stop};
    pub use crate::parser::{Damage, MAX_SYNTAX_ERRORS, recover};
    pub use crate::path::path_step;
    pub use crate::quote::{is_bare_key, is_bare_value, is_tag_name, push_quoted};
    pub use crate::quote::{spell_key, spell_value};
    pub use crate::scalar::*;
    pub use crate::tape::{children, path_to, read_document, read_value};
    pub use crate::text::{heredoc_language, lone_attribute_text, repeated_prefix};
}
