//! The syntax switch and the limits.

use crate::{Code, Diagnostic, diagnostic::DiagnosticBuilder};

/// How `=` is read. This is the only point on which the two generations of Styx disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// `name=value` as an entry's value is an attribute, like `name>value`.
    #[default]
    Unified,
    /// `=` is an ordinary character inside any bare scalar or key.
    Published,
}

/// The syntax and the limits of a parse.
///
/// ```
/// use styx_parse::{Code, ParseOptions, Parser};
///
/// let shallow = ParseOptions::new().max_depth(1);
/// let error = Parser::with_options("a ((1))", shallow).find_map(Result::err).unwrap();
/// assert_eq!(error.code(), Code::TooDeep);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseOptions {
    pub(crate) syntax: Syntax,
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
}

/// Offsets are stored in 32 bits, and a document has up to one node more than it has bytes.
const LARGEST_SIZE: usize = u32::MAX as usize - 64;

impl ParseOptions {
    /// The unified syntax, nesting up to 128 deep, and input up to 256 MiB.
    pub const fn new() -> Self {
        Self { syntax: Syntax::Unified, max_depth: 128, max_size: 256 << 20 }
    }

    /// Sets how `=` is read.
    #[must_use]
    pub const fn syntax(mut self, syntax: Syntax) -> Self {
        self.syntax = syntax;
        self
    }

    /// Sets how many objects and sequences may nest below the root, dotted segments and tags
    /// included. Binding and writing recurse, so a limit above the default needs more stack.
    #[must_use]
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// Sets the largest input, in bytes. The ceiling is just under 4 GiB.
    #[must_use]
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.max_size = if bytes < LARGEST_SIZE { bytes } else { LARGEST_SIZE };
        self
    }

    /// How `=` is read.
    pub const fn get_syntax(&self) -> Syntax {
        self.syntax
    }

    /// The depth limit.
    pub const fn get_max_depth(&self) -> usize {
        self.max_depth
    }

    /// The size limit, in bytes.
    pub const fn get_max_size(&self) -> usize {
        self.max_size
    }

    #[cold]
    pub(crate) fn too_large(&self) -> Diagnostic {
        let limit = match self.max_size {
            size if size > 0 && size % (1 << 20) == 0 => format!("{} MiB", size >> 20),
            size => format!("{size} bytes"),
        };
        let message = format!("the input is larger than the size limit of {limit}");
        DiagnosticBuilder::new(Code::InputTooLarge, message)
            .help("split the input, or raise `max_size`")
            .build()
    }
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self::new()
    }
}
