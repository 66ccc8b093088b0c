//! What a document's `@schema` key says.

use std::path::PathBuf;

use styx_parse::internal::{DiagnosticBuilder, excerpt};
use styx_tree::{Document, Form, Value, internal::Handle};

use crate::{Code, Diagnostic};

/// The schema that a document declares. [`Loader::load_declared`](super::Loader::load_declared)
/// compiles it.
///
/// ```
/// use styx_bind::schema::Declaration;
///
/// let document = styx_tree::parse("@schema {id crate:tool@1, cli tool}")?;
/// let Some(Declaration::Reference(warning)) = Declaration::find(&document) else { panic!() };
/// assert_eq!(warning.code(), styx_bind::Code::SchemaNotApplied);
/// # Ok::<(), styx_bind::Diagnostic>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declaration {
    /// A file, as written: relative to the document's folder.
    Path(PathBuf),
    /// A schema written in the document itself.
    Inline,
    /// A URL, a package or a program. It is never applied, and this warning says so.
    Reference(Diagnostic),
}

impl Declaration {
    /// Reads the root key `@schema`. With no such key, or with `@schema @`, there is none.
    pub fn find(document: &Document) -> Option<Self> {
        let value = directive(document)?;
        let named = match value {
            Value::Unit(_) => return None,
            Value::Scalar(scalar) if !is_remote(&scalar.text()) => {
                return Some(Declaration::Path(scalar.text().into_owned().into()));
            }
            Value::Scalar(scalar) => Some(scalar),
            // A field of an inline schema holds a type, where a reference holds text.
            Value::Object(object)
                if object.form() != Form::Tag
                    && object.iter().all(|entry| entry.value().as_scalar().is_some()) =>
            {
                ["id", "source", "cli"].into_iter().find_map(|key| object.get(key)?.as_scalar())
            }
            _ => None,
        };
        let Some(name) = named else { return Some(Declaration::Inline) };
        let message = format!("the schema `{}` was not applied", excerpt(&name.text()));
        let warning = DiagnosticBuilder::new(Code::SchemaNotApplied, message)
            .note("nothing is fetched and no program is run, so only the syntax was checked")
            .help("save the schema as a file and give its path")
            .warning();
        Some(Declaration::Reference(Handle::of(value).blame(warning)))
    }
}

/// The value of the root key `@schema`.
pub(super) fn directive(document: &Document) -> Option<Value<'_>> {
    let mut entries = document.root().iter();
    let entry = entries.find(|entry| entry.key().source() == "@schema")?;
    Some(entry.value())
}

/// Whether `text` starts with a scheme, as `https:` and `crate:` do. One letter is a drive.
pub(super) fn is_remote(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| {
        scheme.len() > 1
            && scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    })
}
