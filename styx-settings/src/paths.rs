//! Spells paths so that they can be compared.

use std::path::{self, Component, Path, PathBuf};

/// `path` from the root, with no `.` or `..`. It need not exist, and links keep their names.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path::absolute(path).as_deref().unwrap_or(path).components() {
        if component != Component::ParentDir {
            result.push(component);
            continue;
        }
        // The parent of a link is that of its target.
        if result.is_symlink() {
            result = result.canonicalize().unwrap_or(result);
        }
        result.pop();
    }
    result
}

/// The way from `folder` down to `path`, if there is one. Both are absolute.
pub(crate) fn below(folder: &Path, path: &Path) -> Option<PathBuf> {
    let through_links = || {
        let real = path.parent()?.canonicalize().ok()?.join(path.file_name()?);
        real.strip_prefix(folder.canonicalize().ok()?).ok().map(Path::to_owned)
    };
    path.strip_prefix(folder).ok().map(Path::to_owned).or_else(through_links)
}
