//! All that one run found.

use std::{fmt, ops::Deref};

use crate::Diagnostic;

/// Errors and warnings, in the order of their places. It dereferences to a slice.
///
/// A missing field comes after the faults inside its object. `Display` gives one line for each.
///
/// ```
/// let schema: styx_bind::schema::Schema = "port @u16".parse()?;
/// let found = schema.check_str("port http").with_file("app.styx");
/// assert!(found.has_errors());
/// assert_eq!((found[0].file(), found[0].span()), (Some("app.styx"), Some(5..9)));
/// # Ok::<(), styx_bind::schema::Diagnostics>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl Diagnostics {
    /// Whether any of them is an error.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// The errors.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.iter().filter(|diagnostic| !diagnostic.is_warning())
    }

    /// The warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.iter().filter(|diagnostic| diagnostic.is_warning())
    }

    /// Names the file, for every place that does not name one yet.
    pub fn with_file(self, file: &str) -> Self {
        Diagnostics(self.into_iter().map(|diagnostic| diagnostic.with_file(file)).collect())
    }
}

impl Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Diagnostics(vec![diagnostic])
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Diagnostics {
    fn write_lines(
        &self,
        f: &mut fmt::Formatter<'_>,
        write: fn(&Diagnostic, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        self.iter().enumerate().try_for_each(|(position, diagnostic)| {
            f.write_str(if position > 0 { "\n" } else { "" })?;
            f.write_str(if diagnostic.is_warning() { "warning: " } else { "" })?;
            write(diagnostic, f)
        })
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_lines(f, fmt::Display::fmt)
    }
}

/// `main` and `unwrap` print this, so it is the same useful lines.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_lines(f, fmt::Debug::fmt)
    }
}

impl std::error::Error for Diagnostics {}
