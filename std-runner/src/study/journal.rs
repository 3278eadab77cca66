//! The runs of an unfinished study: a line each, with a checksum that exposes a torn write.

use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;

use super::Runs;
use crate::error::InFile;
use crate::{Error, hash};

pub(super) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Opens the journal, and puts its sound lines into `runs`.
    pub(super) fn resume(path: PathBuf, runs: &mut Runs) -> Result<Self, Error> {
        let (mut file, mut bytes) = (
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(&path)
                .in_file(&path)?,
            Vec::new(),
        );
        file.read_to_end(&mut bytes).in_file(&path)?;
        for (index, costs) in bytes.split(|&byte| byte == b'\n').filter_map(parse) {
            if index < runs.settings.total() && costs.len() == runs.checkpoints.len() {
                runs.set(index, &costs);
            }
        }
        Ok(Self { file, path })
    }

    pub(super) fn append(&mut self, index: usize, costs: &[f64]) -> Result<(), Error> {
        let body = costs
            .iter()
            .fold(index.to_string(), |body, cost| format!("{body} {cost}"));
        // The line break comes first, so that it also ends a line that was cut short.
        let line = format!("\n{:016x} {body}", hash::stable(body.as_bytes()));
        self.file.write_all(line.as_bytes()).in_file(&self.path)
    }
}

fn parse(line: &[u8]) -> Option<(usize, Vec<f64>)> {
    let (checksum, body) = str::from_utf8(line).ok()?.split_once(' ')?;
    let mut fields = (u64::from_str_radix(checksum, 16) == Ok(hash::stable(body.as_bytes())))
        .then(|| body.split(' '))?;
    Some((
        fields.next()?.parse().ok()?,
        fields
            .map(|cost| cost.parse().ok())
            .collect::<Option<_>>()?,
    ))
}
