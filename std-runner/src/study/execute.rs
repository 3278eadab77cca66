//! Runs a plan on all threads, saving each run as it ends.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::Runs;
use super::folder::Folder;
use super::journal::Journal;
use super::plan::Plan;
use crate::Error;
use crate::error::catching;

/// Gets the number of runs done, and the total.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
struct Interrupted;

struct Saved {
    journal: Journal,
    runs: Runs,
    count: usize,
}

pub(super) fn execute(
    plan: &Plan<'_>,
    folder: &Folder,
    stop: &AtomicBool,
    progress: Progress<'_>,
) -> Result<Runs, Error> {
    let mut runs = Runs::new(plan.settings.clone());
    let journal = Journal::resume(folder.journal_path(), &mut runs)?;
    let total = plan.settings.runs_to_make();
    let count = runs.saved().count();
    progress(count, total);

    let mut saved = Saved {
        journal,
        runs,
        count,
    };
    loop {
        let mut waiting = saved.runs.waiting();
        if waiting.is_empty() {
            return Ok(saved.runs);
        }
        // Going through every cell in turn keeps the pace even, so the time remaining is right.
        waiting.sort_by_key(|&index| plan.settings.run_id(index).run);
        let shared = Mutex::new(&mut saved);
        let outcome = waiting.into_iter().par_bridge().try_for_each(|index| {
            let costs =
                catching(|| plan.run(index, stop))?.ok_or_else(|| Error::failure(Interrupted))?;
            let mut saved = shared.lock().unwrap_or_else(PoisonError::into_inner);
            saved.journal.append(index, &costs)?;
            saved.runs.set(index, &costs);
            saved.count += 1;
            progress(saved.count, total);
            Ok(())
        });
        if let Err::<(), Error>(error) = outcome {
            let again = if plan.settings.command().is_some() {
                "the same command"
            } else {
                "running it again"
            };
            let error = saved.journal.sync().err().unwrap_or(error);
            return Err(error.with_remark(format!(
                "{} of {total} runs are saved, and {again} resumes",
                saved.count
            )));
        }
    }
}
