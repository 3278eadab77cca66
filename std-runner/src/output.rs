//! Writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::error::InFile;

/// The ending of a file that is still being written.
pub(crate) const UNFINISHED: &str = ".part";

/// Where the new content of `path` waits until it is whole.
pub(crate) fn part_of(path: &Path) -> PathBuf {
    let mut part = path.as_os_str().to_owned();
    part.push(UNFINISHED);
    part.into()
}

/// Writes under another name and then renames, so that `path` is never half written. On return
/// the new file survives a power cut.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let replaced = path.symlink_metadata().ok();
    // Renaming would replace a link or a device, such as /dev/stdout, instead of writing to it.
    if replaced.as_ref().is_some_and(|found| !found.is_file()) {
        let mut output = BufWriter::new(File::create(path).in_file(path)?);
        return write(&mut output)
            .and_then(|()| output.flush())
            .in_file(path);
    }
    let part = part_of(path);
    // A kill may have left one that is read-only.
    let _ = fs::remove_file(&part);
    let outcome = File::create(&part).and_then(|file| {
        if let Some(replaced) = replaced {
            // Some file systems have no permissions to set, which is no reason to lose a result.
            let _ = file.set_permissions(replaced.permissions());
        }
        let mut output = BufWriter::new(file);
        write(&mut output)?;
        output.into_inner()?.sync_all()?;
        fs::rename(&part, path)
    });
    let outcome = outcome.inspect_err(|_| drop(fs::remove_file(&part)));
    outcome.and_then(|()| sync_folder_of(path)).in_file(path)
}

/// Makes the name of `path` as durable as its content.
pub(crate) fn sync_folder_of(path: &Path) -> io::Result<()> {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    // Windows cannot open a folder, and some network file systems cannot sync one.
    let Ok(folder) = File::open(parent.unwrap_or(Path::new("."))) else {
        return Ok(());
    };
    folder.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}
