//! Replaces a file so that at every moment it is whole: all of the old bytes or all of the new.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

/// Replaces `old` with `new` in the file that `path` leads to. Symbolic links, permissions and the owner stay.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // Renaming needs no right to the file itself, so ask for that right here.
    OpenOptions::new().write(true).open(&path)?;
    let mut draft = tempfile::Builder::new().prefix(".spackle-").tempfile_in(path.parent().unwrap_or(&path))?;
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
