//! What the settings say about one document.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use styx_bind::{Options, schema::Loader};
use styx_tree::{Diagnostic, Formatter, Location, ParseOptions, Recovered};

use crate::{Settings, indentation::Indentation, settings::SchemaRule};

/// What holds for one document, from [`Settings::for_file`]. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct FileSettings {
    pub(crate) settings: Settings,
    pub(crate) path: PathBuf,
    pub(crate) rule: Option<Arc<SchemaRule>>,
    pub(crate) is_excluded: bool,
    pub(crate) is_settings_file: bool,
}

impl FileSettings {
    /// Whether `exclude` matches the document, or a folder that it is in.
    pub fn is_excluded(&self) -> bool {
        self.is_excluded
    }

    /// Whether the document is itself a settings file, which is always read with the default options.
    pub fn is_settings_file(&self) -> bool {
        self.is_settings_file
    }

    /// The schema of the first rule that matches, joined to the folder of the settings file.
    ///
    /// It is for a document that has no `@schema` key.
    pub fn schema(&self) -> Option<&Path> {
        Some(&self.rule.as_ref()?.schema)
    }

    /// The type in [`schema`](Self::schema) that describes the document, for [`Loader::root`].
    pub fn schema_type(&self) -> Option<&str> {
        self.rule.as_ref()?.root.as_deref()
    }

    /// Where the settings file names [`schema`](Self::schema). The place has no file name.
    pub fn schema_location(&self) -> Option<&Location> {
        Some(&self.rule.as_ref()?.location)
    }

    /// The loader for any schema of the document. It has no root, since
    /// [`schema_type`](Self::schema_type) does not hold for a schema that the document declares.
    pub fn loader(&self) -> Loader {
        Loader::new().strict(self.is_strict()).parse_options(self.parse_options())
    }

    /// Whether it is an error that a declared schema is not applied.
    pub fn is_strict(&self) -> bool {
        self.settings.0.is_strict
    }

    /// The options for [`Schema::options`](styx_bind::schema::Schema::options).
    pub fn options(&self) -> Options {
        let options = if self.is_settings_file { Options::new() } else { self.settings.0.binding };
        options.parse_options(self.parse_options())
    }

    /// The syntax of the document, with the default limits.
    pub fn parse_options(&self) -> ParseOptions {
        if self.is_settings_file { ParseOptions::new() } else { self.settings.0.parse }
    }

    /// `fallback`, with what the settings change. A broken `.editorconfig` is passed over.
    ///
    /// ```
    /// use styx_tree::Formatter;
    ///
    /// let settings = styx_settings::Settings::parse("format.indent 2", "s.styx".as_ref())?;
    /// let formatter = settings.for_file("a.styx".as_ref()).formatter(Formatter::new().tabs(true));
    /// assert_eq!(formatter, Formatter::new().indent(2));
    /// # Ok::<(), styx_settings::Diagnostics>(())
    /// ```
    pub fn formatter(&self, fallback: Formatter) -> Formatter {
        self.try_formatter(fallback).unwrap_or_else(|_| self.with_layout(fallback))
    }

    /// Like [`formatter`](Self::formatter), but a broken `.editorconfig` is an error.
    pub fn try_formatter(&self, fallback: Formatter) -> Result<Formatter, Diagnostic> {
        let indentation = match self.settings.0.indentation {
            Some(indentation) => indentation,
            None if self.settings.0.uses_editorconfig => {
                Indentation::from_editorconfig(&self.path)?
            }
            None => Indentation::default(),
        };
        Ok(indentation.apply(self.with_layout(fallback)))
    }

    /// [`styx_lint::check`], without the allowed lints, and with the denied ones as errors.
    pub fn lint(&self, recovered: &Recovered) -> Vec<Diagnostic> {
        self.settings.0.levels.check(recovered)
    }

    /// [`styx_lint::fix`], without the fixes of allowed lints.
    pub fn fix(&self, recovered: &Recovered) -> Option<Recovered> {
        self.settings.0.levels.fix(recovered)
    }

    fn with_layout(&self, formatter: Formatter) -> Formatter {
        let formatter = self.settings.0.width.into_iter().fold(formatter, Formatter::width);
        if self.settings.0.is_compact { formatter.compact(true) } else { formatter }
    }
}
