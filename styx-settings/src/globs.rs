//! Lists of globs, which are read as the lines of a `.gitignore` are.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use styx_bind::schema::Typed;
use styx_tree::{Diagnostic, DiagnosticBuilder};

use crate::{paths, settings::elements};

/// The paths that it takes are relative to the folder of the settings file.
#[derive(Clone, Debug)]
pub(crate) struct Globs(Gitignore);

impl Globs {
    pub(crate) fn read(list: Option<&Typed>, source: &str) -> Result<Self, Diagnostic> {
        let mut builder = builder();
        for glob in elements(list) {
            if let Some(fault) = add(&mut builder, glob.text().unwrap_or_default()) {
                return Err(fault.at(source, glob.span().unwrap_or_default()).build());
            }
        }
        let span = list.and_then(Typed::span).unwrap_or_default();
        builder.build().map(Globs).map_err(|error| invalid(error).at(source, span).build())
    }

    /// The glob that matches nearest to the file decides, so `!` can take it out of a folder.
    pub(crate) fn selects(&self, file: &Path) -> bool {
        self.0.matched_path_or_any_parents(file, false).is_ignore()
    }

    /// As in git, nothing comes back from a folder that is left out, so a walk need not enter it.
    pub(crate) fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let mut steps = path.ancestors().take_while(|step| !step.as_os_str().is_empty());
        steps.any(|step| self.0.matched(step, is_folder || step != path).is_ignore())
    }
}

impl Default for Globs {
    fn default() -> Self {
        Globs(Gitignore::empty())
    }
}

/// The globs of a command line, which start from the current folder.
#[derive(Clone, Debug)]
pub struct Exclusions(Globs);

impl Exclusions {
    /// The error says which glob is at fault, and why.
    pub fn new(globs: &[String]) -> Result<Self, String> {
        let mut builder = builder();
        for glob in globs {
            if let Some(fault) = add(&mut builder, glob) {
                let help = "write it as in .gitignore, from the current folder down";
                return Err(format!("`{glob}`: {}; {help}", fault.build().message()));
            }
        }
        builder.build().map(|it| Exclusions(Globs(it))).map_err(|error| error.to_string())
    }

    /// Whether they match `path`. Outside the current folder, they start from `top` instead.
    pub fn excludes(&self, top: &Path, path: &Path, is_folder: bool) -> bool {
        // An empty path is the parent of a bare name, and `absolute` wants a dot for it.
        let below = |folder: &Path| {
            paths::below(&paths::absolute(&Path::new(".").join(folder)), &paths::absolute(path))
        };
        let way = || below(Path::new("")).or_else(|| below(top));
        !self.0.0.is_empty() && way().is_some_and(|way| self.0.excludes(&way, is_folder))
    }
}

fn builder() -> GitignoreBuilder {
    let mut builder = GitignoreBuilder::new(".");
    builder.allow_unclosed_class(false);
    builder
}

/// Gives the fault of a glob that cannot be added.
///
/// Git passes over a line that can match nothing. Here it is mended or refused.
fn add(builder: &mut GitignoreBuilder, text: &str) -> Option<DiagnosticBuilder> {
    let (sign, glob) = text.strip_prefix('!').map_or(("", text), |glob| ("!", glob));
    let glob = match glob.strip_prefix("./") {
        Some(rest) => format!("/{rest}"),
        None if glob.starts_with('#') => format!("\\{glob}"),
        None => glob.to_owned(),
    };
    if glob.trim().trim_matches('/').is_empty() {
        return Some(invalid("it names nothing").help("`*` matches every file"));
    }
    if glob.split('/').any(|step| matches!(step, "." | "..")) {
        let help = "write the way down from the folder of the settings file";
        return Some(invalid("`.` and `..` match nothing").help(help));
    }
    match builder.add_line(None, &format!("{sign}{glob}")).err()? {
        ignore::Error::Glob { err, .. } => Some(invalid(err)),
        error => Some(invalid(error)),
    }
}

fn invalid(reason: impl ToString) -> DiagnosticBuilder {
    Diagnostic::custom("invalid-glob", format!("invalid glob: {}", reason.to_string()))
        .help("globs are written as in .gitignore, where `\\` makes the next character plain")
}
