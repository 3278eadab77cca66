//! `study.json` while a process holds the lock on it.
//!
//! The lock is on that file so that a refused folder gains none. On Windows and SMB a lock is
//! mandatory: any other handle to the file fails, even in this process. So while it is held, every
//! read and write goes through here.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use permevo_engine::error::InFile;
use permevo_problems::setting::Setting;

use super::Settings;
use crate::Error;
use crate::output::{sync, sync_folder_of};

/// The ending of a copy that is still being written.
pub(super) const UNFINISHED: &str = ".part";

fn part_of(path: &Path) -> PathBuf {
    let mut part = path.as_os_str().to_owned();
    part.push(UNFINISHED);
    part.into()
}

#[derive(Debug, thiserror::Error)]
#[error("another process is writing it; wait for that, or choose another folder with {folder}", folder = Setting::Folder)]
struct InUse;

pub(super) struct LockedSettings {
    file: File,
    path: PathBuf,
}

impl LockedSettings {
    /// Opens the file, or creates it empty.
    pub(super) fn take(path: &Path) -> Result<Self, Error> {
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let file = options.open(path).in_file(path)?;
        // A file system with no locks, as some clusters have, must not stop the study.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::in_file(path.parent().unwrap_or(path), InUse));
        }
        Ok(Self {
            file,
            path: path.into(),
        })
    }

    /// The content, after finishing any [`replace`](Self::replace) that was cut short.
    pub(super) fn read(&mut self) -> Result<Vec<u8>, Error> {
        let mut content = Vec::new();
        self.file.read_to_end(&mut content).in_file(&self.path)?;
        let copy = fs::read(part_of(&self.path)).unwrap_or_default();
        if Settings::from_json(&content).is_ok() || Settings::from_json(&copy).is_err() {
            return Ok(content);
        }
        self.overwrite(&copy).in_file(&self.path)?;
        Ok(copy)
    }

    /// A rename would leave the lock on the old file, so this writes in place, behind a copy.
    pub(super) fn replace(&mut self, content: &[u8]) -> Result<(), Error> {
        let part = part_of(&self.path);
        let copied = File::create(&part).and_then(|mut copy| {
            copy.write_all(content)?;
            sync(&copy)?;
            sync_folder_of(&part)
        });
        copied
            .inspect_err(|_| drop(fs::remove_file(&part)))
            .in_file(&part)?;
        self.overwrite(content).in_file(&self.path)?;
        fs::remove_file(&part).in_file(&part)
    }

    /// For a file that holds nothing worth keeping.
    pub(super) fn overwrite(&mut self, content: &[u8]) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(content)?;
        self.file.set_len(content.len() as u64)?;
        sync(&self.file)?;
        sync_folder_of(&self.path)
    }
}
