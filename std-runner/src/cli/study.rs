//! `permevo reproduce`, `study` and `report`.

use std::path::Path;
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Design, Run};
use super::{STOP, in_pool, print, tell, tell_notes};
use crate::report::Origin;
use crate::study::Folder;
use crate::{Error, Report, Study};

const PLAIN_GRID: &str = "note: this folder's study compares crossovers under swap alone; to screen the mutations too, choose a new one with --out";
const WHOLE_GRID: &str = "note: a shard cannot tell the leaders, so the shards run every pair, which is five times the work";

#[derive(Debug, thiserror::Error)]
#[error("the flags for reading a problem need --instance FILE")]
struct NoInstance;

#[derive(Debug, thiserror::Error)]
#[error("the results differ from the published means by more than chance allows; see the report")]
struct Disagreement;

pub(super) fn designed(design: &Design) -> Result<Study, Error> {
    let mut study = match &design.instance {
        Some(path) => Study::of_problem(&design.reading.read(path)?),
        None if design.reading.has_flags() => return Err(Error::usage(NoInstance)),
        None => Study::paper(),
    };
    if !design.landscape.is_empty() {
        study = study.landscapes(&design.landscape.concat());
    }
    if !design.crossover.is_empty() {
        study = study.crossovers(&design.crossover.join(","))?;
    }
    if !design.mutation.is_empty() {
        study = study.mutations(&design.mutation.join(","))?;
    }
    if let Some(length) = design.length {
        study = study.length(length);
    }
    Ok(study.population(design.population))
}

/// Fails if the runs are further from the published means than chance allows.
pub(super) fn reproduce(options: &Run) -> Result<(), Error> {
    match run(Study::paper(), options)? {
        Some(report) if report.contradicts_paper() => Err(Error::failure(Disagreement)),
        _ => Ok(()),
    }
}

/// Returns the report, unless this is one shard of several.
pub(super) fn run(mut study: Study, options: &Run) -> Result<Option<Report>, Error> {
    if let Some(runs) = options.runs {
        study = study.runs(runs);
    }
    if let Some(generations) = options.generations {
        study = study.generations(generations);
    }
    if let Some(shard) = options.shard {
        study = study.shard(shard.index, shard.count);
    }
    let study = study.seed(options.seed).backend(options.backend);
    let folder = options
        .out
        .clone()
        .unwrap_or_else(|| study.default_folder());

    let shard = options.shard.filter(|shard| shard.count > 1);
    if study.finds_plain_grid_in(&folder) {
        tell(PLAIN_GRID);
    } else if study.is_screened() && shard.is_some() {
        tell(WHOLE_GRID);
    }

    // The bar draws only on a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs{prefix}, {eta} left");
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let bar = bar.with_prefix(format!(" on {}", study.backend_name()));
    let saved = OnceLock::new();
    let progress = |done: usize, total: usize| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        // Runs saved earlier took no time now.
        if saved.set(done).is_ok() {
            bar.reset_eta();
        }
    };
    let locked = in_pool(options.threads, || {
        study.run_watched(&folder, &STOP, &progress)
    });
    bar.finish_and_clear();
    let locked = locked?;
    match saved.get() {
        Some(0) => {}
        Some(count) => print(format!("Resumed after {count} saved runs.\n"))?,
        None => print("Every run was already saved.\n")?,
    }
    match shard {
        Some(shard) => print(format!(
            "Shard {shard} is finished in {}. Join all of them with `permevo merge`.\n",
            folder.display()
        ))
        .map(|()| None),
        None => {
            print(format!("Back end: {}\n", study.backend_name()))?;
            report_locked(&locked, &folder).map(Some)
        }
    }
}

pub(super) fn report(folder: &Path, out: &Path) -> Result<(), Error> {
    show(&crate::report(folder, out)?, out)
}

/// Reports on a folder that this process has locked, into that folder.
pub(super) fn report_locked(locked: &Folder, path: &Path) -> Result<Report, Error> {
    let report = crate::report::write(&locked.runs()?, Origin::Ours, path)?;
    show(&report, path)?;
    Ok(report)
}

fn show(table: &Report, out: &Path) -> Result<(), Error> {
    tell_notes(table.notes());
    print(format!(
        "Report: {}\n\n{table}",
        out.join("report.html").display()
    ))
}
