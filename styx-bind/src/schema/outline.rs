//! The names in a schema's text, for editors: what it defines, refers to and imports.

use std::{ops::Range, path::PathBuf};

use super::Diagnostics;

/// What [`Loader::outline`](super::Loader::outline) finds in a schema, however broken.
///
/// ```
/// let source = "Peer {host @string}\npeers (@Peer)\nport @";
/// let document = styx_tree::recover(source);
/// let outline = styx_bind::schema::Loader::new().outline(&document, "app.styx");
/// let (span, peer) = outline.references().next().unwrap();
/// assert_eq!((&source[span], peer.name(), peer.span()), ("Peer", "Peer", 0..4));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub(super) definitions: Vec<Definition>,
    /// The last name of each reference, and what it refers to.
    pub(super) references: Vec<(Range<usize>, Definition)>,
    pub(super) imports: Vec<(Range<usize>, PathBuf)>,
    pub(super) diagnostics: Diagnostics,
}

/// A root entry of a schema, which `@Name` can refer to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub(super) name: String,
    pub(super) file: String,
    pub(super) span: Range<usize>,
    pub(super) spelling: String,
    pub(super) doc: Option<String>,
    pub(super) is_type: bool,
}

impl Outline {
    /// The schema's own definitions, and then those of the files that it imports.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Each use of a definition in this text. The span leaves out the `@` and any namespace.
    pub fn references(&self) -> impl Iterator<Item = (Range<usize>, &Definition)> {
        self.references.iter().map(|(span, definition)| (span.clone(), definition))
    }

    /// The span of each import's path in this text, and the file that it names.
    pub fn imports(&self) -> &[(Range<usize>, PathBuf)] {
        &self.imports
    }

    /// What compiling reports, but for the lack of a root type, which a file of types for others to
    /// import does not need, and for what may be due to a syntax error alone.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}

impl Definition {
    /// The name as the outlined schema writes it after `@`, such as `net.Tls`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that holds it, as diagnostics name it.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The span of its key in that file.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its type as written, on one line that is cut if it is long.
    pub fn spelling(&self) -> &str {
        &self.spelling
    }

    /// Its doc comment.
    pub fn doc(&self) -> Option<&str> {
        self.doc.as_deref()
    }

    /// Whether it defines a type. If not, it is a field of the document until something refers to it.
    pub fn is_type(&self) -> bool {
        self.is_type
    }
}
