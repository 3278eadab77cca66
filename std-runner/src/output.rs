//! Writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Error;
use crate::error::InFile;

/// The ending of a file that is still being written.
pub(crate) const UNFINISHED: &str = ".part";

/// Writes under another name and then renames, so that `path` is never half written.
pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    // Renaming would replace a link or a device, such as /dev/stdout, instead of writing to it.
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        let mut output = BufWriter::new(File::create(path).in_file(path)?);
        return write(&mut output)
            .and_then(|()| output.flush())
            .in_file(path);
    }
    let mut part = path.as_os_str().to_owned();
    part.push(UNFINISHED);
    let outcome = File::create(&part).and_then(|file| {
        let mut output = BufWriter::new(file);
        write(&mut output)?;
        output.into_inner()?.sync_all()?;
        fs::rename(&part, path)
    });
    outcome
        .inspect_err(|_| drop(fs::remove_file(&part)))
        .in_file(path)
}
