//! Runs a plan on all threads, saving each run as it ends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::Runs;
use super::folder::Folder;
use super::journal::Journal;
use super::plan::Plan;
use crate::Error;

/// Gets the number of runs done, and the total.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub(super) fn execute(
    plan: &Plan<'_>,
    folder: &Folder,
    stop: &AtomicBool,
    progress: Progress<'_>,
) -> Result<Runs, Error> {
    let mut runs = Runs::new(plan.settings.clone());
    let journal = Journal::resume(folder.journal_path(), &mut runs)?;
    let total = plan.settings.own_runs().count();
    let mut waiting: Vec<_> = plan
        .settings
        .own_runs()
        .filter(|&index| runs.get(index).is_none())
        .collect();
    // Going through every cell in turn keeps the pace even, so the time remaining is right.
    waiting.sort_by_key(|&index| plan.settings.run_id(index).run);
    progress(total - waiting.len(), total);

    let shared = Mutex::new((journal, runs, total - waiting.len()));
    let outcome = waiting
        .into_iter()
        .take_while(|_| !stop.load(Ordering::Relaxed))
        .par_bridge()
        .try_for_each(|index| {
            if let Some(costs) = plan.run(index, stop)? {
                let (journal, runs, done) =
                    &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
                journal.append(index, &costs)?;
                runs.set(index, &costs);
                *done += 1;
                progress(*done, total);
            }
            Ok::<(), Error>(())
        });
    let (mut journal, runs, done) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if done == total {
        return Ok(runs);
    }
    let outcome = outcome.and(journal.sync());
    let cause = outcome
        .err()
        .map_or("interrupted".into(), |error| error.to_string());
    Err(Error::failure(format!(
        "{cause}; {done} of {total} runs are saved, and the same command resumes"
    )))
}
