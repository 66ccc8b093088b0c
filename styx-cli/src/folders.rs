//! Turns folder arguments into the Styx files below them.

use std::{collections::HashSet, path::Path};

use ignore::WalkBuilder;
use styx_parse::{Code, Diagnostic, internal::DiagnosticBuilder};

use crate::{input::Input, settings::SettingsFinder};

/// Each input once, in a stable order, with an error in the place of what cannot be listed.
///
/// A file that is named is always taken. One that is only found is left out if it is `except`, or
/// if the settings exclude it.
pub(crate) fn expand(
    arguments: &[Input],
    except: Option<&Path>,
    finder: &SettingsFinder,
) -> Vec<Result<Input, Diagnostic>> {
    let except = except.and_then(|path| path.canonicalize().ok());
    let is_wanted = |path: &Path| except.is_none() || path.canonicalize().ok() != except;
    let mut inputs = Vec::new();
    for argument in arguments {
        let Some(folder) = argument.path().filter(|path| path.is_dir()) else {
            inputs.push(Ok(argument.clone()));
            continue;
        };
        let before = inputs.len();
        for entry in walk(folder, finder.clone()) {
            match entry.map(ignore::DirEntry::into_path) {
                Ok(path) if is_styx_file(&path) && is_wanted(&path) => {
                    let path = path.strip_prefix(".").unwrap_or(&path);
                    inputs.push(Ok(Input::File(path.to_owned())));
                }
                Ok(_) => {}
                // A pattern that git would pass over too is no reason to fail.
                Err(error) if !error.is_io() => {}
                Err(error) => {
                    let message = format!("cannot list the folder: {error}");
                    inputs.push(Err(DiagnosticBuilder::new(Code::Io, message).build()));
                }
            }
        }
        if inputs.len() == before {
            let error = DiagnosticBuilder::new(Code::Io, "the folder holds no `.styx` file").help(
                "name a file itself if it is excluded, is in .gitignore or has another extension",
            );
            inputs.push(Err(argument.blame(error.build())));
        }
    }
    let mut seen = HashSet::new();
    inputs.retain(|input| input.as_ref().map_or(true, |input| seen.insert(input.clone())));
    inputs
}

fn walk(folder: &Path, finder: SettingsFinder) -> ignore::Walk {
    let top = folder.to_owned();
    let has_git = |folder: &Path| folder.join(".git").exists();
    let is_in_repository = folder.canonicalize().is_ok_and(|it| it.ancestors().any(has_git));
    WalkBuilder::new(folder)
        // Configuration often lives in `.config`.
        .hidden(false)
        .filter_entry(move |entry| {
            let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|it| it.is_dir()));
            entry.file_name() != ".git"
                && (is_folder || is_styx_file(path))
                && !finder.excludes(&top, path, is_folder)
        })
        .ignore(false)
        // In a repository, this stops the search for .gitignore files at its top, as git does.
        .require_git(is_in_repository)
        .sort_by_file_name(Ord::cmp)
        .build()
}

/// Reading a pipe or device could wait for ever. A broken link is kept, so that it is reported.
fn is_styx_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("styx"))
        && path.metadata().map_or(true, |metadata| metadata.is_file())
}
