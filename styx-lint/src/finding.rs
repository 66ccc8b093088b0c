//! What a lint reports, before it is known to become a warning.

use std::ops::Range;

use styx_tree::Fix;

pub(crate) struct Finding {
    pub(crate) span: Range<usize>,
    /// All the text of the habit. No other lint speaks of it, unless this is empty.
    pub(crate) extent: Range<usize>,
    pub(crate) message: &'static str,
    pub(crate) fixes: Vec<Fix>,
}

impl Finding {
    pub(crate) fn new(span: Range<usize>, message: &'static str) -> Self {
        Finding { extent: span.clone(), span, message, fixes: Vec::new() }
    }

    pub(crate) fn extent(self, extent: Range<usize>) -> Self {
        Finding { extent, ..self }
    }

    /// Adds a fix, if there is one, that a person must approve.
    pub(crate) fn suggest(self, fix: impl Into<Option<Fix>>) -> Self {
        self.fix(fix, false)
    }

    pub(crate) fn fix(mut self, fix: impl Into<Option<Fix>>, is_certain: bool) -> Self {
        self.fixes.extend(fix.into().map(|fix| if is_certain { fix.certain() } else { fix }));
        self
    }
}
