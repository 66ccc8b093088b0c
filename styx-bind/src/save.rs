//! Replaces a file's content in one step, or not at all.

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::{Code, DiagnosticBuilder, Error};

/// Gives the file at `path`, which was read as `old`, the content `new`. A reader sees all of one or
/// all of the other, even after a crash.
///
/// It writes and syncs a temporary file in the same folder, renames that over the original, and
/// syncs the folder where the system allows it. If `new` is `old`, it does nothing.
///
/// A symbolic link stays a link, and the mode stays. The owner stays if you may give a file away.
/// Other hard links keep the old content, and access control lists and extended attributes are not
/// copied.
///
/// # Errors
///
/// The code is [`Code::Io`]. A file that is missing or read-only is refused, and so is one that no
/// longer holds `old`; no lock is taken, so a change in the instant before the rename goes unseen.
/// The file stays as it was, unless the message says that only the folder's sync failed.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("limits.styx");
/// # std::fs::write(&path, "jobs 2 // one for each core\n")?;
/// let source = std::fs::read_to_string(&path)?;
/// let mut limits: std::collections::BTreeMap<String, u8> = styx_bind::from_str(&source)?;
/// limits.insert("jobs".into(), 4);
///
/// styx_bind::replace_file(&path, &source, styx_bind::patch(&source, &limits)?)?;
/// assert_eq!(std::fs::read_to_string(&path)?, "jobs 4 // one for each core\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn replace_file(
    path: impl AsRef<Path>,
    old: impl AsRef<[u8]>,
    new: impl AsRef<[u8]>,
) -> Result<(), Error> {
    let (path, old, new) = (path.as_ref(), old.as_ref(), new.as_ref());
    if old == new {
        return Ok(());
    }
    let blame = |what: &str, error: io::Error| {
        let error = DiagnosticBuilder::new(Code::Io, format!("{what}: {error}")).build();
        Error::from(error.with_file(&path.to_string_lossy()))
    };
    let folder = swap(path, old, new)
        .map_err(|error| blame("cannot replace the file, which is left as it was", error))?;
    sync_folder(&folder).map_err(|error| {
        blame("the file is replaced, but a crash could undo that: cannot sync its folder", error)
    })
}

/// Gives the folder that the rename was in.
fn swap(path: &Path, old: &[u8], new: &[u8]) -> io::Result<PathBuf> {
    // A rename onto a symbolic link would replace the link.
    let path = path.canonicalize()?;
    let metadata = path.metadata()?;
    let Some(folder) = path.parent().filter(|_| metadata.is_file()) else {
        return Err(io::Error::other("it is not a regular file"));
    };
    // A rename asks only for the folder's permission, so the file's is checked here.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    File::options().write(true).open(&path)?;

    let mut temporary = tempfile::Builder::new().prefix(".styx-").tempfile_in(folder)?;
    let file = temporary.as_file_mut();
    file.write_all(new)?;
    keep_owner(file, &metadata)?;
    file.set_permissions(metadata.permissions())?;
    // Some file systems say only now that they are full.
    file.sync_all()?;
    if fs::read(&path)? != old {
        return Err(io::Error::other("another program has just changed it"));
    }
    temporary.persist(&path)?;
    Ok(folder.to_owned())
}

/// A rename is a change to the folder, and is not on the disk until that is.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Windows opens no folder this way, and some file systems sync none.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Only root can give a file away. The group decides who else has access, so it must stay.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let group_matters = (old.mode() >> 3) & 0o7 != old.mode() & 0o7;
    if group_matters && file.metadata()?.gid() != old.gid() {
        fchown(file, None, Some(old.gid()))?;
    }
    _ = fchown(file, Some(old.uid()), Some(old.gid()));
    Ok(())
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_since_the_read_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.styx");
        fs::write(&path, "a theirs").unwrap();
        let error = replace_file(&path, b"a old", b"a ours").unwrap_err();
        assert!(error.message().contains("another program"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), b"a theirs");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
