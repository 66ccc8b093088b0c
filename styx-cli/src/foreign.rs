//! Tells a file in another format from Styx, so that it is not rewritten as if it were Styx.

use serde::de::IgnoredAny;
use styx_tree::{Diagnostic, Recovered, TokenKind};

use crate::{import::Format, input::Input};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foreign {
    Json,
    Toml,
    Yaml,
    Ini,
    /// Their content looks much the same.
    TomlOrIni,
}

impl Foreign {
    pub(crate) fn by_extension(input: &Input) -> Option<Self> {
        let path = input.named_path()?;
        Some(match Format::of(path) {
            Some(Format::Json | Format::Jsonl) => Foreign::Json,
            Some(Format::Toml) => Foreign::Toml,
            Some(Format::Yaml) => Foreign::Yaml,
            None => path.extension()?.eq_ignore_ascii_case("ini").then_some(Foreign::Ini)?,
        })
    }

    /// A slip or two does not make a file foreign: its first line must be, and most of the others.
    pub(crate) fn by_content(recovered: &Recovered) -> Option<Self> {
        let source = recovered.source().trim_start_matches('\u{feff}');
        if is_json(source) {
            return Some(Foreign::Json);
        }
        let lines = source.lines().filter(|line| !line.trim().is_empty());
        let lines = lines.filter(|line| !line.trim_start().starts_with(['#', ';']));
        let format = Self::of_line(lines.clone().next()?.trim())?;
        // Indented lines may be the text of a block, so they count for a format but not against it.
        let (mut matching, mut others) = (0, 0);
        for line in lines {
            if Self::of_line(line.trim()) == Some(format) {
                // The lines of a block are YAML too.
                matching += 1 + usize::from(line.ends_with(": |") || line.ends_with(": |-"));
            } else if !line.starts_with([' ', '\t', ']']) {
                others += 1;
            }
        }
        let has_heredoc = || recovered.tokens().any(|token| token.kind() == TokenKind::Heredoc);
        (matching >= 2 && matching > 2 * others && !has_heredoc()).then_some(format)
    }

    fn of_line(line: &str) -> Option<Self> {
        let word = line.split([' ', '\t']).next()?;
        let is_key = |key: &str| !key.is_empty() && !key.contains([' ', '\t', '{', '(', '>', '/']);
        if matches!(word, "---" | "-" | "%YAML") || word.ends_with(':') && !word.starts_with("//") {
            Some(Foreign::Yaml)
        } else if line.starts_with('[')
            && (line.ends_with(']') || word.ends_with(']') && line.contains('#'))
            || line.split_once('=').is_some_and(|(key, _)| is_key(key.trim_end()))
        {
            Some(Foreign::TomlOrIni)
        } else {
            None
        }
    }

    /// Its name, and the end of the advice to import it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Foreign::Json => ("JSON", "json`"),
            Foreign::Toml => ("TOML", "toml`"),
            Foreign::Yaml => ("YAML", "yaml`"),
            Foreign::Ini => ("INI", "toml`, once its text is in quotes"),
            Foreign::TomlOrIni => ("TOML or INI", "toml`"),
        }
    }

    pub(crate) fn hint(self, input: &Input) -> Diagnostic {
        let (name, from) = self.words();
        let hint = Diagnostic::custom(
            "foreign-format",
            format!("this looks like {name}, and was read as Styx"),
        );
        input.blame(
            hint.help(format!("convert it with `styx import --from {from}")).warning().build(),
        )
    }

    pub(crate) fn refusal(self, input: &Input) -> Diagnostic {
        let (name, from) = self.words();
        let message = format!("this looks like {name}, not Styx, so it is left as it is");
        let help = format!(
            "convert it with `styx import --from {from}, or pass `--force` to read it as Styx"
        );
        input.blame(Diagnostic::custom("foreign-format", message).help(help).build())
    }
}

/// Whether any lines are surely nested by their indentation alone, which formatting would destroy.
pub(crate) fn nests_as_yaml(recovered: &Recovered) -> bool {
    let is_nesting = |warning: &Diagnostic| {
        matches!(warning.name(), "indented-entries" | "dash-list" | "block-scalar")
            && warning.fixes().iter().any(|fix| fix.is_certain())
    };
    // Most files have no such line, and are spared the lints.
    let has_head =
        recovered.source().lines().any(|line| line.trim_end_matches([' ', '|']).ends_with(':'));
    has_head && styx_lint::check(recovered).iter().any(is_nesting)
}

/// `{}`, `80` and `"a"` are JSON too, but not plainly so.
fn is_json(source: &str) -> bool {
    let source = source.trim_start();
    (source.starts_with('[') || source.starts_with('{') && source.contains(':'))
        && serde_json::from_str::<IgnoredAny>(source).is_ok()
}
