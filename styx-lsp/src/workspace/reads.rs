//! The files that an answer was worked out from, to learn when it is out of date.

use std::{
    collections::HashMap,
    fs,
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

use styx_tree::{ParseOptions, Recovered};

/// Each path that was asked for, whether or not it exists, and what was there. Clones share them.
#[derive(Clone, Default)]
pub(super) struct Reads(Arc<Mutex<HashMap<PathBuf, Stamp>>>);

#[derive(PartialEq)]
struct Stamp {
    real_path: PathBuf,
    on_disk: Option<(Option<SystemTime>, u64)>,
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let on_disk = fs::metadata(path).ok().map(|it| (it.modified().ok(), it.len()));
        Stamp { real_path: real_path(path), on_disk }
    }
}

impl Reads {
    fn stamps(&self) -> MutexGuard<'_, HashMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes `path`, and gives its real path.
    pub(super) fn note(&self, path: &Path) -> PathBuf {
        self.stamps().entry(path.to_owned()).or_insert_with(|| Stamp::of(path)).real_path.clone()
    }

    pub(super) fn has(&self, real_path: &Path) -> bool {
        self.stamps().values().any(|stamp| stamp.real_path == real_path)
    }

    pub(super) fn have_changed_on_disk(&self) -> bool {
        self.stamps().iter().any(|(path, stamp)| Stamp::of(path) != *stamp)
    }
}

/// One name for a file, however it was reached, and whether or not it has been saved yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let existing = path
        .ancestors()
        .find_map(|it| Some((it.canonicalize().ok()?, path.strip_prefix(it).ok()?)));
    let (mut real, rest) = existing.unwrap_or((PathBuf::new(), path));
    for component in rest.components() {
        if component != Component::ParentDir || !real.pop() {
            real.push(component);
        }
    }
    real
}

/// The text of such a file as [`read`] takes.
pub(super) fn read_text(path: &Path) -> Option<String> {
    Some(read(path, ParseOptions::new())?.source().to_owned())
}

/// The tree of a regular file that is within the limits. A pipe or a device could block for ever.
pub(super) fn read(path: &Path, options: ParseOptions) -> Option<Recovered> {
    fs::metadata(path)
        .ok()
        .filter(|it| it.is_file() && it.len() <= options.get_max_size() as u64)?;
    Recovered::from_slice(&fs::read(path).ok()?, options).ok()
}
