//! Reads the names in git's index, as `gitformat-index(5)` describes it.
//!
//! Only names are needed, which is a page of code, where a crate for the whole index brings dozens
//! of others. What is not understood is an error, so a caller never mistakes it for "not tracked".

use std::{
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
};

/// In SHA-1 and SHA-256 repositories. The index does not say which, but only one reading adds up.
const HASH_SIZES: [usize; 2] = [20, 32];
/// The times, device, inode, mode, owner, group and size that begin an entry.
const STATUS_SIZE: usize = 40;
const MODE_OFFSET: usize = 24;
const SUBMODULE_MODE: u32 = 0o160_000;
const HAS_MORE_FLAGS: u16 = 0x4000;
const LONGEST_COUNTED_NAME: usize = 0xfff;

/// The tracked `.styx` files and submodules of the repository at `top`, as paths from there, or
/// `None` if its index cannot be read. A split index also gives some that were removed lately.
pub(crate) fn tracked(top: &Path) -> Option<Vec<PathBuf>> {
    let folder = git_folder(top)?;
    let index = folder.join("index");
    // Nothing was ever added.
    if index.metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        return Some(Vec::new());
    }
    let Index { mut paths, shared } = Index::read(&index)?;
    if let Some(hash) = shared {
        paths.extend(Index::read(&folder.join(format!("sharedindex.{hash}")))?.paths);
    }
    Some(paths)
}

/// In a submodule or a linked worktree, `.git` is a file that names the folder.
fn git_folder(top: &Path) -> Option<PathBuf> {
    let git = top.join(".git");
    if git.is_dir() {
        return Some(git);
    }
    let text = read_regular(&git)?;
    Some(top.join(to_path(text.strip_prefix(b"gitdir: ")?.trim_ascii_end())?))
        .filter(|folder| folder.is_dir())
}

/// Reading a pipe could wait for ever.
fn read_regular(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| fs::read(path).ok())?
}

#[derive(Default)]
struct Index {
    paths: Vec<PathBuf>,
    /// The hash that names the other half of a split index.
    shared: Option<String>,
}

impl Index {
    fn read(path: &Path) -> Option<Self> {
        let bytes = read_regular(path)?;
        HASH_SIZES.into_iter().find_map(|hash_size| Self::parse(&bytes, hash_size))
    }

    /// `index = "DIRC" version count entry* extension* checksum`
    fn parse(bytes: &[u8], hash_size: usize) -> Option<Self> {
        let mut rest = bytes[..bytes.len().checked_sub(hash_size)?].strip_prefix(b"DIRC")?;
        let version = number(&mut rest).filter(|version| (2..=4).contains(version))?;
        let (mut index, mut name) = (Index::default(), Vec::new());
        for _ in 0..number(&mut rest)? {
            let mode = entry(&mut rest, version, hash_size, &mut name)?;
            let extension = &name[name.len().saturating_sub(".styx".len())..];
            if mode == SUBMODULE_MODE || extension.eq_ignore_ascii_case(b".styx") {
                index.paths.push(to_path(&name)?);
            }
        }
        while !rest.is_empty() {
            let (signature, size) = (rest.split_off(..4)?, number(&mut rest)?);
            let content = rest.split_off(..size as usize)?;
            match signature {
                b"link" => {
                    let hash = content.get(..hash_size)?;
                    let spelled = hash.iter().map(|byte| format!("{byte:02x}"));
                    index.shared = hash.iter().any(|&byte| byte != 0).then(|| spelled.collect());
                }
                // A sparse index lacks only what is not checked out. A capital marks the optional.
                b"sdir" | [b'A'..=b'Z', ..] => {}
                _ => return None,
            }
        }
        Some(index)
    }
}

/// `entry = status hash flags [flags] [dropped] name NUL padding`
///
/// Gives the mode, and turns `name` from the last entry's into this one's.
fn entry(rest: &mut &[u8], version: u32, hash_size: usize, name: &mut Vec<u8>) -> Option<u32> {
    let before = rest.len();
    let mode = number(&mut &rest.split_off(..STATUS_SIZE + hash_size)?[MODE_OFFSET..])?;
    let flags = u16::from_be_bytes(rest.split_off(..2)?.try_into().ok()?);
    if flags & HAS_MORE_FLAGS != 0 {
        rest.split_off(..2)?;
    }
    let dropped = if version == 4 { varying_number(rest)? } else { name.len() };
    name.truncate(name.len().checked_sub(dropped)?);
    name.extend(rest.split_off(..rest.iter().position(|&byte| byte == 0)?)?);
    let zeros = if version == 4 { 1 } else { 8 - (before - rest.len()) % 8 };
    rest.split_off(..zeros)?;
    let counted = usize::from(flags) & LONGEST_COUNTED_NAME;
    (counted == name.len().min(LONGEST_COUNTED_NAME)).then_some(mode)
}

fn number(rest: &mut &[u8]) -> Option<u32> {
    Some(u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?))
}

/// Seven bits to a byte, and one more for each byte that is not the last.
fn varying_number(rest: &mut &[u8]) -> Option<usize> {
    let mut value = 0_usize;
    loop {
        let byte = *rest.split_off_first()?;
        value |= usize::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
        value = value.checked_add(1)?.checked_mul(0x80)?;
    }
}

#[cfg(unix)]
fn to_path(name: &[u8]) -> Option<PathBuf> {
    Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into())
}

#[cfg(not(unix))]
fn to_path(name: &[u8]) -> Option<PathBuf> {
    Some(Path::new(str::from_utf8(name).ok()?).components().collect())
}
