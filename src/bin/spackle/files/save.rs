//! Writes a file so that at every moment it is whole: all of the old bytes or all of the new.
//!
//! The new bytes go into a draft beside the file, which is then renamed. A draft is made only when all of its bytes are
//! known, and an interrupt waits for it, so that none is left behind.

use crate::exit::Exit;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::RwLock;

const DRAFT_PREFIX: &str = ".spackle-";

/// Held for reading while a draft exists. It is global because the handler of Ctrl-C is.
static SAVING: RwLock<()> = RwLock::new(());

/// Ends the process as soon as no draft exists.
pub fn exit_between_saves(exit: Exit) -> ! {
    let _no_drafts = SAVING.write();
    std::process::exit(exit.code().into())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails if [`create`] is bound to, and leaves nothing on the disk.
pub fn check_writable(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::other("it names a folder"));
    }
    tempfile::tempfile_in(folder_of(path)).map(drop)
}

/// Puts a new file with `bytes` at `path`, in place of any that is there.
pub fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let _saving = SAVING.read();
    let mut draft = builder.prefix(DRAFT_PREFIX).tempfile_in(folder_of(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failed| failed.error)
}

/// Replaces `old` with `new` in the file that `path` leads to. Symbolic links, permissions and the owner stay.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // Renaming needs no right to the file itself, so ask for that right here.
    OpenOptions::new().write(true).open(&path)?;
    let _saving = SAVING.read();
    let mut draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(folder_of(&path))?;
    draft.as_file_mut().write_all(new)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; anyone may keep a group that they are in.
        let _ = fchown(draft.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(draft.as_file(), None, Some(metadata.gid())));
    }
    draft.as_file().set_permissions(metadata.permissions())?;
    draft.as_file().sync_all()?;
    match fs::read(&path)? {
        now if now == old => draft.persist(&path).map(drop).map_err(|failed| failed.error),
        // The file was named twice, or through two links.
        now if now == new => Ok(()),
        _ => Err(io::Error::other("the file changed during the search")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        fs::write(&path, "newer").unwrap();
        assert!(replace(&path, b"old", b"repaired").unwrap_err().to_string().contains("changed"));
        assert_eq!(fs::read(&path).unwrap(), b"newer");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
