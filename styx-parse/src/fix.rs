//! A way to mend a fault, as data.

use std::ops::Range;

use crate::diagnostic::visible;

/// Changes to a source that together mend one fault.
///
/// ```
/// use styx_parse::Fix;
///
/// let quote = Fix::new("quote it").replace(2..2, "\"").replace(5..5, "\"");
/// let rename = Fix::new("rename it").replace(0..1, "name");
/// assert_eq!(Fix::apply("n a b", [&quote, &rename]), ("name \"a b\"".to_owned(), 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Fix {
    label: String,
    is_certain: bool,
    /// In the order of their starts.
    pub(crate) edits: Vec<(Range<usize>, String)>,
}

impl Fix {
    /// Starts a fix that changes nothing yet. The label is an order, such as "remove the comma".
    pub fn new(label: impl AsRef<str>) -> Self {
        Fix { label: visible(label.as_ref()), is_certain: false, edits: Vec::new() }
    }

    /// Adds a change: `text` in place of these bytes of the source as it was before any change.
    pub fn replace(mut self, span: Range<usize>, text: impl Into<String>) -> Self {
        let position = self.edits.partition_point(|(other, _)| other.start <= span.start);
        self.edits.insert(position, (span, text.into()));
        self
    }

    /// Says that the author can only have meant this, so a tool may apply it without asking.
    pub fn certain(mut self) -> Self {
        self.is_certain = true;
        self
    }

    /// What it does, in a few words.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether a tool may apply it without asking.
    pub fn is_certain(&self) -> bool {
        self.is_certain
    }

    /// Each span of the source as UTF-8 and the text to put there, in order.
    pub fn edits(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.edits.iter().map(|(span, text)| (span.clone(), text.as_str()))
    }

    /// `source` with the fixes applied, and how many were.
    ///
    /// A fix is left out whole if it does not fit the source, or if it reaches into or touches one
    /// that starts earlier. Check the result again to get those anew.
    pub fn apply<'a>(source: &str, fixes: impl IntoIterator<Item = &'a Fix>) -> (String, usize) {
        let mut fixes: Vec<_> = fixes.into_iter().filter(|fix| fix.fits(source)).collect();
        fixes.sort_by_key(|fix| fix.edits[0].0.start);
        let (mut text, mut copied, mut applied) = (String::with_capacity(source.len()), 0, 0);
        for fix in fixes {
            if applied > 0 && fix.edits[0].0.start <= copied {
                continue;
            }
            for (span, replacement) in fix.edits() {
                text.extend([&source[copied..span.start], replacement]);
                copied = span.end;
            }
            applied += 1;
        }
        text.push_str(&source[copied..]);
        (text, applied)
    }

    fn fits(&self, source: &str) -> bool {
        !self.edits.is_empty()
            && self.edits().all(|(span, _)| source.get(span).is_some())
            && self.edits.is_sorted_by(|(before, _), (after, _)| before.end <= after.start)
    }
}
