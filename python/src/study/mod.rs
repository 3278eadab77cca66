//! Studies and their reports.

mod callbacks;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use callbacks::{Callback, FirstException};
use permevo::PermutationView;
use permevo_runner::{self as runner, Error, ReportOptions, Study};
use pyo3::prelude::*;

use crate::background::{self, ALL_CORES, Threads};
use crate::call::call;
use crate::error::exception;
use crate::problem::Problem;

type Named = (String, Py<PyAny>);

/// The lists are comma lists, as the command takes them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Design {
    problems: Vec<Py<Problem>>,
    costs: Vec<Named>,
    own_crossovers: Vec<Named>,
    own_mutations: Vec<Named>,
    landscapes: Option<String>,
    methods: Option<String>,
    crossovers: Option<String>,
    mutations: Option<String>,
    length: Option<usize>,
    population: Option<usize>,
    runs: Option<usize>,
    generations: Option<u64>,
    evaluations: Option<u64>,
    best_known: Vec<(String, f64)>,
    seed: u64,
    threads: Option<usize>,
    /// That of Python's main thread, in bytes.
    stack_size: usize,
}

impl Design {
    fn calls_python(&self) -> bool {
        !(self.costs.is_empty() && self.own_crossovers.is_empty() && self.own_mutations.is_empty())
    }

    fn study(self, exception: &FirstException, stop: &Arc<AtomicBool>) -> Result<Study, Error> {
        let callback = |function| Callback {
            function,
            exception: exception.clone(),
            stop: stop.clone(),
        };
        let mut costs = self.costs.into_iter().map(|(name, function)| {
            let callback = callback(function);
            (name, move |order: &PermutationView<u32>| {
                callback.cost(order)
            })
        });
        let problems: Vec<_> = self.problems.iter().map(|it| it.get().0.clone()).collect();
        let mut study = if !problems.is_empty() {
            Study::of_problems(&problems)
        } else if let Some((name, cost)) = costs.next() {
            Study::of_cost(&name, self.length.unwrap_or_default(), cost)
        } else {
            Study::paper()
        };
        for (name, cost) in costs {
            study = study.own_cost(&name, cost);
        }
        for (name, function) in self.own_crossovers {
            study = study.own_crossover(&name, callback(function));
        }
        for (name, function) in self.own_mutations {
            study = study.own_mutation(&name, callback(function));
        }
        for (name, cost) in &self.best_known {
            study = study.best_known(name, *cost);
        }
        study = self
            .landscapes
            .as_deref()
            .into_iter()
            .try_fold(study, Study::named_landscapes)?;
        study = self
            .methods
            .as_deref()
            .into_iter()
            .try_fold(study, Study::methods)?;
        study = self
            .crossovers
            .as_deref()
            .into_iter()
            .try_fold(study, Study::crossovers)?;
        study = self
            .mutations
            .as_deref()
            .into_iter()
            .try_fold(study, Study::mutations)?;
        study = self.length.into_iter().fold(study, Study::length);
        study = self.population.into_iter().fold(study, Study::population);
        study = self.runs.into_iter().fold(study, Study::runs);
        study = self.generations.into_iter().fold(study, Study::generations);
        study = self.evaluations.into_iter().fold(study, Study::evaluations);
        Ok(study.seed(self.seed))
    }
}

#[derive(Default)]
struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

/// Runs whatever `folder` still lacks. `on_tick` gets the runs that are done, and their total.
#[pyfunction]
pub(crate) fn study(folder: PathBuf, design: Design, on_tick: &Bound<'_, PyAny>) -> PyResult<()> {
    let calls_python = design.calls_python();
    // More threads would only take turns at the GIL.
    let usual_threads = if calls_python { 1 } else { ALL_CORES };
    let threads = Threads {
        count: design.threads.unwrap_or(usual_threads),
        stack_size: calls_python.then_some(design.stack_size),
    };
    let first_exception = FirstException::default();
    let progress = Arc::new(Progress::default());

    let raised = first_exception.clone();
    let counts = progress.clone();
    let work = move |stop: &Arc<AtomicBool>| {
        let run = || {
            design
                .study(&raised, stop)?
                .run_watched(folder, stop, |done, total| {
                    counts.done.store(done, Ordering::Relaxed);
                    counts.total.store(total, Ordering::Relaxed);
                })
        };
        if calls_python {
            // This keeps the thread's Python state, which each callback would otherwise make anew.
            Python::attach(|py| py.detach(run))
        } else {
            run()
        }
    };
    let tick = || {
        let done = progress.done.load(Ordering::Relaxed);
        call(on_tick, (done, progress.total.load(Ordering::Relaxed))).map(drop)
    };
    let outcome = background::run_stoppable(on_tick.py(), threads, tick, work)?;
    if let Some(raised) = outcome.interruption {
        return Err(raised);
    }
    outcome
        .value
        .map_err(|error| first_exception.take().unwrap_or_else(|| exception(error)))
}

/// Writes the report into `out`, and returns its table and its notes.
#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    folder: PathBuf,
    out: PathBuf,
    baseline: Option<String>,
) -> PyResult<(String, Vec<String>)> {
    let options = baseline
        .into_iter()
        .fold(ReportOptions::new(), ReportOptions::baseline);
    let report = background::run(py, ALL_CORES, move || {
        runner::report_with(folder, out, &options)
    })?;
    let report = report.map_err(exception)?;
    Ok((report.to_string(), report.notes().into()))
}
