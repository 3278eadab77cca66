//! The tailored solvers.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use permevo_runner::Solver;
use permevo_runner::cli::binding;
use pyo3::prelude::*;

use crate::answer::{Answer, Number};
use crate::background::{self, ALL_CORES};
use crate::call::call;
use crate::error::{exception, value_error};
use crate::problem::Problem;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings<'py> {
    time_limit: Option<f64>,
    generations: Option<u64>,
    evaluations: Option<u64>,
    method: Option<String>,
    crossover: Option<String>,
    mutation: Option<String>,
    target: Option<f64>,
    seed: u64,
    threads: Option<usize>,
    initial: Option<Vec<u32>>,
    /// Gets the best cost, or None.
    on_tick: Bound<'py, PyAny>,
}

impl Settings<'_> {
    fn solver(&self, problem: &Problem) -> PyResult<Solver> {
        let mut solver = Solver::new().seed(self.seed);
        if let Some(seconds) = self.time_limit {
            solver = solver.time_limit(Duration::try_from_secs_f64(seconds).map_err(value_error)?);
        }
        if let Some(generations) = self.generations {
            solver = solver.generations(generations);
        }
        if let Some(evaluations) = self.evaluations {
            solver = solver.evaluations(evaluations);
        }
        if let Some(method) = &self.method {
            solver = solver.method(binding::named(method).map_err(exception)?);
        }
        solver = solver.named_operators(self.crossover.as_deref(), self.mutation.as_deref());
        if let Some(target) = self.target {
            solver = solver.target(target);
        }
        if let Some(initial) = &self.initial {
            solver = solver.starting_from_solution(&problem.solution(initial)?);
        }
        Ok(solver)
    }
}

/// Returns the best solution that was found, if any, and the exception to raise, if any.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    problem: &Problem,
    settings: Settings<'_>,
) -> PyResult<(Option<Answer>, Option<PyErr>)> {
    let solver = settings.solver(problem)?;
    let problem = problem.0.clone();
    let latest = Arc::new(Mutex::new(None));
    let shown = latest.clone();
    let tick = || {
        let cost: Option<Number> = *shown.lock().unwrap_or_else(PoisonError::into_inner);
        call(&settings.on_tick, (cost,)).map(drop)
    };
    let threads = settings.threads.unwrap_or(ALL_CORES);
    let outcome = background::run_stoppable(py, threads, tick, move |stop| {
        let began = Instant::now();
        let mut history = Vec::new();
        let solution = solver.solve_watched(&problem, stop, |cost| {
            history.push((began.elapsed().as_secs_f64(), cost.into()));
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(cost.into());
        })?;
        let mut answer = Answer::new(&problem, &solution)?;
        answer.history = history;
        Ok(answer)
    })?;
    Ok(match outcome.value {
        Ok(answer) => (Some(answer), outcome.interruption),
        Err(error) => (None, outcome.interruption.or(Some(exception(error)))),
    })
}
