//! Indentation, as the settings or `.editorconfig` give it.

use std::path::Path;

use ec4rs::property::{IndentSize, IndentStyle};
use styx_bind::schema::Typed;
use styx_tree::{Diagnostic, Formatter};

/// What is `None` is left as the formatter has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Indentation {
    spaces: Option<u8>,
    uses_tabs: Option<bool>,
}

impl Indentation {
    /// Reads the value of `format.indent`.
    pub(crate) fn read(value: &Typed) -> Option<Self> {
        let spaces = value.as_u64().and_then(|spaces| spaces.try_into().ok());
        let uses_tabs = value.text() == Some("tab");
        (uses_tabs || spaces.is_some()).then_some(Self { spaces, uses_tabs: Some(uses_tabs) })
    }

    /// EditorConfig asks that a value which a tool cannot use be passed over.
    pub(crate) fn from_editorconfig(document: &Path) -> Result<Self, Diagnostic> {
        let mut properties = ec4rs::properties_of(document).map_err(unreadable)?;
        properties.use_fallbacks();
        let spaces = match properties.get() {
            Ok(IndentSize::Value(spaces)) => spaces.try_into().ok(),
            _ => None,
        };
        let style = properties.get::<IndentStyle>().ok();
        Ok(Self { spaces, uses_tabs: style.map(|style| style == IndentStyle::Tabs) })
    }

    pub(crate) fn apply(self, formatter: Formatter) -> Formatter {
        let formatter = self.spaces.into_iter().fold(formatter, Formatter::indent);
        self.uses_tabs.into_iter().fold(formatter, Formatter::tabs)
    }
}

fn unreadable(error: ec4rs::Error) -> Diagnostic {
    Diagnostic::custom("invalid-editorconfig", format!("cannot read .editorconfig: {error}"))
        .help("mend it, or set `format.indent` in the settings file")
        .build()
}
