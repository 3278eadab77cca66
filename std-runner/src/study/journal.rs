//! The runs of an unfinished study: a line each, with a checksum that exposes a torn write.
//! One more line names the settings that the runs were made under.

use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use permevo_engine::error::InFile;

use super::{Run, Runs};
use crate::output::{sync, sync_folder_of};
use crate::{Error, hash};

/// A power cut loses about this much work. Syncing every run would slow short ones.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// What comes between a run's costs and the rest of it, which formats before 3 lack.
const DETAILS: char = ';';
const SETTINGS_KEY: &str = "settings ";

#[derive(Debug, thiserror::Error)]
#[error(
    "its runs were made under other settings than study.json now has; undo the change to that, or \
    delete the journal to start again"
)]
struct OtherSettings;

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
        let bodies = bytes.split(|&byte| byte == b'\n').filter_map(verified);
        let own = format!("{SETTINGS_KEY}{:016x}", runs.settings.fingerprint());
        let recorded = bodies.clone().find(|body| body.starts_with(SETTINGS_KEY));
        if recorded.is_some_and(|recorded| recorded != own) {
            return Err(Error::in_file(&path, OtherSettings));
        }
        let total = runs.settings.total();
        for (index, run) in bodies.filter_map(parse) {
            if index < total && run.costs.len() == runs.checkpoints.len() {
                runs.set(index, run);
            }
        }
        let mut journal = Self {
            file,
            path,
            synced: Instant::now(),
        };
        // Releases up to 0.2.0 wrote no such line.
        if recorded.is_none() {
            journal.write_line(&own)?;
        }
        Ok(journal)
    }

    fn write_line(&mut self, body: &str) -> Result<(), Error> {
        // The line break comes first, so that it also ends a line that was cut short.
        let line = format!("\n{:016x} {body}", hash::stable(body.as_bytes()));
        self.file.write_all(line.as_bytes()).in_file(&self.path)
    }

    pub(super) fn append(&mut self, index: usize, run: &Run) -> Result<(), Error> {
        let costs: String = run.costs.iter().map(|cost| format!(" {cost}")).collect();
        let details = serde_json::to_string(run).in_file(&self.path)?;
        self.write_line(&format!("{index}{costs}{DETAILS}{details}"))?;
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.sync()?;
        }
        Ok(())
    }

    pub(super) fn sync(&mut self) -> Result<(), Error> {
        self.synced = Instant::now();
        sync(&self.file).in_file(&self.path)
    }
}

/// What follows a line's checksum, if that is right.
fn verified(line: &[u8]) -> Option<&str> {
    let (checksum, body) = str::from_utf8(line).ok()?.split_once(' ')?;
    (u64::from_str_radix(checksum, 16) == Ok(hash::stable(body.as_bytes()))).then_some(body)
}

fn parse(body: &str) -> Option<(usize, Run)> {
    let (numbers, run) = match body.split_once(DETAILS) {
        Some((numbers, details)) => (numbers, serde_json::from_str(details).ok()?),
        None => (body, Run::default()),
    };
    let mut fields = numbers.split(' ');
    let index = fields.next()?.parse().ok()?;
    let costs = fields
        .map(|cost| cost.parse().ok())
        .collect::<Option<_>>()?;
    Some((index, Run { costs, ..run }))
}
