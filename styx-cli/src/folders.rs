//! Turns the arguments of `check` and `fmt` into the Styx files to work on.

use std::{collections::HashSet, path::Path};

use styx_parse::{Code, Diagnostic, internal::DiagnosticBuilder};
use styx_settings::internal::{Exclusions, Search};

use crate::{arguments::Selection, failure::Failure, input::Input, settings::SettingsFinder};

impl Selection {
    /// The arguments. With none, standard input is meant if it has a name, and otherwise the
    /// current folder, unless `needs_name` says what stands against that.
    pub(crate) fn arguments(&self, needs_name: Option<&str>) -> Result<Vec<Input>, Failure> {
        match needs_name {
            _ if !self.files.is_empty() => Ok(self.files.clone()),
            _ if Input::Stdin.named_path().is_some() => Ok(vec![Input::Stdin]),
            None => Ok(vec![Input::File(".".into())]),
            Some(what) => Err(Failure::Usage(format!(
                "{what} needs a <FILE>; `.` is the current folder, and `-` is standard input"
            ))),
        }
    }

    /// Each input once, in a stable order, with an error in the place of what cannot be listed.
    ///
    /// A file that is only found is left out if it is `except`, or if the settings exclude it.
    pub(crate) fn expand(
        &self,
        arguments: &[Input],
        except: Option<&Path>,
        finder: &SettingsFinder,
    ) -> Result<Vec<Result<Input, Diagnostic>>, Failure> {
        // A glob starts from the current folder, and a script may well spell that out.
        let here = std::env::current_dir().unwrap_or_default();
        let relative = |glob: &String| match Path::new(glob).strip_prefix(&here) {
            Ok(below) if here.parent().is_some() && below != Path::new("") => {
                format!("/{}", below.display())
            }
            _ => glob.clone(),
        };
        let exclusions = Exclusions::new(&Vec::from_iter(self.exclude.iter().map(relative)))
            .map_err(Failure::Usage)?;
        let except = except.and_then(|path| path.canonicalize().ok());
        let is_excluded = |path: &Path| {
            let top = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
            exclusions.excludes(top, path, path.is_dir())
                || self.force_exclude && finder.excludes(None, path, path.is_dir())
        };
        let mut inputs = Vec::new();
        for argument in arguments {
            match argument.path() {
                Some(path) if is_excluded(path) => {}
                Some(path) if path.is_dir() => {
                    inputs.extend(files_in(path, except.as_deref(), &exclusions, finder));
                }
                _ => inputs.push(Ok(argument.clone())),
            }
        }
        let mut seen = HashSet::new();
        inputs.retain(|input| input.as_ref().map_or(true, |input| seen.insert(input.clone())));
        Ok(inputs)
    }
}

fn files_in(
    folder: &Path,
    except: Option<&Path>,
    exclusions: &Exclusions,
    finder: &SettingsFinder,
) -> Vec<Result<Input, Diagnostic>> {
    let (top, exclusions, finder) = (folder.to_owned(), exclusions.clone(), finder.clone());
    let Search { files, errors, .. } = Search::run(folder, usize::MAX, move |path, is_folder| {
        !exclusions.excludes(&top, path, is_folder) && !finder.excludes(Some(&top), path, is_folder)
    });
    let files = files
        .iter()
        .filter(|path| except.is_none() || path.canonicalize().ok().as_deref() != except)
        .map(|path| Ok(Input::File(path.strip_prefix(".").unwrap_or(path).to_owned())));
    let errors = errors.iter().map(|error| {
        Err(DiagnosticBuilder::new(Code::Io, format!("cannot list the folder: {error}")).build())
    });
    let mut inputs: Vec<_> = files.chain(errors).collect();
    if inputs.is_empty() {
        let error = DiagnosticBuilder::new(Code::Io, "the folder holds no `.styx` file").help(
            "name a file itself if it is excluded, is in .gitignore or has another extension",
        );
        inputs.push(Err(error.build().with_file(&folder.to_string_lossy())));
    }
    inputs
}
