//! Runs a plan on all threads, saving each run as it ends.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use permevo_engine::error::catching;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::Runs;
use super::folder::Folder;
use super::journal::Journal;
use super::plan::Plan;
use crate::Error;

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

/// The processor time that this thread has used.
#[cfg(unix)]
fn cpu_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.try_into().unwrap_or_default()
}

/// Elsewhere the elapsed time stands for it.
#[cfg(not(unix))]
fn cpu_time() -> Duration {
    static START: std::sync::LazyLock<std::time::Instant> =
        std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed()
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
        waiting.sort_by_key(|&index| index % plan.settings.runs);
        let shared = Mutex::new(&mut saved);
        let outcome = waiting.into_iter().par_bridge().try_for_each(|index| {
            let began = cpu_time();
            let run = catching(|| plan.run(index, stop))?;
            let mut run = run.ok_or_else(|| Error::failure(Interrupted))?;
            run.cpu_seconds = Some(cpu_time().saturating_sub(began).as_secs_f64());
            let mut saved = shared.lock().unwrap_or_else(PoisonError::into_inner);
            saved.journal.append(index, &run)?;
            saved.runs.set(index, run);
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
