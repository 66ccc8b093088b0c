//! Indentation, as the settings or `.editorconfig` give it.

use std::{fmt::Display, path::Path};

use ec4rs::{
    ConfigFile, Properties, PropertiesSource,
    property::{IndentSize, IndentStyle},
};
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
        let mut properties = properties_of(document)?;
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

/// The crate's own search passes over a whole file that has a fault before its first section.
fn properties_of(document: &Path) -> Result<Properties, Diagnostic> {
    let mut files = Vec::new();
    let paths = document.ancestors().skip(1).map(|folder| folder.join(".editorconfig"));
    for path in paths.filter(|path| path.is_file()) {
        let file = ConfigFile::open(&path)
            .map_err(|error| unreadable(format!("{}: {error}", path.display())))?;
        let is_root = file.reader.is_root;
        files.push(file);
        if is_root {
            break;
        }
    }
    let mut properties = Properties::new();
    for file in files.iter_mut().rev() {
        file.apply_to(&mut properties, document).map_err(unreadable)?;
    }
    Ok(properties)
}

fn unreadable(error: impl Display) -> Diagnostic {
    Diagnostic::custom("invalid-editorconfig", format!("cannot read {error}"))
        .help("mend it, or set `format.indent` in the settings file")
        .build()
}
