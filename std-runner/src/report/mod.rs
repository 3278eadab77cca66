//! From runs to statistics, and from those to figures, a page and a table.

mod author;
mod charts;
mod html;
mod likeness;
mod published;
mod ranking;
mod statistics;
mod summary;
mod svg;
mod terminal;
mod verdict;

use std::fmt;
use std::path::Path;

use crate::Error;
use crate::error::InFile;
use crate::output::write_whole;
use crate::setting::Setting;
use crate::study::{Runs, SETTINGS_FILE, read_finished};
use ranking::Ranking;
pub(crate) use summary::Origin;
use summary::Summary;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("there is no such folder")]
    NoFolder,
    #[error("this is shard {0}; join all of them with `permevo merge`")]
    Shard(crate::study::Shard),
    #[error("it holds another study; choose another folder with {folder}", folder = Setting::Folder)]
    OtherStudy,
}

/// What [`report`] found. It displays as a table for a terminal, whose layout may change between
/// releases; programs should read `summary.csv`.
#[derive(Clone, Debug)]
pub struct Report {
    table: String,
    notes: Vec<String>,
    contradicts_paper: bool,
}

impl Report {
    /// What a reader should know about the runs, such as that several releases made them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn contradicts_paper(&self) -> bool {
        self.contradicts_paper
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table)
    }
}

/// Writes `summary.csv`, the figures and `report.html` to `out`.
///
/// `folder` holds a finished [`Study`](crate::Study), or the tab-separated files that the paper's
/// author published.
///
/// # Errors
/// If the results are unfinished, one shard of several, or damaged; or if a write fails.
pub fn report(folder: impl AsRef<Path>, out: impl AsRef<Path>) -> Result<Report, Error> {
    let folder = folder.as_ref();
    let out = out.as_ref();
    if !folder.is_dir() {
        return Err(Error::in_file(folder, Fault::NoFolder));
    }
    let is_ours = folder.join(SETTINGS_FILE).exists();
    let runs = if is_ours {
        read_finished(folder)?
    } else {
        author::read(folder)?
    };
    if let Some(shard) = runs.settings.shard.filter(|shard| shard.count > 1) {
        return Err(Error::in_file(folder, Fault::Shard(shard)));
    }
    if out.join(SETTINGS_FILE).exists() && out.canonicalize().ok() != folder.canonicalize().ok() {
        return Err(Error::in_file(out, Fault::OtherStudy));
    }
    write(
        &runs,
        if is_ours {
            Origin::Ours
        } else {
            Origin::Author
        },
        out,
    )
}

/// As [`report`], from runs that are already read.
pub(crate) fn write(runs: &Runs, origin: Origin, out: &Path) -> Result<Report, Error> {
    let summary = Summary::new(runs, origin);
    let verdicts = verdict::judge(&summary);
    let agreement = published::compare(&summary);
    let ranking = Ranking::of(&summary);
    let charts = charts::all(&summary);

    std::fs::create_dir_all(out).in_file(out)?;
    write_whole(&out.join("summary.csv"), |output| summary.write_csv(output))?;
    let write_text = |name: &str, text: String| {
        write_whole(&out.join(name), |output| output.write_all(text.as_bytes()))
    };
    for chart in &charts {
        write_text(
            &format!("{}.svg", chart.file_stem),
            svg::with_legends(chart)?,
        )?;
    }
    write_text(
        "report.html",
        html::page(
            &summary,
            &verdicts,
            agreement.as_ref(),
            ranking.as_ref(),
            &charts,
        )?,
    )?;
    Ok(Report {
        notes: runs.settings.notes(),
        contradicts_paper: agreement
            .as_ref()
            .is_some_and(|it| it.is_beyond_chance(runs.settings.runs)),
        table: terminal::table(&summary, &verdicts, agreement.as_ref(), ranking.as_ref()),
    })
}
