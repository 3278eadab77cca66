//! A solution, as Python gets it.

use permevo_runner::cli::binding;
use permevo_runner::{self as runner, Error, Solution, SolutionCost, Visit};
use pyo3::prelude::*;

#[derive(Clone, Copy, IntoPyObject)]
pub(crate) enum Number {
    Whole(i64),
    Real(f64),
}

impl From<SolutionCost> for Number {
    fn from(cost: SolutionCost) -> Self {
        cost.to_i64().map_or(Self::Real(cost.to_f64()), Self::Whole)
    }
}

#[derive(IntoPyObject)]
struct Operation {
    job: usize,
    machine: String,
    start: f64,
    end: f64,
    lateness: Option<f64>,
    starts_at: Option<String>,
    ends_at: Option<String>,
}

impl From<binding::SpeltOperation> for Operation {
    fn from((operation, machine, starts_at, ends_at): binding::SpeltOperation) -> Self {
        Self {
            job: operation.job(),
            machine,
            start: operation.start(),
            end: operation.end(),
            lateness: operation.lateness(),
            starts_at,
            ends_at,
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Answer {
    indices: Vec<u32>,
    entries: Vec<u32>,
    cost: Number,
    stop: Option<String>,
    notes: Vec<String>,
    walk: Vec<usize>,
    timetable: Vec<(f64, f64, f64)>,
    operations: Vec<Operation>,
    /// The seconds at which each new best cost was found.
    pub(crate) history: Vec<(f64, Number)>,
}

impl Answer {
    pub(crate) fn new(problem: &runner::Problem, solution: &Solution) -> Result<Self, Error> {
        let times = |visit: &Visit| (visit.arrival(), visit.wait(), visit.departure());
        Ok(Self {
            indices: solution.order().to_vec(),
            entries: binding::entries(solution).into(),
            operations: binding::operations(problem, solution)
                .into_iter()
                .map(Into::into)
                .collect(),
            cost: solution.cost().into(),
            stop: solution.stop().map(|stop| stop.to_string()),
            notes: solution.notes().into(),
            walk: problem.walk(solution)?,
            timetable: problem.timetable(solution)?.iter().map(times).collect(),
            history: Vec::new(),
        })
    }
}
