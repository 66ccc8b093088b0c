//! Finds the settings for each input, reads each settings file once, and lays the flags over them.

use std::{
    collections::{HashMap, HashSet},
    env, io,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use styx_settings::{FILE_NAME, FileSettings, Settings};
use styx_tree::{Diagnostic, ParseOptions};

use crate::{arguments::Reading, failure::io_error, input::Input};

/// Clones share what was read, since a walk over folders needs one of its own.
#[derive(Clone)]
pub(crate) struct SettingsFinder {
    flags: Reading,
    cache: Arc<Mutex<Cache>>,
}

#[derive(Default)]
struct Cache {
    by_folder: HashMap<PathBuf, Option<PathBuf>>,
    by_path: HashMap<PathBuf, Result<Settings, Vec<Diagnostic>>>,
    reported: HashSet<PathBuf>,
}

/// What holds for one input.
pub(crate) struct Setup {
    pub(crate) settings: FileSettings,
    /// With the flags applied.
    pub(crate) parse: ParseOptions,
    /// The name of the settings file, or nothing.
    pub(crate) origin: String,
}

impl SettingsFinder {
    pub(crate) fn new(flags: Reading) -> Self {
        SettingsFinder { flags, cache: Arc::default() }
    }

    /// A broken settings file fails every input below it, but gives its errors only to the first.
    pub(crate) fn setup(&self, input: &Input) -> Result<Setup, Vec<Diagnostic>> {
        let document = input.named_path().unwrap_or(Path::new("<stdin>.styx"));
        let is_new_settings = *input == Input::Stdin && document.ends_with(FILE_NAME);
        let (settings, origin) = match self.locate(document) {
            None => (Settings::default(), String::new()),
            Some(path) => match self.load(&path) {
                Ok(settings) => (settings, path.to_string_lossy().into_owned()),
                // An editor's unsaved text may be what mends the file.
                Err(_) if is_new_settings => (Settings::default(), String::new()),
                Err(errors) if self.cache().reported.insert(path) => return Err(errors),
                Err(_) => return Err(Vec::new()),
            },
        };
        let settings = settings.for_file(document);
        Ok(Setup { parse: self.flags.over(settings.parse_options()), settings, origin })
    }

    /// Whether the settings exclude `path`. Those that exclude the `top` of a search are overruled,
    /// since it was asked for by name. Broken ones are reported by [`Self::setup`].
    pub(crate) fn excludes(&self, top: Option<&Path>, path: &Path, is_folder: bool) -> bool {
        let Some(Ok(settings)) = self.locate(path).map(|it| self.load(&it)) else { return false };
        let is_excluded = match is_folder {
            true => settings.excludes_folder(path),
            false => settings.for_file(path).is_excluded(),
        };
        is_excluded && !top.is_some_and(|top| settings.excludes_folder(top))
    }

    fn locate(&self, document: &Path) -> Option<PathBuf> {
        if self.flags.no_settings || self.flags.settings.is_some() {
            return self.flags.settings.clone();
        }
        // A broken link counts, so that it is reported.
        let find = || Settings::find(document, |it| it.symlink_metadata().is_ok()).map(shortened);
        let folder = document.parent().filter(|_| document.file_name().is_some())?;
        self.cache().by_folder.entry(folder.to_owned()).or_insert_with(find).clone()
    }

    fn load(&self, path: &Path) -> Result<Settings, Vec<Diagnostic>> {
        let read = || {
            let input = Input::File(path.to_owned());
            // A pipe that nobody named could keep the command waiting for ever.
            if self.flags.settings.is_none() && path.metadata().is_ok_and(|it| !it.is_file()) {
                let reason = io::Error::other("it is not a regular file");
                return Err(vec![input.blame(io_error("cannot read the file", &reason))]);
            }
            let document = input.parse(ParseOptions::new()).map_err(|error| vec![error])?;
            Settings::parse(document.source(), path).map_err(Vec::from_iter)
        };
        self.cache().by_path.entry(path.to_owned()).or_insert_with(read).clone()
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The path from the current folder, if it is below that.
fn shortened(path: PathBuf) -> PathBuf {
    let below = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    below.map(Path::to_owned).unwrap_or(path)
}
