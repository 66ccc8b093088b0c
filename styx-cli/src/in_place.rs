//! Replaces a file's content in one step, or not at all.

use std::{
    fs::{self, File, Metadata},
    io::{self, Write},
    path::Path,
};

use styx_parse::Diagnostic;

use crate::{
    failure::{Failure, io_error},
    input::Input,
};

/// The path to write to. Standard input has none.
pub(crate) fn target(input: &Input) -> Result<&Path, Failure> {
    input.path().ok_or_else(|| Failure::Usage("`--in-place` needs a file, not `-`".into()))
}

/// Gives the file at `path`, which was read as `old`, the content `new`.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<(), Diagnostic> {
    if old == new {
        return Ok(());
    }
    swap(path, old, new).map_err(|error| {
        io_error("cannot replace the file, which is left as it was", &error)
            .with_file(&path.to_string_lossy())
    })
}

fn swap(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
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
    Ok(())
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
        let error = replace(&path, b"a old", b"a ours").unwrap_err();
        assert!(error.message().contains("another program"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), b"a theirs");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
