//! `permevo reproduce`, `study` and `report`.

use std::path::Path;
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Design, Reporting, Run, Showing};
use super::{STOP, in_pool, instances, print, tell, tell_notes};
use crate::report::Origin;
use crate::study::{Folder, FormerReading, whole_numbers};
use crate::{Error, Report, ReportOptions, Study};

const PLAIN_GRID: &str = "note: this folder's study compares crossovers under swap alone; to screen the mutations too, choose a new one with --out";
const FEWER_CROSSOVERS: &str = "note: this folder's study was begun without the problem's own crossover, eax or heurx; to include it, choose a new one with --out";
const WHOLE_GRID: &str = "note: a shard cannot tell the leaders, so the shards run every pair, which is five times the work";

#[derive(Debug, thiserror::Error)]
#[error("the results differ from the published means by more than chance allows; see the report")]
struct Disagreement;

pub(super) fn designed(design: &Design) -> Result<Study, Error> {
    let problems = instances::read(
        &design.instance,
        &design.reading,
        design.best_known.as_deref(),
    )?;
    let mut study = if problems.is_empty() {
        Study::paper()
    } else {
        Study::of_problems(&problems)
    };
    if !design.landscape.is_empty() {
        study = study.named_landscapes(&design.landscape.join(","))?;
    }
    if !design.method.is_empty() {
        study = study.methods(&design.method.join(","))?;
    }
    if !design.crossover.is_empty() {
        study = study.crossovers(&design.crossover.join(","))?;
    }
    if !design.mutation.is_empty() {
        study = study.mutations(&design.mutation.join(","))?;
    }
    if !design.length.is_empty() {
        study = study.lengths(&whole_numbers(&design.length.join(","))?);
    }
    if !design.population.is_empty() {
        study = study.populations(&whole_numbers(&design.population.join(","))?);
    }
    if let Some(evaluations) = design.evaluations {
        study = study.evaluations(evaluations);
    }
    if let Some(path) = &design.best_known {
        tell_notes(study.read_best_known(path)?.as_slice());
    }
    Ok(study)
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
    match study.former_study_in(&folder) {
        Some((_, FormerReading::Unscreened)) => tell(PLAIN_GRID),
        Some((_, FormerReading::WithoutInformedCrossover)) => tell(FEWER_CROSSOVERS),
        None if study.is_screened() && shard.is_some() => tell(WHOLE_GRID),
        None => {}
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
        study.run_locked(&folder, &STOP, &progress)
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
            report_locked(&locked, &folder, &report_options(&options.showing)).map(Some)
        }
    }
}

fn report_options(flags: &Showing) -> ReportOptions {
    let options = flags
        .baseline
        .iter()
        .fold(ReportOptions::new(), ReportOptions::baseline);
    if flags.log_cost {
        options.log_cost()
    } else {
        options
    }
}

pub(super) fn report(flags: &Reporting) -> Result<(), Error> {
    let mut options = report_options(&flags.showing);
    if let Some(generation) = flags.generation {
        options = options.generation(generation);
    }
    if let Some(evaluations) = flags.evaluations {
        options = options.evaluations(evaluations);
    }
    if let Some(path) = &flags.best_known {
        options = options.best_known(path);
    }
    let out = flags.out.as_ref().unwrap_or(&flags.folder);
    show(&crate::report_with(&flags.folder, out, &options)?, out)
}

/// Reports on a folder that this process has locked, into that folder.
pub(super) fn report_locked(
    locked: &Folder,
    path: &Path,
    options: &ReportOptions,
) -> Result<Report, Error> {
    let report = crate::report::write(&locked.runs()?, Origin::Ours, path, options)?;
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
