//! Writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use permevo_engine::error::InFile;
use tempfile::NamedTempFile;

use crate::Error;

/// How the name of a file starts while it is being written.
pub(crate) const TEMPORARY: &str = ".permevo-";
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// What a path leads to.
pub(crate) enum Destination {
    /// A file, old or new, that can be replaced whole. The path has no link at its end.
    File(PathBuf),
    /// A device, a pipe or an open descriptor, which can only be added to.
    Stream,
}

impl Destination {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Ok(Self::Stream);
        }
        let mut path = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            let folder = folder_of(&path).canonicalize()?;
            if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
                return Ok(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links go round in a loop"))
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

/// A new file beside `path`, under a name that no other has.
fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let create = |name: &Path| File::create_new(name);
    tempfile::Builder::new()
        .prefix(TEMPORARY)
        .make_in(folder_of(path), create)
}

/// Fails where [`write_whole`] would, as far as that can be told without changing anything.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    // Opening a pipe would wait for its reader, and closing it would end that.
    let Destination::File(target) = Destination::of(path).in_file(path)? else {
        return Ok(());
    };
    match File::options().write(true).open(&target) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::in_file(path, cause)),
        _ => temporary_beside(&target).map(drop).in_file(path),
    }
}

/// Writes under another name and then renames, so that `path` is never half written. On return
/// the new file survives a power cut. A stream is added to instead.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::File(target) => replace(&target, write),
        Destination::Stream => buffered(&File::options().append(true).open(path)?, write),
    });
    written.in_file(path)
}

fn buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut output = BufWriter::new(file);
    write(&mut output)?;
    output.flush()
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let temporary = temporary_beside(path)?;
    if let Ok(replaced) = path.metadata() {
        // Some file systems have no permissions to set, which is no reason to lose a result.
        let _ = temporary.as_file().set_permissions(replaced.permissions());
    }
    buffered(temporary.as_file(), write)?;
    sync(temporary.as_file())?;
    temporary.persist(path)?;
    sync_folder_of(path)
}

/// Makes a file durable, as far as its file system can.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    let mut outcome = file.sync_all();
    // A Mac asks the drive to flush too, which a network share may refuse.
    #[cfg(unix)]
    if outcome.as_ref().is_err_and(is_unsupported) {
        outcome = rustix::fs::fsync(file).map_err(io::Error::from);
    }
    if outcome.as_ref().is_err_and(is_unsupported) {
        outcome = Ok(());
    }
    outcome
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    const CODES: &[i32] = &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    /// Windows' `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
    #[cfg(not(unix))]
    const CODES: &[i32] = &[1, 50];
    use io::ErrorKind::{InvalidInput, Unsupported};
    matches!(error.kind(), InvalidInput | Unsupported)
        || CODES.iter().any(|&code| error.raw_os_error() == Some(code))
}

/// Makes the name of `path` as durable as its content.
pub(crate) fn sync_folder_of(path: &Path) -> io::Result<()> {
    // Windows cannot open a folder.
    File::open(folder_of(path)).map_or(Ok(()), |folder| sync(&folder))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_synced_is_no_failure_and_a_disk_error_is() {
        let (reader, _writer) = io::pipe().unwrap();
        let pipe = File::from(std::os::fd::OwnedFd::from(reader));
        assert!(pipe.sync_all().is_err() && sync(&pipe).is_ok());
        assert!(is_unsupported(&io::Error::from_raw_os_error(libc::ENOTSUP)));
        assert!(!is_unsupported(&io::Error::from_raw_os_error(libc::EIO)));
    }

    #[test]
    fn a_failed_write_through_a_link_leaves_its_target_and_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        let [target, link] = ["target", "link"].map(|name| folder.path().join(name));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink("target", &link).unwrap();
        let failed = write_whole(&link, |output| {
            output.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&target).unwrap(), b"old");
        write_whole(&link, |output| output.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert!(link.is_symlink());
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
