//! `permevo reproduce`, `study` and `report`.

use std::path::Path;
use std::sync::Once;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Design, Run};
use super::{STOP, in_pool, print};
use crate::{Error, Problem, Study};

pub(super) fn designed(design: &Design) -> Result<Study, Error> {
    let mut study = match &design.instance {
        Some(path) => Study::of_problem(Problem::read(path)?, path),
        None => Study::paper(),
    };
    if !design.landscape.is_empty() {
        study = study.landscapes(&design.landscape);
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

pub(super) fn run(mut study: Study, options: &Run) -> Result<(), Error> {
    if let Some(runs) = options.runs {
        study = study.runs(runs);
    }
    if let Some(generations) = options.generations {
        study = study.generations(generations);
    }
    let study = study.seed(options.seed).backend(options.backend).shard(options.shard);
    let folder = options.out.clone().unwrap_or_else(|| study.default_folder());

    // The bar draws only on a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs on {prefix}, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (bar, first) = (bar.with_prefix(study.backend_name()), Once::new());
    let progress = |done: usize, total: usize| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        // Runs saved earlier took no time now.
        first.call_once(|| bar.reset_eta());
    };
    let locked = in_pool(options.threads, || study.run_watched(&folder, &STOP, &progress));
    bar.finish_and_clear();
    let _locked = locked?;
    match options.shard.filter(|shard| shard.count > 1) {
        Some(shard) => print(&format!(
            "Shard {shard} is finished in {}. Join all of them with `permevo merge`.\n",
            folder.display()
        )),
        None => {
            print(&format!("Back end: {}\n", study.backend_name()))?;
            report(&folder, &folder)
        }
    }
}

pub(super) fn report(folder: &Path, out: &Path) -> Result<(), Error> {
    let table = crate::report(folder, out)?;
    print(&format!("Report: {}\n\n{table}", out.join("report.html").display()))
}
