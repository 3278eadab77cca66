//! The runs of an unfinished study: a line each, with a checksum that exposes a torn write.

use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::Runs;
use crate::error::InFile;
use crate::output::sync_folder_of;
use crate::{Error, hash};

/// A power cut loses about this much work. Syncing every run would slow short ones.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Journal {
    file: File,
    path: PathBuf,
    synced: Instant,
}

impl Journal {
    /// Opens the journal, and puts its sound lines into `runs`.
    pub(super) fn resume(path: PathBuf, runs: &mut Runs) -> Result<Self, Error> {
        let mut options = File::options();
        options.read(true).append(true).create(true);
        let mut file = options.open(&path).in_file(&path)?;
        sync_folder_of(&path).in_file(&path)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).in_file(&path)?;
        for (index, costs) in bytes.split(|&byte| byte == b'\n').filter_map(parse) {
            if index < runs.settings.total() && costs.len() == runs.checkpoints.len() {
                runs.set(index, &costs);
            }
        }
        Ok(Self {
            file,
            path,
            synced: Instant::now(),
        })
    }

    pub(super) fn append(&mut self, index: usize, costs: &[f64]) -> Result<(), Error> {
        let body = costs
            .iter()
            .fold(index.to_string(), |body, cost| format!("{body} {cost}"));
        // The line break comes first, so that it also ends a line that was cut short.
        let line = format!("\n{:016x} {body}", hash::stable(body.as_bytes()));
        self.file.write_all(line.as_bytes()).in_file(&self.path)?;
        match self.synced.elapsed() < SYNC_INTERVAL {
            true => Ok(()),
            false => self.sync(),
        }
    }

    pub(super) fn sync(&mut self) -> Result<(), Error> {
        self.synced = Instant::now();
        self.file.sync_data().in_file(&self.path)
    }
}

fn parse(line: &[u8]) -> Option<(usize, Vec<f64>)> {
    let (checksum, body) = str::from_utf8(line).ok()?.split_once(' ')?;
    if u64::from_str_radix(checksum, 16) != Ok(hash::stable(body.as_bytes())) {
        return None;
    }
    let mut fields = body.split(' ');
    let index = fields.next()?.parse().ok()?;
    let costs = fields
        .map(|cost| cost.parse().ok())
        .collect::<Option<_>>()?;
    Some((index, costs))
}
