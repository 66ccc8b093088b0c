//! Finds the Styx files below a folder, but for those that git ignores.

use std::{
    collections::BTreeSet,
    path::{Component, Path, PathBuf},
    sync::{Arc, mpsc},
};

use ignore::WalkBuilder;

use crate::git_index;

/// What a search has found.
#[derive(Debug, Default)]
pub struct Search {
    /// Each starts with the folder as it was given.
    pub files: BTreeSet<PathBuf>,
    /// Why some folders could not be listed.
    pub errors: Vec<String>,
    /// How many files and folders were looked at.
    pub visited: usize,
}

/// Whether a path is wanted, given whether it is a folder.
type Filter = Arc<dyn Fn(&Path, bool) -> bool + Send + Sync>;

impl Search {
    /// Searches `folder`, and stops once it has looked at more than `most_visited` entries.
    /// `is_wanted` is asked about each Styx file and each folder, and is told which it is.
    pub fn run(
        folder: &Path,
        most_visited: usize,
        is_wanted: impl Fn(&Path, bool) -> bool + Send + Sync + 'static,
    ) -> Self {
        let is_wanted: Filter = Arc::new(is_wanted);
        let mut search = Search::default();
        let mut pending = BTreeSet::from([folder.to_owned()]);
        while let Some(folder) = pending.pop_first() {
            pending.extend(search.walk(&folder, most_visited, &is_wanted));
        }
        search
    }

    /// Searches one repository, or what is in none. Gives those inside, which have their own rules.
    fn walk(&mut self, folder: &Path, most_visited: usize, is_wanted: &Filter) -> Vec<PathBuf> {
        let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let top = real.ancestors().find(|it| is_repository(it));
        let tracked = top.map_or(Some(Vec::new()), git_index::tracked);
        let (inner, repositories) = mpsc::channel();
        let (enters, found) = (is_wanted.clone(), inner.clone());
        let walk = WalkBuilder::new(folder)
            // Configuration often lives in `.config`.
            .hidden(false)
            .ignore(false)
            // If the index cannot be read, any file may be tracked.
            .git_ignore(tracked.is_some())
            .git_exclude(tracked.is_some())
            .git_global(tracked.is_some() && top.is_some())
            // Files above count only in a repository, and only up to its top.
            .parents(top.is_some())
            .require_git(top.is_some())
            .filter_entry(move |entry| match entry.path() {
                _ if !entry.file_type().is_some_and(|it| it.is_dir()) => true,
                path if entry.file_name() == ".git" || !enters(path, true) => false,
                path if is_repository(path) => {
                    _ = found.send(path.to_owned());
                    false
                }
                _ => true,
            })
            .build();
        for entry in walk {
            self.visited += 1;
            match entry.map(ignore::DirEntry::into_path) {
                _ if self.visited > most_visited => return Vec::new(),
                Ok(path) if is_styx_file(&path) && is_wanted(&path, false) => {
                    self.files.insert(path);
                }
                Err(error) if error.is_io() => self.errors.push(error.to_string()),
                // A pattern that git would pass over too is no reason to fail.
                _ => {}
            }
        }
        // No pattern makes git ignore what it tracks.
        let inside = top.and_then(|top| real.strip_prefix(top).ok()).unwrap_or(&real);
        for way in tracked.iter().flatten().filter_map(|path| path.strip_prefix(inside).ok()) {
            let path = folder.join(way);
            if self.files.contains(&path) || !is_open(folder, way, is_wanted) {
                continue;
            }
            match path.symlink_metadata().map(|it| it.is_dir()) {
                Ok(true) if is_repository(&path) && is_wanted(&path, true) => _ = inner.send(path),
                Ok(false) if is_styx_file(&path) && is_wanted(&path, false) => {
                    self.files.insert(path);
                }
                _ => {}
            }
        }
        repositories.try_iter().collect()
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// Whether a walk that ignored nothing would get from `folder` to the end of `way`.
fn is_open(folder: &Path, way: &Path, is_wanted: &Filter) -> bool {
    let is_name = |step| matches!(step, Component::Normal(name) if name != ".git");
    let between = way.ancestors().skip(1).filter(|it| it.file_name().is_some());
    way.file_name().is_some()
        && way.components().all(is_name)
        && between.map(|it| folder.join(it)).all(|it| !it.is_symlink() && is_wanted(&it, true))
}

/// Reading a pipe or device could wait for ever. A broken link is kept, so that it is reported.
fn is_styx_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("styx"))
        && path.metadata().map_or(true, |metadata| metadata.is_file())
}
