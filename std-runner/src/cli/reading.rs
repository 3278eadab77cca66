//! The flags that settle how a problem file is read.

use std::path::Path;
use std::sync::LazyLock;

use clap::{Args, ValueEnum};

use super::{STOP, tell, tell_notes};
use crate::text::{Listed, Quoted, quoted};
use crate::{DecimalMark, Error, Format, Labels, Problem, ReadOptions, Role};

#[derive(Args)]
#[command(next_help_heading = "Reading the problem")]
pub(super) struct Reading {
    /// What the file holds [default: told from its content]
    #[arg(long = "as", value_name = "KIND", ignore_case = true)]
    format: Option<Format>,
    /// Columns by heading or number; the roles are name, x, y, z, lat, lon, from, to and cost
    #[arg(long, value_name = "ROLE=HEADING,...", value_parser = columns)]
    columns: Vec<Columns>,
    /// Which edges of a sheet hold labels
    #[arg(long, value_name = "WHERE", ignore_case = true)]
    labels: Option<Labels>,
    /// The decimal mark; the other one may group thousands
    #[arg(long, value_name = "CHAR")]
    decimal: Option<DecimalMark>,
    /// A cost, or a cell's text, that means "no road"; it may be given again
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    forbid: Vec<String>,
}

#[derive(Clone)]
struct Columns(Vec<(Role, String)>);

#[derive(Debug, thiserror::Error)]
#[error("{0} is not ROLE=HEADING; the roles are {roles}", roles = Role::value_variants().iter().collect::<Listed<_>>())]
struct NotRole(Quoted);

/// A comma starts a new entry only before a role, so that a heading may hold one.
fn columns(text: &str) -> Result<Columns, NotRole> {
    const IGNORE_CASE: bool = true;
    let mut columns: Vec<(Role, String)> = Vec::new();
    for piece in text.split(',') {
        match (piece.split_once('='), columns.last_mut()) {
            (Some((role, heading)), _) => {
                let role =
                    Role::from_str(role.trim(), IGNORE_CASE).map_err(|_| NotRole(quoted(piece)))?;
                columns.push((role, heading.into()));
            }
            (None, Some((_, heading))) => *heading += &format!(",{piece}"),
            (None, None) => return Err(NotRole(quoted(piece))),
        }
    }
    Ok(Columns(columns))
}

impl Reading {
    pub(super) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(format) = self.format {
            options = options.format(format);
        }
        for (role, heading) in self.columns.iter().flat_map(|columns| &columns.0) {
            options = options.column(*role, heading);
        }
        if let Some(labels) = self.labels {
            options = options.labels(labels);
        }
        if let Some(mark) = self.decimal {
            options = options.decimal(mark);
        }
        self.forbid.iter().fold(options, ReadOptions::forbid)
    }

    /// Reads the problem, and says how.
    pub(super) fn read(&self, path: &Path) -> Result<Problem, Error> {
        let problem = Problem::read_with(path, &self.options())?;
        tell(&format!("read {} as {}", path.display(), problem.reading()));
        tell_notes(problem.notes());
        Ok(problem)
    }

    /// As [`read`](Self::read), for a search that gives a result however early it is stopped.
    pub(super) fn read_stoppably(&self, path: &Path) -> Result<Problem, Error> {
        // A pipe may never end, so a signal must still be able to end the process.
        if path.is_file() {
            LazyLock::force(&STOP);
        }
        self.read(path)
    }
}
